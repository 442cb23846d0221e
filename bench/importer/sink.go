package importer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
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
	batch *store.Batch
	Options
	Summary
	runs []*runSink
}

// runSink is one run in the making.
type runSink struct {
	bench.Run
	spots     map[radio.Meters]int // by distance; 0 is the unknown one
	spotLimit int
	first     time.Time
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

func (s *sink) newRun(run bench.Run) (*runSink, error) {
	if len(s.runs) == mostRuns {
		return nil, fmt.Errorf("it holds over %d runs", mostRuns)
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
		return fmt.Errorf("it holds over %d packets: split it", maxPackets)
	}
	if s.Packets%4096 == 0 && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if p.Outcome == bench.Lost {
		s.Lost++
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
	if s.Packets == 0 {
		return errors.New("it holds no packets")
	}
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
