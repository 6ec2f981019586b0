package bind

import (
	"maps"
	"slices"
)

// A deferred is the bindings of one name in one layer, which stay in their file until the name is first used.
type deferred struct {
	layer *Layer
	read  func() []Stored
	stamp uint64 // the index's count of changes when they came
}

// A Stored is a binding from a file, and its position there. A newer binding has a higher position.
type Stored struct {
	*Binding
	Position uint64
}

// Name is the code of the binding's point on NId, and named reports whether it has one.
func (b *Binding) Name() (code int64, named bool) {
	if i := slices.IndexFunc(b.Points, isName); i >= 0 {
		return b.Points[i].Int(), true
	}
	return noName, false
}

// Position is the binding's place in its layer's order of making, from 1. There may be gaps.
func (b *Binding) Position() uint64 { return b.age - b.Layer.origin }

// Reserve keeps the positions up to last for the stored bindings of a new layer.
func (l *Layer) Reserve(last uint64) { l.index.clock = max(l.index.clock, l.origin+last) }

// Restore adds bindings at positions that are reserved. Those of one name must come oldest first.
func (l *Layer) Restore(bindings []Stored) {
	ix := l.index
	defer func(clock uint64) { ix.clock = clock }(ix.clock)
	for _, b := range bindings {
		ix.clock = l.origin + b.Position - 1
		if b.Rule != nil {
			l.AddRule(b.Binding)
		} else {
			l.Add(b.Binding)
		}
	}
}

// Defer is Restore for all the layer's bindings with a name, but calls read only when the name is first used.
// None may be a field of records, or have its key on a dimension with the All attribute. If read panics, it is called again at the next use.
func (l *Layer) Defer(name int64, read func() []Stored) {
	ix := l.index
	if ix.waiting == nil {
		ix.waiting = map[int64][]*deferred{}
	}
	ix.changes++
	ix.waiting[name] = append(ix.waiting[name], &deferred{l, read, ix.changes})
	ix.Outdate()
}

// Defers reports whether the layer's bindings with the name are still unread, and so unchanged.
func (l *Layer) Defers(name int64) bool {
	return slices.ContainsFunc(l.index.waiting[name], func(d *deferred) bool { return d.layer == l })
}

// wakeFor reads the deferred bindings that have b's name, and reports whether there were any.
func (ix *Index) wakeFor(b *Binding) bool {
	name, _ := b.Name()
	waited := len(ix.waiting[name]) > 0
	ix.wake(name)
	return waited
}

// wake reads the deferred bindings of a name, or of anyName.
func (ix *Index) wake(name int64) {
	if len(ix.waiting) == 0 {
		return
	}
	if name == anyName {
		for _, each := range slices.Sorted(maps.Keys(ix.waiting)) {
			ix.wake(each)
		}
		return
	}
	groups := ix.waiting[name]
	if groups == nil {
		return
	}
	read := make([][]Stored, len(groups))
	for i, d := range groups {
		read[i] = d.read()
	}
	delete(ix.waiting, name)
	for i, d := range groups {
		ix.admit(d, read[i])
	}
}

// admit adds bindings that were deferred. That counts as no change, since nothing has seen the index without them.
func (ix *Index) admit(d *deferred, bindings []Stored) {
	version, outdated := ix.version, ix.outdated
	changes, shapes := ix.changes, len(ix.shapes)
	d.layer.Restore(bindings)
	for _, s := range ix.shapes[shapes:] {
		s.stamp = d.stamp
	}
	ix.version, ix.outdated = version, outdated
	ix.changes = changes
}

func (l *Layer) wakeAll() {
	for _, name := range slices.Sorted(maps.Keys(l.index.waiting)) {
		if l.Defers(name) {
			l.index.wake(name)
		}
	}
}

// dropDeferred forgets the layer's deferred bindings, and reports whether there were any.
func (l *Layer) dropDeferred() (found bool) {
	waiting := l.index.waiting
	for name, groups := range waiting {
		kept := slices.DeleteFunc(groups, func(d *deferred) bool { return d.layer == l })
		found = found || len(kept) < len(groups)
		if len(kept) == 0 {
			delete(waiting, name)
		} else {
			waiting[name] = kept
		}
	}
	return found
}
