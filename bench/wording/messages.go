package wording

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"lra1bench/internal/message"
	"lra1bench/predict"

	"github.com/pelletier/go-toml/v2"
)

// notAMessage stands in the catalogue for a text that stays as it is.
const notAMessage = "="

// messages maps English formats to Japanese ones. It panics as bundle does.
var messages = sync.OnceValue(func() map[string]string {
	all := map[string]string{}
	files, _ := fs.Glob(catalogue, "catalogue/messages/*.ja.toml") // the pattern is well formed
	for _, file := range files {
		text, _ := catalogue.ReadFile(file) // embedded
		var part map[string]string
		if err := toml.Unmarshal(text, &part); err != nil {
			panic(fmt.Errorf("%s: %w", file, err))
		}
		maps.Copy(all, part)
	}
	return all
})

func lookUp(format string) (string, bool) {
	translation, found := messages()[format]
	return translation, found && translation != notAMessage
}

// Sprintf translates a format, and the messages, findings, places and errors among its arguments.
func (l Language) Sprintf(format string, args ...any) string {
	worded := slices.Clone(args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case message.Message:
			worded[i] = l.Sprintf(arg.Format, arg.Args...)
		case predict.Finding:
			worded[i] = l.Sentence(arg)
		case predict.Place:
			worded[i] = l.Place(arg)
		case predict.Bearing:
			worded[i] = l.compass(arg)
		case predict.Seconds:
			worded[i] = l.duration(arg)
		case message.Finished:
			worded[i] = l.Text(string(arg))
		case error:
			worded[i] = l.explain(arg)
		}
	}
	if translation, found := lookUp(format); found && l == Japanese {
		return fmt.Sprintf(strings.ReplaceAll(translation, "%w", "%v"), worded...)
	}
	return fmt.Sprintf(strings.ReplaceAll(format, "%w", "%v"), worded...)
}

// explain words an error. Only one that has kept no format is matched as text.
func (l Language) explain(err error) string {
	if l != Japanese {
		return err.Error()
	}
	switch err := err.(type) { //nolint:errorlint // each layer words itself
	case *message.Error:
		return l.Sprintf("%v", err.Message)
	case *fs.PathError:
		return l.Sprintf(err.Op+" %s: %v", err.Path, err.Err)
	}

	var english, translated []string
	for _, cause := range causes(err) {
		english = append(english, cause.Error())
		translated = append(translated, l.explain(cause))
	}
	if strings.Join(english, "\n") == err.Error() { // it only marks or joins its causes
		return strings.Join(translated, "\n")
	}
	return l.Text(err.Error())
}

func causes(err error) []error {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		return joined.Unwrap()
	}
	if cause := errors.Unwrap(err); cause != nil {
		return []error{cause}
	}
	return nil
}
