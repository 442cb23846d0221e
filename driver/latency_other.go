//go:build unix && !linux

package driver

// askLowLatency has nothing to ask: only Linux has the setting.
func askLowLatency(int) (undo func()) { return func() {} }
