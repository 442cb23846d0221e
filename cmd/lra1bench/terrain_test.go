package main

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// tileserver serves level ground on loopback, in the coarsest layer and as the pale map, and sets $TILES to its address.
func tileServer(ts *testscript.TestScript, _ bool, _ []string) {
	var tile bytes.Buffer
	ts.Check(png.Encode(&tile, image.NewGray(image.Rect(0, 0, 256, 256))))

	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !strings.HasPrefix(r.UserAgent(), "lra1bench/"):
			w.WriteHeader(http.StatusForbidden)
		case strings.HasPrefix(r.URL.Path, "/dem_png/"), strings.HasPrefix(r.URL.Path, "/pale/"):
			_, _ = w.Write(tile.Bytes())
		default:
			http.NotFound(w, r)
		}
	}))
	ts.Defer(server.Close)
	ts.Setenv("TILES", server.URL)
}
