package importer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"lra1bench/bench/internal/workbook"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
	"lra1bench/predict/propagation"
)

const maxProfileSize = 32 << 20

// The columns of a profile.
const (
	profileDistance = iota
	profileGround
	profileCover
	profileColumns
)

var profileAliases = [profileColumns]map[string]bool{
	profileDistance: wordSet(aliases[distanceColumn] + " 水平距離 累積距離 累加距離 追加距離 始点からの距離"),
	profileGround:   wordSet("ground groundheight groundlevel groundelevation elevation elev altitude alt height terrain 標高 地盤高 高度 海抜"),
	profileCover:    wordSet("cover coverheight groundcover clutter clutterheight 樹高 建物高 障害物高 地物高"),
}

// ProfileOptions settle what is ambiguous in a profile. They mean what they do in Options.
type ProfileOptions struct {
	Encoding string
	Decimal  byte
	Sheet    string
}

// ReadProfile reads a table of distance, ground and optionally cover, as text or from a
// workbook. Distances count from its first row. The notes say what was assumed.
func ReadProfile(path string, o ProfileOptions) (_ propagation.Profile, notes []string, err error) {
	file, err := openChoosing(path, Options{Encoding: o.Encoding, Sheet: o.Sheet}, firstProfileSheet)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = file.Close() }() // it was only read

	text, err := io.ReadAll(io.LimitReader(file, maxProfileSize+1))
	if err != nil {
		return nil, nil, message.Errorf("%s: %w", path, err)
	}
	if len(text) > maxProfileSize {
		return nil, nil, message.Errorf("%s is too large for a profile: give at most 32 MB", path)
	}

	table, err := findProfileTable(strings.Split(string(text), "\n"))
	if err != nil {
		return nil, nil, message.Errorf("%s: %w", path, err)
	}
	profile, err := table.profile(o.Decimal)
	if err != nil {
		return nil, nil, message.Errorf("%s: %w", path, err)
	}
	return profile, slices.Concat(file.notes, table.notes), nil
}

// firstProfileSheet passes over charts and notes. If no sheet has a profile, the first shows what is wrong.
func firstProfileSheet(book *workbook.Book, _ Options) (workbook.Sheet, error) {
	for _, sheet := range book.Sheets {
		top, err := book.Top(sheet.Name)
		if err != nil {
			return workbook.Sheet{}, err
		}
		if table, _ := findProfileTable(linesOf(top)); table != nil && (!sheet.Hidden || sheet.Number == 1) {
			return sheet, nil
		}
	}
	return book.Sheets[0], nil
}

// profileTable is a profile's header and the rows below it.
type profileTable struct {
	delimiter rune
	names     []string
	index     [profileColumns]int // -1 if absent
	units     [profileColumns]string
	rows      []profileRow
	notes     []string
}

type profileRow struct {
	line  int
	cells []string
}

// profileHeaderName finds the column and unit in a header such as "Elevation (m)", or -1.
func profileHeaderName(text string) (column int, unit string) {
	named := func(name string) int {
		return slices.IndexFunc(profileAliases[:], func(set map[string]bool) bool { return set[separators.Replace(name)] })
	}

	text = strings.ToLower(clean(text))
	if column = named(text); column >= 0 {
		return column, ""
	}
	if parts := bracketedUnit.FindStringSubmatch(text); parts != nil {
		return named(parts[1]), parts[2]
	}
	if parts := trailingUnit.FindStringSubmatch(text); parts != nil {
		return named(parts[1]), parts[2]
	}
	return -1, ""
}

// findProfileTable takes the first row that names both distance and ground. Rows above it are titles.
func findProfileTable(lines []string) (*profileTable, error) {
	for row := range possibleHeaders(lines) {
		t := &profileTable{delimiter: row.delimiter, names: row.names}
		twice := t.readHeader()
		if t.index[profileDistance] < 0 || t.index[profileGround] < 0 {
			continue
		}
		if twice != nil {
			return nil, message.Errorf("line %d: %w", row.line, twice)
		}
		return t, t.readRows(lines[row.line:], row.line)
	}
	return nil, message.Errorf("no header names both a distance and a ground column: "+
		"start the table with distance_m,ground_m and optionally cover_m, or give %v if the headers are garbled", option.Encoding)
}

func (t *profileTable) readHeader() (twice error) {
	t.index = [profileColumns]int{-1, -1, -1}
	for i, name := range t.names {
		column, unit := profileHeaderName(name)
		switch {
		case column < 0 && clean(name) != "":
			t.notes = append(t.notes, fmt.Sprintf("Column %d of the profile, %.30q, is not used.", i+1, clean(name)))
		case column < 0:
		case t.index[column] >= 0:
			twice = message.Errorf("columns %.30q and %.30q could mean the same: remove or rename one", t.names[t.index[column]], name)
		default:
			t.index[column] = i
			t.units[column] = unit
		}
	}
	return twice
}

