package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"strings"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styleSheet string
)

func pageTemplate(language wording.Language) *template.Template {
	say := func(m message.Message) string { return language.Sprintf("%v", m) }
	return template.Must(template.New("").Funcs(template.FuncMap{
		"t": language.Sprintf, "say": say, "title": phrase.Title, "criteria": present.Criteria, "legend": legend,
		"style":  func() template.CSS { return template.CSS(styleSheet) },
		"labels": func(t *present.Table) template.CSS { return labels(t, say) },
		"split":  strings.Split,
		"odd":    func(i int) bool { return i%2 == 1 },
	}).Parse(pageSource))
}

func legend(t *present.Table) message.Message {
	var sentences []message.Message
	for _, c := range t.Columns {
		sentences = append(sentences, c.Means)
	}
	return message.Sentences(append(sentences, t.Legend...)...)
}

// labels gives the heads to the style sheet, which puts them beside the cells on a phone.
// Every character is escaped, since a head may be the name of a spot.
func labels(t *present.Table, say func(message.Message) string) template.CSS {
	var css strings.Builder
	for i, c := range t.Columns {
		fmt.Fprintf(&css, "--c%d:'", i+1)
		for _, r := range say(c.Head) {
			fmt.Fprintf(&css, `\%06x`, r)
		}
		css.WriteString("';")
	}
	return template.CSS(css.String())
}
