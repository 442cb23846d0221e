package live

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

const pollInterval = 200 * time.Millisecond

// feed hands the latest snapshot to any number of pages, and waits for none of them.
type feed struct {
	mu      sync.Mutex
	current revision
	next    chan struct{}
}

type revision struct {
	*snapshot
	// published changes only when the database has.
	published time.Time
}

func newFeed() *feed {
	return &feed{current: revision{snapshot: &snapshot{}}, next: make(chan struct{})}
}

// latest returns a channel too, which closes once there is a later edition.
func (f *feed) latest() (revision, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.current, f.next
}

func (f *feed) publish(s *snapshot) {
	f.mu.Lock()
	defer f.mu.Unlock()

	f.current = revision{s, time.Now()}
	close(f.next)
	f.next = make(chan struct{})
}

// follower publishes a snapshot whenever the database has changed.
type follower struct {
	path     string
	feed     *feed
	language wording.Language

	db       *store.Store // nil until there is a file to read
	file     os.FileInfo
	revision int64
}

// run looks once more after ctx has ended, so that pages see how a measurement ended.
func (f *follower) run(ctx context.Context) {
	defer f.close()
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()

	for ctx.Err() == nil {
		f.poll()
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
	f.poll()
}

func (f *follower) poll() {
	previous, _ := f.feed.latest()
	err := f.refresh(previous.snapshot)
	if err == nil {
		return
	}

	f.close()
	problem := ""
	if !errors.Is(err, store.ErrNoDatabase) {
		problem = f.language.Sprintf("%v", err)
	}
	if previous.Run != 0 || previous.Problem != problem {
		f.feed.publish(&snapshot{Problem: problem})
	}
}

func (f *follower) refresh(previous *snapshot) error {
	if err := f.open(); err != nil {
		return err
	}
	revision, err := f.db.Revision()
	if err != nil || revision == f.revision {
		return err
	}
	f.revision = revision

	s, err := f.read(previous)
	if err != nil {
		return err
	}
	f.feed.publish(s)
	return nil
}

// open also notices a file that has been removed or replaced.
func (f *follower) open() error {
	file, err := os.Stat(f.path)
	if f.db != nil && err == nil && os.SameFile(file, f.file) {
		return nil
	}

	f.close()
	f.file = file
	f.revision = -1
	f.db, err = store.OpenToRead(f.path)
	return err
}

func (f *follower) close() {
	if f.db != nil {
		_ = f.db.Close() // nothing was written
		f.db = nil
	}
}

func (f *follower) read(previous *snapshot) (*snapshot, error) {
	id, err := f.db.Active()
	if err != nil {
		return nil, err
	}
	run, err := findRun(f.db, id)
	if errors.Is(err, errNoRun) {
		return &snapshot{}, nil
	} else if err != nil {
		return nil, err
	}

	spots, err := f.db.Spots(id)
	if err != nil {
		return nil, err
	}
	packets, err := f.db.Recent(id, windowFor(run, spots))
	if err != nil {
		return nil, err
	}
	return newSnapshot(run, spots, packets, previous, time.Now(), f.language), nil
}

var errNoRun = message.Errorf("the database has no such run")

func findRun(db *store.Store, id bench.RunID) (bench.Run, error) {
	runs, err := db.Runs()
	if err != nil {
		return bench.Run{}, err
	}
	i := slices.IndexFunc(runs, func(r bench.Run) bool { return r.ID == id })
	if i < 0 {
		return bench.Run{}, errNoRun
	}
	return runs[i], nil
}
