package live

import (
	"crypto/subtle"
	"net"
	"net/http"
	"net/url"
	"strings"

	"lra1bench/bench/wording"
)

// A report has its styles and pictures inline, and no script.
const (
	commonPolicy = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
	pagePolicy   = commonPolicy + "script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:"
	reportPolicy = commonPolicy + "style-src 'unsafe-inline'; img-src data:; font-src data:"
)

// guard admits only reading. With a token, every path must start with it. Without
// one, the request must name this computer: a foreign name that resolves to
// loopback would let that name's own pages read ours.
func guard(token string, language wording.Language, next http.Handler) http.Handler {
	if token != "" {
		next = http.StripPrefix("/"+token, next)
	}

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", pagePolicy)
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")

		given, _, complete := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		switch {
		case token == "" && !namesLoopback(r.Host):
			http.Error(w, language.Sprintf("This page answers only to localhost."), http.StatusForbidden)
		case token != "" && subtle.ConstantTimeCompare([]byte(given), []byte(token)) != 1:
			http.Error(w, language.Sprintf("Open the link that lra1bench printed. It changes at every start."), http.StatusForbidden)
		case r.Method != http.MethodGet:
			header.Set("Allow", http.MethodGet)
			http.Error(w, language.Sprintf("This page is read-only."), http.StatusMethodNotAllowed)
		case token != "" && !complete:
			http.Redirect(w, r, "/"+token+"/", http.StatusFound)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// namesLoopback takes any port, as a tunnel has its own.
func namesLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name).IsLoopback()
}
