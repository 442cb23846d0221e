// Package wording puts findings and messages into the words of one language.
//
// The sentences are in catalogue/TOPIC.LANGUAGE.toml, under each finding's code,
// as templates over the finding's figures. Every other message is an English format
// with its arguments, and catalogue/messages has the translation of each format.
package wording

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/language"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Language is one that the catalogue has.
type Language string

// The languages. English is also that of JSON and CSV.
const (
	English  Language = "en"
	Japanese Language = "ja"
)

//go:embed catalogue
var catalogue embed.FS

// bundle panics on a broken catalogue, which is embedded and which every test loads.
var bundle = sync.OnceValue(func() *i18n.Bundle {
	b := i18n.NewBundle(language.English)
	b.RegisterUnmarshalFunc("toml", toml.Unmarshal)

	files, _ := fs.Glob(catalogue, "catalogue/*.toml") // the pattern is well formed
	for _, file := range files {
		if _, err := b.LoadMessageFileFS(catalogue, file); err != nil {
			panic(fmt.Errorf("%s: %w", file, err))
		}
	}
	return b
})

// Sentence words one finding.
func (l Language) Sentence(f predict.Finding) string { return l.message(string(f.Code), f) }

// Sentences words the findings that play one of the roles, or all if none is given.
func (l Language) Sentences(findings []predict.Finding, roles ...predict.Role) []string {
	var sentences []string
	for _, f := range findings {
		if len(roles) == 0 || slices.Contains(roles, f.Role) {
			sentences = append(sentences, l.Sentence(f))
		}
	}
	return sentences
}

// Place names a place.
func (l Language) Place(p predict.Place) string {
	return l.message("place", predict.Finding{Place: p})
}

// Where says how far a recommendation is good: "at 500 m", "up to 1 km".
func (l Language) Where(p predict.Place) string { return l.message("where", predict.Finding{Place: p}) }

// Setting names a mode and a power, as far as they are known.
func (l Language) Setting(mode radio.Mode, power *radio.Power) string {
	return l.message("setting", predict.Finding{Mode: mode, Power: power})
}

// message falls back on the id, so that a fault in the catalogue hides no finding.
func (l Language) message(id string, f predict.Finding) string {
	text, err := i18n.NewLocalizer(bundle(), string(l)).Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: f, Funcs: l.functions()})
	if err != nil && text == "" {
		return fmt.Sprintf("%s (%v)", id, err)
	}
	return text
}
