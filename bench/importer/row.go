package importer

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strings"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// addPackets adds the packets of the present row.
func (t *table) addPackets() error {
	if t.mesh != nil {
		if what := t.notDirect(); what != "" {
			t.skip(what, t.rowAt)
			return nil
		}
	}
	if t.own == nil && !t.wanted(t.cells[senderColumn], t.cells[receiverColumn], t.rowAt) {
		return nil
	}
	if sender := t.cells[senderColumn]; t.links != nil && sender != "" && strings.EqualFold(sender, t.cells[receiverColumn]) {
		t.skip("rows from a place to itself", t.rowAt)
		return nil
	}

	if t.averages && t.noLevel() {
		t.skip("rows without an average", t.rowAt)
		return nil
	}

	e := &t.entry
	*e = entry{line: t.rowAt, sender: t.cells[senderColumn], payload: t.cells[payloadColumn]}
	p := &e.Packet
	*p = bench.Packet{Mode: t.mode(), Power: t.power(), Direction: t.direction()}
	p.Position = t.position()
	p.Distance = t.distance(p.Position)
	p.Time = t.time()
	if t.own != nil {
		return t.addOwn(p)
	}
	if t.links != nil {
		t.findLink(e)
		p.Distance = t.linkDistance(e.link, p.Distance)
	}

	received, lost := t.counts()
	if received > 0 {
		p.RSSI, p.SNR = t.rssi(), t.snr()
		t.reconcileSNR(p)
	}
	if t.failed != nil {
		return t.failed
	}
	if received > 0 {
		t.bad.good++
	}
	if e.omitted {
		t.skip("rows at a distance of 0, where no model of the level applies", t.rowAt)
	} else if received > 1 && p.RSSI != nil {
		t.note("Each packet of a spot gets that row's RSSI, so the spread within a spot is not known.")
	}

	p.Outcome = bench.Received
	for i := range received + lost {
		if i == received {
			p.Outcome, p.RSSI, p.SNR = bench.Lost, nil, nil
			e.garbled = t.has(messageColumn) && crcError.MatchString(t.cells[messageColumn])
		}
		if t.gaps.enabled {
			t.readCounter(e)
			if e.clock = p.Time; e.clock.IsZero() {
				e.clock = t.day.read(t.cells[timeColumn])
			}
		}
		if err := t.take(e); err != nil {
			return err
		}
	}
	return nil
}

// number reads a cell, and returns its own unit or else its column's.
func (t *table) number(r role, s size) (v float64, unit string, present bool) {
	if in(blanks, t.cells[r]) {
		return 0, "", false
	}
	v, unit, err := parseNumber(t.cells[r], s, t.mark)
	if errors.Is(err, errMark) {
		t.doubt(t.index[r], "%v", err)
	} else if err != nil {
		t.fail(t.index[r], "%v", err)
	}
	return v, cmp.Or(unit, t.units[r]), err == nil
}

func (t *table) position() *gps.Position {
	angle := func(r role, positive, negative string) (float64, bool) {
		v, unit, present := t.number(r, small)
		switch unit = strings.TrimLeft(unit, "°度"); {
		case unit == negative:
			v = -v
		case unit != positive && unit != "" && unit != t.units[r]:
			t.fail(t.index[r], "is not in decimal degrees")
		}
		return v, present
	}
	latitude, hasLatitude := angle(latitudeColumn, "n", "s")
	longitude, hasLongitude := angle(longitudeColumn, "e", "w")
	p := gps.Position{Latitude: latitude, Longitude: longitude}
	switch {
	case !hasLatitude || !hasLongitude || p == gps.Position{}: // 0,0 is a receiver without a fix
		return nil
	case math.Abs(latitude) > 90:
		t.failWithHint(t.index[latitudeColumn], message.New("is no latitude in decimal degrees"),
			message.New("If the columns are swapped, name them with %v", option.Columns))
	case !p.Valid():
		t.fail(t.index[longitudeColumn], "is no longitude in decimal degrees")
	}
	return &p
}

var metersPer = map[string]float64{"": 1, "m": 1, "meters": 1, "metres": 1, "メートル": 1, "km": 1000, "キロ": 1000, "cm": 0.01, "ft": 0.3048, "mi": 1609.344}

func (t *table) distance(at *gps.Position) *radio.Meters {
	unknown := t.cells[distanceColumn] == "?"
	if unknown {
		t.cells[distanceColumn] = ""
	}
	v, unit, present := t.number(distanceColumn, large)
	if present && v == 0 && t.own == nil {
		// Beside positions, 0 is what a logger writes while it has no fix.
		present = false
		if !t.has(latitudeColumn) && t.links == nil {
			t.entry.omitted = true
			return nil
		}
	}

	switch scale := metersPer[unit]; {
	case present && scale == 0:
		t.fail(t.index[distanceColumn], "is not a number in m or km (its unit reads %.10q)", unit)
	case present:
		if scale != 1 {
			v = math.Round(v*scale*1e6) / 1e6 // so that 1.1 km is 1100 m exactly
		}
		if t.above = new(radio.Meters(v)); v < 0.01 || *t.above > radio.MaxDistance {
			t.fail(t.index[distanceColumn], "is out of range: a distance is 0.01 m to %v", radio.MaxDistance)
		}
		return t.above
	case at != nil && t.Run.Origin != nil:
		d := radio.Meters(t.Run.Origin.MetersTo(*at))
		if d > radio.MaxDistance {
			t.failWithHint(t.index[latitudeColumn], message.New("is %v from the origin", d), message.New("Check %v", option.Origin))
		}
		return new(max(d, 1)) // no fix is better than a metre
	case t.Distance != nil:
		return t.Distance
	case unknown:
		t.above = nil
		t.note("Packets without a position are kept, at an unknown distance.")
	case t.Blank == SameAsAbove:
		return t.above
	case t.Track != nil || t.links != nil:
	case t.own == nil && t.Blank != NotKnown && !t.has(latitudeColumn):
		t.doubt(t.index[distanceColumn], "is no distance: give %v above (for merged cells) or %v unknown", option.Blank, option.Blank)
	case t.own == nil && t.failed == nil:
		t.note("Packets without a position are kept, at an unknown distance.")
	}
	return nil
}

