package importer

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

const mostSenders = 1000

var errManySenders = needOption("it names over %d senders: choose one with %v, or give %v sender=none", mostSenders, option.Sender, option.Columns)

// names counts the rows of each sender or each receiver.
type names struct {
	order []string
	rows  map[string]int
}

func (n *names) add(name string) {
	if name == "" {
		return
	}
	if n.rows == nil {
		n.rows = map[string]int{}
	}
	if n.rows[name] == 0 {
		if len(n.order) == mostSenders {
			return
		}
		n.order = append(n.order, name)
	}
	n.rows[name]++
}

// String lists the busiest, each with its number of rows.
func (n *names) String() string {
	const most = 12

	busiest := slices.Clone(n.order)
	slices.SortStableFunc(busiest, func(a, b string) int { return n.rows[b] - n.rows[a] })
	var items []string
	for _, name := range busiest[:min(len(busiest), most)] {
		items = append(items, fmt.Sprintf("%.60q (%d)", name, n.rows[name]))
	}
	if len(busiest) > most {
		items = append(items, "…")
	}
	return strings.Join(items, ", ")
}

// digestOfPart tells one receiver's or sender's part of a file from another's.
func (o Options) digestOfPart(fileDigest string) string {
	if o.Receiver == "" && o.Sender == "" {
		return fileDigest
	}
	sum := sha256.Sum256([]byte(strings.ToLower(fileDigest + "\n" + o.Receiver + "\n" + o.Sender)))
	return hex.EncodeToString(sum[:])
}

// wanted reports whether a row is of the chosen sender and receiver.
func (s *sink) wanted(sender, receiver string, line int) bool {
	s.senders.add(sender)
	s.receivers.add(receiver)

	switch {
	case s.Receiver == "" && len(s.receivers.order) > 1:
		return false // read on only to name them all
	case s.Receiver != "" && receiver != "" && !strings.EqualFold(receiver, s.Receiver):
		s.skip("rows of other receivers", line)
		return false
	case s.Sender != "" && sender != "" && !strings.EqualFold(sender, s.Sender):
		s.skip("rows of other senders", line)
		return false
	}
	return true
}

// checkStations refuses to pool receivers, and a choice that matched nothing.
func (s *sink) checkStations() error {
	lacks := func(n names, chosen string) bool {
		return chosen != "" && !slices.ContainsFunc(n.order, func(name string) bool { return strings.EqualFold(name, chosen) })
	}
	switch {
	case s.Receiver == "" && len(s.receivers.order) > 1:
		return needOption("it has rows from %d receivers, which are different links: %v. Choose one with %v NAME",
			len(s.receivers.order), &s.receivers, option.Receiver)
	case s.Receiver != "" && s.receivers.order == nil:
		return needOption("it names no receivers for %v to choose from: give %v receiver=HEADER", option.Receiver, option.Columns)
	case lacks(s.receivers, s.Receiver):
		return needOption("it has no receiver %.60q: give %v one of %v", s.Receiver, option.Receiver, &s.receivers)
	case s.Sender != "" && s.senders.order == nil:
		return needOption("it names no senders for %v to choose from: give %v sender=HEADER", option.Sender, option.Columns)
	case lacks(s.senders, s.Sender):
		return needOption("it has no sender %.60q: give %v one of %v", s.Sender, option.Sender, &s.senders)
	}
	return nil
}

// runOf returns the run of a sender's packets. A row that names no sender goes with the one before it.
func (s *sink) runOf(sender string) (*runSink, error) {
	if s.current != nil && (sender == s.current.sender || sender == "") {
		return s.current, nil
	}

	run := s.bySender[sender]
	switch {
	case run != nil:
	case s.current != nil && s.current.sender == "":
		run = s.current
		delete(s.bySender, "")
	case len(s.bySender) == mostSenders:
		return nil, errManySenders
	default:
		var err error
		if run, err = s.newRun(s.Run); err != nil {
			return nil, err
		}
		run.spotLimit = s.spotLimit
	}

	run.sender = sender
	s.bySender[sender] = run
	s.current = run
	return run, nil
}

// keep stores a packet in its sender's run.
func (s *sink) keep(sender string, e *entry) error {
	if e.omitted {
		return nil
	}
	run, err := s.runOf(sender)
	if err != nil {
		return err
	}
	if e.Outcome == bench.Lost && !e.Inferred && !e.garbled {
		run.listsLoss = true
	}

	e.Spot = 0
	if err := s.place(run, &e.Packet); err != nil {
		return err
	}
	return s.add(run, &e.Packet)
}

// nameRuns says whose each run is, where the file left a choice.
func (s *sink) nameRuns() {
	for _, run := range s.runs {
		notes := []string{run.Note}
		if s.Receiver != "" {
			notes = append(notes, fmt.Sprintf("receiver %.60s", s.Receiver))
		}
		if run.sender != "" && len(s.senders.order) > 1 {
			notes = append(notes, fmt.Sprintf("sender %.60s", strings.ToValidUTF8(run.sender, "?")))
		}
		run.Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), ", ")
	}
	if len(s.bySender) > 1 {
		s.notef("Each sender has a run of its own, and %v takes only one: %v.", option.Sender, &s.senders)
	}
}

// ErrNeedsOption matches the error for a file that can be read, but not with the options as they are.
var ErrNeedsOption = message.Errorf("the options do not settle how to read it")

type optionError struct{ error }

func (optionError) Is(target error) bool { return target == ErrNeedsOption }
func (e optionError) Unwrap() error      { return e.error }

func needOption(format string, args ...any) error {
	return optionError{message.Errorf(format, args...)}
}
