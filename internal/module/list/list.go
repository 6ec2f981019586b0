package list

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A listAction applies a tag to the chain's list. It returns the zero Point if the list stays as it is.
type listAction func(h *chain, tag point.Point) (point.Point, error)

var listTags = eval.Cases[listAction](
	eval.InOrder("list", "the list to start from; or a first value, a dimension, or a quoted expression to repeat until it fails"),
	eval.Case("To::p", (*chain).upTo, "at the start, the end of the steps; later, keeps the elements up to the first that equals p"),
	eval.InOrder("By::step", "at the start, the size of a step"),
	eval.Case("Number::n, Num::n", (*chain).wait, "at the start, the number of steps; before Remove::, how many to remove"),
	eval.Case("Bits::n", (*chain).byBits, "at the start, lists the positions of the bits set in n; later, keeps the elements at them"),
	eval.Case("Dim::D", (*chain).firstOn, "at the start, lists the points of D; later, gives the first element on D, as Dim:D does").Impure(),
	eval.InOrder("Area::file", "at the start, lists the lines of a file").Impure(),
	eval.InOrder("Table::t", "with Area:: and Dim:D, lists the file's rows as records on D").Impure(),
	eval.InOrder("Union?, Intersect?, Subtract?, XUnion?", "at the start, combines the lists that follow"),

	eval.Case("Nth::n", (*chain).nth, "gives the nth element, from the end if n is negative; with a list or range of positions, a list"),
	eval.Case("Head::n", (*chain).head, "keeps the first n, or with a negative n all but the last"),
	eval.Case("Tail::n", (*chain).tail, "keeps the last n, or with a negative n all but the first"),
	eval.Case("Select::p", (*chain).selectRuns, "keeps the elements that equal p, or for a range the run from its start to its end"),
	eval.Case("Sample::n", (*chain).sample, "keeps one element in n, at random").Impure(),

	eval.Case("Length?", (*chain).length, "counts the elements"),
	eval.Case("Position::p", (*chain).position, "gives the position of the first p, and fails if there is none"),
	eval.Case("Occurs::p", (*chain).occurs, "counts the elements that equal p"),
	eval.Case("Hash64?", (*chain).hash, "gives a hash of the list, the same in every run"),
	eval.Case("Key::k", lookingUp(0), "in a list of pairs, gives the value that goes with the key k"),
	eval.Case("Key2::k", lookingUp(1), "the same, with the keys in second place"),
	eval.Case("KeyNum::k", (*chain).keyPosition, "gives the position of the pair with the key k, or 0"),

	eval.Case("Reverse?", (*chain).reverse, "turns the list round"),
	eval.Case("Append::p", (*chain).append, "adds a point, or the elements of a list"),
	eval.Case("Remove::p, Delete::p", (*chain).remove, "takes out every p; fails if there is none, unless written with three colons"),
	eval.Case("Evaluate?", (*chain).evaluate, "evaluates each element").Impure(),
	eval.Case("Collapse?, Collapse::n", (*chain).collapse, "opens the nested lists, or n levels of them"),

	eval.Case("Pairs?, Pairs::Self", (*chain).pairs, "lists each element with each later one, and with Self also with itself"),
	eval.Case("Product::list", (*chain).product, "lists every combination with the elements of another list, or of several in a row"),
	eval.Case("Group::n", (*chain).group, "cuts the list into lists of n; with a test, starts a new one at each element that fails it"),
	eval.Case("Columns::n", (*chain).columns, "gives the rows of a table that has the list down n columns"),

	eval.Case("Shell::Dim:S", (*chain).setShell, "the later tags that put each element in the context also put it under S").Impure(),
	eval.Case("If::test", (*chain).filter, "keeps the elements that pass the test").Impure(),
	eval.Case("While::test", (*chain).takeWhile, "keeps the elements before the first that fails the test").Impure(),
	eval.Case("AWhile::test", (*chain).wait, "before If:: or While::, stops after the first element kept that fails the test").Impure(),
	eval.Case("Sum::p", (*chain).wait, "before If:: or While::, a running total in the context; beside Every::, what an element counts for").Impure(),
	eval.Case("Maximum::key", extremeOf(1), "gives the element with the greatest key").Impure(),
	eval.Case("Minimum::key", extremeOf(-1), "gives the element with the least key").Impure(),
	eval.Case("Every::n", (*chain).every, "keeps every nth element"),
	eval.Case("Begin::n", (*chain).every, "beside Every::, where its count starts"),

	eval.Case("Union::list", (*chain).combineWith, "the elements of either list, each once, in order of first appearance"),
	eval.Case("Intersect::list", (*chain).combineWith, "the elements of both"),
	eval.Case("Subtract::list", (*chain).combineWith, "the elements that the other list lacks"),
	eval.Case("XUnion::list", (*chain).combineWith, "the elements of just one of the two"),

	eval.Case("Alpha?", (*chain).join, "joins the elements as text"),
	eval.Case("Column::separator", (*chain).join, "joins them with text between, or Tab, or CSV"),

	eval.Case("Break::p", (*chain).refuseBreak, "always fails, as Tally divides its work among the cores by itself"),
	eval.HandedOn("First::e", "for the records of a V4IS connection, starts at the one that e reads"),
	eval.HandedOn("Count::field", "for such records, gives a point for each occurrence, up to the field's value"),
)

