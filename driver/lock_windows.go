package driver

// lockPort has nothing to do: Windows opens serial ports exclusively.
func lockPort(string) (unlock func(), err error) { return func() {}, nil }
