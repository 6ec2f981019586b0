package point

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
)

// A sampler makes random values of one dimension, among those that its printed
// form tells apart: a two-digit year, for one, names only a century of dates.
type sampler struct {
	dim  *Dim
	make func(d *Dim) (Point, error)
}

func samplers(t *testing.T, s *Space, random *rand.Rand) []sampler {
	between := func(lo, hi int) int { return lo + random.IntN(hi-lo+1) }
	dim := func(typ Type, attrs Attrs) *Dim {
		d, err := s.NewDim(fmt.Sprint("D", len(s.dims)), typ)
		if err != nil {
			t.Fatal(err)
		}
		d.Attrs = attrs
		return d
	}
	dated := func(firstYear, lastYear int, timed bool) func(*Dim) (Point, error) {
		return func(d *Dim) (Point, error) {
			c := chrono.Civil{Day: calendar.Date(between(firstYear, lastYear), 1, between(1, 365)), Timed: timed}
			if timed {
				c.Seconds = float64(between(0, calendar.SecondsPerDay-1))
			}
			v, err := d.DateType().At(c)
			return d.Date(v), err
		}
	}
	integer := func(lo, hi int) func(*Dim) (Point, error) {
		return func(d *Dim) (Point, error) { return d.Convert(s.Int.Int(int64(between(lo, hi)))) }
	}
	written := func(format string, ranges ...[2]int) func(*Dim) (Point, error) {
		return func(d *Dim) (Point, error) {
			var numbers []any
			for _, r := range ranges {
				numbers = append(numbers, between(r[0], r[1]))
			}
			return d.Read(fmt.Sprintf(format, numbers...))
		}
	}
	someCountry := func(d *Dim) (Point, error) {
		for {
			if p, err := integer(1, 999)(d); err == nil {
				return p, nil
			}
		}
	}
	s.UnitTables().Tables = []*UnitTable{{ID: 1, Round: NoRounding, Units: []*Unit{
		{Index: 1, Label: "ft", Factor: 12}, {Index: 2, Label: "US$", Prefix: true, Factor: 0.01},
		{Index: 3, Label: "F", Factor: 5.0 / 9, Pre: -32}, {Index: 4, Label: "em2", Factor: 1, Post: -273.15},
	}}}
	signed, cents := [2]int{-99999, 99999}, [2]int{0, 99}
	return []sampler{
		{s.Int, integer(-1e15, 1e15)}, {s.UDelta, integer(-999, 999)}, {s.Logical, integer(0, 1)}, {dim(CodedRange, Attrs{}), integer(0, 999)},
		{s.Num, written("%d.%de%d", signed, cents, [2]int{-30, 30})}, {s.UFix, written("%d.%02d", signed, cents)},
		{s.Int2, written("<%d %d>", signed, signed)}, {dim(Complex, Attrs{}), written("%d.5 %d", signed, signed)},
		{s.Alpha, written("a %c", [2]int{32, 3000})}, {dim(BigText, Attrs{}), written("a\n%c", [2]int{32, 3000})}, {s.NId, written("n%d", cents)},
		{s.UDate, dated(2000, 2099, false)}, {s.UDate, integer(-400, 0)}, {s.UDT, dated(1980, 2049, true)}, {s.UTime, integer(0, 86399)},
		{s.UMonth, dated(2000, 2099, false)}, {s.UQuarter, dated(1858, 2200, false)}, {s.UYear, dated(1858, 2200, false)},
		{s.UWeek, dated(1858, 2200, false)}, {dim(UWeek, Attrs{BaseDate: 50000}), dated(2000, 2200, false)},
		{s.UPeriod, written("%d/%d", [2]int{1858, 2200}, [2]int{1, 13})}, {s.UPeriod, written("%d/9%d", [2]int{1858, 2200}, [2]int{0, 9})},
		{s.UCal, dated(2000, 2099, false)}, {s.UCal, dated(2000, 2099, true)},
		{dim(UDate, Attrs{Flags: History, YMDOrder: []string{"DMY"}}), dated(1930, 2020, false)},
		{dim(Calendar, Attrs{Flags: HasTimeZone, TimeZone: -5}), dated(2000, 2099, true)},
		{dim(Calendar, Attrs{Calendar: "Julian"}), dated(2, 98, false)}, {dim(Calendar, Attrs{Calendar: "ISO"}), dated(1002, 9998, true)},
		{dim(Calendar, Attrs{Calendar: "Hebrew"}), dated(2, 9998, true)}, {dim(Calendar, Attrs{Calendar: "Islamic"}), dated(623, 9998, false)},
		{s.UGeo, written("%d.%02d %d.%02d %d %d", [2]int{-89, 89}, cents, [2]int{-179, 179}, cents, [2]int{-1000, 1e6}, [2]int{-12, 12})},
		{s.UGeo, written("Lat:%d Lon:5W Speed:%dknots DT:3/%d/2020:10:00", [2]int{-90, 90}, cents, [2]int{1, 31})},
		{s.UTele, written("%010dx%d", [2]int{0, 1e10 - 1}, cents)}, {s.UTele, written("+44-%d-%d", cents, [2]int{1, 1e9})},
		{s.UColor, integer(0, 0xffffff)}, {s.UCountry, someCountry},
		{dim(UOM, Attrs{}), written("%d.%dkg", signed, cents)}, {dim(UOMPer, Attrs{UOMId: 1}), written("%d.%d/%dft", signed, cents, [2]int{1, 99})},
		{dim(UOM, Attrs{UOMId: 1}), written("%d.%dft", signed, cents)}, {dim(UOM, Attrs{UOMId: 1}), written("US$%d", signed)},
		{dim(UOM, Attrs{UOMId: 1}), written("%d.%dF", [2]int{-40, 212}, cents)}, {dim(UOM, Attrs{UOMId: 1}), written("%d.%dem2", [2]int{0, 3}, cents)},
	}
}

