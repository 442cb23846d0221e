package present

import (
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// Setup lists how a run was measured, and what was corrected afterwards.
func Setup(c *analysis.Comparison) *Table {
	r := c.Run
	t := &Table{Labels: true, Columns: make([]Column, 2)}
	add := func(when bool, name, value message.Message) {
		if when {
			t.Add(name, value)
		}
	}

	add(r.Source != "", message.New("Imported from"), message.Text(r.Source))
	add(true, message.New("Started"), message.Text(r.Started.Format("2006-01-02 15:04 -07:00")))
	add(true, message.New("Link (near, far)"), phrase.Link(r.Link))
	add(r.Plan.Channel != 0, message.New("Channel"), message.Textf("%d", r.Plan.Channel))
	add(r.Plan.Payload != 0, message.New("Payload"), message.New("%d bytes", r.Plan.Payload))
	add(r.Kind == bench.KindSweep, message.New("Packets"), message.New("%d each way, for each setting and spot", r.Plan.Count))
	add(r.Near.Firmware != "", message.New("Near module"), message.New("serial %d, %s", r.Near.Serial, r.Near.Firmware))
	add(r.Far.Firmware != "", message.New("Far module"), message.New("serial %d, %s", r.Far.Serial, r.Far.Firmware))
	add(r.FarEnd == bench.FarResponder, message.New("Far module"), message.New("stand-alone responder, waiting in %v", r.Plan.Home))
	add(r.FarEnd == bench.FarResponder && r.Far.Serial != 0, message.New("Its serial"), message.Textf("%d", r.Far.Serial))
	for end, peak := range c.PeakNoise() {
		if peak != nil {
			t.Add([...]message.Message{message.New("Noise, near"), message.New("Noise, far")}[end], message.New("at most %.0f dBm", *peak))
		}
	}
	add(true, message.New("Recorded by"), message.Text("lra1bench "+r.ToolVersion))
	for _, edit := range r.Edits {
		for _, f := range analysis.EditFindings(r.ID, c.Spots, edit) {
			t.Add(message.New("Edited %v", phrase.Clock(edit.Time)), phrase.Of(f))
		}
	}
	return t
}
