package workbook

import (
	"archive/zip"
	"encoding/xml"
	"os"
	"strings"

	"lra1bench/internal/message"

	"github.com/xuri/excelize/v2"
)

// A sheet is held in memory whole, with the empty cells left of each row's last.
const (
	maxUnpacked = 128 << 20
	maxCells    = 3_000_000
)

var (
	errTooLarge     = message.Errorf("unpacked, the workbook is over the limit of %d MiB: save the sheet as CSV", maxUnpacked>>20)
	errTooManyCells = message.Errorf("the workbook spans over %d cells: save the sheet as CSV", maxCells)
)

// inspection is what a pass over the archive finds, in little memory.
type inspection struct {
	cells     int
	valueless []string
	// calculated are the cells, of any sheet, with a formula and a result.
	calculated map[Place]bool
}

func inspect(path string) (*inspection, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > maxUnpacked {
		return nil, errTooLarge
	}
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, errNotXLSX
	}
	defer func() { _ = archive.Close() }()

	// Package zip gives no more of a part than it declares.
	room := uint64(maxUnpacked)
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return nil, errTooLarge
		}
		room -= part.UncompressedSize64
	}

	found := &inspection{calculated: map[Place]bool{}}
	for _, part := range archive.File {
		if strings.HasSuffix(strings.ToLower(part.Name), "workbook.bin") {
			return nil, errNotXLSX
		}
		if err := found.addPart(part); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// cellState is the cell being passed over.
type cellState struct {
	name                        string
	isText, hasFormula, inValue bool
	hasValue                    bool
}

func (found *inspection) addPart(part *zip.File) error {
	in, err := part.Open()
	if err != nil {
		return errNotXLSX
	}
	defer func() { _ = in.Close() }()

	decoder := xml.NewDecoder(in)
	var inSheet bool
	var cell cellState
	width := 0
	for found.cells <= maxCells {
		token, err := decoder.RawToken()
		if err != nil { // the end, or no XML: a damaged sheet shows when it is read
			return nil
		}

		switch token := token.(type) {
		case xml.StartElement:
			name := token.Name.Local
			if inSheet = inSheet || name == "worksheet"; !inSheet {
				return nil
			}

			switch name {
			case "row":
				width = 0
				found.cells++
			case "c":
				cell = cellState{name: attribute(token, "r"), isText: attribute(token, "t") == "str"}
				column, _, _ := excelize.CellNameToCoordinates(cell.name) // without a name, it is the next
				added := max(column-width, 1)
				width += added
				found.cells += added
			case "f":
				cell.hasFormula = true
			case "v", "is":
				cell.inValue = true
			}
		case xml.CharData:
			cell.hasValue = cell.hasValue || cell.inValue
		case xml.EndElement:
			if token.Name.Local == "c" {
				found.addCell(cell)
			}
		}
	}
	return errTooManyCells
}

func (found *inspection) addCell(cell cellState) {
	hasResult := cell.hasValue || cell.isText && cell.inValue // the empty text is a result
	if cell.hasFormula && !hasResult {
		found.valueless = append(found.valueless, cell.name)
	}
	if cell.hasFormula && hasResult {
		column, row, _ := excelize.CellNameToCoordinates(cell.name) // without a name, it is in no sheet
		found.calculated[Place{Row: row - 1, Column: column - 1}] = true
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
