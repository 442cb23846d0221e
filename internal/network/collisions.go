package network

import (
	"math"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

const (
	// capture is by how much a frame must be the stronger to survive (Bor et al., 2016).
	capture radio.DB = 6
	// carrierSense is the level from which the firmware waits for another sender.
	carrierSense radio.DBm = -75
	// A relay waits for a random time from leastWait on, within waitSpread.
	leastWait  = 60 * time.Millisecond
	waitSpread = 64 * time.Millisecond
)

// destroys returns the chance that a frame from other, overlapping one from sender, destroys it at the receiver.
func (g *graph) destroys(other, sender, receiver int) float64 {
	theirs, ours := g.hops[other][receiver], g.hops[sender][receiver]
	switch {
	case theirs == nil || ours == nil:
		return 1
	case theirs.Level[0] == nil && theirs.Loss[0] == 1:
		return 0
	case theirs.Level[0] == nil || ours.Level[0] == nil:
		return 1
	}
	spread := radio.DB(math.Hypot(float64(theirs.Fading), float64(ours.Fading)))
	return predict.Exceeds(theirs.Level[0].Over(*ours.Level[0])+capture, spread)
}

// hears returns the share of a sender's frames that a receiver gets.
func (g *graph) hears(receiver, sender int) float64 {
	if hop := g.hops[sender][receiver]; hop != nil {
		return 1 - hop.Loss[0]
	}
	return 1
}

func (s *star) framesHeardBy(relay int) (frames float64) {
	for place := range s.names {
		if s.senders.has(place) && place != relay {
			frames += s.hears(relay, place)
		}
	}
	return frames
}

// rivals counts the frames in an interval that would destroy one from sender at the receiver, leaving out the relays' repeats.
func (s *star) rivals(sender, receiver int) float64 {
	key := [2]int{sender, receiver}
	frames, known := s.load[key]
	if known {
		return frames
	}
	for place := range s.names {
		switch {
		case !s.senders.has(place) || place == sender:
		case place == receiver: // a module is deaf while it sends
			frames++
		default:
			frames += s.destroys(place, sender, receiver)
		}
	}
	s.load[key] = frames
	return frames
}

// collisions returns the share of a sender's frames that other traffic destroys at the receiver.
func (l *layout) collisions(sender, receiver int) float64 {
	if l.Interval == 0 {
		return 0
	}
	window := 2 * l.airtime.Seconds()
	exposed := l.rivals(sender, receiver) * window
	for _, relay := range l.relays {
		ofOthers := max(l.repeats[relay]-l.hears(relay, sender), 0)
		switch relay {
		case sender:
		case receiver: // it holds one frame at a time
			exposed += ofOthers * (window + (leastWait + waitSpread/2).Seconds())
		default:
			exposed += ofOthers * l.destroys(relay, sender, receiver) * window
		}
	}
	return 1 - math.Exp(-exposed/l.Interval.Seconds())
}

// relayedCollisions returns the shares that are lost towards the base and from it.
func (l *layout) relayedCollisions(place, relay int) [2]float64 {
	up := (1 - l.collisions(place, relay)) * (1 - l.collisions(relay, l.base))
	down := 1.0
	for _, other := range l.relays {
		if other != relay {
			up *= 1 - l.hears(other, place)*l.copiesCollide(relay, other, l.base)
			down *= 1 - l.copiesCollide(relay, other, place)
		}
	}
	return [2]float64{1 - up, 1 - down}
}

// copiesCollide returns the chance that two relays repeat one frame so that the receiver gets neither copy.
func (g *graph) copiesCollide(relay, other, receiver int) float64 {
	if between := g.hops[relay][other]; between != nil && between.Level[0] != nil && min(*between.Level[0], *between.Level[1]) > carrierSense.Plus(2*between.Fading) {
		return 0
	}
	apart := max(1-g.airtime.Seconds()/waitSpread.Seconds(), 0)
	overlap := 1 - apart*apart
	bothDestroyed := g.destroys(other, relay, receiver) + g.destroys(relay, other, receiver) - 1
	return overlap * max(bothDestroyed, 0)
}

// mostNodes takes each further node to cost the worst served one what a node costs it now, or a whole collision if that is more.
func (l *layout) mostNodes() int {
	others := float64(l.senders.count() - 1)
	most := math.Inf(1)
	for _, n := range l.nodes {
		if !n.Served {
			continue
		}
		exposed := -math.Log(1 - n.Collisions)
		perNode := max(exposed/max(others, 1), 2*l.airtime.Seconds()/l.Interval.Seconds())
		spare := math.Log((1 - n.Loss) / l.Criteria.Reliability)
		most = min(most, others+1+max(spare, 0)/perNode)
	}
	return int(most)
}
