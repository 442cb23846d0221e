package live

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
)

// Config says what a Server shows.
type Config struct {
	Database string
	Language wording.Language
	// Ground is for the maps, and may be nil.
	Ground terrain.Source
	// Version is the tool's, for the reports.
	Version string
}

// Server is the live page.
type Server struct {
	config  Config
	address *net.TCPAddr
	token   string // empty on loopback
	http    *http.Server

	feed          *feed
	following     atomic.Bool
	follower      sync.WaitGroup
	stopFollowing context.CancelFunc
	closing       chan struct{}
	streams       chan struct{} // holds one value for each that is open

	throttle      throttle
	maps, reports documentCache
}

// Serve answers on a TCP listener until Close. It leaves the database alone until Follow.
func Serve(listener net.Listener, config Config) *Server {
	const mostStreams = 32
	s := &Server{
		config: config, address: listener.Addr().(*net.TCPAddr), feed: newFeed(), stopFollowing: func() {},
		closing: make(chan struct{}), streams: make(chan struct{}, mostStreams),
	}
	if !s.address.IP.IsLoopback() {
		s.token = rand.Text()
	}

	s.http = &http.Server{
		Handler: guard(s.token, config.Language, s.routes()), ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10,
	}
	go func() { _ = s.http.Serve(listener) }() // Close ends it, and pages show if anything else does
	return s
}

// Follow starts reading the database. A process that also measures must have
// opened it by now: store.Open would drop the file locks of our connections.
func (s *Server) Follow() {
	ctx, stop := context.WithCancel(context.Background())
	s.stopFollowing = stop
	s.following.Store(true)

	f := &follower{path: s.config.Database, feed: s.feed, language: s.config.Language}
	s.follower.Go(func() { f.run(ctx) })
}

// Close sends the pages the last state of the database, and stops.
func (s *Server) Close() {
	s.stopFollowing()
	s.follower.Wait()
	close(s.closing)

	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if err := s.http.Shutdown(ctx); errors.Is(err, context.DeadlineExceeded) {
		_ = s.http.Close()
	}
}

func (s *Server) open() (*store.Store, error) {
	if !s.following.Load() {
		return nil, errBusy
	}
	return store.OpenToRead(s.config.Database)
}
