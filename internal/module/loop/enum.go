package loop

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/store/point"
)

var enumModule = &eval.Module{
	Name: "Enum", Aliases: []string{"EnumX"},
	Usage: "Enum(list tags… @action…)\nEnum(Num::n tags… @action…)\nEnum(list)\nEnum(@expression)",
	Help: "Puts each point of a list in the context, and applies the tags and actions to it from left to right. " +
		"The result is the last action's value. An action may leave the loop by giving End?, or End:: or Continue:: with its Id. " +
		"Begin, Before, After and End run around groups of rows, and keep totals for RCV. " +
		"With a list alone it counts the points, and an expression alone is repeated until it fails.",
	Examples: []eval.Example{
		{Source: `Eval Enum(Int:1..5 If::{Int* > 3} @Echo("row " Int*))`, Output: "row 4\nrow 5"},
		{Source: `= Enum((4 9 16) If::{Int* > 5} Then::Int*)`, Output: `Int:9`},
	},
	Max:    eval.Many,
	Params: enumParams, Role: eval.RoleLoop, Harmless: eval.Always, Run: runEnum,
}

var enumParams = eval.Declare(func(e *enum) []eval.Param {
	return slices.Concat([]eval.Param{
		eval.InOrder("list", "the points to run through"),
		eval.Action("action…", &e.rows, (*rows).addAction, "a quoted expression, or a list of expressions"),
		eval.RawArgs("Enum::list", &e.nested, "nests a further list, which is evaluated for each point of the one before"),
		eval.Arg("Skip::n", &e.skip, "passes over the first n rows"),
		eval.ArgAs("Every::n", &e.every, asGroupSize, "makes each row a list of n points"),
	}, e.loopParams(), []eval.Param{
		eval.Action("Then::p", &e.rows, stepOf(opThen), "ends the loop at the first selected row, and gives p; fails if there is none"),
		eval.Action("Try::p", &e.rows, actionOf(opTry), "ends the loop at the first row for which p does not fail, and gives p; fails if there is none"),
		eval.Action("Begin::(test action)", e, (*enum).addBegin, "runs before the loop, if the test is true"),
		eval.Action("Before::(value footer)", e, (*enum).addFooter, "runs before a row in which the value changes, and at the end"),
		eval.Action("After::(value header)", e, (*enum).addHeader, "runs at the first row, and at each in which the value changes"),
		eval.Action("End::(test action)", e, (*enum).addEnd, "runs after the loop, if the test is true"),
		eval.Action("Calc::(p…)", e, (*enum).addCalc, "adds values to the totals that RCV(Calc::n) reads; an integer alone does nothing"),
		eval.Action("Recap::n", e, (*enum).setLevels, "keeps n levels of totals, in place of 4"),
		eval.Action("NestRCV::test", e, (*enum).setSharing, "shares the totals of the Enum around this one"),
		eval.Ignored("Columns::n", "there is no limit to the columns of totals"),
		eval.InOrder("XML::element", "wraps the output in an element, inside those of any earlier XML::").Impure(),
		eval.InOrder("By::key, Reverse::key", "makes the call a Sort").Term(),
		eval.Action("Duplicate::FALSE", e, (*enum).refuseDuplicate, "only with By:: or Reverse::; see Sort"),
	})
})

func asGroupSize(c *eval.Ctx, tag point.Point) (int, error) {
	n, err := c.AsInt(tag)
	if err == nil && n < 1 {
		err = eval.Failf("Every:: got %d, want a number above 0", n)
	}
	return int(n), err
}

// An enum is one call of Enum.
type enum struct {
	rows
	breaks *breaks
	frame  eval.Frame

	nested       []point.Point // the Enum:: tags
	outer, prior []point.Point // the points of the enclosing levels: now, and for the last row
	skip, every  int
	needsLast    bool
	position     int
	ending       verdict
}

func runEnum(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	if slices.ContainsFunc(args, func(p point.Point) bool { return isTag(p, "By") || isTag(p, "Reverse") }) {
		return c.Call("Sort", args...)
	}
	if len(args) == 1 && args[0].Tag() == nil {
		return count(c, args[0])
	}
	first, args, err := takeSource(args)
	if err != nil {
		return result, err
	}
	source, err := openSource(c, first)
	if err != nil {
		return result, err
	}
	e := &enum{rows: rows{c: c, steps: make([]step, 0, len(args))}}
	if err := e.read(args); err != nil {
		return result, err
	}
	if n, counted := source.Sequence().(blanks); counted && e.every > 0 && len(e.nested) == 0 {
		if source, err = numbers(c, int(n), e.every); err != nil {
			return result, err
		}
	}
	return e.within(args, source)
}

// count is Enum with one argument.
func count(c *eval.Ctx, p point.Point) (point.Point, error) {
	if p.Expr() == nil {
		l, err := c.AsList(p)
		if err != nil {
			return p, err
		}
		n, err := l.Len()
		return c.Int.Int(int64(n)), err
	}
	defer c.Pop(c.Push())
	for n := int64(0); ; n++ {
		if value, ok, err := c.TryEval(p); !ok || value.IsLeave() {
			return c.Int.Int(n), err
		}
	}
}

// numbers lists as many numbers from 1 as fill the groups.
func numbers(c *eval.Ctx, groups, size int) (*point.List, error) {
	if groups == 0 {
		return point.ListOf(nil), nil
	}
	return point.Elements(c.Int.Range(c.Int.Int(1), c.Int.Int(int64(min(groups, 1<<61/size)*size))))
}

