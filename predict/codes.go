package predict

// What Judge concludes of a spot.
const (
	CodeHolds       Code = "holds"
	CodeUnconfirmed Code = "unconfirmed"
	CodeDelivers    Code = "delivers"
	CodeHeard       Code = "heard"
	CodeMarginal    Code = "marginal"
	CodeLossy       Code = "lossy"
	CodeUnsteady    Code = "unsteady" // good on average, but not at all times
	CodeDead        Code = "dead"
	CodeBlocked     Code = "blocked"
	CodeUnknown     Code = "unknown"
	CodeUnreached   Code = "unreached"
	CodeNothing     Code = "nothing_measured"

	CodeAvailability        Code = "availability"
	CodeNeededMargin        Code = "needed_margin"
	CodeNeededMarginAtLeast Code = "needed_margin_at_least"
	CodeUnexplainedSilence  Code = "unexplained_silence"
	CodeUnwatched           Code = "unwatched"
	CodeOutage              Code = "outage"
	CodeNoOutage            Code = "no_outage"
	CodeWorstWindow         Code = "worst_window"
)

// What it concludes of a search for a mode.
const (
	CodeTooWeak     Code = "too_weak"
	CodeUntried     Code = "untried_mode"
	CodeLevel       Code = "level"
	CodeLowestPower Code = "lowest_power"
	CodeProof       Code = "proof"
)

// What it concludes of a walk.
const (
	CodeHoldsTo            Code = "holds_to"
	CodeUnconfirmedTo      Code = "unconfirmed_to"
	CodeDeliversTo         Code = "delivers_to"
	CodeDeliversThroughout Code = "delivers_throughout"
	CodeHeardTo            Code = "heard_to"
	CodeNoReach            Code = "no_reach"
	CodeLastHeard          Code = "last_heard"
	CodeHole               Code = "hole"
	CodeDeliversAgain      Code = "delivers_again"
	CodeDirectionsDiffer   Code = "directions_differ"
)

// What qualifies a conclusion.
const (
	CodeAllows            Code = "allows"
	CodeFailsNearer       Code = "fails_nearer"
	CodeFailsFarther      Code = "fails_farther"
	CodeInterference      Code = "interference"
	CodeNoiseLimits       Code = "noise_limits"
	CodeNoiseBounded      Code = "noise_bounded"
	CodeNoiseAssumed      Code = "noise_assumed"
	CodeEarlyEdge         Code = "early_edge"
	CodeLevelDropped      Code = "level_dropped"
	CodeOneDirection      Code = "one_direction"
	CodeAgainstStandard   Code = "against_standard"
	CodeBondedTooLong     Code = "bonded_too_long"
	CodeLossUnseenLeftOut Code = "loss_unseen_left_out"
	CodeUnknownFate       Code = "unknown_fate"
	CodeBlockedFrames     Code = "blocked_frames"
	CodeInferredLoss      Code = "inferred_loss"
	CodeFlattered         Code = "flattered_levels"
)

// What the caller knows of a run, and Judge does not.
const (
	CodeIncomplete    Code = "incomplete"
	CodeSearchStopped Code = "search_stopped"
	CodeEndedAway     Code = "ended_out_of_coverage"
	CodeNoCounter     Code = "no_counter"
	CodeModelGap      Code = "model_gap"
)
