package list

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

const listTags = "To:: By:: Number:: Num:: Bits:: Area:: Table:: Union? Intersect? Subtract? XUnion? " +
	"Nth:: Dim:: Head:: Tail:: Length? Position:: Occurs:: Reverse? Append:: Remove:: Delete:: Evaluate? Collapse? Collapse:: " +
	"Pairs? Pairs:: Product:: Group:: Columns:: Sample:: Hash64? Alpha? Column:: " +
	"Shell:: If:: While:: AWhile:: Sum:: Maximum:: Minimum:: Every:: Begin:: Key:: Key2:: KeyNum:: Select:: " +
	"Union:: Intersect:: Subtract:: XUnion:: Break:: First:: Count::"

// listImpure also has the impure tags of Str, which takes over once the result is text.
const listImpure = "Area:: Table:: Evaluate? Group:: Sample:: Shell:: If:: While:: AWhile:: Sum:: Maximum:: Minimum:: " +
	"Evaluate:: Random:: Dim::"

var listModule = &eval.Module{
	Name: "List",
	Usage: "List(list tag…)\nList(start To::end | Number::n [By::step])\nList(To::n)\nList(Bits::n)\nList(Dim:D)\nList(@expression)\n" +
		"List(Area::file)\nList(Dim:D Area::file Table::t)\nList(Union? | Intersect? | Subtract? | XUnion? list…)",
	Help: "Makes a list (of steps, set bits, a dimension's points, an expression's values until it fails, or a file's lines or rows), and " +
		"applies tags to it from left to right. Parts: Nth, Dim, Head, Tail (a negative n counts from the other end), To, Bits, Select, " +
		"Sample. Questions: Length?, Position, Occurs, Hash64?, and for a list of pairs Key, Key2 and KeyNum. Changes: Reverse?, Append, " +
		"Remove or Delete (after Num::n, the first n; with three colons it cannot fail), Evaluate?, Collapse. Shapes: Pairs, Product, " +
		"Group, Columns. With each element in the context, and also under an earlier Shell: If and While (after any Sum and AWhile), " +
		"Maximum, Minimum, Group::test, and Every with Begin and Sum. Sets, in order of first appearance: Union, Intersect, Subtract, XUnion. " +
		"Alpha? and Column (text, Tab or CSV) join the elements, and any tags after text go to Str. A result that is an expression is evaluated.",
	Examples: []eval.Example{
		{Source: `= List((a b c d) Reverse? Head::2)`, Output: `List:(NId:d NId:c)`},
		{Source: `= List(1 To::9 By::2 If::{Int* <> 5} Column::", ")`, Output: `Alpha:"1, 3, 7, 9"`},
	},
	Min: 1, Max: eval.Many, Tags: listTags, AnyTags: true, Pure: true, ImpureTags: listImpure,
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
	Min:      1, Max: eval.Many, Tags: listTags, AnyTags: true, Pure: true, ImpureTags: listImpure, Run: runList,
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
	h := chain{c: c, rest: args}
	p, err := h.start()
	for err == nil && len(h.rest) > 0 {
		if p = p.Open(); p.IsText() {
			return c.Call("Str", append([]point.Point{p}, h.rest...)...)
		}
		if !p.IsList() {
			break
		}
		h.l, h.dim = p.List(), p.Dim()
		var next point.Point
		if next, err = h.apply(h.take()); next.Valid() {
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
	all := h.waiting
	h.waiting = nil
	for _, tag := range all {
		into := &h.waiting
		for _, name := range names {
			if isTag(tag, name) {
				into = &tags
			}
		}
		*into = append(*into, tag)
	}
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
	case t.Asks():
		return h.ask(arg)
	}
	switch t.Name {
	case "Nth":
		return h.nth(arg)
	case "Dim":
		return h.firstOn(arg)
	case "Head", "Tail":
		return h.cut(arg)
	case "To", "Position", "Occurs":
		return h.search(arg)
	case "Bits":
		return h.byBits(arg)
	case "Sample":
		return h.sample(arg)
	case "Append":
		return h.append(arg)
	case "Remove", "Delete":
		return h.remove(arg)
	case "Collapse":
		return h.collapse(arg)
	case "Pairs":
		return h.pairs(arg)
	case "Product":
		return h.product(arg)
	case "Group":
		return h.group(arg)
	case "Columns":
		return h.columns(arg)
	case "Column":
		return h.join(arg)
	case "Key", "Key2", "KeyNum":
		return h.lookUp(arg)
	case "Select":
		return h.selectRuns(arg)
	case "Union", "Intersect", "Subtract", "XUnion":
		return h.combine(t.Name, arg)
	case "If", "While":
		return h.filter(arg)
	case "Maximum", "Minimum":
		return h.extreme(arg)
	case "Every", "Begin":
		return h.every(arg)
	case "Num", "Number", "Sum", "AWhile":
		h.waiting = append(h.waiting, arg)
		return none, nil
	case "Shell":
		h.shell, err = h.c.AsShell(arg)
		return none, err
	case "Break":
		return none, eval.Failf("Break:: has no use, as Tally divides its work among the cores by itself")
	}
	return none, unknownTag(t, listTags)
}

// ask acts on a tag without a value.
func (h *chain) ask(arg point.Point) (point.Point, error) {
	switch arg.Tag().Name {
	case "Length":
		n, err := h.l.Len()
		return h.c.Int.Int(int64(n)), err
	case "Reverse":
		return h.reverse()
	case "Evaluate":
		return h.evaluate()
	case "Collapse":
		return h.collapse(arg)
	case "Pairs":
		return h.pairs(arg)
	case "Hash64":
		return hashOf(h.c, h.c.List.List(h.l))
	case "Alpha":
		return h.join(arg)
	}
	return point.Point{}, unknownTag(arg.Tag(), listTags)
}

func unknownTag(t *point.Tag, known string) error {
	forms := strings.Fields(known)
	for _, form := range forms {
		if form == t.Form() {
			return eval.Failf("%s is for making a list, and cannot be applied to one", form)
		}
	}
	return eval.Failf("it does not take the tag %s%s", t.Form(), spell.Hint(t.Form(), forms))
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
