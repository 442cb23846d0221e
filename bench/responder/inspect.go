package responder

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"lra1bench/driver"
	"lra1bench/internal/message"
)

// job is one install or restore, with what the module held before it.
type job struct {
	module     *driver.Module
	backupPath string
	confirm    Confirm

	live, saved driver.Setup
	ram, flash  driver.Copy
	wasCutOff   bool // the last write to flash did not finish
}

// inspect copies all that the module holds. If it succeeds, the program in RAM
// has been replaced, and abandon puts it back.
func (j *job) inspect(ctx context.Context) (err error) {
	// The settings come first, so that the programs are copied under the saved pass key.
	if err := j.readSetups(ctx); err != nil {
		return err
	}

	j.ram, err = unlessResponder(j.module.CopyRAM(ctx))
	if errors.Is(err, driver.ErrNoCopy) {
		return message.Errorf("module %d has a program in RAM of which %w. Nothing was changed. Use the other module; or, if the "+
			"program is in flash too or you have its source, clear RAM with `Edit 1:New` and `Edit 0` in a terminal program",
			j.module.Info().Serial, err)
	} else if err != nil {
		return err
	}

	if err := j.readFlash(ctx); err != nil {
		return j.abandon(ctx, err)
	}
	return nil
}

func (j *job) readSetups(ctx context.Context) (err error) {
	if risk := j.module.CheckLive(); risk != nil {
		if err := j.agree(fmt.Sprintf("%v. Go on?", risk)); err != nil {
			return err
		}
	}

	if j.live, err = j.module.FoundSetup(ctx); err != nil {
		return err
	}
	j.saved, err = j.module.SavedSetup(ctx)
	return err
}

func (j *job) readFlash(ctx context.Context) (err error) {
	serial := j.module.Info().Serial

	// Listing a half-written program crashes the firmware, so that has to go unseen.
	if _, err := os.Stat(writingMark(j.backupPath)); err == nil {
		question := fmt.Sprintf("Writing to module %d was cut off last time, so its stored program may be torn. Erase that? "+
			"(If you have stored a good one since, say no and delete %s.)", serial, writingMark(j.backupPath))
		if err := j.agree(question); err != nil {
			return err
		}
		if err := j.module.SaveProgram(ctx, nil); err != nil {
			return err
		}
		j.wasCutOff = true
	}

	j.flash, err = unlessResponder(j.module.CopyStored(ctx))
	switch {
	case err == nil || ctx.Err() != nil:
		return err
	case errors.Is(err, driver.ErrNoCopy):
		return message.Errorf("module %d has a stored program of which %w. Flash was not touched. Use the other module, or keep "+
			"the program's source and erase it with `Edit 1:Psave -1:Edit 0` in a terminal program", serial, err)
	}
	return message.Errorf("%w\nIf a power cut has torn the stored program, `Edit 1:Psave -1` in a terminal program erases it", err)
}

// unlessResponder waives the proof for the responder, which can be installed again.
func unlessResponder(c driver.Copy, err error) (driver.Copy, error) {
	if errors.Is(err, driver.ErrNoCopy) && isResponder(c.Program) {
		return c, nil
	}
	return c, err
}

// abandon puts the program in RAM back, and returns why the job has ended.
func (j *job) abandon(ctx context.Context, cause error) error {
	putBackErr := j.module.PutBack(ctx, j.ram)
	return errors.Join(cause, putBackErr)
}

func (j *job) agree(question string) error {
	yes, err := j.confirm(question)
	if err == nil && !yes {
		return ErrDeclined
	}
	return err
}

// backUpUnknown writes a numbered backup if the module holds a program that is
// neither the responder nor in b, which may be nil.
func (j *job) backUpUnknown(b *backup) error {
	for _, c := range []driver.Copy{j.flash, j.ram} {
		if c.Empty() || isResponder(c.Program) || b != nil && (b.Flash.holds(c) || b.RAM.holds(c)) {
			continue
		}

		path := numberedName(j.backupPath)
		question := fmt.Sprintf("Module %d holds a %d-line program that is neither the responder nor surely in the backup. "+
			"Save it to %s and overwrite it?", j.module.Info().Serial, len(c.Lines), path)
		if err := j.agree(question); err != nil {
			return err
		}
		return j.writeBackup(path)
	}
	return nil
}

func (j *job) writeBackup(path string) error {
	b := backup{
		Format: exactFormat, Serial: j.module.Info().Serial, Taken: time.Now().Truncate(time.Second),
		Flash: newMemory(j.saved, j.flash), RAM: newMemory(j.live, j.ram),
	}
	if err := b.write(path); err != nil {
		return message.Errorf("cannot save the backup, so flash was not touched: %w", err)
	}
	return nil
}
