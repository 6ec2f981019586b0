// Package data finds and reads the records that a WebFOCUS request reports on.
//
// A [Catalog] remembers what FILEDEF, JOIN, DEFINE FILE and HOLD have said.
// [Catalog.Open] puts that together with a Master File as a [View]: one flat
// record of real, joined and defined fields. A view decodes and computes only
// the fields that have been asked for.
//
//	master.go, field.go   a Master File, which builder.go puts together; describe.go writes one for a HOLD
//	origin.go             where its records are: read.go decodes a flat file, nested.go one with
//	                      several segments, export.go an export, and table.go a relational table
//	view.go, names.go     the fields of a request, and level.go their segments
//	join.go, filter.go    what JOIN, cross-references and FILTER FILE add
//	scan.go               reading a view, with matcher.go for joins and zip.go for several paths
//	store.go, cursor.go   all the records in memory, to be changed; storefile.go and flatedit.go save them
//	sql.go, sides.go      the SQL command, and the merging of MATCH FILE
package data

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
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
	// KeepAll is the value of SET ALL. With ON or PASS a parent is read though it has no children.
	KeepAll string
	// Databases are the addresses that the user gave, by the name of a connection or engine in upper case, or "" for any.
	Databases map[string]string
	Apps      Apps

	run       *expr.Run
	files     map[string]*parse.FileDef
	held      map[string]*Table
	defines   map[string][]parse.Assignment
	joins     []*parse.Join
	checking  bool
	nesting   int
	opening   []string // the data sources whose links are being followed
	used      []*parse.FileDef
	warned    map[string]bool
	fullNames map[string]string // of the files that were held in an app, and have been changed since

	filters      []*filter
	filterFields map[string][]parse.Assignment

	sessions    map[string]*database.Conn // by address
	connections map[string]string         // the default connection of each engine
}

// NewCatalog returns an empty catalog, and makes it the run's way to files.
func NewCatalog(run *expr.Run) *Catalog {
	c := &Catalog{
		run: run, files: map[string]*parse.FileDef{}, held: map[string]*Table{}, warned: map[string]bool{},
		defines: map[string][]parse.Assignment{}, filterFields: map[string][]parse.Assignment{},
		fullNames: map[string]string{}, sessions: map[string]*database.Conn{}, connections: map[string]string{},
	}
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
	Stored bool // so has the file that stands for a FOCUS database
}

// FileDef names a file, in place of any earlier file or held table of that name.
func (c *Catalog) FileDef(f *parse.FileDef) {
	c.files[f.Name] = f
	c.Forget(f.Name)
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

// Hold makes a table the data source with a name. One in an app can also be named without it.
func (c *Catalog) Hold(name string, t *Table) {
	c.held[name], c.held[Base(name)] = t, t
	delete(c.fullNames, Base(name))
}

// Held returns the table that HOLD gave a name, or nil.
func (c *Catalog) Held(name string) *Table {
	if t := c.held[name]; t != nil || !strings.EqualFold(name, c.Apps.Hold+"/"+Base(name)) {
		return t
	}
	return c.held[Base(name)]
}

// Forget drops a held table.
func (c *Catalog) Forget(name string) {
	gone := c.Held(name)
	maps.DeleteFunc(c.held, func(_ string, t *Table) bool { return t == gone })
}

// Use names the files of FOCUS databases.
func (c *Catalog) Use(u *parse.Use) {
	for _, f := range c.used {
		if !u.Add && c.files[f.Name] == f {
			delete(c.files, f.Name)
		}
	}
	for _, f := range u.Files {
		c.FileDef(f)
		c.used = append(c.used, f)
	}
}

// Table returns the stored fields and the records of a data source, without its joins.
func (c *Catalog) Table(name string) (*Table, error) {
	if t := c.Held(name); t != nil {
		return t, nil
	}
	v, err := c.open(name, false)
	if err != nil {
		return nil, err
	}
	fields, err := v.UseAll()
	if err != nil {
		return nil, err
	}
	t := &Table{}
	for _, f := range fields {
		t.Fields = append(t.Fields, *f)
	}
	return t, v.Scan(-1, func(record []value.Value) bool {
		row := make([]value.Value, len(fields))
		for i, f := range fields {
			row[i] = record[f.Index]
		}
		t.Rows = append(t.Rows, row)
		return true
	})
}

// warnOnce writes a warning, unless the run has already had it.
func (c *Catalog) warnOnce(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !c.warned[text] {
		c.warned[text] = true
		fmt.Fprintln(c.run.Console, text)
	}
}

// nest counts a data source that is opened for another, and returns the function that leaves it.
func (c *Catalog) nest() (leave func(), err error) {
	if c.nesting >= limits.Includes {
		return nil, fmt.Errorf("data sources that name one another nest more than %d deep", limits.Includes)
	}
	c.nesting++
	return func() { c.nesting-- }, nil
}

// Define checks the fields of a DEFINE FILE and keeps them for later requests.
func (c *Catalog) Define(d *parse.DefineFile) error {
	if !d.Add {
		delete(c.defines, Base(d.File))
	}
	c.defines[Base(d.File)] = append(c.defines[Base(d.File)], d.Fields...)
	v, err := c.open(d.File, true)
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
	c.nesting++
	if c.nesting >= limits.Includes {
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
