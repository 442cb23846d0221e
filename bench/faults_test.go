package bench_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/bench/store"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/internal/scorecard"
	"lra1bench/predict"
)

var campaignRuns = flag.Uint64("campaign", scorecard.Size[uint64](42, 1400), "seeded runs of the fault campaign")

// trial is one sweep with one kind of fault, resumed until it is complete.
type trial struct {
	*rig.Rig
	t      *testing.T
	random *rand.Rand
	plan   bench.Plan
	db     *store.Store
	run    bench.Run

	flights []*flight
	// strikes counts the faults, each of which may cost the exchange in flight.
	strikes int
	// forgetful faults also cost the unanswered probes before them.
	forgetful bool
	killed    bool
	diskFull  bool
	lockedFor time.Duration
	onLaunch  func(*sim.Flight)
}

// flight is the truth about one measurement frame.
type flight struct {
	*sim.Flight
	at      time.Time
	fate    sim.Fate
	matched bool
	// repeated means that a repeater's copy arrived, which may or may not be in time to count.
	repeated bool
}

// strike does something at a random time within the sweep.
func (c *trial) strike(f func()) {
	c.After(time.Duration(c.random.Int64N(int64(c.plan.Duration(nil)))), func() {
		c.strikes++
		f()
	})
}

func (c *trial) anEnd() sim.End {
	if c.Air.Home.Known() {
		return sim.Near
	}
	return sim.End(c.random.IntN(2))
}

func (c *trial) unplug(away time.Duration) {
	end := c.anEnd()
	c.Unplugged[end] = true
	_ = c.Ports[end].Close()
	if c.random.IntN(2) == 0 { // USB was its power too
		c.Modules[end].PowerOff()
		c.After(away, c.Modules[end].Reboot)
	}
	c.After(away, func() { c.Unplugged[end] = false })
}

// isControl knows the responder's frames by their kind.
func (c *trial) isControl(f *sim.Flight) bool {
	if !c.Air.Home.Known() {
		return false
	}
	if f.From == c.Modules[sim.Near] {
		return f.Payload[0] != 1
	}
	return f.Payload[1]>>4 != 1
}

func (c *trial) tamperWithControl(tamper func(*sim.Flight)) {
	n := c.random.IntN(12)
	c.onLaunch = func(f *sim.Flight) {
		if c.isControl(f) || !c.Air.Home.Known() {
			if n--; n == -1 {
				c.strikes++
				tamper(f)
			}
		}
	}
}

var faults = []struct {
	name string
	arm  func(*trial)
}{
	{"none", func(*trial) {}},
	{"near reboots", func(c *trial) { c.strike(c.Modules[sim.Near].Reboot) }},
	{"far reboots", func(c *trial) { c.forgetful = true; c.strike(c.Modules[sim.Far].Reboot) }},
	{"replugged", func(c *trial) { c.strike(func() { c.unplug(3 * time.Second) }) }},
	{"unplugged too long", func(c *trial) { c.forgetful = true; c.strike(func() { c.unplug(15 * time.Second) }) }},
	{"noisy UART", func(c *trial) {
		c.strikes = -1 // uncounted
		c.Wire = func(p *sim.Port) { p.Drop, p.Garble, p.Split = 0.0004, 0.0004, true }
	}},
	{"one bad byte", func(c *trial) {
		c.strike(func() {
			p := c.Ports[c.anEnd()]
			p.Garble = 0.05
			c.After(60*time.Millisecond, func() { p.Garble = 0 })
		})
	}},
	{"busy channel", func(c *trial) { c.strike(func() { c.Jam(time.Duration(200+c.random.IntN(4000)) * time.Millisecond) }) }},
	{"stranger", func(c *trial) {
		c.strikes = -1
		c.Type(c.AddModule(sim.End(c.random.IntN(2)), sim.Firmware{}), fmt.Sprintf(
			`Ch=%d:Gid=%d:Dst=65535:Sf=7:Do:Send "OK"Chr(13)Chr(10)">OK"Chr(13)Chr(10)">":Delay 300+Rnd(1500):Loop`, c.Air.Channel, c.Air.Group))
	}},
	{"frame lost", func(c *trial) { c.tamperWithControl(func(f *sim.Flight) { f.Drop = true }) }},
	{"frame doubled", func(c *trial) { c.tamperWithControl(func(f *sim.Flight) { f.Double = true }) }},
	{"killed", func(c *trial) {
		c.forgetful = true
		c.strike(func() {
			c.killed, c.Unplugged = true, [2]bool{true, true} // nothing more reaches the modules or the disk
			_ = errors.Join(c.Ports[sim.Near].Close(), c.Ports[sim.Far].Close())
		})
	}},
	{"database locked", func(c *trial) { c.strike(func() { c.lockedFor = time.Duration(1+c.random.IntN(29)) * time.Second }) }},
	{"disk full", func(c *trial) { c.forgetful = true; c.strike(func() { c.diskFull = true }) }},
}

