package importer

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"lra1bench/internal/option"
)

// checkRoles tests what the headers suggest against the values below them.
// A column that the options name is never given another role.
func (t *table) checkRoles(sample [][]string) error {
	t.preferWrittenTimes(sample)
	if t.mesh != nil || t.columnsOfLevels != nil {
		return nil
	}

	t.findRunningLost()
	t.dropGatewayCount()
	t.adoptCounter(sample)
	t.findAverages()
	return cmp.Or(t.adoptPosition(sample), t.checkSent(sample))
}

func (h *header) guessed(r role) bool { return h.has(r) && h.chosen[r] == "" }

func (h *header) unfilled(r role) bool { return !h.has(r) && h.chosen[r] == "" }

func (h *header) nameOf(r role) string { return clean(h.names[h.index[r]]) }

// unusedColumns returns those without a role whose header, in lower case, passes the test.
func (h *header) unusedColumns(test func(name string) bool) (columns []int) {
	for i, name := range h.names {
		if !slices.Contains(h.index[:], i) && test(strings.ToLower(clean(name))) {
			columns = append(columns, i)
		}
	}
	return columns
}

// countsPackets reports whether a row may stand for several packets.
func (t *table) countsPackets() bool {
	return t.Sent > 0 || t.has(sentColumn) || t.has(t.shareColumn()) || t.has(receivedColumn) && t.has(lostColumn)
}

// wholeNumbers gives a column's numbers through the whole file, each with its row's level, or 0 if that has none.
// A cell that holds anything else is -1.
func (t *table) wholeNumbers(r role) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for line, row := range t.reread {
			cell := cellOf(row, t.index[r])
			if line <= t.line || cell == "" || cell == t.nameOf(r) {
				continue
			}
			number, err := strconv.Atoi(cell)
			if err != nil {
				number = -1
			}
			if !yield(number, min(t.levelIn(row), 0)) {
				return
			}
		}
	}
}

// findRunningLost notices a column of losses that rises by one at each row without a level,
// and stays up beside packets that arrived. As a flag, it would make those lost too.
func (t *table) findRunningLost() {
	if !t.has(lostColumn) || !t.has(rssiColumn) || t.countsPackets() {
		return
	}

	total, levelBefore := -1, 0.0
	var rises, arrivals int
	for number, level := range t.wholeNumbers(lostColumn) {
		switch {
		case number < 0:
			return
		case total < 0 || number == 0 && total > 1: // the start, or a restart
		case number == total+1 && level == 0:
			rises++
		case number != total || level == 0:
			return
		case number > 0 && level != levelBefore: // a lost row may repeat the last level
			arrivals++
		}
		total, levelBefore = number, level
	}
	if rises == 0 || arrivals < 2 {
		return
	}

	t.notef("%.30q is a running total, so only the rows where it rises are lost.", t.nameOf(lostColumn))
	t.runningLost = true
}

// flagTally follows the latest unbroken run of rows that are flagged as lost.
type flagTally struct {
	since     int // line, or 0 if the last row was not flagged
	level     float64
	newLevels int
}

func (t *table) tallyLostFlag(lost bool) {
	if !lost {
		t.flags = flagTally{}
		return
	}

	t.flags.since = cmp.Or(t.flags.since, t.rowAt)
	if level := t.levelIn(t.row); level < 0 && level != t.flags.level {
		t.flags.level = level
		t.flags.newLevels++
	}
}

// checkLostFlags refuses a flag that stays up to the end of the file, while new levels keep coming.
func (t *table) checkLostFlags() error {
	const most = 3
	if !t.guessed(lostColumn) || t.flags.newLevels <= most {
		return nil
	}
	return needOption("%.30q marks every row from line %d on as lost, yet they have levels of their own. "+
		"If they were lost, give %v %s; if it is a running total, give %v %s", t.nameOf(lostColumn), t.flags.since,
		option.Columns, lostColumn.setTo(strconv.Itoa(t.index[lostColumn]+1)), option.Columns, lostColumn.setTo(noColumn))
}

// dropGatewayCount gives up a column that says how many gateways heard a packet:
// always 1, or 0 just where there is no level.
func (t *table) dropGatewayCount() {
	const most = 50
	if !t.guessed(receiverColumn) || t.Receiver != "" || t.Links || !in(gatewayHeaders, t.nameOf(receiverColumn)) {
		return
	}

	var zero, several bool
	for number, level := range t.wholeNumbers(receiverColumn) {
		if number < 0 || number > most || number == 0 && level != 0 {
			return
		}
		zero = zero || number == 0
		several = several || number > 1
	}
	if zero || !several {
		t.notef("%.30q counts gateways and names none, so it was not used.", t.nameOf(receiverColumn))
		t.drop(receiverColumn)
	}
}

var (
	gatewayHeaders = wordSet("gw gateway")
	numberHeaders  = wordSet("number num nr count packet pkt")
	timeHeader     = regexp.MustCompile(`time|date|時刻|日時`)
	averageHeader  = regexp.MustCompile(`(?i)mean|avg|average|median|平均`)
)

