package main

import (
	"os/signal"
	"slices"
	"syscall"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
	"lra1bench/internal/suggest"
	"lra1bench/predict/propagation"
)

// unattendedPatience is how long an unplugged port is waited for if nobody is there.
const unattendedPatience = 10 * time.Second

// connection reads how the modules are reached. A simulated site gets link's antennas.
func (a *app) connection(link propagation.Link) session.Connection {
	o := a.options
	c := session.Connection{
		Ports: [2]string{options.Port.Get(o), options.PeerPort.Get(o)},
		Baud:  options.Baud.Get(o),
		Trace: options.Trace.Get(o),
	}
	if !a.attended {
		c.Patience = unattendedPatience
	}
	if options.Sim.Get(o) {
		c.Simulation = new(a.simulationSpec(link))
	}
	return c
}

func (a *app) simulationSpec(link propagation.Link) simulation.Spec {
	o := a.options
	scene := sim.Field(uint64(options.Seed.Get(o)))
	scene.Height = link.Height
	scene.Gain = [2]radio.DB{link.Gain[0] - link.CableLoss[0], link.Gain[1] - link.CableLoss[1]}
	scene.ExcessLoss = options.SimExcessLoss.Get(o)
	scene.Shadowing = options.SimShadowing.Get(o)
	scene.Hill = sim.FieldHill(options.SimHill.Get(o))
	scene.Fading = options.SimFading.Get(o)
	scene.Edge = options.SimEdge.Get(o)
	scene.Asymmetry = options.SimAsymmetry.Get(o)
	scene.RandomLoss = options.SimRandomLoss.Get(o)
	scene.LocalNoise = options.SimNoise.Get(o)
	scene.Bursts = o.SimBursts()
	scene.Drift = options.SimDrift.Get(o)
	scene.Outages = options.SimOutage.Get(o)

	spec := simulation.Spec{Scene: scene}
	if options.SimFirmware.Get(o) == "legacy" {
		spec.Firmware = sim.Legacy()
	}
	spec.Firmware.PromptGap = options.SimPromptGap.Get(o)
	spec.Latency = options.SimUSBLatency.Get(o)
	return spec
}

// checkPorts notes the mistakes that can be seen without opening anything.
func (a *app) checkPorts() {
	o := a.options
	flagOf := map[string]string{}
	for _, flag := range []options.Key{options.Port, options.PeerPort, options.GPSPort} {
		port := o.Text(flag)
		if port != "" && flagOf[port] != "" {
			o.Check(flag, message.Errorf("it is the same as --%s: each device has its own port", flagOf[port]))
		}
		flagOf[port] = flag.Name()
	}

	if options.Port.Get(o) == "" {
		o.Refuse(message.Errorf("--port is missing: `lra1bench ports` lists them. Without hardware, try `lra1bench sweep --sim`"))
	}
}

// prepareToConnect is the last step before any module is opened.
func (a *app) prepareToConnect(c session.Connection) error {
	if err := a.options.Err(); err != nil {
		return err
	}
	if err := a.guardDatabase(c.Trace); err != nil {
		return err
	}

	signal.Ignore(syscall.SIGPIPE) // a closed pipe must not end us before the settings are back
	return nil
}

// newModules is for a command that uses modules and stores no run.
func (a *app) newModules() (*session.Modules, error) {
	c := a.connection(propagation.VendorLink())
	if c.Simulation == nil {
		a.checkPorts()
	}
	if err := a.prepareToConnect(c); err != nil {
		return nil, err
	}
	return session.NewModules(c, a.term)
}

// connectionFlags repeats what a run does not store: how its modules are reached.
func (a *app) connectionFlags(run bench.Run) suggest.Words {
	flags := append(options.Set{options.Port, options.PeerPort, options.Responder, options.Baud, options.GPSPort, options.GPSBaud, options.Seed, options.SimFar}, simSiteFlags...)
	// A default that was asked for must be named again, or a remembered responder would win.
	for _, flag := range []options.Key{options.Channel, options.HomeMode, options.Group} {
		if !slices.Contains(suggest.Air(run.Plan.Air), "--"+flag.Name()) {
			flags = append(flags, flag)
		}
	}

	switch repeated := a.repeatFlags(flags...); {
	case options.Sim.Get(a.options) && a.options.Given(options.SimFar):
		return slices.Concat(suggest.Words{"--sim"}, repeated)
	case options.Sim.Get(a.options):
		return slices.Concat(suggest.Connection(run), repeated)
	case a.options.Given(options.GPSPort) && run.Origin != nil:
		return repeated.With(options.Origin.Name(), *run.Origin)
	default:
		return repeated
	}
}

// connect completes the commands that a result suggests.
func (a *app) connect(c *analysis.Comparison, connection suggest.Words) {
	database := a.repeatFlags(options.DB)
	c.Connect(slices.Concat(connection, database).String())
	suggest.InDatabase(c.Findings, database)
}

// repeatFlags returns those of the flags that the user gave, for another command line.
func (a *app) repeatFlags(flags ...options.Key) (words suggest.Words) {
	for _, flag := range flags {
		if a.options.Given(flag) {
			words = words.With(flag.Name(), a.options.Text(flag))
		}
	}
	return words
}
