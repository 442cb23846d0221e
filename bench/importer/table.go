package importer

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"lra1bench/bench/textfile"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// table reads the rows below a header.
type table struct {
	*fileImport
	*header
	mark   byte
	clock  timeReader
	own    *ownColumns // nil unless this is our own export
	mesh   *meshtastic // nil unless this is its range test
	day    dayClock
	levels levelTally
	// summed means that a row stands for a number of packets.
	summed bool
	// averages means that a row gives a mean level, and no count.
	averages bool
	// runningLost means that the column of losses is a total so far.
	runningLost bool
	flags       flagTally
	bad         badRows
	modes       map[[4]string]radio.Mode
	above       *radio.Meters
	soleSF      string

	row    []string
	cells  [roles]string // cleaned
	rowAt  int
	entry  entry
	failed error
}

func (f *fileImport) readTable(in *bufio.Reader, file *textfile.File, h *header, sample []string) error {
	t := &table{fileImport: f, header: h, own: findOwnColumns(h.names), modes: map[[4]string]radio.Mode{}}
	if err := t.begin(sample); err != nil {
		return err
	}
	for n := 1; n <= h.line; n++ {
		if line, _ := in.ReadString('\n'); n < h.line && strings.Trim(line, ",;\t\n\" ") != "" { // read once already, as the head
			f.skip("title lines", n)
		}
	}
	next := t.csvRows(in)
	switch {
	case h.has(messageColumn):
		next = t.loggerRows(in)
	case t.mesh != nil:
		next = t.meshtasticRows(next)
	case h.columnsOfLevels != nil:
		next = t.wideRows(next)
	}
	for short := false; ; {
		before := f.Packets + f.gaps.rows
		err := next()
		if errors.Is(err, io.EOF) {
			return t.finishRows(short && file.Cut)
		}
		if err == nil {
			err = t.takeRow()
		}

		if row, isBad := errors.AsType[badRow](err); isBad {
			if t.own != nil { // our own export has no damage to expect
				return row.withHint()
			}
			t.setAside(row)
			err = t.ctx.Err()
		}
		if err != nil {
			return err
		}
		short = f.Packets+f.gaps.rows > before && t.mesh == nil && len(t.row) <= h.index[rssiColumn] && t.cells[receivedColumn] == ""
	}
}

func (t *table) finishRows(cutOff bool) error {
	if err := t.finishBadRows(); err != nil {
		return err
	}
	switch {
	case cutOff:
		return message.Errorf("line %d stops short of the RSSI, so the file may have been cut off: complete or delete that line", t.rowAt)
	case t.own != nil:
		return t.finishOwn()
	}
	return cmp.Or(t.checkLostFlags(), t.finishLevels())
}

func (t *table) begin(lines []string) error {
	sample := t.sampleRows(lines)
	if t.mark = t.Decimal; t.mark == 0 {
		t.mark = t.findMark(sample)
	}
	t.adoptDataRate(sample)
	var linksErr, rolesErr, countsErr error
	switch {
	case t.own != nil:
	case t.Links:
		linksErr = t.beginLinks()
	case t.isMeshtastic():
		t.beginMeshtastic(sample)
	}

	if t.own == nil {
		rolesErr = t.checkRoles(sample)
		countsErr = t.beginCounts(sample)
		t.beginGaps()
		t.Summary.Columns = t.describe()
	}
	t.Form = t.form()
	if err := cmp.Or(linksErr, rolesErr, countsErr); err != nil {
		return err
	}

	if !t.has(distanceColumn) || t.mesh != nil {
		t.spotLimit = mostPlacedSpots
	}
	positions := t.has(latitudeColumn) && t.has(longitudeColumn)
	switch {
	case t.has(distanceColumn) || t.Distance != nil || t.Track != nil || positions && t.Run.Origin != nil:
	case t.links != nil:
	case t.Receiver == "" && t.Sender == "" && t.namesManyLinks(sample): // finish refuses it, with all the names
		t.Blank = NotKnown
	case positions:
		return message.Errorf("%w, only positions: give %v LAT,LON, the place of the fixed module", ErrNeedsPlace, option.Origin)
	case t.Receiver == "" && t.has(senderColumn) && t.has(receiverColumn):
		return message.Errorf("%w (line %d): give %v if its rows are links between named places, or else %v",
			ErrNeedsPlace, t.line, option.Links, option.Distance)
	default:
		return message.Errorf("%w (line %d): give %v, or name the column with %v distance=HEADER", ErrNeedsPlace, t.line, option.Distance, option.Columns)
	}
	return nil
}