// groupsByTest reports whether a tag may be Group::test, which is evaluated for each element.
func groupsByTest(t *point.Tag) bool { return t.Name == "Group" && t.Value.Unquote().IsLive() }

var listModule = &eval.Module{
	Name: "List",
	Usage: "List(list tag…)\nList(start To::end | Number::n [By::step])\nList(To::n)\nList(Bits::n)\nList(Dim:D)\nList(@expression)\n" +
		"List(Area::file)\nList(Dim:D Area::file Table::t)\nList(Union? | Intersect? | Subtract? | XUnion? list…)",
	Help: "Makes a list (of steps, set bits, a dimension's points, an expression's values until it fails, or a file's lines or rows), and " +
		"applies tags to it from left to right. Once the result is text, the remaining tags go to Str; " +
		"any other result that is no list ends the call, and if it is an expression it is evaluated.",
	Examples: []eval.Example{
		{Source: `= List((a b c d) Reverse? Head::2)`, Output: `List:(NId:d NId:c)`},
		{Source: `= List(1 To::9 By::2 If::{Int* <> 5} Column::", ")`, Output: `Alpha:"1, 3, 7, 9"`},
	},
	Min: 1, Max: eval.Many, Params: listTags, AnyTags: true,
	Pure: true, ImpureWhen: groupsByTest, HandsTagsTo: "Str",
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		p, err := runList(c, args)
		if err != nil {
			return p, err
		}
		return c.Element(p)
	},
}

var listNEModule = &eval.Module{
	Name: "ListNE", Usage: "ListNE(list tag…)", Help: "List, except that a result that is an expression is not evaluated.",
	Examples: example(`= ListNE(({1 + 2} 4) Nth::1)`, `Isct:Plus(Int:1 Int:2)`),
	Min:      1, Max: eval.Many, Params: listTags, AnyTags: true,
	Pure: true, ImpureWhen: groupsByTest, HandsTagsTo: "Str", Run: runList,
}

// A chain is a list on its way through the tags of one call.
type chain struct {
	c    *eval.Ctx
	l    *point.List
	dim  *point.Dim    // of a list result
	rest []point.Point // the arguments that have not been read

	shell   *point.Dim
	waiting []point.Point // Num::, Sum:: and AWhile::, for the tag that they modify
}

func runList(c *eval.Ctx, args []point.Point) (point.Point, error) {
	call := c.Calling()
	h := chain{c: c, rest: args}
	p, err := h.start()
	last := args[0]
	for err == nil && len(h.rest) > 0 {
		p = p.Open()
		if p.IsText() {
			return c.Call("Str", append([]point.Point{p}, h.rest...)...)
		}
		if !p.IsList() {
			c.DroppedAfter(call, last, h.rest)
			break
		}
		h.l, h.dim = p.List(), p.Dim()
		last = h.take()
		var next point.Point
		next, err = h.apply(last)
		if next.Valid() {
			p = next
		}
	}
	if err == nil && len(h.waiting) > 0 {
		err = eval.Failf("%s stands alone; Num:: goes before Remove::, and Sum:: and AWhile:: before If:: or While::", h.waiting[0].Tag().Form())
	}
	return p, err
}

