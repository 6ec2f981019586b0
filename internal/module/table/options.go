package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A meaning is what a tag stands for. A tag without set only asks, even with a value.
type meaning struct {
	about subject
	set   func(s *call, tag point.Point) error
	get   func(s *call, tag point.Point) (point.Point, error) // gives the zero Point for an option that is not set
}

// A subject is what must have been picked before a tag.
type subject uint8

const (
	aboutCall subject = iota
	aboutTable
	aboutColumn
)

var tags = eval.Cases[meaning](
	eval.Case("Table::name", meaning{set: (*call).pickTable}, "picks a table, as a name alone does"),
	eval.Case("Column::c", meaning{set: (*call).pick},
		"picks a column by name or number; a number at the end of the call, or before Create::, skips so many fields"),
	eval.Case("Name::c, Name?", meaning{set: (*call).pick, get: (*call).name}, "picks a column; with ? gives the name of the column, or else of the table"),
	eval.Case("Create::name", meaning{set: (*call).create}, "makes a table, or a column once a table is picked"),
	eval.Case("Dim::D, Dim?", meaning{set: (*call).setDim, get: (*call).dims},
		"the dimension of the column, of the next new one, or of the names that ListOf lists; Dim:D alone does the same"),
	eval.Case("ListOf?, ListOf::what", meaning{get: (*call).list},
		"lists the tables, or the columns of the one picked; what is Name, All, Dim, Width or Position"),
	eval.Case("Index?, Index::n", meaning{about: aboutColumn, get: (*call).index}, "gives the column's place in an aggregate, or in Mask group n"),
	eval.Case("Type?", meaning{about: aboutColumn, get: (*call).columnRole}, "gives the column's role"),

	eval.Case("Delimiter::d, Delimiter?", meaning{aboutTable, (*call).setDelimiter, (*call).delimiter}, "of the table: one character, CSV, Tab or None"),
	eval.Case("Comment::text, Comment?", textOption(aboutTable, func(s *call) *string { return &s.table.Comment }), "of the table: skips a line that starts with any of these characters"),
	eval.Case("Header::n, Header?", countOption(aboutTable, func(s *call) *int { return &s.table.Header }), "of the table: skips the first n lines"),
	eval.Case("Minimum::n, Minimum?", countOption(aboutTable, func(s *call) *int { return &s.table.Minimum }), "of the table: skips a line of fewer than n characters"),
	eval.Case("Filter::e, Filter?", deferredOption(aboutTable, func(s *call) *point.Point { return &s.table.Filter }), "of the table: edits or drops each line before it is read, as the Filter of Include does"),
	eval.Case("Macro::name, Macro?", textOption(aboutTable, func(s *call) *string { return &s.table.Macro }), "of the table: the macro that is called for each row"),
	eval.Case("Other::name, Other?", textOption(aboutTable, func(s *call) *string { return &s.table.Other }), "of the table: notes, which are only kept"),

	eval.Case("Acceptor::e, Acceptor?", deferredOption(aboutColumn, func(s *call) *point.Point { return &s.column.Acceptor }), "evaluated with the field's text as Alpha*, to give the value"),
	eval.Case("AggKey::test, AggKey?", flagOption(func(s *call) *bool { return &s.column.AggKey }), "makes the column the record's key, and not a field"),
	eval.Case("Decimal::n, Decimal?", decimalOption(), "the implied decimal places of a Real"),
	eval.Case("Default::p, Default?", pointOption(aboutColumn, func(s *call) *point.Point { return &s.column.Default }), "the value of an empty field"),
	eval.Case("Description::text, Description?", textOption(aboutColumn, func(s *call) *string { return &s.column.Description }), "any text about the column"),
	eval.Case("Error::p, Error?", pointOption(aboutColumn, func(s *call) *point.Point { return &s.column.Error }), "the value of a field that cannot be read"),
	eval.Case("Expression::e, Expression?", pointOption(aboutColumn, func(s *call) *point.Point { return &s.column.Expression }), "the column stands for e, and is not stored"),
	eval.Case("FixedLength::n, FixedLength?", countOption(aboutColumn, func(s *call) *int { return &s.column.FixedLength }), "cuts longer text, with a warning"),
	eval.Case("Format::f, Format?", meaning{aboutColumn, (*call).setFormat, (*call).format}, "how the field is written: "+strings.Join(layout.Formats(), ", ")),
	eval.Case("Ignore::test, Ignore?", flagOption(func(s *call) *bool { return &s.column.Ignore }), "takes a field and drops it"),
	eval.Case("Link::how, Link?", meaning{aboutColumn, (*call).setLink, (*call).link}, "Prefix or NoPrefix, as in the Column command"),
	eval.Case("Mask::groups, Mask?", meaning{aboutColumn, (*call).setMask, (*call).mask}, "the groups, from 1 to 32, that the column is in"),
	eval.Case("Missing::p, Missing?", pointOption(aboutColumn, func(s *call) *point.Point { return &s.column.Missing }), "a point for a macro's #m#"),
	eval.Case("Point::p, Point?", pointOption(aboutColumn, func(s *call) *point.Point { return &s.column.Point }), "the column's value, in place of the field's"),
	eval.Case("Quoted::test, Quoted?", flagOption(func(s *call) *bool { return &s.column.Quoted }), "only recorded"),
	eval.Case("Scale::x, Scale?", meaning{aboutColumn, (*call).setScale, (*call).scale}, "multiplies the value"),
	eval.Case("Trim::test, Trim?", flagOption(func(s *call) *bool { return &s.column.Trim }), "drops the blanks at both ends"),
	eval.Case("Start::n, Start?", placeOption(func(s *call) *int { return &s.column.Start }, func(start, _ int) int { return start + 1 }),
		"in a table of fixed fields, the column's first position, from 1"),
	eval.Case("End::n, End?, Ending::n, Ending?", placeOption(func(s *call) *int { return &s.column.End }, func(_, end int) int { return end }),
		"its last position"),
	eval.Case("Width::n, Width?", placeOption(func(s *call) *int { return &s.column.Width }, func(start, end int) int { return end - start }),
		"its number of characters"),
)

