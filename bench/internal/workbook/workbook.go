// Package workbook reads the sheets of an .xlsx file as text.
//
// A cell gives its value, not its looks: every digit of a number, a date in the
// order of ISO 8601, and the result that a formula had when the file was saved.
package workbook

import (
	"bytes"
	"errors"
	"io"
	"os"
	"strings"

	"lra1bench/internal/message"

	"github.com/xuri/excelize/v2"
)

var (
	zipSignature = []byte("PK\x03\x04")
	// Both .xls and an encrypted .xlsx are compound files.
	compoundSignature = []byte("\xd0\xcf\x11\xe0")

	errOldFormat = message.Errorf("this is an old .xls workbook, or one with a password: in Excel, save it as .xlsx without a password, or save the sheet as CSV")
	errNotXLSX   = message.Errorf("this is a damaged workbook, or an archive other than .xlsx: unpack it, save it as .xlsx, or save the sheet as CSV")
)

var rawValues = excelize.Options{RawCellValue: true}

// Book is an open workbook.
type Book struct {
	Sheets []Sheet

	file     *excelize.File
	from1904 bool
	formats  map[int]format // by style
	// valueless are the cells, of any sheet, with a formula but no result.
	valueless []string
	// doubtful are the cells, of any sheet, with a result that the workbook itself asks to be calculated again.
	doubtful map[Place]bool
}

// Place is where a cell is, counted from 0.
type Place struct{ Row, Column int }

// String gives a name such as B2.
func (p Place) String() string {
	name, _ := excelize.CoordinatesToCellName(p.Column+1, p.Row+1) // a place is within its sheet
	return name
}

// Grid is a sheet's cells, and what their text leaves out.
type Grid struct {
	// Rows start from row 1, and are all of one length. No cell has a line end.
	Rows [][]string
	// Units are the texts that formats show beside numbers, in lower case.
	Units map[Place]string
	// Merged are the cells that repeat the one above, being merged with it.
	Merged map[Place]bool
	// Doubtful are the formulas whose saved results the workbook does not vouch for.
	Doubtful map[Place]bool
}

// Sheet is one of a workbook's tabs.
type Sheet struct {
	// Number counts from 1.
	Number int
	Name   string
	Hidden bool
}

// Is reports whether the file begins as a workbook does, whatever its name.
func Is(path string) bool {
	start := signature(path)
	return bytes.Equal(start, zipSignature) || bytes.Equal(start, compoundSignature)
}

func signature(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // opening a pipe would wait
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()

	start := make([]byte, len(zipSignature))
	n, _ := io.ReadFull(file, start)
	return start[:n]
}

// Open opens a workbook, unless it is too large to hold in memory.
func Open(path string) (*Book, error) {
	if bytes.Equal(signature(path), compoundSignature) {
		return nil, errOldFormat
	}
	found, err := inspect(path)
	if err != nil {
		return nil, err
	}

	file, err := excelize.OpenFile(path, excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, errNotXLSX
	}
	properties, err := file.GetWorkbookProps()
	names := file.GetSheetList()
	if err != nil || len(names) == 0 {
		return nil, errors.Join(errNotXLSX, file.Close())
	}

	b := &Book{file: file, formats: map[int]format{}, valueless: found.valueless}
	b.from1904 = properties.Date1904 != nil && *properties.Date1904
	if awaitsCalculation(file) {
		b.doubtful = found.calculated
	}
	for i, name := range names {
		visible, err := file.GetSheetVisible(name)
		b.Sheets = append(b.Sheets, Sheet{Number: i + 1, Name: name, Hidden: err == nil && !visible})
	}
	return b, nil
}

// awaitsCalculation reports whether the program that wrote the file left its formulas to the one that opens it.
func awaitsCalculation(file *excelize.File) bool {
	is := func(flag *bool) bool { return flag != nil && *flag }
	calculation, err := file.GetCalcProps()
	isManual := calculation.CalcMode != nil && *calculation.CalcMode == "manual"
	return err != nil || is(calculation.FullCalcOnLoad) || isManual && !is(calculation.CalcOnSave)
}

