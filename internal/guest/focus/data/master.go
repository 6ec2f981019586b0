package data

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A master is the description of a data source.
type master struct {
	name      string   // of its file, without a folder
	names     []string // that qualify its fields
	rootNames []string // that other Master Files give its first segment
	folder    string   // in which its file lies
	suffix    string
	dataset   string
	layout    Layout // the zero Layout unless the data is a flat file
	ebcdic    bool
	window    value.Window
	segments  []*Segment // whose records are in its own data; a parent comes before its children
	fields    []storedField
	links     []*link
	groups    []group
	defines   []*parse.Declaration
	synonyms  []*parse.Declaration // fields that only give others a new name
	held      *Table               // its rows, if HOLD left them in memory
	fault     error                // why its data cannot be read

	access    map[string]map[string]string // the entries of the Access File, by segment
	variables map[string]string            // the defaults of VARIABLE
}

// A Segment is a kind of record in a hierarchy.
type Segment struct {
	Name     string
	Parent   *Segment
	Children []*Segment
	Keys     int  // how many of its first fields tell its instances apart
	Unique   bool // a parent has at most one instance

	number     int // among the segments of its master
	first, end int // its fields there
	descending bool

	occurs, position string
	typeField        int      // RECTYPE
	types            []string // the values of it that mark this segment; nil if there is none
}

// A link is a segment whose records are in another data source.
type link struct {
	*parse.Declaration
	name  string
	own   *master  // if its fields are declared in place, as those of a second table are
	reach []string // the segments of the other file that are seen through it; nil for all
}

// Base returns the name of a data source without its folder.
func Base(name string) string { return name[strings.LastIndexAny(name, `/\`)+1:] }

// master returns the description of a held table or a file.
func (c *Catalog) master(name string) (*master, error) {
	t := c.Held(name)
	if t == nil {
		return c.readMaster(cmp.Or(c.fullNames[name], name))
	}
	return masterOf(name, t), nil
}

func masterOf(name string, t *Table) *master {
	m := &master{name: Base(name), names: []string{Base(name)}, held: t}
	m.segments = []*Segment{{Name: m.name, end: len(t.Fields)}}
	for i, f := range t.Fields {
		f.Index = i
		m.fields = append(m.fields, storedField{Field: f, segment: m.segments[0]})
	}
	return m
}

func (c *Catalog) readMaster(name string) (*master, error) {
	lines, err := c.ReadLines(strings.ToLower(name)+".mas", name+".MAS", name+".mas")
	if err != nil {
		return nil, fmt.Errorf("there is no data source %s: %w", name, err)
	}
	declarations, err := parse.Master(lines)
	if err != nil {
		return nil, err
	}
	m := &master{name: Base(name), names: []string{Base(name)}, variables: map[string]string{}}
	m.setSuffix("FIX")
	m.folder = filepath.Dir(c.Locate(strings.ToLower(name)+".mas", name+".MAS", name+".mas"))
	if m.access, err = c.readAccess(name); err != nil {
		return nil, err
	}
	b := &builder{catalog: c, m: m, into: m}
	for _, d := range declarations {
		if err := b.add(d); err != nil {
			return nil, d.Wrap(err)
		}
	}
	if len(m.fields) == 0 {
		return nil, fmt.Errorf("the Master File of %s has no fields", name)
	}
	m.finish()
	return m, nil
}

// readAccess reads the Access File of a data source, if it has one.
func (c *Catalog) readAccess(name string) (map[string]map[string]string, error) {
	lines, err := c.ReadLines(strings.ToLower(name)+".acx", name+".ACX", name+".acx")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	declarations, err := parse.Master(lines)
	entries := map[string]map[string]string{}
	for _, d := range declarations {
		if d.Kind == "SEGNAME" {
			entries[parse.Upper(d.Values["SEGNAME"])] = d.Values
		}
	}
	return entries, err
}

// option returns what the Access File says of the first segment.
func (m *master) option(key string) string {
	entry := m.access[m.segments[0].Name]
	if entry == nil && len(m.access) == 1 {
		for _, only := range m.access {
			entry = only
		}
	}
	return entry[key]
}

func (m *master) setSuffix(suffix string) {
	m.suffix = suffix
	m.layout, _ = LayoutOf(suffix)
}

// finish settles what needs all the declarations.
func (m *master) finish() {
	if m.suffix != "DFIX" {
		return
	}
	m.layout.Separator = cmp.Or(parse.Delimiter(m.option("DELIMITER")), m.layout.Separator)
	m.layout.Enclosure = m.option("ENCLOSURE")
	m.layout.Titled = strings.EqualFold(m.option("HEADER"), "YES")
	switch ending := m.option("RDELIMITER"); {
	case m.layout.Separator == "":
		m.fault = fmt.Errorf("SUFFIX=DFIX needs its delimiter; write SEGNAME=%s, DELIMITER=',', $ in %s.acx", m.segments[0].Name, strings.ToLower(m.name))
	case ending != "" && !strings.Contains(`\r\n`, ending):
		m.fault = fmt.Errorf("RDELIMITER=%s is not supported; each record must be a line", ending)
	}
}

var masterVariable = regexp.MustCompile(`&&?\w+\|?`)

// substitute replaces the variables in a path or the name of a table.
func (c *Catalog) substitute(m *master, text string) string {
	return masterVariable.ReplaceAllStringFunc(text, func(written string) string {
		name, given := parse.Upper(strings.TrimSuffix(written, "|")), ""
		if c.run.Variable != nil {
			given = c.run.Variable(name[1:])
		}
		return cmp.Or(given, m.variables[name], written)
	})
}
