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

// digestOfPart tells one receiver's or sender's part of a file from another's, and from its links.
func (o Options) digestOfPart(fileDigest string) string {
	if o.Links {
		fileDigest += "\nlinks"
	} else if o.Receiver == "" && o.Sender == "" {
		return fileDigest
	}
	sum := sha256.Sum256([]byte(strings.ToLower(fileDigest + "\n" + o.Receiver + "\n" + o.Sender)))
	return hex.EncodeToString(sum[:])
}

// wanted reports whether a row is of the chosen sender and receiver.
func (f *fileImport) wanted(sender, receiver string, line int) bool {
	f.senders.add(sender)
	f.receivers.add(receiver)

	switch {
	case f.poolsReceivers():
		return false // read on only to name them all
	case f.Receiver != "" && receiver != "" && !strings.EqualFold(receiver, f.Receiver):
		f.skip("rows of other receivers", line)
		return false
	case f.Sender != "" && sender != "" && !strings.EqualFold(sender, f.Sender):
		f.skip("rows of other senders", line)
		return false
	}
	return true
}

func (f *fileImport) poolsReceivers() bool {
	return f.links == nil && f.Receiver == "" && len(f.receivers.order) > 1
}

// checkStations refuses to pool receivers, and a choice that matched nothing.
func (f *fileImport) checkStations() error {
	lacks := func(n names, chosen string) bool {
		return chosen != "" && !slices.ContainsFunc(n.order, func(name string) bool { return strings.EqualFold(name, chosen) })
	}
	switch {
	case f.poolsReceivers() && f.Sender == "" && len(f.senders.order) > 1:
		return errManyLinks(&f.receivers)
	case f.poolsReceivers() && !slices.ContainsFunc(f.receivers.order, func(name string) bool { return !isInteger(name) }):
		return needOption("its receivers are numbers: %v. If those are names, choose one with %v NAME; if they count gateways, give %v %s",
			&f.receivers, option.Receiver, option.Columns, receiverColumn.setTo(noColumn))
	case f.poolsReceivers():
		return needOption("it has rows from %d receivers, which are different links: %v. Choose one with %v NAME",
			len(f.receivers.order), &f.receivers, option.Receiver)
	case f.Receiver != "" && f.receivers.order == nil:
		return needOption("it names no receivers for %v to choose from: give %v receiver=HEADER", option.Receiver, option.Columns)
	case lacks(f.receivers, f.Receiver):
		return needOption("it has no receiver %.60q: give %v one of %v", f.Receiver, option.Receiver, &f.receivers)
	case f.Sender != "" && f.senders.order == nil:
		return needOption("it names no senders for %v to choose from: give %v sender=HEADER", option.Sender, option.Columns)
	case lacks(f.senders, f.Sender):
		return needOption("it has no sender %.60q: give %v one of %v", f.Sender, option.Sender, &f.senders)
	}
	return nil
}

// runOf returns the run of a sender's packets. A row that names no sender goes with the one before it.
func (f *fileImport) runOf(sender string) (*pendingRun, error) {
	if f.current != nil && (sender == f.current.sender || sender == "") {
		return f.current, nil
	}

	run := f.bySender[sender]
	switch {
	case run != nil:
	case f.current != nil && f.current.sender == "":
		run = f.current
		delete(f.bySender, "")
	case len(f.bySender) == mostSenders:
		return nil, errManySenders
	default:
		var err error
		if run, err = f.newRun(f.Run); err != nil {
			return nil, err
		}
		run.spotLimit = f.spotLimit
	}

	run.sender = sender
	f.bySender[sender] = run
	f.current = run
	return run, nil
}

// keep stores a packet in its sender's run.
func (f *fileImport) keep(sender string, e *entry) error {
	if e.omitted {
		return nil
	}
	if e.link != nil {
		sender = "" // all links share one run
	}
	run, err := f.runOf(sender)
	if err != nil {
		return err
	}
	if e.Outcome == bench.Lost && !e.Inferred && !e.garbled {
		run.listsLoss = true
	}

	if e.link != nil {
		e.Spot = f.links.spotOf(e.link)
		return f.add(run, &e.Packet)
	}
	e.Spot = 0
	if err := f.place(run, &e.Packet); err != nil {
		return err
	}
	return f.add(run, &e.Packet)
}

// nameRuns says whose each run is, where the file left a choice.
func (f *fileImport) nameRuns() {
	for _, run := range f.runs {
		notes := []string{run.Note}
		if f.Receiver != "" {
			notes = append(notes, fmt.Sprintf("receiver %.60s", f.Receiver))
		}
		if run.sender != "" && len(f.senders.order) > 1 {
			notes = append(notes, fmt.Sprintf("sender %.60s", strings.ToValidUTF8(run.sender, "?")))
		}
		run.Note = strings.Join(slices.DeleteFunc(notes, func(note string) bool { return note == "" }), ", ")
	}
	if len(f.bySender) > 1 {
		f.notef("Each sender has a run of its own, and %v takes only one: %v.", option.Sender, &f.senders)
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
