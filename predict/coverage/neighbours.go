package coverage

import (
	"cmp"
	"slices"
)

// tree is a k-d tree laid out in a slice: the middle node splits the rest, by east and north in turn.
type tree []*node

func newTree(nodes []*node) tree {
	t := tree(slices.Clone(nodes))
	t.arrange(true)
	return t
}

func (p Point) along(east bool) float64 {
	if east {
		return p.East
	}
	return p.North
}

func (t tree) arrange(east bool) {
	if len(t) < 2 {
		return
	}
	slices.SortFunc(t, func(a, b *node) int { return cmp.Compare(a.along(east), b.along(east)) })
	t[:len(t)/2].arrange(!east)
	t[len(t)/2+1:].arrange(!east)
}

// nearest returns up to count of the nodes that pass, nearest first. A nil test passes all.
func (t tree) nearest(to Point, count int, passes func(*node) bool) []*node {
	s := search{to: to, passes: passes, found: make([]*node, 0, count), squares: make([]float64, 0, count)}
	s.visit(t, true)
	return s.found
}

type search struct {
	to      Point
	passes  func(*node) bool
	found   []*node
	squares []float64
}

func (s *search) wants(squared float64) bool {
	return len(s.found) < cap(s.found) || squared < s.squares[len(s.squares)-1]
}

func (s *search) visit(t tree, east bool) {
	if len(t) == 0 {
		return
	}
	middle := t[len(t)/2]
	near, far := t[:len(t)/2], t[len(t)/2+1:]
	gap := s.to.along(east) - middle.along(east)
	if gap > 0 {
		near, far = far, near
	}

	s.visit(near, !east)
	if s.wants(gap * gap) {
		s.offer(middle)
		s.visit(far, !east)
	}
}

func (s *search) offer(n *node) {
	squared := s.to.squareTo(n.Point)
	if !s.wants(squared) || s.passes != nil && !s.passes(n) {
		return
	}
	kept := min(len(s.found), cap(s.found)-1)
	at, _ := slices.BinarySearch(s.squares[:kept], squared)
	s.found = slices.Insert(s.found[:kept], at, n)
	s.squares = slices.Insert(s.squares[:kept], at, squared)
}
