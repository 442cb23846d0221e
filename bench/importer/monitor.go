package importer

import (
	"bufio"
	"io"
	"maps"
	"math"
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

// isMonitorText reports whether the levels are beside labels, and not in a column below h.
// Such lines easily pass for a header, or for a faulty one.
func isMonitorText(lines []string, h *header, headerErr error) bool {
	labelled, rows := 0, 0
	for i, line := range lines {
		if slices.ContainsFunc(scanLine(line).levels, func(f field) bool { return f.value < 0 }) {
			labelled++
		} else if h != nil && h.complete() && i == h.line-1 {
			return false
		}
		if h != nil && i >= h.line && hasMeasurement(splitLine(line, h.delimiter), h) || headerErr != nil && isRowOfNumbers(line) {
			rows++
		}
	}
	return labelled > 2*rows
}

func isNumber(cell string) bool {
	_, _, err := parseNumber(clean(cell), small, 0)
	return err == nil
}

func hasMeasurement(row []string, h *header) bool {
	if len(row) > len(h.names) && isLevelWord(asLabel(cellOf(row, h.index[rssiColumn]-1))) { // a greeting passed for the header
		return false
	}
	if h.has(rssiColumn) {
		return isNumber(cellOf(row, h.index[rssiColumn]))
	}
	return slices.ContainsFunc(h.index[:], func(column int) bool { return isNumber(cellOf(row, column)) })
}

func isRowOfNumbers(line string) bool {
	cells := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune(delimiters, r) })
	return len(cells) > 1 && slices.ContainsFunc(cells, isNumber) && len(scanLine(line).levels) == 0
}

// monitorPacket is what the lines of one packet say.
type monitorPacket struct {
	line   int
	stamp  string
	level  field
	failed bool
	fields []field
}

// field returns the last with the key, which is the nearest of those before the RSSI.
func (p *monitorPacket) field(key fieldKey) (field, bool) {
	for _, f := range slices.Backward(p.fields) {
		if f.key() == key {
			return f, true
		}
	}
	return field{}, false
}

func (p *monitorPacket) sender() string {
	f, found := p.field(fieldKey{label: senderLabel})
	if !found {
		return ""
	}
	return strconv.FormatFloat(f.value, 'f', 0, 64)
}

// packetGatherer joins lines into packets.
type packetGatherer struct {
	monitorLayout
	// ignored are the labels that the user has declined.
	ignored map[string]bool
	// open may yet get trailing fields, and next has the leading ones so far.
	open, next monitorPacket
}

var (
	// A number after a colon makes it a total, and not one failure.
	failureText = regexp.MustCompile(`\b(?:crc[ _]?(?:error|err|failed|fail|mismatch)|packet ?error|(?:recv|receive) failed|no (?:reply|response|ack))\b(\s*(?:count)?\s*[:=]\s*\d)?`)
	sendingText = regexp.MustCompile(`\b(?:sending|sent|transmit\w*)\b`)
)

func tellsOfFailure(text string) bool {
	if !slices.ContainsFunc([]string{"crc", "error", "failed", "no "}, func(word string) bool { return strings.Contains(text, word) }) {
		return false // the pattern is slow
	}
	parts := failureText.FindStringSubmatch(text)
	return parts != nil && parts[1] == ""
}

// add takes a line. If that begins a packet, it returns the one before, whose line is 0 if there is none.
func (g *packetGatherer) add(n int, line monitorLine) (done monitorPacket, begins bool) {
	const mostFields = 1000

	line.fields = slices.DeleteFunc(slices.Clone(line.fields), func(f field) bool { return g.ignored[f.label] })
	if line.stamp != "" {
		g.next.stamp = line.stamp
	}

	level, hasLevel := g.levelIn(line)
	if failed := tellsOfFailure(line.text); failed || hasLevel {
		done = g.open
		g.open = monitorPacket{line: n, stamp: g.next.stamp, level: level, failed: failed, fields: append(g.next.fields, line.fields...)}
		g.next = monitorPacket{}
		return done, true
	}
	if len(line.fields) == 0 || sendingText.MatchString(line.text) { // this end's own packets
		return done, false
	}

	for _, f := range line.fields {
		if !g.trailing[f.key()] {
			g.next.fields = append(g.next.fields[max(len(g.next.fields)-mostFields, 0):], f)
		} else if _, has := g.open.field(f.key()); !has {
			g.open.fields = append(g.open.fields, f)
		}
	}
	return done, false
}

