package siteplan_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/internal/scorecard"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

const chirpBox = "../../../shared/data/network/"

// delivery reads the share that arrived, by mode, sender and receiver.
func delivery(t *testing.T, name string) map[[3]string]float64 {
	text, err := os.ReadFile(chirpBox + name)
	if err != nil {
		t.Skip(err)
	}
	shares := map[[3]string]float64{}
	for _, line := range strings.Fields(string(text))[1:] {
		cells := strings.Split(line, ",")
		sent, _ := strconv.ParseFloat(cells[4], 64)
		received, _ := strconv.ParseFloat(cells[5], 64)
		shares[[3]string{cells[2], cells[0], cells[1]}] = received / sent
	}
	return shares
}

// mostServed counts only links that lost nothing either way, and tries every single relay.
func mostServed(shares map[[3]string]float64, mode, base string, places []string) (most int) {
	whole := func(a, b string) bool {
		return shares[[3]string{mode, a, b}] == 1 && shares[[3]string{mode, b, a}] == 1
	}
	for _, relay := range places {
		served := 0
		for _, place := range places {
			if place != base && (whole(base, place) || whole(base, relay) && whole(relay, place)) {
				served++
			}
		}
		most = max(most, served)
	}
	return most
}

func TestScorecardOfARealNetwork(t *testing.T) {
	evening, night := delivery(t, "evening.csv"), delivery(t, "night.csv")
	db, err := store.Open(filepath.Join(t.TempDir(), "links.db"), store.Durable)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	run := bench.Run{Link: predict.VendorLink(), Criteria: predict.DefaultCriteria()}
	if _, err := importer.Import(t.Context(), db, []string{chirpBox + "evening.csv"}, importer.Options{Run: run, Links: true}); err != nil {
		t.Fatal(err)
	}
	runs, err := db.Runs()
	if err != nil {
		t.Fatal(err)
	}

	var places []string
	for i := range 22 {
		places = append(places, fmt.Sprintf("n%02d", i))
	}
	var plans, matching, routes, delivering int
	for _, mode := range scorecard.Size([]string{"SF7BW125"}, []string{"SF7BW125", "SF8BW125", "SF9BW125", "SF10BW125"}) {
		for _, base := range scorecard.Size([]string{"n00", "n03", "n12", "n18"}, places) {
			plan, err := siteplan.Read(db, runs, siteplan.Options{Base: base, Modes: []radio.Mode{radio.MustMode(mode)}, MaxRelays: new(1)})
			if err != nil {
				t.Fatal(err)
			}
			if plans++; plan.Served() == mostServed(evening, mode, base, places) {
				matching++
			}

			share := func(from, via, to string) float64 {
				if via == "" {
					return night[[3]string{mode, from, to}]
				}
				return night[[3]string{mode, from, via}] * night[[3]string{mode, via, to}]
			}
			for _, n := range plan.Nodes {
				if !n.Served {
					continue
				}
				if routes++; min(share(n.Name, n.Via, base), share(base, n.Via, n.Name)) >= 0.9 {
					delivering++
				}
			}
		}
	}

	table := scorecard.New(t, "real network")
	table.Share("plans that match exhaustive search", matching, plans, scorecard.AtLeast(100), scorecard.AtLeast(100))
	table.Share("routes that deliver 90% at night", delivering, routes, scorecard.AtLeast(95), scorecard.AtLeast(93))
}
