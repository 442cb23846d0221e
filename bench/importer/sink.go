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

// sink takes one file's packets.
type sink struct {
	ctx   context.Context
	batch destination
	// share is how much of the file has been read.
	share func() float64
	Options
	Summary
	runs []*runSink

	senders, receivers names
	bySender           map[string]*runSink
	current            *runSink
	spotLimit          int // of the runs in bySender

	gaps gaps
	// listsLoss means that the file has a column for loss, whether or not there was any.
	listsLoss     bool
	counterChosen bool
}

// runSink is one run in the making.
type runSink struct {
	bench.Run
	spots     map[radio.Meters]int // by distance; 0 is the unknown one
	spotLimit int
	first     time.Time
	sender    string
	listsLoss bool // has a row for a lost packet
}

func (s *sink) begin() {
	s.Summary.Columns = []Column{}
	s.bySender = map[string]*runSink{}
	s.spotLimit = mostSpots
	s.gaps.moves = map[sequence.Move]int{}
}

func (s *sink) skip(what string, line int) {
	i := slices.IndexFunc(s.Skipped, func(k Skipped) bool { return k.What == what })
	if i < 0 {
		i, s.Skipped = len(s.Skipped), append(s.Skipped, Skipped{What: what, FirstLine: line})
	}
	s.Skipped[i].Count++
}

func (s *sink) note(text string) {
	if !slices.Contains(s.Notes, text) {
		s.Notes = append(s.Notes, text)
	}
}

func (s *sink) notef(format string, args ...any) { s.note(fmt.Sprintf(format, args...)) }

func (s *sink) newRun(run bench.Run) (*runSink, error) {
	if len(s.runs) == mostRuns {
		return nil, message.Errorf("it holds over %d runs", mostRuns)
	}
	r := &runSink{Run: run, spots: map[radio.Meters]int{}, spotLimit: mostSpots}
	err := s.batch.SaveRun(&r.Run)
	s.runs, s.Runs, s.Simulated = append(s.runs, r), append(s.Runs, r.ID), s.Simulated || run.Simulated
	return r, err
}

// place puts a packet on the spot that has its distance.
func (s *sink) place(r *runSink, p *bench.Packet) error {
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
		return s.batch.ClearSpots(r.ID)
	}
	p.Spot = len(r.spots) + 1
	r.spots[distance] = p.Spot
	return nil
}

func (s *sink) add(r *runSink, p *bench.Packet) error {
	if s.Packets++; s.Packets > maxPackets {
		return message.Errorf("it holds over %d packets: split it", maxPackets)
	}
	if s.Packets%4096 == 0 && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if s.OnProgress != nil && s.Packets > 0 && s.Packets%4096 == 0 {
		s.OnProgress(s.File, s.share())
	}
	if p.Outcome == bench.Lost {
		s.Lost++
		if p.Inferred {
			s.Inferred++
		}
	}
	if r.first.IsZero() {
		r.first = p.Time
	}
	if s.Track != nil {
		s.placeOnTrack(r, p)
	}
	return s.batch.Add(r.ID, p)
}

func (s *sink) finish() error {
	if err := s.checkStations(); err != nil {
		return err
	}
	if err := s.finishGaps(); err != nil {
		return err
	}
	switch {
	case s.Packets > 0:
	case len(s.Skipped) > 0:
		most := slices.MaxFunc(s.Skipped, func(a, b Skipped) int { return a.Count - b.Count })
		return message.Errorf("it holds no packets, after skipping %v", message.Released(most.What))
	default:
		return message.Errorf("it holds a header and no packets")
	}
	if s.CounterStep > 0 && s.LossEvidence != bench.LossByCounter {
		s.notef("No counter was followed, so %v was not used.", option.CounterStep)
	}

	s.nameRuns()
	if err := s.finishTrack(); err != nil {
		return err
	}
	for _, r := range s.runs {
		if !r.first.IsZero() {
			r.Started = r.first
		}
		if err := s.batch.SaveRun(&r.Run); err != nil {
			return err
		}
	}
	return nil
}
