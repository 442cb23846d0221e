package predict_test

import (
	"testing"

	"lra1bench/predict"
)

func TestJudgeForecast(t *testing.T) {
	const threshold = -130
	for name, c := range map[string]struct {
		forecast predict.Forecast
		verdict  predict.Verdict
		doubt    predict.Doubt
	}{
		"ample":       {predict.Forecast{Level: -110, StrayPackets: 59}, predict.VerdictHolds, ""},
		"few":         {predict.Forecast{Level: -110, StrayPackets: 58}, predict.VerdictNotKnown, predict.FewPackets},
		"borderline":  {predict.Forecast{Level: -118, StrayPackets: 500}, predict.VerdictNotKnown, predict.BorderlineMargin},
		"weak":        {predict.Forecast{Level: -124, StrayPackets: 500}, predict.VerdictFails, ""},
		"deep fading": {predict.Forecast{Level: -115, Fading: 12, StrayPackets: 500}, predict.VerdictFails, ""},
		"early edge":  {predict.Forecast{Level: -115, Early: 10, StrayPackets: 500}, predict.VerdictFails, ""},
		"lossy":       {predict.Forecast{Level: -90, Stray: 0.1, StrayPackets: 500}, predict.VerdictFails, ""},
		"two lost":    {predict.Forecast{Level: -90, Stray: 0.2, StrayPackets: 10}, predict.VerdictNotKnown, predict.FewPackets},
		"far":         {predict.Forecast{Level: -90, StrayPackets: 500, Far: true}, predict.VerdictNotKnown, predict.FarFromPackets},
		"blind":       {predict.Forecast{Level: -90, StrayPackets: 500, Blind: true}, predict.VerdictNotKnown, predict.UnseenLoss},
	} {
		c.forecast.StandardError = 2
		if r := predict.JudgeForecast(c.forecast, threshold, predict.DefaultCriteria()); r.Verdict != c.verdict || r.Doubt != c.doubt {
			t.Errorf("%s: %+v", name, r)
		}
	}
}
