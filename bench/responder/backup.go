package responder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

const (
	// listingFormat has listings alone, which may be garbled. It is only read.
	listingFormat = "lra1bench backup 1"
	// exactFormat has programs that were proven to go back exactly.
	exactFormat = "lra1bench backup 2"

	backupLimit = 1 << 20 // a module holds 8 KiB
)

// backup is everything of the user's that Install replaces, except the AES key,
// which never leaves the module's flash.
type backup struct {
	Format string    `json:"format"`
	Serial int       `json:"serial"`
	Taken  time.Time `json:"taken"`
	Flash  memory    `json:"flash"`
	RAM    memory    `json:"ram"`
}

type memory struct {
	Settings driver.Registers `json:"settings"`
	Relaying *driver.Relaying `json:"relaying,omitempty"`
	Keyed    bool             `json:"has_aes_key"`
	Auto     rawText          `json:"auto"`
	Program  []rawText        `json:"program"`
	Size     int              `json:"size_bytes,omitempty"`
	Image    []string         `json:"image,omitempty"`
}

func newMemory(s driver.Setup, p driver.Copy) memory {
	m := memory{Settings: s.Registers, Relaying: s.Relaying, Keyed: s.Keyed, Auto: rawText(s.Auto), Program: []rawText{}, Size: p.Size, Image: p.Image}
	for _, line := range p.Lines {
		m.Program = append(m.Program, rawText(line))
	}
	return m
}

func (m memory) setup() driver.Setup {
	return driver.Setup{Registers: m.Settings, Relaying: m.Relaying, Keyed: m.Keyed, Auto: []byte(m.Auto)}
}

func (m memory) program() driver.Copy {
	c := driver.Copy{Program: driver.Program{Size: m.Size}, Image: m.Image}
	for _, line := range m.Program {
		c.Lines = append(c.Lines, string(line))
	}
	return c
}

// flaw says why the program is sure not to go back as it was, or returns nil.
func (m memory) flaw() error {
	if m.Image != nil {
		return nil
	}
	return m.program().CheckListing()
}

// holds reports whether c is surely this program. Garbled or missing listings prove nothing.
func (m memory) holds(c driver.Copy) bool {
	return len(c.Lines) > 0 && c.Equal(m.program().Program) && c.CheckListing() == nil
}

// bestCopy prefers what the module holds now to an unproven listing of it.
func (m memory) bestCopy(now driver.Copy) driver.Copy {
	c := m.program()
	if c.Size == 0 && len(c.Lines) > 0 && slices.Equal(c.Lines, now.Lines) {
		return now
	}
	return c
}

// rawText is a JSON string if it can be, and otherwise base64, so that comments
// in Shift_JIS survive.
type rawText string

type rawBytes struct {
	Base64 []byte `json:"base64"`
}

func (t rawText) MarshalJSON() ([]byte, error) {
	if !utf8.ValidString(string(t)) {
		return json.Marshal(rawBytes{[]byte(t)})
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // BASIC is full of < and &
	err := encoder.Encode(string(t))
	return []byte(out.String()), err
}

func (t *rawText) UnmarshalJSON(data []byte) error {
	var raw rawBytes
	if data[0] != '{' {
		return json.Unmarshal(data, (*string)(t))
	}
	err := json.Unmarshal(data, &raw)
	*t = rawText(raw.Base64)
	return err
}

func readBackup(path string, serial int) (*backup, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var b backup
	err = json.NewDecoder(io.LimitReader(f, backupLimit)).Decode(&b)
	if err != nil || b.Format != listingFormat && b.Format != exactFormat {
		return nil, message.Errorf("%s is not a backup made by `responder install`: give another %v", path, option.Backup)
	}
	if b.Serial != serial {
		return nil, message.Errorf("%s is the backup of module %d, and this is module %d: give another %v", path, b.Serial, serial, option.Backup)
	}
	return &b, nil
}

// write keeps an earlier file under a numbered name.
func (b *backup) write(path string) error { return writeWhole(path, b, setAside) }

// writeWhole puts JSON on the disk, whole or not at all. makeWay is called just before it replaces a file.
func writeWhole[T backup | journal](path string, content *T, makeWay func(path string) error) error {
	f, err := os.CreateTemp(filepath.Dir(path), ".lra1-backup-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }() // gone already if all went well
	encoder := json.NewEncoder(f)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := errors.Join(encoder.Encode(content), f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := makeWay(path); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close()) // not every system syncs folders
	}
	return nil
}

func setAside(path string) error {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return os.Rename(path, numberedName(path))
}

// numberedName returns the first name like backup.1.json that is free.
func numberedName(path string) string {
	extension := filepath.Ext(path)
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s.%d%s", strings.TrimSuffix(path, extension), n, extension)
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}
