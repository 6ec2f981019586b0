package debugger

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is Dbg.
var Family = eval.Family{Name: "Debugging", Modules: []*eval.Module{{
	Name: "Dbg",
	Usage: "Dbg()\nDbg(Break::options [Source::file Line::n] [Module::m] [If::test] [Do::p] [Return::p] [Trace::kinds])\n" +
		"Dbg(Delete::n)\nDbg(Trace::kinds [Do::@p | Fail::@p])",
	Help: "Does what the Debug and Set Trace commands do. Alone it stops at the debugger's prompt, if standard input is a " +
		"terminal.",
	Examples: []eval.Example{
		{Source: "= Dbg(Trace::Arith Do::@{6 * 7})", Output: "Int:42"},
		{Source: "[Rate] 5\nEval Dbg(Break::(Silent Continue) Return::7)\n= [Rate]\n= [Rate]", Output: "Int:7\nInt:5"},
	},
	Params: dbgParams, Run: dbg,
}}}

var dbgParams = eval.Declare(func(r *request) []eval.Param {
	return []eval.Param{
		eval.Question("Break?", r, (*request).stopNow, "stops at the debugger's prompt, as the call alone does, and is true"),
		eval.Action("Break::options", r, (*request).addOptions, "sets a breakpoint, and gives its number"),
		eval.ArgAs("Source::file, SourceFile::file", &r.File, asSource, "the breakpoint's file, which goes with Line::"),
		eval.Bounded("Line::n", &r.line, 1, math.MaxInt32, "the breakpoint's line"),
		eval.ArgAs("Module::m", &r.Module, asModule, "makes the breakpoint wait for a call of the module"),
		eval.ArgAs("If::test", &r.If, unevaluated, "makes the breakpoint act only if the test holds"),
		eval.ArgAs("Return::p, Value::p", &r.Return, unevaluated, "takes the place of the evaluation at the breakpoint"),
		eval.ArgAs("Do::@p", &r.Do, unevaluated, "is evaluated at the breakpoint; with no Break::, it is evaluated now, with tracing"),
		eval.ArgAs("Fail::@p", &r.failing, unevaluated, "is evaluated, and again with tracing if it fails"),
		eval.Answer("Delete::n, Remove::n", r, (*request).deleteBreakpoint, "removes a breakpoint, and tells how many are left"),
		eval.Answer("Trace::kinds", r, (*request).trace, "sets the kinds of tracing"),
		eval.Action("Set::kinds, Plus::kinds, Minus::kinds, Test::kinds", r, (*request).strayVerb,
			"after Trace::, as in Trace::Plus::Macro, these set, add, remove and test kinds"),
		eval.Action("Log::n", r, (*request).logEvery, "turns on the tracing Log, with that number"),
		eval.Action("Progress::n", r, (*request).progressEvery, "turns on the tracing Progress, with that number"),
		eval.Action("Web::x", r, (*request).refuseWeb, "fails, as there is no debugging through a web client"),
	}
})

// A request is one call of Dbg.
type request struct {
	*eval.Ctx
	eval.Answered
	Breakpoint
	sets    bool // there is a Break::
	line    int64
	failing point.Point
	traces  []func() error // the changes to the tracing, in order
}

func dbg(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 0 {
		number, err := Of(c).Interrupt()
		if number == 0 {
			return c.False, err
		}
		return c.Int.Int(int64(number)), err
	}
	r := &request{Ctx: c}
	if err := dbgParams.Read(c, args, r); err != nil || r.Result.Valid() {
		return r.Result, err
	}
	r.Line = int(r.line)
	switch {
	case r.sets:
		return r.setBreakpoint()
	case r.If.Valid() || r.Return.Valid() || r.Line > 0 || r.Module != nil:
		return point.Point{}, eval.Failf("If::, Line::, Module:: and Return:: belong to a breakpoint; add Break::Break")
	case r.Do.Valid():
		return r.traced(r.Do)
	case r.failing.Valid():
		return r.tracedIfFailing()
	}
	return c.True, r.changeTraces()
}

// unevaluated keeps a tag's value for when the breakpoint is hit.
func unevaluated(_ *eval.Ctx, tag point.Point) (point.Point, error) { return tag.Tag().Value, nil }

func asModule(c *eval.Ctx, tag point.Point) (*eval.Module, error) {
	name, err := c.Get(tag)
	if err != nil {
		return nil, err
	}
	return FindModule(c, name.Bare())
}

func asSource(c *eval.Ctx, tag point.Point) (string, error) {
	name, err := c.Get(tag)
	if err != nil {
		return "", err
	}
	return Of(c).PickSource(name.Bare())
}

