package output

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An entry is a cell that the call has been given.
type entry struct {
	owner
	first, last int // columns
	value       point.Point
	marks       marks
	cell        report.Cell
}

// A term is an element of a list of cells, or of a cell.
type term struct {
	value  point.Point
	source point.Point // what the program wrote for it; the zero Point if it came from data
}

// terms returns the elements of the list p, not yet evaluated, and whether the program wrote them at this place.
func terms(p, source point.Point) (points []point.Point, written bool, err error) {
	points, err = p.List().Points()
	return points, source.IsList(), err
}

func (k *rptCall) evaluate(element point.Point, written bool) (term, error) {
	p, err := k.c.Arg(element)
	if written {
		return term{p.Open(), element}, err
	}
	return term{value: p.Open()}, err
}

// cells takes an untagged argument: a plain value, a cell, or a list of cells.
func (k *rptCall) cells(p, source point.Point) error {
	if !p.IsList() {
		if err := k.plain(term{p, source}); err != nil {
			return err
		}
		return k.spreadTotals(term{p, source})
	}
	parts, written, err := terms(p, source)
	if err != nil || len(parts) == 0 {
		return err
	}
	head, err := k.evaluate(parts[0], written)
	if err != nil {
		return err
	}
	if !head.value.IsList() && head.value.Tag() == nil && !head.value.IsNone() {
		return k.cell(p, head.value, parts[1:], written)
	}
	if err := k.listed(head); err != nil {
		return err
	}
	return k.eachListed(parts[1:], written)
}

// cellList takes the value of Heading:: or Footer::.
func (k *rptCall) cellList(p, source point.Point) error {
	if !p.IsList() {
		return k.plain(term{p, source})
	}
	parts, written, err := terms(p, source)
	if err != nil {
		return err
	}
	return k.eachListed(parts, written)
}

