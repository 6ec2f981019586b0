package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/tree"
)

var treeModule = &eval.Module{
	Name:  "Tree",
	Usage: "Tree(Dim:D Create?)\nTree(node move… [tag])",
	Help: "Keeps trees whose nodes are points on an Integer dimension, numbered from 0. These tags move to a node and go on: Parent?, " +
		"Root?, Left and Right (n places, or 0 for the end), New (Child, Left, Right or Parent), Elevate? (the children take the node's " +
		"place under its parent), and Depth::test or Width::test, which search depth or level first; after ListOf? they list every match. " +
		"These end the call: Value::p, Value?, Quoted? and Dim for the node's value; Child?, Child::test, Bottom? and ListOf? for lists " +
		"of nodes, after which tags go to List; Nodes?, Hash64?, Swap, and Delete or Remove (Node or Child). Enter, Return, Leave and " +
		"Bottom walk the tree, running before, between and after a node's children, and at leaves; ListOf? then lists their values, and " +
		"Depth::Dim:D puts the depth in the context.",
	Examples: example("Dim Part Int\nEval Tree(Dim:Part Create? New::Child New::Right New::Child)\n= Tree(Part:0 Bottom?)", "List:(Part:1 Part:3)"),
	Min:      1, Max: eval.Many, AnyTags: true, Tags: treeTags, Run: runTree,
}

const treeTags = "Create? Create:: Parent? Root? Left? Left:: Right? Right:: New:: Elevate? Value:: Value? Quoted? Dim:: Child? Child:: " +
	"Bottom? Bottom:: ListOf? Nodes? Delete? Delete:: Remove? Remove:: Swap:: Depth:: Width:: Hash64? Enter:: Return:: Leave::"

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
	first := args[0]
	if isTag(first, "Dim") {
		first = first.Tag().Value
	}
	if d := first.AsDim(); d != nil && len(args) > 1 && isTag(args[1], "Create") {
		k.node, err = create(c, d, k.take())
	} else {
		k.node, err = asNode(c, args[0])
	}
	for err == nil && !result.Valid() {
		if len(k.rest) == 0 {
			return k.node.Point, nil
		}
		if result, err = k.apply(k.take()); err == nil && !result.Valid() && tree.Find(k.node.Point) == nil {
			err = eval.Failf("the node %s has been deleted", k.node.Point)
		}
	}
	if err == nil && result.IsList() && len(k.rest) > 0 {
		return c.Call("List", append([]point.Point{result}, k.rest...)...)
	}
	return result, err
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
	t, n := arg.Tag(), k.node
	if arg.AsDim() != nil || isTag(arg, "Dim") {
		return k.valueOn(arg)
	}
	if t == nil {
		return none, eval.Want(arg, "a tag or a dimension")
	}
	switch t.Form() {
	case "Create?", "Create::":
		k.node, err = create(k.c, n.Point.Dim(), arg)
	case "Root?":
		k.node = n.Root()
	case "Parent?":
		k.node = n.Parent
	case "Left?", "Left::", "Right?", "Right::":
		err = k.sideways(arg)
	case "New::":
		err = k.grow(arg)
	case "Elevate?":
		k.node, err = n.Elevate()
	default:
		if isTraversal(t) {
			return k.traverse(arg)
		}
		return k.answer(arg)
	}
	if err == nil && k.node == nil {
		err = eval.Failf("%s goes off the edge of the tree from %s", t.Form(), n.Point)
	}
	return none, err
}

func (k *cursor) sideways(arg point.Point) (err error) {
	places, left := int64(1), isTag(arg, "Left")
	if !arg.Tag().Asks() {
		if places, err = k.c.AsInt(arg); err == nil && places < 0 {
			err = eval.Wrong(arg, k.c.Int.Int(places), "0 or more places")
		}
	}
	if parent := k.node.Parent; places == 0 && parent != nil {
		if k.node = parent.Last; left {
			k.node = parent.First
		}
	}
	for ; places > 0 && k.node != nil; places-- {
		if left {
			k.node = k.node.Left
		} else {
			k.node = k.node.Right
		}
	}
	return err
}

