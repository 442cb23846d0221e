package importer

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"lra1bench/driver/gps"
)

const meshtasticForm = "Meshtastic range test"

// meshtastic is what is special to the range-test file of the firmware and of the apps.
type meshtastic struct {
	// Columns, or -1.
	name, hopLimit, hopStart int
	// numbered means that the file has range-test packets among the mesh's other traffic.
	numbered bool
}

func (h *header) named(name string) int {
	return slices.IndexFunc(h.names, func(n string) bool { return strings.EqualFold(clean(n), name) })
}

func (h *header) isMeshtastic() bool { return h.named("sender lat") >= 0 && h.named("rx lat") >= 0 }

// beginMeshtastic takes the positions of the end that moves, and the other end for the origin.
func (t *table) beginMeshtastic(sample [][]string) {
	t.mesh = &meshtastic{name: t.named("sender name"), hopLimit: t.named("hop limit"), hopStart: t.named("hop start")}

	numbered := t.rangeTestRows()
	t.mesh.numbered = len(numbered) > 0
	if t.mesh.numbered {
		sample = numbered
	}

	if t.chosen[latitudeColumn] != "" || t.chosen[longitudeColumn] != "" {
		return
	}
	senderColumns := [2]int{t.named("sender lat"), t.named("sender long")}
	sender := solePosition(sample, senderColumns)
	receiver := solePosition(sample, [2]int{t.index[latitudeColumn], t.index[longitudeColumn]})
	origin := sender
	if sender == nil && receiver != nil {
		origin = receiver
		t.index[latitudeColumn], t.index[longitudeColumn] = senderColumns[0], senderColumns[1]
	}
	if t.Run.Origin == nil && origin != nil {
		t.Run.Origin = origin
		t.notef("The end that stays at %.6f,%.6f is taken for the origin.", origin.Latitude, origin.Longitude)
	}
}

// rangeTestRows reads the file afresh for a sample of them: an app's log may have days of other traffic first.
func (t *table) rangeTestRows() (rows [][]string) {
	for _, row := range t.reread {
		if t.index[timeColumn] == 0 && opensWithLevel(row) {
			row = row[1:]
		}
		if _, ok := rangeTestCount(cellOf(row, t.index[payloadColumn])); ok {
			rows = append(rows, row)
		}
		if len(rows) == studied {
			break
		}
	}
	return rows
}

// opensWithLevel reports whether a number stands before the row's time.
func opensWithLevel(row []string) bool {
	return len(row) > 1 && isInteger(row[0]) && !isInteger(row[1])
}

// solePosition returns the position in two columns, if they have only one.
func solePosition(rows [][]string, columns [2]int) (sole *gps.Position) {
	for _, row := range rows {
		latitude, _ := strconv.ParseFloat(cellOf(row, columns[0]), 64) // 0 is no fix
		longitude, _ := strconv.ParseFloat(cellOf(row, columns[1]), 64)
		p := gps.Position{Latitude: latitude, Longitude: longitude}
		switch {
		case p == gps.Position{} || !p.Valid():
		case sole == nil:
			sole = &p
		case p != *sole:
			return nil
		}
	}
	return sole
}

func rangeTestCount(payload string) (count int64, ok bool) {
	digits, ok := strings.CutPrefix(payload, "seq ")
	number, err := strconv.ParseUint(digits, 10, 32)
	return int64(number), ok && err == nil
}

func isInteger(cell string) bool {
	_, err := strconv.Atoi(cell)
	return err == nil
}

// notDirect says what the row is, if it is not a test packet heard straight from its sender.
func (t *table) notDirect() string {
	if _, ok := rangeTestCount(t.cells[payloadColumn]); t.mesh.numbered && !ok {
		return "packets that are not of the range test"
	}
	start, startErr := strconv.Atoi(cellOf(t.row, t.mesh.hopStart))
	left, leftErr := strconv.Atoi(cellOf(t.row, t.mesh.hopLimit))
	if startErr == nil && leftErr == nil && left < start {
		return "packets that another node relayed"
	}
	return ""
}

// meshtasticRows mends two habits of the firmware. Some versions write the RSSI
// after the line end, so that it opens the next row. And names are not quoted.
func (t *table) meshtasticRows(next func() error) func() error {
	if t.index[timeColumn] != 0 || t.index[rssiColumn] != len(t.names)-1 {
		return next
	}

	var held []string
	var heldAt int
	return func() error {
		for {
			err := next()
			if err != nil && (held == nil || !errors.Is(err, io.EOF)) {
				return err
			}

			row, rowAt := slices.Clone(t.row), t.rowAt
			if err != nil {
				row = nil
			}
			if held != nil && opensWithLevel(row) {
				held = append(held, row[0])
				row = row[1:]
				t.note("This firmware writes each RSSI at the start of the next line. They were put back with their packets.")
			}

			t.row, held = held, row
			t.rowAt, heldAt = heldAt, rowAt
			if extra, name := len(t.row)-len(t.names), t.mesh.name; extra > 0 && name >= 0 && t.row[len(t.row)-1] != "" {
				t.row = slices.Delete(t.row, name+1, name+1+extra)
			}
			if t.row != nil {
				return nil
			}
		}
	}
}
