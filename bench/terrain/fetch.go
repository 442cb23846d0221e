package terrain

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lra1bench/internal/message"
)

// Fetcher fills a folder with tiles, for Open.
type Fetcher struct {
	Dir    string
	Server *Server
	// Basemap also gets GSI's pale map. A server that fails to give it does not fail the fetch.
	Basemap bool
	// OnProgress, if set, is called after each of the area's tiles.
	OnProgress func(Progress)
}

// Progress counts an area's tiles by what all layers together have for them.
type Progress struct {
	Complete int `json:"complete"`
	// Partial tiles have gaps, as along a coast.
	Partial int `json:"partial"`
	// Empty tiles are sea, or outside the server's data.
	Empty  int `json:"empty"`
	Failed int `json:"failed"`

	Requests int `json:"requests"`
	// Files and Bytes are what was newly stored.
	Files int `json:"files"`
	Bytes int `json:"bytes"`
}

// Done returns the number of tiles that need no more requests.
func (p Progress) Done() int { return p.Complete + p.Partial + p.Empty }

// Pending returns how many of the area's tiles are still to be fetched, and the
// most files that would be asked for. It makes no request and writes nothing.
func (f Fetcher) Pending(ctx context.Context, area Area) (tiles, mostFiles int, err error) {
	wanted := map[tileID]bool{}
	for s := range area.squares() {
		pending := false
		_, err := s.pixelsKnown(func(id tileID) (*tile, error) {
			t, settled := f.stored(id)
			if !settled {
				pending = true
				wanted[id] = true
			}
			return t, ctx.Err()
		})
		if err != nil {
			return 0, 0, err
		}
		if id, served := s.basemapTile(); served && f.Basemap {
			if _, settled := f.stored(id); !settled {
				pending, wanted[id] = true, true
			}
		}
		if pending {
			tiles++
		}
	}
	return tiles, len(wanted), nil
}

// Fetch gets what the folder lacks of an area: the best layer, and the next
// wherever that has gaps. After an error, another call goes on from there.
func (f Fetcher) Fetch(ctx context.Context, area Area) (Progress, error) {
	const mostFailuresInARow = 3
	if err := os.MkdirAll(f.Dir, 0o755); err != nil {
		return Progress{}, err
	}

	var progress Progress
	var failure error
	failuresInARow := 0
	earlierRequests := f.Server.requests
	for s := range area.squares() {
		known, err := s.pixelsKnown(func(id tileID) (*tile, error) { return f.obtain(ctx, id, &progress) })
		if id, served := s.basemapTile(); served && f.Basemap && err == nil {
			_, basemapErr := f.obtain(ctx, id, &progress)
			f.Basemap, err = basemapErr == nil, ctx.Err()
		}
		progress.Requests = f.Server.requests - earlierRequests

		_, transient := errors.AsType[transientError](err)
		switch {
		case err == nil:
			failuresInARow = 0
			progress.count(known)
		case transient:
			failure = err
			failuresInARow++
			progress.Failed++
		default:
			return progress, err
		}

		if f.OnProgress != nil {
			f.OnProgress(progress)
		}
		if failuresInARow == mostFailuresInARow {
			break
		}
	}
	return progress, failure
}

func (p *Progress) count(pixelsKnown int) {
	switch pixelsKnown {
	case 0:
		p.Empty++
	case len(tile{}):
		p.Complete++
	default:
		p.Partial++
	}
}

// obtain returns nil for a tile that the server does not have.
func (f Fetcher) obtain(ctx context.Context, id tileID, progress *Progress) (*tile, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if t, settled := f.stored(id); settled {
		return t, nil
	}

	t, data, err := f.Server.download(ctx, id)
	if errors.Is(err, errNotServed) {
		return nil, f.noteAbsent(id)
	}
	if err != nil {
		return nil, err
	}

	if err := writeWhole(id.file(f.Dir), data); err != nil {
		return nil, message.Errorf("%v could not be stored: %w", id, err)
	}
	progress.Files++
	progress.Bytes += len(data)
	return t, removeIfThere(f.absenceFile(id))
}

// stored returns the folder's tile, if any, and whether the server need not be asked for it.
func (f Fetcher) stored(id tileID) (t *tile, settled bool) {
	t, err := id.read(f.Dir)
	if !errors.Is(err, fs.ErrNotExist) {
		return t, err == nil
	}

	server, err := os.ReadFile(f.absenceFile(id))
	return nil, err == nil && string(server) == f.Server.String()
}

// noteAbsent names the server, so that a mistyped address does not turn land into sea for good.
func (f Fetcher) noteAbsent(id tileID) error {
	if err := writeWhole(f.absenceFile(id), []byte(f.Server.String())); err != nil {
		return message.Errorf("the lack of %v could not be noted: %w", id, err)
	}

	if _, err := id.read(f.Dir); errors.Is(err, fs.ErrPermission) {
		return err // it may be sound
	}
	return removeIfThere(id.file(f.Dir)) // a broken one
}

func (f Fetcher) absenceFile(id tileID) string {
	return strings.TrimSuffix(id.file(f.Dir), ".png") + ".404"
}

func removeIfThere(path string) error {
	err := os.Remove(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// writeWhole gives a file its name only once all of it is on the disk.
func writeWhole(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	scratch := fmt.Sprintf("%s.%d.part", path, os.Getpid())
	file, err := os.Create(scratch)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(scratch) }()

	_, writeErr := file.Write(data)
	syncErr := file.Sync()
	closeErr := file.Close()
	if err := errors.Join(writeErr, syncErr, closeErr); err != nil {
		return err
	}
	return os.Rename(scratch, path)
}