func TestEveryTypePrintsAndReadsBack(t *testing.T) {
	s := NewSpace()
	s.Locale.Zone = time.UTC
	s.Locale.Clock = func() time.Time { return time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC) }
	for _, c := range samplers(t, s, rand.New(rand.NewPCG(1, 2))) {
		for range 400 {
			p, err := c.make(c.dim)
			if err != nil {
				t.Fatalf("%s: %v", c.dim.Type, err)
			}
			if back, err := c.dim.Read(p.Plain()); err != nil || !Equal(back, p) {
				t.Fatalf("%s %v reads back as %v, %v", c.dim.Type, p, back, err)
			}
			var out Encoder
			out.Point(p)
			in := Decoder{Space: s, Bytes: out.Bytes}
			if back := in.Point(); !Equal(back, p) || back.Plain() != p.Plain() {
				t.Fatalf("%s %v is stored as %v, %v", c.dim.Type, p, back, in.Err)
			}
		}
	}
}

// Conversions and MakeP may refuse what they are given, but give a point of the dimension asked for or an error.
func TestAnyTypeConvertsOrFails(t *testing.T) {
	s, random := NewSpace(), rand.New(rand.NewPCG(3, 4))
	all := samplers(t, s, random)
	points := []Point{s.None, s.MakeList(), s.UDate.Int(1 << 62), s.UWeek.Int(-1 << 62), s.UCal.Real(-1e300), s.UTime.Real(1e300), s.Num.Real(1e300)}
	for _, c := range all {
		p, _ := c.make(c.dim)
		points = append(points, p, c.dim.Special(None), c.dim.Special(All), c.dim.Range(p, p), Relate(GT, p), s.UDim.Wrap(p))
	}
	for _, c := range all {
		check := func(p Point, err error) {
			if err == nil && (p.Dim() != c.dim || p.Full() == "") {
				t.Fatalf("got %v, want a point of type %s", p, c.dim.Type)
			}
		}
		for _, p := range points {
			check(c.dim.Convert(p))
			parts := []Point{p}
			for build := c.dim.Type.Behavior().Build; build != nil && len(parts) < 7; {
				check(build(c.dim, parts))
				parts = append(parts, points[random.IntN(len(points))])
			}
		}
	}
}
