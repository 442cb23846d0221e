package live

import (
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/phrase"
)

// window is how many packets a snapshot is made from.
const window = 240

// snapshot is all that the page shows, but for the map. It is not changed once published.
type snapshot struct {
	// Problem says why the database cannot be read.
	Problem string `json:"problem,omitzero"`
	// Run is 0 while there is none.
	Run       bench.RunID `json:"run"`
	Title     string      `json:"title"`
	Setting   string      `json:"setting"`
	Simulated bool        `json:"simulated"`
	Finished  bool        `json:"finished"`
	Required  radio.DB    `json:"required_db"`
	// Patience is the seconds without a record after which the figures count as old.
	Patience float64 `json:"patience_s"`

	Out      way           `json:"out"`
	Back     way           `json:"back"`
	Loss     loss          `json:"loss"`
	Distance *radio.Meters `json:"distance_m"`
	Origin   *place        `json:"origin"`
	Points   []point       `json:"points"`
	Rows     []row         `json:"rows,omitzero"`

	recorded, heard, fixed moment
}

// place is a longitude and a latitude.
type place [2]float64

func placeOf(p *gps.Position) *place {
	if p == nil {
		return nil
	}
	return &place{p.Longitude, p.Latitude}
}

// point is a packet on the chart and the track.
type point struct {
	// Before is the seconds by which it precedes the newest.
	Before    float64         `json:"before_s"`
	Direction bench.Direction `json:"direction"`
	Outcome   bench.Outcome   `json:"outcome"`
	Level     *radio.DBm      `json:"level_dbm,omitzero"`
	Place     *place          `json:"place,omitzero"`
}

// moment ties a packet's stored time to this process's steady clock, so that its
// age survives a clock that is set, and a simulation that runs ahead.
type moment struct{ stored, steady time.Time }

func (m moment) advance(stored, now time.Time) moment {
	if stored.IsZero() || stored.Equal(m.stored) {
		return m
	}
	return moment{stored: stored, steady: now.Add(-max(now.Sub(stored), 0))}
}

// age is in seconds, or nil if there has been no such moment.
func (m moment) age(now time.Time) *float64 {
	if m.stored.IsZero() {
		return nil
	}
	return new(now.Sub(m.steady).Seconds())
}

func newSnapshot(run bench.Run, spots []bench.Spot, packets []bench.Packet, previous *snapshot, now time.Time, language wording.Language) *snapshot {
	s := &snapshot{
		Run: run.ID, Title: language.Sprintf("%v", phrase.Title(run)), Simulated: run.Simulated, Finished: run.Finished,
		Required: run.Criteria.Margin, Origin: placeOf(run.Origin), Patience: patience(run, packets).Seconds(),
	}
	if len(packets) == 0 {
		return s
	}

	last := packets[len(packets)-1]
	if last.Mode.Known() {
		s.Setting = language.Sprintf("%v", phrase.Setting(last.Mode, last.Power))
	}
	s.Distance = last.Distance
	current := newPresent(run, spots, packets)
	s.Out = current.way(bench.Out)
	s.Back = current.way(bench.Back)
	s.Loss = current.loss()

	if run.Plan.Polled {
		s.Rows = newRows(run, spots, packets)
		packets = packets[max(len(packets)-window, 0):]
	}

	var heard, fixed time.Time
	for _, p := range packets {
		s.Points = append(s.Points, point{last.Time.Sub(p.Time).Seconds(), p.Direction, p.Outcome, p.RSSI, placeOf(p.Position)})
		if p.Outcome == bench.Received {
			heard = p.Time
		}
		if p.Position != nil {
			fixed = p.Time
		}
	}

	if previous.Run != run.ID {
		previous = &snapshot{}
	}
	s.recorded = previous.recorded.advance(last.Time, now)
	s.heard = previous.heard.advance(heard, now)
	s.fixed = previous.fixed.advance(fixed, now)
	return s
}

// patience allows for the run's own pace: a soak may probe once a minute.
func patience(run bench.Run, packets []bench.Packet) time.Duration {
	const least = 10 * time.Second
	pace := run.Plan.Interval.Duration()

	var gaps []time.Duration
	for i := max(len(packets)-lossPackets, 1); i < len(packets); i++ {
		gaps = append(gaps, packets[i].Time.Sub(packets[i-1].Time))
	}
	if len(gaps) > 0 {
		slices.Sort(gaps)
		pace = max(pace, gaps[len(gaps)*3/4]) // half of them lie between a probe and its answer
	}
	return max(least, 3*pace)
}

// event is a snapshot as it is sent. Ages are in seconds, so that the phone's clock plays no part.
type event struct {
	*snapshot
	RecordAge *float64 `json:"record_age_s"`
	HeardAge  *float64 `json:"heard_age_s"`
	FixAge    *float64 `json:"fix_age_s"`
}

func (s *snapshot) at(now time.Time) event {
	return event{s, s.recorded.age(now), s.heard.age(now), s.fixed.age(now)}
}
