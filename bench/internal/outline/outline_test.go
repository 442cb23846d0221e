package outline

import (
	"image"
	"math/rand/v2"
	"testing"
)

func doubleArea(ring Ring) (sum int) {
	for i, p := range ring[1:] {
		sum += ring[i].X*p.Y - p.X*ring[i].Y
	}
	return sum
}

// winding counts the turns of a ring round the middle of a cell.
func winding(ring Ring, cell image.Point) (turns int) {
	for i, to := range ring[1:] {
		switch from := ring[i]; {
		case from.X <= cell.X:
		case from.Y <= cell.Y && cell.Y < to.Y:
			turns++
		case to.Y <= cell.Y && cell.Y < from.Y:
			turns--
		}
	}
	return turns
}

func TestPolygonsCoverExactlyTheCells(t *testing.T) {
	const columns, rows = 13, 9
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var inside, covered [columns * rows]int
		for i := range inside {
			inside[i] = min(random.IntN(3), 1)
		}

		for _, polygon := range Trace(columns, rows, func(column, row int) bool { return inside[row*columns+column] == 1 }) {
			for n, ring := range polygon {
				if outer := doubleArea(ring) > 0; outer != (n == 0) {
					t.Fatalf("ring %d of %v turns the wrong way", n, polygon)
				}

				corners := map[image.Point]bool{}
				for _, corner := range ring {
					corners[corner] = true
				}
				if len(corners) != len(ring)-1 {
					t.Fatalf("%v touches itself, or is not closed", ring)
				}

				for i := range covered {
					covered[i] += winding(ring, image.Pt(i%columns, i/columns))
				}
			}
		}
		if covered != inside {
			t.Fatalf("covered %v, want %v", covered, inside)
		}
	}
}

func TestAFullGridIsOneRectangle(t *testing.T) {
	got := Trace(200, 200, func(int, int) bool { return true })
	if len(got) != 1 || len(got[0]) != 1 || len(got[0][0]) != 5 {
		t.Errorf("got %v", got)
	}
}
