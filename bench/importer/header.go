package importer

import (
	"encoding/csv"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// role is what a column means.
type role int

const (
	rssiColumn role = iota
	distanceColumn
	latitudeColumn
	longitudeColumn
	receivedColumn
	sentColumn
	lostColumn
	snrColumn
	powerColumn
	modeColumn
	sfColumn
	bwColumn
	crColumn
	directionColumn
	timeColumn
	dateColumn
	messageColumn
	counterColumn
	payloadColumn
	senderColumn
	receiverColumn
	lostShareColumn
	deliveredShareColumn
	dataRateColumn
	roles
)

// aliases lists each role's headers as headerName gives them. The first is the role's name.
var aliases = [roles]string{
	rssiColumn: "rssi rxrssi level rxlevel rxpower receivedpower signal signalstrength rssimean meanrssi rssiavg avgrssi averagerssi " +
		"受信電力 受信レベル 受信強度 受信信号強度 信号強度 電波強度 電界強度 rssi値 平均rssi rssi平均 平均受信電力",
	distanceColumn:  "distance dist range 距離 通信距離 測定距離",
	latitudeColumn:  "latitude lat rxlat 緯度 北緯",
	longitudeColumn: "longitude lon rxlong lng long 経度 東経",
	receivedColumn:  "received rx rxcount packetsreceived success 受信 受信数 受信回数 受信パケット数 成功 成功数 成功回数 受信可否 受信成功数",
	sentColumn:      "sent tx txcount packetssent 送信 送信数 送信回数 送信パケット数 試行回数",
	lostColumn:      "lost packetslost lostpackets 欠落数 失敗数 失敗回数 ロス数",
	snrColumn:       "snr rxsnr sn比 s/n s/n比",
	powerColumn:     "power txpower pwr 送信電力 送信出力 出力",
	modeColumn:      "mode モード 通信モード",
	sfColumn:        "sf spreadingfactor 拡散率",
	bwColumn:        "bw bandwidth 帯域幅 帯域",
	crColumn:        "cr codingrate 符号化率",
	directionColumn: "direction 方向",
	timeColumn:      "time datetime timestamp 日時 時刻 測定日時 測定時刻",
	dateColumn:      "date 日付 測定日",
	messageColumn:   "errormessage",
	counterColumn: "counter seq seqno seqnum sequence sequenceno sequencenumber cnt fcnt fcntup fcount framecounter framecount " +
		"packetcounter packetno packetnum packetnumber packetid pktno pktid msgid messageid カウンタ カウンター シーケンス シーケンス番号 パケット番号",
	payloadColumn:  "payload data message msg ペイロード データ 受信データ",
	senderColumn:   "sender from senderid src node nodeid nodeaddr deviceid devid devaddr deveui 送信元 送信機",
	receiverColumn: "receiver receiverid rxid rxnode gateway gatewayid gatewayeui gw gwid gwaddr gweui gtwid 受信機 受信局 ゲートウェイ",
	lostShareColumn: "per plr packetloss lossrate lossratio packetlossrate packetlossratio packeterrorrate " +
		"損失率 欠落率 ロス率 パケットロス パケットロス率 パケット損失率 パケット誤り率 パケットエラー率",
	deliveredShareColumn: "pdr prr psr delivery deliveryrate deliveryratio packetdelivery packetdeliveryrate packetdeliveryratio " +
		"successrate receptionrate packetreceptionrate packetreceptionratio 受信率 成功率 到達率 受信成功率 通信成功率",
	dataRateColumn: "datarate datr",
}

var roleOf = map[string]role{}

func init() {
	for r, names := range aliases {
		for _, name := range strings.Fields(names) {
			roleOf[name] = role(r)
		}
	}
}

func (r role) String() string { return strings.Fields(aliases[r])[0] }

// setTo is an entry of Options.Columns, in one piece so that a translation leaves the role's name alone.
func (r role) setTo(column string) string { return r.String() + "=" + column }

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[【<]\s*([^)\]】>]*?)\s*[)\]】>]$`)
	trailingUnit  = regexp.MustCompile(`^(.*?)(?:[\s_/]+(?:in\s+)?)?(km|m|meters|metres|ft|mi|dbm|db|mw|khz|hz|deg|%|percent|pct)$`)
	separators    = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", "#", "", "\n", "")
)

// headerName finds the role and unit in a header such as "Distance (km)".
func headerName(text string) (r role, unit string, known bool) {
	text = strings.ToLower(clean(text))
	if r, known = roleOf[separators.Replace(text)]; known {
		return r, "", true
	}
	for _, pattern := range []*regexp.Regexp{bracketedUnit, trailingUnit} {
		if parts := pattern.FindStringSubmatch(strings.ReplaceAll(text, "\n", " ")); parts != nil {
			return withUnit(separators.Replace(parts[1]), parts[2])
		}
	}
	return 0, "", false
}

// withUnit finds the role of a name that has a unit: "loss" is a share in per cent, and none in dB.
func withUnit(name, unit string) (_ role, _ string, known bool) {
	r, known := roleOf[name]
	if unit != "%" && unit != "percent" && unit != "pct" {
		return r, unit, known && (r != lostShareColumn || unit != "db")
	}
	switch {
	case name == "loss" || known && r == lostColumn:
		return lostShareColumn, "%", true
	case name == "delivered" || known && r == receivedColumn:
		return deliveredShareColumn, "%", true
	}
	return r, "%", known
}

// noColumn, in place of a header, leaves a role unfilled.
const noColumn = "none"

// header is a table's header row.
type header struct {
	line      int // its last, from 1; in a file without one, the line before the first row
	delimiter rune
	names     []string
	index     [roles]int // -1 if absent
	units     [roles]string
	found     int
	// rivals has all the columns that could have each role.
	rivals [roles][]int
	chosen map[role]string
	// numbers counts the chosen columns that have a number where their name would be.
	numbers int
	// columnsOfLevels is set if each distance has a column of its own.
	columnsOfLevels []int
}

func (h *header) has(r role) bool { return h.index[r] >= 0 }

func (h *header) drop(unwanted ...role) {
	for _, r := range unwanted {
		h.index[r] = -1
	}
}

// tellsOfPackets reports whether the row could head a log, and is more than a title.
func (h *header) tellsOfPackets() bool {
	others := []role{receivedColumn, lostColumn, snrColumn, counterColumn, lostShareColumn, deliveredShareColumn}
	return h.has(rssiColumn) || (h.found > 1 || len(h.chosen) > 0) && slices.ContainsFunc(others, h.has)
}

func (h *header) beats(other *header) bool {
	return other == nil || h.found > other.found || h.found == other.found && h.line == other.line && h.numbers > other.numbers
}

// describe lists what each column was taken for.
func (h *header) describe() []Column {
	columns := []Column{}
	for i, name := range h.names {
		column := Column{Number: i + 1, Header: clean(name)}
		if h.columnsOfLevels != nil && i == h.index[distanceColumn] { // not in the file
			break
		}
		if slices.Contains(h.columnsOfLevels, i) {
			column.Role = new(rssiColumn.String())
		} else if r := slices.Index(h.index[:], i); r >= 0 {
			column.Role = new(role(r).String())
		}
		if column.Role != nil || column.Header != "" || h.numbers > 0 {
			columns = append(columns, column)
		}
	}
	return columns
}

func cellOf(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return clean(row[column])
}

// complete reports whether the table says both what was heard and where.
func (h *header) complete() bool {
	return h.has(rssiColumn) && (h.has(distanceColumn) || h.has(latitudeColumn) && h.has(longitudeColumn))
}

func newReader(text string, delimiter rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes = delimiter, -1, true
	return r
}

const (
	// titleRows is how far down a header is looked for.
	titleRows  = 100
	delimiters = ",;\t|，、"
)

type possibleHeader struct {
	line      int // from 1
	delimiter rune
	names     []string
}

// possibleHeaders splits each line near the top by each delimiter.
func possibleHeaders(lines []string) iter.Seq[possibleHeader] {
	return func(yield func(possibleHeader) bool) {
		for i, line := range lines[:min(len(lines), titleRows)] {
			for _, delimiter := range delimiters {
				names, err := newReader(line, delimiter).Read()
				if err == nil && !yield(possibleHeader{i + 1, delimiter, names}) {
					return
				}
			}
		}
	}
}

// findHeader returns the row near the top that names most columns, under any
// delimiter, or nil. Rows above it are titles.
func findHeader(lines []string, columns map[string]string) (*header, error) {
	chosen := map[role]string{}
	for name, column := range columns {
		r, known := roleOf[strings.ToLower(name)]
		if !known {
			return nil, message.Errorf("%v: %q is no kind of column: give rssi, snr, distance, latitude, longitude, "+
				"sent, received, lost, per, pdr, counter, payload, sender, receiver, mode, power or time", option.Columns, name)
		}
		chosen[r] = column
	}
	var best *header
	for i, line := range lines[:min(len(lines), titleRows)] {
		last := i
		for ; strings.Count(line, `"`)%2 == 1 && last+1 < min(len(lines), i+4); line += "\n" + lines[last] { // a wrapped header cell
			last++
		}
		for _, delimiter := range delimiters {
			names, err := newReader(line, delimiter).Read()
			if err != nil {
				continue
			}
			h := readHeader(names, chosen)
			h.line, h.delimiter = last+1, delimiter
			h.takeLossInPercent(lines[h.line:])
			if h.tellsOfPackets() && h.beats(best) {
				best = h
			}
		}
	}
	if best == nil {
		return findWideHeader(lines), nil
	}
	for _, r := range slices.Sorted(maps.Keys(chosen)) {
		if !best.has(r) && chosen[r] != noColumn {
			return nil, message.Errorf("line %d has no column %q for %v %s", best.line, chosen[r], option.Columns, r.String())
		}
	}
	if err := best.checkRivals(); err != nil {
		return nil, message.Errorf("line %d, %w", best.line, err)
	}
	if best.numbers > 0 && best.found <= len(chosen) { // that row is the first of the data
		best.line--
		best.names = make([]string, len(best.names))
	} else {
		best.numbers = 0
	}
	return best, nil
}

