package options

import (
	"bytes"
	"cmp"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"golang.org/x/text/width"

	"lra1bench/bench/textfile"
	"lra1bench/internal/message"
)

const configLimit = 1 << 20

// A key and its colon as a Japanese keyboard types them.
var wideKey = regexp.MustCompile(`(?m)^[\s\x{3000}]*[\w\-Ａ-Ｚａ-ｚ＿－]+[ \x{3000}]*(?:：|:\x{3000}|＝)[ \x{3000}]*`)

func parseConfig(path string) (*viper.Viper, error) {
	f, err := textfile.Open(path, configLimit, "")
	if err != nil {
		return nil, err
	}
	defer f.Close()
	text, err := io.ReadAll(f)
	if err != nil {
		return nil, message.Errorf("%s: %w", path, err)
	}
	text = wideKey.ReplaceAllFunc(text, func(key []byte) []byte { return append(width.Fold.Bytes(key), ' ') })
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	file := viper.New()
	file.SetConfigType("yaml")
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".toml" || extension == ".json" {
		file.SetConfigType(extension[1:])
	}
	if err := file.ReadConfig(bytes.NewReader(text)); err != nil {
		return nil, message.Errorf("%s: %w", path, err)
	}
	return file, nil
}

// readConfig takes the flags of all commands as keys, so that one file serves them all.
func (o *Options) readConfig(path string) error {
	file, err := parseConfig(path)
	if err != nil {
		return err
	}

	known, settings := flagNames(o.command.Root()), map[string]any{}
	for _, key := range slices.Sorted(slices.Values(file.AllKeys())) {
		name := strings.ReplaceAll(key, "_", "-")
		if !known[name] {
			return message.Errorf("%s: unknown key %.40q: did you mean %q?", path, key, Nearest(name, slices.Collect(maps.Keys(known))))
		}
		if value := file.Get(key); value != nil {
			settings[name] = value
		}
	}
	return o.values.MergeConfigMap(settings)
}

func flagNames(command *cobra.Command) map[string]bool {
	names := map[string]bool{}
	command.LocalFlags().VisitAll(func(f *pflag.Flag) { names[f.Name] = true })
	for _, sub := range command.Commands() {
		maps.Copy(names, flagNames(sub))
	}
	for _, notASetting := range []string{ConfigFile.name, "help", "version"} {
		delete(names, notASetting)
	}
	return names
}

// Nearest returns the known name that is most like a mistyped one.
func Nearest(key string, known []string) string {
	key = key[strings.LastIndex(key, ".")+1:] // a known key under a section of the user's own
	key = key[:min(len(key), 40)]
	return slices.MinFunc(slices.Sorted(slices.Values(known)), func(a, b string) int {
		return cmp.Compare(editDistance(key, a), editDistance(key, b))
	})
}

// editDistance counts insertions and deletions only, so that two swapped letters
// cost less than an unrelated short word.
func editDistance(a, b string) int {
	common := make([]int, len(b)+1)
	for i := range len(a) {
		diagonal := 0
		for j := range len(b) {
			longest := max(common[j], common[j+1])
			if a[i] == b[j] {
				longest = diagonal + 1
			}
			diagonal, common[j+1] = common[j+1], longest
		}
	}
	return len(a) + len(b) - 2*common[len(b)]
}
