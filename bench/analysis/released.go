package analysis

import (
	"fmt"
	"math"
	"strconv"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// The functions here give text in wording.Current. They are released, and the program itself uses package phrase.

func inCurrent(m message.Message) string { return wording.Tf("%v", m) }

// Percent writes a share such as 0.95 as "95%".
func Percent(share float64) string { return wording.Percent(share) }

// Decimal writes a value with one decimal, or a dash if it is not known.
func Decimal[T ~float64](v *T) string { return phrase.Decimal(v).String() }

// ZoneText names a zone in a word or two.
func ZoneText(z propagation.Zone) string { return inCurrent(phrase.Zone(z)) }

// ChanceText writes a chance of delivery with its interval.
func ChanceText(c *sitefit.Chance) string { return inCurrent(phrase.Chance(c)) }

// LineText writes a fitted line.
func LineText(l *sitefit.Line) string { return inCurrent(phrase.Line(l)) }

// KindText names a kind of run: in English, by the command that makes it.
func KindText(k bench.Kind) string { return inCurrent(phrase.Kind(k)) }

// Text names a status. A setting that was not tried has none.
func (s Status) Text() string { return inCurrent(phrase.Status(predict.Status(s))) }

// Title names a run in a line.
func Title(r bench.Run) string { return inCurrent(phrase.Title(r)) }

// LinkText describes the antennas.
func LinkText(l propagation.Link) string { return inCurrent(phrase.Link(l)) }

// LinkTextIn is LinkText in a given language.
func LinkTextIn(language wording.Language, l propagation.Link) string {
	return language.Sprintf("%v", phrase.Link(l))
}

// ModeText is a ModeFit in words and figures.
type ModeText struct{ Mode, Reach, Interval, Calculated, Band, Fraction, Remark string }

// Text writes one mode's reach.
func (m ModeFit) Text() ModeText {
	reach, interval := phrase.Reach(m.Reach)
	calculated, band, fraction := phrase.Calculated(m.Calculated, m.Reach)
	text := ModeText{m.Mode.String(), inCurrent(reach), inCurrent(interval), inCurrent(calculated), inCurrent(band), inCurrent(fraction), ""}
	if phrase.Bounded(m.Reach) && m.Reach.Extrapolated {
		text.Remark = wording.T("extrapolated")
	}
	return text
}

// DirectionText is one direction of a Row in words and figures.
type DirectionText struct{ Sent, Loss, Interval, Level, Spread string }

// Text writes one direction. While probes are unanswered, neither direction's
// loss is known.
func (r Row) Text(d bench.Direction) DirectionText {
	t := r.Out
	if d == bench.Back {
		t = r.Back
	}
	text := DirectionText{strconv.Itoa(t.Sent()), "-", "-", Decimal(t.Levels.Mean()), Decimal(t.Levels.Spread())}
	if len(text.Spread) > len("9.9") {
		text.Spread = fmt.Sprintf("%.0f", *t.Levels.Spread())
	}
	switch {
	case r.LossUnseen && t.Sent() > 0:
		text.Loss = "?"
	case !r.Accounted():
		if text.Loss = "?"; d == bench.Back {
			text.Sent = "?"
		}
	case t.Sent() > 0:
		i := predict.Wilson(t.Lost, t.Sent())
		text.Loss = wording.WholePercent(float64(t.Lost) / float64(t.Sent()))
		text.Interval = fmt.Sprintf("%.0f-%.0f", math.Floor(100*i.Low+1e-9), math.Ceil(100*i.High-1e-9))
	}
	return text
}

// String names the place.
func (p Place) String() string { return wording.Current().Place(p.Where()) }

// Setting names the row's mode and power, as far as they are known.
func (r Row) Setting() string { return wording.Current().Setting(r.Mode, r.Power) }

// PlaceVerdict is a place's Conclusion in words.
func (c *Comparison) PlaceVerdict(p Place) string { return wording.Current().Sentence(p.Conclusion()) }

// EditSentences words each change of an edit.
func EditSentences(run bench.RunID, spots []bench.Spot, edit bench.Edit) []string {
	return wording.Current().Sentences(EditFindings(run, spots, edit))
}
