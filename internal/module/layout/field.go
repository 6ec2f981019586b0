package layout

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const blanks = " \t"

// Field reads the text of one column, in one pass over a file.
type Field struct {
	*Column
	c       *eval.Ctx
	fixed   bool // blank is zero or no text
	escapes bool // a backslash in text starts an escape
	// onCut is called the first time that a text is cut to FixedLength.
	onCut func(text string)
	dates map[string]point.Point // those read lately
}

// NewField returns a reader of a column's values from text in which a backslash is ordinary.
func NewField(c *eval.Ctx, col *Column) *Field { return &Field{Column: col, c: c} }

var errEmpty = errors.New("the field is empty, and the column has no Default")

// Read returns the value of a field. That of a Default or Error may be an expression, which is
// left for its user to evaluate. An error for which [eval.Failed] holds makes the row bad.
func (f *Field) Read(text string) (point.Point, error) {
	if f.Trim {
		text = strings.Trim(text, blanks)
	}
	var p point.Point
	var err error
	switch blank := strings.Trim(text, blanks) == ""; {
	case blank && f.fixed && isNumber(f.Dim.Type):
		p, err = f.number(f.Dim, "0")
	case blank && f.fixed && f.Dim.Type.IsText():
		return f.Dim.Text(""), nil
	case text == "" || blank && !f.Dim.Type.IsText():
		if f.Default.Valid() {
			return f.own(f.Default)
		}
		err = errEmpty
	default:
		p, err = f.parse(f.edit(text))
	}
	if err != nil && f.Error.Valid() && eval.Failed(err) {
		return f.own(f.Error)
	}
	return p, err
}

// readBytes is Read, with short ways for plain numbers and for dates that have been seen before.
func (f *Field) readBytes(text []byte) (point.Point, error) {
	if digits, places, ok := source.ParsePlain(text); ok && f.takesPlain() {
		if bits, ok := f.plain(digits, places); ok {
			return f.Dim.Class(point.Single).Point(bits), nil
		}
	}
	if f.Dim.Type != point.UDate || !f.pure() || f.Second != nil {
		return f.Read(string(text))
	}
	if p, ok := f.dates[string(text)]; ok {
		return p, nil
	}
	p, err := f.Read(string(text))
	if f.dates == nil || len(f.dates) > 1<<16 {
		f.dates = map[string]point.Point{}
	}
	if err == nil {
		f.dates[string(text)] = p
	}
	return p, err
}

func (f *Field) edit(text string) string {
	if f.Before != "" {
		text, _, _ = strings.Cut(text, f.Before)
	}
	if _, after, found := strings.Cut(text, f.After); found {
		text = after
	}
	if f.Dim.Type != point.Telephone {
		text = f.Prefix + text
	}
	text += f.Suffix
	switch {
	case f.Uppercase:
		return strings.ToUpper(text)
	case f.Lowercase:
		return strings.ToLower(text)
	}
	return text
}

func (f *Field) edits() bool {
	return f.Before != "" || f.After != "" || f.Prefix != "" || f.Suffix != ""
}

func (f *Field) parse(text string) (point.Point, error) {
	p, err := f.evaluating(func() (point.Point, error) {
		if f.Acceptor.Valid() {
			return f.accept(text)
		}
		return f.parseAs(f.Dim, text)
	})
	if err != nil && f.Second != nil && eval.Failed(err) {
		if second, secondErr := f.evaluating(func() (point.Point, error) { return f.parseAs(f.Second, text) }); secondErr == nil || !eval.Failed(secondErr) {
			return second, secondErr
		}
	}
	return p, err
}

// evaluating runs read so that its failure is forgotten by the evaluator, as a caught one is.
func (f *Field) evaluating(read func() (point.Point, error)) (point.Point, error) {
	if f.pure() {
		return read()
	}
	var cause error
	p, _, _ := f.c.Try(func() (p point.Point, _ error) {
		p, cause = read()
		return p, cause
	})
	return p, cause
}

// pure reports whether reading a text evaluates nothing, and so gives the same point each time.
func (col *Column) pure() bool {
	evaluates := func(d *point.Dim) bool {
		return d != nil && (d.Has(point.Acceptor) && col.Format != "Internal" || d.Type == point.ListType || d.Type == point.Intersection)
	}
	return !col.Acceptor.Valid() && !evaluates(col.Dim) && !evaluates(col.Second)
}