func (t *table) form() string {
	switch {
	case t.own != nil:
		return "lra1bench export"
	case t.links != nil:
		return "table of links"
	case t.has(messageColumn):
		return "LRA1 GPS logger"
	case t.mesh != nil:
		return meshtasticForm
	case t.named("gwaddr") >= 0 && t.named("nodeaddr") >= 0:
		return "TTN Mapper export"
	case t.summed || t.averages:
		return "table of spots"
	}
	return "table of packets"
}

func (t *table) beginGaps() {
	declined := t.chosen[counterColumn] == noColumn
	if t.mesh == nil && (t.has(counterColumn) || declined) {
		t.drop(payloadColumn)
	}

	t.counterChosen = t.has(counterColumn) && t.chosen[counterColumn] != ""
	t.gaps.named = t.has(counterColumn) || t.mesh != nil && t.mesh.numbered && !declined
	t.gaps.searching = t.has(payloadColumn) && t.mesh == nil
	t.gaps.enabled = !t.summed && (t.gaps.named || t.gaps.searching || t.Interval > 0)
}

// adoptDataRate takes a data rate such as SF7BW125 for the mode. DR5 depends on the region.
func (t *table) adoptDataRate(sample [][]string) {
	isMode := func(row []string) bool {
		_, err := parseMode(cellOf(row, t.index[dataRateColumn]))
		return err == nil
	}
	if t.has(dataRateColumn) && t.unfilled(modeColumn) && slices.ContainsFunc(sample, isMode) {
		t.index[modeColumn] = t.index[dataRateColumn]
	}
	t.drop(dataRateColumn)
}

func (t *table) sampleRows(lines []string) (sample [][]string) {
	rows := newReader(strings.Join(lines[:min(len(lines), 2000)], "\n"), t.delimiter)
	for row, err := rows.Read(); err == nil; row, err = rows.Read() {
		sample = append(sample, row)
	}
	return sample
}

var numeric = map[role]size{rssiColumn: small, snrColumn: small, latitudeColumn: small, longitudeColumn: small, distanceColumn: large}

// findMark looks for cells that prove the decimal mark.
func (t *table) findMark(sample [][]string) byte {
	shown := map[byte]bool{}
	for _, row := range sample {
		for r, size := range numeric {
			shown[markShownBy(cellOf(row, t.index[r]), size)] = true
		}
	}
	return markAmong(shown, t.delimiter)
}

// reread gives the file's lines afresh, split and numbered from 1, without moving the import on.
// What is wrong with the file is left for the import itself to find.
func (t *table) reread(yield func(line int, row []string) bool) {
	file, err := openSource(t.File, t.Options)
	if err != nil {
		return
	}
	defer func() { _ = file.Close() }() // it was only read

	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 2*textfile.MaxLine)
	for n := 1; lines.Scan() && t.ctx.Err() == nil; n++ {
		if !yield(n, splitLine(lines.Text(), t.delimiter)) {
			return
		}
	}
}

func splitLine(line string, delimiter rune) []string {
	if !strings.Contains(line, `"`) {
		return strings.Split(line, string(delimiter))
	}
	row, _ := newReader(line, delimiter).Read() // lazy quotes admit anything
	return row
}

