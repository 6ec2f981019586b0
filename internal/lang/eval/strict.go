package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// StrictCure ends the warnings of what Set Strict would do in another way.
const StrictCure = "put Set Strict at the top of the file"

// A TieError says that bindings with different results fit a question equally well.
type TieError struct{ Tied []*bind.Binding }

func (e *TieError) Error() string {
	places := make([]string, len(e.Tied))
	for i, b := range e.Tied {
		places[i] = b.Place()
	}
	last := len(places) - 1
	return fmt.Sprintf("the rules at %s and %s tie: they fit equally well, and give different results", strings.Join(places[:last], ", "), places[last])
}

// Heed acts on what a search found besides its winner, while the question's points are in the context:
// it warns of a difference, and returns the error of a tie.
func (c *Ctx) Heed(question *point.Expr, site *bind.Site, verdict bind.Verdict, winner *bind.Binding) error {
	switch {
	case verdict.Tied != nil:
		return c.tie(verdict.Tied)
	case verdict.Difference == bind.NoDifference:
		return nil
	}
	c.WarnOfDifference(question, verdict.Difference, winner)
	site.Trust()
	return nil
}

// WarnOfDifference tells that a question would have another answer after Set Strict.
func (c *Ctx) WarnOfDifference(question *point.Expr, difference bind.Difference, winner *bind.Binding) {
	pos := question.Pos
	if pos.Line == nil {
		pos = winner.Pos
	}
	if difference == bind.ByAge {
		c.WarnOnce(pos, "several bindings fit equally well, and %s won only by being the newest; to let the narrowest win and refuse other ties, %s that makes them",
			Placed(winner), StrictCure)
		return
	}
	c.WarnOnce(pos, "the field %s answered, as its record is in the context, and not the binding of that name that needs no record; for that one, %s",
		Image(winner.Points), StrictCure)
}

func (c *Ctx) tie(tied []*bind.Binding) error {
	f := &Failure{cause: &TieError{tied}, Fatal: true, Fault: true}
	for _, b := range tied {
		f.Notes = append(f.Notes, fmt.Sprintf("%s gives %s", Placed(b), b.Value.Brief()))
	}
	for _, p := range c.Points() {
		if p.Is(point.AggRef) {
			f.Notes = append(f.Notes, "this was asked for "+c.Areas.Describe(p))
		}
	}
	cure := "add a binding with the points of both, or give one more weight with Bind(+1)"
	if tied[0].Rule != nil {
		cure = "add a row with the conditions of both, or a Priority column; or write First, to let the topmost row win"
	}
	f.Notes = append(f.Notes, cure)
	return f
}

// Fallback is what gives e's result if e fails. After Set Strict, a literal default of a loaded field is on the
// field's dimension. Without, it draws a warning, so call this only when the fallback is needed.
func (c *Ctx) Fallback(e *point.Expr) point.Point {
	literal := e.Fallback
	if e.Op != point.OpIsct || len(e.Args) != 2 || !c.Areas.HasLoaded || !c.IsPlainLiteral(literal) || !c.isBareName(e.Args[1]) {
		return literal
	}
	code := c.codeOf(e)
	if code.defaultAsOf == c.Areas.Index.Changes() {
		return code.fallback
	}
	read := literal
	if d := c.loadedDim(e.Args[0], e.Args[1]); d != nil {
		read = ReadLiteral(d, literal)
	}
	if !e.Strict && c.NewNameWanted() {
		return literal // the name that was read is not made yet, and the sweep comes here again
	}
	if !e.Strict && read.Dim() != literal.Dim() {
		c.WarnOnce(e.Pos, "the default %s is not on the dimension %s of the field, so it neither equals nor groups with the field's own values; write %s, or %s",
			literal.Full(), read.Dim().Name, read.Brief(), StrictCure)
		read = literal
	}
	if !c.NewNameWanted() {
		code.fallback, code.defaultAsOf = read, c.Areas.Index.Changes()
	}
	return read
}

// IsPlainLiteral reports whether p is a number, string or name that was written without a dimension.
func (c *Ctx) IsPlainLiteral(p point.Point) bool {
	d := p.Dim()
	return p.IsSingle() && (d == c.Int || d == c.Num || d == c.UDelta || d == c.Alpha || d == c.NId)
}

// ReadLiteral reads a plain literal on d. It returns the literal itself if d cannot hold it exactly.
func ReadLiteral(d *point.Dim, literal point.Point) point.Point {
	read, err := d.Read(literal.Bare())
	if err != nil || !read.IsSingle() || d.Type.IsNumber() && (literal.IsText() || literal.IsName()) && d.Type != point.Logical {
		return literal
	}
	if d.Type.IsNumber() && literal.Type().IsNumber() && !bind.SameValue(read, literal) {
		return literal
	}
	return read
}

