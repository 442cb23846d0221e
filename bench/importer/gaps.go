package importer

import (
	"encoding/hex"
	"math"
	"slices"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/internal/sequence"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/option"
)

// studied is how many of a file's rows are held back, to learn from them how it shows loss.
const studied = 20_000

// entry is one packet as a log lists it.
type entry struct {
	bench.Packet
	// clock is Time or, in a log without dates, the time of day on a day of no meaning.
	clock   time.Time
	line    int
	sender  string
	link    *link // nil unless the file is read as links
	payload string
	count   int64
	counted bool // count is known
	// omitted is not stored, but was not lost either.
	omitted bool
	// garbled failed its CRC. A log may list those and still omit what was not heard at all.
	garbled bool
}

// stream is the packets that share a counter: one sender's, in one direction.
type stream struct {
	sender    string
	direction bench.Direction
	queue     []entry
	ahead     []int64

	rows     int
	studied  bool
	evidence bench.LossEvidence // empty if gaps tell nothing
	doubtful bool               // the counter's step is not known
	field    *sequence.Field    // of a counter in the payload
	hex      bool
	counter  sequence.Counter
	pace     sequence.Pace
	moving   bool

	last    entry // the latest that the counter or the clock reached
	begun   bool
	between int // rows since then, which are not missing
}

// gaps finds the packets that a log leaves out.
type gaps struct {
	// enabled means that the file has a counter, a payload or an interval.
	enabled bool
	// named means that counts come from a column, or from a known form of payload.
	named bool
	// searching means that a payload may hold a counter.
	searching bool
	streams   []*stream
	latest    *stream
	rows      int
	moves     map[sequence.Move]int
	surplus   int // listed losses for which the counter leaves no room
}

// take passes an entry on, with the losses before it, once enough of the log is known.
func (f *fileImport) take(e *entry) error {
	if !f.gaps.enabled {
		return f.keep(e.sender, e)
	}

	st, err := f.streamOf(e)
	if err != nil {
		return err
	}
	f.gaps.rows++
	st.rows++
	if st.studied {
		st.readCount(e)
	}
	st.queue = append(st.queue, *e)

	// A sender that first appears late is studied on fewer rows.
	const batch = 256
	if f.gaps.rows < studied || len(st.queue) < batch {
		return nil
	}
	return f.drain(st, sequence.Lookahead)
}

// streamOf gives a row that names no sender, such as a timeout, to the latest one.
func (f *fileImport) streamOf(e *entry) (*stream, error) {
	if e.link != nil {
		return f.streamOfLink(e), nil
	}

	g := &f.gaps
	matches := func(st *stream) bool {
		return st.direction == e.Direction && (st.sender == e.sender || e.sender == "" || st.sender == "" && !st.studied)
	}
	if g.latest == nil || !matches(g.latest) {
		i := slices.IndexFunc(g.streams, matches)
		if i < 0 {
			if i = len(g.streams); i == mostSenders {
				return nil, errManySenders
			}
			g.streams = append(g.streams, &stream{direction: e.Direction})
		}
		g.latest = g.streams[i]
	}
	if g.latest.sender == "" {
		g.latest.sender = strings.Clone(e.sender)
	}
	return g.latest, nil
}

// drain stores a stream's queue, but for the last few entries.
func (f *fileImport) drain(st *stream, leave int) error {
	if !st.studied {
		st.studied = true
		if err := f.study(st); err != nil {
			return err
		}
	}

	done := max(len(st.queue)-leave, 0)
	for i := range done {
		if err := f.follow(st, &st.queue[i], st.queue[i+1:]); err != nil {
			return err
		}
	}
	st.queue = slices.Delete(st.queue, 0, done)
	return nil
}

