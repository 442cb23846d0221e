package option

import (
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"testing"
)

func TestNoLibraryNamesAFlag(t *testing.T) {
	library := regexp.MustCompile(`^(driver|bench|predict)/.*\.go$`)
	test := regexp.MustCompile(`_test\.go$`)
	flag := regexp.MustCompile(`--[a-z]{2}`)

	root := os.DirFS("../..")
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !library.MatchString(path) || test.MatchString(path) {
			return err
		}
		source, err := fs.ReadFile(root, path)
		if err != nil {
			return err
		}

		var tokens scanner.Scanner
		tokens.Init(token.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
		for _, kind, text := tokens.Scan(); kind != token.EOF; _, kind, text = tokens.Scan() {
			if kind == token.STRING && flag.MatchString(text) {
				t.Errorf("%s names a flag: pass an option.Name to %s", path, text)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
