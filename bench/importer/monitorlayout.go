package importer

import (
	"slices"
	"strings"

	"lra1bench/bench/internal/sequence"
)

// monitorLayout is how a sketch prints a packet, as learnt from the start of its log.
type monitorLayout struct {
	// level is the label of the RSSI that is read.
	level string
	// trailing are the fields that are printed on lines after their packet's RSSI.
	trailing map[fieldKey]bool
}

// fieldSides is where a field's lines lie among those with an RSSI.
type fieldSides struct {
	beforeFirst, afterLast bool
	// lead is how much more often it is nearer to the RSSI above it than to the one below.
	lead int
}

// findTrailing tells on which side of the RSSI each field is printed.
func (l *monitorLayout) findTrailing(lines []monitorLine) {
	var levels []int
	for i, line := range lines {
		if _, found := l.levelIn(line); found {
			levels = append(levels, i)
		}
	}

	sides := map[fieldKey]fieldSides{}
	for i, line := range lines {
		next, isLevel := slices.BinarySearch(levels, i)
		if isLevel {
			continue
		}
		for _, f := range line.fields {
			side := sides[f.key()]
			switch {
			case next == 0:
				side.beforeFirst = true
			case next == len(levels):
				side.afterLast = true
			case i-levels[next-1] < levels[next]-i:
				side.lead++
			case i-levels[next-1] > levels[next]-i:
				side.lead--
			}
			sides[f.key()] = side
		}
	}

	// The ends of a log show the side, unless it was cut there. An SNR is always printed near its RSSI.
	l.trailing = map[fieldKey]bool{}
	for key, side := range sides {
		if side.beforeFirst == side.afterLast || key.label == snrLabel && side.lead != 0 {
			l.trailing[key] = side.lead > 0 || side.lead == 0 && key.label == snrLabel
		} else {
			l.trailing[key] = side.afterLast
		}
	}
}

func (l *monitorLayout) levelIn(line monitorLine) (field, bool) {
	i := slices.IndexFunc(line.levels, func(f field) bool { return f.label == l.level })
	if i < 0 {
		return field{}, false
	}
	return line.levels[i], true
}

// counterCandidate is a field that may number the sender's packets.
type counterCandidate struct {
	key fieldKey
	// ofSender means that the packet carried it, or that its label is one for a sender's count.
	ofSender bool
	step     int64
	// gaps counts the times that it rose by more than 1.
	gaps int
}

var (
	sequenceWords = wordSet("seq seqno seqnum sequence fcnt fcntup シーケンス シーケンス番号")
	// readingWords label numbers that may rise steadily and count no packets.
	readingWords = wordSet("snr from len length size bytes time timestamp t ts millis ms uptime elapsed at temp temperature hum humidity " +
		"bat batt battery freq frequency error errors lost missed sf bw power distance dist alt lat lon heap")
)

// judgeCounter follows a field through each sender's packets. Its step is 0 unless it moves as a counter does.
func judgeCounter(key fieldKey, packets []monitorPacket) counterCandidate {
	c := counterCandidate{key: key, ofSender: sequenceWords[key.label]}
	finders := map[string]*sequence.Finder{}
	latest := map[string]float64{}
	seen, stills := 0, 0
	for _, p := range packets {
		f, found := p.field(key)
		if !found || !f.whole {
			continue
		}
		seen++
		c.ofSender = c.ofSender || f.carried

		sender := p.sender()
		switch rise := f.value - latest[sender]; {
		case finders[sender] == nil:
			finders[sender] = &sequence.Finder{}
		case rise == 0:
			stills++
		case rise > 1:
			c.gaps++
		}
		latest[sender] = f.value
		finders[sender].Add(sequence.Payload{Numbers: []int64{int64(f.value)}})
	}

	if 2*seen < len(packets) || !c.ofSender && 10*stills > seen {
		return c
	}
	for _, finder := range finders {
		if _, step := finder.Best(); step > 0 && (c.step == 0 || step < c.step) {
			c.step = step
		}
	}
	return c
}

// counterCandidates returns the fields that move as counters do, the likeliest first.
// Of two, the one with gaps is the sender's: a receiver's own count has none.
func counterCandidates(packets []monitorPacket) (candidates []counterCandidate) {
	const mostFields = 200

	var keys []fieldKey
	for _, p := range packets {
		for _, f := range p.fields {
			if f.whole && len(keys) < mostFields && !readingWords[f.label] && !slices.Contains(keys, f.key()) {
				keys = append(keys, f.key())
			}
		}
	}
	for _, key := range keys {
		if c := judgeCounter(key, packets); c.step == 1 || c.step > 1 && c.ofSender {
			candidates = append(candidates, c)
		}
	}

	rank := func(c counterCandidate) int {
		return slices.Index([]bool{c.ofSender && c.step == 1 && c.gaps > 0, c.step == 1 && c.gaps > 0, c.ofSender && c.step > 1, c.ofSender, true}, true)
	}
	slices.SortStableFunc(candidates, func(a, b counterCandidate) int { return rank(a) - rank(b) })
	return candidates
}

// asLabel brings what the user calls a label to the form that a field has.
func asLabel(text string) string {
	return strings.TrimRight(separators.Replace(strings.ToLower(clean(text))), ":=")
}
