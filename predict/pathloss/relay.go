package pathloss

import (
	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/propagation"
)

// The codes of a search for relay sites. The first two count the sites, and have the first one's Mode and Margin.
const (
	CodeRelayPromising finding.Code = "path_relay_promising"
	CodeRelayDoubtful  finding.Code = "path_relay_doubtful"
	// CodeRelayNone has in To how far to each side the search went.
	CodeRelayNone finding.Code = "path_relay_none"
	// CodeRelayUnsearched counts the places that lack elevations, out of Total.
	CodeRelayUnsearched finding.Code = "path_relay_unsearched"
)

// RelayPlan is a plan split into two hops: from the near end to a relay, and from there to the far end.
type RelayPlan [2]PathPlan

// Via gives the relay an antenna at the height, like the weaker of the two ends'.
func (p PathPlan) Via(height radio.Meters) RelayPlan {
	weaker := 0
	if p.Link.Gain[1]-p.Link.CableLoss[1] < p.Link.Gain[0]-p.Link.CableLoss[0] {
		weaker = 1
	}

	hops := RelayPlan{p, p}
	for hop := range hops {
		link, relayEnd := &hops[hop].Link, 1-hop
		link.Height[relayEnd] = height
		link.Gain[relayEnd] = p.Link.Gain[weaker]
		link.CableLoss[relayEnd] = p.Link.CableLoss[weaker]
	}
	return hops
}

// Merit ranks relay sites by the weaker hop. Its differences are in dB.
func (r RelayPlan) Merit(hops [2]propagation.Profile) radio.DB {
	return min(r[0].merit(hops[0]), r[1].merit(hops[1]))
}

func (p PathPlan) merit(profile propagation.Profile) radio.DB {
	level, _ := p.level(profile.Length(), profile.Diffraction(p.Link))
	return radio.DB(level) - p.wanted(profile.Length())
}

// RelayForecast is what to expect of both hops.
type RelayForecast struct {
	Distances [2]radio.Meters
	Levels    [2]radio.DBm
	// Best is the weaker hop's, which serves both. It is nil if no mode is allowed.
	Best *ModeForecast
}

// Forecast takes two valid profiles.
func (r RelayPlan) Forecast(hops [2]propagation.Profile) RelayForecast {
	first, second := r[0].levels(hops[0]), r[1].levels(hops[1])
	f := RelayForecast{
		Distances: [2]radio.Meters{hops[0].Length(), hops[1].Length()},
		Levels:    [2]radio.DBm{first.Level, second.Level},
		Best:      first.Best,
	}
	if r[1].merit(hops[1]) < r[0].merit(hops[0]) {
		f.Best = second.Best
	}
	return f
}