func (t *profileTable) readRows(lines []string, above int) error {
	reader := newReader(strings.Join(lines, "\n"), t.delimiter)
	reader.TrimLeadingSpace = t.delimiter != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}

		line, _ := reader.FieldPos(0)
		row := profileRow{above + line, cells}
		switch {
		case clean(strings.Join(cells, "")) == "" || slices.Equal(cells, t.names):
		case strings.HasPrefix(cellOf(cells, 0), "# ") || in(sumWords, cellOf(cells, 0)):
			t.notes = append(t.notes, fmt.Sprintf("Line %d of the profile is a comment or a total, and is skipped.", row.line))
		case len(t.rows) == 0 && t.unitIn(row, profileDistance) != "":
			for column := range t.units {
				t.units[column] = cmp.Or(t.unitIn(row, column), t.units[column])
			}
		case len(cells) > len(t.names) && clean(strings.Join(cells[len(t.names):], "")) != "":
			return message.Errorf("line %d has more cells than the header: put a number with a comma in quotes", row.line)
		default:
			t.rows = append(t.rows, row)
		}
	}
}

// unitIn returns the cell if it is a unit alone, as in a row below the header.
func (t *profileTable) unitIn(row profileRow, column int) string {
	unit := strings.ToLower(strings.Trim(cellOf(row.cells, t.index[column]), "()[]"))
	if metersPer[unit] == 0 {
		return ""
	}
	return unit
}

// decimalMark goes by the cells that prove it, as for a table of packets.
func (t *profileTable) decimalMark() byte {
	shown := map[byte]bool{}
	for _, row := range t.rows {
		for _, i := range t.index {
			shown[markShownBy(cellOf(row.cells, i), large)] = true
		}
	}
	return markAmong(shown, t.delimiter)
}

func (t *profileTable) profile(mark byte) (propagation.Profile, error) {
	if mark == 0 {
		mark = t.decimalMark()
	}

	var profile propagation.Profile
	var start radio.Meters
	for _, row := range t.rows {
		var values [profileColumns]radio.Meters
		for column := range values {
			var err error
			if values[column], err = t.meters(row, column, mark); err != nil {
				return nil, message.Errorf("line %d, column %.30q: %w", row.line, clean(t.names[t.index[column]]), err)
			}
		}

		if len(profile) == 0 {
			start = values[profileDistance]
		}
		point := propagation.ProfilePoint{Distance: values[profileDistance] - start, Ground: values[profileGround], Cover: values[profileCover]}
		profile = append(profile, point)
	}

	profile, err := t.joinRepeats(profile)
	if err != nil {
		return nil, err
	}
	if start != 0 {
		t.notes = append(t.notes, fmt.Sprintf("The profile starts at %g m, which is taken as the near end.", float64(start)))
	}
	return profile, profile.Validate()
}

// joinRepeats leaves one point at each distance, where points lie closer than the whole metres
// that they are given in. It keeps the highest, but the antennas stand on the first and the last.
func (t *profileTable) joinRepeats(points propagation.Profile) (propagation.Profile, error) {
	const roundedStep = 1.001 // metres

	dense := true
	for i := 1; i < len(points); i++ {
		dense = dense && points[i].Distance-points[i-1].Distance < roundedStep
	}

	var joined propagation.Profile
	for i, point := range points {
		last := len(joined) - 1
		switch {
		case i == 0 || point.Distance > joined[last].Distance:
			joined = append(joined, point)
		case point == joined[last]:
		case point.Distance < joined[last].Distance || !dense:
			return nil, message.Errorf("line %d is no farther than the row above it: list each distance once, rising from the near end", t.rows[i].line)
		case last == 0:
		case i == len(points)-1 || point.Ground+point.Cover > joined[last].Ground+joined[last].Cover:
			joined[last] = point
		}
	}

	if repeats := len(points) - len(joined); repeats > 0 {
		t.notes = append(t.notes, fmt.Sprintf("Rows of the profile that repeat a distance: %d. Between the ends, the highest point at each distance is used.", repeats))
	}
	return joined, nil
}

// meters reads one cell. Only cover may be blank.
func (t *profileTable) meters(row profileRow, column int, mark byte) (radio.Meters, error) {
	cell := cellOf(row.cells, t.index[column])
	switch {
	case column == profileCover && (cell == "" || cell == "-" || cell == "なし"):
		return 0, nil
	case column == profileGround && (in(blanks, cell) || cell == "e"): // GSI's mark for no data
		return 0, message.Errorf("the elevation is missing: fill it in, with 0 for sea")
	}

	value, unit, err := parseNumber(cell, large, mark)
	switch {
	case errors.Is(err, errMark):
		return 0, message.Errorf("%.30q could have a decimal or a thousands separator: give %v point or %v comma", cell, option.Decimal, option.Decimal)
	case err != nil:
		return 0, message.Errorf("%.30q is not a number", cell)
	}
	if unit == "" {
		unit = t.units[column]
	}
	if metersPer[unit] == 0 {
		return 0, message.Errorf("its unit reads %.10q: give m, km or ft", unit)
	}
	return radio.Meters(math.Round(value*metersPer[unit]*1e6) / 1e6), nil
}
