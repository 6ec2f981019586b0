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

const formatTags = "Format:: Mask:: Style:: StyleName:: TextColor:: CellColor:: Font:: FontSize:: Width:: CSS:: Class:: Id:: URL:: PageBreak::"

var formatting = []*eval.Module{{
	Name:  "SSDim",
	Usage: "SSDim(Dim:d tag… [Dim:e tag…]…)\nSSDim(Dim:d Mask?|CSS?)",
	Help: "Sets how the values of a dimension look in reports, replacing what was set before; with no tags it removes that. " +
		"Format or Mask gives a mask; Style or StyleName, words such as Bold, Right and Wrap; TextColor and CellColor, a name or " +
		"\"#rrggbb\"; Font and FontSize, the type; Width, characters or a share of the table; CSS, Class and Id, HTML's; and URL, a link. " +
		"In place of a dimension, Table, Row, Cell, HdrRow, HdrCell and TopOfPage format those parts of a report. " +
		"Mask? and CSS? ask for a format. PageBreak is ignored.",
	Examples: []eval.Example{{
		Source: "Eval SSDim(Dim:Num Format::\"#,##0.00\")\nEval Rpt(Type::Text \"Rent\" 1250.0 Close?)", Output: "Rent  1,250.00",
	}},
	Min: 1, Max: eval.Many, Tags: formatTags + " Mask? CSS?", Run: ssDim,
}, {
	Name: "SSFormat", Aliases: []string{"SSVal", "SSExp", "SSCol", "SSRow", "SSULC"},
	Usage:    "SSFormat(…)",
	Help:     "These modules of the original V4 are obsolete. Their names are read, so that old programs load, and their calls fail.",
	Examples: []eval.Example{{Source: `= SSVal(1),"obsolete"`, Output: `Alpha:"obsolete"`}},
	Max:      eval.Many, AnyTags: true, Tags: "Rows:: Columns::",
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
		l.link, l.set = cmp.Or(over.link, l.link), true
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
	question, changes := "", len(tags) == 0
	for _, tag := range tags {
		if tag.Tag().Asks() {
			question = tag.Tag().Name
		} else if err := l.read(c, tag); err != nil {
			return err
		} else {
			changes = true
		}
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
	case question == "CSS":
		*answer = c.Alpha.Text(l.Declarations())
	case question == "Mask" && l.Mask == "":
		return eval.Failf("%s has no mask", subject)
	case question == "Mask":
		*answer = c.Alpha.Text(l.Mask)
	}
	return nil
}

func (all *looks) set(c *eval.Ctx, d *point.Dim, l look) {
	s := stream.Of(c)
	if all.dims == nil {
		all.dims, s.Formats = map[*point.Dim]*look{}, map[*point.Dim]report.Format{}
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
	switch form := arg.Tag().Form(); form {
	case "Format::", "Mask::":
		l.Mask = p.Plain()
	case "Style::", "StyleName::":
		return l.readStyles(c, p)
	case "TextColor::", "CellColor::":
		color, ok := report.ParseColor(p.Bare())
		if !ok {
			return eval.Wrong(arg, p, `a colour's name, such as ForestGreen, or "#rrggbb"`)
		}
		if form == "TextColor::" {
			l.TextColor = color
		} else {
			l.CellColor = color
		}
	case "Font::":
		l.Font = p.Plain()
	case "FontSize::":
		digits, percent := strings.CutSuffix(strings.TrimSpace(p.Bare()), "%")
		size, err := strconv.ParseFloat(digits, 64)
		if err != nil || !(size > 0 && size <= 1000) {
			return eval.Wrong(arg, p, `a size in points, or a percentage such as "80%"`)
		}
		if l.FontSize = size; percent {
			l.FontSize = -size
		}
	case "Width::":
		switch n, ok := p.Number(); {
		case !ok || n.Float() <= 0 || n.Float() > 150:
			return eval.Wrong(arg, p, "1 to 150 characters, or a share of the table that is below 1")
		case n.Float() < 1:
			l.Width = max(1, int(math.Round(100*n.Float())))
		default:
			l.Width = 100 + int(math.Round(n.Float()))
		}
	case "CSS::":
		l.Merge(&report.Format{CSS: p.Plain()})
	case "Class::":
		l.Class = p.Plain()
	case "Id::":
		l.ID = p.Plain()
	case "URL::":
		l.link, err = linkOf(c, p, firstBase)
	case "PageBreak::":
	default:
		return eval.Failf("%s is no format tag%s", form, spell.Hint(form, strings.Fields(formatTags)))
	}
	return err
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
