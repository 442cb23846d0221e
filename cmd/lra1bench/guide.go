package main

import (
	"context"
	"errors"
	"io"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/predict"
)

// terminalGuide puts a sweep's questions to the user at the terminal.
type terminalGuide struct {
	term      *terminal.Terminal
	simulated bool
}

// ask takes the end of the input for the wish to quit.
func (g terminalGuide) ask(ctx context.Context, question message.Message) (answer string, quit bool, err error) {
	answer, err = g.term.Ask(ctx, question)
	if errors.Is(err, io.EOF) {
		return "", true, nil
	}
	return answer, options.IsQuit(answer), err
}

func (g terminalGuide) SetUp(ctx context.Context, spot bench.Spot) (bool, error) {
	_, quit, err := g.ask(ctx, message.New("Set up for %v, then press Enter (q stops):", spot.Place()))
	return !quit, err
}

func (g terminalGuide) NextSpots(ctx context.Context, first, byGPS bool) (spots []bench.Spot, askAgain bool, err error) {
	question, onEnter := g.nextQuestion(first, byGPS)
	for {
		answer, quit, err := g.ask(ctx, question)
		if quit || err != nil {
			return nil, false, err
		}
		if answer == "" {
			return onEnter, len(onEnter) == 1, nil // the example is a whole sweep
		}

		distance, err := radio.ParseDistance(answer)
		if err == nil {
			return session.SpotsAt(distance), true, nil
		}
		g.term.Sayf("%v", err)
	}
}

func (g terminalGuide) nextQuestion(first, byGPS bool) (question message.Message, onEnter []bench.Spot) {
	switch {
	case byGPS:
		return message.New("Enter measures here by GPS; or type a distance (q finishes):"), []bench.Spot{{}}
	case first && g.simulated:
		return message.New("Distance, such as 250m (Enter runs an example, from 50 m to 2 km):"), session.SpotsAt(exampleDistances...)
	case first:
		return message.New("Distance, such as 250m (Enter if unknown, q finishes):"), []bench.Spot{{}}
	}
	return message.New("Next distance (Enter finishes):"), nil
}

// askDistance returns a spot's distance as the user confirms or corrects it.
func (g terminalGuide) askDistance(ctx context.Context, spot predict.Place) (radio.Meters, error) {
	question := message.New("Type the right distance of spot %d, or press Enter to keep %v:", spot.Spot, *spot.Distance)
	for {
		answer, quit, err := g.ask(ctx, question)
		if quit || err != nil || answer == "" || options.IsNo(answer) {
			return *spot.Distance, err
		}
		if options.IsYes(answer) { // to correcting it, or to keeping it
			continue
		}

		distance, err := radio.ParseDistance(answer)
		if err == nil {
			return distance, nil
		}
		g.term.Sayf("%v", err)
	}
}

// AfterSpot shows a spot's result while the user decides where to go next.
func (g terminalGuide) AfterSpot(_ context.Context, s *session.Session, spot bench.Spot, deciding bool) error {
	if !deciding || spot.State != bench.Measured {
		return nil
	}
	c, err := s.Compare()
	if err != nil {
		return err
	}

	var page present.Page
	for _, place := range c.Places {
		if place.Spot.Spot == spot.Spot {
			page.Spot(c, place)
		}
	}
	g.term.Show(view.Text(page, g.term.Screen()) + "\n")
	return nil
}
