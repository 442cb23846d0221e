package driver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"lra1bench/internal/message"
)

const (
	// inputQueue is how many bytes the module holds while a line runs.
	inputQueue = 127
	// freshEcho is how long an echo vouches for a line. After that the port is read
	// again, since noise or a reboot may have changed the line, or entered it.
	freshEcho = 50 * time.Millisecond
)

// errTooSoon is an echo that lacks the line's beginning and has no other fault.
var errTooSoon = message.Errorf("%w: the beginning of a line was dropped", ErrGlitch)

// draft is a line that was typed before it was due. Like any other, it is
// entered only once its echo has been checked.
type draft struct {
	line string
	// queued means that it was typed while another line ran.
	queued bool
	// echo is what had been read of it by readAt.
	echo   []byte
	readAt time.Time
}

// typeDraft types a line at an idle prompt, and does not wait for the echo.
func (c *console) typeDraft(line string) error {
	if err := c.write(line); err != nil {
		return err
	}
	c.draft = draft{line: line}
	return nil
}

// queueDraft types a line behind the one that runs, if the module can take it.
func (c *console) queueDraft(line string) error {
	if line == "" || len(line) > inputQueue || !c.pace.eager() {
		return nil
	}
	err := c.typeDraft(line)
	c.draft.queued = true
	return err
}

// typeLine types a line, without entering it, and checks the echo.
func (c *console) typeLine(ctx context.Context, line string) error {
	if len(line) > lineLimit || strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		return message.Errorf("a console line holds %d bytes and no control characters", lineLimit)
	}

	typed, err := c.settleDraft(ctx, line)
	if err == nil && !typed {
		err = c.typePatiently(ctx, line)
	}
	if err == nil {
		c.pace.blindLines = 0
	}
	return err
}

// settleDraft reports whether the line stands typed already, and discards any other.
func (c *console) settleDraft(ctx context.Context, line string) (typed bool, err error) {
	d := c.draft
	if d.line == "" {
		return false, nil
	}
	c.draft = draft{}

	c.heard = append(c.heard[:0], d.echo...)
	if len(d.echo) >= len(d.line) && c.clock.Now().Sub(d.readAt) > freshEcho {
		if _, err := c.listen(ctx, 0, func(bool) bool { return true }); err != nil {
			return false, err
		}
	}

	err = c.checkEcho(ctx, d.line)
	if d.queued && err == nil {
		c.pace.aheadMisses = 0
	} else if d.queued {
		c.pace.aheadMisses++
	}

	switch {
	case err == nil && d.line == line:
		return true, nil
	case err == nil, errors.Is(err, errTooSoon):
		return false, c.discard(ctx)
	}
	return false, err
}

// typePatiently types the line ever later after a prompt until its beginning
// arrives, and keeps the pace that worked. A single miss may be the line's noise,
// so it changes nothing.
func (c *console) typePatiently(ctx context.Context, line string) (err error) {
	known := c.pace.step
	defer func() {
		if err != nil {
			c.pace.step = known
		}
	}()

	for misses := 0; ; misses++ {
		c.heard = c.heard[:0]
		if err := c.write(line); err != nil {
			return err
		}
		if err := c.checkEcho(ctx, line); !errors.Is(err, errTooSoon) {
			return err
		}

		if misses > 0 && !c.pace.slower() {
			return errTooSoon
		}
		if err := c.discard(ctx); err != nil {
			return err
		}
	}
}

// checkEcho reads until c.heard is the line's echo, or cannot become it.
func (c *console) checkEcho(ctx context.Context, line string) error {
	echo := func() string { return string(bytes.TrimPrefix(c.heard, []byte(">"))) }
	ended := func(quiet bool) bool {
		return len(echo()) >= len(line) || quiet && !strings.HasPrefix(line, echo())
	}
	if !ended(false) {
		if _, err := c.listen(ctx, c.wire(len(line)), ended); err != nil {
			return err
		}
	}

	switch {
	case echo() == line:
		return nil
	case strings.HasSuffix(line, echo()):
		return errTooSoon
	}
	return ErrGlitch
}

// discard abandons what has been typed.
func (c *console) discard(ctx context.Context) error {
	c.heard = c.heard[:0]
	if err := c.write(ctrlC); err != nil {
		return err
	}
	return c.await(ctx, c.wire(32), prompt)
}

// waitAfterPrompt lets pause pass since the prompt, if nothing has been typed at it.
func (c *console) waitAfterPrompt(pause time.Duration) {
	if pause == 0 || c.promptedAt.IsZero() {
		return
	}
	// Too short to be worth interrupting, and so it cannot fail.
	_ = c.clock.Sleep(context.Background(), c.promptedAt.Add(pause).Sub(c.clock.Now()))
}

// Pace returns how long the driver waits after each prompt. It is 0 unless the
// module drops what is typed sooner.
func (m *Module) Pace() time.Duration { return m.pace.pause() }

// tellPace says, once, why the work is slow.
func (m *Module) tellPace() {
	if m.pace.told || m.Pace() == 0 {
		return
	}
	m.pace.told = true
	m.options.Notify(fmt.Sprintf("%s drops what is typed right after its prompt: waiting %v before each line, which takes longer but changes no result",
		m.options.Name, m.Pace()))
}
