// Package writable tells whether this user may write to a file or folder.
package writable

// Denied reports whether path exists and may not be written.
func Denied(path string) bool { return denied(path) }
