package importer

import (
	"encoding/csv"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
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
	roles
)

// aliases lists each role's headers as headerName gives them. The first is the role's name.
var aliases = [roles]string{
	rssiColumn: "rssi level rxlevel rxpower receivedpower signal signalstrength rssimean meanrssi rssiavg avgrssi averagerssi " +
		"受信電力 受信レベル 受信強度 受信信号強度 信号強度 電波強度 電界強度 rssi値 平均rssi rssi平均 平均受信電力",
	distanceColumn:  "distance dist range 距離 通信距離 測定距離",
	latitudeColumn:  "latitude lat 緯度 北緯",
	longitudeColumn: "longitude lon lng long 経度 東経",
	receivedColumn:  "received rx rxcount packetsreceived success 受信 受信数 受信回数 受信パケット数 成功 成功数 成功回数 受信可否 受信成功数",
	sentColumn:      "sent tx txcount packetssent 送信 送信数 送信回数 送信パケット数 試行回数",
	lostColumn:      "lost 欠落数 失敗数 失敗回数 ロス数",
	snrColumn:       "snr sn比 s/n s/n比",
	powerColumn:     "power txpower pwr 送信電力 送信出力 出力",
	modeColumn:      "mode モード 通信モード",
	sfColumn:        "sf spreadingfactor 拡散率",
	bwColumn:        "bw bandwidth 帯域幅 帯域",
	crColumn:        "cr codingrate 符号化率",
	directionColumn: "direction 方向",
	timeColumn:      "time datetime timestamp 日時 時刻 測定日時 測定時刻",
	dateColumn:      "date 日付 測定日",
	messageColumn:   "errormessage",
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

var (
	bracketedUnit = regexp.MustCompile(`^(.*?)\s*[(\[【<]\s*([^)\]】>]*?)\s*[)\]】>]$`)
	trailingUnit  = regexp.MustCompile(`^(.*?)(?:[\s_/]+(?:in\s+)?)?(km|m|meters|metres|ft|mi|dbm|db|mw|khz|hz|deg)$`)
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
			if r, known = roleOf[separators.Replace(parts[1])]; known {
				return r, parts[2], true
			}
			return 0, parts[2], false
		}
	}
	return 0, "", false
}

// header is a table's header row.
type header struct {
	line      int // its last, from 1
	delimiter rune
	names     []string
	index     [roles]int // -1 if absent
	units     [roles]string
	found     int
	twice     error
}

func (h *header) has(r role) bool { return h.index[r] >= 0 }

// complete reports whether the table says both what was heard and where.
func (h *header) complete() bool {
	return h.has(rssiColumn) && (h.has(distanceColumn) || h.has(latitudeColumn) && h.has(longitudeColumn))
}

func newReader(text string, delimiter rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes = delimiter, -1, true
	return r
}

// findHeader returns the row near the top that names most columns, under any
// delimiter, or nil. Rows above it are titles.
func findHeader(lines []string, columns map[string]string) (*header, error) {
	const titleRows = 100
	chosen := map[role]string{}
	for name, column := range columns {
		r, known := roleOf[strings.ToLower(name)]
		if !known {
			return nil, fmt.Errorf("--column: %q is no kind of column: give rssi, distance, latitude, longitude, received, sent, snr, mode, power or time", name)
		}
		chosen[r] = column
	}
	var best *header
	for i, line := range lines[:min(len(lines), titleRows)] {
		last := i
		for ; strings.Count(line, `"`)%2 == 1 && last+1 < min(len(lines), i+4); line += "\n" + lines[last] { // a wrapped header cell
			last++
		}
		for _, delimiter := range ",;\t|，、" {
			names, err := newReader(line, delimiter).Read()
			if err != nil {
				continue
			}
			h := readHeader(names, chosen)
			h.line, h.delimiter = last+1, delimiter
			if (h.has(rssiColumn) || h.has(receivedColumn) && h.found > 1) && (best == nil || h.found > best.found) {
				best = h
			}
		}
	}
	if best == nil {
		return nil, nil
	}
	for _, r := range slices.Sorted(maps.Keys(chosen)) {
		if !best.has(r) {
			return nil, fmt.Errorf("line %d has no column %q for --column %v", best.line, chosen[r], r)
		}
	}
	if best.twice != nil {
		return nil, fmt.Errorf("line %d, %w", best.line, best.twice)
	}
	return best, nil
}

func readHeader(names []string, chosen map[role]string) *header {
	h := &header{names: names}
	for r := range h.index {
		h.index[r] = -1
	}
	for i, name := range names {
		r, unit, known := headerName(name)
		known = known && chosen[r] == ""
		for chosenRole, column := range chosen {
			if strings.EqualFold(clean(column), clean(name)) || column == strconv.Itoa(i+1) && len(names) > 1 {
				r, known = chosenRole, true
			}
		}
		switch {
		case !known:
		case !h.has(r):
			h.index[r], h.units[r] = i, unit
			h.found++
		case r < timeColumn:
			h.twice = fmt.Errorf("columns %d (%.30q) and %d (%.30q) could both be the %v: choose with --column %v=%d",
				h.index[r]+1, names[h.index[r]], i+1, name, r, r, h.index[r]+1)
		}
	}
	return h
}
