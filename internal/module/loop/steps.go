package loop

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

type op uint8

const (
	opAction op = iota
	opFirst
	opLast
	opIf
	opIfOnce
	opWhile
	opUntil
	opNum
	opIndex
	opContext
	opSum
	opParent
	opIgnore
	opCalc
	opTry
	opThen
)

// A step is a tag or an action, with what it remembers from row to row.
type step struct {
	op     op
	arg    point.Point // the tag, the action, or Index's next point
	left   int64       // how many more rows Num or First lets by
	sums   eval.Running
	parent *eval.Parent
}

// A verdict is what became of a row.
type verdict uint8

const (
	selected verdict = iota
	dropped
	stopped  // the row is dropped, and the loop ends in the ordinary way
	answered // the loop ends at once, with rows.value as its result
	left     // an action has left the loop
)

// rows applies steps to one row after another.
type rows struct {
	c      *eval.Ctx
	steps  []step
	shell  *point.Dim
	pop    bool
	id     string
	awhile []point.Point
	none   []point.Point
	parent eval.Parent

	// out collects the values of the actions; if it is nil, value is that of the last.
	out   *collector
	value point.Point

	selected int
	replaced bool // First or Last has run for the present row
	finished bool // the present row is the last to be read
}

// selectingParams declares the tags that Enum, EnumCL and Sort all take.
func (r *rows) selectingParams() []eval.Param {
	return []eval.Param{
		eval.Action("If::test", r, stepOf(opIf), "drops a row that fails the test"),
		eval.Action("While::test", r, stepOf(opWhile), "ends the loop before the first row that fails the test"),
		eval.Action("Parent::p", r, (*rows).addParent, "puts p in the context for each row, for PIf::"),
		eval.Action("PIf::test", r, (*rows).addParentTest, "an If:: that is tested again only when Parent:: changes"),
		eval.Action("Context::p", r, stepOf(opContext), "puts p in the context; UV4:Skip drops the row"),
		eval.Action("ContextP::list", r, stepOf(opContext), "puts each of a list's points in the context"),
		eval.Action("Index::Dim:D", r, (*rows).addIndex, "numbers the rows in the context, from 1 on D, or from a point that is given"),
		eval.Action("Sum::p", r, stepOf(opSum), "keeps a running total of p, or of each of a list, in the context").Term(),
		eval.ArgAs("Shell::Dim:S", &r.shell, (*eval.Ctx).AsShell, "puts the row's point in the context under the shell S"),
		eval.Arg("Pop?", &r.pop, "clears the points of each row before the next"),
		eval.Arg("Id::name", &r.id, "names the loop, so that an action can give End::name or Continue::name"),
		eval.Ignored("Prefetch?", "it was only for speed"),
	}
}

// loopParams declares the tags that Enum and EnumCL both take.
func (r *rows) loopParams() []eval.Param {
	return append(r.selectingParams(),
		eval.Action("IfOnce::test", r, stepOf(opIfOnce), "drops rows until one passes the test, and ends the loop after that one"),
		eval.Action("Until::test", r, stepOf(opUntil), "ends the loop before the first row that passes the test"),
		eval.RawArgs("AWhile::test", &r.awhile, "ends the loop after the first selected row that fails the test"),
		eval.Action("Num::n, Number::n", r, (*rows).addLimit, "ends the loop once n rows have come this far; without a list, runs n rounds"),
		eval.Action("Do::action", r, actionOf(opAction), "an action, which needs no quote"),
		eval.Action("First::action", r, actionOf(opFirst), "stands in for the later actions in the first row that comes this far"),
		eval.Action("Last::action", r, actionOf(opLast), "stands in for the later actions in the list's last row"),
		eval.RawArgs("None::p", &r.none, "evaluated if the list selects no row; it is then Enum's result"),
	)
}

// selectParams reads the tags that another module hands to Select.
var selectParams = eval.Declare((*rows).loopParams)

// stepOf makes the reader of a tag that is evaluated for each row.
func stepOf(kind op) func(*rows, point.Point) error {
	return func(r *rows, tag point.Point) error {
		r.steps = append(r.steps, step{op: kind, arg: tag})
		return nil
	}
}

// actionOf makes the reader of a tag whose value is an action.
func actionOf(kind op) func(*rows, point.Point) error {
	return func(r *rows, tag point.Point) error {
		r.steps = append(r.steps, step{op: kind, arg: tag.Tag().Value, left: 1})
		return nil
	}
}

