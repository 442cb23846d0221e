package track

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"lra1bench/driver/gps"
	"lra1bench/internal/message"
)

// maxFileSize is weeks of points at one a second.
const maxFileSize = 256 << 20

var errNotGPX = message.Errorf("it is not a GPX file: in the phone's app, export the track as GPX, and unpack it if it comes as an archive")

// Open reads a file in GPX 1.0 or 1.1.
func Open(path string) (*Track, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, message.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return nil, message.Errorf("%s is not an ordinary file", path)
	case info.Size() > maxFileSize:
		return nil, message.Errorf("%s is over the limit of %d MiB: export only the day of the survey", path, maxFileSize>>20)
	}

	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	t, err := read(file)
	if err != nil {
		return nil, message.Errorf("%s: %w", path, err)
	}
	return t, nil
}

func read(in io.Reader) (*Track, error) {
	r := gpxReader{decoder: newDecoder(in)}
	err := r.readElements()
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	cutOff := isSyntax && strings.Contains(syntax.Msg, "unexpected EOF") // as when the battery ran out
	r.endSegment()

	switch {
	case !r.isGPX:
		return nil, errNotGPX
	case isSyntax && !cutOff:
		return nil, message.Errorf("line %d is damaged (%.80s): export the track again", syntax.Line, syntax.Msg)
	case err != nil && !cutOff:
		return nil, err
	case len(r.segments) > 0:
	case r.untimed > 0:
		return nil, message.Errorf("its points have no times that can be read, so no packet can be matched to them: export the recorded track with its timestamps, not a route")
	default:
		return nil, message.Errorf("it holds no track points with a position: export a recorded track, not a route or waypoints")
	}

	t := newTrack(r.segments)
	if cutOff {
		t.notes = append(t.notes, "The GPX file is cut off. The points before the cut are used.")
	}
	if r.untimed+r.unplaced > 0 {
		t.notes = append(t.notes, fmt.Sprintf("Track points left out for want of a time or a position: %d.", r.untimed+r.unplaced))
	}
	if r.zoneless {
		t.notes = append(t.notes, "The track's times name no zone, and are taken as UTC, as GPX prescribes.")
	}
	return t, nil
}

// newDecoder goes by the bytes, since editors leave the declared encoding as it
// was. All that is read is ASCII, so only UTF-16 needs telling apart.
func newDecoder(in io.Reader) *xml.Decoder {
	buffered := bufio.NewReader(in)
	head, _ := buffered.Peek(2) // a read error shows again later

	var found encoding.Encoding
	switch bytes.IndexByte(head, 0) {
	case 0:
		found = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		found = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	default:
		found = unicode.UTF8
	}

	decoded := transform.NewReader(buffered, transform.Chain(unicode.BOMOverride(found.NewDecoder()), unicode.UTF8.NewDecoder()))
	decoder := xml.NewDecoder(decoded)
	decoder.Strict = false // apps leave a bare & in names
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return decoder
}

type gpxReader struct {
	decoder  *xml.Decoder
	segments [][]point
	segment  []point

	isGPX, zoneless   bool
	untimed, unplaced int
}

func (r *gpxReader) readElements() error {
	for {
		token, err := r.decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}

		element, isStart := token.(xml.StartElement)
		switch name := element.Name.Local; {
		case !isStart:
		case name == "gpx":
			r.isGPX = true
		case !r.isGPX:
			return errNotGPX
		case name == "trk" || name == "trkseg":
			r.endSegment()
		case name == "trkpt":
			if err := r.readPoint(element); err != nil {
				return err
			}
		}
	}
}

func (r *gpxReader) endSegment() {
	if len(r.segment) > 0 {
		r.segments = append(r.segments, r.segment)
	}
	r.segment = nil
}

func (r *gpxReader) readPoint(element xml.StartElement) error {
	var written struct {
		Latitude  string `xml:"lat,attr"`
		Longitude string `xml:"lon,attr"`
		Time      string `xml:"time"`
		Fix       string `xml:"fix"`
	}
	if err := r.decoder.DecodeElement(&written, &element); err != nil {
		return err
	}

	decimalPoint := func(degrees string) string { return strings.Replace(degrees, ",", ".", 1) }
	position, err := gps.ParsePosition(decimalPoint(written.Latitude) + "," + decimalPoint(written.Longitude))
	hasFix := err == nil && position != gps.Position{} && strings.TrimSpace(written.Fix) != "none"
	when, hasTime := r.parseTime(written.Time)

	switch {
	case !hasFix:
		r.unplaced++
	case !hasTime:
		r.untimed++
	default:
		r.segment = append(r.segment, point{when, position})
	}
	return nil
}

const withoutZone = "2006-01-02T15:04:05"

func (r *gpxReader) parseTime(text string) (time.Time, bool) {
	text = strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, withoutZone + "Z0700", withoutZone + "Z07", withoutZone} {
		// A receiver that has not found the time yet counts from 1970 or 1980.
		if when, err := time.Parse(layout, text); err == nil && when.Year() > 1980 {
			r.zoneless = r.zoneless || layout == withoutZone
			return when, true
		}
	}
	return time.Time{}, false
}
