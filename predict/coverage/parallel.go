package coverage

import (
	"runtime"
	"sync"
)

// inParallel calls f for each index below count, on all cores.
func inParallel(count int, f func(i int)) {
	workers := runtime.GOMAXPROCS(0)
	var running sync.WaitGroup
	for first := range workers {
		running.Go(func() {
			for i := first; i < count; i += workers {
				f(i)
			}
		})
	}
	running.Wait()
}
