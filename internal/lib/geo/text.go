package geo

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// labels name the fields, from the lowest bit up.
var labels = [...]string{"Lat", "Lon", "TZ", "Hgt", "Dist", "Speed", "Az", "El", "DT"}

var errForm = errors.New("want a latitude and a longitude, then perhaps a height and a zone, as in (40.5 75:15W 120 -5)")

// Parse reads "lat lon [height [zone]]" or the labelled form "Lat:40 Lon:75W
// Speed:60mph", with or without parentheses. readWhen reads the value of DT.
func Parse(text string, readWhen func(string) (float64, error)) (Coord, error) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")") {
		text = text[1 : len(text)-1]
	}
	words := strings.Fields(text)
	if len(words) > 0 && hasLabel(words[0]) {
		return parseLabelled(words, readWhen)
	}
	lat, words, err := cutAngle(words, "NS")
	if err != nil {
		return Coord{}, err
	}
	lon, words, err := cutAngle(words, "EW")
	if err != nil {
		return Coord{}, err
	}
	var height float64
	if len(words) > 0 {
		if height, err = parseNumber(words[0]); err != nil || len(words) > 2 {
			return Coord{}, errForm
		}
	}
	c, err := New(lat, lon, height)
	if err == nil && len(words) == 2 {
		c.Given |= Zone
		c.Zone, err = parseZone(words[1])
	}
	return c, err
}

func hasLabel(word string) bool {
	label, rest := calendar.CutWord(word)
	return label != "" && strings.HasPrefix(rest, ":")
}

func parseLabelled(words []string, readWhen func(string) (float64, error)) (Coord, error) {
	c := Coord{Labelled: true}
	for len(words) > 0 {
		n := 1
		for n < len(words) && !hasLabel(words[n]) {
			n++
		}
		label, value, _ := strings.Cut(strings.Join(words[:n], " "), ":")
		if err := c.set(label, strings.TrimSpace(value), readWhen); err != nil {
			return Coord{}, fmt.Errorf("%s: %w", label, err)
		}
		words = words[n:]
	}
	c = c.At(c.Lat, c.Lon)
	return c, c.Check()
}

func (c *Coord) set(label, value string, readWhen func(string) (float64, error)) (err error) {
	var field Field
	for i, known := range labels {
		if strings.EqualFold(label, known) {
			field = 1 << i
		}
	}
	if c.Given&field != 0 {
		return errors.New("the label is given twice")
	}
	c.Given |= field
	switch field {
	case Lat:
		c.Lat, err = parseAngle(value, "NS")
	case Lon:
		c.Lon, err = parseAngle(value, "EW")
	case Zone:
		c.Zone, err = parseZone(value)
	case Height:
		c.Height, err = parseMeasure(value, Metre, metrePerSecond)
	case Dist:
		c.Dist, err = parseMeasure(value, Metre, metrePerSecond)
	case Speed:
		c.Speed, err = parseMeasure(value, metrePerSecond, Unit(len(units)))
	case Azimuth:
		c.Azimuth, err = parseNumber(value)
	case Elevation:
		c.Elevation, err = parseNumber(value)
	case When:
		c.When, err = readWhen(value)
	default:
		err = fmt.Errorf("want one of the labels %s", strings.Join(labels[:], " "))
	}
	return err
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, fmt.Errorf("got %q, want a number", text)
	}
	if x == 0 {
		return 0, nil // never a negative zero
	}
	return x, nil
}

func parseZone(text string) (int8, error) {
	hours, ok := calendar.ParseZone(text)
	if !ok {
		return 0, fmt.Errorf("got the zone %q, want -12 to 12 or a name such as EST", text)
	}
	return int8(hours), nil
}

// parseMeasure reads a number and one of the units from first up to end; with no unit it is in the first.
func parseMeasure(text string, first, end Unit) (m Measure, err error) {
	n := strings.LastIndexAny(text, "0123456789.") + 1
	m.Unit = first
	if m.Amount, err = parseNumber(text[:n]); err == nil && n < len(text) {
		m.Unit, err = findUnit(strings.TrimSpace(text[n:]), first, end)
	}
	return m, err
}

func parseAngle(text, sides string) (float64, error) {
	degrees, rest, err := cutAngle(strings.Fields(text), sides)
	if err != nil || len(rest) > 0 {
		return 0, fmt.Errorf("got %q, want degrees such as 40.5 or 40:30%c", text, sides[0])
	}
	return degrees, nil
}

// cutAngle takes an angle from the front of words. sides holds the letters of
// its positive and its negative side.
func cutAngle(words []string, sides string) (degrees float64, rest []string, err error) {
	sideOf := func(word string) int { return strings.IndexByte(sides, word[len(word)-1]&^0x20) }
	if len(words) == 0 {
		return 0, nil, errForm
	}
	text, rest := words[0], words[1:]
	if sideOf(text) < 0 && len(rest) > 0 && sideOf(rest[0]) >= 0 { // degrees, a blank and minutes
		text, rest = text+":"+rest[0], rest[1:]
	}
	negative := text[0] == '-'
	if side := sideOf(text); side >= 0 {
		if negative {
			return 0, nil, fmt.Errorf("got %q, want a sign or a letter but not both", text)
		}
		text, negative = text[:len(text)-1], side == 1
	}
	parts, scale := strings.Split(text, ":"), 1.0
	for i, part := range parts {
		x, err := parseNumber(part)
		if err != nil || i > 2 || i < len(parts)-1 && x != math.Trunc(x) {
			return 0, nil, errForm
		}
		if i > 0 && (x < 0 || x >= 60) {
			return 0, nil, fmt.Errorf("got %q, want minutes and seconds under 60", text)
		}
		degrees += math.Abs(x) / scale
		scale *= 60
	}
	if negative {
		degrees = -degrees
	}
	return degrees, rest, nil
}

// number has six significant digits.
func number(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }

// Format writes c in parentheses, in the form that it was read in. printWhen writes the value of DT.
func (c Coord) Format(printWhen func(float64) string) string {
	zone := strconv.Itoa(int(c.Zone))
	var words []string
	if c.Labelled {
		values := [len(labels)]string{number(c.Lat), number(c.Lon), zone, c.Height.String(), c.Dist.String(),
			c.Speed.String(), number(c.Azimuth), number(c.Elevation)}
		if c.Has(When) {
			values[len(values)-1] = printWhen(c.When)
		}
		for i, value := range values {
			if c.Has(1 << i) {
				words = append(words, labels[i]+":"+value)
			}
		}
	} else {
		words = []string{number(c.Lat), number(c.Lon)}
		if c.Height.Amount != 0 || c.Has(Zone) {
			words = append(words, strconv.Itoa(int(c.Height.Amount)))
		}
		if c.Has(Zone) {
			words = append(words, zone)
		}
	}
	return "(" + strings.Join(words, " ") + ")"
}
