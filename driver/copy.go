package driver

import (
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
	// Program is the listing. Beside an Image it may be garbled.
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

// CopyRAM returns a proven copy of the program in RAM, which it leaves as it is.
// With [ErrNoCopy] it returns the listing alone.
func (m *Module) CopyRAM(ctx context.Context) (Copy, error) {
	size, err := m.programSize(ctx)
	if err != nil {
		return Copy{}, err
	}

	// The images come first, because listing some programs restarts the module.
	var images [][]string
	for range imageTries {
		image, err := m.readImage(ctx, size)
		if err != nil {
			return Copy{}, err
		}
		if image == nil {
			break
		}
		images = append(images, image)
	}
	listing, err := m.List(ctx)
	if err != nil {
		return Copy{}, err
	}

	steady := context.WithoutCancel(ctx) // what follows must not stop halfway
	if size != 0 && listing.Size != size {
		return Copy{}, m.recoverFromRestart(steady, images, size)
	}
	proven, err := m.proveBeside(steady, listing, images)
	if err != nil || proven.Image != nil {
		return proven, err
	}
	return Copy{Program: listing}, listing.checkFaithful()
}

func (m *Module) recoverFromRestart(ctx context.Context, images [][]string, size int) error {
	for _, image := range images {
		loadErr := m.typeImage(ctx, replaceByImage, image)
		if err := m.unlock(ctx); err != nil {
			return err
		}
		got, err := m.programSize(ctx)
		if err != nil {
			return err
		}
		if loadErr == nil && got == size {
			return message.Errorf("%w: the module restarted while listing it (it has been put back)", ErrNoCopy)
		}
	}
	return m.named(message.Errorf("%w: the module restarted while listing the program in RAM, which is gone", ErrGlitch))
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
	return Copy{}, m.unlock(ctx)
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
// in RAM, so [Module.CopyRAM] comes first. With [ErrNoCopy] it returns the listing alone.
func (m *Module) CopyStored(ctx context.Context) (Copy, error) {
	listing, err := m.Stored(ctx)
	c := Copy{Program: listing}
	if err != nil || c.Empty() {
		return c, err
	}

	for range imageTries {
		image, err := m.proveStored(ctx, listing)
		if image != nil {
			return Copy{Program: listing, Image: image}, nil
		}
		if err == nil {
			break
		}
		if !m.passing(err) {
			return c, err
		}
	}

	if err := listing.checkUnambiguous(); err != nil {
		return c, err
	}
	err = m.retype(ctx, listing)
	if errors.Is(err, ErrRefused) {
		err = message.Errorf("%w: it cannot be typed back exactly from its listing", ErrNoCopy)
	}
	return c, err
}

// proveStored returns an image of flash that has been loaded into an empty RAM,
// or nil if the firmware prints none.
func (m *Module) proveStored(ctx context.Context, listing Program) ([]string, error) {
	if _, err := m.ask(ctx, request{do: "Pload"}); err != nil {
		return nil, err
	}
	image, err := m.readImage(ctx, listing.Size)
	if image == nil {
		return nil, err
	}

	if _, err := m.Load(ctx, nil); err != nil {
		return nil, err
	}
	if err := m.loadImage(ctx, Copy{Program: listing, Image: image}); err != nil {
		return nil, err
	}
	return image, nil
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
	want, err := m.List(ctx)
	if err != nil {
		return err
	}
	if !slices.Equal(want.Lines, c.Lines) { // it has restarted
		return m.named(ErrGlitch)
	}
	return m.saveLoaded(ctx, want)
}
