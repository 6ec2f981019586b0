package eval

import "github.com/v4lang/v4lang/internal/store/point"

// ApplyContext acts on a Context::, ContextP:: or Hold:: tag: it evaluates the value, or each element of a
// literal list in turn, and writes it to the top frame. It returns the last point evaluated.
// keep is false if one was UV4:Skip, which drops a loop's row.
func (c *Ctx) ApplyContext(t *point.Tag) (last point.Point, keep bool, err error) {
	write := c.Set
	if t.Name == "Hold" {
		write = c.Hold
	}
	for _, term := range Terms(t.Value) {
		if last, err = c.Eval(term); err != nil {
			return last, false, err
		}
		if term.Kind() == point.Current {
			last = last.Open()
		}
		switch {
		case last.IsNone() && term.Kind() != point.Quoted:
		case c.IsWord(last, "Skip"):
			return last, false, nil
		case t.Name == "ContextP" && last.IsList():
			err = last.List().Each(func(p point.Point) error {
				p, err := c.Eval(p)
				if err == nil && !p.IsNone() {
					write(p)
				}
				return err
			})
			if err != nil {
				return last, false, err
			}
		default:
			write(last)
		}
	}
	if !last.Valid() {
		last = c.None
	}
	return last, true, nil
}

// IsWord reports whether p is UV4:word.
func (c *Ctx) IsWord(p point.Point, word string) bool {
	if p.Dim() != c.UV4 || !p.IsSingle() {
		return false
	}
	code, known := c.Names.Find(word)
	return known && code == p.Int()
}

// Terms returns the elements of a literal list, or else p alone. The caller must not change them.
func Terms(p point.Point) []point.Point {
	if l := p.List(); l != nil && !l.IsLazy() && l.Sequence() == nil {
		points, _ := l.Points()
		return points
	}
	return []point.Point{p}
}

// IndexStart reads a loop's Index:: tag, and returns the point that numbers its first row:
// 1 on a dimension that is named, or else the point given. NextIndex gives the others.
func (c *Ctx) IndexStart(arg point.Point) (point.Point, error) {
	p, err := c.Get(arg)
	if err != nil {
		return p, err
	}
	if d, err := c.AsDim(p); err == nil && d.Type.Rep() == point.RepInt {
		return d.Int(1), nil
	}
	if p.Rep() != point.RepInt {
		return p, Wrong(arg, p, "an Integer dimension, or a point to count from")
	}
	return p, nil
}

// NextIndex is the point after p.
func NextIndex(p point.Point) point.Point { return p.Dim().Int(p.Int() + 1) }

// Running holds the totals of a loop's Sum:: tag.
type Running struct{ totals []point.Point }

// Add evaluates the tag's terms for a row, and writes each one's total so far to the top frame.
func (r *Running) Add(c *Ctx, t *point.Tag) error {
	for i, term := range Terms(t.Value) {
		p, err := c.Body(term)
		if err != nil {
			return err
		}
		if _, ok := p.Number(); !ok || p.IsText() {
			return Failf("Sum:: got %s, want a number", p)
		}
		if i == len(r.totals) {
			r.totals = append(r.totals, p)
		} else if r.totals[i], err = c.addTo(r.totals[i], p); err != nil {
			return err
		}
		c.Set(r.totals[i])
	}
	return nil
}

// addTo returns total + p on p's dimension.
func (c *Ctx) addTo(total, p point.Point) (point.Point, error) {
	sum, err := c.Call("Plus", total, p)
	if err != nil {
		return sum, err
	}
	return p.Dim().Convert(sum)
}

// Parent is a loop's Parent:: and PIf:: tags.
type Parent struct {
	Value, Test point.Point // the two tags
	last        point.Point
	passed      bool
}

// Check fails if only one of the two tags was given.
func (p *Parent) Check() error {
	if p.Value.Valid() != p.Test.Valid() {
		return Failf("Parent:: and PIf:: each need the other")
	}
	return nil
}

// Passes reports whether the row is kept. The test runs only when the parent changes.
func (p *Parent) Passes(c *Ctx) (bool, error) {
	if !p.Value.Valid() {
		return true, nil
	}
	parent, err := c.Get(p.Value)
	if err != nil {
		return false, err
	}
	c.Set(parent)
	if !point.Equal(parent, p.last) {
		p.last = parent
		p.passed, err = c.AsBool(p.Test)
	}
	return p.passed, err
}
