package predict

// The codes of a coverage model's own test. To is the side of the squares left out, and Count is of packets.
const (
	// CodeCoverageError has the model's error in Difference, that of distance
	// alone in Fading, and the share within the intervals in Confidence.
	CodeCoverageError Code = "coverage_error"
	// CodeCoverageOverconfident has the share within the intervals in Confidence.
	CodeCoverageOverconfident Code = "coverage_overconfident"
	CodeCoverageUntested      Code = "coverage_untested"
	// CodeTerrainUsed and CodeTerrainUnused have the error with terrain in Difference, and without in Fading.
	CodeTerrainUsed   Code = "coverage_terrain_used"
	CodeTerrainUnused Code = "coverage_terrain_unused"
	// CodeTerrainLacking counts the measured places without terrain, out of Total.
	CodeTerrainLacking Code = "coverage_terrain_lacking"
)

// The codes of what a coverage model rests on.
const (
	// CodeCoverageSupport has in To how far from a packet a verdict is given.
	CodeCoverageSupport    Code = "coverage_support"
	CodeCoverageUnplaced   Code = "coverage_unplaced_packets"
	CodeCoverageUnanswered Code = "coverage_unanswered_probes"
	CodeCoverageRunLeftOut Code = "coverage_run_left_out"
	CodeCoverageNoPower    Code = "coverage_power_unknown"
	// CodeCoverageNoMode has the Mode that was asked for, if any.
	CodeCoverageNoMode Code = "coverage_mode_unknown"
	CodeCoverageNoise  Code = "coverage_noise"
	CodeCoverageOneWay Code = "coverage_one_direction"
	// CodeCoverageAsymmetry has the weaker Direction, and by how much in Difference.
	CodeCoverageAsymmetry Code = "coverage_asymmetry"
)
