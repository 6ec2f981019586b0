package model

import (
	"slices"
	"sort"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Occurrence is the combinations of points that some records have on some axes.
type Occurrence struct {
	// Has tells, for each axis that was asked about, whether the records have it.
	Has []bool
	// Points has a series for each axis that they have, with D:{missing} where a field fails. A combination may come twice.
	Points [][]point.Point
	Len    int
}

func (o *Occurrence) add(points []point.Point) {
	for i, p := range points {
		if o.Has[i] {
			o.Points[i] = append(o.Points[i], p)
		}
	}
	o.Len++
}

// A survey finds the rows of a Show, and makes the passes for its cells on the way.
type survey struct {
	*Model
	axes  []*point.Dim
	dates []bool // the axes whose points are date points
	where days   // nil if Where has no period
	found []*Occurrence

	handOver func(*spreadPass) error // if set, it is given the passes, and nothing is found
}

// Survey lists the combinations of points on some axes that occur in the records which the uses total, within the context.
// All the Totals that are asked in the same way share one pass.
func (m *Model) Survey(uses []Use, axes []*point.Dim) ([]*Occurrence, error) {
	return m.surveyWith(uses, axes, nil)
}

func (m *Model) surveyWith(uses []Use, axes []*point.Dim, handOver func(*spreadPass) error) ([]*Occurrence, error) {
	s := &survey{Model: m, axes: axes, handOver: handOver}
	for _, d := range axes {
		s.dates = append(s.dates, slices.Contains(m.DateDims(), d))
	}
	if set, dims := m.currentPeriod(); dims != nil {
		s.where = append(days{}, set...)
	}
	var moved []movedRecords
	for i, first := range uses {
		if slices.ContainsFunc(uses[:i], first.sameWay) {
			continue
		}
		var measures []*Measure
		for _, u := range uses[i:] {
			if u.sameWay(first) {
				measures = append(measures, u.Measure)
			}
		}
		later, err := s.visit(first, measures)
		if err != nil {
			return nil, err
		} else if later != nil {
			moved = append(moved, *later)
		}
	}
	if moved != nil {
		s.addMoved(moved)
	}
	return s.found, nil
}

// Swaying lists the dimensions, such as a scenario, whose points may change what Survey finds:
// those that are read by a field which is one of the axes, or by which the context selects.
func (m *Model) Swaying(uses []Use, axes []*point.Dim) (dims []*point.Dim) {
	for _, u := range uses {
		matters := func(d *point.Dim) bool { return slices.Contains(axes, d) || selects(m.c.Current(d)) || u.Sets(d) }
		var terms []point.Point
		for _, a := range m.axesOf(u.Kind) {
			if matters(a.dim) || slices.ContainsFunc(a.dates, matters) {
				terms = append(terms, a.term)
			}
		}
		dims = append(dims, m.around(u.Kind, m.c.ReadsOf(terms...))...)
	}
	return dims
}

// movedRecords is the groups of a pass for Totals under a Period, by dates that are not those of the rows.
type movedRecords struct {
	*pass
	shifts  [][]shift
	dateKey int
	order   []int // the groups that have a date, in its order
}

// visit makes the pass for the Totals that are asked in one way, and notes the combinations that it finds unless they are moved.
func (s *survey) visit(way Use, measures []*Measure) (moved *movedRecords, err error) {
	byDate := slices.Contains(s.dates, true) && way.Kind.date != nil
	err = s.apart(nil, func() error {
		var shifts [][]shift
		for _, step := range way.steps {
			switch {
			case step.shifts == nil && (!slices.Contains(s.axes, step.point.Dim()) || !s.HasAxis(way.Kind, step.point.Dim())):
				s.c.Set(step.point)
			case step.shifts == nil:
				s.c.Hide(step.point.Dim())
			case byDate:
				shifts = append(shifts, step.shifts)
				for _, d := range s.DateDims() {
					s.c.Hide(d)
				}
			case s.enterPeriod(step.shifts) != nil && !slices.Contains(s.dates, true):
				return nil // the column fails, and says why
			}
		}
		p, err := s.passFor(way.Kind, measures, shifts)
		if err != nil || p == nil {
			return err
		}
		if shifts == nil {
			return s.addOwn(p)
		}
		moved = &movedRecords{pass: p, shifts: shifts, dateKey: slices.IndexFunc(p.keys, func(a *axis) bool { return a.dates != nil })}
		return nil
	})
	return moved, err
}

func grainOf(d *point.Dim) grain {
	return dateGrains[max(finestOf(d.Type), 0)]
}

// passFor sweeps some records in groups by the axes that they have.
func (s *survey) passFor(k *Kind, measures []*Measure, shifts [][]shift) (*pass, error) {
	filters, err := s.filtersOf(k, false)
	if err == nil {
		filters, err = s.wholeUnits(k, filters)
	}
	if eval.Failed(err) {
		return nil, nil // the cells fail too
	} else if err != nil {
		return nil, err
	}
	p := &pass{kind: k, filters: filters, grain: byYear}
	for i, d := range s.axes {
		a := s.axisFor(k, d)
		if shifts != nil && s.dates[i] {
			a = s.axisFor(k, s.period)
		}
		if a != nil && !slices.Contains(p.keys, a) {
			p.keys = append(p.keys, a)
		}
		if a != nil && a.dates != nil {
			p.grain = min(p.grain, grainOf(d))
		}
	}
	p.grain = min(p.grain, s.where.grain())
	for _, step := range slices.Concat(shifts...) {
		if step.unit != "All" {
			p.grain = min(p.grain, unitGrains[step.unit])
		}
	}
	if len(filters) > 0 && filters[0].axis.dates != nil {
		p.grain = min(p.grain, filters[0].days.grain())
	}
	var together []*Measure
	for _, x := range measures {
		s.ambientKey(x)
		for _, a := range p.keys {
			x.varies[a] = true
		}
		x.grain = min(x.grain, p.grain)
		// One that reads an axis which is no field, such as a scenario, needs a pass for each of its points.
		readsAxis := slices.ContainsFunc(x.around, func(d *point.Dim) bool { return slices.Contains(s.axes, d) })
		if s.remembers() && !x.reads.Effect.Valid() && !readsAxis {
			together = append(together, x)
		}
	}
	var known *result
	var lacking []*Measure
	for _, x := range together {
		if r := s.remembered(x, s.ambientKey(x), p.same); r == nil {
			lacking = append(lacking, x)
		} else if known == nil {
			known = r
		}
	}
	switch {
	case s.handOver != nil && known != nil && lacking == nil:
		return nil, nil
	case s.handOver != nil:
		return nil, s.handOverPass(p, lacking, s.handOver)
	case known != nil && lacking == nil:
		return known.pass, known.err
	}
	_, err = s.run(p, lacking)
	return p, err
}

func (s *survey) newOccurrence(k *Kind, moved bool) *Occurrence {
	o := &Occurrence{Points: make([][]point.Point, len(s.axes))}
	for i, d := range s.axes {
		a := s.axisFor(k, d)
		tooFine := a != nil && a.dates != nil && slices.Index(s.dateAxes(), d) < k.date.finest
		o.Has = append(o.Has, moved && s.dates[i] || a != nil && !tooFine)
	}
	s.found = append(s.found, o)
	return o
}

// pointOn returns a group's point on an axis that the pass has as its key k.
func (p *pass) pointOn(d *point.Dim, k, id int) (point.Point, error) {
	value := p.pool.Point(p.groups.Keys[k].At(id))
	switch {
	case !value.Valid():
		return d.Special(point.Missing), nil
	case p.keys[k].dates != nil:
		return pointAt(d, calendar.Day(value.Int()))
	}
	return value, nil
}

// addOwn notes the combinations of a pass's groups.
func (s *survey) addOwn(p *pass) error {
	o := s.newOccurrence(p.kind, false)
	o.Len = p.groups.Len()
	for i, d := range s.axes {
		if !o.Has[i] {
			continue
		}
		k := slices.Index(p.keys, s.axisFor(p.kind, d))
		o.Points[i] = make([]point.Point, o.Len)
		for id := range o.Len {
			var err error
			if o.Points[i][id], err = p.pointOn(d, k, id); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *movedRecords) dayOf(id int) calendar.Day {
	return calendar.Day(r.groups.Keys[r.dateKey].Bits[id])
}

// addMoved notes the combinations for Totals under a Period. The dates of the rows are the records' own, and those to which
// Back moves them within Where's period. Each has the other points of the records that its cell would total.
func (s *survey) addMoved(all []movedRecords) {
	dates := s.ownDates()
	for i := range all {
		r := &all[i]
		for id := range r.groups.Len() {
			if r.groups.Keys[r.dateKey].At(id).Tag != 0 {
				r.order = append(r.order, id)
			}
		}
		slices.SortStableFunc(r.order, func(a, b int) int { return int(r.dayOf(a) - r.dayOf(b)) })
		for j, id := range r.order {
			if j > 0 && r.dayOf(id) == r.dayOf(r.order[j-1]) {
				continue
			}
			day := r.dayOf(id)
			if s.where == nil || s.where.holds(day) {
				dates.add(s, day)
			}
			if later := r.forward(day); s.where.holds(later) {
				dates.add(s, later)
			}
		}
	}
	for i := range all {
		o := s.newOccurrence(all[i].kind, true)
		for _, points := range dates.list {
			s.addCell(o, &all[i], points)
		}
	}
}

// forward returns the day to which the Back tags move a record's.
func (r *movedRecords) forward(day calendar.Day) calendar.Day {
	for _, step := range slices.Concat(r.shifts...) {
		if step.tag == "Back" {
			step.count = -step.count
			day = step.earlier(day, false)
		}
	}
	return day
}

// dateRows is the distinct combinations of points on the date axes. The places of the other axes are empty.
type dateRows struct {
	list [][]point.Point
	seen map[point.Key]bool
}

func (d *dateRows) addPoints(s *survey, points []point.Point) {
	if key := s.c.MakeList(points...).Key(); !d.seen[key] {
		d.seen[key] = true
		d.list = append(d.list, slices.Clone(points))
	}
}

func (d *dateRows) add(s *survey, day calendar.Day) {
	points := make([]point.Point, len(s.axes))
	for i, dim := range s.axes {
		if !s.dates[i] {
			continue
		}
		var err error
		if points[i], err = pointAt(dim, day); err != nil {
			return
		}
	}
	d.addPoints(s, points)
}

// ownDates lists the dates of the rows that have been found so far.
func (s *survey) ownDates() *dateRows {
	dates := &dateRows{seen: map[point.Key]bool{}}
	points := make([]point.Point, len(s.axes))
	for _, o := range s.found {
		for row := range o.Len {
			whole := true
			for i, isDate := range s.dates {
				if isDate && o.Has[i] && o.Points[i][row].IsSingle() {
					points[i] = o.Points[i][row]
				} else if isDate {
					whole = false
				}
			}
			if whole {
				dates.addPoints(s, points)
			}
		}
	}
	return dates
}

// addCell notes the combinations of the records that a row with some date points totals under the Periods.
func (s *survey) addCell(o *Occurrence, r *movedRecords, dates []point.Point) {
	period := allDays
	if s.where != nil {
		period = s.where
	}
	for _, p := range dates {
		if p.Valid() {
			period = period.intersect(days{spanOf(p)})
		}
	}
	var cell span
	for _, shifts := range r.shifts {
		var err error
		if cell, err = shifted(period, shifts); err != nil {
			return
		}
		period = days{cell}
	}
	first := sort.Search(len(r.order), func(i int) bool { return r.grain.end(r.dayOf(r.order[i])) >= cell.first })
	points := slices.Clone(dates)
	seen := map[point.Key]bool{}
	for _, id := range r.order[first:] {
		if r.dayOf(id) > cell.last {
			break
		}
		for i, d := range s.axes {
			if o.Has[i] && !s.dates[i] {
				points[i], _ = r.pointOn(d, slices.Index(r.keys, s.axisFor(r.kind, d)), id) // only a date can fail
			}
		}
		if key := s.c.MakeList(points...).Key(); !seen[key] {
			seen[key] = true
			o.add(points)
		}
		if len(r.keys) == 1 {
			break
		}
	}
}

// Within returns the test of whether a value lies within a point of Where on its dimension.
func (m *Model) Within(where point.Point) (func(value point.Point) bool, error) {
	if !selects(where) {
		return func(point.Point) bool { return true }, nil
	}
	f := newFilter(&axis{dim: where.Dim()}, where)
	var err error
	f.tree, err = m.HierarchyOf(where.Dim())
	return func(value point.Point) bool {
		if value.Kind() == point.Missing {
			return f.missing
		}
		return f.accepts(value)
	}, err
}
