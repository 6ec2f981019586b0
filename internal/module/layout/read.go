package layout

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// BadRow is why a row is left out.
type BadRow struct{ Place *source.Error }

func (b *BadRow) Error() string { return b.Place.Error() + "; the row is left out" }

// pass is one reading of a file.
type pass struct {
	c       *eval.Ctx
	file    string
	line    int // of the row being read
	readers map[*Table]*rowReader
}

func newPass(c *eval.Ctx, file string) *pass {
	return &pass{c: c, file: file, readers: map[*Table]*rowReader{}}
}

// rowReader is a table made ready for one pass.
type rowReader struct {
	table  *Table
	format source.Format
	places []int // of each column's field
	fields []*Field
	row    Row
}

func (p *pass) reader(t *Table) (*rowReader, error) {
	if r := p.readers[t]; r != nil {
		return r, nil
	}
	format, places, err := t.layout()
	if err != nil {
		return nil, fmt.Errorf("in the table %s: %w", t.Name, err)
	}
	r := &rowReader{table: t, format: format, places: places, row: Row{Table: t, File: p.file, Values: make([]point.Point, len(t.Columns))}}
	for i, col := range t.Columns {
		r.fields = append(r.fields, &Field{Column: col, c: p.c, fixed: format.Spans != nil, escapes: format.Separator != ",",
			onCut: func(text string) {
				p.c.Warn("%v", p.place(r, i, fmt.Errorf("%s is cut to FixedLength %d, as is any other text that is too long", source.Quote(text), col.FixedLength)))
			}})
	}
	p.readers[t] = r
	return r, nil
}

func (p *pass) place(r *rowReader, column int, err error) *source.Error {
	return &source.Error{File: p.file, Line: p.line, Column: r.places[column] + 1, Heading: r.table.Columns[column].Name, Err: err}
}

// bad makes an ordinary failure a BadRow, and passes on any other error.
func (p *pass) bad(r *rowReader, column int, text string, err error) error {
	if !eval.Failed(err) {
		return err
	}
	var failure *eval.Failure
	if errors.As(err, &failure) {
		err = fmt.Errorf("cannot read %s: %s", source.Quote(text), failure.Message())
	}
	return &BadRow{p.place(r, column, err)}
}

func (p *pass) badQuotes(fault *source.Error) error {
	return &BadRow{&source.Error{File: p.file, Line: p.line, Column: fault.Column, Err: fault.Err}}
}

// read returns the row of a record. It is of another table if a column names one.
func (p *pass) read(r *rowReader, rec *source.Record, links int) (*Row, error) {
	if rec.Fault != nil {
		return nil, p.badQuotes(rec.Fault)
	}
	row := &r.row
	row.Line, row.Outer = p.line, Present(p.c)
	clear(row.Values)
	for i, f := range r.fields {
		if f.Dropped() || f.Computed() {
			continue
		}
		var text []byte
		if r.places[i] < len(rec.Fields) {
			text = rec.Fields[r.places[i]]
		}
		var err error
		if f.Link != "" {
			var next *rowReader
			if next, err = p.linked(r, f, string(text), links); err == nil {
				return p.read(next, next.format.Split(rec.Text), links+1)
			}
		} else {
			row.Values[i], err = f.readBytes(text)
		}
		if err != nil {
			return nil, p.bad(r, i, string(text), err)
		}
	}
	if i, err := row.compute(p.c); err != nil {
		return nil, p.bad(r, i, r.fields[i].Point.Plain(), err)
	}
	return row, nil
}

func (p *pass) linked(r *rowReader, f *Field, text string, links int) (*rowReader, error) {
	if text = strings.Trim(text, blanks); text == "" && f.Default.Valid() {
		text = f.Default.Plain()
	}
	name := f.edit(text)
	if f.Link == WithPrefix {
		name = f.Name + name
	}
	t, err := Lookup(p.c, name)
	switch {
	case err != nil:
		return nil, err
	case t == nil:
		return nil, fmt.Errorf("there is no table named %s to read the row", source.Quote(name))
	case links > len(p.readers):
		return nil, fmt.Errorf("the tables %s and %s hand the row to each other without end", r.table.Name, t.Name)
	}
	return p.reader(t)
}

