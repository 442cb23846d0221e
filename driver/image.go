package driver

import (
	"context"
	"encoding/base64"
	"errors"
	"slices"
	"strings"

	"lra1bench/internal/message"
)

// An image is what Psave & prints: a header and then the program, in blocks of
// base64 behind a quote. The header holds the length and a sum, which Pload &
// checks. A random number goes into the cipher, so two images never compare equal.
const (
	imageBlock  = 48
	programArea = 8192
)

// Statements that read an image from the console.
const (
	replaceByImage = "Pload &"
	appendImage    = "Pload &+"
)

var errImageRefused = refusal("the text of Psave & is damaged, or the pass key or the firmware has changed")

// keyless makes statements run with the AES key off, so that an image does not
// depend on a key that may be changed or lost. Close puts the key back.
func (m *Module) keyless(statements string) string {
	if !m.hasKey {
		return statements
	}
	return `AesKey="":` + statements
}

// rekey has the key set again before the next request, if the settings use it.
func (m *Module) rekey() {
	if m.settings != nil && m.settings.Encrypted {
		m.inStep = false
	}
}

// programSize returns the bytes of the program in RAM, or 0 if the firmware does not tell.
func (m *Module) programSize(ctx context.Context) (int, error) {
	size, _, err := m.optional(ctx, "List")
	if err == nil {
		m.lastSize = int(size)
	}
	return int(size), err
}

// readImage returns an image of the program in RAM, which must have the given
// size, or nil if the firmware prints none.
func (m *Module) readImage(ctx context.Context, size int) ([]string, error) {
	if size == 0 {
		return nil, nil
	}
	defer m.rekey()

	// Outside edit mode, a firmware that overlooks the & cannot write flash.
	r := request{do: m.keyless("Edit 0:Psave &"), prints: 2*size + 128, secret: true}
	for range attempts {
		a, err := m.ask(ctx, r)
		if errors.Is(err, ErrRefused) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		if wellFormed(a.text, size) {
			return a.text, nil
		}
	}
	return nil, nil
}

func wellFormed(image []string, size int) bool {
	due := imageBlock + size
	for _, line := range image {
		text, quoted := strings.CutPrefix(line, "'")
		block, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
		if !quoted || err != nil || due == 0 || len(block) != min(due, imageBlock) {
			return false
		}
		due -= len(block)
	}
	return due == 0
}

// typeImage makes one attempt at giving an image to statement. Should the
// firmware not be reading one, each of its lines is a harmless comment.
func (m *Module) typeImage(ctx context.Context, statement string, image []string) error {
	if err := m.ready(ctx); err != nil {
		return m.named(err)
	}

	m.trace.mute(true)
	m.inStep = false // until the dialogue has ended properly
	opening := request{do: m.keyless(statement)}.line()
	for _, line := range slices.Concat([]string{opening}, image) {
		if _, err := m.run(ctx, line, m.wire(64), "\r\n"); err != nil {
			return m.named(err)
		}
	}
	output, err := m.enter(ctx, m.wire(128), prompt)
	if err != nil {
		return m.named(err)
	}

	a, checked := parseAnswer(output, 0, mark)
	if !checked {
		return m.named(ErrGlitch)
	}
	m.trace.mute(false)
	m.inStep = true
	m.rekey()
	if len(a.text) > 0 { // a complaint is printed, but is no error to the firmware
		return m.named(errImageRefused)
	}
	return nil
}

// loadImage replaces the program in RAM with c's image, and checks it against c's listing.
func (m *Module) loadImage(ctx context.Context, c Copy) error {
	if !wellFormed(c.Image, c.Size) {
		return m.named(errImageRefused)
	}

	var err error
	for refusals, try := 0, 0; refusals < 2 && try < attempts; try++ {
		err = m.typeImage(ctx, replaceByImage, c.Image)
		if !m.passing(err) {
			break
		}
		if errors.Is(err, ErrRefused) {
			refusals++
		}
	}
	if unlockErr := m.Unlock(ctx); unlockErr != nil {
		return unlockErr
	}
	if err != nil {
		return err
	}

	got, err := m.describe(ctx, c.Program)
	if err == nil && !got.Equal(c.Program) {
		return m.named(message.Errorf("%w: the program that was loaded differs from the one that was copied", ErrGlitch))
	}
	return err
}

// Unlock undoes what Pload & does under a negative pass key, which cannot be
// read beforehand: it protects the module, and has the next Psave make that last.
// Others need to call it only where an earlier process may have been killed in a load.
func (m *Module) Unlock(ctx context.Context) error {
	ctx = context.WithoutCancel(ctx)
	_, err := m.ask(ctx, request{do: "Edit 0"})
	if !errors.Is(err, ErrRefused) {
		return err
	}

	// Given no lines, Pload & fails, and only forgets that pass key.
	if err := m.typeImage(ctx, replaceByImage, nil); err != nil && !m.passing(err) {
		return err
	}

	settings := m.settings
	_, err = m.loadSavedState(ctx)
	m.settings = settings
	m.inStep = false // so that they are given again
	return m.leaveEditMode(ctx, err)
}
