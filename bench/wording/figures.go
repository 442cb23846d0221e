package wording

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"text/template"
	"time"

	"lra1bench/predict"
)

// functions are what the catalogue's templates may call.
func (l Language) functions() template.FuncMap {
	return template.FuncMap{
		// part words a phrase that several sentences share.
		"part": l.message,

		"number": number,
		"whole":  func(v reflect.Value) string { return decimals(math.Round(number(v)), 0) },
		"floor":  func(v reflect.Value) string { return decimals(math.Floor(number(v)), 0) },
		"tenth":  func(v reflect.Value) string { return decimals(math.Round(10*number(v))/10, 1) },
		// A margin must not look like more than it is, nor what it lacks like less.
		"tenthDown":    func(v reflect.Value) string { return decimals(math.Floor(10*number(v)+1e-6)/10, 1) },
		"tenthUp":      func(v reflect.Value) string { return decimals(math.Ceil(10*number(v)-1e-6)/10, 1) },
		"hundredth":    func(v reflect.Value) string { return decimals(number(v), 2) },
		"size":         func(v reflect.Value) float64 { return math.Abs(number(v)) },
		"percent":      func(v reflect.Value) string { return Percent(number(v)) },
		"availability": func(v reflect.Value) string { return decimals(math.Floor(1e4*number(v)+1e-6)/100, -1) + "%" },
		"share":        func(v reflect.Value) string { return WholePercent(number(v)) },
		"rest":         func(v reflect.Value) float64 { return 1 - number(v) },

		"duration": l.duration,
		"clock":    func(t time.Time) string { return t.Local().Format("2006-01-02 15:04") },
		"compass":  l.compass,
	}
}

// number reads a figure of any unit, which a template has no other way to take.
func number(v reflect.Value) float64 {
	return reflect.Indirect(v).Convert(reflect.TypeFor[float64]()).Float()
}

func decimals(v float64, places int) string {
	return strconv.FormatFloat(v+0, 'f', places, 64) // adding 0 drops the sign of -0
}

// Percent writes a share such as 0.95 as "95%".
func Percent(share float64) string { return decimals(math.Round(share*1e5)/1e3, -1) + "%" }

// WholePercent rounds a share, but keeps 0% and 100% for none and all.
func WholePercent(share float64) string {
	switch {
	case share > 0 && share < 0.005:
		return "<1%"
	case share < 1 && share >= 0.995:
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

func (l Language) duration(s predict.Seconds) string {
	in := func(unit string, count predict.Seconds) string {
		return l.message(unit, predict.Finding{Count: int(math.Round(float64(count)))})
	}
	switch minutes := predict.Seconds(math.Round(float64(s / 60))); {
	case s < 5:
		return in("milliseconds", 1000*s)
	case s < 120:
		return in("seconds", s)
	case minutes < 120:
		return in("minutes", minutes)
	case int(minutes)%60 == 0:
		return in("hours", minutes/60)
	default:
		return in("hours", predict.Seconds(int(minutes)/60)) + " " + in("minutes", predict.Seconds(int(minutes)%60))
	}
}

func (l Language) compass(b predict.Bearing) string {
	points := [...]string{"north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west"}
	return l.message(points[int(math.Round(float64(b)/45+8))%8], predict.Finding{})
}
