package importer

import (
	"math"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// lowestWrapped is -156 dBm in a signed byte, which is under what any LoRa radio hears.
const lowestWrapped = 100

// levelTally is what the levels of a table showed, to be said once at its end.
type levelTally struct {
	negative     bool
	wrapped      int
	firstWrapped int // line
	underNoise   int // rows with a level and a negative SNR
}

func (t *table) noLevel() bool {
	cell := t.cells[rssiColumn]
	return in(blanks, cell) || in(lossWords, cell) || cell == t.LostValue
}

var otherLevelUnits = wordSet("mw w dbw dbuv dbμv dbuv/m dbμv/m %")

func (t *table) rssi() *radio.DBm {
	if t.noLevel() {
		return nil
	}
	v, unit, _ := t.number(rssiColumn, small)
	switch {
	case in(otherLevelUnits, unit) || unit != t.units[rssiColumn] && unit != "dbm" && unit != "db":
		t.fail(t.index[rssiColumn], "is not a number in dBm")
	case v < 0 && v >= -200:
		t.levels.negative = true
	case v == 0 && t.mesh != nil: // not measured
		return nil
	case v >= lowestWrapped && v <= math.MaxInt8 && v == math.Trunc(v) && t.own == nil:
		if t.levels.wrapped == 0 {
			t.levels.firstWrapped = t.rowAt
		}
		t.levels.wrapped++
		v -= 256
	case v < -200 || v > 30 || t.own == nil:
		t.fail(t.index[rssiColumn], "is no level in dBm, which is negative. If it marks a lost packet, give %v=%g", option.LostValue, v)
	}
	return new(radio.DBm(v))
}

func (t *table) snr() *radio.DB {
	v, _, present := t.number(snrColumn, small)
	if !present {
		return nil
	}
	return new(radio.DB(v))
}

// reconcileSNR makes another radio's level what an LRA1 would report, if that is asked for.
func (t *table) reconcileSNR(p *bench.Packet) {
	if p.RSSI == nil || p.SNR == nil || *p.SNR >= 0 {
		return
	}
	t.levels.underNoise++
	if t.AddSNR {
		p.RSSI = new(p.RSSI.Plus(*p.SNR))
	}
}

// finishLevels says what was assumed about the levels.
func (t *table) finishLevels() error {
	levels := t.levels
	switch {
	case levels.wrapped > 0 && !levels.negative:
		return message.Errorf("no RSSI in it is negative, so line %d may have wrapped in a signed byte or may lack its minus: write the levels in dBm",
			levels.firstWrapped)
	case levels.wrapped > 0:
		t.notef("RSSI values that wrapped in a signed byte were unwrapped, so that 127 is -129 dBm: %d, first on line %d.",
			levels.wrapped, levels.firstWrapped)
	}

	switch {
	case !t.has(rssiColumn):
		t.notef("The file has no RSSI, so its packets have no levels. If a column does hold them, give %v rssi=HEADER.", option.Columns)
	case levels.underNoise > 0 && t.AddSNR:
		t.notef("Rows whose negative SNR was added to the RSSI, as an LRA1 does: %d.", levels.underNoise)
	case levels.underNoise > 0:
		t.notef("The RSSI is assumed to include a negative SNR, as an LRA1's does. "+
			"Other radios' may not, and then weak packets look too strong: %v adds it.", option.AddSNR)
	case t.AddSNR:
		t.notef("No packet has both an RSSI and a negative SNR, so %v changed nothing.", option.AddSNR)
	}
	return nil
}
