package core

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const doTags = "Context:: ContextP:: Hold:: Continue:: Continue? End:: End? Id:: Optimize:: Optimize? Out:: Value:: While:: XML::"

var sequencing = []*eval.Module{
	{
		Name: "Do", Usage: "Do(p… [tags])\nDo((p…))",
		Help: "Evaluates its arguments in turn, in a frame of their own, and gives the last result, or that of Value. Context, ContextP and Hold " +
			"write to the frame, and a held point cannot be replaced by anything inside. While is tested before each later argument, and a true End stops at once. " +
			"Continue and End tags leave early, up to the Do or loop with their Id. Out chooses where output goes, and XML wraps it in an element.",
		Examples: []eval.Example{{Source: `= Do(Context::20 $half:={Int* / 2} {$half + 1})`, Output: `Int:11`}},
		Max:      eval.Many, Tags: doTags, Raw: eval.RawAll, Run: do,
	},
	{
		Name: "Try", Usage: "Try(p… Catch::name handler…)",
		Help: "Do, with handlers for the names that Throw raises. Catch takes a name, a list of names, or text with commas between them; " +
			"a name that ends in * stands for all that start so. A handler is an expression, a list of points, or Do::point.",
		Examples: []eval.Example{{Source: `= Try({Throw(NoRate) * 100} Catch::NoRate Do::0.05)`, Output: `Num:5`}},
		Max:      eval.Many, Tags: doTags + " Catch:: Do::", Raw: eval.RawAll, Run: try,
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
	last, value, id point.Point
	while           point.Point
	cleanups        []func() error
}

func do(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	defer c.Pop(c.Push())
	s := sequence{c: c}
	if len(args) == 1 {
		args = eval.Terms(args[0])
	}
	for i, stop := 0, false; i < len(args) && !stop && err == nil; i++ {
		stop, err = s.step(args[i], i+1)
	}
	for _, cleanup := range slices.Backward(s.cleanups) {
		if cleanupErr := cleanup(); err == nil {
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
		if s.last, err = c.Arg(arg); arg.Kind() == point.Quoted {
			s.last = arg.Inner()
		}
		if err == nil && s.last.IsLeave() {
			return s.leave(s.last, position, false)
		}
		return false, err
	}
	switch t.Name {
	case "Context", "ContextP", "Hold":
		s.last, _, err = c.ApplyContext(t)
	case "Continue", "End":
		return s.leave(arg, position, true)
	case "Id":
		s.id, err = c.Get(arg)
	case "Value":
		s.value, err = c.Get(arg)
	case "While":
		s.while = arg
	case "Out":
		var restore func()
		if restore, err = c.Streams.Within(arg); err == nil {
			s.cleanups = append(s.cleanups, func() error { restore(); return nil })
		}
	case "XML":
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
