package predict

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

// Fate is what became of a packet.
type Fate int

// The fates.
const (
	Arrived Fate = iota
	Lost
	HeldBack   // by carrier sense, so it never flew
	Unanswered // and the far end could not be asked why
)

// Sample is one packet. Nil and zero values are not known.
type Sample struct {
	Time      time.Time
	Spot      int
	Distance  *radio.Meters
	Bearing   *Bearing
	Mode      radio.Mode
	Power     *radio.Power
	Direction Direction
	Fate      Fate
	Inferred  bool
	Level     *radio.DBm
	SNR       *radio.DB
}

// Setting is a mode at a power.
type Setting struct {
	Mode  radio.Mode
	Power radio.Power
}

// Spot is a place at which the far end stood. On the move, spot 0 holds the noise.
type Spot struct {
	Place
	// Noise is the peak on the idle channel, at the near end and the far one.
	Noise [2]*radio.DBm
	// Unreached means that a responder stopped answering there, or never did.
	Unreached bool
	// Indoors means that the two-ray model says nothing of the link.
	Indoors bool
	// Height is that of the near antenna, where it is not the run's.
	Height *radio.Meters
}

// link returns the run's link, as it was set up at the spot.
func (s Spot) link(run propagation.Link) propagation.Link {
	if s.Height != nil {
		run.Height[0] = *s.Height
	}
	return run
}

// Circumstances are what the packets of a run share.
type Circumstances struct {
	Link    propagation.Link
	Channel radio.Channel
	Payload int
	Spots   []Spot
	// Planned are the settings that a sweep was to measure at each spot.
	Planned []Setting
	// Moving sums the packets in bands of distance, in place of spots.
	Moving bool
	// TwoWay means that both directions were to be measured.
	TwoWay bool
	// Answering means that Back packets came only as answers to Out ones.
	Answering bool
	// Sight says whether lost packets are among the evidence.
	Sight Sight
	// Interval is the time from one probe to the next, if the run was meant to watch the link.
	Interval time.Duration
	// Search is nil unless the run was a search for a mode.
	Search *Search
}

// Sight is whether a record can show loss.
type Sight int

// The kinds of sight.
const (
	SeesLoss   Sight = iota
	SeesNoLoss       // it lists only what arrived
	MaySeeLoss       // which only a lost packet in it settles
)

// Blind reports whether the evidence cannot show loss, and so no delivery either.
func (e *Evidence) Blind() bool {
	return e.Sight == SeesNoLoss || e.Sight == MaySeeLoss && !e.anyLost
}

// Search describes a search for the fastest mode at one power.
type Search struct {
	Modes []radio.Mode
	Power radio.Power
	// Pick is the mode that it settled on, if any.
	Pick radio.Mode
	// Stepped means that the power was lowered in steps, to prove the margin.
	Stepped bool
}

// Evidence gathers a run's packets for Judge, in memory that does not grow with their number.
type Evidence struct {
	Circumstances
	places  map[placeID]*placeEvidence
	tracks  []*track
	anyLost bool

	lastTrial *trial // most packets belong with the one before
}

// NewEvidence returns evidence without packets.
func NewEvidence(c Circumstances) *Evidence {
	const usualPayload = 10
	c.Channel = cmp.Or(c.Channel, radio.DefaultChannel)
	c.Payload = cmp.Or(c.Payload, usualPayload)

	e := &Evidence{Circumstances: c, places: map[placeID]*placeEvidence{}}
	for _, spot := range c.Spots {
		if !spot.Unreached {
			continue
		}
		place := e.place(placeID{spot: spot.Spot})
		for _, s := range c.Planned { // what was never reached is a result too
			place.trial(settingID{s.Mode, s.Power, true})
		}
	}
	return e
}

type placeID struct {
	spot int
	band [2]radio.Meters // zero at a spot
}

// settingID is a Setting of which either half may be unknown. An unknown power is 0.
type settingID struct {
	mode       radio.Mode
	power      radio.Power
	powerKnown bool
}

func (s settingID) knownPower() *radio.Power {
	if !s.powerKnown {
		return nil
	}
	return &s.power
}

