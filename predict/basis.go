package predict

import "gonum.org/v1/gonum/stat/distuv"

// Basis is the packets by which a setting's delivery is judged, in the direction that is least sure.
type Basis struct {
	Sent, Lost int
	// Pooled means that they include those of other settings at the spot or, on a walk, of the whole reach.
	Pooled bool
	// LossUnder is what the loss is shown to lie under, at 95% confidence.
	LossUnder float64
}

// Basis returns what the setting's delivery is judged by.
func (a *Assessment) Basis() Basis { return a.counted.basis() }

// lossCount is a Basis, with the independent packets that it is worth.
type lossCount struct {
	sent, lost int
	pooled     bool
	// Bursts, and frames shorter than the setting's own, make these fewer than were sent.
	worthSent, worthLost float64
	// fades is the share that fading takes besides.
	fades float64
}

// confidence is that the loss is under the share allowed.
func (c lossCount) confidence(allowed float64) float64 {
	return confidenceUnder(c.worthLost, c.worthSent, allowed-c.fades)
}

func (c lossCount) basis() Basis {
	b := Basis{Sent: c.sent, Lost: c.lost, Pooled: c.pooled, LossUnder: 1}
	if c.worthSent > c.worthLost {
		bound := distuv.Beta{Alpha: c.worthLost + 1, Beta: c.worthSent - c.worthLost}.Quantile(sureEnough)
		b.LossUnder = min(bound+c.fades, 1)
	}
	return b
}
