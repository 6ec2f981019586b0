package source

import (
	"cmp"
	"errors"
	"slices"
)

// MaxNames is the most distinct texts that a [Survey] lists for a column.
const MaxNames = 1_000_000

// A Survey is as much of some files as [Data.Judge] needs, so that files too large for one machine
// can be judged together. Judge looks only at which kinds of cell a column has, and names the first
// of a kind in its messages; so a Survey keeps the first cell of each kind. Its fields are exported to be encoded.
type Survey struct {
	Files    []File
	Columns  []*ColumnSurvey
	Warnings []string
}

// A ColumnSurvey is one column of a [Survey].
type ColumnSurvey struct {
	Name, Heading string
	Declared      Type
	Loss          string // why its numbers are kept as text, if they are
	Kinds         []Specimen
	Earliest      [len(orderNames)]Specimen // the earliest date in each order; Count is 0 if there is none

	// Names holds the distinct texts in order of first appearance, unless they are Unlisted or TooMany.
	Names             []string
	Unlisted, TooMany bool

	listed map[string]bool
}

// A Specimen is a cell and its place.
type Specimen struct {
	File, Sheet, Unit string
	Line, Column      int
	Value             int64
	Tag               Tag
	Word              string

	Rank  int64 // its traits; for the earliest date, its time in seconds
	Count int   // the cells like it
}

// Survey sums up the data, after the Want of its columns has been set. A column's names are listed if
// wantsNames says so; it is told whether the cells seen here rule out every type but text.
func (d *Data) Survey(wantsNames func(c *Column, isText bool) bool) *Survey {
	s := new(Survey)
	for _, f := range d.Files {
		s.Files = append(s.Files, File{Name: f.Name, Separator: f.Separator, Rows: f.Rows})
	}
	for _, warning := range d.Warnings {
		s.Warnings = append(s.Warnings, warning.Error())
	}
	for _, c := range d.Columns {
		cs := &ColumnSurvey{Name: c.Name, Heading: c.Heading, Declared: c.declared}
		if c.loss != nil {
			cs.Loss = c.loss.Error()
		}
		if c.Want != Text && c.Want != Spelled {
			cs.findKinds(c)
		}
		e := evidence{all: fitsAny}
		for _, k := range cs.Kinds {
			e.add(trait(k.Rank), k.Count)
		}
		isText := c.staysText() || c.loss != nil || e.values == 0 || e.some&isCode != 0 || e.all&(fitsNumber|fitsDate|fitsLogical) == 0
		if cs.Unlisted = !wantsNames(c, isText); !cs.Unlisted {
			cs.findNames(c)
		}
		s.Columns = append(s.Columns, cs)
	}
	return s
}

func (cs *ColumnSurvey) findKinds(c *Column) {
	var v Vector
	var memo Memo[trait]
	kind := 0 // of the cell before, which is the likeliest
	for _, p := range c.data.parts {
		p.column(c).unpack(p.rows, &v)
		known := memo.For(v.Words)
		for row := range p.rows {
			isNew := v.Tags[row] != TagWord || known[v.Values[row]] == 0
			t := c.traitsAt(&v, row, known)
			if len(cs.Kinds) == 0 || cs.Kinds[kind].Rank != int64(t) {
				if kind = cs.kindOf(int64(t)); kind < 0 {
					kind, cs.Kinds = len(cs.Kinds), append(cs.Kinds, c.specimen(p, &v, row, int64(t), 0))
				}
			}
			cs.Kinds[kind].Count++
			if isNew && t&isValue != 0 && t&fitsDate != 0 {
				cs.noteDate(c, p, &v, row)
			}
		}
	}
}

func (cs *ColumnSurvey) kindOf(traits int64) int {
	for i := range cs.Kinds {
		if cs.Kinds[i].Rank == traits {
			return i
		}
	}
	return -1
}

// noteDate keeps the earliest dates, as [Column.Least] decides the dimension that holds them.
func (cs *ColumnSurvey) noteDate(c *Column, p *part, v *Vector, row int) {
	var s stamp
	isWord := v.Tags[row] == TagWord
	if isWord {
		s, _ = parseStamp(v.Spelling(row))
	}
	for o := range order(len(cs.Earliest)) {
		seconds := floorDiv(v.Values[row], 1e6)
		if isWord && !s.fits[o] {
			continue
		} else if isWord {
			seconds = s.instant(o)
		}
		if old := &cs.Earliest[o]; old.Count == 0 || seconds < old.Rank {
			*old = c.specimen(p, v, row, seconds, 1)
		}
	}
}

func (c *Column) specimen(p *part, v *Vector, row int, rank int64, count int) Specimen {
	s := Specimen{File: p.file.Name, Sheet: p.file.Sheet, Unit: p.file.unit, Line: p.line(row), Column: slices.Index(p.file.columns, c) + 1,
		Value: v.Values[row], Tag: v.Tags[row], Rank: rank, Count: count}
	if s.Tag == TagWord {
		s.Word = v.Spelling(row)
	}
	return s
}

