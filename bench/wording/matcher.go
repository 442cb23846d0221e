package wording

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// beforeScript comes before a user's program, of which an error may hold the only copy.
const beforeScript = "Type this in a terminal program:"

// Text translates a finished message, by finding the format that made it. What it
// does not know stays as it is. It serves where there is no format to be had: for
// the errors of other libraries, and the sentences that the released API returns.
func (l Language) Text(english string) string {
	if l != Japanese {
		return english
	}
	if head, script, found := strings.Cut(english, beforeScript+"\n"); found {
		return l.Text(head+beforeScript) + "\n" + script
	}
	if translation, found := lookUp(english); found && !verb.MatchString(english) {
		return translation
	}
	for _, p := range patterns() {
		if translation, matches := p.translate(l, english); matches {
			return translation
		}
	}

	// Errors are joined by lines, and wrapped behind a name and a colon.
	for _, joint := range []string{"\n", ": "} {
		if head, rest, found := strings.Cut(english, joint); found {
			return l.Text(head) + joint + l.Text(rest)
		}
	}
	return english
}

// verb matches one of package fmt's, with its argument's index if it has one.
var verb = regexp.MustCompile(`%[-+# 0]*\d*(?:\.\d*)?(?:\[(\d+)\])?([a-zA-Z%])`)

var letter = regexp.MustCompile(`[a-zA-Z]`)

// pattern recognises the texts that one format makes.
type pattern struct {
	format, translation string
	// anchor is the longest fixed part, and fixed the length of them all.
	anchor     string
	fixed      int
	expression func() *regexp.Regexp
}

// patterns come most specific first.
var patterns = sync.OnceValue(func() []*pattern {
	const leastFixed, leastLetters = 6, 4 // less would match texts of any origin
	var all []*pattern
	for format, translation := range messages() {
		parts := verb.Split(format, -1)
		p := &pattern{format: format, translation: translation, fixed: len(strings.Join(parts, ""))}
		letters := len(letter.FindAllString(strings.Join(parts, ""), -1))
		if len(parts) == 1 || p.fixed < leastFixed || letters < leastLetters || translation == notAMessage {
			continue
		}
		p.anchor = slices.MaxFunc(parts, func(a, b string) int { return len(a) - len(b) })
		p.expression = sync.OnceValue(p.compile)
		all = append(all, p)
	}
	slices.SortFunc(all, func(a, b *pattern) int { return cmp.Or(b.fixed-a.fixed, strings.Compare(a.format, b.format)) })
	return all
})

func (p *pattern) compile() *regexp.Regexp {
	parts := verb.Split(p.format, -1)
	expression := `(?s)^` + regexp.QuoteMeta(parts[0])
	for i, v := range verb.FindAllStringSubmatch(p.format, -1) {
		switch v[2] {
		case "%":
			expression += "%"
		case "d", "f", "g":
			expression += `( *[-+]?\d[\d.e+]*)`
		case "q":
			expression += `("(?:[^"\\]|\\.)*"|'[^']*'|\[.*?\])`
		case "w":
			expression += `(.*?)`
		default:
			expression += `([^\n]*?)`
		}
		expression += regexp.QuoteMeta(parts[i+1])
	}
	return regexp.MustCompile(expression + "$")
}

func (p *pattern) translate(l Language, text string) (string, bool) {
	if !strings.Contains(text, p.anchor) {
		return "", false
	}
	match := p.expression().FindStringSubmatch(text)
	if match == nil {
		return "", false
	}

	args := map[int]string{}
	for i, a := range arguments(p.format) {
		args[a.index] = match[i+1]
		// What %s took is a name, unless it has swallowed the errors that wrap this one.
		if a.verb == "v" || a.verb == "w" || a.verb == "s" && strings.Contains(match[i+1], ": ") {
			args[a.index] = l.Text(match[i+1])
		}
	}
	wanted := arguments(p.translation)
	return verb.ReplaceAllStringFunc(p.translation, func(v string) string {
		if v == "%%" {
			return "%"
		}
		next := wanted[0]
		wanted = wanted[1:]
		return args[next.index]
	}), true
}

type argument struct {
	index int
	verb  string
}

// arguments lists those that a format prints, in the order printed.
func arguments(format string) []argument {
	var all []argument
	index := 0
	for _, v := range verb.FindAllStringSubmatch(format, -1) {
		if v[2] == "%" {
			continue
		}
		index++
		if explicit, err := strconv.Atoi(v[1]); err == nil {
			index = explicit
		}
		all = append(all, argument{index, v[2]})
	}
	return all
}
