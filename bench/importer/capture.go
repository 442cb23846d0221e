package importer

import (
	"bufio"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/textfile"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

var (
	// Tera Term's timestamp, then what the console printed.
	capturedLine = regexp.MustCompile(`^\s*(?:\[([^\]]*)\])?\s*(.*)`)
	receivedLine = regexp.MustCompile(`^>*@(-\d{1,3}),(?:(\d+),)?(.*)`)
	// Each firmware has its own prefix and spelling.
	radioError = regexp.MustCompile(`(?i)^[*>\s]*(?:rx[ _]?)?(?:time[ _]?out|crc[ _]?err)`)
	crcError   = regexp.MustCompile(`(?i)crc`)
)

func splitCaptured(line string) (timestamp, text string) {
	parts := capturedLine.FindStringSubmatch(clean(line))
	return parts[1], parts[2]
}

func isCapture(lines []string) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		_, text := splitCaptured(line)
		return receivedLine.MatchString(text)
	})
}

func (f *fileImport) readCapture(in io.Reader) error {
	if f.Form = "terminal capture"; f.Distance == nil && f.Track == nil {
		return message.Errorf("%w, being a terminal capture: give %v", ErrNeedsPlace, option.Distance)
	}
	f.gaps.searching = f.Options.Columns["counter"] != noColumn
	f.gaps.enabled = true

	var day dayClock
	var clock timeReader
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 2*textfile.MaxLine)
	for n := 1; lines.Scan(); n++ {
		timestamp, text := splitCaptured(lines.Text())
		p := entry{line: n}
		p.Packet = bench.Packet{Where: bench.Where{Distance: f.Distance}, Mode: f.Mode, Power: f.Power, Direction: bench.Out, Outcome: bench.Lost}
		if parts := receivedLine.FindStringSubmatch(text); parts != nil {
			level, _ := strconv.Atoi(parts[1]) // the pattern admits only numbers
			p.Outcome, p.RSSI = bench.Received, new(radio.DBm(level))
			p.sender, p.payload = parts[2], parts[3]
		} else if !radioError.MatchString(text) {
			if strings.TrimSpace(text) != "" {
				f.skip(consoleNoise, n)
			}
			continue
		}
		if !f.wanted(p.sender, "", n) {
			continue
		}

		p.garbled = p.Outcome == bench.Lost && crcError.MatchString(text)
		p.Time, _ = clock.read(timestamp) // Tera Term can log elapsed time instead
		if p.clock = p.Time; p.clock.IsZero() {
			p.clock = day.read(timestamp)
		}
		if err := f.take(&p); err != nil {
			return err
		}
	}
	return lines.Err()
}

const consoleNoise = "lines of console text"