func (f *Field) accept(text string) (point.Point, error) {
	defer f.c.Pop(f.c.Push())
	f.c.Set(f.c.Alpha.Text(text))
	p, err := f.c.Body(f.Acceptor)
	if err != nil {
		return p, err
	}
	return f.own(p)
}

func (f *Field) parseAs(d *point.Dim, text string) (point.Point, error) {
	t := d.Type
	switch {
	case d.Has(point.Acceptor) && f.Format != "Internal":
		return f.c.Accept(d, text)
	case t == point.Binary && f.Format == "Hex4":
		p, err := d.Read("^4" + strings.ReplaceAll(text, " ", ""))
		if err != nil {
			return p, err
		}
		return d.Text(f.cut(p.Text(), t)), nil
	case t == point.Binary:
		return d.Text(f.cut(text, t)), nil
	case t.IsText():
		text = strings.TrimRight(text, blanks)
		if f.escapes {
			text = unescape(text)
		}
		return d.Read(f.cut(text, t))
	}
	text = strings.Trim(text, blanks)
	switch {
	case text == "":
		return point.Point{}, errEmpty
	case isNumber(t):
		return f.number(d, text)
	case t.IsDate():
		return f.date(d, text)
	case t == point.Logical:
		if i := strings.IndexByte("YyTt1NnFf0", text[0]); i >= 0 {
			return d.Bool(i < 5), nil
		}
		return point.Point{}, unreadable(d, text, "Yes, True, 1, No, False or 0")
	case t == point.ListType:
		return f.c.ParseList(d, text)
	case t == point.Intersection:
		return f.evaluate(text)
	case t == point.Shell:
		return d.Wrap(f.c.Alpha.Text(text)), nil
	case t == point.UOM || t == point.UOMPer:
		return f.quantity(d, text)
	case t == point.Telephone && f.Prefix != "":
		if p, err := d.Read(text); err != nil || p.Telephone().Area != "" || p.Telephone().Number == "" {
			return p, err
		}
		at := strings.IndexByte(text, ':') + 1 // after a type, as in work:989-9905
		return d.Read(text[:at] + f.Prefix + "-" + text[at:])
	}
	return d.Read(text)
}

func unreadable(d *point.Dim, text, want string) error {
	return fmt.Errorf("cannot read %s as a value of %s: want %s", source.Quote(text), d.Name, want)
}

func (f *Field) evaluate(text string) (point.Point, error) {
	p, err := f.c.ParsePoint(text)
	if err != nil {
		return p, err
	}
	return f.c.Eval(p)
}

func (f *Field) cut(text string, t point.Type) string {
	if f.FixedLength == 0 || len(text) <= f.FixedLength {
		return text
	}
	short := text[:f.FixedLength]
	if t != point.Binary {
		short = firstRunes(text, f.FixedLength)
	}
	if len(short) < len(text) && f.onCut != nil {
		f.onCut(text)
		f.onCut = nil
	}
	return short
}

func firstRunes(text string, n int) string {
	end := 0
	for ; n > 0 && end < len(text); n-- {
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
	}
	return text[:end]
}

func unescape(text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	var out strings.Builder
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '\\' && i+1 < len(text) {
			i++
			if c = text[i]; strings.IndexByte("tnlr", c) >= 0 {
				c = "\t\n\n\r"[strings.IndexByte("tnlr", c)]
			}
		}
		out.WriteByte(c)
	}
	return out.String()
}

// quantity reads an amount with a unit, from the column's table of units if it names one.
func (f *Field) quantity(d *point.Dim, text string) (point.Point, error) {
	if f.UOM != "" {
		id, err := f.unitTable()
		if err != nil {
			return point.Point{}, err
		}
		defer func(own int64) { d.UOMId = own }(d.UOMId)
		d.UOMId = id
	}
	if d.Type == point.UOMPer && !strings.Contains(text, "/") {
		text = strings.Replace(text, " ", "/", 1)
	}
	if p, err := d.Read(text); err == nil {
		return p, nil
	}
	return d.Read(strings.NewReplacer(" ", "", ",", "").Replace(text))
}

func (f *Field) unitTable() (int64, error) {
	if id, err := strconv.ParseInt(f.UOM, 10, 64); err == nil {
		return id, nil
	}
	for _, t := range f.c.UnitTables().Tables {
		if strings.EqualFold(t.Name, f.UOM) {
			return t.ID, nil
		}
	}
	return 0, eval.Fatalf("the column %s has UOM %s, but there is no table of units with that name", f.Name, f.UOM)
}