func (t *table) power() *radio.Power {
	v, unit, present := t.number(powerColumn, small)
	if !present {
		return t.Power
	}
	if unit == "mw" {
		v = 10 * math.Log10(v)
	}
	if !(math.Abs(v) <= 40) {
		hint := message.New("If it is the received level, give %v rssi=%d", option.Columns, t.index[powerColumn]+1)
		if t.has(rssiColumn) {
			hint = message.New("To leave the column out, give %v %s", option.Columns, powerColumn.setTo(noColumn))
		}
		t.failWithHint(t.index[powerColumn], message.New("is no transmit power in dBm"), hint)
	}
	return new(radio.Power(math.Round(v)))
}

func (t *table) direction() bench.Direction {
	switch strings.ToLower(t.cells[directionColumn]) {
	case "back", "復路", "下り":
		return bench.Back
	case "out", "", "往路", "上り":
	default:
		t.note("The direction column holds neither out nor back, so all its packets count as out.")
	}
	return bench.Out
}

// mode takes what the row has of a mode, and the rest from the options.
func (t *table) mode() radio.Mode {
	key := [4]string(t.cells[modeColumn : crColumn+1])
	mode, seen := t.modes[key]
	if seen {
		return mode
	}
	var err error
	column := modeColumn
	switch name, sf := key[0], key[1]; {
	case !in(blanks, name):
		mode, err = parseMode(name)
	case in(blanks, sf):
		mode = t.Mode
	case key[2] != "" || t.Mode.BW() != 0:
		mode, column, err = t.assemble(sf, key[2], key[3])
	default:
		if t.soleSF = cmp.Or(t.soleSF, sf); sf != t.soleSF {
			t.doubt(t.index[sfColumn], "is a second spreading factor, but the bandwidth is missing: give it by %v, such as SF7BW125", option.Mode)
		}
		t.notef("The file has a spreading factor but no bandwidth, so the mode is unknown; %v supplies it.", option.Mode)
	}
	if err != nil {
		t.fail(t.index[column], "gives no mode that the LRA1 has: %v. To import the levels anyway, give %v %s", err, option.Columns, t.without(column))
	}
	if t.failed == nil {
		t.modes[key] = mode
	}
	return mode
}

// without returns the entries of Options.Columns that get round a bad part of a mode.
func (t *table) without(bad role) string {
	switch {
	case bad == crColumn:
		return crColumn.setTo(noColumn)
	case bad != modeColumn:
		return sfColumn.setTo(noColumn)
	case t.has(sfColumn) && t.sfFailsToo():
		return modeColumn.setTo(noColumn) + "," + sfColumn.setTo(noColumn)
	}
	return modeColumn.setTo(noColumn)
}

func (t *table) sfFailsToo() bool {
	_, _, err := t.assemble(t.cells[sfColumn], t.cells[bwColumn], t.cells[crColumn])
	return err != nil
}

var (
	trailingRate = regexp.MustCompile(`(?i)(?:CR)?(4/\d)$`)
	modeSpacing  = strings.NewReplacer(" ", "", "_", "", ",", "", "-", "")
)

// parseMode also takes "SF12 BW125 4/5".
func parseMode(text string) (radio.Mode, error) {
	return radio.ParseMode(trailingRate.ReplaceAllString(modeSpacing.Replace(text), "CR$1"))
}

var rateSpelling = strings.NewReplacer(" ", "", "CR", "", "∕", "/", "⁄", "/", "_", "/", ":", "/")

// parseCodingRate also takes the denominator alone, as Arduino libraries give it.
func parseCodingRate(text string) (int, error) {
	plain := rateSpelling.Replace(strings.ToUpper(text))
	if rate, err := radio.ParseCodingRate("4/" + strings.TrimPrefix(plain, "4/")); err == nil {
		return rate, nil
	}
	return radio.ParseCodingRate(text)
}

// assemble makes a mode of its parts. With an error, it returns the part to blame.
func (t *table) assemble(sf, bw, cr string) (radio.Mode, role, error) {
	bandwidth, rate := t.Mode.BW(), max(t.Mode.CR(), 5)
	var err error
	if bw != "" {
		if hz, _, _ := parseNumber(bw, whole, t.mark); hz > 1000 {
			bandwidth = radio.Bandwidth(hz)
		} else if bandwidth, err = radio.ParseBandwidth(strings.ReplaceAll(bw, ",", ".")); err != nil {
			return radio.Mode{}, bwColumn, err
		}
	}
	if cr != "" {
		if rate, err = parseCodingRate(cr); err != nil {
			return radio.Mode{}, crColumn, err
		}
	}
	factor, _, _ := parseNumber(strings.TrimPrefix(strings.ToUpper(sf), "SF"), whole, t.mark) // 0 is refused below
	mode, err := radio.LoRa(int(factor), bandwidth, rate)
	return mode, sfColumn, err
}
