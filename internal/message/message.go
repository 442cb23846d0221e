// Package message keeps what is said to people as a value: an English format and
// its arguments. Package wording translates the format when the message is printed,
// so that an argument, such as the name of a file, is never mistaken for words of ours.
package message

import (
	"errors"
	"fmt"
	"strings"
)

// Message is a format and its arguments, which may be errors and other messages.
// The zero value says nothing.
type Message struct {
	Format string
	Args   []any
}

// New returns a message. The format is its key in the catalogue of translations.
func New(format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // has go vet check the callers
	}
	return Message{format, args}
}

// Text is a message that is the same in every language: a name, or a figure.
func Text(text string) Message {
	if text == "" {
		return Message{}
	}
	return New("%s", text)
}

// Textf is Text for a formatted figure.
func Textf(format string, args ...any) Message { return Text(fmt.Sprintf(format, args...)) }

// Finished is English that the released API gives as a string. As an argument it
// is translated by matching, so it must be ours and never a user's.
type Finished string

// Released is a message of such English.
func Released(english string) Message {
	if english == "" {
		return Message{}
	}
	return New("%v", Finished(english))
}

// Empty reports whether the message says nothing.
func (m Message) Empty() bool { return m.Format == "" }

// String returns the message in English.
func (m Message) String() string {
	return fmt.Sprintf(strings.ReplaceAll(m.Format, "%w", "%v"), m.Args...)
}

// MarshalText gives JSON the English.
func (m Message) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// List joins items with the commas of the reader's language.
func List(items ...Message) Message { return join("%v, %v", items) }

// And is List with a word before the last item.
func And(items ...Message) Message {
	last := max(len(items)-1, 0)
	return join("%v and %v", append([]Message{List(items[:last]...)}, items[last:]...))
}

// Either joins alternatives.
func Either(items ...Message) Message { return join("%v, or %v", items) }

// Sentences joins whole sentences into a paragraph.
func Sentences(sentences ...Message) Message { return join("%v %v", sentences) }

// Lines puts each message on a line of its own.
func Lines(lines ...Message) Message { return join("%v\n%v", lines) }

func join(pair string, items []Message) (joined Message) {
	for _, item := range items {
		switch {
		case item.Empty():
		case joined.Empty():
			joined = item
		default:
			joined = Message{pair, []any{joined, item}}
		}
	}
	return joined
}

// Error is an error that keeps its message.
type Error struct {
	Message Message
	cause   error
}

// Errorf is fmt.Errorf for an error that people read.
func Errorf(format string, args ...any) error {
	m := Message{format, args}
	wrapper := fmt.Errorf(format, args...)
	if several, ok := wrapper.(interface{ Unwrap() []error }); ok {
		return Tagged(m, several.Unwrap()...)
	}
	return &Error{m, errors.Unwrap(wrapper)}
}

// Error words the message only now, since a package's own errors are made before the program has spelt its options.
func (e *Error) Error() string { return e.Message.String() }

// Unwrap returns the cause that %w named. Several come as one error.
func (e *Error) Unwrap() error { return e.cause }

// Tagged returns an error that reads as the message, and that errors.Is matches with each of the causes.
func Tagged(m Message, causes ...error) error {
	return &Error{m, errors.Join(causes...)}
}
