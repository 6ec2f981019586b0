package model

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A grain is a unit of time. Each is a whole part of the next.
type grain uint8

const (
	byDay grain = iota
	byMonth
	byQuarter
	byYear
)

func (g grain) String() string { return [...]string{"day", "month", "quarter", "year"}[g] }

func (g grain) months() int { return [...]int{0, 1, 3, 12}[g] }

// start is the first day of the unit in which a day falls.
func (g grain) start(day calendar.Day) calendar.Day {
	if g == byDay {
		return day
	}
	year, month, _ := day.Date()
	return calendar.Date(year, month-(month-1)%g.months(), 1)
}

// end is the last day of that unit.
func (g grain) end(day calendar.Day) calendar.Day {
	if g == byDay {
		return day
	}
	return g.start(day).AddMonths(g.months()) - 1
}

// Apply makes a grain the point.Native that gives the start of a numbered day's unit.
func (g grain) Apply(day point.Point) (point.Point, error) {
	return day.Dim().Int(int64(g.start(calendar.Day(day.Int())))), nil
}

// A span is the days from first to last. An end that is open is one of the two constants.
type span struct{ first, last calendar.Day }

const (
	dawn calendar.Day = -1 << 40
	doom calendar.Day = 1 << 40
)

// days is a set of days: spans in order, of which no two touch.
type days []span

var allDays = days{{dawn, doom}}

func joined(spans []span) (set days) {
	slices.SortFunc(spans, func(a, b span) int { return int(a.first - b.first) })
	for _, s := range spans {
		switch last := len(set) - 1; {
		case s.first > s.last:
		case last >= 0 && s.first <= set[last].last+1:
			set[last].last = max(set[last].last, s.last)
		default:
			set = append(set, s)
		}
	}
	return set
}

// spanOf returns the days of one date, week, month, quarter or year.
func spanOf(p point.Point) span {
	date, ok := p.Date()
	if !ok {
		return span{calendar.Day(p.Int()), calendar.Day(p.Int())} // as Period keeps them
	}
	first := date.Civil().Day
	switch date.Kind {
	case chrono.Month:
		return span{first, byMonth.end(first)}
	case chrono.Quarter:
		return span{first, byQuarter.end(first)}
	case chrono.Year:
		return span{first, byYear.end(first)}
	case chrono.Week:
		return weekAround(date, first)
	case chrono.Period:
		date.N++
		return span{first, date.Civil().Day - 1}
	}
	return span{first, first}
}

// weekAround returns the days of a week, given one of them. The first and last weeks of a year take its spare days, and so may be longer than seven.
func weekAround(week chrono.Value, day calendar.Day) span {
	inWeek := func(day calendar.Day) bool {
		other, err := week.At(chrono.Civil{Day: day})
		return err == nil && other.N == week.N
	}
	s := span{day, day}
	for inWeek(s.first - 1) {
		s.first--
	}
	for inWeek(s.last + 1) {
		s.last++
	}
	return s
}

// daysOf returns the days that a date point allows, and whether it allows records that have no date.
func daysOf(p point.Point) (set days, missing bool) {
	var spans []span
	switch p.Kind() {
	case point.Single:
		return days{spanOf(p)}, false
	case point.Missing:
		return nil, true
	case point.Relation:
		rel, own := p.Rel(), spanOf(p.Inner())
		for order, s := range []span{{dawn, own.first - 1}, own, {own.last + 1, doom}} {
			if rel.Holds(order - 1) {
				spans = append(spans, s)
			}
		}
	}
	for _, s := range p.Spans() {
		if s.Lo.Kind() == point.Missing {
			missing = true
		} else {
			spans = append(spans, span{spanOf(s.Lo).first, spanOf(s.Hi).last})
		}
	}
	return joined(spans), missing
}

func (set days) intersect(other days) (both days) {
	for len(set) > 0 && len(other) > 0 {
		if s := (span{max(set[0].first, other[0].first), min(set[0].last, other[0].last)}); s.first <= s.last {
			both = append(both, s)
		}
		if set[0].last < other[0].last {
			set = set[1:]
		} else {
			other = other[1:]
		}
	}
	return both
}

func (set days) holds(day calendar.Day) bool {
	i, _ := slices.BinarySearchFunc(set, day, func(s span, day calendar.Day) int { return int(s.last - day) })
	return i < len(set) && set[i].first <= day
}

func (set days) covers(other days) bool { return slices.Equal(set.intersect(other), other) }

// grain returns the coarsest unit of which the set holds only whole ones.
func (set days) grain() grain {
	g := byYear
	for _, s := range set {
		for s.first != dawn && g.start(s.first) != s.first || s.last != doom && g.end(s.last) != s.last {
			g--
		}
	}
	return g
}

// split returns the units that the set holds whole, and those that it cuts through.
func (set days) split(g grain) (whole, cut days) {
	var inner, edges []span
	for _, s := range set {
		if s.first != dawn && g.start(s.first) != s.first {
			edges = append(edges, span{g.start(s.first), g.end(s.first)})
			s.first = g.end(s.first) + 1
		}
		if s.last != doom && g.end(s.last) != s.last {
			edges = append(edges, span{g.start(s.last), g.end(s.last)})
			s.last = g.start(s.last) - 1
		}
		inner = append(inner, s)
	}
	return joined(inner), joined(edges)
}

// brief is String, but for just one month or year, which it names.
func (set days) brief() string {
	if len(set) != 1 || set[0].first == dawn || set[0].last == doom {
		return set.String()
	}
	first := set[0].first
	switch set[0] {
	case span{byMonth.start(first), byMonth.end(first)}:
		return chrono.Civil{Day: first}.Format("yyyy-0m")
	case span{byYear.start(first), byYear.end(first)}:
		return chrono.Civil{Day: first}.Format("yyyy")
	}
	return set.String()
}

func (set days) String() string {
	iso := func(day calendar.Day) string { return chrono.Civil{Day: day}.Format("yyyy-0m-0d") }
	var parts []string
	for _, s := range set {
		switch {
		case s.first == dawn && s.last == doom:
			parts = append(parts, "any date")
		case s.first == dawn:
			parts = append(parts, "up to "+iso(s.last))
		case s.last == doom:
			parts = append(parts, "from "+iso(s.first))
		case s.first == s.last:
			parts = append(parts, iso(s.first))
		default:
			parts = append(parts, iso(s.first)+" to "+iso(s.last))
		}
	}
	if parts == nil {
		return "no date"
	}
	return strings.Join(parts, ", ")
}

// pointAt returns the point of a date dimension in which a day falls.
func pointAt(d *point.Dim, day calendar.Day) (point.Point, error) {
	date, err := d.DateType().At(chrono.Civil{Day: day})
	if err != nil || date.IsNone() {
		return point.Point{}, eval.Faultf("%s is outside the range of %s", days{{day, day}}, d.Name)
	}
	return d.Date(date), nil
}
