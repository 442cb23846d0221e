package awake

import (
	"runtime"
	"sync"

	"golang.org/x/sys/windows"
)

// Flags of SetThreadExecutionState.
const (
	esSystemRequired = 0x00000001
	esContinuous     = 0x80000000
)

var setThreadExecutionState = windows.NewLazySystemDLL("kernel32.dll").NewProc("SetThreadExecutionState")

func keep() (release func()) {
	released := make(chan struct{})
	var holder sync.WaitGroup
	holder.Go(func() {
		runtime.LockOSThread() // the state belongs to the thread that set it
		defer runtime.UnlockOSThread()

		_, _, _ = setThreadExecutionState.Call(esContinuous | esSystemRequired) // a refusal is no reason not to measure
		<-released
		_, _, _ = setThreadExecutionState.Call(esContinuous)
	})
	return func() {
		close(released)
		holder.Wait()
	}
}
