package source

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/charset"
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
}

// File tells how one file was read.
type File struct {
	Name      string
	Kind      string // "delimited text", "Excel", "Parquet", "JSON" or "records"
	Encoding  string
	Separator string
	Sheet     string
	Skipped   int // lines above the heading
	Rows      int

	unit    string // what its lines are called, if not lines
	columns []*Column
	names   namer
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
	mark     int // index in marks
	order    order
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
	rows := len(lines)
	if rows == 0 {
		return
	}
	p := &part{file: f, rows: rows, packedRows: rows, firstLine: before + int(lines[0]), cells: make([]packed, len(d.byName))}
	if int(lines[rows-1]-lines[0]) != rows-1 || f.Kind == "JSON" {
		p.firstLine, p.lines = before, slices.Clone(lines)
	}
	for i := range vectors {
		if v := &vectors[i]; len(v.Tags) > 0 {
			p.cells[f.columns[i].index] = pack(v, v.Words.set)
		}
	}
	d.parts = append(d.parts, p)
	f.Rows += rows
	if d.Progress != nil {
		d.Progress()
	}
}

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

// AddFile reads a file of any kind, which it tells by the contents. The name is for messages, and
// its extension breaks ties.
func (d *Data) AddFile(name string, r io.Reader) error {
	return d.add(name, func(f *File) error {
		in, err := unpack(r)
		if err != nil {
			return err
		}
		head, err := in.Peek(512)
		if err != nil && err != io.EOF {
			return err
		}
		switch {
		case bytes.HasPrefix(head, []byte("PK\x03\x04")):
			return d.readWhole(f, r, in, d.readWorkbook)
		case bytes.HasPrefix(head, []byte("PAR1")) && bytes.IndexByte(head, 0) >= 0:
			return d.readWhole(f, r, in, d.readParquet)
		case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
			return errors.New("this is an old .xls workbook or one with a password; save it as .xlsx without a password, or as CSV")
		case bytes.HasPrefix(head, []byte("SQLite format 3\x00")):
			return fmt.Errorf(`this is an SQLite database; read it with: Load %q As Row Query "select * from …"`, "sqlite:"+name)
		case len(head) > 0 && (extension(name) == ".xlsx" || extension(name) == ".parquet"):
			return fmt.Errorf("this is not a %s file, whatever its name says; if it is text, rename it", extension(name))
		}
		return d.readText(f, in)
	})
}

func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// readWhole is for the formats that are read out of order. Unless r is a plain file that holds
// just what in gives, the whole of it is first read into memory.
func (d *Data) readWhole(f *File, r io.Reader, in *bufio.Reader, read func(*File, io.ReaderAt, int64) error) error {
	if file, ok := r.(interface {
		io.ReaderAt
		Stat() (fs.FileInfo, error)
	}); ok {
		var head [2]byte
		info, err := file.Stat()
		if err == nil && info.Mode().IsRegular() {
			if _, err := file.ReadAt(head[:], 0); err == nil && !isGzip(head[:]) {
				return read(f, file, info.Size())
			}
		}
	}
	all, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	return read(f, bytes.NewReader(all), int64(len(all)))
}

// sampleSize is how much of a text is looked at to find its form.
const sampleSize = 256 << 10

func (d *Data) readText(f *File, in io.Reader) error {
	text, err := NewDecoder(in, d.encoding())
	if err != nil {
		return err
	}
	w := window{src: text}
	w.fill(sampleSize, sampleSize)
	head := w.rest()
	if looksBinary(head) {
		return errors.New("this is not text, an .xlsx workbook or a Parquet file")
	}
	if w.err != nil {
		return w.err
	}
	if d.Delimiter == "" && looksLikeMarkup(head) {
		return errors.New("this is XML or a web page; open it in a spreadsheet program and save it as .xlsx or CSV, or read XML with Include … XML")
	}
	if d.Delimiter == "" && looksLikeJSON(head, extension(f.Name)) {
		err = d.readJSON(f, w)
	} else {
		err = d.readDelimited(f, w)
	}
	if err != nil {
		return err
	}
	f.Encoding = text.Encoding()
	d.warnOfEncoding(f, text.Doubt())
	return nil
}

func (d *Data) warnOfEncoding(f *File, doubt *charset.Doubt) {
	if doubt != nil {
		d.warn(f, doubt.Line, 0, `%w; the option Encoding "windows-1252" confirms this, or names another`, doubt)
	}
}

// looksBinary reports whether head has more control characters than a text would.
func looksBinary(head []byte) bool {
	head = head[:min(len(head), 1024)]
	odd := 0
	for _, c := range head {
		if c > 0 && c < '\t' || c > '\r' && c < 0x1a {
			odd++
		}
	}
	return odd > 8 && odd > len(head)/32 && bytes.IndexByte(head, 0) >= 0 || len(head) > 0 && head[0] == 0
}
