package view

import (
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
)

// polledJSON is one responder of a soak.
type polledJSON struct {
	Name     string          `json:"name"`
	Sent     int             `json:"sent"`
	Answered int             `json:"answered"`
	Relayed  int             `json:"relayed"`
	Status   analysis.Status `json:"status"`
	// Margin is that of the packets that came directly, and LastHop the level of the relayed answers.
	Margin   *radio.DB     `json:"margin_db"`
	LastHop  *radio.DBm    `json:"last_hop_dbm"`
	Timeline *timelineJSON `json:"timeline"`
}

func newPolledJSON(nodes []analysis.Node) (all []polledJSON) {
	for _, n := range nodes {
		j := polledJSON{
			Name: n.Name, Sent: n.Out.Sent(), Answered: n.Back.Received, Relayed: n.Relayed, Status: n.Status,
			Margin: rounded(n.Margin), LastHop: rounded(n.LastHop),
		}
		if n.Judged != nil {
			j.Timeline = newTimelineJSON(n.Judged.Timeline)
		}
		all = append(all, j)
	}
	return all
}