// meaningOf also knows what an untagged argument stands for.
func meaningOf(arg point.Point) meaning {
	switch {
	case arg.Tag() != nil:
		m, _ := tags.Of(arg.Tag())
		return m
	case arg.AsDim() != nil:
		return meaning{set: (*call).setDim}
	}
	return meaning{set: (*call).pickTable}
}

func flagOption(field func(*call) *bool) meaning {
	return meaning{
		about: aboutColumn,
		set:   func(s *call, tag point.Point) error { return s.Read(tag, field(s)) },
		get: func(s *call, _ point.Point) (p point.Point, _ error) {
			if *field(s) {
				p = s.True
			}
			return p, nil
		},
	}
}

func countOption(about subject, field func(*call) *int) meaning {
	return meaning{
		about: about,
		set: func(s *call, tag point.Point) error {
			n, err := s.AsInt(tag)
			if err == nil && n < 0 {
				return eval.Wrong(tag, s.Int.Int(n), "0 or more")
			}
			*field(s) = int(n)
			return err
		},
		get: func(s *call, _ point.Point) (p point.Point, _ error) {
			if n := *field(s); n != 0 {
				p = s.Int.Int(int64(n))
			}
			return p, nil
		},
	}
}

func decimalOption() meaning {
	m := countOption(aboutColumn, func(s *call) *int { return &s.column.Decimals })
	setCount := m.set
	m.set = func(s *call, tag point.Point) error {
		s.column.HasDecimals = true
		return setCount(s, tag)
	}
	return m
}

// placeOption is a count that is asked for by where the column lies in the line, whichever options have put it there.
func placeOption(field func(*call) *int, measure func(start, end int) int) meaning {
	m := countOption(aboutColumn, field)
	m.get = func(s *call, _ point.Point) (point.Point, error) {
		spans, err := s.table.Spans()
		if err != nil {
			return point.Point{}, err
		}
		span := spans[slices.Index(s.table.Columns, s.column)]
		return s.Int.Int(int64(measure(span.Start, span.End))), nil
	}
	return m
}

