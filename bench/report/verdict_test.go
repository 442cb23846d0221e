package report_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/report"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

// steady returns packets at one spot, ten seconds apart, that all arrive with ample margin.
func steady(count int) (packets []*bench.Packet) {
	start := time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC)
	for i := range count {
		packets = append(packets, &bench.Packet{
			Time:  start.Add(time.Duration(i) * 10 * time.Second),
			Where: bench.Where{Spot: 1, Distance: new(radio.Meters(500))},
			Mode:  radio.MustMode("SF9BW125"), Power: new(radio.MaxPower),
			Direction: []bench.Direction{bench.Out, bench.Back}[i%2],
			Outcome:   bench.Received, RSSI: new(radio.DBm(-100 + i%3)),
		})
	}
	return packets
}

func render(t *testing.T, run bench.Run, packets []*bench.Packet) string {
	t.Helper()
	db := rig.NewDatabase()
	defer db.Remove()
	var page strings.Builder
	if err := report.Write(&page, db.Store, []bench.Run{db.Add(run, packets)}, analysis.FitOptions{}, "1.0"); err != nil {
		t.Fatal(err)
	}
	return page.String()
}

// part returns a section of the page, or "".
func part(page, id string) string {
	_, rest, _ := strings.Cut(page, `<section id="`+id+`"`)
	section, _, _ := strings.Cut(rest, "</section>")
	return section
}

func expect(t *testing.T, page, id string, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		if !strings.Contains(part(page, id), text) {
			t.Errorf("section %s lacks %q", id, text)
		}
	}
}

func TestTimelineMarksAnOutage(t *testing.T) {
	packets := steady(4000)
	for _, p := range packets[1000:1100] {
		p.Outcome, p.RSSI = bench.Lost, nil
	}
	page := render(t, rig.Run(), packets)
	expect(t, page, "timeline", "SIMULATED", "longest outage: 50 packets", "worst part", "threshold", "required for 10 dB", "loss allowed: 5%")
	expect(t, page, "verdict", `class="unserved"`, "does not hold")

	for _, p := range packets {
		p.ID, p.RSSI = 0, nil
	}
	expect(t, render(t, rig.Run(), packets), "timeline", "SIMULATED", "longest outage")

	if part(render(t, rig.Run(), steady(6)), "timeline") != "" {
		t.Error("six packets got a timeline")
	}
}

func TestUnconfirmedReadsSo(t *testing.T) {
	page := render(t, rig.Run(), steady(6))
	expect(t, page, "verdict", `class="tentative"`, "is unconfirmed", "<pre>lra1bench ")
	expect(t, page, "verdict", `<td class="unconfirmed">`)
	if verdict := part(page, "verdict"); strings.Contains(verdict, "the link holds") || strings.Contains(verdict, `class="recommended"`) {
		t.Errorf("it reads as confirmed:\n%s", verdict)
	}
	expect(t, render(t, rig.Run(), steady(400)), "verdict", "At 500 m the link holds")
}

func TestCaveatsStandBesideTheVerdict(t *testing.T) {
	run, packets := rig.Run(), steady(400)
	run.Link.Gain[0] = 9
	for _, p := range packets {
		p.SNR = new(radio.DB(-5))
	}
	page := render(t, run, packets)
	expect(t, page, "verdict", "3 dBi", "Noise of")
	expect(t, page, "verdict", "*<tr>", "noise limits the margin")
	if strings.Contains(part(page, "remarks"), "3 dBi") {
		t.Error("a caveat is among the remarks")
	}

	packets = rig.Survey(run.Link, 13, 100, 200, 400, 800, 1600, 3200)
	packets[0].Distance = nil
	expect(t, render(t, run, packets), "reach", "without a distance")
}

func TestNoOneReachWhereDirectionsDiffer(t *testing.T) {
	run, packets := rig.Run(), steady(4000)
	run.Moving = true
	for i, p := range packets {
		distance := radio.Meters(10 + i%2000)
		degrees := float64(distance) / 111_195
		level := run.Link.TwoRay(distance, 13) - 25 + radio.DBm(i%3)
		position := gps.Position{Latitude: 35 + degrees, Longitude: 139}
		if i >= 2000 {
			position = gps.Position{Latitude: 35, Longitude: 139 + degrees/math.Cos(35*math.Pi/180)}
			level -= 18
		}
		p.Where, p.RSSI = bench.Where{Distance: &distance, Position: &position}, &level
		if level < p.Mode.Sensitivity() {
			p.Outcome, p.RSSI = bench.Lost, nil
		}
	}

	page := render(t, run, packets)
	expect(t, page, "verdict", "To the east", "<td>east", "<td>north", "worst of the 2 directions")
	if strings.Contains(page, "The link holds up to") || strings.Contains(part(page, "reach"), "<table") {
		t.Error("one reach is quoted for all directions")
	}
}
