package coverage

import "math"

// terms are what the trend is linear in: 1, the distance's abscissa, and diffraction loss.
type terms [3]float64

// place is a point as the model sees it.
type place struct {
	Point
	// heading is the direction from the fixed end, of length 1.
	heading     Point
	logDistance float64
	terms       terms
}

// kernel says how alike the shadowing is at two places. It has a part from what
// stands around the far end, and one from what stands on the way, which casts
// its shadow outwards. Spreads are variances, in dB².
type kernel struct {
	local, meters float64
	// The radial part fades over an angle, and over a depth in the logarithm of distance.
	radial, radians, depth float64
	// nugget is the part that not even the next cell shares.
	nugget float64
}

// typicalKernel starts the search, and is the centre of a weak prior.
var typicalKernel = kernel{local: 16, meters: 50, radial: 9, radians: 0.5, depth: 1, nugget: 2}

func (k *kernel) parameters() []*float64 {
	return []*float64{&k.local, &k.meters, &k.radial, &k.radians, &k.depth, &k.nugget}
}

func (k *kernel) penalty() (sum float64) {
	const logSpread = 1.5
	typical := typicalKernel.parameters()
	for i, value := range k.parameters() {
		sum += penalty(*value, *typical[i], logSpread)
	}
	return sum
}

func (k *kernel) variance() float64 { return k.local + k.radial + k.nugget }

func (k *kernel) between(a, b *place) float64 {
	across := a.heading.squareTo(b.heading) / square(k.radians)
	outwards := square((a.logDistance - b.logDistance) / k.depth)
	return k.local*decay(a.metersTo(b.Point)/k.meters) + k.radial*decay(math.Sqrt(across+outwards))
}

// withinCell is the variance of the shadowing about a cell's mean.
func (k *kernel) withinCell(side float64) float64 {
	const meanGap = 0.52 // between two points of a unit square
	return k.local * (1 - decay(meanGap*(side-finestCell)/k.meters))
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
