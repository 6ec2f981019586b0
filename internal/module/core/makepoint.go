package core

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var makingPoints = []*eval.Module{
	{
		Name: "Self", Usage: "Self(p [Dim:D])", Help: "Gives its prepared argument; with a dimension of the same type, as a point on that one.",
		Examples: []eval.Example{{Source: "Dim Age Integer\n= Self(40 Dim:Age)", Output: "Age:40"}},
		Min:      1, Max: eval.Many, AnyTags: true, Pure: true,
		Run: func(_ *eval.Ctx, args []point.Point) (point.Point, error) {
			p := args[0]
			if len(args) < 2 || args[1].AsDim() == nil {
				return p, nil
			} else if d := args[1].AsDim(); d.Type != p.Type() {
				return p, eval.Want(p, "a point of type "+d.Type.String())
			}
			return args[1].AsDim().Convert(p)
		},
	},
	{
		Name: "MakeP", Usage: "MakeP(Dim:D)\nMakeP(Dim:D value… [To::p] [Number::n])\nMakeP(Dim:D Special::kind [value])\nMakeP(Tag:Name [value])",
		Help:     "Builds a point on D: a new one, one from its parts (such as year, month and day), or a multiple. Acceptors and projections play no part.",
		Examples: []eval.Example{{Source: `= MakeP(Dim:Int 1 To::5 9)`, Output: "Int:1..5,9"}},
		Min:      1, Max: eval.Many, AnyTags: true, Params: makePTags, Role: eval.RoleConstruction, Harmless: hasValue, Run: makeP,
	},
	{
		Name: "MakePm", Usage: "MakePm([Dim:D] p…)", Help: "Merges values, ranges and multiples into one multiple on D, leaving out UV4:none.",
		Examples: []eval.Example{{Source: `= MakePm(Dim:Int 2 Int:6..8)`, Output: "Int:2,6..8"}},
		Min:      1, Max: eval.Many, Pure: true, Run: makePm,
	},
	{
		Name: "Coerce", Usage: "Coerce(Dim:D p)",
		Help:     "Converts p to D by the built-in rules: numbers are rounded, text is read, and a date gives the period that holds it or the range that it covers.",
		Examples: []eval.Example{{Source: `= Coerce(Dim:UMonth UDate:2030-05-17)`, Output: "UMonth:May-30"}},
		Min:      2, Max: 2, AnyTags: true, KeepsAll: true,
		Role: eval.RoleCoercion, Harmless: eval.Always,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			d, err := c.AsDim(args[0])
			if err != nil {
				return args[0], err
			}
			return c.Coerce(d, args[1])
		},
	},
	{
		Name: "Project", Usage: "Project(Dim:B p)\nProject(B:value A:value)\nProject(B:default A..)\nProject(Dim:B Dim:A tags)",
		Help:     "B:=p. Converts p to B through a table, or without one as Coerce does. The other forms fill and make the table from A to B.",
		Examples: []eval.Example{{Source: "Eval Project(Alpha:\"one\" 1)\n= Alpha:=1", Output: `Alpha:"one"`}},
		Min:      2, Max: 2, KeepsAll: true, Params: projectParams,
		Role: eval.RoleProjection, Harmless: onlyConverts,
		Run: project, Binary: sameDimension, Shift: eval.Relabels,
		Unsettles: func(args []point.Point) bool { return len(args) != 2 || args[0].AsDim() == nil },
	},
	{
		Name: "PRUpd", Usage: "PRUpd(reference p)", Help: "Puts p in the cell of a PointReference point, which all its copies share, and gives the reference.",
		Examples: []eval.Example{{Source: "Dim Cell PointReference\nC MakeP(Dim:Cell 1)\n= Int:=PRUpd(Cell* 9)", Output: "Int:9"}},
		Min:      2, Max: 2,
		Run: func(_ *eval.Ctx, args []point.Point) (point.Point, error) {
			cell, ok := args[0].Object().(*point.Cell)
			if !ok {
				return args[0], eval.Want(args[0], "a point on a PointReference dimension")
			}
			if point.Contains(args[1].Content(), func(p point.Point) bool { return p.Is(point.PointRef) }) {
				return args[0], eval.Failf("a cell cannot hold a list of cells")
			}
			cell.Value = args[1].Content()
			return args[0], nil
		},
	},
}

