package show

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/output"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// ErrTooLarge says that a table would have more cells than its request's MostCells.
var ErrTooLarge = errors.New("the table is too large")

// checkSize fails if that many rows are more than the request allows.
func (s *run) checkSize(rows int) error {
	if s.MostCells == 0 || rows*(len(s.table.Names)+len(s.table.Columns)) <= s.MostCells {
		return nil
	}
	return eval.Fatalf("%w: it has more than %s cells; narrow it with Where or Top", ErrTooLarge, humanize.Comma(int64(s.MostCells)))
}

// InCell runs f with the points of one cell in the context, and gives it the cell's expression. The row and heading are from the request's table.
func InCell(c *eval.Ctx, r *Request, row *Row, h Heading, f func(expr point.Point) error) error {
	s := &run{Request: r, c: c, m: model.Of(c), table: new(Table)}
	defer c.Pop(c.Push())
	leave, err := s.enterWhere()
	defer leave()
	if err != nil {
		return err
	}
	if k := s.listed(); k != nil {
		return (&listing{run: s, kind: k}).inCell(row, h, f)
	}
	if _, err := s.prepare(); err != nil {
		return err
	}
	for _, p := range row.Points {
		c.Set(p)
	}
	if h.Point.Valid() {
		c.Set(h.Point)
	}
	col := s.columns[h.Column]
	if s.isByOwnRecords(col) && c.Current(col.records).IsSingle() {
		return f(col.field)
	}
	return f(col.expr)
}

func (l *listing) inCell(row *Row, h Heading, f func(expr point.Point) error) error {
	if row.Kind == Total {
		return errors.New("this figure is the sum of the cells above it")
	}
	if err := l.prepare(); err != nil {
		return err
	}
	col := l.columns[h.Column]
	if col.records == l.kind.Dim {
		return l.m.ForRecord(row.Record, func() error { return f(col.expr) })
	}
	l.c.Set(row.Record)
	return f(col.expr)
}

// Label is an axis's name as a report has it: Year for UYear.
func Label(axis string) string { return plainName(axis) }

// A Printer gives single cells of a table the text that they have in its report.
type Printer struct{ layout }

// NewPrinter makes a Printer. It looks at every cell, as a column's decimals depend on them all.
func NewPrinter(c *eval.Ctx, t *Table) *Printer {
	p := &Printer{layout{Table: t, kind: report.Text, styler: output.NewStyler(c), reals: map[int]*point.Dim{}}}
	p.sheet = &sheet{styles: map[report.Format]*report.Style{}}
	p.judgeColumns()
	return p
}

// Masks returns the mask for the numbers of each of the request's columns.
func (p *Printer) Masks() []string { return p.masks }

// Beside returns a Printer whose columns have at least the decimals of those masks, for a table that is shown beside another.
func (p *Printer) Beside(masks []string) *Printer {
	own := *p
	own.masks = slices.Clone(p.masks)
	for i := range min(len(masks), len(own.masks)) {
		own.masks[i] = max(own.masks[i], masks[i])
	}
	return &own
}

// IsText reports whether a column holds something other than figures.
func (p *Printer) IsText(column int) bool { return p.aligns[p.Columns[column].Column] == report.Left }

// Text returns a value's text in a column, in a row of that kind. The value need not be one of the table's.
func (p *Printer) Text(kind RowKind, column int, value point.Point) (string, error) {
	h := p.Columns[column]
	mask := p.masks[h.Column]
	if n, ok := value.Number(); ok && !isWhole(n.Float(), h.IsExact) {
		mask = max(mask, fractionMask(value, h.IsExact))
	}
	cell, err := p.valueCell(h, reportKinds[kind], value, mask, false)
	return cell.Shown(), err
}

// Export writes a table as a file with that extension would have it. The output's destination is not used.
func Export(c *eval.Ctx, o Output, t *Table, extension string, w io.Writer) error {
	if write := dataWriters[extension]; write != nil {
		return write(t, w)
	}
	kind, known := reportTypes[extension]
	if !known {
		return fmt.Errorf("cannot write a table as %s", extension)
	}
	s, err := layOutAlone(c, o, t, kind)
	if err != nil {
		return err
	}
	return writeReport(c, kind, w, []*sheet{s})
}

// WriteChart writes just the figure that the table's page would have.
func WriteChart(c *eval.Ctx, o Output, t *Table, w io.Writer) error {
	s, err := layOutAlone(c, o, t, report.HTML)
	if err != nil {
		return err
	}
	r := report.New(report.HTML, w)
	defer r.Abort()
	r.ChartsOnly = true
	if err := s.addTo(r); err != nil {
		return err
	}
	return r.Close()
}

func layOutAlone(c *eval.Ctx, o Output, t *Table, kind report.Type) (*sheet, error) {
	d, err := Output{Title: o.Title}.Open(c)
	if err != nil {
		return nil, err
	}
	d.Chart = o.Chart
	return d.layOut(t, kind)
}
