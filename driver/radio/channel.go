package radio

import "lra1bench/internal/message"

// Channel is an ARIB STD-T108 channel number.
type Channel int

// The module's channels, and the one it leaves the factory on.
const (
	MinChannel     Channel = 24
	MaxChannel     Channel = 61
	DefaultChannel Channel = 36
)

// Frequency returns the carrier frequency of mode m on the channel.
func (c Channel) Frequency(m Mode) MHz {
	tenths := 9158 + 2*int(c)
	if m.bw == BW250 {
		tenths++ // two channels are bonded
	}
	return MHz(tenths) / 10
}

// LowBand reports whether mode m on the channel falls under the low band's
// rules, which allow long frames and short pauses.
func (c Channel) LowBand(m Mode) bool {
	if m.bw >= BW250 {
		return c <= 37
	}
	return c <= 38
}

// Allows says why no firmware accepts mode m on the channel, or returns nil.
// Some builds refuse more; only the module can tell. See Complies for what may be sent.
func (c Channel) Allows(m Mode) error {
	switch {
	case c < MinChannel || c > MaxChannel:
		return message.Errorf("there is no channel %d: it is %d to %d", c, MinChannel, MaxChannel)
	case m.bw >= BW250 && c == MaxChannel, m.bw == BW500 && c == MinChannel:
		return message.Errorf("%v kHz does not fit on channel %d", m.bw, c)
	}
	return nil
}

// Complies is Allows, but also refuses the bandwidths that the firmware's source
// marks as against ARIB STD-T108, though most builds of it would send them.
func (c Channel) Complies(m Mode) error {
	if m.bw >= BW250 && c == 32 || m.bw == BW500 && c == 33 {
		return message.Errorf("%v kHz on channel %d is against ARIB STD-T108, according to the firmware's source", m.bw, c)
	}
	return c.Allows(m)
}
