// Package terrain gives the height of the ground: from the elevation tiles of
// the Geospatial Information Authority of Japan (GSI) in a folder, or from the
// hill of a simulated walk.
//
// Ground that is not known is reported as missing, and never taken as 0 m. That
// includes the sea, which GSI's tiles do not tell from a gap in their coverage.
// Only Fetcher uses the network.
package terrain

import (
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// Source is the ground of some area. It is safe for concurrent use.
type Source interface {
	// Elevation returns the height above sea level, or false if it is not known.
	Elevation(gps.Position) (radio.Meters, bool)
	// Resolution returns the spacing of the data at a position, or 0 if there are none.
	Resolution(gps.Position) radio.Meters
	// Credit is plain text to show wherever the elevations, or results from them, show.
	Credit() string
	// Simulated reports whether the ground is made up.
	Simulated() bool
	// Err names the files that were needed so far but could not be read. Coarser
	// data may have stood in for them, so ask after use and tell the user.
	Err() error
}
