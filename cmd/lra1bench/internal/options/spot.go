package options

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/pflag"
	"golang.org/x/text/width"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

const (
	// LongestName is that of a spot, in characters.
	LongestName = 40

	highestFloor                = 200
	highestAntenna radio.Meters = 1000
)

// These match a word that is folded to half width and lower case.
var (
	floorWord    = regexp.MustCompile(`^(?:(\d+)(?:f|階)|(?:b|地下)(\d+)(?:f|階)|地下(\d+))$`)
	heightWord   = regexp.MustCompile(`^(?:h|高さ)=?(-?[\d.].*)$`)
	distanceWord = regexp.MustCompile(`^-?[\d.,]+k?m$`)
)

// ParseSpot reads a name, followed by any of a distance, a floor and a height:
// "barn 250m 2F h3". A distance needs its unit, since "house 2" is a name.
func ParseSpot(text string) (spot bench.Spot, err error) {
	words := joinUnits(strings.Fields(text))
	for len(words) > 1 {
		taken, err := takeDetail(&spot, words[len(words)-1])
		if err != nil {
			return spot, err
		}
		if !taken {
			break
		}
		words = words[:len(words)-1]
	}

	spot.Name = strings.Join(words, " ")
	return spot, CheckPlaceName(spot.Name)
}

// joinUnits makes one word of "250 m".
func joinUnits(words []string) (joined []string) {
	for _, word := range words {
		last := len(joined) - 1
		if last >= 0 && isNumber(joined[last]) && !unicode.IsDigit([]rune(word)[0]) && isDistance(joined[last]+word) {
			joined[last] += word
		} else {
			joined = append(joined, word)
		}
	}
	return joined
}

func isNumber(word string) bool { return strings.Trim(width.Fold.String(word), "0123456789.,") == "" }

func isDistance(word string) bool {
	_, err := radio.ParseDistance(word)
	return err == nil
}

// takeDetail reports whether the word is a distance, a floor or a height, and gives it to the spot.
func takeDetail(spot *bench.Spot, word string) (taken bool, err error) {
	folded := strings.ToLower(width.Fold.String(word))
	floor, height := floorWord.FindStringSubmatch(folded), heightWord.FindStringSubmatch(folded)
	switch {
	case floor != nil:
		number, err := strconv.Atoi(floor[1] + floor[2] + floor[3])
		if err != nil || number > highestFloor {
			return true, message.Errorf("%.40q is not a floor: write it like 2F or B1F", word)
		}
		if floor[1] == "" {
			number = -number
		}
		return true, setOnce(&spot.Floor, number, word)

	case height != nil:
		meters, err := radio.ParseDistance(height[1])
		if err != nil || meters > highestAntenna {
			return true, message.Errorf("%.40q is not an antenna height: write it like h3 or h1.5", word)
		}
		return true, setOnce(&spot.Height, meters, word)

	case distanceWord.MatchString(folded), isDistance(word) && !isNumber(word):
		meters, err := radio.ParseDistance(word)
		if err != nil {
			return true, err
		}
		return true, setOnce(&spot.Distance, meters, word)
	}
	return false, nil
}

func setOnce[T any](field **T, value T, word string) error {
	if *field != nil {
		return message.Errorf("%.40q is one too many: give one distance, one floor and one height, as in barn 250m 2F h3", word)
	}
	*field = &value
	return nil
}

// CheckPlaceName says why a place cannot have the name, or returns nil.
func CheckPlaceName(name string) error {
	switch {
	case name == "" || isDistance(name):
		return message.Errorf("%.40q is no name: start with a word, as in barn 250m 2F h3", name)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || utf8.RuneCountInString(name) > LongestName:
		return message.Errorf("a name is one line of at most %d characters", LongestName)
	}
	return nil
}

// surveySpots takes each flag, or each item of a config file's list, as one spot: a comma may be part of it.
func surveySpots(o *Options, k Key) (spots []bench.Spot) {
	texts := o.values.GetStringSlice(k.Name())
	if o.From(k) == Flag {
		texts = o.command.Flags().Lookup(k.Name()).Value.(pflag.SliceValue).GetSlice()
	} else if text, single := o.values.Get(k.Name()).(string); single {
		texts = []string{text}
	}

	for _, text := range texts {
		spot, err := ParseSpot(text)
		o.Check(k, err)
		spots = append(spots, spot)
	}
	return spots
}
