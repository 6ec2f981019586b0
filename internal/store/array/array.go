// Package array holds the value of a UArray point: a table of cells that can be changed, with any
// number of indexes. An [Index] turns points into positions, counted from 0, and the positions
// give a cell's offset, the last index varying fastest.
package array

import (
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// An Array is a table of cells on one dimension. It implements point.Object.
type Array struct {
	Cell     *point.Dim
	Indexes  []*Index
	Released bool

	number int
	bits   []int64       // the cells, where 64 bits are the whole of a value
	boxed  []point.Point // the cells otherwise
}

type counter int

// New makes an array whose indexes are the given points, of any type. Its cells start at 0, false or none.
func New(cell *point.Dim, indexes [][]point.Point) (*Array, error) {
	listed := make([]*Index, len(indexes))
	for i, points := range indexes {
		listed[i] = Listed(points)
	}
	return With(cell, listed)
}

// With is New for indexes that are made already.
func With(cell *point.Dim, indexes []*Index) (*Array, error) {
	size := 1
	for _, x := range indexes {
		if x.Len() > 0 && size > limits.Elements/x.Len() {
			return nil, fmt.Errorf("the array would have more than %d cells", limits.Elements)
		}
		size *= x.Len()
	}
	made := point.State[counter](cell.Space)
	*made++
	a := &Array{Cell: cell, Indexes: indexes, number: int(*made)}
	switch {
	case cell.Class(point.Single).Inline:
		if err := memory.Reserve[int64](size); err != nil {
			return nil, err
		}
		a.bits = make([]int64, size)
	case cell.Type.Rep() == point.RepMeasure || cell.Type == point.UOMPer:
		if err := point.ReserveList(size); err != nil {
			return nil, err
		}
		a.boxed = make([]point.Point, size)
	default:
		return nil, errors.New("an array cannot have cells of type " + cell.Type.String())
	}
	if blank := blankCell(cell); blank != 0 {
		for i := range a.bits {
			a.bits[i] = blank
		}
	}
	return a, nil
}

func blankCell(d *point.Dim) int64 {
	switch {
	case d.Dict == d.Space.Names:
		return d.Space.None.Int()
	case d.Type.IsDate():
		return d.Date(d.DateType().None()).Int()
	}
	return 0
}

// Key implements point.Object.
func (a *Array) Key() string { return fmt.Sprint("array ", a.number) }

func (a *Array) String() string {
	sizes := make([]string, len(a.Indexes))
	for i, x := range a.Indexes {
		sizes[i] = fmt.Sprint(x.Len())
	}
	return fmt.Sprintf("(array of %s, %s)", a.Cell.Name, strings.Join(sizes, " by "))
}

// Release frees the cells. The array must not be read or set afterwards.
func (a *Array) Release() {
	a.Released = true
	a.bits = nil
	a.boxed = nil
}

// Offset is the number of the cell at a position in each index.
func (a *Array) Offset(positions []int) (offset int) {
	for i, position := range positions {
		offset = offset*a.Indexes[i].Len() + position
	}
	return offset
}

// Get reads a cell.
func (a *Array) Get(offset int) point.Point {
	switch {
	case a.boxed != nil && a.boxed[offset].Valid():
		return a.boxed[offset]
	case a.boxed != nil:
		return a.Cell.Space.Int.Int(0)
	case a.bits[offset] == 0 && a.Cell.Type.Rep() == point.RepName:
		return a.Cell.Special(point.None)
	}
	return a.Cell.Class(point.Single).Point(a.bits[offset])
}

// Set changes a cell to v, a single value on the cells' dimension.
func (a *Array) Set(offset int, v point.Point) {
	if a.boxed != nil {
		a.boxed[offset] = v
	} else {
		a.bits[offset] = v.Int()
	}
}

// SetAt is Set for the cell at a position, from 0, in each index.
func (a *Array) SetAt(positions []int, v point.Point) { a.Set(a.Offset(positions), v) }