// hasValue is false for MakeP(Dim:D), which makes a new point each time.
func hasValue(args []point.Point) bool { return len(args) >= 2 }

// onlyConverts is false for a call of Project with tags, which makes or removes a table.
func onlyConverts(args []point.Point) bool { return len(args) <= 2 }

// A pointPart is what a tag of MakeP contributes.
type pointPart uint8

const (
	noPart pointPart = iota
	rangeEnd
	rangeLength
	specialKind
	inputLine
)

var makePTags = eval.Cases[pointPart](
	eval.InOrder("Dim:D", "the dimension of the point; or Tag:Name, to make a tag"),
	eval.InOrder("value…", "its value, its parts, or the values of a multiple"),
	eval.Case("To::p", rangeEnd, "extends the value before it to a range that ends at p"),
	eval.Case("Number::n, Num::n", rangeLength, "extends the value before it to a range of n values"),
	eval.Case("Special::kind", specialKind,
		"makes a relation (GT, GE, LT, LE, NE) to the value after it, or a special point (All, AllCnf, Current, PCurrent, Undefined, Sample, Now)"),
	eval.Case("StdIn?, StdIn::prompt", inputLine, "reads the value from a line of standard input").Impure(),
)

func partOf(arg point.Point) pointPart {
	if t := arg.Tag(); t != nil {
		part, _ := makePTags.Of(t)
		return part
	}
	return noPart
}

func makeP(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if args[0].TagName() != "" {
		return makeTag(c, args)
	}
	d, values := args[0].AsDim(), args[1:]
	switch {
	case d == nil:
		return args[0], eval.Want(args[0], "a dimension, such as Dim:Int")
	case len(values) == 0:
		return c.NewPoint(d)
	case d == c.Tag:
		return makeTag(c, values)
	case d == c.Dim:
		return makeDim(c, values[0])
	case d.Type == point.Shell || d.Type == point.PointRef:
		return d.Convert(values[0])
	}
	switch partOf(values[0]) {
	case specialKind:
		return makeSpecial(c, d, values)
	case inputLine:
		return readInput(c, d, values[0])
	}
	if len(values) == 1 && values[0].IsList() && d.Type != point.ListType && !d.Type.IsText() {
		var err error
		if values, err = values[0].List().Points(); err != nil || len(values) == 0 {
			return args[1], eval.Want(args[1], "a list with a value in it")
		} else if len(values) > 1 && d.Type.Behavior().Build == nil {
			return c.List.List(point.Labelled(d, values)), nil
		}
	}
	if build := d.Type.Behavior().Build; build != nil && values[0].Open().Type() != d.Type {
		return build(d, values)
	}
	if len(values) == 1 && d.Type == point.ListType {
		return c.Coerce(d, values[0])
	} else if len(values) == 1 {
		return d.Convert(roundable(d, values[0]))
	}
	return makeMultiple(c, d, values)
}

// roundable reads numeric text as a number, since MakeP rounds where Coerce would refuse.
func roundable(d *point.Dim, p point.Point) point.Point {
	if n, ok := p.Number(); ok && n.IsReal && p.IsText() && d.Type.IsInteger() {
		return d.Space.Num.Real(n.Real)
	}
	return p
}

func makeTag(c *eval.Ctx, args []point.Point) (point.Point, error) {
	name, err := c.TagSpelling(args[0].Bare(), "")
	t := point.Tag{Name: name}
	if len(args) > 1 {
		t.Value = args[1]
	}
	return c.MakeTag(t), err
}

type dimCopies struct{ count int }

func makeDim(c *eval.Ctx, p point.Point) (point.Point, error) {
	like := p.AsDim()
	if like == nil && (p.IsName() || p.IsText()) {
		return c.Dim.Read(p.Bare())
	} else if like == nil {
		return p.Dim().Point(), nil
	}
	copies := point.State[dimCopies](c.Space)
	copies.count++
	d, err := c.Areas.Declare(fmt.Sprintf("%s_%d", like.Name, copies.count), like.Type, like.Attrs)
	if err != nil {
		return p, err
	}
	return d.Point(), nil
}

