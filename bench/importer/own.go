package importer

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/internal/rundetails"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// ownColumns are the further columns of package export's CSV, which make a run
// come back as it was.
type ownColumns struct {
	index map[string]int
	runs  map[string]*ownRun
	order []*ownRun
}

// ownRun is an exported run on its way back.
type ownRun struct {
	*pendingRun
	// spots go by number, since two may share a distance.
	spots   map[int]bench.Spot
	details *rundetails.Details // nil in the first release's CSV, or if their row was removed

	packets                  int
	anyOut, anyBack, anyLost bool
}

func findOwnColumns(names []string) *ownColumns {
	c := &ownColumns{index: map[string]int{}, runs: map[string]*ownRun{}}
	for i, name := range names {
		c.index[strings.ReplaceAll(strings.ToLower(clean(name)), " ", "_")] = i
	}
	for _, needed := range []string{"run", "outcome", "simulated", "spot"} {
		if _, ok := c.index[needed]; !ok {
			return nil
		}
	}
	return c
}

func (t *table) ownCell(name string) string {
	if i, ok := t.own.index[name]; ok && i < len(t.row) {
		return t.row[i]
	}
	return ""
}

// ownNumber overwrites *v if the row has the cell.
func ownNumber[T ~float64 | ~int](t *table, name string, v *T) (present bool) {
	cell := clean(t.ownCell(name))
	if cell == "" {
		return false
	}
	number, _, err := parseNumber(cell, small, t.mark)
	if err != nil {
		t.fail(t.own.index[name], "%v", err)
	}
	*v = T(number)
	return true
}

func ownOptional[T ~float64 | ~int](t *table, name string) *T {
	if v := new(T); ownNumber(t, name, v) {
		return v
	}
	return nil
}

func (t *table) ownFlag(name string) bool {
	cell := clean(t.ownCell(name))
	if cell != "" && !in(yesWords, cell) && !in(noWords, cell) {
		t.fail(t.own.index[name], "is neither 1 nor 0")
	}
	return in(yesWords, cell)
}

// ownText takes off the guard against formulas.
func (t *table) ownText(name string) string {
	return strings.TrimPrefix(strings.ToValidUTF8(t.ownCell(name), "?"), "'")
}

func (t *table) addOwn(p *bench.Packet) (err error) {
	p.Outcome, p.Inferred = bench.Outcome(strings.ToLower(clean(t.ownCell("outcome")))), t.ownFlag("inferred")
	if hops := ownOptional[int](t, "hops"); hops != nil {
		const most = 7 // a frame counts them in three bits
		p.Hops = min(max(*hops, 0), most)
	}
	if !slices.Contains([]bench.Outcome{bench.Received, bench.Lost, bench.Blocked, bench.Unknown}, p.Outcome) {
		t.fail(t.own.index["outcome"], "is not received, lost, blocked or unknown")
	}
	ownNumber(t, "spot", &p.Spot)
	if p.Outcome == bench.Received {
		p.RSSI, p.SNR = t.rssi(), t.snr()
	}
	name := clean(t.ownCell("run"))
	run := t.own.runs[name]
	if run == nil {
		if run, err = t.newOwnRun(p); err != nil {
			return err
		}
		t.own.runs[name] = run
		t.own.order = append(t.own.order, run)
	}
	if t.ownFlag("simulated") != run.Simulated {
		t.fail(t.own.index["simulated"], "differs within run %.10q: give simulated and real packets different run numbers", name)
	}
	if _, seen := run.spots[p.Spot]; !seen {
		run.spots[p.Spot] = t.ownSpot(p)
	}
	if cell := t.ownCell("run_details"); cell != "" {
		t.takeDetails(run, cell)
	}
	if t.failed != nil {
		return t.failed
	}

	run.packets++
	run.anyOut = run.anyOut || p.Direction == bench.Out
	run.anyBack = run.anyBack || p.Direction == bench.Back
	run.anyLost = run.anyLost || p.Outcome == bench.Lost
	return t.add(run.pendingRun, p)
}

func (t *table) ownSpot(first *bench.Packet) bench.Spot {
	spot := bench.Spot{
		State: bench.Measured, Attenuation: ownOptional[radio.DB](t, "attenuation_db"),
		Noise: [2]*radio.DBm{ownOptional[radio.DBm](t, "near_noise_dbm"), ownOptional[radio.DBm](t, "far_noise_dbm")},
		Name:  t.ownText("spot_name"), Excluded: t.ownFlag("excluded"),
		Base: t.ownText("spot_base"), Floor: ownOptional[int](t, "spot_floor"), Height: ownOptional[radio.Meters](t, "spot_height_m"),
	}
	if !rundetails.PossibleHeight(spot.Height) {
		t.fail(t.own.index["spot_height_m"], "is no antenna's height in metres")
	}
	if first.Spot > 0 {
		spot.Where = first.Where
	}
	return spot
}

