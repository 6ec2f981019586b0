// Package data finds and reads the records that a WebFOCUS request reports on.
//
// A [Catalog] remembers what FILEDEF, JOIN, DEFINE FILE and HOLD have said.
// [Catalog.Open] puts that together with a Master File as a [View]: one flat
// record of real, joined and defined fields. A view decodes and computes only
// the fields that have been asked for.
//
// master.go reads and writes Master Files, read.go decodes their data through
// package source, view.go resolves names, and scan.go runs joins, definitions
// and selections over the records.
package data

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// errUnchecked stops the check of a definition that reads another file, which need not exist yet.
var errUnchecked = errors.New("the definition reads another file")

// A Catalog knows the files of one run.
type Catalog struct {
	// KeepAll says that SET ALL is on, which would change what a JOIN ... TO ALL keeps.
	KeepAll bool
	Apps    Apps

	run      *expr.Run
	files    map[string]*parse.FileDef
	held     map[string]*Table
	defines  map[string][]parse.Assignment
	joins    []*parse.Join
	checking bool
	nesting  int
}

// NewCatalog returns an empty catalog, and makes it the run's way to files.
func NewCatalog(run *expr.Run) *Catalog {
	c := &Catalog{run: run, files: map[string]*parse.FileDef{}, held: map[string]*Table{}, defines: map[string][]parse.Assignment{}}
	run.Files = c
	run.FileDef = func(name string) (string, bool) {
		if f, ok := c.files[name]; ok {
			return f.Path, true
		}
		return "", false
	}
	return c
}

// A Table is a data source in memory.
type Table struct {
	Fields []Field
	Rows   [][]value.Value
	Saved  bool // the file of its name has the same rows
}

// FileDef names a file, in place of any earlier file or held table of that name.
func (c *Catalog) FileDef(f *parse.FileDef) {
	c.files[f.Name] = f
	delete(c.held, f.Name)
	if f.Path == "" {
		delete(c.files, f.Name)
	}
}

// File returns the FILEDEF with a name.
func (c *Catalog) File(name string) (*parse.FileDef, error) {
	if f, ok := c.files[name]; ok {
		return f, nil
	}
	return nil, fmt.Errorf("no file is named %s; name one with FILEDEF %[1]s DISK path", name)
}

// Hold makes a table the data source with a name.
func (c *Catalog) Hold(name string, t *Table) { c.held[name] = t }

// Held returns the table that HOLD gave a name, or nil.
func (c *Catalog) Held(name string) *Table { return c.held[name] }

// Join checks a JOIN and puts it in place of any with its name.
func (c *Catalog) Join(j *parse.Join) error {
	c.joins = slices.DeleteFunc(c.joins, func(old *parse.Join) bool {
		return old.Name == j.Name && (j.Name != "" || old.Host == j.Host && old.Other == j.Other)
	})
	c.joins = append(c.joins, j)
	_, err := c.Open(j.Host)
	return j.Wrap(err)
}

// ClearJoin undoes the JOIN with a name, or all of them for "*".
func (c *Catalog) ClearJoin(name string) {
	c.joins = slices.DeleteFunc(c.joins, func(j *parse.Join) bool { return name == "*" || j.Name == name })
}

// Define checks the fields of a DEFINE FILE and keeps them for later requests.
func (c *Catalog) Define(d *parse.DefineFile) error {
	if !d.Add {
		delete(c.defines, d.File)
	}
	c.defines[d.File] = append(c.defines[d.File], d.Fields...)
	v, err := c.Open(d.File)
	if err != nil {
		return d.Wrap(err)
	}
	c.checking = true
	defer func() { c.checking = false }()
	for _, f := range v.fields[len(v.fields)-len(d.Fields):] {
		if err := v.use(f); err != nil && !errors.Is(err, errUnchecked) {
			return err
		}
	}
	return nil
}

