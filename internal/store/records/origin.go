package records

import (
	"fmt"
	"slices"
	"sort"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Origin is where a record came from. The zero Origin is unknown.
type Origin struct {
	File  string
	Sheet string // of a workbook
	Unit  string // what the file's lines are called, if not lines
	Line  int
}

// String gives a line as sales.csv:7, and other units in words.
func (o Origin) String() string {
	switch {
	case o.File == "":
		return ""
	case o.Sheet != "":
		return fmt.Sprintf("%s, sheet %q, row %d", o.File, o.Sheet, o.Line)
	case o.Unit != "":
		return fmt.Sprintf("%s, %s %d", o.File, o.Unit, o.Line)
	}
	return fmt.Sprintf("%s:%d", o.File, o.Line)
}

// A Source is a run of rows that came from one file. Its Line is not used.
type Source struct {
	Origin
	First, Rows int
}

// Origins holds the origin of each row of a table. The zero Origins knows none.
type Origins struct {
	Sources []Source
	// Shifts has each row's line less its position. That seldom changes from row to row, so it takes next to no room.
	Shifts *column.Column
}

// Add notes the lines of the rows from first on, which come after all that it knows.
func (o *Origins) Add(s *point.Space, file Origin, first int, lines []int64) error {
	if err := o.extend(file, first, len(lines)); err != nil {
		return err
	}
	for i := range lines {
		lines[i] -= int64(first + i)
	}
	o.Shifts.AppendBits(s.Int.Class(point.Single), lines, nil)
	return nil
}

// AddRun is Add for rows that follow each other line by line, from that of start.
func (o *Origins) AddRun(s *point.Space, start Origin, first, rows int) error {
	shift := s.Int.Int(int64(start.Line - first))
	start.Line = 0
	if err := o.extend(start, first, rows); err != nil {
		return err
	}
	o.Shifts.Repeat(shift, rows)
	return nil
}

// extend notes the file of some rows, and readies Shifts for theirs.
func (o *Origins) extend(file Origin, first, rows int) error {
	if o.Shifts == nil {
		o.Shifts = new(column.Column)
	}
	if err := o.Shifts.Writable(); err != nil {
		return err
	}
	last := len(o.Sources) - 1
	if last >= 0 && o.Sources[last].Origin == file && o.Shifts.Len() == first {
		o.Sources[last].Rows += rows
	} else {
		o.Sources = append(o.Sources, Source{file, first, rows})
	}
	o.Shifts.Extend(first)
	return nil
}

// At returns the origin of a row.
func (o *Origins) At(row int) Origin {
	i := sort.Search(len(o.Sources), func(i int) bool { return o.Sources[i].First+o.Sources[i].Rows > row })
	if i == len(o.Sources) || o.Sources[i].First > row {
		return Origin{}
	}
	shift, err := o.Shifts.Get(row)
	if err != nil {
		return Origin{} // the message that wants the origin matters more than the damage
	}
	origin := o.Sources[i].Origin
	origin.Line = row + int(shift.Int())
	return origin
}

// Truncate forgets the rows from one on.
func (o *Origins) Truncate(rows int) {
	o.Sources = slices.DeleteFunc(o.Sources, func(s Source) bool { return s.First >= rows })
	if last := len(o.Sources) - 1; last >= 0 {
		o.Sources[last].Rows = min(o.Sources[last].Rows, rows-o.Sources[last].First)
	}
	if o.Shifts != nil {
		o.Shifts.Truncate(rows)
	}
}
