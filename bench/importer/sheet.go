package importer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"lra1bench/bench/internal/workbook"
	"lra1bench/internal/message"
)

// sheetTable is a sheet whose cells are being made to say what they mean.
type sheetTable struct {
	*workbook.Grid
	// header is nil unless the sheet is a table of packets or spots.
	header *header
	notes  []string
}

// interpret rewrites the cells whose meaning is not their stored number. The notes say what was assumed.
func interpret(grid *workbook.Grid, name string, o Options) (notes []string, err error) {
	s := &sheetTable{Grid: grid}
	top := grid.Rows[:min(len(grid.Rows), 2*titleRows)]
	s.header, _ = findHeader(linesOf(top), o.Columns) // the import will say what is wrong with it

	if err := s.checkFormulas(name); err != nil {
		return nil, err
	}
	s.addUnits()
	if s.header != nil && len(grid.Merged) > 0 {
		s.joinMerged(o.Sent > 0)
	}
	return s.notes, nil
}

// isRead reports whether a cell may be read as a measurement.
func (s *sheetTable) isRead(at workbook.Place) bool {
	row := s.Rows[at.Row]
	first := slices.IndexFunc(row, func(cell string) bool { return cell != "" })
	if in(sumWords, strings.TrimSuffix(cellOf(row, first), ":")) {
		return false
	}
	return s.header == nil || at.Row >= s.header.line && slices.Contains(s.header.index[:], at.Column)
}

// checkFormulas refuses a column whose formulas all give 0, which a program saves in place of a result.
func (s *sheetTable) checkFormulas(name string) error {
	calculated := map[int]bool{} // by column
	var zeros []workbook.Place
	for at := range s.Doubtful {
		if !isPlaceholder(s.Rows[at.Row][at.Column]) {
			calculated[at.Column] = calculated[at.Column] || s.isRead(at)
		} else {
			zeros = append(zeros, at)
		}
	}
	slices.SortFunc(zeros, func(a, b workbook.Place) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })

	for _, at := range zeros {
		switch {
		case calculated[at.Column]:
		case s.isRead(at):
			return message.Errorf("cell %s of sheet %.40q has a formula that was saved as 0 without being calculated: "+
				"open the workbook in Excel, or recalculate it in LibreOffice with Ctrl+Shift+F9, and save it", at.String(), name)
		default:
			s.Rows[at.Row][at.Column] = ""
		}
	}
	if slices.Contains(slices.Collect(maps.Values(calculated)), true) {
		s.notes = append(s.notes, "The workbook is marked to be recalculated, so the saved results of its formulas may be out of date.")
	}
	return nil
}

func isPlaceholder(text string) bool { return text == "0" || text == "0%" || text == "00:00:00" }

// addUnits writes a format's unit after its number, as in a CSV file. Other text is
// decoration, except beside a distance, where an unknown unit must not pass for metres.
func (s *sheetTable) addUnits() {
	for at, shown := range s.Units {
		unit := strings.Trim(strings.ToLower(clean(shown)), "()[]<>【】 ")
		isKnown := metersPer[unit] != 0 || in(otherLevelUnits, unit)
		isDistance := s.header != nil && at.Column == s.header.index[distanceColumn] && s.header.units[distanceColumn] == ""
		if cell := &s.Rows[at.Row][at.Column]; *cell != "" && (isKnown || isDistance && !approximately[unit]) {
			*cell += unit
		}
	}
}

var approximately = wordSet("約 ~ ≈ m先 m地点")

var (
	outcomeRoles = []role{receivedColumn, lostColumn, lostShareColumn, deliveredShareColumn}
	// readingRoles may differ between the rows that one count covers.
	readingRoles = []role{rssiColumn, snrColumn, timeColumn, counterColumn, payloadColumn}
)

// joinMerged leaves one row of each record that is merged over several, which would otherwise count as many.
func (s *sheetTable) joinMerged(sentIsGiven bool) {
	h := s.header
	summed := sentIsGiven || h.has(sentColumn) || h.has(receivedColumn) && h.has(lostColumn)
	outcomes := slices.DeleteFunc(slices.Clone(outcomeRoles), func(r role) bool { return !h.has(r) })
	if !summed && h.has(rssiColumn) {
		outcomes = []role{rssiColumn}
	}
	if len(outcomes) == 0 {
		return
	}

	joined := 0
	for top := h.line; top < len(s.Rows); {
		end := top + 1
		for end < len(s.Rows) && s.continues(end, outcomes, summed) {
			end++
		}
		record := s.Rows[top:end]
		averageInto(record, h.index[rssiColumn])
		averageInto(record, h.index[snrColumn])
		for _, row := range record[1:] {
			clear(row)
			joined++
		}
		top = end
	}
	if joined > 0 {
		s.notes = append(s.notes, fmt.Sprintf("Rows that are merged into the record above them: %d. Each record counts once, at the mean of its levels.", joined))
	}
}

// continues reports whether a row shares its outcome with the one above, at the same place and setting.
func (s *sheetTable) continues(y int, outcomes []role, summed bool) bool {
	for i, column := range s.header.index {
		cell := cellOf(s.Rows[y], column)
		switch r := role(i); {
		case slices.Contains(outcomes, r) && !s.Merged[workbook.Place{Row: y, Column: column}]:
			return false
		case summed && slices.Contains(readingRoles, r):
		case cell != "" && cell != s.above(y, column):
			return false
		}
	}
	return true
}

// above returns the nearest cell over row y that is not empty, within the rows of one record.
func (s *sheetTable) above(y, column int) string {
	const tallestRecord = 100
	for i := y - 1; i >= max(y-tallestRecord, s.header.line); i-- {
		if cell := cellOf(s.Rows[i], column); cell != "" {
			return cell
		}
	}
	return ""
}

// averageInto gives a record's first row the mean of a column. A cell that is
// no level in dB takes its place instead, to be refused as any such cell is.
func averageInto(record [][]string, column int) {
	if column < 0 || column >= len(record[0]) || len(record) == 1 {
		return
	}

	var levels []float64
	var sum float64
	for _, row := range record {
		cell := cellOf(row, column)
		if in(blanks, cell) || in(lossWords, cell) {
			continue
		}
		v, unit, err := parseNumber(cell, small, 0)
		if err != nil || in(otherLevelUnits, unit) || v < -200 || v > 30 {
			record[0][column] = cell
			return
		}
		levels = append(levels, v)
		sum += v
	}
	if len(levels) > 0 {
		record[0][column] = strconv.FormatFloat(sum/float64(len(levels)), 'f', 2, 64)
	}
}
