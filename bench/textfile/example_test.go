package textfile_test

import (
	"fmt"
	"io"
	"os"

	"lra1bench/bench/textfile"
)

func Example() {
	saved, _ := os.CreateTemp("", "shift-jis")
	defer func() { _ = os.Remove(saved.Name()) }()
	fmt.Fprint(saved, "\x8b\x97\x97\xa3\x1b[2J\r\n")
	saved.Close()

	f, _ := textfile.Open(saved.Name(), 1<<20, "")
	defer f.Close()
	text, _ := io.ReadAll(f)
	fmt.Printf("%q", textfile.Printable(string(text), true))
	// Output: "距離?[2J\n"
}
