package driver

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"lra1bench/internal/message"
)

// ErrNoCopy means that a program could not be put back exactly, so must not be replaced.
var ErrNoCopy = message.Errorf("no exact copy can be made")

// imageTries bounds how many images are taken, each of which a serial error may spoil.
const imageTries = 3

// Copy is a program in a form that puts it back exactly.
type Copy struct {
	// Program is the listing. Beside an Image it may be garbled, or have a Size and no Lines.
	Program
	// Image is the text of Psave &, if the firmware has that. It depends on the
	// module's pass key, and not on its AES key.
	Image []string
}

// Empty reports whether there is no program.
func (c Copy) Empty() bool { return len(c.Lines) == 0 && c.Size == 0 }

// Script returns what to type at a module, line by line, to put the program in RAM.
func (c Copy) Script() string {
	lines := slices.Concat([]string{"Edit 2", "New"}, c.Lines, []string{"Edit 0"})
	if c.Image != nil {
		lines = slices.Concat([]string{`AesKey="":` + replaceByImage}, c.Image, []string{""})
	}
	return strings.Join(lines, "\n") + "\n"
}

var (
	errNoImage      = message.Errorf("%w: this firmware prints no image of it, and a listing can restart the module and so erase it", ErrNoCopy)
	errListRestarts = message.Errorf("%w: this firmware prints no image of it, and the module restarted while listing it, "+
		"as it does at some comments and strings that follow a label", ErrNoCopy)
)

// ImageRAM returns an image of the program in RAM that is not yet proven, or the size
// alone if the firmware prints none. It lists nothing, and leaves the program untouched.
func (m *Module) ImageRAM(ctx context.Context) (c Copy, err error) {
	if c.Size, err = m.programSize(ctx); err != nil {
		return Copy{}, err
	}
	if c.Image, err = m.readImage(ctx, c.Size); c.Image == nil && c.Size > 0 && err == nil {
		c.Size, err = m.programSize(ctx) // it may have restarted
	}
	return c, err
}

// CopyRAM returns a proven copy of the program in RAM, which it leaves as it is.
// With [ErrNoCopy] it returns what it has of the listing.
func (m *Module) CopyRAM(ctx context.Context) (Copy, error) {
	first, err := m.ImageRAM(ctx)
	if err != nil {
		return Copy{}, err
	}
	if first.Size > 0 && first.Image == nil {
		return first, cmp.Or(m.CheckProtection(ctx), errNoImage)
	}

	var images [][]string
	for image := first.Image; image != nil; {
		if images = append(images, image); len(images) == imageTries {
			break
		}
		if image, err = m.readImage(ctx, first.Size); err != nil {
			return Copy{}, err
		}
	}

	steady := context.WithoutCancel(ctx) // what follows must not stop halfway
	c, err := m.proveRAM(steady, first.Size, images)
	if err != nil || c.Image == nil {
		return c, err
	}
	if same, err := m.samePassKey(steady, c.Image[0]); same || err != nil {
		return c, err
	}
	return m.CopyRAM(ctx) // the proof has dropped an unsaved pass key, and the image with it
}

func (m *Module) proveRAM(ctx context.Context, size int, images [][]string) (Copy, error) {
	listing, restarted, err := m.listLoaded(ctx, size)
	if err != nil {
		return Copy{}, err
	}
	if restarted {
		return m.reload(ctx, listing, images)
	}

	proven, err := m.proveBeside(ctx, listing, images)
	if err != nil || proven.Image != nil {
		return proven, err
	}
	return Copy{Program: listing}, listing.checkFaithful()
}

// listLoaded lists the program of the given size that is in RAM, which must have a
// copy elsewhere. If that restarts the module, RAM is empty and there are no lines.
// An image needs no listing, but only a listing outlasts a change of firmware or pass key.
func (m *Module) listLoaded(ctx context.Context, size int) (p Program, restarted bool, err error) {
	ctx = context.WithoutCancel(ctx) // after a restart, the Auto line must be stopped
	p, err = m.List(ctx)
	if errors.Is(err, ErrSilent) { // the watchdog may need longer than a handshake waits
		p, err = m.List(ctx)
	}
	if err == nil && size != 0 && p.Size != size {
		return Program{Size: size}, true, nil
	}
	return p, false, err
}

// proveBeside has the firmware load an image behind the only original, which a
// bad image leaves alone. It returns no image if none passes or there is no room.
func (m *Module) proveBeside(ctx context.Context, listing Program, images [][]string) (Copy, error) {
	doubled := 2*listing.Size - 1 // one end mark
	if len(images) == 0 || doubled > programArea {
		return Copy{}, nil
	}

	for i, image := range images {
		if err := m.typeImage(ctx, appendImage, image); err != nil && !m.passing(err) {
			return Copy{}, err
		}
		size, err := m.programSize(ctx)
		if err != nil {
			return Copy{}, err
		}
		if size != listing.Size { // doubled, unless the module has restarted
			return m.reload(ctx, listing, slices.Concat(images[i:], images[:i]))
		}
	}
	return Copy{}, m.Unlock(ctx)
}

