package view

import (
	"math"

	"lra1bench/bench"
	"lra1bench/bench/covermap"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/present"
	"lra1bench/predict"
)

// CoverageJSON is the output of coverage.
type CoverageJSON struct {
	Runs        []bench.RunID        `json:"runs"`
	Simulated   bool                 `json:"simulated"`
	Origin      coordinatesJSON      `json:"origin"`
	Mode        radio.Mode           `json:"mode"`
	Power       *radio.Power         `json:"power_dbm"`
	Margin      radio.DB             `json:"margin_db"`
	Reliability float64              `json:"reliability"`
	Received    int                  `json:"received"`
	Lost        int                  `json:"lost"`
	Points      []coveragePointJSON  `json:"points"`
	Map         *coverageMapJSON     `json:"map"`
	Suggested   []coordinatesJSON    `json:"suggested"`
	Validation  *crossValidationJSON `json:"cross_validation"`
	Terrain     *coverageTerrainJSON `json:"terrain"`
	File        *string              `json:"file"`
	Findings    []predict.Finding    `json:"findings"`
	Warnings    []string             `json:"warnings"`
}

type coordinatesJSON struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

func roundedCoordinates(p gps.Position) coordinatesJSON {
	return coordinatesJSON{math.Round(p.Latitude*1e7) / 1e7, math.Round(p.Longitude*1e7) / 1e7}
}

type coveragePointJSON struct {
	Name *string `json:"name"`
	coordinatesJSON
	Distance     *radio.Meters   `json:"distance_m"`
	Nearest      *radio.Meters   `json:"nearest_packet_m"`
	Level        *radio.DBm      `json:"level_dbm"`
	Interval     [2]*radio.DBm   `json:"level_interval"`
	Probability  *float64        `json:"probability"`
	Margin       *radio.DB       `json:"margin_db"`
	Verdict      predict.Verdict `json:"verdict"`
	Doubt        *predict.Doubt  `json:"doubt"`
	Fastest      radio.Mode      `json:"fastest_mode"`
	LacksTerrain bool            `json:"terrain_missing"`
}

type coverageMapJSON struct {
	SouthWest coordinatesJSON            `json:"south_west"`
	NorthEast coordinatesJSON            `json:"north_east"`
	Columns   int                        `json:"columns"`
	Rows      int                        `json:"rows"`
	Shares    map[covermap.Kind]*float64 `json:"shares"`
}

type crossValidationJSON struct {
	Square    *radio.Meters `json:"square_m"`
	Levels    int           `json:"levels"`
	Error     *radio.DB     `json:"rms_error_db"`
	LineError *radio.DB     `json:"distance_only_rms_error_db"`
	Held      *float64      `json:"within_interval"`
	Brier     *float64      `json:"brier_score"`
}

type coverageTerrainJSON struct {
	Used         bool     `json:"used"`
	Simulated    bool     `json:"simulated"`
	Credit       string   `json:"credit"`
	MissingPaths int      `json:"paths_missing"`
	MissingShare *float64 `json:"map_share_missing"`
}

// NewCoverageJSON returns the document.
func NewCoverageJSON(c *present.Coverage) CoverageJSON {
	site := c.Site
	out := CoverageJSON{
		Runs: runIDs(site.Fit.Runs), Simulated: site.Fit.Simulated, Origin: roundedCoordinates(site.Origin),
		Mode: site.Mode, Power: site.Fit.Power, Margin: site.Criteria.Margin, Reliability: site.Criteria.Reliability,
		Points: []coveragePointJSON{}, Terrain: newCoverageTerrainJSON(c),
		File: OrNull(c.File), Findings: List(site.Findings), Warnings: InEnglish(c.Caveats()),
	}
	out.Received, out.Lost = c.Packets()

	for _, p := range c.Places {
		out.Points = append(out.Points, coveragePointJSON{
			Name: OrNull(p.Name), coordinatesJSON: coordinatesJSON(p.Position), Distance: round(p.Distance), Nearest: round(p.Nearest),
			Level: round(p.Level), Interval: [2]*radio.DBm{round(p.Interval[0]), round(p.Interval[1])},
			Probability: rounded(p.Probability), Margin: rounded(p.Margin),
			Verdict: p.Verdict, Doubt: OrNull(p.Doubt), Fastest: p.Fastest, LacksTerrain: p.LacksTerrain,
		})
	}

	if v := site.Validation; v != nil {
		out.Validation = &crossValidationJSON{round(v.Square), v.Levels, round(v.Error), round(v.LineError), round(v.Held), round(v.Brier)}
	}
	if c.Map != nil {
		out.Map = newCoverageMapJSON(c.Map)
		out.Suggested = []coordinatesJSON{}
		for _, next := range c.Map.Next {
			out.Suggested = append(out.Suggested, roundedCoordinates(next.Position))
		}
	}
	return out
}

func newCoverageMapJSON(m *covermap.Map) *coverageMapJSON {
	shares := map[covermap.Kind]*float64{}
	for _, area := range m.Areas {
		shares[area.Kind] = round(area.Share)
	}
	return &coverageMapJSON{roundedCoordinates(m.SouthWest), roundedCoordinates(m.NorthEast), m.Columns, m.Rows, shares}
}

func newCoverageTerrainJSON(c *present.Coverage) *coverageTerrainJSON {
	site := c.Site
	if site.Terrain == nil {
		return nil
	}

	out := &coverageTerrainJSON{Used: site.Terrain.Used, Simulated: site.Ground.Simulated(), Credit: site.Credit(), MissingPaths: site.Terrain.Missing}
	if c.Map != nil {
		out.MissingShare = round(c.Map.Relief.Missing)
	}
	return out
}
