package options

import (
	"fmt"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/terrain"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// The options of every command.
var (
	DB         = option("db", asWritten, "lra1bench.db", "database `FILE`")
	ConfigFile = option("config", asWritten, "", "YAML, TOML or JSON `FILE` whose keys are flag names")
	Lang       = option("lang", asWritten, "", "`LANGUAGE` of all that people read: en or ja (default: the system's)")
	JSON       = onOff("json", "print the result as JSON")
	Details    = onOff("details", "show the full tables, and every note")
	Yes        = onOff("yes", "never prompt").withLetter("y")
	Trace      = option("trace", asWritten, "", "append a timed transcript of the UART to `FILE`")
	Baud       = option("baud", baudRate, fmt.Sprint(driver.DefaultBaud), "the modules' baud `RATE`")
)

// Modules, and what they send.
var (
	Port     = option("port", asWritten, "", "`PORT` of the module, such as /dev/ttyUSB0 or COM3")
	PeerPort = option("peer-port", asWritten, "", "`PORT` of the far module, unless that is a responder")
	Channel  = option("channel", number("", radio.MinChannel, radio.MaxChannel), fmt.Sprint(radio.DefaultChannel), "channel `NUMBER`, 24 to 61")
	HomeMode = option("home-mode", single(radio.ParseMode), "", "`MODE` in which the responder waits (default SF12BW125; SF10BW125 above channel 38)")
	Group    = option("group", number[driver.Group]("", 0, 0xFFFF), fmt.Sprint(bench.DefaultGroup), "group `NUMBER` that both ends share")
	Mode     = repeatable("mode", list(parseModes), "", "`MODES` such as SF10BW125CR4/6, GFSK or all (default all)")
	SF       = repeatable("sf", list(parseFactors), "7-12", "spreading `FACTORS` of a grid of modes")
	BW       = repeatable("bw", list(radio.ParseBandwidth), "125", "bandwidths in `KHZ`: 62.5, 125, 250, 500")
	CR       = repeatable("cr", list(radio.ParseCodingRate), "4/5", "coding `RATES`, 4/5 to 4/8")
	Power    = repeatable("power", powers, fmt.Sprint(radio.MaxPower), "transmit power in `DBM`, -4 to 13")
	Payload  = option("payload", number("bytes", 1, radio.MaxPayload), "10", "`BYTES` in a packet")
	Backup   = option("backup", asWritten, "", "`FILE` for the module's own program and settings (default lra1-backup-SERIAL.json)")
	Scan     = onOff("scan", "read the noise on every channel, and suggest a quiet one")
	Selftest = onOff("selftest", "try what lra1bench assumes of the console, and save a transcript")
)

// Named responders.
var (
	ResponderName = option("name", asWritten, "", "a `NAME` such as barn, which gives it an address of its own")
	Relay         = onOff("relay", "with --name, also repeat the frames of the other responders")
	Responder     = option("responder", asWritten, "", "`NAME` of the responder to call, if it was installed with one")
	Responders    = repeatable(Responder.name, asWritten, "", "`NAMES` of the responders to poll in turn, or all")
)

// Antennas and criteria.
var (
	Height      = option("height", bothEnds(list(radio.ParseDistance)), "", "antenna height in `M`, or near,far (default 1.5)")
	Gain        = option("gain", bothEnds(gains), "", "antenna gain in `DBI`, or near,far (default 2.16)")
	CableLoss   = option("cable-loss", bothEnds(cableLosses), "", "cable loss in `DB`, or near,far (default 0)")
	Frequency   = option("frequency", number[radio.MHz]("MHz", 30, 10_000), "", "`MHZ` for the model (default: the channel's, or 924)")
	Margin      = option("margin", optional(number[radio.DB]("dB", 0, 60)), "", "`DB` that a link must have to spare (default 10)")
	Reliability = option("reliability", share, "", "`SHARE` of packets that must arrive (default 95%)")
)

// Positions and distances.
var (
	GPSPort     = option("gps-port", asWritten, "", "`PORT` of an NMEA receiver at the end that moves")
	GPSBaud     = option("gps-baud", baudRateOrAuto, "auto", "the receiver's baud `RATE`")
	Origin      = option("origin", origin, "", "`LAT,LON` of the end that stays, or here")
	GPX         = option("gpx", asWritten, "", "GPX `FILE` of the end that moved, to place packets by their times")
	ClockOffset = option("clock-offset", unfolded(parseClockOffset), "", "`TIME` to add to the packets' times to get the track's, such as -9h or 40s")
	Distances   = repeatable("distance", distances, "", "`DISTANCES` such as 10,250m,1.2km")
	Distance    = repeatable(Distances.name, distance, "", "`DISTANCE` between the modules, for the record and the model")
)

// Measuring.
var (
	Note          = option("note", asWritten, "", "`TEXT` to keep with the run")
	DryRun        = onOff("dry-run", "show the plan and stop")
	Attenuation   = repeatable("attenuation", numbers[radio.DB]("dB", 1, 250), "", "losses in `DB` of a cabled path, in place of distances")
	Count         = option("count", number("", 1, bench.MaxCount), "20", "`PACKETS` each way, for each setting")
	WalkCount     = option(Count.name, number("", 1, bench.MaxPackets), "", "stop after this many `PACKETS`")
	Confirm       = onOff("confirm", "send more packets, until each spot's verdict is settled")
	Resume        = option("resume", asWritten, "", "finish `RUN`, or add the given distances to it")
	SurveySpots   = repeatable("spot", surveySpots, "", "`NAME` of a spot, then any of its distance, floor and height, such as \"barn 250m 2F h3\"; may be repeated")
	VerifyMargin  = onOff("verify-margin", "then lower the power until packets drop")
	TimeLimit     = option("time-limit", duration, "5m", "`TIME` after which to decide on the evidence so far")
	Interval      = option("interval", duration, "", "least `TIME` between probes (default 1s); with --listen, the sender's")
	Duration      = option("duration", runLength, "12h", "`TIME` to watch for")
	Beep          = onOff("beep", "beep when a packet is lost")
	Listen        = onOff("listen", "only receive, with the module's present settings")
	ListenAddress = option(Listen.name, asWritten, DefaultAddress, "`HOST:PORT` to listen on; 0.0.0.0:8920 lets a phone in")
	Serve         = option("serve", asWritten, "", "show the live page meanwhile, at 127.0.0.1:8920 or at `HOST:PORT`; 0.0.0.0:8920 lets a phone in")
)

// Planning a site.
var (
	Base      = option("base", asWritten, "", "`NAME` of the base's place, or best to have it chosen (default: the one surveyed from)")
	MaxRelays = option("max-relays", optional(number("", 0, 1000)), "", "most `RELAYS` to use (default: any number)")
)

// The simulator.
var (
	Sim             = onOff("sim", "use simulated modules; \"sim --help\" has their flags")
	SimTour         = onOff("sim-tour", "with --sim, ride five loops round the origin and past the hill, for a coverage map")
	SimFar          = option("sim-far", choice(bench.FarWired, bench.FarResponder), "", "the simulated far `END`: wired or responder")
	Seed            = option("seed", number("", 0, 1<<31-1), fmt.Sprint(field.Seed), "`NUMBER` that fixes all that is random in the simulator")
	SimExcessLoss   = option("sim-excess-loss", number[radio.DB]("dB", -50, 200), fmt.Sprint(field.ExcessLoss), "`DB` by which the site is weaker than the model")
	SimShadowing    = option("sim-shadowing", number[radio.DB]("dB", 0, 30), fmt.Sprint(field.Shadowing), "spread from place to place in `DB`")
	SimHill         = option("sim-hill", number[radio.Meters]("m", 0, 200), "25", "height in `M` of a hill that walks pass, 650 m to the north-east; 0 for none")
	SimFading       = option("sim-fading", number[radio.DB]("dB", 0, 30), fmt.Sprint(field.Fading), "spread from packet to packet in `DB`")
	SimEdge         = option("sim-edge", number[radio.DB]("dB", 0, 30), fmt.Sprint(field.Edge), "softness of the receiver's edge in `DB`")
	SimAsymmetry    = option("sim-asymmetry", number[radio.DB]("dB", -100, 100), "0", "extra loss on the way back in `DB`")
	SimRandomLoss   = option("sim-random-loss", share, "0%", "`SHARE` of frames lost at any level")
	SimNoise        = option("sim-noise", noiseLevels, "", "steady noise in `DBM`: one value, or near,far (-117 is quiet)")
	SimBurstLevel   = option("sim-burst-level", noiseLevels, "", "level of a bursty interferer in `DBM`: one value, or near,far (-117 is unheard)")
	SimBurstLength  = option("sim-burst-length", duration, "100ms", "mean `TIME` that a burst lasts")
	SimBurstSpacing = option("sim-burst-spacing", duration, "2s", "mean quiet `TIME` between bursts")
	SimDrift        = option("sim-drift", number[radio.DB]("dB/h", -1000, 1000), "0", "change of the level in `DB` an hour; negative is weaker")
	SimOutage       = repeatable("sim-outage", list(parseOutage), "", "`START+LENGTH` of a time in which nothing gets through, such as 10m+90s")
	SimFirmware     = option("sim-firmware", choice("current", "legacy"), "current", "`KIND` of firmware: current, or legacy for a guess at the older one")
	SimPromptGap    = option("sim-prompt-gap", single(parseDelay), "", "`TIME` after a prompt in which the modules drop a first character, such as 100ms")
	SimUSBLatency   = option("sim-usb-latency", single(parseDelay), "", "`TIME` for which a USB adapter holds bytes back, such as 16ms for FTDI")
	Walk            = onOff("walk", "walk out to that distance and back")
	GPSColdStart    = option("gps-cold-start", duration, "", "`TIME` that the receiver takes to settle, through a very poor fix")
)

// Analyses and their output. ForeignPower admits the powers of other radios, whose logs may be imported.
var (
	Sensitivity   = option("sensitivity", optional(number[radio.DBm]("dBm", -200, -1)), "", "the receiver's threshold in `DBM`, in place of the vendor's or an estimate")
	ForeignPower  = option(Power.name, optional(number[radio.Power]("dBm", -40, 40)), "", "transmit power in `DBM` to answer for (default: the highest measured)")
	ForGain       = repeatable("for-gain", bothEnds(gains), "", "antenna gain in `DBI` to answer for, or near,far (default: the latest run's)")
	ForCableLoss  = repeatable("for-cable-loss", bothEnds(cableLosses), "", "cable loss in `DB` to answer for, or near,far (default: the latest run's)")
	PoolSimulated = onOff("pool-simulated", "allow simulated and real runs together")
	At            = repeatable("at", places, "", "`LAT,LON` of a place, or a file with latitude and longitude columns; may be repeated")
	Cells         = option("cells", number("", 20, 1000), "200", "`NUMBER` of cells along the map's longer side")
	Output        = option("output", asWritten, "", "`FILE` to write, or - for standard output").withLetter("o")
	Format        = option("format", choice("csv", "json", "geojson"), "", "`FORMAT`: csv, json or geojson (default: by the file's name, or else csv)")
	Plot          = option("plot", asWritten, "", "draw the model to `FILE`.svg or .png")
	Site          = option("site", asWritten, "", "`NAME` of the site, for the first page")
	Customer      = option("customer", asWritten, "", "`NAME` of the customer, for the first page")
	Surveyor      = option("surveyor", asWritten, "", "`NAME` of the surveyor, for the first page")
)

// Paths and terrain.
var (
	Terrain     = option("terrain", asWritten, "", "`FOLDER` of GSI's elevation tiles, for diffraction and relief")
	From        = option("from", position, "", "`LAT,LON` of one end of a link")
	To          = option("to", position, "", "`LAT,LON` of its other end")
	PathFrom    = option(From.name, unfolded(gps.ParsePosition), "", "`LAT,LON` of the near end")
	PathTo      = option(To.name, unfolded(gps.ParsePosition), "", "`LAT,LON` of the far end")
	Sea         = onOff("sea", "take ground without an elevation for sea, at 0 m")
	Profile     = option("profile", asWritten, "", "table `FILE` of distance_m, ground_m and optionally cover_m, in place of --from and --to")
	Run         = repeatable("run", asWritten, "", "`RUNS` to calibrate on: numbers, latest or all")
	RelayHeight = option("relay-height", optional(number[radio.Meters]("m", 0.01, 10_000)), "", "antenna height of a relay in `M` (default: the higher end's)")
	Center      = option("center", position, "", "`LAT,LON` of the middle of a site, in place of a link")
	Border      = option("border", unfolded(radio.ParseDistance), "1km", "`DISTANCE` to add on every side of the link")
	Radius      = option("radius", unfolded(radio.ParseDistance), "2km", "`DISTANCE` to cover on every side of --center")
	Zoom        = option("zoom", number("", terrain.CoarsestZoom, terrain.OneMeterZoom), fmt.Sprint(terrain.FinestZoom), "`LEVEL` of detail: 17 has 1 m pixels, 15 has 4 m, and each step down doubles them")
	MaxTiles    = option("max-tiles", number("", 1, 100_000), "1000", "refuse an area of more than this `NUMBER` of tiles")
	Rate        = option("rate", number("", 0.1, 1000.0), "2", "most `REQUESTS` a second")
	URL         = option("url", asWritten, terrain.GSIAddress, "`ADDRESS` under which the server has LAYER/Z/X/Y.png")
)

// Importing.
var (
	Column        = repeatable("column", asWritten, "", "`ROLE=HEADER` or ROLE=NUMBER, such as rssi=3, for a column that is not recognised; ROLE=none takes none")
	Decimal       = option("decimal", decimalMark, "", "decimal `MARK`: point or comma")
	BlankDistance = option("blank-distance", choice(importer.SameAsAbove, importer.NotKnown), "", "`MEANING` of an empty distance: above or unknown")
	LostValue     = option("lost-value", asWritten, "", "`RSSI` that stands for a lost packet, such as 0 or -999")
	Encoding      = option("encoding", asWritten, "", "`NAME` of an encoding other than UTF-8, UTF-16 or Shift_JIS")
	Sheet         = option("sheet", asWritten, "", "`NAME` or number of the workbook's sheet")
	DateOrder     = option("date-order", choice(importer.DayFirst, importer.MonthFirst, importer.YearFirst), "", "`ORDER` in dates such as 01/02/2026: dmy, mdy or ymd")
	Sent          = option("sent", optional(number("packets", 1, bench.MaxCount)), "", "`NUMBER` of packets sent for each row of a table that gives a share")
	CounterStep   = option("counter-step", optional(number("", 1, 1_000_000)), "", "`NUMBER` by which the counter moves for each packet, where the file leaves doubt")
	Receiver      = option("receiver", asWritten, "", "`NAME` of the receiver to take, in a file that has several")
	Sender        = option("sender", asWritten, "", "`NAME` of the only sender to take (default: a run for each)")
	Links         = onOff("links", "read a table whose rows name a sender and a receiver as one run, with a spot for each pair")
	AddSNR        = onOff("add-snr", "add a negative SNR to the RSSI, for a radio that does not")
	SkipBadRows   = onOff("skip-bad-rows", "leave out the rows of a table that cannot be read")
	Force         = onOff("force", "import a file again")
)

// Correcting a run.
var (
	Spot    = option("spot", asWritten, "", "the `SPOT` to change: its number, its distance or its name").Once()
	Name    = option("name", asWritten, "", "a `NAME` for the spot; empty takes it away").Once()
	Exclude = onOff("exclude", "leave the spot out of every conclusion")
	Include = onOff("include", "count an excluded spot again")
	Undo    = onOff("undo", "take back the last change")
)

// DefaultAddress is where the live page is served.
const DefaultAddress = "127.0.0.1:8920"
