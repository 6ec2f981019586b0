// Package records is what all records have in common, whether they come from a file, a Table, an area or a Show:
// named and typed fields, the origin of each row, indexes on keys, and one order in which they are scanned.
//
//	schema.go   the fields, and the expression that reads one
//	origin.go   the file and line of each row
//	set.go      all the records of a dimension
//	index.go    finding a record by its key
package records

import (
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Field is a stored column of the records of a dimension.
type Field struct {
	Records *point.Dim
	Name    string
	Dim     *point.Dim // of its values
	Index   int        // its place in a record, from 0
}

// Reader returns the expression that reads the field of the context's record.
func (f Field) Reader(pos point.Pos) point.Point {
	s := f.Dim.Space
	args := []point.Point{f.Records.Special(point.Current), f.Dim.Point(), s.Int.Int(int64(f.Index + 1))}
	return s.MakeExpr(&point.Expr{Op: point.OpField, Module: "AggVal", Args: args, Pos: pos})
}

// Declared returns the field that a binding declares, or nil. Load makes such bindings with [Field.Reader].
// A program that fills records from a Table writes them itself, as [Name Records..] AggVal(Records* Dim:D n).
func Declared(points []point.Point, value point.Point) *Field {
	e := value.Expr()
	if e == nil || len(points) != 2 || len(e.Args) < 3 || e.Op != point.OpField && e.Module != "AggVal" {
		return nil
	}
	name, all := points[0], points[1]
	if name.Kind() == point.All {
		name, all = all, name
	}
	key := e.Args[0]
	dim := e.Args[1].AsDim()
	place := e.Args[2]
	switch {
	case all.Kind() != point.All || !name.IsSingle() || name.Dim() != name.Dim().Space.NId:
	case key.Class() != all.Dim().Class(point.Current):
	case dim == nil || !place.Is(point.Integer) || place.Int() < 1:
	default:
		return &Field{Records: all.Dim(), Name: name.Name(), Dim: dim, Index: int(place.Int()) - 1}
	}
	return nil
}

// A Schema is the stored fields of a dimension's records, in their order in a record.
type Schema []Field

// Find returns the field with a name, in any case.
func (s Schema) Find(name string) (Field, bool) {
	for _, f := range s {
		if strings.EqualFold(f.Name, name) {
			return f, true
		}
	}
	return Field{}, false
}
