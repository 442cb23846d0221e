package present

import (
	"cmp"
	"math"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// mostSpots is how many a summary's grid has.
const mostSpots = 24

// ofOneSpot are the conclusions that the answer and the grid stand for.
var ofOneSpot = []predict.Code{
	predict.CodeHolds, predict.CodeUnconfirmed, predict.CodeDelivers, predict.CodeHeard, predict.CodeMarginal, predict.CodeLossy,
	predict.CodeUnsteady, predict.CodeDead, predict.CodeBlocked, predict.CodeUnknown, predict.CodeUnreached,
	predict.CodeFailsNearer, predict.CodeFailsFarther, predict.CodeAvailability, predict.CodeNoOutage, predict.CodeWorstWindow,
}

// spots answers for a run of several spots.
func (v *verdict) spots() *Table {
	v.take(ofOneSpot...)
	unserved := v.Places
	if v.recommended != nil {
		unserved = v.recommend()
	} else {
		v.page.Add(Answer, v.noRecommendation())
	}
	v.page.Add(Warning, v.remedies(unserved)...)
	v.page.Add(Warning, phrase.Findings(v.take(predict.CodeOutage))...)

	if v.depth == Details {
		return nil
	}
	t, _ := newGrid(v.Comparison, mostSettings, mostSpots)
	return t
}

// recommend says at which spots the recommended setting holds, and returns those at which it fails.
func (v *verdict) recommend() (failing []analysis.Place) {
	r := v.recommended
	s := setting{r.Mode, r.Power, true}
	var held []analysis.Place
	var unconfirmed, failed, untried []predict.Place
	for _, place := range v.Places {
		switch row := s.in(place); {
		case row == nil:
			untried = append(untried, place.Where())
		case row.Status == analysis.Holds:
			held = append(held, place)
		case row.Status == analysis.Unconfirmed || row.Status == analysis.Delivers:
			unconfirmed = append(unconfirmed, place.Where())
		default:
			failed = append(failed, place.Where())
			failing = append(failing, place)
		}
	}

	var answer []message.Message
	switch {
	case len(held) == len(v.Places):
		answer = append(answer, message.New("With %v the link holds at each of the %d spots.", s.name(), len(held)))
	case len(held) > 0:
		answer = append(answer, message.New("With %v the link holds at %d of %d spots.", s.name(), len(held), len(v.Places)))
	default:
		answer = append(answer, message.New("The best setting is %v, but it was not shown to hold.", s.name()))
	}
	if len(unconfirmed) > 0 {
		answer = append(answer, message.New("It looks good, but is unconfirmed, at %v.", placeList(unconfirmed)))
	}
	if len(failed) > 0 {
		answer = append(answer, message.New("It fails at %v.", placeList(failed)))
	}
	if len(untried) > 0 {
		answer = append(answer, message.New("It was not tried at %v.", placeList(untried)))
	}
	v.page.Add(Answer, message.Sentences(answer...))
	v.page.Add(Statement, weakestEvidence(s, held))
	return failing
}

// weakestEvidence gives the packets of the spot at which delivery is least sure.
func weakestEvidence(s setting, held []analysis.Place) message.Message {
	if len(held) == 0 {
		return message.Message{}
	}
	basis := func(place analysis.Place) predict.Basis { return s.in(place).Judged.Basis() }
	place := slices.MaxFunc(held, func(a, b analysis.Place) int { return cmp.Compare(basis(a).LossUnder, basis(b).LossUnder) })
	b := basis(place)
	if b.Pooled {
		return message.New("Where it holds, the loss is under %v. The least sure spot, %v, lost %d of %d packets, counting its other settings.",
			phrase.Bound(b.LossUnder), place.Where(), b.Lost, b.Sent)
	}
	return message.New("Where it holds, the loss is under %v. The least sure spot, %v, lost %d of %d packets.", phrase.Bound(b.LossUnder), place.Where(), b.Lost, b.Sent)
}

func (v *verdict) noRecommendation() message.Message {
	reached := func(statuses ...analysis.Status) (n int) {
		for _, place := range v.Places {
			if best := v.Best(place); best != nil && slices.Contains(statuses, best.Status) {
				n++
			}
		}
		return n
	}
	switch total := len(v.Places); {
	case reached(analysis.Holds) > 0:
		return message.New("The link holds at %d of %d spots, but in no setting that an LRA1 can be given here.", reached(analysis.Holds), total)
	case reached(analysis.Unconfirmed, analysis.Delivers, analysis.Heard) > 0:
		return message.New("Packets arrive at %d of %d spots, but they do not show whether the link holds.",
			reached(analysis.Holds, analysis.Unconfirmed, analysis.Delivers, analysis.Heard, analysis.Marginal, analysis.Lossy), total)
	default:
		return message.New("No setting was shown to hold at any of the %d spots.", total)
	}
}

// remedy is what would reach some spots.
type remedy struct {
	code    predict.Code
	setting setting
}

// remedies says what would reach each of the places, once for those that need the same.
func (v *verdict) remedies(places []analysis.Place) (sentences []message.Message) {
	var order []remedy
	groups := map[remedy][]predict.Finding{}
	for _, place := range places {
		f := place.Conclusion()
		key := remedy{code: f.Code}
		if f.Code == predict.CodeHolds || f.Code == predict.CodeUnconfirmed || f.Code == predict.CodeMarginal {
			key.setting = settingOf(*v.Best(place))
		}
		if groups[key] == nil {
			order = append(order, key)
		}
		groups[key] = append(groups[key], f)
	}

	for _, key := range order {
		if v.recommended != nil || key.code != predict.CodeHolds && key.code != predict.CodeUnconfirmed {
			sentences = append(sentences, key.sentence(groups[key]))
		}
	}
	return sentences
}

func (r remedy) sentence(conclusions []predict.Finding) message.Message {
	var places []predict.Place
	for _, f := range conclusions {
		places = append(places, f.Place)
	}
	at := placeList(places)
	worst := slices.MaxFunc(conclusions, func(a, b predict.Finding) int { return cmp.Compare(missing(a), missing(b)) })

	switch r.code {
	case predict.CodeHolds:
		return message.New("At %v, use %v, which holds there.", at, r.setting.name())
	case predict.CodeUnconfirmed:
		return message.New("At %v, %v looks good, but is unconfirmed.", at, r.setting.name())
	case predict.CodeMarginal:
		return message.Sentences(message.New("At %v, %v delivers, but lacks up to %.1f dB of margin.", at, r.setting.name(), roundUp(missing(worst))), gainBy(worst))
	case predict.CodeLossy, predict.CodeUnsteady:
		if worst.Missing == nil {
			return message.New("At %v, every setting loses too much.", at)
		}
		return message.Sentences(message.New("At %v, every setting loses too much, and the best lacks up to %.1f dB.", at, roundUp(missing(worst))), gainBy(worst))
	case predict.CodeDead:
		return message.New("At %v nothing arrived: raise the antennas, or add a relay.", at)
	case predict.CodeUnreached, predict.CodeUnknown:
		return message.New("At %v the responder fell silent: it is out of reach, or off.", at)
	case predict.CodeBlocked:
		return message.New("At %v the channel was too busy to send: `lra1bench doctor --scan` finds a quiet one.", at)
	}
	return message.Message{}
}

func missing(f predict.Finding) radio.DB { return *cmp.Or(f.Missing, new(radio.DB)) }

func roundUp(v radio.DB) float64 { return math.Ceil(10*float64(v)-1e-6) / 10 }

// gainBy says how to make up what is missing, if the judge knows.
func gainBy(f predict.Finding) message.Message {
	switch h := f.Heights; {
	case f.LimitedBy == predict.ByNoise:
		return message.New("A quieter channel would help.")
	case h != nil:
		return message.New("By the model, antennas at %v and %v would do.", h[0], h[1])
	}
	return message.Message{}
}
