// Package formula runs the modules, such as FinTVM and StatDist, whose tags come in any order, and
// whose one Name? tag chooses a formula. Which inputs are needed, and of what type, depends on that formula.
package formula

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Input is a field for eval.Arg. Its tag is evaluated at once, but the type is checked only when
// a formula reads it: a program may pass an empty date or amount that this formula has no use for.
type Input struct {
	tag   *point.Tag
	value point.Point
}

// ReadArg implements eval.Reader.
func (in *Input) ReadArg(c *eval.Ctx, arg point.Point) (err error) {
	in.tag = arg.Tag()
	in.value, err = c.Get(arg)
	return err
}

// Given reports whether the call has the tag.
func (in Input) Given() bool { return in.tag != nil }

// A Call is embedded in the struct that holds a module's inputs. Its readers keep the first failure,
// so that a formula can read all that it needs without a check after each.
type Call struct {
	Ctx    *eval.Ctx
	Result *point.Tag // the Name? tag; nil if the module has none

	err  error
	used []*point.Tag
	room [8]*point.Tag // for used
}

func (f *Call) call() *Call { return f }

// embedsCall is a pointer to a struct that embeds Call.
type embedsCall[T any] interface {
	*T
	call() *Call
}

// Run makes a module's Run. It reads the tags, requires exactly one Name? if any is declared, and solves.
// A failure in reading an input outranks what solve gives. An input that solve did not read draws a warning.
func Run[T any, P embedsCall[T]](params eval.Params[T], solve func(P) (point.Point, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	hasResults := slices.ContainsFunc(params.All(), func(p eval.Param) bool { return strings.HasSuffix(p.Forms, "?") })
	return func(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
		site := c.Calling()
		state := P(new(T))
		if err := params.Read(c, args, state); err != nil {
			return none, err
		}
		f := state.call()
		f.Ctx = c
		f.used = f.room[:0]
		if asked := f.findResult(args); hasResults && asked != 1 {
			return none, eval.Failf("got %d result tags, want exactly one of %s", asked, resultForms(params.All()))
		}
		result, err := solve(state)
		f.Fail(err)
		if f.err != nil {
			return none, f.err
		}
		f.warnOfUnused(site, args)
		return result, nil
	}
}

// findResult sets Result, and counts the tags that could be it.
func (f *Call) findResult(args []point.Point) (count int) {
	for _, arg := range args {
		if t := arg.Tag(); t.Asks() {
			f.Result = t
			count++
		}
	}
	return count
}

func resultForms(params []eval.Param) string {
	var forms []string
	for _, p := range params {
		if strings.HasSuffix(p.Forms, "?") {
			forms = append(forms, p.TagForms()...)
		}
	}
	return strings.Join(forms, " ")
}

func (f *Call) warnOfUnused(site *point.Expr, args []point.Point) {
	var unused []point.Point
	for _, arg := range args {
		if t := arg.Tag(); !t.Asks() && !slices.Contains(f.used, t) {
			unused = append(unused, arg)
		}
	}
	f.Ctx.Dropped(site, "the formula needs only the other tags", unused...)
}

// Fail keeps err, unless there is a failure already.
func (f *Call) Fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// Ignore spares an input the warning, where it is usual to give it although the formula does not need it.
func (f *Call) Ignore(in Input) {
	if in.Given() {
		f.used = append(f.used, in.tag)
	}
}

// Point reads an input that must be given. The name is its tag's, for the failure if it is not.
func (f *Call) Point(name string, in Input) point.Point {
	if !in.Given() {
		f.Fail(eval.Failf("%s:: is missing", name))
		return point.Point{}
	}
	f.used = append(f.used, in.tag)
	return in.value
}

func (f *Call) number(name string, in Input) point.Number {
	p := f.Point(name, in)
	n, ok := p.Number()
	if !ok && in.Given() {
		f.Fail(eval.Failf("%s got %s, want a number", in.tag.Form(), p))
	}
	return n
}

// Real reads a number that must be given.
func (f *Call) Real(name string, in Input) float64 { return f.number(name, in).Float() }

// RealOr reads a number that has a default.
func (f *Call) RealOr(in Input, usual float64) float64 {
	if !in.Given() {
		return usual
	}
	return f.Real(in.tag.Name, in)
}

// Int reads a number that must be given, and rounds it.
func (f *Call) Int(name string, in Input) int64 {
	n, err := f.number(name, in).Scaled(0)
	f.Fail(err)
	return n
}
