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
	Help: "Does what the Debug and Set Trace commands do. Alone or with Break? it stops at the debugger's prompt, if standard input is " +
		"a terminal. Break sets a breakpoint and gives its number; Delete removes one and gives how many are left. Trace sets the kinds " +
		"of tracing; Trace::Plus::, Trace::Minus:: and Trace::Test:: add, remove and test them, and Log and Progress turn on those kinds " +
		"with a number. Do traces one evaluation. Fail traces it, by evaluating it again, only if it fails.",
	Examples: []eval.Example{
		{Source: "= Dbg(Trace::Arith Do::@{6 * 7})", Output: "Int:42"},
		{Source: "[Rate] 5\nEval Dbg(Break::(Silent Continue) Return::7)\n= [Rate]\n= [Rate]", Output: "Int:7\nInt:5"},
	},
	Tags: "Break:: Break? Delete:: Remove:: Do:: Fail:: If:: Line:: Log:: Module:: Progress:: Return:: Value:: Source:: SourceFile:: " +
		"Trace:: Set:: Plus:: Minus:: Test:: Web::",
	Run: dbg,
}}}

// A request is one call of Dbg.
type request struct {
	*eval.Ctx
	Breakpoint
	sets, placed bool // there is a Break::; there is a tag that needs one
	failing      point.Point
	traces       []func() error // the changes to the tracing, in order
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
	for _, arg := range args {
		if result, err := r.take(arg); err != nil || result.Valid() {
			return result, err
		}
	}
	switch {
	case r.sets:
		return r.setBreakpoint()
	case r.placed:
		return point.Point{}, eval.Failf("If::, Line::, Module:: and Return:: belong to a breakpoint; add Break::Break")
	case r.Do.Valid():
		return r.traced(r.Do)
	case r.failing.Valid():
		return r.tracedIfFailing()
	}
	return c.True, r.changeTraces()
}

// take reads a tag. A valid result ends the call.
func (r *request) take(arg point.Point) (result point.Point, err error) {
	c, t := r.Ctx, arg.Tag()
	var n int64
	switch t.Form() {
	case "Break?":
		if err = r.changeTraces(); err == nil {
			_, err = Of(c).Interrupt()
		}
		return c.True, err
	case "Break::":
		r.sets, err = true, r.eachWord(arg, func(p point.Point) error {
			word, err := c.AsWord(p, OptionWords()...)
			r.Options.Add(word)
			return err
		})
	case "Delete::", "Remove::":
		if n, err = c.AsInt(arg); err != nil {
			return result, err
		}
		left, err := Of(c).Delete(int(n))
		return c.Int.Int(int64(left)), err
	case "Do::":
		r.Do = t.Value
	case "Fail::":
		r.failing = t.Value
	case "If::":
		r.If, r.placed = t.Value, true
	case "Return::", "Value::":
		r.Return, r.placed = t.Value, true
	case "Line::":
		n, err = c.AsIntIn(arg, 1, math.MaxInt32)
		r.Line, r.placed = int(n), true
	case "Module::":
		if arg, err = c.Get(arg); err == nil {
			r.Module, err = FindModule(c, arg.Bare())
		}
		r.placed = true
	case "Source::", "SourceFile::":
		if arg, err = c.Get(arg); err == nil {
			r.File, err = Of(c).PickSource(arg.Bare())
		}
	case "Log::":
		err = r.every(arg, &c.LogEvery)
	case "Progress::":
		err = r.every(arg, &c.ProgressEvery)
	case "Trace::":
		return r.trace(arg)
	case "Web::":
		err = eval.Failf("there is no debugging through a web client; use a terminal")
	default:
		err = eval.Failf("%s goes after Trace::, as in Trace::%sMacro", t.Form(), t.Form())
	}
	return result, err
}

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
		kinds, all = append(kinds, p.Bare()), all && on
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
