package loop

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/store/point"
)

var enumCLModule = &eval.Module{
	Name:  "EnumCL",
	Usage: "EnumCL(list tags… @value… [Enum::list tags… @value…]…)\nexpression/list",
	Help: "Runs through a list as Enum does, with the same tags to select and number its rows, and gives the list of the values; with no " +
		"value, of the selected points.",
	Examples: []eval.Example{
		{Source: `= EnumCL(Int:1..5 If::{Int* > 3} @{Int* * 10})`, Output: `List:(Int:40 Int:50)`},
		{Source: `= {Int* + 1}/(1 5)`, Output: `List:(Int:2 Int:6)`},
	},
	Max: eval.Many, KeepsAll: true,
	Params: enumCLParams, Role: eval.RoleMapping, Harmless: eval.Always, Run: runEnumCL,
}

var enumCLParams = eval.Declare(func(g *gathering) []eval.Param {
	return slices.Concat([]eval.Param{
		eval.InOrder("list", "the points to run through"),
		eval.Action("value…", g, (*gathering).addValue, "a quoted expression, a list of expressions, or the result's Dim:D"),
		eval.Action("Enum::list", g, (*gathering).addSource, "goes on with another list, which has its own tags and values"),
		eval.Action("Ignore::p", &g.last[0].rows, (*rows).addIgnored, "leaves out the later values that equal p"),
		eval.Arg("Evaluate?", &g.last[0].evaluate, "evaluates each value once more"),
		eval.Arg("Collapse?", &g.last[0].collapse, "opens the nested lists of the source"),
		eval.Arg("SetOf?", &g.isSet, "keeps only the first appearance of each value"),
		eval.ArgAs("Dim::D", &g.dim, asListDim, "the dimension of the result, of type List"),
		eval.Arg("Lazy?", &g.lazy, "computes each value only when it is read"),
		eval.Action("Agg::files", g, (*gathering).addAreas, "opens aggregate areas for the call").Impure(),
		eval.Arg("NoError?", &g.lenient, "passes over the files of Agg:: that cannot be opened"),
		eval.Action("Column::n", g, (*gathering).setColumn, "sets RCV's next column"),
	}, g.last[0].loopParams())
})

// A collector gathers the values of an EnumCL.
type collector struct {
	points   []point.Point
	ignored  []point.Point // by the Ignore:: tags that this row has passed
	evaluate bool
	isSole   bool            // there is one source, so the short cut may give its values as they are
	whole    *point.List     // if it has
	seen     *point.Distinct // nil unless the result is a set
}

func (o *collector) add(c *eval.Ctx, p point.Point) (err error) {
	if o.evaluate {
		if p, err = c.Element(p); err != nil {
			return err
		}
	}
	for _, q := range o.ignored {
		if point.Equal(p, q) {
			return nil
		}
	}
	if o.seen != nil && !o.seen.Add(p) {
		return nil
	}
	return o.keep(p)
}

func (o *collector) list() *point.List {
	if o.whole != nil {
		return o.whole
	}
	return point.ListOf(o.points)
}

func (o *collector) keep(p point.Point) error {
	if err := point.ReserveNext(o.points); err != nil {
		return err
	}
	o.points = append(o.points, p)
	return nil
}

// A segment is one source of an EnumCL, and its tags.
type segment struct {
	rows
	source             point.Point
	collapse, evaluate bool
}

// A gathering is one call of EnumCL.
type gathering struct {
	c                    *eval.Ctx
	segments             []segment
	last                 [1]segment // the one whose tags are being read; an array, so that it can be all of segments
	dim                  *point.Dim
	isSet, lazy, lenient bool
	areas                []point.Point
}

