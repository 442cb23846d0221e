package live

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/internal/report"
)

// maker reads a whole run.
type maker func(db *store.Store, run bench.Run) ([]byte, error)

// produce returns the cached document, unless that is out of date and there is time to make it anew.
func (s *Server) produce(kept *documentCache, id bench.RunID, build maker) ([]byte, error) {
	const (
		leastLife   = 30 * time.Second
		lifePerWork = 20
	)
	now, _ := s.feed.latest()
	measuring := now.measuring()
	old, found := kept.find(id)
	found = found && old.during == now.Title
	if found && (old.revision.Equal(now.published) || measuring && time.Now().Before(old.due)) {
		return old.content, nil
	}

	fresh := document{run: id, revision: now.published, during: now.Title}
	err := s.throttle.try(measuring, func() error {
		started := time.Now()
		db, err := s.open()
		if err != nil {
			return err
		}
		defer db.Close()

		run, err := findRun(db, id)
		if err != nil {
			return err
		}
		fresh.content, err = build(db, run)
		if err != nil {
			return err
		}

		fresh.due = time.Now().Add(max(leastLife, lifePerWork*time.Since(started)))
		kept.put(fresh)
		return nil
	})
	if found && measuring && errors.Is(err, errBusy) {
		return old.content, nil
	}
	return fresh.content, err
}

// measuring reports whether more packets are to be expected.
func (e revision) measuring() bool {
	return e.Run != 0 && !e.Finished && time.Since(e.published).Seconds() < max(e.Patience, 60)
}

func (s *Server) serveReport(w http.ResponseWriter, r *http.Request) {
	content, err := s.produce(&s.reports, runOf(r), func(db *store.Store, run bench.Run) ([]byte, error) {
		var page bytes.Buffer // kept for other requests too, so it outlasts this one
		err := report.Write(context.WithoutCancel(r.Context()), &page, db, []bench.Run{run}, report.Options{Language: s.config.Language, Ground: s.config.Ground, Version: s.config.Version})
		return page.Bytes(), err
	})
	if err != nil {
		s.fail(w, err)
		return
	}

	w.Header().Set("Content-Security-Policy", reportPolicy)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = w.Write(content)
}

func (s *Server) serveMap(w http.ResponseWriter, r *http.Request) {
	content, err := s.produce(&s.maps, runOf(r), s.drawMap)
	if err != nil {
		s.fail(w, err)
		return
	}

	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(content)
}

// runOf returns 0, which no run has, for what is not a number.
func runOf(r *http.Request) bench.RunID {
	id, _ := strconv.ParseInt(r.PathValue("run"), 10, 64)
	return bench.RunID(id)
}

func (s *Server) fail(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	switch {
	case errors.Is(err, errBusy):
		status = http.StatusServiceUnavailable
		w.Header().Set("Retry-After", "2")
		w.Header().Set("Refresh", "2")
	case errors.Is(err, errNoRun), errors.Is(err, store.ErrNoDatabase):
		status = http.StatusNotFound
	}
	http.Error(w, s.config.Language.Sprintf("%v", err), status)
}
