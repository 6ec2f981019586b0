package point

import (
	"errors"
	"fmt"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
)

var dateKinds = [numTypes]chrono.Kind{
	UDate: chrono.Date, DateTime: chrono.DateTime, Calendar: chrono.Calendar, UTime: chrono.Time, UMonth: chrono.Month,
	UQuarter: chrono.Quarter, UYear: chrono.Year, UWeek: chrono.Week, UPeriod: chrono.Period,
}

func init() {
	for t := UDate; t.IsDate(); t++ {
		behaviors[t] = Behavior{
			Read: readDate, Convert: convertDate, Build: buildDate, Parts: dateParts,
			Print: withTypeMask(func(p Point) string { return p.date().String() }),
			Now:   func(d *Dim) Point { return d.Date(d.DateType().Now()) },
		}
	}
}

// DateType is the type of a date or time dimension, with its attributes.
func (d *Dim) DateType() chrono.Type {
	t := chrono.Type{Kind: dateKinds[d.Type], History: d.Has(History), MMYY: d.Has(MMYY), Periods: d.Periods,
		Locale: &d.Space.Locale.Locale}
	if d.BaseDate != 0 {
		t.Base = calendar.UDateZero + calendar.Day(d.BaseDate)
	}
	if d.Type == Calendar && d.Calendar != "" {
		t.System, _ = calendar.ParseSystem(d.Calendar)
	}
	if d.Type == Calendar && d.Has(HasTimeZone) {
		t.Zone = calendar.FixedZone(d.TimeZone)
	}
	return t
}

// DateDim is the built-in dimension of a kind of date.
func (s *Space) DateDim(k chrono.Kind) *Dim {
	return [...]*Dim{chrono.Date: s.UDate, chrono.DateTime: s.UDT, chrono.Calendar: s.UCal, chrono.Time: s.UTime,
		chrono.Month: s.UMonth, chrono.Quarter: s.UQuarter, chrono.Year: s.UYear, chrono.Week: s.UWeek, chrono.Period: s.UPeriod}[k]
}

// Date reads a single date or time. ok is false for any other point.
func (p Point) Date() (v chrono.Value, ok bool) {
	if !p.IsSingle() || !p.Type().IsDate() {
		return v, false
	}
	return p.date(), true
}

func (p Point) date() chrono.Value {
	if p.Rep() == RepReal {
		return chrono.Value{Type: p.Dim().DateType(), N: p.Real()}
	}
	return chrono.Value{Type: p.Dim().DateType(), N: float64(p.bits)}
}

// Date makes a point on a dimension of v's kind.
func (d *Dim) Date(v chrono.Value) Point { return d.dateNumber(v.N) }

func (d *Dim) dateNumber(n float64) Point {
	if d.Type.Rep() == RepReal {
		return d.Real(n)
	}
	return d.Int(int64(n))
}

func (d *Dim) dateSpan(s chrono.Span) Point {
	if s.Range {
		return d.Range(d.Date(s.Value), d.dateNumber(s.Last))
	}
	return d.Date(s.Value)
}

// DateReader is DateType with the orders in which d's literals are read.
func (d *Dim) DateReader() chrono.Type {
	t := d.DateType()
	for _, order := range d.YMDOrder {
		t.Orders = append(t.Orders, calendar.Order(order))
	}
	if t.Orders == nil && d.Has(MMDDYY) {
		t.Orders = []calendar.Order{calendar.MDY}
	}
	return t
}

func readDate(d *Dim, text string) (Point, error) {
	span, err := d.DateReader().Parse(text)
	if err != nil {
		return Point{}, d.badText(text, err)
	}
	return d.dateSpan(span), nil
}

func (d *Dim) badText(text string, why error) error {
	return fmt.Errorf("cannot read %q as a value of %s: %w", text, d.Name, why)
}

func convertDate(d *Dim, p Point) (Point, error) {
	t, from := d.DateType(), p.Type()
	var span chrono.Span
	var err error
	switch spans := p.Spans(); {
	case p.Kind() == None || p.IsNone():
		span.Value = t.None()
	case p.IsSingle() && from.IsDate():
		span, err = p.date().To(t)
	case p.IsSingle() && from.IsIntegral() && from != Logical:
		span.Value, err = t.FromInt(p.bits)
	case p.IsSingle() && from.IsNumber() && from != Logical && t.Kind.IsReal():
		n, _ := p.Number()
		span.Value, err = t.FromNumber(n.Float())
	case d.Type == DateTime && len(spans) == 1 && (from == UDate || from == UMonth || from == UYear):
		var last chrono.Span
		if last, err = spans[0].Hi.date().To(t); err == nil {
			span, err = spans[0].Lo.date().To(t)
			span.Last, span.Range = last.Last, true
		}
	default:
		return Point{}, d.inconvertible(p)
	}
	if err != nil {
		return Point{}, fmt.Errorf("cannot convert %s to %s: %w", p.Brief(), d.Name, err)
	}
	return d.dateSpan(span), nil
}