func (r *request) stopNow() (point.Point, error) {
	if err := r.changeTraces(); err != nil {
		return point.Point{}, err
	}
	_, err := Of(r.Ctx).Interrupt()
	return r.True, err
}

func (r *request) addOptions(tag point.Point) error {
	r.sets = true
	return r.eachWord(tag, func(p point.Point) error {
		word, err := r.AsWord(p, OptionWords()...)
		r.Options.Add(word)
		return err
	})
}

func (r *request) deleteBreakpoint(tag point.Point) (point.Point, error) {
	number, err := r.AsInt(tag)
	if err != nil {
		return point.Point{}, err
	}
	left, err := Of(r.Ctx).Delete(int(number))
	return r.Int.Int(int64(left)), err
}

func (*request) strayVerb(tag point.Point) error {
	return eval.Failf("%s goes after Trace::, as in Trace::%[1]sMacro", tag.Tag().Form())
}

func (*request) refuseWeb(point.Point) error {
	return eval.Failf("there is no debugging through a web client; use a terminal")
}

func (r *request) logEvery(tag point.Point) error      { return r.every(tag, &r.LogEvery) }
func (r *request) progressEvery(tag point.Point) error { return r.every(tag, &r.ProgressEvery) }

func (r *request) eachWord(arg point.Point, visit func(point.Point) error) error {
	p, err := r.Get(arg)
	if err != nil {
		return err
	} else if p.IsList() {
		return p.List().Each(visit)
	}
	return visit(p)
}

func (r *request) every(arg point.Point, number *int64) error {
	n, err := r.AsIntIn(arg, 0, math.MaxInt32)
	r.traces = append(r.traces, func() error {
		*number = n
		return r.SetTrace(arg.Tag().Name, true)
	})
	return err
}

// trace reads Trace::kinds or Trace::how::kinds. Only Trace::Test:: has a result.
func (r *request) trace(arg point.Point) (result point.Point, err error) {
	how := "Set"
	if inner := arg.Tag().Value; inner.Tag() != nil {
		arg, how = inner, inner.Tag().Name
	}
	var kinds []string
	all := true
	err = r.eachWord(arg, func(p point.Point) error {
		on, err := r.TestTrace(p.Bare())
		kinds = append(kinds, p.Bare())
		all = all && on
		return err
	})
	switch how {
	case "Test":
		return r.Bool(all), err
	case "Set":
		r.Traces = kinds
		r.traces = append(r.traces, func() error { return setTraces(r.Ctx, kinds) })
	case "Plus", "Minus":
		for _, kind := range kinds {
			r.traces = append(r.traces, func() error { return r.SetTrace(kind, how == "Plus") })
		}
	default:
		err = eval.Failf("got Trace::%s, want Set::, Plus::, Minus:: or Test:: there", arg.Tag().Form())
	}
	return result, err
}

// setTraces turns these kinds on, and all others off.
func setTraces(c *eval.Ctx, kinds []string) error {
	err := c.SetTrace("None", true)
	for i := 0; i < len(kinds) && err == nil; i++ {
		err = c.SetTrace(kinds[i], true)
	}
	return err
}

func (r *request) changeTraces() error {
	for _, change := range r.traces {
		if err := change(); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) setBreakpoint() (point.Point, error) {
	switch {
	case (r.File == "") != (r.Line == 0):
		return point.Point{}, eval.Failf("Source:: and Line:: go together")
	case r.failing.Valid():
		return point.Point{}, eval.Failf("Fail:: does not go with Break::; to make the evaluation fail, write Break::Fail")
	case len(r.traces) > 1 || len(r.traces) == 1 && r.Traces == nil:
		return point.Point{}, eval.Failf("a breakpoint takes its tracing as one Trace:: with a list of kinds")
	}
	number, err := Of(r.Ctx).Add(&r.Breakpoint)
	return r.Int.Int(int64(number)), err
}

// traced evaluates p with the tracing that the call asks for, or with Log if it asks for none.
func (r *request) traced(p point.Point) (point.Point, error) {
	defer r.SaveTraces()()
	err := r.changeTraces()
	if r.traces == nil {
		err = r.SetTrace("Log", true)
	}
	if err != nil {
		return point.Point{}, err
	}
	return r.Body(p)
}

func (r *request) tracedIfFailing() (point.Point, error) {
	p, cause := r.Body(r.failing)
	if eval.Failed(cause) {
		if _, err := r.traced(r.failing); err != nil && !eval.Failed(err) {
			return point.Point{}, err
		}
	}
	return p, cause
}
