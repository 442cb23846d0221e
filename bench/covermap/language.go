package covermap

import (
	"cmp"
	"slices"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

// words are those of a Map, in no language yet.
type words struct {
	title, basis, credit message.Message
	notes, caveats       []message.Message
	// names are those of the areas and the layers.
	names map[Kind]message.Message
}

// Language is that of the map's words: English, as GeoJSON needs, unless it came from In.
func (m *Map) Language() wording.Language { return cmp.Or(m.language, wording.English) }

// In returns the map with its words in a language. The user's own names stay.
func (m *Map) In(language wording.Language) *Map {
	if m.words == nil || language == m.language {
		return m
	}
	say := func(text message.Message) string { return language.Sprintf("%v", text) }

	worded := *m
	worded.language = language
	worded.Title, worded.Basis, worded.Credit = say(m.words.title), say(m.words.basis), say(m.words.credit)
	worded.Notes, worded.Caveats = inLanguage(language, m.words.notes), inLanguage(language, m.words.caveats)
	worded.Areas = slices.Clone(m.Areas)
	for i, area := range m.Areas {
		worded.Areas[i].Name = say(m.words.names[area.Kind])
	}
	worded.Layers = slices.Clone(m.Layers)
	for i, layer := range m.Layers {
		worded.Layers[i].Name = say(m.words.names[layer.Kind])
	}
	return &worded
}

func inLanguage(language wording.Language, messages []message.Message) (texts []string) {
	for _, m := range messages {
		texts = append(texts, language.Sprintf("%v", m))
	}
	return texts
}
