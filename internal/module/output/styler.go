package output

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Styler makes the cells of a table that no Rpt lays out, as SSDim and the format bindings say.
type Styler struct {
	formatter
	looks *looks
}

// NewStyler makes a Styler for the formats that there are now.
func NewStyler(c *eval.Ctx) *Styler { return &Styler{newFormatter(c), point.State[looks](c.Space)} }

// Cell returns how a value shows in the named column of a row of some kind. mask is for a value that has none of its own.
func (s *Styler) Cell(column string, kind report.RowKind, value point.Point, mask string) (report.Value, report.Format, error) {
	c := s.c
	var l look
	if set := s.looks.dims[value.Dim()]; set != nil {
		l.merge(set)
	}
	if !s.idle() {
		defer c.Pop(c.Push())
		c.Set(c.URptT.Named(kind.String()))
		if err := s.ask(&l, owner{id: c.NId.Named(column)}, value); err != nil {
			return report.Value{}, report.Format{}, err
		}
	}
	if l.Mask == "" && ownMask(c, value) == "" && !named(c, value) {
		l.Mask = mask
	}
	return valueOf(c, value, &l.Format), l.Format, nil
}

// Masked is Cell for a value that must show with that mask, whatever formats the program has set.
func (s *Styler) Masked(value point.Point, mask string) (report.Value, report.Format) {
	format := report.Format{Mask: mask}
	return valueOf(s.c, value, &format), format
}

// CopyTo implements point.CopiedState.
func (all *looks) CopyTo(c *point.Copier) {
	copied := point.State[looks](c.To)
	copied.parts = all.parts
	copied.dims = map[*point.Dim]*look{}
	for d, l := range all.dims {
		copied.dims[c.Dim(d)] = new(*l)
	}
}
