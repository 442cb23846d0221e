package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// flashTime is generous for erasing and writing 8 KiB.
const flashTime = 3 * time.Second

// listNoLines starts at the highest line number, so prints little but the size.
const listNoLines = "List 65535"

// Program is a BASIC program as the module lists it, which is no faithful copy: see [Copy].
type Program struct {
	Lines []string
	// Size is the bytes that it takes in the module, or 0 if the firmware does not say.
	Size int
}

// Equal reports whether two listings are of the same program. Sizes count,
// because different programs can list alike: "?1 2" lists as "Print 12".
func (p Program) Equal(q Program) bool { return slices.Equal(p.Lines, q.Lines) && p.Size == q.Size }

// unlisted reports whether p is known by its size alone, because listing it may restart the module.
func (p Program) unlisted() bool { return p.Size > 0 && len(p.Lines) == 0 }

var (
	numberedLine = regexp.MustCompile(`^\s*0*[1-9][0-9]{0,4}[^0-9]`)
	indentedLine = regexp.MustCompile(`^\d+  +`)
	sizeLine     = regexp.MustCompile(`^\[(\d+)/`)
)

// List returns the program in RAM. Listing some programs restarts the module, which erases RAM.
func (m *Module) List(ctx context.Context) (Program, error) { return m.list(ctx, "List") }

// CheckProtection returns an error that wraps [ErrProtected] if the module is
// protected. Unlike List, which some programs crash, it cannot cost the program in RAM.
func (m *Module) CheckProtection(ctx context.Context) error {
	_, err := m.list(ctx, listNoLines)
	return err
}

// describe returns the program in RAM in the same form as like.
func (m *Module) describe(ctx context.Context, like Program) (p Program, err error) {
	if like.unlisted() {
		p.Size, err = m.programSize(ctx)
		return p, err
	}
	return m.List(ctx)
}

// LoadStored replaces the program in RAM with the one in flash, and returns its size.
// That is 0 if flash holds none, which leaves RAM as it is, or if the firmware does not tell.
func (m *Module) LoadStored(ctx context.Context) (size int, err error) {
	a, err := m.ask(ctx, request{do: "Pload", values: []string{"List"}})
	if errors.Is(err, ErrRefused) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	return int(a.values[0]), nil
}

// HasLines reports whether the program in RAM has all the line numbers, of up to 16. It lists
// nothing: Restore only looks a line up. A firmware without that gives false.
func (m *Module) HasLines(ctx context.Context, numbers ...int) (bool, error) {
	var statements string
	for _, number := range numbers {
		statements += fmt.Sprintf("Restore %d:", number)
	}
	_, err := m.ask(ctx, request{do: statements + "Restore"})
	if errors.Is(err, ErrRefused) {
		return false, nil
	}
	return err == nil, err
}

// Stored returns the program in flash, which replaces the one in RAM.
func (m *Module) Stored(ctx context.Context) (Program, error) {
	// One line, or a reboot in between would make flash look empty.
	p, err := m.list(ctx, "Pload:List")
	if err == nil && len(p.Lines) == 0 {
		return m.Load(ctx, nil)
	}
	return p, err
}

// listingRequest is for statements that may list a whole program, and any key in it.
func listingRequest(statements string) request {
	const longestListing = 32 << 10
	return request{do: statements, prints: longestListing, secret: true}
}

func (m *Module) list(ctx context.Context, statements string) (p Program, err error) {
	text, err := m.askText(ctx, listingRequest(statements))
	if errors.Is(err, ErrRefused) { // there is nothing to list, or we may not
		if _, err = m.ask(ctx, request{do: "Edit 0"}); errors.Is(err, ErrRefused) {
			err = m.named(message.Errorf("%w, so its program can be neither read nor replaced: "+
				"use it on a cable (%v or %v) and make the other module the responder", ErrProtected, option.NearPort, option.FarPort))
		}
	}
	for _, line := range text {
		if size := sizeLine.FindStringSubmatch(line); size != nil {
			p.Size, _ = strconv.Atoi(size[1]) // digits only
			m.lastSize = p.Size
		} else if numberedLine.MatchString(line) {
			p.Lines = append(p.Lines, line)
		}
	}
	return p, err
}

// Knows reports whether the firmware can store the statement, which it cannot if
// a keyword is new to it. It clears the program in RAM.
func (m *Module) Knows(ctx context.Context, statement string) (bool, error) {
	_, err := m.Load(ctx, []string{"10 " + statement})
	if errors.Is(err, ErrRefused) {
		return false, nil
	}
	return err == nil, err
}

