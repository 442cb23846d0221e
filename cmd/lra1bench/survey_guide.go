package main

import (
	"context"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/internal/message"
)

// terminalSurveyor puts a survey's questions to the user at the terminal.
type terminalSurveyor struct {
	terminalGuide
	site surveySite
	// example is what an empty first answer plays, and confirmsNext means that it leads to confirming.
	example      []bench.Spot
	confirmsNext bool
	answered     bool
}

func (g *terminalSurveyor) GoTo(ctx context.Context, spot bench.Spot) (bool, error) {
	question := message.New("With the responder at %s, go to %s and press Enter (n passes it over, q stops):", session.PlaceName(spot.Base), spot.Name)
	for {
		answer, quit, err := g.ask(ctx, question)
		switch {
		case err != nil:
			return false, err
		case quit:
			return false, session.ErrStopped
		case options.IsNo(answer):
			return false, nil
		case answer == "" || options.IsYes(answer):
			return true, nil
		}
	}
}

func (g *terminalSurveyor) NextSpots(ctx context.Context) (spots []bench.Spot, askAgain bool, err error) {
	if !g.answered {
		g.term.Sayf("At each spot, type its name and, if you like, its distance, its floor (indoors) and the antenna's height in metres.")
	}
	for {
		answer, quit, err := g.ask(ctx, g.question())
		switch {
		case err != nil:
			return nil, false, err
		case quit:
			return nil, false, session.ErrStopped
		case answer == "" && !g.answered:
			return g.example, false, nil
		case answer == "":
			return nil, false, nil
		}

		spot, err := options.ParseSpot(answer)
		if err == nil {
			err = g.site.admit(&spot)
		}
		if err == nil {
			g.answered = true
			return []bench.Spot{spot}, true, nil
		}
		g.term.Sayf("%v", err)
	}
}

func (g *terminalSurveyor) question() message.Message {
	switch {
	case !g.answered && g.example != nil:
		return message.New("Spot, such as barn 250m 2F h3 (Enter surveys an example farm):")
	case !g.answered && g.confirmsNext:
		return message.New("Spot, such as barn 250m 2F h3 (Enter confirms the plan, q finishes):")
	}
	return message.New("Spot, such as barn 250m 2F h3 (Enter finishes):")
}