func (e *enum) read(args []point.Point) error {
	if err := enumParams.Read(e.c, args, e); err != nil {
		return err
	}
	// Then waits for every step but the actions that come last.
	if at := slices.IndexFunc(e.steps, func(s step) bool { return s.op == opThen }); at >= 0 {
		end := len(e.steps)
		for e.steps[end-1].op <= opLast {
			end--
		}
		then := e.steps[at]
		copy(e.steps[at:], e.steps[at+1:end])
		e.steps[end-1] = then
	}
	e.needsLast = e.has(opLast)
	e.outer = make([]point.Point, len(e.nested))
	return e.parent.Check()
}

func (e *enum) addCalc(tag point.Point) error {
	if !tag.Tag().Value.Is(point.Integer) {
		e.steps = append(e.steps, step{op: opCalc, arg: tag})
	}
	return nil
}

func (*enum) refuseDuplicate(point.Point) error {
	return eval.Failf("Duplicate:: needs By:: or Reverse::")
}

// within runs the loop inside the elements that the XML:: tags among args open.
func (e *enum) within(args []point.Point, source *point.List) (point.Point, error) {
	at := slices.IndexFunc(args, func(p point.Point) bool { return isTag(p, "XML") })
	if at < 0 {
		return e.loop(source)
	}
	end, err := e.c.Streams.Element(args[at])
	if err != nil {
		return point.Point{}, err
	}
	result, err := e.within(args[at+1:], source)
	endErr := end()
	if err == nil {
		err = endErr
	}
	return result, err
}

func (e *enum) loop(source *point.List) (none point.Point, err error) {
	c := e.c
	if e.breaks != nil && !e.breaks.any() {
		e.breaks = nil
	}
	e.frame = c.Push()
	defer c.Pop(e.frame)
	if e.breaks != nil {
		defer subtotal.SetNearest(c, e.breaks.start(c))
		defer e.breaks.finish()
		if err := e.breaks.runIf(c, subtotal.BeginAction, e.breaks.begin); err != nil {
			return none, err
		}
	}
	if err := e.level(source, 0, true); err != nil && !errors.Is(err, point.ErrStop) {
		return none, err
	}
	switch e.ending {
	case answered:
		return e.value, nil
	case left:
		return c.Int.Int(int64(e.position)), nil
	}
	if e.breaks != nil && e.selected > 0 {
		if err := e.footers(true); err != nil {
			return none, err
		}
	}
	c.Clear(e.frame)
	if e.selected == 0 && e.none != nil {
		return c.Get(e.none[len(e.none)-1])
	}
	if e.breaks != nil {
		if err := e.breaks.runIf(c, subtotal.EndAction, e.breaks.end); err != nil {
			return none, err
		}
	}
	return e.result()
}

func (e *enum) result() (point.Point, error) {
	switch {
	case e.has(opThen, opTry):
		return point.Point{}, eval.Failf("no point of the list gave an answer")
	case e.value.Valid():
		return e.value, nil
	case e.selected == 0:
		return e.c.False, nil
	case e.has(opAction, opFirst, opLast):
		return e.c.None, nil
	}
	return point.Point{}, eval.Failf("there is no action; write one as @expression or Do::expression")
}

// level reads the list of one level of nesting; ends says that the levels around it are at their last points.
func (e *enum) level(source *point.List, depth int, ends bool) error {
	if loop, ok := e.reportLoop(source); ok {
		return e.reportByBatches(loop)
	}
	if depth == len(e.nested) {
		if e.every > 0 {
			source = e.grouped(source)
		}
		return each(source, e.needsLast, func(p point.Point, last bool) error { return e.row(p, last && ends) })
	}
	return each(source, e.needsLast, func(p point.Point, last bool) (err error) {
		if e.outer[depth], err = e.c.Element(p); err != nil {
			return err
		}
		e.writeAll(e.outer[:depth+1])
		inner, err := e.c.AsList(e.nested[depth])
		if err != nil {
			return err
		}
		return e.level(inner, depth+1, last && ends)
	})
}

func (e *enum) writeAll(points []point.Point) {
	for _, p := range points {
		if p.Valid() {
			e.c.Set(p)
		}
	}
}

// grouped is the source of a loop with Every::.
func (e *enum) grouped(source *point.List) *point.List {
	return point.Lazy(func(visit func(point.Point) error) error {
		var group []point.Point
		err := source.Through(func(p point.Point) (err error) {
			if p, err = e.element(p); err != nil {
				return err
			}
			if len(group) == limits.Elements {
				return eval.Failf("Every:: got %d, but a list holds at most %d points", e.every, limits.Elements)
			}
			group = append(group, p)
			if len(group) < e.every {
				return e.c.Poll()
			}
			p, group = e.c.MakeList(group...), nil
			return visit(p)
		})
		if err != nil || group == nil {
			return err
		}
		return visit(e.c.MakeList(group...))
	})
}

// row takes one innermost element through the loop.
func (e *enum) row(p point.Point, last bool) error {
	e.position++
	if err := e.c.Step(e.position); err != nil || e.position <= e.skip {
		return err
	}
	if e.breaks == nil {
		e.empty()
	}
	p, err := e.element(p)
	if err != nil {
		return err
	}
	if e.breaks == nil {
		e.write(p)
	} else if err := e.enterGroups(p); err != nil {
		return err
	}
	if e.ending, err = e.run(last); err == nil && (e.ending >= stopped || e.finished) {
		return point.ErrStop
	}
	return err
}

// empty acts on Pop?.
func (e *enum) empty() {
	if e.pop {
		e.c.Clear(e.frame)
		e.writeAll(e.outer)
	}
}
