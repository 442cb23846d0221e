package live

import (
	"sync"
	"time"

	"lra1bench/bench"
	"lra1bench/internal/message"
)

var errBusy = message.Errorf("the measurement comes first, so this page is waiting its turn. It reloads by itself")

// throttle lets one piece of long work run at a time and, while a measurement is
// under way, rests after it for so long that it takes a tenth of the time at most.
type throttle struct {
	working   sync.Mutex
	restUntil time.Time
}

// try returns errBusy instead of waiting, so that requests never pile up.
func (r *throttle) try(measuring bool, work func() error) error {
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

// document is a map or a report.
type document struct {
	run     bench.RunID
	content []byte
	// revision is when the database that it shows was seen.
	revision time.Time
	// during is the title of the run then active. Under another, the run's number may have been reused.
	during string
	// due is when it is worth making again, while the run grows.
	due time.Time
}

// documentCache keeps the latest few documents.
type documentCache struct {
	mu        sync.Mutex
	documents []document
}

func (s *documentCache) find(run bench.RunID) (document, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for _, p := range s.documents {
		if p.run == run {
			return p, true
		}
	}
	return document{}, false
}

func (s *documentCache) put(p document) {
	const most = 4
	s.mu.Lock()
	defer s.mu.Unlock()

	kept := []document{p}
	for _, old := range s.documents {
		if old.run != p.run && len(kept) < most {
			kept = append(kept, old)
		}
	}
	s.documents = kept
}
