package predict_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

var (
	sf7  = radio.MustMode("SF7BW125")
	sf12 = radio.MustMode("SF12BW125")
)

// spot feeds evidence with packets ten seconds apart.
type spot struct {
	*predict.Evidence
	now time.Time
}

func newSpot(c predict.Circumstances) *spot {
	c.Link = predict.VendorLink()
	return &spot{predict.NewEvidence(c), time.Unix(1e9, 0)}
}

// send adds a packet each way for each letter: x is lost, and any other arrives.
func (s *spot) send(mode radio.Mode, power radio.Power, level radio.DBm, snr *radio.DB, fates string) {
	for _, fate := range fates {
		s.now = s.now.Add(10 * time.Second)
		for _, d := range []predict.Direction{predict.Out, predict.Back} {
			sample := predict.Sample{Time: s.now, Spot: 1, Mode: mode, Power: &power, Direction: d, Level: &level, SNR: snr}
			if fate == 'x' {
				sample.Fate, sample.Level, sample.SNR = predict.Lost, nil, nil
			}
			s.Add(&sample)
		}
	}
}

func (s *spot) judge() *predict.Judgement {
	return predict.Judge(s.Evidence, predict.DefaultCriteria())
}

func times(n int, fates string) string { return string(slices.Repeat([]byte(fates), n)) }

func has(j *predict.Judgement, code predict.Code) bool {
	return slices.ContainsFunc(j.Findings, func(f predict.Finding) bool { return f.Code == code })
}

func TestMarginIsTheSmallerReserve(t *testing.T) {
	for name, c := range map[string]struct {
		mode    radio.Mode
		snr     *radio.DB
		reading *radio.DBm
		margin  radio.DB
		limit   predict.Limit
		status  predict.Status
	}{
		"a low SNR":            {sf12, new(radio.DB(-18)), nil, 2, predict.ByNoise, predict.Marginal},
		"a saturated SNR":      {sf7, new(radio.DB(5)), nil, 32.2, predict.BySignal, predict.Holds},
		"a quiet reading":      {radio.GFSK, nil, new(radio.DBm(-113)), 15, predict.BySignal, predict.Holds},
		"a noisy reading":      {radio.GFSK, nil, new(radio.DBm(-104)), 5, predict.ByNoise, predict.Marginal},
		"SNR before a reading": {sf7, new(radio.DB(-4)), new(radio.DBm(-114)), 3.5, predict.ByNoise, predict.Marginal},
		"nothing of the noise": {sf7, nil, nil, 32.2, predict.BySignal, predict.Holds},
	} {
		s := newSpot(predict.Circumstances{Spots: []predict.Spot{{Place: predict.Place{Spot: 1}, Noise: [2]*radio.DBm{c.reading, c.reading}}}})
		s.send(c.mode, 13, -90, c.snr, times(60, "."))
		j := s.judge()
		a := j.Places[0].Best
		if math.Abs(float64(*a.Margin-c.margin)) > 0.01 || a.LimitedBy != c.limit || a.Status != c.status {
			t.Errorf("%s: %s, %.2f dB by %s", name, a.Status, *a.Margin, a.LimitedBy)
		}
		if has(j, predict.CodeNoiseAssumed) != (c.snr == nil && c.reading == nil) {
			t.Errorf("%s: findings %v", name, j.Findings)
		}
	}
}

func TestASaturatedSNRShowsOnlySoMuch(t *testing.T) {
	s := newSpot(predict.Circumstances{})
	s.send(sf7, 13, -70, new(radio.DB(5)), times(60, "."))
	if a := s.judge().Places[0].Best; *a.LowestPower < 11 { // 12.5 dB are shown
		t.Errorf("offers %d dBm", *a.LowestPower)
	}
	if a := predict.Judge(s.Evidence, predict.Criteria{Margin: 20, Reliability: 0.95}).Places[0].Best; a.Doubt != predict.UnseenNoise {
		t.Errorf("with 20 dB: %s, %q", a.Status, a.Doubt)
	}
}

