// Package tree keeps the trees of a run. A node is an integer point: the nodes of each dimension
// are numbered from 0 in order of creation, and a number is not used again. [Find] turns a point
// into its [Node], and [Build] makes trees from the leaves up, as the parser does.
package tree

import (
	"errors"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Node is a place in a tree. Its links are nil where there is no such neighbour, and only this package changes them.
type Node struct {
	Point, Value                     point.Point // Value is the zero Point if the node has none
	Parent, First, Last, Left, Right *Node
}

// forests holds each dimension's nodes by number, with nil for one that was deleted.
type forests map[*point.Dim][]*Node

// New makes a tree of one node on d, whose type is Integer or Tree.
func New(d *point.Dim) *Node {
	all := point.State[forests](d.Space)
	if *all == nil {
		*all = forests{}
	}
	n := &Node{Point: d.Int(int64(len((*all)[d])))}
	(*all)[d] = append((*all)[d], n)
	return n
}

// Find returns the live node that p stands for, or nil.
func Find(p point.Point) *Node {
	if p.Rep() != point.RepInt {
		return nil
	}
	nodes := (*point.State[forests](p.Dim().Space))[p.Dim()]
	if p.Int() < 0 || p.Int() >= int64(len(nodes)) {
		return nil
	}
	return nodes[p.Int()]
}

// Build makes a node on d with a value, which may be the zero Point, and returns it. A child that
// is the root of a tree on d is attached as it is; any other point becomes the value of a new leaf.
func Build(d *point.Dim, value point.Point, children ...point.Point) point.Point {
	n := New(d)
	n.Value = value
	for _, p := range children {
		if child := Find(p); child != nil && p.Dim() == d && child.Parent == nil && child != n {
			child.attach(n, nil)
		} else {
			n.NewChild().Value = p
		}
	}
	return n.Point
}

// attach puts a root under parent, to the left of right, or last if that is nil.
func (n *Node) attach(parent, right *Node) *Node {
	if parent == nil {
		return n
	}
	n.Parent, n.Right = parent, right
	if right == nil {
		n.Left, parent.Last = parent.Last, n
	} else {
		n.Left, right.Left = right.Left, n
	}
	if n.Left == nil {
		parent.First = n
	} else {
		n.Left.Right = n
	}
	return n
}

// detach makes n a root.
func (n *Node) detach() *Node {
	if n.Parent == nil {
		return n
	}
	if n.Left == nil {
		n.Parent.First = n.Right
	} else {
		n.Left.Right = n.Right
	}
	if n.Right == nil {
		n.Parent.Last = n.Left
	} else {
		n.Right.Left = n.Left
	}
	n.Parent = nil
	n.Left = nil
	n.Right = nil
	return n
}

// replace puts the root other in n's place, and makes n a root.
func (n *Node) replace(other *Node) {
	other.attach(n.Parent, n)
	n.detach()
}

// NewChild adds a last child.
func (n *Node) NewChild() *Node { return New(n.Point.Dim()).attach(n, nil) }

// NewSibling adds a node just to the left or right of n. It returns nil for a root.
func (n *Node) NewSibling(left bool) *Node {
	switch {
	case n.Parent == nil:
		return nil
	case left:
		return New(n.Point.Dim()).attach(n.Parent, n)
	}
	return New(n.Point.Dim()).attach(n.Parent, n.Right)
}

// NewParent puts a new node in n's place, with n as its only child.
func (n *Node) NewParent() *Node {
	parent := New(n.Point.Dim())
	n.replace(parent)
	n.attach(parent, nil)
	return parent
}

// Root is the top of n's tree.
func (n *Node) Root() *Node {
	for n.Parent != nil {
		n = n.Parent
	}
	return n
}

// Children lists the nodes just below n.
func (n *Node) Children() (children []*Node) {
	for child := n.First; child != nil; child = child.Right {
		children = append(children, child)
	}
	return children
}

// A Visit is a node, and how far it lies below the start of a search.
type Visit struct {
	*Node
	Depth int
}

// ByDepth lists n and all below it, each before its children.
func (n *Node) ByDepth() (visits []Visit) {
	for at, depth := n, 0; ; {
		visits = append(visits, Visit{at, depth})
		if at.First != nil {
			at, depth = at.First, depth+1
			continue
		}
		for at != n && at.Right == nil {
			at, depth = at.Parent, depth-1
		}
		if at == n {
			return visits
		}
		at = at.Right
	}
}

// ByWidth lists n and all below it, level by level.
func (n *Node) ByWidth() []Visit {
	visits := []Visit{{n, 0}}
	for i := 0; i < len(visits); i++ {
		for child := visits[i].First; child != nil; child = child.Right {
			visits = append(visits, Visit{child, visits[i].Depth + 1})
		}
	}
	return visits
}

// Delete removes n and all below it.
func (n *Node) Delete() {
	d := n.Point.Dim()
	nodes := (*point.State[forests](d.Space))[d]
	for _, v := range n.detach().ByDepth() {
		nodes[v.Point.Int()] = nil
	}
}

// Elevate deletes n and makes its children the last ones of its parent, which it returns.
func (n *Node) Elevate() (*Node, error) {
	parent := n.Parent
	if parent == nil || n.First == nil {
		return nil, errors.New("want a node that has both a parent and children")
	}
	for n.First != nil {
		n.First.detach().attach(parent, nil)
	}
	n.Delete()
	return parent, nil
}

// Swap exchanges the places of two nodes, each with all below it.
func (n *Node) Swap(other *Node) error {
	switch {
	case n == other:
		return nil
	case n.Point.Dim() != other.Point.Dim():
		return errors.New("cannot swap nodes of different dimensions")
	case n.isAbove(other) || other.isAbove(n):
		return errors.New("cannot swap a node with one that is below it")
	}
	gap := new(Node)
	n.replace(gap)
	other.replace(n)
	gap.replace(other)
	return nil
}

func (n *Node) isAbove(other *Node) bool {
	for other != nil && other != n {
		other = other.Parent
	}
	return other != nil
}