func (h *chain) take() (arg point.Point) {
	arg, h.rest = h.rest[0], h.rest[1:]
	return arg
}

// next reports whether the next argument is a tag with a value and one of the names.
func (h *chain) next(names ...string) bool {
	for _, name := range names {
		if len(h.rest) > 0 && isTag(h.rest[0], name) && !h.rest[0].Tag().Asks() {
			return true
		}
	}
	return false
}

// claim takes the waiting tags that have one of the names.
func (h *chain) claim(names ...string) (tags []point.Point) {
	var others []point.Point
	for _, tag := range h.waiting {
		if slices.Contains(names, tag.Tag().Name) {
			tags = append(tags, tag)
		} else {
			others = append(others, tag)
		}
	}
	h.waiting = others
	return tags
}

// apply acts on one argument. It returns the zero Point if the list stays as it is.
func (h *chain) apply(arg point.Point) (none point.Point, err error) {
	t := arg.Tag()
	switch {
	case t == nil && arg.AsDim() != nil:
		return h.firstOn(arg)
	case t == nil:
		return none, eval.Want(arg, "a tag or a dimension")
	}
	if act, ok := listTags.Of(t); ok {
		return act(h, arg)
	}
	if listTags.Takes(t) {
		return none, eval.Failf("%s is for making a list, and cannot be applied to one", t.Form())
	}
	return none, listTags.Unknown(t)
}

// wait keeps a tag for the later one that it modifies.
func (h *chain) wait(tag point.Point) (point.Point, error) {
	h.waiting = append(h.waiting, tag)
	return point.Point{}, nil
}

func (h *chain) setShell(tag point.Point) (none point.Point, err error) {
	h.shell, err = h.c.AsShell(tag)
	return none, err
}

func (h *chain) length(point.Point) (point.Point, error) {
	n, err := h.l.Len()
	return h.c.Int.Int(int64(n)), err
}

func (h *chain) hash(point.Point) (point.Point, error) { return hashOf(h.c, h.c.List.List(h.l)) }

func (*chain) refuseBreak(tag point.Point) (point.Point, error) {
	return tag, eval.Failf("Break:: has no use, as Tally divides its work among the cores by itself")
}

// result puts points on the dimension of a list result.
func (h *chain) result(points []point.Point, err error) (point.Point, error) {
	return h.dim.List(point.ListOf(points)), err
}

// each reads the list, and can be interrupted.
func (h *chain) each(visit func(p point.Point) error) error { return h.c.Each(h.l, visit) }

// positive reads a number above 0.
func (h *chain) positive(arg point.Point) (int, error) { return asPositive(h.c, arg) }

func asPositive(c *eval.Ctx, arg point.Point) (int, error) {
	n, err := c.AsInt(arg)
	if err == nil && n < 1 {
		err = eval.Wrong(arg, c.Int.Int(n), "a number above 0")
	}
	return int(n), err
}

// whole returns the list in a form that has a length and can be read by position.
func (h *chain) whole() (l *point.List, n int, err error) {
	if l = h.l; l.IsLazy() {
		var points []point.Point
		points, err = l.Points()
		l = point.ListOf(points)
	}
	n, _ = l.Len()
	return l, n, err
}

// A view is a list whose elements are computed from their positions.
type view struct {
	length int
	at     func(i int) point.Point
}

func (v view) Len() int             { return v.length }
func (v view) At(i int) point.Point { return v.at(i) }

// shortList is the length up to which a view is spread out, so that views do not pile up on one another.
const shortList = 1 << 12

func listOf(length int, at func(i int) point.Point) *point.List {
	if length > shortList {
		return point.Computed(view{length, at})
	}
	points := make([]point.Point, length)
	for i := range points {
		points[i] = at(i)
	}
	return point.ListOf(points)
}
