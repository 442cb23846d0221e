package importer_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	packets, summary, _ := load(dir, "河川敷の測定\n距離(km);受信電力\n0,5;−９８\n1,2;\n", importer.Options{})
	fmt.Println(summary.Form+":", describe(packets))
	// Output: table of packets: 500:-98 1200:lost
}

// load imports content into a new database, and returns what that then holds.
func load(dir, content string, o importer.Options) (packets []bench.Packet, _ importer.Summary, _ error) {
	path := filepath.Join(dir, "in.csv")
	db, err := store.Open(filepath.Join(dir, "x.db"), store.Quick)
	if err != nil {
		panic(err)
	}
	defer db.Close()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		panic(err)
	}
	o.Run.Link, o.Run.Criteria = predict.VendorLink(), predict.DefaultCriteria()
	summaries, importErr := importer.Import(context.Background(), db, []string{path}, o)
	runs, err := db.Runs()
	for i := 0; err == nil && i < len(runs); i++ {
		err = db.Packets(runs[i].ID, func(p *bench.Packet) error { packets = append(packets, *p); return nil })
	}
	if err != nil || importErr != nil && len(runs) > 0 {
		panic(fmt.Sprint("the database is spoiled: ", err, importErr))
	}
	return packets, append(summaries, importer.Summary{})[0], importErr
}

func describe(packets []bench.Packet) string {
	var words []string
	for _, p := range packets {
		distance, fate := "?", string(p.Outcome)
		if p.Distance != nil {
			distance = fmt.Sprintf("%.0f", float64(*p.Distance))
		}
		if p.RSSI != nil {
			fate = fmt.Sprint(*p.RSSI)
		}
		words = append(words, distance+":"+fate)
	}
	return strings.Join(words, " ")
}

func encode(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

const japaneseTable = "現地試験,,\r\n,,\r\n距離（ｍ）,受信電力（ｄＢｍ）,備考\r\n１００,－８７．５,表示\r\n\"1,200\",,圏外\r\n"

var forms = map[string]string{
	"clean":               "distance_m,rssi_dbm\n100,-87.5\n1200,\n",
	"received flag":       "Distance,Received,RSSI\n100,TRUE,-87.5\n1200,0,0",
	"BOM":                 "\ufeff" + japaneseTable,
	"Shift_JIS":           encode(japanese.ShiftJIS, japaneseTable),
	"UTF-16":              encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "距離\t受信電力\r\n100\t−87.5\r\n1200\t\r\n"),
	"UTF-16 without BOM":  encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "distance,rssi\n100,-87.5\n1200,\n"),
	"semicolons":          "sep=;\ndistance;rssi\n100;-87,5\n1.200;-\n",
	"km in the header":    "Distance [km],RSSI [dBm]\n0.1,-87.5\n1.200,N/A\n",
	"units in cells":      "距離,RSSI\n100 m,▲87.5 dBm\n1.2㎞,×\n",
	"row of units":        "distance,rssi,no\nkm,dBm,-\n0.1,-87.5,1\n1.2,,2\n",
	"wrapped header":      "\"distance\n(km)\",\"rssi\n(dBm)\"\n0.1,-87.5\n1.2,\n",
	"old Mac, with noise": "Survey of distance, rssi\r\r,distance, rssi\r,100, -87.5\r# moved\r,distance, rssi\r,1200,\r,平均,-87.5\rmade by hand\r",
}

func TestEveryFormOfATable(t *testing.T) {
	for name, content := range forms {
		if packets, _, err := load(t.TempDir(), content, importer.Options{}); describe(packets) != "100:-87.5 1200:lost" {
			t.Errorf("%s: %s, %v", name, describe(packets), err)
		}
	}
}

