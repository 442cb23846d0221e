package view

import (
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// ComparisonJSON is the output of sweep, tune, walk and compare. Of several runs,
// Run, Recommended, Advice, Reach and Timeline are the first's.
type ComparisonJSON struct {
	Run         bench.RunID       `json:"run"`
	Runs        []bench.RunID     `json:"runs"`
	Simulated   bool              `json:"simulated"`
	Results     []resultJSON      `json:"results"`
	Recommended *recommendedJSON  `json:"recommended"`
	Advice      *bench.Advice     `json:"advice"`
	Skipped     []bench.Skip      `json:"skipped"`
	Findings    []predict.Finding `json:"findings"`
	Reach       *extentJSON       `json:"reach"`
	Timeline    *timelineJSON     `json:"timeline"`
	Difference  *differenceJSON   `json:"difference"`
	Verdict     []string          `json:"verdict"`
	Warnings    []string          `json:"warnings"`
	Nodes       []polledJSON      `json:"nodes,omitzero"`
}

type recommendedJSON struct {
	Mode      radio.Mode  `json:"mode"`
	Power     radio.Power `json:"power_dbm"`
	Command   string      `json:"command"`
	Confirmed bool        `json:"confirmed"`
	// Confirm is the command that would settle it.
	Confirm *string `json:"confirm_command"`
	// FailsAt has the distance of each spot at which it is not good, or null for one that has none.
	FailsAt []*radio.Meters `json:"fails_at_m"`
}

type resultJSON struct {
	Run         bench.RunID       `json:"run"`
	Simulated   bool              `json:"simulated"`
	Distance    *radio.Meters     `json:"distance_m"`
	Band        *[2]radio.Meters  `json:"band_m"`
	Attenuation *radio.DB         `json:"attenuation_db"`
	Mode        radio.Mode        `json:"mode"`
	Power       *radio.Power      `json:"power_dbm"`
	TwoRay      *radio.DBm        `json:"two_ray_dbm"`
	FreeSpace   *radio.DBm        `json:"free_space_dbm"`
	Expected    *radio.DBm        `json:"expected_dbm"`
	Difference  *radio.DB         `json:"difference_db"`
	Margin      *radio.DB         `json:"margin_db"`
	LimitedBy   *predict.Limit    `json:"limited_by"`
	Zone        *propagation.Zone `json:"zone"`
	Status      analysis.Status   `json:"status"`
	Out         directionJSON     `json:"out"`
	Back        directionJSON     `json:"back"`
}

type directionJSON struct {
	Sent     *int `json:"sent"`
	Received *int `json:"received"`
	Blocked  int  `json:"blocked"`
	// Lost counts those known to be; Unknown those whose fate is not known.
	Lost     int         `json:"lost"`
	Unknown  int         `json:"unknown"`
	Inferred int         `json:"inferred"`
	Loss     *float64    `json:"loss"`
	Interval *[2]float64 `json:"loss_interval"`
	Mean     *radio.DBm  `json:"rssi_mean_dbm"`
	Spread   *radio.DB   `json:"rssi_sd_db"`
	SNR      *radio.DB   `json:"snr_mean_db"`
}

func interval(i predict.Interval) *[2]float64 { return &[2]float64{*round(i.Low), *round(i.High)} }

func direction(t bench.Tally, lossKnown bool) directionJSON {
	d := directionJSON{
		Sent: new(t.Sent()), Received: &t.Received, Blocked: t.Blocked, Lost: t.Lost, Unknown: t.Unknown, Inferred: t.Inferred,
		Mean: rounded(t.Levels.Mean()), Spread: rounded(t.Levels.Spread()), SNR: rounded(t.SNR),
	}
	if lossKnown && t.Sent() > 0 {
		d.Loss, d.Interval = round(float64(t.Lost)/float64(t.Sent())), interval(predict.Wilson(t.Lost, t.Sent()))
	}
	return d
}

// NewComparisonJSON takes one or more runs, and the modes that were skipped.
func NewComparisonJSON(runs []*analysis.Comparison, skipped []bench.Skip) ComparisonJSON {
	j := ComparisonJSON{Run: runs[0].Run.ID, Advice: runs[0].Run.Advice, Results: []resultJSON{}, Skipped: List(skipped), Warnings: []string{}}
	if r := runs[0].Recommended(); r != nil {
		j.Recommended = &recommendedJSON{r.Mode, r.Power, r.CommandLine, r.Confirmed, OrNull(r.Confirm), failsAt(runs[0])}
	}
	if len(runs) == 2 {
		j.Difference = newDifferenceJSON(runs[0], runs[1])
	}
	j.Nodes = newPolledJSON(runs[0].Nodes)
	j.Reach = newExtentJSON(runs[0].Reach)
	j.Timeline = newTimelineJSON(runs[0].Timeline)

	for _, c := range runs {
		j.Runs, j.Simulated = append(j.Runs, c.Run.ID), j.Simulated || c.Run.Simulated
		j.Verdict = append(j.Verdict, wording.English.Sentences(c.Findings, predict.Conclusion)...)
		j.Warnings = append(j.Warnings, wording.English.Sentences(c.Findings, predict.Caveat, predict.Remark)...)
		j.Findings = append(j.Findings, c.Findings...)
		for _, p := range c.Places {
			for _, r := range p.Rows {
				result := resultJSON{
					Run: c.Run.ID, Simulated: c.Run.Simulated, Distance: rounded(r.Distance), Band: r.Band, Attenuation: p.Attenuation,
					Mode: r.Mode, Power: r.Power, TwoRay: rounded(r.TwoRay), FreeSpace: rounded(r.FreeSpace), Expected: rounded(r.Expected),
					Difference: rounded(r.Difference), Margin: rounded(r.Margin), LimitedBy: OrNull(r.LimitedBy), Zone: OrNull(r.Zone), Status: r.Status,
					Out: direction(r.Out, r.Accounted() && !r.LossUnseen), Back: direction(r.Back, r.Accounted() && !r.LossUnseen),
				}
				if !r.Accounted() { // these two are the responder's to tell
					result.Out.Received, result.Back.Sent = nil, nil
				}
				j.Results = append(j.Results, result)
			}
		}
	}
	return j
}