func TestOtherModesSpeakForAndAgainst(t *testing.T) {
	for name, c := range map[string]struct {
		others string
		want   predict.Status
	}{
		"alone":            {"", predict.Unconfirmed},
		"clean company":    {times(20, "."), predict.Holds},
		"lossy company":    {times(2, "....x....."), predict.Lossy},
		"company in doubt": {times(19, ".") + "x", predict.Unconfirmed},
	} {
		s := newSpot(predict.Circumstances{})
		s.send(sf7, 13, -80, nil, times(20, "."))
		for _, other := range []string{"SF7BW125CR4/6", "SF7BW125CR4/7", "SF7BW125CR4/8"} {
			s.send(radio.MustMode(other), 13, -80, nil, c.others)
		}
		j := s.judge()
		if got := j.Places[0].Settings[0].Status; got != c.want || has(j, predict.CodeInterference) != (c.want == predict.Lossy) {
			t.Errorf("%s: %s, %v", name, got, j.Findings)
		}
	}
}

func TestShortFramesDoNotVouchForLongOnes(t *testing.T) {
	s := newSpot(predict.Circumstances{})
	s.send(sf7, 13, -80, nil, times(100, "."))
	s.send(sf12, 13, -80, nil, times(20, "."))
	if got := s.judge().Places[0].Settings[1].Status; got != predict.Unconfirmed {
		t.Errorf("SF12 is %s", got)
	}
}

