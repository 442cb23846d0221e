package analysis_test

import (
	"encoding/csv"
	"flag"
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
)

var assignments = flag.Int("assignments", 1, "how many ways to deal the real walks' squares into folds")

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

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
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

func TestCoverageOfRealWalks(t *testing.T) {
	for name, origin := range map[string]gps.Position{
		"forest":  {Latitude: 51.1638853, Longitude: 3.5785536},
		"seaside": {Latitude: 51.149110, Longitude: 2.716344},
	} {
		t.Run(name, func(t *testing.T) {
			header, rows := readWalk(t, name)
			var level, brier, held, errors []float64
			for seed := range *assignments {
				s := scoreWalk(t, origin, header, rows, seed)
				level = append(level, math.Sqrt(s.squares/s.lineSquares))
				brier = append(brier, s.brier/s.curveBrier)
				held = append(held, s.held/s.levels)
				errors = append(errors, math.Sqrt(s.squares/s.levels))
			}

			t.Logf("level %.3f (%.2f dB), Brier %.3f, held %.3f", stat.Mean(level, nil), stat.Mean(errors, nil), stat.Mean(brier, nil), stat.Mean(held, nil))
			t.Logf("each: level %.3f, Brier %.3f, held %.3f", level, brier, held)
			if level[0] > 0.8 || brier[0] > 0.95 || held[0] < 0.92 || held[0] > 0.98 {
				t.Error("the map is little better than distance alone, or its intervals are wrong")
			}
		})
	}
}
