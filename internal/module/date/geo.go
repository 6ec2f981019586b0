package date

import (
	"cmp"
	"slices"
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
	Help: "Works with coordinates on a sphere of radius 6371 km. Distance? is the great-circle distance in kilometres, or in " +
		"UOM:: M, KM, MI, FT, YD or NM, and Direction? the first bearing. Distance::f is the place at that fraction of the way; " +
		"with Direction:: it is the place reached after so many metres. Intercept? is where a chaser first meets a moving target. " +
		"Grid gives a's row and column in n by n cells, or in an Int2 of rows and columns. Dawn and Dusk give sunrise and " +
		"sunset, and LunarAltitude the moon's degrees above the horizon.",
	Examples: []eval.Example{
		{Source: "= Int:=Geo(UGeo:(48.857 2.352) UGeo:(52.52 13.405) Distance?)", Output: "Int:877"},
		{Source: "= Geo(UGeo:(0 0) Direction::90 Distance::60 UOM::NM)", Output: "UGeo:(0 0.999326)"},
	},
	Min: 1, Max: 3, Pure: true, Run: geoCall,
	Tags: "Distance? Direction? Intercept? Distance:: Direction:: Grid:: Dawn:: Dusk:: LunarAltitude:: UOM::",
}

// asPlace reads a coordinate that has a latitude and a longitude, and gives its dimension.
func asPlace(c *eval.Ctx, arg point.Point) (geo.Coord, *point.Dim, error) {
	p, err := c.Get(arg)
	if p = p.Content(); err == nil && !p.Coord().Has(geo.Lat|geo.Lon) {
		err = eval.Wrong(arg, p, "a coordinate, such as UGeo:(40 -75)")
	}
	return p.Coord(), p.Dim(), err
}

// A survey is one call of Geo.
type survey struct {
	c      *eval.Ctx
	dim    *point.Dim // of the first place
	places []geo.Coord
	tags   []point.Point // all but UOM::, in the order of their names
	metres float64       // in the unit of UOM::; 0 if there is none
}

func geoCall(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := survey{c: c}
	for _, arg := range args {
		if err := s.read(arg); err != nil {
			return arg, err
		}
	}
	slices.SortFunc(s.tags, func(a, b point.Point) int { return strings.Compare(a.Tag().Name, b.Tag().Name) })
	var forms []string
	for _, tag := range s.tags {
		forms = append(forms, tag.Tag().Form())
	}
	question := strings.Join(forms, " ")
	answer, places := geoAnswer(question)
	switch {
	case answer == nil:
		return point.Point{}, eval.Failf("want one question, such as Distance?, or both Direction:: and Distance::")
	case len(s.places) != places:
		return point.Point{}, eval.Failf("wrong number of coordinates for %s: got %d, want %d", question, len(s.places), places)
	}
	return answer(&s)
}

func (s *survey) read(arg point.Point) error {
	switch t := arg.Tag(); {
	case t == nil:
		place, dim, err := asPlace(s.c, arg)
		if s.places = append(s.places, place); s.dim == nil {
			s.dim = dim
		}
		return err
	case t.Name == "UOM":
		name, err := s.c.AsText(arg)
		if err != nil {
			return err
		}
		unit, err := geo.ParseDistanceUnit(name)
		s.metres = unit.Base()
		return err
	}
	s.tags = append(s.tags, arg)
	return nil
}

// geoAnswer gives the answer to a question, and how many places it needs.
func geoAnswer(question string) (func(*survey) (point.Point, error), int) {
	switch question {
	case "Distance?":
		return (*survey).distance, 2
	case "Direction?":
		return func(s *survey) (point.Point, error) { return s.c.Num.Real(s.places[0].Bearing(s.places[1])), nil }, 2
	case "Distance::":
		return (*survey).between, 2
	case "Direction:: Distance::":
		return (*survey).travel, 1
	case "Intercept?":
		return (*survey).intercept, 2
	case "Grid::":
		return (*survey).grid, 3
	case "Dawn::", "Dusk::":
		return (*survey).twilight, 1
	case "LunarAltitude::":
		return (*survey).lunarAltitude, 1
	}
	return nil, 0
}

func (s *survey) distance() (point.Point, error) {
	return s.c.Num.Real(s.places[0].Distance(s.places[1]) / cmp.Or(s.metres, geo.Kilometre.Base())), nil
}

func (s *survey) between() (point.Point, error) {
	fraction, err := s.c.AsReal(s.tags[0])
	if err == nil && (fraction < 0 || fraction > 1) {
		err = eval.Wrong(s.tags[0], s.c.Num.Real(fraction), "a fraction from 0 to 1")
	}
	return s.dim.Coord(s.places[0].Between(s.places[1], fraction)), err
}

func (s *survey) travel() (point.Point, error) {
	var bearing, length float64
	err := s.c.Unpack(s.tags, eval.Tags{"Direction::": &bearing, "Distance::": &length})
	metres := length * cmp.Or(s.metres, 1)
	switch {
	case err != nil:
	case bearing < 0 || bearing >= 360:
		err = eval.Wrong(s.tags[0], s.c.Num.Real(bearing), "degrees from 0 up to 360")
	case metres < 0 || metres > 1e15:
		err = eval.Wrong(s.tags[1], s.c.Num.Real(length), "a length from 0 to 1e15 metres")
	}
	return s.dim.Coord(s.places[0].Travel(bearing, metres)), err
}

func (s *survey) intercept() (point.Point, error) {
	place, err := s.places[0].Intercept(s.places[1])
	return s.dim.Coord(place), err
}

func (s *survey) grid() (point.Point, error) {
	size, err := s.c.Get(s.tags[0])
	if err != nil {
		return size, err
	}
	rows, columns := size.Pair()
	if n, ok := size.Number(); ok {
		rows, _ = n.Scaled(0)
		columns = rows
	}
	if min(rows, columns) < 1 || max(rows, columns) > 1e9 {
		return size, eval.Wrong(s.tags[0], size, "a count of cells from 1 to a billion, or an Int2 of rows and columns")
	}
	row, column, ok := s.places[0].Cell(s.places[1], s.places[2], rows, columns)
	if !ok {
		return size, eval.Failf("%s is outside the grid", s.dim.Coord(s.places[0]))
	}
	return s.c.Int2.Pair(row, column), nil
}

func (s *survey) twilight() (point.Point, error) {
	date, err := asDate(s.c, s.tags[0], days)
	if err != nil {
		return point.Point{}, err
	}
	name := s.tags[0].Tag().Name
	moment, ok := s.places[0].Twilight(date.Civil().Day, name == "Dawn")
	if !ok {
		return point.Point{}, eval.Failf("there is no %s at %s on %s", strings.ToLower(name), s.dim.Coord(s.places[0]), date)
	}
	v, err := s.c.UCal.DateType().AtMoment(moment)
	return s.c.UCal.Date(v), err
}

func (s *survey) lunarAltitude() (point.Point, error) {
	when, err := asDate(s.c, s.tags[0], days)
	if err != nil {
		return point.Point{}, err
	}
	return s.c.Num.Real(when.Moment().LunarAltitude(s.places[0].Lat, s.places[0].Lon)), nil
}
