package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	store "github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A role is the part that a column plays.
type role uint8

const (
	ignored role = iota
	result
	priority
	condition
	from  // the least value
	to    // the greatest
	below // the first that is too great
)

// A column is one of the file's, and what it means.
type column struct {
	*source.Column
	number int // from 1
	role   role
	dim    *point.Dim // of a condition or bound

	cells  []cell        // by row
	pieces *store.Column // their values
}

// remarks are the names of columns that are for people.
var remarks = []string{"Id", "RuleId", "Note", "Notes", "Comment", "Description"}

// affixes are the words before and after a name that make its column a bound.
var affixes = []struct {
	prefix, suffix string
	role           role
}{{"", "From", from}, {"", "To", to}, {"", "Below", below}, {"Min", "", from}, {"Max", "", to}}

func (t *table) columnsOf(r role) []*column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(col *column) bool { return col.role != r })
}

func (t *table) readHeadings() error {
	file := t.data.Files[0].Name
	var names []string
	for _, col := range t.data.Columns {
		names = append(names, col.Name)
	}
	for _, name := range slices.Concat(t.Gives, t.Ignore) {
		if !hasName(names, source.FieldName(name)) && !hasName(names, name) {
			return fmt.Errorf("%s has no column %s%s", file, name, load.OneOf(name, names))
		}
	}
	for i, own := range t.data.Columns {
		col := &column{Column: own, number: i + 1}
		if err := t.classify(col); err != nil {
			return fmt.Errorf("%s, column %d (%s): %w", file, col.number, col.Heading, err)
		}
		t.columns = append(t.columns, col)
	}
	return nil
}

func (t *table) classify(col *column) (err error) {
	isNamed := func(name string) bool {
		return strings.EqualFold(name, col.Name) || strings.EqualFold(source.FieldName(name), col.Name)
	}
	if i := slices.IndexFunc(t.Gives, isNamed); i >= 0 {
		col.role, col.Name = result, t.Gives[i]
		return nil
	}
	if slices.ContainsFunc(t.Ignore, isNamed) || col.Heading == "" && col.Empty() == t.data.Rows() {
		return nil
	}
	for _, earlier := range t.columns {
		if col.Heading != "" && strings.EqualFold(earlier.Heading, col.Heading) && earlier.role != ignored {
			return fmt.Errorf("column %d has the same heading; take one out, or write Ignore %s", earlier.number, col.Name)
		}
	}
	name, qualified := t.unqualified(col)
	if isReserved(name) && !qualified {
		err = t.takeReserved(col, name)
	} else {
		err = t.takeCondition(col, name)
	}
	if err != nil || col.dim == nil {
		return err
	}
	return t.checkCondition(col)
}

// unqualified returns a column's name without that of the records, as in Sale.Priority, and reports whether it had that.
func (t *table) unqualified(col *column) (string, bool) {
	before, after, found := strings.Cut(col.Heading, ".")
	if !found || t.For == nil {
		return col.Name, false
	}
	words := strings.Fields(before)
	if last := len(words) - 1; last >= 0 && strings.EqualFold(words[last], t.For.Name) {
		return source.FieldName(strings.Join(words[:last], " ") + " " + after), true
	}
	return col.Name, false
}

func isReserved(name string) bool {
	return hasName(remarks, name) || hasName([]string{"Priority", "From", "To"}, name)
}

func (t *table) takeReserved(col *column, name string) (err error) {
	if t.kind != nil && t.kind.Find(name) != nil {
		return fmt.Errorf("the heading has a meaning of its own in a rule table, and %s has a field %s too; for the field, head the column %[1]s.%[2]s; "+
			"to leave the column out, write Ignore %[2]s; to keep its own meaning, Rename the field where it is loaded", t.For.Name, name)
	}
	switch strings.ToLower(name) {
	case "priority":
		col.role = priority
	case "from":
		col.role = from
		col.dim, err = t.dateDim()
	case "to":
		col.role = to
		col.dim, err = t.dateDim()
	}
	return err
}

