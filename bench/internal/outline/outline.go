// Package outline merges the cells of a grid into polygons.
//
// Cells that share a side merge, and cells that share only a corner do not, so
// that no ring touches itself and every polygon is valid in a GIS.
package outline

import "image"

// Ring is a closed line through corners of cells. Its last point repeats its first.
type Ring []image.Point

// Polygon is an outer ring, anticlockwise with y upwards, then its holes, clockwise.
type Polygon []Ring

// Trace returns the polygons that cover exactly the cells that are inside.
func Trace(columns, rows int, inside func(column, row int) bool) []Polygon {
	g := &grid{bounds: image.Rect(0, 0, columns, rows), patches: make([]int, columns*rows), traced: map[edge]bool{}}
	polygons := make([]Polygon, g.numberPatches(inside))

	// The first cell of a patch is in its lowest row, so its outer ring comes first.
	for i, patch := range g.patches {
		bottom := edge{cell: image.Pt(i%columns, i/columns), heading: image.Pt(1, 0)}
		if patch != 0 && g.patchAt(bottom.cell.Add(right(bottom.heading))) != patch && !g.traced[bottom] {
			polygons[patch-1] = append(polygons[patch-1], g.follow(bottom))
		}
	}
	return polygons
}

type grid struct {
	bounds  image.Rectangle
	patches []int // for each cell, from 1; 0 is outside
	traced  map[edge]bool
}

// edge is a side of a cell, walked with the cell on the left.
type edge struct{ cell, heading image.Point }

func left(heading image.Point) image.Point  { return image.Pt(-heading.Y, heading.X) }
func right(heading image.Point) image.Point { return image.Pt(heading.Y, -heading.X) }

func (e edge) end() image.Point {
	return e.cell.Add(image.Pt(1, 1).Add(e.heading).Add(right(e.heading)).Div(2))
}

func (g *grid) index(cell image.Point) int { return cell.Y*g.bounds.Dx() + cell.X }

func (g *grid) patchAt(cell image.Point) int {
	if !cell.In(g.bounds) {
		return 0
	}
	return g.patches[g.index(cell)]
}

func (g *grid) numberPatches(inside func(column, row int) bool) (count int) {
	unnumbered := func(cell image.Point) bool {
		return cell.In(g.bounds) && g.patchAt(cell) == 0 && inside(cell.X, cell.Y)
	}

	for i := range g.patches {
		seed := image.Pt(i%g.bounds.Dx(), i/g.bounds.Dx())
		if !unnumbered(seed) {
			continue
		}

		count++
		g.patches[i] = count
		for queue := []image.Point{seed}; len(queue) > 0; queue = queue[1:] {
			for _, step := range [...]image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
				if next := queue[0].Add(step); unnumbered(next) {
					g.patches[g.index(next)] = count
					queue = append(queue, next)
				}
			}
		}
	}
	return count
}

// follow turns right wherever it can, which keeps a hole apart from a ring that it touches.
func (g *grid) follow(e edge) (ring Ring) {
	patch := g.patchAt(e.cell)
	for !g.traced[e] {
		g.traced[e] = true
		ahead := e.cell.Add(e.heading)

		switch across := ahead.Add(right(e.heading)); patch {
		case g.patchAt(across):
			ring = append(ring, e.end())
			e = edge{across, right(e.heading)}
		case g.patchAt(ahead):
			e.cell = ahead
		default:
			ring = append(ring, e.end())
			e.heading = left(e.heading)
		}
	}
	return append(ring, ring[0])
}