type placeEvidence struct {
	Spot
	id       placeID
	farthest radio.Meters
	trials   []*trial // in the order measured
	index    map[settingID]*trial
}

// trial is the packets of one setting at one place.
type trial struct {
	settingID
	place     *placeEvidence
	legs      [2]leg // out, back
	history   history
	distances float64 // their sum
	placed    int     // packets with a distance
}

var directions = [2]Direction{Out, Back}

// Add takes one packet. Those of one setting and direction must come in the order sent.
func (e *Evidence) Add(s *Sample) {
	id := placeID{spot: s.Spot}
	if e.Moving && s.Distance != nil {
		id.band = BandOf(*s.Distance)
	}
	setting := settingID{mode: s.Mode}
	if s.Power != nil {
		setting = settingID{s.Mode, *s.Power, true}
	}
	if t := e.lastTrial; t == nil || t.settingID != setting || t.place.id != id {
		e.lastTrial = e.place(id).trial(setting)
	}

	t := e.lastTrial
	t.legs[s.way()].add(s)
	e.anyLost = e.anyLost || s.Fate == Lost
	if s.Distance != nil {
		t.locate(*s.Distance)
	}

	switch {
	case !e.Moving:
		t.history.add(s, &e.Circumstances)
	case s.Distance != nil:
		e.track(setting).add(s)
	}
}

func (s *Sample) way() int {
	if s.Direction == Back {
		return 1
	}
	return 0
}

func (t *trial) locate(d radio.Meters) {
	t.distances += float64(d)
	t.placed++
	t.place.farthest = max(t.place.farthest, d)
	if t.place.Distance == nil {
		t.place.Distance = new(d)
	}
}

// distance is the spot's or, within a band, the mean.
func (t *trial) distance() *radio.Meters {
	if t.place.Band == nil || t.placed == 0 {
		return t.place.Distance
	}
	return new(radio.Meters(t.distances / float64(t.placed)))
}

func (e *Evidence) place(id placeID) *placeEvidence {
	if p := e.places[id]; p != nil {
		return p
	}
	p := &placeEvidence{Spot: e.spot(id.spot), id: id, index: map[settingID]*trial{}}
	if id.band[1] > 0 {
		p.Band = new(id.band)
	}
	e.places[id] = p
	return p
}

func (e *Evidence) spot(number int) Spot {
	if i := number - 1; i >= 0 && i < len(e.Spots) && e.Spots[i].Spot == number { // as in a table of many links
		return e.Spots[i]
	}
	for _, s := range e.Spots {
		if s.Spot == number {
			return s
		}
	}
	return Spot{Place: Place{Spot: number}}
}

func (p *placeEvidence) trial(setting settingID) *trial {
	t := p.index[setting]
	if t == nil {
		t = &trial{settingID: setting, place: p}
		p.index[setting] = t
		p.trials = append(p.trials, t)
	}
	return t
}

// inOrder returns the places, nearest first.
func (e *Evidence) inOrder() []*placeEvidence {
	return slices.SortedFunc(maps.Values(e.places), func(a, b *placeEvidence) int {
		return cmp.Or(cmp.Compare(a.order(), b.order()), cmp.Compare(a.id.spot, b.id.spot))
	})
}

func (p *placeEvidence) order() float64 {
	switch {
	case p.Distance != nil:
		return float64(*p.Distance)
	case p.Attenuation != nil:
		return float64(*p.Attenuation)
	}
	return math.Inf(1)
}

func (e *Evidence) airtime(m radio.Mode) time.Duration { return m.Airtime(e.Channel, e.Payload) }

// BandOf returns the band in which packets on the move are summed.
func BandOf(d radio.Meters) [2]radio.Meters {
	var width radio.Meters
	switch {
	case d < 100:
		width = 25
	case d < 1000:
		width = 100
	case d < 3000:
		width = 250
	case d < 10000:
		width = 1000
	default:
		width = 5000
	}
	from := radio.Meters(math.Floor(float64(d/width))) * width
	return [2]radio.Meters{from, from + width}
}
