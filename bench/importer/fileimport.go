package importer

import (
	"context"
	"fmt"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/internal/sequence"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// Beyond so many different distances, a run is a walk and is summed in bands.
const (
	mostSpots       = 100
	mostPlacedSpots = 20 // where distances come from positions
	mostRuns        = 10_000
)

// fileImport is the import of one file: its options, and the runs and summary so far.
type fileImport struct {
	ctx   context.Context
	batch destination
	// share is how much of the file has been read.
	share func() float64
	Options
	Summary
	runs []*pendingRun

	senders, receivers names
	bySender           map[string]*pendingRun
	current            *pendingRun
	spotLimit          int      // of the runs in bySender
	links              *linkSet // nil unless the file is read as links

	gaps gaps
	// listsLoss means that the file has a column for loss, whether or not there was any.
	listsLoss     bool
	counterChosen bool
}

// pendingRun is one run in the making.
type pendingRun struct {
	bench.Run
	spots     map[radio.Meters]int // by distance; 0 is the unknown one
	spotLimit int
	first     time.Time
	sender    string
	listsLoss bool // has a row for a lost packet
}

func (f *fileImport) begin() {
	f.Summary.Columns = []Column{}
	f.bySender = map[string]*pendingRun{}
	f.spotLimit = mostSpots
	f.gaps.moves = map[sequence.Move]int{}
}

func (f *fileImport) skip(what string, line int) {
	i := slices.IndexFunc(f.Skipped, func(k Skipped) bool { return k.What == what })
	if i < 0 {
		i, f.Skipped = len(f.Skipped), append(f.Skipped, Skipped{What: what, FirstLine: line})
	}
	f.Skipped[i].Count++
}

func (f *fileImport) note(text string) {
	if !slices.Contains(f.Notes, text) {
		f.Notes = append(f.Notes, text)
	}
}

func (f *fileImport) notef(format string, args ...any) { f.note(fmt.Sprintf(format, args...)) }

func (f *fileImport) newRun(run bench.Run) (*pendingRun, error) {
	if len(f.runs) == mostRuns {
		return nil, message.Errorf("it holds over %d runs", mostRuns)
	}
	r := &pendingRun{Run: run, spots: map[radio.Meters]int{}, spotLimit: mostSpots}
	err := f.batch.SaveRun(&r.Run)
	f.runs, f.Runs, f.Simulated = append(f.runs, r), append(f.Runs, r.ID), f.Simulated || run.Simulated
	return r, err
}

// place puts a packet on the spot that has its distance.
func (f *fileImport) place(r *pendingRun, p *bench.Packet) error {
	if r.Moving {
		return nil
	}
	var distance radio.Meters
	if p.Distance != nil {
		distance = *p.Distance
	}
	if p.Spot = r.spots[distance]; p.Spot != 0 {
		return nil
	}
	if len(r.spots) == r.spotLimit {
		r.Moving = true
		return f.batch.ClearSpots(r.ID)
	}
	p.Spot = len(r.spots) + 1
	r.spots[distance] = p.Spot
	return nil
}

func (f *fileImport) add(r *pendingRun, p *bench.Packet) error {
	if f.Packets++; f.Packets > maxPackets {
		return message.Errorf("it holds over %d packets: split it", maxPackets)
	}
	if f.Packets%4096 == 0 && f.ctx.Err() != nil {
		return f.ctx.Err()
	}
	if f.OnProgress != nil && f.Packets > 0 && f.Packets%4096 == 0 {
		f.OnProgress(f.File, f.share())
	}
	if p.Outcome == bench.Lost {
		f.Lost++
		if p.Inferred {
			f.Inferred++
		}
	}
	if r.first.IsZero() {
		r.first = p.Time
	}
	if f.Track != nil {
		f.placeOnTrack(r, p)
	}
	return f.batch.Add(r.ID, p)
}

func (f *fileImport) finish() error {
	if err := f.checkStations(); err != nil {
		return err
	}
	if err := f.finishGaps(); err != nil {
		return err
	}
	switch {
	case f.Packets > 0:
	case len(f.Skipped) > 0:
		most := slices.MaxFunc(f.Skipped, func(a, b Skipped) int { return a.Count - b.Count })
		return message.Errorf("it holds no packets, after skipping %v", message.Released(most.What))
	default:
		return message.Errorf("it holds a header and no packets")
	}
	if f.CounterStep > 0 && f.LossEvidence != bench.LossByCounter {
		f.notef("No counter was followed, so %v was not used.", option.CounterStep)
	}

	f.nameRuns()
	if err := f.finishLinks(); err != nil {
		return err
	}
	if err := f.finishTrack(); err != nil {
		return err
	}
	for _, r := range f.runs {
		if !r.first.IsZero() {
			r.Started = r.first
		}
		if err := f.batch.SaveRun(&r.Run); err != nil {
			return err
		}
	}
	return nil
}
