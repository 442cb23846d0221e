package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
	"lra1bench/internal/pooling"
	"lra1bench/predict"
	"lra1bench/predict/coverage"
	"lra1bench/predict/propagation"
)

var (
	// ErrNoPositions means that the runs have nothing to put on a map.
	ErrNoPositions = message.Errorf("a map needs packets with positions, and the position of the fixed end")
	// ErrOtherFixedEnd refuses to pool runs whose paths differ.
	ErrOtherFixedEnd = message.Errorf("these runs were not measured over the same paths")
)

// CoverageOptions say what to ask of a map.
type CoverageOptions struct {
	// FitOptions say how to pool the runs, and which modes, power and antennas to answer for.
	FitOptions
	// Margin is the reserve that a link needs to hold. The default is the latest run's.
	Margin *radio.DB
	// Diffraction, if set, gives the loss over the terrain from the fixed end to
	// a position, or false where terrain is missing. It is called from one goroutine at a time.
	Diffraction func(from, to gps.Position, link propagation.Link) (radio.DB, bool)
}

// Coverage predicts the link from one fixed end to any place. Levels are those
// of the Fit's Link and Power, in the weaker direction.
type Coverage struct {
	// Fit has the runs that were pooled, and whether they are simulated.
	Fit      *Fit
	Origin   gps.Position
	Criteria predict.Criteria
	// Mode is the most sensitive of those asked for, or else of those measured. It is zero for an unknown radio.
	Mode radio.Mode
	// Packets are summed in a few thousand small squares at most, for drawing.
	Packets []PacketCell
	// Validation is the model's own test, or nil if the places are too few.
	Validation *coverage.Validation
	// Terrain is nil if no Diffraction was given.
	Terrain  *coverage.Terrain
	Findings []predict.Finding

	model     *coverage.Model
	plane     plane
	receivers receivers
	ladder    predict.Ladder
}

// PacketCell is the packets of one small square.
type PacketCell struct {
	Position       gps.Position
	Received, Lost int
	// Level is the mean of those that arrived, or nil.
	Level *radio.DBm
}

// CoverRuns pools the runs that have a fixed end, and learns their site.
func CoverRuns(db *store.Store, runs []bench.Run, o CoverageOptions) (*Coverage, error) {
	return CoverRunsContext(context.Background(), db, runs, o)
}

// CoverRunsContext is CoverRuns, which stops with the error of ctx once that ends.
func CoverRunsContext(ctx context.Context, db *store.Store, runs []bench.Run, o CoverageOptions) (*Coverage, error) {
	placed := slices.DeleteFunc(slices.Clone(runs), func(r bench.Run) bool { return r.Origin == nil })
	if len(placed) == 0 {
		return nil, message.Errorf("%w: measure with walk, or import with %v", ErrNoPositions, option.Origin)
	}
	if err := checkSamePaths(placed); err != nil {
		return nil, err
	}

	db = db.WithContext(ctx)
	fit, err := FitRuns(db, placed, o.FitOptions)
	if err != nil {
		return nil, err
	}
	latest := fit.Latest()
	c := &Coverage{
		Fit: fit, Origin: *latest.Origin, plane: newPlane(*latest.Origin),
		Criteria: predict.Criteria{Margin: *cmp.Or(o.Margin, &latest.Criteria.Margin), Reliability: fit.Reliability},
	}
	if err := c.Criteria.Validate(); err != nil {
		return nil, err
	}

	c.receivers = newReceivers(fit, o.Sensitivity)
	packets, err := c.gather(db)
	if err != nil {
		return nil, err
	}
	if err := c.learn(ctx, &packets.Survey, o); err != nil {
		return nil, err
	}

	c.chooseModes(o.Modes)
	c.Findings = slices.Concat(c.modelFindings(), c.inputFindings(runs, packets), c.inheritedFindings())
	return c, nil
}

