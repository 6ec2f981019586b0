package v4

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Load does for rows of Go values what the Load command does for a file: name becomes a dimension
// with a point for each row, and each column a field. Loading into a name again appends.
//
// A column holds one kind of value, and nil or "" is an empty cell. Strings lose the blanks around
// them and stay text, unless the column's dimension is declared already: a Fixed one reads "19.99" exactly.
// The rows may reuse one slice. If they yield an error, Load returns it and adds nothing.
func (r *Runtime) Load(ctx context.Context, name string, columns []string, rows iter.Seq2[[]any, error]) error {
	return r.call(ctx, func() error {
		c := r.in.Ctx
		switch {
		case !isName(c, name):
			return fmt.Errorf("%q cannot name the records; %s", name, nameRule)
		case len(columns) == 0 || slices.Contains(columns, "") || rows == nil:
			return errors.New("Load needs rows, and a name for each of their columns")
		}
		next, stop := iter.Pull2(rows)
		defer stop()
		f := &feed{c: c, names: columns, next: next, types: make([]source.Type, len(columns)), cells: make([]source.Cell, len(columns))}
		data := new(source.Data)
		if err := data.AddRows(name, f); err != nil {
			return err
		}
		for i, column := range data.Columns {
			if t := f.types[i]; t == source.Text || t == source.Real { // "12" is no number, and 12.0 no integer
				column.Want = t
			}
		}
		return load.Store(c, data, name, point.Pos{})
	})
}

const nameRule = "a name is a letter, and then letters, digits and _"

func isName(c *eval.Ctx, name string) bool {
	p := c.TextParser(name)
	first := p.More()
	return name != "" && (first < '0' || first > '9') && p.PeekWord() == name
}

// feed is a source.Rows over the caller's rows.
type feed struct {
	c     *eval.Ctx
	names []string
	next  func() ([]any, error, bool)
	types []source.Type // of the values that each column has had
	cells []source.Cell
	count int
}

func (f *feed) Headings() (headings []source.Heading) {
	for _, name := range f.names {
		headings = append(headings, source.Heading{Name: name})
	}
	return headings
}

func (f *feed) Next() (_ []source.Cell, err error) {
	defer blame("the rows", &err)
	row, err, more := f.next()
	if !more {
		return nil, cmp.Or(f.c.Interrupted(), io.EOF)
	}
	if errors.Is(err, io.EOF) { // which would pass for the end, and keep the rows so far
		err = io.ErrUnexpectedEOF
	}
	if err = cmp.Or(err, f.c.Interrupted()); err != nil {
		return nil, err
	}
	f.count++
	if len(row) != len(f.names) {
		return nil, fmt.Errorf("row %d has %d values, want %d", f.count, len(row), len(f.names))
	}
	for i, x := range row {
		if f.cells[i], err = f.cell(i, x); err != nil {
			return nil, fmt.Errorf("row %d, column %s: %w", f.count, f.names[i], err)
		}
	}
	return f.cells, nil
}

func (f *feed) cell(column int, x any) (cell source.Cell, err error) {
	if x, err = scalar(x); err != nil || x == nil || x == "" {
		return cell, err
	}
	var t source.Type
	switch x := x.(type) {
	case bool:
		cell, t = source.LogicalCell(x), source.Logical
	case int64:
		cell, t = source.IntCell(x), source.Integer
	case float64:
		cell, t = source.RealCell(x), source.Real
	case string:
		cell, t = source.TextCell(x), source.Text
	case time.Time:
		cell, t = source.DateCell(x), source.Date
		if civil(x).Timed {
			cell = source.DateTimeCell(x)
		}
	}
	switch had := f.types[column]; {
	case had == source.Unknown || had == source.Integer && t == source.Real:
		f.types[column] = t
	case had != t && (had != source.Real || t != source.Integer):
		return cell, fmt.Errorf("got a value of type %s, but those above it are of type %s", t, had)
	}
	return cell, nil
}
