package responder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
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
	return InstallNode(ctx, m, h, Node{}, backupPath, confirm)
}

func (j *job) install(ctx context.Context, h Home) (backedUp bool, err error) {
	m := j.module
	earlier, err := readBackup(j.backupPath, m.Info().Serial)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return false, err
	}
	if err := j.inspect(ctx); err != nil {
		return false, err
	}

	// After an install that lost power flash is empty, and its backup is then the one to keep.
	fresh := !j.storesResponder && (earlier == nil || !j.writingFlash)
	can, err := j.prepareInstall(ctx, h, earlier, fresh)
	if err != nil {
		return false, j.abandon(ctx, err)
	}

	setup := j.saved
	setup.Auto = []byte(autoLine)
	if !slices.Contains(can.without, breakLine) {
		setup.BrkCh = -3 // a glitch on an open RX pin must not cancel the start either
	}

	ctx = context.WithoutCancel(ctx) // a few more seconds leave the module whole
	store := func() error { return m.SaveProgram(ctx, render(h, j.node, can)) }
	if err := j.writeFlash(ctx, store, setup); err != nil {
		return false, message.Errorf("%w\nRun `responder install` again, or `responder restore` to go back", err)
	}
	return fresh || earlier != nil, errors.Join(j.removeJournal(), m.LeaveSetup(ctx, setup))
}

// prepareInstall does all that can refuse an install. The backup comes last, so
// that a refusal leaves none.
func (j *job) prepareInstall(ctx context.Context, h Home, earlier *backup, fresh bool) (can abilities, err error) {
	if err := j.module.CheckSave(ctx, j.saved); err != nil {
		return can, err
	}
	if j.node.Relay && j.saved.Relaying == nil {
		return can, message.Errorf("the firmware of module %d cannot relay: use another module, or update it", j.module.Info().Serial)
	}
	if err := j.agreeToLoseUnsaved(fresh); err != nil {
		return can, err
	}
	if can, err = examine(ctx, j.module, h); err != nil {
		return can, err
	}
	if j.saved.Relaying == nil {
		can.without = append(can.without, relayLine)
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
	size := max(j.flash.Size, j.ram.Size)
	var err error
	switch {
	case replacesEarlier:
		err = j.agree(fmt.Sprintf("Module %d holds a program of %d bytes and the Auto line %q. Save them to %s and overwrite them? "+
			"(The backup that is there now will be kept as %s.)", info.Serial, size, info.Auto, j.backupPath, numberedName(j.backupPath)))
	case !j.flash.Empty() || !j.ram.Empty() || len(j.saved.Auto) > 0:
		err = j.agree(fmt.Sprintf("Module %d holds a program of %d bytes and the Auto line %q. Save them to %s and overwrite them?",
			info.Serial, size, info.Auto, j.backupPath))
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
	j := job{module: m, backupPath: backupPath, confirm: confirm}
	if errors.Is(err, fs.ErrNotExist) {
		if cutOff, _ := readJournal(backupPath); cutOff != nil && !cutOff.WritingFlash { // an install ended before its backup
			if err := j.begin(ctx); err != nil {
				return false, err
			}
			return false, j.removeJournal()
		}
		return false, message.Errorf("there is no backup %s: run this in the folder where you installed, or give %v", backupPath, option.Backup)
	} else if err != nil {
		return false, err
	}
	if err := j.inspect(ctx); err != nil {
		return false, err
	}

	flash, ram, err := j.prepareRestore(ctx, b)
	if err != nil {
		return false, j.abandon(ctx, err)
	}

	ctx = context.WithoutCancel(ctx) // a few more seconds leave the module whole
	store := func() error { return m.SaveCopy(ctx, flash) }
	if err := j.writeFlash(ctx, store, b.Flash.setup()); err != nil {
		return false, message.Errorf("%w\nRun `responder restore` again", err)
	}
	if err := retry(func() error { return j.loadRAM(ctx, ram, b.RAM.setup()) }); err != nil {
		return false, message.Errorf("%w\nRun `responder restore` again", err)
	}
	return b.Flash.Keyed && !j.saved.Keyed, errors.Join(j.removeJournal(), setAside(backupPath))
}

// loadRAM fails if the module restarts before both are in place.
func (j *job) loadRAM(ctx context.Context, program driver.Copy, setup driver.Setup) error {
	if err := j.module.LeaveSetup(ctx, setup); err != nil {
		return err
	}
	return j.module.LoadCopy(ctx, program)
}

// prepareRestore does all that can refuse a restore, and returns programs that
// have been tried in RAM.
func (j *job) prepareRestore(ctx context.Context, b *backup) (flash, ram driver.Copy, err error) {
	if err := j.module.CheckSave(ctx, b.Flash.setup()); err != nil {
		return flash, ram, err
	}

	if err := j.agreeToLoseUnsaved(false); err != nil {
		return flash, ram, err
	}

	flash = b.Flash.bestCopy(j.flash)
	flaw, err := j.tryInRAM(ctx, flash)
	if err != nil {
		return flash, ram, err
	}
	if flaw != nil && flash.Image != nil {
		return flash, ram, message.Errorf("the module does not take the program in %s, so nothing was changed (%w). "+
			"If the module's pass key has been changed since the install, or erased by a power cut, set and save the old one", j.backupPath, flaw)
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

// writeFlash stores a program and the setup. The Auto line is cleared first and set last, so that
// a power cut starts neither a torn program nor one under the wrong settings. Any failure starts
// it over, since a cut while the settings are written makes the firmware erase the program too.
func (j *job) writeFlash(ctx context.Context, store func() error, setup driver.Setup) error {
	j.writingFlash = true
	if err := j.writeJournal(); err != nil {
		return err
	}

	withoutAuto := j.saved
	withoutAuto.Auto = nil
	return retry(func() error {
		if err := j.module.SaveSetup(ctx, withoutAuto); err != nil {
			return err
		}
		if err := store(); err != nil {
			return err
		}
		return j.module.SaveSetup(ctx, setup)
	})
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
