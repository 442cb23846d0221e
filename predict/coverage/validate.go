package coverage

import (
	"math"
	"sync"

	"lra1bench/driver/radio"
)

const (
	folds       = 5
	leastSquare = 50.0 // metres
)

// Validation is how the model did on squares that were left out in turn.
type Validation struct {
	Square radio.Meters
	// Levels counts the packets that arrived with one. The errors are their RMS,
	// about the model and about a line in log distance.
	Levels           int
	Error, LineError radio.DB
	// Held is the share of them within the 95% interval.
	Held float64
	// Brier is the mean squared error of the chance of delivery.
	Brier float64
}

// validate refits each fold but for the kernel and the receiver, which are the whole
// field's. It widens that field's doubt if the levels left out were further off than it expected.
func (m *Model) validate(nodes []node, whole *field) *Validation {
	side := max(leastSquare, 2*m.side)
	foldOf := assignFolds(nodes, side)
	if foldOf == nil {
		return nil
	}

	predictions := make([]Prediction, len(nodes))
	lines := make([]float64, len(nodes))
	var running sync.WaitGroup
	for fold := range folds {
		running.Go(func() {
			var kept []node
			for i, n := range nodes {
				if foldOf[i] != fold {
					kept = append(kept, n)
				}
			}

			f, line := whole.refit(kept), distanceLine(kept)
			for i, n := range nodes {
				if foldOf[i] == fold {
					predictions[i] = m.predict(f, &n.place)
					lines[i] = line.complete(kriged{unexplained: n.lineTerms()}).mean
				}
			}
		})
	}
	running.Wait()

	var s score
	for i := range nodes {
		s.add(&nodes[i], predictions[i], lines[i])
	}
	whole.surprise = max(s.surprise/s.cells-1, 0)

	return &Validation{
		Square: radio.Meters(math.Round(side)), Levels: int(s.levels), Held: s.held / s.levels, Brier: s.brier / s.packets,
		Error: radio.DB(math.Sqrt(s.squares / s.levels)), LineError: radio.DB(math.Sqrt(s.lineSquares / s.levels)),
	}
}

func (f *field) refit(nodes []node) *field {
	other := newField(nodes, f.kernel, f.receiver)
	other.settle(2)
	if f.heard != nil {
		other.heard = other.newHeard(f.heard.kernel)
	}
	return other
}

// assignFolds deals the squares out in the order walked. It returns nil if too few have a level.
func assignFolds(nodes []node, side float64) []int {
	dealt, heard := map[[2]int]int{}, map[[2]int]bool{}
	foldOf := make([]int, len(nodes))
	for i, n := range nodes {
		key := [2]int{int(math.Floor(n.East / side)), int(math.Floor(n.North / side))}
		if _, seen := dealt[key]; !seen {
			dealt[key] = len(dealt) % folds
		}
		foldOf[i] = dealt[key]
		if n.levels.n > 0 {
			heard[key] = true
		}
	}
	if len(heard) < folds {
		return nil
	}
	return foldOf
}

func (p *place) lineTerms() terms { return terms{1, p.terms[1]} }

// distanceLine is least squares through the levels that arrived.
func distanceLine(nodes []node) trend {
	t := newTrend()
	for _, n := range nodes {
		if n.levels.n > 0 {
			t.add(n.lineTerms(), n.levels.mean(), 1/n.levels.n)
		}
	}
	t.solve()
	return t
}

type score struct {
	levels, squares, lineSquares, held float64
	packets, brier                     float64
	// surprise sums, over cells, the squared error in units of what was expected.
	surprise, cells float64
}

func (s *score) add(n *node, p Prediction, line float64) {
	s.packets += n.packets
	lowest := math.Inf(1)
	for _, t := range n.tallies {
		lowest = min(lowest, t.threshold)
		chance := p.Delivery(radio.DBm(t.threshold))
		s.brier += t.arrived()*square(1-chance) + t.lost*square(chance)
	}
	if n.levels.n == 0 {
		return
	}

	r := p.Reading(radio.DBm(lowest))
	squares := n.levels.scatter(float64(r.Level))
	s.cells++
	s.surprise += squares / n.levels.n / (square(float64(p.StandardError)) + square(float64(p.Fading)))
	s.levels += n.levels.n
	s.squares += squares
	s.lineSquares += n.levels.scatter(line)

	// A cell keeps only sums, so its levels are taken as normal about their mean.
	mean := n.levels.mean()
	spread := math.Sqrt(n.levels.scatter(mean)/n.levels.n) + 1e-6
	s.held += n.levels.n * (below((float64(r.High)-mean)/spread) - below((float64(r.Low)-mean)/spread))
}
