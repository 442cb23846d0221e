package export

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/internal/rundetails"
	"lra1bench/bench/store"
)

// The run's circumstances are repeated in every row, so that any selection of
// rows can be imported again. Only run_details is long, and stands once.
const csvHeader = `run time distance_m latitude longitude mode power_dbm direction received rssi_dbm snr_db
	outcome inferred spot attenuation_db simulated channel payload_bytes frequency_mhz near_height_m far_height_m
	near_gain_dbi far_gain_dbi near_cable_loss_db far_cable_loss_db margin_db reliability origin_latitude origin_longitude note
	far_end near_noise_dbm far_noise_dbm spot_name excluded loss_evidence run_details spot_base spot_floor spot_height_m hops`

// CSV writes UTF-8 with a byte-order mark and CRLF, which Excel opens as such in
// a Japanese or an English locale.
func CSV(w io.Writer, db *store.Store, runs []bench.Run) error {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	out.UseCRLF = true
	if err := out.Write(strings.Fields(csvHeader)); err != nil {
		return err
	}
	for _, run := range runs {
		if err := writeRun(out, db, run); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func writeRun(out *csv.Writer, db *store.Store, run bench.Run) error {
	spots, err := db.Spots(run.ID)
	if err != nil {
		return err
	}
	byNumber := map[int]bench.Spot{}
	for _, s := range spots {
		byNumber[s.Spot] = s
	}

	details, err := detailsCell(db, run, spots)
	if err != nil {
		return err
	}

	circumstances := runCells(run)
	return db.Packets(run.ID, func(p *bench.Packet) error {
		spot := byNumber[p.Spot]
		cells := append(packetCells(newPacket(&run, p)), number(spot.Attenuation))
		cells = append(cells, circumstances...)
		cells = append(cells, number(spot.Noise[0]), number(spot.Noise[1]), text(spot.Name), flag(&spot.Excluded))
		cells = append(cells, text(string(run.LossEvidence)), details)
		cells = append(cells, text(spot.Base), number(spot.Floor), number(spot.Height), number(known(p.Hops)))
		details = ""
		return out.Write(cells)
	})
}

func detailsCell(db *store.Store, run bench.Run, spots []bench.Spot) (string, error) {
	counts, err := db.CountBySpot(run.ID)
	if err != nil {
		return "", err
	}
	details := rundetails.Of(run, spots, counts)
	return details.Cell()
}

func packetCells(p packet) []string {
	var time, mode string
	if p.Time != nil {
		time = p.Time.Format("2006-01-02T15:04:05.000Z07:00")
	}
	if p.Mode.Known() {
		mode = p.Mode.String()
	}
	return []string{
		number(&p.Run), time, number(p.Distance), number(p.Latitude), number(p.Longitude), mode, number(p.Power), text(string(p.Direction)),
		flag(p.Received), number(p.RSSI), number(p.SNR), text(string(p.Outcome)), flag(&p.Inferred), number(&p.Spot),
	}
}

func runCells(r bench.Run) []string {
	var latitude, longitude *float64
	if r.Origin != nil {
		latitude, longitude = &r.Origin.Latitude, &r.Origin.Longitude
	}
	l := r.Link
	return []string{
		flag(&r.Simulated), number(known(r.Plan.Channel)), number(known(r.Plan.Payload)), number(&l.Frequency),
		number(&l.Height[0]), number(&l.Height[1]), number(&l.Gain[0]), number(&l.Gain[1]), number(&l.CableLoss[0]), number(&l.CableLoss[1]),
		number(&r.Criteria.Margin), number(&r.Criteria.Reliability), number(latitude), number(longitude), text(r.Note), text(string(r.FarEnd)),
	}
}

func number[T ~float64 | ~int | ~int64](v *T) string {
	if v == nil {
		return ""
	}
	return strconv.FormatFloat(float64(*v), 'f', -1, 64)
}

func flag(v *bool) string {
	switch {
	case v == nil:
		return ""
	case *v:
		return "1"
	}
	return "0"
}

// text puts an apostrophe before whatever a spreadsheet might run as a formula,
// and before an apostrophe, so that an import can take exactly one off.
func text(s string) string {
	if strings.IndexAny(s, "=+-@'＝＋－＠\t\r\n \u3000") == 0 {
		return "'" + s
	}
	return s
}