// The campaign compares what was stored with what really flew. 42 runs give each fault each far end.
func TestScorecardOfFaults(t *testing.T) {
	var packets, struck, failed int
	for seed := range *campaignRuns {
		fault, home := faults[int(seed)%len(faults)], all
		if seed/uint64(len(faults))%3 != 0 {
			home = []radio.Mode{sf9, sf12}[seed/uint64(len(faults))%2]
		}
		passed := t.Run(fmt.Sprintf("%d %s, home %v", seed, fault.name, home), func(t *testing.T) {
			c := newTrial(t, seed, home)
			fault.arm(c)
			for attempt := 0; ; attempt++ {
				err := c.sweep()
				if err == nil {
					break
				}
				if attempt == 1 || !c.killed && !c.diskFull && c.Unplugged == [2]bool{} {
					t.Fatal(err)
				}
				c.Wait(time.Duration(c.random.IntN(2)*20) * time.Second)
				if c.killed, c.diskFull = false, false; fault.name == "killed" {
					c.Unplugged = [2]bool{}
				}
				for c.Unplugged != [2]bool{} {
					c.Wait(time.Second)
				}
			}
			if packets += c.audit(); c.strikes != 0 {
				struck++
			}
		})
		if !passed {
			failed++
		}
	}
	table := scorecard.New(t, "fault campaign")
	table.Share("runs struck", struck, int(*campaignRuns), scorecard.None, scorecard.AtLeast(80))
	table.Add("packets audited", "%.0f", float64(packets), scorecard.None, scorecard.None)
	table.Add("runs failed", "%.0f", float64(failed), scorecard.AtMost(0), scorecard.AtMost(0))
}

func newTrial(t *testing.T, seed uint64, home radio.Mode) *trial {
	random := rand.New(rand.NewPCG(seed, 5))
	// From lossless to where SF7 loses most; GFSK is then dead.
	c := &trial{Rig: siteAt(t, sim.Field(seed), radio.DBm(-100-23*random.Float64()), all), t: t, random: random}
	if home != sf12 && random.IntN(4) == 0 {
		c.Air.Channel = 45 // with its long pauses
	}
	if home.Known() {
		c.Install(home)
	}
	if random.IntN(3) == 0 {
		c.Wire = func(p *sim.Port) { p.Latency = 16 * time.Millisecond }
	}
	c.plan = bench.Plan{Air: c.Air, Modes: []radio.Mode{sf7, radio.GFSK, sf9}, Powers: []radio.Power{13}, Count: 12}
	var err error
	c.db, err = store.Open(filepath.Join(t.TempDir(), "campaign.db"), store.Quick)
	c.Must(err)
	t.Cleanup(func() { c.Must(c.db.Close()) })
	c.run = bench.Run{Kind: bench.KindSweep, Link: predict.VendorLink(), Plan: c.plan}
	c.Must(c.db.SaveRun(&c.run))

	c.Ports = [2]*sim.Port{c.Modules[sim.Near].Connect(), c.Modules[sim.Far].Connect()}
	byFrame := map[*sim.Flight]*flight{}
	c.OnLaunch = func(f *sim.Flight) {
		if f.From != c.Modules[sim.Near] && f.From != c.Modules[sim.Far] {
			return
		}
		if c.onLaunch != nil {
			c.onLaunch(f)
		}
		if !c.isControl(f) {
			byFrame[f] = &flight{Flight: f, at: c.Now()}
			c.flights = append(c.flights, byFrame[f])
		}
	}
	c.OnArrival = func(f *sim.Flight, at *sim.Module, fate sim.Fate) {
		if at != c.Modules[sim.Near] && at != c.Modules[sim.Far] {
			return
		}
		if truth := byFrame[f]; truth != nil {
			truth.fate = fate
		} else if i := slices.IndexFunc(c.flights, func(g *flight) bool { return g.Double && bytes.Equal(g.Payload, f.Payload) }); i >= 0 {
			c.flights[i].repeated = fate == sim.Delivered
		}
	}
	return c
}

