package eval

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// doubted holds the places that have had a warning, as a macro's text is read at each call.
type doubted struct{ places map[string]bool }

// Doubt implements syntax.Env.
func (c *Ctx) Doubt(pos point.Pos, format string, args ...any) {
	seen := point.State[doubted](c.Space)
	if seen.places == nil {
		seen.places = map[string]bool{}
	}
	if place := pos.String(); !seen.places[place] {
		seen.places[place] = true
		c.warnAt(pos, Conceal(fmt.Sprintf(format, args...)))
	}
}

// Review implements syntax.Env.
func (c *Ctx) Review(call *point.Expr) {
	if m := c.Modules.Find(call.Module); m != nil && m.Reads != nil {
		c.hasTotals = true
	}
	switch {
	case len(call.Args) < 2 || call.Strict && call.Infix:
	case call.Module == "EQ" || call.Module == "NE":
		c.reviewEquality(call, call.Args[0], call.Args[1])
		c.reviewEquality(call, call.Args[1], call.Args[0])
	case isLoop(call.Module):
		c.reviewLoop(call)
	}
}

func isLoop(module string) bool {
	return module == "Enum" || module == "EnumCL" || module == "Sort" || module == "Tally"
}

// reviewEquality warns if a constant is compared with what is always on another dimension.
func (c *Ctx) reviewEquality(call *point.Expr, varying, constant point.Point) {
	d := c.knownDim(varying)
	if d == nil || !constant.IsSingle() || constant.IsLive() || constant.Dim() == d {
		return
	}
	if from := constant.Dim(); from != c.Int && from != c.Num && from != c.Alpha && from != c.NId && !from.Type.IsDate() {
		return // a program that names another dimension knows of dimensions
	}
	value := constant.Bare()
	if constant.IsText() {
		value = fmt.Sprintf("%q", constant.Text())
	}
	cure := ""
	if call.Infix && d.Has(point.Loaded) {
		cure = ", or put Set Strict at the top of the file"
	}
	c.Doubt(call.Pos, "%s is on the dimension %s, so it never equals %s; write %[2]s:%[4]s%[5]s", varying.Brief(), d.Name, constant.Full(), value, cure)
}

// knownDim is the dimension of p's value if p is D* or a stored field, and otherwise nil.
func (c *Ctx) knownDim(p point.Point) *point.Dim {
	if p.Kind() == point.Current && p.Type() != point.Shell && p.Type() != point.Intersection {
		return p.Dim()
	}
	e := p.Expr()
	if !p.IsOp(point.OpIsct) || len(e.Args) != 2 || e.Fallback.Valid() || e.Optional || !c.isBareName(e.Args[1]) {
		return nil
	}
	owner := c.knownDim(e.Args[0])
	var found *point.Dim
	for _, shape := range c.Areas.Index.Named(e.Args[1]) {
		if owner != nil && !slices.Contains(shape.Dims(), int32(owner.ID)) {
			continue
		}
		stated, computed := shape.Stated()
		if computed || len(stated) != 1 {
			return nil
		}
		field := records.Declared(stated[0].Points, stated[0].Value)
		if call := stated[0].Value.Expr(); field == nil || len(call.Args) != 3 || call.Fallback.Valid() || found != nil && found != field.Dim {
			return nil
		}
		found = field.Dim
	}
	return found
}

func (c *Ctx) isBareName(p point.Point) bool { return p.Dim() == c.NId && p.IsSingle() }

// reviewLoop warns of a bare name where a loop's source or a field of its rows was surely meant.
func (c *Ctx) reviewLoop(call *point.Expr) {
	switch source := call.Args[0]; {
	case source.Kind() == point.All:
		c.reviewTerms(call, call.Args[1:])
	case !c.isBareName(source):
	case len(c.Areas.Index.Named(source)) > 0:
		c.Doubt(call.Pos, "%s is only a name, so the loop has one row; for its value, write [%[1]s]", source.Name())
	case c.Lookup(source.Name()) != nil:
		c.Doubt(call.Pos, "%s is only a name, so the loop has one row; for all its points, write %[1]s..", source.Name())
	}
}

func (c *Ctx) reviewTerms(call *point.Expr, args []point.Point) {
	rows := call.Args[0].Dim()
	for _, arg := range args {
		t := arg.Tag()
		if t == nil {
			c.reviewTerms(call, literalElements(arg))
			continue
		}
		if !slices.Contains([]string{"By", "Reverse", "Sum", "Sub", "Average", "Avg", "Minimum", "Min", "Maximum", "Max", "StdDev", "ListOf", "SetOf", "UCount"}, t.Name) || !t.Value.Valid() {
			continue
		}
		for _, term := range append(literalElements(t.Value), t.Value) {
			if c.isBareName(term) && slices.Contains(c.Fields(rows), term.Name()) {
				c.Doubt(call.Pos, "in %s::, %s is only a name; for the field, write %s.%[2]s", t.Name, term.Name(), rows.Name)
			}
		}
	}
}

// literalElements lists the points of a list that the source spells out.
func literalElements(p point.Point) []point.Point {
	if !p.IsList() || p.List().Sequence() != nil || p.List().IsLazy() {
		return nil
	}
	points, _ := p.List().Points() // only a lazy list can fail
	return slices.Clip(points)
}

// whyMissing tells how d could have had a point in the context.
func (c *Ctx) whyMissing(d *point.Dim) []string {
	if key := c.Current(c.List); key.Valid() && slices.ContainsFunc(literalElements(key), func(p point.Point) bool { return p.Dim() == d }) {
		return []string{"the current list has one; the loop tag ContextP::List* puts a list's points in the context"}
	}
	if d.Type == point.AggRef {
		return []string{fmt.Sprintf("a record is current inside a loop over %s.., or in a question that names one, such as [%[1]s:1 field]", d.Name)}
	}
	return nil
}

// adviseLoop adds the cure to the failure of a loop's action that was evaluated before the loop.
func (n *call) adviseLoop(c *Ctx, argument int, err error) {
	if f, ok := err.(*Failure); ok && c.catching == 0 && f.missing && argument > 0 && isLoop(n.expr.Module) {
		f.missing = false // an outer loop is not to blame
		f.Notes = []string{"this argument of " + n.expr.Module + " is evaluated before the loop starts; put @ before it to evaluate it for each row"}
	}
}
