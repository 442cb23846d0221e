package predict

import (
	"math"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
)

// Tally sums the packets of one direction.
type Tally struct {
	Received, Lost, Blocked, Unknown int
	// Inferred counts those among the lost that were concluded from a gap.
	Inferred int
	Levels   Levels
	SNR      *radio.DB // mean
}

// Sent counts the packets that flew.
func (t Tally) Sent() int { return t.Received + t.Lost + t.Unknown }

// LossOf returns the worse direction's share of packets known to be lost, and
// what it would be if all those of unknown fate were lost too.
func LossOf(out, back Tally) (known, atWorst float64) {
	doubt := out.Unknown // each may also have been heard, and its answer lost
	for _, d := range []struct{ lost, sent int }{{out.Lost, out.Sent()}, {back.Lost, back.Sent() + doubt}} {
		if d.sent > 0 {
			known = max(known, float64(d.lost)/float64(d.sent))
			atWorst = max(atWorst, float64(d.lost+doubt)/float64(d.sent))
		}
	}
	return known, atWorst
}

// leg is one direction of a trial.
type leg struct {
	Tally
	snrs Levels
	// noise sums what level and SNR imply of the noise, and clearNoise the same
	// for the packets whose SNR was low enough to be exact.
	noise, clearNoise Levels

	// repeats counts the losses that came straight after another.
	repeats  int
	lastLoss time.Time // zero if the last packet arrived
}

func (l *leg) add(s *Sample) {
	switch s.Fate {
	case Arrived:
		l.Received++
		l.lastLoss = time.Time{}
		l.addLevel(s)
	case Lost:
		l.Lost++
		if s.Inferred {
			l.Inferred++
		}
		// The losses of a summary table share one time or have none, and their order means nothing.
		if !l.lastLoss.IsZero() && !s.Time.Equal(l.lastLoss) {
			l.repeats++
		}
		l.lastLoss = s.Time
	case HeldBack:
		l.Blocked++
	case Unanswered:
		l.Unknown++
	}
}

func (l *leg) addLevel(s *Sample) {
	if s.Level != nil {
		l.Levels.Add(*s.Level)
	}
	if s.SNR == nil {
		return
	}
	l.snrs.Add(radio.DBm(*s.SNR))

	if s.Level == nil || s.Mode.SF() == 0 {
		return
	}
	noise := s.Level.Plus(-*s.SNR - budget.Widening(s.Mode))
	l.noise.Add(noise)
	if *s.SNR <= exactSNR {
		l.clearNoise.Add(noise)
	}
}

func (l *leg) merge(other *leg) {
	l.Received += other.Received
	l.Lost += other.Lost
	l.Unknown += other.Unknown
	l.Levels.Merge(other.Levels)
	l.snrs.Merge(other.snrs)
	l.noise.Merge(other.noise)
	l.clearNoise.Merge(other.clearNoise)
}

func (l *leg) tally() Tally {
	t := l.Tally
	t.SNR = (*radio.DB)(l.snrs.Mean())
	return t
}

// known counts the packets of known fate.
func (l *leg) known() int { return l.Received + l.Lost }

// bunching returns how many of the leg's packets are worth one independent
// packet: more than 1 if losses come in bursts. share is the loss to expect.
func (l *leg) bunching(share float64) float64 {
	byChance := float64(l.Lost) * share
	if l.repeats < 2 || float64(l.repeats) <= byChance+2*math.Sqrt(byChance) {
		return 1
	}
	// A two-state Markov chain with this correlation has so many times the variance.
	correlation := (float64(l.repeats)/float64(l.Lost) - share) / (1 - share)
	return (1 + correlation) / (1 - correlation)
}
