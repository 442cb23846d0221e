package terrain

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"lra1bench/internal/message"
)

// GSIAddress is where GSI serves its tiles.
const GSIAddress = "https://cyberjapandata.gsi.go.jp/xyz"

const (
	attempts       = 4
	firstBackOff   = time.Second
	longestWait    = 2 * time.Minute
	requestTimeout = 30 * time.Second
)

// Server is a tile server that is asked for one tile at a time.
type Server struct {
	// OnRetry, if set, is told why a request is repeated, and after how long.
	OnRetry func(cause error, wait time.Duration)

	address   *url.URL
	userAgent string
	interval  time.Duration
	client    *http.Client
	sleep     func(context.Context, time.Duration) error

	requests    int
	lastRequest time.Time
}

// NewServer returns the server that has LAYER/Z/X/Y.png under an address, to be
// asked at most once an interval. It makes no request.
func NewServer(address, userAgent string, interval time.Duration) (*Server, error) {
	parsed, err := url.Parse(strings.TrimRight(address, "/"))
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "" || strings.Contains(address, "{") {
		return nil, message.Errorf("%.80q is not a tile server's address: give the part before the layer's name, like %s", address, GSIAddress)
	}

	client := &http.Client{
		Timeout:       requestTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }, // only the named server is asked
	}
	return &Server{address: parsed, userAgent: userAgent, interval: interval, client: client, sleep: sleep}, nil
}

// String returns the address without its password.
func (s *Server) String() string { return s.address.Redacted() }

var errNotServed = message.Errorf("the server has no such tile")

// transientError is a failure that another try may mend.
type transientError struct {
	error
	retryAfter time.Duration
}

// download returns a sound tile and its bytes, or errNotServed.
func (s *Server) download(ctx context.Context, id tileID) (*tile, []byte, error) {
	backOff := firstBackOff
	for attempt := 1; ; attempt++ {
		t, data, err := s.request(ctx, id)
		if err != nil && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		failure, transient := errors.AsType[transientError](err)
		if !transient {
			return t, data, err
		}

		lastAttempt := attempt == attempts
		if failure.retryAfter > longestWait || lastAttempt && failure.retryAfter > 0 {
			return nil, nil, message.Errorf("the server asks for a pause of %v: try again after that", failure.retryAfter.Round(time.Second))
		}
		if lastAttempt {
			return nil, nil, err
		}

		wait := max(backOff, failure.retryAfter)
		if s.OnRetry != nil {
			s.OnRetry(err, wait)
		}
		if err := s.sleep(ctx, wait); err != nil {
			return nil, nil, err
		}
		backOff *= 2
	}
}

func (s *Server) request(ctx context.Context, id tileID) (*tile, []byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.address.JoinPath(id.String()).String(), nil)
	if err != nil {
		return nil, nil, err
	}
	request.Header.Set("User-Agent", s.userAgent)

	if err := s.awaitTurn(ctx); err != nil {
		return nil, nil, err
	}
	response, err := s.client.Do(request)
	if err != nil {
		return nil, nil, transientError{error: err}
	}
	defer func() { _ = response.Body.Close() }()

	data, readErr := io.ReadAll(io.LimitReader(response.Body, maxTileBytes+1))
	if err := statusError(id, response); err != nil {
		return nil, nil, err
	}
	if readErr != nil {
		return nil, nil, transientError{error: message.Errorf("%v was cut short: %w", id, readErr)}
	}

	t, err := id.decode(data)
	if err != nil {
		return nil, nil, transientError{error: message.Errorf("%v was not kept: %w", id, err)}
	}
	return t, data, nil
}

func (s *Server) awaitTurn(ctx context.Context) error {
	if wait := s.interval - time.Since(s.lastRequest); wait > 0 {
		if err := s.sleep(ctx, wait); err != nil {
			return err
		}
	}

	s.lastRequest = time.Now()
	s.requests++
	return nil
}

func statusError(id tileID, response *http.Response) error {
	switch code := response.StatusCode; {
	case code == http.StatusOK:
		return nil
	case code == http.StatusNotFound:
		return errNotServed
	case code == http.StatusRequestTimeout, code == http.StatusTooManyRequests, code >= 500:
		cause := message.Errorf("the server answered HTTP %d for %v", code, id)
		return transientError{cause, retryAfter(response.Header.Get("Retry-After"))}
	case code >= 300 && code < 400:
		return message.Errorf("the server sends %v on to %.200q, which is not followed: if that is right, give its address", id, response.Header.Get("Location"))
	default:
		return message.Errorf("the server refused %v with HTTP %d: check its address, and any proxy", id, code)
	}
}

// retryAfter reads seconds or a date, and is 0 for anything else.
func retryAfter(header string) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if date, err := http.ParseTime(header); err == nil {
		return max(time.Until(date), 0)
	}
	return 0
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