// study decides from the queue what tells of a stream's gaps.
func (f *fileImport) study(st *stream) error {
	distances := map[radio.Meters]bool{}
	for _, e := range st.queue {
		if e.Distance != nil {
			distances[*e.Distance] = true
		}
	}
	st.moving = len(distances) > f.spotLimit

	var step int64
	if f.gaps.named {
		step = f.studyCounts(st)
	} else if f.gaps.searching {
		step = f.studyPayloads(st)
	}

	size := max(step, -step)
	switch {
	case step == 0:
	case f.CounterStep > 0 && size%int64(f.CounterStep) != 0:
		return needOption("the counter moves by as little as %d, so its step cannot be %d: check %v", size, f.CounterStep, option.CounterStep)
	case f.CounterStep > 0 || size == 1:
		st.evidence = bench.LossByCounter
		st.counter.Step = step / size * int64(max(f.CounterStep, 1))
		return nil
	case f.Interval == 0:
		st.doubtful = true
		f.notef("The counter never moves by less than %[1]d: either at least %[2]d in %[1]d packets were lost, or it steps by %[1]d. "+
			"Settle that with %[3]v 1 or %[3]v %[1]d.", size, size-1, option.CounterStep)
	}

	if f.Interval == 0 {
		return nil
	}
	st.evidence = bench.LossByInterval
	st.pace.Interval = f.Interval
	return f.checkInterval(st.queue)
}

// studyCounts returns the least step of a counter that the file names, or 0 if it is of no use.
func (f *fileImport) studyCounts(st *stream) int64 {
	var up, down sequence.Trend
	numbersLosses := false
	for _, e := range st.queue {
		if e.counted {
			up.Add(e.count)
			down.Add(-e.count)
			numbersLosses = numbersLosses || e.Outcome == bench.Lost
		}
	}

	switch {
	case numbersLosses && !f.counterChosen:
		f.notef("The file numbers its lost packets too, so gaps in its counter are not taken for losses; %v counter=HEADER does that.", option.Columns)
	case up.Stills > up.Rises+up.Falls+1 && !f.counterChosen: // it may number the spots
		f.notef("The counter mostly repeats, so it was not used. If the repeats are duplicates, give %v counter=HEADER.", option.Columns)
	case up.Rises > 0 && (up.Rises >= 2*up.Falls || f.counterChosen && up.Rises >= up.Falls):
		return up.Least
	case up.Falls > 0 && (up.Falls >= 2*up.Rises || f.counterChosen):
		return -down.Least
	case len(st.queue) > 1:
		f.note("The counter does not count steadily, so it was not used.")
	}
	return 0
}

// studyPayloads returns the least step of a counter in the payload, or 0 if there is none.
func (f *fileImport) studyPayloads(st *stream) int64 {
	st.hex = areHex(st.queue)

	var finder sequence.Finder
	for _, e := range st.queue {
		if e.Outcome == bench.Received {
			finder.Add(st.parse(e.payload))
		}
	}
	field, step := finder.Best()
	if step == 0 {
		return 0
	}

	st.field = &field
	st.counter = field.Counter()
	for i := range st.queue {
		st.readCount(&st.queue[i])
	}
	return step
}

// areHex reports whether payloads are bytes in hexadecimal, and not decimal numbers.
func areHex(entries []entry) (letters bool) {
	for _, e := range entries {
		if _, err := hex.DecodeString(e.payload); err != nil {
			return false
		}
		letters = letters || strings.ContainsAny(e.payload, "abcdefABCDEF")
	}
	return letters
}

func (st *stream) parse(payload string) sequence.Payload {
	if !st.hex {
		return sequence.Parse(payload)
	}
	data, _ := hex.DecodeString(payload) // what is cut short lacks the field
	p := sequence.Payload{Binary: true}
	for _, b := range data {
		p.Numbers = append(p.Numbers, int64(b))
	}
	return p
}

func (st *stream) readCount(e *entry) {
	if st.field != nil && e.Outcome == bench.Received {
		e.count, e.counted = st.field.In(st.parse(e.payload))
	}
}

