// Package rundetails is the run_details cell of our CSV: what a verdict rests on
// but is too long to repeat, so that only a run's first row has it.
package rundetails

import (
	"bytes"
	"encoding/json"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Details is the cell's JSON.
type Details struct {
	Kind     bench.Kind `json:"kind"`
	Started  time.Time  `json:"started"`
	Finished bool       `json:"finished"`
	Moving   bool       `json:"moving,omitzero"`
	// Packets is how many rows were written, which shows if some have been removed.
	Packets int           `json:"packet_count"`
	Near    Device        `json:"near,omitzero"`
	Far     Device        `json:"far,omitzero"`
	Plan    bench.Plan    `json:"plan"`
	Advice  *bench.Advice `json:"advice,omitzero"`
	// Spots are those that the rows do not tell of in full: without packets, or not finished.
	Spots []Spot       `json:"spots,omitzero"`
	Edits []bench.Edit `json:"edits,omitzero"`
}

// Device is a bench.Device.
type Device struct {
	Serial   int    `json:"serial"`
	Firmware string `json:"firmware"`
}

// Spot is a bench.Spot.
type Spot struct {
	Number      int             `json:"spot"`
	State       bench.SpotState `json:"state"`
	Distance    *radio.Meters   `json:"distance_m,omitzero"`
	Attenuation *radio.DB       `json:"attenuation_db,omitzero"`
	Latitude    *float64        `json:"latitude,omitzero"`
	Longitude   *float64        `json:"longitude,omitzero"`
	NearNoise   *radio.DBm      `json:"near_noise_dbm,omitzero"`
	FarNoise    *radio.DBm      `json:"far_noise_dbm,omitzero"`
	Name        string          `json:"name,omitzero"`
	Excluded    bool            `json:"excluded,omitzero"`
	Base        string          `json:"base,omitzero"`
	Floor       *int            `json:"floor,omitzero"`
	Height      *radio.Meters   `json:"height_m,omitzero"`
}

// Of returns the details of a run whose spots have so many packets each.
func Of(run bench.Run, spots []bench.Spot, packets map[int]int) Details {
	d := Details{
		Kind: run.Kind, Started: run.Started, Finished: run.Finished, Moving: run.Moving,
		Near: Device(run.Near), Far: Device(run.Far), Plan: run.Plan, Advice: run.Advice, Edits: run.Edits,
	}
	for _, n := range packets {
		d.Packets += n
	}
	for _, s := range spots {
		if packets[s.Spot] == 0 || s.State != bench.Measured {
			d.Spots = append(d.Spots, newSpot(s))
		}
	}
	return d
}

func newSpot(s bench.Spot) Spot {
	spot := Spot{
		Number: s.Spot, State: s.State, Distance: s.Distance, Attenuation: s.Attenuation,
		NearNoise: s.Noise[0], FarNoise: s.Noise[1], Name: s.Name, Excluded: s.Excluded,
		Base: s.Base, Floor: s.Floor, Height: s.Height,
	}
	if s.Position != nil {
		spot.Latitude, spot.Longitude = &s.Position.Latitude, &s.Position.Longitude
	}
	return spot
}

// Spot returns the spot as the store takes it.
func (s Spot) Spot() bench.Spot {
	spot := bench.Spot{
		Where: bench.Where{Spot: s.Number, Distance: s.Distance}, State: s.State, Attenuation: s.Attenuation,
		Noise: [2]*radio.DBm{s.NearNoise, s.FarNoise}, Name: s.Name, Excluded: s.Excluded,
		Base: s.Base, Floor: s.Floor, Height: s.Height,
	}
	if s.Latitude != nil && s.Longitude != nil {
		spot.Position = &gps.Position{Latitude: *s.Latitude, Longitude: *s.Longitude}
	}
	return spot
}

// PossibleHeight reports whether a spot's antenna could be so high. Nil is the run's height.
func PossibleHeight(height *radio.Meters) bool {
	return height == nil || possible(bench.FieldHeight, bench.FieldValue{Height: &[2]radio.Meters{*height, *height}})
}

// Apply gives a run its details, but for what the row's own cells have said.
func (d *Details) Apply(run *bench.Run) {
	air := run.Plan.Air
	run.Plan = d.Plan
	run.Plan.Channel, run.Plan.Payload = air.Channel, air.Payload

	run.Kind = d.Kind
	run.Started = d.Started
	run.Finished = d.Finished
	run.Moving = d.Moving
	run.Near, run.Far = bench.Device(d.Near), bench.Device(d.Far)
	run.Advice = d.Advice
	run.Edits = d.Edits
}

// Cell returns the details as JSON.
func (d *Details) Cell() (string, error) {
	var cell bytes.Buffer
	encoder := json.NewEncoder(&cell)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(d)
	return string(bytes.TrimSpace(cell.Bytes())), err
}

// Parse reads a cell.
func Parse(cell string) (*Details, error) {
	var d Details
	if err := json.Unmarshal([]byte(cell), &d); err != nil {
		return nil, err
	}

	kinds := []bench.Kind{bench.KindSweep, bench.KindTune, bench.KindSoak, bench.KindWalk, bench.KindListen, bench.KindImport, bench.KindSurvey}
	if !slices.Contains(kinds, d.Kind) {
		return nil, message.Errorf("%.20q is no kind of run", d.Kind)
	}
	if d.Plan.Interval < 0 || len(d.Plan.Modes) > 1000 || len(d.Plan.Powers) > 1000 ||
		slices.ContainsFunc(d.Plan.Modes, func(m radio.Mode) bool { return !m.Known() }) {
		return nil, message.Errorf("its plan is impossible")
	}
	for _, s := range d.Spots {
		knownState := slices.Contains([]bench.SpotState{bench.Planned, bench.Measured, bench.Unreached}, s.State)
		if !knownState || s.Number < 0 || !PossibleHeight(s.Height) || s.Distance != nil && (*s.Distance <= 0 || *s.Distance > radio.MaxDistance) {
			return nil, message.Errorf("its spot %d is impossible", s.Number)
		}
	}
	for _, edit := range d.Edits {
		if err := CheckEdit(edit); err != nil {
			return nil, err
		}
	}
	return &d, nil
}