func (cs *ColumnSurvey) findNames(c *Column) {
	asText := *c
	asText.Type = Text
	var values Values
	var memo Memo[bool]
	for part := 0; part < c.data.Parts() && !cs.TooMany; part++ {
		asText.Values(part, &values)
		seen := memo.For(values.Words)
		for row, word := range values.Ints {
			if !values.IsMissing(row) && !seen[word] {
				seen[word] = true
				cs.addName(string(values.Words.At(word)))
			}
		}
	}
}

func (cs *ColumnSurvey) addName(name string) {
	if cs.listed == nil {
		cs.listed = map[string]bool{}
		for _, old := range cs.Names {
			cs.listed[old] = true
		}
	}
	switch {
	case cs.TooMany || cs.listed[name]:
	case len(cs.Names) == MaxNames:
		cs.TooMany = true
		cs.Names = nil
		cs.listed = nil
	default:
		cs.Names, cs.listed[name] = append(cs.Names, name), true
	}
}

// Column returns the column with a name, or nil.
func (s *Survey) Column(name string) *ColumnSurvey {
	if i := slices.IndexFunc(s.Columns, func(cs *ColumnSurvey) bool { return SameName(cs.Name, name) }); i >= 0 {
		return s.Columns[i]
	}
	return nil
}

// Merge takes in the survey of later files.
func (s *Survey) Merge(later *Survey) {
	s.Files, s.Warnings = append(s.Files, later.Files...), append(s.Warnings, later.Warnings...)
	for _, from := range later.Columns {
		if to := s.Column(from.Name); to != nil {
			to.merge(from)
		} else {
			s.Columns = append(s.Columns, from)
		}
	}
}

func (cs *ColumnSurvey) merge(later *ColumnSurvey) {
	cs.Declared = cmp.Or(later.Declared, cs.Declared)
	cs.Loss = cmp.Or(cs.Loss, later.Loss)
	for _, k := range later.Kinds {
		if i := cs.kindOf(k.Rank); i >= 0 {
			cs.Kinds[i].Count += k.Count
		} else {
			cs.Kinds = append(cs.Kinds, k)
		}
	}
	for o, date := range later.Earliest {
		if old := &cs.Earliest[o]; date.Count > 0 && (old.Count == 0 || date.Rank < old.Rank) {
			*old = date
		}
	}
	cs.Unlisted, cs.TooMany = cs.Unlisted || later.Unlisted, cs.TooMany || later.TooMany
	if cs.Unlisted || cs.TooMany {
		cs.Names, cs.listed = nil, nil
		return
	}
	for _, name := range later.Names {
		cs.addName(name)
	}
}

// Data returns a Data that is judged as the surveyed files would be, and has as many Rows. Its cells are only the specimens.
func (s *Survey) Data(options Options) *Data {
	d := &Data{Options: options, byName: map[string]*Column{}}
	for _, f := range s.Files {
		d.Files = append(d.Files, &f)
	}
	for _, warning := range s.Warnings {
		d.Warnings = append(d.Warnings, errors.New(warning))
	}
	for i, cs := range s.Columns {
		c := &Column{Name: cs.Name, Heading: cs.Heading, data: d, index: i, declared: cs.Declared}
		if cs.Loss != "" {
			c.keepAsText(errors.New(cs.Loss))
		}
		d.Columns, d.byName[nameKey(c.Name)] = append(d.Columns, c), c
		for _, k := range slices.Concat(cs.Kinds, cs.Earliest[:]) {
			if k.Count > 0 && k.Tag != TagEmpty {
				d.parts = append(d.parts, k.part(c))
			}
		}
	}
	return d
}

func (k Specimen) part(c *Column) *part {
	f := &File{Name: k.File, Sheet: k.Sheet, unit: k.Unit, columns: make([]*Column, k.Column)}
	f.columns[k.Column-1] = c
	set := newWordSet(0)
	if k.Tag == TagWord {
		k.Value = set.code([]byte(k.Word))
	}
	p := &part{file: f, rows: 1, packedRows: 1, firstLine: k.Line, alike: k.Count - 1, cells: make([]packed, c.index+1)}
	p.cells[c.index] = pack(&Vector{Values: []int64{k.Value}, Tags: []Tag{k.Tag}}, set)
	return p
}

// ReadAs stands in for Judge on a column of one of the surveyed files: it returns d's column of
// the same name as judged, to be read in the same way, or nil if d has none.
func (d *Data) ReadAs(judged *Column) *Column {
	i := slices.IndexFunc(d.Columns, func(c *Column) bool { return SameName(c.Name, judged.Name) })
	if i < 0 {
		return nil
	}
	c := d.Columns[i]
	c.Type, c.Want = judged.Type, judged.Want
	c.Latest = judged.Latest
	c.mark, c.order = judged.mark, judged.order
	return c
}

// Place tells the file and line of a row, counted from 0.
func (d *Data) Place(row int) string {
	for _, p := range d.parts {
		if row < p.rows {
			return p.file.errorAt(p.line(row), 0, nil).place()
		}
		row -= p.rows
	}
	return ""
}

// SameName reports whether two files' columns with these names are one column.
func SameName(a, b string) bool { return nameKey(a) == nameKey(b) }