func (t *table) csvRows(in io.Reader) func() error {
	rows := csv.NewReader(in)
	rows.Comma, rows.FieldsPerRecord, rows.ReuseRecord, rows.TrimLeadingSpace = t.delimiter, -1, true, t.delimiter != '\t'
	rows.LazyQuotes = t.mesh != nil // its firmware escapes nothing
	return func() (err error) {
		t.row, err = rows.Read()
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			t.rowAt = t.line + bad.StartLine
			err = message.Errorf("line %d has a stray or unclosed quote: remove it, or save the file again from a spreadsheet", t.rowAt)
			if bad.Line == bad.StartLine && t.columnsOfLevels == nil { // it has taken no other rows with it
				return badRow{error: err}
			}
		} else if err == nil {
			line, _ := rows.FieldPos(0)
			t.rowAt = t.line + line
		}
		return err
	}
}

// loggerRows splits plainly, since the logger escapes nothing in a payload.
func (t *table) loggerRows(in *bufio.Reader) func() error {
	t.rowAt = t.line
	return func() error {
		line, err := in.ReadString('\n')
		if line == "" || err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		t.rowAt++
		t.row = strings.SplitN(line, string(t.delimiter), len(t.names))
		for i, cell := range t.row {
			t.row[i] = strings.Trim(cell, "\"\n "+string(t.delimiter))
		}
		return nil
	}
}

func (t *table) takeRow() error {
	for r, i := range t.index {
		if i >= 0 {
			t.cells[r] = cellOf(t.row, i)
		}
	}
	if what := t.notData(); what != "" {
		if what != "empty" {
			t.skip(what, t.rowAt)
		}
		return nil
	}
	if extra := t.row[min(len(t.names), len(t.row)):]; slices.ContainsFunc(extra, func(cell string) bool { return clean(cell) != "" }) {
		return badRow{error: message.Errorf("line %d has %d cells under a header of %d: put quotes round any number with a %q in it",
			t.rowAt, len(t.row), len(t.names), t.delimiter)}
	}
	return t.addPackets()
}

var units = wordSet("m km dbm db deg ° 度 mw khz hz mhz dbi s ms % 回 個 -")

func isUnitOrDash(cell string) bool { return in(units, strings.Trim(clean(cell), "()[]")) }

// notData says what a row is, if it is not a measurement.
func (t *table) notData() string {
	if c := t.cells[rssiColumn]; c != "" && c[0] == '-' && len(c) > 1 && len(t.row[0]) > 0 && t.row[0][0] >= '0' && t.row[0][0] <= '9' {
		return "" // nearly every row
	}
	filled := slices.DeleteFunc(slices.Clone(t.row), func(cell string) bool { return clean(cell) == "" })
	if len(filled) == 0 {
		return "empty"
	}
	first := clean(filled[0])
	_, _, isHeader := headerName(t.cells[rssiColumn])
	switch {
	case strings.HasPrefix(first, "#") && !in(blanks, first) || t.cells == [roles]string{}:
		return "comment lines"
	case isHeader || slices.Equal(t.row, t.names):
		return "repeated headers"
	case in(sumWords, strings.TrimSuffix(first, ":")):
		return "total and average rows"
	case !slices.ContainsFunc(filled, func(cell string) bool { return !isUnitOrDash(cell) }) && t.Packets+t.gaps.rows == 0 &&
		slices.ContainsFunc(filled, func(cell string) bool { return clean(cell) != "-" }):
		for r, cell := range t.cells {
			if cell != "" && cell != "-" {
				t.units[r] = strings.ToLower(strings.Trim(cell, "()[]"))
			}
		}
		return "empty"
	case len(filled) == 1 && len(t.names) > 1 && strings.IndexAny(first, "0123456789") != 0 && !in(blanks, first) && !in(lossWords, first) &&
		!numberAndUnit.MatchString(first):
		return "comment lines"
	case t.has(messageColumn) && in(blanks, t.cells[rssiColumn]) && !radioError.MatchString(t.cells[messageColumn]):
		return consoleNoise
	}
	return ""
}
