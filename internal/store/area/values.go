package area

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// heldValues keeps the results of Values for as long as the tables stay as they were.
type heldValues struct {
	sync.Mutex
	states []TableState
	byDim  map[*point.Dim][]point.Point
}

// ErrWithheld says that Values would miss those of the records that other runs hold.
var ErrWithheld = errors.New("the records that have its points are spread over the workers")

// Values lists the points of d that the fields of any records hold, each once, in d's order.
// It is safe for concurrent use. The caller must not change the list.
func (s *Set) Values(d *point.Dim) ([]point.Point, error) {
	held := &s.held
	held.Lock()
	defer held.Unlock()
	if states := s.tableStates(); held.byDim == nil || !slices.Equal(states, held.states) {
		held.states, held.byDim = states, map[*point.Dim][]point.Point{}
	}
	if points, ok := held.byDim[d]; ok {
		return points, nil
	}
	found := distinct{class: d.Class(point.Single), seen: map[int64]struct{}{}}
	isOn := func(f records.Field) bool { return f.Dim == d }
	for _, state := range held.states {
		if t := state.table; t.Withheld != nil && slices.ContainsFunc(s.Schema(t.Dim), isOn) {
			return nil, fmt.Errorf("%s.. cannot be listed, as %w; give its points, or take them from Total(SetOf::…) of %s", d.Name, ErrWithheld, t.Dim.Name)
		}
		for _, field := range state.table.Fields {
			if err := found.add(field); err != nil {
				return nil, err
			}
		}
	}
	slices.SortFunc(found.points, point.Order)
	held.byDim[d] = slices.Clip(found.points)
	return held.byDim[d], nil
}

func (s *Set) tableStates() (states []TableState) {
	areas := append(s.Areas(), s.Work)
	for _, a := range s.aggregates {
		if a != nil && !slices.Contains(areas, a) {
			areas = append(areas, a)
		}
	}
	for _, a := range areas {
		for _, t := range a.tables {
			states = append(states, t.state())
		}
	}
	return states
}

// distinct gathers the different points of one Inline class.
type distinct struct {
	class  *point.Class
	seen   map[int64]struct{}
	points []point.Point
}

func (d *distinct) add(field *column.Column) error {
	for _, chunk := range field.Chunks() {
		if err := chunk.Ready(); err != nil {
			return err
		}
		if !slices.Contains(chunk.Classes, d.class) {
			continue
		}
		for row := range chunk.Rows {
			if chunk.Class(row) != d.class {
				continue
			}
			bits := chunk.Bits(row)
			if _, ok := d.seen[bits]; !ok {
				d.seen[bits], d.points = struct{}{}, append(d.points, chunk.At(row))
			}
		}
	}
	return nil
}
