package main

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/radio"
)

// editableSpots leaves out spot 0, which holds only noise, and all those of a run on the move.
func editableSpots(run bench.Run, spots []bench.Spot) []bench.Spot {
	return slices.DeleteFunc(slices.Clone(spots), func(s bench.Spot) bool { return s.Spot == 0 || run.Moving })
}

func (a *app) spotChanges(run bench.Run, all []bench.Spot) (changes []bench.Change, err error) {
	if !a.flagged(spotEditFlags...) {
		return nil, nil
	}
	spots := editableSpots(run, all)
	spot, err := a.chosenSpot(run, spots)
	if err != nil {
		return nil, err
	}
	add := func(field bench.Field, value bench.FieldValue) {
		changes = append(changes, bench.Change{Spot: spot.Spot, Field: field, New: value})
	}

	if a.flagged(options.Distance) {
		if spot.Attenuation != nil {
			return nil, options.Usagef("spot %d was measured through an attenuator, so it has no distance", spot.Spot)
		}
		add(bench.FieldDistance, bench.FieldValue{Distance: options.Distance.Get(a.options)})
	}

	if a.flagged(options.Name) {
		name := strings.TrimSpace(options.Name.Get(a.options))
		if err := checkSpotName(name, spot, spots); err != nil {
			return nil, err
		}
		add(bench.FieldName, bench.FieldValue{Text: name})
	}

	exclude, include := a.switchedOn(options.Exclude), a.switchedOn(options.Include)
	if exclude && include {
		return nil, options.Usagef("give --exclude or --include, not both")
	}
	if exclude || include {
		add(bench.FieldExcluded, bench.FieldValue{Excluded: &exclude})
	}
	return changes, nil
}

func (a *app) chosenSpot(run bench.Run, spots []bench.Spot) (bench.Spot, error) {
	switch {
	case run.Moving:
		return bench.Spot{}, options.Usagef("run %d is on the move, so it has no spots: --origin corrects its distances", run.ID)
	case len(spots) == 0:
		return bench.Spot{}, options.Usagef("run %d has no spots", run.ID)
	case !a.flagged(options.Spot) && len(spots) == 1:
		return spots[0], nil
	case !a.flagged(options.Spot):
		return bench.Spot{}, options.Usagef("run %d has %d spots: choose one with --spot, from `lra1bench runs edit %[1]d`", run.ID, len(spots))
	}

	text := options.Spot.Get(a.options)
	switch found := findSpots(spots, text); len(found) {
	case 0:
		return bench.Spot{}, options.Usagef("run %d has no spot %.40q: `lra1bench runs edit %[1]d` lists them", run.ID, text)
	case 1:
		return found[0], nil
	default:
		return bench.Spot{}, options.Usagef("%.40q fits spots %d and %d of run %d: give the spot's number", text, found[0].Spot, found[1].Spot, run.ID)
	}
}

// findSpots tries text as a number, a name, an exact distance, and a distance as it is shown.
func findSpots(spots []bench.Spot, text string) []bench.Spot {
	number, _ := strconv.Atoi(foldName(text)) // 0 is no spot's
	distance, err := radio.ParseDistance(text)
	isDistance := err == nil

	for _, fits := range []func(bench.Spot) bool{
		func(s bench.Spot) bool { return s.Spot == number },
		func(s bench.Spot) bool { return s.Name != "" && foldName(s.Name) == foldName(text) },
		func(s bench.Spot) bool { return isDistance && s.Distance != nil && *s.Distance == distance },
		func(s bench.Spot) bool {
			return isDistance && s.Distance != nil && s.Distance.String() == distance.String()
		},
	} {
		found := slices.DeleteFunc(slices.Clone(spots), func(s bench.Spot) bool { return !fits(s) })
		if len(found) > 0 {
			return found
		}
	}
	return nil
}

func foldName(name string) string { return strings.ToLower(strings.TrimSpace(width.Fold.String(name))) }

func checkSpotName(name string, spot bench.Spot, spots []bench.Spot) error {
	if !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || utf8.RuneCountInString(name) > options.LongestName {
		return options.Usagef("--name: give one line of at most %d characters", options.LongestName)
	}
	if _, err := radio.ParseDistance(name); err == nil {
		return options.Usagef("--name: %q reads as a number or a distance: add a word to it", name)
	}
	for _, other := range spots {
		if name != "" && other.Spot != spot.Spot && foldName(other.Name) == foldName(name) {
			return options.Usagef("--name: spot %d is called %q already", other.Spot, other.Name)
		}
	}
	return nil
}
