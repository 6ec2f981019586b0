package core

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A doStep is what a tag of Do does when its turn comes.
type doStep uint8

const (
	doContext doStep = iota
	doLeave
	doName
	doValue
	doWhile
	doOut
	doElement
)

var doParams = []eval.Param{
	eval.Case("Context::p", doContext, "puts p in the frame"),
	eval.Case("ContextP::list", doContext, "puts each of a list's points in the frame"),
	eval.Case("Hold::p", doContext, "puts p in the frame, where nothing inside can replace it"),
	eval.Case("While::test", doWhile, "tested before each later argument; the call ends once it is false"),
	eval.Case("Value::p", doValue, "the result, in place of the last argument's"),
	eval.Case("Id::name", doName, "names this Do, for End:: and Continue::"),
	eval.Case("End::id, End?", doLeave, "leaves, up to the Do or loop with that Id or the nearest loop; End::test stops at once if the test is true"),
	eval.Case("Continue::id, Continue?", doLeave, "leaves the rest of this Do, or all up to the Do or loop with that Id, which goes on"),
	eval.Case("Out::stream", doOut, "where the output of the later arguments goes"),
	eval.Case("XML::element", doElement, "wraps the output of the later arguments in an element").Impure(),
	eval.Ignored("Optimize::p, Optimize?", "it was only for speed"),
}

var (
	doTags  = eval.Cases[doStep](doParams...)
	tryTags = eval.Listed(append([]eval.Param{
		eval.InOrder("Catch::names", "a name, a list of names, or text with commas between them; a name that ends in * stands for all that start so"),
		eval.InOrder("Do::p", "the handler of the Catch:: before it; an expression or a list of points needs no tag"),
	}, doParams...)...)
)

var sequencing = []*eval.Module{
	{
		Name: "Do", Usage: "Do(p… [tags])\nDo((p…))",
		Help:     "Evaluates its arguments in turn, in a frame of their own, and gives the last result.",
		Examples: []eval.Example{{Source: `= Do(Context::20 $half:={Int* / 2} {$half + 1})`, Output: `Int:11`}},
		Max:      eval.Many, Params: doTags, Raw: eval.RawAll, Role: eval.RoleSequence, Harmless: eval.Always, Run: do,
	},
	{
		Name: "Try", Usage: "Try(p… Catch::name handler…)",
		Help:     "Do, with handlers for the names that Throw raises.",
		Examples: []eval.Example{{Source: `= Try({Throw(NoRate) * 100} Catch::NoRate Do::0.05)`, Output: `Num:5`}},
		Max:      eval.Many, Params: tryTags, Raw: eval.RawAll, Run: try,
	},
	{
		Name: "Throw", Usage: "Throw(names [p…])",
		Help: "Runs the nearest Try's handler for the first of the names that has one, here and now, with the name as UDim* and the other " +
			"points in the context. The handler's result is the result. Without a handler it fails.",
		Examples: []eval.Example{{Source: `= Try(Throw("Late" 3) Catch::"L*" Str(UDim* " by " Int*))`, Output: `Alpha:"LATE by 3"`}},
		Min:      1, Max: eval.Many, Run: throw,
	},
	{
		Name: "DeferDo", Usage: "DeferDo(…)", Help: "Belongs to the original's deferred XML output. Calling it always fails.",
		Examples: []eval.Example{{Source: `= DeferDo(),0`, Output: `Int:0`}},
		Max:      eval.Many, AnyTags: true,
		Run: func(*eval.Ctx, []point.Point) (point.Point, error) {
			return point.Point{}, eval.Failf("programs cannot call it")
		},
	},
}

// A sequence is a Do in progress.
type sequence struct {
	c               *eval.Ctx
	call            *point.Expr
	last, value, id point.Point
	while           point.Point
	cleanups        []func() error
}

func do(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	defer c.Pop(c.Push())
	s := sequence{c: c, call: c.Calling()}
	if len(args) == 1 {
		args = eval.Terms(args[0])
	}
	for i, stop := 0, false; i < len(args) && !stop && err == nil; i++ {
		stop, err = s.step(args[i], i+1)
	}
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanupErr := cleanup()
		if err == nil {
			err = cleanupErr
		}
	}
	switch {
	case err != nil:
		return result, err
	case s.value.Valid() && !s.last.IsLeave():
		return s.value, nil
	case !s.last.Valid():
		return result, eval.Failf("nothing was evaluated")
	}
	return s.last, nil
}

