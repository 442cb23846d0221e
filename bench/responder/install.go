package responder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// ErrDeclined means that the user did not agree, and the module is as it was.
var ErrDeclined = message.Errorf("nothing was changed")

// Confirm is asked before anything of the user's is overwritten.
type Confirm func(question string) (bool, error)

// Install saves the module's programs and settings to the backup file, then stores
// the responder to start at power-on. It reports whether the file now holds the
// user's program, which it cannot if a responder had replaced that already.
// A program that cannot be copied exactly is refused with [driver.ErrNoCopy].
// Start runs the responder at once.
func Install(ctx context.Context, m *driver.Module, h Home, backupPath string, confirm Confirm) (backedUp bool, err error) {
	earlier, err := readBackup(backupPath, m.Info().Serial)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	j := job{module: m, backupPath: backupPath, confirm: confirm}
	if err := j.inspect(ctx); err != nil {
		return false, err
	}

	// After an install that lost power flash is empty, and its backup is then the one to keep.
	fresh := !isResponder(j.flash.Program) && (earlier == nil || !j.wasCutOff)
	can, err := j.prepareInstall(ctx, h, earlier, fresh)
	if err != nil {
		return false, j.abandon(ctx, err)
	}

	setup := j.saved
	setup.Auto = []byte(autoLine)
	if !slices.Contains(can.without, breakLine) {
		setup.BrkCh = -3 // a glitch on an open RX pin must not cancel the start either
	}
	lines := render(h, can)
	store := func() error { return m.SaveProgram(ctx, lines) }
	if err := j.writeFlash(ctx, store, len(lines), setup); err != nil {
		return false, message.Errorf("%w\nRun `responder install` again, or `responder restore` to go back", err)
	}
	return fresh || earlier != nil, m.LeaveSetup(ctx, setup)
}

// prepareInstall does all that can refuse an install. The backup comes last, so
// that a refusal leaves none.
func (j *job) prepareInstall(ctx context.Context, h Home, earlier *backup, fresh bool) (can abilities, err error) {
	if err := j.module.CheckSave(ctx, j.saved); err != nil {
		return can, err
	}
	if can, err = examine(ctx, j.module, h); err != nil {
		return can, err
	}
	if fresh {
		return can, j.backUp(earlier != nil)
	}

	if earlier != nil {
		if flaw := earlier.Flash.flaw(); flaw != nil {
			question := fmt.Sprintf("%s holds only a listing of the module's own program, which restore will refuse (%v). Install all the same?",
				j.backupPath, flaw)
			if err := j.agree(question); err != nil {
				return can, err
			}
		}
	}
	return can, j.backUpUnknown(earlier)
}

func (j *job) backUp(replacesEarlier bool) error {
	info := j.module.Info()
	lines := max(len(j.flash.Lines), len(j.ram.Lines))
	var err error
	switch {
	case replacesEarlier:
		err = j.agree(fmt.Sprintf("Module %d holds a %d-line program and the Auto line %q. Save them to %s and overwrite them? "+
			"(The backup that is there now will be kept as %s.)", info.Serial, lines, info.Auto, j.backupPath, numberedName(j.backupPath)))
	case !j.flash.Empty() || !j.ram.Empty() || len(j.saved.Auto) > 0:
		err = j.agree(fmt.Sprintf("Module %d holds a %d-line program and the Auto line %q. Save them to %s and overwrite them?",
			info.Serial, lines, info.Auto, j.backupPath))
	}
	if err != nil {
		return err
	}
	return j.writeBackup(j.backupPath)
}

