package driver

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"syscall"
	"time"
)

const (
	prompt    = "OK\r\n>" // edit mode adds a second '>'
	ctrlC     = "\x03"
	lineLimit = 254

	// readTick is how often a wait looks at its context and deadline. It is
	// above the 16 ms for which an FTDI bridge may hold bytes back.
	readTick = 25 * time.Millisecond
	// slack covers the operating system and the module's own processing.
	slack = 400 * time.Millisecond
	// heardLimit is several times the longest answer, a full program's listing.
	heardLimit = 128 << 10
)

// console is the line discipline of the module's UART.
type console struct {
	port     Port
	clock    Clock
	byteTime time.Duration
	trace    trace
	heard    []byte
	chunk    [512]byte

	pace  pace
	draft draft
	// promptedAt is zero once something has been typed at the prompt.
	promptedAt time.Time
}

func (c *console) attach(port Port) error {
	c.port = port
	if err := port.SetReadTimeout(readTick); err != nil {
		return c.lost(err)
	}
	return nil
}

// lost closes a failed port at once: Linux gives a replugged bridge its old name
// only if that is free.
func (c *console) lost(cause error) error {
	_ = c.port.Close()
	c.port = nil
	return unplugging(cause)
}

// write keeps to the pace. What it types ends any draft.
func (c *console) write(text string) error {
	c.waitAfterPrompt(c.pace.pause())
	c.promptedAt = time.Time{}
	c.draft = draft{}

	c.trace.add(c.clock.Now(), toModule, []byte(text))
	for rest, stalls := []byte(text), 0; len(rest) > 0; {
		n, err := c.port.Write(rest)
		if err != nil && !errors.Is(err, syscall.EINTR) { // the library retries only reads
			return c.lost(err)
		}
		if n > 0 {
			rest, stalls = rest[n:], 0
		} else if stalls++; stalls > 100 {
			return c.lost(io.ErrShortWrite)
		}
	}
	return nil
}

// listen reads into c.heard until done is true or limit has passed. If this
// process was held up, what arrived meanwhile still counts.
func (c *console) listen(ctx context.Context, limit time.Duration, done func(quiet bool) bool) (met bool, err error) {
	deadline := c.clock.Now().Add(limit)
	for lateReads := 0; lateReads < 200 && len(c.heard) < heardLimit; {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		late := c.clock.Now().After(deadline)
		n, err := c.port.Read(c.chunk[:])
		if err != nil {
			return false, c.lost(err)
		}
		c.heard = append(c.heard, c.chunk[:n]...)
		c.trace.add(c.clock.Now(), fromModule, c.chunk[:n])
		if n > 0 && c.chunk[n-1] == '>' {
			c.promptedAt = c.clock.Now()
		}
		if done(n == 0) {
			return true, nil
		}
		if late && n == 0 {
			break
		} else if late {
			lateReads++
		}
	}
	return false, nil
}

// await reads until text has been heard.
func (c *console) await(ctx context.Context, limit time.Duration, text string) error {
	met, err := c.listen(ctx, limit, func(bool) bool { return bytes.Contains(c.heard, []byte(text)) })
	if err == nil && !met {
		return ErrGlitch
	}
	return err
}

// wire is the time allowed for n bytes to cross the line.
func (c *console) wire(n int) time.Duration { return time.Duration(n)*c.byteTime + slack }

// enter ends the typed line and returns what is printed before the given ending.
func (c *console) enter(ctx context.Context, limit time.Duration, ending string) (string, error) {
	if err := c.pressEnter(); err != nil {
		return "", err
	}
	return c.output(ctx, limit, ending)
}

func (c *console) pressEnter() error {
	c.heard = c.heard[:0]
	return c.write("\r")
}

// output returns what the entered line prints before the given ending.
func (c *console) output(ctx context.Context, limit time.Duration, ending string) (string, error) {
	err := c.await(ctx, limit, ending)
	c.trace.flush()

	output, rest, _ := strings.Cut(string(c.heard), ending)
	c.draft.echo = []byte(rest)
	c.draft.readAt = c.clock.Now()
	return output, err
}

// run types a line, enters it if the echo is exact, and returns its output.
func (c *console) run(ctx context.Context, line string, limit time.Duration, ending string) (string, error) {
	if err := c.typeLine(ctx, line); err != nil {
		return "", err
	}
	return c.enter(ctx, limit, ending)
}

// runBlind is run for when echo may be off. The line must be harmless if garbled.
func (c *console) runBlind(ctx context.Context, line string) (string, error) {
	c.waitAfterPrompt(c.pace.blindPause())
	if err := c.write(line); err != nil {
		return "", err
	}
	return c.enter(ctx, c.wire(2*len(line)+64), prompt)
}
