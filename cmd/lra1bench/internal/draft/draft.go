// Package draft creates a file that is to replace another once it is whole.
package draft

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

// Create opens a new file beside path. It has the mode of the file at path, or else what the umask allows.
func Create(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".lra1bench-"+rand.Text())
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	existing, err := os.Stat(path)
	if err != nil {
		return os.OpenFile(name, flags, 0o666)
	}

	mode := existing.Mode().Perm()
	f, err := os.OpenFile(name, flags, mode)
	if err != nil {
		return nil, err
	}
	_ = f.Chmod(mode) // gives back what the umask took; not every file system has modes
	return f, nil
}
