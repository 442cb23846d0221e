package present

import (
	"cmp"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// setting identifies a row among those of its place. An unknown power counts as the highest.
type setting struct {
	mode       radio.Mode
	power      radio.Power
	powerKnown bool
}

func settingOf(r analysis.Row) setting {
	return setting{r.Mode, *cmp.Or(r.Power, new(radio.MaxPower)), r.Power != nil}
}

// settingsOf returns those of the rows, by falling power and then from the least sensitive mode.
func settingsOf(rows []analysis.Row) (all []setting) {
	seen := map[setting]bool{}
	for _, r := range rows {
		if s := settingOf(r); !seen[s] {
			seen[s] = true
			all = append(all, s)
		}
	}
	slices.SortStableFunc(all, func(a, b setting) int {
		return cmp.Or(cmp.Compare(b.power, a.power), cmp.Compare(b.mode.Sensitivity(), a.mode.Sensitivity()))
	})
	return all
}

// in returns nil if the setting was not tried at the place.
func (s setting) in(place analysis.Place) *analysis.Row {
	if i := slices.IndexFunc(place.Rows, func(r analysis.Row) bool { return settingOf(r) == s }); i >= 0 {
		return &place.Rows[i]
	}
	return nil
}

func (s setting) name() message.Message {
	if !s.powerKnown {
		return phrase.Mode(s.mode)
	}
	return phrase.Setting(s.mode, &s.power)
}

func share[T comparable](settings []setting, of func(setting) T) bool {
	return !slices.ContainsFunc(settings, func(s setting) bool { return of(s) != of(settings[0]) })
}

func shareOnePower(settings []setting) bool {
	return share(settings, func(s setting) setting { return setting{power: s.power, powerKnown: s.powerKnown} })
}

// noiseMark follows a margin that noise limits.
const noiseMark = "*"

func marked(figure message.Message, r *analysis.Row) message.Message {
	if r.Margin != nil && r.LimitedBy == predict.ByNoise {
		return message.Text(figure.String() + noiseMark)
	}
	return figure
}

func marginCell(r *analysis.Row) message.Message { return marked(phrase.Margin(r.Margin), r) }

func lostOf(lost, sent int) message.Message { return message.New("%d of %d", lost, sent) }

// lossKnown is false for a log without loss, and while probes are unanswered.
func lossKnown(r *analysis.Row) bool { return r.Accounted() && !r.LossUnseen }

// lostCell counts one direction's losses. It is empty for a direction in which nothing flew.
func lostCell(r *analysis.Row, t bench.Tally) message.Message {
	switch {
	case t.Sent() == 0:
		return message.Message{}
	case !lossKnown(r):
		return message.Text("?")
	}
	return lostOf(t.Lost, t.Sent())
}

// shareCell is lostCell as a share.
func shareCell(r *analysis.Row, t bench.Tally) message.Message {
	if t.Sent() > 0 && lossKnown(r) {
		return phrase.Share(t.Lost, t.Sent())
	}
	return lostCell(r, t)
}

// resultCell is a status with the figure that explains it. The row may be nil.
func resultCell(r *analysis.Row) Cell {
	if r == nil {
		return Cell{Text: phrase.Unknown}
	}
	cell := Cell{Text: phrase.Status(r.Judged.Status), Status: r.Judged.Status}
	switch loss, _ := r.Loss(); {
	case r.Status == analysis.Lossy && loss > 0:
		cell.Text = message.New("%s lost", wording.WholePercent(loss))
	case r.Margin != nil && (r.Status == analysis.Holds || r.Status == analysis.Marginal || r.Status == analysis.Heard):
		cell.Text = message.New("%v %s", cell.Text, marked(message.Textf("%.0f", math.Floor(float64(*r.Margin))), r).String())
	}
	return cell
}

var doubts = map[predict.Doubt]message.Message{
	predict.FewPackets:       message.New("too few packets"),
	predict.BorderlineMargin: message.New("the margin is too close to the limit"),
	predict.LongSilence:      message.New("a long silence is unexplained"),
	predict.BusyChannel:      message.New("the channel was often busy"),
	predict.UnseenNoise:      message.New("the noise could not be measured"),
}

// legend gathers what a table's cells need explained.
type legend struct {
	doubts []predict.Doubt
	noisy  bool
	// vouched marks a setting that holds by the packets of slower ones.
	vouched bool
	// byOthers marks a setting that is lossy with few losses of its own.
	byOthers bool
}

func (l *legend) note(r *analysis.Row) {
	if r == nil {
		return
	}
	if doubt := r.Judged.Doubt; doubt != "" && !slices.Contains(l.doubts, doubt) {
		l.doubts = append(l.doubts, doubt)
	}
	l.noisy = l.noisy || r.Margin != nil && r.LimitedBy == predict.ByNoise
	l.vouched = l.vouched || r.Status == analysis.Holds && r.Band == nil && r.Judged.Basis().Pooled
	if r.Status == analysis.Lossy {
		loss, _ := r.Loss()
		b := r.Judged.Basis()
		l.byOthers = l.byOthers || b.Pooled && float64(b.Lost) > loss*float64(b.Sent)
	}
}

func (l *legend) sentences() (all []message.Message) {
	if l.noisy {
		all = append(all, message.New("%s: noise limits the margin.", noiseMark))
	}
	var reasons []message.Message
	for _, doubt := range l.doubts {
		if doubt == predict.FewPackets && l.vouched {
			reasons = append(reasons, message.New("too few packets, as faster modes count less for a slow one"))
		} else {
			reasons = append(reasons, doubts[doubt])
		}
	}
	if len(reasons) > 0 {
		all = append(all, message.New("Unconfirmed: %v.", message.Either(reasons...)))
	}
	if l.byOthers {
		all = append(all, message.New("Losses with ample margin count against every setting at their spot."))
	}
	return all
}
