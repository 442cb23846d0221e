// Package scorecard prints the tables of docs/figures.md from tests. A missed
// target is printed as missed; only crossing a guard fails the test.
package scorecard

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// FirstSeed starts the seeds that are held out for scoring. Develop on lower ones.
const FirstSeed = 10_000

var full bool

// Size returns scored under the build tag scorecard, and otherwise quick.
func Size[T any](quick, scored T) T {
	if full {
		return scored
	}
	return quick
}

// Limit is a closed range. The zero Limit allows anything.
type Limit struct {
	low, high float64
	text      string
}

// AtMost is an upper limit.
func AtMost(high float64) Limit { return Limit{math.Inf(-1), high, fmt.Sprint("≤", high)} }

// AtLeast is a lower limit.
func AtLeast(low float64) Limit { return Limit{low, math.Inf(1), fmt.Sprint("≥", low)} }

// Between is both.
func Between(low, high float64) Limit { return Limit{low, high, fmt.Sprint(low, "–", high)} }

// None stands for a missing target or guard.
var None Limit

func (l Limit) allows(v float64) bool { return l == None || l.low <= v && v <= l.high }

// Table collects one test's figures.
type Table struct {
	t    testing.TB
	rows strings.Builder
}

// New returns a table that is printed when the test ends.
func New(t testing.TB, title string) *Table {
	table := &Table{t: t}
	t.Cleanup(func() {
		if table.rows.Len() > 0 {
			fmt.Printf("| %s | measured | target | guard |\n|---|---|---|---|\n%s", title, &table.rows)
		}
	})
	return table
}

// Add scores a value, which it shows in the given format.
func (table *Table) Add(name, format string, value float64, target, guard Limit) {
	table.t.Helper()
	shown := fmt.Sprintf(format, value)
	if !guard.allows(value) {
		table.t.Errorf("%s: %s crosses the guard of %s", name, shown, guard.text)
	}
	if !target.allows(value) {
		shown += " **missed**"
	}
	fmt.Fprintf(&table.rows, "| %s | %s | %s | %s |\n", name, shown, target.text, guard.text)
}

// Share scores a count against limits in per cent. A total of zero crosses any guard.
func (table *Table) Share(name string, count, total int, target, guard Limit) {
	table.t.Helper()
	table.Add(name, fmt.Sprintf("%%.1f%%%% (%d/%d)", count, total), 100*float64(count)/float64(total), target, guard)
}
