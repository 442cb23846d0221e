package importer_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"lra1bench/bench/importer"
	"lra1bench/driver/gps"
)

func placesOf(t *testing.T, text string) ([]importer.Place, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "places.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return importer.ReadPlaces(path)
}

func TestReadPlaces(t *testing.T) {
	shiftJIS, err := japanese.ShiftJIS.NewEncoder().String("設置予定\r\nNo,地点名,緯度,経度\r\n1,水門,３５．５,139.25\r\n2,倉庫,-1,-2\r\n")
	if err != nil {
		t.Fatal(err)
	}

	for text, names := range map[string][2]string{
		"latitude,longitude\n35.5,139.25\n-1,-2":                      {},
		"\ufeffLon;Lat;Name\n139,25;35,5;b\n;;\n2 W;1°S;a\n":          {"b", "a"},
		"well,lat (deg),lng\n\"x, y\",35.5,139.25\n\n<b>,-1.0,-2.0\n": {"x, y", "<b>"},
		shiftJIS: {"水門", "倉庫"},
	} {
		want := []importer.Place{
			{Name: names[0], Position: gps.Position{Latitude: 35.5, Longitude: 139.25}},
			{Name: names[1], Position: gps.Position{Latitude: -1, Longitude: -2}},
		}
		if got, err := placesOf(t, text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestReadPlacesNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "no latitude and longitude columns",
		"lat,lon\n":                    "a header and no places",
		"lat,lon\n35,139\n139,35\n":    "line 3: 139 is no latitude",
		"lat,lon\n35,200\n":            "line 2: 200 is no longitude",
		"name,lat,lon\ngate,,\n":       "line 2: the position is missing",
		"lat,lon\nNaN,139\n":           "not in decimal degrees",
		"lat,lon\n35°30',139\n":        "not in decimal degrees",
		"lat,lon\n35,5,139,25\n":       "more cells than the header",
		"lat,lon,latitude\n35,139,1\n": "columns 1 and 3",
	} {
		if _, err := placesOf(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
