package rules

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A row is what one line of the table says, apart from its results.
type row struct {
	conditions []point.Point
	priority   float64
}

// An extent is the values of a dimension that one written value stands for: a day is all its times.
// For a number between two whole ones, first comes after last.
type extent struct{ first, last point.Point }

func (t *table) row(i int) (r row, err error) {
	var texts []string
	var done []*point.Dim
	for _, col := range t.columns {
		text := col.cells[i].text
		if text == "" || col.role < priority {
			continue
		}
		texts = append(texts, col.Heading+" "+text)
		var p point.Point
		switch {
		case col.role == priority:
			if p = col.piece(t.starts[i]); !p.Valid() {
				return r, t.errorAt(col, i, "is no number; an empty cell is a priority of 0")
			}
			r.priority = p.Real()
		case !slices.Contains(done, col.dim):
			if p, err = t.conditionOn(col.dim, i); err != nil {
				return r, err
			}
			done, r.conditions = append(done, col.dim), append(r.conditions, p)
		}
	}
	t.lines[i].Text = strings.Join(texts, ", ")
	return r, nil
}

// conditionOn joins a row's cells on one dimension.
func (t *table) conditionOn(d *point.Dim, i int) (point.Point, error) {
	var lower, upper, plain *column
	for _, col := range t.columns {
		if col.dim != d || col.cells[i].text == "" {
			continue
		}
		if plain != nil || col.role == condition && (lower != nil || upper != nil) || col.role > from && upper != nil {
			return point.Point{}, t.errorAt(col, i, "is a second condition on %s; in one row, fill either the column of its values or those of its two ends", d.Name)
		}
		switch col.role {
		case condition:
			plain = col
		case from:
			lower = col
		default:
			upper = col
		}
	}
	if plain != nil {
		return t.cellPoint(plain, i)
	}
	return t.between(lower, upper, i)
}

func (t *table) cellPoint(col *column, i int) (point.Point, error) {
	c := col.cells[i]
	extents, err := t.extents(col, i)
	if err != nil {
		return point.Point{}, err
	}
	if c.rel != 0 {
		return t.relation(col, i, c.rel, extents[0])
	}
	var spans []point.Span
	for _, isRange := range c.ranges {
		span := point.Span{Lo: extents[0].first, Hi: extents[0].last}
		if isRange {
			extents = extents[1:]
			span.Hi = extents[0].last
		}
		extents = extents[1:]
		order := point.OrderBySpelling(span.Lo, span.Hi)
		if order > 0 && isRange {
			return point.Point{}, t.errorAt(col, i, "ends before it starts")
		} else if order > 0 {
			return point.Point{}, t.errorAt(col, i, "can never be met, as %s has only whole numbers", col.dim.Name)
		}
		span.IsRange = isRange || order != 0
		spans = append(spans, span)
	}
	slices.SortFunc(spans, func(a, b point.Span) int { return point.OrderBySpelling(a.Lo, b.Lo) })
	return col.dim.Compound(spans), nil
}

func (t *table) relation(col *column, i int, rel point.Rel, e extent) (point.Point, error) {
	switch {
	case rel == point.GE || rel == point.LT:
		return point.Relate(rel, e.first), nil
	case rel == point.NE && !point.Equal(e.first, e.last):
		return point.Point{}, t.errorAt(col, i, "does not leave out one value of %s; write one row for < and one for >", col.dim.Name)
	}
	return point.Relate(rel, e.last), nil
}

// between makes a range of two bounds, one of which may be nil.
func (t *table) between(lower, upper *column, i int) (point.Point, error) {
	var lo, hi point.Point
	if lower != nil {
		extents, err := t.extents(lower, i)
		if err != nil {
			return lo, err
		}
		lo = extents[0].first
		if upper == nil {
			return point.Relate(point.GE, lo), nil
		}
	}
	extents, err := t.extents(upper, i)
	switch {
	case err != nil:
		return hi, err
	case lower == nil && upper.role == below:
		return point.Relate(point.LT, extents[0].first), nil
	case lower == nil:
		return point.Relate(point.LE, extents[0].last), nil
	case upper.role == to:
		hi = extents[0].last
	default:
		hi = before(extents[0].first)
	}
	if !hi.Valid() {
		return hi, t.errorAt(upper, i, "has no value just before it; head the column %s To, and give the last value that counts", upper.dim.Name)
	}
	if point.OrderBySpelling(lo, hi) > 0 {
		return hi, t.errorAt(upper, i, "ends the range before it starts, at %s", lower.cells[i].text)
	}
	return upper.dim.Range(lo, hi), nil
}

// before returns the greatest value that is less than p, or the zero Point if there is no such thing.
func before(p point.Point) point.Point {
	switch p.Rep() {
	case point.RepInt:
		return p.Dim().Int(p.Int() - 1)
	case point.RepReal:
		return p.Dim().Real(math.Nextafter(p.Real(), math.Inf(-1)))
	}
	return point.Point{}
}

func (t *table) extents(col *column, i int) (extents []extent, err error) {
	d := col.dim
	for k, text := range col.cells[i].values {
		p := col.piece(t.starts[i] + k)
		e := extent{p, p}
		switch {
		case !p.IsSingle():
			return nil, t.errorAt(col, i, "is no value of %s; for no condition, leave the cell empty or write *", d.Name)
		case p.Dim() != d && math.Abs(p.Real()) >= 1<<53:
			return nil, t.errorAt(col, i, "is too large to stand among numbers with a fraction")
		case p.Dim() != d:
			e = extent{d.Int(int64(math.Ceil(p.Real()))), d.Int(int64(math.Floor(p.Real())))}
		case (d.Type == point.DateTime || d.Type == point.Calendar) && !strings.Contains(text, ":"):
			e.last = endOfDay(p)
		case cutsUnit(p, text, col.role):
			return nil, t.errorAt(col, i, "lies inside one %s, and the records have no finer date; give its first or last day", d.Name)
		}
		extents = append(extents, e)
	}
	return extents, nil
}

func endOfDay(p point.Point) point.Point {
	date, _ := p.Date()
	next, err := p.Dim().DateType().At(chrono.Civil{Day: date.Civil().Day + 1})
	if err != nil {
		return p
	}
	return before(p.Dim().Date(next))
}

// cutsUnit reports whether a day has been read as a month, quarter or year that it does not start or, as an upper bound, end.
// A workbook keeps a month as its first day.
func cutsUnit(p point.Point, text string, r role) bool {
	written, err := time.Parse(time.DateOnly, text)
	if err != nil || p.Type() != point.UMonth && p.Type() != point.UQuarter && p.Type() != point.UYear {
		return false
	}
	day := calendar.UnixEpoch + calendar.Day(written.Unix()/calendar.SecondsPerDay)
	inUnit := func(day calendar.Day) bool {
		v, err := p.Dim().DateType().At(chrono.Civil{Day: day})
		return err == nil && point.Equal(p.Dim().Date(v), p)
	}
	return inUnit(day-1) && (r != to || inUnit(day+1))
}
