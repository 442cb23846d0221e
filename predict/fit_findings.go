package predict

// The codes of what a survey cannot show.
const (
	CodeNoPackets Code = "fit_no_packets"
	CodeNoLevels  Code = "fit_no_levels"
	// CodeFewDistances counts the distances at which packets arrived.
	CodeFewDistances   Code = "fit_few_distances"
	CodeDistancesAlike Code = "fit_distances_alike"
	// CodeNoSlope and CodeFewPlaces count the places.
	CodeNoSlope   Code = "fit_no_slope"
	CodeFewPlaces Code = "fit_few_places"
	// CodeNothingLost has the farthest distance in To.
	CodeNothingLost Code = "fit_nothing_lost"
)

// The codes of what a fit did about the ground's reflection. Each counts the
// places before the breakpoint, which is in To. From is the last null.
const (
	CodeFollowsTwoRay Code = "fit_follows_two_ray"
	CodeNearLeftOut   Code = "fit_near_left_out"
	CodeStraightLine  Code = "fit_straight_line"
)

// The codes of a place that belies a reach, which is in To. Count is of the
// modes whose reach it belies; Mode is the first of them.
const (
	CodeFailedWithinReach    Code = "fit_failed_within_reach"
	CodeDeliveredBeyondReach Code = "fit_delivered_beyond_reach"
)

// The codes of how runs were pooled. Run is the one that the answer is for.
const (
	CodePooledSimulated Code = "fit_pooled_simulated"
	// CodeAntennasDiffer and CodeOtherAntennas have the antennas of the answer.
	CodeAntennasDiffer Code = "fit_antennas_differ"
	CodeOtherAntennas  Code = "fit_other_antennas"
	// CodeAntennasEqualised is for runs whose stored difference was overridden.
	CodeAntennasEqualised   Code = "fit_antennas_equalised"
	CodeHeightsDiffer       Code = "fit_heights_differ"
	CodeHeightsConverted    Code = "fit_heights_converted"
	CodeFrequenciesDiffer   Code = "fit_frequencies_differ"
	CodeReliabilitiesDiffer Code = "fit_reliabilities_differ"
	// CodePowerNotMeasured has the Run whose levels are shifted, and by how much in Difference.
	CodePowerNotMeasured Code = "fit_power_not_measured"
	// CodeRunsDisagree has in Difference how much stronger the Run is than the latest.
	CodeRunsDisagree Code = "fit_runs_disagree"
	// CodeOneBearing is for walks that all went one way.
	CodeOneBearing Code = "fit_one_bearing"
)

// The codes of the receiver's threshold, and of loss that is not the path's.
const (
	CodeForeignLevels      Code = "fit_foreign_levels"
	CodeThresholdEstimated Code = "fit_threshold_estimated"
	// CodeNoiseAllowed has in Difference by how much the thresholds were raised.
	CodeNoiseAllowed Code = "fit_noise_allowed"
	// CodeNoiseNotAllowed is for noise, in a run or at a spot, that the reach does not count.
	CodeNoiseNotAllowed   Code = "fit_noise_not_allowed"
	CodeBackgroundLoss    Code = "fit_background_loss"
	CodeBackgroundTooHigh Code = "fit_background_too_high"
	// CodeLocalLoss is for loss that distance does not explain, where nothing points to interference.
	CodeLocalLoss Code = "fit_local_loss"
)

// The codes of packets that lack something. Each counts them.
const (
	CodePlacelessPackets Code = "fit_placeless_packets"
	CodeUnknownFates     Code = "fit_unknown_fates"
	CodeLossesFromGaps   Code = "fit_losses_from_gaps"
	CodePowerUnknown     Code = "fit_power_unknown"
	CodePowerAssumed     Code = "fit_power_assumed"
)
