package data

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// A builder puts a master together from its declarations.
type builder struct {
	catalog *Catalog
	m       *master
	into    *master // that takes the next fields; nil if they only name others
	inCube  bool    // a field only names another, unless it says how it is stored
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
		d.Define.Format = plainUsage(d.Define.Format)
		b.m.defines = append(b.m.defines, d)
	case "VARIABLE":
		b.m.variables[parse.Upper(d.Values["NAME"])] = d.Values["DEFAULT"]
	case "FUNCTION":
		if d.Fault == nil {
			d.Fault = b.catalog.run.Define(d.Function)
		}
		if d.Fault != nil {
			b.catalog.warnOnce("warning: a function of the Master File cannot be used: %v", d.Fault)
		}
	case "FOLDER":
		b.into = nil
	case "DIMENSION", "HIERARCHY", "MEASUREGROUP":
		b.inCube = true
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
	if b.into == nil || b.inCube && d.Values["ACTUAL"] == "" {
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
	case !root && m.liesElsewhere(d):
		b.into = &master{name: name, names: m.names, folder: m.folder, window: m.window, dataset: d.Values["DATASET"], access: m.access, variables: m.variables}
		b.into.setSuffix(cmp.Or(parse.Upper(d.Values["SEGSUF"]), m.suffix))
		m.links = append(m.links, &link{Declaration: d, name: name, own: b.into})
		return b.into.addSegment(d, name)
	default:
		b.into = m
		m.dataset = cmp.Or(m.dataset, d.Values["DATASET"])
		if suffix := d.Values["SEGSUF"]; suffix != "" && root {
			m.setSuffix(parse.Upper(suffix))
		}
		return m.addSegment(d, name)
	}
	return nil
}

// liesElsewhere reports whether a segment that has its own fields has its own data too.
// One export holds all the segments of a kind of data that we cannot read.
func (m *master) liesElsewhere(d *parse.Declaration) bool {
	parent := parse.Upper(d.Values["PARENT"])
	readable := m.isFocus() || m.layout.Suffix != ""
	return m.isRelational() || readable && d.Values["SEGSUF"] != "" || parent == "." ||
		slices.ContainsFunc(m.links, func(l *link) bool { return l.name == parent })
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
