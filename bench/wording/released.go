package wording

// current is the language of the released functions that take none. The program does not set it.
var current = English

// Use sets the language of T, Tf and Current.
func Use(l Language) { current = l }

// Current returns the language of the released functions that take none.
func Current() Language { return current }

// T is Text in the current language.
func T(english string) string { return current.Text(english) }

// Tf is Sprintf in the current language.
func Tf(format string, args ...any) string { return current.Sprintf(format, args...) }
