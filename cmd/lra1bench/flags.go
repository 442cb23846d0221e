package main

import (
	"fmt"

	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// Flags that take a value are all text, which package options parses. A word in
// backquotes names the value in the help.

// listFlag declares a flag that may be repeated, or take a comma-separated list.
func listFlag(f *pflag.FlagSet, name, usage string, defaults ...string) {
	f.StringArray(name, defaults, usage)
}

func addCommonFlags(f *pflag.FlagSet) {
	f.String("db", "lra1bench.db", "database `FILE`")
	f.String("config", "", "YAML, TOML or JSON `FILE` whose keys are flag names")
	f.String("lang", "", "`LANGUAGE` of all that people read: en or ja (default: the system's)")
	f.Bool("json", false, "print the result as JSON")
	f.Bool("details", false, "show the full tables, and every note")
	f.BoolP("yes", "y", false, "never prompt")
	f.String("trace", "", "append a timed transcript of the UART to `FILE`")
	f.String("baud", fmt.Sprint(driver.DefaultBaud), "the modules' baud `RATE`")
}

func portFlag(f *pflag.FlagSet) {
	f.String("port", "", "`PORT` of the module, such as /dev/ttyUSB0 or COM3")
}

func peerFlag(f *pflag.FlagSet) {
	f.String("peer-port", "", "`PORT` of the far module, unless that is a responder")
}

func channelFlag(f *pflag.FlagSet) {
	f.String("channel", fmt.Sprint(radio.DefaultChannel), "channel `NUMBER`, 24 to 61")
}

func homeFlags(f *pflag.FlagSet) {
	channelFlag(f)
	f.String("home-mode", "", "`MODE` in which the responder waits (default SF12BW125; SF10BW125 above channel 38)")
	f.String("group", fmt.Sprint(bench.DefaultGroup), "group `NUMBER` that both ends share")
}

func modeFlags(usage string) func(*pflag.FlagSet) {
	return func(f *pflag.FlagSet) {
		listFlag(f, "mode", usage)
		listFlag(f, "sf", "spreading `FACTORS` of a grid of modes", "7-12")
		listFlag(f, "bw", "bandwidths in `KHZ`: 62.5, 125, 250, 500", "125")
		listFlag(f, "cr", "coding `RATES`, 4/5 to 4/8", "4/5")
	}
}

func frameFlags(f *pflag.FlagSet) {
	listFlag(f, "power", "transmit power in `DBM`, -4 to 13", fmt.Sprint(radio.MaxPower))
	f.String("payload", "10", "`BYTES` in a packet")
}

func linkFlags(f *pflag.FlagSet) {
	f.String("height", "", "antenna height in `M`, or near,far (default 1.5)")
	f.String("gain", "", "antenna gain in `DBI`, or near,far (default 2.16)")
	f.String("cable-loss", "", "cable loss in `DB`, or near,far (default 0)")
	f.String("frequency", "", "`MHZ` for the model (default: the channel's, or 924)")
}

func reliabilityFlag(f *pflag.FlagSet) {
	f.String("reliability", "", "`SHARE` of packets that must arrive (default 95%)")
}

func criteriaFlags(f *pflag.FlagSet) {
	f.String("margin", "", "`DB` that a link must have to spare (default 10)")
	reliabilityFlag(f)
}

func noteFlag(f *pflag.FlagSet) { f.String("note", "", "`TEXT` to keep with the run") }

// measuringFlags are those that sweep, tune and walk share.
func measuringFlags(f *pflag.FlagSet) {
	frameFlags(f)
	homeFlags(f)
	f.String("gps-port", "", "`PORT` of an NMEA receiver at the end that moves")
	f.String("gps-baud", "auto", "the receiver's baud `RATE`")
	f.String("origin", "", "`LAT,LON` of the end that stays, or here")
	linkFlags(f)
	criteriaFlags(f)
	noteFlag(f)
	f.Bool("dry-run", false, "show the plan and stop")
	simFlags(f)
}

func simFlags(f *pflag.FlagSet) {
	f.Bool("sim", false, "use simulated modules; \"sim --help\" has their flags")
	sceneFlags(f)
}

func tourFlag(f *pflag.FlagSet) {
	f.Bool("sim-tour", false, "with --sim, ride five loops round the origin and past the hill, for a coverage map")
}

func sceneFlags(f *pflag.FlagSet) {
	scene := sim.Field(1)
	f.String("sim-far", "", "the simulated far `END`: wired or responder")
	f.String("seed", fmt.Sprint(scene.Seed), "`NUMBER` that fixes all that is random in the simulator")
	f.String("sim-excess-loss", fmt.Sprint(scene.ExcessLoss), "`DB` by which the site is weaker than the model")
	f.String("sim-shadowing", fmt.Sprint(scene.Shadowing), "spread from place to place in `DB`")
	f.String("sim-hill", "25", "height in `M` of a hill that walks pass, 650 m to the north-east; 0 for none")
	f.String("sim-fading", fmt.Sprint(scene.Fading), "spread from packet to packet in `DB`")
	f.String("sim-edge", fmt.Sprint(scene.Edge), "softness of the receiver's edge in `DB`")
	f.String("sim-asymmetry", "0", "extra loss on the way back in `DB`")
	f.String("sim-random-loss", "0%", "`SHARE` of frames lost at any level")
	f.String("sim-noise", "", "steady noise in `DBM`: one value, or near,far (-117 is quiet)")
	f.String("sim-burst-level", "", "level of a bursty interferer in `DBM`: one value, or near,far (-117 is unheard)")
	f.String("sim-burst-length", "100ms", "mean `TIME` that a burst lasts")
	f.String("sim-burst-spacing", "2s", "mean quiet `TIME` between bursts")
	f.String("sim-drift", "0", "change of the level in `DB` an hour; negative is weaker")
	listFlag(f, "sim-outage", "`START+LENGTH` of a time in which nothing gets through, such as 10m+90s")
	f.String("sim-firmware", "current", "`KIND` of firmware: current, or legacy for a guess at the older one")
	f.String("sim-prompt-gap", "", "`TIME` after a prompt in which the modules drop a first character, such as 100ms")
	f.String("sim-usb-latency", "", "`TIME` for which a USB adapter holds bytes back, such as 16ms for FTDI")
}
