package present

import (
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/internal/message"
	"lra1bench/internal/network"
	"lra1bench/internal/phrase"
	"lra1bench/internal/siteplan"
	"lra1bench/internal/suggest"
	"lra1bench/predict"
)

// Network adds a site's plan. A suggested command ends in the given flags.
func (p *Page) Network(plan *siteplan.Plan, flags suggest.Words) {
	p.Label(plan.Simulated)
	p.NetworkVerdict(plan)
	p.networkSteps(plan, flags)
	p.NetworkLines(plan)
}

// NetworkVerdict adds the answer, and a row for each spot.
func (p *Page) NetworkVerdict(plan *siteplan.Plan) {
	p.Add(Answer, networkAnswer(plan))
	p.Table(nodeTable(plan))
	p.Gap()
	for _, n := range plan.Nodes {
		p.Add(Warning, lack(plan, n))
	}
	p.Add(Statement, load(plan))
	if plan.Setting != nil && plan.MeasuredPayload > 0 && plan.Air.Payload > plan.MeasuredPayload {
		p.Add(Warning, message.New("The links were measured with %d bytes. Packets of %d may lose more to interference.", plan.MeasuredPayload, plan.Air.Payload))
	}
	if plan.Unnamed > 0 {
		p.Add(Warning, message.New("Spots without a name were left out: %d. `lra1bench runs edit RUN --spot N --name NAME` names one.", plan.Unnamed))
	}
}

func networkAnswer(plan *siteplan.Plan) message.Message {
	base := message.Text(plan.Base)
	if plan.Setting == nil {
		return message.New("No setting serves any spot from %v. The table is for %v.", base, phrase.Setting(plan.Judged.Mode, &plan.Judged.Power))
	}

	setting := phrase.Setting(plan.Setting.Mode, &plan.Setting.Power)
	answer := message.New("%v serves %d of %d spots from %v, with no relay.", setting, plan.Served(), len(plan.Nodes), base)
	if relays := plan.Relays(); len(relays) > 0 {
		answer = message.New("%v serves %d of %d spots from %v, with %v relaying.", setting, plan.Served(), len(plan.Nodes), base, message.And(texts(relays)...))
	}
	switch {
	case plan.Confirmed:
		return message.Sentences(answer, message.New("The packets confirm each of those routes."))
	case slices.ContainsFunc(plan.Nodes, func(n network.Node) bool { return n.Status == predict.Delivers }):
		return message.Sentences(answer, message.New("That is unconfirmed: without levels, the margin is not known."))
	}
	return message.Sentences(answer, message.New("That is not yet confirmed."))
}

func texts(names []string) (all []message.Message) {
	for _, name := range names {
		all = append(all, message.Text(name))
	}
	return all
}

