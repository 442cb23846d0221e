package live

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/internal/phrase"
)

//go:embed page.html page.css page.js
var files embed.FS

func pages(language wording.Language) *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"T":        language.Sprintf,
		"language": func() wording.Language { return language },
		"title":    func(r bench.Run) string { return language.Sprintf("%v", phrase.Title(r)) },
	}).ParseFS(files, "page.html"))
}

// routes are all linked to relatively, so that they work behind a token.
func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		_ = pages(s.config.Language).ExecuteTemplate(w, "live", nil)
	})
	mux.HandleFunc("/page.css", asset("page.css", "text/css"))
	mux.HandleFunc("/page.js", asset("page.js", "text/javascript"))
	mux.HandleFunc("/events", s.serveEvents)
	mux.HandleFunc("/runs", s.serveRuns)
	mux.HandleFunc("/map/{run}", s.serveMap)
	mux.HandleFunc("/report/{run}", s.serveReport)
	return mux
}

// asset names the type itself, since Windows may have another on record.
func asset(name, mediaType string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		http.ServeFileFS(w, r, files, name)
	}
}

func (s *Server) serveRuns(w http.ResponseWriter, _ *http.Request) {
	runs, err := s.runs()
	if err != nil {
		s.fail(w, err)
		return
	}
	slices.Reverse(runs)
	_ = pages(s.config.Language).ExecuteTemplate(w, "runs", runs) // it fails only if the browser has left
}

func (s *Server) runs() ([]bench.Run, error) {
	db, err := s.open()
	if errors.Is(err, store.ErrNoDatabase) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer db.Close()
	return db.Runs()
}

// serveEvents sends each snapshot, and repeats it so that a page can tell silence from a broken connection.
func (s *Server) serveEvents(w http.ResponseWriter, r *http.Request) {
	const heartbeat = 2 * time.Second
	select {
	case s.streams <- struct{}{}:
		defer func() { <-s.streams }()
	default:
		http.Error(w, s.config.Language.Sprintf("Too many pages are open."), http.StatusServiceUnavailable)
		return
	}

	w.Header().Set("Content-Type", "text/event-stream")
	for {
		now, changed := s.feed.latest()
		if err := send(w, now.snapshot); err != nil {
			return
		}

		select {
		case <-changed:
		case <-time.After(heartbeat):
		case <-r.Context().Done():
			return
		case <-s.closing:
			last, _ := s.feed.latest()
			_ = send(w, last.snapshot)
			return
		}
	}
}

func send(w http.ResponseWriter, s *snapshot) error {
	const mostDelay = 10 * time.Second
	data, err := json.Marshal(s.at(time.Now()))
	if err != nil {
		return err
	}

	controller := http.NewResponseController(w)
	if err := controller.SetWriteDeadline(time.Now().Add(mostDelay)); err != nil {
		return err
	}
	if _, err := fmt.Fprintf(w, "data: %s\n\n", data); err != nil {
		return err
	}
	return controller.Flush()
}
