package doctor

import (
	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Report is what Examine found.
type Report struct {
	Simulated bool                 `json:"simulated"`
	Channel   radio.Channel        `json:"channel"`
	Modules   []Module             `json:"modules"`
	Out       *radio.DBm           `json:"out_rssi_dbm"`
	Back      *radio.DBm           `json:"back_rssi_dbm"`
	Scan      []bench.ChannelNoise `json:"scan"`
	Suggested *radio.Channel       `json:"suggested_channel"`
	Notes     []message.Message    `json:"notes"`
	Problems  []message.Message    `json:"problems"`
}

// Module is one module as it was found.
type Module struct {
	Port       string           `json:"port"`
	Serial     int              `json:"serial"`
	Firmware   string           `json:"firmware"`
	HasSNR     bool             `json:"has_snr"`
	Mode       radio.Mode       `json:"mode"`
	Channel    radio.Channel    `json:"channel"`
	Power      radio.Power      `json:"power_dbm"`
	Group      driver.Group     `json:"group"`
	Own        driver.Address   `json:"own"`
	Peer       driver.Address   `json:"dst"`
	Encrypted  bool             `json:"has_aes_key"`
	Auto       string           `json:"auto"`
	Responder  *message.Message `json:"responder"`
	Supply     *int             `json:"supply_mv"`
	Noise      *radio.DBm       `json:"noise_dbm"`
	Selftest   []driver.Finding `json:"selftest"`
	Transcript *string          `json:"transcript"`
	// Untouched means that the checks which replace its settings were left out.
	Untouched bool `json:"untouched"`
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, message.New(format, args...))
}

func (r *Report) problemf(format string, args ...any) {
	r.Problems = append(r.Problems, message.New(format, args...))
}
