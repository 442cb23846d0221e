package present

import (
	"cmp"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// ofReach are the findings that say how far a setting got.
var ofReach = []predict.Code{
	predict.CodeHoldsTo, predict.CodeUnconfirmedTo, predict.CodeDeliversTo, predict.CodeDeliversThroughout,
	predict.CodeHeardTo, predict.CodeNoReach, predict.CodeLastHeard, predict.CodeHole, predict.CodeDeliversAgain,
}

// reach is the findings of one setting in one direction, or in all.
type reach []predict.Finding

// find returns nil if there is none with one of the codes.
func (r reach) find(codes ...predict.Code) *predict.Finding {
	if i := slices.IndexFunc(r, func(f predict.Finding) bool { return slices.Contains(codes, f.Code) }); i >= 0 {
		return &r[i]
	}
	return nil
}

func (r reach) holding() *predict.Finding {
	return r.find(predict.CodeHoldsTo, predict.CodeUnconfirmedTo)
}

func (r reach) holds() radio.Meters {
	if f := r.holding(); f != nil {
		return *f.To
	}
	return 0
}

func reachesOf(findings []predict.Finding) (all []reach) {
	for i, f := range findings {
		if i == 0 || !sameSetting(f, findings[i-1]) || !sameValue(f.Bearing, findings[i-1].Bearing) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], f)
	}
	return all
}

func sameSetting(a, b predict.Finding) bool { return a.Mode == b.Mode && sameValue(a.Power, b.Power) }

func sameValue[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }

// walk answers for a run on the move, by the direction in which its best setting did worst.
func (v *verdict) walk() *Table {
	all := reachesOf(v.take(ofReach...))
	best := slices.DeleteFunc(slices.Clone(all), func(r reach) bool { return !sameSetting(r[0], all[0][0]) })
	worst := slices.MinFunc(best, func(a, b reach) int { return cmp.Compare(a.holds(), b.holds()) })

	answer := phrase.Of(worst[0])
	if len(best) > 1 {
		answer = message.Sentences(answer, message.New("That is the worst of the %d directions walked.", len(best)))
	}
	if worst.holding() == nil && worst.find(predict.CodeDeliversTo, predict.CodeDeliversThroughout) != nil && v.hasMargins() {
		answer = message.Sentences(answer, message.New("Nowhere there does it have the %g dB of margin to hold.", v.Run.Criteria.Margin))
	}
	v.page.Add(Answer, message.Sentences(answer, v.directionsWalked()))
	if f := worst.holding(); f != nil {
		v.page.Linef("Up to there, %d of %d packets were lost in the worse direction.", *f.Lost, *f.Sent)
	}

	if len(all) > 1 {
		v.page.Add(Note, phrase.Findings(v.take(predict.CodeDirectionsDiffer))...)
		return reaches(all, v.Run.Criteria)
	}
	v.page.Add(Statement, message.Sentences(phrase.Findings(worst[1:], predict.Conclusion)...))
	v.page.Add(Warning, message.Sentences(phrase.Findings(worst, predict.Caveat)...))
	if v.depth == Details {
		return nil
	}
	return stretches(v.Comparison)
}

func (v *verdict) hasMargins() bool {
	return slices.ContainsFunc(v.Places, func(p analysis.Place) bool {
		return slices.ContainsFunc(p.Rows, func(r analysis.Row) bool { return r.Margin != nil })
	})
}

// directionsWalked keeps one reach from being taken for all round.
func (v *verdict) directionsWalked() message.Message {
	const allRound = 8
	x := v.Reach
	if x.Bearing != nil || len(x.Towards) == 0 || len(x.Towards) == allRound {
		return message.Message{}
	}
	var names []message.Message
	for _, bearing := range x.Towards {
		names = append(names, phrase.Of(bearing))
	}
	return message.New("It was measured that far only to the %v.", message.And(names...))
}