func readHeader(names []string, chosen map[role]string) *header {
	h := &header{names: names, chosen: chosen}
	for r := range h.index {
		h.index[r] = -1
	}
	for i, name := range names {
		r, unit, known := headerName(name)
		known = known && chosen[r] == ""
		for chosenRole, column := range chosen {
			if column == noColumn {
				continue
			}
			if strings.EqualFold(clean(column), clean(name)) || column == strconv.Itoa(i+1) && len(names) > 1 {
				r, known = chosenRole, true
				if _, _, err := parseNumber(clean(name), small, 0); err == nil && column == strconv.Itoa(i+1) {
					h.numbers++
				}
			}
		}
		switch {
		case !known:
		case !h.has(r):
			h.index[r], h.units[r] = i, unit
			h.rivals[r] = []int{i}
			h.found++
		case r < timeColumn || r == counterColumn:
			h.rivals[r] = append(h.rivals[r], i)
		}
	}
	h.takeContaining(rssiColumn)
	h.takeContaining(snrColumn)
	return h
}

// takeLossInPercent takes a column headed just "loss" for a share, if a cell below it has a per cent sign.
// Without one it could as well be decibels, or a count.
func (h *header) takeLossInPercent(below []string) {
	column := h.named("loss")
	if column < 0 || slices.Contains(h.index[:], column) || h.has(lostShareColumn) || h.chosen[lostShareColumn] != "" {
		return
	}

	inPercent := func(line string) bool {
		_, unit, _ := parseNumber(cellOf(splitLine(line, h.delimiter), column), small, 0) // a bad cell fails in its turn
		return unit == "%"
	}
	if slices.ContainsFunc(below, inPercent) {
		h.index[lostShareColumn] = column
		h.units[lostShareColumn] = "%"
		h.found++
	}
}