// Load replaces the program in RAM with numbered lines, and returns its listing.
// Lines that could not be typed are refused before anything is replaced.
func (m *Module) Load(ctx context.Context, lines []string) (Program, error) {
	for i, line := range lines {
		if !numberedLine.MatchString(line) { // it would run at once
			return Program{}, message.Errorf("program line %d does not start with a line number", i+1)
		}
		if len(compact(line)) > lineLimit || strings.ContainsFunc(line, unicode.IsControl) && !typable(line) {
			return Program{}, message.Errorf("program line %d is over %d bytes long or holds a control character", i+1, lineLimit)
		}
	}
	if !slices.ContainsFunc(lines, indentedLine.MatchString) {
		return m.typeProgram(ctx, "Edit 1", lines)
	}
	// Edit 2 keeps indentation, but List adds a space before some keywords.
	p, err := m.typeProgram(ctx, "Edit 2", lines)
	if err != nil {
		return p, err
	}
	lines = slices.Clone(lines)
	for i, line := range lines {
		if len(indentedLine.FindString(p.Lines[i])) > len(indentedLine.FindString(line)) {
			lines[i] = strings.Replace(line, "  ", " ", 1)
		}
	}
	return m.typeProgram(ctx, "Edit 2", lines)
}

func (m *Module) typeProgram(ctx context.Context, edit string, lines []string) (Program, error) {
	err := m.storeLines(ctx, edit, lines)
	if err := m.leaveEditMode(ctx, err); err != nil {
		return Program{}, err
	}

	p, err := m.List(ctx)
	if err == nil && len(p.Lines) != len(lines) {
		err = m.named(message.Errorf("%w: %d of %d program lines arrived", ErrGlitch, len(p.Lines), len(lines)))
	}
	return p, err
}

func (m *Module) storeLines(ctx context.Context, edit string, lines []string) error {
	if err := m.clearProgram(ctx, edit); err != nil {
		return err
	}
	for _, line := range lines {
		if err := m.storeLine(ctx, edit, line); err != nil {
			return err
		}
	}
	return nil
}

// leaveEditMode does so even if ctx has ended, and returns the first failure.
func (m *Module) leaveEditMode(ctx context.Context, failure error) error {
	if errors.Is(failure, ErrUnplugged) || errors.Is(failure, ErrSilent) { // there is nobody to tell
		return failure
	}
	_, err := m.ask(context.WithoutCancel(ctx), request{do: "Edit 0"})
	return cmp.Or(failure, err)
}

func (m *Module) clearProgram(ctx context.Context, edit string) error {
	// New ends the line and clears the mark, so it stands last and the mark is set again.
	if _, err := m.ask(ctx, request{do: edit, then: "New"}); err != nil {
		return err
	}
	m.inStep = false
	return nil
}

func (m *Module) storeLine(ctx context.Context, edit, line string) error {
	if len(line) > lineLimit {
		line = compact(line)
	}
	var previous string
	for range attempts {
		if !m.inStep {
			if _, err := m.ask(ctx, request{do: edit}); err != nil {
				return err
			}
		}
		m.trace.mute(true)
		output, err := m.run(ctx, line, m.wire(64), "\r\n>>")
		if err == nil && strings.TrimSuffix(output, "\r\nOK") == "" {
			m.trace.mute(false)
			return nil
		}
		m.inStep = false
		switch {
		case err == nil && output == previous:
			number, _, _ := strings.Cut(line, " ")
			return m.named(refusal("program line %+.8q", number))
		case err == nil:
			previous = output
		case !m.passing(err):
			return m.named(err)
		}
	}
	return m.named(errNoisy)
}

var listedPadding = regexp.MustCompile(`"[^"]*"|'.*|\bPrint\b ?|[^A-Za-z0-9 ] | [^A-Za-z0-9"' ]`)

// compact undoes what List adds, which can make a line too long to type again.
func compact(line string) string {
	return listedPadding.ReplaceAllStringFunc(line, func(s string) string {
		switch s[0] {
		case '"', '\'':
			return s
		case 'P':
			return "?"
		}
		return strings.TrimSpace(s)
	})
}

// SaveProgram loads lines, writes them over the one program in flash, and checks
// the result. No lines erase it.
func (m *Module) SaveProgram(ctx context.Context, lines []string) error {
	want, err := m.Load(ctx, lines)
	if err != nil {
		return err
	}
	return m.saveLoaded(ctx, want)
}

// saveLoaded writes the program in RAM, which lists as want, to flash.
func (m *Module) saveLoaded(ctx context.Context, want Program) error {
	save := "Psave"
	if len(want.Lines) == 0 && want.Size == 0 {
		save = "Psave -1"
	}
	if _, err := m.ask(ctx, request{do: "Edit 1:" + save + ":Edit 0", takes: flashTime}); err != nil {
		if errors.Is(err, ErrRefused) {
			if size, sizeErr := m.programSize(ctx); sizeErr == nil && size != want.Size { // a restart has left nothing to save
				err = m.named(ErrGlitch)
			}
		}
		return m.leaveEditMode(ctx, err)
	}

	var got Program
	var err error
	if want.unlisted() {
		got.Size, err = m.LoadStored(ctx)
	} else {
		got, err = m.Stored(ctx)
	}
	if err == nil && !got.Equal(want) {
		return m.named(message.Errorf("%w: the program in flash differs from what was written", ErrGlitch))
	}
	return err
}
