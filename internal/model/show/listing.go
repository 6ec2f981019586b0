package show

import (
	"slices"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

// listed returns the records that the Show lists, or nil if it is a pivot.
func (s *run) listed() *model.Kind {
	if len(s.By) > 0 || s.Across != nil || len(s.Columns) == 0 {
		return nil
	}
	first := s.Columns[0]
	if d := s.recordsNamed(first.Name); d != nil && first.Heading == "" && !s.isMeasure(first.Name) {
		return s.m.KindOf(d)
	}
	return nil
}

// resolveListed finds what a column means for one record: a bare name is first a field of it.
func (s *run) resolveListed(k *model.Kind, written Column) (*column, error) {
	col := &column{Column: written, expr: written.Expr}
	if col.Heading == "" {
		col.Heading = headingOf(written)
	}
	switch name := written.Name; {
	case name == "":
		if f, own := s.m.FieldNamedBy(written.Expr); f != nil && own == k {
			col.records = k.Dim
			col.isLabel = f.Stored != nil
		} else if own == k {
			return col, s.unknownField(k, written)
		} else if f != nil {
			return s.resolve(written)
		}
	case k.Find(name) != nil || s.isDateField(k, name):
		col.expr, col.records = s.isct(written.Pos, k.Dim.Special(point.Current), s.c.NId.Named(name)), k.Dim
		col.isLabel = k.Find(name) != nil && k.Find(name).Stored != nil // a loaded column may well be empty
	case s.isMeasure(name) || s.recordsNamed(name) != nil || len(s.owners(name)) > 0:
		pivoted, err := s.resolve(written)
		if err != nil {
			return nil, err
		}
		pivoted.records = nil
		return pivoted, nil
	default:
		return nil, faultAt(written.Pos, "%s has no field %s%s", k.Dim.Name, name, advice(name, k.Names()))
	}
	return col, nil
}

// A listing is the records that a Show lists, and those of their fields that were read in bulk.
type listing struct {
	*run
	kind    *model.Kind
	records *model.Table
	bulk    []*column
}

// list computes a Show that has a row for each record.
func (s *run) list(k *model.Kind) error {
	l := &listing{run: s, kind: k}
	if err := l.prepare(); err != nil {
		return err
	}
	// Only the few rows that Top keeps need the columns that do not order them.
	needed := slices.Clone(s.columns)
	if s.Top > 0 {
		needed = nil
	}
	for _, o := range s.orders {
		needed = append(needed, o.column)
	}
	var terms []point.Point
	for _, col := range needed {
		if col.records == k.Dim && !slices.Contains(l.bulk, col) {
			l.bulk, terms = append(l.bulk, col), append(terms, col.expr)
		}
	}
	if err := l.checkCount(); err != nil {
		return err
	}
	var err error
	if l.records, err = s.m.Scan(k, terms); err != nil {
		return err
	}
	if err := s.askAhead(nil, []*axis{{dim: k.Dim, isField: true}}); err != nil {
		return err
	}
	rows, err := l.choose()
	if err != nil {
		return err
	}
	if err := s.checkSize(len(rows)); err != nil {
		return err
	}
	cells := make([]point.Point, len(rows)*len(s.columns))
	l.table.Rows = make([]Row, 0, len(rows)+1)
	for n, i := range rows {
		row := Row{Record: l.records.Record(int(i)), Cells: cells[n*len(s.columns) : (n+1)*len(s.columns)]}
		for j, col := range s.columns {
			if row.Cells[j], err = l.cell(col, int(i)); err != nil {
				return err
			}
		}
		s.table.Rows = append(s.table.Rows, row)
	}
	if s.Totals {
		return l.addTotal()
	}
	return nil
}

// checkCount refuses a list that is too long before its fields are read.
func (l *listing) checkCount() error {
	if l.Top > 0 || l.If.Valid() || l.checkSize(l.c.Areas.Records(l.kind.Dim).Len()) == nil {
		return nil
	}
	selected, err := l.m.Scan(l.kind, nil)
	if err != nil {
		return err
	}
	return l.checkSize(selected.Len())
}

func (l *listing) prepare() error {
	written := l.Columns[1:]
	if len(written) == 0 {
		for _, f := range l.c.Areas.Schema(l.kind.Dim) {
			written = append(slices.Clip(written), Column{Name: f.Name, Pos: l.Pos})
		}
	}
	if len(written) == 0 {
		return faultAt(l.Pos, "%s has no loaded fields to list; name some after it", l.kind.Dim.Name)
	}
	for i, each := range written {
		col, err := l.resolveListed(l.kind, each)
		if err != nil {
			return err
		}
		l.columns = append(l.columns, col)
		l.table.Columns = append(l.table.Columns, Heading{Name: col.Heading, Column: i, Expr: col.expr})
	}
	l.table.Caption = l.kind.Dim.Name
	l.table.IsListing = true
	for _, w := range l.wheres {
		d := w.point.Dim()
		isRead := func(col *column) bool { return slices.Contains(l.c.ReadsOf(col.expr).Dims, d) }
		if !l.m.HasAxis(l.kind, d) && w.point.Kind() != point.Undefined && (d == l.kind.Dim || !slices.ContainsFunc(l.columns, isRead)) {
			l.c.WarnOnce(w.Pos, "%s does not select among the records of %s, so all are listed whatever it is", w.Text, l.kind.Dim.Name)
		}
	}
	if err := l.warnOfUnknownValues([]*model.Kind{l.kind}); err != nil {
		return err
	}
	err := l.resolveOrders(func(col Column) (*column, error) { return l.resolveListed(l.kind, col) })
	if l.orders == nil && l.Top > 0 && len(l.Columns) > 1 { // with no field named, Top gives the first records
		l.orders = []order{{column: l.columns[0]}}
	}
	return err
}

// choose applies If, Sort and Top, and returns the rows of the records that are left.
func (l *listing) choose() (rows []int32, err error) {
	test := &column{Column: Column{Heading: "after If", Pos: l.Pos}}
	var keys []sortKey
	frame := l.c.Push()
	defer l.c.Pop(frame)
	for i := range l.records.Len() {
		if l.orders == nil && l.Top > 0 && len(rows) == l.Top {
			break
		}
		if l.If.Valid() {
			l.c.Set(l.records.Record(i))
			passes, err := l.passes(test)
			if err != nil {
				return nil, err
			} else if !passes {
				continue
			}
		}
		rows = append(rows, int32(i))
		for _, o := range l.orders {
			value, err := l.cell(o.column, i)
			if err != nil {
				return nil, err
			}
			keys = append(keys, keyOf(value))
		}
	}
	if !test.succeeded && test.failure != nil {
		return nil, test.failure
	}
	if l.orders == nil {
		return rows, nil
	}
	order := best(keys, directions(l.orders), len(rows), l.Top)
	if l.Top > 0 {
		order = order[:min(l.Top, len(order))]
	}
	for i, place := range order {
		order[i] = rows[place]
	}
	return order, nil
}

func (l *listing) cell(col *column, row int) (p point.Point, err error) {
	if i := slices.Index(l.bulk, col); i >= 0 {
		p = l.records.At(i, row)
		col.succeeded = col.succeeded || p.Valid()
		if p.Valid() || col.succeeded || col.failure != nil || col.isLabel {
			return l.shownCell(p)
		}
	}
	record := l.records.Record(row)
	if col.records == l.kind.Dim {
		err = l.m.ForRecord(record, func() error {
			p, err = l.evaluate(col, col.expr)
			return err
		})
	} else {
		frame := l.c.Push()
		l.c.Set(record)
		p, err = l.evaluate(col, col.expr)
		l.c.Pop(frame)
	}
	if err != nil {
		return p, err
	}
	return l.shownCell(p)
}

func (l *listing) shownCell(p point.Point) (point.Point, error) {
	if p.IsNone() {
		return point.Point{}, nil
	}
	return l.shown(p.Content())
}

// overListed evaluates a measure for all the listed records at once, since the sum of its cells would be wrong for a ratio or a distinct count.
func (l *listing) overListed(col *column) (point.Point, error) {
	if len(l.table.Rows) == 0 {
		return point.Point{}, nil
	}
	spans := make([]point.Span, len(l.table.Rows))
	for i, row := range l.table.Rows {
		spans[i] = point.SpanOf(row.Record)
	}
	defer l.c.Pop(l.c.Push())
	l.c.Set(l.kind.Dim.Compound(spans))
	return l.evaluate(col, col.expr)
}

// addTotal adds a row for all the records that are listed. It has the sum of each column of numbers that is no measure.
func (l *listing) addTotal() error {
	sums := Row{Kind: Total, Cells: make([]point.Point, len(l.columns))}
	for j, col := range l.columns {
		if len(col.uses) > 0 {
			var err error
			if sums.Cells[j], err = l.overListed(col); err != nil {
				return err
			}
			continue
		}
		var total point.Total
		numbers := true
		for _, row := range l.table.Rows {
			if p := row.Cells[j]; p.Valid() && numbers {
				numbers = (p.Type().IsNumber() && !p.Is(point.Logical) || p.HasUnit()) && total.Add(p) == nil
			}
		}
		if !numbers || !total.First().Valid() {
			continue
		}
		d := total.OwnDim()
		if d == nil || d.Type == point.Fixed && total.Number().IsReal {
			d = l.c.Num
			if !total.Number().IsReal && total.IsWhole() {
				d = l.c.Int
			}
		}
		var err error
		if sums.Cells[j], err = total.On(d); err != nil {
			return err
		}
	}
	if !sums.Cells[0].Valid() {
		sums.Cells[0] = l.c.Alpha.Text("Total")
	}
	l.table.Rows = append(l.table.Rows, sums)
	return nil
}
