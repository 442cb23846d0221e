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

func baudRate(o *options.Options, name string) int {
	return options.Number(o, name, "", 300, 4_000_000)
}

// connection reads how the modules are reached. A simulated site gets link's antennas.
func (a *app) connection(link propagation.Link) session.Connection {
	o := a.options
	c := session.Connection{
		Ports: [2]string{o.Text("port"), o.Text("peer-port")},
		Baud:  baudRate(o, "baud"),
		Trace: o.Text("trace"),
	}
	if !a.attended {
		c.Patience = unattendedPatience
	}
	if o.Bool("sim") {
		c.Simulation = new(a.simulationSpec(link))
	}
	return c
}

func (a *app) simulationSpec(link propagation.Link) simulation.Spec {
	o := a.options
	scene := sim.Field(uint64(options.Number(o, "seed", "", 0, 1<<31-1)))
	scene.Height = link.Height
	scene.Gain = [2]radio.DB{link.Gain[0] - link.CableLoss[0], link.Gain[1] - link.CableLoss[1]}
	scene.ExcessLoss = options.Number[radio.DB](o, "sim-excess-loss", "dB", -50, 200)
	scene.Shadowing = options.Number[radio.DB](o, "sim-shadowing", "dB", 0, 30)
	scene.Hill = sim.FieldHill(options.Number[radio.Meters](o, "sim-hill", "m", 0, 200))
	scene.Fading = options.Number[radio.DB](o, "sim-fading", "dB", 0, 30)
	scene.Edge = options.Number[radio.DB](o, "sim-edge", "dB", 0, 30)
	scene.Asymmetry = options.Number[radio.DB](o, "sim-asymmetry", "dB", -100, 100)
	scene.RandomLoss = o.Share("sim-random-loss")
	scene.LocalNoise = o.SimLevels("sim-noise")
	scene.Bursts = o.SimBursts()
	scene.Drift = options.Number[radio.DB](o, "sim-drift", "dB/h", -1000, 1000)
	scene.Outages = o.SimOutages()

	spec := simulation.Spec{Scene: scene}
	if o.Choice("sim-firmware", "current", "legacy") == "legacy" {
		spec.Firmware = sim.Legacy()
	}
	spec.Firmware.PromptGap = o.SimDelay("sim-prompt-gap")
	spec.Latency = o.SimDelay("sim-usb-latency")
	return spec
}

// checkPorts notes the mistakes that can be seen without opening anything.
func (a *app) checkPorts() {
	o := a.options
	flagOf := map[string]string{}
	for _, flag := range []string{"port", "peer-port", "gps-port"} {
		port := o.Text(flag)
		if port != "" && flagOf[port] != "" {
			o.Check(flag, message.Errorf("it is the same as --%s: each device has its own port", flagOf[port]))
		}
		flagOf[port] = flag
	}

	if o.Text("port") == "" {
		o.Check("", message.Errorf("--port is missing: `lra1bench ports` lists them. Without hardware, try `lra1bench sweep --sim`"))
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
	flags := append([]string{"port", "peer-port", "baud", "gps-port", "gps-baud", "seed"}, a.options.SimFlags()...)
	// A default that was asked for must be named again, or a remembered responder would win.
	for _, flag := range []string{"channel", "home-mode", "group"} {
		if !slices.Contains(suggest.Air(run.Plan.Air), "--"+flag) {
			flags = append(flags, flag)
		}
	}

	switch repeated := a.repeatFlags(flags...); {
	case a.options.Bool("sim") && a.options.Given("sim-far"):
		return slices.Concat(suggest.Words{"--sim"}, repeated)
	case a.options.Bool("sim"):
		return slices.Concat(suggest.Connection(run), repeated)
	case a.options.Given("gps-port") && run.Origin != nil:
		return repeated.With("origin", *run.Origin)
	default:
		return repeated
	}
}

// connect completes the commands that a result suggests.
func (a *app) connect(c *analysis.Comparison, connection suggest.Words) {
	database := a.repeatFlags("db")
	c.Connect(slices.Concat(connection, database).String())
	suggest.InDatabase(c.Findings, database)
}

// repeatFlags returns those of the flags that the user gave, for another command line.
func (a *app) repeatFlags(flags ...string) (words suggest.Words) {
	for _, flag := range flags {
		if a.options.Given(flag) {
			words = words.With(flag, a.options.Text(flag))
		}
	}
	return words
}
