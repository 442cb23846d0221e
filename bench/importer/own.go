package importer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// ownColumns are the further columns of package export's CSV, which make a run
// come back as it was.
type ownColumns struct {
	index map[string]int
	runs  map[string]*runSink
	saved map[ownSpot]bool
}

// ownSpot goes by number, since two spots may share a distance.
type ownSpot struct {
	run    bench.RunID
	number int
}

func findOwnColumns(names []string) *ownColumns {
	c := &ownColumns{index: map[string]int{}, runs: map[string]*runSink{}, saved: map[ownSpot]bool{}}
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

func ownOptional[T ~float64](t *table, name string) *T {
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

func (t *table) addOwn(p *bench.Packet) (err error) {
	p.Outcome, p.Inferred = bench.Outcome(strings.ToLower(clean(t.ownCell("outcome")))), t.ownFlag("inferred")
	if !slices.Contains([]bench.Outcome{bench.Received, bench.Lost, bench.Blocked, bench.Unknown}, p.Outcome) {
		t.fail(t.own.index["outcome"], "is not received, lost, blocked or unknown")
	}
	if ownNumber(t, "spot", &p.Spot); p.Outcome == bench.Received {
		p.RSSI, p.SNR = t.rssi(), t.snr()
	}
	name := clean(t.ownCell("run"))
	run := t.own.runs[name]
	if run == nil {
		if run, err = t.ownRun(p); err != nil {
			return err
		}
		t.own.runs[name] = run
	}
	if t.ownFlag("simulated") != run.Simulated {
		t.fail(t.own.index["simulated"], "differs within run %.10q: give simulated and real packets different run numbers", name)
	}
	if key := (ownSpot{run.ID, p.Spot}); !t.own.saved[key] {
		t.own.saved[key] = true
		spot := bench.Spot{State: bench.Measured, Attenuation: ownOptional[radio.DB](t, "attenuation_db")}
		spot.Noise = [2]*radio.DBm{ownOptional[radio.DBm](t, "near_noise_dbm"), ownOptional[radio.DBm](t, "far_noise_dbm")}
		if p.Spot > 0 {
			spot.Where = p.Where
		}
		err = t.batch.SaveSpot(run.ID, spot)
	}
	if err = errors.Join(t.failed, err); err != nil {
		return err
	}
	return t.add(run, p)
}

func (t *table) ownRun(first *bench.Packet) (*runSink, error) {
	r := t.Run
	r.Simulated, r.Moving = t.ownFlag("simulated"), first.Spot == 0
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
		r.Note = strings.TrimPrefix(strings.ToValidUTF8(t.ownCell("note"), "?"), "'") // the guard against formulas
	}
	if err := errors.Join(r.Link.Validate(), r.Criteria.Validate()); err != nil && t.failed == nil {
		return nil, fmt.Errorf("line %d: %w", t.rowAt, err)
	}
	return t.newRun(r)
}
