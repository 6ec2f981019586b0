package point

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/color"
	"github.com/v4lang/v4lang/internal/lib/country"
)

func init() {
	behaviors[Color] = Behavior{Read: readColor, Convert: convertCode, Print: func(p Point) string { return p.Color().String() }}
	behaviors[Country] = Behavior{Read: readCountry, Convert: convertCode, Print: func(p Point) string { return p.Country().String() }}
	behaviors[Binary] = Behavior{Read: readBinary, Print: func(p Point) string { return fmt.Sprintf("(%d byte object)", p.bits) }}
	behaviors[BigText] = Behavior{Parts: textLines}
}

// Color reads a Color point. None is the zero Color.
func (p Point) Color() color.Color { return color.Color(p.bits) }

// Country reads a Country point. None is the zero Country.
func (p Point) Country() country.Country { return country.Country(p.bits) }

func readColor(d *Dim, text string) (Point, error) {
	c, ok := color.Parse(text)
	if !ok && !saysNone(text) {
		return Point{}, d.unreadable(text, "the CSS name of a colour, or #rrggbb")
	}
	return d.Int(int64(c)), nil
}

func readCountry(d *Dim, text string) (Point, error) {
	code := strings.TrimSpace(text)
	c, ok := country.Parse(code)
	if digits, found := strings.CutPrefix(code, "#"); found {
		n, _ := strconv.ParseInt(digits, 10, 64)
		c, ok = country.FromNumber(n)
	}
	if !ok && !saysNone(text) {
		return Point{}, d.unreadable(text, "an ISO 3166 code such as DE, DEU or #276")
	}
	return d.Int(int64(c)), nil
}

// convertCode makes a colour or a country from a name or an integer.
func convertCode(d *Dim, p Point) (Point, error) {
	switch integer := p.IsSingle() && p.Type().IsInteger(); {
	case p.IsName():
		return d.Read(p.Name())
	case integer && d.Type == Color:
		if c, ok := color.FromRGB(p.bits); ok {
			return d.Int(int64(c)), nil
		}
	case integer:
		if c, ok := country.FromNumber(p.bits); ok {
			return d.Int(int64(c)), nil
		}
	}
	return Point{}, d.inconvertible(p)
}

func readBinary(d *Dim, text string) (Point, error) {
	words, ok := strings.CutPrefix(text, "^4")
	var data []byte
	for word := range strings.SplitSeq(words, ",") {
		n, err := strconv.ParseUint(word, 16, 32)
		if err != nil || !ok {
			return Point{}, d.unreadable(text, "^4 and 32-bit words in hexadecimal, such as ^41,ff")
		}
		data = binary.LittleEndian.AppendUint32(data, uint32(n))
	}
	return d.Text(string(data)), nil
}

func textLines(p Point) ([]Point, error) {
	var lines []Point
	for line := range strings.SplitSeq(strings.ReplaceAll(p.Text(), "\r\n", "\n"), "\n") {
		lines = append(lines, p.Dim().Space.Alpha.Text(line))
	}
	return lines, nil
}

// codedRanges holds what the codes of each CodedRange dimension stand for.
type codedRanges map[*Dim]*codeSets

type codeSets struct {
	asked bool // [UV4:CodedRange Dim:d] has been evaluated
	sets  map[int64]Point
}

func (d *Dim) codeSets() *codeSets {
	all := State[codedRanges](d.Space)
	if *all == nil {
		*all = codedRanges{}
	}
	if (*all)[d] == nil {
		(*all)[d] = &codeSets{sets: map[int64]Point{}}
	}
	return (*all)[d]
}

// DefineCode makes a code of the CodedRange dimension d stand for a set of
// integers: a value, range, multiple or relation.
func (d *Dim) DefineCode(code int64, set Point) error {
	if d.Type != CodedRange {
		return fmt.Errorf("got the dimension %s of type %s, want one of type CodedRange", d.Name, d.Type)
	}
	if set = set.Content(); !set.Type().IsInteger() || set.IsSpecial() {
		return fmt.Errorf("got %s, want integers such as Int:1..5", set.Brief())
	}
	d.codeSets().sets[code] = set
	return nil
}

// CodesHold reports whether n is in codes, a point on a CodedRange dimension: as
// an integer, or in the set of one of its single values.
func CodesHold(codes Point, n int64) bool {
	d := codes.Dim()
	known := d.codeSets()
	if !known.asked && d.Space.Host != nil {
		known.asked = true
		_, _ = d.Space.Host.Ask(d.Space.UV4.Named("CodedRange"), d.Point()) // it need not be bound
	}
	x := d.Int(n)
	for _, s := range codes.Spans() {
		if set, ok := known.sets[s.Lo.bits]; ok && !s.IsRange && Within(x, set) {
			return true
		}
	}
	return Within(x, codes)
}