// monitor reads what a sketch printed to a serial monitor.
type monitor struct {
	// table judges the levels as it does those of its rows.
	*table
	gatherer packetGatherer
	counter  *fieldKey
	// previous is the latest level.
	previous float64
}

func (f *fileImport) readMonitor(in io.Reader, file *textfile.File, head []string) error {
	f.Form = "serial monitor text"
	switch {
	case f.Links:
		return needOption("serial monitor text names no receivers: leave out %v", option.Links)
	case f.Distance == nil && f.Track == nil:
		return message.Errorf("%w, being serial monitor text: give %v", ErrNeedsPlace, option.Distance)
	}

	m := &monitor{table: &table{fileImport: f, header: readHeader([]string{"rssi", "snr"}, nil)}}
	m.clock.order = f.Dates
	if err := m.learn(head); err != nil {
		return err
	}

	lines := bufio.NewScanner(in)
	lines.Buffer(nil, 2*textfile.MaxLine)
	n := 0
	for lines.Scan() {
		n++
		line := scanLine(lines.Text())
		done, begins := m.gatherer.add(n, line)
		if !begins {
			m.passOver(n, line)
		} else if err := m.takePacket(&done, false); err != nil {
			return err
		}
	}
	if err := lines.Err(); err != nil {
		return err
	}
	if err := m.takePacket(&m.gatherer.open, file.Cut && m.gatherer.open.line == n); err != nil {
		return err
	}
	return m.finishLevels()
}

func (m *monitor) passOver(n int, line monitorLine) {
	isRead := func(f field) bool { return f.label == snrLabel || m.counter != nil && f.key() == *m.counter }
	switch {
	case strings.Contains(line.text, "timeout") || strings.Contains(line.text, "timed out"):
		m.skip("timeouts, which do not show that a packet was sent", n)
	case strings.TrimSpace(line.text) != "" && !slices.ContainsFunc(line.fields, isRead):
		m.skip(consoleNoise, n)
	}
}

// learn finds from the start of the log how a packet is printed.
func (m *monitor) learn(head []string) error {
	labels := map[role]string{}
	for _, name := range slices.Sorted(maps.Keys(m.Options.Columns)) {
		r, known := roleOf[strings.ToLower(name)]
		labels[r] = asLabel(m.Options.Columns[name])
		isDeclined := labels[r] == noColumn && (r == senderColumn || r == snrColumn)
		if !known || r != rssiColumn && r != counterColumn && !isDeclined {
			return needOption("serial monitor text has no columns, so %v takes only rssi=LABEL, counter=LABEL, counter=none, snr=none and sender=none", option.Columns)
		}
	}

	lines := make([]monitorLine, len(head))
	for i, text := range head {
		lines[i] = scanLine(text)
	}
	if err := m.chooseLevel(lines, labels[rssiColumn]); err != nil {
		return err
	}
	m.gatherer.ignored = map[string]bool{senderLabel: labels[senderColumn] == noColumn, snrLabel: labels[snrColumn] == noColumn}
	m.gatherer.findTrailing(lines)

	trial := m.gatherer
	var packets []monitorPacket
	for i, line := range lines {
		done, _ := trial.add(i+1, line)
		packets = append(packets, done)
	}
	packets = slices.DeleteFunc(append(packets, trial.open), func(p monitorPacket) bool { return p.line == 0 || p.failed })
	m.noteUnreadChanges(packets)

	err := m.chooseCounter(packets, labels[counterColumn])
	m.gaps.named = m.counter != nil
	m.gaps.enabled = true
	return err
}

// chooseLevel refuses to pool RSSIs of several kinds, such as those of a link's two ends.
func (m *monitor) chooseLevel(lines []monitorLine, chosen string) error {
	var labels names
	for i, line := range lines {
		for j, f := range line.levels {
			if j > 0 && f.label == line.levels[j-1].label && (chosen == "" || chosen == f.label) {
				return message.Errorf("line %d has two levels labelled %.30q: put each packet on a line of its own, or label them apart", i+1, f.label)
			}
			if f.value < 0 {
				labels.add(f.label)
			}
		}
	}

	switch {
	case labels.rows[chosen] > 0:
		m.gatherer.level = chosen
	case len(labels.order) == 1 && chosen == "":
		m.gatherer.level = labels.order[0]
	default:
		return needOption("its levels are labelled %v: choose one with %v %s", &labels, option.Columns, rssiColumn.setTo(labels.order[0]))
	}
	return nil
}

