package data

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A place is a kind of home for the records of a data source.
type place uint8

const (
	inMemory   place = iota // a held table
	inFlatFile              // as the Master File describes it
	inStore                 // a file of our own, which CREATE FILE makes
	inDatabase
	inWorkbook
	inExport // a CSV file that stands in for data that we cannot read
)

// An origin is where the records of a master are.
type origin struct {
	*Catalog
	m        *master
	place    place
	paths    []string // the first that exists is the file
	length   int      // of a record that has no line end
	address  string
	warnings io.Writer // about the records; nil for the console
	line     int       // of the latest record of a flat file
}

func (m *master) isRelational() bool {
	return strings.HasPrefix(m.suffix, "SQL") || slices.Contains([]string{"DB2", "MYSQL", "MARIADB", "MSODBC", "ODBC", "JDBC", "ORACLE", "DBC"}, m.suffix)
}

func (m *master) isFocus() bool { return m.suffix == "FOC" || m.suffix == "XFOCUS" }

// isNested reports whether the records must be gathered into a hierarchy before they are reported on.
func (m *master) isNested() bool {
	return len(m.segments) > 1 || m.segments[0].types != nil || m.segments[0].occurs != ""
}

var fixedLength = regexp.MustCompile(`(?i)LRECL\s+(\d+).*RECFM\s+F|RECFM\s+F.*LRECL\s+(\d+)`)

// named sets the paths from a FILEDEF or DATASET, and reports whether there was one.
// The folders of another machine are seldom here, so a DATASET is also looked for beside the Master File.
func (o *origin) named() bool {
	if f, ok := o.files[o.m.name]; ok {
		o.paths, o.length = []string{f.Path}, f.Length
		return true
	}
	path := o.substitute(o.m, o.m.dataset)
	if bare, options, found := strings.Cut(path, " ("); found && strings.Contains(strings.ToUpper(options), "LRECL") {
		path = strings.TrimSpace(bare)
		if match := fixedLength.FindStringSubmatch(options); match != nil {
			o.length, _ = strconv.Atoi(match[1] + match[2])
		}
	}
	if path != "" {
		o.paths = []string{path, filepath.Join(o.m.folder, path), filepath.Join(o.m.folder, Base(path))}
	}
	return path != ""
}

// beside returns the path of a file that has the Master File's name and folder.
func (o *origin) beside(extension string) string {
	return filepath.Join(o.m.folder, strings.ToLower(o.m.name)+extension)
}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// StorePath returns the path of the file of our own that stands for a FOCUS database. The original is never touched.
func StorePath(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + StoreExtension
}

// home returns where the records of a master belong, whether or not there are any yet.
func (c *Catalog) home(m *master) *origin {
	o := &origin{Catalog: c, m: m}
	if m.held != nil {
		return o
	}
	named := o.named()
	if m.isRelational() {
		o.address = c.addressOf(m.option("CONNECTION"), m.suffix)
	}
	switch {
	case m.layout.Suffix != "":
		o.place = inFlatFile
		if !named {
			o.paths = []string{strings.ToLower(m.name) + ".ftm", o.beside(".ftm"), o.beside(m.layout.Extension)}
		}
	case named && hasExtension(o.paths[0], ".csv"):
		o.place = inExport
	case o.address != "":
		o.place = inDatabase
	case named && hasExtension(o.paths[0], ".xlsx", ".xlsm") && o.Locate(o.paths...) != "":
		o.place = inWorkbook
	case named && (m.isFocus() || hasExtension(o.paths[0], StoreExtension)):
		o.place = inStore
		for i, path := range o.paths {
			o.paths[i] = StorePath(path)
		}
	default:
		o.place, o.paths = inStore, []string{o.beside(StoreExtension)}
	}
	return o
}

