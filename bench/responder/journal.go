package responder

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"lra1bench/driver"
	"lra1bench/internal/message"
)

// journal is a file that exists while an install or restore has the module's RAM
// or flash in hand. If it is found later, that job was cut off.
type journal struct {
	// RAM is what the module held at the start.
	RAM memory `json:"ram"`
	// WritingFlash means that the stored program may be torn. The backup is whole by then.
	WritingFlash bool `json:"writing_flash"`
}

func journalPath(backupPath string) string { return backupPath + ".writing" }

// readJournal returns nil if there is none.
func readJournal(backupPath string) (*journal, error) {
	path := journalPath(backupPath)
	text, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case len(text) == 0: // as earlier releases leave it
		return &journal{WritingFlash: true}, nil
	}

	var found journal
	if err := json.Unmarshal(text, &found); err != nil {
		return nil, message.Errorf("%s is damaged (%w): move it away, and try again", path, err)
	}
	return &found, nil
}

// writeJournal must come before each step that replaces something which it does not yet hold.
func (j *job) writeJournal() error {
	entry := &journal{RAM: newMemory(j.live, j.ram), WritingFlash: j.writingFlash}
	if err := writeWhole(journalPath(j.backupPath), entry, func(string) error { return nil }); err != nil {
		return message.Errorf("cannot save the backup, so flash was not touched: %w", err)
	}
	return nil
}

func (j *job) removeJournal() error {
	if err := os.Remove(journalPath(j.backupPath)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// resume brings RAM back to where it stood before a job that was cut off, and erases flash if that may be torn.
func (j *job) resume(ctx context.Context, cutOff *journal) error {
	if err := j.agreeToResume(ctx, cutOff); err != nil {
		return err
	}
	if j.writingFlash = cutOff.WritingFlash; j.writingFlash {
		if err := j.module.SaveProgram(ctx, nil); err != nil {
			return err
		}
	}

	if cutOff.RAM.Settings != (driver.Registers{}) {
		j.live = cutOff.RAM.setup()
		if err := j.module.LeaveSetup(ctx, j.live); err != nil {
			return err
		}
	}
	was := cutOff.RAM.program()
	err := j.module.LoadCopy(ctx, was)
	if errors.Is(err, driver.ErrRefused) && j.ram.Size == was.Size { // its pass key is gone, but it never left RAM
		return nil
	}
	if err != nil {
		return message.Errorf("the program in %s cannot be put back in RAM (%w). If the module had a pass key, set and save that; "+
			"to go on without the program, delete the file", journalPath(j.backupPath), err)
	}
	j.ram = was
	return nil
}

// agreeToResume keeps what is in RAM now, since the user may have typed it meanwhile.
func (j *job) agreeToResume(ctx context.Context, cutOff *journal) (err error) {
	serial, path := j.module.Info().Serial, journalPath(j.backupPath)
	question := fmt.Sprintf("The last install or restore of module %d was cut off. Put its RAM back as it was then? "+
		"(If you have used the module since, say no and delete %s.)", serial, path)
	if cutOff.WritingFlash {
		question = fmt.Sprintf("Writing to module %d was cut off last time, so its stored program may be torn. Erase that, and put RAM back as it was? "+
			"(If you have stored a good one since, say no and delete %s.)", serial, path)
	}
	if err := j.agree(question); err != nil {
		return err
	}

	if err := j.module.Unlock(ctx); err != nil {
		return err
	}
	if j.ram, err = j.module.ImageRAM(ctx); err != nil || j.ram.Image == nil {
		return err
	}
	return os.WriteFile(numberedName(j.backupPath+".ram.txt"), []byte(j.ram.Script()), 0o600)
}