// Read calls visit for each row of a file, in order, with the row present. For a bad row it is
// called with no row and a [BadRow]. The row is valid until visit returns.
func Read(c *eval.Ctx, t *Table, in Input, visit func(row *Row, bad error) error) error {
	p := newPass(c, in.Name)
	r, err := p.reader(t)
	if err != nil {
		return err
	}
	decoded, err := source.NewDecoder(in.Reader, charset.Encoding{})
	if err != nil {
		return source.InFile(in.Name, err)
	}
	defer warnOfEncoding(c, in.Name, decoded)
	var text io.Reader = decoded
	edited := newEditor(c, t, in, text)
	if edited != nil {
		text = edited
	}
	records := source.NewReader(text, r.format)
	for {
		rec, err := records.Next()
		switch {
		case err == io.EOF:
			return nil
		case err != nil && edited != nil && edited.err != nil:
			return edited.err
		case err != nil:
			return source.InFile(in.Name, err)
		case edited != nil:
			p.line = edited.line
		case rec.Fault != nil:
			p.line = rec.Fault.Line
		default:
			p.line = rec.Line
		}
		row, err := p.read(r, rec, 0)
		if bad, ok := err.(*BadRow); ok {
			err = visit(nil, bad)
		} else if err == nil {
			err = row.Within(c, func() error { return visit(row, nil) })
		}
		if err == nil {
			err = c.Poll()
		}
		if err != nil {
			return err
		}
	}
}

func warnOfEncoding(c *eval.Ctx, name string, text *charset.Reader) {
	if guess := source.EncodingWarning(name, text); guess != nil {
		c.Warn("%v", guess)
	}
}

// readFile is Read for a file with a V4 name.
func readFile(c *eval.Ctx, t *Table, name string, visit func(row *Row, bad error) error) error {
	path, err := findFile(c, name)
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return Read(c, t, Input{Name: name, Reader: file}, visit)
}

func findFile(c *eval.Ctx, name string) (string, error) {
	if err := c.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return "", err
	}
	return c.Guard.Find(name)
}

// CountBad counts the bad rows of a file, among the first limit rows if that is above 0. It also
// returns the first of them.
func CountBad(c *eval.Ctx, t *Table, file string, limit int) (count int, first, err error) {
	enough, rows := errors.New("enough"), 0
	err = readFile(c, t, file, func(_ *Row, bad error) error {
		if bad != nil {
			count++
			if first == nil {
				first = bad.(*BadRow).Place
			}
		}
		rows++
		if rows == limit {
			return enough
		}
		return nil
	})
	if err == enough {
		err = nil
	}
	return count, first, err
}

// Records returns the lazy list of List(Dim:D Area::file Table::t). It has a point on d for each
// row of the file, whose record lasts until the next is read.
func Records(c *eval.Ctx, t *Table, d *point.Dim, file string) (*point.List, error) {
	if d.Type != point.AggRef {
		return nil, eval.Want(d.Point(), "a dimension of type AggRef")
	}
	if _, err := findFile(c, file); err != nil {
		return nil, err
	}
	return point.Lazy(func(visit func(point.Point) error) error {
		number := int64(0)
		outer := Present(c)
		return readFile(c, t, file, func(row *Row, bad error) error {
			if bad != nil {
				c.Report(bad)
				return nil
			}
			values, err := row.evaluated(c, row.Table.Fields(0))
			if err != nil {
				return err
			}
			number++
			key, err := c.Areas.Pass(d, number, values)
			if err != nil {
				return err
			}
			return outer.Within(c, func() error { return visit(key) })
		})
	}), nil
}
