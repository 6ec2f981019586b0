package output

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A sheetLayout is the columns and charts of the current sheet. Positions count from
// 0, and disabled columns have them too.
type sheetLayout struct {
	columns  []column
	spans    map[columnKey]span
	charts   []report.Chart // Labels is -1 for the first column that is shown
	kept     int            // how many columns there were when the last call succeeded
	defaults int            // how many columns have their default formats
	changed  bool           // the sheet has yet to be told
	ended    bool           // by Close::Sheet; the columns last until others are declared
}

type column struct {
	owner
	name     string // from ColumnId::
	disabled bool
	look     look // its default format
	// The style of its last cell, which the next is likely to share.
	format report.Format
	style  *report.Style
}

// An owner is the id by which a cell is known to format bindings, and its place in that group; 0 outside one.
type owner struct {
	id    point.Point
	place int
}

// A span is the columns that an id stands for.
type span struct {
	id           point.Point
	first, count int
	group        bool
}

// A columnKey is an integer, or the code of a word.
type columnKey struct {
	word bool
	n    int64
}

func keyOf(c *eval.Ctx, id point.Point) (columnKey, bool) {
	switch {
	case id.IsName() && id.Dim().Dict == c.Names:
		return columnKey{true, id.Int()}, true
	case id.IsName() || id.IsText():
		return columnKey{true, c.Names.Intern(id.Bare())}, true
	}
	if id.IsSingle() && id.Type().IsInteger() {
		return columnKey{false, id.Int()}, true
	}
	return columnKey{}, false
}

func (l *sheetLayout) lookup(c *eval.Ctx, id point.Point) (span, bool) {
	key, ok := keyOf(c, id)
	s, known := l.spans[key]
	return s, ok && known
}

func (l *sheetLayout) find(c *eval.Ctx, id point.Point) (span, error) {
	s, ok := l.lookup(c, id)
	if ok {
		return s, nil
	}
	var names []string
	for _, s := range l.spans {
		names = append(names, s.id.Bare())
	}
	slices.Sort(names)
	hint := spell.Hint(id.Bare(), names)
	if hint == "" {
		hint = "; declare it with Columns::, after any Sheet::"
	}
	return s, eval.Failf("the sheet has no column %s%s", id, hint)
}

// name gives columns an id.
func (l *sheetLayout) name(c *eval.Ctx, s span) error {
	key, ok := keyOf(c, s.id)
	if !ok {
		return eval.Want(s.id, "a word or an integer as a column's id")
	}
	if _, taken := l.spans[key]; taken {
		return eval.Failf("the column %s is declared twice", s.id)
	}
	if l.spans == nil {
		l.spans = map[columnKey]span{}
	}
	l.spans[key] = s
	return nil
}

// add declares a column, or a group of count.
func (l *sheetLayout) add(c *eval.Ctx, id point.Point, count int, group bool) (span, error) {
	s := span{id, len(l.columns), count, group}
	if err := l.name(c, s); err != nil {
		return s, err
	}
	for i := range count {
		l.columns = append(l.columns, column{owner: s.owner(i)})
	}
	l.changed = true
	return s, nil
}

func (s span) owner(i int) owner {
	if s.group {
		return owner{s.id, i + 1}
	}
	return owner{id: s.id}
}

func (s span) last() int { return s.first + s.count - 1 }

// reach adds columns with no ids, up to a position.
func (l *sheetLayout) reach(last int) {
	for len(l.columns) <= last {
		l.columns = append(l.columns, column{})
		l.changed = true
	}
}

func (l *sheetLayout) keep() { l.kept = len(l.columns) }

// undo drops the columns that a failing call has added.
func (l *sheetLayout) undo() {
	l.columns, l.defaults = l.columns[:l.kept], min(l.defaults, l.kept)
	maps.DeleteFunc(l.spans, func(_ columnKey, s span) bool { return s.last() >= l.kept })
}

func (l *sheetLayout) endSheet() {
	l.charts = nil
	l.defaults = 0
	l.changed = true
	l.ended = true
}

func (k *rptCall) columnTag(step rptStep, p point.Point) error {
	c, l := k.c, &k.layout
	items, err := elements(c, p)
	if err != nil {
		return err
	}
	if step == declareColumns && k.hasRow {
		err = k.flush()
	}
	l.changed = true
	for i, item := range items {
		var parts []point.Point
		if err == nil {
			parts, err = elements(c, item)
		}
		switch {
		case err != nil:
			return err
		case len(parts) == 0:
			return eval.Want(item, "a column's id")
		case step == declareColumns:
			if _, again := l.lookup(c, parts[0]); i == 0 && (again || l.ended) {
				*l = sheetLayout{charts: l.charts, changed: true}
			}
			err = l.declare(c, item, parts)
		case step == nameColumns && len(parts) != 2:
			return eval.Want(item, "(column name)")
		default:
			err = l.adjust(c, parts, step == disableColumns)
		}
	}
	return err
}

// declare reads one item of Columns::.
func (l *sheetLayout) declare(c *eval.Ctx, item point.Point, parts []point.Point) error {
	switch len(parts) {
	case 1:
		_, err := l.add(c, parts[0], 1, false)
		return err
	case 2:
		count, err := c.AsInt(parts[1])
		if err != nil || count < 1 || count > maxSpan {
			return eval.Failf("the group %s got %s columns, want 1 to %d", parts[0], parts[1], maxSpan)
		}
		_, err = l.add(c, parts[0], int(count), true)
		return err
	case 3:
		from, err := l.find(c, parts[1])
		if err != nil {
			return err
		}
		to, err := l.find(c, parts[2])
		if err != nil {
			return err
		}
		if to.first < from.first {
			return backwards(from, to)
		}
		return l.name(c, span{parts[0], from.first, to.last() - from.first + 1, true})
	}
	return eval.Want(item, "an id, (id count) or (id first last)")
}

func backwards(from, to span) error {
	return eval.Failf("the span from %s to %s runs backwards", from.id, to.id)
}

// adjust disables the columns of parts[0], or names them parts[1].
func (l *sheetLayout) adjust(c *eval.Ctx, parts []point.Point, disable bool) error {
	s, err := l.find(c, parts[0])
	for i := s.first; err == nil && i <= s.last(); i++ {
		if disable {
			l.columns[i].disabled = true
		} else {
			l.columns[i].name = parts[1].Plain()
		}
	}
	return err
}

// describeSheet tells the sheet of the columns that are shown, and of its charts in terms of those.
func (k *rptCall) describeSheet() {
	l, s := &k.layout, k.Sheet()
	parts := &point.State[looks](k.c.Space).parts
	s.TitleFormat, s.TableFormat = parts[titlePart].Format, parts[tablePart].Format
	if !l.changed {
		return
	}
	l.changed = false
	s.Columns, s.Charts = nil, nil
	shownAt := map[int]int{}
	for i, col := range l.columns {
		if col.disabled {
			continue
		}
		shownAt[i] = len(s.Columns)
		shown := report.Column{Name: col.name}
		if col.id.Valid() {
			shown.ID = col.id.Bare()
		}
		s.Columns = append(s.Columns, shown)
	}
	for _, chart := range l.charts {
		wanted := chart.Series
		chart.Labels, chart.Series = shownAt[chart.Labels], nil
		for _, i := range wanted {
			if at, shown := shownAt[i]; shown {
				chart.Series = append(chart.Series, at)
			}
		}
		if wanted == nil || chart.Series != nil {
			s.Charts = append(s.Charts, chart)
		}
	}
}
