package importer_test

import (
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/driver/radio"
)

func TestRolesAreCheckedAgainstValues(t *testing.T) {
	near := options{Distance: new(radio.Meters(100))}
	placed := options{Run: fromOrigin}

	for name, c := range map[string]struct {
		content  string
		options  options
		want     string
		evidence bench.LossEvidence
		says     string
	}{
		"running total": {sample(t, "tester-running-lost.csv"), options{Run: fromOrigin, Columns: map[string]string{"mode": "none"}},
			"111:-80 222:-81 334:lost 445:-83 556:-84 667:-85 778:-86 890:-87", bench.LossListed, `"Gw" counts gateways`},
		"a flag beside a stale level": {"rssi,lost\n-80,0\n-80,1\n-80,1\n-80,1\n", near, "100:-80 100:lost 100:lost 100:lost", bench.LossListed, ""},
		"a count of gateways":         {"distance,gw,rssi\n100,1,-80\n100,0,\n100,2,-81\n", near, "100:-80 100:lost 100:-81", bench.LossListed, "counts gateways"},
		"one sign lost": {sample(t, "one-sign-lost.csv"), options{},
			"300:-101 300:-102 300:-100 300:received 300:-101 300:-103 300:-102 300:-100", bench.LossUnseen, "lack their minus"},
		"a wrap after a step": {"rssi\n-110\n120\n", near, "100:-110 100:-136", bench.LossUnseen, "signed byte"},
		"averages":            {sample(t, "average-rows.csv"), options{}, "100:-71.25 200:-80.5 400:-88.75", bench.LossUnseen, "not packets"},
		"prefixed position": {sample(t, "prefixed-position.csv"), placed,
			"111:-80 222:-85 222:lost 334:lost 334:-90", bench.LossByCounter, "taken for one"},
		"numbered rows": {"number,rssi\n1,-80\n2,-81\n3,-82\n", near, "100:-80 100:-81 100:-82", bench.LossUnseen, ""},
		"unknown distance": {sample(t, "mesh-distance-query.csv"), options{},
			"?:received 222:received 333:received 333:lost 555:received 666:received", bench.LossByCounter, "unknown distance"},
		"a column for each distance": {sample(t, "column-per-distance.csv"), options{},
			"10:-60 50:-75 100:-84 10:-61 50:-77 100:-86 10:-60 50:-74", bench.LossUnseen, ""},
		"an LRA1 under the noise": {"distance,rssi,snr\n1,-117,-2\n2,-120,-5\n3,-123,-8\n4,-126,-11\n5,-129,-14\n6,-132,-17\n", options{},
			"1:-117 2:-120 3:-123 4:-126 5:-129 6:-132", bench.LossUnseen, "assumed to include"},
	} {
		packets, s, err := load(t.TempDir(), c.content, c.options)
		if got := describe(packets); got != c.want || s.LossEvidence != c.evidence {
			t.Errorf("%s: got %s by %q, %v", name, got, s.LossEvidence, err)
		}
		if said := fmt.Sprint(s.Notes, s.Skipped); !strings.Contains(said, c.says) {
			t.Errorf("%s says %s, and not %q", name, said, c.says)
		}
	}
}

func TestTimesAndModesInOtherSpellings(t *testing.T) {
	clock := func(p bench.Packet) any { return p.Time.Local().Format(time.DateTime) }
	for _, c := range []struct {
		file    string
		columns map[string]string
		value   func(bench.Packet) any
		want    string
	}{
		{"tick-as-date.csv", nil, clock, "2026-05-01 10:38:00"},
		{"tick-as-date.csv", map[string]string{"time": "Timestamp"}, func(p bench.Packet) any { return p.Time.IsZero() }, "true"},
		{"three-gateways.csv", map[string]string{"rssi": "2", "snr": "3"}, clock, "2026-05-01 10:02:00"},
		{"cr-denominator.csv", nil, mode, "SF7BW125CR4/5"},
		{"cr-division-slash.csv", nil, mode, "SF7BW125CR4/5"},
	} {
		packets, _, err := load(t.TempDir(), sample(t, c.file), options{Distance: new(radio.Meters(100)), Columns: c.columns})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(c.value(packets[len(packets)-1])); got != c.want {
			t.Errorf("%s: got %s, want %s", c.file, got, c.want)
		}
	}
}

var advice = regexp.MustCompile(`Options\.(\w+)(?:[ =]([a-z]+=[\w=,]+|-?\d+))?`)

