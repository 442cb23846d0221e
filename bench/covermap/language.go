package covermap

import (
	"cmp"
	"slices"

	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// Language is that of the map's words: English, as GeoJSON needs, unless it came from In.
func (m *Map) Language() wording.Language { return cmp.Or(m.language, wording.English) }

// In returns an English map with its words in another language. The user's own names stay.
func (m *Map) In(language wording.Language) *Map {
	if language == m.Language() {
		return m
	}
	worded := *m
	worded.language = language
	worded.Title = language.Text(m.Title)
	worded.Basis = language.Text(m.Basis)
	worded.Credit = language.Text(m.Credit)
	worded.Notes = language.Sentences(m.findings, predict.Conclusion, predict.Remark)

	// The caveats that are no findings come last.
	worded.Caveats = language.Sentences(m.findings, predict.Caveat)
	for _, caveat := range m.Caveats[len(worded.Caveats):] {
		worded.Caveats = append(worded.Caveats, language.Text(caveat))
	}

	worded.Areas = slices.Clone(m.Areas)
	for i, area := range m.Areas {
		worded.Areas[i].Name = language.Text(area.Name)
	}
	worded.Layers = slices.Clone(m.Layers)
	for i, layer := range m.Layers {
		worded.Layers[i].Name = language.Text(layer.Name)
	}
	return &worded
}
