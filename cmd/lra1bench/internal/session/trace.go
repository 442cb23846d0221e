package session

import (
	"io"
	"os"

	"lra1bench/cmd/lra1bench/internal/spool"
)

// openTrace writes a regular file directly, so that a crash loses nothing. Anything
// else, such as /dev/stderr, may hold its output and is written in the background.
func openTrace(path string) (io.WriteCloser, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		return f, nil
	}
	return spooledFile{spool.New(f), f}, nil
}

type spooledFile struct {
	*spool.Writer
	file *os.File
}

func (s spooledFile) Close() error {
	<-s.Drained()
	return s.file.Close()
}
