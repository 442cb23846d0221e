package report

import (
	"github.com/mattn/go-runewidth"

	"lra1bench/internal/network"
	"lra1bench/internal/present"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// The picture of who talks to whom, in pixels.
const (
	boxWidth, boxHeight = 170, 24
	columnStep, rowStep = 230, 30
	nameColumns         = 22
)

// networkSection is the plan of a site.
type networkSection struct {
	Verdict, Lines present.Page
	Boxes          []box
	Width, Height  int
}

// box is a place, with the end of the line that joins it to the next one towards the base.
type box struct {
	Name     string
	Class    string
	X, Y     int
	Joined   bool
	ToX, ToY int
}

func newNetworkSection(plan *siteplan.Plan) *networkSection {
	s := &networkSection{}
	s.Verdict.NetworkVerdict(plan)
	s.Lines.NetworkLines(plan)
	s.Lines.NetworkRuns(plan)

	base := s.add(plan.Base, "base", 0, 0, nil)
	row := 0
	for _, n := range plan.Nodes {
		if n.Via != "" || !n.Served && !n.Relay {
			continue
		}
		direct := s.add(n.Name, classOf(n), 1, row, &base)
		first := row
		for _, behind := range plan.Nodes {
			if behind.Served && behind.Via == n.Name {
				s.add(behind.Name, classOf(behind), 2, row, &direct)
				row++
			}
		}
		row = max(row, first+1)
	}
	for _, n := range plan.Nodes {
		if !n.Served && !n.Relay {
			s.add(n.Name, classOf(n), 1, row, nil)
			row++
		}
	}
	return s
}

func classOf(n network.Node) string {
	switch {
	case !n.Served:
		return "failed"
	case n.Status == predict.Holds:
		return "confirmed"
	}
	return "likely"
}

func (s *networkSection) add(name, class string, column, row int, to *box) box {
	b := box{Name: runewidth.Truncate(name, nameColumns, "…"), Class: class, X: 1 + column*columnStep, Y: 1 + row*rowStep}
	if to != nil {
		b.Joined, b.ToX, b.ToY = true, to.X+boxWidth-b.X, to.Y+boxHeight/2-b.Y
	}
	s.Boxes = append(s.Boxes, b)
	s.Width, s.Height = max(s.Width, b.X+boxWidth+1), max(s.Height, b.Y+boxHeight+1)
	return b
}
