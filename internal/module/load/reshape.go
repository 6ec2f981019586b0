package load

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A Renaming gives the field Old the name New.
type Renaming struct{ Old, New string }

// Rename renames columns. The old name may be a field's name or its heading.
func Rename(data *source.Data, renamings []Renaming) error {
	var names []string
	for _, col := range data.Columns {
		names = append(names, col.Name)
	}
	for _, r := range renamings {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, r.Old) })
		if i < 0 {
			i = slices.IndexFunc(data.Columns, func(col *source.Column) bool { return strings.EqualFold(col.Heading, r.Old) })
		}
		if i < 0 {
			return fmt.Errorf("there is no field %s to rename%s", r.Old, OneOf(r.Old, names))
		}
		if !syntax.IsName(r.New) {
			return fmt.Errorf("%q cannot be the name of a field; use letters and digits", r.New)
		}
		data.Columns[i].Name, data.Columns[i].Heading = r.New, r.New
	}
	for i, col := range data.Columns {
		if slices.ContainsFunc(data.Columns[:i], func(other *source.Column) bool { return source.SameName(other.Name, col.Name) }) {
			return fmt.Errorf("after Rename, two columns have the name %s; load files whose headings differ with a Load each", col.Name)
		}
	}
	return nil
}

// OneOf ends a message about a name that is not among the choices, with the nearest of them or else all.
func OneOf(name string, choices []string) string {
	const most = 30
	if hint := spell.Hint(name, choices); hint != "" || len(choices) == 0 {
		return hint
	}
	longer := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool {
		return len(name) < 3 || !strings.Contains(strings.ToLower(choice), strings.ToLower(name))
	})
	if len(longer) > 0 && len(longer) <= 5 { // a heading of several words is one name
		return "; did you mean " + strings.Join(longer, " or ") + "?"
	}
	if len(choices) > most {
		choices = append(slices.Clone(choices[:most]), "…")
	}
	return "; there are " + strings.Join(choices, ", ")
}

// An Unpivot turns each column whose heading is a point of Across into records of their own, with its cell in the field Into.
type Unpivot struct {
	Across *point.Dim
	Into   string
}

// headingLayouts are the ways in which a heading is written that a date's literal does not cover.
var headingLayouts = []string{time.DateOnly, "Jan 2006", "January 2006", "Jan-2006", "Jan-06", "Jan 06", "2006 Jan", "2006/1", "1/2006", "1.2006", "Jan2006",
	"Jan '06", "2006.01", "2006M01"}

// point reads a heading as a point of the dimension.
func (u Unpivot) point(c *eval.Ctx, heading string) (point.Point, bool) {
	d := u.Across
	heading = strings.TrimSpace(heading)
	switch {
	case d.Type.IsName(): // any word would do, so only the names that it has already count
		code, known := d.Dict.Find(heading)
		return d.Int(code), known && code != 0 && d.Dict != c.Names || known && slices.ContainsFunc(d.Declared(), func(p point.Point) bool { return p.Int() == code })
	case !d.Type.IsDate():
		p, err := d.Read(heading)
		return p, err == nil && p.IsSingle() && !d.Type.IsText()
	case !strings.ContainsAny(heading, "0123456789"): // Today or May alone would follow the clock
		return point.Point{}, false
	}
	heading = strings.Replace(heading, "Sept ", "Sep ", 1)
	for _, layout := range headingLayouts {
		if day, err := time.Parse(layout, heading); err == nil && (layout == time.DateOnly || d.Type == point.UMonth) {
			p, err := (&field{dim: d}).date(day.Unix())
			return p, err == nil
		}
	}
	if quarter, year, found := strings.Cut(strings.ReplaceAll(heading, "-", " "), " "); found && d.Type == point.UQuarter {
		heading = quarter + year
		if len(quarter) == 2 {
			heading = year + quarter
		}
	}
	// A year or a quarter among the months is their total, and must not be read as one of them.
	if d.Type != point.UYear && (len(heading) <= 4 || d.Type != point.UQuarter && strings.ContainsAny(heading, "Qq")) {
		return point.Point{}, false
	}
	p, err := d.Read(heading)
	return p, err == nil && p.IsSingle()
}

// Store is the package's Store for data with columns to unpivot.
func (u Unpivot) Store(c *eval.Ctx, data *source.Data, name string, pos point.Pos) error {
	var kept, across []*source.Column
	var points []point.Point
	for _, col := range data.Columns {
		if p, ok := u.point(c, col.Heading); ok {
			across, points = append(across, col), append(points, p)
		} else if strings.EqualFold(col.Name, u.Into) || strings.EqualFold(col.Name, u.Across.Name) {
			return fmt.Errorf("Unpivot makes a field %s, and the file has a column of that name already; give one of them another, with Rename or after Into", col.Name)
		} else {
			kept = append(kept, col)
		}
	}
	if err := u.check(data, across, points); err != nil {
		return err
	}
	fields, cells, err := u.plan(c, data, name, kept, across)
	if err != nil {
		return err
	}
	u.warnOfLikelyDates(c, kept)
	wide := make([]*column.Column, len(fields)+len(cells))
	var scratch []*field
	for i, f := range slices.Concat(fields, cells) {
		moved := *f
		moved.index = i
		wide[i] = new(column.Column)
		scratch = append(scratch, &moved)
	}
	fill(c, data, scratch, wide, false)

	t := &Table{}
	for _, f := range fields {
		t.Columns = append(t.Columns, Column{Name: f.Name, Dim: f.dim})
	}
	t.Columns = append(t.Columns, Column{Name: u.Across.Name, Dim: u.Across}, Column{Name: u.Into, Dim: cells[0].dim})
	row := 0
	for part := range data.Parts() {
		origin := originOf(data, part)
		for _, line := range data.PartLines(nil, part) {
			origin.Line = int(line)
			t.addLong(wide, row, points, origin)
			row++
		}
	}
	return t.Store(c, name, pos)
}