// Each file fails with the message, and reads as wanted once the flag is given.
func TestAmbiguityNamesItsFlag(t *testing.T) {
	origin := &gps.Position{Latitude: 35, Longitude: 139}
	for _, c := range []struct {
		content, message string
		flag             importer.Options
		want             string
	}{
		{"distance;rssi\n1,200;-90\n", `line 2, column 1 (distance): "1,200" could have a decimal`, importer.Options{Decimal: '.'}, "1200:-90"},
		{"distance,rssi,level\n5,-90,-80\n", "Options.Columns rssi=2", importer.Options{Columns: map[string]string{"rssi": "level"}}, "5:-80"},
		{"x,y\n5,-90\n", "Options.Columns rssi=", importer.Options{Columns: map[string]string{"rssi": "2", "distance": "X"}}, "5:-90"},
		{"distance,rssi\n5,-90\n,-91\n", "line 3, column 1", importer.Options{Blank: importer.SameAsAbove}, "5:-90 5:-91"},
		{"distance,rssi\n5,0\n", "Options.LostValue=0", importer.Options{LostValue: "0"}, "5:lost"},
		{"緯度,経度,rssi\n35.001,139,-90\n,,\n0,0,-91\n", "Origin", importer.Options{Run: bench.Run{Origin: origin}}, "111:-90 ?:-91"},
		{"distance,sf,rssi\n5,7,-90\n5,8,-91\n", "Options.Mode", importer.Options{Mode: radio.MustMode("SF7BW125")}, "5:-90 5:-91"},
		{encode(japanese.EUCJP, "距離,受信電力\n5,-90\n"), "Options.Encoding", importer.Options{Encoding: "euc-jp"}, "5:-90"},
	} {
		if _, _, err := load(t.TempDir(), c.content, importer.Options{}); err == nil || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q: got %v, want %s", c.content, err, c.message)
		}
		if packets, _, err := load(t.TempDir(), c.content, c.flag); describe(packets) != c.want {
			t.Errorf("%q: got %s, %v", c.content, describe(packets), err)
		}
	}
}

func TestRefuses(t *testing.T) {
	for content, want := range map[string]string{
		"distance,rssi\n":                                "no packets",
		"distance,rssi\n-5,-90\n":                        "out of range",
		"distance,rssi\n5,-Inf\n":                        "not a number",
		"distance,rssi\n1,200,-90\n":                     "3 cells under a header of 2",
		"distance,rssi\n5,-90\n10":                       "cut off",
		"distance,rssi,note\n5,-90,\"a\n6,-91,b\n":       "line 2 has a stray or unclosed quote",
		"distance (yd),rssi\n5,-90\n":                    "m or km",
		"distance,rssi (mW)\n5,-1\n":                     "dBm",
		"distance,sent,received\n5,10,11\n":              "more than were sent",
		"distance,sent,received\n5,1000000000000,1\n":    "not a count",
		"distance,received,rssi\n5,18,-90\n":             "Options.Columns sent=",
		"lat,lon,distance,rssi\n139,35,5,-90\n":          "swapped",
		"PK\x03\x04":                                     "save the sheet as CSV",
		"distance,rssi\n" + strings.Repeat("9", 100_000): "line 2 is longer",
	} {
		if _, _, err := load(t.TempDir(), content, importer.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %s", content, err, want)
		}
	}
}

func TestSpotsWithCounts(t *testing.T) {
	packets, _, err := load(t.TempDir(), "距離,送信数,受信数,平均RSSI,SF,BW,送信電力(mW)\n100,3,2,-90,9,250,20\n900,1,0,,,,\n",
		importer.Options{Mode: radio.GFSK, Power: new(radio.Power(0))})
	if describe(packets) != "100:-90 100:-90 100:lost 900:lost" {
		t.Fatalf("%s, %v", describe(packets), err)
	}
	if got := fmt.Sprint(packets[0].Mode, *packets[0].Power, packets[3].Mode, *packets[3].Power); got != "SF9BW250CR4/5 13 GFSK 0" {
		t.Error(got)
	}
}