var notOfAPacket = regexp.MustCompile(`noise|floor|std|sigma|ノイズ|偏差`)

// takeContaining fills a role that no header names with the only one that contains its name, such as "Node RSSI".
func (h *header) takeContaining(r role) {
	if h.has(r) || h.chosen[r] != "" || len(h.names) < 2 {
		return
	}

	var columns []int
	for i, name := range h.names {
		lower := strings.ToLower(clean(name))
		if strings.Contains(lower, r.String()) && !notOfAPacket.MatchString(lower) && !slices.Contains(h.index[:], i) {
			columns = append(columns, i)
		}
	}
	if len(columns) == 0 || len(columns) > 1 && r != rssiColumn {
		return
	}

	h.index[r] = columns[0]
	_, h.units[r], _ = headerName(h.names[columns[0]])
	if !in(otherLevelUnits, h.units[r]) { // a bracket may as well hold a name
		h.units[r] = ""
	}
	h.found++
	h.rivals[r] = columns
}

// checkRivals names every column of every role that several could have.
func (h *header) checkRivals() error {
	var doubts []message.Message
	for r, columns := range h.rivals {
		if len(columns) > 1 {
			doubts = append(doubts, message.New("columns %s could each be the %v: choose with %v %s",
				h.listColumns(columns), role(r), option.Columns, role(r).setTo(strconv.Itoa(columns[0]+1))))
		}
	}
	if doubts == nil {
		return nil
	}
	return message.Tagged(message.Lines(doubts...))
}

func (h *header) listColumns(columns []int) string {
	listed := make([]string, len(columns))
	for i, column := range columns {
		listed[i] = fmt.Sprintf("%d (%.30q)", column+1, h.names[column])
	}
	return strings.Join(listed, ", ")
}
