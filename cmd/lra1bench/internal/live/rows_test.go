package live

import (
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func TestARowForEachResponder(t *testing.T) {
	run := bench.Run{Kind: bench.KindSoak, FarEnd: bench.FarResponder, Criteria: predict.DefaultCriteria()}
	var spots []bench.Spot
	for i, name := range []string{"direct", "relayed", "silent"} {
		spots = append(spots, bench.Spot{Where: bench.Where{Spot: i + 1}, Name: name})
	}

	var packets []bench.Packet
	for round := range 5 {
		add := func(spot int, d bench.Direction, o bench.Outcome, level *radio.DBm, hops int) {
			packets = append(packets, bench.Packet{
				Time: time.Unix(int64(1000+10*round+spot), 0), Where: bench.Where{Spot: spot}, Mode: radio.MustMode("SF9BW125"),
				Power: new(radio.MaxPower), Direction: d, Outcome: o, RSSI: level, Hops: hops,
			})
		}
		for hops := range 2 {
			add(1+hops, bench.Out, bench.Received, new(radio.DBm(-100)), hops)
			add(1+hops, bench.Back, bench.Received, new(radio.DBm(-100)), hops)
		}
		add(3, bench.Out, bench.Unknown, nil, 0)
	}

	rows := newRows(run, spots, packets)
	if r := rows[0]; r.Answered != 5 || r.Relayed != 0 || r.Margin == nil {
		t.Errorf("got %+v", r)
	}
	if want := (row{Name: "relayed", Sent: 5, Answered: 5, Relayed: 5}); rows[1] != want {
		t.Errorf("got %+v, want %+v", rows[1], want)
	}
	if r := rows[2]; r.Sent != 5 || r.Answered != 0 || !r.Silent {
		t.Errorf("got %+v", r)
	}
}
