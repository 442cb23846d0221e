package main

import (
	"encoding/csv"
	"fmt"
	"html"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// hostileSite is a measuring command at a simulated site that is drawn at random.
type hostileSite struct {
	command string
	// clean means that nothing but the signal and steady noise takes packets.
	clean  bool
	screen int
}

func newHostileSite(seed uint64) hostileSite {
	r := rand.New(rand.NewPCG(seed, 0x5173))
	h := hostileSite{clean: true, screen: 24}
	add := func(when bool, format string, args ...any) {
		if when {
			h.command += " " + fmt.Sprintf(format, args...)
		}
	}
	sometimes := func() bool { return r.IntN(3) == 0 }

	switch seed % 4 {
	case 0:
		h.screen = 30
		add(true, "sweep --count 12 --distance 14,40,90,130,200,300,450,%d", 600+r.IntN(900))
	case 1:
		add(true, "tune --time-limit 90s --distance %d", 100+r.IntN(500))
		add(sometimes(), "--verify-margin")
	case 2:
		add(true, "soak --mode SF9BW125 --interval 30s --duration 2h --distance %d", 100+r.IntN(500))
		add(sometimes(), "--sim-outage 1h+%ds", 60+r.IntN(600))
		add(sometimes(), "--sim-drift -%d", 1+r.IntN(5))
	default:
		add(true, "walk --mode SF10BW125 --interval 4s --distance %d", 800+r.IntN(800))
		add(sometimes(), "--sim-tour")
	}

	add(true, "--sim -y --seed %d --sim-excess-loss %d --sim-shadowing %d --sim-fading %d", seed, 22+r.IntN(22), r.IntN(10), 1+r.IntN(5))
	add(sometimes(), "--sim-noise -117,%d", -112+r.IntN(15))
	add(sometimes(), "--height %d,1.5", 2+r.IntN(4))
	add(sometimes(), "--gain %d,2 --cable-loss 0.5,1", r.IntN(7))
	add(sometimes(), "--payload %d --channel %d", 11+r.IntN(20), 26+r.IntN(5))
	add(sometimes(), "--margin %d --reliability 90%%", 6+r.IntN(8))
	if r.IntN(4) == 0 {
		h.clean = false
		add(true, "--sim-random-loss %d%%", 2+r.IntN(10))
	}
	return h
}

// checkStatements holds all that is said of one site against its packets, and
// reports whether any of it names interference.
func checkStatements(t *testing.T, h hostileSite) (blamesInterference bool) {
	s := newSite(t)
	a := s.answer("%s", h.command)
	checkCounts(s, a)

	report := s.run("report -o -")
	for _, language := range []wording.Language{wording.English, wording.Japanese} {
		screen := terminal.Screen{Columns: 80, Language: language}
		for command, lines := range map[string]int{"compare": h.screen, "fit": 24} {
			page := s.run("%s --lang %s", command, language)
			s.forbid(page+s.run("%s --details --lang %s", command, language), "<nil>", "%!", "NaN", "Inf")
			if got := strings.Count(page, "\n"); got > lines {
				t.Errorf("%s has %d lines:\n%s", command, got, page)
			}
			for line := range strings.SplitSeq(page, "\n") {
				if screen.Width(line) > screen.Columns && !unbreakable.MatchString(line) {
					t.Errorf("too wide: %s", line)
				}
			}
		}
	}
	s.forbid(report, "<nil>", "%!", "NaN")
	checkAgreement(s, a, report)
	blamesInterference = a.count(predict.CodeInterference)+s.answer("fit").count(predict.CodeBackgroundLoss) > 0
	checkSuggestion(s, a)
	return blamesInterference
}

func checkCounts(s site, a answer) {
	rows, err := csv.NewReader(strings.NewReader(s.run("export"))).ReadAll()
	if err != nil {
		s.t.Fatal(err)
	}
	outcome, stored, said := slices.Index(rows[0], "outcome"), 0, 0
	for _, row := range rows {
		if row[outcome] == "lost" {
			stored++
		}
	}
	for _, r := range a.Results {
		said += r.Out.Lost + r.Back.Lost
	}
	if said != stored {
		s.t.Errorf("%d packets are said to be lost, and %d are", said, stored)
	}

	for _, f := range a.Findings {
		if f.Code == string(predict.CodeOutage) && a.Timeline.Worst.Lost < min(f.Lost, a.Timeline.Worst.Sent) {
			s.t.Errorf("the worst window lost %d, and an outage %d", a.Timeline.Worst.Lost, f.Lost)
		}
	}
}

var (
	reportedAnswer = regexp.MustCompile(`<p class="answer">(.*)</p>`)
	reportedTable  = regexp.MustCompile(`(?s)<section id="verdict">.*?</thead>(.*?)</table>.*<div class="overleaf">`)
	markup         = regexp.MustCompile("<[^>]*>")
)

func checkAgreement(s site, a answer, report string) {
	page := s.run("compare")
	plain := func(part string) string { return unwrapped(html.UnescapeString(markup.ReplaceAllString(part, " "))) }
	codeAsTyped := strings.NewReplacer("<code>", "`", "</code>", "`")
	s.expect(page, plain(codeAsTyped.Replace(reportedAnswer.FindStringSubmatch(report)[1])))

	run := s.runs()[0]
	if run.Kind != bench.KindSweep {
		return
	}
	for row := range strings.SplitSeq(reportedTable.FindStringSubmatch(report)[1], "<tr>") {
		s.expect(page, plain(row))
	}
	if a.Recommended == nil {
		return
	}
	var failing []float64
	for _, r := range a.Results {
		if r.Mode == a.Recommended.Mode && !predict.Status(r.Status).Good() {
			failing = append(failing, r.Distance)
			s.expect(page, radio.Meters(r.Distance).String())
		}
	}
	if !slices.Equal(failing, a.Recommended.FailsAt) || strings.Contains(unwrapped(page), "It fails at") != (failing != nil) {
		s.t.Errorf("it fails at %v, and is said to at %v:\n%s", failing, a.Recommended.FailsAt, page)
	}
}

var shellWord = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)