func buildDate(d *Dim, parts []Point) (Point, error) {
	if len(parts) == 0 {
		return Point{}, fmt.Errorf("got no parts for a point of %s", d.Name)
	}
	first := parts[0].Content()
	switch alone := len(parts) == 1; {
	case d.Type == Calendar && (first.Is(DateTime) || first.Is(UDate) && !alone):
		return buildInstant(d, first, parts[1:])
	case alone && (first.Type().IsDate() || d.Type == Calendar || first.IsText() && d.Type != UDate && d.Type != DateTime):
		return d.Convert(first)
	}
	numbers, err := floats(parts)
	if err != nil {
		return Point{}, err
	}
	v, err := d.DateType().Make(numbers...)
	return d.Date(v), err
}

// floats reads the numbers from which MakeP builds a point.
func floats(parts []Point) ([]float64, error) {
	numbers := make([]float64, len(parts))
	for i, part := range parts {
		n, ok := part.Number()
		if !ok {
			return nil, fmt.Errorf("got %s, want a number", part.Brief())
		}
		numbers[i] = n.Float()
	}
	return numbers, nil
}

// buildInstant is MakeP(Dim:UCal udate utime [zone [summer]]) and MakeP(Dim:UCal udt [zone [summer]]).
func buildInstant(d *Dim, start Point, rest []Point) (Point, error) {
	c, zone := start.date().Civil(), d.Space.Locale.Zone
	if start.Is(UDate) {
		clock := rest[0].Content()
		if !clock.Is(UTime) || clock.Real() < 0 {
			return Point{}, fmt.Errorf("got %s after the date, want a UTime", clock.Brief())
		}
		c.Seconds = clock.Real()
		c.Timed = true
		rest = rest[1:]
	}
	if len(rest) > 2 {
		return Point{}, errors.New("got too many parts, want only a zone and a summer-time flag after the time")
	}
	if len(rest) > 0 {
		n, ok := rest[0].Number()
		hours := n.Float()
		if !ok || hours < -12 || hours > 12 {
			return Point{}, fmt.Errorf("got the zone %s, want -12 to 12 hours east", rest[0].Brief())
		}
		c.Seconds, zone = c.Seconds-hours*3600, calendar.FixedZone(0)
	}
	if len(rest) > 1 {
		summer, ok := rest[1].Truth()
		if !ok {
			return Point{}, fmt.Errorf("got %s, want a logical for summer time", rest[1].Brief())
		} else if summer {
			c.Seconds -= 3600
		}
	}
	if start.date().IsNone() {
		return d.Date(d.DateType().None()), nil
	}
	v, err := d.DateType().Instant(c, zone)
	return d.Date(v), err
}

func dateParts(p Point) ([]Point, error) {
	v, s := p.date(), p.Dim().Space
	if v.Kind == chrono.Year {
		return []Point{p}, nil
	}
	if v.IsNone() || !v.InRange() {
		return nil, fmt.Errorf("%s is not a date, so it has no parts", p.Brief())
	}
	parts, fraction := v.Parts()
	var points []Point
	for _, n := range parts {
		points = append(points, s.Int.Int(int64(n)))
	}
	if v.Kind == chrono.Time {
		points = append(points, s.Num.Real(fraction))
	}
	return points, nil
}

// CompareDates orders two single dates or times, first taking the finer type to
// the coarser. ok is false if either is something else, or neither type contains the other.
func CompareDates(a, b Point) (order int, ok bool) {
	x, ok1 := a.Date()
	y, ok2 := b.Date()
	if !ok1 || !ok2 {
		return 0, false
	}
	return chrono.Compare(x, y)
}

// DateWithin reports whether a single date or time falls in a value, range, multiple
// or relation of any date type. ok is false if the two types cannot be compared.
func DateWithin(p, pattern Point) (within, ok bool) {
	if pattern.Kind() == Relation {
		order, ok := CompareDates(p, pattern.Inner())
		return ok && pattern.Rel().Holds(order), ok
	}
	for _, s := range pattern.Spans() {
		var fromLo int
		if fromLo, ok = CompareDates(p, s.Lo); !ok {
			break
		}
		if fromHi, _ := CompareDates(p, s.Hi); fromLo >= 0 && fromHi <= 0 {
			return true, true
		}
	}
	return false, ok
}
