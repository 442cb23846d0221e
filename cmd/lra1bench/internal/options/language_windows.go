package options

import "golang.org/x/sys/windows"

// displayLanguage returns the language of the user's desktop, such as ja-JP.
func displayLanguage() string {
	names, err := windows.GetUserPreferredUILanguages(windows.MUI_LANGUAGE_NAME)
	if err != nil || len(names) == 0 {
		return ""
	}
	return names[0]
}
