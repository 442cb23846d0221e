package predict

import (
	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/internal/stats"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// A finding and its parts, which the judge shares with the packages below it.
//
//nolint:revive // each is described where it is declared
type (
	Code      = finding.Code
	Role      = finding.Role
	Direction = finding.Direction
	Limit     = finding.Limit
	Seconds   = finding.Seconds
	Place     = finding.Place
	Finding   = finding.Finding
	Bearing   = finding.Bearing
	Recorded  = finding.Recorded
	Doubt     = finding.Doubt
)

// Their constants.
const (
	Conclusion = finding.Conclusion
	Caveat     = finding.Caveat
	Remark     = finding.Remark
	Out        = finding.Out
	Back       = finding.Back
	BySignal   = finding.BySignal
	ByNoise    = finding.ByNoise
)

// Intervals and sums of levels.
//
//nolint:revive // each is described where it is declared
type (
	Interval = stats.Interval
	Levels   = stats.Levels
)

// Wilson returns the interval for a share of k in n.
func Wilson(k, n int) Interval { return stats.Wilson(k, n) }

// Confidence returns the probability that a link's true delivery is at least
// target, given its counts and Jeffreys' prior.
func Confidence(received, sent int, target float64) float64 {
	return stats.Confidence(received, sent, target)
}

// Exceeds returns the probability that a value is above 0, given its estimate.
func Exceeds(estimate, standardError radio.DB) float64 { return stats.Exceeds(estimate, standardError) }

// The rules by which a level is enough.
//
//nolint:revive // each is described where it is declared
type (
	Criteria = budget.Criteria
	Trial    = budget.Trial
	Signal   = budget.Signal
)

// Their constants.
const (
	QuietNoise = budget.QuietNoise
)

// DefaultCriteria returns 10 dB and 95%.
func DefaultCriteria() Criteria { return budget.DefaultCriteria() }

// Threshold returns the level at which a mode gives out under noise in 125 kHz, which may be nil.
func Threshold(m radio.Mode, noise *radio.DBm) (radio.DBm, Limit) { return budget.Threshold(m, noise) }

// EstimateSignal pools trials of any modes at one power. It returns false if no
// level was measured.
//
// A lost packet counts as a level below the sensitivity to the extent that
// fading explains it, so interference does not drag the estimate down.
func EstimateSignal(trials []Trial) (Signal, bool) { return budget.EstimateSignal(trials) }

// Released names of package propagation.
//
//nolint:revive // each is described where it is declared
type (
	ProfilePoint = propagation.ProfilePoint
	Profile      = propagation.Profile
	Link         = propagation.Link
	Range        = propagation.Range
	Zone         = propagation.Zone
)

// Their constants.
const (
	Inside                 = propagation.Inside
	InBand                 = propagation.InBand
	Beyond                 = propagation.Beyond
	OutOfRange             = propagation.OutOfRange
	CodeGain               = propagation.CodeGain
	CodeNearNull           = propagation.CodeNearNull
	CodeBeyondHorizon      = propagation.CodeBeyondHorizon
	CodeRangeOverstated    = propagation.CodeRangeOverstated
	CodeRangeBeyondHorizon = propagation.CodeRangeBeyondHorizon
)

// VendorLink returns the conditions of the vendor's range table.
func VendorLink() Link { return propagation.VendorLink() }

// HeightFactor returns by how much both antennas must rise to gain the given
// level, far beyond the last null.
func HeightFactor(gain radio.DB) float64 { return propagation.HeightFactor(gain) }

// Released names of package sitefit.
//
//nolint:revive // each is described where it is declared
type (
	Chance      = sitefit.Chance
	Reach       = sitefit.Reach
	Line        = sitefit.Line
	Site        = sitefit.Site
	Observation = sitefit.Observation
	Survey      = sitefit.Survey
)

// Their constants.
const (
	CodeNoPackets            = sitefit.CodeNoPackets
	CodeLossUnseen           = sitefit.CodeLossUnseen
	CodeNoLevels             = sitefit.CodeNoLevels
	CodeFewDistances         = sitefit.CodeFewDistances
	CodeDistancesAlike       = sitefit.CodeDistancesAlike
	CodeNoSlope              = sitefit.CodeNoSlope
	CodeFewPlaces            = sitefit.CodeFewPlaces
	CodeNothingLost          = sitefit.CodeNothingLost
	CodeFollowsTwoRay        = sitefit.CodeFollowsTwoRay
	CodeNearLeftOut          = sitefit.CodeNearLeftOut
	CodeStraightLine         = sitefit.CodeStraightLine
	CodeFailedWithinReach    = sitefit.CodeFailedWithinReach
	CodeDeliveredBeyondReach = sitefit.CodeDeliveredBeyondReach
	CodePooledSimulated      = sitefit.CodePooledSimulated
	CodeAntennasDiffer       = sitefit.CodeAntennasDiffer
	CodeOtherAntennas        = sitefit.CodeOtherAntennas
	CodeAntennasEqualised    = sitefit.CodeAntennasEqualised
	CodeHeightsDiffer        = sitefit.CodeHeightsDiffer
	CodeHeightsConverted     = sitefit.CodeHeightsConverted
	CodeFrequenciesDiffer    = sitefit.CodeFrequenciesDiffer
	CodeReliabilitiesDiffer  = sitefit.CodeReliabilitiesDiffer
	CodeForeignLevels        = sitefit.CodeForeignLevels
	CodeThresholdEstimated   = sitefit.CodeThresholdEstimated
	CodeNoiseAllowed         = sitefit.CodeNoiseAllowed
	CodeNoiseNotAllowed      = sitefit.CodeNoiseNotAllowed
	CodeBackgroundLoss       = sitefit.CodeBackgroundLoss
	CodeBackgroundTooHigh    = sitefit.CodeBackgroundTooHigh
	CodePlacelessPackets     = sitefit.CodePlacelessPackets
	CodeUnknownFates         = sitefit.CodeUnknownFates
	CodeLossesFromGaps       = sitefit.CodeLossesFromGaps
	CodePowerUnknown         = sitefit.CodePowerUnknown
	CodePowerAssumed         = sitefit.CodePowerAssumed
)

// Released names of package pathloss.
//
//nolint:revive // each is described where it is declared
type (
	MeasuredPath  = pathloss.MeasuredPath
	Calibration   = pathloss.Calibration
	Obstacle      = pathloss.Obstacle
	Raise         = pathloss.Raise
	Clearing      = pathloss.Clearing
	PathPlan      = pathloss.PathPlan
	Prospect      = pathloss.Prospect
	PathForecast  = pathloss.PathForecast
	ModeForecast  = pathloss.ModeForecast
	RelayPlan     = pathloss.RelayPlan
	RelayForecast = pathloss.RelayForecast
)

// Their constants.
const (
	RaiseNear            = pathloss.RaiseNear
	RaiseFar             = pathloss.RaiseFar
	RaiseBoth            = pathloss.RaiseBoth
	CodePathPromising    = pathloss.CodePathPromising
	CodePathDoubtful     = pathloss.CodePathDoubtful
	CodePathUnlikely     = pathloss.CodePathUnlikely
	CodePathNoMode       = pathloss.CodePathNoMode
	CodePathClear        = pathloss.CodePathClear
	CodePathGrazing      = pathloss.CodePathGrazing
	CodePathBlocked      = pathloss.CodePathBlocked
	CodePathRaise        = pathloss.CodePathRaise
	CodePathNoMast       = pathloss.CodePathNoMast
	CodePathBare         = pathloss.CodePathBare
	CodePathCoverAtEnd   = pathloss.CodePathCoverAtEnd
	CodePathCoarse       = pathloss.CodePathCoarse
	CodePathSea          = pathloss.CodePathSea
	CodePathUncalibrated = pathloss.CodePathUncalibrated
	CodePathCalibrated   = pathloss.CodePathCalibrated
	CodePathFewPlaces    = pathloss.CodePathFewPlaces
	CodePathExtrapolated = pathloss.CodePathExtrapolated
	CodePathAssumedFlat  = pathloss.CodePathAssumedFlat
	CodePathCoverTwice   = pathloss.CodePathCoverTwice
	CodePathNoise        = pathloss.CodePathNoise
	CodePathLeftOut      = pathloss.CodePathLeftOut
	CodePathOffTerrain   = pathloss.CodePathOffTerrain
	CodePathElsewhere    = pathloss.CodePathElsewhere
	CodePathOtherHeights = pathloss.CodePathOtherHeights
	CodePathLossUnseen   = pathloss.CodePathLossUnseen
	Promising            = pathloss.Promising
	Doubtful             = pathloss.Doubtful
	Unlikely             = pathloss.Unlikely
	CodeRelayPromising   = pathloss.CodeRelayPromising
	CodeRelayDoubtful    = pathloss.CodeRelayDoubtful
	CodeRelayNone        = pathloss.CodeRelayNone
	CodeRelayUnsearched  = pathloss.CodeRelayUnsearched
)

// Calibrate learns a site from its paths, each of which counts once however many
// packets crossed it. It returns nil if no packet arrived with a level.
func Calibrate(paths []*MeasuredPath) *Calibration { return pathloss.Calibrate(paths) }
