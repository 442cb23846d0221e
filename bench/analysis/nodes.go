package analysis

import (
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
)

// Node is one responder of a soak that polled several.
type Node struct {
	Name string
	// Row has the status Unknown, and no packets, if the responder's turn never came.
	Row
	// Relayed counts the answers that came through a relay, and LastHop is their mean level.
	Relayed int
	LastHop *radio.DBm
}

func (c *Comparison) addNodes(db *store.Store) (err error) {
	for _, place := range c.Places {
		n := Node{Name: place.Name, Row: Row{Status: Unknown}}
		if row := c.Best(place); row != nil {
			n.Row = *row
		}
		if n.Relayed, n.LastHop, err = db.Relayed(c.Run.ID, place.Spot.Spot); err != nil {
			return err
		}
		c.Nodes = append(c.Nodes, n)
	}
	return nil
}
