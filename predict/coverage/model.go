package coverage

import (
	"context"
	"math"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

// ErrNoLevels means that there is nothing to learn from.
var ErrNoLevels = message.Errorf("no packet with a position arrived with a level, so there is nothing to map: measure nearer too")

// Options say what is known beside the packets.
type Options struct {
	// Abscissa is the figure in which the level would fall along a line over
	// reflecting ground. It gets a fitted weight beside log10 of the distance.
	Abscissa func(radio.Meters) float64
	// Diffraction, if set, gives the loss over the terrain to a point, or false where that is not known.
	Diffraction func(Point) (radio.DB, bool)
	// Blind marks a record that lists only what arrived.
	Blind bool
}

// Model is what a Survey shows. It is safe for concurrent use if its Diffraction is.
type Model struct {
	// Validation is nil if the places are too few to leave some out.
	Validation *Validation
	// Terrain is nil if no diffraction was given.
	Terrain *Terrain
	// Asymmetry is by how much packets out are stronger than those back. Levels are the weaker direction's.
	Asymmetry radio.DB

	options Options
	side    float64
	// overTerrain is nil unless it predicts better than plain.
	plain, overTerrain *field
}

// Terrain is what came of trying diffraction loss in the trend.
type Terrain struct {
	Used bool
	// Weight is the share of the calculated loss that the packets show.
	Weight float64
	// With and Without are the cross-validations, or nil where there was none.
	With, Without *Validation
	// Missing counts the cells without terrain, out of Cells.
	Missing, Cells int
}

// Learn fits the model, and tests it on places left out.
func (s *Survey) Learn(o Options) (*Model, error) {
	return s.LearnContext(context.Background(), o)
}

// LearnContext is Learn, which stops with the error of ctx once that ends.
func (s *Survey) LearnContext(ctx context.Context, o Options) (*Model, error) {
	if o.Abscissa == nil {
		o.Abscissa = func(d radio.Meters) float64 { return math.Log10(float64(d)) }
	}
	m := &Model{options: o, side: cellSide(s.growth), Asymmetry: radio.DB(s.asymmetry())}

	nodes := make([]node, len(s.cells))
	levels := 0.0
	for i, c := range s.cells {
		nodes[i] = m.newNode(c)
		levels += nodes[i].levels.n
	}
	if levels == 0 {
		return nil, ErrNoLevels
	}

	m.plain = newField(nodes, typicalKernel, typicalReceiver)
	if err := m.plain.learn(ctx); err != nil {
		return nil, err
	}
	m.Validation = m.validate(nodes, m.plain)
	if o.Diffraction != nil {
		m.tryTerrain(ctx, nodes)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Model) place(p Point) place {
	// A position is not exact, so neither a null nor the fixed end itself is a sharp point.
	d := math.Hypot(float64(p.Distance()), finestCell)
	blurs := [...]float64{-0.75, -0.25, 0.25, 0.75}
	ground := 0.0
	for _, blur := range blurs {
		near := d + blur*finestCell
		ground += (m.options.Abscissa(radio.Meters(near)) - math.Log10(near)) / float64(len(blurs))
	}

	// Close to the fixed end, bearings mean little.
	soft := d + leastSquare/2
	return place{
		Point: p, heading: Point{p.East / soft, p.North / soft},
		logDistance: math.Log(soft), terms: terms{1, math.Log10(d), 0, ground},
	}
}

// newNode brings the stronger direction down to the weaker.
func (m *Model) newNode(c *cell) node {
	shifts := [2]float64{min(-float64(m.Asymmetry), 0), min(float64(m.Asymmetry), 0)}
	n := node{place: m.place(c.at), packets: c.packets}
	for _, t := range c.tallies {
		t.levels = t.levels.shifted(shifts[t.way])
		t.threshold += shifts[t.way]
		n.tallies = append(n.tallies, t)
		n.levels.add(t.levels)
		n.arrived += t.arrived()
	}
	return n
}

// tryTerrain writes the diffraction loss into the nodes. It gives up once ctx ends.
func (m *Model) tryTerrain(ctx context.Context, nodes []node) {
	var known moments
	var missing []*node
	for i := range nodes {
		if ctx.Err() != nil {
			return
		}
		loss, ok := m.options.Diffraction(nodes[i].Point)
		if !ok {
			missing = append(missing, &nodes[i])
			continue
		}
		nodes[i].terms[2] = float64(loss)
		known.add(moments{n: 1, sum: float64(loss)})
	}
	m.Terrain = &Terrain{Without: m.Validation, Missing: len(missing), Cells: len(nodes)}
	if m.Validation == nil || 2*len(missing) > len(nodes) {
		return
	}
	for _, n := range missing {
		n.terms[2] = known.mean()
	}

	f := newField(nodes, m.plain.kernel, m.plain.receiver)
	if f.learn(ctx) != nil {
		return
	}
	m.Terrain.With = m.validate(nodes, f)
	m.Terrain.Weight = -f.trend.weights[2]

	const worthIt = 0.99 // a smaller gain comes by chance
	if m.Terrain.Weight > 0 && m.Terrain.With.Error < worthIt*m.Validation.Error {
		m.Terrain.Used = true
		m.overTerrain = f
		m.Validation = m.Terrain.With
	}
}

// Support returns how far from a packet anything is known: twice the distance
// over which shadowing fades, within bounds. An untested model knows only its own cells.
func (m *Model) Support() radio.Meters {
	if m.Validation == nil {
		return radio.Meters(max(m.side, 3*finestCell))
	}
	const most = 200 // metres
	return radio.Meters(max(min(2*m.plain.kernel.meters, most), leastSquare, m.side))
}

// Prediction is what the model expects at one point.
type Prediction struct {
	predict.Forecast
	// Nearest is the distance to the nearest cell with packets.
	Nearest radio.Meters

	receiver receiver
	// heard is the level by the packets that arrived alone, where that may differ.
	heard *float64
}

// At predicts one point.
func (m *Model) At(p Point) Prediction {
	at, f := m.place(p), m.plain
	if m.overTerrain != nil {
		if loss, ok := m.options.Diffraction(p); ok {
			at.terms[2] = float64(loss)
			f = m.overTerrain
		}
	}

	prediction := m.predict(f, &at)
	prediction.Far = prediction.Nearest > m.Support()
	return prediction
}

// Far is Prediction.Far, at a fraction of the cost.
func (m *Model) Far(p Point) bool {
	at := m.place(p)
	return radio.Meters(at.metersTo(m.plain.tree.nearest(p, 1, nil)[0].Point)) > m.Support()
}

func (m *Model) predict(f *field, at *place) Prediction {
	level, near := f.level(at)
	stray := f.stray(at.Point, near)

	// In large cells, part of what looks like fading is a difference between places.
	r := f.receiver
	ofPlace := min(f.kernel.withinCell(m.side), 0.75*square(r.fading))
	r.fading = math.Sqrt(square(r.fading) - ofPlace)

	variance := level.variance + ofPlace
	variance += f.surprise * (variance + square(r.fading))

	var heard *float64
	if f.heard != nil {
		level, _ := f.heard.level(at)
		heard = &level.mean
	}

	return Prediction{
		Forecast: predict.Forecast{
			Level: radio.DBm(level.mean), StandardError: radio.DB(math.Sqrt(variance)),
			Fading: radio.DB(r.fading), Early: radio.DB(r.shift),
			Stray: stray.share(), StrayPackets: stray.packets, Blind: m.options.Blind,
		},
		Nearest:  radio.Meters(at.metersTo(near[0].Point)),
		receiver: r,
		heard:    heard,
	}
}

// Delivery returns the chance that a packet reaches a receiver with the given threshold.
func (p Prediction) Delivery(threshold radio.DBm) float64 {
	level := normal{float64(p.Level), square(float64(p.StandardError))}
	return (1 - p.Stray) * p.receiver.clears(level, float64(threshold))
}
