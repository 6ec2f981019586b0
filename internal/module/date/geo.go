package date

import (
	"cmp"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/geo"
	"github.com/v4lang/v4lang/internal/store/point"
)

var geoModule = &eval.Module{
	Name: "Geo",
	Usage: "Geo(a b Distance? [UOM::unit])\nGeo(a b Direction?)\nGeo(a b Distance::fraction)\n" +
		"Geo(a Direction::degrees Distance::length [UOM::unit])\nGeo(target chaser Intercept?)\nGeo(a northwest southeast Grid::n)\n" +
		"Geo(a Dawn::date)\nGeo(a Dusk::date)\nGeo(a LunarAltitude::time)",
	Help: "Answers one question about coordinates on a sphere of radius 6371 km.",
	Examples: []eval.Example{
		{Source: "= Int:=Geo(UGeo:(48.857 2.352) UGeo:(52.52 13.405) Distance?)", Output: "Int:877"},
		{Source: "= Geo(UGeo:(0 0) Direction::90 Distance::60 UOM::NM)", Output: "UGeo:(0 0.999326)"},
	},
	Min: 1, Max: 3, Params: geoParams, Pure: true, Run: geoCall,
}

var geoParams = eval.Declare(func(s *survey) []eval.Param {
	return []eval.Param{
		eval.Action("place…", s, (*survey).addPlace, "as many coordinates as the question needs"),
		eval.Action("Distance?", s, asks((*survey).distance, 2), "gives the great-circle distance, in kilometres"),
		eval.Action("Direction?", s, asks((*survey).direction, 2), "gives the first bearing from a to b"),
		eval.Action("Distance::x", s, asks((*survey).between, 2), "gives the place at that fraction of the way; with Direction::, the place reached after so many metres"),
		eval.RawArgs("Direction::degrees", &s.bearings, "the bearing on which to set out, from 0 up to 360"),
		eval.Action("UOM::unit", s, (*survey).setUnit, "another unit for a distance: M, KM, MI, FT, YD or NM"),
		eval.Action("Intercept?", s, asks((*survey).intercept, 2), "gives the place where a chaser first meets a moving target"),
		eval.Action("Grid::n", s, asks((*survey).grid, 3), "gives a's row and column in n by n cells, or in an Int2 of rows and columns"),
		eval.Action("Dawn::date", s, asks((*survey).dawn, 1), "gives the time of sunrise"),
		eval.Action("Dusk::date", s, asks((*survey).dusk, 1), "gives the time of sunset"),
		eval.Action("LunarAltitude::time", s, asks((*survey).lunarAltitude, 1), "gives the moon's degrees above the horizon"),
	}
})

// asPlace reads a coordinate that has a latitude and a longitude, and gives its dimension.
func asPlace(c *eval.Ctx, arg point.Point) (geo.Coord, *point.Dim, error) {
	p, err := c.Get(arg)
	p = p.Content()
	if err == nil && !p.Coord().Has(geo.Lat|geo.Lon) {
		err = eval.Wrong(arg, p, "a coordinate, such as UGeo:(40 -75)")
	}
	return p.Coord(), p.Dim(), err
}

// A survey is one call of Geo.
type survey struct {
	c      *eval.Ctx
	dim    *point.Dim // of the first place
	places []geo.Coord

	question question      // the last
	asked    int           // how many questions there are
	bearings []point.Point // the Direction:: tags

	unit   point.Point // the UOM:: tag, until the answer has used it
	metres float64     // in that unit
}

// A question is a tag that says what Geo is to give.
type question struct {
	tag    point.Point
	answer func(*survey) (point.Point, error)
	places int // how many it needs
}

func asks(answer func(*survey) (point.Point, error), places int) func(*survey, point.Point) error {
	return func(s *survey, tag point.Point) error {
		s.question = question{tag, answer, places}
		s.asked++
		return nil
	}
}

func geoCall(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	call := c.Calling()
	s := &survey{c: c}
	if err := geoParams.Read(c, args, s); err != nil {
		return none, err
	}
	q := s.question
	travels := s.asked == 1 && len(s.bearings) == 1 && q.tag.Tag().Form() == "Distance::"
	if s.asked != 1 || s.bearings != nil && !travels {
		return none, eval.Failf("want one question, such as Distance?, or both Direction:: and Distance::")
	}
	before := ""
	if travels {
		q.answer, q.places = (*survey).travel, 1
		before = "Direction:: "
	}
	if len(s.places) != q.places {
		return none, eval.Failf("wrong number of coordinates for %s%s: got %d, want %d", before, q.tag.Tag().Form(), len(s.places), q.places)
	}
	result, err := q.answer(s)
	if err == nil && s.unit.Valid() {
		c.Dropped(call, "the call has no length to measure", s.unit)
	}
	return result, err
}

