package driver

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"lra1bench/internal/message"
)

// mark is kept in the variable Z and added into every answer's checksum, so an
// answer from a module that has rebooted does not check.
const mark = 7391

// attempts bounds the retries of anything that can safely be repeated.
const attempts = 25

// request is one console line that ends by printing numbers and their checksum.
type request struct {
	do     string   // statements to run first
	values []string // each is evaluated twice, so must not change by itself
	then   string   // statements to run after printing
	takes  time.Duration
	sends  int  // bytes of payload
	prints int  // bytes of output besides the numbers
	secret bool // may carry the AES key
	// next is the line that is likely to follow, to be typed while this one runs.
	next string
}

// after returns the request with statements put in front.
func (r request) after(statements string) request {
	r.do = strings.TrimSuffix(statements+":"+r.do, ":")
	return r
}

type answer struct {
	values []int32
	text   []string // the other lines that are not empty
}

func (r request) line() string {
	sum := strings.Join(append([]string{"Z"}, r.values...), "+")
	parts := []string{r.do, "?" + strings.Join(append(slices.Clip(r.values), sum), ","), r.then}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ":")
}

// parseAnswer looks in output for a line of count numbers and their checksum.
func parseAnswer(output string, count int, base int32) (a answer, found bool) {
	for line := range strings.SplitSeq(output, "\r\n") {
		if values, ok := checkedNumbers(line, count, base); ok && !found {
			a.values, found = values, true
		} else if line != "" {
			a.text = append(a.text, line)
		}
	}
	return a, found
}

func checkedNumbers(line string, count int, sum int32) ([]int32, bool) {
	fields := strings.Fields(line)
	if len(fields) != count+1 {
		return nil, false
	}
	values := make([]int32, len(fields))
	for i, field := range fields {
		v, err := strconv.ParseInt(field, 10, 32)
		if err != nil {
			return nil, false
		}
		values[i] = int32(v)
	}
	for _, v := range values[:count] {
		sum += v
	}
	return values[:count], sum == values[count]
}

// send makes one attempt at a request, on a console that is known to be in step.
func (m *Module) send(ctx context.Context, r request) (answer, error) {
	if err := m.begin(ctx, r); err != nil {
		return answer{}, err
	}
	return m.finish(ctx, r)
}

// begin sets a request running. Only finish may follow it on this module.
func (m *Module) begin(ctx context.Context, r request) error {
	m.staged = nil
	m.pace.review()
	m.trace.mute(r.secret)

	err := m.typeLine(ctx, r.line())
	if err == nil {
		m.tellPace()
		err = m.pressEnter()
	}
	if err == nil {
		err = m.queueDraft(r.next)
	}
	if err != nil {
		m.inStep = false
	}
	return err
}

// finish waits for the answer to the request that runs.
func (m *Module) finish(ctx context.Context, r request) (answer, error) {
	output, err := m.output(ctx, r.takes+m.wire(r.prints+128), prompt)
	if err != nil {
		m.inStep = false // and the trace stays muted until the rest of a secret has drained
		return answer{}, err
	}
	m.trace.mute(false)
	a, found := parseAnswer(output, len(r.values), mark)
	if !found {
		if r.secret {
			a.text = slices.DeleteFunc(a.text, func(line string) bool { return !strings.HasSuffix(line, " error") })
		}
		return answer{}, refusal("%+.80q", redact(strings.Join(a.text, " ")))
	}
	return a, nil
}

// once makes one attempt at a request that cannot be repeated unseen.
func (m *Module) once(ctx context.Context, r request) error {
	if err := m.ready(ctx); err != nil {
		return m.named(err)
	}
	_, err := m.send(ctx, r)
	return m.spoiled(err)
}

// spoiled turns any fault that may pass into ErrGlitch, for the caller to try again.
func (m *Module) spoiled(err error) error {
	if m.passing(err) {
		m.inStep = false
		err = ErrGlitch
	}
	return m.named(err)
}

// ask repeats a request until it is answered or refused. Firmwares word their
// errors differently, so a refusal is any complete output without the numbers
// that comes twice alike from a module that has not rebooted.
func (m *Module) ask(ctx context.Context, r request) (answer, error) {
	var previous string
	for range attempts {
		if err := m.ready(ctx); err != nil {
			return answer{}, m.named(err)
		}
		a, err := m.send(ctx, r)
		if !m.passing(err) {
			return a, m.named(err)
		}
		if !errors.Is(err, ErrRefused) {
			continue
		}
		if _, check := m.send(ctx, request{}); check != nil {
			m.inStep = false
		} else if err.Error() == previous {
			return answer{}, m.named(err)
		} else {
			previous = err.Error()
		}
	}
	return answer{}, m.named(errNoisy)
}

var errNoisy = message.Errorf("too many serial errors or reboots: check the cable and the module's power supply")

// askText returns what statements print, once two readings agree.
func (m *Module) askText(ctx context.Context, r request) ([]string, error) {
	var readings [][]string
	for range attempts {
		a, err := m.ask(ctx, r)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(readings, func(text []string) bool { return slices.Equal(text, a.text) }) {
			return a.text, nil
		}
		readings = append(readings, a.text)
	}
	return nil, m.named(errNoisy)
}

// passing reports whether trying again may get past err.
func (m *Module) passing(err error) bool {
	return errors.Is(err, ErrGlitch) || errors.Is(err, ErrRefused) || errors.Is(err, ErrUnplugged) && m.options.Redial != nil
}

func (m *Module) named(err error) error {
	if err == nil {
		return nil
	}
	return message.Errorf("%s: %w", m.options.Name, err)
}
