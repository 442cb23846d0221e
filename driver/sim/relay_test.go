package sim_test

import (
	"strings"
	"testing"
	"time"

	"lra1bench/driver/sim"
)

const relayLine = "Own=100:Ctrl=$40000:Hop=1:Recv"

// chain starts a module for each line, with a path to its neighbours only.
func chain(t *testing.T, lines ...string) (site, []terminal) {
	s := newSite(t, sim.Scene{Seed: 1})
	var modules []terminal
	for i, line := range lines {
		modules = append(modules, s.add(line))
		if i > 0 {
			s.join(modules[i-1], modules[i], hidden)
		}
	}
	return s, modules
}

func TestARelayDeliversBothWays(t *testing.T) {
	s, m := chain(t, "Own=1:Dst=0:Ctrl=$40000", relayLine, "Own=0:Dst=1:Ctrl=$40000")
	s.join(m[1], m[2], hidden+10)

	m[2].run("Recv 5000:?Rxd,Rssi,Rxd(6)>>3&7:Delay 100:Send \"pong\"")
	m[0].keys("Send \"ping\":Recv 5000:?Rxd,Rssi,Rxdw(2)\r")
	expect(t, m[2].read(3*time.Second), "ping\t-110\t1\r\nOK\r\n>")
	_, answer, _ := strings.Cut(m[0].read(time.Second), "\r\n")
	expect(t, answer, "pong\t-100\t0\r\nOK\r\n>")
}

func TestWhatARelayNeeds(t *testing.T) {
	const on, base, heard = "Own=100:Ctrl=$40000:Hop=1:", "Ctrl=$40000", "@-100,1,x\r\n"
	for _, c := range []struct{ relay, base, want string }{
		{on + "Recv", base, heard},
		{on + "Recv 0", base, heard},
		{on + "Recv 0:Delay 60000", base, heard},
		{on + "Recv 60000", base, heard},
		{on + "Comm", base, heard},
		{on + "Recv 0:RxStop", base, ""},
		{on + "Recv", "Ctrl=0", ""},
		{on + "Hop=0:Recv", base, ""},
		{on + "Ctrl=0:Recv", base, ""},
		{on + "Ctrl=$80000:Recv", base, ""},
		{on + "Gid=1:Recv", base, ""},
		{on + "Own=0:Recv", base, ""},
		{on + "Own=65535:Recv 0", base, heard},
		{on + "Own=65535:Recv 60000", base, ""}, // accepting the frame ends reception
		{on + "FwdConf=$1e010709:Recv", base, ""},
		{on + "FwdConf=$1e010709:Recv", base + ":Ch=30:Sf=9", heard},
		{on + "FwdConf=$1e01070d:Recv", base, heard},
	} {
		t.Run(c.relay+" to "+c.base, func(t *testing.T) {
			_, m := chain(t, "Own=1", c.relay, c.base+":Own=0:Recv")
			m[0].run(`Send "x"`)
			expect(t, m[2].read(2*time.Second), c.want)
		})
	}
}

func TestHopLimitsAChain(t *testing.T) {
	for hop, want := range map[string]string{"1": "0\t0", "2": "10\t2"} {
		s, m := chain(t, "Own=1", relayLine, "Own=101:Ctrl=$40000:Recv 0:Hop="+hop, "Own=0:Ctrl=$40000:Recv 0")
		m[0].run("Send 1")
		s.pass(2 * time.Second)
		expect(t, m[3].run("?Stat,Rxd(6)>>3&7"), want+"\r\nOK\r\n>")
	}
}

func TestCtrlChoosesAmongCopies(t *testing.T) {
	const direct, relayed = "@-110,1,x\r\n", "@-100,1,x\r\n"
	for ctrl, want := range map[string]string{"0": direct, "$40000": direct, "$80000": relayed, "$C0000": direct + relayed} {
		s, m := chain(t, "Own=1", relayLine, "Own=0:Ctrl="+ctrl+":Recv")
		s.join(m[0], m[2], hidden+10)
		m[0].run(`Send "x"`)
		expect(t, m[2].read(2*time.Second), want)
	}
}

func TestTwoHiddenRelaysCollide(t *testing.T) {
	s, m := chain(t, "Own=1", relayLine, "Own=0:Ctrl=$40000:Recv", relayLine)
	s.join(m[0], m[3], hidden)
	fates := s.fates(m[2])

	m[0].run("For I=1 To 10:Send I:Delay 1000:Next")
	expect(t, m[2].read(20*time.Second), "")
	if fates[sim.Collided] != 20 {
		t.Errorf("fates %v", fates)
	}
}