func (s *survey) addPlace(arg point.Point) error {
	place, dim, err := asPlace(s.c, arg)
	s.places = append(s.places, place)
	s.dim = cmp.Or(s.dim, dim)
	return err
}

func (s *survey) setUnit(arg point.Point) error {
	name, err := s.c.AsText(arg)
	if err != nil {
		return err
	}
	unit, err := geo.ParseDistanceUnit(name)
	s.unit, s.metres = arg, unit.Base()
	return err
}

// useUnit gives the metres in the unit of UOM::, or else those in the usual one.
func (s *survey) useUnit(usual float64) float64 {
	s.unit = point.Point{}
	return cmp.Or(s.metres, usual)
}

func (s *survey) distance() (point.Point, error) {
	return s.c.Num.Real(s.places[0].Distance(s.places[1]) / s.useUnit(geo.Kilometre.Base())), nil
}

func (s *survey) direction() (point.Point, error) {
	return s.c.Num.Real(s.places[0].Bearing(s.places[1])), nil
}

func (s *survey) between() (point.Point, error) {
	fraction, err := s.c.AsReal(s.question.tag)
	if err == nil && (fraction < 0 || fraction > 1) {
		err = eval.Wrong(s.question.tag, s.c.Num.Real(fraction), "a fraction from 0 to 1")
	}
	return s.dim.Coord(s.places[0].Between(s.places[1], fraction)), err
}

func (s *survey) travel() (point.Point, error) {
	bearing, err := s.c.AsReal(s.bearings[0])
	if err != nil {
		return point.Point{}, err
	}
	length, err := s.c.AsReal(s.question.tag)
	metres := length * s.useUnit(1)
	switch {
	case err != nil:
	case bearing < 0 || bearing >= 360:
		err = eval.Wrong(s.bearings[0], s.c.Num.Real(bearing), "degrees from 0 up to 360")
	case metres < 0 || metres > 1e15:
		err = eval.Wrong(s.question.tag, s.c.Num.Real(length), "a length from 0 to 1e15 metres")
	}
	return s.dim.Coord(s.places[0].Travel(bearing, metres)), err
}

func (s *survey) intercept() (point.Point, error) {
	place, err := s.places[0].Intercept(s.places[1])
	return s.dim.Coord(place), err
}

func (s *survey) grid() (point.Point, error) {
	size, err := s.c.Get(s.question.tag)
	if err != nil {
		return size, err
	}
	rows, columns := size.Pair()
	if n, ok := size.Number(); ok {
		rows, _ = n.Scaled(0)
		columns = rows
	}
	if min(rows, columns) < 1 || max(rows, columns) > 1e9 {
		return size, eval.Wrong(s.question.tag, size, "a count of cells from 1 to a billion, or an Int2 of rows and columns")
	}
	row, column, ok := s.places[0].Cell(s.places[1], s.places[2], rows, columns)
	if !ok {
		return size, eval.Failf("%s is outside the grid", s.dim.Coord(s.places[0]))
	}
	return s.c.Int2.Pair(row, column), nil
}

func (s *survey) dawn() (point.Point, error) { return s.twilight(true) }
func (s *survey) dusk() (point.Point, error) { return s.twilight(false) }

func (s *survey) twilight(morning bool) (point.Point, error) {
	date, err := asDate(s.c, s.question.tag, days)
	if err != nil {
		return point.Point{}, err
	}
	moment, ok := s.places[0].Twilight(date.Civil().Day, morning)
	if !ok {
		name := strings.ToLower(s.question.tag.Tag().Name)
		return point.Point{}, eval.Failf("there is no %s at %s on %s", name, s.dim.Coord(s.places[0]), date)
	}
	v, err := s.c.UCal.DateType().AtMoment(moment)
	return s.c.UCal.Date(v), err
}

func (s *survey) lunarAltitude() (point.Point, error) {
	when, err := asDate(s.c, s.question.tag, days)
	if err != nil {
		return point.Point{}, err
	}
	return s.c.Num.Real(when.Moment().LunarAltitude(s.places[0].Lat, s.places[0].Lon)), nil
}
