package bind

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// CopyTo makes the index's bindings anew, in their order, each in the layer that stands for its own. Derived ones are left out.
func (ix *Index) CopyTo(layers map[*Layer]*Layer, c *point.Copier) {
	tables := map[*RuleTable]*RuleTable{}
	for _, b := range ix.Bindings() {
		copied := &Binding{
			Value: c.Point(b.Value), Remove: c.Dims(b.Remove), Points: c.Points(b.Points), Weight: b.Weight, Key: b.Key, Pos: b.Pos,
			Layer: layers[b.Layer], Record: c.Dim(b.Record), Strict: b.Strict, OnlyNamed: b.OnlyNamed,
		}
		if b.Rule != nil {
			t := b.Rule.Table
			if tables[t] == nil {
				tables[t] = &RuleTable{Name: t.Name, First: t.First, When: c.Dims(t.When)}
			}
			copied.Rule = &Rule{Table: tables[t], Priority: b.Rule.Priority}
		}
		sorted := slices.SortedFunc(slices.Values(copied.Points), byDim)
		copied.Layer.insert(copied.Layer.shapeOf(copied, sorted), copied, sorted)
	}
}

// WrittenSince reports whether a binding other than the derived was made or given a new value since Changes was then.
func (ix *Index) WrittenSince(then uint64) bool {
	return ix.changes != then && slices.ContainsFunc(ix.shapes, func(s *Shape) bool { return s.stamp > then && !s.layer.Derived })
}

// Revalue gives one of the shape's bindings another value. It keeps its place among the rules that it competes with.
func (s *Shape) Revalue(b *Binding, value point.Point) {
	b.Value = value
	s.note(b)
	s.layer.index.touch(s)
}
