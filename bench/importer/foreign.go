package importer

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"strings"

	"lra1bench/internal/message"
)

var errJSON = message.Errorf("this is JSON, which is not read: convert it to CSV, with a tool such as jq, " +
	"giving each packet a row under the header time,counter,receiver,rssi,snr")

// isJSON reports whether the start of a file is objects or arrays, and nothing else.
func isJSON(head []byte) bool {
	head = bytes.TrimSpace(head)
	if !bytes.HasPrefix(head, []byte("{")) && !bytes.HasPrefix(head, []byte("[")) {
		return false
	}

	values := json.NewDecoder(bytes.NewReader(head))
	for {
		if _, err := values.Token(); err != nil {
			return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		}
	}
}

var compressions = map[string]string{
	"\x1f\x8b\x08":       "gzip",
	"BZh91AY&SY":         "bzip2",
	"\xfd7zXZ\x00":       "xz",
	"\x28\xb5\x2f\xfd":   "zstd",
	"7z\xbc\xaf\x27\x1c": "7-Zip",
}

// compression names what a file was packed with, or returns "". Reading it as text will find any other fault.
func compression(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // opening a pipe would wait
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // it was only read

	start := make([]byte, 16)
	n, _ := io.ReadFull(file, start)
	for signature, name := range compressions {
		if strings.HasPrefix(string(start[:n]), signature) {
			return name
		}
	}
	return ""
}
