package importer

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/option"
)

const longestName = 40 // characters

// link is two named places, whichever of them sends. It becomes one spot.
type link struct {
	spot bench.Spot // numbered with its first packet
	// out and back are the streams of a log whose gaps show loss.
	out, back *stream
}

// linkSet is the links of a table that is read with Options.Links.
type linkSet struct {
	byEnds map[[2]string]*link
	// spellings has the first spelling of each name, by its lower case.
	spellings map[string]string
	// senderRank is the order in which names were met as senders, from 1.
	senderRank map[string]int
	// stored are the links that have packets, in the order of their spots.
	stored []*link
}

// endHeaders are too vague for other tables, but name an end in a table of links.
var endHeaders = map[role]map[string]bool{
	senderColumn:   wordSet("source transmitter txnode txid 送信局 送信側"),
	receiverColumn: wordSet("to dst dest destination 送信先 宛先 受信側"),
}

// beginLinks finds the two ends, and gives up the columns that assume one fixed module.
func (t *table) beginLinks() error {
	for _, r := range []role{senderColumn, receiverColumn} {
		columns := t.unusedColumns(func(name string) bool { return endHeaders[r][separators.Replace(name)] })
		if t.unfilled(r) && len(columns) > 0 {
			t.index[r] = columns[0]
		}
	}
	t.drop(directionColumn, latitudeColumn, longitudeColumn)
	t.links = &linkSet{byEnds: map[[2]string]*link{}, spellings: map[string]string{}, senderRank: map[string]int{}}

	for _, r := range []role{senderColumn, receiverColumn} {
		if !t.has(r) {
			return needOption("%v needs a sender and a receiver in each row: name the missing column with %v %s",
				option.Links, option.Columns, r.setTo("HEADER"))
		}
	}
	return nil
}

// namesManyLinks reports whether the rows have several senders and several receivers.
func (t *table) namesManyLinks(sample [][]string) bool {
	var senders, receivers names
	for _, row := range sample {
		senders.add(cellOf(row, t.index[senderColumn]))
		receivers.add(cellOf(row, t.index[receiverColumn]))
	}
	return len(senders.order) > 1 && len(receivers.order) > 1
}

func errManyLinks(receivers *names) error {
	return needOption("it names several senders and receivers, which are different links. Give %v to import them all as one run, "+
		"or choose one receiver with %v NAME: %v", option.Links, option.Receiver, receivers)
}

// findLink gives the row's entry its link and direction.
func (t *table) findLink(e *entry) {
	sender, receiver := t.placeName(senderColumn), t.placeName(receiverColumn)
	e.link = t.links.between(sender, receiver)
	if sender != e.link.spot.Base {
		e.Direction = bench.Back
	}
}

func (t *table) placeName(r role) string {
	name := strings.ToValidUTF8(t.cells[r], "?")
	switch {
	case name == "":
		t.fail(t.index[r], "is no name: every row needs its sender and its receiver, so fill in merged cells")
	case utf8.RuneCountInString(name) > longestName || strings.ContainsFunc(name, unicode.IsControl):
		t.fail(t.index[r], "is no name: give one line of at most %d characters", longestName)
	}

	folded := strings.ToLower(name)
	if t.links.spellings[folded] == "" {
		t.links.spellings[folded] = name
	}
	return t.links.spellings[folded]
}

// between returns a pair's link. Its base is the one that was met first as a sender.
func (s *linkSet) between(sender, receiver string) *link {
	if s.senderRank[sender] == 0 {
		s.senderRank[sender] = len(s.senderRank) + 1
	}
	base, name := sender, receiver
	if rank := s.senderRank[receiver]; rank != 0 && rank < s.senderRank[sender] {
		base, name = receiver, sender
	}

	ends := [2]string{base, name}
	if s.byEnds[ends] == nil {
		s.byEnds[ends] = &link{spot: bench.Spot{State: bench.Measured, Base: base, Name: name}}
	}
	return s.byEnds[ends]
}

// linkDistance returns the first distance that the link was given, since its ends stand still.
func (t *table) linkDistance(l *link, ofRow *radio.Meters) *radio.Meters {
	switch {
	case l.spot.Distance == nil:
		l.spot.Distance = ofRow
	case ofRow != nil && *ofRow != *l.spot.Distance:
		t.note("Some links have more than one distance, and each keeps its first.")
	}
	return l.spot.Distance
}

// streamOfLink follows each direction of each link by itself, since each loses other packets.
func (f *fileImport) streamOfLink(e *entry) *stream {
	st := &e.link.out
	if e.Direction == bench.Back {
		st = &e.link.back
	}
	if *st == nil {
		*st = &stream{direction: e.Direction}
		f.gaps.streams = append(f.gaps.streams, *st)
	}
	return *st
}

func (s *linkSet) spotOf(l *link) int {
	if l.spot.Spot == 0 {
		s.stored = append(s.stored, l)
		l.spot.Spot = len(s.stored)
	}
	return l.spot.Spot
}

func (f *fileImport) finishLinks() error {
	if f.links == nil {
		return nil
	}

	places := map[string]bool{}
	for _, l := range f.links.stored {
		places[l.spot.Base] = true
		places[l.spot.Name] = true
		if err := f.batch.SaveSpot(f.current.ID, l.spot); err != nil {
			return err
		}
	}
	f.notef("Links, each of which is a spot: %d, between %d places.", len(f.links.stored), len(places))
	return nil
}
