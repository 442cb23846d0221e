package phrase

import (
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

// CoverageTitle says what a map's predictions are for.
func CoverageTitle(mode radio.Mode, power *radio.Power) message.Message {
	switch {
	case mode.Known():
		return message.New("Coverage of %v", Setting(mode, power))
	case power != nil:
		return message.New("Coverage of the radio that measured, at %d dBm", *power)
	}
	return message.New("Coverage of the radio that measured")
}

// CoverageBasis says what a map's verdicts mean.
func CoverageBasis(c predict.Criteria) message.Message {
	return message.New("The link holds where it is predicted to have %g dB of margin and to deliver %s, and does not where it is "+
		"predicted to fall short, each with 95%% confidence. Elsewhere it is not known.", c.Margin, wording.Percent(c.Reliability))
}

var areas = map[predict.Verdict]message.Message{
	predict.VerdictHolds:    message.New("holds"),
	predict.VerdictFails:    message.New("does not hold: too little margin, or loss"),
	predict.VerdictNotKnown: message.New("not known: measure before you install"),
}

// Area names the part of a map that has a verdict.
func Area(v predict.Verdict) message.Message { return areas[v] }
