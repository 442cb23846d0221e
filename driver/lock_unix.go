//go:build unix

package driver

import (
	"errors"
	"sync"
	"syscall"
)

// lockPort takes the advisory lock that terminal programs use. The serial
// library's own exclusion does not bind root, and does not see those programs.
// While it is held, the port is asked for low latency.
func lockPort(name string) (unlock func(), err error) {
	fd, err := syscall.Open(name, syscall.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	if errors.Is(err, syscall.EBUSY) {
		return nil, ErrInUse
	} else if err != nil {
		return nil, err
	}
	if err := syscall.Flock(fd, syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		_ = syscall.Close(fd)
		return nil, ErrInUse
	}

	restoreLatency := askLowLatency(fd)
	return sync.OnceFunc(func() {
		restoreLatency()
		_ = syscall.Close(fd)
	}), nil
}
