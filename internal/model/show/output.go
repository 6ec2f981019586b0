package show

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/export"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var reportTypes = map[string]report.Type{".txt": report.Text, ".html": report.HTML, ".htm": report.HTML, ".xlsx": report.XLSX}

var dataWriters = map[string]func(t *Table, w io.Writer) error{
	".csv":     func(t *Table, w io.Writer) error { return t.writeDelimited(w, ",") },
	".tsv":     func(t *Table, w io.Writer) error { return t.writeDelimited(w, "\t") },
	".json":    (*Table).writeJSON,
	".parquet": func(t *Table, w io.Writer) error { return export.Parquet(w, t.typed()) },
}

// A Destination is an Output whose name has been worked out and checked.
type Destination struct {
	Output
	c               *eval.Ctx
	name, extension string
	path            string
	title           string
	isDatabase      bool
}

// Open finds where a table is to go, so that a wrong destination is told of before the work.
func (o Output) Open(c *eval.Ctx) (d *Destination, err error) {
	d = &Destination{Output: o, c: c}
	text := func(p point.Point) string {
		if !p.Valid() || err != nil {
			return ""
		}
		p, err = c.Arg(p)
		return p.Plain()
	}
	d.title, d.name = text(o.Title), text(o.To)
	if err != nil {
		return nil, err
	}
	d.isDatabase = export.IsAddress(d.name)
	d.extension = strings.ToLower(filepath.Ext(d.name))
	_, isReport := reportTypes[d.extension]
	switch {
	case d.isDatabase && o.Table == "":
		return nil, errors.New("a database needs the name of a table, as in: Table sales Replace")
	case !d.isDatabase && o.Table != "":
		return nil, errors.New("Table goes with the address of a database after To")
	case o.To.Valid() && !d.isDatabase && !isReport && dataWriters[d.extension] == nil:
		return nil, fmt.Errorf("cannot tell what to write to %q; end its name in .xlsx, .html or .txt for a report, or .csv, .tsv, .json or .parquet for data", d.name)
	}
	if o.Chart != "" && d.extension != ".xlsx" && reportTypes[d.extension] != report.HTML {
		c.Warn("the chart is left out; only a page or a workbook has one, as after To \"report.html\"")
	}
	if o.To.Valid() && !d.isDatabase {
		if err := c.Guard.Allow(sandbox.Files); err != nil {
			return nil, err
		}
		d.path, err = c.Guard.Place(d.name)
	}
	return d, err
}

// IsReport reports whether the table is for people to read, and so has totals unless it is told not to.
func (d *Destination) IsReport() bool {
	_, isReport := reportTypes[d.extension]
	return isReport && !d.isDatabase || !d.To.Valid() && !d.ToCSV && d.As == ""
}

// Run computes a Show, and writes it.
func Run(c *eval.Ctx, r *Request) error {
	d, err := r.Open(c)
	if err != nil {
		return err
	}
	t, err := Compute(c, r, r.Totals || d.IsReport() && !r.NoTotals)
	if err != nil {
		return err
	}
	return d.Write(t)
}

// Write sends a table to the destination.
func (d *Destination) Write(t *Table) error {
	c := d.c
	switch {
	case d.As != "":
		return t.store(c, d.As, d.Pos)
	case d.ToCSV:
		return t.writeDelimited(c.Streams.Writer(eval.Data), ",")
	case !d.To.Valid():
		return d.print(t)
	case d.IsReport():
		return d.addSheet(t)
	}
	headings := t.Headings()
	for i, name := range headings {
		if slices.ContainsFunc(headings[:i], func(other string) bool { return strings.EqualFold(other, name) }) {
			return fmt.Errorf("two columns have the heading %s; give one another, as in Other=…", name)
		}
	}
	if d.isDatabase {
		return cmp.Or(export.SQL(c.Interrupt, c.Guard, d.name, d.Table, d.Mode, t.typed()), c.Interrupted())
	}
	if f := d.file(); f.written && !d.Prompted {
		c.Warn("%s holds one table, so this one replaces the one that the run wrote there before", d.name)
	}
	d.file().written = true
	return atomicfile.Write(d.path, func(w io.Writer) error { return dataWriters[d.extension](t, w) })
}

func (d *Destination) print(t *Table) error {
	s, err := d.layOut(t, report.Text)
	if err != nil {
		return err
	}
	s.fit(terminalSize(d.c))
	return writeReport(d.c, report.Text, NextPrint(d.c, d.Prompted), []*sheet{s})
}

// NextPrint returns where to print a table or a tree. In a program, it puts a blank line between each and the one before.
func NextPrint(c *eval.Ctx, prompted bool) io.Writer {
	files := point.State[files](c.Space)
	out := c.Streams.Writer(eval.Data)
	if files.printed && !prompted {
		fmt.Fprintln(out)
	}
	files.printed = true
	return out
}

// files is what a run has written with Show.
type files struct {
	c       *eval.Ctx
	byPath  map[string]*file
	printed bool
}

// A file is a destination, and the sheets that it has if it is a report.
type file struct {
	name    string
	written bool
	sheets  []*sheet
	earlier *atomicfile.Earlier // what it replaced
	errors  int                 // those that the run had then
}

func (d *Destination) file() *file {
	all := point.State[files](d.c.Space)
	if all.byPath == nil {
		all.c, all.byPath = d.c, map[string]*file{}
	}
	if all.byPath[d.path] == nil {
		all.byPath[d.path] = &file{name: d.name, errors: d.c.Errors}
	}
	return all.byPath[d.path]
}

// addSheet writes the report anew with one more sheet, so that it is whole after each Show.
func (d *Destination) addSheet(t *Table) error {
	kind := reportTypes[d.extension]
	s, err := d.layOut(t, kind)
	if err != nil {
		return err
	}
	f := d.file()
	sheets := append(slices.Clip(f.sheets), s)
	draft, err := atomicfile.Create(d.path)
	if err != nil {
		return err
	}
	defer draft.Abort()
	if err := writeReport(d.c, kind, draft, sheets); err != nil {
		return err
	}
	if f.sheets == nil && !d.Prompted {
		f.earlier = draft.HoldEarlier()
	}
	f.sheets = sheets
	return draft.Commit()
}

// Close ends the run. If that has failed, a report may lack sheets, so the file that it replaced is put back.
func (all *files) Close() (err error) {
	for _, f := range all.byPath {
		switch {
		case f.earlier == nil:
		case all.c.Errors > f.errors:
			all.c.Warn("%s is left as it was, since the run has failed", f.name)
			err = errors.Join(err, f.earlier.Restore())
		default:
			f.earlier.Release()
		}
	}
	return err
}
