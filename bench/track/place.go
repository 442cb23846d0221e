package track

import (
	"fmt"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// Placer places packets on a track, and keeps count.
type Placer struct {
	Track *Track
	// Origin is the end that stays, from which distances are taken.
	Origin gps.Position
	// Offset is added to a packet's time to give the track's.
	Offset time.Duration

	result Result
	times  span // of the packets, with the offset
}

// Result is how the placing went.
type Result struct {
	Packets int `json:"packets"`
	Placed  int `json:"placed"`

	Untimed int `json:"without_time"`
	Outside int `json:"outside_track"`
	InGaps  int `json:"in_gaps"`
	// Contested packets flew while two tracks of the file were in different places.
	Contested int `json:"between_tracks"`

	Nearest  radio.Meters `json:"nearest_m"`
	Farthest radio.Meters `json:"farthest_m"`
	// Notes say what was assumed, and what looks wrong.
	Notes []string `json:"notes"`
}

type span struct{ first, last time.Time }

func (s *span) include(when time.Time) {
	if s.first.IsZero() || when.Before(s.first) {
		s.first = when
	}
	if when.After(s.last) {
		s.last = when
	}
}

func (s span) middle() time.Time { return s.first.Add(s.last.Sub(s.first) / 2) }

// At returns the position for a packet's time, and keeps no count.
func (p *Placer) At(when time.Time) (position gps.Position, known bool) {
	position, state := p.Track.at(when.Add(p.Offset))
	return position, state == covered
}

// Place returns where a packet of that time flew, if the track tells.
func (p *Placer) Place(when time.Time) (where bench.Where, placed bool) {
	r := &p.result
	r.Packets++
	if when.IsZero() {
		r.Untimed++
		return bench.Where{}, false
	}

	when = when.Add(p.Offset)
	p.times.include(when)
	position, state := p.Track.at(when)
	switch state {
	case outside:
		r.Outside++
	case inGap:
		r.InGaps++
	case contested:
		r.Contested++
	case covered:
		return p.placeAt(position), true
	}
	return bench.Where{}, false
}

func (p *Placer) placeAt(position gps.Position) bench.Where {
	distance := radio.Meters(max(p.Origin.MetersTo(position), 1)) // no fix is better than a metre

	r := &p.result
	if r.Placed == 0 || distance < r.Nearest {
		r.Nearest = distance
	}
	r.Farthest = max(r.Farthest, distance)
	r.Placed++
	return bench.Where{Position: &position, Distance: &distance}
}

// Finish tells what became of the packets since it was last called. After an
// error, their places are not to be kept.
func (p *Placer) Finish() (Result, error) {
	r, times := p.result, p.times
	p.result = Result{}
	p.times = span{}

	switch {
	case r.Untimed == r.Packets:
		return r, message.Errorf("no packet has a date and a time, so none can be placed on the track")
	case r.Outside+r.Untimed == r.Packets:
		return r, p.explainApart(times)
	case r.Placed == 0 && r.Contested > 0:
		return r, message.Errorf("no packet can be placed: the file's tracks are in different places at the same time. Export only the track of the end that moved")
	case r.Placed == 0:
		return r, message.Errorf("no packet can be placed: those within the track's time all flew in its gaps. If a clock was wrong, give %v", option.ClockOffset)
	case r.Farthest > radio.MaxDistance:
		return r, message.Errorf("the track is %v from the origin: check %v", r.Farthest, option.Origin)
	}

	r.Notes = append([]string{}, p.Track.notes...)
	if offset, found := p.zoneOffset(times); found && r.Outside > r.Placed {
		r.Notes = append(r.Notes, fmt.Sprintf("Most packets lie outside the track's time. If a time zone is the cause, these places are wrong: try %v=%s.",
			option.ClockOffset, signed(offset)))
	}
	return r, nil
}

func (p *Placer) explainApart(packets span) error {
	track := p.Track.span()
	stamp := func(t time.Time) string { return t.Local().Format("2006-01-02 15:04:05 -07:00") }
	lines := []message.Message{
		message.New("the times do not overlap: the packets flew before and after the track, but none during it."),
		message.New("Packets: %s to %s", stamp(packets.first), stamp(packets.last)),
		message.New("Track:   %s to %s", stamp(track.first), stamp(track.last)),
		message.New("Check that this is the right track. If a clock was wrong, %v is added to the packets' times", option.ClockOffset),
	}

	switch {
	case packets.last.Before(track.first):
		lines[0] = message.New("the times do not overlap: the packets end %s before the track begins.", short(track.first.Sub(packets.last)))
	case packets.first.After(track.last):
		lines[0] = message.New("the times do not overlap: the packets begin %s after the track ends.", short(packets.first.Sub(track.last)))
	}
	if p.Offset != 0 {
		lines[3] = message.New("Check that this is the right track, and the sign of %v, which is added to the packets' times", option.ClockOffset)
		lines[1] = message.New("Packets: %s to %s, with the offset of %s", stamp(packets.first), stamp(packets.last), signed(p.Offset))
	}
	if offset, found := p.zoneOffset(packets); found {
		lines[3] = message.New("That looks like a time zone. If it is, give %v=%s", option.ClockOffset, signed(offset))
	}
	return message.Errorf("%v", message.Lines(lines...))
}

// zoneOffset finds a time zone's offset that would bring most of the packets'
// time within the track's, or the reverse.
func (p *Placer) zoneOffset(packets span) (offset time.Duration, found bool) {
	const widestZone = 14 * time.Hour
	track := p.Track.span()
	apart := track.middle().Sub(packets.middle().Add(-p.Offset))
	_, seconds := track.first.Local().Zone()
	local := time.Duration(seconds) * time.Second
	shorter := min(track.last.Sub(track.first), packets.last.Sub(packets.first))

	for _, offset := range []time.Duration{local, -local, apart.Round(time.Hour), apart.Round(30 * time.Minute)} {
		first, last := packets.first.Add(offset-p.Offset), packets.last.Add(offset-p.Offset)
		overlap := min(last.Sub(track.first), track.last.Sub(first), shorter)
		if offset != 0 && offset != p.Offset && offset.Abs() <= widestZone && overlap >= shorter/4*3 {
			return offset, true
		}
	}
	return 0, false
}

// short writes 9h0m0s as 9h.
func short(d time.Duration) string {
	if d >= time.Second {
		d = d.Round(time.Second)
	}
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}

func signed(d time.Duration) string {
	if d < 0 {
		return "-" + short(-d)
	}
	return "+" + short(d)
}

// Sentences tell the result to the user.
func (r Result) Sentences() []string {
	sentences := []string{fmt.Sprintf("Placed %d of %d packets on the track, %v to %v from the origin.", r.Placed, r.Packets, r.Nearest, r.Farthest)}
	for _, reason := range []struct {
		format string
		count  int
	}{
		{"Not placed, being before or after the track: %d.", r.Outside},
		{"Not placed, being in a gap of the track: %d.", r.InGaps},
		{"Not placed, because two tracks disagree at that time: %d.", r.Contested},
		{"Not placed, having no time: %d.", r.Untimed},
	} {
		if reason.count > 0 {
			sentences = append(sentences, fmt.Sprintf(reason.format, reason.count))
		}
	}
	return append(sentences, r.Notes...)
}
