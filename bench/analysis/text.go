package analysis

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Percent writes a share such as 0.95 as "95%".
func Percent(share float64) string { return wording.Percent(share) }

// Decimal writes a value with one decimal, or a dash if it is not known.
func Decimal[T ~float64](v *T) string {
	if v == nil {
		return "-"
	}
	return strings.Replace(fmt.Sprintf("%.1f", float64(*v)), "-0.0", "0.0", 1)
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

// ZoneText names a zone in a word or two.
func ZoneText(z predict.Zone) string {
	return wording.T(map[predict.Zone]string{
		"": "-", predict.Inside: "inside", predict.InBand: "in band", predict.Beyond: "beyond", predict.OutOfRange: "too far",
	}[z])
}

// ModeText is a ModeFit in words and figures.
type ModeText struct{ Mode, Reach, Interval, Calculated, Band, Fraction, Remark string }

// Text writes one mode's reach.
func (m ModeFit) Text() ModeText {
	text := ModeText{m.Mode.String(), wording.T("not known"), "-", "-", "-", "-", ""}
	if m.Calculated != nil {
		shortest, longest := m.Calculated.Derated()
		text.Calculated, text.Band = rough(radio.Meters(*m.Calculated)), wording.Tf("%s to %s", rough(shortest), rough(longest))
	}
	r := m.Reach
	if r == nil {
		return text
	}
	switch text.Reach = rough(r.Distance); {
	case r.Low > 0 && r.High <= radio.MaxDistance:
		text.Interval = wording.Tf("%s to %s", rough(r.Low), rough(r.High))
	case r.Low > 0:
		text.Interval = wording.Tf("over %s", rough(r.Low))
	case r.High <= radio.MaxDistance:
		text.Interval = wording.Tf("under %s", rough(r.High))
	default:
		text.Interval = wording.T("unbounded")
	}
	if m.Calculated != nil {
		ratio := float64(*m.Calculated) / float64(r.Distance)
		if text.Fraction = "1/" + strconv.FormatFloat(twoFigures(ratio), 'f', -1, 64); ratio <= 1 {
			text.Fraction = wording.Tf("%.1fx", 1/ratio)
		}
	}
	if r.Extrapolated {
		text.Remark = wording.T("extrapolated")
	}
	return text
}

// ChanceText writes a chance of delivery with its interval.
func ChanceText(c *predict.Chance) string {
	if c == nil {
		return wording.T("not known")
	}
	text := fmt.Sprintf("%s (%.0f-%.0f)", wording.WholePercent(min(max(c.Probability, 1e-9), 1-1e-9)), math.Floor(100*c.Interval.Low), math.Ceil(100*c.Interval.High))
	if c.Extrapolated {
		return text + " " + wording.T("extrapolated")
	}
	return text
}

// LineText writes a fitted line.
func LineText(l *predict.Line) string {
	interval := ""
	if i := l.ExponentInterval; i != nil {
		interval = wording.Tf(" (95%%: %.2f to %.2f)", i.Low, i.High)
	}
	return wording.Tf("%.1f dBm at 1 m, exponent %.2f%s, scatter %.1f dB", l.Intercept, l.Exponent, interval, l.Sigma)
}

// rough gives no more figures than a fit can carry.
func rough(d radio.Meters) string { return radio.Meters(twoFigures(float64(d))).String() }

func twoFigures(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 1, 64), 64) // reads what it wrote
	return rounded
}

// KindText names a kind of run: in English, by the command that makes it.
func KindText(k bench.Kind) string {
	if wording.Current() == wording.English {
		return string(k)
	}
	return wording.T(cmp.Or(map[bench.Kind]string{
		bench.KindSweep: "sweep of settings", bench.KindTune: "search for a setting", bench.KindSoak: "soak over time",
		bench.KindWalk: "walk test", bench.KindListen: "listening only", bench.KindImport: "imported log",
	}[k], string(k)))
}

// Text names a status. A setting that was not tried has none.
func (s Status) Text() string {
	switch s {
	case Holds:
		return wording.T("holds")
	case Unconfirmed:
		return wording.T("unconfirmed")
	case Delivers:
		return wording.T("delivers")
	case Heard:
		return wording.T("heard")
	case Marginal:
		return wording.T("marginal")
	case Lossy:
		return wording.T("lossy")
	case Dead:
		return wording.T("dead")
	case Blocked:
		return wording.T("blocked")
	case Unknown:
		return wording.T("unknown")
	}
	return string(s)
}

// Title names a run in a line.
func Title(r bench.Run) string {
	started := r.Started.Format("2006-01-02 15:04")
	title := wording.Tf("Run %d: %s, %s", r.ID, KindText(r.Kind), started)
	if r.Source != "" {
		title = wording.Tf("Run %d: %s of %s, %s", r.ID, KindText(r.Kind), r.Source, started)
	}
	if r.Note != "" {
		return wording.Tf("%s, %s", title, r.Note)
	}
	return title
}

// LinkText describes the antennas.
func LinkText(l predict.Link) string { return LinkTextIn(wording.Current(), l) }

// LinkTextIn is LinkText for a picture, which may lack the letters of the current language.
func LinkTextIn(language wording.Language, l predict.Link) string {
	pair := func(near, far float64, unit string) string {
		if near == far {
			return fmt.Sprintf("%g %s", near, unit)
		}
		return language.Sprintf("%g and %g %s", near, far, unit)
	}
	return language.Sprintf("antennas %s high, %s, cable loss %s, %g MHz", pair(float64(l.Height[0]), float64(l.Height[1]), "m"),
		pair(float64(l.Gain[0]), float64(l.Gain[1]), "dBi"), pair(float64(l.CableLoss[0]), float64(l.CableLoss[1]), "dB"), l.Frequency)
}
