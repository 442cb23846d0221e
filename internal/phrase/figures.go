package phrase

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// Unknown stands in a cell for a figure that is not known.
var Unknown = message.Text("-")

// Decimal writes a value with one decimal.
func Decimal[T ~float64](v *T) message.Message {
	if v == nil {
		return Unknown
	}
	return message.Text(strings.Replace(fmt.Sprintf("%.1f", float64(*v)), "-0.0", "0.0", 1))
}

// Margin writes one with a decimal, rounded down so that it never looks like more than it is.
func Margin(m *radio.DB) message.Message {
	if m == nil {
		return Unknown
	}
	return Decimal(new(math.Floor(10*float64(*m)+1e-6) / 10))
}

// Share writes a share of packets. Only none is 0%, and only all are 100%.
func Share(part, whole int) message.Message {
	if whole == 0 {
		return Unknown
	}
	return message.Text(wording.WholePercent(float64(part) / float64(whole)))
}

// Bound writes a share that something is shown to lie under, rounded up.
func Bound(share float64) message.Message {
	const fine = 0.1 // under which a whole per cent is too coarse
	if share < fine {
		return message.Textf("%.1f%%", math.Ceil(1000*share-1e-6)/10)
	}
	return message.Textf("%.0f%%", math.Ceil(100*share-1e-6))
}

// Probability writes a forecast, which never rounds to certainty.
func Probability(p *float64) message.Message {
	if p == nil {
		return Unknown
	}
	return message.Text(wording.WholePercent(min(max(*p, 1e-9), 1-1e-9)))
}

// Chance writes a chance of delivery with its interval.
func Chance(c *sitefit.Chance) message.Message {
	if c == nil {
		return message.New("not known")
	}
	text := message.Textf("%v (%.0f-%.0f)", Probability(&c.Probability), math.Floor(100*c.Interval.Low), math.Ceil(100*c.Interval.High))
	if c.Extrapolated {
		return message.New("%v, extrapolated", text)
	}
	return text
}

// Bounded reports whether the data bound a reach on both sides. Any other is no figure to print.
func Bounded(r *sitefit.Reach) bool { return r != nil && r.Low > 0 && r.High <= radio.MaxDistance }

// Reach writes a fitted reach and its interval.
func Reach(r *sitefit.Reach) (reach, interval message.Message) {
	switch {
	case Bounded(r):
		return Rough(r.Distance), message.New("%v to %v", Rough(r.Low), Rough(r.High))
	case r != nil && r.Low > 0:
		interval = message.New("over %v", Rough(r.Low))
	case r != nil && r.High <= radio.MaxDistance:
		interval = message.New("under %v", Rough(r.High))
	default:
		interval = Unknown
	}
	return message.New("not known"), interval
}

// Calculated writes the vendor's range, the band in which the vendor advises installing, and a reach as a fraction of the range.
func Calculated(c *propagation.Range, r *sitefit.Reach) (distance, band, fraction message.Message) {
	if c == nil {
		return Unknown, Unknown, Unknown
	}
	shortest, longest := c.Derated()
	distance, band = Rough(radio.Meters(*c)), message.New("%v to %v", Rough(shortest), Rough(longest))
	if !Bounded(r) {
		return distance, band, Unknown
	}
	ratio := float64(*c) / float64(r.Distance)
	if ratio <= 1 {
		return distance, band, message.New("%.1fx", 1/ratio)
	}
	return distance, band, message.Text("1/" + strconv.FormatFloat(twoFigures(ratio), 'f', -1, 64))
}

// Rough gives no more figures than a fit can carry.
func Rough(d radio.Meters) message.Message {
	return message.Text(radio.Meters(twoFigures(float64(d))).String())
}

func twoFigures(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 1, 64), 64) // reads what it wrote
	return rounded
}

// Line writes a fitted line.
func Line(l *sitefit.Line) message.Message {
	if i := l.ExponentInterval; i != nil {
		return message.New("%.1f dBm at 1 m, exponent %.2f (95%%: %.2f to %.2f), scatter %.1f dB", l.Intercept, l.Exponent, i.Low, i.High, l.Sigma)
	}
	return message.New("%.1f dBm at 1 m, exponent %.2f, scatter %.1f dB", l.Intercept, l.Exponent, l.Sigma)
}

// Wait writes a time as precisely as someone waiting cares.
func Wait(d time.Duration) message.Message {
	switch s := int(math.Ceil(d.Seconds())); {
	case s < 60:
		return message.New("%d s", s)
	case s < 3600 && s%60 == 0:
		return message.New("%d min", s/60)
	case s < 3600:
		return message.New("%d min %d s", s/60, s%60)
	case s%3600 == 0:
		return message.New("%d h", s/3600)
	default:
		return message.New("%d h %d min", s/3600, s%3600/60)
	}
}

// Clock writes a time to the minute.
func Clock(t time.Time) message.Message { return message.Text(t.Format("2006-01-02 15:04")) }

// Count words a number of things by the format for one, or that for any other number.
func Count(n int, one, other string) message.Message {
	if n == 1 {
		return message.Message{Format: one, Args: []any{n}}
	}
	return message.Message{Format: other, Args: []any{n}}
}
