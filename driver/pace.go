package driver

import "time"

// pauses are the waits after a prompt that are tried in turn on a module that
// drops what is typed too soon.
var pauses = [...]time.Duration{0, 20 * time.Millisecond, 60 * time.Millisecond, 120 * time.Millisecond, 250 * time.Millisecond, 500 * time.Millisecond}

const (
	// firstReview is how many good lines pass before a faster pace is tried again.
	firstReview = 32
	// mostAheadMisses in a row end typing ahead, until the next review.
	mostAheadMisses = 2
)

// pace is how soon after a prompt the module can be typed at. The zero value is
// full speed.
type pace struct {
	step        int // in pauses
	aheadMisses int
	// blindLines counts the lines typed unseen since one was echoed.
	blindLines int

	// A slow pace may be a glitch's doing, so it is reviewed, ever more rarely.
	goodLines int
	reviews   int
	told      bool
}

func (p *pace) pause() time.Duration { return pauses[p.step] }

// eager reports whether a line may be typed while another runs.
func (p *pace) eager() bool { return p.step == 0 && p.aheadMisses < mostAheadMisses }

// slower reports whether there was a longer pause left to try.
func (p *pace) slower() bool {
	if p.step == len(pauses)-1 {
		return false
	}
	p.step++
	return true
}

// review tries one step faster once the pace has worked for long enough.
func (p *pace) review() {
	const mostDoublings = 6
	if p.eager() {
		return
	}
	p.goodLines++
	if p.goodLines < firstReview<<min(p.reviews, mostDoublings) {
		return
	}

	p.step = max(p.step-1, 0)
	p.aheadMisses = 0
	p.goodLines = 0
	p.reviews++
}

// blindPause is the wait before a line whose echo may be off. Taking over needs
// two such lines, so more of them mean that it has failed.
func (p *pace) blindPause() time.Duration {
	const gatewayStep = 3 // just over what a gateway for the older firmware waits
	p.blindLines++
	switch {
	case p.blindLines > 6:
		return pauses[len(pauses)-1]
	case p.blindLines > 2:
		return pauses[max(p.step, gatewayStep)]
	}
	return p.pause()
}
