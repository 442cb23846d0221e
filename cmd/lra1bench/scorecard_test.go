//go:build scorecard

package main

import (
	"testing"

	"lra1bench/internal/scorecard"
)

func TestScorecardOfStatements(t *testing.T) {
	blamed, clean := falseBlame(t, scorecard.FirstSeed, 120)
	scorecard.New(t, "sites without interference").Share("interference named", int(blamed), int(clean), scorecard.AtMost(5), scorecard.AtMost(8))
}

func TestScorecardOfDifferences(t *testing.T) {
	const pairs = 200
	commands := []string{
		"tune --time-limit 60s --distance 400",
		"sweep -y --sf 9 --distance 400",
		"sweep -y --sf 9 --distance 400 --sim-far responder",
		"sweep -y --sf 9 --distance 400 --sim-noise -105",
		"sweep -y --sf 9 --count 10 --distance 100,200,400",
	}
	ties, found := 0, 0
	for pair := range pairs {
		s := newSite(t)
		excess := 26 + float64(pair%41)/10
		for i, gain := range []float64{0, 0, 4} {
			s.run("%s --sim --sim-shadowing 0 --sim-fading %d --seed %d --sim-excess-loss %g", commands[pair%len(commands)], 1+pair%3, scorecard.FirstSeed+3*pair+i, excess-gain)
		}
		if s.answer("compare 1 2").Difference.Better == 0 {
			ties++
		}
		if s.answer("compare 1 3").Difference.Better == 3 {
			found++
		}
	}
	table := scorecard.New(t, "pairs of runs")
	table.Share("equal set-ups tie", ties, pairs, scorecard.AtLeast(95), scorecard.AtLeast(92))
	table.Share("4 dB found", found, pairs, scorecard.AtLeast(90), scorecard.AtLeast(86))
}
