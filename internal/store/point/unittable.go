package point

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Unit is one line of a table of units: base = (amount + Pre) × Factor + Post.
type Unit struct {
	Index             int64
	Label             string
	Prefix            bool    // the label prints before the amount
	Factor, Pre, Post float64 // a Factor of 0 stands for the table's Count
}

// NoRounding is the [UnitTable.Round] that leaves amounts as they are.
const NoRounding = 9999

// A UnitTable is a family of units that share a base, as the UOM module defines it.
type UnitTable struct {
	ID                  int64
	Name, Description   string
	Type                Point
	Count               float64
	Units               []*Unit
	Acceptor, Displayer *Unit // for bare numbers and for printing; nil if there is none
	Round               int   // decimal places in print
	NoLabels, WholeOnly bool
}

// Unit returns the unit with an index, or nil.
func (t *UnitTable) Unit(index int64) *Unit {
	return find(t.Units, func(u *Unit) bool { return u.Index == index })
}

// Labelled returns the unit with a label, whose case matters.
func (t *UnitTable) Labelled(label string) (*Unit, error) {
	if u := find(t.Units, func(u *Unit) bool { return u.Label == label }); u != nil {
		return u, nil
	}
	var labels []string
	for _, u := range t.Units {
		labels = append(labels, u.Label)
	}
	if labels == nil {
		return nil, fmt.Errorf("got the unit %q, but table %d has no units; define them with UOM", label, t.ID)
	}
	return nil, fmt.Errorf("got the unit %q, want one of table %d: %s", label, t.ID, strings.Join(labels, " "))
}

// Scale is u with its true factor: count if that is not 0, and else its own or the table's Count.
func (t *UnitTable) Scale(u *Unit, count float64) (Unit, error) {
	scale := *u
	for _, factor := range []float64{count, u.Factor, t.Count} {
		scale.Factor = factor
		if factor != 0 {
			return scale, nil
		}
	}
	return scale, errors.New("the unit's factor is 0, and its table has no Count")
}

func find[T any](list []*T, match func(*T) bool) *T {
	if i := slices.IndexFunc(list, match); i >= 0 {
		return list[i]
	}
	return nil
}

// UnitTables are the tables of a run, in order of creation.
type UnitTables struct {
	Tables  []*UnitTable
	started bool           // [UV4:UOMInitialize] has been evaluated
	asked   map[int64]bool // so has [UV4:UOMInitialize Int:n]
}

// UnitTables returns the run's tables. The first call evaluates [UV4:UOMInitialize].
func (s *Space) UnitTables() *UnitTables {
	all := State[UnitTables](s)
	if !all.started && s.Host != nil {
		all.started = true
		_, _ = s.Host.Ask(s.UV4.Named("UOMInitialize")) // it need not be bound
	}
	return all
}

// Find returns the table with an id, or nil.
func (all *UnitTables) Find(id int64) *UnitTable {
	return find(all.Tables, func(t *UnitTable) bool { return t.ID == id })
}

// Forget drops one table, or all if t is nil. Their bindings of UV4:UOMInitialize may define them again.
func (all *UnitTables) Forget(t *UnitTable) {
	if t == nil {
		all.Tables, all.asked = nil, nil
		return
	}
	all.Tables = slices.DeleteFunc(all.Tables, func(other *UnitTable) bool { return other == t })
	delete(all.asked, t.ID)
}

// UnitTable returns the table with an id, or nil. The first time that it is
// missing, [UV4:UOMInitialize Int:id] has a chance to define it.
func (s *Space) UnitTable(id int64) *UnitTable {
	all := s.UnitTables()
	if id != 0 && all.Find(id) == nil && !all.asked[id] && s.Host != nil {
		if all.asked == nil {
			all.asked = map[int64]bool{}
		}
		all.asked[id] = true
		_, _ = s.Host.Ask(s.UV4.Named("UOMInitialize"), s.Int.Int(id)) // it need not be bound
	}
	return all.Find(id)
}

// tableOrEmpty is UnitTable, with an empty table standing in for a missing one.
func (s *Space) tableOrEmpty(id int64) *UnitTable {
	if t := s.UnitTable(id); t != nil {
		return t
	}
	return &UnitTable{ID: id, Round: NoRounding}
}
