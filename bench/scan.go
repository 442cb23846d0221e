package bench

import (
	"cmp"
	"context"
	"slices"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// ChannelNoise is the peak level on one channel, the worst of the modules that read it.
type ChannelNoise struct {
	Channel radio.Channel `json:"channel"`
	Level   radio.DBm     `json:"noise_dbm"`
}

// ErrCannotSense means that no module's firmware can read the channel level.
var ErrCannotSense = message.Errorf("this firmware cannot read the noise: it has no Sens")

// Scan reads the noise on every channel. It sends nothing.
func Scan(ctx context.Context, modules []*driver.Module, onChannel func(radio.Channel)) (scan []ChannelNoise, err error) {
	for c := radio.MinChannel; c <= radio.MaxChannel; c++ {
		onChannel(c)
		var levels []radio.DBm
		for _, m := range modules {
			level, err := ReadNoise(ctx, m, c)
			if err != nil {
				return nil, err
			}
			if level != nil {
				levels = append(levels, *level)
			}
		}
		if len(levels) == 0 {
			return nil, ErrCannotSense
		}
		scan = append(scan, ChannelNoise{c, slices.Max(levels)})
	}
	return scan, nil
}

// ReadNoise returns the peak level on a channel, or nil if the firmware cannot
// tell. It always reads in one mode, so that readings can be compared.
func ReadNoise(ctx context.Context, m *driver.Module, c radio.Channel) (*radio.DBm, error) {
	if err := m.Configure(ctx, noiseSettings(c)); err != nil {
		return nil, err
	}
	return m.Noise(ctx)
}

func noiseSettings(c radio.Channel) driver.Settings {
	return driver.Settings{Mode: radio.MustMode("SF10BW125"), Channel: c}
}

// Quietest picks a low-band channel from a scan. Among those that are about as
// quiet, it prefers one that takes every bandwidth as a low-band channel, then quiet
// neighbours, then the one nearest the default.
func Quietest(scan []ChannelNoise) ChannelNoise {
	const alike = 3 // dB by which readings of one channel differ
	widest := radio.MustMode("SF10BW500")
	low := slices.DeleteFunc(slices.Clone(scan), func(n ChannelNoise) bool { return !n.Channel.LowBand(radio.GFSK) })
	floor := slices.MinFunc(low, func(a, b ChannelNoise) int { return cmp.Compare(a.Level, b.Level) }).Level
	penalty := func(n ChannelNoise) (points radio.Channel) {
		if n.Level > floor+alike {
			points += 1000
		}
		if n.Channel.Complies(widest) != nil || !n.Channel.LowBand(widest) {
			points += 200
		}
		if slices.ContainsFunc(scan, func(o ChannelNoise) bool {
			return max(o.Channel-n.Channel, n.Channel-o.Channel) == 1 && o.Level > floor+alike
		}) {
			points += 50
		}
		return points + max(n.Channel-radio.DefaultChannel, radio.DefaultChannel-n.Channel)
	}
	return slices.MinFunc(low, func(a, b ChannelNoise) int { return cmp.Compare(penalty(a), penalty(b)) })
}