// addAction takes an untagged action.
func (r *rows) addAction(action point.Point) (err error) {
	if action.Kind() == point.All {
		action, err = r.c.Arg(action)
	}
	r.steps = append(r.steps, step{op: opAction, arg: action})
	return err
}

func (r *rows) addLimit(tag point.Point) error {
	n, err := r.c.AsInt(tag)
	r.steps = append(r.steps, step{op: opNum, left: n})
	return err
}

func (r *rows) addIndex(tag point.Point) error {
	first, err := r.c.IndexStart(tag)
	r.steps = append(r.steps, step{op: opIndex, arg: first})
	return err
}

func (r *rows) addParent(tag point.Point) error {
	r.parent.Value = tag
	r.joinParent()
	return nil
}

func (r *rows) addParentTest(tag point.Point) error {
	r.parent.Test = tag
	r.joinParent()
	return nil
}

// joinParent makes a step once there is both a Parent:: and a PIf::.
func (r *rows) joinParent() {
	if r.parent.Value.Valid() && r.parent.Test.Valid() {
		r.steps = append(r.steps, step{op: opParent, parent: new(r.parent)})
		r.parent = eval.Parent{}
	}
}

// fresh returns a copy of r, which has not run, for one more reading.
func (r *rows) fresh() *rows {
	again := *r
	again.steps = slices.Clone(r.steps)
	for i, s := range r.steps {
		if s.parent != nil {
			parent := *s.parent
			again.steps[i].parent = &parent
		}
	}
	return &again
}

func (r *rows) has(ops ...op) bool {
	for i := range r.steps {
		if slices.Contains(ops, r.steps[i].op) {
			return true
		}
	}
	return false
}

// element evaluates an element of the source, unless it is to go into a shell.
func (r *rows) element(p point.Point) (point.Point, error) {
	if r.shell != nil {
		return p, nil
	}
	return r.c.Element(p)
}

// write puts a row's point in the context. A loop without a source has the zero Point.
func (r *rows) write(p point.Point) {
	switch {
	case !p.Valid():
	case r.shell != nil:
		r.c.Set(r.shell.Wrap(p))
	default:
		r.c.Set(p)
	}
}

// run applies the steps to the row that is in the context; last says that it ends the source.
func (r *rows) run(last bool) (verdict, error) {
	r.replaced = false
	for i := range r.steps {
		var v verdict
		var err error
		switch s := &r.steps[i]; {
		case s.op > opLast:
			v, err = r.apply(s)
		case s.op == opAction && !r.replaced:
			v, err = r.act(s.arg)
		case s.op == opFirst && s.left > 0, s.op == opLast && last:
			s.left, r.replaced = 0, true
			v, err = r.act(s.arg)
		}
		if err != nil || v != selected {
			return v, err
		}
	}
	r.selected++
	for _, test := range r.awhile {
		more, err := r.c.Holds(test)
		r.finished = r.finished || !more
		if err != nil {
			return stopped, err
		}
	}
	return selected, nil
}

// apply runs a step that is no action.
func (r *rows) apply(s *step) (_ verdict, err error) {
	c := r.c
	keep, otherwise := true, dropped
	switch s.op {
	case opIf:
		keep, err = c.Holds(s.arg)
	case opIfOnce:
		keep, err = c.Holds(s.arg)
		r.finished = r.finished || keep
	case opWhile, opUntil:
		keep, err = c.Holds(s.arg)
		keep, otherwise = keep == (s.op == opWhile), stopped
	case opNum:
		keep, otherwise = s.left > 0, stopped
		s.left--
	case opIndex:
		c.Set(s.arg)
		s.arg = eval.NextIndex(s.arg)
	case opContext:
		_, keep, err = c.ApplyContext(s.arg.Tag())
	case opSum:
		err = s.sums.Add(c, s.arg.Tag())
	case opParent:
		keep, err = s.parent.Passes(c)
	case opIgnore:
		r.out.ignored = append(r.out.ignored, s.arg)
	case opCalc:
		err = addCalcs(c, s.arg)
	case opTry:
		var p point.Point
		var ok bool
		if p, ok, err = c.TryUnhandled(s.arg); ok {
			r.value = p
			keep, otherwise = false, answered
		}
	case opThen:
		r.value, err = c.Get(s.arg)
		keep, otherwise = false, answered
	}
	if !keep {
		return otherwise, err
	}
	return selected, err
}

