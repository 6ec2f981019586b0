package source

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/v4lang/v4lang/internal/data/structure"
)

// Data is a table gathered from one or more files, whose columns are matched by name. Set its
// Options, add the files, call Judge, and then take the values of each part in turn.
type Data struct {
	Options
	// Progress, if set, is called now and then while a file is being added.
	Progress func()

	Columns []*Column
	Files   []*File
	// Warnings tell of whatever was read in a way that the user might not expect.
	Warnings []error

	parts  []*part
	byName map[string]*Column
	layout *structure.Structure // what the copybook says
}

// File tells how one file was read.
type File struct {
	Name      string
	Kind      string // "delimited text", "Excel", "Parquet", "JSON" or "records"
	Encoding  string
	Separator string
	Member    string // the file inside a zip file
	Sheet     string
	Skipped   int // lines above the heading
	Rows      int

	extension string // in lower case
	isSplit   bool   // several rows may be on one line
	unit      string // what its lines are called, if not lines
	columns   []*Column
	names     namer
	stored    *storedFile // set while cells remain in the file
}

// Column is one column of a [Data].
type Column struct {
	Name    string // made from the heading; a valid identifier
	Heading string
	Type    Type // set by Judge

	// Set these before Judge to read the column as a given type.
	Want  Type
	Why   string // ends the error for a cell that does not fit Want
	Dates string // the order of its dates, unless the options give one
	// Latest, if set, is the last moment that a date with a year of two digits can stand for.
	Latest time.Time

	data     *Data
	index    int // in each part's cells
	declared Type
	loss     error // see keepAsText
	mark     int   // index in marks
	order    order
	deferred bool   // see Defer
	bounds   Vector // of a deferred column: the least and greatest cell of each run
}

// part is a run of rows from one file.
type part struct {
	file       *File
	rows       int
	packedRows int // more than rows, if the last have been left out
	firstLine  int
	lines      []int32  // of each row, less firstLine; nil if they simply count up
	cells      []packed // by Column.index
	alike      int      // in a Survey's Data: how many more cells its one cell stands for
}

var noCells packed

func (p *part) column(c *Column) *packed {
	if c.index >= len(p.cells) {
		return &noCells
	}
	return &p.cells[c.index]
}

func (p *part) line(row int) int {
	if p.lines == nil {
		return p.firstLine + row
	}
	return p.firstLine + int(p.lines[row])
}

// Parts returns the number of runs into which the rows are divided.
func (d *Data) Parts() int { return len(d.parts) }

// PartRows returns the number of rows in a part.
func (d *Data) PartRows(part int) int { return d.parts[part].rows }

// Release frees the memory of a part of the column whose values have been taken.
func (c *Column) Release(part int) {
	if cells := c.data.parts[part].cells; c.index < len(cells) {
		cells[c.index] = packed{}
	}
}

// Rows returns the number of rows.
func (d *Data) Rows() int {
	rows := 0
	for _, f := range d.Files {
		rows += f.Rows
	}
	return rows
}

func (d *Data) commaSeparated() bool {
	return !slices.ContainsFunc(d.Files, func(f *File) bool { return f.Separator != "," })
}

// ErrorAt returns err with the place of one of the column's cells.
func (c *Column) ErrorAt(part, row int, err error) error {
	p := c.data.parts[part]
	return p.file.errorAt(p.line(row), slices.Index(p.file.columns, c)+1, err)
}

func (f *File) errorAt(line, column int, err error) *Error {
	e := &Error{File: f.Name, Unit: f.unit, Line: line, Column: column, Err: err}
	if column > 0 && column <= len(f.columns) && f.columns[column-1] != nil {
		e.Heading = f.columns[column-1].Heading
	}
	if f.Sheet != "" {
		e.File = fmt.Sprintf("%s, sheet %q", f.Name, f.Sheet)
	}
	return e
}

func (d *Data) warn(f *File, line, column int, format string, args ...any) {
	d.Warnings = append(d.Warnings, f.errorAt(line, column, fmt.Errorf(format, args...)))
}

// column returns the column for place i of a file, making it if need be.
func (d *Data) column(f *File, i int, heading string) *Column {
	for len(f.columns) <= i {
		f.columns = append(f.columns, nil)
	}
	if f.columns[i] != nil {
		return f.columns[i]
	}
	name := f.names.name(heading, i+1)
	c := d.byName[nameKey(name)]
	if c == nil {
		c = &Column{Name: name, Heading: heading, data: d, index: len(d.byName)}
		d.byName[nameKey(name)] = c
	}
	f.columns[i] = c
	return c
}

// addPart stores rows, given as a vector for each of the file's columns and the line of each row.
func (d *Data) addPart(f *File, vectors []Vector, before int, lines []int32) {
	p := newPart(f, len(d.byName), before, lines)
	if p == nil {
		return
	}
	for i := range vectors {
		if v := &vectors[i]; len(v.Tags) > 0 {
			p.cells[f.columns[i].index] = pack(v, v.Words.set)
		}
	}
	d.appendPart(p)
	if d.Progress != nil {
		d.Progress()
	}
}

// newPart returns a part with empty cells in so many columns, or nil if there are no lines.
func newPart(f *File, width, before int, lines []int32) *part {
	rows := len(lines)
	if rows == 0 {
		return nil
	}
	p := &part{file: f, rows: rows, packedRows: rows, firstLine: before + int(lines[0]), cells: make([]packed, width)}
	if int(lines[rows-1]-lines[0]) != rows-1 || f.Kind == "JSON" || f.isSplit {
		p.firstLine, p.lines = before, slices.Clone(lines)
	}
	return p
}

func (d *Data) appendPart(p *part) {
	if p != nil {
		d.parts = append(d.parts, p)
		p.file.Rows += p.rows
	}
}

// keepAsText notes that reading the column as numbers would lose something. Unless numbers are
// wanted it is then text, with the first such warning.
func (c *Column) keepAsText(warning error) { c.loss = cmp.Or(c.loss, warning) }

// add reads one file or other source. After an error the Data is of no further use.
func (d *Data) add(name string, read func(*File) error) error {
	if d.byName == nil {
		d.byName = map[string]*Column{}
	}
	f := &File{Name: name, names: namer{}}
	d.Files = append(d.Files, f)
	first := len(d.parts)
	if err := read(f); err != nil {
		return InFile(name, err)
	}
	listed := make(map[*Column]bool, len(d.Columns))
	for _, c := range d.Columns {
		listed[c] = true
	}
	for _, c := range f.columns {
		if c == nil || listed[c] {
			continue
		}
		if c.Heading != "" || slices.ContainsFunc(d.parts[first:], func(p *part) bool { return p.column(c).filled }) {
			d.Columns = append(d.Columns, c)
		}
	}
	return nil
}
