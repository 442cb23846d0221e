package sim_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// Path losses, from the factory's 13 dBm.
const (
	hidden radio.DB = 113 // received well, but far below carrier sense
	sensed radio.DB = 88  // the most that carrier sense notices
)

type site struct{ *sim.World }

func newSite(tb testing.TB, scene sim.Scene) site {
	w := sim.NewWorld(scene, time.Unix(0, 0))
	tb.Cleanup(w.Close)
	return site{w}
}

func (s site) add(line string) terminal {
	t := attach(s.AddModule(sim.Near, sim.Firmware{}))
	t.run(line)
	return t
}

func (s site) join(a, b terminal, loss radio.DB) { s.SetPath(a.module, b.module, loss) }

func (s site) pass(d time.Duration) { _ = s.Sleep(context.Background(), d) }

// fates counts what becomes of frames at one module from now on.
func (s site) fates(at terminal) map[sim.Fate]int {
	counts := map[sim.Fate]int{}
	s.OnArrival = func(_ *sim.Flight, m *sim.Module, fate sim.Fate) {
		if m == at.module {
			counts[fate]++
		}
	}
	return counts
}

// addSenders starts n senders that only the base hears, each with a frame a minute.
func (s site) addSenders(n int, base terminal) (senders []terminal) {
	for i := range n {
		sender := s.add(fmt.Sprintf("Own=%d:Delay Rnd(60000):Do:Recv 0:Delay 50000+Rnd(20000):Send WChr(Own)WChr(N):N++:Loop", i+1))
		s.join(sender, base, hidden)
		senders = append(senders, sender)
	}
	return senders
}

func TestOnlyModulesWithAPathHearEachOther(t *testing.T) {
	s := newSite(t, sim.Scene{})
	a, joined, apart := s.add("Own=1"), s.add("Own=0:Recv"), s.add("Own=0:Recv")
	s.join(a, joined, hidden)

	a.run(`Pwr=10:Send "x"`)
	expect(t, joined.read(time.Second), "@-103,1,x\r\n")
	expect(t, apart.read(time.Second), "")
}

func TestNoiseBelongsToOneModule(t *testing.T) {
	s := newSite(t, sim.Scene{})
	a, quiet, noisy := s.add("Own=1"), s.add("Own=0:Recv"), s.add("Own=0:Recv")
	s.join(a, quiet, hidden)
	s.join(a, noisy, hidden)
	noisy.module.SetNoise(-80)

	a.run(`Send "x"`)
	expect(t, quiet.read(time.Second), "@-100,1,x\r\n")
	expect(t, noisy.read(time.Second), "")
}

func TestOverlappingFrames(t *testing.T) {
	for _, c := range []struct {
		name, second      string
		stronger, between radio.DB
		want              string
	}{
		{"equal", "", 0, hidden, ""},
		{"5 dB apart", "", 5, hidden, ""},
		{"first captures", "", -6, hidden, "@-100,1,a\r\n"},
		{"second captures", "", 6, hidden, "@-94,2,b\r\n"},
		{"another channel", ":Ch=37", 0, hidden, "@-100,1,a\r\n"},
		{"another spreading factor", ":Sf=9", 0, hidden, "@-100,1,a\r\n"},
		{"carrier sensed", "", 0, sensed, "@-100,1,a\r\n@-100,2,b\r\n"},
		{"carrier too weak", "", 0, sensed + 1, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := newSite(t, sim.Scene{})
			base, a, b := s.add("Own=0:Recv"), s.add("Own=1"), s.add("Own=2"+c.second)
			s.join(a, base, hidden)
			s.join(b, base, hidden-c.stronger)
			s.join(a, b, c.between)

			a.keys("Send \"a\"\r")
			b.keys("Delay 100:Send \"b\"\r")
			expect(t, base.read(2*time.Second), c.want)
		})
	}
}

func TestASenderIsDeafAndAReceiverHoldsOnePacket(t *testing.T) {
	s := newSite(t, sim.Scene{})
	a, b := s.add("Own=1"), s.add("Own=0:Recv 0")
	s.join(a, b, hidden)

	a.keys("Delay 100:Send 1\r")
	expect(t, b.run("Send 9:Recv 0:Delay 250:?Stat"), "0\r\nOK\r\n>")
	a.run("Send 2", "Send 3")
	expect(t, b.run("?Rxd:Stat=0"), "2\r\nOK\r\n>")
	a.run("Send 4")
	expect(t, b.run("?Rxd"), "4\r\nOK\r\n>")
}

func TestHiddenSendersLoseWhatALOHAPredicts(t *testing.T) {
	const senders = 8
	s := newSite(t, sim.Scene{Seed: 1})
	base := s.add("Own=0:Recv")
	s.addSenders(senders, base)
	_ = base.Close()
	fates := s.fates(base)
	s.pass(24 * time.Hour)

	mode, _ := radio.LoRa(10, radio.BW125, 5)
	airtime := mode.Airtime(radio.DefaultChannel, 4).Seconds()
	want := math.Exp(-2 * (senders - 1) * airtime / (60 + airtime))
	got := float64(fates[sim.Delivered]) / float64(fates[sim.Delivered]+fates[sim.Collided])
	if math.Abs(got-want) > 0.01 || len(fates) != 2 {
		t.Errorf("delivered %.3f, want %.3f; fates %v", got, want, fates)
	}
}

// BenchmarkSiteHour has 18 senders, half of them behind a relay.
func BenchmarkSiteHour(b *testing.B) {
	s := newSite(b, sim.Field(1))
	base, relay := s.add("Own=0:Ctrl=$40000:Recv"), s.add(relayLine)
	s.join(base, relay, hidden)
	senders := append(s.addSenders(9, base), s.addSenders(9, relay)...)
	for i, sender := range senders {
		for _, other := range senders[:i] {
			s.join(sender, other, hidden)
		}
	}
	_ = base.Close()

	for b.Loop() {
		s.pass(time.Hour)
	}
}
