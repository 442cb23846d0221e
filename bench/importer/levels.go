package importer

import (
	"math"
	"slices"
	"strconv"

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
	trend        noiseTrend
	// unwrappable is found when first needed.
	unwrappable map[int]bool
}

func (t *table) noLevel() bool {
	cell := t.cells[rssiColumn]
	return in(blanks, cell) || in(lossWords, cell) || t.marksLoss(cell)
}

// marksLoss compares by value, so that 0 also stands for 0.0.
func (t *table) marksLoss(cell string) bool {
	if t.LostValue == "" || cell == t.LostValue {
		return cell == t.LostValue
	}
	marker, err := strconv.ParseFloat(t.LostValue, 64)
	if err != nil {
		return false
	}
	v, _, err := parseNumber(cell, small, t.mark)
	return err == nil && v == marker
}

// usualMarkers are what loggers write for a lost packet, without the sign.
var usualMarkers = []float64{0, 255, 256, 999, 9999, 32768}

var otherLevelUnits = wordSet("mw w dbw dbuv dbμv dbuv/m dbμv/m %")

func (t *table) rssi() *radio.DBm {
	if t.noLevel() {
		return nil
	}
	v, unit, present := t.number(rssiColumn, small)
	switch {
	case !present:
	case in(otherLevelUnits, unit) || unit != t.units[rssiColumn] && unit != "dbm" && unit != "db":
		t.fail(t.index[rssiColumn], "is not a number in dBm")
	case v < 0 && v >= -200:
		t.levels.negative = true
	case v == 0 && t.mesh != nil: // not measured
		return nil
	case mayHaveWrapped(v) && t.own == nil:
		if t.levels.unwrappable == nil {
			t.levels.unwrappable = t.findUnwrappable()
		}
		if t.levels.unwrappable[t.rowAt] {
			t.skip("positive RSSI values that seem to lack their minus (their packets are kept)", t.rowAt)
			return nil
		}
		if t.levels.wrapped == 0 {
			t.levels.firstWrapped = t.rowAt
		}
		t.levels.wrapped++
		v -= 256
	case t.own != nil && v >= 0 && v <= 30:
	case t.LostValue != "":
		t.fail(t.index[rssiColumn], "is no level in dBm, which is negative")
	default:
		refuse := t.fail
		if slices.Contains(usualMarkers, math.Abs(v)) {
			refuse = t.doubt
		}
		refuse(t.index[rssiColumn], "is no level in dBm, which is negative. If it marks a lost packet, give %v=%g", option.LostValue, v)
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
	if p.RSSI == nil || p.SNR == nil || *p.SNR >= 0 || t.failed != nil {
		return
	}
	t.levels.underNoise++
	t.levels.trend.add(float64(*p.SNR), float64(*p.RSSI), p.Distance)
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
	case levels.trend.standsStill():
		return needOption("its RSSI stays near %.0f dBm while the SNR falls, so this radio leaves the SNR out, and weak packets would look too strong: "+
			"give %v. To keep the levels as they are, give %v %s", levels.trend.y/levels.trend.n, option.AddSNR, option.Columns, snrColumn.setTo(noColumn))
	case levels.underNoise > 0:
		t.notef("The RSSI is assumed to include a negative SNR, as an LRA1's does. "+
			"Other radios' may not, and then weak packets look too strong: %v adds it.", option.AddSNR)
	case t.AddSNR:
		t.notef("No packet has both an RSSI and a negative SNR, so %v changed nothing.", option.AddSNR)
	}
	return nil
}
