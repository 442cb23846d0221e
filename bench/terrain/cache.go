package terrain

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"lra1bench/internal/message"
)

const (
	cachedTiles  = 320 // 80 MB
	cachedAbsent = 1 << 16
)

// cache reads tiles on demand, and drops the one unused for longest.
type cache struct {
	dir      string
	capacity int

	mutex  sync.Mutex
	clock  uint64
	loaded map[tileID]*cachedTile
	absent map[tileID]bool
	broken map[string]error
}

type cachedTile struct {
	tile *tile
	used uint64
}

func newCache(dir string) *cache {
	return &cache{dir: dir, capacity: cachedTiles, loaded: map[tileID]*cachedTile{}, absent: map[tileID]bool{}, broken: map[string]error{}}
}

// get returns nil for a tile that is absent or broken.
func (c *cache) get(id tileID) *tile {
	c.mutex.Lock()
	defer c.mutex.Unlock()

	c.clock++
	if cached := c.loaded[id]; cached != nil {
		cached.used = c.clock
		return cached.tile
	}
	if c.absent[id] {
		return nil
	}

	t, err := id.read(c.dir)
	if err != nil {
		c.noteFailure(id, err)
		return nil
	}
	if len(c.loaded) >= c.capacity {
		c.evict()
	}
	c.loaded[id] = &cachedTile{tile: t, used: c.clock}
	return t
}

func (c *cache) noteFailure(id tileID, err error) {
	if len(c.absent) >= cachedAbsent {
		clear(c.absent)
	}
	c.absent[id] = true

	if !errors.Is(err, fs.ErrNotExist) {
		c.broken[id.String()] = err
	}
}

func (c *cache) evict() {
	var oldest tileID
	used := c.clock
	for id, cached := range c.loaded {
		if cached.used < used {
			oldest, used = id, cached.used
		}
	}
	delete(c.loaded, oldest)
}

func (c *cache) err() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()

	if len(c.broken) == 0 {
		return nil
	}

	const mostNamed = 3
	var named []message.Message
	for _, name := range slices.Sorted(maps.Keys(c.broken))[:min(len(c.broken), mostNamed)] {
		named = append(named, message.New("%s (%v)", name, c.broken[name]))
	}
	return message.Errorf("broken tiles in %q were not used, %d in all: %v. `lra1bench terrain fetch` for the area replaces them",
		c.dir, len(c.broken), message.List(named...))
}