// reaches has a row for each direction, or each setting.
func reaches(all []reach, c predict.Criteria) *Table {
	t := &Table{Columns: []Column{
		{Head: message.New("direction")},
		{Head: message.New("setting")},
		{Head: message.New("holds to")},
		{Head: message.New("delivers %s to", wording.Percent(c.Reliability))},
		{Head: message.New("last heard at"), Drop: 1},
		{Head: message.New("hole"), Drop: 2},
	}}
	oneSetting := sameSetting(all[0][0], all[len(all)-1][0])
	for _, r := range all {
		row := cells(message.New("all together"), message.Message{}, phrase.Unknown, r.deliversCell(), message.Message{}, message.Message{})
		if bearing := r[0].Bearing; bearing != nil {
			row[0].Text = phrase.Of(*bearing)
		}
		if !oneSetting {
			row[1].Text = phrase.Setting(r[0].Mode, r[0].Power)
		}
		if f := r.find(predict.CodeHoldsTo); f != nil {
			row[2] = Cell{message.Text(f.To.String()), predict.Holds}
		} else if f := r.find(predict.CodeUnconfirmedTo); f != nil {
			row[2] = Cell{message.New("%v, unconfirmed", *f.To), predict.Unconfirmed}
			t.Legend = []message.Message{message.New("Unconfirmed: %v.", message.New("too few packets"))}
		}
		if f := r.find(predict.CodeLastHeard, predict.CodeHeardTo); f != nil {
			row[4].Text = message.Text(f.To.String())
		}
		if f := r.find(predict.CodeHole); f != nil {
			row[5].Text = message.New("%v to %v", *f.From, *f.To)
		}
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	return t.withoutEmptyColumns()
}

func (r reach) deliversCell() message.Message {
	const shown = 0.95 // confidence
	switch f := r.find(predict.CodeDeliversTo, predict.CodeDeliversThroughout); {
	case f == nil:
		return phrase.Unknown
	case *f.Confidence < shown:
		return message.New("%v, unconfirmed", *f.To)
	case f.Code == predict.CodeDeliversThroughout:
		return message.New("%v, or further", *f.To)
	default:
		return message.Text(f.To.String())
	}
}

// stretch is neighbouring bands of a walk that have one result.
type stretch struct {
	from, to radio.Meters
	sum      analysis.Row
}

// stretches sums the bands of a walk in one setting. It returns nil if the result changes too often for a summary.
func stretches(c *analysis.Comparison) *Table {
	const most = 7
	var all []stretch
	var key legend
	for _, place := range c.Places {
		if place.Band == nil || len(place.Rows) != 1 {
			continue
		}
		r := place.Rows[0]
		key.note(&r)
		if len(all) == 0 || all[len(all)-1].sum.Status != r.Status {
			all = append(all, stretch{place.Band[0], place.Farthest, r})
		} else {
			all[len(all)-1].extend(place.Farthest, r)
		}
	}
	if len(all) == 0 || len(all) > most {
		return nil
	}

	t := &Table{Optional: true, Legend: key.sentences(), Columns: []Column{
		{Head: message.New("distance")},
		{Head: message.New("result")},
		{Head: message.New("least margin (dB)"), Right: true},
		{Head: message.New("lost out"), Right: true},
		{Head: message.New("lost back"), Right: true},
	}}
	for _, s := range all {
		r := &s.sum
		row := cells(message.New("%v to %v", s.from, s.to), phrase.Status(r.Judged.Status), marginCell(r), lostCell(r, r.Out), lostCell(r, r.Back))
		row[1].Status = r.Judged.Status
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	return t.withoutEmptyColumns()
}

func (s *stretch) extend(to radio.Meters, r analysis.Row) {
	s.to = to
	if s.sum.Margin == nil || r.Margin != nil && *r.Margin < *s.sum.Margin {
		s.sum.Margin, s.sum.LimitedBy = r.Margin, r.LimitedBy
	}
	add := func(sum *bench.Tally, t bench.Tally) {
		sum.Received += t.Received
		sum.Lost += t.Lost
		sum.Unknown += t.Unknown
	}
	add(&s.sum.Out, r.Out)
	add(&s.sum.Back, r.Back)
}