// loadedDim returns the dimension of the loaded field that owner.name reads, itself or through links, or nil.
func (c *Ctx) loadedDim(owner, name point.Point) (found *point.Dim) {
	for _, shape := range c.Areas.Index.Named(name) {
		if shape.Record() == nil || shape.Derived() || len(shape.Dims()) != 2 {
			continue
		}
		var d *point.Dim
		if value := shape.Bindings()[0].Value; value.IsOp(point.OpField) {
			d = value.Expr().Args[1].AsDim()
		}
		if shape.Record() == owner.Dim() {
			return d
		} else if d != nil {
			found = d
		}
	}
	return found
}

// Strictly returns the module that would answer a call after Set Strict, if it might be worth a warning that it does not.
func (c *Ctx) Strictly(e *point.Expr) *Entry {
	if e.Strict || !e.Infix || !c.Areas.HasLoaded && !c.hasTotals {
		return nil
	}
	if m := c.Modules.Find(e.Module); m != nil {
		return m.strict
	}
	return nil
}

// waryBinary is the module's Binary for the operands on which Set Strict agrees. It leaves the rest to invokeWarily.
func (n *call) waryBinary() func(c *Ctx, a, b point.Point) point.Point {
	var left, right *point.Class // the last that agreed
	return func(c *Ctx, a, b point.Point) point.Point {
		p := n.module.Binary(c, a, b)
		if a.Class() == left && b.Class() == right || n.strictly == nil || !p.Valid() {
			return p
		}
		if n.module.Agrees != nil && n.module.Agrees(a.Class(), b.Class()) {
			left, right = a.Class(), b.Class()
			return p
		}
		if n.strictly.Binary != nil && point.Identical(p, n.strictly.Binary(c, a, b)) {
			return p
		}
		return point.Point{}
	}
}

// invokeWarily runs an operator, and warns if Set Strict would give another result.
func (n *call) invokeWarily(c *Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 2 && n.module.Agrees != nil && n.module.Agrees(args[0].Class(), args[1].Class()) {
		return c.invoke(n.module, args)
	}
	operands := slices.Clone(args)
	p, err := c.invoke(n.module, args)
	if err == nil && c.CompareWays(n.expr, operands, p) {
		n.strictly = nil
	}
	return p, err
}

// CompareWays reports whether an operator's result would be another after Set Strict.
// If so, and an operand comes from a Load or a Total, it warns.
func (c *Ctx) CompareWays(call *point.Expr, operands []point.Point, result point.Point) (differs bool) {
	strictly, ok, err := c.Try(func() (point.Point, error) { return c.invoke(c.Strictly(call), slices.Clone(operands)) })
	if ok && bind.SameValue(strictly, result) {
		return false
	}
	outcome := "fail"
	if ok {
		outcome = "give " + strictly.Bare()
	} else if err != nil {
		outcome = "be an error"
	}
	if c.FromData(call, operands) {
		c.WarnOnce(call.Pos, "%s gives %s, where by value it would %s; for that, %s", c.MakeCall(call.Module, operands...).Brief(), result.Bare(), outcome, StrictCure)
	}
	return true
}

// FromData reports whether one of the values that a call has been given comes from a Load or a Total.
func (c *Ctx) FromData(call *point.Expr, values []point.Point) bool {
	if !c.Areas.HasLoaded && !c.hasTotals {
		return false
	}
	return slices.ContainsFunc(values, func(p point.Point) bool { return p.Dim().Has(point.Loaded) }) || c.ReadsOf(call.Args...).Data
}

// KeepsFraction is for a module whose total would be rounded to a dimension that its call did not ask for. It reports whether
// the total is to be on Num instead, as it is after Set Strict. If not, it warns where the total is of loaded values.
// d is that dimension, and of is the dimension of the values.
func (c *Ctx) KeepsFraction(call *point.Expr, d, of *point.Dim) bool {
	if call == nil {
		return false
	}
	if !call.Strict && c.FromData(call, []point.Point{of.Special(point.All)}) {
		c.WarnOnce(call.Pos, "%s rounded its total to the dimension %s; to keep the fraction, add Dim:Num, or %s", call.Module, d.Name, StrictCure)
	}
	return call.Strict
}

// Incomparable is the error of comparing two points after Set Strict that have nothing in common.
func Incomparable(a, b point.Point) error {
	return Faultf("cannot compare %s, of type %s, with %s, of type %s; convert one of them with :=", a, a.Content().Type(), b, b.Content().Type())
}

// IsFault reports whether err is an error of the values at hand that no fallback catches, such as a tie.
// An interrupt, a halt, a limit of the run or damaged data is none, as that ends all work.
func IsFault(err error) bool {
	f, ok := err.(*Failure)
	return ok && f.Fault
}

// Faultf makes an error for which IsFault is true.
func Faultf(format string, args ...any) error {
	return &Failure{format: format, args: args, Fatal: true, Fault: true}
}