func runEnumCL(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	if len(args) < 2 {
		return result, eval.Failf("want a list, and then a value or a tag")
	}
	c.ReviewMapping(c.Calling(), args[0])
	source, args, err := takeSource(args)
	if err != nil {
		return result, err
	}
	g := &gathering{c: c, dim: c.List}
	g.last[0] = segment{rows: rows{c: c, steps: make([]step, 0, len(args))}, source: source}
	if err := enumCLParams.Read(c, args, g); err != nil {
		return result, err
	}
	if g.segments == nil {
		g.segments = g.last[:]
	} else {
		g.segments = append(g.segments, g.last[0])
	}
	for i := range g.segments {
		if err := g.segments[i].parent.Check(); err != nil {
			return result, err
		}
	}
	if g.lazy {
		return g.deferred()
	}
	out := g.newCollector()
	out.isSole = len(g.segments) == 1
	leave, err := g.gather(out, nil)
	switch {
	case err != nil || leave.Valid():
		return leave, err
	case g.dim.Entries != nil:
		return g.dim.ListFor(out.list())
	}
	return g.dim.List(out.list()), nil
}

func (g *gathering) addValue(arg point.Point) (err error) {
	if arg.AsDim() == nil {
		return g.last[0].addAction(arg)
	}
	g.dim, err = asListDim(g.c, arg)
	return err
}

func asListDim(c *eval.Ctx, arg point.Point) (*point.Dim, error) {
	d, err := c.AsDim(arg)
	if err == nil && d.Type != point.ListType {
		err = eval.Wrong(arg, d.Point(), "a dimension of type List")
	}
	return d, err
}

func (g *gathering) addSource(tag point.Point) error {
	g.segments = append(g.segments, g.last[0])
	g.last[0] = segment{rows: rows{c: g.c}, source: tag}
	return nil
}

func (r *rows) addIgnored(tag point.Point) error {
	r.steps = append(r.steps, step{op: opIgnore, arg: tag.Tag().Value.Unquote()})
	return nil
}

func (g *gathering) addAreas(tag point.Point) error {
	files, err := g.c.AsPoints(tag)
	g.areas = append(g.areas, files...)
	return err
}

func (g *gathering) setColumn(tag point.Point) error {
	n, err := g.c.AsInt(tag)
	if totals := subtotal.Nearest(g.c); totals != nil && err == nil {
		totals.Column = int(n) - 1
	}
	return err
}

func (g *gathering) newCollector() *collector {
	if g.isSet || g.dim.Has(point.Set) {
		return &collector{seen: new(point.Distinct)}
	}
	return new(collector)
}

// deferred is the result under Lazy?.
func (g *gathering) deferred() (point.Point, error) {
	if first := &g.segments[0].source; first.Kind() == point.All && g.areas == nil {
		var err error
		if *first, err = g.c.Arg(*first); err != nil {
			return *first, err
		}
	}
	l := point.Lazy(func(visit func(point.Point) error) error {
		again := *g
		again.segments = slices.Clone(g.segments)
		for i := range again.segments {
			again.segments[i].rows = *g.segments[i].fresh()
		}
		_, err := again.gather(g.newCollector(), visit)
		return err
	})
	if g.dim.Entries != nil {
		return g.dim.ListFor(l)
	}
	return g.dim.List(l), nil
}

// gather reads the sources in turn. With a reader, it hands that each row's values and keeps none.
// leave is the tag that a value gave for an outer loop, if one did.
func (g *gathering) gather(out *collector, reader func(point.Point) error) (leave point.Point, err error) {
	c := g.c
	for _, file := range g.areas {
		id, opened, openErr := g.open(file)
		if openErr != nil {
			return leave, openErr
		}
		if opened {
			defer func() {
				_, closeErr := c.Call("Area", c.MakeTag(point.Tag{Name: "Close", Value: id}))
				if err == nil {
					err = closeErr
				}
			}()
		}
	}
	for i := range g.segments {
		s := &g.segments[i]
		switch ending, err := s.gather(out, reader); {
		case err != nil || ending == left:
			return leave, err
		case ending == answered:
			return s.value, nil
		}
		for j := 0; j < len(s.none) && s.selected == 0; j++ {
			if _, err := c.Get(s.none[j]); err != nil {
				return leave, err
			}
		}
	}
	return leave, nil
}

func (g *gathering) open(file point.Point) (id point.Point, opened bool, err error) {
	open := func() (point.Point, error) {
		return g.c.Call("Area", file, g.c.MakeTag(point.Tag{Name: "Type", Value: g.c.NId.Named("Agg")}))
	}
	if g.lenient {
		return g.c.Try(open)
	}
	id, err = open()
	return id, err == nil, err
}