const loggerFile = "datetime,latitude,longitude,speed,rssi,data,errorMessage\r\n" +
	"2020/07/08 13:05:04,,,,,\"\",\"OK\",\r\n" +
	"2020/07/08 13:05:09,35.001,139,1.2,-87,\"say \"timeout\",,\r\n" +
	"2020/07/08 13:05:14,35.002,139,NaN,,\"\",\">>timeout\",\r\n" +
	"2020/07/08 13:05:15,35.002,139,0,,\"\",\"failed to parse receive data\",\r\n" +
	"2020/07/08 13:05:19,NaN,NaN,undefined,-99,\"1234567890\",,\r\n"

func TestGPSLogger(t *testing.T) {
	packets, summary, err := load(t.TempDir(), loggerFile, importer.Options{Run: bench.Run{Origin: &gps.Position{Latitude: 35, Longitude: 139}}})
	if describe(packets) != "111:-87 222:lost ?:-99" || fmt.Sprint(summary.Skipped) != "[{lines of console text 2 2}]" {
		t.Fatalf("%s, %+v, %v", describe(packets), summary, err)
	}
	if want := time.Date(2020, 7, 8, 13, 5, 9, 0, time.Local); !packets[0].Time.Equal(want) {
		t.Errorf("time %v", packets[0].Time)
	}
}

const captureFile = ">Recv\r\n@-87,2,rssi,\xff\x81\r\n[2020-07-08 13:05:09.123] @-88,2,x\r\n[Wed Jul 08 13:05:14.000 2020] *timeout\r\nBreak\r\n"

func TestTimes(t *testing.T) {
	packets, summary, err := load(t.TempDir(), "日時,距離,RSSI\n2026/3/4 9:30,5,-90\n46085.395833,5,-90\n04.03.2026 09:30:00,5,-90\n03/04/2026 09:30,5,-90\n", importer.Options{})
	if err != nil || !packets[3].Time.IsZero() || summary.Skipped[0].FirstLine != 5 {
		t.Fatalf("%+v, %v", summary, err)
	}
	for _, p := range packets[:3] {
		if !p.Time.Equal(time.Date(2026, 3, 4, 9, 30, 0, 0, time.Local)) {
			t.Errorf("packet %d at %v", p.ID, p.Time)
		}
	}
}

func TestTerminalCapture(t *testing.T) {
	packets, _, err := load(t.TempDir(), captureFile, importer.Options{Distance: new(radio.Meters(300))})
	if describe(packets) != "300:-87 300:-88 300:lost" || packets[2].Time.Sub(packets[1].Time) != 4877*time.Millisecond {
		t.Errorf("%s, %+v, %v", describe(packets), packets, err)
	}
}

func FuzzImport(f *testing.F) {
	for _, content := range forms {
		f.Add(content)
	}
	f.Add(loggerFile)
	f.Add(captureFile)
	f.Add(printed(sketches[2]))
	f.Add("run,spot,outcome,simulated,rssi_dbm,distance_m,near_height_m,reliability\n1,1,received,1,-90,5,2,0.9\n")
	f.Add("distance,sent,lost,sf,bw,cr,power,lat,lon,time,rssi\n5,3,1,7,125000,4/6,1mW,1°S,2W,2020/1/2,-90\n")
	f.Fuzz(func(t *testing.T, content string) {
		packets, summary, _ := load(t.TempDir(), content, importer.Options{Distance: new(radio.Meters(1))})
		if len(packets) != summary.Packets {
			t.Errorf("%d packets stored, %d reported", len(packets), summary.Packets)
		}
		for _, p := range packets {
			if !(*p.Distance > 0 && *p.Distance <= radio.MaxDistance) || p.RSSI != nil && (p.Outcome != bench.Received || !(*p.RSSI >= -200 && *p.RSSI <= 30)) {
				t.Fatalf("impossible packet %+v", p)
			}
		}
	})
}
