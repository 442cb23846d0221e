package importer_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"lra1bench/bench/importer"
)

// testBook builds a workbook.
type testBook struct {
	*excelize.File
	t *testing.T
}

func newTestBook(t *testing.T, rows ...[]any) testBook {
	b := testBook{excelize.NewFile(), t}
	b.fill("Sheet1", rows...)
	return b
}

func (b testBook) check(errs ...error) {
	b.t.Helper()
	if err := errors.Join(errs...); err != nil {
		b.t.Fatal(err)
	}
}

func (b testBook) fill(sheet string, rows ...[]any) {
	_, err := b.NewSheet(sheet)
	b.check(err)
	for i, row := range rows {
		b.check(b.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
	}
}

func (b testBook) format(cell, code string) {
	style, err := b.NewStyle(&excelize.Style{CustomNumFmt: &code})
	b.check(err, b.SetCellStyle("Sheet1", cell, cell, style))
}

func (b testBook) content() string {
	buffer, err := b.WriteToBuffer()
	b.check(err)
	return buffer.String()
}

func TestCellsGiveValuesNotLooks(t *testing.T) {
	b := newTestBook(t,
		[]any{"河川敷の測定"},
		[]any{"日付", "時刻", "距離", "RSSI\n(dBm)"},
		[]any{46319, 0.5451388888888889, 1.234, -98.46},
		[]any{nil, 0.75, nil, -101},
		[]any{46320, 0.25, 2000, nil},
	)
	b.check(b.MergeCell("Sheet1", "A1", "D1"), b.MergeCell("Sheet1", "A3", "A4"), b.MergeCell("Sheet1", "C3", "C4"))
	for cell, code := range map[string]string{"A3": `m"月"d"日"`, "A5": "dd/mm/yy", "B3": "h:mm", "B4": "h:mm AM/PM", "B5": "h:mm", "C3": `0.0" km"`, "D3": "0;[Red]▲0"} {
		b.format(cell, code)
	}

	packets, _, err := load(t.TempDir(), b.content(), importer.Options{})
	if got := describe(packets); err != nil || got != "1234:-98.46 1234:-101 2000:lost" {
		t.Fatalf("got %s, %v", got, err)
	}
	for i, want := range []string{"2026-10-24 13:05:00", "2026-10-24 18:00:00", "2026-10-25 06:00:00"} {
		if got := packets[i].Time.Local().Format(time.DateTime); got != want {
			t.Errorf("packet %d flew at %s, want %s", i, got, want)
		}
	}
}

func TestChoiceOfSheet(t *testing.T) {
	header := []any{"distance", "rssi"}
	b := newTestBook(t, []any{"Notes of the survey"})
	b.fill("North", header, []any{100, -80})
	one := b.content()
	b.fill("2", header, []any{200, -90})
	two := b.content()

	for _, c := range []struct{ content, sheet, want string }{
		{one, "", "100:-80"},
		{one, "2", "100:-80"},
		{two, "", `several sheets hold a table: 2 "North", 3 "2"`},
		{two, "north", "100:-80"},
		{two, "2", "200:-90"},
		{two, "South", `no sheet "South"`},
	} {
		packets, _, err := load(t.TempDir(), c.content, importer.Options{Sheet: c.sheet})
		if got := fmt.Sprint(describe(packets), err); !strings.Contains(got, c.want) {
			t.Errorf("sheet %q: got %s, want %s", c.sheet, got, c.want)
		}
	}
}

func TestWorkbooksThatAreRefused(t *testing.T) {
	uncalculated := newTestBook(t, []any{"distance", "rssi"}, []any{100})
	uncalculated.check(uncalculated.SetCellFormula("Sheet1", "B2", "-80-3"))

	sparse := newTestBook(t, []any{"distance", "rssi"})
	sparse.check(sparse.SetCellValue("Sheet1", "XFD1", "x"), sparse.SetCellValue("Sheet1", "A1000", "x"))

	var huge bytes.Buffer
	archive := zip.NewWriter(&huge)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", UncompressedSize64: 1 << 31})
	sparse.check(err, archive.Close())

	for want, content := range map[string]string{
		"cell B2 of sheet":  uncalculated.content(),
		"over 3000000 cell": sparse.content(),
		"limit of 128 MiB":  huge.String(),
		"old .xls workbook": "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"damaged workbook":  uncalculated.content()[:500],
	} {
		if _, _, err := load(t.TempDir(), content, importer.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