// act evaluates an action, or each of a list of them.
func (r *rows) act(action point.Point) (verdict, error) {
	if l := action.List(); l != nil && !l.IsLazy() {
		n, _ := l.Len()
		for i := range n {
			if v, err := r.actOnce(l.At(i)); err != nil || v != selected {
				return v, err
			}
		}
		return selected, nil
	}
	return r.actOnce(action)
}

func (r *rows) actOnce(action point.Point) (verdict, error) {
	if r.out == nil {
		action = action.Unquote()
	}
	p, err := r.c.Eval(action)
	if err != nil {
		return stopped, err
	}
	if p.Rep() == point.RepShell && (action.Kind() == point.Current || action.Kind() == point.Previous || action.IsOp(point.OpValue)) {
		p = p.Inner()
	}
	switch {
	case p.Rep() == point.RepTag && p.IsLeave():
		return r.leave(p), nil
	case r.out != nil:
		return selected, r.out.add(r.c, p)
	}
	r.value = p
	return selected, nil
}

// leave acts on an End or Continue tag.
func (r *rows) leave(p point.Point) verdict {
	switch t := p.Tag(); {
	case t.Asks():
		return left
	case r.id == "" || !strings.EqualFold(t.Value.Plain(), r.id):
		r.value = p
		return answered
	case t.Name == "Continue":
		r.selected++
		return dropped
	}
	return left
}

// each reads a source. Only if needsLast is set does it tell which element is the last,
// as a lazy list must then be read one element ahead. It passes on visit's ErrStop.
func each(source *point.List, needsLast bool, visit func(p point.Point, last bool) error) error {
	if !source.IsLazy() {
		n, _ := source.Len()
		for i := range n {
			if err := visit(source.At(i), i == n-1); err != nil {
				return err
			}
		}
		return nil
	}
	if !needsLast {
		return source.Through(func(p point.Point) error { return visit(p, false) })
	}
	var held point.Point
	err := source.Through(func(p point.Point) error {
		p, held = held, p
		if !p.Valid() {
			return nil
		}
		return visit(p, false)
	})
	if err != nil || !held.Valid() {
		return err
	}
	return visit(held, true)
}

// blanks is the source of a loop that only has a count.
type blanks int

func (n blanks) Len() int         { return int(n) }
func (blanks) At(int) point.Point { return point.Point{} }

// takeSource removes a loop's source from its arguments. That is the first of them; after a tag it is
// the count of Num::, or else the first that is untagged or an Enum::.
func takeSource(args []point.Point) (source point.Point, rest []point.Point, err error) {
	at := 0
	if len(args) == 0 || args[0].Tag() != nil && !isTag(args[0], "Enum") {
		if at = slices.IndexFunc(args, isCount); at < 0 {
			at = slices.IndexFunc(args, func(p point.Point) bool { return p.Tag() == nil || isTag(p, "Enum") })
		}
	}
	if at < 0 {
		return source, nil, eval.Failf("want a list to run through, or Num:: for a number of rounds")
	}
	source = args[at]
	copy(args[1:], args[:at])
	return source, args[1:], nil
}

// openSource reads what takeSource found, or a further Enum::.
func openSource(c *eval.Ctx, source point.Point) (*point.List, error) {
	if !isCount(source) {
		return c.AsList(source)
	}
	n, err := c.AsInt(source)
	return point.Computed(blanks(max(n, 0))), err
}

// isCount reports whether p is Num::, in either spelling.
func isCount(p point.Point) bool { return isTag(p, "Num") || isTag(p, "Number") }

func isTag(p point.Point, name string) bool { return p.Tag() != nil && p.Tag().Name == name }

// Select runs through a list in a frame of its own, as Enum would with the given tags, and calls
// visit for each selected row, with its position from 1.
func Select(c *eval.Ctx, source *point.List, tags []point.Point, visit func(p point.Point, position int) error) error {
	r := &rows{c: c}
	if err := selectParams.Read(c, tags, r); err != nil {
		return err
	}
	if err := r.parent.Check(); err != nil {
		return err
	}
	defer c.Pop(c.Push())
	position, awhile := 0, r.awhile
	r.awhile = nil
	return source.Each(func(p point.Point) (err error) {
		if p, err = r.element(p); err != nil {
			return err
		}
		r.write(p)
		position++
		v, err := r.run(false)
		switch {
		case err != nil || v == dropped:
			return err
		case v != selected:
			return point.ErrStop
		}
		if err := visit(p, position); err != nil {
			return err
		}
		for _, test := range awhile {
			if more, err := c.Holds(test); err != nil {
				return err
			} else if !more {
				return point.ErrStop
			}
		}
		return c.Step(position)
	})
}
