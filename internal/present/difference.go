package present

import (
	"cmp"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// Difference adds which of two runs at one place is the better set-up.
func (p *Page) Difference(runs [2]*analysis.Comparison, d *predict.Difference) {
	ids := [2]bench.RunID{runs[0].Run.ID, runs[1].Run.ID}
	p.Add(Answer, better(ids, d))
	for side, n := range d.Silent {
		if n > 0 && d.Places > 0 {
			p.Add(Warning, message.New("Places left out, since nothing arrived there in run %d: %d.", ids[side], n))
		}
	}
	if d.NoiseUnseen {
		p.Add(Warning, message.New("The noise was not measured at every end, and may differ between the two."))
	}
	p.Add(Warning, message.New("Moving an antenna a few centimetres can change one spot by several dB. Try more than one position before you decide."))

	t := &Table{Columns: []Column{
		{Head: message.New("run"), Right: true},
		{Head: message.New("margin (dB)"), Right: true},
		{Head: message.New("limited by")},
		{Head: message.New("stray loss"), Right: true, Drop: 2, Means: message.New("Stray loss: of the packets that had ample margin.")},
		{Head: message.New("note"), Clips: true, Drop: 1},
	}}
	limits := map[predict.Limit]message.Message{predict.BySignal: message.New("signal"), predict.ByNoise: message.New("noise")}
	for side, c := range runs {
		t.Add(message.Textf("%d", ids[side]), phrase.Margin(&d.Margins[side]), limits[d.LimitedBy[side]],
			message.Text(wording.WholePercent(d.Stray[side])), message.Text(cmp.Or(c.Run.Note, c.Run.Source)))
	}
	if d.Places > 1 {
		t.Legend = append(t.Legend, message.New("The margins are means over the %d places that both runs have.", d.Places))
	}
	if d.Places > 0 {
		p.Table(t.withoutEmptyColumns())
	}
}

func better(ids [2]bench.RunID, d *predict.Difference) message.Message {
	if d.Places == 0 && d.Better == nil {
		return message.New("Neither of runs %d and %d is shown to be better: each is dead where the other is heard.", ids[0], ids[1])
	} else if d.Places == 0 {
		return message.New("Run %d is better: nothing arrived in run %d.", ids[*d.Better], ids[1-*d.Better])
	}

	// The figures are those of the run that is ahead.
	ahead, behind, gap, i := ids[1], ids[0], d.Margins[1]-d.Margins[0], d.Interval
	if gap < 0 {
		ahead, behind, gap, i = behind, ahead, -gap, predict.Interval{Low: -i.High, High: -i.Low}
	}
	figures := message.New("In %v, run %d has %.1f dB more margin than run %d (95%% interval: %.1f to %.1f dB).",
		phrase.Setting(d.Mode, d.Power), ahead, gap, behind, i.Low, i.High)

	switch {
	case d.Better != nil:
		return message.Sentences(message.New("Run %d is better.", ahead), figures)
	case i.Low > 0:
		return message.Sentences(message.New("Neither run is shown to be better."), figures, message.New("But it loses more packets."))
	}
	return message.Sentences(message.New("No difference is shown."), figures)
}

// brief adds the answer of a run in a line, for one that is compared with another.
func (p *Page) brief(c *analysis.Comparison) {
	var whole Page
	whole.Verdict(c, Summary)
	answer := whole.Blocks[slices.IndexFunc(whole.Blocks, func(b Block) bool { return b.Kind == Answer })]
	text := message.New("Run %d: %v", c.Run.ID, answer.Text)
	if slices.ContainsFunc(whole.Blocks, func(b Block) bool { return b.Kind == Warning }) {
		text = message.Sentences(text, message.New("It has warnings."))
	}
	p.Add(Item, text)
}

// Compared adds runs one after another, but two at one place as which is the better.
func (p *Page) Compared(runs []*analysis.Comparison, depth Depth) {
	var d *predict.Difference
	if len(runs) == 2 {
		d = analysis.Differ(runs[0], runs[1])
	}
	if d != nil {
		p.Label(runs[0].Run.Simulated)
		p.Difference([2]*analysis.Comparison(runs), d)
		p.Gap()
	}
	if d != nil && depth == Summary {
		p.brief(runs[0])
		p.brief(runs[1])
		p.Linef("--details shows each run.")
		return
	}

	for _, c := range runs {
		p.Gap()
		p.Run(c, depth)
	}
	if len(runs) > 1 {
		p.Screen = 0
	}
}