// checkSuggestion carries out the command that would confirm a run, which must measure the same link.
func checkSuggestion(s site, a answer) {
	if a.Recommended == nil || a.Recommended.Confirm == "" {
		return
	}
	var words []string
	for _, word := range shellWord.FindAllString(a.Recommended.Confirm, -1)[1:] {
		words = append(words, strings.Trim(word, `'"`))
	}
	s.exec(words...)

	runs := s.runs()
	if was, is := runs[0], runs[len(runs)-1]; is.Link != was.Link || is.Plan.Air != was.Plan.Air || is.Criteria != was.Criteria || is.FarEnd != was.FarEnd {
		s.t.Errorf("%s measures %+v, not %+v", a.Recommended.Confirm, is, was)
	}
}

// falseBlame checks so many sites, and counts the clean ones at which interference is named.
func falseBlame(t *testing.T, firstSeed, sites uint64) (blamed, clean int64) {
	t.Setenv("COLUMNS", "80")
	t.Run("sites", func(t *testing.T) {
		for seed := firstSeed; seed < firstSeed+sites; seed++ {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				h := newHostileSite(seed)
				blames := checkStatements(t, h)
				if h.clean {
					atomic.AddInt64(&clean, 1)
				}
				if h.clean && blames {
					atomic.AddInt64(&blamed, 1)
				}
				if t.Failed() || h.clean && blames {
					t.Log(h.command)
				}
			})
		}
	})
	return blamed, clean
}

func TestStatementsAreTrueAtHostileSites(t *testing.T) {
	if blamed, clean := falseBlame(t, 1, 4); blamed > 0 {
		t.Errorf("interference is named at %d of %d sites without any", blamed, clean)
	}
}
