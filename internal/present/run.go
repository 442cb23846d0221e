package present

import (
	"math"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/pooling"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// Run adds the answer of one run: the verdict, what qualifies it, one table, and the next thing to do.
func (p *Page) Run(c *analysis.Comparison, depth Depth) {
	p.Label(c.Run.Simulated)
	p.Add(Title, phrase.Title(c.Run))
	if depth == Details {
		p.Linef("Link: %v", phrase.Link(c.Run.Link))
		p.Table(Results(c, math.MaxInt))
		p.Add(Statement, Criteria(c.Run.Criteria))
		p.Gap()
	} else {
		p.Screen = screenFor(c)
	}
	p.Verdict(c, depth)
}

// screenFor gives a sweep of more than two spots a line for each.
func screenFor(c *analysis.Comparison) int {
	if c.Run.Moving {
		return usualScreen
	}
	return usualScreen + min(max(len(c.Places)-2, 0), mostSpots)
}

// Verdict is Run without its title and its full table.
func (p *Page) Verdict(c *analysis.Comparison, depth Depth) {
	v := &verdict{Comparison: c, page: p, depth: depth, recommended: c.Recommended(), left: slices.Clone(c.Findings)}
	var table *Table
	switch {
	case pooling.ManyBases(c.Run, c.Spots):
		table = v.links()
	case c.Reach != nil:
		table = v.walk()
	case len(c.Nodes) > 0:
		table = v.nodes()
	case len(c.Places) > 1:
		table = v.spots()
	default:
		table = v.spot()
	}

	p.Add(Warning, warnings(v.takeRole(predict.Caveat))...)
	p.Table(table)
	p.Gap()
	v.notes()
	v.nextStep()
}

// verdict words one run. Each finding is taken once, so nothing is said twice.
type verdict struct {
	*analysis.Comparison
	page        *Page
	depth       Depth
	recommended *analysis.Recommendation
	left        []predict.Finding
}

func (v *verdict) takeIf(wanted func(predict.Finding) bool) (taken []predict.Finding) {
	v.left = slices.DeleteFunc(v.left, func(f predict.Finding) bool {
		if wanted(f) {
			taken = append(taken, f)
		}
		return wanted(f)
	})
	return taken
}

func (v *verdict) take(codes ...predict.Code) []predict.Finding {
	return v.takeIf(func(f predict.Finding) bool { return slices.Contains(codes, f.Code) })
}

func (v *verdict) takeRole(role predict.Role) []predict.Finding {
	return v.takeIf(func(f predict.Finding) bool { return f.Role == role })
}

// notes adds the conclusions that are left, the most useful first.
func (v *verdict) notes() {
	for _, code := range []predict.Code{predict.CodeNeededMargin, predict.CodeNeededMarginAtLeast, predict.CodeLowestPower, predict.CodeModelGap, predict.CodeAllows} {
		v.page.Add(Note, phrase.Findings(v.take(code))...)
	}
	v.page.Add(Note, phrase.Findings(v.takeRole(predict.Conclusion))...)
	if v.depth == Details {
		v.page.Add(Note, phrase.Findings(v.left)...)
	}
}

func (v *verdict) nextStep() {
	p, r := v.page, v.recommended
	if r == nil {
		return
	}
	if r.Confirmed {
		p.Add(LeadIn, message.New("Type this into each module, then Ssave:"))
	} else {
		p.Add(LeadIn, message.New("Confirm it there before you rely on it:"))
		p.Add(Command, message.Text(r.Confirm))
		p.Add(LeadIn, message.New("If it holds, type this into each module, then Ssave:"))
	}
	p.Add(Command, message.Text(r.CommandLine))
	if r.SetsBandwidthTwice() {
		p.Linef("Bw is set twice, since a module at a wide bandwidth may refuse this channel.")
	}
}

// alikeAtManyPlaces are the warnings that are said in full of one place only.
var alikeAtManyPlaces = []predict.Code{predict.CodeInterference, propagation.CodeNearNull, propagation.CodeBeyondHorizon}

// ofTheRecord are the warnings about how the packets were counted, which give way to those about the link.
var ofTheRecord = []predict.Code{
	predict.CodeInferredLoss, sitefit.CodeLossesFromGaps, predict.CodeUnknownFate, predict.CodeNoiseAssumed, predict.CodeNoiseBounded,
	propagation.CodeNearNull, sitefit.CodePlacelessPackets, sitefit.CodeDeliveredBeyondReach,
}

func warnings(findings []predict.Finding) []message.Message {
	var ofLink, ofRecord []message.Message
	said := map[predict.Code]bool{}
	for i, f := range findings {
		text := phrase.Of(f)
		if slices.Contains(alikeAtManyPlaces, f.Code) {
			if said[f.Code] {
				continue
			}
			said[f.Code] = true
			text = message.Sentences(text, likewise(f.Code, findings[i+1:]))
		}

		if i > 0 && atBothEnds(findings[i-1], f) {
			continue
		} else if i+1 < len(findings) && atBothEnds(f, findings[i+1]) {
			text = message.Sentences(text, message.New("Likewise at the other end."))
		}

		if slices.Contains(ofTheRecord, f.Code) {
			ofRecord = append(ofRecord, text)
		} else {
			ofLink = append(ofLink, text)
		}
	}
	return append(ofLink, ofRecord...)
}

// atBothEnds reports whether two warnings say much the same of the two ends.
func atBothEnds(a, b predict.Finding) bool {
	const alike = 2 // dB
	return a.Code == b.Code && a.Direction != b.Direction && a.Spot == b.Spot && a.Code != predict.CodeInterference &&
		a.Difference != nil && b.Difference != nil && math.Abs(float64(*a.Difference-*b.Difference)) <= alike
}

func likewise(code predict.Code, findings []predict.Finding) message.Message {
	var places []predict.Place
	for _, f := range findings {
		if f.Code == code {
			places = append(places, f.Place)
		}
	}
	if len(places) == 0 {
		return message.Message{}
	}
	return message.New("Likewise at %v.", placeList(places))
}

// placeList names the first few.
func placeList(places []predict.Place) message.Message {
	const mostNamed = 8
	var names []message.Message
	for _, place := range places[:min(len(places), mostNamed)] {
		names = append(names, phrase.Of(place))
	}
	if more := len(places) - len(names); more > 0 {
		return message.New("%v and %d more", message.List(names...), more)
	}
	return message.And(names...)
}

// Criteria says what "holds" means.
func Criteria(c predict.Criteria) message.Message {
	return message.New("A link holds if it has %g dB of margin and is shown to deliver %s in each direction.", c.Margin, wording.Percent(c.Reliability))
}
