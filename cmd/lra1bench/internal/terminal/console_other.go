//go:build !windows

package terminal

import (
	"cmp"
	"os"
	"strings"
)

const spareColumns = 0

func japaneseConsole() bool {
	return strings.HasPrefix(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")), "ja")
}
