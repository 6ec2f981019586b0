package data

import (
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A level is a segment as a view has it, whether it is the master's own or joined.
// A record holds one instance of each level in use, and a number that tells it from the others of its parent.
type level struct {
	names  []string
	parent *level
	slot   int  // of that number, which is missing if the parent has no instance
	single bool // a parent has at most one instance
	used   bool

	join  *join // that supplies it, or nil
	inner *level
}

func (v *View) addLevel(l *level) *level {
	l.slot = v.newSlot()
	v.levels = append(v.levels, l)
	return l
}

func (v *View) useLevel(l *level) error {
	for ; l != nil && !l.used; l = l.parent {
		l.used = true
		if l.join == nil {
			continue
		}
		if err := v.activate(l.join); err != nil {
			return err
		}
		if err := l.join.other.useLevel(l.inner); err != nil {
			return err
		}
	}
	return nil
}

// isUnder reports whether l is other or one of its descendants.
func (l *level) isUnder(other *level) bool {
	for l != nil && l != other {
		l = l.parent
	}
	return l != nil
}

// anchor returns the nearest level, from l upward, of which a parent may have several instances.
func (l *level) anchor() *level {
	for l.single && l.parent != nil {
		l = l.parent
	}
	return l
}

// lowest returns the level that has as many instances as all of some levels together, or nil if there is none.
func lowest(levels []*level) (low *level) {
	for _, l := range levels {
		switch {
		case l == nil:
			return nil
		case low == nil || l.isUnder(low.anchor()):
			low = l
		case !low.isUnder(l.anchor()):
			return nil
		}
	}
	return low
}

// onFirstPath reports whether a level is reached by taking the first child that repeats, at each step down.
func (v *View) onFirstPath(l *level) bool {
	if l.parent == nil || l.byCommand() {
		return true
	}
	first := slices.IndexFunc(v.levels, func(other *level) bool {
		return other.parent != nil && !other.single && other.parent.anchor() == l.parent.anchor()
	})
	return (l.single || v.levels[first] == l) && v.onFirstPath(l.parent)
}

// byCommand reports whether the level is the one that a JOIN command matches.
func (l *level) byCommand() bool { return l.join != nil && l.join.command && l.join.top == l }

// An Identity tells the instances of one segment apart.
type Identity []int

// AppendKey appends bytes that are the same for the records that hold the same instance.
func (id Identity) AppendKey(key []byte, record []value.Value) []byte {
	for _, slot := range id {
		key = record[slot].AppendKey(key)
	}
	return key
}

func (l *level) identity() (id Identity) {
	for ; l != nil; l = l.parent {
		id = append(id, l.slot)
	}
	return id
}

// repeaters returns the levels in use whose instances bring the same instance of l into several records.
func (v *View) repeaters(l *level) []*level {
	return slices.DeleteFunc(slices.Clone(v.levels), func(other *level) bool {
		return l == nil || !other.used || other.single || l.isUnder(other)
	})
}

// repeated returns the identity of a field's instances if several segments bring each into several records, and else nil.
func (v *View) repeated(f *viewField) Identity {
	if slices.ContainsFunc(v.repeaters(f.level), func(l *level) bool { return !l.byCommand() }) {
		return f.level.identity()
	}
	return nil
}

// Repeated is for a field that is to be summed or counted, once all fields are in use. If each of its values
// comes in several records, as a parent's does with its children, it returns what tells them apart.
func (v *View) Repeated(field *Field) Identity {
	at := slices.IndexFunc(v.fields, func(f *viewField) bool { return &f.Field == field })
	if at < 0 || v.ready() != nil { // Scan reports the error
		return nil
	}
	f := v.fields[at]
	id := v.repeated(f)
	if id == nil && f.Format.Summable() {
		for _, l := range v.repeaters(f.level) {
			l.join.summed = append(l.join.summed, f.Name)
		}
	}
	return id
}
