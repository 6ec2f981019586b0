package point

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/lib/geo"
	"github.com/v4lang/v4lang/internal/lib/phone"
)

func init() {
	behaviors[Geo] = Behavior{Read: readCoord, Print: printCoord, Build: buildCoord, Parts: coordParts, Decode: decodeCoord}
	behaviors[Telephone] = Behavior{
		Read: readTelephone, Build: buildTelephone, Parts: telephoneParts, Decode: decodeTelephone,
		Print: withTypeMask(printTelephone),
	}
}

// saysNone reports whether a literal stands for no value.
func saysNone(text string) bool {
	text = strings.TrimSpace(text)
	return text == "" || strings.EqualFold(text, "none")
}

type coordValue geo.Coord

func (c coordValue) Key() string { return string(c.Encode()) }

func (c coordValue) Encode() []byte {
	data, _ := binary.Append(nil, binary.LittleEndian, c) // cannot fail: the size is fixed
	return data
}

func decodeCoord(_ *Dim, data []byte) (Object, error) {
	var c geo.Coord
	if _, err := binary.Decode(data, binary.LittleEndian, &c); err != nil || c.Check() != nil {
		return nil, ErrMalformed
	}
	return coordValue(c), nil
}

// Coord makes a point on a GeoCoordinate dimension.
func (d *Dim) Coord(c geo.Coord) Point { return d.Object(coordValue(c)) }

// Coord reads a GeoCoordinate point.
func (p Point) Coord() geo.Coord {
	c, _ := p.Object().(coordValue)
	return geo.Coord(c)
}

// coordClock is the Calendar type of the DT label on a GeoCoordinate dimension.
func (d *Dim) coordClock() chrono.Type {
	t := d.DateReader()
	t.Kind = chrono.Calendar
	if d.Has(HasTimeZone) {
		t.Zone = calendar.FixedZone(d.TimeZone)
	}
	return t
}

func readCoord(d *Dim, text string) (Point, error) {
	if saysNone(text) {
		return d.Special(None), nil
	}
	c, err := geo.Parse(text, func(when string) (float64, error) {
		span, err := d.coordClock().Parse(when)
		return span.N, err
	})
	if err != nil {
		return Point{}, d.badText(text, err)
	}
	return d.Coord(c), nil
}

func printCoord(p Point) string {
	return p.Coord().Format(func(n float64) string { return chrono.Value{Type: p.Dim().coordClock(), N: n}.String() })
}

func buildCoord(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 1 && (parts[0].Content().IsText() || parts[0].Content().Type() == Geo) {
		return d.Convert(parts[0])
	}
	if len(parts) < 2 || len(parts) > 4 {
		return Point{}, fmt.Errorf("got %d parts for %s, want latitude and longitude, then perhaps height and zone", len(parts), d.Name)
	}
	n, err := floats(parts)
	if err != nil {
		return Point{}, err
	}
	n = append(n, 0)
	c, err := geo.New(n[0], n[1], n[2])
	if err == nil && len(parts) == 4 {
		c, err = c.InZone(n[3])
	}
	return d.Coord(c), err
}

func coordParts(p Point) ([]Point, error) {
	c, s := p.Coord(), p.Dim().Space
	return []Point{s.Int.Int(0), s.Num.Real(c.Lat), s.Num.Real(c.Lon), s.Num.Real(math.Round(c.Height.Base())), s.Int.Int(int64(c.Zone))}, nil
}

// telephoneValue is None if it has no Number.
type telephoneValue phone.Number

func (n telephoneValue) Key() string {
	return n.Kind + "," + n.Country + "," + n.Area + "," + n.Number + "," + n.Extension
}

func (n telephoneValue) Encode() []byte { return []byte(n.Key()) }

func decodeTelephone(_ *Dim, data []byte) (Object, error) {
	f := strings.Split(string(data), ",")
	if len(f) != 5 {
		return nil, ErrMalformed
	}
	return telephoneValue{Kind: f[0], Country: f[1], Area: f[2], Number: f[3], Extension: f[4]}, nil
}

// Telephone reads a TelephoneNumber point. None has an empty Number.
func (p Point) Telephone() phone.Number {
	n, _ := p.Object().(telephoneValue)
	return phone.Number(n)
}

func readTelephone(d *Dim, text string) (Point, error) {
	if saysNone(text) {
		return d.Object(telephoneValue{}), nil
	}
	n, err := phone.Parse(text, d.Space.Locale.Dialling)
	if err != nil {
		return Point{}, d.badText(text, err)
	}
	return d.Object(telephoneValue(n)), nil
}

func printTelephone(p Point) string {
	if n := p.Telephone(); n.Number != "" {
		return n.Format(p.Dim().Space.Locale.Dialling)
	}
	return ""
}

// buildTelephone is MakeP of "text", of area and number, or of country, area, number [extension [type]].
func buildTelephone(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 1 {
		return d.Convert(parts[0])
	}
	if len(parts) < 2 || len(parts) > 5 {
		return Point{}, errors.New("want an area code and a number, or a country code, an area code and a number, then perhaps an extension and a type")
	}
	var n phone.Number
	var err error
	if len(parts) == 5 {
		if n.Kind, err = phone.ParseKind(parts[4].Content().Bare()); err != nil {
			return Point{}, err
		}
		parts = parts[:4]
	}
	fields := []*string{&n.Country, &n.Area, &n.Number, &n.Extension}
	if len(parts) == 2 {
		fields = fields[1:]
	}
	for i, part := range parts {
		digits, err := d.Space.Int.Convert(part)
		if err != nil || !digits.IsSingle() || digits.bits < 0 {
			return Point{}, fmt.Errorf("got %s, want the digits of a telephone number", part.Brief())
		}
		if digits.bits > 0 {
			*fields[i] = strconv.FormatInt(digits.bits, 10)
		}
	}
	if n, err = n.Complete(d.Space.Locale.Dialling); err != nil {
		return Point{}, err
	}
	return d.Object(telephoneValue(n)), nil
}

func telephoneParts(p Point) ([]Point, error) {
	n := p.Telephone()
	var points []Point
	for _, digits := range []string{n.Country, n.Area, n.Number, n.Extension} {
		value, _ := strconv.ParseInt(digits, 10, 64) // a missing part is 0
		points = append(points, p.Dim().Space.Int.Int(value))
	}
	return points, nil
}