// checkInterval refuses an interval that the times cannot bear out: one that is too long hides loss.
func (f *fileImport) checkInterval(entries []entry) error {
	var spans []time.Duration
	var previous time.Time
	for _, e := range entries {
		if e.Outcome != bench.Received {
			continue
		}
		if !previous.IsZero() && !e.clock.IsZero() {
			spans = append(spans, e.clock.Sub(previous).Abs())
		}
		previous = e.clock
	}
	if len(spans) == 0 {
		return nil // follow refuses a packet without a time
	}

	slices.Sort(spans)
	if median := spans[len(spans)/2]; median < f.Interval*3/4 {
		return needOption("its packets are mostly %v apart, so they were not sent every %v: check %v", median, f.Interval, option.Interval)
	}
	return nil
}

// follow stores an entry and the losses before it.
func (f *fileImport) follow(st *stream, e *entry, rest []entry) error {
	missing := 0
	switch {
	case st.evidence == bench.LossByCounter && e.counted:
		var move sequence.Move
		missing, move = st.counter.Advance(e.count, e.clock, st.countsIn(rest))
		if move != sequence.Forward {
			f.gaps.moves[move]++
		}
		switch move {
		case sequence.Duplicate:
			f.skip("duplicates of a packet", e.line)
			return nil
		case sequence.Stray:
			st.between++
			return f.keep(st.sender, e)
		case sequence.Late:
			return f.keep(st.sender, e)
		case sequence.Forward, sequence.Wrapped:
			f.gaps.surplus += max(st.between-missing, 0)
		case sequence.First, sequence.Restart:
		}

	case st.evidence == bench.LossByInterval && e.Outcome == bench.Received:
		if e.clock.IsZero() {
			return needOption("line %d has no time, which %v needs: name their column with %v time=HEADER", e.line, option.Interval, option.Columns)
		}
		if st.begun {
			missing = st.pace.Periods(e.clock.Sub(st.last.clock).Abs(), 0) - 1
		}

	default:
		st.between++
		return f.keep(st.sender, e)
	}

	if err := f.fill(st, e, missing-st.between); err != nil {
		return err
	}
	st.last = *e
	st.begun = true
	st.between = 0
	return f.keep(st.sender, e)
}

func (st *stream) countsIn(rest []entry) []int64 {
	st.ahead = st.ahead[:0]
	for i := range min(len(rest), sequence.Lookahead) {
		if rest[i].counted {
			st.ahead = append(st.ahead, rest[i].count)
		}
	}
	return st.ahead
}

// fill spreads losses evenly from the stream's last entry to the next. Between
// two spots, each goes to the one that is nearer in the count.
func (f *fileImport) fill(st *stream, next *entry, missing int) error {
	from, to := &st.last, next
	if missing > 0 && from.Mode != to.Mode {
		f.note("Where the mode changes across a gap, each lost packet is given the mode of its nearer neighbour.")
	}

	for i := 1; i <= missing; i++ {
		share := float64(i) / float64(missing+1)
		lost := *from
		if share > 0.5 {
			lost = *to
		}
		lost.Outcome, lost.Inferred = bench.Lost, true
		lost.RSSI, lost.SNR = nil, nil

		lost.Time = time.Time{}
		if !from.Time.IsZero() && !to.Time.IsZero() {
			lost.Time = from.Time.Add(time.Duration(share * float64(to.Time.Sub(from.Time)))).Round(time.Millisecond)
		}
		if st.moving && from.Distance != nil && to.Distance != nil {
			lost.Where = between(from.Where, to.Where, share)
		}
		if err := f.keep(st.sender, &lost); err != nil {
			return err
		}
	}
	return nil
}

func between(from, to bench.Where, share float64) bench.Where {
	where := bench.Where{Distance: new(*from.Distance + (*to.Distance-*from.Distance)*radio.Meters(share))}
	if a, b := from.Position, to.Position; a != nil && b != nil {
		east := math.Remainder(b.Longitude-a.Longitude, 360)
		where.Position = &gps.Position{
			Latitude:  a.Latitude + (b.Latitude-a.Latitude)*share,
			Longitude: math.Remainder(a.Longitude+east*share, 360),
		}
	}
	return where
}

