//go:build scorecard

package main

import "testing"

func TestScorecardOfStatements(t *testing.T) {
	blamed, clean := falseBlame(t, 1000, 120)
	t.Logf("interference is named at %d of %d sites without any", blamed, clean)
	if 20*blamed > clean {
		t.Error("that is over 5%")
	}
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
			s.run("%s --sim --sim-shadowing 0 --sim-fading %d --seed %d --sim-excess-loss %g", commands[pair%len(commands)], 1+pair%3, 1000+3*pair+i, excess-gain)
		}
		if s.answer("compare 1 2").Difference.Better == 0 {
			ties++
		}
		if s.answer("compare 1 3").Difference.Better == 3 {
			found++
		}
	}
	t.Logf("of %d pairs, equal set-ups tie in %d, and 4 dB is found in %d", pairs, ties, found)
	if ties < pairs*95/100 || found < pairs*90/100 {
		t.Error("the targets are 95% and 90%")
	}
}
