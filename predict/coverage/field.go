package coverage

import (
	"context"
	"math/rand/v2"
)

// node is a cell in a field.
type node struct {
	place
	tallies          []tally
	levels           moments
	packets, arrived float64

	// reading is the one noisy level that would say as much as the cell's packets, lost ones included.
	reading normal
	// expected is what the neighbours say of the cell's level.
	expected normal
	// neighbours are the nearest other nodes. Of those before it in the field, earlier are the nearest.
	neighbours, earlier []*node
	order               int
	strays              [2]strayCount
}

// field is the level over a site, fitted to some nodes.
type field struct {
	nodes    []*node
	tree     tree
	kernel   kernel
	receiver receiver
	trend    trend
	// heard is the same fitted to the levels that arrived alone, or nil if nearly all did.
	heard *field
	// surprise is variance that the kernel misses, as a share of a packet's, by the cross-validation.
	surprise float64
	strays   [2]strayModel
}

// newField copies the nodes. It orders them at random, so that the first ones show the far correlations.
func newField(nodes []node, k kernel, r receiver) *field {
	f := &field{kernel: k, receiver: r}
	for order, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(nodes)) {
		n := nodes[i]
		n.order = order
		n.reading = n.firstReading(r)
		f.nodes = append(f.nodes, &n)
	}

	const conditions = 20
	f.tree = newTree(f.nodes)
	for _, n := range f.nodes {
		n.earlier = f.tree.nearest(n.Point, conditions, func(o *node) bool { return o.order < n.order })
	}
	return f
}

func (n *node) firstReading(r receiver) normal {
	if n.levels.n > 0 {
		return normal{n.levels.mean(), square(r.fading) / n.levels.n}
	}
	const vague = 15 // dB
	return normal{n.tallies[0].threshold, square(vague)}
}

// newHeard takes the levels that arrived at face value. It returns nil if the losses are too few to matter.
func (f *field) newHeard(k kernel) *field {
	var nodes []node
	for _, n := range f.nodes {
		if n.levels.n > 0 {
			nodes = append(nodes, node{place: n.place, levels: n.levels})
		}
	}
	const nearlyAll = 0.98
	if len(nodes) == 0 || float64(len(nodes)) > nearlyAll*float64(len(f.nodes)) {
		return nil
	}

	heard := newField(nodes, k, f.receiver)
	heard.trend = fitKernel(k, heard.nodes).trend
	return heard
}

// learn fits the kernel, the receiver and the readings in turn.
func (f *field) learn(ctx context.Context) error {
	const rounds = 3
	for range rounds {
		if err := ctx.Err(); err != nil {
			return err
		}
		f.learnKernel(2)
		f.propagate()
		f.receiver = f.receiver.learn(f.nodes)
		f.updateReading()
	}
	f.settle(1)

	f.heard = f.newHeard(f.kernel)
	if f.heard != nil {
		f.heard.learnKernel(3)
	}
	return ctx.Err()
}

// settle fits all but the kernel and the receiver.
func (f *field) settle(sweeps int) {
	f.trend = fitKernel(f.kernel, f.nodes).trend
	for range sweeps {
		f.propagate()
	}
	f.trend = fitKernel(f.kernel, f.nodes).trend
	for way := range f.strays {
		f.strays[way] = f.learnStrays(way)
	}
}

// propagate is one sweep of expectation propagation.
func (f *field) propagate() {
	for _, n := range f.nodes {
		if n.neighbours == nil {
			n.neighbours = f.tree.nearest(n.Point, neighbourhood, func(o *node) bool { return o != n })
		}
		n.expected = f.trend.complete(f.kernel.krige(&n.place, n.neighbours))
		n.updateReading(f.receiver)
	}
}

func (f *field) updateReading() {
	for _, n := range f.nodes {
		n.updateReading(f.receiver)
	}
}

// updateReading finds the Gaussian observation that would give the same posterior as the node's packets.
func (n *node) updateReading(r receiver) {
	// A loss that may be stray can add to the doubt, which no reading can.
	const leastGain = 0.05
	level, _ := r.update(n.expected, n)
	gain := max(1-level.variance/n.expected.variance, leastGain)
	n.reading = normal{n.expected.mean + (level.mean-n.expected.mean)/gain, n.expected.variance * (1 - gain) / gain}
}

// level returns the level at a place, and the nodes that it rests on, nearest first.
func (f *field) level(at *place) (normal, []*node) {
	near := f.tree.nearest(at.Point, neighbourhood, nil)
	return f.trend.complete(f.kernel.krige(at, near)), near
}
