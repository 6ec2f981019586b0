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
	Help: "Applies its tags to a value from left to right. A comparison chooses the next tag if it is true, and the one after that if it is false. " +
		"The widths and Maximum:: act last, wherever they stand.",
	Examples: []eval.Example{
		{Source: `= Format(-9876.5 Mask::"#,##0.00;(#,##0.00)" Right::12)`, Output: `Alpha:"  (9,876.50)"`},
		{Source: `= Format(0 EQ::0 Value::"none" Mask::"#,###")`, Output: `Alpha:"none"`},
		{Source: `= Format("O'Hara" RDB::Postgres)`, Output: `Alpha:"'O''Hara'"`},
	},
	Min: 1, Max: eval.Many, KeepsAll: true, Params: formatTags, Pure: true, Run: format,
}

// A formatTag is what one of Format's tags does. It is data, and not a method of formatter, so that a call allocates nothing for its state.
type formatTag struct {
	step   formatStep
	module string                                                    // for comparing
	write  func(c *eval.Ctx, value, arg point.Point) (string, error) // for writing
}

type formatStep uint8

const (
	masking formatStep = iota
	rounding
	comparing
	writing // the value becomes plain text
	styling
	aligningLeft
	aligningRight
	centering
	limiting
	filling
)

var formatTags = eval.Cases[formatTag](
	eval.InOrder("p", "the value"),
	eval.Case("Mask::m", formatTag{step: masking}, "writes a number, date or telephone number through a mask; see docs/numbers.md and docs/dates.md"),
	eval.Case("Round::n", formatTag{step: rounding}, "rounds to 0 to 9 decimals or to a multiple of a real, or divides by a power of ten"),
	eval.Case("Value::t", writes(substituted), "replaces the value by the text t"),
	eval.Case("Num::n, Number::n", writes(repeated), "repeats the value n times"),

	// These modules ignore dimensions.
	eval.Case("EQ::x", compares("EQk"), "tests that the value equals x"),
	eval.Case("NE::x", compares("NEk"), "tests that it differs from x"),
	eval.Case("LT::x", compares("LT"), "tests that it is less than x"),
	eval.Case("LE::x", compares("LE"), "tests that it is at most x"),
	eval.Case("GT::x", compares("GT"), "tests that it is more than x"),
	eval.Case("GE::x", compares("GE"), "tests that it is at least x"),

	eval.Case("Left::width", formatTag{step: aligningLeft}, "pads on the right, or cuts; what a later Mask:: writes fails instead of being cut"),
	eval.Case("Right::width", formatTag{step: aligningRight}, "the same, with the padding on the left"),
	eval.Case("Center::width", formatTag{step: centering}, "the same, with the padding on both sides"),
	eval.Case("Maximum::n", formatTag{step: limiting}, "in place of a width, only cuts"),
	eval.Case("Fill::t", formatTag{step: filling}, "the padding, or the mark of a cut by Maximum::"),

	eval.Case("Point?", writes(fullForm), "gives the full form, with the dimension"),
	eval.Case("Range?", writes(rangeInWords), "gives a range or relation in words"),
	eval.Case("UTC?", writes(utcText), "gives a date in GMT"),
	eval.Case("CSV?", writes(csvField), "gives a CSV field, in quotes if it needs them"),
	eval.Case("XML?, XML::way", writes(xmlText), "gives a value of XML-RPC, as does RPC; Encode writes entities, and Decode reads them"),
	eval.Case("RDB::db, RDBw::db", writes(sqlValue), "gives an SQL literal for "+strings.Join(databases, ", ")),
	eval.Case("RDBId::db", writes(sqlName), "gives a column's name as that database quotes it"),
	eval.Case("Table::name", writes(tableRecord(false)), "gives the record of a table for the point").Impure(),
	eval.Case("NoPrefix::name", writes(tableRecord(true)), "the same, from names without the table's prefix and suffix").Impure(),
	eval.Case("Dim::D", formatTag{step: styling},
		"applies D's SSDim mask to the points after it, which are appended, or else to the value; Dim:D alone does the same"),
)

func compares(module string) formatTag { return formatTag{step: comparing, module: module} }

