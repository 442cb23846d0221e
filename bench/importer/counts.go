package importer

import (
	"math"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// beginCounts decides which columns tell how many packets a row stands for, and gives up the others.
func (t *table) beginCounts(sample [][]string) error {
	sent := t.has(sentColumn) || t.Sent > 0
	received, lost := t.has(receivedColumn), t.has(lostColumn)
	counted := sent && (received || lost) || received && lost
	if t.has(deliveredShareColumn) {
		t.drop(lostShareColumn)
	}
	// Beside a counter, a share is a running total.
	if counted || !sent && t.has(counterColumn) {
		t.drop(lostShareColumn, deliveredShareColumn)
	}
	if sent && received {
		t.drop(lostColumn)
	}

	share := t.shareColumn()
	t.summed = sent || counted || t.has(share)
	switch {
	case t.has(share) && !sent:
		return needOption("column %d (%.30q) is a share, and a share is a count only with the number of packets sent for each row: "+
			"give %v N, or %v %s to leave it out", t.index[share]+1, clean(t.names[t.index[share]]), option.Sent, option.Columns, share.setTo(noColumn))
	case t.has(share):
		t.findShareUnit(share, sample)
	case t.Sent > 0 && !counted:
		return needOption("%v needs a column that says how many arrived: name it with %v received=HEADER, lost=, pdr= or per=", option.Sent, option.Columns)
	}
	if t.Sent > 0 && t.has(sentColumn) {
		t.notef("The file says how many packets were sent, so %v was not used.", option.Sent)
	}

	t.listsLoss = t.summed || received || lost
	if t.summed {
		t.drop(counterColumn, payloadColumn)
	}
	if t.summed && t.Interval > 0 {
		t.notef("The file counts its losses, so %v was not used.", option.Interval)
	}
	return nil
}

func (t *table) shareColumn() role {
	if t.has(deliveredShareColumn) {
		return deliveredShareColumn
	}
	return lostShareColumn
}

// findShareUnit tells per cent from fractions in a column that does not say.
func (t *table) findShareUnit(share role, sample [][]string) {
	if t.units[share] == "%" {
		return
	}
	overOne := false
	for _, row := range sample {
		v, unit, _ := parseNumber(cellOf(row, t.index[share]), small, t.mark) // a bad cell fails in its turn
		if unit == "%" {
			t.units[share] = unit
			return
		}
		overOne = overOne || v > 1
	}

	name := clean(t.names[t.index[share]])
	if overOne {
		t.units[share] = "%"
		t.notef("%.30q has no unit, and is taken to be in per cent. If it counts packets, name it with %v lost= or received=.", name, option.Columns)
	} else {
		t.notef("%.30q has no unit and never passes 1, so 1 is taken for 100%%. If it is in per cent, add (%%) to its header.", name)
	}
}

func (t *table) count(r role) int {
	if r == sentColumn && !t.has(r) {
		return t.Sent
	}
	v, _, present := t.number(r, whole)
	if !present || v < 0 || v > bench.MaxCount {
		t.fail(t.index[r], "is not a count from 0 to %d", bench.MaxCount)
		return 0
	}
	return int(v)
}

// counts returns how many packets the row stands for.
func (t *table) counts() (received, lost int) {
	sent := t.has(sentColumn) || t.Sent > 0
	switch {
	case !t.summed && t.arrived():
		return 1, 0
	case !t.summed:
		return 0, 1
	case !sent:
		return t.count(receivedColumn), t.count(lostColumn)
	case t.has(receivedColumn):
		received = t.count(receivedColumn)
		if lost = t.count(sentColumn) - received; lost < 0 {
			t.fail(t.index[receivedColumn], "is more than were sent")
		}
	case t.has(lostColumn):
		lost = t.count(lostColumn)
		if received = t.count(sentColumn) - lost; received < 0 {
			t.fail(t.index[lostColumn], "is more than were sent")
		}
	case t.has(t.shareColumn()):
		all := t.count(sentColumn)
		lost = t.lostOf(all)
		received = all - lost
	default:
		t.doubt(t.index[sentColumn], "needs a count of received packets beside it: name that with %v received=HEADER", option.Columns)
	}
	return received, lost
}

// lostOf turns the row's share into packets. Some loss is never rounded to none.
func (t *table) lostOf(sent int) int {
	column := t.shareColumn()
	share, unit, present := t.number(column, small)
	if unit == "%" {
		share /= 100
	}
	if !present || share < 0 || share > 1 {
		t.fail(t.index[column], "is not a share from 0 to 100%%")
		return 0
	}
	if column == deliveredShareColumn {
		share = 1 - share
	}

	exact := share * float64(sent)
	lost := math.Round(exact)
	if exact > 0 {
		lost = max(lost, 1)
	}
	if math.Abs(lost-exact) > 0.005*float64(sent) {
		t.note("Some shares are no whole number of packets, and were rounded: check the number sent.")
	}
	return int(lost)
}

// arrived reports whether a row that stands for one packet says that it was received.
func (t *table) arrived() bool {
	flag, lostFlag := t.cells[receivedColumn], t.cells[lostColumn]
	if lostFlag != "" && !t.runningLost {
		t.tallyLostFlag(in(yesWords, lostFlag))
	}
	switch {
	case t.mesh != nil:
		return true
	case t.runningLost: // it rises at just the rows without a level
		return t.levelIn(t.row) < 0
	case in(noWords, flag) || in(yesWords, lostFlag):
		return false
	case lostFlag != "" && !in(noWords, lostFlag):
		t.failFlag(lostColumn)
	case t.has(rssiColumn) && t.noLevel():
		return false
	case flag != "" && !in(yesWords, flag):
		t.failFlag(receivedColumn)
	case t.has(rssiColumn):
	case t.has(receivedColumn):
		return flag != ""
	case t.has(snrColumn):
		return !in(blanks, t.cells[snrColumn]) && !in(lossWords, t.cells[snrColumn])
	}
	return true
}

// failFlag refuses a cell that should say yes or no. A number there suggests that the rows are spots.
func (t *table) failFlag(r role) {
	if !isDecimal(t.cells[r]) {
		t.failWithHint(t.index[r], message.New("is neither 1 nor 0"), message.New("To leave the column out, give %v %s", option.Columns, r.setTo(noColumn)))
		return
	}
	t.doubt(t.index[r], "is neither 1 nor 0. A count needs the number sent: give %v N, or name it with %v sent=HEADER. "+
		"If it is a running total, give %v %s", option.Sent, option.Columns, option.Columns, r.setTo(noColumn))
}

// readCounter gives an entry the row's count, if it has one.
func (t *table) readCounter(e *entry) {
	if !t.has(counterColumn) {
		if t.mesh != nil && t.gaps.named {
			e.count, e.counted = rangeTestCount(e.payload)
		}
		return
	}

	cell := t.cells[counterColumn]
	base := 10
	if digits, isHex := strings.CutPrefix(cell, "0x"); isHex {
		cell, base = digits, 16
	}
	count, err := strconv.ParseUint(strings.TrimSuffix(cell, ".0"), base, 62)
	e.count, e.counted = int64(count), err == nil
	if !e.counted && e.Outcome == bench.Received {
		t.skip("counts that are no whole number (their packets are kept)", t.rowAt)
	}
}