func (k *rptCall) eachListed(parts []point.Point, written bool) error {
	for _, part := range parts {
		t, err := k.evaluate(part, written)
		if err == nil {
			err = k.listed(t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// listed takes one element of a list of cells.
func (k *rptCall) listed(t term) error {
	switch {
	case t.value.IsNone():
		return nil
	case t.value.Tag() != nil:
		return k.innerTag(t.value)
	}
	return k.cells(t.value, t.source)
}

// innerTag acts on a tag among cells or values.
func (k *rptCall) innerTag(tag point.Point) error {
	switch form := tag.Tag().Form(); form {
	case "URL::", "Image::", "Note::", "Embed::":
		return k.tag(tag)
	default:
		return eval.Failf("got %s among cells, want URL::, Image::, Note:: or Embed::; give other tags as arguments", form)
	}
}

// plain puts a value in the next column.
func (k *rptCall) plain(t term) error {
	k.layout.reach(k.cursor)
	if err := k.put(k.layout.columns[k.cursor].owner, k.cursor, k.cursor, t); err != nil {
		return err
	}
	if k.layout.columns[len(k.layout.columns)-1].id.Valid() {
		return nil // declared columns bound a {n} span
	}
	k.layout.reach(k.cursor - 1)
	return nil
}

// column finds a column, which a first heading may declare.
func (k *rptCall) column(id point.Point) (span, error) {
	if s, known := k.layout.lookup(k.c, id); known {
		return s, nil
	}
	if k.naming {
		return k.layout.add(k.c, id, 1, false)
	}
	return k.layout.find(k.c, id)
}

// cell takes (id rest…), which is the list whole.
func (k *rptCall) cell(whole, id point.Point, rest []point.Point, written bool) error {
	from, err := k.column(id)
	if err != nil {
		return err
	}
	if from.group && !k.spansFromGroup(rest) {
		return k.group(from, rest, written)
	}
	for len(rest) > 1 && rest[0].Tag() != nil {
		if err := k.innerTag(rest[0]); err != nil {
			return err
		}
		rest = rest[1:]
	}
	to := from
	switch len(rest) {
	case 1:
	case 2:
		end, err := k.evaluate(rest[0], false)
		if err == nil {
			to, err = k.column(end.value)
		}
		if err != nil {
			return err
		}
		if to.first < from.first {
			return backwards(from, to)
		}
	default:
		return eval.Want(whole, "(column value) or (first last value)")
	}
	t, err := k.evaluate(rest[len(rest)-1], written)
	if err != nil {
		return err
	}
	return k.put(from.owner(0), from.first, to.last(), t)
}

// spansFromGroup reports whether what follows a group's id is another column's word and a value.
func (k *rptCall) spansFromGroup(rest []point.Point) bool {
	if len(rest) != 2 || rest[0].Dim() != k.c.NId {
		return false
	}
	_, known := k.layout.lookup(k.c, rest[0])
	return known
}

// group fills a group's columns in turn. The last value spans those that are left.
func (k *rptCall) group(s span, values []point.Point, written bool) error {
	filled := 0
	var latest term
	var take func(values []point.Point, written, nested bool) error
	take = func(values []point.Point, written, nested bool) error {
		for _, value := range values {
			t, err := k.evaluate(value, written)
			switch {
			case err != nil:
			case t.value.Tag() != nil:
				err = k.innerTag(t.value)
			case t.value.IsList() && !nested:
				var inner []point.Point
				if inner, _, err = terms(t.value, t.source); err == nil {
					err = take(inner, t.source.IsList(), true)
				}
			case filled == s.count:
				err = eval.Failf("got more than %d values for the group %s", s.count, s.id)
			default:
				err = k.put(s.owner(filled), s.first+filled, s.first+filled, t)
				latest = t
				filled++
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	err := take(values, written, false)
	// RCV(group) as the last value gives each of that group's totals.
	for left := min(k.groupLeft(latest), s.count-filled); err == nil && left > 0; left-- {
		if latest, err = k.nextOfGroup(); err == nil {
			err = k.put(s.owner(filled), s.first+filled, s.first+filled, latest)
			filled++
		}
	}
	if err == nil && filled > 0 {
		last := &k.entries[len(k.entries)-1]
		last.last = max(last.last, s.last())
	}
	k.cursor = s.last() + 1
	return err
}

// put adds a cell to the row, and its value to the totals.
func (k *rptCall) put(o owner, first, last int, t term) error {
	if t.value.Tag() != nil {
		return eval.Want(t.value, "a value for the cell")
	}
	e := entry{owner: o, first: first, last: last, value: t.value}
	if k.next.cell.IsSet() {
		e.cell.Extra, k.next.cell = new(k.next.cell), report.Extra{}
	}
	if t.value.IsText() {
		text := display(k.c, t.value)
		e.marks = readMarks(k.c, t.source, text)
		if k.Type.Plain() {
			e.marks = marks{literal: e.marks.literal, text: text}
		}
		e.last = max(last, first+e.marks.span-1)
	}
	k.entries, k.cursor = append(k.entries, e), e.last+1
	if k.kind == report.Detail && !t.value.IsNone() {
		k.totals.add(first+1, t.value)
	}
	return nil
}

// writeRow formats the call's cells, puts them in order, and adds the row to the report.
func (k *rptCall) writeRow() error {
	l := &k.layout
	l.ended = false
	k.describeSheet()
	if k.hidden || k.next.noSegment && k.Type == report.XML {
		return nil
	}
	base, err := k.formatRow()
	if err != nil {
		return err
	}
	starts := make([]*entry, len(l.columns))
	for i := range k.entries {
		starts[k.entries[i].first] = &k.entries[i]
	}
	row := &k.row
	row.Kind = k.kind
	row.RowOptions = k.next.row
	row.Cells = row.Cells[:0]
	for i := 0; i < len(starts); {
		cell, last := report.Cell{Style: base}, i
		if e := starts[i]; e != nil {
			cell, last = e.cell, min(e.last, len(starts)-1)
		}
		// A span gives way to a cell inside it, so that no value is lost.
		for first := i; i <= last && (i == first || starts[i] == nil); i++ {
			if !l.columns[i].disabled {
				cell.Span++
			}
		}
		if cell.Span > 0 {
			row.Cells = append(row.Cells, cell)
		}
	}
	l.keep()
	if err := k.Add(row); err != nil {
		return err
	}
	if k.kind == report.Detail {
		k.details++
	}
	return nil
}
