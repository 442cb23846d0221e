package terrain

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// localFetcher asks a server on loopback, and notes its waits instead of making them.
func localFetcher(t *testing.T, handler http.HandlerFunc) (Fetcher, *[]time.Duration) {
	local := httptest.NewServer(handler)
	t.Cleanup(local.Close)

	server := must(NewServer(local.URL, "test/1", 0))
	var waits []time.Duration
	server.sleep = func(ctx context.Context, d time.Duration) error {
		waits = append(waits, d)
		return ctx.Err()
	}
	return Fetcher{Dir: t.TempDir(), Server: server}, &waits
}

func serve(files map[tileID][]byte) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		for id, data := range files {
			if r.URL.Path == "/"+id.String() && r.UserAgent() == "test/1" {
				_, _ = w.Write(data)
				return
			}
		}
		http.NotFound(w, r)
	}
}

// eastOfHome is a row of tiles that starts with home.
func eastOfHome(tiles int) Area {
	return must(NewArea(home.at(99, 99), home.east(tiles-1).at(99, 99), 10, 15))
}

func filesIn(dir string) (names []string) {
	_ = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, entry.Name())
		}
		return err
	})
	return names
}

func TestFetchFallsBackAndRemembers(t *testing.T) {
	f, _ := localFetcher(t, serve(map[tileID][]byte{
		home: flat(50), home.east(1): westHalf(60), homeParent: flat(70), home.east(2): westHalf(80),
	}))
	area := eastOfHome(4)
	if tiles, files, _ := f.Pending(t.Context(), area); tiles != 4 || files != 14 {
		t.Errorf("%d tiles and %d files pending, want 4 and 14", tiles, files)
	}

	got := must(f.Fetch(t.Context(), area))
	if want := (Progress{Complete: 2, Partial: 1, Empty: 1, Requests: 1 + 4 + 4 + 3, Files: 4, Bytes: got.Bytes}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	wantElevation(t, must(Open(f.Dir)), home.east(1).at(200, 9), 70)

	if again := must(f.Fetch(t.Context(), area)); again != (Progress{Complete: 2, Partial: 1, Empty: 1}) {
		t.Errorf("again: %+v, want no request", again)
	}

	if err := writeWhole(home.file(f.Dir), []byte("damaged")); err != nil {
		t.Fatal(err)
	}
	if mended := must(f.Fetch(t.Context(), area)); mended.Requests != 1 || mended.Files != 1 {
		t.Errorf("with a damaged tile: %+v, want it alone fetched", mended)
	}

	other, _ := localFetcher(t, serve(map[tileID][]byte{home.east(3): flat(90)}))
	other.Dir = f.Dir
	if got := must(other.Fetch(t.Context(), area)); got.Empty != 0 {
		t.Errorf("from another server: %+v, want the first one's 404s asked again", got)
	}
}

func TestOneMeterTilesComeFirstAndFallBack(t *testing.T) {
	fine := tileID{level{"dem1a_png", 17}, 4*home.x + 1, 4*home.y + 1}
	f, _ := localFetcher(t, serve(map[tileID][]byte{fine: flat(51), fine.east(1): westHalf(52), home: westHalf(60), homeParent: flat(70)}))
	area := must(NewArea(fine.east(-1).at(99, 99), fine.east(1).at(99, 99), 10, OneMeterZoom))
	if got := must(f.Fetch(t.Context(), area)); got.Complete != 3 || got.Files != 4 {
		t.Errorf("got %+v, want 3 complete tiles from 4 files", got)
	}
	if tiles, _, _ := f.Pending(t.Context(), area); tiles != 0 {
		t.Errorf("%d tiles are still pending", tiles)
	}

	ground := must(Open(f.Dir))
	wantElevation(t, ground, fine.at(99, 99), 51)
	wantElevation(t, ground, fine.east(1).at(99, 99), 52)
	wantElevation(t, ground, fine.east(-1).at(99, 99), 60) // no 1 m tile
	wantElevation(t, ground, fine.east(1).at(200, 99), 70) // gaps in the 1 m and the 5 m tile
	if pixel := ground.Resolution(fine.at(99, 99)); pixel < 0.9 || pixel > 1.1 {
		t.Errorf("a pixel is %v", pixel)
	}
}

func TestFetchKeepsNoBrokenTile(t *testing.T) {
	for name, data := range brokenTiles() {
		f, waits := localFetcher(t, serve(map[tileID][]byte{home: data}))
		got, err := f.Fetch(t.Context(), eastOfHome(1))
		if err == nil || got.Failed != 1 || len(filesIn(f.Dir)) > 0 {
			t.Errorf("%s: %+v, %v, files %v; want a failure and no file", name, got, err, filesIn(f.Dir))
		}
		if want := []time.Duration{time.Second, 2 * time.Second, 4 * time.Second}; !slices.Equal(*waits, want) {
			t.Errorf("%s: waited %v, want %v", name, *waits, want)
		}
	}
}

func TestFetchRetries(t *testing.T) {
	requests := 0
	f, waits := localFetcher(t, func(w http.ResponseWriter, _ *http.Request) {
		requests++
		switch requests {
		case 1:
			w.Header().Set("Retry-After", "7")
			w.WriteHeader(http.StatusTooManyRequests)
		case 2:
			w.Header().Set("Content-Length", "5000") // and then the line drops
		default:
			_, _ = w.Write(flat(50))
		}
	})

	got := must(f.Fetch(t.Context(), eastOfHome(1)))
	if got.Complete != 1 || !slices.Equal(*waits, []time.Duration{7 * time.Second, 2 * time.Second}) {
		t.Errorf("%+v after waits of %v, want the tile after 7 s and 2 s", got, *waits)
	}
}

func TestFetchGivesUp(t *testing.T) {
	for _, c := range []struct {
		status           int
		retryAfter, want string
		requests         int
	}{
		{http.StatusForbidden, "", "refused", 1},
		{http.StatusFound, "", "not followed", 1},
		{http.StatusServiceUnavailable, "3600", "pause of 1h", 1},
		{http.StatusServiceUnavailable, time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), "pause", 1},
		{http.StatusTooManyRequests, "5", "pause of 5s", attempts},
		{http.StatusInternalServerError, "", "HTTP 500", 3 * attempts},
	} {
		f, _ := localFetcher(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", c.retryAfter)
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(c.status)
		})
		got, err := f.Fetch(t.Context(), eastOfHome(9))
		if err == nil || !strings.Contains(err.Error(), c.want) || got.Requests != c.requests || len(filesIn(f.Dir)) > 0 {
			t.Errorf("%+v: %v after %d requests, files %v", c, err, got.Requests, filesIn(f.Dir))
		}
	}
}

