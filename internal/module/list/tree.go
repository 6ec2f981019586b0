package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/tree"
)

var treeModule = &eval.Module{
	Name:  "Tree",
	Usage: "Tree(Dim:D Create?)\nTree(node move… [tag])",
	Help: "Keeps trees whose nodes are points on an Integer dimension, numbered from 0. The tags act from left to right: " +
		"a move makes another node the present one, and any other tag ends the call, except that the tags after a list of nodes go to List. " +
		"A run of Enter, Return, Leave and Bottom walks the tree below the node.",
	Examples: example("Dim Part Int\nEval Tree(Dim:Part Create? New::Child New::Right New::Child)\n= Tree(Part:0 Bottom?)", "List:(Part:1 Part:3)"),
	Min:      1, Max: eval.Many, AnyTags: true, Params: treeTags, Run: runTree,
}

// A treeTag is what a tag of Tree does. Just one of the fields is set.
type treeTag struct {
	move   func(k *cursor, tag point.Point) (*tree.Node, error) // gives nil if there is no such node
	answer func(k *cursor, tag point.Point) (point.Point, error)
	part   traversalPart
}

// A traversalPart is one of a run of tags that together make a search, a walk or a listing.
type traversalPart uint8

const (
	listsNodes traversalPart = 1 + iota
	byDepth
	byWidth
	onEnter
	onReturn
	onLeave
	onBottom
)

// walkActions holds the value of each tag from onEnter on, or the zero Point.
type walkActions [onBottom + 1]point.Point

var treeTags = eval.Cases[treeTag](
	eval.InOrder("node", "the node to start from, or the dimension of a new tree"),
	eval.Case("Create?, Create::size", treeTag{move: (*cursor).create}, "moves to the root of a new tree; the size is only checked"),
	eval.Case("Root?", treeTag{move: (*cursor).root}, "moves to the root"),
	eval.Case("Parent?", treeTag{move: (*cursor).parent}, "moves to the parent"),
	eval.Case("Left?, Left::n", treeTag{move: (*cursor).left}, "moves one place or n to the left, or with 0 to the end"),
	eval.Case("Right?, Right::n", treeTag{move: (*cursor).right}, "the same to the right"),
	eval.Case("New::place", treeTag{move: (*cursor).grow}, "moves to a new node: a Child, a Parent, or one to the Left or Right"),
	eval.Case("Elevate?", treeTag{move: (*cursor).elevate}, "the children take the node's place under its parent"),
	eval.Case("Depth::test", treeTag{part: byDepth},
		"moves to the first node that passes the test, depth first; Depth::Dim:D puts each node's depth in the context for a search or walk"),
	eval.Case("Width::test", treeTag{part: byWidth}, "moves to the first node that passes the test, level by level"),
	eval.Case("ListOf?", treeTag{part: listsNodes}, "lists every match of the search after it, or the values of a walk, or else the nodes"),
	eval.Case("Enter::action", treeTag{part: onEnter}, "runs before a node's children"),
	eval.Case("Return::action", treeTag{part: onReturn}, "runs between a node's children"),
	eval.Case("Leave::action", treeTag{part: onLeave}, "runs after a node's children"),
	eval.Case("Bottom::action", treeTag{part: onBottom}, "runs at a leaf, in place of the other three"),
	eval.Case("Value::p", treeTag{answer: (*cursor).setValue}, "sets the node's value"),
	eval.Case("Value?", treeTag{answer: (*cursor).value}, "gives the node's value, evaluated"),
	eval.Case("Quoted?", treeTag{answer: (*cursor).storedValue}, "gives the node's value as it is"),
	eval.Case("Dim::D", treeTag{answer: (*cursor).valueOn}, "gives the node's value, and fails unless it is on D; Dim:D alone does the same"),
	eval.Case("Child?, Child::test", treeTag{answer: (*cursor).children}, "lists the children, or those that pass the test"),
	eval.Case("Bottom?", treeTag{answer: (*cursor).leaves}, "lists the leaves at and below the node"),
	eval.Case("Nodes?", treeTag{answer: (*cursor).count}, "counts the nodes of the whole tree"),
	eval.Case("Hash64?", treeTag{answer: (*cursor).hash}, "hashes the shape and values at and below the node"),
	eval.Case("Swap::node", treeTag{answer: (*cursor).swap}, "changes places with another node"),
	eval.Case("Delete?, Remove?, Delete::what, Remove::what", treeTag{answer: (*cursor).delete}, "deletes the Node, as is usual, or each Child"),
)

