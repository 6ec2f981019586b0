package date

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// steps is the list of dates that DTInfo gives with By::.
type steps struct {
	dim   *point.Dim
	first chrono.Value
	by    float64
	count int
}

func (s *steps) Len() int { return s.count }

func (s *steps) At(i int) point.Point {
	return s.dim.Date(chrono.Value{N: s.first.N + float64(i)*s.by})
}

// A seriesTag is one of the tags with which DTInfo gives several dates. It is 0 for any other argument.
type seriesTag uint8

const (
	seriesEnd seriesTag = 1 + iota
	seriesCount
	seriesStep
)

func seriesTagOf(arg point.Point) seriesTag {
	if arg.Tag() == nil {
		return 0
	}
	meaning, _ := dateTags.Of(arg.Tag())
	return meaning.series
}

// series is DTInfo with To::, Number:: and By::.
func series(c *eval.Ctx, start point.Point, args []point.Point) (point.Point, error) {
	var end, by point.Point
	for _, arg := range args {
		switch tag := seriesTagOf(arg); {
		case tag == seriesStep:
			by = arg
		case tag != 0 && !end.Valid():
			end = arg
		default:
			return arg, eval.Failf("want one To:: or Number::, perhaps By::, and no other tag with them")
		}
	}
	if !end.Valid() {
		return by, eval.Failf("By:: needs To:: or Number::")
	}
	s := &steps{dim: start.Dim(), by: 1}
	var err error
	if s.first, err = asDate(c, start, withYear|utime); err != nil {
		return start, err
	}
	if by.Valid() {
		if err := s.readStep(c, by); err != nil {
			return by, err
		}
	}
	last, err := s.readEnd(c, end)
	switch {
	case err != nil:
		return end, err
	case by.Valid():
		return c.List.List(point.Computed(s)), nil
	case last.N < s.first.N:
		return end, eval.Wrong(end, s.dim.Date(last), "no date before "+start.Brief())
	}
	return s.dim.Range(start, s.dim.Date(last)), nil
}

func (s *steps) readStep(c *eval.Ctx, arg point.Point) error {
	p, err := c.Get(arg)
	if err != nil {
		return err
	}
	n, ok := p.Number()
	inSeconds := s.first.Kind == chrono.DateTime || s.first.Kind == chrono.Time
	s.by = n.Float()
	if !ok || math.Abs(s.by) < 1e-6 || p.Type().IsDate() && (!inSeconds || !p.Is(point.UTime)) {
		return eval.Wrong(arg, p, "a number other than 0")
	}
	if s.by != math.Trunc(s.by) && !s.first.Kind.IsReal() {
		return eval.Wrong(arg, p, "a whole number")
	}
	return nil
}

// readEnd sets the count from To:: or Number::, and gives the end of the series.
func (s *steps) readEnd(c *eval.Ctx, arg point.Point) (chrono.Value, error) {
	if seriesTagOf(arg) == seriesEnd {
		last, err := asDate(c, arg, 1<<s.first.Kind)
		slack := 0.0
		if s.first.Kind.IsReal() { // a step such as an hour of a Calendar is not exact
			slack = 2e-7 / math.Abs(s.by)
		}
		s.count = int(min(max(math.Floor((last.N-s.first.N)/s.by+slack)+1, 0), 1<<53))
		return last, err
	}
	n, err := c.AsInt(arg)
	if err != nil {
		return s.first, err
	}
	if n < 1 {
		return s.first, eval.Wrong(arg, c.Int.Int(n), "1 or more")
	}
	s.count = int(n)
	return s.first.Add(float64(n-1) * s.by)
}
