package output

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A formatter asks the program's bindings how the cells of one row look.
type formatter struct {
	c       *eval.Ctx
	formats []point.Point // those of UV4:ColFormat, RowFormat and CellFormat that the program has named
	links   []point.Point // likewise UV4:URL and Link
}

// newFormatter finds the questions worth asking: a name that does not exist has no binding.
func newFormatter(c *eval.Ctx) formatter {
	known := func(names ...string) (points []point.Point) {
		for _, name := range names {
			if _, exists := c.Names.Find(name); exists {
				points = append(points, c.UV4.Named(name))
			}
		}
		return points
	}
	return formatter{c, known("ColFormat", "RowFormat", "CellFormat"), known("URL", "Link")}
}

func (f *formatter) idle() bool { return f.formats == nil && f.links == nil }

// setOrHide puts p in the context if it is wanted, and otherwise hides d's point.
func (f *formatter) setOrHide(d *point.Dim, wanted bool, p point.Point) {
	if !wanted {
		p = d.Special(point.Undefined)
	}
	f.c.Set(p)
}

// answer evaluates [question]. It gives the zero Point after a failure or UV4:None.
func (f *formatter) answer(question point.Point) (point.Point, error) {
	p, ok, err := f.c.Try(func() (point.Point, error) { return f.c.Ask(question) })
	if p = p.Open(); !ok || p.IsNone() {
		return point.Point{}, err
	}
	return p, nil
}

// ask adds to l what the bindings say of a cell, which may have no value.
func (f *formatter) ask(l *look, o owner, value point.Point) error {
	c := f.c
	defer c.Pop(c.Push())
	f.setOrHide(c.NId, o.id.Valid(), o.id)
	f.setOrHide(c.URptSG, o.place > 0, c.URptSG.Int(int64(o.place)))
	c.Set(c.URptV.Special(point.Undefined))
	if value.Valid() {
		c.Set(c.URptV.Wrap(value))
	}
	for _, question := range f.formats {
		p, err := f.answer(question)
		if p.Valid() {
			err = l.readAll(c, p)
		}
		if err != nil {
			return explain(question, err)
		}
	}
	for _, question := range f.links {
		p, err := f.answer(question)
		if p.Valid() {
			l.link, err = linkOf(c, p, firstBase)
		}
		if err != nil || p.Valid() {
			return explain(question, err)
		}
	}
	return nil
}

func explain(question point.Point, err error) error {
	if err == nil || !eval.Failed(err) {
		return err
	}
	return eval.Failf("in the value of [%s]: %s", question, eval.AsFailure(err).Message())
}

// readAll acts on a format tag, or a list of them.
func (l *look) readAll(c *eval.Ctx, p point.Point) error {
	tags, err := elements(c, p)
	for _, tag := range tags {
		switch {
		case err != nil:
		case tag.IsList():
			err = l.readAll(c, tag)
		case tag.Tag() == nil || tag.Tag().Asks():
			err = eval.Want(tag, "a format tag such as Style::Bold, a list of them, or UV4:None")
		default:
			err = l.read(c, tag)
		}
	}
	return err
}

// formatRow makes the cell of each entry. It returns the style of the row's empty cells.
func (k *rptCall) formatRow() (*report.Style, error) {
	c := k.c
	f := newFormatter(k.c)
	all := point.State[looks](k.c.Space)
	if !f.idle() {
		defer c.Pop(c.Push())
		if err := k.enterRow(&f); err != nil {
			return nil, err
		}
	}
	k.layout.defaults = len(k.layout.columns)
	base := k.partLook(all)
	for i := range k.entries {
		e := &k.entries[i]
		col, l := &k.layout.columns[e.first], base
		if !e.value.IsNone() {
			l.merge(&col.look)
			if set := all.dims[e.value.Dim()]; set != nil && !k.Type.Plain() {
				l.merge(set)
			}
			if !f.idle() {
				if err := f.ask(&l, e.owner, e.value); err != nil {
					return nil, err
				}
			}
		}
		k.makeCell(e, &l)
	}
	return k.Style(base.Format), nil
}

// enterRow puts the row's points in the context, having first asked for the defaults of new columns.
func (k *rptCall) enterRow(f *formatter) error {
	c, l := k.c, &k.layout
	c.Set(c.URptR.Named(k.Type.String()))
	c.Set(c.URptS.Special(point.Undefined))
	if k.Sheet().Name != "" {
		c.Set(c.URptS.Named(k.Sheet().Name))
	}
	c.Set(c.URptL.Special(point.Undefined))
	for ; l.defaults < len(l.columns); l.defaults++ {
		c.Set(c.URptT.Named("Default"))
		var found look
		if err := f.ask(&found, l.columns[l.defaults].owner, point.Point{}); err != nil {
			return err
		}
		l.columns[l.defaults].look = look{Format: found.Format, set: found.set}
	}
	c.Set(c.URptT.Named(k.kind.String()))
	f.setOrHide(c.URptL, k.kind == report.Detail, c.URptL.Int(k.details+1))
	return nil
}

// partLook returns what SSDim has set for the table and for such rows and their cells.
// The row's own HTML attributes go to the row.
func (k *rptCall) partLook(all *looks) look {
	row, cell := &all.parts[rowPart], &all.parts[cellPart]
	if k.kind == report.Heading {
		row, cell = &all.parts[headingRowPart], &all.parts[headingCellPart]
	}
	k.next.row.Attrs = report.Attrs{Class: row.Class, CSS: row.CSS, ID: row.ID}
	l := all.parts[tablePart]
	l.merge(row)
	l.Width = 0
	l.CSS = ""
	l.Class = ""
	l.ID = ""
	l.merge(cell)
	return l
}

func (k *rptCall) makeCell(e *entry, l *look) {
	cell := &e.cell
	switch {
	case e.value.IsNone():
	case e.value.IsText():
		e.marks.apply(cell, l.Mask != "")
		cell.Literal = e.marks.literal
	case k.Type.Plain():
		cell.Value, _ = typed(e.value)
		if cell.Text = display(k.c, e.value); cell.Kind == report.Empty || cell.Text == "" || e.value.Dim().Has(point.Displayer) {
			cell.Kind = report.String
		}
		if month, ok := e.value.Date(); ok && e.value.Is(point.UMonth) && !month.IsNone() && k.Type != report.XML {
			year, _ := month.YearPart()
			k.CheckYear(cell.Text, year)
		}
	default:
		cell.Value = valueOf(k.c, e.value, &l.Format)
	}
	if k.Type.Plain() {
		return
	}
	col := &k.layout.columns[e.first]
	if col.format != l.Format {
		col.format, col.style = l.Format, k.Style(l.Format)
	}
	cell.Style = col.style
	if l.link != (report.Link{}) {
		cell.More().Link = cmp.Or(cell.More().Link, l.link)
	}
	if x := cell.Extra; x != nil {
		k.embeds, x.Embeds = append(k.embeds, x.Embeds...), nil
		if base, known := k.URLBases[x.Link.Base]; known && x.Link.Based && k.Type.Spooled() {
			x.Link.URL, x.Link.Based = base+x.Link.URL, false // the base may change before the report is written
		}
	}
	k.embeds = cell.TakeEmbeds(k.embeds)
}
