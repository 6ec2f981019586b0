package text

import (
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/csvtext"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/mask"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

var formatModule = &eval.Module{
	Name: "Format", Usage: "Format(p tag…)\nFormat(p Dim:D [p…]…)",
	Help: "Applies its tags to a value from left to right. Mask:: writes a number, date or telephone number through a mask (see docs/numbers.md and docs/dates.md). " +
		"Round:: rounds to 0 to 9 decimals or to a multiple of a real, or divides by a power of ten. Value:: replaces the value by text, and Num:: repeats it. " +
		"EQ::, NE::, LT::, LE::, GT:: and GE:: compare the value, and choose the next tag if true and the one after if false. " +
		"Left::, Right:: and Center:: pad or cut to a width, and Maximum:: only cuts; they act last, with Fill:: as the padding or as the mark of a cut. " +
		"Point? gives the full form, Range? a range or relation in words, UTC? a date in GMT, CSV? a CSV field, and XML:: (Encode, Decode or RPC, which is XML?) XML. " +
		"RDB:: (RDBw::) gives an SQL literal and RDBId:: a column's name, for MySQL, MSSQL, MSAccess, Oracle, iSeries, MIDAS, SQLite or Postgres. " +
		"Table:: gives the record of a table for the point, and NoPrefix:: the same from names without the table's prefix and suffix. Dim:D applies D's SSDim mask to the points after it, or else to the value; further points are appended.",
	Examples: []eval.Example{
		{Source: `= Format(-9876.5 Mask::"#,##0.00;(#,##0.00)" Right::12)`, Output: `Alpha:"  (9,876.50)"`},
		{Source: `= Format(0 EQ::0 Value::"none" Mask::"#,###")`, Output: `Alpha:"none"`},
		{Source: `= Format("O'Hara" RDB::Postgres)`, Output: `Alpha:"'O''Hara'"`},
	},
	Min: 1, Max: eval.Many, KeepsAll: true, Pure: true, ImpureTags: "Table:: NoPrefix::", Run: format,
	Tags: "Mask:: Round:: Value:: Num:: Number:: EQ:: NE:: LT:: LE:: GT:: GE:: Left:: Right:: Center:: Maximum:: Fill:: " +
		"Point? Range? UTC? CSV? XML? XML:: RDB:: RDBw:: RDBId:: Table:: NoPrefix:: Dim::",
}

// A formatter is one call of Format.
type formatter struct {
	c     *eval.Ctx
	value point.Point

	side     string // Left, Right or Center; "" for no width
	width    int
	mustFit  bool // a mask came after the width
	maximum  int
	fill     string
	style    *point.Dim // of the last Dim:D
	styleDue bool       // no point has followed it
}

func format(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if args[0].Tag() != nil {
		return point.Point{}, eval.Want(args[0], "the point to format before any tag")
	}
	f := formatter{c: c, value: args[0]}
	for i, arg := range args[1:] {
		var err error
		switch t := arg.Tag(); {
		case !arg.Valid(): // a comparison has struck it out
		case t == nil || t.Name == "Dim":
			err = f.embed(arg)
		case len(t.Name) == 2:
			var holds bool
			skipped := i + 2
			if holds, err = f.compare(arg); holds {
				skipped++
			}
			if skipped < len(args) {
				args[skipped] = point.Point{}
			}
		default:
			err = f.apply(arg)
		}
		if err != nil {
			return point.Point{}, err
		}
	}
	return f.finish()
}

// compare is EQ::, LT:: and the others, which compare as the modules do that ignore dimensions.
func (f *formatter) compare(arg point.Point) (bool, error) {
	other, err := f.c.Get(arg)
	if err != nil {
		return false, err
	}
	module := arg.Tag().Name
	if module == "EQ" || module == "NE" {
		module += "k"
	}
	holds, err := f.c.Call(module, f.value, other)
	return holds.Bool(), err
}

func (f *formatter) apply(arg point.Point) (err error) {
	switch t := arg.Tag(); t.Name {
	case "Left", "Right", "Center":
		f.side, f.mustFit = t.Name, false
		f.width, err = count(f.c, arg, 0)
	case "Maximum":
		f.maximum, err = count(f.c, arg, 1)
	case "Fill":
		f.fill, err = f.c.AsText(arg)
	case "Round":
		f.value, err = f.round(arg)
	case "Mask":
		var m point.Point
		if m, err = f.c.Get(arg); err == nil {
			f.value, err = masked(f.c, f.value, m)
		}
		f.mustFit = f.side != ""
	default:
		var text string
		text, err = f.text(arg)
		f.value, f.mustFit = f.c.Alpha.Text(text), false
	}
	return err
}

// text applies one of the tags that make the value plain text.
func (f *formatter) text(arg point.Point) (string, error) {
	c, p := f.c, f.value.Content()
	switch t := arg.Tag(); t.Name {
	case "Value":
		return c.AsText(arg)
	case "Num", "Number":
		n, err := count(c, arg, 0)
		text := blankIfNone(p)
		if err == nil && n*len(text) > limits.Characters {
			err = eval.Failf("Num:: got %d, which makes more than %d characters", n, limits.Characters)
		}
		if err != nil {
			return "", err
		}
		return strings.Repeat(text, n), nil
	case "Point":
		return f.value.Full(), nil
	case "Range":
		return rangeInWords(p)
	case "CSV":
		return csvtext.Field(blankIfNone(p)), nil
	case "UTC":
		if date, ok := p.Date(); ok {
			return date.UTC()
		}
		return "", eval.Want(p, "a UDate, UDT or Calendar for UTC?")
	case "XML":
		if p.IsNone() {
			p = c.Alpha.Text("")
		}
		return xmlText(c, p, arg)
	case "Table", "NoPrefix":
		return tableRecord(c, p, arg)
	}
	return sqlText(c, p, arg)
}

// blankIfNone is p's plain form. UV4:none, which an If without a branch gives, shows as nothing, as it does in Echo.
func blankIfNone(p point.Point) string {
	if p.IsNone() {
		return ""
	}
	return p.Plain()
}

// masked writes p through the mask m.
func masked(c *eval.Ctx, p, m point.Point) (point.Point, error) {
	d := c.Alpha
	if m.IsText() {
		d = m.Dim()
	}
	p = p.Content()
	if text, ok := p.Masked(m.Plain()); ok {
		return d.Text(text), nil
	}
	n, ok := p.Number()
	if !ok || p.Rep() == point.RepText || p.Is(point.Logical) || p.Is(point.Color) || p.Is(point.Country) {
		return p, eval.Want(p, "a number, date or telephone number for Mask::")
	}
	parsed, err := mask.ParseNumber(m.Plain(), c.Locale.Separators)
	if err != nil {
		return p, err
	}
	text, err := parsed.Format(n.Maskable())
	return d.Text(text), err
}

func (f *formatter) round(arg point.Point) (point.Point, error) {
	p := f.value.Content()
	n, ok := p.Number()
	if !ok {
		return p, eval.Want(p, "a number for Round::")
	}
	how, err := f.c.AsNumber(arg)
	switch {
	case err != nil:
	case (how.IsReal || how.Decimals > 0) && how.Float() > 0:
		n, err = n.RoundTo(how)
	case !how.IsReal && how.Units >= 0 && how.Units <= 9:
		n = n.RoundPlaces(int(how.Units))
	case how.IsReal || strings.TrimRight(strconv.FormatInt(how.Units, 10), "0") != "1":
		err = eval.Failf("Round:: got %s, want 0 to 9 decimals, a power of ten, or a real above 0", how.Maskable())
	case n.IsReal:
		n.Real = point.RoundReal(n.Real/how.Float(), 0)
	default:
		n.Units, err = point.RoundRat(new(big.Rat).Quo(n.Rat(), how.Rat()), 0)
		n.Decimals = 0
	}
	if err != nil {
		return p, err
	}
	return p.WithNumber(n)
}

func rangeInWords(p point.Point) (string, error) {
	switch spans := p.Spans(); {
	case p.Kind() == point.All:
		return "all", nil
	case p.Kind() == point.Relation:
		words := [...]string{point.LT: "less than ", point.LE: "at most ", point.GT: "more than ", point.GE: "at least ", point.NE: "not equal to "}
		return words[p.Rel()] + p.Inner().Plain(), nil
	case len(spans) > 1:
		return "", eval.Want(p, "one value, range or relation for Range?")
	case len(spans) == 1 && spans[0].IsRange:
		return spans[0].Lo.Plain() + " through " + spans[0].Hi.Plain(), nil
	}
	return "equal to " + p.Plain(), nil
}

// embed takes Dim:D, or a further point, which it appends in the style of the last such dimension.
func (f *formatter) embed(arg point.Point) (err error) {
	if arg.Tag() != nil || arg.AsDim() != nil {
		f.style, err = f.c.AsDim(arg)
		f.styleDue = true
		return err
	}
	if f.style == nil {
		return eval.Want(arg, "a tag, or Dim:D before a further point")
	}
	p, err := f.styled(arg)
	f.value, f.styleDue = f.c.Alpha.Text(blankIfNone(f.value)+p.Plain()), false
	return err
}

// styled returns p as text, through the mask that SSDim has given the style's dimension if that suits p.
func (f *formatter) styled(p point.Point) (point.Point, error) {
	text, ok, err := f.c.Try(func() (point.Point, error) {
		m, err := f.c.Call("SSDim", f.style.Point(), f.c.MakeTag(point.Tag{Name: "Mask"}))
		if err != nil {
			return m, err
		}
		return masked(f.c, p, m)
	})
	if !ok {
		text = f.c.Alpha.Text(blankIfNone(p))
	}
	return text, err
}

// finish applies what acts last: a style that no point has followed, and the maximum or width.
func (f *formatter) finish() (p point.Point, err error) {
	if p = f.value; f.styleDue {
		p, err = f.styled(p)
	}
	if err != nil || f.maximum == 0 && f.side == "" {
		return p, err
	}
	text := blankIfNone(p)
	length := utf8.RuneCountInString(text)
	switch gap := f.width - length; {
	case f.maximum > 0 && p.IsNone():
	case f.maximum > 0 && length <= f.maximum:
		return p, nil
	case f.maximum > 0:
		text = textual.Head(textual.Head(text, f.maximum-utf8.RuneCountInString(f.fill))+f.fill, f.maximum)
	case gap < 0 && f.mustFit:
		return p, eval.Failf("%s does not fit a width of %d", p, f.width)
	case gap < 0:
		text = textual.Head(text, f.width)
	case f.side == "Left":
		text += textual.Fill(f.fill, gap)
	case f.side == "Right":
		text = textual.Fill(f.fill, gap) + text
	default:
		text = textual.Fill(f.fill, gap/2) + text + textual.Fill(f.fill, gap-gap/2)
	}
	return f.c.Alpha.Text(text), nil
}

func tableRecord(c *eval.Ctx, p, arg point.Point) (string, error) {
	t, err := layout.Named(c, arg)
	if err != nil {
		return "", err
	}
	return t.Line(c, []point.Point{p}, arg.Tag().Name == "NoPrefix")
}
