package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A shift is one tag of Period.
type shift struct {
	kind  shiftKind
	tag   string // its name, for messages
	unit  string // Day, Week, Month, Quarter, Year, or for ToDate All
	count int
	weeks *point.Dim // UWeek
}

type shiftKind uint8

const (
	shiftBack shiftKind = iota
	shiftToDate
	shiftLast
)

var periodTags = eval.Cases[shiftKind](
	eval.InOrder("e", "what to evaluate; the tags then act on the period from left to right"),
	eval.Case("Back::(n unit)", shiftBack, "the same period that much earlier; a unit alone is one of it"),
	eval.Case("ToDate::unit", shiftToDate, "from the start of the unit in which the period ends, or with All from the beginning"),
	eval.Case("Last::(n unit)", shiftLast, "that much time up to the period's end"),
)

var unitGrains = map[string]grain{"Month": byMonth, "Quarter": byQuarter, "Year": byYear}

// readShifts reads the tags among Period's arguments, and returns its expression too.
func (m *Model) readShifts(args []point.Point) (body point.Point, shifts []shift, err error) {
	for _, arg := range args {
		if arg.Tag() == nil {
			body = arg
			continue
		}
		s, err := m.readShift(arg)
		if err != nil {
			return body, nil, eval.Faultf("%v", err)
		}
		shifts = append(shifts, s)
	}
	if shifts == nil {
		return body, nil, eval.Faultf("want Back::, ToDate:: or Last::, as in Period([Revenue] Back::Year)")
	}
	return body, shifts, nil
}

func (m *Model) readShift(tag point.Point) (s shift, err error) {
	c := m.c
	s = shift{tag: tag.Tag().Name, count: 1, weeks: c.UWeek}
	s.kind, _ = periodTags.Of(tag.Tag())
	units := []string{"Day", "Week", "Month", "Quarter", "Year"}
	unit, err := c.Get(tag)
	if s.kind == shiftToDate {
		units = append(units, "All")
	} else if err == nil && unit.IsList() {
		var count point.Point
		count, unit, err = c.AsPair(tag, "a number and a unit, such as (3 Month)")
		n, ok := count.Number()
		least := int64(-100_000)
		if s.kind == shiftLast {
			least = 1
		}
		if err == nil && (!ok || n.Float() != float64(int64(n.Float())) || int64(n.Float()) < least || n.Float() > 100_000) {
			err = eval.Wrong(tag, count, "a whole number of units")
		}
		s.count = int(n.Float())
	}
	if err != nil {
		return s, err
	}
	word := strings.TrimSuffix(strings.ToLower(unit.Bare()), "s")
	i := slices.IndexFunc(units, func(name string) bool { return strings.EqualFold(name, word) })
	if i < 0 {
		return s, eval.Wrong(tag, unit, "one of "+strings.Join(units, ", "))
	}
	s.unit = units[i]
	return s, nil
}

// earlier moves a day back by the shift's amount. With monthEnd, the last day of a month stays the last.
func (s shift) earlier(day calendar.Day, monthEnd bool) calendar.Day {
	months := unitGrains[s.unit].months() * s.count
	switch {
	case day == dawn || day == doom:
		return day
	case s.unit == "Day":
		return day - calendar.Day(s.count)
	case s.unit == "Week":
		return day - calendar.Day(7*s.count)
	case monthEnd && day == day.MonthEnd():
		return day.AddMonths(-months).MonthEnd()
	}
	return day.AddMonths(-months)
}

func (s shift) apply(old span) (span, error) {
	switch {
	case s.kind == shiftBack:
		wholeMonths := old.first == dawn || old.first == old.first.MonthStart()
		return span{s.earlier(old.first, false), s.earlier(old.last, wholeMonths)}, nil
	case old.last == doom:
		return old, eval.Failf("%s:: needs a period that has an end, and the context's is %s", s.tag, days{old})
	case s.kind == shiftLast:
		return span{s.earlier(old.last, true) + 1, old.last}, nil
	case s.unit == "All":
		return span{dawn, old.last}, nil
	case s.unit == "Week":
		week, err := pointAt(s.weeks, old.last)
		return span{spanOf(week).first, old.last}, err
	}
	return span{unitGrains[s.unit].start(old.last), old.last}, nil
}

// currentPeriod returns the days that all the date points allow, and the dimensions that have one.
func (m *Model) currentPeriod() (set days, dims []*point.Dim) {
	set = allDays
	for _, d := range m.DateDims() {
		if p := m.c.Current(d); selects(p) && m.c.Selects(d) {
			own, _ := daysOf(p)
			set, dims = set.intersect(own), append(dims, d)
		}
	}
	return set, dims
}

// shifted applies the tags of a Period to a set of days.
func shifted(set days, shifts []shift) (s span, err error) {
	if len(set) != 1 {
		return s, eval.Failf("the context's dates are not one period without gaps, but %s", set)
	}
	s = set[0]
	for i := 0; i < len(shifts) && err == nil; i++ {
		s, err = shifts[i].apply(s)
	}
	return s, err
}

// enterPeriod writes the new period to the top frame, in place of the date points.
func (m *Model) enterPeriod(shifts []shift) error {
	set, dims := m.currentPeriod()
	if dims == nil {
		return eval.Failf("there is no period to start from, as the context has no date; ask with one, as in [Name | UYear:2025], or Show it By, Across or Where a date")
	}
	s, err := shifted(set, shifts)
	if err != nil {
		return err
	}
	for _, d := range dims {
		m.c.Hide(d)
		if !m.IsDateAxis(d) || s.last == doom {
			continue
		}
		if holder, err := pointAt(d, s.last); err == nil && spanOf(holder).first <= s.first {
			m.c.Set(holder)
		}
	}
	m.c.Set(m.period.Range(m.period.Int(int64(s.first)), m.period.Int(int64(s.last))))
	return nil
}

func (m *Model) inPeriod(args []point.Point) (p point.Point, err error) {
	body, shifts, err := m.readShifts(args)
	if err != nil {
		return p, err
	} else if body.IsSingle() && body.Dim() == m.c.NId {
		return p, eval.Faultf("%s is only a name; %s", body.Name(), cmp.Or(m.c.CureForName(body), "write a measure in brackets, or a Total"))
	}
	err = m.apart(nil, func() error {
		if err := m.enterPeriod(shifts); err != nil {
			return err
		}
		p, err = m.c.Body(body)
		return err
	})
	return p, err
}
