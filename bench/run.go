package bench

import (
	"time"

	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// RunID numbers the runs of a database.
type RunID int64

// Kind is how a run came about.
type Kind string

// The kinds of run.
const (
	KindSweep  Kind = "sweep"
	KindTune   Kind = "tune"
	KindSoak   Kind = "soak"
	KindWalk   Kind = "walk"
	KindListen Kind = "listen"
	KindImport Kind = "import"
	// In KindSurvey the near module is the one that goes from spot to spot.
	KindSurvey Kind = "survey"
)

// FarEnd is what answered at the other end.
type FarEnd string

// The far ends of a measured run. Other runs have none.
const (
	FarWired     FarEnd = "wired"
	FarResponder FarEnd = "responder"
)

// Device identifies a module. The zero value is not known.
type Device struct {
	Serial   int
	Firmware string
}

// Run is the circumstances that a set of packets share.
type Run struct {
	ID        RunID
	Kind      Kind
	Started   time.Time
	Finished  bool
	Simulated bool
	// Moving means that distances vary from packet to packet, and are summed in bands.
	Moving      bool
	Note        string
	ToolVersion string

	FarEnd    FarEnd
	Near, Far Device
	Link      propagation.Link
	Criteria  predict.Criteria
	Origin    *gps.Position
	Plan      Plan

	// Source and Digest are an imported file's name and SHA-256.
	Source, Digest string
	// LossEvidence is empty in a measured run, and where it was not recorded.
	LossEvidence LossEvidence
	// Advice is the result of Tune.
	Advice *Advice
	// Edits are the corrections that the run and its spots already include, oldest first.
	Edits []Edit
}

// LossEvidence is how a log, or a run that only listened, shows its lost packets.
type LossEvidence string

// The kinds of evidence.
const (
	LossListed     LossEvidence = "listed" // as rows, counts or shares
	LossByCounter  LossEvidence = "counter"
	LossByInterval LossEvidence = "interval"
	LossUnseen     LossEvidence = "none"
)

// SpotState is how far the work at a Spot has come.
type SpotState string

// The states of a Spot.
const (
	Planned   SpotState = "planned"
	Measured  SpotState = "measured"
	Unreached SpotState = "unreached" // the responder stopped answering, or never did
)

// Spot is a place at which the far end stood.
type Spot struct {
	Where
	// Attenuation is the loss of a cabled path, in place of a distance.
	Attenuation *radio.DB
	// Noise is the level on the idle channel at the near end and the far one.
	Noise [2]*radio.DBm
	State SpotState
	// Name is the user's own, or empty.
	Name string
	// Excluded keeps the spot's packets out of every conclusion.
	Excluded bool
	// Base names the place at the other end of the link. Empty is the site's base.
	Base string
	// Floor is nil out of doors, and Height where the antenna's is the run's.
	Floor  *int
	Height *radio.Meters
}

// Air is what all frames of a run have in common.
type Air struct {
	Channel radio.Channel `json:"channel"`
	Group   driver.Group  `json:"group"`
	Payload int           `json:"payload_bytes"`
	// Home is the mode in which a responder waits.
	Home radio.Mode `json:"home_mode"`
}

// DefaultGroup keeps measurements apart from modules with factory settings.
const DefaultGroup driver.Group = 19521

// Settings returns what a module needs to send s from one address to another.
func (a Air) Settings(s Setting, own, peer driver.Address) driver.Settings {
	return driver.Settings{Mode: s.Mode, Power: s.Power, Channel: a.Channel, Group: a.Group, Own: own, Peer: peer}
}

// Timing returns the timing of one measurement frame.
func (a Air) Timing(m radio.Mode) radio.Timing { return m.Timing(a.Channel, a.Payload) }
