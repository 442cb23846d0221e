//go:build scorecard

package analysis_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/importer"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
	"lra1bench/internal/scorecard"
	"lra1bench/predict"
)

type walkRow struct {
	line     string
	position gps.Position
	x        float64 // log10 of the distance
	received bool
	level    float64
}

func readWalk(t *testing.T, name string) (header string, rows []walkRow) {
	file, err := os.Open(filepath.Join("../../../shared/data/field", name+".csv"))
	if err != nil {
		t.Skip("the real walks are not here")
	}
	defer func() { _ = file.Close() }() // it was only read

	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range records[1:] {
		number := func(column int) float64 {
			v, _ := strconv.ParseFloat(r[column], 64) // a lost packet's level is blank
			return v
		}
		position := gps.Position{Latitude: number(1), Longitude: number(2)}
		rows = append(rows, walkRow{strings.Join(r, ","), position, math.Log10(number(3)), r[5] == "1", number(6)})
	}
	return strings.Join(records[0], ","), rows
}

// coverLog goes the way of a user with another radio's log.
func coverLog(t *testing.T, origin gps.Position, header string, rows []walkRow) *analysis.Coverage {
	lines := []string{header}
	for _, r := range rows {
		lines = append(lines, r.line)
	}
	path := filepath.Join(t.TempDir(), "walk.csv")
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}

	db := rig.NewDatabase()
	defer db.Remove()
	run := bench.Run{Link: rig.Run().Link, Criteria: rig.Run().Criteria, Origin: &origin}
	if _, err := importer.Import(t.Context(), db.Store, []string{path}, importer.Options{Run: run}); err != nil {
		t.Fatal(err)
	}
	runs, err := db.Runs()
	if err != nil {
		t.Fatal(err)
	}
	c, err := analysis.CoverRuns(db.Store, runs, analysis.CoverageOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// byDistanceAlone returns the least-squares line and the logistic curve.
func byDistanceAlone(t *testing.T, rows []walkRow) (level, delivery func(x float64) float64) {
	var xs, levels []float64
	for _, r := range rows {
		if r.received {
			xs = append(xs, r.x)
			levels = append(levels, r.level)
		}
	}
	intercept, slope := stat.LinearRegression(xs, levels, nil, false)

	logistic := func(v []float64, x float64) float64 { return 1 / (1 + math.Exp(-v[0]-v[1]*x)) }
	best, err := optimize.Minimize(optimize.Problem{Func: func(v []float64) (cost float64) {
		for _, r := range rows {
			cost -= math.Log(1 - math.Abs(indicator(r.received)-logistic(v, r.x)))
		}
		return cost
	}}, []float64{0, 0}, nil, &optimize.NelderMead{SimplexSize: 1})
	if err != nil {
		t.Fatal(err)
	}
	return func(x float64) float64 { return intercept + slope*x }, func(x float64) float64 { return logistic(best.X, x) }
}

// dealSquares gives each row the fold of its 50 m square.
func dealSquares(origin gps.Position, rows []walkRow, seed int) []int {
	random := rand.New(rand.NewPCG(uint64(seed), 0))
	dealt := map[[2]float64]int{}
	folds := make([]int, len(rows))
	for i, r := range rows {
		east := (r.position.Longitude - origin.Longitude) * degreeLength * math.Cos(origin.Latitude*math.Pi/180)
		north := (r.position.Latitude - origin.Latitude) * degreeLength
		key := [2]float64{math.Floor(east / 50), math.Floor(north / 50)}
		if _, seen := dealt[key]; !seen {
			dealt[key] = len(dealt)
		}
		folds[i] = dealt[key]
	}

	order := random.Perm(len(dealt))
	for i := range folds {
		folds[i] = order[folds[i]] % 5
	}
	return folds
}

type walkScore struct{ squares, lineSquares, brier, curveBrier, held, levels float64 }

func scoreWalk(t *testing.T, origin gps.Position, header string, rows []walkRow, seed int) (s walkScore) {
	folds := dealSquares(origin, rows, seed)
	for fold := range 5 {
		var kept, left []walkRow
		for i, r := range rows {
			if folds[i] == fold {
				left = append(left, r)
			} else {
				kept = append(kept, r)
			}
		}

		c := coverLog(t, origin, header, kept)
		line, curve := byDistanceAlone(t, kept)
		for _, r := range left {
			p := c.At(r.position, radio.Mode{})
			s.brier += math.Pow(*p.Probability-indicator(r.received), 2)
			s.curveBrier += math.Pow(curve(r.x)-indicator(r.received), 2)
			if r.received {
				s.levels++
				s.squares += math.Pow(float64(p.Level)-r.level, 2)
				s.lineSquares += math.Pow(line(r.x)-r.level, 2)
				s.held += indicator(float64(p.Interval[0]) <= r.level && r.level <= float64(p.Interval[1]))
			}
		}
	}
	return s
}

func TestScorecardOfRealWalks(t *testing.T) {
	const assignments = 5 // of squares to folds
	for _, walk := range []struct {
		name                                 string
		origin                               gps.Position
		level, levelGuard, brier, brierGuard float64
	}{
		{"forest", gps.Position{Latitude: 51.1638853, Longitude: 3.5785536}, 0.64, 0.68, 0.53, 0.56},
		{"seaside", gps.Position{Latitude: 51.149110, Longitude: 2.716344}, 0.69, 0.72, 0.85, 0.88},
	} {
		t.Run(walk.name, func(t *testing.T) {
			t.Parallel()
			header, rows := readWalk(t, walk.name)
			var rms, level, brier, held float64
			for seed := range assignments {
				s := scoreWalk(t, walk.origin, header, rows, scorecard.FirstSeed+seed)
				rms += math.Sqrt(s.squares/s.levels) / assignments
				level += math.Sqrt(s.squares/s.lineSquares) / assignments
				brier += s.brier / s.curveBrier / assignments
				held += 100 * s.held / s.levels / assignments
			}

			table := scorecard.New(t, walk.name)
			table.Add("level error", fmt.Sprintf("%%.3f (%.1f dB)", rms), level, scorecard.AtMost(walk.level), scorecard.AtMost(walk.levelGuard))
			table.Add("Brier score", "%.3f", brier, scorecard.AtMost(walk.brier), scorecard.AtMost(walk.brierGuard))
			table.Add("inside interval", "%.1f%%", held, scorecard.Between(92, 98), scorecard.Between(92, 98))
		})
	}
}

func TestScorecardOfMappedSites(t *testing.T) {
	const sites, places = 60, 1000
	var bad, badHolds, good, goodHolds, goodFails, held, heldAtRidges int
	for seed := scorecard.FirstSeed; seed < scorecard.FirstSeed+sites; seed++ {
		s := hostileSite(seed)
		c := cover(t, walkRun(), s.walk(500, 10), analysis.CoverageOptions{})
		for range places {
			east, north := 1600*s.random.Float64()-800, 1600*s.random.Float64()-800
			margin, delivery := s.truth(east, north)
			p := c.At(fromMast(east, north), walkedMode)
			holds := int(indicator(p.Verdict == predict.VerdictHolds))
			if margin <= 7 || delivery <= 0.9 {
				bad++
				badHolds += holds
			}
			if margin >= 13 && delivery >= 0.985 && p.Doubt != predict.FarFromPackets {
				good++
				goodHolds += holds
				goodFails += int(indicator(p.Verdict == predict.VerdictFails))
			}
			level := walkedMode.Sensitivity().Plus(radio.DB(margin + s.fading*s.random.NormFloat64()))
			if p.Interval[0] <= level && level <= p.Interval[1] {
				held++
				heldAtRidges += int(indicator(seed%6 == 3))
			}
		}
	}

	table := scorecard.New(t, "mapped places")
	table.Share("bad, called `holds`", badHolds, bad, scorecard.AtMost(1), scorecard.AtMost(1))
	table.Share("good, called `holds`", goodHolds, good, scorecard.None, scorecard.AtLeast(45))
	table.Share("good, called `does_not_hold`", goodFails, good, scorecard.None, scorecard.AtMost(5))
	table.Share("inside interval", held, sites*places, scorecard.Between(92, 98), scorecard.Between(91, 99))
	table.Share("at ridge sites", heldAtRidges, sites*places/6, scorecard.None, scorecard.None)
}
