package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/store/point"
)

// DefaultsName is the name of the table whose columns give the options of later columns on their dimensions.
const DefaultsName = "Defaults"

// Table describes the rows of a file.
type Table struct {
	Name       string
	Separator  string // "" for none
	Macro      string
	BeginMacro string // for XML
	Header     int
	Comment    string
	Minimum    int
	Filter     point.Point
	Prefix     string // of each column's name
	Suffix     string
	Dims       []*point.Dim
	Other      string
	Columns    []*Column

	saved bool // it is kept in an area
}

// New returns a table with no columns, and tabs between its fields.
func New(name string) *Table { return &Table{Name: name, Separator: "\t"} }

// IsDefaults reports whether this is the table named Defaults.
func (t *Table) IsDefaults() bool { return strings.EqualFold(t.Name, DefaultsName) }

// Clone returns a copy that can be changed without changing t.
func (t *Table) Clone() *Table {
	clone := *t
	clone.Columns = slices.Clone(t.Columns)
	for i, col := range clone.Columns {
		copied := *col
		clone.Columns[i] = &copied
	}
	return &clone
}

// SetSeparator makes one character the separator.
func (t *Table) SetSeparator(text string) error {
	if utf8.RuneCountInString(text) != 1 || text == "\n" || text == "\r" {
		return fmt.Errorf("the delimiter must be one character, not %q", text)
	}
	t.Separator = text
	return nil
}

// Find returns the column with a name, in any case, or nil.
func (t *Table) Find(name string) *Column {
	if i := t.index(name); i >= 0 {
		return t.Columns[i]
	}
	return nil
}

// index prefers a column that is read, since ignored ones often share a name such as Filler.
func (t *Table) index(name string) int {
	found := -1
	for i, col := range t.Columns {
		if strings.EqualFold(col.Name, name) {
			found = i
			if !col.Dropped() {
				break
			}
		}
	}
	return found
}

// Add checks a column and puts it last.
func (t *Table) Add(col *Column) error {
	if old := t.Find(col.Name); old != nil && !t.IsDefaults() && !old.Dropped() && !col.Dropped() {
		return fmt.Errorf("the table %s has a column named %s already", t.Name, old.Name)
	}
	if err := col.Check(); err != nil {
		return err
	}
	t.Columns = append(t.Columns, col)
	return nil
}

// Stored lists the columns that #Table# stands for in an aggregate: all that have a value to store,
// the key among them. A group above 0 keeps only those of that Mask group.
func (t *Table) Stored(group int) []*Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(col *Column) bool {
		return col.Dropped() || col.Expression.Valid() || group > 0 && col.Mask != 0 && col.Mask>>(group-1)&1 == 0
	})
}

// Fields is Stored without the key: the columns that Loop #Table# goes through.
func (t *Table) Fields(group int) []*Column {
	return slices.DeleteFunc(t.Stored(group), func(col *Column) bool { return col.AggKey })
}

// IsFixed reports whether the columns have positions.
func (t *Table) IsFixed() bool {
	return !t.IsDefaults() && slices.ContainsFunc(t.Columns, func(col *Column) bool { return col.Start > 0 || col.End > 0 || col.Width > 0 })
}

// Spans returns the place of each column of a table of fixed width.
func (t *Table) Spans() ([]source.Span, error) {
	if !t.IsFixed() {
		return nil, fmt.Errorf("the table %s is not of fixed width", t.Name)
	}
	spans := make([]source.Span, len(t.Columns))
	next := 0
	for i, col := range t.Columns {
		span := source.Span{Start: next}
		if col.Start > 0 {
			span.Start = col.Start - 1
		}
		switch {
		case col.End > 0:
			span.End = col.End
		case col.Width > 0:
			span.End = span.Start + col.Width
		case col.Start == 0 && (col.Computed() || col.Dropped()):
			span.End = span.Start
		case col.Start == 0:
			return nil, fmt.Errorf("the column %s has no position, as the others have; give it a Width", col.Name)
		case i+1 == len(t.Columns) || t.Columns[i+1].Start == 0:
			return nil, fmt.Errorf("the column %s has a Start, but no next column's Start to run to; give it a Width or an End", col.Name)
		default:
			span.End = t.Columns[i+1].Start - 1
		}
		if span.End < span.Start || span.End == span.Start && col.End > 0 {
			return nil, fmt.Errorf("the column %s ends before it starts", col.Name)
		}
		spans[i], next = span, span.End
	}
	return spans, nil
}

// Check tells what is wrong with the finished table as a whole.
func (t *Table) Check() error {
	_, _, err := t.layout()
	return err
}

var errNoSeparator = errors.New("a table with no delimiter needs a Width or position for each column")

// layout returns how the table's lines are split, and the number of each column's field.
func (t *Table) layout() (format source.Format, fields []int, err error) {
	format = source.Format{Separator: t.Separator, Trim: t.Separator == ",", Skip: t.Header, Comment: t.Comment, Minimum: t.Minimum}
	if t.IsFixed() {
		format.Separator = ""
		format.Spans, err = t.Spans()
	} else if t.Separator == "" && len(t.Columns) > 1 {
		err = errNoSeparator
	}
	next := 0
	for _, col := range t.Columns {
		fields = append(fields, next)
		next++
		if format.Spans == nil && col.Skip > 1 {
			next += col.Skip - 1
		}
	}
	return format, fields, err
}
