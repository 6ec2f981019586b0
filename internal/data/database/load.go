package database

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Load connects to an address, and streams the result of a query into data.
func Load(ctx context.Context, guard *sandbox.Guard, address, query string, data *source.Data) error {
	a, err := ParseAddress(address)
	if err == nil && a.System == SQLite && a.Name != inMemory {
		_, err = guard.FindExact(a.Name) // a misspelt name is not to make an empty database
	}
	if err != nil {
		return err
	}
	if s, err := newStatement(a.System, query, nil); err != nil {
		return err
	} else if !s.reads() {
		return fmt.Errorf("got a statement that starts with %s, want a query; DBXct runs other statements", s.verb())
	}
	c, err := Open(ctx, guard, a)
	if err != nil {
		return err
	}
	defer c.Close()
	return c.Query(ctx, query, nil, func(r *Rows) error {
		if len(r.Columns) == 0 {
			return errors.New("the query gives no columns")
		}
		return data.AddRows(a.String(), &loadRows{r, make([]Value, len(r.Columns)), make([]source.Cell, len(r.Columns))})
	})
}

// loadRows is a result as a source.Rows.
type loadRows struct {
	rows   *Rows
	values []Value
	cells  []source.Cell
}

func (l *loadRows) Headings() (headings []source.Heading) {
	types := map[Kind]source.Type{Integer: source.Integer, Real: source.Real, Decimal: source.Real, Logical: source.Logical,
		Text: source.Text, Time: source.Text, Blob: source.Text, Date: source.Date, Timestamp: source.DateTime}
	for _, c := range l.rows.Columns {
		h := source.Heading{Name: c.Name, Type: types[c.Kind]}
		if c.Kind == Decimal && c.Scale == 0 {
			h.Type = source.Unknown // whole numbers stay exact
		}
		headings = append(headings, h)
	}
	return headings
}

func (l *loadRows) Next() ([]source.Cell, error) {
	if err := l.rows.Next(l.values); err != nil {
		return nil, err
	}
	for i, v := range l.values {
		c := &l.rows.Columns[i]
		if c.Kind == Logical && v.Kind == Integer && v.Int() != 0 && v.Int() != 1 {
			return nil, fmt.Errorf("the column %s is a boolean, but holds %d; to load it as numbers, select %[1]s + 0 as %[1]s", c.Name, v.Int())
		}
		l.cells[i] = cell(c, v)
	}
	return l.cells, nil
}

func cell(c *Column, v Value) source.Cell {
	switch v.Kind {
	case Null:
		return source.Cell{}
	case Logical, Integer:
		if v.Kind == Logical || c.Kind == Logical {
			return source.LogicalCell(v.Int() == 1)
		}
		return source.IntCell(v.Int())
	case Real:
		return source.RealCell(v.Real())
	case Decimal:
		if v.Text == "NaN" {
			return source.Cell{}
		}
		return source.NumberCell(v.Text)
	case Date, Timestamp:
		if t, timed, ok := v.Moment(); ok && timed {
			return source.DateTimeCell(t)
		} else if ok {
			return source.DateCell(t)
		}
	case Blob:
		return source.TextCell(hex.EncodeToString([]byte(v.Text)))
	}
	return source.TextCell(v.Text)
}