// reload leaves the program in RAM once, and returns the copy that did so.
func (m *Module) reload(ctx context.Context, listing Program, images [][]string) (Copy, error) {
	var err error
	for _, image := range images {
		c := Copy{Program: listing, Image: image}
		if err = m.loadImage(ctx, c); err == nil {
			return c, nil
		}
		if !m.passing(err) {
			break
		}
	}

	c := Copy{Program: listing}
	if listing.checkFaithful() == nil {
		return c, m.PutBack(ctx, c)
	}
	c.Image = images[0]
	return c, notPutBack(c, err)
}

// CopyStored returns a proven copy of the program in flash. It replaces the one
// in RAM, so [Module.CopyRAM] comes first. With [ErrNoCopy] it returns what it has of the listing.
func (m *Module) CopyStored(ctx context.Context) (c Copy, err error) {
	for range imageTries {
		if c, err = m.readStored(ctx); c.Image == nil && !m.passing(err) {
			break
		}
		if err == nil {
			err = m.proveInEmptyRAM(ctx, c)
		}
		if !m.passing(err) {
			return c, err
		}
	}
	if c.Image = nil; c.Lines == nil {
		return c, err
	}

	if err := c.checkUnambiguous(); err != nil {
		return c, err
	}
	err = m.retype(ctx, c.Program)
	if errors.Is(err, ErrRefused) {
		err = message.Errorf("%w: it cannot be typed back exactly from its listing", ErrNoCopy)
	}
	return c, err
}

// readStored returns the image and the listing of flash, as far as they can be had.
func (m *Module) readStored(ctx context.Context) (Copy, error) {
	size, err := m.LoadStored(ctx)
	if err != nil {
		return Copy{}, err
	}
	if size == 0 { // or the firmware does not tell
		listing, err := m.Stored(ctx)
		return Copy{Program: listing}, err
	}

	c, err := m.ImageRAM(ctx)
	if err != nil {
		return Copy{}, err
	}
	if c.Size != size {
		return Copy{}, m.named(ErrGlitch)
	}

	var restarted bool
	if c.Program, restarted, err = m.listLoaded(ctx, size); restarted && c.Image == nil {
		err = errListRestarts
	}
	return c, err
}

func (m *Module) proveInEmptyRAM(ctx context.Context, c Copy) error {
	if _, err := m.Load(ctx, nil); err != nil {
		return err
	}
	return m.loadImage(ctx, c)
}

// LoadCopy replaces the program in RAM with c, and checks the result.
func (m *Module) LoadCopy(ctx context.Context, c Copy) error {
	if c.Image == nil {
		if err := c.CheckListing(); err != nil {
			return err
		}
		return m.retype(ctx, c.Program)
	}

	var err error
	for range imageTries {
		if err = m.loadImage(ctx, c); !errors.Is(err, ErrGlitch) {
			break
		}
	}
	if m.passing(err) && c.checkFaithful() == nil {
		return m.retype(ctx, c.Program)
	}
	return err
}

// PutBack is [Module.LoadCopy] for a copy that exists nowhere else. It goes on
// even if ctx has ended, and if it fails, the error holds what to type instead.
func (m *Module) PutBack(ctx context.Context, c Copy) error {
	err := m.LoadCopy(context.WithoutCancel(ctx), c)
	if err == nil || c.Empty() {
		return err
	}
	return notPutBack(c, err)
}

var keyInScript = regexp.MustCompile(`(?i)(AesKey\s*=\s*[$&%]?)"[^"]+"`)

func notPutBack(c Copy, cause error) error {
	//nolint:revive,staticcheck // the script follows the colon
	advice := message.Errorf("the program that was in RAM could not be put back (%w). Type this in a terminal program:", cause)
	script := keyInScript.ReplaceAllString(c.Script(), "$1(withheld)")
	return message.Errorf("%w\n%s", advice, script)
}

// retype types a listing, which must then list the same, and have the same size if that is known.
func (m *Module) retype(ctx context.Context, want Program) (err error) {
	for range imageTries {
		var got Program
		got, err = m.Load(ctx, want.Lines)
		if want.Size == 0 {
			got.Size = 0
		}
		if err == nil && !got.Equal(want) {
			return m.named(refusal("the listing gives another program when it is typed"))
		}
		if !errors.Is(err, ErrGlitch) {
			break
		}
	}
	return err
}

// SaveCopy writes c over the one program in flash, and checks the result. It
// replaces the program in RAM too, and does not touch flash unless c loads.
func (m *Module) SaveCopy(ctx context.Context, c Copy) error {
	if err := m.LoadCopy(ctx, c); err != nil {
		return err
	}
	want, err := m.describe(ctx, c.Program)
	if err != nil {
		return err
	}
	if !slices.Equal(want.Lines, c.Lines) || c.Size != 0 && want.Size != c.Size { // it has restarted
		return m.named(ErrGlitch)
	}
	return m.saveLoaded(ctx, want)
}