func TestEqualPayloadsAreDuplicatesAfterEight(t *testing.T) {
	for loop, want := range map[string]int{
		`Send "x":Delay 1000`: 8,
		`Send I:Delay 1000`:   20,
		`Send "x":Delay 4000`: 20, // a sequence number returns after more than 30 s
	} {
		_, m := chain(t, "Own=1", relayLine, "Own=0:Ctrl=$40000:Recv")
		m[0].run("For I=1 To 20:" + loop + ":Next")
		if got := strings.Count(m[2].read(time.Minute), "@"); got != want {
			t.Errorf("%s: %d arrived, want %d", loop, got, want)
		}
	}
}

func TestARelayWaitsARandomTime(t *testing.T) {
	s, m := chain(t, "Own=1", relayLine)
	var heardAt time.Time
	shortest, longest := time.Hour, time.Duration(0)
	s.OnArrival = func(*sim.Flight, *sim.Module, sim.Fate) { heardAt = s.Now() }
	s.OnLaunch = func(f *sim.Flight) {
		if f.From == m[1].module {
			wait := s.Now().Sub(heardAt)
			shortest, longest = min(shortest, wait), max(longest, wait)
		}
	}
	m[0].run("Do:Send Tick:Delay 1000:Loop")
	s.pass(20 * time.Minute)

	const sense = 8 * time.Millisecond
	expect(t, (shortest-sense).String()+" "+(longest-sense).String(), "60ms 123ms")
}

func TestARelayRetriesAndHoldsOneFrame(t *testing.T) {
	for busy, want := range map[time.Duration]string{5 * time.Second: "@-100,1,a\r\n", 8 * time.Second: ""} {
		s, m := chain(t, "Own=1", "Own=100:Ctrl=$40000:Hop=1:Sf=7:FwdConf=$1e010707:Recv", "Own=0:Ctrl=$40000:Sf=7:Ch=30:Recv")
		s.join(m[0], m[1], 60) // heard through the noise
		m[1].module.SetNoise(-70)
		s.After(busy, func() { m[1].module.SetNoise(0) })

		m[0].run(`Sf=7:Send "a":Delay 700:Send "b"`)
		expect(t, m[2].read(20*time.Second), want)
	}
}

func TestARelayWorksWhileItHoldsAPacket(t *testing.T) {
	_, m := chain(t, "Own=1", relayLine+" 0", "Own=0:Ctrl=$40000:Recv")
	m[0].run(`Dst=100:Send "a"`, `Dst=0:Send "b"`)
	expect(t, m[2].read(2*time.Second), "@-100,1,b\r\n")
	m[0].run(`Dst=100:Send "c"`)
	expect(t, m[1].run("?Stat,Rxd"), "10\ta\r\nOK\r\n>")
}

func TestASenderIgnoresItsOwnBroadcast(t *testing.T) {
	s, m := chain(t, "Ctrl=$40000:Dst=65535", relayLine)
	fates := s.fates(m[0])
	m[0].run("Send 1:Recv")
	s.pass(2 * time.Second)
	if fates[sim.Filtered] != 1 {
		t.Errorf("fates %v", fates)
	}
}

func TestAWaitingRecvStallsAPendingRelay(t *testing.T) {
	_, m := chain(t, "Own=1", "Own=65535:Ctrl=$40000:Hop=1:Recv 0:While Stat=0:Delay 5:Loop:Recv", "Own=0:Ctrl=$40000:Recv")
	m[0].run("Send 1", "Send 2")
	expect(t, m[2].read(2*time.Second), "")
}

func TestRelayingGarblesAnEncryptedPayload(t *testing.T) {
	const key = `AesKey="0123456789abcdef"`
	s, m := chain(t, key, relayLine, key+":Own=0:Ctrl=$C0000:Recv")
	s.join(m[0], m[2], hidden+10)
	m[0].run(`Send "secret"`)

	heard := m[2].read(2 * time.Second)
	if !strings.HasPrefix(heard, "@-110,1,secret\r\n@-100,1,") || strings.Count(heard, "secret") != 1 {
		t.Errorf("heard %q", heard)
	}
}