// OpenFile opens the first of the names that exists, or else the first in lower case.
func (c *Catalog) OpenFile(names ...string) (*os.File, error) {
	if found := c.Locate(names...); found != "" {
		return c.run.Guard.Open(found)
	}
	return nil, fmt.Errorf("cannot find %s: %w", names[0], fs.ErrNotExist)
}

// ReadLines reads the first of the named text files that exists.
func (c *Catalog) ReadLines(names ...string) ([]parse.Line, error) {
	if lines, ok := c.Apps.Texts[strings.ToLower(filepath.Base(names[0]))]; ok {
		return lines, nil
	}
	f, err := c.OpenFile(names...)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Lines(f.Name(), f)
}

// Lines reads a text as lines of the file with a name.
func Lines(name string, r io.Reader) (lines []parse.Line, err error) {
	if r, err = source.NewDecoder(r, charset.Encoding{}); err != nil {
		return nil, source.InFile(name, err)
	}
	err = eachRecord(r, source.Format{KeepEmpty: true}, func(record *source.Record) (bool, error) {
		lines = append(lines, parse.Line{File: name, Number: record.Line, Text: string(record.Text)})
		return true, nil
	})
	return lines, source.InFile(name, err)
}

// Pairs returns the first two items of each line of a named file, or columns of a held table.
func (c *Catalog) Pairs(name string) (pairs [][]string, err error) {
	if c.checking {
		return nil, errUnchecked
	}
	if t := c.held[name]; t != nil {
		for _, row := range t.Rows {
			var pair []string
			for i, f := range t.Fields[:min(2, len(t.Fields))] {
				pair = append(pair, c.spell(row[i], f.Format))
			}
			if pair != nil {
				pairs = append(pairs, pair)
			}
		}
		return pairs, nil
	}
	f, err := c.File(name)
	if err != nil {
		return nil, err
	}
	lines, err := c.ReadLines(f.Path)
	for _, line := range lines {
		if pair := items(line.Text, 2); pair != nil {
			pairs = append(pairs, pair)
		}
	}
	return pairs, err
}

// spell returns a value as a constant would be written, with nothing lost.
func (c *Catalog) spell(v value.Value, f value.Format) string {
	if date, ok := c.fullDate(v, f); ok {
		return value.Pack(date, "YMD", true)
	}
	if f.IsNumber() && !v.IsMissing() {
		return v.String()
	}
	return c.run.Plain(v, f)
}

func (c *Catalog) fullDate(v value.Value, f value.Format) (value.Civil, bool) {
	if !f.IsFullDate() {
		return value.Civil{}, false
	}
	return c.run.Civil(v, f)
}

// items returns up to n items of a line: words or quoted texts, between blanks or commas.
func items(line string, n int) (list []string) {
	for len(list) < n {
		if line = strings.TrimLeft(line, " \t,"); line == "" {
			break
		}
		item, quote := "", line[:1]
		if quote != "'" && quote != `"` {
			end := strings.IndexAny(line+" ", " \t,")
			item, line = line[:end], line[end:]
		}
		for first := true; strings.HasPrefix(line, quote) && strings.Contains(`'"`, quote); first = false {
			if !first {
				item += quote
			}
			piece, rest, _ := strings.Cut(line[1:], quote)
			item, line = item+piece, rest
		}
		list = append(list, item)
	}
	return list
}

// Keys returns the format of a data source's field, and the key of each of its values.
func (c *Catalog) Keys(file, name string) (format value.Format, keys map[string]bool, err error) {
	if c.checking {
		return format, nil, errUnchecked
	}
	if c.nesting++; c.nesting > limits.Includes {
		return format, nil, fmt.Errorf("FIND nests more than %d deep", limits.Includes)
	}
	defer func() { c.nesting-- }()
	v, err := c.Open(file)
	if err != nil {
		return format, nil, err
	}
	f, err := v.Use(name)
	if err != nil {
		return format, nil, err
	}
	keys = map[string]bool{}
	return f.Format, keys, v.Scan(-1, func(record []value.Value) bool {
		keys[string(record[f.Index].AppendKey(nil))] = true
		return true
	})
}
