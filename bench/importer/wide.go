package importer

import "slices"

// findWideHeader returns the header of a table that has a column of levels for each distance, or nil.
// The table is read as if each level had its own row, with the distance in an added last column.
func findWideHeader(lines []string) *header {
	for row := range possibleHeaders(lines) {
		var columns []int
		for i, name := range row.names {
			if v, unit, err := parseNumber(clean(name), small, 0); err == nil && v > 0 && unit != "" && metersPer[unit] > 0 {
				columns = append(columns, i)
			}
		}
		if len(columns) < 2 || row.line == len(lines) {
			continue
		}

		below := splitLine(lines[row.line], row.delimiter)
		isLevel := func(column int) bool {
			v, _, _ := parseNumber(cellOf(below, column), small, 0) // 0 is no level
			return v < 0
		}
		if !slices.ContainsFunc(columns, isLevel) {
			continue
		}

		h := readHeader(nil, nil)
		h.line, h.delimiter = row.line, row.delimiter
		h.names = slices.Concat(row.names, []string{""})
		h.columnsOfLevels = columns
		h.index[rssiColumn], h.index[distanceColumn] = columns[0], len(row.names)
		return h
	}
	return nil
}

// wideRows repeats a row for each of its levels. An empty cell is no loss, since columns differ in length.
func (t *table) wideRows(next func() error) func() error {
	last := t.index[distanceColumn]
	var left []int
	return func() error {
		for {
			for len(left) > 0 {
				column := left[0]
				left = left[1:]
				if cellOf(t.row, column) != "" {
					t.index[rssiColumn] = column
					t.row[last] = t.names[column]
					return nil
				}
			}

			if err := next(); err != nil {
				return err
			}
			padding := make([]string, max(last-len(t.row), 0))
			t.row = slices.Insert(slices.Concat(t.row, padding), last, "")
			left = t.columnsOfLevels
		}
	}
}
