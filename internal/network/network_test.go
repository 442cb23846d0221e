package network_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/network"
	"lra1bench/predict"
)

var (
	sf7, sf8, sf12 = radio.MustMode("SF7BW125"), radio.MustMode("SF8BW125"), radio.MustMode("SF12BW125")
	factors        = []radio.Mode{sf7, sf8, radio.MustMode("SF9BW125"), radio.MustMode("SF10BW125"), radio.MustMode("SF11BW125"), sf12}
)

const unreached radio.DBm = 0

// link is 60 packets each way at a steady level, in SF12 at 13 dBm.
func link(from, to string, level radio.DBm) network.Link {
	e := predict.NewEvidence(predict.Circumstances{
		TwoWay: true, Spots: []predict.Spot{{Place: predict.Place{Spot: 1}, Noise: [2]*radio.DBm{new(radio.DBm(-115)), new(radio.DBm(-115))}, Unreached: level == unreached}},
	})
	for i := 0; i < 120 && level != unreached; i++ {
		e.Add(&predict.Sample{Spot: 1, Mode: sf12, Power: new(radio.MaxPower), Direction: []predict.Direction{predict.Out, predict.Back}[i%2], Level: &level})
	}
	return network.Link{From: from, To: to, Hop: predict.JudgeSpot(e, 1, predict.DefaultCriteria()).Hop}
}

func request(links ...network.Link) network.Request {
	return network.Request{
		Links: links, Bases: []string{"base"}, Modes: factors, Power: radio.MaxPower, Channel: 36, Payload: 24,
		Criteria: predict.DefaultCriteria(), MaxRelays: math.MaxInt,
	}
}

func plan(tb testing.TB, r network.Request) *network.Plan {
	tb.Helper()
	p, err := network.New(tb.Context(), r)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func summary(p *network.Plan) string {
	text := p.Base + " none"
	if p.Setting != nil {
		text = fmt.Sprintf("%s SF%d", p.Base, p.Setting.Mode.SF())
	}
	for _, n := range p.Nodes {
		switch {
		case n.Crowded:
			text += " " + n.Name + ":crowded"
		case !n.Served:
			text += " " + n.Name + ":" + string(n.Status)
		case n.Via != "":
			text += " " + n.Name + "<" + n.Via
		}
	}
	return text
}

func TestPlans(t *testing.T) {
	a, b := link("base", "a", -100), link("base", "b", -101)
	x, y := link("base", "x", unreached), link("base", "y", unreached)
	ax, by := link("a", "x", -100), link("b", "y", -100)
	for want, links := range map[string][]network.Link{
		"base SF7":                     {a, b},
		"base SF12":                    {a, link("base", "far", -124), link("a", "far", -90)}, // fewer relays come before speed
		"base SF7 far:marginal":        {a, link("base", "far", -130)},
		"base SF7 x:dead":              {a, x},
		"base SF7 x<a":                 {a, b, x, ax},
		"base SF7 x<a y:dead":          {a, x, y, ax, link("x", "y", -90)}, // one relay at most
		"base SF7 x<b y<b":             {a, b, x, y, ax, by, link("b", "x", -100)},
		"base SF7 y:dead x<a":          {a, b, y, x, ax, by}, // x and y may hear both relays
		"base SF7 x<a y<b":             {a, b, x, y, ax, by, link("a", "y", unreached), link("b", "x", unreached)},
		"base none x:dead":             {x},
		"base SF7 p:unknown q:unknown": {a, link("p", "q", -90)},
		"base SF7 later:dead":          {a, link("base", "later", -90), link("later", "base", unreached)},
	} {
		if got := summary(plan(t, request(links...))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}

	r := request(a, x, ax)
	if r.MaxRelays = 0; summary(plan(t, r)) != "base SF7 x:dead" {
		t.Errorf("without relays: %s", summary(plan(t, r)))
	}
	if r.Bases = []string{"base", "a", "x"}; summary(plan(t, r)) != "a SF7" {
		t.Errorf("the best base: %s", summary(plan(t, r)))
	}
}

func TestOnlyASettingsOwnPacketsConfirmIt(t *testing.T) {
	r := request(link("base", "a", -100), link("base", "x", unreached), link("a", "x", -100))
	if plan(t, r).Confirmed {
		t.Error("SF7 was never sent")
	}
	if r.Modes = []radio.Mode{sf12}; !plan(t, r).Confirmed {
		t.Error("SF12 lost nothing of 60 on either hop")
	}
}

func TestASlowerModeCanBeTheWrongCure(t *testing.T) {
	r := request()
	for i := range 8 {
		r.Links = append(r.Links, link("base", fmt.Sprint(i), -100))
	}
	r.Interval = time.Minute
	for mode, want := range map[radio.Mode]float64{sf8: 0.03, sf12: 0.33} {
		r.Modes = []radio.Mode{mode}
		p := plan(t, r)
		if n := p.Nodes[0]; math.Abs(n.Collisions/want-1) > 0.15 || n.Served != (mode == sf8) || n.Crowded == n.Served {
			t.Errorf("%v: %+v", mode, n)
		}
		if mode == sf8 && (p.MostNodes < 11 || p.MostNodes > 13) { // 1 - ln(0.95) × 60 s / (2 × 0.134 s)
			t.Errorf("%d nodes", p.MostNodes)
		}
	}
}

func BenchmarkPlanOf200Places(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	s := newSite(random, 199, 1500)
	r := request()
	r.Modes = nil
	for _, rung := range predict.NewLadder(radio.Modes(), r.Channel, r.Payload) {
		r.Modes = append(r.Modes, rung.Mode)
	}
	for i := range s.at {
		for j := range i {
			if level := s.level(i, j); level > -137 {
				r.Links = append(r.Links, link(name(j), name(i), level))
			}
		}
	}
	r.Bases, r.Interval = []string{"base"}, time.Hour
	for b.Loop() {
		b.ReportMetric(float64(plan(b, r).Served()), "served")
	}
	b.ReportMetric(float64(len(r.Links)), "links")
}
