package importer_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

type options = importer.Options

var fromOrigin = bench.Run{Origin: &gps.Position{Latitude: 35, Longitude: 139}}

func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "logs", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// lossBySpot writes "distance:lost/sent" for each distance, in the order of the log.
func lossBySpot(packets []bench.Packet) string {
	var order []string
	lost, sent := map[string]int{}, map[string]int{}
	for _, p := range packets {
		distance, fate, _ := strings.Cut(describe([]bench.Packet{p}), ":")
		if sent[distance] == 0 {
			order = append(order, distance)
		}
		sent[distance]++
		if fate == "lost" {
			lost[distance]++
		}
	}
	for i, distance := range order {
		order[i] = fmt.Sprintf("%s:%d/%d", distance, lost[distance], sent[distance])
	}
	return strings.Join(order, " ")
}

func TestShapesOfPublicLogs(t *testing.T) {
	const (
		gaps   = "100:0/20 500:10/20 1500:16/20"
		shares = "100:0/100 400:25/100 900:90/100"
	)
	at500 := new(radio.Meters(500))

	for _, c := range []struct {
		file     string
		options  options
		want     string
		evidence bench.LossEvidence
		says     string
	}{
		{"counter-gaps.csv", options{}, gaps, bench.LossByCounter, "gaps in the counter"},
		{"counter-gaps.csv", options{Columns: map[string]string{"counter": "none"}}, "100:0/20 500:0/10 1500:0/4", bench.LossUnseen, "cannot show loss"},
		{"logger-counter-gaps.csv", options{Run: fromOrigin}, "100:0/20 500:10/20 1500:16/20", bench.LossByCounter, "in the payload"},
		{"capture-counter-gaps.log", options{Distance: at500}, "500:0/20", bench.LossUnseen, "Options.CounterStep 1 or Options.CounterStep 3"},
		{"capture-counter-gaps.log", options{Distance: at500, CounterStep: 1}, "500:38/58", bench.LossByCounter, ""},
		{"capture-counter-gaps.log", options{Distance: at500, CounterStep: 3}, "500:0/20", bench.LossByCounter, ""},
		{"capture-counter-gaps.log", options{Distance: at500, Interval: 10 * time.Second}, "500:38/58", bench.LossByInterval, "every 10s"},
		{"received-only.csv", options{}, "100:0/20 500:0/10 1500:0/4", bench.LossUnseen, "cannot show loss"},
		{"summary-pdr.csv", options{Sent: 100}, shares, bench.LossListed, ""},
		{"summary-loss-percent.csv", options{Sent: 100}, shares, bench.LossListed, ""},
		{"summary-loss-ja.csv", options{Sent: 100}, shares, bench.LossListed, ""},
		{"summary-pt.csv", options{Columns: map[string]string{"distance": "1", "rssi": "4"}}, "100:0/1 400:0/1 900:0/1", bench.LossUnseen, ""},
		{"summary-pt.csv", options{Columns: map[string]string{"distance": "1", "rssi": "4", "sent": "2", "received": "3"}},
			"100:0/20 400:5/20 900:18/20", bench.LossListed, ""},
		{"negative-snr-margin.csv", options{}, "3000:0/20", bench.LossUnseen, "assumed to include a negative SNR"},
		{"headerless.csv", options{Columns: map[string]string{"distance": "1", "rssi": "2"}}, "10:0/1 20:0/1 40:0/1 80:0/1 160:0/1", bench.LossUnseen, ""},
		{"mapper-two-gateways.csv", options{Run: fromOrigin, Receiver: "gw02"}, "100:0/3 500:0/3 1500:0/3", bench.LossUnseen, ""},
		{"mesh-rssi.csv", options{}, gaps, bench.LossByCounter, "origin"},
		{"mesh-rssi.csv", options{Columns: map[string]string{"counter": "none"}, Interval: 10 * time.Second}, gaps, bench.LossByInterval, ""},
		{"mesh-zero-position.csv", options{}, "?:0/2 100:0/6", bench.LossByCounter, "unknown distance"},
		{"mesh-no-rssi.csv", options{}, gaps, bench.LossByCounter, "no levels"},
		{"prefixed-rssi.csv", options{Run: fromOrigin}, "100:0/1 500:0/1 1500:0/1", bench.LossUnseen, ""},
		{"zero-distance.csv", options{}, "100:0/20 400:2/20 900:13/20", bench.LossListed, "distance of 0"},
		{"rssi-wraps.csv", options{}, "200:0/1 400:0/1 600:0/1 700:0/1 800:0/2 900:0/2", bench.LossListed, "signed byte"},
	} {
		packets, summary, err := load(t.TempDir(), sample(t, c.file), c.options)
		if spots := lossBySpot(packets); err != nil || spots != c.want || summary.LossEvidence != c.evidence {
			t.Errorf("%s: got %s by %q, %v; want %s by %q", c.file, spots, summary.LossEvidence, err, c.want, c.evidence)
		}
		if said := fmt.Sprint(summary.Notes, summary.Skipped); !strings.Contains(said, c.says) {
			t.Errorf("%s says %s, and not %q", c.file, said, c.says)
		}
	}
}

