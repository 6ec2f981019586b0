package workbench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A cell names one cell of a Show.
type cell struct {
	Command string `json:"command"`
	Row     int    `json:"row"`
	Column  int    `json:"column"`
	Base    bool   `json:"base"` // it stands for the cell with the same points, without the what-if
}

// A place is a cell whose points are in the context.
type place struct {
	column  show.Column // its expression and heading
	sources []string    // its points
	about   []string    // and those in words
	value   *value      // as the table shows it
}

func (t *table) check(c cell) error {
	if c.Row < 0 || c.Row >= len(t.Rows) || c.Column < 0 || c.Column >= len(t.Columns) {
		return fmt.Errorf("there is no cell at row %d and column %d, as the table has %d by %d", c.Row, c.Column, len(t.Rows), len(t.Columns))
	}
	return nil
}

// inBase finds a cell's counterpart in the table without the what-if, whose rows may be others or in another order.
func (q *query) inBase(c cell) (cell, error) {
	var path string
	var col column
	err := q.withTable(c.Command, q.whatIf, asReport, func(_ *session, t *table) error {
		if err := t.check(c); err != nil {
			return err
		}
		path, col = t.pathOf(c.Row), columnsOf(t)[c.Column]
		return nil
	})
	if err != nil {
		return c, err
	}
	base := cell{Command: c.Command}
	err = q.withTable(c.Command, nil, asReport, func(_ *session, t *table) error {
		base.Column = slices.IndexFunc(columnsOf(t), col.isSameAs)
		if t.rowAt(path) == nil || base.Column < 0 {
			return errors.New("without the what-if, the table has no such cell")
		}
		base.Row = t.byPath[path]
		return nil
	})
	return base, err
}

// inCell runs f with the what-if in force, and a cell's points in the context.
func (q *query) inCell(c cell, f func(*session, place) error) (err error) {
	whatIf := q.whatIf
	if c.Base {
		whatIf = nil
		if c, err = q.inBase(c); err != nil {
			return err
		}
	}
	return q.withTable(c.Command, whatIf, asReport, func(s *session, t *table) error {
		if err := t.check(c); err != nil {
			return err
		}
		s.commands++
		at, err := s.placeOf(t, c)
		if err != nil {
			return err
		}
		return s.supposing(whatIf, func() error {
			return show.InCell(s.c, t.showing.Request, &t.Rows[c.Row], t.Columns[c.Column], func(expr point.Point) error {
				at.column.Expr = expr
				return f(s, at)
			})
		})
	})
}

func (s *session) placeOf(t *table, c cell) (at place, err error) {
	row, heading := &t.Rows[c.Row], t.Columns[c.Column]
	at.column.Heading = heading.Name
	at.sources = append([]string{}, t.showing.Wording.Where...)
	at.about = []string{}
	own := slices.DeleteFunc(append(slices.Clone(row.Points), heading.Point, row.Record), func(p point.Point) bool { return !p.Valid() })
	for i, p := range own {
		at.sources = append(at.sources, keyOf("", p).Source)
		switch {
		case p.Is(point.AggRef) && t.IsListing:
			at.about = append(at.about, s.recordOf(p).Origin)
		case row.Kind == show.Others && i == len(row.Points)-1:
			at.about = append(at.about, show.Label(p.Dim().Name)+" is one of the others")
		default:
			text, _ := inWords(p)
			at.about = append(at.about, text)
		}
	}
	for _, f := range filtersOf(t) {
		if !slices.ContainsFunc(own, func(p point.Point) bool { return p.Dim().Name == f.Axis }) {
			at.about = append(at.about, f.Text)
		}
	}
	at.value, err = printedValue(t.printer, row.Kind, c.Column, row.Cells[c.Column])
	return at, err
}
