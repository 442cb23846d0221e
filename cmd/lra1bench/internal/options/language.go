package options

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

// Language returns the language of --lang, LRA1BENCH_LANG, the config file or else the system.
// It reads the bare arguments, because help and usage errors come before any flag is parsed.
// With an error it returns the system's language, in which to say so.
func Language(args []string) (wording.Language, error) {
	config := cmp.Or(flagValue(args, ConfigFile.name), os.Getenv(variable(ConfigFile.name)))
	name := cmp.Or(flagValue(args, Lang.name), os.Getenv(variable(Lang.name)), configuredLanguage(config))
	if name == "" {
		return systemLanguage(), nil
	}

	if language, known := parseLanguage(name); known {
		return language, nil
	}
	return systemLanguage(), UsageError{message.Errorf("%.40q is not a language of lra1bench: set --lang, LRA1BENCH_LANG or the config file's lang to en or ja", name)}
}

// flagValue returns the last value given to a flag.
func flagValue(args []string, name string) (value string) {
	if end := slices.Index(args, "--"); end >= 0 {
		args = args[:end]
	}
	for i, arg := range args {
		if joined, found := strings.CutPrefix(arg, "--"+name+"="); found {
			value = joined
		} else if arg == "--"+name && i+1 < len(args) {
			value = args[i+1]
		}
	}
	return value
}

// configuredLanguage leaves it to Load to report a file that cannot be read.
func configuredLanguage(path string) string {
	if path == "" {
		return ""
	}
	file, err := parseConfig(path)
	if err != nil {
		return ""
	}
	return file.GetString(Lang.name)
}

// parseLanguage takes a code, a locale such as ja_JP.UTF-8, or the language's name.
func parseLanguage(name string) (language wording.Language, known bool) {
	code := strings.ToLower(strings.TrimSpace(width.Fold.String(name)))
	if end := strings.IndexAny(code, "_-.@"); end >= 0 {
		code = code[:end]
	}

	switch code {
	case "ja", "jp", "japanese", "日本語":
		return wording.Japanese, true
	case "en", "english", "英語":
		return wording.English, true
	}
	return wording.English, false
}

// systemLanguage follows gettext: LANGUAGE lists preferences, which the locale C overrules.
func systemLanguage() wording.Language {
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	name, encoding, _ := strings.Cut(strings.ToLower(locale), ".")
	showsUTF8 := encoding == "" || strings.HasPrefix(encoding, "utf")
	if name == "c" || name == "posix" || !showsUTF8 {
		return wording.English
	}

	preferred := strings.Split(os.Getenv("LANGUAGE"), ":")
	for _, candidate := range append(preferred, cmp.Or(locale, displayLanguage())) {
		if language, known := parseLanguage(candidate); known {
			return language
		}
	}
	return wording.English
}
