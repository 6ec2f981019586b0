package output

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A formatTag is what a tag of SSDim or of a format binding stands for.
// Were it a function, the look of every cell would go on the heap.
type formatTag uint8

const (
	setMask formatTag = 1 + iota
	setStyle
	setTextColor
	setCellColor
	setFont
	setFontSize
	setWidth
	setCSS
	setClass
	setID
	setLink
	askMask
	askCSS
)

var formatParams = []eval.Param{
	eval.Case("Format::mask, Mask::mask", setMask, "the mask for its values"),
	eval.Case("Style::words, StyleName::words", setStyle, "words such as Bold, Right and Wrap"),
	eval.Case("TextColor::color", setTextColor, "a colour's name, or \"#rrggbb\""),
	eval.Case("CellColor::color", setCellColor, "the same, for the background"),
	eval.Case("Font::name", setFont, "the typeface"),
	eval.Case("FontSize::size", setFontSize, "in points, or a percentage such as \"80%\""),
	eval.Case("Width::n", setWidth, "1 to 150 characters, or below 1 a share of the table"),
	eval.Case("CSS::declarations", setCSS, "the style attribute in HTML"),
	eval.Case("Class::name", setClass, "the class attribute in HTML"),
	eval.Case("Id::name", setID, "the id attribute in HTML"),
	eval.Case("URL::link", setLink, "a link"),
	eval.Ignored("PageBreak::x", "a page is broken with Rpt(Page::)"),
}

var ssDimTags = eval.Cases[formatTag](slices.Concat(
	[]eval.Param{eval.InOrder("Dim:d…", "the dimension that the tags after it format, or a part of a report: Table, Row, Cell, HdrRow, HdrCell or TopOfPage")},
	formatParams,
	[]eval.Param{
		eval.Case("Mask?", askMask, "gives the mask"),
		eval.Case("CSS?", askCSS, "gives the format as CSS declarations"),
	},
)...)

var formatting = []*eval.Module{{
	Name:  "SSDim",
	Usage: "SSDim(Dim:d tag… [Dim:e tag…]…)\nSSDim(Dim:d Mask?|CSS?)",
	Help:  "Sets how the values of a dimension look in reports, replacing what was set before; with no tags it removes that.",
	Examples: []eval.Example{{
		Source: "Eval SSDim(Dim:Num Format::\"#,##0.00\")\nEval Rpt(Type::Text \"Rent\" 1250.0 Close?)", Output: "Rent  1,250.00",
	}},
	Min: 1, Max: eval.Many, Params: ssDimTags, Run: ssDim,
}, {
	Name: "SSFormat", Aliases: []string{"SSVal", "SSExp", "SSCol", "SSRow", "SSULC"},
	Usage:    "SSFormat(…)",
	Help:     "These modules of the original V4 are obsolete. Their names are read, so that old programs load, and their calls fail.",
	Examples: []eval.Example{{Source: `= SSVal(1),"obsolete"`, Output: `Alpha:"obsolete"`}},
	Max:      eval.Many, AnyTags: true, Params: eval.Listed(eval.Ignored("Rows::n, Columns::n", "every call fails")),
	Run: func(*eval.Ctx, []point.Point) (point.Point, error) {
		return point.Point{}, eval.Failf("this module is obsolete; write cells with Rpt, and format them with SSDim")
	},
}}

// A look is what format tags set.
type look struct {
	report.Format
	link report.Link
	set  bool // by any tag
}

func (l *look) merge(over *look) {
	if over.set {
		l.Merge(&over.Format)
		l.link = cmp.Or(over.link, l.link)
		l.set = true
	}
}

// The parts of a report that SSDim formats.
const (
	tablePart = iota
	rowPart
	cellPart
	headingRowPart
	headingCellPart
	titlePart
)

var partNames = [...]string{"Table", "Row", "Cell", "HdrRow", "HdrCell", "TopOfPage"}

// looks holds what SSDim has set.
type looks struct {
	dims  map[*point.Dim]*look
	parts [len(partNames)]look
}

func ssDim(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if args[0].Tag() != nil {
		return point.Point{}, eval.Failf("want a dimension, such as Dim:Num, before %s", args[0].Tag().Form())
	}
	answer := c.True
	for len(args) > 0 {
		end := 1
		for end < len(args) && args[end].Tag() != nil {
			end++
		}
		if err := setLook(c, args[0].Open(), args[1:end], &answer); err != nil {
			return point.Point{}, err
		}
		args = args[end:]
	}
	return answer, nil
}

// setLook acts on one dimension or part and its tags.
func setLook(c *eval.Ctx, subject point.Point, tags []point.Point, answer *point.Point) error {
	all, d := point.State[looks](c.Space), subject.AsDim()
	part := slices.IndexFunc(partNames[:], func(name string) bool { return subject.IsName() && strings.EqualFold(name, subject.Name()) })
	if d == nil && part < 0 {
		return eval.Want(subject, "a dimension, such as Dim:Num, or one of "+strings.Join(partNames[:], ", "))
	}
	var l look
	var question formatTag
	changes := len(tags) == 0
	for _, tag := range tags {
		if t := tag.Tag(); t.Asks() {
			question, _ = ssDimTags.Of(t)
			continue
		}
		if err := l.read(c, tag); err != nil {
			return err
		}
		changes = true
	}
	switch {
	case d == nil && changes:
		all.parts[part] = l
	case d == nil:
		l = all.parts[part]
	case changes:
		all.set(c, d, l)
	case all.dims[d] != nil:
		l = *all.dims[d]
	}
	switch {
	case question == askCSS:
		*answer = c.Alpha.Text(l.Declarations())
	case question == askMask && l.Mask == "":
		return eval.Failf("%s has no mask", subject)
	case question == askMask:
		*answer = c.Alpha.Text(l.Mask)
	}
	return nil
}

