package importer

import "lra1bench/bench/textfile"

// source is a file to import, as text.
type source struct {
	*textfile.File
	// notes say what was assumed in making text of it.
	notes []string
}

func openSource(path string, o Options) (*source, error) {
	file, err := textfile.Open(path, maxFileSize, o.Encoding)
	if err != nil {
		return nil, err
	}
	return &source{File: file}, nil
}
