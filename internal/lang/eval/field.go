package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// compileField compiles the reading of a stored field of the context's record.
func compileField(e *point.Expr) code {
	records := e.Args[0].Dim()
	return func(c *Ctx) (point.Point, error) {
		key, err := c.need(c.Current(records), records)
		if err == nil {
			key, err = c.StoredField(key, e.Args[1], int(e.Args[2].Int()))
		}
		if err != nil {
			return key, c.claim(err, e)
		}
		return key, nil
	}
}

// StoredField reads a field of a key's record, counting from 1, on the dimension that dims gives.
func (c *Ctx) StoredField(key, dims point.Point, number int) (point.Point, error) {
	t, row, err := c.Areas.Find(key)
	if err != nil {
		return key, err
	} else if t == nil {
		return key, Failf("there is no record with the key %s", key)
	}
	p, err := t.Field(row, number-1)
	if err != nil {
		return p, err
	} else if !p.Valid() {
		return p, Failf("%w", &area.EmptyError{Key: key, Field: number, Dim: dims.AsDim()})
	}
	return area.Cast(p, dims)
}

// peekField reads a stored field for a question such as Sale.Qty without a frame of its own. It leaves all trouble to the long way.
func (c *Ctx) peekField(b *bind.Binding, asked []point.Point) (point.Point, bool) {
	e := b.Value.Expr()
	if e.Op != point.OpField || asked[0].Dim() != b.Record {
		return point.Point{}, false
	}
	p := c.Areas.Peek(asked[0], int(e.Args[2].Int())-1)
	return p, p.Valid() && int64(p.Class().Slot) == e.Args[1].Int()
}

// AsField is the point.Native whose argument is evaluated as a computed field of some records is, although it has no binding.
type AsField struct{ Records *point.Dim }

// Apply implements point.Native.
func (AsField) Apply(p point.Point) (point.Point, error) { return p, nil }

func compileNative(e *point.Expr) code {
	field, isField := e.Native.(AsField)
	return func(c *Ctx) (point.Point, error) {
		if isField {
			defer c.EnterField(field.Records, nil)()
		}
		p, err := c.evalFor(e.Args[0], e)
		if err != nil {
			return p, err
		}
		if p, err = e.Native.Apply(p); err != nil {
			return p, c.claim(err, e)
		}
		return p, nil
	}
}

// Tie is what an OpWinner that is Optional gives where rules tie.
const Tie = "(tie)"

// winner evaluates an OpWinner.
func (n *isct) winner(c *Ctx) (point.Point, error) {
	base := len(c.stack)
	defer func() { c.stack = c.stack[:base] }()
	if err := n.resolve(c, nil); err != nil {
		return point.Point{}, c.claim(err, n.expr)
	}
	defer c.Pop(c.Push())
	for _, p := range c.stack[base:] {
		c.Set(p)
	}
	b := c.Areas.Index.Find(&n.site, c.slots)
	if n.site.Verdict.Tied != nil && n.expr.Optional {
		return c.Alpha.Text(Tie), nil
	}
	if err := c.Heed(n.expr, &n.site, n.site.Verdict, b); err != nil {
		return point.Point{}, c.claim(err, n.expr)
	}
	if b == nil {
		return point.Point{}, c.unmatched(n.expr, c.stack[base:])
	}
	return c.Alpha.Text(b.Place()), nil
}

// A computedField is the innermost field of a record whose value is being evaluated.
//
// A record's field must be the same whoever asks for it, so a Total inside one is not filtered by the points
// that its asker had in the context. Those stay in view for rules, so they cannot simply be hidden.
type computedField struct {
	records *point.Dim    // nil outside any field
	points  []point.Point // of its binding
	added   int           // where the points that it adds start in Ctx.added
}

// EnterField makes what is evaluated next part of a computed field of some records, until leave is called.
// points are those of the field's binding, if it has one. The caller has pushed a frame, and pops it after leave.
func (c *Ctx) EnterField(records *point.Dim, points []point.Point) (leave func()) {
	outer := c.field
	c.field = computedField{records, points, len(c.added)}
	return func() { c.field = outer }
}

// Selects reports whether the context's point on d may select records for a Total here.
func (c *Ctx) Selects(d *point.Dim) bool {
	f := &c.field
	if f.records == nil || f.records == d || slices.Contains(c.added[min(f.added, len(c.added)):], int32(d.ID)) {
		return true
	}
	return slices.ContainsFunc(f.points, func(p point.Point) bool { return p.Dim() == d })
}

// InField reports whether a computed field is being evaluated.
func (c *Ctx) InField() bool { return c.field.records != nil }

// Hide takes d's point out of the context until the top frame ends, even if it is held.
func (c *Ctx) Hide(d *point.Dim) {
	s := &c.slots[d.ID]
	if !s.Point.Valid() {
		return
	}
	if s.Frame != c.frame {
		c.save(int32(d.ID), s)
	}
	s.Point = point.Point{}
}

// Unheld runs f while no point is held, so that f can write to any dimension.
func (c *Ctx) Unheld(f func()) {
	held := c.held
	c.held = nil
	defer func() { c.held = held }()
	f()
}