// likeDate matches a heading that has a year and more, such as FY2026, Mär 2026 or Q4-25.
var likeDate = regexp.MustCompile(`\D(19|20)\d\d\b|\b(19|20)\d\d\D|\w[-/ ']\d\d$`)

// warnOfLikelyDates warns of the columns that are kept though their headings look like dates, as their cells would be missing from every total.
func (u Unpivot) warnOfLikelyDates(c *eval.Ctx, kept []*source.Column) {
	var headings []string
	for _, col := range kept {
		_, isQuarter := Unpivot{Across: c.UQuarter}.point(c, col.Heading)
		if u.Across.Type.IsDate() && likeDate.MatchString(col.Heading) && !isQuarter && !strings.Contains(strings.ToLower(col.Heading), "total") {
			headings = append(headings, source.Quote(col.Heading))
		}
	}
	if headings != nil {
		c.Warn("Unpivot cannot read %s as a point of %s, so those cells are no part of %s; if they should be, write the heading as the others are",
			strings.Join(headings, " or "), u.Across.Name, u.Into)
	}
}

// addLong adds a record for each of the last cells of a wide row that is not empty.
func (t *Table) addLong(wide []*column.Column, row int, points []point.Point, origin records.Origin) {
	kept := len(wide) - len(points)
	for i, p := range points {
		cell, _ := wide[kept+i].Get(row) // only a file's column can fail
		if !cell.Valid() {
			continue
		}
		for k := range kept {
			value, _ := wide[k].Get(row)
			t.Columns[k].Values = append(t.Columns[k].Values, value)
		}
		t.Columns[kept].Values = append(t.Columns[kept].Values, p)
		t.Columns[kept+1].Values = append(t.Columns[kept+1].Values, cell)
		t.Origins = append(t.Origins, origin)
	}
}

func (u Unpivot) check(data *source.Data, across []*source.Column, points []point.Point) error {
	if len(across) == 0 {
		var headings []string
		for _, col := range data.Columns {
			headings = append(headings, col.Heading)
		}
		return fmt.Errorf("Unpivot finds no heading that reads as a point of %s%s", u.Across.Name, OneOf("", headings))
	}
	for i, p := range points {
		if j := slices.IndexFunc(points[:i], func(q point.Point) bool { return point.Equal(p, q) }); j >= 0 {
			return fmt.Errorf("the headings %q and %q are both %s; take one column out of the file, or give it another name with Rename",
				across[j].Heading, across[i].Heading, p.Brief())
		}
	}
	return nil
}

// plan judges the data, and gives the fields that are kept and the columns of cells their dimensions. The latter share one.
func (u Unpivot) plan(c *eval.Ctx, data *source.Data, name string, kept, across []*source.Column) (fields, cells []*field, err error) {
	for _, col := range across {
		col.Name = u.Into
	}
	all := data.Columns
	data.Columns = append(slices.Clip(kept), across[0])
	fields, _, err = planFields(c, data, name, c.Lookup(name))
	data.Columns = all
	if err != nil {
		return nil, nil, err
	}
	first := fields[len(kept)]
	fields = fields[:len(kept)]
	for _, col := range across {
		cell := *first
		cell.Column = col
		if cell.dim != nil {
			cell.want(data.Dates != "")
		}
		cells = append(cells, &cell)
	}
	if err := judgeAlike(data, across); err != nil {
		return nil, nil, err
	}
	if err := prepare(c, data, slices.Concat(fields, cells)); err != nil {
		return nil, nil, err
	}
	for _, f := range slices.Concat(fields, cells) {
		if f.dim == nil && f.dimName == first.dimName {
			f.dim = cells[0].dim
		}
		if err := f.needDim(c, data); err != nil {
			return nil, nil, err
		}
	}
	return fields, cells, nil
}

// judgeAlike judges the data so that some of its columns have one type.
func judgeAlike(data *source.Data, columns []*source.Column) error {
	warnings := len(data.Warnings)
	if err := data.Judge(); err != nil || columns[0].Want != source.Unknown {
		return err
	}
	var types []source.Type
	for _, col := range columns {
		if col.Empty() < data.Rows() && !slices.Contains(types, col.Type) {
			types = append(types, col.Type)
		}
	}
	want := source.Text
	if len(types) == 1 {
		want = types[0]
	} else if slices.Contains(types, source.Integer) || slices.Contains(types, source.Real) {
		want = source.Real
	}
	for _, col := range columns {
		col.Want, col.Why = want, ", as the other columns that Unpivot takes are"
	}
	data.Warnings = data.Warnings[:warnings]
	return data.Judge()
}
