package analysis

import (
	"cmp"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

var statusOrder = []Status{Holds, Delivers, Marginal, Lossy, Dead, Blocked, Unknown}

// Best returns the fastest setting that holds at the place, at the lowest power
// that does, or else the one that came closest. It is nil if there are no rows.
func (c *Comparison) Best(p Place) *Row {
	if len(p.Rows) == 0 {
		return nil
	}
	air := c.Run.Plan.Air
	return new(slices.MinFunc(p.Rows, func(a, b Row) int {
		if by := cmp.Compare(slices.Index(statusOrder, a.Status), slices.Index(statusOrder, b.Status)); by != 0 {
			return by
		}
		if a.Status == Holds || a.Status == Delivers {
			return cmp.Or(cmp.Compare(a.Mode.Airtime(air.Channel, air.Payload), b.Mode.Airtime(air.Channel, air.Payload)),
				cmp.Compare(value(a.Power), value(b.Power)), cmp.Compare(value(b.Margin), value(a.Margin)))
		}
		lossA, _ := a.Loss()
		lossB, _ := b.Loss()
		if a.Status == Marginal {
			lossA, lossB = 0, 0
		}
		return cmp.Or(cmp.Compare(lossA, lossB), cmp.Compare(value(b.Margin), value(a.Margin)),
			cmp.Compare(a.Mode.Sensitivity(), b.Mode.Sensitivity()))
	}))
}

func value[T radio.Power | radio.DB](p *T) T { return *cmp.Or(p, new(T)) }

// Recommendation is a setting to install.
type Recommendation struct {
	bench.Setting
	// Where says how far it holds: "at 500 m", "up to 1 km".
	Where string
	// CommandLine is what to type into each module.
	CommandLine string
}

// Recommended returns tune's pick, or else the best setting at the farthest spot
// where one holds, or nil.
func (c *Comparison) Recommended() *Recommendation {
	recommend := func(s bench.Setting, p Place) *Recommendation {
		channel := cmp.Or(c.Run.Plan.Channel, radio.DefaultChannel)
		where := "at " + p.String()
		if p.Band != nil {
			where = "up to " + p.Farthest.String()
		}
		return &Recommendation{s, where, driver.CommandLine(s.Mode, channel, s.Power)}
	}
	if a := c.Run.Advice; c.Run.Kind == bench.KindTune {
		if a == nil || a.Finding != bench.Holds || len(c.Places) == 0 {
			return nil
		}
		return recommend(bench.Setting{Mode: a.Mode, Power: a.Power}, c.Places[0])
	}
	places := c.Places
	if c.Run.Moving {
		places = c.leading(Holds)
	}
	for _, p := range slices.Backward(places) {
		if best := c.Best(p); best != nil && best.Status == Holds && best.Power != nil && *best.Power <= radio.MaxPower && *best.Power >= radio.MinPower {
			return recommend(bench.Setting{Mode: best.Mode, Power: *best.Power}, p)
		}
	}
	return nil
}

// leading returns the bands, from the nearest on, that do as well as worst. A
// band that is crossed in a few packets may lose one, if a later band does well.
func (c *Comparison) leading(worst Status) (bands []Place) {
	for i, p := range c.Places {
		best := c.Best(p)
		if p.Band != nil && slices.Index(statusOrder, best.Status) <= slices.Index(statusOrder, worst) {
			bands = c.Places[:i+1]
		} else if p.Band == nil || best.Status != Lossy || best.Out.Lost+best.Back.Lost > 1 {
			break
		}
	}
	return bands
}
