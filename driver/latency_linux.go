package driver

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// asyncLowLatency makes the kernel set an FTDI bridge's timer to 1 ms, from 16.
const asyncLowLatency = 1 << 13

// serialInfo is the kernel's struct serial_struct, with room to spare.
type serialInfo struct {
	_     [4]int32
	flags int32
	_     [27]int32
}

// serialControl reads or writes a port's serialInfo, and reports whether it could.
type serialControl func(request uintptr, info *serialInfo) bool

// askLowLatency returns what undoes it. A port that refuses is only slower.
func askLowLatency(fd int) (undo func()) {
	return lowerLatency(func(request uintptr, info *serialInfo) bool {
		_, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(fd), request, uintptr(unsafe.Pointer(info)))
		return errno == 0
	})
}

func lowerLatency(control serialControl) (undo func()) {
	var found serialInfo
	if !control(unix.TIOCGSERIAL, &found) || found.flags&asyncLowLatency != 0 {
		return func() {}
	}

	lowered := found
	lowered.flags |= asyncLowLatency
	if !control(unix.TIOCSSERIAL, &lowered) {
		return func() {}
	}
	return func() { control(unix.TIOCSSERIAL, &found) }
}