// Restore puts back what Install saved to the backup file, which it then keeps
// under a numbered name. It reports whether an AES key has gone from flash
// meanwhile, which only the user can enter again. A backup that would not give
// the stored program back is refused with [driver.ErrNoCopy].
func Restore(ctx context.Context, m *driver.Module, backupPath string, confirm Confirm) (keyGone bool, err error) {
	b, err := readBackup(backupPath, m.Info().Serial)
	if errors.Is(err, fs.ErrNotExist) {
		return false, message.Errorf("there is no backup %s: run this in the folder where you installed, or give %v", backupPath, option.Backup)
	} else if err != nil {
		return false, err
	}
	j := job{module: m, backupPath: backupPath, confirm: confirm}
	if err := j.inspect(ctx); err != nil {
		return false, err
	}

	flash, ram, err := j.prepareRestore(ctx, b)
	if err != nil {
		return false, j.abandon(ctx, err)
	}

	store := func() error { return m.SaveCopy(ctx, flash) }
	if err := j.writeFlash(ctx, store, len(flash.Lines), b.Flash.setup()); err != nil {
		return false, message.Errorf("%w\nRun `responder restore` again", err)
	}
	loadErr := m.LoadCopy(ctx, ram)
	setupErr := m.LeaveSetup(ctx, b.RAM.setup())
	if err := errors.Join(loadErr, setupErr); err != nil {
		return false, err
	}
	return b.Flash.Keyed && !j.saved.Keyed, setAside(backupPath)
}

// prepareRestore does all that can refuse a restore, and returns programs that
// have been tried in RAM.
func (j *job) prepareRestore(ctx context.Context, b *backup) (flash, ram driver.Copy, err error) {
	if err := j.module.CheckSave(ctx, b.Flash.setup()); err != nil {
		return flash, ram, err
	}

	flash = b.Flash.bestCopy(j.flash)
	flaw, err := j.tryInRAM(ctx, flash)
	if err != nil {
		return flash, ram, err
	}
	if flaw != nil && flash.Image != nil {
		return flash, ram, message.Errorf("the module does not take the program in %s, so nothing was changed (%w). "+
			"If you have changed the module's pass key since the install, set and save the old one", j.backupPath, flaw)
	}
	if flaw != nil {
		return flash, ram, message.Errorf("%s holds only a listing of the stored program, from which %w. Nothing was changed. "+
			"Correct the lines under \"flash\" in that file from the program's source, as List would print them, or remove them "+
			"all to get back the settings alone; then restore again", j.backupPath, flaw)
	}

	ram = b.RAM.bestCopy(j.ram)
	if flaw, err = j.tryInRAM(ctx, ram); err != nil {
		return flash, ram, err
	}
	if flaw != nil {
		question := fmt.Sprintf("The program that was in RAM cannot be put back from %s (%v). Restore flash and the settings, and leave RAM empty?",
			j.backupPath, flaw)
		if err := j.agree(question); err != nil {
			return flash, ram, err
		}
		ram = driver.Copy{}
	}
	return flash, ram, j.backUpUnknown(b)
}

// tryInRAM loads c into RAM. A flaw is the copy's fault, and an error is not.
func (j *job) tryInRAM(ctx context.Context, c driver.Copy) (flaw, err error) {
	err = j.module.LoadCopy(ctx, c)
	switch {
	case errors.Is(err, driver.ErrNoCopy):
		return err, nil
	case errors.Is(err, driver.ErrRefused):
		return message.Errorf("%w: %w", driver.ErrNoCopy, err), nil
	}
	return nil, err
}

// writingMark is a file that exists while flash is being written.
func writingMark(backupPath string) string { return backupPath + ".writing" }

// writeFlash stores a program of so many lines, and the setup. It starts over if
// the settings fail: a power cut while they are written makes the firmware erase
// the program too.
func (j *job) writeFlash(ctx context.Context, store func() error, lines int, setup driver.Setup) error {
	if err := os.WriteFile(writingMark(j.backupPath), nil, 0o600); err != nil {
		return err
	}

	err := retry(func() error {
		if err := store(); err != nil {
			return err
		}
		if err := j.module.SaveSetup(ctx, setup); err != nil {
			return err
		}
		stored, err := j.module.Stored(ctx)
		if err == nil && len(stored.Lines) != lines {
			return driver.ErrGlitch
		}
		return err
	})
	if err != nil {
		return err
	}
	return os.Remove(writingMark(j.backupPath))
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
