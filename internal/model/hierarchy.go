package model

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Hierarchy is the points of a key's dimension, each below its parent.
type Hierarchy struct {
	nodes map[point.Key]*Node
}

// A Node is one point of a Hierarchy.
type Node struct {
	Point    point.Point
	Parent   *Node
	Children []*Node
	Order    int // the position of its record
}

// Find returns a point's node, or nil if no record has it as its key.
func (h *Hierarchy) Find(p point.Point) *Node { return h.nodes[p.Key()] }

// keyDim is the dimension whose points a link with Hierarchy arranges, or nil if there is none yet.
func (l *link) keyDim() *point.Dim {
	if f := l.m.kind(l.to).Find(l.keys[0].Far); f != nil {
		return l.m.dimOf(f)
	}
	return nil
}

func (l *link) newHierarchy() (*Hierarchy, error) {
	m := l.m
	if _, err := m.DeclareAxis(l.keys[0].Far); err != nil {
		return nil, err
	}
	h := &Hierarchy{nodes: map[point.Key]*Node{}}
	term, _ := m.termOn(m.kind(l.to), l.keyDim())
	table, err := m.scan(m.kind(l.to), nil, []point.Point{term})
	if err != nil {
		return nil, err
	}
	nodes := make([]*Node, l.far.Len())
	for i, position := range table.positions {
		if key := table.At(0, i); key.Valid() {
			nodes[position] = &Node{Point: key, Order: int(position)}
			h.nodes[key.Key()] = nodes[position]
		}
	}
	for position, node := range nodes {
		if parent := l.rows[position]; node != nil && parent >= 0 {
			node.Parent = nodes[parent]
			node.Parent.Children = append(node.Parent.Children, node)
		}
	}
	return h, l.checkCycles(nodes)
}

func (l *link) checkCycles(nodes []*Node) error {
	reachedFrom := make([]*Node, len(nodes))
	for _, start := range nodes {
		node := start
		for node != nil && reachedFrom[node.Order] == nil {
			reachedFrom[node.Order] = start
			node = node.Parent
		}
		if node == nil || reachedFrom[node.Order] != start {
			continue
		}
		ring := []string{node.Point.Bare()}
		for next := node.Parent; next != node && len(ring) < 10; next = next.Parent {
			ring = append(ring, next.Point.Bare())
		}
		return eval.Faultf("%s is below itself: %s, %s; leave the %s of the topmost record empty",
			l.far.Describe(l.far.At(node.Order)), strings.Join(ring, " is below "), "which is below "+ring[0], l.keys[0].Near)
	}
	return nil
}

// hierarchyLink returns the link that arranges the points of d, or nil.
func (m *Model) hierarchyLink(d *point.Dim) *link {
	for _, k := range m.ordered {
		for _, l := range k.links {
			if l.hierarchy && l.keyDim() == d {
				return l
			}
		}
	}
	return nil
}

// HierarchyOf returns the hierarchy of d's points, or nil if they have none.
func (m *Model) HierarchyOf(d *point.Dim) (*Hierarchy, error) {
	m.update()
	l := m.hierarchyLink(d)
	if l == nil {
		return nil, nil
	}
	err := l.ensure()
	return l.tree, err
}

// appendBelow appends a node's point, and those of all below it.
func (n *Node) appendBelow(points []point.Point) []point.Point {
	for pending := []*Node{n}; len(pending) > 0; pending = pending[1:] {
		points = append(points, pending[0].Point)
		pending = append(pending, pending[0].Children...)
	}
	return points
}
