package sitefit

import (
	"lra1bench/predict/internal/finding"
)

// The codes of what a survey cannot show.
const (
	CodeNoPackets finding.Code = "fit_no_packets"
	// CodeLossUnseen is for a record that lists only what arrived.
	CodeLossUnseen finding.Code = "loss_unseen"
	CodeNoLevels   finding.Code = "fit_no_levels"
	// CodeFewDistances counts the distances at which packets arrived.
	CodeFewDistances   finding.Code = "fit_few_distances"
	CodeDistancesAlike finding.Code = "fit_distances_alike"
	// CodeNoSlope and CodeFewPlaces count the places.
	CodeNoSlope   finding.Code = "fit_no_slope"
	CodeFewPlaces finding.Code = "fit_few_places"
	// CodeNothingLost has the farthest distance in To.
	CodeNothingLost finding.Code = "fit_nothing_lost"
)

// The codes of what a fit did about the ground's reflection. Each counts the
// places before the breakpoint, which is in To. From is the last null.
const (
	CodeFollowsTwoRay finding.Code = "fit_follows_two_ray"
	CodeNearLeftOut   finding.Code = "fit_near_left_out"
	CodeStraightLine  finding.Code = "fit_straight_line"
)

// The codes of a place that belies a reach, which is in To. Count is of the
// modes whose reach it belies; Mode is the first of them.
const (
	CodeFailedWithinReach    finding.Code = "fit_failed_within_reach"
	CodeDeliveredBeyondReach finding.Code = "fit_delivered_beyond_reach"
)

// The codes of how runs were pooled. Run is the one that the answer is for.
const (
	CodePooledSimulated finding.Code = "fit_pooled_simulated"
	// CodeAntennasDiffer and CodeOtherAntennas have the antennas of the answer.
	CodeAntennasDiffer finding.Code = "fit_antennas_differ"
	CodeOtherAntennas  finding.Code = "fit_other_antennas"
	// CodeAntennasEqualised is for runs whose stored difference was overridden.
	CodeAntennasEqualised   finding.Code = "fit_antennas_equalised"
	CodeHeightsDiffer       finding.Code = "fit_heights_differ"
	CodeHeightsConverted    finding.Code = "fit_heights_converted"
	CodeFrequenciesDiffer   finding.Code = "fit_frequencies_differ"
	CodeReliabilitiesDiffer finding.Code = "fit_reliabilities_differ"
	// CodePowerNotMeasured has the Run whose levels are shifted, and by how much in Difference.
	CodePowerNotMeasured finding.Code = "fit_power_not_measured"
	// CodeRunsDisagree has in Difference how much stronger the Run is than the latest.
	CodeRunsDisagree finding.Code = "fit_runs_disagree"
	// CodeOneBearing is for walks that all went one way.
	CodeOneBearing finding.Code = "fit_one_bearing"
)

// The codes of the receiver's threshold, and of loss that is not the path's.
const (
	CodeForeignLevels      finding.Code = "fit_foreign_levels"
	CodeThresholdEstimated finding.Code = "fit_threshold_estimated"
	// CodeNoiseAllowed has in Difference by how much the thresholds were raised.
	CodeNoiseAllowed finding.Code = "fit_noise_allowed"
	// CodeNoiseNotAllowed is for noise, in a run or at a spot, that the reach does not count.
	CodeNoiseNotAllowed   finding.Code = "fit_noise_not_allowed"
	CodeBackgroundLoss    finding.Code = "fit_background_loss"
	CodeBackgroundTooHigh finding.Code = "fit_background_too_high"
	// CodeLocalLoss is for loss that distance does not explain, where nothing points to interference.
	CodeLocalLoss finding.Code = "fit_local_loss"
)

// The codes of packets that lack something. Each counts them.
const (
	CodePlacelessPackets finding.Code = "fit_placeless_packets"
	CodeUnknownFates     finding.Code = "fit_unknown_fates"
	CodeLossesFromGaps   finding.Code = "fit_losses_from_gaps"
	CodePowerUnknown     finding.Code = "fit_power_unknown"
	CodePowerAssumed     finding.Code = "fit_power_assumed"
)