// finishGaps stores what was held back, and gives each run its evidence of loss.
func (f *fileImport) finishGaps() error {
	for _, st := range f.gaps.streams {
		if err := f.drain(st, 0); err != nil {
			return err
		}
	}

	if f.Packets == 0 {
		return nil
	}

	for sender, run := range f.bySender {
		run.LossEvidence = f.evidenceOf(sender, run)
	}
	for _, run := range f.runs {
		f.explainEvidence(run.LossEvidence)
		if f.LossEvidence != bench.LossUnseen {
			f.LossEvidence = run.LossEvidence
		}
	}
	f.explainMoves()
	return nil
}

// evidenceOf goes by the weakest of a sender's streams.
func (f *fileImport) evidenceOf(sender string, run *pendingRun) bench.LossEvidence {
	listed := f.listsLoss || run.listsLoss
	evidence := bench.LossUnseen
	if listed {
		evidence = bench.LossListed
	}

	for _, st := range f.gaps.streams {
		switch {
		case st.sender != sender:
		case f.links != nil && st.rows == 1: // it has no gaps, and must not spoil the other links
		case st.doubtful || st.evidence == "" && !listed:
			return bench.LossUnseen
		case st.evidence != "":
			evidence = st.evidence
		}
	}
	return evidence
}

func (f *fileImport) explainEvidence(evidence bench.LossEvidence) {
	doubtful := slices.ContainsFunc(f.gaps.streams, func(st *stream) bool { return st.doubtful })
	switch {
	case evidence == bench.LossUnseen && doubtful:
		f.note("Until then the log cannot show loss, and gets no claim of delivery.")
	case evidence == bench.LossUnseen:
		f.notef("The log cannot show loss, so it gets no claim of delivery. "+
			"If the sender numbered its packets, give %v counter=HEADER; if it kept a steady pace, give %v.", option.Columns, option.Interval)
	case evidence == bench.LossByInterval:
		f.notef("Loss is inferred from gaps in the times, at one packet every %v. A pause of the sender or the log counts as loss, "+
			"and loss before the first packet or after the last cannot be seen.", f.Interval)
	case evidence == bench.LossByCounter && f.gaps.named:
		f.note("Loss is inferred from gaps in the counter. Loss before the first packet or after the last cannot be seen.")
		if f.Inferred == 0 && f.Form != meshtasticForm {
			f.notef("The counter has no gaps. If it only numbers the rows, it says nothing of loss: give %v counter=none.", option.Columns)
		}
	case evidence == bench.LossByCounter:
		f.notef("Loss is inferred from gaps in a counter in the payload; if that number is no counter, give %v counter=none. "+
			"Loss before the first packet or after the last cannot be seen.", option.Columns)
	}
}

func (f *fileImport) explainMoves() {
	for _, m := range []struct {
		count  int
		format string
	}{
		{f.gaps.moves[sequence.Wrapped], "Times that the counter wrapped around: %d."},
		{f.gaps.moves[sequence.Restart], "Times that the counter restarted or leapt: %d. Loss across those cannot be seen."},
		{f.gaps.moves[sequence.Late], "Packets out of order, which count as received: %d."},
		{f.gaps.moves[sequence.Stray], "Packets with a stray count, which count as received: %d."},
		{f.gaps.surplus, "Rows for which the counter leaves no room, such as early timeouts, which are kept: %d."},
	} {
		if m.count > 0 {
			f.notef(m.format, m.count)
		}
	}
}

// dayClock follows times of day through midnight.
type dayClock struct {
	last time.Time
	days int
}

// read returns the zero time for anything but a time of day.
func (c *dayClock) read(text string) time.Time {
	at, err := time.Parse("15:4:5", text)
	if err != nil {
		return time.Time{}
	}
	if !c.last.IsZero() && c.last.Sub(at) > 12*time.Hour {
		c.days++
	}
	c.last = at
	return at.AddDate(2000, 0, c.days)
}