// sweep is one invocation of the program.
func (c *trial) sweep() error {
	ctx, cancel := context.WithCancel(c.t.Context())
	defer cancel()
	c.After(20*time.Minute, cancel) // a hang
	near, err := c.Dial(sim.Near)
	if err != nil {
		return err
	}
	modules, link := []*driver.Module{near}, responder.NewLink(near, c.Air)
	if !c.Air.Home.Known() {
		far, err := c.Dial(sim.Far)
		if err != nil {
			return err
		}
		modules, link = append(modules, far), bench.NewWired(near, far, c.Air)
	}
	done, err := c.db.Resume(c.run.ID, 1)
	c.Must(err)
	recorder := bench.RecorderFunc(func(packets []*bench.Packet) error {
		if c.killed || c.diskFull {
			return errors.New("not written")
		}
		c.Wait(c.lockedFor) // by another writer, while the responder's lease runs
		c.lockedFor = 0
		return c.db.Recorder(c.run.ID).Record(packets)
	})
	err = bench.Sweep{Link: link, Recorder: recorder, Plan: c.plan}.Run(ctx, bench.Where{Spot: 1}, done)
	if err == nil {
		_, _ = link.Leave(ctx) // a fault that strikes only now costs no packet
	}
	for _, m := range modules {
		_ = m.Close(ctx)
	}
	return err
}

// audit pairs each stored packet with the frame that it claims to be.
func (c *trial) audit() (packets int) {
	counts := map[radio.Mode]*[2]bench.Tally{sf7: {}, radio.GFSK: {}, sf9: {}}
	c.Must(c.db.Packets(c.run.ID, func(p *bench.Packet) error {
		packets++
		from := sim.Near
		if p.Direction == bench.Back {
			from = sim.Far
		}
		if counts[p.Mode][from].Add(p); p.Outcome == bench.Blocked {
			return nil
		}
		f := c.flightOf(p, c.Modules[from])
		switch {
		case f == nil:
			c.t.Errorf("%+v never flew", *p)
		case p.Outcome == bench.Received && (f.fate == sim.Delivered || f.repeated):
		case p.Outcome == bench.Lost && (f.fate == sim.Faded || f.fate == sim.Collided):
		default:
			c.t.Errorf("%+v truly had fate %d", *p, f.fate)
		}
		return nil
	}))
	for mode, t := range counts {
		out, back := t[sim.Near], t[sim.Far]
		wantBack := c.plan.Count
		if c.Air.Home.Known() {
			wantBack = out.Received
		}
		gotBack := back.Sent() + back.Blocked
		if out.Sent()+out.Blocked != c.plan.Count || gotBack > wantBack || gotBack < wantBack && (c.strikes == 0 || !c.Air.Home.Known()) {
			c.t.Errorf("%v is incomplete: out %+v, back %+v", mode, out, back)
		}
	}
	c.auditMissing()
	if c.Wait(bench.MaxAbsence + 7*time.Second); c.Air.Home.Known() && !c.AtHome() {
		c.t.Errorf("the responder is stranded at %+v", c.Modules[sim.Far].Settings())
	}
	return packets
}

// flightOf relies on a packet's time being just before its frame, except that an
// answer which arrived is stamped just after.
func (c *trial) flightOf(p *bench.Packet, from *sim.Module) (found *flight) {
	after := c.Air.Home.Known() && p.Direction == bench.Back && p.Outcome == bench.Received
	for _, f := range c.flights {
		if f.From == from && f.Mode == p.Mode && (after && f.at.Before(p.Time) || !after && found == nil && !f.at.Before(p.Time)) {
			found = f
		}
	}
	if found == nil || found.matched {
		return nil
	}
	found.matched = true
	return found
}

// auditMissing counts the exchanges that reached us and yet are not in the record.
func (c *trial) auditMissing() {
	missing, unanswered := 0, 0
	for _, f := range c.flights {
		switch {
		case f.matched:
		case c.Air.Home.Known() && f.From == c.Modules[sim.Near]:
			unanswered++
		case !c.Air.Home.Known() || f.fate == sim.Delivered:
			missing++
		}
	}
	if c.strikes >= 0 && (missing > c.strikes || unanswered > c.strikes && !c.forgetful) {
		c.t.Errorf("%d exchanges and %d probes are missing after %d faults", missing, unanswered, c.strikes)
	}
}
