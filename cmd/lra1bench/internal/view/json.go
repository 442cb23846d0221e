package view

import (
	"math"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

// round keeps JSON free of digits that mean nothing, and of what it cannot hold.
func round[T ~float64](v T) *T {
	if math.IsInf(float64(v), 0) || math.IsNaN(float64(v)) {
		return nil
	}
	return new(T(math.Round(float64(v)*1e4) / 1e4))
}

func rounded[T ~float64](v *T) *T {
	if v == nil {
		return nil
	}
	return round(*v)
}

// List makes a nil slice an empty JSON array.
func List[T any](items []T) []T { return append([]T{}, items...) }

// OrNull makes empty text a JSON null.
func OrNull[T ~string](text T) *T {
	if text == "" {
		return nil
	}
	return &text
}

// InEnglish words messages as JSON has them.
func InEnglish(messages []message.Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = wording.English.Sprintf("%v", m)
	}
	return texts
}
