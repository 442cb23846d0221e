package sim

import "lra1bench/driver/radio"

// The channel grid, in Hz.
const (
	gridOrigin  = 915_800_000
	gridSpacing = 200_000
)

// bandwidthNames are in kHz, by the value of Bw.
var bandwidthNames = [...]string{"7.8", "10.4", "15.6", "20.8", "31.25", "41.7", "62.5", "125", "250", "500"}

// tuning is what a transmitter and a receiver must agree on.
type tuning struct {
	channel radio.Channel // the nearest to the carrier
	mode    radio.Mode

	// Both are 0 unless the settings come from maintenance mode.
	offsetHz int32 // of the carrier from the channel
	narrowBy int32 // steps of Bw below 62.5 kHz, whose airtime and sensitivity stand in
}

// gridFrequency is the Frq that belongs to the channel.
func (s *Settings) gridFrequency() int32 {
	hz := gridOrigin + s.Ch*gridSpacing
	if s.Modem == 1 && s.Bw == 8 { // two channels are bonded
		hz += gridSpacing / 2
	}
	return hz
}

// tuning follows Frq, as the radio does, whatever Ch says.
func (s *Settings) tuning() tuning {
	astray := s.Frq - s.gridFrequency()
	nearest := (gridSpacing*s.Ch + astray + gridSpacing/2) / gridSpacing
	channel := min(max(radio.Channel(nearest), radio.MinChannel), radio.MaxChannel)
	t := tuning{channel: channel, mode: radio.GFSK, offsetHz: astray - (int32(channel)-s.Ch)*gridSpacing}

	if s.Modem == 1 {
		t.narrowBy = max(6-s.Bw, 0)
		t.mode, _ = radio.LoRa(int(s.Sf), radio.BW62<<max(s.Bw-6, 0), int(s.Cr)+4) // assign admits only real modes
	}
	return t
}

func (t tuning) frequency() radio.MHz { return t.channel.Frequency(t.mode) }

// carries reports whether a frame is short enough. SF6 cuts the payload to its fixed frame.
func (t tuning) carries(frame *frameBuffer) bool {
	return t.mode.SF() == 6 || t.mode.Fits(t.channel, len(frame.payload())) == nil
}

func (t tuning) decodes(sent tuning) bool {
	if t.channel != sent.channel || t.offsetHz != sent.offsetHz || t.narrowBy != sent.narrowBy {
		return false
	}

	a, b := t.mode, sent.mode
	// The coding rate is in the header, which SF6 lacks.
	return a.SF() == b.SF() && a.BW() == b.BW() && (a.SF() != 6 || a == b)
}