func (s *sequence) step(arg point.Point, position int) (stop bool, err error) {
	c := s.c
	if s.while.Valid() {
		if more, err := c.AsBool(s.while); !more {
			return true, err
		}
	}
	t := arg.Tag()
	if t == nil {
		s.last, err = c.Arg(arg)
		if arg.Kind() == point.Quoted {
			s.last = arg.Inner()
		}
		if err == nil && s.last.IsLeave() {
			return s.leave(s.last, position, false)
		}
		return false, err
	}
	step, ok := doTags.Of(t)
	if !ok {
		if !doTags.Takes(t) { // Try's Do:: before any Catch::, or a tag within Do((…))
			c.Dropped(s.call, "it has no meaning there", arg)
		}
		return false, nil
	}
	switch step {
	case doContext:
		s.last, _, err = c.ApplyContext(t)
	case doLeave:
		return s.leave(arg, position, true)
	case doName:
		s.id, err = c.Get(arg)
	case doValue:
		s.value, err = c.Get(arg)
	case doWhile:
		s.while = arg
	case doOut:
		var restore func()
		if restore, err = c.Streams.Within(arg); err == nil {
			s.cleanups = append(s.cleanups, func() error { restore(); return nil })
		}
	case doElement:
		var end func() error
		if end, err = c.Streams.Element(arg); err == nil {
			s.cleanups = append(s.cleanups, end)
		}
	}
	return false, err
}

// leave acts on an End or Continue tag, which is an argument as written or the result of one.
func (s *sequence) leave(tag point.Point, position int, written bool) (stop bool, err error) {
	c, t := s.c, *tag.Tag()
	if !t.Asks() {
		if t.Value, err = c.Get(tag); err != nil {
			return true, err
		}
	}
	own := t.Value.Valid() && s.id.Valid() && strings.EqualFold(t.Value.Bare(), s.id.Bare())
	switch {
	case t.Name == "Continue" && (own || t.Asks()):
		s.last = c.Int.Int(int64(position))
	case t.Name == "End" && written && t.Value.IsSingle() && t.Value.Type().IsIntegral():
		if !t.Value.Bool() {
			return false, nil
		}
		s.last = c.False
	case own:
		s.last = c.MakeTag(point.Tag{Name: "End"})
	default:
		s.last = c.MakeTag(t)
	}
	return true, nil
}

// tries holds the Catch tags and handlers of each Try in progress, innermost last.
type tries struct{ open [][]point.Point }

func isCatch(p point.Point) bool { return p.Tag() != nil && p.Tag().Name == "Catch" }

func try(c *eval.Ctx, args []point.Point) (point.Point, error) {
	first := slices.IndexFunc(args, isCatch)
	if first < 0 {
		first = len(args)
	}
	state := point.State[tries](c.Space)
	defer func(open [][]point.Point) { state.open = open }(state.open)
	state.open = append(state.open, slices.Clone(args[first:]))
	return do(c, args[:first])
}

func throw(c *eval.Ctx, args []point.Point) (point.Point, error) {
	names, err := exceptionNames(c, args[0])
	if err != nil {
		return point.Point{}, err
	}
	for _, name := range names {
		for _, catches := range slices.Backward(point.State[tries](c.Space).open) {
			handler, err := handlerFor(c, catches, name)
			if err != nil {
				return handler, err
			}
			if handler.Valid() {
				return runHandler(c, handler, name, args[1:])
			}
		}
	}
	return point.Point{}, eval.Failf("no Try catches %s", strings.Join(names, " or "))
}

func exceptionNames(c *eval.Ctx, arg point.Point) (names []string, err error) {
	points, err := c.AsPoints(arg)
	for _, p := range points {
		if p, err = c.Arg(p); err != nil {
			break
		}
		for name := range strings.SplitSeq(p.Plain(), ",") {
			names = append(names, strings.ToUpper(strings.TrimSpace(name)))
		}
	}
	return names, err
}

func handlerFor(c *eval.Ctx, catches []point.Point, name string) (point.Point, error) {
	caught := false
	for _, arg := range catches {
		if !isCatch(arg) {
			if caught {
				return arg, nil
			}
			continue
		}
		patterns, err := exceptionNames(c, arg)
		if err != nil {
			return point.Point{}, err
		}
		for _, pattern := range patterns {
			start, open := strings.CutSuffix(pattern, "*")
			caught = caught || pattern == name || open && strings.HasPrefix(name, start)
		}
	}
	return point.Point{}, nil
}

func runHandler(c *eval.Ctx, handler point.Point, name string, context []point.Point) (result point.Point, err error) {
	if t := handler.Tag(); t != nil && t.Name == "Do" {
		handler = t.Value
	} else if !handler.IsList() && handler.Expr() == nil {
		return result, eval.Want(handler, "a handler after Catch::, which is an expression, a list or Do::point")
	}
	defer c.Pop(c.Push())
	c.Set(c.UDim.Wrap(c.Alpha.Text(name)))
	for _, p := range context {
		c.Set(p)
	}
	result = c.None
	for _, step := range eval.Terms(handler) {
		if result, err = c.Arg(step); err != nil || result.IsLeave() {
			break
		}
	}
	return result, err
}