func textOption(about subject, field func(*call) *string) meaning {
	return meaning{
		about: about,
		set: func(s *call, tag point.Point) error {
			p, err := s.Get(tag)
			switch {
			case err != nil:
			case p.IsNone():
				*field(s) = ""
			default:
				*field(s) = p.Plain()
			}
			return err
		},
		get: func(s *call, _ point.Point) (point.Point, error) { return unlessEmpty(s.Alpha.Text, *field(s)), nil },
	}
}

func unlessEmpty(as func(string) point.Point, text string) point.Point {
	if text == "" {
		return point.Point{}
	}
	return as(text)
}

func pointOption(about subject, field func(*call) *point.Point) meaning {
	return meaning{
		about: about,
		set: func(s *call, tag point.Point) error {
			p, err := s.Get(tag)
			switch {
			case err != nil:
			case p.IsNone():
				*field(s) = point.Point{}
			default:
				*field(s) = p
			}
			return err
		},
		get: func(s *call, _ point.Point) (point.Point, error) { return *field(s), nil },
	}
}

// deferredOption is a pointOption that means nothing until there is a line to work on, and so needs no @.
func deferredOption(about subject, field func(*call) *point.Point) meaning {
	m := pointOption(about, field)
	setValue := m.set
	m.set = func(s *call, tag point.Point) error {
		if !tag.Tag().Value.IsLive() {
			return setValue(s, tag)
		}
		*field(s) = tag.Tag().Value
		return nil
	}
	return m
}

var namedSeparators = map[string]string{"csv": ",", "tab": "\t", "none": ""}

func (s *call) setDelimiter(tag point.Point) error {
	text, err := s.AsText(tag)
	if err != nil {
		return err
	}
	if separator, ok := namedSeparators[strings.ToLower(text)]; ok {
		s.table.Separator = separator
		return nil
	}
	return s.table.SetSeparator(text)
}

func (s *call) delimiter(point.Point) (point.Point, error) {
	if s.table.IsFixed() {
		return point.Point{}, nil
	}
	return unlessEmpty(s.Alpha.Text, s.table.Separator), nil
}

func (s *call) setFormat(tag point.Point) (err error) {
	s.column.Format, err = s.AsWord(tag, layout.Formats()...)
	return err
}

func (s *call) format(point.Point) (point.Point, error) {
	return unlessEmpty(s.UV4.Named, s.column.Format), nil
}

func (s *call) setLink(tag point.Point) error {
	link, err := s.AsWord(tag, string(layout.WithPrefix), string(layout.NoPrefix))
	s.column.Link = layout.Link(link)
	return err
}

func (s *call) link(point.Point) (point.Point, error) {
	return unlessEmpty(s.UV4.Named, string(s.column.Link)), nil
}

func (s *call) setScale(tag point.Point) error {
	scale, err := s.AsReal(tag)
	s.column.Scale = s.Num.Real(scale)
	return err
}

func (s *call) scale(point.Point) (point.Point, error) {
	scale, _ := s.column.Scale.Number()
	return s.Num.Real(scale.Float()), nil
}

func (s *call) setMask(tag point.Point) error {
	groups, err := s.AsPoints(tag)
	s.column.Mask = 0
	for _, group := range groups {
		n, wrong := s.AsInt(group)
		err = cmp.Or(err, wrong, s.column.AddGroup(n))
	}
	return err
}

func (s *call) mask(point.Point) (p point.Point, _ error) {
	var groups []point.Point
	for group := range int64(layout.MaxGroup) {
		if s.column.Mask>>group&1 != 0 {
			groups = append(groups, s.Int.Int(group+1))
		}
	}
	if groups != nil {
		p = s.MakeList(groups...)
	}
	return p, nil
}