func writes(write func(c *eval.Ctx, value, arg point.Point) (string, error)) formatTag {
	return formatTag{step: writing, write: write}
}

// A formatter is one call of Format.
type formatter struct {
	c     *eval.Ctx
	value point.Point

	aligned  bool       // there is a width
	side     formatStep // how the value stands in it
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
	for i := 1; i < len(args); i++ {
		arg := args[i]
		if !arg.Valid() { // a comparison has struck it out
			continue
		}
		meaning := formatTag{step: styling}
		if t := arg.Tag(); t != nil {
			meaning, _ = formatTags.Of(t)
		}
		var err error
		if meaning.step == comparing {
			err = f.choose(meaning.module, arg, args[i+1:])
		} else {
			err = f.apply(meaning, arg)
		}
		if err != nil {
			return point.Point{}, err
		}
	}
	return f.finish()
}

// choose compares the value with the tag's, and strikes out the one of the next two arguments that is not chosen.
func (f *formatter) choose(module string, arg point.Point, rest []point.Point) error {
	other, err := f.c.Get(arg)
	if err != nil {
		return err
	}
	holds, err := f.c.Call(module, f.value, other)
	if err != nil {
		return err
	}
	struck := 0
	if holds.Bool() {
		struck = 1
	}
	if struck < len(rest) {
		rest[struck] = point.Point{}
	}
	return nil
}

func (f *formatter) apply(meaning formatTag, arg point.Point) (err error) {
	switch meaning.step {
	case aligningLeft, aligningRight, centering:
		f.aligned, f.side = true, meaning.step
		f.mustFit = false
		f.width, err = count(f.c, arg, 0)
	case limiting:
		f.maximum, err = count(f.c, arg, 1)
	case filling:
		f.fill, err = f.c.AsText(arg)
	case rounding:
		f.value, err = f.round(arg)
	case styling:
		err = f.embed(arg)
	case masking:
		var m point.Point
		if m, err = f.c.Get(arg); err == nil {
			f.value, err = masked(f.c, f.value, m)
		}
		f.mustFit = f.aligned
	case writing:
		var text string
		text, err = meaning.write(f.c, f.value, arg)
		f.value = f.c.Alpha.Text(text)
		f.mustFit = false
	}
	return err
}

func substituted(c *eval.Ctx, _, arg point.Point) (string, error) { return c.AsText(arg) }

func fullForm(_ *eval.Ctx, value, _ point.Point) (string, error) { return value.Full(), nil }

func csvField(_ *eval.Ctx, value, _ point.Point) (string, error) {
	return csvtext.Field(blankIfNone(value.Content())), nil
}

func repeated(c *eval.Ctx, value, arg point.Point) (string, error) {
	n, err := count(c, arg, 0)
	if err != nil {
		return "", err
	}
	text := blankIfNone(value.Content())
	if n*len(text) > limits.Characters {
		return "", eval.Failf("Num:: got %d, which makes more than %d characters", n, limits.Characters)
	}
	return strings.Repeat(text, n), nil
}

func utcText(_ *eval.Ctx, value, _ point.Point) (string, error) {
	p := value.Content()
	if date, ok := p.Date(); ok {
		return date.UTC()
	}
	return "", eval.Want(p, "a UDate, UDT or Calendar for UTC?")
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

func rangeInWords(_ *eval.Ctx, value, _ point.Point) (string, error) {
	p := value.Content()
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
	p = f.value
	if f.styleDue {
		p, err = f.styled(p)
	}
	if err != nil || f.maximum == 0 && !f.aligned {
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
	case f.side == aligningLeft:
		text += textual.Fill(f.fill, gap)
	case f.side == aligningRight:
		text = textual.Fill(f.fill, gap) + text
	default:
		text = textual.Fill(f.fill, gap/2) + text + textual.Fill(f.fill, gap-gap/2)
	}
	return f.c.Alpha.Text(text), nil
}

func tableRecord(noPrefix bool) func(c *eval.Ctx, value, arg point.Point) (string, error) {
	return func(c *eval.Ctx, value, arg point.Point) (string, error) {
		t, err := layout.Named(c, arg)
		if err != nil {
			return "", err
		}
		return t.Line(c, []point.Point{value.Content()}, noPrefix)
	}
}
