package main

import (
	"slices"

	"lra1bench/cmd/lra1bench/internal/options"
)

var commonFlags = options.Set{options.DB, options.ConfigFile, options.Lang, options.JSON, options.Details, options.Yes, options.Trace, options.Baud}

var homeFlags = options.Set{options.Channel, options.HomeMode, options.Group}

var frameFlags = options.Set{options.Power, options.Payload}

var linkFlags = options.Set{options.Height, options.Gain, options.CableLoss, options.Frequency}

var criteriaFlags = options.Set{options.Margin, options.Reliability}

// measuringFlags are those that sweep, tune and walk share.
var measuringFlags = slices.Concat(
	frameFlags, homeFlags, options.Set{options.GPSPort, options.GPSBaud, options.Origin},
	linkFlags, criteriaFlags, options.Set{options.Note, options.DryRun}, simFlags,
)

var simFlags = slices.Concat(options.Set{options.Sim}, sceneFlags)

var sceneFlags = slices.Concat(options.Set{options.SimFar, options.Seed}, simSiteFlags)

var simSiteFlags = options.Set{
	options.SimExcessLoss, options.SimShadowing, options.SimHill, options.SimFading, options.SimEdge, options.SimAsymmetry,
	options.SimRandomLoss, options.SimNoise, options.SimBurstLevel, options.SimBurstLength, options.SimBurstSpacing,
	options.SimDrift, options.SimOutage, options.SimFirmware, options.SimPromptGap, options.SimUSBLatency,
}

func modeFlags(mode options.Key) options.Set {
	return options.Set{mode, options.SF, options.BW, options.CR}
}