// adoptCounter takes a vaguely headed column for the counter, if it rises by one and has gaps.
// Without gaps it may only number the rows.
func (t *table) adoptCounter(sample [][]string) {
	columns := t.unusedColumns(func(name string) bool { return in(numberHeaders, name) })
	if len(columns) != 1 || !t.unfilled(counterColumn) || t.has(payloadColumn) || t.Interval > 0 || t.countsPackets() {
		return
	}

	if steps := stepsOf(sample, columns[0]); len(steps) > 0 && slices.Min(steps) == 1 && slices.Max(steps) > 1 {
		t.index[counterColumn] = columns[0]
		t.notef("%.30q rises like a packet counter, and is taken for one. If it is not, give %v %s.",
			t.nameOf(counterColumn), option.Columns, counterColumn.setTo(noColumn))
	}
}

// stepsOf returns how far a column moves from each whole number to the next.
func stepsOf(sample [][]string, column int) (steps []int) {
	var previous *int
	for _, row := range sample {
		number, err := strconv.Atoi(cellOf(row, column))
		if err != nil {
			continue
		}
		if previous != nil {
			steps = append(steps, number-*previous)
		}
		previous = &number
	}
	return steps
}

// checkSent refuses to add up a number sent that is a running total.
func (t *table) checkSent(sample [][]string) error {
	const fewestSteps = 3
	steps := stepsOf(sample, t.index[sentColumn])
	if !t.guessed(sentColumn) || len(steps) < fewestSteps || slices.Min(steps) != 1 || slices.Max(steps) != 1 {
		return nil
	}

	number := strconv.Itoa(t.index[sentColumn] + 1)
	asCounter := []string{counterColumn.setTo(number)}
	for _, r := range []role{receivedColumn, lostColumn} {
		if t.has(r) {
			asCounter = append(asCounter, r.setTo(noColumn))
		}
	}
	return needOption("column %s (%.30q) rises by 1 in every row, like a running total. If each row is one packet, give %v %s; if not, give %v %s",
		number, t.nameOf(sentColumn), option.Columns, strings.Join(asCounter, ","), option.Columns, sentColumn.setTo(number))
}

// findAverages notices rows that each sum up an unknown number of packets.
func (t *table) findAverages() {
	ofPackets := slices.ContainsFunc([]role{receivedColumn, lostColumn, counterColumn, payloadColumn}, t.has) || t.Interval > 0
	if t.has(rssiColumn) && averageHeader.MatchString(t.nameOf(rssiColumn)) && !ofPackets && !t.countsPackets() {
		t.averages = true
		t.notef("%.30q holds averages, which are not packets: each row gives one level, and says nothing of loss.", t.nameOf(rssiColumn))
	}
}

// adoptPosition takes headers such as "S_Lat" for the position, where nothing else places the packets.
func (t *table) adoptPosition(sample [][]string) error {
	placed := t.has(distanceColumn) || t.Distance != nil || t.Track != nil || t.Links
	if placed || !t.unfilled(latitudeColumn) || !t.unfilled(longitudeColumn) {
		return nil
	}

	latitudes, longitudes := t.columnsMentioning(latitudeColumn), t.columnsMentioning(longitudeColumn)
	if len(latitudes) == 0 || len(longitudes) == 0 {
		return nil
	}

	// A position that never moves may be the fixed module's.
	first := [2]int{latitudes[0], longitudes[0]}
	if len(latitudes) > 1 || len(longitudes) > 1 || solePosition(sample, first) != nil {
		choice := latitudeColumn.setTo(strconv.Itoa(first[0]+1)) + "," + longitudeColumn.setTo(strconv.Itoa(first[1]+1))
		return needOption("it is not clear whose positions columns %s hold: name those of the end that is away from %v, as in %v %s",
			t.listColumns(slices.Concat(latitudes, longitudes)), option.Origin, option.Columns, choice)
	}
	t.index[latitudeColumn], t.index[longitudeColumn] = first[0], first[1]
	return nil
}

// columnsMentioning returns the unused columns that have a name of the role among their words.
func (h *header) columnsMentioning(r role) []int {
	return h.unusedColumns(func(name string) bool {
		words := strings.FieldsFunc(name, func(c rune) bool { return !unicode.IsLetter(c) })
		return slices.ContainsFunc(words, func(word string) bool { return roleOf[word] == r })
	})
}

// preferWrittenTimes replaces a time column of bare numbers by one of written dates that contradicts it.
func (t *table) preferWrittenTimes(sample [][]string) {
	const zonesApart = 48 * time.Hour
	if !t.guessed(timeColumn) || t.has(dateColumn) {
		return
	}

	for _, column := range t.unusedColumns(timeHeader.MatchString) {
		numbers := timeReader{unit: t.units[timeColumn], numbers: &numberKinds{unix: true, excel: true}}
		written := timeReader{order: t.Dates}
		contradictions := 0
		for _, row := range sample {
			number, text := cellOf(row, t.index[timeColumn]), cellOf(row, column)
			if !isDecimal(number) || isDecimal(text) {
				continue
			}
			guess, _ := numbers.read(number) // the zero time is far from any date
			if at, ok := written.read(text); ok && !at.IsZero() && at.Sub(guess).Abs() > zonesApart {
				contradictions++
			}
		}

		if 2*contradictions > len(sample) {
			t.notef("%.30q is a count and no date, so the times are those of %.30q.", t.nameOf(timeColumn), clean(t.names[column]))
			t.index[timeColumn], t.units[timeColumn] = column, ""
			return
		}
	}
}
