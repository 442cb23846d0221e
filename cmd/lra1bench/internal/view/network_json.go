package view

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// NetworkJSON is the document of network and survey.
type NetworkJSON struct {
	Runs        []bench.RunID       `json:"runs"`
	Simulated   bool                `json:"simulated"`
	Recommended *networkSettingJSON `json:"recommended"`
	Base        baseJSON            `json:"base"`
	MostNodes   *int                `json:"most_nodes"`
	Nodes       []nodeJSON          `json:"nodes"`
	NextBase    *string             `json:"next_base"`
}

type networkSettingJSON struct {
	Mode      radio.Mode  `json:"mode"`
	Power     radio.Power `json:"power_dbm"`
	Confirmed bool        `json:"confirmed"`
}

type baseJSON struct {
	Name    string  `json:"name"`
	Command *string `json:"command"`
}

type nodeJSON struct {
	Name       string         `json:"name"`
	Served     bool           `json:"served"`
	Via        *string        `json:"via"`
	Relay      bool           `json:"relay"`
	Status     predict.Status `json:"status"`
	Margin     *radio.DB      `json:"margin_db"`
	Missing    *radio.DB      `json:"missing_db"`
	Loss       *float64       `json:"expected_loss"`
	Collisions *float64       `json:"collision_loss"`
	Command    *string        `json:"command"`
}

// NewNetworkJSON gives a loss only for a route that the links can carry.
func NewNetworkJSON(p *siteplan.Plan) NetworkJSON {
	j := NetworkJSON{Simulated: p.Simulated, Base: baseJSON{p.Base, OrNull(p.Command(p.BaseLine()))}, NextBase: OrNull(p.NextBase)}
	for _, run := range p.Runs {
		j.Runs = append(j.Runs, run.ID)
	}
	if p.Setting != nil {
		j.Recommended = &networkSettingJSON{p.Setting.Mode, p.Setting.Power, p.Confirmed}
	}
	if p.Interval > 0 {
		j.MostNodes = &p.MostNodes
	}

	for i, n := range p.Nodes {
		node := nodeJSON{
			Name: n.Name, Served: n.Served, Via: OrNull(n.Via), Relay: n.Relay, Status: n.Status,
			Margin: rounded(n.Margin), Missing: rounded(n.Missing), Command: OrNull(p.Command(p.NodeLine(i))),
		}
		if n.Served || n.Crowded {
			node.Loss = round(n.Loss)
		}
		if node.Loss != nil && (p.Interval > 0 || n.Collisions > 0) {
			node.Collisions = round(n.Collisions)
		}
		j.Nodes = append(j.Nodes, node)
	}
	return j
}