// partOf is 0 for an argument that is no part of a traversal.
func partOf(arg point.Point) traversalPart {
	if arg.Tag() == nil {
		return 0
	}
	tag, _ := treeTags.Of(arg.Tag())
	return tag.part
}

// A cursor is one call of Tree: its current node, and the tags still to come.
type cursor struct {
	c    *eval.Ctx
	node *tree.Node
	rest []point.Point

	listing bool       // ListOf? has been given
	depth   *point.Dim // from Depth::Dim:D
}

func runTree(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	k := &cursor{c: c, rest: args[1:]}
	call := c.Calling()
	first := args[0]
	if isTag(first, "Dim") {
		first = first.Tag().Value
	}
	if d := first.AsDim(); d != nil && len(args) > 1 && isTag(args[1], "Create") {
		k.node, err = create(c, d, k.take())
	} else {
		k.node, err = asNode(c, args[0])
	}
	var arg point.Point
	for err == nil && !result.Valid() {
		if len(k.rest) == 0 {
			return k.node.Point, nil
		}
		arg = k.take()
		if result, err = k.apply(arg); err == nil && !result.Valid() && tree.Find(k.node.Point) == nil {
			err = eval.Failf("the node %s has been deleted", k.node.Point)
		}
	}
	if err != nil || len(k.rest) == 0 {
		return result, err
	}
	if result.IsList() {
		return c.Call("List", append([]point.Point{result}, k.rest...)...)
	}
	c.DroppedAfter(call, arg, k.rest)
	return result, nil
}

func (k *cursor) take() (arg point.Point) {
	arg, k.rest = k.rest[0], k.rest[1:]
	return arg
}

func create(c *eval.Ctx, d *point.Dim, arg point.Point) (*tree.Node, error) {
	if !d.Type.IsInteger() && d.Type != point.Tree {
		return nil, eval.Want(d.Point(), "a dimension of type Integer")
	}
	if !arg.Tag().Asks() {
		if _, err := c.AsInt(arg); err != nil { // an estimate of the size, which is not needed
			return nil, err
		}
	}
	return tree.New(d), nil
}

func asNode(c *eval.Ctx, arg point.Point) (*tree.Node, error) {
	p, err := c.Get(arg)
	n := tree.Find(p.Open())
	if err == nil && n == nil {
		err = eval.Wrong(arg, p, "a node of a tree; Tree(Dim:D Create?) makes the first")
	}
	return n, err
}

// apply acts on one argument. A move returns the zero Point.
func (k *cursor) apply(arg point.Point) (none point.Point, err error) {
	if arg.AsDim() != nil {
		return k.valueOn(arg)
	}
	t := arg.Tag()
	if t == nil {
		return none, eval.Want(arg, "a tag or a dimension")
	}
	tag, ok := treeTags.Of(t)
	switch {
	case !ok:
		return none, treeTags.Unknown(t)
	case tag.answer != nil:
		return tag.answer(k, arg)
	case tag.part != 0:
		return k.traverse(arg)
	}
	next, err := tag.move(k, arg)
	if err == nil && next == nil {
		err = eval.Failf("%s goes off the edge of the tree from %s", t.Form(), k.node.Point)
	}
	k.node = next
	return none, err
}

func (k *cursor) create(tag point.Point) (*tree.Node, error) {
	return create(k.c, k.node.Point.Dim(), tag)
}

