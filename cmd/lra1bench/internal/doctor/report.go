package doctor

import (
	"fmt"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/driver"
	"lra1bench/driver/radio"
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
	Notes     []string             `json:"notes"`
	Problems  []string             `json:"problems"`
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
	Responder  *string          `json:"responder"`
	Supply     *int             `json:"supply_mv"`
	Noise      *radio.DBm       `json:"noise_dbm"`
	Selftest   []driver.Finding `json:"selftest"`
	Transcript *string          `json:"transcript"`
	// Untouched means that the checks which replace its settings were left out.
	Untouched bool `json:"untouched"`
}

// Translated returns the report with its notes and problems in the user's language. JSON keeps them in English.
func (r *Report) Translated() Report {
	translated := *r
	translated.Notes = translate(r.Notes)
	translated.Problems = translate(r.Problems)
	return translated
}

func translate(sentences []string) (translated []string) {
	for _, sentence := range sentences {
		text := wording.T(sentence)
		if strings.HasSuffix(text, ".") { // an error, made a sentence by its full stop
			text = wording.Tf("%s.", wording.T(strings.TrimSuffix(sentence, ".")))
		}
		translated = append(translated, text)
	}
	return translated
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Report) problemf(format string, args ...any) {
	r.Problems = append(r.Problems, fmt.Sprintf(format, args...))
}
