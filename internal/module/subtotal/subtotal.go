// Package subtotal keeps the totals of an Enum with break tags. The modules that write rows add to them, and RCV reads them.
package subtotal

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Action is the kind of action that an Enum with break tags is running.
type Action uint8

// The kinds of action.
const (
	DetailAction Action = iota // an ordinary action, or no such Enum
	BeginAction
	BreakAction // Before or After
	EndAction
)

// Totals are what an Enum with break tags keeps for RCV. Action and Add work on a nil *Totals.
type Totals struct {
	*Columns        // shared with the outer Enum under NestRCV
	Running  Action // the kind of action in progress
	// Leading says that a break action is an After, whose rows stand before their group.
	// Last says that it is a Before at the end of the loop.
	Leading, Last bool
	// Level, Column and Calc are those that RCV used last; a Level of 0 says that it has not been called.
	Level, Column, Calc int
	// Group is what the last RCV left unread, if it named a group of columns and so gave the total of the first.
	Group Group
}

// A Group is the columns of a group after its first.
type Group struct {
	Left int
	// Next reads the next of them, at the level and on the dimension that the RCV asked for.
	Next func() (point.Point, error)
}

// Columns holds the totals of each column and calculated value, at each level.
type Columns struct {
	Levels       int
	Shown, Calcs []Column
}

// A Column is the totals of one column, by level from 0.
type Column struct {
	Levels []Level
	Dim    *point.Dim // of the last value; nil if that was no number
}

// A Level is one column at one level.
type Level struct {
	Sum   point.Total
	Count int64
	Err   error // why the values could not be added; it matters only if the sum is asked for
}

type state struct {
	nearest *Totals
	named   func(name point.Point) (first, count int, err error)
}

// Nearest returns the totals of the nearest Enum with break tags, or nil.
func Nearest(c *eval.Ctx) *Totals { return point.State[state](c.Space).nearest }

// SetNearest makes t the nearest totals, and returns the earlier ones.
func SetNearest(c *eval.Ctx, t *Totals) (outer *Totals) {
	s := point.State[state](c.Space)
	outer, s.nearest = s.nearest, t
	return outer
}

// NameColumns supplies the function that gives the position, from 1, of a named column of the current report.
func NameColumns(c *eval.Ctx, position func(name point.Point) (first, count int, err error)) {
	point.State[state](c.Space).named = position
}

// ColumnNamed is the position, from 1, of a column or group of the current report, and how many columns it has.
func ColumnNamed(c *eval.Ctx, name point.Point) (first, count int, err error) {
	if position := point.State[state](c.Space).named; position != nil {
		return position(name)
	}
	return 0, 0, eval.Failf("no report is open, so there is no column named %s", name)
}

// Action is the kind of action that is running.
func (t *Totals) Action() Action {
	if t == nil {
		return DetailAction
	}
	return t.Running
}

// Add adds p to a column, counted from 1, at every level, whatever action is running. What is no number is only counted.
func (t *Totals) Add(column int, p point.Point) {
	if t != nil {
		t.add(&t.Shown, column, p)
	}
}

// AddCalc is Add for a calculated total.
func (t *Totals) AddCalc(n int, p point.Point) { t.add(&t.Calcs, n, p) }

func (t *Totals) add(columns *[]Column, n int, p point.Point) {
	for len(*columns) < n {
		*columns = append(*columns, Column{Levels: make([]Level, t.Levels)})
	}
	column, p := &(*columns)[n-1], p.Open()
	if _, ok := p.Number(); ok && !p.IsText() {
		column.Dim = p.Dim()
	} else {
		column.Dim = nil
	}
	for i := range column.Levels {
		s := &column.Levels[i]
		s.Count++
		if column.Dim != nil && s.Err == nil {
			s.Err = s.Sum.Add(p)
		}
	}
}

// Clear empties a level, counted from 1, and all higher ones.
func (c *Columns) Clear(level int) {
	for _, columns := range [][]Column{c.Shown, c.Calcs} {
		for _, column := range columns {
			clear(column.Levels[level-1:])
		}
	}
}