func (k *cursor) grow(arg point.Point) error {
	place, err := k.c.AsWord(arg, "Child", "Left", "Right", "Parent")
	switch place {
	case "Child":
		k.node = k.node.NewChild()
	case "Parent":
		k.node = k.node.NewParent()
	case "Left", "Right":
		k.node = k.node.NewSibling(place == "Left")
	}
	return err
}

// answer acts on a tag that ends the call.
func (k *cursor) answer(arg point.Point) (none point.Point, err error) {
	c, n := k.c, k.node
	switch form := arg.Tag().Form(); form {
	case "Value::":
		p, err := c.Get(arg)
		if err == nil {
			n.Value = p
		}
		return p, err
	case "Value?", "Quoted?":
		if !n.Value.Valid() {
			return none, eval.Failf("the node %s has no value", n.Point)
		}
		if form == "Quoted?" {
			return n.Value, nil
		}
		return c.Element(n.Value)
	case "Child?", "Child::":
		return k.children(arg)
	case "Bottom?":
		var leaves []point.Point
		for _, v := range n.ByDepth() {
			if v.First == nil {
				leaves = append(leaves, v.Point)
			}
		}
		return c.MakeList(leaves...), nil
	case "Nodes?":
		return c.Int.Int(int64(len(n.Root().ByDepth()))), nil
	case "Hash64?":
		return hashOfTree(c, n)
	case "Swap::":
		other, err := asNode(c, arg)
		if err != nil {
			return none, err
		}
		return c.True, n.Swap(other)
	case "Delete?", "Delete::", "Remove?", "Remove::":
		return k.delete(arg)
	}
	return none, unknownTag(arg.Tag(), treeTags)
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
	actions := map[string]point.Point{}
	for {
		switch t := arg.Tag(); {
		case t.Name == "ListOf":
			k.listing = true
		case t.Name == "Depth" && t.Value.AsDim() != nil:
			if k.depth = t.Value.AsDim(); !k.depth.Type.IsNumber() {
				return none, eval.Wrong(arg, t.Value, "a dimension of numbers")
			}
		case t.Name != "Depth" && t.Name != "Width":
			actions[t.Name] = t.Value
		case len(actions) > 0:
			return none, eval.Failf("the search %s must come before Enter::, Return::, Leave:: and Bottom::", t.Form())
		default:
			return k.search(arg)
		}
		if len(k.rest) == 0 || !isTraversal(k.rest[0].Tag()) {
			break
		}
		arg = k.take()
	}
	if len(actions) == 0 {
		actions["Enter"] = k.node.Point.Dim().Special(point.Current)
	}
	values, err := k.walk(actions)
	if !k.listing {
		return k.node.Point, err
	}
	return k.c.MakeList(values...), err
}

func isTraversal(t *point.Tag) bool {
	if t == nil {
		return false
	}
	switch t.Form() {
	case "ListOf?", "Depth::", "Width::", "Enter::", "Return::", "Leave::", "Bottom::":
		return true
	}
	return false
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
	if isTag(test, "Width") {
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
func (k *cursor) walk(actions map[string]point.Point) (values []point.Point, err error) {
	defer k.c.Pop(k.c.Push())
	run := func(name string, v tree.Visit) {
		if action := actions[name]; action.Valid() && err == nil {
			var p point.Point
			k.write(v)
			if p, err = k.c.Body(action); k.listing {
				values = append(values, p)
			}
		}
	}
	var open []tree.Visit // the nodes that have been entered and not left
	leaveTo := func(depth int) {
		for ; len(open) > depth; open = open[:len(open)-1] {
			run("Leave", open[len(open)-1])
		}
	}
	visits := k.node.ByDepth()
	for i := 0; i < len(visits) && err == nil; i++ {
		v := visits[i]
		if leaveTo(v.Depth); i > 0 && visits[i-1].Depth >= v.Depth {
			run("Return", open[v.Depth-1])
		}
		if isLeaf := i+1 == len(visits) || visits[i+1].Depth <= v.Depth; isLeaf && actions["Bottom"].Valid() {
			run("Bottom", v)
		} else {
			run("Enter", v)
			open = append(open, v)
		}
	}
	leaveTo(0)
	return values, err
}
