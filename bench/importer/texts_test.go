package importer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/driver/radio"
)

var at100 = new(radio.Meters(100))

// outcome writes an import's loss by spot, its evidence and its notes, or else its error.
func outcome(t *testing.T, content string, o options) string {
	t.Helper()
	packets, summary, err := load(t.TempDir(), content, o)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(lossBySpot(packets), " ", summary.LossEvidence, " ", summary.Notes)
}

func TestWorkbooksTextsAndForeignFiles(t *testing.T) {
	for file, want := range map[string]string{
		"formula-zero.xlsx":   `cell C2 of sheet "Sheet1" has a formula that was saved as 0`,
		"merged-counts.xlsx":  "100:0/20 200:0/20 listed",
		"format-km.xlsx":      "1500:0/1 2500:0/1 3500:0/1 none",
		"format-percent.xlsx": "100:0/1000 200:5/1000 300:10/1000 400:2/1000 listed",
		"serial-monitor.txt":  "100:1/6 counter",
		"serial-labelled.txt": "100:0/5 none",
		"uplinks.ndjson":      "this is JSON",
		"packed.csv.gz":       "compressed with gzip: unpack it",
	} {
		if got := outcome(t, sample(t, file), options{Distance: at100}); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestUnitsInFormats(t *testing.T) {
	for code, want := range map[string]string{
		`0.0"㎞"`: "2000:", `0.0㎞`: "2000:", `0.0"[km]"`: "2000:", `0.0\ \k\m`: "2000:", `0.0[$km-411]`: "2000:", `"約"0"キロ"`: "2000:",
		`0.0,"km"`: "2:", `0"k"000"m"`: "2:", `"約"0`: "2:", `[Red]0_)`: "2:", `0"yd"`: `its unit reads "yd"`,
	} {
		b := newTestBook(t, []any{"distance", "rssi"}, []any{2, -90})
		b.format("A2", code)
		b.format("B2", `0" dBm"`)
		if got := outcome(t, b.content(), options{}); !strings.HasPrefix(got, want) && !strings.Contains(got, "("+want) {
			t.Errorf("%s: got %s, want %s", code, got, want)
		}
	}
}

func TestMergedCellsAreOneRecordOnlyIfTheirOutcomeIs(t *testing.T) {
	counts := []any{"distance", "sent", "received", "rssi"}
	for _, c := range []struct {
		rows   [][]any
		merged string
		want   string
	}{
		{[][]any{counts, {100, 2, 1, -90}, {nil, nil, nil, -93}}, "ABC", "100:-91.5 100:lost"},
		{[][]any{counts, {100, 2, 1, -90}, {nil, nil, 2, -93}}, "AB", "100:-90 100:lost 100:-93 100:-93"},
		{[][]any{counts, {100, 1, 1, -90}, {200, nil, nil, -93}}, "BC", "100:-90 200:-93"},
		{[][]any{{"distance", "rssi", "note"}, {100, -90}, {nil, nil, "rain"}}, "AB", "100:-90"},
		{[][]any{{"distance", "rssi", "note"}, {100, -90}, {nil, nil, "rain"}}, "A", "100:-90 100:lost"},
	} {
		b := newTestBook(t, c.rows...)
		for _, column := range strings.Split(c.merged, "") {
			b.check(b.MergeCell("Sheet1", column+"2", column+"3"))
		}
		if packets, _, err := load(t.TempDir(), b.content(), options{}); describe(packets) != c.want {
			t.Errorf("%v merged in %s: got %s, %v", c.rows, c.merged, describe(packets), err)
		}
	}
}

func TestAFormulaOfZeroIsRefusedOnlyWhereItIsReadAndInDoubt(t *testing.T) {
	for _, c := range []struct {
		cell   string
		marked bool
		want   string
	}{
		{"C2", true, "saved as 0"}, {"C2", false, "100:0/5"}, {"E2", true, "100:0/5"}, {"C3", true, "100:0/5"},
	} {
		b := newTestBook(t, []any{"distance", "sent", "lost", "rssi", "spare"}, []any{100, 5, 0, -90, 0}, []any{"Total", 5, 0})
		b.check(b.SetCellFormula("Sheet1", c.cell, "B2-5"), b.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &c.marked}))
		if got := outcome(t, b.content(), options{}); !strings.Contains(got, c.want) {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestProfilesWithRepeatsOrAChart(t *testing.T) {
	for file, want := range map[string]string{"profile-repeats.csv": "121 120 20 22.99", "profile-chart-first.xlsx": "6 500 90 85"} {
		p, _, err := importer.ReadProfile(filepath.Join("testdata", "logs", file), importer.ProfileOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(len(p), float64(p.Length()), float64(p[0].Ground), float64(p[len(p)-1].Ground)); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
	if _, err := readProfileText(t, "distance,ground\n0,1\n100,5\n100,9\n300,1"); err == nil || !strings.Contains(err.Error(), "line 4") {
		t.Errorf("a mistyped distance gave %v", err)
	}
}

// printed gives what a sketch prints for packets 1, 2, 3, 5 and 6.
// In the format, {n} is the sender's count, {own} the receiver's, and the levels follow {n}.
func printed(format string) string {
	text := "LoRa Receiver, prints RSSI\r\nSX1276 init at 920 MHz\r\n"
	for i, n := range []int{1, 2, 3, 5, 6} {
		text += strings.NewReplacer("{n}", fmt.Sprint(n), "{own}", fmt.Sprint(i+1), "{rssi}", fmt.Sprint(-80-n), "{snr}", fmt.Sprint(n)).Replace(format) + "\r\n"
	}
	return text
}

var sketches = []string{
	"Received packet 'hello {n}' with RSSI {rssi}",
	"Received from: 0xbb\nSent to: 0xff\nMessage ID: {n}\nMessage length: 13\nMessage: HeLoRa World!\nRSSI: {rssi}\nSnr: {snr}.00\n\nSending {own}",
	"[SX1262] Waiting for incoming transmission ... timeout!\n[SX1262] Data:\t\tHello World! #{n}\n[SX1262] RSSI:\t\t{rssi}.00 dBm\n" +
		"[SX1262] SNR:\t\t{snr}.00 dB\n[SX1262] Frequency error:\t-12.5 Hz",
	"Received: \n48 65 6C\nGot: Hello World #{n}\nRSSI: {rssi}\nSent a reply",
	"got 'ping {n}', RSSI: {rssi}dBm, SNR: {snr},00 dB",
	"SNR {snr}\nRSSI {rssi}\nseq={n}",
	"[2026-03-01 10:00:0{n}.500] #{own} rssi={rssi},snr={snr},cnt={n}",
	"Packet {own}: \"node 7, ping {n}, rssi -50\" RSSI (dBm): {rssi}\nNoise RSSI: -120\nWiFi RSSI: -60\nCRC errors: 0",
	"\x1b[0;32mI ({n}000) lora: RSSI/SNR: {rssi}/{snr} fcnt {n}\x1b[0m",
	"受信：番号 {n}、ＲＳＳＩ値 {rssi}ｄＢｍ",
}

func TestWhatSketchesPrint(t *testing.T) {
	for _, format := range sketches {
		packets, summary, err := load(t.TempDir(), printed(format), options{Distance: at100})
		if got := describe(packets); got != "100:-81 100:-82 100:-83 100:lost 100:-85 100:-86" || summary.LossEvidence != bench.LossByCounter {
			t.Errorf("%q: got %s, %+v, %v", format, got, summary, err)
		}
		for _, p := range packets {
			if p.RSSI != nil && strings.Contains(format, "{snr}") && (p.SNR == nil || float64(*p.SNR) != -80-float64(*p.RSSI)) {
				t.Errorf("%q: the packet at %v has an SNR of %v", format, *p.RSSI, p.SNR)
			}
		}
	}
}

func TestDoubtsInMonitorText(t *testing.T) {
	const bothEnds = "seq {n} RSSI {rssi} remote RSSI -70"
	for _, c := range []struct {
		content string
		options options
		want    string
	}{
		{printed("Packet {own} RSSI {rssi}"), options{}, "100:0/5 none [The number after \"packet\" has no gaps"},
		{printed("Received: {own} RSSI {rssi}"), options{}, "100:0/5 none"},
		{printed("Packet {own} RSSI {rssi}"), options{Columns: map[string]string{"counter": "packet"}}, "100:0/5 counter"},
		{printed("RX: packet #{own} RSSI - 81"), options{}, "100:0/5 none"},
		{printed("RSSI,{rssi}dBm,Errors,0") + "PacketError,RSSI,-120dBm\n", options{}, "100:1/6 none"},
		{printed("uptime {n} s, RSSI {rssi}"), options{}, "100:0/5 none"},
		{printed("RSSI {rssi}") + "CRC error!\n", options{}, "100:1/6 none"},
		{printed("SF{own} RSSI {rssi}"), options{}, `"sf" changes`},
		{printed(bothEnds), options{}, "choose one with Options.Columns rssi=rssi"},
		{printed(bothEnds), options{Columns: map[string]string{"rssi": "remote RSSI"}}, "100:1/6 counter"},
		{printed("from 1 seq {n} RSSI {rssi}\nfrom 2 seq 5{own} RSSI -99"), options{}, "100:1/11 counter"},
		{sample(t, "serial-labelled.txt"), options{Interval: time.Second}, "100:1/6 interval"},
		{"# RSSI -120 is the limit\nrssi,note\n-80,RSSI -3 lower\n,\n-81,\n", options{}, "100:0/2 none"},
	} {
		c.options.Distance = at100
		if got := outcome(t, c.content, c.options); !strings.Contains(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.content, got, c.want)
		}
	}
}

func FuzzMonitorText(f *testing.F) {
	for _, format := range sketches {
		f.Add(printed(format))
	}
	f.Fuzz(func(t *testing.T, content string) {
		path := filepath.Join(t.TempDir(), "monitor.txt")
		if err := os.WriteFile(path, []byte("RSSI -80\n"+content), 0o600); err != nil {
			t.Fatal(err)
		}
		summaries, err := importer.Preview(t.Context(), []string{path}, options{Distance: at100})
		if err != nil {
			return
		}
		if s := summaries[0]; s.Form == "serial monitor text" && s.Packets-s.Inferred > 1+len(content) || s.Inferred > s.Lost || s.Lost > s.Packets {
			t.Errorf("impossible summary %+v", s)
		}
	})
}
