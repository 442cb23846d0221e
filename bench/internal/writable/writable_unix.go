//go:build unix

package writable

import (
	"errors"

	"golang.org/x/sys/unix"
)

// denied does not open the file, since closing it would drop this process's locks on it.
func denied(path string) bool {
	err := unix.Access(path, unix.W_OK)
	return errors.Is(err, unix.EACCES) || errors.Is(err, unix.EPERM) || errors.Is(err, unix.EROFS)
}
