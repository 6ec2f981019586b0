// Package geo holds places on the earth: how they are written (text.go), and
// distances and bearings on a sphere (sphere.go). It knows nothing of V4's points.
package geo

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// A Field is a set of the things that a [Coord] may hold.
type Field uint16

// The fields, in the order in which they print.
const (
	Lat Field = 1 << iota
	Lon
	Zone
	Height
	Dist
	Speed
	Azimuth
	Elevation
	When
)

// A Coord is a place and, in the labelled form, perhaps its motion. Coords may
// be compared with ==, and have a fixed size for package encoding/binary.
type Coord struct {
	Lat, Lon            float64 // degrees north and east, to a millionth
	Height, Dist, Speed Measure
	Azimuth, Elevation  float64 // degrees
	When                float64 // a day number, with the time in GMT as its fraction
	Zone                int8    // hours east
	Given               Field
	Labelled            bool
}

// New is the place at a latitude and longitude, and a height in metres.
func New(lat, lon, height float64) (Coord, error) {
	c := Coord{Given: Lat | Lon, Height: Measure{Amount: math.Round(height)}}.At(lat, lon)
	if c.Height.Amount == 0 {
		c.Height.Amount = 0 // never a negative zero
	}
	return c, c.Check()
}

// At is c moved to another latitude and longitude.
func (c Coord) At(lat, lon float64) Coord {
	c.Lat, c.Lon = toMillionths(lat), toMillionths(lon)
	return c
}

func toMillionths(degrees float64) float64 {
	if n := math.Round(degrees * 1e6); n != 0 {
		return n / 1e6
	}
	return 0
}

// InZone is c with a time zone, in hours east.
func (c Coord) InZone(hours float64) (Coord, error) {
	c.Zone, c.Given = int8(math.Round(hours)), c.Given|Zone
	return c, within("zone", hours, -12, 12)
}

// Has reports whether c holds all the fields of f.
func (c Coord) Has(f Field) bool { return c.Given&f == f }

// Check reports the first field of c that is out of range.
func (c Coord) Check() error {
	if int(max(c.Height.Unit, c.Dist.Unit, c.Speed.Unit)) >= len(units) {
		return errors.New("a unit is unknown")
	}
	for _, err := range []error{
		within("latitude", c.Lat, -90, 90), within("longitude", c.Lon, -180, 180),
		within("height in metres", c.Height.Base(), -1000, 1000000),
		within("distance in metres", c.Dist.Base(), 0, 1e15), within("speed in metres a second", c.Speed.Base(), 0, 3e8),
		within("bearing", c.Azimuth, -180, 180), within("elevation", c.Elevation, -90, 90),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func within(what string, x, low, high float64) error {
	if x >= low && x <= high {
		return nil
	}
	return fmt.Errorf("got the %s %.15g, want %.15g to %.15g", what, x, low, high)
}

// A Unit is a unit of distance or of speed. The zero value is the metre.
type Unit uint8

var units = [...]struct {
	name string
	base float64 // metres, or metres a second
}{
	{"M", 1}, {"MTR", 1}, {"KM", 1000}, {"MI", 1609.344}, {"MILES", 1609.344}, {"FT", 0.3048}, {"FEET", 0.3048},
	{"YD", 0.9144}, {"YARDS", 0.9144}, {"NM", 1852}, {"NMILES", 1852},
	{"MPS", 1}, {"KPH", 1000.0 / 3600}, {"MPH", 1609.344 / 3600}, {"FPS", 0.3048}, {"KNOTS", 1852.0 / 3600},
}

// Some units.
const (
	Metre          Unit = 0
	Kilometre      Unit = 2
	metrePerSecond Unit = 11 // the first unit of speed
)

// ParseDistanceUnit finds a unit of distance by its name, in any case.
func ParseDistanceUnit(name string) (Unit, error) { return findUnit(name, Metre, metrePerSecond) }

func findUnit(name string, first, end Unit) (Unit, error) {
	var names []string
	for u := first; u < end; u++ {
		if strings.EqualFold(name, units[u].name) {
			return u, nil
		}
		names = append(names, units[u].name)
	}
	return 0, fmt.Errorf("got the unit %q, want one of %s", name, strings.Join(names, " "))
}

// Base is the size of u in metres, or in metres a second.
func (u Unit) Base() float64 { return units[u].base }

// A Measure is an amount in the unit that it was written in.
type Measure struct {
	Amount float64
	Unit   Unit
}

// Base is m in metres, or in metres a second.
func (m Measure) Base() float64 { return m.Amount * m.Unit.Base() }

func (m Measure) String() string { return number(m.Amount) + units[m.Unit].name }
