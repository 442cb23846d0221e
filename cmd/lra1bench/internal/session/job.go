package session

import (
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/internal/message"
)

// Job describes a run before anything is opened.
type Job struct {
	// Run has an ID if it is being resumed.
	Run bench.Run
	// Skipped are the modes that have been dropped from the plan.
	Skipped []bench.Skip

	// Responders is empty if the far end has no name.
	Responders Responders

	Connection Connection
	GPS        GPS
	// Database is the file that the run is kept in.
	Database string
	// Attended means that someone is there to end a wait.
	Attended bool
	Consent  Consent
	// Overrides matter to a run that only listens.
	Overrides Overrides

	// OnIdentified, if set, may change the run once it is known whether its modules are simulated.
	OnIdentified func(*bench.Run) error
	// OnStart, if set, sees the run once it is in the database.
	OnStart func(bench.Run)
	// OnPackets, if set, sees what has just been recorded.
	OnPackets func([]*bench.Packet)
}

// Simulated reports whether the job brings its own simulated modules.
func (j *Job) Simulated() bool { return j.Connection.Simulation != nil }

// Narrow adopts a plan, names the modes that it lost, and reports whether any are left.
func (j *Job) Narrow(user User, plan bench.Plan, skipped []bench.Skip) bool {
	j.Run.Plan = plan
	j.Skipped = append(j.Skipped, skipped...)
	nameSkipped(user, skipped...)
	return len(plan.Modes) > 0
}

func nameSkipped(user User, skipped ...bench.Skip) {
	var reasons []string
	modes := map[string][]string{}
	for _, s := range skipped {
		if modes[s.Reason] == nil {
			reasons = append(reasons, s.Reason)
		}
		modes[s.Reason] = append(modes[s.Reason], s.Mode.String())
	}

	for _, reason := range reasons {
		user.Sayf("Skipping %s: %v.", strings.Join(modes[reason], ", "), message.Released(reason))
	}
}

// HomeOf returns where a run's responder waits.
func HomeOf(air bench.Air) responder.Home {
	return responder.Home{Mode: air.Home, Channel: air.Channel, Group: air.Group}
}
