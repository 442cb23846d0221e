package driver

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// retune changes only the registers in which s differs from the settings in
// force, which is several times quicker than setting all. It reports false if
// all must be set after all.
func (m *Module) retune(ctx context.Context, s Settings) (done bool) {
	if m.settings == nil || !m.inStep || s.Encrypted != m.settings.Encrypted || s.AcceptsRelayed != m.settings.AcceptsRelayed {
		return false
	}
	from, to := m.registers(*m.settings), m.registers(s)
	if from.Modem != to.Modem || from.Bw != to.Bw || from.Ch != to.Ch { // their order matters
		return false
	}

	statements := []string{"RxStop"}
	var names []string
	var want []int32
	for i, value := range to.fields() {
		if *value != *from.fields()[i] {
			statements = append(statements, fmt.Sprintf("%s=%d", registerNames[i], *value))
			names = append(names, registerNames[i])
			want = append(want, *value)
		}
	}

	m.listening = false
	a, err := m.send(ctx, request{do: strings.Join(statements, ":"), values: names})
	m.inStep = err == nil && slices.Equal(a.values, want)
	return m.inStep
}