func (t *table) takeDetails(run *ownRun, cell string) {
	column := t.own.index["run_details"]
	details, err := rundetails.Parse(cell)
	switch {
	case err != nil:
		t.fail(column, "is not as it was exported (%v): export the run again, or empty the cell", err)
	case run.details != nil && !reflect.DeepEqual(details, run.details):
		t.fail(column, "belongs to another run than the rows before it: give runs from different files different numbers")
	default:
		run.details = details
	}
}

// finishOwn stores what is known only when all the rows are read, since a spreadsheet may have sorted them.
func (t *table) finishOwn() error {
	if t.own == nil {
		return nil
	}
	for _, run := range t.own.order {
		if run.details == nil {
			t.assumeDetails(run)
		} else {
			t.applyDetails(run)
		}

		if err := t.batch.RestoreRun(&run.Run); err != nil {
			return err
		}
		for _, spot := range run.spots {
			if err := t.batch.SaveSpot(run.ID, spot); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *table) applyDetails(run *ownRun) {
	details := run.details
	details.Apply(&run.Run)
	run.first = details.Started

	for _, s := range details.Spots {
		spot, hasRows := run.spots[s.Number]
		if !hasRows {
			spot = s.Spot()
		}
		spot.State = s.State
		run.spots[s.Number] = spot
	}

	if run.packets != details.Packets {
		t.notef("Run %d was exported with %d packets, and the file has %d: its verdict may differ from the original's.",
			run.ID, details.Packets, run.packets)
	}
}

// assumeDetails trusts a run to list its losses only if it has some, or was measured both ways.
func (t *table) assumeDetails(run *ownRun) {
	t.note("Without run_details, which older exports lack, a run is judged as a plain log: " +
		"a tune's search, unreached spots and warnings may be missing. Import its database to keep them.")
	switch {
	case run.LossEvidence != "":
	case run.anyLost || run.FarEnd != "" || run.anyOut && run.anyBack:
		run.LossEvidence = bench.LossListed
	default:
		run.LossEvidence = bench.LossUnseen
	}
}

func (t *table) ownLossEvidence() bench.LossEvidence {
	evidence := bench.LossEvidence(clean(t.ownCell("loss_evidence")))
	if !slices.Contains([]bench.LossEvidence{"", bench.LossListed, bench.LossByCounter, bench.LossByInterval, bench.LossUnseen}, evidence) {
		t.fail(t.own.index["loss_evidence"], "is not listed, counter, interval or none")
	}
	return evidence
}

func (t *table) newOwnRun(first *bench.Packet) (*ownRun, error) {
	r := t.Run
	r.Simulated, r.Moving = t.ownFlag("simulated"), first.Spot == 0
	r.LossEvidence = t.ownLossEvidence()
	for end, name := range []string{"near", "far"} {
		ownNumber(t, name+"_height_m", &r.Link.Height[end])
		ownNumber(t, name+"_gain_dbi", &r.Link.Gain[end])
		ownNumber(t, name+"_cable_loss_db", &r.Link.CableLoss[end])
	}
	ownNumber(t, "frequency_mhz", &r.Link.Frequency)
	ownNumber(t, "channel", &r.Plan.Channel)
	ownNumber(t, "payload_bytes", &r.Plan.Payload)
	ownNumber(t, "margin_db", &r.Criteria.Margin)
	ownNumber(t, "reliability", &r.Criteria.Reliability)
	if end := bench.FarEnd(clean(t.ownCell("far_end"))); end == bench.FarWired || end == bench.FarResponder {
		r.FarEnd = end
	}
	var origin gps.Position
	if ownNumber(t, "origin_latitude", &origin.Latitude) && ownNumber(t, "origin_longitude", &origin.Longitude) && origin.Valid() {
		r.Origin = &origin
	}
	if r.Note == "" {
		r.Note = t.ownText("note")
	}
	if err := errors.Join(r.Link.Validate(), r.Criteria.Validate()); err != nil && t.failed == nil {
		return nil, message.Errorf("line %d: %w", t.rowAt, err)
	}
	run, err := t.newRun(r)
	return &ownRun{pendingRun: run, spots: map[int]bench.Spot{}}, err
}
