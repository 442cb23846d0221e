package importer

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"lra1bench/bench/internal/workbook"
	"lra1bench/bench/textfile"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// source is a file to import, as text. A workbook's is one sheet as CSV, with a
// line for each row, so each sheet has a digest of its own.
type source struct {
	*textfile.File
	// notes say what was assumed in making text of it.
	notes []string
	// temporary is the file that holds a sheet's text.
	temporary string
}

// sheetChooser picks the sheet to read when none was asked for.
type sheetChooser func(*workbook.Book, Options) (workbook.Sheet, error)

func openSource(path string, o Options) (*source, error) {
	return openChoosing(path, o, chooseSheet)
}

func openChoosing(path string, o Options, choose sheetChooser) (*source, error) {
	if workbook.Is(path) {
		s, err := openSheet(path, o, choose)
		if err != nil {
			return nil, message.Errorf("%s: %w", path, err)
		}
		return s, nil
	}
	if format := compression(path); format != "" {
		return nil, message.Errorf("%s is compressed with %s: unpack it, and give the file that it holds", path, format)
	}

	file, err := textfile.Open(path, maxFileSize, o.Encoding)
	if err != nil {
		return nil, err
	}
	return &source{File: file}, nil
}

func (s *source) Close() error {
	err := s.File.Close()
	if s.temporary != "" {
		err = errors.Join(err, os.Remove(s.temporary))
	}
	return err
}

func openSheet(path string, o Options, choose sheetChooser) (*source, error) {
	book, err := workbook.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = book.Close() }()

	var sheet workbook.Sheet
	if o.Sheet != "" {
		sheet, err = findSheet(book.Sheets, o.Sheet)
	} else {
		sheet, err = choose(book, o)
	}
	if err != nil {
		return nil, err
	}
	grid, err := book.Read(sheet.Name)
	if err != nil {
		return nil, err
	}
	notes, err := interpret(grid, sheet.Name, o)
	if err != nil {
		return nil, err
	}

	s, err := sourceOfRows(grid.Rows)
	if err != nil {
		return nil, err
	}
	if count := len(book.Sheets); count > 1 {
		s.notes = []string{fmt.Sprintf("Only sheet %d of %d, %q, was read. %v chooses another.", sheet.Number, count, sheet.Name, option.Sheet)}
	}
	s.notes = append(s.notes, notes...)
	return s, nil
}

func sourceOfRows(rows [][]string) (*source, error) {
	text, err := os.CreateTemp("", "lra1bench-sheet-*.csv")
	if err != nil {
		return nil, err
	}

	s := &source{temporary: text.Name()}
	err = csv.NewWriter(text).WriteAll(rows)
	err = errors.Join(err, text.Close())
	if err == nil {
		s.File, err = textfile.Open(s.temporary, maxFileSize, "utf-8")
	}
	if err != nil {
		return nil, errors.Join(err, os.Remove(s.temporary))
	}
	return s, nil
}

// chooseSheet takes the only sheet that can be meant.
func chooseSheet(book *workbook.Book, o Options) (workbook.Sheet, error) {
	var filled, tables []workbook.Sheet
	for _, sheet := range book.Sheets {
		top, err := book.Top(sheet.Name)
		if err != nil {
			return workbook.Sheet{}, err
		}
		if sheet.Hidden || len(top) == 0 {
			continue
		}

		filled = append(filled, sheet)
		if holdsTable(top, o) {
			tables = append(tables, sheet)
		}
	}

	switch {
	case len(tables) == 1:
		return tables[0], nil
	case len(tables) > 1:
		return workbook.Sheet{}, message.Errorf("several sheets hold a table: %s. Import each with %v NAME or %v NUMBER",
			listSheets(tables), option.Sheet, option.Sheet)
	case len(filled) == 1:
		return filled[0], nil
	case len(filled) == 0:
		return workbook.Sheet{}, message.Errorf("its sheets are empty or hidden: a hidden one is read with %v NAME", option.Sheet)
	}
	return workbook.Sheet{}, message.Errorf("no sheet has an RSSI column: choose among %s with %v, and name the column with %v rssi=HEADER",
		listSheets(filled), option.Sheet, option.Columns)
}

func linesOf(rows [][]string) []string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.Join(row, "\t")
	}
	return lines
}

func holdsTable(top [][]string, o Options) bool {
	h, err := findHeader(linesOf(top), o.Columns)
	return h != nil || err != nil // the import will say what is wrong with it
}

// findSheet goes by name first, since a sheet may be named "2".
func findSheet(sheets []workbook.Sheet, wanted string) (workbook.Sheet, error) {
	for _, sheet := range sheets {
		if strings.EqualFold(clean(sheet.Name), clean(wanted)) {
			return sheet, nil
		}
	}
	if number, err := strconv.Atoi(clean(wanted)); err == nil && number >= 1 && number <= len(sheets) {
		return sheets[number-1], nil
	}
	return workbook.Sheet{}, message.Errorf("it has no sheet %.40q: give %v one of %s", wanted, option.Sheet, listSheets(sheets))
}

func listSheets(sheets []workbook.Sheet) string {
	names := make([]string, len(sheets))
	for i, sheet := range sheets {
		names[i] = fmt.Sprintf("%d %.40q", sheet.Number, sheet.Name)
	}
	return strings.Join(names, ", ")
}
