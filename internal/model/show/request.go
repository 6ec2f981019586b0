// Package show is the Show command: a table whose cells are its columns, evaluated with the points of their row in the context.
//
//	request.go   what a Show asks for, and the Table that it gives
//	columns.go   what a column's name means        axes.go    axes, Where, and their warnings
//	rows.go      which rows there are              grid.go    their order, subtotals and cells
//	listing.go   a row for each record             order.go   the order of values
//	output.go    the destinations                  layout.go  a Table as a report
//	data.go      a Table as typed data             records.go a Table as new records
//	chart.go     what a chart draws                text.go    fitting a text to a terminal
//	advice.go    what to tell a newcomer
//	parts.go     one cell, the chart or the file of a Table, for the workbench
package show

import (
	"slices"

	"github.com/v4lang/v4lang/internal/data/export"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Request is a Show as it is written.
type Request struct {
	Columns []Column
	By      []Axis
	Across  *Axis
	Where   []Condition
	If      point.Point
	Sort    []Order
	Top     int // 0 for all

	Totals, NoTotals bool
	Output

	MostCells int // above 0, a larger table is an error
}

// An Output says where a table goes.
type Output struct {
	Chart string
	Title point.Point
	To    point.Point // gives the name of a file, or the address of a database
	ToCSV bool        // standard output takes data
	Table string      // of the database
	Mode  export.Mode
	As    string
	Pos   point.Pos
	// Prompted says that a person has typed the command, and so goes on after an error.
	Prompted bool
}

// A Column is a bare name, or an expression.
type Column struct {
	Heading string
	Name    string
	Expr    point.Point
	Pos     point.Pos
}

// An Axis is a bare name, or an expression that gives the points to use.
type Axis struct {
	Name   string
	Points point.Point
	Pos    point.Pos
}

// A Condition is a point or a test of Where.
type Condition struct {
	Point point.Point
	Text  string // as it was written
	Pos   point.Pos
}

// An Order is one column of Sort.
type Order struct {
	Column
	Ascending bool
}

// A Table is the result of a Show.
type Table struct {
	Axes    []*point.Dim
	Names   []string // of the axes
	Columns []Heading
	Rows    []Row
	// IsListing says that the rows are records.
	IsListing bool
	// Caption says what the table is of, and Where what it is limited to.
	Caption, Where string
	Notes          []string // lines to go below it
	// Filters has the point of each condition of Where, and the zero Point for a test.
	Filters []point.Point
}

// A Heading is that of one column of cells.
type Heading struct {
	Name    string
	Across  string      // the point that it is under, or "Total"
	Point   point.Point // that point
	Column  int         // which of the request's columns it is
	IsLabel bool
	IsExact bool // its numbers show all their digits
	IsTotal bool // it is under the last Across point, which is the total
	Expr    point.Point
}

// A RowKind is the part that a row plays.
type RowKind uint8

// The kinds of row.
const (
	Detail   RowKind = iota
	Others           // the rows of the last axis that If or Top left out
	Subtotal         // of the rows that have its keys
	Total
)

// A Row is one line of a Table.
type Row struct {
	Kind RowKind
	// Keys has the row's points on the first axes, as they show, and Points as they were in the context.
	// Both lack those that a total sums over. D:{missing} stands for (none).
	Keys, Points []point.Point
	Indents      []int // of each key, in a hierarchy
	HasBelow     bool  // the rows that follow it in the outline are parts of it
	Record       point.Point
	Cells        []point.Point // the zero Point is a blank
}

// A run is one computing of a Request.
type run struct {
	*Request
	c      *eval.Ctx
	m      *model.Model
	totals bool

	columns []*column
	by      []*axis
	across  *axis
	orders  []order
	wheres  []where
	table   *Table
	cells   int // evaluated so far
}

// Compute works out the table, with or without its total rows and columns.
func Compute(c *eval.Ctx, r *Request, totals bool) (*Table, error) {
	s := &run{Request: r, c: c, m: model.Of(c), totals: totals, table: new(Table)}
	defer c.Pop(c.Push())
	leave, err := s.enterWhere()
	defer leave()
	if err != nil {
		return nil, err
	}
	if k := s.listed(); k != nil {
		err = s.list(k)
	} else {
		err = s.pivot()
	}
	if err == nil {
		err = s.checkColumns()
	}
	if err != nil {
		return nil, s.withAdviceOnNames(err)
	}
	return s.table, nil
}

// Within runs f with the points and tests of a Where in the context, and gives it their description.
func Within(c *eval.Ctx, conditions []Condition, f func(where string) error) error {
	s := &run{Request: &Request{Where: conditions}, c: c, m: model.Of(c), table: new(Table)}
	defer c.Pop(c.Push())
	leave, err := s.enterWhere()
	defer leave()
	if err != nil {
		return err
	}
	return f(s.table.Where)
}

// Cells evaluates some columns under each of some points, of which the zero Point adds nothing to the context.
// A cell under a point that is not sure is blank where it meets a fault, such as a tie.
func Cells(c *eval.Ctx, columns []Column, points []point.Point, sure func(row int) bool) (headings []Heading, rows [][]point.Point, err error) {
	s := &run{Request: new(Request), c: c, m: model.Of(c)}
	for i, written := range columns {
		col, err := s.resolve(written)
		if err != nil {
			return nil, nil, err
		}
		s.columns = append(s.columns, col)
		headings = append(headings, Heading{Name: col.Heading, Column: i, IsLabel: col.isLabel, Expr: col.expr})
	}
	if i := slices.IndexFunc(points, point.Point.Valid); i >= 0 {
		if err := s.askAhead(nil, []*axis{{dim: points[i].Dim(), isField: true}}); err != nil {
			return nil, nil, err
		}
	}
	frame := c.Push()
	defer c.Pop(frame)
	for row, p := range points {
		c.Clear(frame)
		if p.Valid() {
			c.Set(p)
		}
		cells := make([]point.Point, len(columns))
		for i, col := range s.columns {
			cell, err := s.evaluate(col, col.expr)
			if err == nil {
				cells[i] = cell
			} else if sure(row) || !eval.IsFault(err) {
				return nil, nil, err
			}
		}
		rows = append(rows, cells)
	}
	return headings, rows, s.checkColumns()
}

// Meaning returns the expression that a column stands for.
func Meaning(c *eval.Ctx, written Column) (point.Point, error) {
	s := &run{Request: new(Request), c: c, m: model.Of(c)}
	if written.Name == "" {
		return written.Expr, nil
	}
	col, err := s.resolve(written)
	if err != nil {
		return point.Point{}, err
	}
	return col.expr, nil
}
