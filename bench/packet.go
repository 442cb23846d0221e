package bench

import (
	"fmt"
	"time"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Direction is the way that a packet went.
type Direction string

// Out is from the near module, which the bench drives, to the far one.
const (
	Out  Direction = "out"
	Back Direction = "back"
)

// Outcome is what became of a packet.
type Outcome string

// The outcomes.
const (
	Received Outcome = "received"
	Lost     Outcome = "lost"
	// Blocked was held back by carrier sense, and never flew.
	Blocked Outcome = "blocked"
	// Unknown was sent and not answered, and the far end could not be asked why.
	Unknown Outcome = "unknown"
	// Void takes back an earlier packet, which turned out to prove nothing.
	Void Outcome = "void"
)

// Setting is one combination to measure.
type Setting struct {
	Mode  radio.Mode
	Power radio.Power
}

func (s Setting) String() string { return fmt.Sprintf("%v at %d dBm", s.Mode, s.Power) }

// Where is the far end's place when a packet flew. Nil is not known.
type Where struct {
	// Spot is the number of the run's Spot, or 0 on the move.
	Spot     int
	Distance *radio.Meters
	Position *gps.Position
}

// Packet is one measurement. Nil and zero values are not known.
type Packet struct {
	// ID is 0 until a Recorder has taken the packet.
	ID   int64
	Time time.Time
	Where
	Mode      radio.Mode
	Power     *radio.Power
	Direction Direction
	Outcome   Outcome
	RSSI      *radio.DBm
	SNR       *radio.DB
	// Inferred marks a loss deduced from a gap in someone else's transmissions or,
	// on a walk, from unanswered calls to a responder that proved to be running.
	Inferred bool
	// Hops counts the relays that it came through. If any, RSSI and SNR are those of the last hop.
	Hops int
}

// Recorder keeps packets.
type Recorder interface {
	// Record commits all the packets or none. It gives a new packet its ID, and
	// updates the outcome of one that has an ID, or removes it if that is Void.
	Record(packets []*Packet) error
}

// RecorderFunc makes a function a Recorder.
type RecorderFunc func([]*Packet) error

// Record calls f.
func (f RecorderFunc) Record(packets []*Packet) error { return f(packets) }

// Tally sums the packets of one direction.
type Tally struct {
	Received, Lost, Blocked, Unknown int
	// Inferred counts the lost ones that are Inferred.
	Inferred int
	Levels   predict.Levels
	SNR      *radio.DB // mean
}

// Sent counts the packets that flew.
func (t Tally) Sent() int { return t.Received + t.Lost + t.Unknown }

// Add counts one packet, but for its SNR.
func (t *Tally) Add(p *Packet) {
	switch p.Outcome {
	case Received:
		if t.Received++; p.RSSI != nil {
			t.Levels.Add(*p.RSSI)
		}
	case Lost:
		if t.Lost++; p.Inferred {
			t.Inferred++
		}
	case Blocked:
		t.Blocked++
	case Unknown:
		t.Unknown++
	}
}

// Result sums a run's packets of one setting at one spot or, on the move, in one
// band of distance.
type Result struct {
	Spot int
	// Within a band, Distance is the mean and Farthest the greatest.
	Distance  *radio.Meters
	Farthest  radio.Meters
	Band      *[2]radio.Meters
	Mode      radio.Mode
	Power     *radio.Power
	Out, Back Tally
}