// remedies returns the options after following each piece of advice in a refusal.
func remedies(t *testing.T, refusal error, o options) (all []options) {
	t.Helper()
	for _, parts := range advice.FindAllStringSubmatch(refusal.Error(), -1) {
		next := o
		switch parts[1] {
		case "AddSNR":
			next.AddSNR = true
		case "SkipBadRows":
			next.SkipBadRows = true
		case "LostValue":
			next.LostValue = parts[2]
		case "Columns":
			next.Columns = map[string]string{}
			maps.Copy(next.Columns, o.Columns)
			for entry := range strings.SplitSeq(parts[2], ",") {
				role, column, _ := strings.Cut(entry, "=")
				next.Columns[role] = column
			}
		default:
			t.Errorf("%s cannot help with: %v", parts[0], refusal)
		}
		all = append(all, next)
	}
	return all
}

func TestFollowingTheAdviceImportsTheFile(t *testing.T) {
	placed := options{Run: fromOrigin}
	for name, c := range map[string]struct {
		content string
		options options
		causes  []string
		// want is "lost/packets" after each piece of advice.
		want string
	}{
		"a mode that is a number": {sample(t, "tester-running-lost.csv"), placed, []string{"column 2 (Mode)"}, "1/8"},
		"a floor":                 {sample(t, "rssi-floor.csv"), options{}, []string{"stays near -116 dBm"}, "1/19 1/19"},
		"damage":                  {sample(t, "damaged-rows.csv"), placed, []string{"line 4, column 2", "line 5, column 2", "line 6 has only 3 cells"}, "3/6"},
		"three gateways": {sample(t, "three-gateways.csv"), options{Distance: new(radio.Meters(100)), Columns: map[string]string{"snr": "3"}},
			[]string{"RSSI(gw1)", "RSSI (gw2)", "RSSI(gw3)"}, "0/3"},
		"no such mode":         {sample(t, "sf7-bw500.csv"), options{}, []string{"no mode that the LRA1 has", "no SF7 at 500 kHz"}, "0/2"},
		"no such mode twice":   {"distance,mode,sf,bw,rssi\n5,SF7BW500,7,500,-80\n", options{}, []string{"column 2"}, "0/1"},
		"a bad coding rate":    {"distance,sf,bw,cr,rssi\n5,7,125,9,-80\n", options{}, []string{"column 4"}, "0/1"},
		"a marker":             {"distance,rssi\n5,-80\n5,0.0\n", options{}, []string{"line 3"}, "1/2"},
		"power in per cent":    {"distance,power,rssi\n5,100,-80\n", options{}, []string{"no transmit power"}, "0/1"},
		"a flag that stays up": {"distance,rssi,lost\n5,-80,0\n5,-81,1\n5,-82,1\n5,-83,1\n5,-84,1\n", options{}, []string{"from line 3"}, "4/5 0/5"},
		"a stray quote":        {"distance,rssi\n5,-80\n5,-8\"1\n5,-82,7\n5,-83\n", options{}, []string{"line 3", "line 4"}, "0/2"},
		"running totals":       {"distance,sent,received,rssi\n5,1,1,-80\n5,2,2,-81\n5,3,2,\n5,4,3,-82\n", options{}, []string{"running total"}, "1/4 2/10"},
		"many bad rows":        {"distance,rssi\n5,-80\n" + strings.Repeat("5,-8=\n", 22), options{}, []string{"read: 22", "lines 23, 24"}, "0/1"},
	} {
		_, _, refusal := load(t.TempDir(), c.content, c.options)
		if refusal == nil {
			t.Errorf("%s was not refused", name)
			continue
		}
		for _, cause := range c.causes {
			if !strings.Contains(refusal.Error(), cause) {
				t.Errorf("%s: no %q in: %v", name, cause, refusal)
			}
		}

		var got []string
		for _, o := range remedies(t, refusal, c.options) {
			_, s, err := load(t.TempDir(), c.content, o)
			if err != nil {
				t.Errorf("%s: after %q: %v", name, refusal, err)
			}
			got = append(got, fmt.Sprintf("%d/%d", s.Lost, s.Packets))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestSkippingNeverHidesADoubtOrAWholeFile(t *testing.T) {
	for content, want := range map[string]string{
		"distance,rssi\n5,-80\n5,-999\n":        "Options.LostValue",
		"distance,rssi\n5,-80\n,\n,x\n":         "Options.Blank",
		"distance,rssi (mW)\n5,1\n5,\n":         "not a number in dBm",
		"lat,lon,distance,rssi\n139,35,5,-90\n": "swapped",
	} {
		_, _, err := load(t.TempDir(), content, importer.Options{SkipBadRows: true})
		if said := fmt.Sprint(err); !strings.Contains(said, want) || strings.Contains(said, "SkipBadRows") {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}
