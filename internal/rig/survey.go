package rig

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Database is a throwaway store for tests and examples. It panics on errors.
type Database struct {
	*store.Store
	dir string
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// NewDatabase returns an empty Database, which Remove deletes.
func NewDatabase() *Database {
	dir, err := os.MkdirTemp("", "lra1bench")
	check(err)
	db, err := store.Open(filepath.Join(dir, "test.db"), store.Quick)
	check(err)
	return &Database{db, dir}
}

// Remove closes and deletes the database.
func (d *Database) Remove() {
	check(d.Close())
	check(os.RemoveAll(d.dir))
}

// Run returns a finished, simulated sweep with the vendor's antennas.
func Run() bench.Run {
	return bench.Run{
		Kind: bench.KindSweep, Finished: true, Simulated: true, Link: predict.VendorLink(), Criteria: predict.DefaultCriteria(),
		Plan: bench.Plan{Air: bench.Air{Channel: 36, Payload: 10}}, Origin: &gps.Position{Latitude: 35, Longitude: 139},
	}
}

// Add stores a run with its packets.
func (d *Database) Add(run bench.Run, packets []*bench.Packet) bench.Run {
	check(d.SaveRun(&run))
	check(d.Recorder(run.ID).Record(packets))
	return run
}

// Survey returns 40 SF9 packets at each distance, on a site that is 30 dB weaker
// than the model and fades by 2 dB.
func Survey(link predict.Link, power radio.Power, distances ...radio.Meters) (packets []*bench.Packet) {
	random, mode := rand.New(rand.NewPCG(1, 1)), radio.MustMode("SF9BW125")
	for i := range 40 * len(distances) {
		d := distances[i/40]
		where := bench.Where{Spot: 1 + i/40, Distance: &d, Position: &gps.Position{Latitude: 35 + float64(d)/111_195, Longitude: 139}}
		p := &bench.Packet{Where: where, Mode: mode, Power: &power, Direction: []bench.Direction{bench.Out, bench.Back}[i%2], Outcome: bench.Lost}
		if level := link.TwoRay(d, power) - 30 + radio.DBm(2*random.NormFloat64()); level > mode.Sensitivity() {
			p.Outcome, p.RSSI = bench.Received, new(radio.DBm(math.Round(float64(level))))
		}
		packets = append(packets, p)
	}
	return packets
}
