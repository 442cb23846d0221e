package live

import (
	"sync"
	"time"

	"lra1bench/bench"
	"lra1bench/internal/message"
)

var errBusy = message.Errorf("the measurement comes first, so this page is waiting its turn. It reloads by itself")

// ration lets one piece of long work run at a time and, while a measurement is
// under way, rests after it for so long that it takes a tenth of the time at most.
type ration struct {
	working   sync.Mutex
	restUntil time.Time
}

// try returns errBusy instead of waiting, so that requests never pile up.
func (r *ration) try(measuring bool, work func() error) error {
	const restPerWork = 9
	if !r.working.TryLock() {
		return errBusy
	}
	defer r.working.Unlock()

	started := time.Now()
	if measuring && started.Before(r.restUntil) {
		return errBusy
	}
	err := work()
	r.restUntil = time.Now().Add(restPerWork * time.Since(started))
	return err
}

// product is a map or a report.
type product struct {
	run     bench.RunID
	content []byte
	// edition is when the database that it shows was seen.
	edition time.Time
	// during is the title of the run then active. Under another, the run's number may have been reused.
	during string
	// due is when it is worth making again, while the run grows.
	due time.Time
}

// shelf keeps the latest few products.
type shelf struct {
	mu       sync.Mutex
	products []product
}

func (s *shelf) find(run bench.RunID) (product, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for _, p := range s.products {
		if p.run == run {
			return p, true
		}
	}
	return product{}, false
}

func (s *shelf) put(p product) {
	const most = 4
	s.mu.Lock()
	defer s.mu.Unlock()

	kept := []product{p}
	for _, old := range s.products {
		if old.run != p.run && len(kept) < most {
			kept = append(kept, old)
		}
	}
	s.products = kept
}
