// Package export writes stored runs for other programs: CSV for Excel, JSON, and
// GeoJSON for QGIS and GSI Maps.
//
// Each streams, a row or feature for every packet, and says whether that packet
// was simulated. docs/data.md lists the fields.
package export

import (
	"bufio"
	"encoding/json"
	"io"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// packet is the fields that JSON and GeoJSON share.
type packet struct {
	Run       bench.RunID     `json:"run"`
	Simulated bool            `json:"simulated"`
	Time      *time.Time      `json:"time"`
	Spot      int             `json:"spot"`
	Distance  *radio.Meters   `json:"distance_m"`
	Latitude  *float64        `json:"latitude"`
	Longitude *float64        `json:"longitude"`
	Mode      radio.Mode      `json:"mode"`
	Power     *radio.Power    `json:"power_dbm"`
	Direction bench.Direction `json:"direction"`
	Received  *bool           `json:"received"`
	Outcome   bench.Outcome   `json:"outcome"`
	Inferred  bool            `json:"inferred"`
	RSSI      *radio.DBm      `json:"rssi_dbm"`
	SNR       *radio.DB       `json:"snr_db"`
	Hops      int             `json:"hops,omitzero"`
}

func newPacket(run *bench.Run, p *bench.Packet) packet {
	out := packet{
		Run: run.ID, Simulated: run.Simulated, Spot: p.Spot, Distance: p.Distance, Mode: p.Mode, Power: p.Power,
		Direction: p.Direction, Outcome: p.Outcome, Inferred: p.Inferred, RSSI: p.RSSI, SNR: p.SNR, Hops: p.Hops,
	}
	if !p.Time.IsZero() {
		out.Time = &p.Time
	}
	if p.Position != nil {
		out.Latitude, out.Longitude = &p.Position.Latitude, &p.Position.Longitude
	}
	if p.Outcome == bench.Received || p.Outcome == bench.Lost {
		out.Received = new(p.Outcome == bench.Received)
	}
	return out
}

// list writes a JSON document that ends in a long array, one element to a line.
type list struct {
	out    *bufio.Writer
	head   string
	length int
}

func newList(w io.Writer, head string) *list { return &list{out: bufio.NewWriter(w), head: head} }

func (l *list) add(element any) error {
	text, err := json.Marshal(element)
	if err != nil {
		return err
	}
	before := ",\n"
	if l.length++; l.length == 1 {
		before = l.head + "[\n"
	}
	_, err = l.out.Write(append([]byte(before), text...))
	return err
}

func (l *list) close() error {
	end := "\n]}\n"
	if l.length == 0 {
		end = l.head + "[]}\n"
	}
	_, _ = l.out.WriteString(end) // Flush reports it
	return l.out.Flush()
}
