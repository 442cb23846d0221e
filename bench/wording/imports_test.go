package wording_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/track"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

var (
	// keptInEnglish is what the user wrote or is to type: quotations, commands and options with their values.
	keptInEnglish = regexp.MustCompile("\"(?:[^\"\\\\]|\\\\.)*\"|`[^`]*`|Options\\.\\w+(?: [a-z]+)?")
	englishPhrase = regexp.MustCompile(`[A-Za-z][a-z]+[,.:;]? +[a-z]+\b`)
	japaneseWord  = regexp.MustCompile(`[\p{Hiragana}\p{Katakana}\p{Han}]`)
)

func checkInJapanese(t *testing.T, said any) string {
	t.Helper()
	translated := wording.Japanese.Sprintf("%v", said)
	for line := range strings.Lines(translated) {
		ours := keptInEnglish.ReplaceAllString(line, "_")
		if englishPhrase.MatchString(ours) || !japaneseWord.MatchString(ours) {
			t.Errorf("English is left in %q", line)
		}
	}
	return translated
}

func fileHolding(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func previewOf(t *testing.T, path string, o importer.Options) ([]importer.Summary, error) {
	t.Helper()
	o.Run.Link = predict.VendorLink()
	o.Run.Criteria = predict.DefaultCriteria()
	return importer.Preview(t.Context(), []string{path}, o)
}

func TestSampleLogsAreToldOfInJapanese(t *testing.T) {
	logs, _ := filepath.Glob("../importer/testdata/logs/*")
	at500 := new(radio.Meters(500))
	origin := bench.Run{Origin: &gps.Position{Latitude: 35, Longitude: 139}}

	said, refusals := map[string]bool{}, map[string]bool{}
	for _, path := range logs {
		for _, o := range []importer.Options{
			{},
			{Run: origin},
			{Distance: at500, Sent: 100},
			{Distance: at500, AddSNR: true, CounterStep: 1},
			{Distance: at500, Interval: time.Second},
			{Distance: at500, Sender: "nobody"},
			{Distance: at500, Receiver: "nobody"},
		} {
			summaries, err := previewOf(t, path, o)
			if err != nil {
				checkInJapanese(t, err)
				refusals[err.Error()] = true
			}
			for _, s := range summaries {
				said[s.Form] = true
				for _, note := range s.Notes {
					said[note] = true
				}
				for _, skipped := range s.Skipped {
					said[skipped.What] = true
				}
			}
		}
	}

	if len(said)+len(refusals) < 50 {
		t.Errorf("only %d texts from %d logs", len(said), len(logs))
	}
	for text := range said {
		checkInJapanese(t, message.Released(text))
	}
}

func TestBrokenFilesAreRefusedInJapanese(t *testing.T) {
	readLog := func(path string) error {
		_, err := previewOf(t, path, importer.Options{})
		return err
	}
	readProfile := func(path string) error {
		_, _, err := importer.ReadProfile(path, importer.ProfileOptions{})
		return err
	}
	readPlaces := func(path string) error {
		_, err := importer.ReadPlaces(path)
		return err
	}
	openDatabase := func(path string) error {
		_, err := store.Open(path, store.Existing)
		return err
	}
	placeTooEarly := func(path string) error {
		walk, err := track.Open(path)
		if err != nil {
			return err
		}
		placer := track.Placer{Track: walk}
		placer.Place(time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
		_, err = placer.Finish()
		return err
	}
	const gpx = `<gpx><trk><trkseg><trkpt lat="35" lon="139"><time>2026-01-01T09:00:00Z</time></trkpt></trkseg></trk></gpx>`

	for _, c := range []struct {
		read    func(path string) error
		content string
		// kept is what the user must find again, in the file or among the options.
		kept string
	}{
		{readLog, "", "Options.Columns rssi="},
		{readLog, "distance,rssi\n", ""},
		{readLog, "distance,rssi\n# nothing\n", ""},
		{readLog, "distance,rssi\nfar,-90\n", `1 (distance) の "far"`},
		{readLog, "distance,rssi\n-5,-90\n", `"-5"`},
		{readLog, "distance,rssi\n100,45\n", "Options.LostValue=45"},
		{readLog, "distance;rssi\n1,234;-90\n", "Options.Decimal comma"},
		{readLog, "distance,rssi\n100,-90,7\n", "','"},
		{readLog, "distance,rssi\n100,\"-90\n", ""},
		{readLog, "distance,distance,rssi\n1,2,-90\n", "Options.Columns distance=1"},
		{readLog, "distance,a rssi,b rssi\n1,-80,-90\n", "Options.Columns rssi=2"},
		{readLog, "distance,rssi,mode\n100,-90,SF99BW125\n", "(mode)"},
		{readLog, "distance,sent,received\n100,10,11\n", "(received)"},
		{readLog, "distance,sent,per (%)\n100,10,120\n", "100%"},
		{readLog, "@-90,1,hello\n", "Options.Distance"},
		{readLog, "PK\x03\x04 and no more", ".xlsx"},
		{readLog, strings.Repeat("x", 70_000), ""},
		{readProfile, "distance,ground\n0,high\n", `"high"`},
		{readProfile, "distance;ground\n1,234;5\n", "Options.Decimal comma"},
		{readProfile, "distance,ground\n0,\n", `"ground"`},
		{readProfile, "distance,ground\n5,1\n5,1\n", ""},
		{readPlaces, "name,lat,lon\nA,139,35\n", "139"},
		{readPlaces, "name,lat,lon\nA,north,139\n", `"north"`},
		{readPlaces, "name,lat,lat,lon\n", ""},
		{openDatabase, "", "in.csv"},
		{openDatabase, "a text", "in.csv"},
		{placeTooEarly, "a text", "GPX"},
		{placeTooEarly, "<gpx></gpx>", ""},
		{placeTooEarly, gpx, "Placer.Offset=+9h"},
	} {
		err := c.read(fileHolding(t, c.content))
		if err == nil {
			t.Errorf("%.40q was accepted", c.content)
			continue
		}
		if got := checkInJapanese(t, err); !strings.Contains(got, c.kept) {
			t.Errorf("%q lacks %q", got, c.kept)
		}
	}
}

func TestADamagedDatabaseIsRefusedInJapaneseWithItsCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "other.db")
	db, err := store.Open(path, store.Quick)
	if err != nil {
		t.Fatal(err)
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	raw, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = raw.Close() }()
	if _, err := raw.Exec("DROP TABLE packets"); err != nil {
		t.Fatal(err)
	}

	_, err = previewOf(t, path, importer.Options{})
	if got := checkInJapanese(t, err); !strings.Contains(got, "no table packets") {
		t.Errorf("got %q", got)
	}
}

func TestAFolderWithoutTilesIsRefusedInJapanese(t *testing.T) {
	for _, dir := range []string{t.TempDir(), filepath.Join(t.TempDir(), "absent")} {
		_, err := terrain.Open(dir)
		checkInJapanese(t, err)
	}
}