func (m *monitor) chooseCounter(packets []monitorPacket, chosen string) error {
	switch chosen {
	case noColumn:
		return nil
	case "":
	default:
		m.counter, m.counterChosen = &fieldKey{label: chosen}, true
		if !slices.ContainsFunc(packets, func(p monitorPacket) bool { f, _ := p.field(*m.counter); return f.whole }) {
			return needOption("no count follows the word %.30q: give %v counter=LABEL the one word before the count", chosen, option.Columns)
		}
		return nil
	}

	candidates := counterCandidates(packets)
	switch {
	case len(candidates) == 0:
	case candidates[0].ofSender || candidates[0].gaps > 0:
		m.counter = &candidates[0].key
		if m.counter.label == "" {
			m.note("The number that begins a line is taken for the sender's counter.")
		} else {
			m.notef("The number after %.30q is taken for the sender's counter.", m.counter.label)
		}
	case candidates[0].key.label != "" && candidates[0].key.place == 0:
		label := candidates[0].key.label
		m.notef("The number after %.30q has no gaps, and may be the receiver's own count. If it is the sender's, give %v %s.",
			label, option.Columns, counterColumn.setTo(label))
	}
	return nil
}

// noteUnreadChanges warns of a place or setting that changes, since all packets get the same.
func (m *monitor) noteUnreadChanges(packets []monitorPacket) {
	unread := []role{distanceColumn, latitudeColumn, sfColumn, bwColumn, powerColumn}
	first := map[string]float64{}
	for _, p := range packets {
		for _, f := range p.fields {
			if r, known := roleOf[f.label]; !known || f.place > 0 || !slices.Contains(unread, r) {
				continue
			}
			if value, seen := first[f.label]; !seen {
				first[f.label] = f.value
			} else if value != f.value {
				m.notef("The number after %.30q changes, but is not read. If the place or setting changed, split the log there.", f.label)
			}
		}
	}
}

// takePacket stores a packet. If cut, the file ends within its line.
func (m *monitor) takePacket(p *monitorPacket, cut bool) error {
	if p.line == 0 || !m.wanted(p.sender(), "", p.line) {
		return nil
	}
	if !p.failed && p.level.value == 0 {
		m.skip("lines with an RSSI of 0, which is no packet's", p.line)
		return nil
	}

	e := entry{line: p.line, sender: p.sender(), garbled: p.failed}
	e.Packet = bench.Packet{Where: bench.Where{Distance: m.Distance}, Mode: m.Mode, Power: m.Power, Direction: bench.Out, Outcome: bench.Lost}
	m.readStamp(&e, p)
	if p.failed {
		return m.take(&e)
	}

	e.Outcome = bench.Received
	m.readLevels(&e, p, cut)
	if m.counter != nil {
		count, _ := p.field(*m.counter)
		e.count, e.counted = int64(count.value), count.whole
	}
	return m.take(&e)
}

func (m *monitor) readStamp(e *entry, p *monitorPacket) {
	if e.clock = m.day.read(p.stamp); !e.clock.IsZero() {
		return
	}

	var problem timeProblem
	if e.Time, problem = m.clock.parse(p.stamp); problem != "" {
		m.skip(problem.String(), p.line)
	}
	e.clock = e.Time
}

func (m *monitor) readLevels(e *entry, p *monitorPacket, cut bool) {
	const (
		lostDigit = 40 // dB; -105 cut short is -10
		widestSNR = 40
	)

	level := p.level.value
	if level > 0 || level < -200 || cut && p.level.endsLine && m.previous != 0 && level > m.previous+lostDigit {
		m.skip("levels that are cut off or not in dBm (their packets are kept)", p.line)
		return
	}
	m.previous = level
	e.RSSI = new(radio.DBm(level))
	if snr, found := p.field(fieldKey{label: snrLabel}); found && math.Abs(snr.value) <= widestSNR {
		e.SNR = new(radio.DB(snr.value))
	}
	m.reconcileSNR(&e.Packet)
}