func (t *table) dateDim() (*point.Dim, error) {
	if t.kind == nil {
		return t.c.UDate, nil
	}
	d, err := t.m.DateDim(t.kind)
	if d == nil && err == nil {
		err = fmt.Errorf("the records of %s have no date; give them one, as in [%[1]s.. UDate] %[1]s.Day", t.For.Name)
	}
	return d, err
}

func (t *table) takeCondition(col *column, name string) (err error) {
	col.role = condition
	if col.dim, err = t.dimNamed(name); col.dim != nil || err != nil {
		return err
	}
	bare := name
	for _, a := range affixes {
		start, end := len(a.prefix), len(name)-len(a.suffix)
		if start >= end || !strings.EqualFold(name[:start], a.prefix) || !strings.EqualFold(name[end:], a.suffix) {
			continue
		}
		col.role, bare = a.role, name[start:end]
		if col.dim, err = t.dimNamed(bare); col.dim != nil || err != nil {
			return err
		}
	}
	const cure = ". If the column is a result, name it after Gives; if it is a remark, write Ignore "
	if t.kind == nil {
		return fmt.Errorf("there is no dimension %s%s%s", bare, cure, col.Name)
	}
	hint := strings.TrimSuffix(load.OneOf(bare, t.kind.Names()), "?")
	return fmt.Errorf("%s is no field of %s and no dimension%s%s%s", bare, t.For.Name, hint, cure, col.Name)
}

// dimNamed returns the dimension on which a name is a condition, or nil if it is no field and no dimension.
func (t *table) dimNamed(name string) (*point.Dim, error) {
	if t.kind != nil {
		if f := t.kind.Find(name); f != nil && f.Leads == nil {
			return t.m.DimOf(f)
		}
	}
	d := t.c.Lookup(name)
	switch {
	case d == nil && t.kind == nil:
		return t.m.DeclareAxis(name)
	case d != nil && d.Type == point.AggRef || t.kind != nil && t.kind.Find(name) != nil:
		return nil, fmt.Errorf("%s stands for whole records; head the column with one of their fields, such as their key", name)
	case d != nil && d.Builtin && !t.m.IsDateAxis(d):
		d = nil
	}
	if t.kind == nil {
		return d, nil
	}
	if d != nil {
		if _, isField := t.m.TermOn(t.kind, d); isField {
			return d, nil
		} else if t.m.IsDateAxis(d) {
			_, err := t.dateDim()
			return nil, orElse(err, "the date of %s is too coarse to give a %s", t.For.Name, d.Name)
		}
	}
	return d, t.checkNotForeign(name, d)
}

func orElse(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	return fmt.Errorf(format, args...)
}

// checkNotForeign refuses a condition on a field of other records, which none of these could ever meet.
func (t *table) checkNotForeign(name string, d *point.Dim) error {
	kinds := t.m.Kinds()
	if i := slices.IndexFunc(kinds, func(k *model.Kind) bool { return k.Find(name) != nil }); i >= 0 {
		return fmt.Errorf("%s is a field of %s, and not of %s, so none of them could meet it; first write Link %[3]s To %[2]s On their key",
			name, kinds[i].Dim.Name, t.For.Name)
	}
	if d != nil && d.Has(point.Loaded) {
		return fmt.Errorf("%s is no field of %s, so none of them could meet it; Link them to the records that have it", name, t.For.Name)
	}
	return nil
}

func (t *table) checkCondition(col *column) error {
	if slices.ContainsFunc(t.When, func(p point.Point) bool { return p.Dim() == col.dim }) {
		return fmt.Errorf("every row has a point on %s already, from When", col.dim.Name)
	}
	for _, earlier := range t.columns {
		if earlier.dim == col.dim && earlier.role == col.role {
			return fmt.Errorf("column %d (%s) says the same of %s; take one out, or write Ignore %s", earlier.number, earlier.Heading, col.dim.Name, col.Name)
		}
	}
	return nil
}
