package analysis

import (
	"context"
	"math"
	"sync"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/coverage"
)

// CoveragePoint is the prediction for one mode at one place.
type CoveragePoint struct {
	Position gps.Position
	// Distance is from the fixed end, and Nearest from the nearest packets.
	Distance, Nearest radio.Meters
	Mode              radio.Mode
	// Mean is the level of all packets, lost ones included, from which Margin is counted.
	Mean radio.DBm
	// Level is what the packets that arrive would read: near the threshold, more
	// than Mean. Interval holds 95% of single packets.
	Level    radio.DBm
	Interval [2]radio.DBm
	// Probability is the chance that a packet arrives. It is nil if the runs
	// cannot show loss, or if nothing tells where the mode gives out.
	Probability *float64
	// Margin is nil in the latter case.
	Margin  *radio.DB
	Verdict predict.Verdict
	// Doubt says why the verdict is not known.
	Doubt predict.Doubt
	// Confidence is the probability that the criteria are met.
	Confidence float64
}

// At predicts a mode at a position. The zero mode stands for the Coverage's own.
func (c *Coverage) At(position gps.Position, mode radio.Mode) CoveragePoint {
	return c.judge(position, c.model.At(c.plane.point(position)), mode)
}

func (c *Coverage) judge(position gps.Position, p coverage.Prediction, mode radio.Mode) CoveragePoint {
	if !mode.Known() {
		mode = c.Mode
	}
	reading := p.Reading(c.receivers.lowest(mode))
	point := CoveragePoint{
		Position: position, Distance: radio.Meters(c.Origin.MetersTo(position)), Nearest: p.Nearest, Mode: mode,
		Mean: p.Level, Level: reading.Level, Interval: [2]radio.DBm{reading.Low, reading.High},
		Verdict: predict.VerdictNotKnown, Doubt: predict.NoThreshold,
	}
	threshold, known := c.receivers.threshold(mode, c.receivers.noiseAt(point.Distance))
	if !known {
		return point
	}

	ruling := predict.JudgeForecast(p.Forecast, threshold, c.Criteria)
	point.Margin = &ruling.Margin
	point.Verdict = ruling.Verdict
	point.Doubt = ruling.Doubt
	point.Confidence = ruling.Confidence
	if !p.Blind {
		point.Probability = new(p.Delivery(threshold))
	}
	// A small chance of a far weaker level can bring the mean under what is shown for most levels.
	if point.Verdict == predict.VerdictHolds && *point.Probability < c.Criteria.Reliability {
		point.Verdict, point.Doubt = predict.VerdictNotKnown, predict.BorderlineMargin
	}
	return point
}

// Fastest returns the fastest mode that holds at a position, among those asked
// for or else all that may be sent. It returns false if none is shown to.
func (c *Coverage) Fastest(position gps.Position) (radio.Mode, bool) {
	p := c.model.At(c.plane.point(position))
	for _, rung := range c.ladder {
		if c.judge(position, p, rung.Mode).Verdict == predict.VerdictHolds {
			return rung.Mode, true
		}
	}
	return radio.Mode{}, false
}

// CoverageGrid is a map of square cells.
type CoverageGrid struct {
	// SouthWest and NorthEast are its outer corners.
	SouthWest, NorthEast gps.Position
	Columns, Rows        int
	Step                 radio.Meters
	// Points are the cells' centres, row after row from the north-west.
	Points []CoveragePoint
}

// Grid maps a mode over the packets, the fixed end and a border, with so many cells along the longer side.
func (c *Coverage) Grid(mode radio.Mode, cells int) *CoverageGrid {
	return c.grid(context.Background(), cells, func(centre coverage.Point) CoveragePoint { return c.At(c.plane.position(centre), mode) })
}

// Verdicts is Grid for a map. It gives no figures for the cells that are too far from any packet for a verdict.
func (c *Coverage) Verdicts(mode radio.Mode, cells int) *CoverageGrid {
	result, _ := c.VerdictsContext(context.Background(), mode, cells) // only a context that ends makes it fail
	return result
}

// VerdictsContext is Verdicts, which stops with the error of ctx once that ends.
func (c *Coverage) VerdictsContext(ctx context.Context, mode radio.Mode, cells int) (*CoverageGrid, error) {
	g := c.grid(ctx, cells, func(centre coverage.Point) CoveragePoint {
		position := c.plane.position(centre)
		if c.model.Far(centre) {
			return CoveragePoint{Position: position, Verdict: predict.VerdictNotKnown}
		}
		return c.At(position, mode)
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return g, nil
}

// grid leaves cells empty once ctx ends.
func (c *Coverage) grid(ctx context.Context, cells int, at func(coverage.Point) CoveragePoint) *CoverageGrid {
	low, high := c.bounds()
	width, height := high.East-low.East, high.North-low.North
	step := max(width, height) / float64(max(cells, 1))
	count := func(length float64) int { return max(int(math.Ceil(length/step-1e-6)), 1) }

	g := &CoverageGrid{Columns: count(width), Rows: count(height), Step: radio.Meters(step)}
	high = coverage.Point{East: low.East + step*float64(g.Columns), North: low.North + step*float64(g.Rows)}
	g.SouthWest, g.NorthEast = c.plane.position(low), c.plane.position(high)

	g.Points = make([]CoveragePoint, g.Columns*g.Rows)
	var running sync.WaitGroup
	for row := range g.Rows {
		running.Go(func() {
			for column := range g.Columns {
				if ctx.Err() != nil {
					return
				}
				centre := coverage.Point{East: low.East + step*(float64(column)+0.5), North: high.North - step*(float64(row)+0.5)}
				g.Points[row*g.Columns+column] = at(centre)
			}
		})
	}
	running.Wait()
	return g
}

// bounds leaves a border wide enough to show where knowledge ends.
func (c *Coverage) bounds() (low, high coverage.Point) {
	for _, cell := range c.Packets {
		p := c.plane.point(cell.Position)
		low = coverage.Point{East: min(low.East, p.East), North: min(low.North, p.North)}
		high = coverage.Point{East: max(high.East, p.East), North: max(high.North, p.North)}
	}

	border := max(1.2*float64(c.model.Support()), 0.05*max(high.East-low.East, high.North-low.North))
	low = coverage.Point{East: low.East - border, North: low.North - border}
	high = coverage.Point{East: high.East + border, North: high.North + border}
	return low, high
}

// NextPlaces returns up to count places at which another measurement would
// teach most, best first: where the verdict is most open, and the level least known.
func (c *Coverage) NextPlaces(mode radio.Mode, count int) []CoveragePoint {
	const cells, apart = 40, 6 // the latter in cells
	g := c.Grid(mode, cells)

	var candidates []coverage.Candidate
	for _, p := range g.Points {
		if p.Verdict != predict.VerdictNotKnown {
			continue
		}
		const unseen = 0.02 // the model may be wrong where it is sure
		open := p.Confidence*(1-p.Confidence) + unseen
		candidates = append(candidates, coverage.Candidate{At: c.plane.point(p.Position), Doubt: open * float64(p.Interval[1]-p.Interval[0])})
	}

	var places []CoveragePoint
	for _, p := range c.model.MostTelling(candidates, count, apart*float64(g.Step)) {
		places = append(places, c.At(c.plane.position(p), mode))
	}
	return places
}