func TestValuesOfPublicLogs(t *testing.T) {
	for _, c := range []struct {
		file    string
		options options
		packet  int
		value   func(bench.Packet) any
		want    string
	}{
		{"rssi-wraps.csv", options{}, 4, level, "-129"},
		{"rssi-wraps.csv", options{}, 7, level, "-133"},
		{"mesh-rssi.csv", options{}, 0, level, "-84"},
		{"negative-snr-margin.csv", options{}, 0, level, "-114"},
		{"negative-snr-margin.csv", options{AddSNR: true}, 0, level, "-132"},
		{"mapper-two-gateways.csv", options{Run: fromOrigin, Receiver: "GW02"}, 0, level, "-118"},
		{"mapper-two-gateways.csv", options{Run: fromOrigin, Receiver: "GW01"}, 0, mode, "SF7BW125CR4/5"},
		{"mode-spaced-cr.csv", options{}, 0, mode, "SF12BW125CR4/5"},
		{"mesh-no-rssi.csv", options{}, 0, func(p bench.Packet) any { return fmt.Sprint(p.RSSI, *p.SNR) }, "<nil> 9.5"},
		{"epoch-time.csv", options{}, 0, func(p bench.Packet) any { return p.Time.UTC() }, "2025-03-01 10:00:00.5 +0000 UTC"},
		{"logger-counter-gaps.csv", options{Run: fromOrigin}, 21,
			func(p bench.Packet) any { return fmt.Sprint(p.Time.Local().Format(time.TimeOnly), " ", p.Inferred) }, "10:03:40 true"},
	} {
		packets, _, err := load(t.TempDir(), sample(t, c.file), c.options)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(c.value(packets[c.packet])); got != c.want {
			t.Errorf("%s, packet %d: got %s, want %s", c.file, c.packet, got, c.want)
		}
	}
}

func level(p bench.Packet) any { return *p.RSSI }
func mode(p bench.Packet) any  { return p.Mode }

