package options

import (
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// "いぇs", "ん" and "の" are yes, n and no typed with a Japanese input method left on.
var (
	yesWords = []string{"y", "yes", "はい", "ハイ", "うん", "いぇs", "イエス"}
	noWords  = []string{"n", "no", "いいえ", "イイエ", "いえ", "ん", "の", "ノー"}
	endWords = []string{"q", "quit", "done", "exit", "終了", "おわり", "終わり"}
)

// IsYes reports whether an answer agrees.
func IsYes(answer string) bool { return isOneOf(yesWords, answer) }

// IsNo reports whether an answer declines.
func IsNo(answer string) bool { return isOneOf(noWords, answer) }

// IsQuit reports whether an answer asks to stop.
func IsQuit(answer string) bool { return isOneOf(endWords, answer) }

func isOneOf(words []string, answer string) bool {
	folded := strings.ToLower(strings.TrimSpace(width.Fold.String(answer)))
	return slices.Contains(words, strings.TrimRight(folded, "。."))
}
