package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// startUp is the half second after the banner and the Auto countdown.
	startUp = 5500 * time.Millisecond
	// emptyProgram begins the size line of a listing of nothing.
	emptyProgram = "[0/"
)

// noteUptime finds out whether the module was still starting when it was stopped.
func (m *Module) noteUptime(ctx context.Context) error {
	tick, known, err := m.optional(ctx, "Tick")
	uptime := time.Duration(tick) * time.Millisecond
	m.info.JustStarted = known && !m.stoppedProgram && uptime >= 0 && uptime < startUp
	return err
}

// leaveOtherModule leaves a module that is not ours as nearly as possible as it was. One
// that has only just started, and holds no program to lose, starts afresh so that
// its Auto line runs.
func (m *Module) leaveOtherModule(ctx context.Context, breakChar int32) {
	var statements []string
	if breakChar != 0 {
		statements = append(statements, fmt.Sprintf("BrkCh=%d", breakChar))
	}
	size, _ := m.runBlind(ctx, listNoLines) // an error leaves it stopped, which loses nothing
	if strings.Contains(size, "\n"+emptyProgram) {
		statements = append(statements, fmt.Sprintf("If Tick>=0&Tick<%d Then Reset EndIf", startUp.Milliseconds()))
	}

	line := strings.Join(statements, ":")
	if line != "" && m.write(line) == nil {
		_, _ = m.enter(ctx, m.wire(len(line)), prompt) // a reset may give no prompt
	}
}

// Peek returns one line of the program in RAM or, if RAM is empty, of the one in
// flash. The line is empty if there is no such line or it cannot be listed.
// Listing some lines restarts the module, which erases RAM.
func (m *Module) Peek(ctx context.Context, number int) (string, error) {
	line, empty, err := m.listLine(ctx, "", number)
	if err != nil || !empty {
		return line, err
	}

	line, _, err = m.listLine(ctx, "Pload:", number)
	if err != nil {
		return "", err
	}
	_, err = m.Load(ctx, nil)
	return line, err
}

// listLine lists as little as it can, since some programs crash List. It reports
// empty only if the module has positively shown that it holds no program.
func (m *Module) listLine(ctx context.Context, first string, number int) (line string, empty bool, err error) {
	text, err := m.askText(ctx, request{do: fmt.Sprintf("%sList %d", first, number), prints: 2 * lineLimit, secret: true})
	if errors.Is(err, ErrRefused) || err == nil && len(text) == 0 { // older firmware may know no ranges or sizes
		text, err = m.askText(ctx, listingRequest(first+"List"))
	}

	switch {
	case errors.Is(err, ErrRefused):
		return "", false, nil
	case errors.Is(err, ErrSilent), errors.Is(err, errNoisy):
		// The listing's fault, if the module answers anything else.
		_, err = m.ask(ctx, request{})
		return "", false, err
	case err != nil:
		return "", false, err
	}

	numbered := func(l string) bool { return strings.HasPrefix(strings.TrimSpace(l), fmt.Sprintf("%d ", number)) }
	if i := slices.IndexFunc(text, numbered); i >= 0 {
		return text[i], false, nil
	}
	return "", len(text) == 0 || len(text) == 1 && strings.HasPrefix(text[0], emptyProgram), nil
}
