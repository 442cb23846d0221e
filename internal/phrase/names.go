// Package phrase gives each name and each kind of figure its one wording, so that
// no two outputs round or call a thing differently. Package present builds pages from them.
package phrase

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// Mode names a mode, which a log may leave unknown.
func Mode(m radio.Mode) message.Message {
	if !m.Known() {
		return message.New("unknown mode")
	}
	return message.Text(m.String())
}

// Setting names a mode and a power, as far as they are known.
func Setting(mode radio.Mode, power *radio.Power) message.Message {
	if power == nil {
		return Mode(mode)
	}
	return message.New("%v at %d dBm", Mode(mode), *power)
}

// Home says where a responder waits.
func Home(h responder.Home) message.Message {
	return message.New("%v on channel %d, group %d", h.Mode, h.Channel, h.Group)
}

var statuses = map[predict.Status]message.Message{
	predict.Holds:       message.New("holds"),
	predict.Unconfirmed: message.New("unconfirmed"),
	predict.Delivers:    message.New("delivers"),
	predict.Heard:       message.New("heard"),
	predict.Marginal:    message.New("marginal"),
	predict.Lossy:       message.New("lossy"),
	predict.Dead:        message.New("dead"),
	predict.Blocked:     message.New("blocked"),
	predict.Unknown:     message.New("unknown"),
}

// Status names a status. A setting that was not tried has none.
func Status(s predict.Status) message.Message { return statuses[s] }

var zones = map[propagation.Zone]message.Message{
	"":                     Unknown,
	propagation.Inside:     message.New("inside"),
	propagation.InBand:     message.New("in band"),
	propagation.Beyond:     message.New("beyond"),
	propagation.OutOfRange: message.New("too far"),
}

// Zone places a distance against the vendor's advice.
func Zone(z propagation.Zone) message.Message { return zones[z] }

var kinds = map[bench.Kind]message.Message{
	bench.KindSweep:  message.New("sweep"),
	bench.KindTune:   message.New("tune"),
	bench.KindSoak:   message.New("soak"),
	bench.KindWalk:   message.New("walk"),
	bench.KindListen: message.New("listen"),
	bench.KindImport: message.New("import"),
}

// Kind names a kind of run: in English, by the command that makes it.
func Kind(k bench.Kind) message.Message {
	if name, known := kinds[k]; known {
		return name
	}
	return message.Text(string(k))
}

// Title names a run in a line.
func Title(r bench.Run) message.Message {
	title := message.New("Run %d: %v, %v", r.ID, Kind(r.Kind), Clock(r.Started))
	if r.Source != "" {
		title = message.New("Run %d: %v of %s, %v", r.ID, Kind(r.Kind), r.Source, Clock(r.Started))
	}
	return message.List(title, message.Text(r.Note))
}

// Link describes the antennas.
func Link(l propagation.Link) message.Message {
	return message.New("antennas %v high, %v, cable loss %v, %g MHz", ends(l.Height, "m"), ends(l.Gain, "dBi"), ends(l.CableLoss, "dB"), l.Frequency)
}

func ends[T ~float64](pair [2]T, unit string) message.Message {
	if pair[0] == pair[1] {
		return message.Textf("%g %s", float64(pair[0]), unit)
	}
	return message.New("%g and %g %s", float64(pair[0]), float64(pair[1]), unit)
}

// Of makes a message of a finding, a place, a bearing or a length of time, which package wording knows.
func Of[T predict.Finding | predict.Place | predict.Bearing | predict.Seconds](value T) message.Message {
	return message.New("%v", value)
}

// Findings words those that play one of the roles, or all if none is given.
func Findings(findings []predict.Finding, roles ...predict.Role) (sentences []message.Message) {
	for _, f := range findings {
		if len(roles) == 0 || slices.Contains(roles, f.Role) {
			sentences = append(sentences, Of(f))
		}
	}
	return sentences
}
