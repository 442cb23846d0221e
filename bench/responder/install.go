package responder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"lra1bench/driver"
)

// ErrDeclined means that the user did not agree, and the module is as it was.
var ErrDeclined = errors.New("nothing was changed")

// Confirm is asked before anything of the user's is overwritten.
type Confirm func(question string) (bool, error)

// Install saves the module's program and settings to the backup file, then stores
// the responder to start at power-on. It reports whether the file now holds the
// user's program, which it cannot if a responder had replaced that already.
// Start runs the responder at once.
func Install(ctx context.Context, m *driver.Module, h Home, backupPath string, confirm Confirm) (backedUp bool, err error) {
	earlier, err := readBackup(backupPath, m.Info().Serial)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	now, err := inspect(ctx, m, backupPath, confirm)
	if err != nil {
		return false, err
	}
	written := false
	defer func() {
		if err != nil && !written { // looking has replaced the program in RAM
			_, loadErr := m.Load(context.WithoutCancel(ctx), now.ram.Lines)
			err = errors.Join(err, loadErr)
		}
	}()
	// After an install that lost power flash is empty, and its backup is then the one to keep.
	fresh := !isResponder(now.flash) && (earlier == nil || len(now.flash.Lines) > 0)
	if fresh {
		if err := now.preserve(ctx, m, backupPath, confirm); err != nil {
			return false, err
		}
	}
	can, err := examine(ctx, m, h)
	if err != nil {
		return false, err
	}
	written = true
	setup := now.saved
	if setup.Auto = []byte(autoLine); !slices.Contains(can.without, breakLine) {
		setup.BrkCh = -3 // a glitch on an open RX pin must not cancel the start either
	}
	if err := save(ctx, m, backupPath, render(h, can), setup); err != nil {
		return false, fmt.Errorf("%w\nRun `responder install` again, or `responder restore` to go back", err)
	}
	return fresh || earlier != nil, m.LeaveSetup(ctx, setup)
}

// contents is what a module holds.
type contents struct {
	live, saved driver.Setup
	ram, flash  driver.Program
}

// writingMark is a file that exists while flash is being written.
func writingMark(backupPath string) string { return backupPath + ".writing" }

func inspect(ctx context.Context, m *driver.Module, backupPath string, confirm Confirm) (c contents, err error) {
	// Listing a half-written program crashes the firmware, so that has to go unseen.
	if _, err := os.Stat(writingMark(backupPath)); err == nil {
		question := fmt.Sprintf("Writing to module %d was cut off last time, so its stored program may be torn. Erase that? "+
			"(If you have stored a good one since, say no and delete %s.)", m.Info().Serial, writingMark(backupPath))
		if err := agree(confirm, question); err != nil {
			return c, err
		}
		if err := m.SaveProgram(ctx, nil); err != nil {
			return c, err
		}
	}
	if c.ram, err = m.List(ctx); err != nil {
		return c, err
	}
	if c.live, err = m.FoundSetup(ctx); err != nil {
		return c, err
	}
	if c.saved, err = m.SavedSetup(ctx); err != nil {
		return c, err
	}
	if c.flash, err = m.Stored(ctx); err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%w\nIf a power cut has torn the stored program, `Edit 1:Psave -1` in a terminal program erases it", err)
	}
	return c, err
}

// preserve writes the backup, once it is sure to be enough and the user agrees.
func (c contents) preserve(ctx context.Context, m *driver.Module, path string, confirm Confirm) error {
	if len(c.flash.Lines)+len(c.ram.Lines)+len(c.saved.Auto) > 0 {
		question := fmt.Sprintf("Module %d holds a %d-line program and the Auto line %q. Save them to %s and overwrite them?",
			m.Info().Serial, max(len(c.flash.Lines), len(c.ram.Lines)), m.Info().Auto, path)
		if err := agree(confirm, question); err != nil {
			return err
		}
	}
	b := backup{
		Format: backupFormat, Serial: m.Info().Serial, Taken: time.Now().Truncate(time.Second),
		Flash: newMemory(c.saved, c.flash), RAM: newMemory(c.live, c.ram),
	}
	if err := b.write(path); err != nil {
		return fmt.Errorf("cannot save the backup, so flash was not touched: %w", err)
	}
	var retyped driver.Program
	err := retry(func() (err error) {
		retyped, err = m.Load(ctx, c.flash.Lines)
		return err
	})
	if errors.Is(err, driver.ErrRefused) || err == nil && !retyped.Equal(c.flash) {
		return fmt.Errorf("the stored program cannot be typed back exactly from its listing (see %s), so flash was not "+
			"touched. Use the other module, or keep the program's source and erase it with `Edit 1:Psave -1`", path)
	}
	return err
}

func agree(confirm Confirm, question string) error {
	yes, err := confirm(question)
	if err == nil && !yes {
		return ErrDeclined
	}
	return err
}

// retry repeats a step that a reboot or serial error has spoiled.
func retry(step func() error) (err error) {
	for range 3 {
		if err = step(); !errors.Is(err, driver.ErrGlitch) {
			break
		}
	}
	return err
}

// save starts over if the settings fail: a power cut while they are written makes
// the firmware erase the program too.
func save(ctx context.Context, m *driver.Module, backupPath string, lines []string, setup driver.Setup) error {
	if err := os.WriteFile(writingMark(backupPath), nil, 0o600); err != nil {
		return err
	}
	err := retry(func() error {
		if err := m.SaveProgram(ctx, lines); err != nil {
			return err
		}
		if err := m.SaveSetup(ctx, setup); err != nil {
			return err
		}
		stored, err := m.Stored(ctx)
		if err == nil && len(stored.Lines) != len(lines) {
			return driver.ErrGlitch
		}
		return err
	})
	if err != nil {
		return err
	}
	return os.Remove(writingMark(backupPath))
}

// Restore puts back what Install saved to the backup file, which it then keeps
// under a numbered name. It reports whether an AES key has gone from flash
// meanwhile, which only the user can enter again.
func Restore(ctx context.Context, m *driver.Module, backupPath string, confirm Confirm) (keyGone bool, err error) {
	b, err := readBackup(backupPath, m.Info().Serial)
	if errors.Is(err, fs.ErrNotExist) {
		return false, fmt.Errorf("there is no backup %s: run this in the folder where you installed, or give --backup", backupPath)
	} else if err != nil {
		return false, err
	}
	now, err := inspect(ctx, m, backupPath, confirm)
	if err != nil {
		return false, err
	}
	if lines := now.flash.Lines; len(lines) > 0 && !isResponder(now.flash) && fmt.Sprint(lines) != fmt.Sprint(b.Flash.lines()) {
		question := fmt.Sprintf("Module %d holds a %d-line program that is neither the responder nor in the backup. Overwrite it?",
			b.Serial, len(lines))
		if err := agree(confirm, question); err != nil {
			_, loadErr := m.Load(ctx, now.ram.Lines)
			return false, errors.Join(err, loadErr)
		}
	}
	if err := save(ctx, m, backupPath, b.Flash.lines(), b.Flash.setup()); err != nil {
		return false, err
	}
	err = retry(func() error {
		_, err := m.Load(ctx, b.RAM.lines())
		return err
	})
	if err = errors.Join(err, m.LeaveSetup(ctx, b.RAM.setup())); err != nil {
		return false, err
	}
	return b.Flash.Keyed && !now.saved.Keyed, setAside(backupPath)
}
