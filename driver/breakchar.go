package driver

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"lra1bench/internal/message"
)

// BrkCh is the character that interrupts the module, in the middle of a typed line
// too. A negative one also turns off the BREAK condition. These lines read it and
// make it Ctrl-C, spelled so that any character but = and Enter is missing from one.
var (
	breakCharQueries = []string{"?BRKCH", "print brkch"}
	breakCharResets  = []string{"BRKCH=3", "brkch=1+2"}
)

var (
	errBreakIsEquals = message.Errorf("%w: with BrkCh=61 no assignment can be typed. In a terminal program type Default, "+
		"which drops the settings that are not saved, then Sload:BrkCh=3:Ssave", ErrBreakChar)
	errBreakIsEnter = message.Errorf("%w: with BrkCh=13 no line can be entered. Reset the module; if that setting was saved, "+
		"only its vendor can help", ErrBreakChar)
)

// everyKey is all that a break character may be, less Enter, so that nothing runs.
// Escape stands before a control character, which ends its sequence.
func everyKey() []byte {
	const escape = 0x1b
	keys := []byte{escape}
	for c := 1; c <= 0xff; c++ {
		if c != escape && c != '\r' {
			keys = append(keys, byte(c))
		}
	}
	return keys
}

// clearKeys discards what everyKey left in the line editor. Only the break
// character is sure to do that, so it halves the keys until that alone is typed.
func (m *Module) clearKeys(ctx context.Context) error {
	for keys := everyKey(); len(keys) > 1; {
		half := len(keys) / 2
		broke, err := m.breaks(ctx, string(keys[:half]))
		if err != nil {
			return err
		}

		if broke {
			keys = keys[:half]
		} else {
			keys = keys[half:]
		}
		if len(keys) == 1 {
			_, err = m.breaks(ctx, string(keys))
			return err
		}
	}
	return nil
}

// breaks types keys, without entering them, and reports whether they interrupted.
func (m *Module) breaks(ctx context.Context, keys string) (bool, error) {
	m.heard = m.heard[:0]
	if err := m.write(keys); err != nil {
		return false, err
	}

	start := m.clock.Now()
	settled := m.wire(2*len(keys)) - slack + 2*readTick
	_, err := m.listen(ctx, m.wire(2*len(keys)), func(quiet bool) bool { return quiet && m.clock.Now().Sub(start) >= settled })
	return bytes.Contains(m.heard, []byte(prompt)), err
}

// runUnlessBroken runs a line unless it holds the break character. What follows that
// character is rubbed out, since entering it could store or delete a program line.
func (m *Module) runUnlessBroken(ctx context.Context, line string) (output string, ran bool, err error) {
	broke, err := m.breaks(ctx, line)
	if err != nil {
		return "", false, err
	}
	if broke {
		_, err = m.breaks(ctx, strings.Repeat("\b", len(line)))
		return "", false, err
	}

	output, err = m.enter(ctx, m.wire(64), prompt)
	if errors.Is(err, ErrGlitch) {
		return "", false, nil
	}
	if err != nil {
		return "", false, err
	}
	_, err = m.breaks(ctx, "") // takes in the rest of edit mode's prompt
	return output, err == nil, err
}

// readBreakChar returns BrkCh once two readings agree, or else 0.
func (m *Module) readBreakChar(ctx context.Context) (int32, error) {
	var outputs []string
	for _, line := range slices.Repeat(breakCharQueries, 2) {
		output, ran, err := m.runUnlessBroken(ctx, line)
		if err != nil {
			return 0, err
		}
		if !ran {
			continue
		}

		output = strings.TrimSpace(output)
		if !slices.Contains(outputs, output) {
			outputs = append(outputs, output)
			continue
		}
		if output == "Break" {
			return '\r', nil
		}
		value, _ := strconv.ParseInt(output, 10, 32) // a firmware without BrkCh gives an error's text
		return int32(value), nil
	}
	return 0, nil
}

// resetBreakChar makes Ctrl-C the break character if the present one could occur in our
// lines. It returns the setting that it replaced, or 0.
func (m *Module) resetBreakChar(ctx context.Context) (int32, error) {
	setting, err := m.readBreakChar(ctx)
	switch c := max(setting, -setting); {
	case err != nil:
		return 0, err
	case c == '\r':
		return 0, errBreakIsEnter
	case c == '=':
		return 0, errBreakIsEquals
	case c < ' ' || c > '~':
		return 0, nil
	default:
		i := slices.IndexFunc(breakCharResets, func(line string) bool { return !strings.ContainsRune(line, c) })
		_, _, err = m.runUnlessBroken(ctx, breakCharResets[i]) // the handshake shows whether it worked
		return setting, err
	}
}