func nodeTable(plan *siteplan.Plan) *Table {
	t := &Table{Columns: []Column{
		{Head: message.New("spot"), Clips: true},
		{Head: message.New("served")},
		{Head: message.New("route"), Clips: true},
		{Head: message.New("result")},
		{Head: message.New("margin (dB)"), Right: true},
		{Head: message.New("expected loss"), Right: true, Drop: 2},
		{Head: message.New("of it collisions"), Right: true, Drop: 1},
	}}
	for _, n := range plan.Nodes {
		row := cells(message.Text(n.Name), message.New("NO"), route(n), phrase.Status(n.Status), message.Message{}, message.Message{}, message.Message{})
		row[1].Status, row[3].Status = predict.Dead, n.Status
		if n.Served {
			row[1] = Cell{message.New("yes"), n.Status}
		}
		if n.Margin != nil {
			row[4].Text = phrase.Margin(n.Margin)
		}
		if n.Served || n.Crowded {
			row[5].Text = percent(n.Loss)
		}
		if n.Collisions > 0 && (n.Served || n.Crowded) {
			row[6].Text = percent(n.Collisions)
		}
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	return t.withoutEmptyColumns()
}

// percent never rounds an expected loss to nothing.
func percent(share float64) message.Message {
	if share < 0.001 {
		return message.Text("<0.1%")
	}
	return message.Textf("%.1f%%", 100*share)
}

func route(n network.Node) message.Message {
	switch {
	case n.Relay:
		return message.New("direct, relays")
	case n.Via != "":
		return message.New("via %v", message.Text(n.Via))
	case n.Served || n.Crowded:
		return message.New("direct")
	}
	return message.Message{}
}

// lack says why a spot is not served.
func lack(plan *siteplan.Plan, n network.Node) message.Message {
	name := message.Text(n.Name)
	switch {
	case n.Served:
		return message.Message{}
	case n.Crowded && plan.Interval == 0:
		return message.New("%v would lose too much to the copies of two relays, which collide unless measuring shows that it hears only one.", name)
	case n.Crowded:
		return message.New("%v would lose too much in collisions: send less, or less often.", name)
	case n.UnusedRelay != "" && plan.RelaysSpent:
		return message.New("%v needs a relay at %v, which is more than --max-relays allows.", name, message.Text(n.UnusedRelay))
	case n.UnusedRelay != "":
		return message.New("%v needs a relay at %v, but with the frames that it would repeat, no more spots would be served.", name, message.Text(n.UnusedRelay))
	case n.Missing != nil:
		return message.New("%v lacks %.0f dB of signal.", name, math.Ceil(float64(*n.Missing)))
	case n.Status == predict.Dead:
		return message.New("%v is out of reach of %v.", name, message.Text(plan.Base))
	case n.Status == predict.Lossy:
		return message.New("%v loses too many packets.", name)
	}
	return message.New("%v has no route that was measured both ways in this setting.", name)
}

func load(plan *siteplan.Plan) message.Message {
	switch {
	case plan.Interval == 0:
		return message.New("The channel's load was not counted. For that, give the nodes' --interval and --payload.")
	case plan.Setting == nil:
		return message.Message{}
	}
	return message.New("With %d bytes from each node every %v, the channel carries about %d such nodes. Collisions are calculated, not measured.",
		plan.Air.Payload, phrase.Wait(plan.Interval), plan.MostNodes)
}

func (p *Page) networkSteps(plan *siteplan.Plan, flags suggest.Words) {
	latest := plan.Runs[len(plan.Runs)-1]
	if latest.Kind != bench.KindSurvey {
		if plan.NextBase != "" {
			p.Linef("To try a relay, measure from %v to %v.", message.Text(plan.NextBase), message.And(texts(plan.Untried())...))
		}
		return
	}

	resume := suggest.Command("survey").With("resume", latest.ID)
	switch {
	case plan.NextBase != "":
		resume = resume.With("base", plan.NextBase)
		for _, name := range plan.Untried() {
			resume = resume.With("spot", name)
		}
		p.Add(LeadIn, message.New("To try a relay, move the responder to %v, and measure:", message.Text(plan.NextBase)))
		p.Add(Command, message.Text(slices.Concat(resume, flags).String()))
	case plan.Setting != nil && !plan.Confirmed:
		p.Add(LeadIn, message.New("Confirm the plan before you rely on it:"))
		p.Add(Command, message.Text(slices.Concat(resume, suggest.Words{"--confirm"}, flags).String()))
	}
}

// NetworkLines adds what to type into each module.
func (p *Page) NetworkLines(plan *siteplan.Plan) {
	if plan.Setting == nil {
		return
	}
	p.Gap()
	p.Add(LeadIn, message.New("Type this into every module, then its own line, then Ssave:"))
	p.Add(Command, message.Text(plan.RadioLine()))

	rows := [][]message.Message{{message.Text(plan.Base), message.Text(plan.BaseLine())}}
	for i, n := range plan.Nodes {
		if line := plan.NodeLine(i); line != "" {
			rows = append(rows, []message.Message{message.Text(n.Name), message.Text(line)})
		}
	}
	p.Values("ll", rows...)
	if len(plan.Relays()) > 0 {
		p.Linef("A relay repeats only while it receives, so it cannot sleep. Put a counter in each payload, since equal ones are dropped as copies. " +
			"Leave AesKey empty, since relaying garbles encrypted payloads.")
	}
}

// NetworkRuns names the runs that a plan rests on.
func (p *Page) NetworkRuns(plan *siteplan.Plan) {
	var titles []message.Message
	for _, run := range plan.Runs {
		titles = append(titles, phrase.Title(run))
	}
	p.List(message.New("The plan rests on these runs:"), titles)
}
