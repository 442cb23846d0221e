package bench

import (
	"bytes"
	"regexp"
	"strconv"
)

// counter finds a sequence number in someone else's payloads: a decimal number
// in text, or a byte of binary data, that has only ever gone up, and mostly by one.
type counter struct {
	previous []int64
	// ones counts each field's steps of one, or is -1 once it has stood still or fallen.
	ones []int
}

var digits = regexp.MustCompile(`\d{1,18}`)

func payloadFields(payload []byte) (fields []int64, binary bool) {
	if bytes.ContainsFunc(payload, func(r rune) bool { return r < ' ' && r != '\r' && r != '\n' && r != '\t' || r == 0xFFFD }) {
		for _, b := range payload {
			fields = append(fields, int64(b))
		}
		return fields, true
	}
	for _, match := range digits.FindAll(payload, -1) {
		v, _ := strconv.ParseInt(string(match), 10, 64) // 18 digits fit
		fields = append(fields, v)
	}
	return fields, false
}

// advance returns how far the counter moved since the last payload, or 0 if no
// counter is known, and whether a known counter stood still.
func (c *counter) advance(payload []byte) (steps int, duplicate bool) {
	const established, implausible = 3, 1_000_000
	fields, binary := payloadFields(payload)
	if len(fields) != len(c.previous) {
		c.previous, c.ones = fields, make([]int, len(fields))
		return 0, false
	}
	best := 0
	for i, v := range fields {
		step := v - c.previous[i]
		if binary {
			step &= 0xff
		}
		switch {
		case step == 0 && c.ones[i] >= established:
			return 0, true
		case step <= 0 && c.ones[i] >= established: // the sender restarted
			continue
		case step <= 0 || step > implausible || c.ones[i] < 0:
			c.ones[i] = -1
			continue
		case step == 1:
			c.ones[i]++
		}
		if c.ones[i] > best {
			best, steps = c.ones[i], int(step)
		}
	}
	c.previous = fields
	return steps, false
}
