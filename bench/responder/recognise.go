package responder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

const titleLine, homeLine = 10, 20

// A responder is recognised by its line numbers, since listing a user's program can
// erase it. Every responder has the first set, on any firmware, and none of the second.
var (
	ownLines     = []int{titleLine, homeLine, 70, 120, 220, 390, 430, 580, 670}
	skippedLines = []int{80, 130, 230, 440, 590}
)

func hasResponderLines(ctx context.Context, m *driver.Module) (bool, error) {
	if has, err := m.HasLines(ctx, ownLines...); !has || err != nil {
		return false, err
	}
	for _, number := range skippedLines {
		if has, err := m.HasLines(ctx, number); has || err != nil {
			return false, err
		}
	}
	return true, nil
}

// homeInRAM returns the line that names the home of the responder in RAM, or "" if RAM holds none.
func homeInRAM(ctx context.Context, m *driver.Module) (line string, err error) {
	if has, err := hasResponderLines(ctx, m); !has || err != nil {
		return "", err
	}

	// It may still be a user's, made from the responder.
	image, err := m.ImageRAM(ctx)
	if err != nil {
		return "", err
	}
	first, err := m.Peek(ctx, titleLine)
	if err == nil && strings.HasPrefix(strings.TrimSpace(first), fmt.Sprintf("%d %s", titleLine, title)) {
		line, err = m.Peek(ctx, homeLine)
	}
	if image.Image == nil {
		return line, err
	}
	intact, checkErr := m.HasLines(context.WithoutCancel(ctx), titleLine)
	if checkErr == nil && !intact {
		checkErr = m.PutBack(ctx, image)
	}
	return line, cmp.Or(err, checkErr)
}

// homeInFlash is homeInRAM for the stored program, which replaces the one in RAM.
func homeInFlash(ctx context.Context, m *driver.Module) (string, error) {
	if size, err := m.LoadStored(ctx); size == 0 || err != nil {
		return "", err
	}
	return homeInRAM(ctx, m)
}

// isResponder also knows a responder whose lines have been edited.
func isResponder(p driver.Program) bool {
	return len(p.Lines) > 0 && strings.Contains(p.Lines[0], title)
}

// Loaded returns the home of the responder that the module was running when it
// was taken over, or was about to start, or nil. It leaves RAM as it is.
func Loaded(ctx context.Context, m *driver.Module) (*Home, error) {
	if m.Info().Auto != autoLine {
		return nil, nil
	}
	line, err := homeInRAM(ctx, m)
	if line == "" && err == nil && m.Info().ProgramSize == 0 {
		line, err = peekAtFlash(ctx, m)
	}
	if line == "" || err != nil {
		return nil, err
	}

	var h Home
	var mode string
	if _, err = fmt.Sscanf(line, "20 'Home: %s channel %d group %d", &mode, &h.Channel, &h.Group); err == nil {
		h.Mode, err = radio.ParseMode(mode)
	}
	if err != nil {
		return nil, message.Errorf("the responder's line 20 has been edited (%w): install it again", err)
	}
	return &h, nil
}

// peekAtFlash is homeInFlash for an empty RAM, which it leaves empty.
func peekAtFlash(ctx context.Context, m *driver.Module) (string, error) {
	if err := m.CheckProtection(ctx); errors.Is(err, driver.ErrProtected) {
		return "", nil
	}
	steady := context.WithoutCancel(ctx)
	if size, err := m.LoadStored(steady); size == 0 || err != nil {
		return "", err
	}
	line, err := homeInRAM(steady, m)
	_, clearErr := m.Load(steady, nil)
	return line, cmp.Or(err, clearErr)
}

// Start closes the module and leaves its stored responder running. It runs no other program.
func Start(ctx context.Context, m *driver.Module) error {
	ctx = context.WithoutCancel(ctx)
	if err := checkStored(ctx, m); err != nil {
		return errors.Join(err, m.Close(ctx))
	}
	return m.CloseAndRun(ctx, greeting)
}

func checkStored(ctx context.Context, m *driver.Module) error {
	// A firmware that cannot look lines up is never taken for a responder, so has only just been given one.
	if canTell, err := m.HasLines(ctx); !canTell || err != nil {
		return err
	}
	if home, err := homeInFlash(ctx, m); home != "" || err != nil {
		return err
	}
	_, err := m.Load(ctx, nil)
	return errors.Join(message.Errorf("the stored program is not the responder, so it was not started"), err)
}
