package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

// hostileSite adds in turn nothing, stray loss, a weaker direction, a ridge, a jammer, or a little stray loss.
func hostileSite(seed int) *shadowedSite {
	s := newShadowedSite(seed)
	switch seed % 6 {
	case 1:
		s.stray = 0.15
	case 2:
		s.backWeaker = 6
	case 3:
		s.obstacle = func(east, _ float64) float64 { return 20 * indicator(east > 250) }
	case 4:
		s.jammer = func(east, north float64) float64 { return 0.3 * indicator(math.Hypot(east-150, north) < 200) }
	case 5:
		s.stray = 0.01
	}
	return s
}

func strongSite() *shadowedSite {
	s := newShadowedSite(1)
	s.marginAtEdge = 45
	return s
}

func hasFinding(c *analysis.Coverage, code predict.Code) bool {
	return slices.ContainsFunc(c.Findings, func(f predict.Finding) bool { return f.Code == code })
}

func TestCoverageKnowsOnlyNearPackets(t *testing.T) {
	packets := strongSite().walk(200, 8)
	c := cover(t, walkRun(), packets, analysis.CoverageOptions{})

	walked := *packets[200].Position
	if mode, found := c.Fastest(walked); !found || c.At(walked, mode).Verdict != predict.VerdictHolds || mode == walkedMode {
		t.Errorf("on a strong walk the fastest mode is %v", mode)
	}
	far := fromMast(1100, 0)
	if _, found := c.Fastest(far); found || c.At(far, walkedMode).Doubt != predict.FarFromPackets {
		t.Errorf("far from any packet: %+v", c.At(far, walkedMode))
	}

	g := c.Grid(walkedMode, 30)
	if len(g.Points) != g.Columns*g.Rows || max(g.Columns, g.Rows) != 30 || g.Points[0].Verdict != predict.VerdictNotKnown {
		t.Errorf("a grid of %d × %d starts with %+v", g.Columns, g.Rows, g.Points[0])
	}
	next := c.NextPlaces(walkedMode, 3)
	if len(next) != 3 || slices.ContainsFunc(next, func(p analysis.CoveragePoint) bool { return p.Verdict != predict.VerdictNotKnown }) {
		t.Errorf("next places: %+v", next)
	}
}

func TestCoverageOfLogWithoutLoss(t *testing.T) {
	run := walkRun()
	run.Kind = bench.KindImport
	run.FarEnd = ""
	run.LossEvidence = bench.LossUnseen
	packets := strongSite().walk(100, 8)

	p := cover(t, run, packets, analysis.CoverageOptions{}).At(*packets[100].Position, walkedMode)
	if p.Probability != nil || p.Doubt != predict.UnseenLoss || math.Abs(float64(p.Level-*packets[100].RSSI)) > 12 {
		t.Errorf("%+v", p)
	}
}

func TestCoverageNamesNoModeForUnknownRadio(t *testing.T) {
	packets := strongSite().walk(100, 8)
	for _, p := range packets {
		p.Mode = radio.Mode{}
	}
	c := cover(t, walkRun(), packets, analysis.CoverageOptions{})
	if mode, found := c.Fastest(*packets[10].Position); found || !hasFinding(c, predict.CodeCoverageNoMode) {
		t.Errorf("fastest %v, findings %+v", mode, c.Findings)
	}
}

func TestCoverageOfFewPackets(t *testing.T) {
	for _, steps := range []int{1, 2, 10} {
		packets := strongSite().walk(steps, 8)
		c := cover(t, walkRun(), packets, analysis.CoverageOptions{})
		p := c.At(*packets[0].Position, walkedMode)
		if p.Verdict != predict.VerdictNotKnown || !(p.Interval[0] < p.Level) || !hasFinding(c, predict.CodeCoverageUntested) {
			t.Errorf("%d steps: %+v", steps, p)
		}
	}
}

func TestCoverageRefusesOtherFixedEnds(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	first := db.Add(walkRun(), strongSite().walk(10, 8))

	moved, raised := walkRun(), walkRun()
	moved.Origin = new(fromMast(100, 0))
	raised.Link.Height[0] += 5
	for _, other := range []bench.Run{moved, raised} {
		_, err := analysis.CoverRuns(db.Store, []bench.Run{first, db.Add(other, strongSite().walk(10, 8))}, analysis.CoverageOptions{})
		if !errors.Is(err, analysis.ErrOtherFixedEnd) {
			t.Errorf("got %v", err)
		}
	}
}

func TestCoverageUsesTerrainOnlyWhereItHelps(t *testing.T) {
	hills := func(east, north float64) float64 { return 20 * indicator(math.Sin(east/30)*math.Sin(north/30) > 0) }
	diffraction := func(_, to gps.Position, _ predict.Link) (radio.DB, bool) {
		east := (to.Longitude - mast.Longitude) / (fromMast(1, 0).Longitude - mast.Longitude)
		return radio.DB(hills(east, (to.Latitude-mast.Latitude)*degreeLength)), true
	}
	for _, weight := range []float64{0, 0.7} {
		s := strongSite()
		s.obstacle = func(east, north float64) float64 { return weight * hills(east, north) }
		c := cover(t, walkRun(), s.walk(300, 8), analysis.CoverageOptions{Diffraction: diffraction})
		if c.Terrain.Used != (weight > 0) || math.Abs(c.Terrain.Weight-weight) > 0.15 || hasFinding(c, predict.CodeTerrainUsed) != c.Terrain.Used {
			t.Errorf("weight %v: %+v", weight, c.Terrain)
		}
	}
}

func BenchmarkCoverage(b *testing.B) {
	for _, packets := range []int{10_000, 1_000_000} {
		b.Run(fmt.Sprint(packets), func(b *testing.B) {
			db := rig.NewDatabase()
			defer db.Remove()
			runs := []bench.Run{db.Add(walkRun(), hostileSite(5).walk(packets/2, 5))}

			for b.Loop() {
				c, err := analysis.CoverRuns(db.Store, runs, analysis.CoverageOptions{})
				if err != nil {
					b.Fatal(err)
				}
				c.Grid(walkedMode, 200)
				c.NextPlaces(walkedMode, 5)
			}
		})
	}
}