func checkSamePaths(runs []bench.Run) error {
	first := runs[0]
	for _, r := range runs[1:] {
		switch {
		case !pooling.SamePlace(first, r):
			return message.Errorf("%w: the fixed ends of runs %d and %d are %.0f m apart; map them one by one", ErrOtherFixedEnd, first.ID, r.ID, float64(pooling.Apart(first, r)))
		case !pooling.SamePaths(first, r):
			return message.Errorf("%w: runs %d and %d have different antenna heights; map them one by one", ErrOtherFixedEnd, first.ID, r.ID)
		}
	}
	return nil
}

// placedPackets is one pass over the packets.
type placedPackets struct {
	coverage.Survey
	unplaced, unanswered int
	// towards counts the packets by the end that was to receive them.
	towards [2]int
}

func (c *Coverage) gather(db *store.Store) (*placedPackets, error) {
	packets := &placedPackets{}
	for _, run := range c.Fit.Runs {
		if err := db.Scan(run.ID, func(p *bench.Packet) { c.take(packets, &run, p) }); err != nil {
			return nil, err
		}
	}
	if packets.towards == [2]int{} {
		return nil, message.Errorf("%w: no packet of these runs has a position; %v places them by a track", ErrNoPositions, option.Placing)
	}
	return packets, nil
}

func (c *Coverage) take(packets *placedPackets, run *bench.Run, p *bench.Packet) {
	switch {
	case p.Outcome == bench.Blocked:
		return
	case p.Position == nil:
		packets.unplaced++
		return
	case p.Outcome == bench.Unknown: // counts as lost, as in the judge's reach
		packets.unanswered++
	}

	offset, end := c.Fit.offset(run, p), receivingEnd(p.Direction)
	packet := coverage.Packet{
		At: c.plane.point(*p.Position), Back: p.Direction == bench.Back, Received: p.Outcome == bench.Received,
		Level: radio.DBm(math.NaN()), Threshold: c.receivers.measuredWith(p.Mode, run.ID, end).Plus(offset),
	}
	if packet.Received && p.RSSI != nil {
		packet.Level = p.RSSI.Plus(offset)
	}
	packets.towards[end]++
	packets.Add(packet)
}

func (c *Coverage) learn(ctx context.Context, s *coverage.Survey, o CoverageOptions) (err error) {
	options := coverage.Options{Abscissa: c.Fit.Abscissa, Blind: c.Fit.surveyed.LossUnseen}
	if o.Diffraction != nil {
		var oneAtATime sync.Mutex
		options.Diffraction = func(p coverage.Point) (radio.DB, bool) {
			oneAtATime.Lock()
			defer oneAtATime.Unlock()

			loss, ok := o.Diffraction(c.Origin, c.plane.position(p), c.Fit.Link)
			return loss, ok && !math.IsNaN(float64(loss)) && !math.IsInf(float64(loss), 0)
		}
	}
	if c.model, err = s.LearnContext(ctx, options); err != nil {
		return err
	}

	c.Validation = c.model.Validation
	c.Terrain = c.model.Terrain
	for _, cell := range s.Cells() {
		c.Packets = append(c.Packets, PacketCell{c.plane.position(cell.At), cell.Received, cell.Lost, cell.Level})
	}
	return nil
}

// chooseModes settles the map's mode, and those among which the fastest is sought.
func (c *Coverage) chooseModes(asked []radio.Mode) {
	answered, candidates := asked, asked
	if len(asked) == 0 {
		answered, candidates = c.receivers.measured, radio.Modes()
	}
	for _, m := range answered {
		if m.Known() && (!c.Mode.Known() || m.Sensitivity() < c.Mode.Sensitivity()) {
			c.Mode = m
		}
	}

	if !c.Mode.Known() { // the levels may not be an LRA1's
		return
	}

	plan := c.Fit.Latest().Plan
	channel, payload := cmp.Or(plan.Channel, usualChannel), cmp.Or(plan.Payload, usualPayload)
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(m radio.Mode) bool {
		return !m.Known() || m.Advisable(channel, payload) != nil
	})
	c.ladder = predict.NewLadder(candidates, channel, payload)
}

// A log names no channel or payload to rank the modes by.
const (
	usualChannel radio.Channel = 36
	usualPayload int           = 10
)