func (all *looks) set(c *eval.Ctx, d *point.Dim, l look) {
	s := stream.Of(c)
	if all.dims == nil {
		all.dims = map[*point.Dim]*look{}
		s.Formats = map[*point.Dim]report.Format{}
	}
	all.dims[d], s.Formats[d] = &l, l.Format
	if !l.set {
		delete(all.dims, d)
		delete(s.Formats, d)
	}
}

// read acts on one format tag.
func (l *look) read(c *eval.Ctx, arg point.Point) error {
	p, err := c.Get(arg)
	if err != nil || p.IsNone() {
		return err
	}
	l.set = true
	switch meaning, _ := ssDimTags.Of(arg.Tag()); meaning {
	case setMask:
		l.Mask = p.Plain()
	case setStyle:
		err = l.readStyles(c, p)
	case setTextColor:
		l.TextColor, err = colorOf(arg, p)
	case setCellColor:
		l.CellColor, err = colorOf(arg, p)
	case setFont:
		l.Font = p.Plain()
	case setFontSize:
		l.FontSize, err = fontSizeOf(arg, p)
	case setWidth:
		l.Width, err = widthOf(arg, p)
	case setCSS:
		l.Merge(&report.Format{CSS: p.Plain()})
	case setClass:
		l.Class = p.Plain()
	case setID:
		l.ID = p.Plain()
	case setLink:
		l.link, err = linkOf(c, p, firstBase)
	default:
		err = checkFormatTag(arg.Tag())
	}
	return err
}

// checkFormatTag fails for a strange tag, which only a format binding can give.
func checkFormatTag(t *point.Tag) error {
	if ssDimTags.Takes(t) {
		return nil
	}
	var forms []string
	for _, p := range formatParams {
		forms = append(forms, p.TagForms()...)
	}
	return eval.Failf("%s is no format tag%s", t.Form(), spell.Hint(t.Form(), forms))
}

func colorOf(tag, p point.Point) (report.Color, error) {
	color, ok := report.ParseColor(p.Bare())
	if !ok {
		return color, eval.Wrong(tag, p, `a colour's name, such as ForestGreen, or "#rrggbb"`)
	}
	return color, nil
}

// fontSizeOf gives a size as report.Format keeps it, where a percentage is negative.
func fontSizeOf(tag, p point.Point) (float64, error) {
	digits, percent := strings.CutSuffix(strings.TrimSpace(p.Bare()), "%")
	size, err := strconv.ParseFloat(digits, 64)
	switch {
	case err != nil || !(size > 0 && size <= 1000):
		return 0, eval.Wrong(tag, p, `a size in points, or a percentage such as "80%"`)
	case percent:
		return -size, nil
	}
	return size, nil
}

// widthOf gives a width as report.Format keeps it: a percentage, or 100 more than the number of characters.
func widthOf(tag, p point.Point) (int, error) {
	n, ok := p.Number()
	switch {
	case !ok || n.Float() <= 0 || n.Float() > 150:
		return 0, eval.Wrong(tag, p, "1 to 150 characters, or a share of the table that is below 1")
	case n.Float() < 1:
		return max(1, int(math.Round(100*n.Float()))), nil
	}
	return 100 + int(math.Round(n.Float())), nil
}

// styleWords gives the meaning of each word of Style::, and of its synonyms.
var styleWords = []struct {
	words  string
	format report.Format
}{
	{"Bold", report.Format{Face: report.Bold}},
	{"Italic", report.Format{Face: report.Italic}},
	{"Underline", report.Format{Underline: 1}},
	{"StrikeThrough", report.Format{Face: report.Strike}},
	{"Left LeftJustify LSpan", report.Format{Align: report.Left}},
	{"Center CSpan CSelect", report.Format{Align: report.Center}},
	{"Right RightJustify RSpan", report.Format{Align: report.Right}},
	{"Fill Fit", report.Format{Align: report.Fill}},
	{"Indent Indent1", report.Format{Align: report.Indent1}},
	{"Indent2", report.Format{Align: report.Indent2}},
	{"Indent3", report.Format{Align: report.Indent3}},
	{"VTop", report.Format{VAlign: report.VTop}},
	{"VCenter", report.Format{VAlign: report.VCenter}},
	{"VBottom", report.Format{VAlign: report.VBottom}},
	{"Wrap", report.Format{Wrap: report.WrapText}},
	{"NoBreak", report.Format{Wrap: report.NoBreak}},
}

func (l *look) readStyles(c *eval.Ctx, p point.Point) error {
	lines, err := linesOf(c, p)
	if err != nil {
		return err
	}
words:
	for word := range strings.FieldsSeq(strings.ReplaceAll(strings.Join(lines, " "), ",", " ")) {
		var known []string
		for i := range styleWords {
			for name := range strings.FieldsSeq(styleWords[i].words) {
				if strings.EqualFold(name, word) {
					l.Merge(&styleWords[i].format)
					continue words
				}
				known = append(known, name)
			}
		}
		return eval.Failf("there is no style %q; want some of %s", word, strings.Join(known, ", "))
	}
	return nil
}
