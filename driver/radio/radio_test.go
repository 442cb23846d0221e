package radio_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"lra1bench/driver/radio"
)

func Example() {
	mode, _ := radio.ParseMode("sf10bw125cr4/6")
	fmt.Printf("%v: %.0f dBm, %v for 10 bytes\n", mode, mode.Sensitivity(), mode.Airtime(36, 10))
	fmt.Println(mode.Fits(45, 10))
	// Output:
	// SF10BW125CR4/6: -132 dBm, 412ms for 10 bytes
	// 10 bytes take too long for the 400 ms airtime limit of channel 45
}

func reference(t *testing.T, name string) [][]string {
	t.Helper()
	f, err := os.Open("../../../shared/data/" + name)
	if err != nil {
		t.Skip("no reference data:", err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) != 98 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	return rows[1:]
}

func largestPayload(m radio.Mode, c radio.Channel) string {
	for n := radio.MaxPayload; n > 0; n-- {
		if m.Fits(c, n) == nil {
			return strconv.Itoa(n)
		}
	}
	return "none"
}

func TestAirtimeMatchesReference(t *testing.T) {
	for i, row := range reference(t, "airtime.csv") {
		m := radio.Modes()[i]
		got := fmt.Sprint([]string{m.String(), fmt.Sprint(m.Airtime(36, 10).Milliseconds()), largestPayload(m, 36), largestPayload(m, 45)})
		if got != fmt.Sprint(row) {
			t.Errorf("got %s, want %s", got, row)
		}
	}
}

func TestSensitivityMatchesVendorTable(t *testing.T) {
	for _, row := range reference(t, "vendor-table.csv") {
		if got := fmt.Sprintf("%.1f", radio.MustMode(row[0]).Sensitivity()); got != row[1] {
			t.Errorf("%s: %s dBm, want %s", row[0], got, row[1])
		}
	}
}

func TestChannelRules(t *testing.T) {
	narrow, wide, widest := radio.MustMode("SF10BW125"), radio.MustMode("SF10BW250"), radio.MustMode("SF10BW500")
	if f, g := radio.Channel(36).Frequency(narrow), radio.Channel(36).Frequency(wide); f != 923 || g != 923.1 {
		t.Errorf("channel 36 is at %v and %v MHz", f, g)
	}
	if !radio.Channel(38).LowBand(narrow) || radio.Channel(38).LowBand(wide) {
		t.Error("channel 38 is in the low band only below 250 kHz")
	}
	if radio.Channel(61).Allows(wide) == nil || radio.Channel(24).Allows(widest) == nil || radio.Channel(24).Allows(wide) != nil {
		t.Error("band edges are wrong")
	}
	if got := narrow.Timing(45, 10).Pause.Milliseconds(); got != 3712 {
		t.Errorf("high band pause is %d ms", got)
	}
}

func TestParseDistance(t *testing.T) {
	if got, err := radio.ParseDistance(" 2 KM "); got != 2000 || err != nil {
		t.Errorf("with spaces around it: %v, %v", float64(got), err)
	}
	for text, want := range map[string]radio.Meters{"10": 10, "250m": 250, "1.1km": 1100, "2 KM": 2000, "２５０ｍ": 250} {
		if got, err := radio.ParseDistance(text); got != want || err != nil {
			t.Errorf("%q: %v, %v", text, float64(got), err)
		}
	}
	for _, text := range []string{"", "0", "-5", "NaN", "inf", "1e99", "5 miles", "km"} {
		if got, err := radio.ParseDistance(text); err == nil {
			t.Errorf("%q accepted as %v", text, got)
		}
	}
}

func FuzzParseMode(f *testing.F) {
	for _, s := range []string{"gfsk", "SF6BW62.5CR4/8", "SF9BW500", "SF13BW125", "ＳＦ７ＢＷ１２５", "SF7BW125CR4/9"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := radio.ParseMode(text)
		if err != nil {
			return
		}
		if again, err := radio.ParseMode(m.String()); again != m || err != nil || m.Airtime(36, 1) <= 0 || !(m.Sensitivity() < -100) {
			t.Errorf("%q gave the unusable mode %v", text, m)
		}
	})
}

func FuzzParseDistance(f *testing.F) {
	for _, s := range []string{"1.2km", "0x1p4", "nan", "1e400", "999.96m", "0.014"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := radio.ParseDistance(text)
		if err != nil {
			return
		}
		again, err := radio.ParseDistance(d.String())
		if err != nil || math.Abs(float64(again-d)) > 0.05*float64(d)+0.005 {
			t.Errorf("%q gave %v, which reads back as %v, %v", text, float64(d), float64(again), err)
		}
	})
}

func TestBondedChannelsOfTheHighBandTakeShorterFrames(t *testing.T) {
	for _, c := range []struct {
		mode      string
		channel   radio.Channel
		payload   int
		advisable bool
	}{
		{"SF10BW500", 45, 14, true},  // 93 ms
		{"SF10BW500", 45, 15, false}, // 103 ms
		{"SF10BW250", 45, 14, true},  // 186 ms
		{"SF10BW250", 45, 15, false}, // 206 ms
		{"SF10BW125", 45, 14, true},  // 371 ms, on one channel
		{"SF10BW500", 37, 50, true},
		{"SF10BW500", 38, 50, false},
	} {
		m := radio.MustMode(c.mode)
		if err := m.Advisable(c.channel, c.payload); (err == nil) != c.advisable || m.Usable(c.channel, c.payload) != nil {
			t.Errorf("%+v takes %v: %v", c, m.Airtime(c.channel, c.payload), err)
		}
	}
}
