// Package export writes typed rows to a Parquet file or to a table of a database. It knows nothing of points.
package export

import (
	"errors"
	"fmt"
	"strings"
)

// Kind is what a column holds.
type Kind uint8

// The kinds, each with the field of a [Cell] that holds it.
const (
	Text     Kind = iota // Text
	Integer              // Int
	Real                 // Real
	Decimal              // Int: the digits, of which the column's Places follow the point
	Logical              // Int: 0 or 1
	Date                 // Int: days since 1970-01-01
	DateTime             // Int: seconds since 1970-01-01 00:00, in no zone
)

// A Column describes one column of a [Table].
type Column struct {
	Name   string
	Kind   Kind
	Places int // of a Decimal
}

// A Cell is one value of a row.
type Cell struct {
	Null bool
	Int  int64
	Real float64
	Text string
}

// A Table is the rows to write.
type Table struct {
	Columns []Column
	Rows    int
	// Row fills in a cell for each column of row i, from 0. The cells come zeroed. A row may be asked for more than once.
	Row func(i int, into []Cell)
}

// decimalDigits is how many digits an int64 can have.
const decimalDigits = 19

func (t Table) check() error {
	if len(t.Columns) == 0 {
		return errors.New("there are no columns to write")
	}
	seen := map[string]bool{}
	for i, c := range t.Columns {
		name := strings.ToLower(c.Name)
		switch {
		case name == "":
			return fmt.Errorf("column %d has no name; give it one", i+1)
		case seen[name]:
			return fmt.Errorf("two columns are named %s; give one of them another name", c.Name)
		case c.Kind > DateTime:
			return fmt.Errorf("the column %s is of no known kind", c.Name)
		case c.Kind == Decimal && (c.Places < 0 || c.Places > decimalDigits):
			return fmt.Errorf("the column %s has %d decimal places, want 0 to %d", c.Name, c.Places, decimalDigits)
		}
		seen[name] = true
	}
	return nil
}

func (t Table) read(i int, into []Cell) {
	clear(into)
	t.Row(i, into)
}
