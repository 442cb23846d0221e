package importer

import (
	"fmt"
	"iter"
	"strings"
	"time"

	"lra1bench/internal/option"
)

// time returns the time of the present row, or the zero time.
func (t *table) time() time.Time {
	if t.clock.column == nil {
		t.clock.column = t.timeCells
		t.clock.order = t.Dates
		t.clock.isDate = t.has(dateColumn)
		t.clock.unit = t.units[timeColumn]
	}

	text := joinDateAndTime(t.cells[dateColumn], t.cells[timeColumn])
	at, problem := t.clock.parse(text)
	if problem != "" {
		t.skip(problem.String(), t.rowAt)
	}
	return at
}

func joinDateAndTime(date, clock string) string {
	date, clock = unquote(date), unquote(clock)
	if clock == "" {
		return date
	}

	const shortestStamp = len("1740823200")
	if date == "" || len(clock) >= shortestStamp && (isDecimal(clock) || strings.ContainsAny(clock[:5], "-/")) {
		return clock
	}
	return date + " " + clock
}

// unquote removes the single quotes that keep a spreadsheet from rewriting a time.
func unquote(cell string) string { return strings.Trim(cell, "'") }

// timeCells gives all the file's times, since a row far below may settle how to read this one.
func (t *table) timeCells(yield func(string) bool) {
	for line, row := range t.reread {
		text := joinDateAndTime(cellOf(row, t.index[dateColumn]), cellOf(row, t.index[timeColumn]))
		if line > t.line && !yield(text) {
			return
		}
	}
}

// timeProblem says which times were left out, and what to do about it.
type timeProblem string

const (
	unreadableTime timeProblem = "times that are no date and time (their packets are kept)"
	countedTime    timeProblem = "times that are a count, such as uptime, and no date (their packets are kept)"
	unsettledDate  timeProblem = "dates such as 01/02/2026 whose order no row settles: give %v dmy, mdy or ymd (their packets are kept)"
	mixedDate      timeProblem = "dates such as 01/02/2026 in a file that has both orders: write them as 2026-01-02 (their packets are kept)"
	misorderedDate timeProblem = "dates that are impossible in the order of %v (their packets are kept)"
)

func (p timeProblem) String() string {
	if p == unsettledDate || p == misorderedDate {
		return fmt.Sprintf(string(p), option.Dates)
	}
	return string(p)
}

// timeReader reads the times of one file. The zero value reads each for itself.
type timeReader struct {
	// column gives all the file's times, from the first.
	column iter.Seq[string]
	order  DateOrder
	// isDate and unit are what the header says.
	isDate bool
	unit   string

	// These are found from the column when first needed.
	orders  *orderSet
	numbers *numberKinds

	lastLayout, failures int
}

// read is parse, for a file whose times may well be something else.
func (r *timeReader) read(text string) (time.Time, bool) {
	at, problem := r.parse(text)
	return at, problem == ""
}

// parse takes a time without a zone as local.
func (r *timeReader) parse(text string) (time.Time, timeProblem) {
	if text == "" {
		return time.Time{}, ""
	}
	if isDecimal(text) {
		return r.parseNumber(text)
	}
	if date, rest, found := cutShortDate(text); found {
		day, problem := r.settle(date)
		if problem != "" {
			return time.Time{}, problem
		}
		text = day.Format(time.DateOnly) + rest
	}
	return r.parseLayouts(text)
}

// parseLayouts tries first the layout that worked last.
func (r *timeReader) parseLayouts(text string) (time.Time, timeProblem) {
	if at, err := time.ParseInLocation(timeLayouts[r.lastLayout], text, time.Local); err == nil {
		return at, ""
	}

	// In a whole column of something else, only now and then is a cell given every try.
	const patience = 100
	layouts := timeLayouts
	if r.failures > patience && (r.failures%1000 != 0 || !strings.Contains(text, ":")) {
		layouts = nil
	}

	text = plainClock.Replace(text)
	if at, err := time.ParseInLocation(timeLayouts[r.lastLayout], text, time.Local); err == nil {
		return at, ""
	}
	for i, layout := range layouts {
		if at, err := time.ParseInLocation(layout, text, time.Local); err == nil {
			r.lastLayout = i
			r.failures = 0
			return at, ""
		}
	}
	r.failures++
	return time.Time{}, unreadableTime
}

var plainClock = strings.NewReplacer(
	"a.m.", "AM", "p.m.", "PM", "am", "AM", "pm", "PM", "午前", "AM", "午後", "PM", "Sept ", "Sep ", ", ", " ", " at ", " ",
	" UTC+", " +", " UTC-", " -", " GMT+", " +", " GMT-", " -", " UTC", "Z", " GMT", "Z", " JST", "+09:00",
)

// timeLayouts has every date with every clock. Seconds may have a fraction.
var timeLayouts = func() []string {
	dates := []string{
		"2006-1-2", "2006/1/2", "2006.1.2", "2006年1月2日", "2 Jan 2006", "2-Jan-2006", "2-Jan-06", "2/Jan/2006", "2 January 2006",
		"Jan 2 2006", "January 2 2006", "Mon 2 Jan 2006", "Mon Jan 2 2006", "Monday January 2 2006", "Monday 2 January 2006",
	}
	clocks := []string{
		" 15:4:5", " 15:4", "", " 3:4:5 PM", " 3:4 PM", " 3:4:5PM", " 3:4PM", " PM3:4:5", " PM 3:4:5", " PM3:4", " PM 3:4", " 15時4分5秒", " 15時4分",
		" 15:4:5Z07:00", " 15:4:5 Z07:00", " 15:4:5Z0700", " 15:4:5 Z0700", " 15:4:5Z07", " 15:4Z07:00",
	}

	layouts := []string{
		time.RFC3339, "2006-1-2T15:4:5", "2006-1-2T15:4:5Z0700", "2006-1-2T15:4:5Z07", "2006-1-2T15:4", "2006-1-2T15:4Z07:00",
		"20060102T150405Z0700", "20060102T150405", time.ANSIC,
	}
	for _, date := range dates {
		for _, clock := range clocks {
			layouts = append(layouts, date+clock)
		}
	}
	return layouts
}()
