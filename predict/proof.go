package predict

import (
	"cmp"
	"slices"

	"lra1bench/driver/radio"
)

// Proof is how a mode fared as the power was lowered.
type Proof struct {
	Setting
	// HeldAt is the lowest power down to which every step delivered.
	HeldAt radio.Power
	// DroppedAt is nil if no step failed.
	DroppedAt *radio.Power
}

func (p *Proof) margin() radio.DB { return radio.DB(p.Power - p.HeldAt) }

// prove reads the steps of a search, in the order in which its modes were tried.
func (v *placeView) prove() []*Proof {
	search := v.evidence.Search
	if search == nil || !search.Stepped {
		return nil
	}
	steps := slices.DeleteFunc(slices.Clone(v.trials), func(t *trial) bool {
		return t.power >= search.Power || t.legs[0].Sent() < ProofPackets
	})
	slices.SortStableFunc(steps, func(a, b *trial) int { return cmp.Compare(b.power, a.power) })

	var proofs []*Proof
	for _, step := range steps {
		i := slices.IndexFunc(proofs, func(p *Proof) bool { return p.Mode == step.mode })
		if i < 0 {
			i = len(proofs)
			proofs = append(proofs, &Proof{Setting: Setting{step.mode, search.Power}, HeldAt: search.Power})
		}
		switch p := proofs[i]; {
		case p.DroppedAt != nil:
		case v.dropped(step):
			p.DroppedAt = step.knownPower()
		default:
			p.HeldAt = step.power
		}
	}
	return proofs
}

// dropped forgives a step one stray loss.
func (v *placeView) dropped(step *trial) bool {
	out, back := step.legs[0].Tally, step.legs[1].Tally
	_, loss := LossOf(out, back)
	return out.Lost+out.Unknown+back.Lost > 1 && loss > allowedLoss(v.criteria)
}

func (v *placeView) proofOf(s settingID) *Proof {
	for _, p := range v.proofs {
		if p.Setting == (Setting{s.mode, s.power}) {
			return p
		}
	}
	return nil
}

// applyProof puts a measured margin in place of the calculated one. Settings
// without a proof of their own fall short by as much as the last one did.
func (v *placeView) applyProof(s settingID, r *reserve) *reserve {
	if r == nil || len(v.proofs) == 0 {
		return r
	}
	proof := cmp.Or(v.proofOf(settingID{s.mode, v.evidence.Search.Power, true}), v.proofs[len(v.proofs)-1])
	calculated := v.calculate(&trial{settingID: settingID{proof.Mode, proof.Power, true}})
	shortfall := calculated.margin - proof.margin()

	if proof.DroppedAt == nil { // the margin is at least as proven
		if proof.Mode == s.mode {
			atLeast := radio.DB(s.power-proof.HeldAt) - v.criteria.Margin
			r.leastSpare = max(r.leastSpare, min(atLeast, r.spare))
		}
		return r
	}

	r.margin -= shortfall
	r.spare -= shortfall
	r.leastSpare = min(r.leastSpare, r.spare)
	if proof.Mode == s.mode { // the steps have met the fading already
		r.margin = radio.DB(s.power - proof.HeldAt)
		r.spare = r.margin - v.criteria.Margin
		r.leastSpare = r.spare
		r.proven = true
	}
	return r
}
