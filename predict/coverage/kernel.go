package coverage

import "math"

// terms are what the trend is linear in: 1, log10 of the distance, diffraction
// loss, and what the ground's reflection adds to the second.
type terms [4]float64

// place is a point as the model sees it.
type place struct {
	Point
	// heading is the direction from the fixed end, of length 1 except close to it.
	heading     Point
	logDistance float64
	terms       terms
}

// kernel says how alike the shadowing is at two places. It has a part from what
// stands around the far end, and one from what stands on the way, which casts
// its shadow outwards. Spreads are variances, in dB².
type kernel struct {
	local, meters float64
	// fine is a local part that fades six times sooner.
	fine float64
	// ring is shared at one distance, where the trend is not straight.
	ring float64
	// The radial part fades over an angle, and over a depth in the logarithm of distance.
	radial, radians, depth float64
	// nugget is the part that not even the next cell shares.
	nugget float64
}

// typicalKernel starts the search, and is the centre of a weak prior.
var typicalKernel = kernel{local: 16, meters: 100, fine: 4, ring: 2, radial: 9, radians: 0.5, depth: 1, nugget: 2}

// kernelPrior is the spread of each parameter's logarithm.
const kernelPrior = 1.5

func (k *kernel) parameters() []*float64 {
	return []*float64{&k.local, &k.meters, &k.fine, &k.ring, &k.radial, &k.radians, &k.depth, &k.nugget}
}

func (k *kernel) penalty() (sum float64) {
	typical := typicalKernel.parameters()
	for i, value := range k.parameters() {
		sum += penalty(*value, *typical[i], kernelPrior)
	}
	return sum
}

func (k *kernel) variance() float64 { return k.local + k.fine + k.ring + k.radial + k.nugget }

func (k *kernel) between(a, b *place) float64 {
	deeper := math.Abs(a.logDistance - b.logDistance)
	turned := a.heading.squareTo(b.heading)
	radial := decay(math.Sqrt(turned/square(k.radians) + square(deeper/k.depth)))
	return k.nearby(a.metersTo(b.Point)) + k.ring*decay(deeper) + k.radial*radial
}

func (k *kernel) nearby(meters float64) float64 {
	local := decay(meters / k.meters)
	cubed := local * local * local
	return k.local*local + k.fine*cubed*cubed
}

// withinCell is the variance of the shadowing about a cell's mean.
func (k *kernel) withinCell(side float64) float64 {
	const meanGap = 0.52 // between two points of a unit square
	return k.nearby(0) - k.nearby(meanGap*(side-finestCell))
}

// neighbourhood is how many cells a prediction rests on.
const neighbourhood = 32

// kriged is what some cells say of a place, before the trend is known.
type kriged struct {
	// level is the weighted sum of theirs, and unexplained what the same weights leave of the place's terms.
	level       float64
	unexplained terms
	variance    float64
}

// krige weighs the readings of at most a neighbourhood of cells.
func (k *kernel) krige(at *place, from []*node) kriged {
	var matrixSpace [neighbourhood * (neighbourhood + 1) / 2]float64
	var weightSpace [neighbourhood]float64
	matrix, weights := triangle(matrixSpace[:]), weightSpace[:len(from)]
	for i, n := range from {
		row := matrix.row(i)
		for j := range i {
			row[j] = k.between(&n.place, &from[j].place)
		}
		row[i] = k.variance() + n.reading.variance
		weights[i] = k.between(at, &n.place)
	}

	matrix.factor(len(from))
	matrix.forward(weights)
	result := kriged{unexplained: at.terms, variance: max(k.variance()-dot(weights, weights), k.nugget)}
	matrix.backward(weights)

	for i, n := range from {
		result.level += weights[i] * n.reading.mean
		for j, term := range n.terms {
			result.unexplained[j] -= weights[i] * term
		}
	}
	return result
}
