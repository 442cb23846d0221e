//go:build !windows

package options

// displayLanguage is empty where the locale's variables say it all.
func displayLanguage() string { return "" }
