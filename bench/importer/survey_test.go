package importer_test

import (
	"reflect"
	"slices"
	"testing"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

// survey stores a run with a spot indoors, and a measured and an unreached one from another base.
func (m *team) survey() *team {
	run := rig.Run()
	run.Kind = bench.KindSurvey
	run.Plan.Modes, run.Plan.Powers, run.Plan.Count = []radio.Mode{radio.GFSK}, []radio.Power{13}, 7
	m.must(m.SaveRun(&run))
	m.measure(run.ID, 1, 100)
	m.measure(run.ID, 2, 300)

	for _, spot := range []bench.Spot{
		{Where: bench.Where{Spot: 1, Distance: new(radio.Meters(100))}, State: bench.Measured, Name: "納屋", Floor: new(0)},
		{Where: bench.Where{Spot: 2, Distance: new(radio.Meters(300))}, State: bench.Measured, Name: "well", Base: "=納屋", Floor: new(-1), Height: new(radio.Meters(2.5))},
		{Where: bench.Where{Spot: 3}, State: bench.Unreached, Name: "gate", Base: "well", Floor: new(0), Height: new(radio.Meters(4))},
	} {
		m.must(m.SaveSpot(run.ID, spot))
	}
	return m
}

func (m *team) kindPlanAndSpots() []any {
	runs, err := m.Runs()
	m.must(err)
	spots, err := m.Spots(1)
	m.must(err)
	return []any{runs[0].Kind, runs[0].Plan, spots}
}

func TestASurveySurvivesCSVAndMerging(t *testing.T) {
	original := newTeam(t).survey()
	fromCSV, _ := original.viaCSV(slices.Clone)
	merged := newTeam(t)
	merged.merge(original.path, "added 1")
	merged.merge(original.path, "present 1")
	merged.expectSame(original)

	want := original.kindPlanAndSpots()
	for way, m := range map[string]*team{"CSV": fromCSV, "merge": merged} {
		if got := m.kindPlanAndSpots(); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v\nwant %+v", way, got, want)
		}
	}
}

func TestMergeTakesASurveysNewSpot(t *testing.T) {
	theirs, ours := newTeam(t).survey(), newTeam(t)
	ours.merge(theirs.path, "added 1")
	theirs.must(theirs.SaveSpot(1, bench.Spot{Where: bench.Where{Spot: 4}, State: bench.Unreached, Name: "pond", Base: "well"}))
	ours.merge(theirs.path, "updated 1")
	ours.expectSame(theirs)
}

// Neither spot has a packet or a distance, so only its ends tell it from the other.
func TestMergeKeepsUnreachedSpotsThatDifferByName(t *testing.T) {
	theirs, ours := newTeam(t).survey(), newTeam(t)
	ours.merge(theirs.path, "added 1")
	ours.must(ours.SaveSpot(1, bench.Spot{Where: bench.Where{Spot: 4}, State: bench.Unreached, Name: "pond"}))
	theirs.measure(1, 5, 50)
	theirs.must(theirs.SaveSpot(1, bench.Spot{Where: bench.Where{Spot: 4}, State: bench.Unreached, Name: "silo"}))
	ours.merge(theirs.path, "added 2")
}
