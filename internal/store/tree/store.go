package tree

import "github.com/v4lang/v4lang/internal/store/point"

func init() { *point.Tree.Behavior() = point.Behavior{Pack: pack, Unpack: unpack} }

// pack writes a point of type Tree as the number of nodes at and below it, and then the depth and
// value of each, parents first. A point that is no live node is written as 0 and its number.
func pack(e *point.Encoder, p point.Point) {
	n := Find(p)
	if n == nil {
		e.Count(0)
		e.Int(p.Int())
		return
	}
	visits := n.ByDepth()
	e.Count(len(visits))
	for _, v := range visits {
		e.Count(v.Depth)
		if v.Value.Is(point.Tree) { // it may be this very tree
			e.Point(p.Dim().Space.Int.Int(v.Value.Int()))
		} else {
			e.Point(v.Value)
		}
	}
}

func unpack(in *point.Decoder, d *point.Dim) point.Point {
	count := in.Count()
	if count == 0 {
		return d.Int(in.Int())
	}
	in.Below(1)
	path := []*Node{New(d)} // from the root to the latest node
	path[0].Value = in.Point()
	for range count - 1 {
		depth := max(in.Below(len(path)+1), 1)
		path = append(path[:depth], path[depth-1].NewChild())
		path[depth].Value = in.Point()
	}
	return path[0].Point
}

// CopyTo implements point.CopiedState.
func (all *forests) CopyTo(c *point.Copier) {
	copied := forests{}
	for d, nodes := range *all {
		own := make([]*Node, len(nodes))
		for i, n := range nodes {
			if n != nil {
				own[i] = &Node{Point: c.Point(n.Point), Value: c.Point(n.Value)}
			}
		}
		twin := func(n *Node) *Node {
			if n == nil {
				return nil
			}
			return own[n.Point.Int()]
		}
		for _, n := range nodes {
			if t := twin(n); t != nil {
				t.Parent = twin(n.Parent)
				t.First, t.Last = twin(n.First), twin(n.Last)
				t.Left, t.Right = twin(n.Left), twin(n.Right)
			}
		}
		copied[c.Dim(d)] = own
	}
	*point.State[forests](c.To) = copied
}
