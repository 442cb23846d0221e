package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// watchPassKey tells the user if the pass key has changed since the last call. A pass
// key cannot be read, but an image's header is accepted only under the one that made it.
func (m *Module) watchPassKey(ctx context.Context) (err error) {
	ctx = context.WithoutCancel(ctx) // it may have a line of ours in RAM
	if m.passKeyHeader != "" {
		if same, err := m.samePassKey(ctx, m.passKeyHeader); same || err != nil {
			return err
		}
	}
	m.passKeyHeader, err = m.anyHeader(ctx)
	return err
}

// samePassKey gives the firmware a header alone, which changes no program.
func (m *Module) samePassKey(ctx context.Context, header string) (bool, error) {
	err := m.typeImage(ctx, replaceByImage, []string{header})
	if !errors.Is(err, ErrRefused) {
		if m.passing(err) { // an accepted header ends in an error, for want of lines
			err = nil
		}
		return true, err
	}

	m.passKeyHeader = ""
	m.options.Notify(fmt.Sprintf("%s has lost its pass key, which was not saved or was erased by a power cut. "+
		"It cannot be read, so enter it again with Pass.=", m.options.Name))
	return false, m.Unlock(ctx)
}

// anyHeader returns the header of an image, or "" if the firmware prints none.
func (m *Module) anyHeader(ctx context.Context) (header string, err error) {
	size, known, err := m.optional(ctx, "List")
	if err != nil || !known {
		return "", err
	}
	if size == 0 {
		if _, err := m.Load(ctx, []string{"1 End"}); errors.Is(err, ErrRefused) { // it is protected
			return "", nil
		} else if err != nil {
			return "", err
		}
		defer func() {
			_, clearErr := m.Load(ctx, nil)
			err = cmp.Or(err, clearErr)
		}()
	}

	// A serial error in it would pass for a changed key, so the firmware must have accepted it once.
	for range imageTries {
		c, err := m.ImageRAM(ctx)
		if err != nil || c.Image == nil {
			return "", err
		}
		if err := m.typeImage(ctx, replaceByImage, c.Image[:1]); !errors.Is(err, ErrRefused) {
			return c.Image[0], nil
		}
		if err := m.Unlock(ctx); err != nil {
			return "", err
		}
	}
	return "", nil
}
