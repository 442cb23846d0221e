package bench

import (
	"context"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// Link is two modules that can measure the path between them.
//
// Methods that return packets may return some along with an error, and these
// must be recorded too. They include earlier packets whose Outcome has changed.
type Link interface {
	// Check returns driver.ErrRefused if a module at hand does not accept the mode.
	Check(context.Context, radio.Mode) error
	// Noise reads the idle channel at each end that can tell.
	Noise(context.Context) ([2]*radio.DBm, error)
	// Answering reports whether Back packets come only as answers to Out ones.
	Answering() bool
	// Exchange takes one step towards measuring a packet. A step may yield none.
	Exchange(context.Context, Probe) ([]*Packet, error)
	// Settle takes one step towards resolving Unknown packets, and reports
	// whether none are left.
	Settle(context.Context) (packets []*Packet, settled bool, err error)
	// Leave makes one quick try at settling, and lets the far end go.
	Leave(context.Context) ([]*Packet, error)
	// FarSerial is the far module's serial number, or 0 until that has answered.
	FarSerial() int
	Clock() driver.Clock
}

// Probe asks a Link for one packet.
type Probe struct {
	Setting
	Where
	// Direction is Out on an answering Link, whatever is asked.
	Direction Direction
	// Left is about how many more will follow in this setting.
	Left int
	// Moving means that the probe cannot be repeated. If the far end cannot be
	// reached, the Link may then return a packet in its stead, and resolve it later.
	Moving bool
}

// Packet returns the probe's packet, with the given fate.
func (p Probe) Packet(t time.Time, d Direction, o Outcome) *Packet {
	return &Packet{Time: t, Where: p.Where, Mode: p.Mode, Power: &p.Power, Direction: d, Outcome: o}
}

var (
	// ErrNoAnswer means that the far end did not answer a request, which is no
	// measurement: its battery may be flat.
	ErrNoAnswer = message.Errorf("the responder does not answer")
	// ErrDisturbed means that someone else's packet got in the way.
	ErrDisturbed = message.Errorf("another transmitter uses this group: choose another %v or %v", option.Group, option.Channel)
)