// gather reads one source. It returns ErrStop only if the reader has.
func (s *segment) gather(out *collector, reader func(point.Point) error) (ending verdict, err error) {
	source, err := openSource(s.c, s.source)
	if err != nil {
		return ending, err
	}
	if s.collapse {
		source = source.Collapsed(-1)
	}
	s.out, out.evaluate = out, s.evaluate
	if reader != nil {
		return s.feed(source, reader)
	}
	if s.gatherByBatches(source) {
		return selected, nil
	}
	if !source.IsLazy() && len(s.steps) == 1 && s.has(opAction) && out.seen == nil {
		n, _ := source.Len()
		out.points = slices.Grow(out.points, min(n, 1<<22))
	}
	frame := s.c.Push()
	defer s.c.Pop(frame)
	if action := s.soleExpression(); action.Valid() && !source.IsLazy() {
		return s.mapOver(source, action)
	}
	position, bare := 0, !s.has(opAction)
	err = each(source, s.has(opLast), func(p point.Point, last bool) (err error) {
		position++
		if s.pop {
			s.c.Clear(frame)
		}
		if ending, err = s.row(p, position, last, bare); err == nil && (ending >= stopped || s.finished) {
			return point.ErrStop
		}
		return err
	})
	if errors.Is(err, point.ErrStop) {
		err = nil
	}
	return ending, err
}

// soleExpression is the intersection or call that gives each row's value, if the segment has nothing else to do, as in e/list.
func (s *segment) soleExpression() point.Point {
	if len(s.steps) != 1 || !s.has(opAction) || s.shell != nil || s.pop || s.awhile != nil || s.evaluate || s.out.seen != nil {
		return point.Point{}
	}
	if action := s.steps[0].arg; action.IsOp(point.OpIsct) || action.IsOp(point.OpCall) {
		return action
	}
	return point.Point{}
}

// mapOver is gather for a soleExpression.
func (s *segment) mapOver(source *point.List, action point.Point) (verdict, error) {
	c, out := s.c, s.out
	n, _ := source.Len()
	for i := range n {
		p, err := c.Element(source.At(i))
		if err == nil {
			s.write(p)
			p, err = c.Eval(action)
		}
		switch {
		case err != nil:
		case p.Rep() == point.RepTag && p.IsLeave():
			if ending := s.leave(p); ending != dropped {
				return ending, nil
			}
			continue
		default:
			err = out.keep(p)
		}
		s.selected++
		if err != nil {
			return stopped, err
		}
	}
	return selected, nil
}

// feed is gather for a lazy list. The loop's frame is set aside while the reader has a value, so that neither sees the other's points.
func (s *segment) feed(source *point.List, reader func(point.Point) error) (ending verdict, err error) {
	var kept []point.Point
	bare := !s.has(opAction)
	position, ended := 0, false
	err = each(source, s.has(opLast), func(p point.Point, last bool) (err error) {
		frame := s.c.Push()
		for _, q := range kept {
			s.c.Set(q)
		}
		position++
		s.out.points = s.out.points[:0]
		ending, err = s.row(p, position, last, bare)
		if !s.pop {
			kept = s.c.AppendFrame(kept[:0], frame)
		}
		s.c.Pop(frame)
		for i := 0; i < len(s.out.points) && err == nil; i++ {
			err = reader(s.out.points[i])
		}
		if ended = err == nil && (ending >= stopped || s.finished); ended {
			return point.ErrStop
		}
		return err
	})
	if ended {
		err = nil
	}
	return ending, err
}

// row takes one element through the steps; bare says that there is no value, so that the element is its own.
func (s *segment) row(p point.Point, position int, last, bare bool) (verdict, error) {
	err := s.c.Step(position)
	if err == nil {
		p, err = s.element(p)
	}
	if err != nil {
		return stopped, err
	}
	s.write(p)
	s.out.ignored = s.out.ignored[:0]
	v, err := s.run(last)
	if err != nil || v != selected || !bare || s.replaced {
		return v, err
	}
	if !p.Valid() {
		p = s.c.Int.Int(int64(position))
	}
	return v, s.out.add(s.c, p)
}
