// Package textfile reads text as Windows and Excel save it, and makes text from
// anywhere safe for a terminal.
//
// It tells UTF-8, UTF-16 and Shift_JIS apart by content. Whatever is neither of
// the first two is read as Shift_JIS, which leaves the digits and separators of
// other code pages intact.
package textfile

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"lra1bench/internal/message"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/japanese"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxLine is the longest line, in bytes, that a File gives.
const MaxLine = 64 << 10

// File is a text file that reads as UTF-8 with LF line ends and no byte-order mark.
type File struct {
	// Digest is the SHA-256 of the bytes on disk, in hex.
	Digest string
	// Cut is true once a last line without a line end has been read.
	Cut bool

	file    *os.File
	size    int64
	decoded io.Reader
	afterCR bool
	column  int
	line    int
}

// Open opens a file of at most limit bytes. The encoding is a name such as
// "euc-jp", or "" to detect it.
func Open(path string, limit int64, encodingName string) (_ *File, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, message.Errorf("%s is not an ordinary file", path)
	case info.Size() > limit:
		return nil, message.Errorf("%s is over the limit of %d MiB", path, limit>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(message.Errorf("%s: %w", path, err), file.Close())
		}
	}()
	hash := sha256.New()
	found, err := detect(bufio.NewReaderSize(io.TeeReader(file, hash), 1<<16))
	if err != nil {
		return nil, err
	}
	if encodingName != "" {
		if found, err = htmlindex.Get(strings.Replace(strings.ToLower(encodingName), "cp932", "shift_jis", 1)); err != nil {
			return nil, message.Errorf("%q is not an encoding: give one such as utf-8, shift_jis, euc-jp or windows-1252", encodingName)
		}
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	decoded := transform.NewReader(file, utf.BOMOverride(found.NewDecoder()))
	return &File{Digest: hex.EncodeToString(hash.Sum(nil)), file: file, size: info.Size(), decoded: decoded}, nil
}

// detect reads r to its end.
func detect(r *bufio.Reader) (found encoding.Encoding, err error) {
	head, _ := r.Peek(4096) // a read error shows again below
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")) {
		return nil, message.Errorf("this is a workbook or an archive: in Excel, save the sheet as CSV")
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	if zeros[1] > len(head)/8+4*zeros[0] {
		found = utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)
	} else if zeros[0] > len(head)/8+4*zeros[1] {
		found = utf.UTF16(utf.BigEndian, utf.IgnoreBOM)
	}
	// A log may hold a few raw payload bytes, and still be UTF-8.
	valid, invalid := 0, 0
	for {
		chunk, err := r.ReadSlice('\n')
		if bytes.ContainsFunc(chunk, func(c rune) bool { return c >= utf8.RuneSelf }) {
			if utf8.Valid(chunk) {
				valid++
			} else {
				invalid++
			}
		}
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
	}
	switch {
	case found != nil:
		return found, nil
	case invalid > valid:
		return japanese.ShiftJIS, nil
	}
	return encoding.Nop, nil
}

// Read turns CRLF and CR into LF, and fails at a line longer than MaxLine.
func (f *File) Read(p []byte) (n int, err error) {
	got, err := f.decoded.Read(p)
	for _, c := range p[:got] {
		skip := c == '\n' && f.afterCR
		if f.afterCR = c == '\r'; skip {
			continue
		}
		if f.column++; c == '\r' || c == '\n' {
			c, f.column, f.line = '\n', 0, f.line+1
		} else if f.column > MaxLine {
			return n, message.Errorf("line %d is longer than %d KiB, so this is not a log or a table", f.line+1, MaxLine>>10)
		}
		p[n], n = c, n+1
	}
	f.Cut = errors.Is(err, io.EOF) && f.column > 0
	return n, err
}

// Share returns how much of the file has been read, from 0 to 1.
func (f *File) Share() float64 {
	offset, err := f.file.Seek(0, io.SeekCurrent)
	if err != nil || f.size == 0 {
		return 0
	}
	return float64(offset) / float64(f.size)
}

// Close closes the file.
func (f *File) Close() error { return f.file.Close() }

// Printable replaces what a terminal would obey, or that would reorder a line.
// It keeps line ends only if asked.
func Printable(text string, lineEnds bool) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' && lineEnds:
		case r == '\n' || r == '\t':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return '?'
		}
		return r
	}, text)
}