func TestFetchTimesOut(t *testing.T) {
	f, _ := localFetcher(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	f.Server.client.Timeout = 5 * time.Millisecond
	if got, err := f.Fetch(t.Context(), eastOfHome(1)); err == nil || got.Requests != attempts {
		t.Errorf("%+v, %v; want a failure after every attempt", got, err)
	}
}

func TestFetchKeepsItsRate(t *testing.T) {
	f, waits := localFetcher(t, serve(nil))
	f.Server.interval = time.Hour
	got := must(f.Fetch(t.Context(), eastOfHome(1)))
	if len(*waits) != got.Requests-1 || slices.Min(*waits) < 59*time.Minute {
		t.Errorf("%d requests with waits of %v, want an hour between each two", got.Requests, *waits)
	}
}

func TestInterruptedFetchResumes(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	data := flat(50)
	f, _ := localFetcher(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/"+home.east(1).String() || ctx.Err() != nil {
			_, _ = w.Write(data)
			return
		}
		_, _ = w.Write(data[:100])
		_ = http.NewResponseController(w).Flush()
		interrupt()
		<-r.Context().Done()
	})

	_, err := f.Fetch(ctx, eastOfHome(3))
	if !errors.Is(err, context.Canceled) || len(filesIn(f.Dir)) != 1 {
		t.Errorf("%v, files %v; want an interruption and one file", err, filesIn(f.Dir))
	}
	if got := must(f.Fetch(t.Context(), eastOfHome(3))); got.Complete != 3 || got.Requests != 2 {
		t.Errorf("resumed: %+v, want 3 tiles from 2 requests", got)
	}
}
