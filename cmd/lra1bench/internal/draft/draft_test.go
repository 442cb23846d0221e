//go:build unix

package draft

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestModeIsTheExistingFilesOrElseTheUmasks(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	for _, c := range []struct{ umask, existing, want os.FileMode }{
		{0o022, 0, 0o644}, {0o077, 0, 0o600}, {0o022, 0o600, 0o600}, {0o077, 0o664, 0o664},
	} {
		path := filepath.Join(t.TempDir(), "packets.csv")
		if c.existing != 0 {
			if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chmod(path, c.existing)); err != nil {
				t.Fatal(err)
			}
		}
		syscall.Umask(int(c.umask))

		f, err := Create(path)
		if err != nil {
			t.Fatal(err)
		}
		info, err := f.Stat()
		if err := errors.Join(err, f.Close()); err != nil {
			t.Fatal(err)
		}
		if got := info.Mode().Perm(); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