func makeSpecial(c *eval.Ctx, d *point.Dim, args []point.Point) (point.Point, error) {
	words := []string{"LT", "LE", "GT", "GE", "NE", "All", "AllCnf", "Current", "PCurrent", "Undefined", "Sample", "Now"}
	word, err := c.AsWord(args[0], words...)
	if err != nil {
		return args[0], err
	}
	i := slices.Index(words, word)
	if i >= 5 {
		return d.Special([]point.Kind{point.All, point.AllConfirmed, point.Current, point.Previous, point.Undefined, point.Sample, point.Now}[i-5]), nil
	}
	if len(args) < 2 {
		return args[0], eval.Failf("Special::%s needs a value after it", word)
	}
	p, err := makeP(c, append([]point.Point{d.Point()}, args[1:]...))
	if err != nil {
		return p, err
	}
	if !p.IsSingle() || !d.Type.Ordered() || d.Type.IsName() && word != "NE" {
		return p, eval.Failf("there is no relation %s for %s", word, p)
	}
	return point.Relate(point.LT+point.Rel(i), p), nil
}

func readInput(c *eval.Ctx, d *point.Dim, tag point.Point) (point.Point, error) {
	if !tag.Tag().Asks() {
		prompt, err := c.AsText(tag)
		if err != nil {
			return tag, err
		}
		fmt.Fprint(c.Streams.Writer(eval.Prompt), prompt)
	}
	_ = c.Stdout.Flush() // a bufio.Writer keeps its error for the last Flush, which reports it
	line, err := syntax.ReaderLines(c.Stdin)()
	if err != nil && !errors.Is(err, io.EOF) {
		return tag, err
	}
	if line == "" {
		return tag, eval.Failf("there is no line of input")
	}
	if d.Type == point.ListType {
		return c.ParseList(d, line)
	}
	return d.Read(line)
}

func makeMultiple(c *eval.Ctx, d *point.Dim, args []point.Point) (point.Point, error) {
	if !d.Has(point.Multiple) {
		return point.Point{}, eval.Failf("several values need the attribute Multiple on %s", d.Name)
	}
	var spans []point.Span
	for _, arg := range args {
		t, part := arg.Tag(), partOf(arg)
		if t != nil && (len(spans) == 0 || part != rangeEnd && part != rangeLength) {
			return arg, eval.Want(arg, "a value, or To:: or Number:: after one")
		}
		p, err := c.Get(arg)
		if err == nil && part == rangeLength {
			p, err = lastOf(c, spans[len(spans)-1].Lo, p)
		}
		if err == nil {
			p, err = d.Convert(roundable(d, p))
		}
		if err == nil && p.Spans() == nil {
			err = eval.Want(p, "a value or a range")
		}
		if err != nil {
			return p, err
		}
		if t == nil {
			spans = append(spans, p.Spans()...)
			continue
		}
		last := &spans[len(spans)-1]
		last.Hi, last.IsRange = p.Spans()[0].Hi, true
		if !p.IsText() && !p.IsName() && point.Order(last.Lo, last.Hi) > 0 {
			return p, eval.Failf("the range from %s to %s runs backwards", last.Lo, last.Hi)
		}
	}
	return d.Compound(spans), nil
}

// lastOf is the last of count values that start at first.
func lastOf(c *eval.Ctx, first, count point.Point) (point.Point, error) {
	n, err := c.AsInt(count)
	if err != nil {
		return count, err
	}
	return c.Call("Plus", first, c.Int.Int(n-1))
}