func (k *cursor) root(point.Point) (*tree.Node, error)      { return k.node.Root(), nil }
func (k *cursor) parent(point.Point) (*tree.Node, error)    { return k.node.Parent, nil }
func (k *cursor) elevate(point.Point) (*tree.Node, error)   { return k.node.Elevate() }
func (k *cursor) left(tag point.Point) (*tree.Node, error)  { return k.sideways(tag, true) }
func (k *cursor) right(tag point.Point) (*tree.Node, error) { return k.sideways(tag, false) }

func (k *cursor) sideways(tag point.Point, left bool) (_ *tree.Node, err error) {
	places := int64(1)
	if !tag.Tag().Asks() {
		if places, err = k.c.AsInt(tag); err != nil {
			return nil, err
		}
	}
	if places < 0 {
		return nil, eval.Wrong(tag, k.c.Int.Int(places), "0 or more places")
	}
	n := k.node
	if places == 0 && n.Parent != nil {
		if left {
			return n.Parent.First, nil
		}
		return n.Parent.Last, nil
	}
	for ; places > 0 && n != nil; places-- {
		if left {
			n = n.Left
		} else {
			n = n.Right
		}
	}
	return n, nil
}

func (k *cursor) grow(tag point.Point) (*tree.Node, error) {
	switch place, err := k.c.AsWord(tag, "Child", "Left", "Right", "Parent"); {
	case err != nil:
		return nil, err
	case place == "Child":
		return k.node.NewChild(), nil
	case place == "Parent":
		return k.node.NewParent(), nil
	default:
		return k.node.NewSibling(place == "Left"), nil
	}
}

func (k *cursor) setValue(tag point.Point) (point.Point, error) {
	p, err := k.c.Get(tag)
	if err == nil {
		k.node.Value = p
	}
	return p, err
}

func (k *cursor) storedValue(point.Point) (point.Point, error) {
	if !k.node.Value.Valid() {
		return point.Point{}, eval.Failf("the node %s has no value", k.node.Point)
	}
	return k.node.Value, nil
}

func (k *cursor) value(tag point.Point) (point.Point, error) {
	p, err := k.storedValue(tag)
	if err != nil {
		return p, err
	}
	return k.c.Element(p)
}

func (k *cursor) leaves(point.Point) (point.Point, error) {
	var leaves []point.Point
	for _, v := range k.node.ByDepth() {
		if v.First == nil {
			leaves = append(leaves, v.Point)
		}
	}
	return k.c.MakeList(leaves...), nil
}

func (k *cursor) count(point.Point) (point.Point, error) {
	return k.c.Int.Int(int64(len(k.node.Root().ByDepth()))), nil
}

func (k *cursor) hash(point.Point) (point.Point, error) { return hashOfTree(k.c, k.node) }

func (k *cursor) swap(tag point.Point) (point.Point, error) {
	other, err := asNode(k.c, tag)
	if err != nil {
		return tag, err
	}
	return k.c.True, k.node.Swap(other)
}

func (k *cursor) valueOn(arg point.Point) (point.Point, error) {
	d, err := k.c.AsDim(arg)
	if err == nil && k.node.Value.Dim() != d {
		err = eval.Failf("the node %s has no value on %s", k.node.Point, d.Name)
	}
	return k.node.Value, err
}

func (k *cursor) children(arg point.Point) (_ point.Point, err error) {
	if k.node.First == nil {
		return arg, eval.Failf("the node %s has no children", k.node.Point)
	}
	defer k.c.Pop(k.c.Push())
	var points []point.Point
	for _, child := range k.node.Children() {
		passes := arg.Tag().Asks()
		if !passes {
			k.c.Set(child.Point)
			if passes, err = k.c.Holds(arg); err != nil {
				return arg, err
			}
		}
		if passes {
			points = append(points, child.Point)
		}
	}
	return k.c.MakeList(points...), nil
}

