package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// warnedPlaces holds the places that have had a warning, as a macro's text is read at each call.
type warnedPlaces struct{ places map[string]bool }

// WarnOnce implements syntax.Env.
func (c *Ctx) WarnOnce(pos point.Pos, format string, args ...any) {
	seen := point.State[warnedPlaces](c.Space)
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
	m := c.Modules.Find(call.Module)
	if m == nil {
		return
	}
	if m.Reads != nil {
		c.hasTotals = true
	}
	if call.Infix && len(call.Args) >= 2 && c.Areas.HasLoaded {
		c.reviewOperands(call)
	}
	switch {
	case len(call.Args) < 2 || call.Strict && call.Infix:
	case m.Role == RoleIdentity:
		c.reviewEquality(call, call.Args[0], call.Args[1])
		c.reviewEquality(call, call.Args[1], call.Args[0])
	case m.Role.IsLoop():
		c.reviewLoop(call)
	}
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
	c.WarnOnce(call.Pos, "%s is on the dimension %s, so it never equals %s; write %[2]s:%[4]s%[5]s", varying.Brief(), d.Name, constant.Full(), value, cure)
}

// reviewOperands warns of an operand in braces that is not what it looks like: the bare name of a field, or a text that no record has.
func (c *Ctx) reviewOperands(call *point.Expr) {
	compares := c.Modules.RoleOf(call.Module).IsComparison()
	for i, operand := range call.Args {
		if operand.IsLive() {
			continue
		}
		// Beside what varies, a bare name may well be a value, as in {Sale.Region = East}.
		if compares && call.Args[1-i].IsLive() {
			c.reviewValue(call, call.Args[1-i], operand)
			c.reviewDay(call, call.Args[1-i], operand, i == 1)
		} else if c.isBareName(operand) {
			c.reviewName(call, operand)
		}
	}
}

func (c *Ctx) reviewName(call *point.Expr, name point.Point) {
	if cure := c.CureForName(name); cure != "" {
		c.WarnOnce(call.Pos, "%s is only a name here; %s", name.Name(), cure)
	}
}

// reviewValue warns of a text that a loaded field is compared with, if no record has it and something else was surely meant.
func (c *Ctx) reviewValue(call *point.Expr, field, value point.Point) {
	e := field.Expr()
	isField := field.IsOp(point.OpIsct) && len(e.Args) == 2 && c.isBareName(e.Args[1])
	isText := value.IsText() || c.isBareName(value)
	if !call.Strict || !isField || !isText || call.Module != "EQ" && call.Module != "NEk" {
		return
	}
	d := c.loadedDim(e.Args[0], e.Args[1])
	if d == nil || d.Dict == nil {
		return
	}
	if _, known := d.Dict.Find(value.Bare()); known {
		return
	}
	if other := syntax.MeantValue(d, value.Bare()); other != "" {
		c.WarnOnce(call.Pos, "no loaded record has the %s %q; did you mean %q?", d.Name, value.Bare(), other)
	} else if c.isBareName(value) {
		c.reviewName(call, value)
	}
}

// reviewDay warns of a day that a loaded field of times is compared with, where the day's later times fall on the side that was hardly meant.
func (c *Ctx) reviewDay(call *point.Expr, field, value point.Point, fieldIsFirst bool) {
	splitsDay := map[string]bool{"EQ": true, "NEk": true, "LE": fieldIsFirst, "GT": fieldIsFirst, "GE": !fieldIsFirst, "LT": !fieldIsFirst}
	e := field.Expr()
	isField := field.IsOp(point.OpIsct) && len(e.Args) == 2 && c.isBareName(e.Args[1])
	if !call.Strict || !isField || !splitsDay[call.Module] || !c.IsPlainLiteral(value) || strings.Contains(value.Bare(), ":") {
		return
	}
	if d := c.loadedDim(e.Args[0], e.Args[1]); d != nil && d.Type == point.DateTime {
		c.WarnOnce(call.Pos, "%s has times of day, and %s is only the midnight that starts that day; for the whole day, write UDate:%[2]s", field.Brief(), value.Bare())
	}
}

// CureForName tells how an expression asks for the records, measure or field that a bare name is the name of. It is "" for any other name.
func (c *Ctx) CureForName(name point.Point) string {
	if d := c.Lookup(name.Name()); d != nil && d.Type == point.AggRef {
		return "to count the records, write Total(" + d.Name + "..)"
	}
	var owner *point.Dim
	for _, shape := range c.Areas.Index.Named(name) {
		switch {
		case shape.Record() == nil:
			return "write a measure in brackets, as in [" + name.Name() + "]"
		case owner == nil || !shape.Derived():
			owner = shape.Record()
		}
	}
	if owner == nil {
		return ""
	}
	if d := c.loadedDim(owner.Special(point.Current), name); d != nil && !d.Type.IsNumber() {
		return fmt.Sprintf("write %s.%s for a record's field, or %s* for the value in a Show's row", owner.Name, name.Name(), d.Name)
	}
	return fmt.Sprintf("write %s.%s for one record's field, or Total(%[1]s.%[2]s) for the sum", owner.Name, name.Name())
}

// ReviewMapping warns of e/list where the list is one number, as a division was surely meant.
func (c *Ctx) ReviewMapping(call *point.Expr, list point.Point) {
	if call == nil || len(call.Args) != 2 || !list.IsSingle() || !list.Type().IsNumber() {
		return
	}
	d := list.Dim()
	isAmount := d == c.Int || d == c.Num || d.Has(point.Loaded) && call.Args[0].IsLive()
	if isAmount && (call.Strict || c.FromData(call, []point.Point{list})) {
		c.WarnOnce(call.Pos, "outside braces, / makes a list of one value, and does not divide; arithmetic goes in braces, as in {a / b}")
	}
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
		c.WarnOnce(call.Pos, "%s is only a name, so the loop has one row; for its value, write [%[1]s]", source.Name())
	case c.Lookup(source.Name()) != nil:
		c.WarnOnce(call.Pos, "%s is only a name, so the loop has one row; for all its points, write %[1]s..", source.Name())
	}
}

func (c *Ctx) reviewTerms(call *point.Expr, args []point.Point) {
	loop, rows := c.Modules.Find(call.Module), call.Args[0].Dim()
	for _, arg := range args {
		t := arg.Tag()
		if t == nil {
			c.reviewTerms(call, literalElements(arg))
			continue
		}
		if p := loop.param(t); p == nil || !p.term || !t.Value.Valid() {
			continue
		}
		for _, term := range append(literalElements(t.Value), t.Value) {
			if c.isBareName(term) && slices.Contains(c.Fields(rows), term.Name()) {
				c.WarnOnce(call.Pos, "in %s::, %s is only a name; for the field, write %s.%[2]s", t.Name, term.Name(), rows.Name)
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
	if f, ok := err.(*Failure); ok && c.catching == 0 && f.missing && argument > 0 && n.module.Role.IsLoop() {
		f.missing = false // an outer loop is not to blame
		f.Notes = []string{"this argument of " + n.expr.Module + " is evaluated before the loop starts; put @ before it to evaluate it for each row"}
	}
}
