//go:build scorecard

package scorecard

func init() { full = true }
