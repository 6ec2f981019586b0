package load

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Spreader takes over a run's Load commands, to spread their files over machines.
type Spreader struct {
	// Load, if set, is offered each Load, and reports whether it has done it.
	Load func(Order) (done bool, err error)
}

// An Order is one Load command.
type Order struct {
	File    string
	Query   bool // File is the address of a database
	Name    string
	Options source.Options
	Pos     point.Pos

	Renamings []Renaming
	Unpivot   Unpivot
}

// Find returns the files that Read would read: their names for messages, and their absolute paths.
func Find(c *eval.Ctx, name string) (names, paths []string, err error) {
	files, err := find(c.Guard, name)
	for _, f := range files {
		path, err := filepath.Abs(f.path)
		if err != nil {
			return nil, nil, err
		}
		names, paths = append(names, f.name), append(paths, path)
	}
	return names, paths, err
}

// RenameInFile is Rename for one of the files of a Load, which may lack some of the columns.
func RenameInFile(data *source.Data, renamings []Renaming) error {
	lacked := func(r Renaming) bool {
		return !slices.ContainsFunc(data.Columns, func(col *source.Column) bool {
			return strings.EqualFold(col.Name, r.Old) || strings.EqualFold(col.Heading, r.Old)
		})
	}
	return Rename(data, slices.DeleteFunc(slices.Clone(renamings), lacked))
}

// A Heading is a column as its file has it.
type Heading struct{ Name, Text string }

// CheckRenamed fails unless renaming file by file has given the survey the columns that a Load of all the files would have.
// headings are those of the files, in order.
func CheckRenamed(survey *source.Survey, headings []Heading, renamings []Renaming) error {
	all := new(source.Data)
	for _, h := range headings {
		if !slices.ContainsFunc(all.Columns, func(col *source.Column) bool { return source.SameName(col.Name, h.Name) }) {
			all.Columns = append(all.Columns, &source.Column{Name: h.Name, Heading: h.Text})
		}
	}
	if err := Rename(all, renamings); err != nil {
		return err
	}
	same := func(col *source.Column, cs *source.ColumnSurvey) bool { return source.SameName(col.Name, cs.Name) }
	if !slices.EqualFunc(all.Columns, survey.Columns, same) {
		return notSpreadable("the files spell a heading in several ways, so give Rename the name of its field")
	}
	return nil
}

// Survey sums up one of the files that are loaded as name. It lists the texts of the columns that
// look like names in this file, and of those in asNames.
func Survey(c *eval.Ctx, data *source.Data, name string, asNames []string) (*source.Survey, error) {
	fields, _, err := planFields(c, data, name, c.Lookup(name))
	if err != nil {
		return nil, err
	}
	return data.Survey(func(col *source.Column, isText bool) bool {
		if f := fields[slices.Index(data.Columns, col)]; f.dim != nil {
			return f.dim.Type.IsName()
		}
		return isText || slices.ContainsFunc(asNames, func(other string) bool { return source.SameName(other, col.Name) })
	}), nil
}

// Unlisted returns the columns that are text in the files as a whole, but did not look so in each, so
// that the survey lacks their names. If the files cannot be judged it returns none; Declare tells why.
func Unlisted(c *eval.Ctx, survey *source.Survey, o Order) (columns []string) {
	data := survey.Data(o.Options)
	fields, _, err := planFields(c, data, o.Name, c.Lookup(o.Name))
	if err != nil || data.Judge() != nil {
		return nil
	}
	for _, f := range fields {
		if cs := survey.Column(f.Name); f.dim == nil && f.Type == source.Text && cs.Unlisted && !cs.TooMany {
			columns = append(columns, f.Name)
		}
	}
	return columns
}

// A Spread is the records of files that are spread over machines. A run has the points of all the
// records, and the fields of at most one file's. The dimensions, the names in them and the numbers
// of the records are those that a Load of all the files gives.
type Spread struct {
	placement
	Table *area.Table
	Rows  int64
}

// ErrNotSpreadable is wrapped by the reason why a Load must have all its records in one run.
var ErrNotSpreadable = errors.New("this Load cannot be spread")

func notSpreadable(format string, args ...any) error {
	return eval.Fatalf("%w: %s", ErrNotSpreadable, fmt.Sprintf(format, args...))
}

// CheckSpread fails if the records of an order could not be left in their files.
func CheckSpread(c *eval.Ctx, o Order) error {
	if o.Unpivot.Across != nil {
		return notSpreadable("Unpivot works only on records that are loaded whole")
	}
	if d := c.Lookup(o.Name); d != nil && len(c.Areas.Points(d)) > 0 {
		return notSpreadable("%s has records already, and those on the workers cannot be added to them; load them all with one pattern", d.Name)
	}
	if a := c.Areas.ForLoad(c.ReadSettings.Strict); a.Path != "" {
		return notSpreadable("the records stay on the workers, so they cannot be stored in %s; open that area after the Load", a.Name)
	}
	return nil
}

// Declare does all that Store would do for the surveyed files, except to keep their fields.
func Declare(c *eval.Ctx, survey *source.Survey, o Order) (*Spread, error) {
	data := survey.Data(o.Options)
	l, err := declare(c, data, o.Name, o.Pos)
	if err != nil {
		return nil, err
	}
	for _, f := range l.fields {
		if err := f.createNames(survey.Column(f.Name)); err != nil {
			return nil, err
		}
	}
	s := &Spread{placement: *l, Table: c.Areas.ForNewPoints().TableFor(l.records), Rows: int64(data.Rows())}
	s.Table.Count = s.Rows
	return s, nil
}

// createNames creates a field's names in the order of the rows. That order decides ranges of names, and which spelling is kept.
func (f *field) createNames(cs *source.ColumnSurvey) error {
	switch d := f.dim; {
	case d.Has(point.Acceptor):
		return notSpreadable("the field %s is read by the acceptor of %s, whose effects would be lost on the workers; load it as Alpha, and convert it in a binding", f.Name, d.Name)
	case !d.Type.IsName() || d.Has(point.NoCreate):
		return nil
	case cs.TooMany:
		return notSpreadable("the field %s has more than %d different texts, too many to give each worker as names; write Dim %s Alpha before the Load",
			f.Name, source.MaxNames, d.Name)
	}
	for _, name := range cs.Names {
		f.dim.Dict.Intern(name)
	}
	return nil
}

// Hold stores the fields of one file, which has that many records before it.
func (s *Spread) Hold(c *eval.Ctx, data *source.Data, before int64) error {
	own := placement{records: s.records, width: s.width}
	for _, judged := range s.fields {
		f := *judged
		f.Column, f.points = data.ReadAs(judged.Column), nil
		if f.Column == nil {
			continue
		}
		if !f.isPlain() {
			if err := f.readPoints(c, data); err != nil {
				return err
			}
		}
		own.fields = append(own.fields, &f)
	}
	s.Table.Skip(before, s.width)
	defer func() { s.Table.Count = s.Rows }()
	return own.append(c, data)
}
