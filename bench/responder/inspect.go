package responder

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"lra1bench/driver"
	"lra1bench/internal/message"
)

// job is one install or restore, with what the module held before it.
type job struct {
	module     *driver.Module
	backupPath string
	confirm    Confirm
	node       Node

	live, saved driver.Setup
	// ram and flash are empty in place of the responder, which can be installed again.
	ram, flash      driver.Copy
	storesResponder bool
	unsavedKey      bool
	// runsNode means that Hop and FwdConf in RAM are a named responder's, and not the user's.
	runsNode bool

	ramReplaced bool
	// writingFlash is set from the first write on, or by an earlier job that was cut off in one.
	writingFlash bool
}

// inspect copies all that the module holds. If it succeeds, the program in RAM
// has been replaced, and abandon puts it back.
func (j *job) inspect(ctx context.Context) error {
	if err := j.begin(ctx); errors.Is(err, driver.ErrSilent) {
		return message.Errorf("%w\nIf the module has lost power, whatever was only in its RAM is gone", err)
	} else if err != nil {
		return err
	}
	for _, step := range []func(context.Context) error{j.readSaved, j.copyRAM, j.copyFlash} {
		if err := step(ctx); err != nil {
			return j.abandon(ctx, err)
		}
	}
	return nil
}

// begin gets what is in RAM into the journal, before anything can replace it.
func (j *job) begin(ctx context.Context) error {
	if risk := j.module.CheckLive(); risk != nil {
		if err := j.agree(fmt.Sprintf("%v. Go on?", risk)); err != nil {
			return err
		}
	}
	cutOff, err := readJournal(j.backupPath)
	if err != nil {
		return err
	}
	if j.live, err = j.module.FoundSetup(ctx); err != nil {
		return err
	}
	if cutOff != nil {
		return j.resume(ctx, cutOff)
	}

	if home, err := homeInRAM(ctx, j.module); err != nil {
		return err
	} else if home != "" {
		j.ramReplaced = true
		j.runsNode = strings.Contains(home, nodeMark)
		return j.writeJournal()
	}

	switch j.ram, err = j.module.ImageRAM(ctx); {
	case err != nil:
		return err
	case j.ram.Empty() && j.module.Info().ProgramSize > 0:
		return message.Errorf("%w: module %d restarted before its RAM was copied, so the program that was there is gone. "+
			"Flash was not touched", driver.ErrGlitch, j.module.Info().Serial)
	}
	return j.writeJournal()
}

// readSaved comes before the programs are copied, so that their images are under the saved pass key.
func (j *job) readSaved(ctx context.Context) (err error) {
	j.saved, err = j.module.SavedSetup(ctx)
	j.unsavedKey = j.module.UnsavedKey()
	return err
}

// copyRAM replaces the first image with a proven copy.
func (j *job) copyRAM(ctx context.Context) error {
	if j.ramReplaced {
		return nil
	}
	for _, copyRAM := range []func(context.Context) (driver.Copy, error){j.module.ImageRAM, j.module.CopyRAM} {
		c, err := copyRAM(ctx)
		if errors.Is(err, driver.ErrNoCopy) {
			return message.Errorf("module %d has a program in RAM of which %w. Nothing was changed. Use the other module; or, if the "+
				"program is in flash too or you have its source, clear RAM with `Edit 1:New` and `Edit 0` in a terminal program",
				j.module.Info().Serial, err)
		} else if err != nil {
			return err
		}
		if c.Size != j.ram.Size {
			return message.Errorf("%w: module %d restarted. Flash was not touched", driver.ErrGlitch, j.module.Info().Serial)
		}

		j.ram = c
		if err := j.writeJournal(); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) copyFlash(ctx context.Context) error {
	j.ramReplaced = true
	home, err := homeInFlash(ctx, j.module)
	if home == "" && err == nil {
		j.flash, err = j.module.CopyStored(ctx)
	}
	j.storesResponder = home != "" || isResponder(j.flash.Program)

	switch {
	case err == nil || ctx.Err() != nil:
		return err
	case errors.Is(err, driver.ErrNoCopy):
		return message.Errorf("module %d has a stored program of which %w. Flash was not touched. Use the other module, or keep "+
			"the program's source and erase it with `Edit 1:Psave -1:Edit 0` in a terminal program", j.module.Info().Serial, err)
	}
	return message.Errorf("%w\nIf a power cut has torn the stored program, `Edit 1:Psave -1` in a terminal program erases it", err)
}

// abandon puts the program in RAM back, and returns why the job has ended.
func (j *job) abandon(ctx context.Context, cause error) error {
	if err := j.putBackRAM(context.WithoutCancel(ctx)); err != nil {
		return errors.Join(cause, message.Errorf("RAM could not be put back (%w). It is kept in %s: run the same command again",
			err, journalPath(j.backupPath)))
	}
	if j.writingFlash { // an earlier job's work is still unfinished
		return cause
	}
	return errors.Join(cause, j.removeJournal())
}

func (j *job) putBackRAM(ctx context.Context) error {
	if !j.ramReplaced {
		if now, err := j.module.ImageRAM(ctx); err != nil || now.Size == j.ram.Size {
			return err
		}
	}
	return j.module.LoadCopy(ctx, j.ram)
}

// agreeToLoseUnsaved asks about the settings in RAM that neither flash nor a backup will hold.
func (j *job) agreeToLoseUnsaved(backedUp bool) error {
	var names []string
	if j.unsavedKey {
		names = append(names, "AesKey")
	}
	if live, saved := j.live.Relaying, j.saved.Relaying; !backedUp && !j.writingFlash && !j.runsNode && live != nil && saved != nil {
		if live.Hop != saved.Hop {
			names = append(names, "Hop")
		}
		if live.FwdConf != saved.FwdConf {
			names = append(names, "FwdConf")
		}
	}
	if len(names) == 0 {
		return nil
	}
	return j.agree(fmt.Sprintf("Module %d has settings that were not saved, and would be lost: %s. To keep them, say no and type Ssave in a terminal program. Go on?",
		j.module.Info().Serial, strings.Join(names, ", ")))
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
		if c.Empty() || j.writingFlash || isResponder(c.Program) || b != nil && (b.Flash.holds(c) || b.RAM.holds(c)) {
			continue
		}

		path := numberedName(j.backupPath)
		question := fmt.Sprintf("Module %d holds a program of %d bytes that is neither the responder nor surely in the backup. "+
			"Save it to %s and overwrite it?", j.module.Info().Serial, c.Size, path)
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
