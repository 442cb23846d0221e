// Package sequence tells how many packets someone else's sender has sent between
// two that were heard, from a counter or from its interval.
//
// It takes a number for a counter only once that has stepped by one: 1, 4, 7 may
// be a count that lost two in three, or one that steps by three.
package sequence

import "unicode/utf8"

// Payload is the numbers that a packet carries.
type Payload struct {
	Numbers []int64
	// Binary means that each number is one byte.
	Binary bool
}

// Parse finds the decimal numbers in text, or takes each byte of binary data.
// A fraction is dropped, so that 21 and 21.5 leave later numbers in the same place.
func Parse(data string) Payload {
	const largest = 1e17

	var p Payload
	if isBinary(data) {
		p.Binary = true
		for i := range len(data) {
			p.Numbers = append(p.Numbers, int64(data[i]))
		}
		return p
	}

	for i := 0; i < len(data); i++ {
		if !isDigit(data[i]) {
			continue
		}
		isFraction := i > 1 && data[i-1] == '.' && isDigit(data[i-2])
		var number int64
		for ; i < len(data) && isDigit(data[i]); i++ {
			number = min(number*10+int64(data[i]-'0'), largest)
		}
		if !isFraction {
			p.Numbers = append(p.Numbers, number)
		}
	}
	return p
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isBinary(data string) bool {
	for _, r := range data {
		if r < ' ' && r != '\r' && r != '\n' && r != '\t' || r == utf8.RuneError {
			return true
		}
	}
	return false
}

// layout tells one kind of payload from another.
type layout struct {
	numbers int
	binary  bool
}

func (p Payload) layout() layout { return layout{len(p.Numbers), p.Binary} }

// Field is the place of one number in payloads of one layout.
type Field struct {
	layout layout
	index  int
}

// In returns the field's value, if the payload has the field.
func (f Field) In(p Payload) (value int64, ok bool) {
	if p.layout() != f.layout || f.index >= len(p.Numbers) {
		return 0, false
	}
	return p.Numbers[f.index], true
}

// Counter returns a counter to follow the field with.
func (f Field) Counter() Counter { return Counter{Step: 1, wraps: f.layout.binary} }

// Trend sums how a number has moved from packet to packet.
type Trend struct {
	Rises, Falls, Stills int
	// Least is the smallest rise.
	Least int64

	ones     int
	previous int64
	begun    bool
}

// Add takes the number's next value.
func (t *Trend) Add(value int64) {
	change := value - t.previous
	switch {
	case !t.begun:
	case change == 0:
		t.Stills++
	case change < 0:
		t.Falls++
	default:
		if t.Rises == 0 || change < t.Least {
			t.Least = change
		}
		if change == 1 {
			t.ones++
		}
		t.Rises++
	}
	t.previous = value
	t.begun = true
}

// counts reports whether a number that nobody has called a counter moves like one,
// and unlike a reading, which rests or wanders, or a clock in milliseconds.
func (t *Trend) counts() bool {
	const longestStep = 100
	return t.Rises >= 2 && t.Stills <= t.Rises+1 && 4*(t.Falls-1) <= t.Rises && 2*t.Falls <= t.Rises && t.Least <= longestStep
}

func (t *Trend) beats(other *Trend) bool {
	if t.ones != other.ones {
		return t.ones > other.ones
	}
	return t.Least < other.Least
}

// Finder looks for a counter in one sender's payloads. The zero value is ready.
type Finder struct {
	fields   []Field
	trends   []Trend
	starts   map[layout]int // in fields and trends
	payloads int
}

// Add takes the next payload.
func (f *Finder) Add(p Payload) {
	const mostFields = 10_000

	f.payloads++
	start, known := f.starts[p.layout()]
	if !known {
		if start = len(f.fields); start > mostFields {
			return
		}
		if f.starts == nil {
			f.starts = map[layout]int{}
		}
		f.starts[p.layout()] = start
		for i := range p.Numbers {
			f.fields = append(f.fields, Field{p.layout(), i})
			f.trends = append(f.trends, Trend{})
		}
	}

	for i, number := range p.Numbers {
		f.trends[start+i].Add(number)
	}
}

// Best returns the field that moves most like a counter, among those that at least
// half the payloads have, and its smallest step. That is 0 if there is no such field.
func (f *Finder) Best() (field Field, step int64) {
	var best *Trend
	for i := range f.trends {
		t := &f.trends[i]
		seen := t.Rises + t.Falls + t.Stills + 1
		if t.counts() && 2*seen >= f.payloads && (best == nil || t.beats(best)) {
			best = t
			field, step = f.fields[i], t.Least
		}
	}
	return field, step
}