func TestBurstsCountAsFewerPackets(t *testing.T) {
	for fates, want := range map[string]predict.Status{
		times(6, times(49, ".")+"x"):    predict.Holds,
		times(2, times(147, ".")+"xxx"): predict.Unconfirmed,
	} {
		s := newSpot(predict.Circumstances{})
		s.send(sf7, 13, -80, nil, fates)
		if got := s.judge().Places[0].Best.Status; got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}

func TestLossThatSetsInEarlyReducesTheMargin(t *testing.T) {
	s := newSpot(predict.Circumstances{})
	s.send(sf7, 13, -100, nil, times(60, "."))
	s.send(sf7, 7, -106, nil, times(10, ".x"))
	s.send(sf7, 1, -112, nil, times(20, "x"))
	j := s.judge()
	if a := j.Places[0].Settings[0]; a.Status != predict.Marginal || math.Abs(float64(*a.Margin)-6) > 1 || !has(j, predict.CodeEarlyEdge) {
		t.Errorf("%s with %.1f dB", a.Status, *a.Margin)
	}
}

func TestAProofOverridesTheCalculation(t *testing.T) {
	s := newSpot(predict.Circumstances{Search: &predict.Search{Modes: []radio.Mode{sf7}, Power: 13, Pick: sf7, Stepped: true}})
	s.send(sf7, 13, -100, nil, times(60, "."))
	s.send(sf7, 11, -102, nil, times(10, "."))
	s.send(sf7, 9, -104, nil, "....x.....")
	j := s.judge()
	if a := j.Places[0].Best; a.Status != predict.Marginal || *a.Margin != 2 || j.Recommended != nil || !has(j, predict.CodeProof) {
		t.Errorf("%s with %.1f dB", a.Status, *a.Margin)
	}
}

func TestAnOutageDeniesAGoodAverage(t *testing.T) {
	s := newSpot(predict.Circumstances{})
	s.send(sf7, 13, -80, nil, times(3000, ".")+times(30, "x")+times(3000, "."))
	j := s.judge()
	if j.Timeline.LongestOutage.Length != 5*time.Minute || j.Findings[0].Code != predict.CodeUnsteady || len(j.Timeline.Steps) > 512 {
		t.Errorf("%+v, %s", j.Timeline.LongestOutage, j.Findings[0].Code)
	}
}

func TestATimeWithoutPacketsIsNoOutage(t *testing.T) {
	s := newSpot(predict.Circumstances{})
	s.send(sf7, 13, -80, nil, times(300, ".")+"x")
	s.now = s.now.Add(time.Hour)
	s.send(sf7, 13, -80, nil, "x"+times(300, "."))
	if j := s.judge(); j.Timeline.LongestOutage.Length > 20*time.Second || !j.Recommended.Confirmed {
		t.Errorf("%+v", j.Timeline.LongestOutage)
	}
}

// walk goes out to 2 km, where lossAt gives the share that is lost.
func walk(seed uint64, lossAt func(radio.Meters) float64) *predict.Judgement {
	random, e := rand.New(rand.NewPCG(seed, 1)), predict.NewEvidence(predict.Circumstances{Link: predict.VendorLink(), Moving: true})
	for d := radio.Meters(5); d < 2000; d += 1.5 {
		s := predict.Sample{Distance: &d, Mode: sf12, Power: new(radio.MaxPower), Level: new(radio.DBm(-15 - 37*math.Log10(float64(d))))}
		if random.Float64() < lossAt(d) {
			s.Fate, s.Level = predict.Lost, nil
		}
		e.Add(&s)
	}
	return predict.Judge(e, predict.DefaultCriteria())
}

func TestStrayLossDoesNotEndAReach(t *testing.T) {
	off := 0
	for seed := range uint64(100) {
		reach := walk(seed, func(d radio.Meters) float64 { return 0.03 + max(float64(d-1050)/2500, 0) }).Reach // 5% at 1.1 km
		if reach.Delivers == nil || *reach.Delivers < 900 || *reach.Delivers > 1300 {
			off++
		}
	}
	if off > 8 {
		t.Errorf("%d of 100 reaches are over 200 m off", off)
	}
}

func TestAHoleEndsTheReachAndIsNamed(t *testing.T) {
	j := walk(1, func(d radio.Meters) float64 {
		if d > 400 && d < 450 || d > 1500 {
			return 0.8
		}
		return 0
	})
	if d := *j.Reach.Delivers; d < 380 || d > 410 || *j.Reach.Holds != d || !has(j, predict.CodeHole) {
		t.Errorf("delivers to %v, %v", d, j.Findings)
	}
}

func TestAModeAgainstTheStandardIsNotRecommended(t *testing.T) {
	s := newSpot(predict.Circumstances{Channel: 32})
	s.send(radio.MustMode("SF7BW250"), 13, -80, nil, times(60, "."))
	s.send(sf7, 13, -80, nil, times(60, "."))
	if j := s.judge(); j.Recommended.Mode != sf7 || j.Findings[0].Mode != sf7 || !has(j, predict.CodeAgainstStandard) {
		t.Errorf("%v", j.Findings)
	}
}

func TestALongFrameOnBondedChannelsIsNotRecommended(t *testing.T) {
	wide, narrow := radio.MustMode("SF10BW500"), radio.MustMode("SF8BW125CR4/8")
	modes := []radio.Mode{wide, narrow}
	for name, c := range map[string]predict.Circumstances{
		"a sweep": {}, "a search": {Search: &predict.Search{Modes: modes, Power: 13, Pick: wide}}, "a walk": {Moving: true},
	} {
		c.Link, c.Channel, c.Payload = predict.VendorLink(), 45, 50
		e := predict.NewEvidence(c)
		for i := range 1200 {
			s := predict.Sample{Spot: 1, Mode: modes[i%2], Power: new(radio.MaxPower), Direction: predict.Out, Level: new(radio.DBm(-80))}
			if c.Moving {
				s.Distance = new(radio.Meters(10 + i))
			}
			e.Add(&s)
		}
		j := predict.Judge(e, predict.DefaultCriteria())
		if j.Recommended == nil || j.Recommended.Mode != narrow || j.Findings[0].Mode != narrow || !has(j, predict.CodeBondedTooLong) {
			t.Errorf("%s: %+v, %v", name, j.Recommended, j.Findings)
		}
	}
}