// locate returns where the records of a master are, or says how to supply them.
func (c *Catalog) locate(m *master) (*origin, error) {
	o := c.home(m)
	switch {
	case o.place == inFlatFile:
		return o, m.fault
	case o.place != inStore || o.Locate(o.paths...) != "":
		return o, nil
	case o.Locate(o.beside(".csv")) != "":
		o.place, o.paths = inExport, []string{o.beside(".csv")}
		return o, nil
	}
	export := fmt.Sprintf("export it as %s.csv, with a first line that names the fields (in WebFOCUS, PRINT * and HOLD FORMAT COMT), or name such a file with FILEDEF %s DISK path.csv",
		strings.ToLower(m.name), m.name)
	switch {
	case m.isRelational():
		return nil, fmt.Errorf("%s is a table of a relational database (SUFFIX=%s); give its address with --database, or %s", m.name, m.suffix, export)
	case m.isFocus():
		return nil, fmt.Errorf("%s is a FOCUS database, whose own files cannot be read; make it with CREATE FILE and load it with MODIFY, or %s", m.name, export)
	}
	return nil, fmt.Errorf("the data of %s has SUFFIX=%s, which cannot be read; %s", m.name, m.suffix, export)
}

// writable returns the path of the file if it exists, or else the first path whose folder does, or where held files go.
func (o *origin) writable() (string, error) {
	name := o.Locate(o.paths...)
	for _, path := range o.paths {
		if name == "" && filepath.Dir(path) != "." && o.exists(filepath.Dir(o.Apps.mapped(path))) {
			name = o.Apps.mapped(path)
		}
	}
	if name != "" {
		return o.run.Guard.Path(name)
	}
	name, err := o.Place(Base(o.paths[0]))
	if err != nil {
		return "", err
	}
	return o.run.Guard.Path(name)
}

// rows decodes the wanted fields of each record into row, and calls each, until that returns false.
// Such a record has the fields of all the segments.
func (o *origin) rows(wanted []int, row []value.Value, each func() bool) error {
	switch o.place {
	case inMemory:
		for _, record := range o.m.held.Rows {
			copy(row, record)
			if !each() {
				break
			}
		}
		return nil
	case inDatabase:
		return o.tableRows(wanted, row, each)
	}
	r := o.newReader(wanted)
	return o.records(r, func(record *source.Record) (bool, error) {
		if err := r.decodeRecord(record, row); err != nil {
			return false, err
		}
		return each(), nil
	})
}

// records calls visit for each record of a file.
func (o *origin) records(r *reader, visit func(*source.Record) (bool, error)) error {
	file, err := o.OpenFile(o.paths...)
	if err != nil {
		return fmt.Errorf("the data of %s: %w", o.m.name, err)
	}
	defer file.Close()
	name := o.paths[0]
	if o.place == inExport {
		name = filepath.Base(name)
	}
	defer r.warn(cmp.Or(o.warnings, o.run.Console), name)
	each := func(record *source.Record) (bool, error) {
		if len(record.Text) < r.length && len(bytes.Trim(record.Text, "\r\n\x1a")) == 0 {
			return false, nil // an editor ended the file so
		}
		o.line = record.Line
		return visit(record)
	}
	if o.place != inWorkbook {
		return source.InFile(name, r.records(file, each))
	}
	text, err := o.sheet(name, file)
	if err != nil {
		return err
	}
	return source.InFile(name, r.records(text, each))
}

// sheet returns as CSV the worksheet that the Access File names.
func (o *origin) sheet(name string, file *os.File) (*bytes.Buffer, error) {
	var table source.Data
	table.Sheet = o.m.option("WORKSHEET")
	headings, err := strconv.Atoi(cmp.Or(o.m.option("HROWS"), "1"))
	if err != nil {
		return nil, fmt.Errorf("HROWS is %q, want a number of rows", o.m.option("HROWS"))
	}
	table.NoHeader = headings == 0
	table.Skip, table.SkipGiven = max(0, headings-1), true
	if err := table.AddFile(name, file); err != nil {
		return nil, err
	}
	if err := table.Judge(); err != nil {
		return nil, err
	}
	for _, warning := range table.Warnings {
		o.warnOnce("warning: %v", warning)
	}
	var text bytes.Buffer
	return &text, table.WriteCSV(&text)
}
