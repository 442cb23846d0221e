package export

import (
	"encoding/json"
	"io"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
)

// RunJSON is a run's circumstances as JSON gives them.
type RunJSON struct {
	Run         bench.RunID   `json:"run"`
	Kind        bench.Kind    `json:"kind"`
	Started     time.Time     `json:"started"`
	Finished    bool          `json:"finished"`
	Simulated   bool          `json:"simulated"`
	Packets     int           `json:"packet_count"`
	Note        *string       `json:"note"`
	Source      *string       `json:"source"`
	ToolVersion string        `json:"tool_version"`
	FarEnd      *bench.FarEnd `json:"far_end"`
	Near        endJSON       `json:"near"`
	Far         endJSON       `json:"far"`
	Frequency   radio.MHz     `json:"frequency_mhz"`
	Margin      radio.DB      `json:"margin_db"`
	Reliability float64       `json:"reliability"`
	Latitude    *float64      `json:"origin_latitude"`
	Longitude   *float64      `json:"origin_longitude"`
	Plan        *bench.Plan   `json:"plan"`
	Advice      *bench.Advice `json:"advice"`
	Spots       []spotJSON    `json:"spots"`

	Moving       bool                `json:"moving"`
	LossEvidence *bench.LossEvidence `json:"loss_evidence"`
	Edits        []bench.Edit        `json:"edits"`
}

type endJSON struct {
	Serial    *int         `json:"serial"`
	Firmware  *string      `json:"firmware"`
	Height    radio.Meters `json:"height_m"`
	Gain      radio.DB     `json:"gain_dbi"`
	CableLoss radio.DB     `json:"cable_loss_db"`
}

type spotJSON struct {
	Spot        int             `json:"spot"`
	State       bench.SpotState `json:"state"`
	Distance    *radio.Meters   `json:"distance_m"`
	Attenuation *radio.DB       `json:"attenuation_db"`
	NearNoise   *radio.DBm      `json:"near_noise_dbm"`
	FarNoise    *radio.DBm      `json:"far_noise_dbm"`
	Latitude    *float64        `json:"latitude"`
	Longitude   *float64        `json:"longitude"`
	Name        *string         `json:"name"`
	Excluded    bool            `json:"excluded"`
	Base        *string         `json:"base"`
	Floor       *int            `json:"floor"`
	Height      *radio.Meters   `json:"height_m"`
}

func newSpotJSON(s bench.Spot) spotJSON {
	j := spotJSON{
		Spot: s.Spot, State: s.State, Distance: s.Distance, Attenuation: s.Attenuation,
		NearNoise: s.Noise[0], FarNoise: s.Noise[1], Name: known(s.Name), Excluded: s.Excluded,
		Base: known(s.Base), Floor: s.Floor, Height: s.Height,
	}
	if s.Position != nil {
		j.Latitude, j.Longitude = &s.Position.Latitude, &s.Position.Longitude
	}
	return j
}

func known[T comparable](v T) *T {
	if v == *new(T) {
		return nil
	}
	return &v
}

// Describe gathers the circumstances of runs.
func Describe(db *store.Store, runs []bench.Run) ([]RunJSON, error) {
	all := []RunJSON{}
	for _, r := range runs {
		end := func(i int, d bench.Device) endJSON {
			return endJSON{known(d.Serial), known(d.Firmware), r.Link.Height[i], r.Link.Gain[i], r.Link.CableLoss[i]}
		}
		j := RunJSON{
			Run: r.ID, Kind: r.Kind, Started: r.Started, Finished: r.Finished, Simulated: r.Simulated, Note: known(r.Note),
			Source: known(r.Source), ToolVersion: r.ToolVersion, FarEnd: known(r.FarEnd), Near: end(0, r.Near), Far: end(1, r.Far),
			Frequency: r.Link.Frequency, Margin: r.Criteria.Margin, Reliability: r.Criteria.Reliability, Advice: r.Advice, Spots: []spotJSON{},
			Moving: r.Moving, LossEvidence: known(r.LossEvidence), Edits: append([]bench.Edit{}, r.Edits...),
		}
		if r.Origin != nil {
			j.Latitude, j.Longitude = &r.Origin.Latitude, &r.Origin.Longitude
		}
		if r.Kind != bench.KindImport {
			j.Plan = &r.Plan
		}
		spots, err := db.Spots(r.ID)
		if err != nil {
			return nil, err
		}
		for _, s := range spots {
			j.Spots = append(j.Spots, newSpotJSON(s))
		}
		if j.Packets, err = db.Count(r.ID); err != nil {
			return nil, err
		}
		all = append(all, j)
	}
	return all, nil
}

// JSON writes {"runs": […], "packets": […]}.
func JSON(w io.Writer, db *store.Store, runs []bench.Run) error {
	described, err := Describe(db, runs)
	if err != nil {
		return err
	}
	head, err := json.Marshal(described)
	if err != nil {
		return err
	}
	packets := newList(w, `{"runs":`+string(head)+",\n"+`"packets":`)
	for _, run := range runs {
		if err := db.Packets(run.ID, func(p *bench.Packet) error { return packets.add(newPacket(&run, p)) }); err != nil {
			return err
		}
	}
	return packets.close()
}
