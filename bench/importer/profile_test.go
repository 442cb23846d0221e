package importer_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"lra1bench/bench/importer"
	"lra1bench/predict"
)

func readProfileText(t *testing.T, text string) (predict.Profile, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "profile.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	profile, _, err := importer.ReadProfile(path, importer.ProfileOptions{})
	return profile, err
}

func TestFormsOfAProfile(t *testing.T) {
	shiftJIS, err := japanese.ShiftJIS.NewEncoder().String("断面図\r\n距離（ｍ）,標高（ｍ）,樹高\r\n０,10,\r\n1100,22.5,8\r\n2000,－1,\r\n")
	if err != nil {
		t.Fatal(err)
	}

	want := predict.Profile{{Ground: 10}, {Distance: 1100, Ground: 22.5, Cover: 8}, {Distance: 2000, Ground: -1}}
	for _, text := range []string{
		"distance_m,ground_m,cover_m\n0,10,0\n1100,22.5,8\n2000,-1,0\n",
		"\ufeffClutter;Distance (km);Elevation\n0;0;10\n\n8;1,1;22,5\n0;2;-1",
		"distance\tground\tcover\nkm\tm\tm\n5\t10\n# the ridge\n6.1\t22.5\t8\n7\t-1\n",
		shiftJIS,
	} {
		if got, err := readProfileText(t, text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestAFaultyProfileIsNotGuessedAt(t *testing.T) {
	for text, want := range map[string]string{
		"distance,ground\n0,1\n5,\n9,1":          `line 3, column "ground": the elevation is missing`,
		"distance,ground\n0,1\n5,e\n9,1":         "the elevation is missing",
		"distance,ground\n0,1\n5,-9999\n9,1":     "impossible",
		"distance,ground\n#DIV/0!,1\n5,1\n9,1":   "line 2",
		"distance,ground\n0,1\n9,1\n5,1":         "line 4 is no farther",
		"distance,ground\n0,1\n1,200,7":          "more cells",
		"distance;ground\n0;1\n1,200;7":          "Options.Decimal",
		"distance (yd),ground\n0,1\n9,1":         `"yd"`,
		"distance,ground,height\n0,1,2\n9,1,2":   "could mean the same",
		"distance,ground,cover\n0,1,0\n9,1,#N/A": "is not a number",
		"0,1\n9,1":                               "no header",
	} {
		if _, err := readProfileText(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