// Close closes the workbook.
func (b *Book) Close() error { return b.file.Close() }

// Top returns the first rows of a sheet that are not empty, unformatted.
func (b *Book) Top(sheet string) ([][]string, error) {
	const enough = 100
	rows, err := b.file.Rows(sheet)
	if err != nil {
		return nil, damaged(sheet, err)
	}
	defer func() { _ = rows.Close() }()

	var top [][]string
	for len(top) < enough && rows.Next() {
		row, err := rows.Columns(rawValues)
		if err != nil {
			return nil, damaged(sheet, err)
		}
		for i, cell := range row {
			row[i] = oneLine.Replace(cell)
		}
		if len(row) > 0 {
			top = append(top, row)
		}
	}
	return top, nil
}

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")

func damaged(sheet string, cause error) error {
	return message.Errorf("sheet %.40q cannot be read (%w): save the workbook again, or save the sheet as CSV", sheet, cause)
}

// Read returns a whole sheet.
func (b *Book) Read(sheet string) (*Grid, error) {
	merged, err := b.file.GetMergeCells(sheet, true)
	if err != nil {
		return nil, damaged(sheet, err)
	}
	if err := b.checkFormulas(sheet); err != nil {
		return nil, err
	}
	rows, err := b.file.GetRows(sheet, rawValues)
	if err != nil {
		return nil, damaged(sheet, err)
	}

	width := 0
	for _, row := range rows {
		width = max(width, len(row))
	}
	if width*len(rows) > maxCells {
		return nil, errTooManyCells
	}

	grid := &Grid{Rows: rows, Units: map[Place]string{}, Merged: map[Place]bool{}, Doubtful: map[Place]bool{}}
	size := 0
	for y, row := range rows {
		for x, raw := range row {
			if size += len(raw); size > maxUnpacked { // many cells can share one long text
				return nil, errTooLarge
			}
			var unit string
			if row[x], unit, err = b.text(sheet, x+1, y+1, raw); err != nil {
				return nil, damaged(sheet, err)
			}

			at := Place{Row: y, Column: x}
			if unit != "" {
				grid.Units[at] = unit
			}
			if b.doubtful[at] && b.hasFormula(sheet, at.String()) {
				grid.Doubtful[at] = true
			}
		}
		rows[y] = append(row, make([]string, width-len(row))...)
	}

	for _, area := range merged {
		if size += grid.fillDown(area); size > maxUnpacked {
			return nil, errTooLarge
		}
	}
	return grid, nil
}

func (b *Book) hasFormula(sheet, cell string) bool {
	formula, _ := b.file.GetCellFormula(sheet, cell) // the cell may be another sheet's
	return formula != ""
}

// checkFormulas keeps a missing result from passing for an empty cell, which may mean a lost packet.
func (b *Book) checkFormulas(sheet string) error {
	for _, cell := range b.valueless {
		if !b.hasFormula(sheet, cell) {
			continue
		}
		if value, _ := b.file.GetCellValue(sheet, cell, rawValues); value == "" {
			return message.Errorf("cell %s of sheet %.40q has a formula that was never calculated: open the workbook in Excel or LibreOffice, and save it", cell, sheet)
		}
	}
	return nil
}

// fillDown gives a merged cell's value to each of its rows, and returns the bytes added.
// It does not fill sideways, where a column means something else.
func (g *Grid) fillDown(area excelize.MergeCell) (size int) {
	rows := g.Rows
	x, top, startErr := excelize.CellNameToCoordinates(area.GetStartAxis())
	_, bottom, endErr := excelize.CellNameToCoordinates(area.GetEndAxis())
	if startErr != nil || endErr != nil || top > len(rows) || x > len(rows[0]) {
		return 0
	}

	value := rows[top-1][x-1]
	unit := g.Units[Place{Row: top - 1, Column: x - 1}]
	for y := top; y < min(bottom, len(rows)); y++ {
		rows[y][x-1] = value
		size += len(value) + 1

		at := Place{Row: y, Column: x - 1}
		g.Merged[at] = true
		if unit != "" {
			g.Units[at] = unit
		}
	}
	return size
}