func TestLogsThatNeedAFlag(t *testing.T) {
	for _, c := range []struct {
		content string
		options options
		want    string
	}{
		{sample(t, "summary-pdr.csv"), options{}, "Options.Sent N"},
		{sample(t, "mapper-two-gateways.csv"), options{Run: fromOrigin}, `"GW01" (9), "GW02" (9). Choose one with Options.Receiver`},
		{sample(t, "mapper-two-gateways.csv"), options{Run: fromOrigin, Receiver: "GW03"}, `no receiver "GW03"`},
		{sample(t, "received-only.csv"), options{Interval: time.Second}, "line 2 has no time"},
		{sample(t, "received-only.csv"), options{Sent: 20}, "Options.Sent needs a column"},
		{sample(t, "epoch-time.csv"), options{Interval: time.Hour}, "mostly 1m0s apart"},
		{sample(t, "counter-gaps.csv"), options{CounterStep: 2}, "cannot be 2"},
	} {
		_, _, err := load(t.TempDir(), c.content, c.options)
		if !errors.Is(err, importer.ErrNeedsOption) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}

	for content, want := range map[string]string{
		sample(t, "mesh-header-only.csv"):           "a header and no packets",
		"distance,Node RSSI,GW RSSI\n100,-90,-91\n": `2 ("Node RSSI"), 3 ("GW RSSI")`,
		"distance,rssi\n100,105\n":                  "lack its minus",
		"distance,rssi,sent,pdr (%)\n1,-9,10,101\n": "not a share",
	} {
		if _, _, err := load(t.TempDir(), content, options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCounters(t *testing.T) {
	// A number that falls is taken for a counter only if a header says so.
	disorderly := []string{"newest first"}

	for name, c := range map[string]struct {
		counts         string
		received, lost int
	}{
		"byte wraps":          {"252 253 254 1 2", 5, 2},
		"word wraps":          {"65533 65534 2 3", 4, 3},
		"restart":             {"198 199 200 1 2 4", 6, 1},
		"early restarts":      {"1 2 3 1 2 3 1 3", 8, 1},
		"lossy restart":       {"1 2 3 6 12 20 5 9", 8, 17},
		"duplicates":          {"1 2 2 3 5 5 6", 5, 1},
		"late duplicate":      {"1 2 3 2 4 5", 5, 0},
		"reordered":           {"1 2 4 3 5 6 7 10 9 11", 10, 1},
		"reordered at a wrap": {"252 253 254 0 255 1 2 3", 8, 0},
		"stray":               {"1 2 3 904 5 6", 6, 0},
		"leap":                {"1 2 3 50000 50001", 5, 0},
		"newest first":        {"9 8 5 4 3", 5, 2},
	} {
		for _, form := range [][2]string{{"seq", "%s"}, {"payload", "T=21.5 n=%s"}} {
			content := "distance,rssi," + form[0] + "\n"
			for _, count := range strings.Fields(c.counts) {
				content += "100,-90," + fmt.Sprintf(form[1], count) + "\n"
			}
			_, s, err := load(t.TempDir(), content, options{})
			if form[0] == "payload" && slices.Contains(disorderly, name) {
				if err != nil || s.LossEvidence != bench.LossUnseen {
					t.Errorf("%s in a payload: %+v, %v", name, s, err)
				}
				continue
			}
			if err != nil || s.Packets-s.Lost != c.received || s.Inferred != c.lost || s.LossEvidence != bench.LossByCounter {
				t.Errorf("%s in %s: %+v, %v", name, form[0], s, err)
			}
		}
	}
}

func TestSmallLogs(t *testing.T) {
	const mesh = "time,from,sender name,sender lat,sender long,rx lat,rx long,rx elevation,rx snr,distance,hop limit,"
	at5 := options{Distance: new(radio.Meters(5))}

	for name, c := range map[string]struct {
		content  string
		options  options
		want     string
		evidence bench.LossEvidence
	}{
		"a run for each sender": {"@-80,1,1\n@-90,2,70\n@-80,1,2\n@-90,2,71\n@-80,1,4\n@-90,2,72\n", at5,
			"5:-80 5:-80 5:lost 5:-80 5:-90 5:-90 5:-90", bench.LossByCounter},
		"a timeout is not counted twice": {"@-80,1,1\n@-80,1,2\ntimeout\n@-80,1,5\n", at5, "5:-80 5:-80 5:lost 5:lost 5:-80", bench.LossByCounter},
		"CRC errors alone":               {"@-80,1,a\ncrc error\n@-80,1,a\n", at5, "5:-80 5:lost 5:-80", bench.LossUnseen},
		"a reading is no counter": {"rssi,data\n-1,21\n-2,21\n-3,22\n-4,22\n-5,22\n-6,22\n-7,24\n", at5,
			"5:-1 5:-2 5:-3 5:-4 5:-5 5:-6 5:-7", bench.LossUnseen},
		"numbered spots": {"rssi,seq\n-1,1\n-2,1\n-3,1\n-4,2\n-5,2\n", at5, "5:-1 5:-2 5:-3 5:-4 5:-5", bench.LossUnseen},
		"hexadecimal":    {"rssi,data\n-1,AA09\n-2,AA0A\n-3,AA0C\n", at5, "5:-1 5:-2 5:lost 5:-3", bench.LossByCounter},
		"through midnight": {"rssi,time\n-1,23:59:40\n-2,23:59:50\n-3,00:00:10\n", options{Distance: at5.Distance, Interval: 10 * time.Second},
			"5:-1 5:-2 5:lost 5:-3", bench.LossByInterval},
		"0 m is no loss":     {"seq,distance,rssi\n1,5,-1\n2,0,-2\n3,5,-3\n", options{}, "5:-1 5:-3", bench.LossByCounter},
		"a flag for loss":    {"rssi,lost\n-1,0\n-2,1\n", at5, "5:-1 5:lost", bench.LossListed},
		"a fraction":         {"rssi,sent,PER\n-1,2,0.5\n", at5, "5:-1 5:lost", bench.LossListed},
		"path loss":          {"rssi,Loss (dB)\n-1,90\n", at5, "5:-1", bench.LossUnseen},
		"headerless, with ;": {"5;-55,5\n6;-60\n", options{Columns: map[string]string{"distance": "1", "rssi": "2"}}, "5:-55.5 6:-60", bench.LossUnseen},
		"Meshtastic, shifted": {mesh + "payload,rx rssi\n" +
			"10:00:10,7,A,35,139,35.001,139,0,9,111,0,\"seq 1\"\n-81,10:00:20,7,A, B,35,139,35.001,139,0,9,111,0,\"seq 2\"\n" +
			"-82,10:00:40,7,A,35,139,35.001,139,0,9,111,0,\"seq 4\"\n-84,", options{}, "111:-81 111:-82 111:lost 111:-84", bench.LossByCounter},
		"Meshtastic app": {"date," + mesh + "hop start,payload\n" +
			"2025-03-01,10:00:10,7,A,35,139,35.001,139,0,9,111,3,3,seq 1\n2025-03-01,10:00:11,8,Me,,,,,,0.0,,3,3,<TELEMETRY_APP>\n" +
			"2025-03-01,10:00:20,7,A,35,139,35.001,139,0,9,111,3,3,seq 2\n2025-03-01,10:00:30,7,A,35,139,35.001,139,0,9,111,2,3,seq 3\n" +
			"2025-03-01,10:00:40,7,A,35,139,35.001,139,0,9,111,3,3,seq 4\n", options{},
			"111:received 111:received 111:lost 111:received", bench.LossByCounter},
	} {
		packets, s, err := load(t.TempDir(), c.content, c.options)
		if got := describe(packets); got != c.want || s.LossEvidence != c.evidence {
			t.Errorf("%s: got %s by %q, %v", name, got, s.LossEvidence, err)
		}
	}
}

// The log is longer than what is studied, its byte wraps, and one outage outlasts a whole turn.
func TestEveryLossOfALongDriveIsPutBack(t *testing.T) {
	const sent = 32_000
	random := rand.New(rand.NewPCG(1, 2))
	start := time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)
	timeOf := func(i int) time.Time { return start.Add(time.Duration(i) * time.Second) }

	var log strings.Builder
	log.WriteString("time,distance,rssi,data\n")
	lost := make([]bool, sent)
	for i := range sent {
		lost[i] = i > 0 && i < sent-1 && (random.Float64() < 0.3 || i > 9000 && i < 9600)
		if !lost[i] {
			fmt.Fprintf(&log, "%s,%d,-90,n=%d\n", timeOf(i).Format(time.RFC3339), 10+i, i%256)
		}
	}

	packets, _, err := load(t.TempDir(), log.String(), options{})
	if err != nil || len(packets) != sent {
		t.Fatalf("%d packets, %v", len(packets), err)
	}
	for i, p := range packets {
		if p.Inferred != lost[i] || !p.Time.Equal(timeOf(i)) || int(*p.Distance+0.5) != 10+i {
			t.Fatalf("packet %d is %+v at %v", i, p, *p.Distance)
		}
	}
}

func TestAColumnHeadedLossIsAShareIfItsCellsSaySo(t *testing.T) {
	const shares = "100:0/20 400:5/20"
	for _, c := range []struct {
		content string
		options options
		want    string
	}{
		{"distance,rssi,loss\n100,-80,0%\n400,-100,25%\n", options{Sent: 20}, shares},
		{"distance;rssi;sent;Loss\n100;-80;20;0\n400;-100;20;25,0 ％\n", options{}, shares},
		{"distance,loss\n100,0%\n400,25%\n", options{Sent: 20}, shares},
		{"distance,rssi,loss,per (%)\n100,-80,50%,0\n400,-100,50%,25\n", options{Sent: 20}, shares},
		{"distance,rssi,loss\n100,-80,93\n400,-100,113 dB\n", options{}, "100:0/1 400:0/1"},
		{"distance,rssi,loss\n100,-80,0%\n400,-100,25%\n", options{Columns: map[string]string{"per": "none"}}, "100:0/1 400:0/1"},
	} {
		packets, _, err := load(t.TempDir(), c.content, c.options)
		if got := lossBySpot(packets); err != nil || got != c.want {
			t.Errorf("%q: got %s, %v; want %s", c.content, got, err, c.want)
		}
	}

	_, _, err := load(t.TempDir(), "distance,rssi,loss\n400,-100,25%\n", options{})
	if !strings.Contains(fmt.Sprint(err), "give Options.Sent N, or Options.Columns per=none") {
		t.Errorf("without the number sent: %v", err)
	}
}
