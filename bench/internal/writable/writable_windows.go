package writable

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// denied tries, since attributes tell nothing of access lists, shares and locked cards.
func denied(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}

	if info.IsDir() {
		err = tryCreating(path)
	} else {
		err = tryOpening(path)
	}
	return errors.Is(err, os.ErrPermission) || errors.Is(err, windows.ERROR_WRITE_PROTECT) || errors.Is(err, windows.ERROR_NETWORK_ACCESS_DENIED)
}

func tryCreating(folder string) error {
	f, err := os.CreateTemp(folder, "lra1bench")
	if err != nil {
		return err
	}
	_ = f.Close()
	return os.Remove(f.Name())
}

func tryOpening(path string) error {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return f.Close()
}
