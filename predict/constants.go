package predict

import (
	"time"

	"lra1bench/driver/radio"
)

// The judge's constants. Those with no source named are choices, for the reason given.

// Confidence.
const (
	// sureEnough is the confidence at which something counts as shown.
	sureEnough = 0.95
	// interferenceChance is stricter, since each spot and direction is another try.
	interferenceChance = 0.01
	// reachChance is far stricter, since a walk gives chance thousands of tries.
	reachChance = 2e-5
	// windowOverlap is how many independent tries a sliding window has for each one that fits.
	windowOverlap = 3
)

// Levels and noise.
const (
	// levelResolution is the step in which the module reports levels, in dB. No margin is known more finely.
	levelResolution = 1
	// fewestLevels make a mean that is good to about 1 dB under ordinary fading.
	fewestLevels = 8
	// The SX1276's SNR is exact up to exactSNR, and says only "at least" from saturatedSNR on.
	exactSNR     radio.DB = 1
	saturatedSNR radio.DB = 3
	// exactSNRShare of a trial's packets must have an exact SNR. Fewer are flukes, or bursts.
	exactSNRShare = 0.25
	// peakOverMean is how far the module's reading of an idle channel lies above the noise.
	peakOverMean radio.DB = 3
	// quietScatter is by how many dB the readings of a quiet channel differ.
	quietScatter = 2
	// Noise is mentioned if it costs noticeableNoise, or might cost noticeableBound. Less is within its error.
	noticeableNoise radio.DB = 2
	noticeableBound radio.DB = 3
	// heightTolerance is by how much raised antennas may miss the gain asked for, and still be advised.
	heightTolerance radio.DB = 1
)

// A level that drops for a time.
const (
	// leastDrop is twice the resolution, in dB.
	leastDrop = 2
	// dropErrors is in standard errors, and allows for picking the weakest of many windows.
	dropErrors = 3.5
)

// A receiver that gives out above its threshold.
const (
	// leastEarly is more than modules differ from the datasheet, and mostEarly ends the search.
	leastEarly, mostEarly radio.DB = 3, 40
	// earlyLosses is the number of unexplained losses from which it is worth looking for.
	earlyLosses = 3
	// earlyEvidence is in log-likelihood: 400 times as likely, since 38 offsets are tried.
	earlyEvidence = 6
)

// Loss that other settings at a spot tell of.
const (
	// A trial tells of stray loss if fading takes less than fadesLittle, half the usual allowance,
	// and can count for other settings if it takes less than fadesNothing.
	fadesLittle, fadesNothing = 0.025, 0.01
	// fewestOwn packets of a setting must have been sent before others count for it.
	fewestOwn = 10
)

// Time.
const (
	// A trial is cut into windows from shortestWindowed on, if it has fewestWindowed packets: 10 for each third.
	shortestWindowed = time.Minute
	fewestWindowed   = 30
	// From hourlyFrom on, a window is an hour.
	hourlyFrom = 90 * time.Minute
	// A trial that shows no trouble gets a timeline from timelineFrom on.
	timelineFrom = 10 * time.Minute
	// shortestOutage is in packets. Stray loss of 5% makes such a run once in three million.
	shortestOutage = 5
	// slowestExchange covers a probe, its answer and the band's pauses in the slowest mode.
	slowestExchange = 20 * time.Second
)

// Walks.
const (
	// ringDepth is 2% of the distance, as its logarithm.
	ringDepth = 0.0198
	// failingLoss is the multiple of the allowed loss that the cumulative sum is tuned to find.
	failingLoss = 1.5
	// deepestStretch is the ratio of distances over which levels are averaged: 4 dB beyond the breakpoint.
	deepestStretch = 1.25
	// bearingFrom is where the error of a fix stops deciding the sector.
	bearingFrom radio.Meters = 30
	// fewestInDirection packets make a direction. With fewer, one loss is over the usual allowance.
	fewestInDirection = 20
	// Directions differ by clearlyWeaker, which shadowing seldom keeps up, or if one goes clearlyFarther.
	clearlyWeaker  = radio.DB(10)
	clearlyFarther = 1.5
	// Their levels are compared in rings comparedDepth deep, of which fewestCompared must pair up.
	comparedDepth, fewestCompared = 4, 4
	// mostLostForLevel is the loss beyond which the mean of what arrived flatters.
	mostLostForLevel = 0.2
	// A direction counts as walked from walkedShare of the walk's length, and as reached from reachedShare of the reach.
	walkedShare, reachedShare = 0.2, 0.8
	// mostNamedSettings keeps a walk's findings readable.
	mostNamedSettings = 6
)

// The search for a mode.
const (
	// ProofPackets are sent each way at each step of a Proof.
	ProofPackets = 10
	// A mode within airtimeTolerance of the fastest that holds is as good a choice.
	airtimeTolerance = 1.2
	// worthwhileChance is what a slower mode must add to the chance of being right.
	worthwhileChance = 0.02
	// A probe of the noise must lower the SNR by probeStep, lose under probeLoss, and not take longer than slowestProbe.
	probeStep    radio.DB = 3
	probeLoss             = 0.05
	slowestProbe          = 500 * time.Millisecond
)
