package predict

import (
	"cmp"
	"slices"

	"lra1bench/driver/radio"
)

// best returns the setting that speaks for a place, or nil.
func (e *Evidence) best(settings []*Assessment) *Assessment {
	eligible := slices.DeleteFunc(slices.Clone(settings), func(a *Assessment) bool { return !e.eligible(a) })
	if len(eligible) == 0 {
		return nil
	}
	eligible = preferring(eligible, func(a *Assessment) bool { return e.advisable(a.Mode) })
	best := slices.MinFunc(eligible, e.compare)
	if e.Search == nil || best.Status.Good() {
		return best
	}

	// A search that had the margin and still lost too much failed by that loss, not by a weak signal.
	strongButLossy := slices.DeleteFunc(eligible, func(a *Assessment) bool { return a.Status != Lossy || a.Missing != nil })
	if len(strongButLossy) == 0 {
		return best
	}
	return slices.MaxFunc(strongButLossy, func(a, b *Assessment) int { return a.Out.Sent() - b.Out.Sent() })
}

// eligible leaves out the powers that a search used only as a means.
func (e *Evidence) eligible(a *Assessment) bool {
	return e.Search == nil || orZero(a.Power) == e.Search.Power && slices.Contains(e.Search.Modes, a.Mode)
}

// compare orders settings from the best: the fastest that holds, at the lowest
// power that does, or else the one that came closest.
func (e *Evidence) compare(a, b *Assessment) int {
	if by := cmp.Compare(a.Status.rank(), b.Status.rank()); by != 0 {
		return by
	}
	byMargin := cmp.Compare(orZero(b.Margin), orZero(a.Margin))
	switch a.Status {
	case Holds, Unconfirmed, Delivers, Heard:
		byAirtime := cmp.Compare(e.airtime(a.Mode), e.airtime(b.Mode))
		return cmp.Or(e.byPick(a, b), byAirtime, cmp.Compare(orZero(a.Power), orZero(b.Power)), byMargin)
	case Lossy:
		return cmp.Or(cmp.Compare(a.loss.share, b.loss.share), byMargin)
	}
	return cmp.Or(byMargin, cmp.Compare(a.Mode.Sensitivity(), b.Mode.Sensitivity()))
}

// advisable reports whether the mode may be recommended for the run's channel and payload.
func (e *Evidence) advisable(m radio.Mode) bool { return m.Advisable(e.Channel, e.Payload) == nil }

// preferring returns the items that are wanted, or all if none is.
func preferring[T any](items []T, wanted func(T) bool) []T {
	if !slices.ContainsFunc(items, wanted) {
		return items
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !wanted(item) })
}

// byPick puts a search's own pick first: on a borderline it has passed over a faster mode on purpose.
func (e *Evidence) byPick(a, b *Assessment) int {
	switch {
	case e.Search == nil || a.Mode == b.Mode:
		return 0
	case a.Mode == e.Search.Pick:
		return -1
	case b.Mode == e.Search.Pick:
		return 1
	}
	return 0
}