func makePm(_ *eval.Ctx, args []point.Point) (point.Point, error) {
	d := args[0].AsDim()
	if d == nil {
		d = args[0].Dim()
	} else {
		args = args[1:]
	}
	var spans []point.Span
	for _, p := range slices.DeleteFunc(args, point.Point.IsNone) {
		if t := p.Type(); p.Spans() == nil || !d.Type.Ordered() && len(args) > 1 && d.Type.Rep() != point.RepInt ||
			t != d.Type && !d.Type.IsText() && (!d.Type.IsName() || !t.IsText() && !t.IsName()) {
			return p, eval.Want(p, "values of type "+d.Type.String())
		}
		moved, err := d.MapValues(p, d.Convert)
		if err != nil {
			return p, err
		}
		spans = append(spans, moved.Spans()...)
	}
	if len(spans) == 0 {
		return point.Point{}, eval.Failf("there is no value to merge")
	}
	return d.Compound(spans), nil
}

// sameDimension is B:=p where p is on B already, or is an integer for another Integer dimension.
func sameDimension(c *eval.Ctx, target, p point.Point) point.Point {
	switch d := target.AsDim(); {
	case d == nil || !p.IsSingle() || d == c.Dim || c.Projection(d, p.Dim()) != nil:
	case d == p.Dim():
		return p
	case d.Type == point.Integer && p.Type() == point.Integer:
		return d.Int(p.Int())
	}
	return point.Point{}
}

func project(c *eval.Ctx, args []point.Point) (point.Point, error) {
	target, source := args[0], args[1]
	to := target.AsDim()
	switch {
	case target.Tag() != nil || source.Tag() != nil:
		return target, eval.Failf("want the two points before any tag")
	case to != nil && source.AsDim() != nil && (len(args) > 2 || to != c.Dim && !to.Type.IsName() && !to.Type.IsText() && to.Type != point.Shell):
		return projectionTable(c, to, source.AsDim(), args[2:], point.Point{})
	case to != nil:
		c.Dropped(c.Calling(), "tags are for making a table", args[2:]...)
		return c.Project(to, source)
	case source.Kind() == point.All:
		return projectionTable(c, target.Dim(), source.Dim(), args[2:], point.Quote(target))
	}
	c.Dropped(c.Calling(), "tags are for making a table", args[2:]...)
	table := c.Projection(target.Dim(), source.Dim())
	if table == nil {
		table = new(eval.Projection)
		c.SetProjection(target.Dim(), source.Dim(), table)
	}
	key := source.Key()
	if table.Many {
		table.Entries[key] = append(table.Entries[key], target)
	} else {
		table.Entries[key] = []point.Point{target}
	}
	return target, nil
}

// A projectionCall is the tags of a call of Project that is about a whole table.
type projectionCall struct {
	table                eval.Projection
	unique, test, remove bool
}

var projectParams = eval.Declare(func(p *projectionCall) []eval.Param {
	return []eval.Param{
		eval.Arg("Point::p", &p.table.Default, "the value for a missing entry; if quoted, it is evaluated for each"),
		eval.Arg("Update::TRUE", &p.table.Update, "enters that value in the table"),
		eval.Arg("Unique::FALSE", &p.unique, "lets the entries for a point add up to a list"),
		eval.Arg("Error::text", &p.table.Error, "the message for a missing entry"),
		eval.Arg("Define?", &p.test, "gives true if there is such a table, and otherwise fails"),
		eval.Arg("Remove?, Delete?", &p.remove, "removes the table"),
		eval.Ignored("Area::a, Cache::n, Length::n", "a table is held in memory, and sizes itself"),
	}
})

func projectionTable(c *eval.Ctx, to, from *point.Dim, tags []point.Point, fallback point.Point) (point.Point, error) {
	call := &projectionCall{table: eval.Projection{Default: fallback}, unique: true}
	err := projectParams.Read(c, tags, call)
	switch exists := c.Projection(to, from) != nil; {
	case err != nil:
	case (call.test || call.remove) && !exists:
		err = eval.Failf("there is no projection from %s to %s", from.Name, to.Name)
	case call.remove:
		c.SetProjection(to, from, nil)
	case call.test:
	case exists:
		err = eval.Failf("there is already a projection from %s to %s", from.Name, to.Name)
	default:
		call.table.Many = !call.unique
		c.SetProjection(to, from, &call.table)
	}
	return c.True, err
}
