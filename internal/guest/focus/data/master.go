package data

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
		return c.readMaster(name)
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

// A builder puts a master together from its declarations.
type builder struct {
	catalog *Catalog
	m       *master
	into    *master // that takes the next fields; nil if they only name others
	secured bool    // the declarations that follow END have begun
}

func (b *builder) add(d *parse.Declaration) error {
	if b.secured {
		if d.Values["RESTRICT"] != "" {
			b.catalog.warnOnce("%s:%d: warning: DBA restrictions are not applied, so every field and record is read", d.File, d.Number)
		}
		return nil
	}
	switch d.Kind {
	case "END":
		b.secured = true
	case "SEGNAME":
		return b.addSegment(d)
	case "PARENT": // the segment before it may have several; the first root is taken, or else the first
		if n := len(b.m.links); n > 0 && (b.m.links[n-1].Values["PARENT"] == "" || b.m.isRoot(d.Values["PARENT"])) {
			b.m.links[n-1].adopt(d)
		}
	case "FIELDNAME":
		return b.addField(d)
	case "DEFINE", "COMPUTE", "FILTER":
		b.m.defines = append(b.m.defines, d)
	case "VARIABLE":
		b.m.variables[parse.Upper(d.Values["NAME"])] = d.Values["DEFAULT"]
	case "FOLDER", "DIMENSION", "HIERARCHY", "MEASUREGROUP":
		b.into = nil
	case "GROUP":
		if b.into != nil {
			b.into.groups = append(b.into.groups, group{d, len(b.into.fields)})
		}
	default:
		return b.describeFile(d)
	}
	return nil
}

func (m *master) isRoot(name string) bool {
	name = parse.Upper(name)
	return slices.Contains(m.rootNames, name) || len(m.segments) > 0 && m.segments[0].Name == name
}

func (l *link) adopt(parent *parse.Declaration) {
	l.Where, l.Fault = parent.Where, parent.Fault
	for key, text := range parent.Values {
		l.Values[key] = text
	}
}

func (b *builder) describeFile(d *parse.Declaration) (err error) {
	m := b.m
	if name := d.Values["FILENAME"]; name != "" {
		m.names = append(m.names, parse.Upper(name))
	}
	if other := d.Values["VIEW_OF"]; other != "" {
		return b.standOn(other)
	}
	m.dataset = cmp.Or(d.Values["DATASET"], m.dataset)
	if suffix, given := d.Values["SUFFIX"]; given {
		m.setSuffix(cmp.Or(parse.Upper(suffix), "FOC"))
	}
	switch page := strings.TrimLeft(d.Values["CODEPAGE"], "0"); page {
	case "37":
		m.ebcdic = true
	case "", "137", "437", "850", "1252", "65001": // these have ASCII as their lower half
	default:
		m.fault = d.Errorf("CODEPAGE=%s is not supported; want 37 for EBCDIC, or none", page)
	}
	m.window, err = window(d, m.window)
	return err
}

// standOn makes the master a view of another, to which it may add.
func (b *builder) standOn(name string) error {
	leave, err := b.catalog.nest()
	if err != nil {
		return err
	}
	defer leave()
	other, err := b.catalog.readMaster(parse.Upper(name))
	if err != nil {
		return err
	}
	other.names = append(other.names, b.m.names...)
	*b.m, b.into = *other, nil
	return nil
}

func (b *builder) addField(d *parse.Declaration) error {
	if b.into == nil {
		b.m.synonyms = append(b.m.synonyms, d)
		return nil
	}
	if len(b.into.segments) == 0 {
		b.into.segments = []*Segment{{Name: b.into.name}}
	}
	return b.into.addField(d)
}

func (b *builder) addSegment(d *parse.Declaration) error {
	m, name := b.m, parse.Upper(d.Values["SEGNAME"])
	file, kind := d.Values["CRFILE"], parse.Upper(d.Values["SEGTYPE"])
	root := len(m.segments) == 0
	switch {
	case root && file != "":
		err := b.standOn(file)
		if err == nil {
			m.names, m.rootNames = append(m.names, name), append(m.rootNames, name)
		}
		return err
	case file != "" || strings.HasPrefix(kind, "KL"):
		b.into = nil
		b.addLink(d, name, kind)
	case !root && (m.isRelational() || d.Values["SEGSUF"] != "" || d.Values["PARENT"] == "."):
		b.into = &master{name: name, names: m.names, folder: m.folder, window: m.window, dataset: d.Values["DATASET"], access: m.access, variables: m.variables}
		b.into.setSuffix(cmp.Or(parse.Upper(d.Values["SEGSUF"]), m.suffix))
		m.links = append(m.links, &link{Declaration: d, name: name, own: b.into})
		return b.into.addSegment(d, name)
	default:
		b.into = m
		m.dataset = cmp.Or(m.dataset, d.Values["DATASET"])
		if suffix := d.Values["SEGSUF"]; suffix != "" {
			m.setSuffix(parse.Upper(suffix))
		}
		return m.addSegment(d, name)
	}
	return nil
}

// addLink adds a cross-referenced segment. One of the type KL or KLU is reached through its parent's link.
func (b *builder) addLink(d *parse.Declaration, name, kind string) {
	segment := parse.Upper(cmp.Or(d.Values["CRSEGNAME"], name))
	if !strings.HasPrefix(kind, "KL") {
		l := &link{Declaration: d, name: name}
		if d.Values["CRINCLUDE"] == "" {
			l.reach = []string{segment}
		}
		b.m.links = append(b.m.links, l)
		return
	}
	parent := parse.Upper(d.Values["PARENT"])
	for _, l := range slices.Backward(b.m.links) {
		if l.reach != nil && (l.name == parent || slices.Contains(l.reach, parent)) {
			l.reach = append(l.reach, segment)
			return
		}
	}
}

func (m *master) addSegment(d *parse.Declaration, name string) error {
	kind := parse.Upper(d.Values["SEGTYPE"])
	s := &Segment{
		Name:       name,
		Unique:     kind == "U",
		number:     len(m.segments),
		first:      len(m.fields),
		end:        len(m.fields),
		descending: strings.HasPrefix(kind, "SH"),
		occurs:     parse.Upper(d.Values["OCCURS"]),
		position:   parse.Upper(d.Values["POSITION"]),
	}
	if _, given := d.Values["SEGTYPE"]; strings.HasPrefix(kind, "S") || !given && m.isFocus() {
		s.Keys, _ = strconv.Atoi(cmp.Or(strings.TrimLeft(kind, "SH"), "1"))
	}
	if s.number > 0 {
		parent := parse.Upper(cmp.Or(d.Values["PARENT"], m.segments[s.number-1].Name))
		at := slices.IndexFunc(m.segments, func(s *Segment) bool { return s.Name == parent })
		if at < 0 {
			return fmt.Errorf("the PARENT of %s is %s, but no segment above it has that name", name, parent)
		}
		s.Parent = m.segments[at]
		s.Parent.Children = append(s.Parent.Children, s)
	}
	m.segments = append(m.segments, s)
	return nil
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