func (k *cursor) delete(arg point.Point) (_ point.Point, err error) {
	what := "Node"
	if !arg.Tag().Asks() {
		if what, err = k.c.AsWord(arg, "Node", "Child"); err != nil {
			return arg, err
		}
	}
	if what == "Node" {
		k.node.Delete()
		return k.c.True, nil
	}
	children := k.node.Children()
	for _, child := range children {
		child.Delete()
	}
	return k.c.Int.Int(int64(len(children))), nil
}

// traverse takes the run of tags that make up a search, a walk or a listing.
func (k *cursor) traverse(arg point.Point) (none point.Point, err error) {
	var actions walkActions
	walks := false
	for {
		switch t, part := arg.Tag(), partOf(arg); {
		case part == listsNodes:
			k.listing = true
		case part == byDepth && t.Value.AsDim() != nil:
			if k.depth = t.Value.AsDim(); !k.depth.Type.IsNumber() {
				return none, eval.Wrong(arg, t.Value, "a dimension of numbers")
			}
		case part >= onEnter:
			actions[part] = t.Value
			walks = true
		case walks:
			return none, eval.Failf("the search %s must come before Enter::, Return::, Leave:: and Bottom::", t.Form())
		default:
			return k.search(arg)
		}
		if len(k.rest) == 0 || partOf(k.rest[0]) == 0 {
			break
		}
		arg = k.take()
	}
	if !walks {
		actions[onEnter] = k.node.Point.Dim().Special(point.Current)
	}
	values, err := k.walk(&actions)
	if !k.listing {
		return k.node.Point, err
	}
	return k.c.MakeList(values...), err
}

// write puts a node, and its depth if that is wanted, in the context.
func (k *cursor) write(v tree.Visit) {
	if k.depth != nil {
		depth, _ := k.depth.FromNumber(point.IntNumber(int64(v.Depth))) // any dimension of numbers can hold it
		k.c.Set(depth)
	}
	k.c.Set(v.Point)
}

// search moves to the first node that passes a test, or after ListOf? lists them all.
func (k *cursor) search(test point.Point) (none point.Point, err error) {
	visits := k.node.ByDepth
	if partOf(test) == byWidth {
		visits = k.node.ByWidth
	}
	defer k.c.Pop(k.c.Push())
	var found []point.Point
	for _, v := range visits() {
		k.write(v)
		switch passes, err := k.c.Holds(test); {
		case err != nil:
			return none, err
		case passes && !k.listing:
			k.node = v.Node
			return none, nil
		case passes:
			found = append(found, v.Point)
		}
	}
	if found == nil {
		return none, eval.Failf("no node at or below %s passes the test", k.node.Point)
	}
	return k.c.MakeList(found...), nil
}

// walk runs the actions over the tree as it stands now, whatever they do to it.
func (k *cursor) walk(actions *walkActions) (values []point.Point, err error) {
	defer k.c.Pop(k.c.Push())
	run := func(when traversalPart, v tree.Visit) {
		if action := actions[when]; action.Valid() && err == nil {
			var p point.Point
			k.write(v)
			p, err = k.c.Body(action)
			if k.listing {
				values = append(values, p)
			}
		}
	}
	var open []tree.Visit // the nodes that have been entered and not left
	leaveTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			run(onLeave, open[len(open)-1])
		}
	}
	visits := k.node.ByDepth()
	for i := 0; i < len(visits) && err == nil; i++ {
		v := visits[i]
		leaveTo(v.Depth)
		if i > 0 && visits[i-1].Depth >= v.Depth {
			run(onReturn, open[v.Depth-1])
		}
		if isLeaf := i+1 == len(visits) || visits[i+1].Depth <= v.Depth; isLeaf && actions[onBottom].Valid() {
			run(onBottom, v)
		} else {
			run(onEnter, v)
			open = append(open, v)
		}
	}
	leaveTo(0)
	return values, err
}
