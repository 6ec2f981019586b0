package show

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// foreignWords holds Show's way for what SQL does with these words.
var foreignWords = map[string]string{
	"count":    "the name of some records gives their number, as in Show Sale By Region",
	"distinct": "Show By Region lists a field's values, and Total(UCount::Sale.Region) counts them",
	"from":     "a field needs no From, and Show Sale Day Qty lists those fields of Sale",
	"group":    "write By alone, as in Show Qty By Region",
	"having":   "If keeps some rows, as in If {[Revenue] > 100}",
	"order":    "Sort orders the rows, as in Sort Qty, or Sort Qty Ascending",
	"limit":    "Top keeps the first rows, as in Top 10",
	"desc":     "Sort puts the greatest first, unless the column is followed by Ascending",
	"asc":      "write Ascending in full",
}

// advice ends a message about a word that is none of some names.
func advice(word string, names []string) string {
	if way := foreignWords[strings.ToLower(word)]; way != "" {
		return "; " + way
	}
	return load.OneOf(word, names)
}

func (s *run) totalsRecords() bool {
	return slices.ContainsFunc(s.columns, func(col *column) bool { return len(col.uses) > 0 })
}

// checkSomeColumnTotals tells of the likely cause when an axis has no points: a column that was meant to total some records, and does not.
func (s *run) checkSomeColumnTotals() error {
	if s.totalsRecords() {
		return nil
	}
	for _, col := range s.columns {
		if _, _, err := s.c.TryEval(col.expr); err != nil {
			return err
		}
		if field := s.fieldMeantBy(col.expr); field != "" {
			return faultAt(col.Pos, "the column %s totals no records; that takes Total, as in Total(%s) or Total(Average::%[2]s)", col.Heading, field)
		}
	}
	return nil
}

// withAdviceOnNames adds the cure to a failure that mentions a word which an expression has, and which means something only as a whole column.
func (s *run) withAdviceOnNames(err error) error {
	f, isFailure := errors.AsType[*eval.Failure](err)
	if !isFailure {
		return err
	}
	expressions := []point.Point{s.If}
	for _, col := range s.Columns {
		expressions = append(expressions, col.Expr)
	}
	for _, p := range expressions {
		point.Contains(p, func(q point.Point) bool {
			if q.IsSingle() && q.Dim() == s.c.NId && isAbout(f.Error(), q.Name()) {
				if cure := s.inExpression(q.Name()); cure != "" && !slices.Contains(f.Notes, cure) {
					f.Notes = append(f.Notes, cure)
				}
			}
			return false
		})
	}
	return err
}

// isAbout reports whether a message complains of a name that stands alone.
func isAbout(message, name string) bool {
	return strings.Contains(message, " "+name+", ") || strings.Contains(message, "no binding matches ["+name+"]")
}

// inExpression tells how an expression asks for what a name means as a column, or returns "".
func (s *run) inExpression(name string) string {
	const start = "in an expression, write "
	owners := s.owners(name)
	switch {
	case s.isMeasure(name):
		return start + "the measure in brackets: [" + name + "]"
	case s.recordsNamed(name) != nil:
		return start + "Total(" + name + "..) for the number of records"
	case owners != nil:
		field := fullName(owners[0], owners[0].Find(name))
		return start + field + " for one record's field, or Total(" + field + ") for the sum"
	case slices.ContainsFunc(s.Columns, func(col Column) bool { return strings.EqualFold(col.Heading, name) }):
		return name + " is only a heading; to use it in an expression, bind [" + name + "] before the Show"
	}
	return ""
}

// fieldMeantBy returns the first field that an expression has, in full or as a bare name, or "".
func (s *run) fieldMeantBy(expr point.Point) (field string) {
	point.Contains(expr, func(p point.Point) bool {
		f, k := s.m.FieldNamedBy(p)
		if f == nil && p.IsSingle() && p.Dim() == s.c.NId {
			if owners := s.owners(p.Name()); owners != nil {
				f, k = owners[0].Find(p.Name()), owners[0]
			}
		}
		if f != nil && field == "" {
			field = fullName(k, f)
		}
		return field != ""
	})
	return field
}

func fullName(k *model.Kind, f *model.Field) string { return k.Dim.Name + "." + f.Name.Name() }

// noteBlankLabels explains a table of one row that has only labels, where they are blank.
func (s *run) noteBlankLabels() {
	if s.across != nil || slices.ContainsFunc(s.columns, func(col *column) bool { return !col.isLabel }) {
		return
	}
	for i, col := range s.columns {
		if !s.table.Rows[0].Cells[i].Valid() {
			s.table.Notes = append(s.table.Notes, fmt.Sprintf("%s has no one value; Show By %[1]s lists those that it has", col.Heading))
		}
	}
}
