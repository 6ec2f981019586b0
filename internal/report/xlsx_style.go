package report

import (
	"cmp"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A cellStyle is all that decides how a cell of a workbook looks.
type cellStyle struct {
	style     *Style
	row       RowKind
	kind      Kind
	places    uint8
	align     Align
	maskColor Color
	large     bool // a real that the general format would write with an exponent
	formula   bool
	linked    bool
	wraps     bool
}

type workbookStyle struct {
	id     int
	asText bool // no number format can show the value as its mask does
}

// The workbook's colours, which are those of the page.
const (
	inkColor    = "1A2332"
	softColor   = "5A6678"
	ruleColor   = "E4E8EE"
	strongColor = "B9C2CF"
	linkColor   = "2560C9"
	bodySize    = 11
)

func hex(c Color) string { return strings.ToUpper(strings.TrimPrefix(c.String(), "#")) }

func (ws *worksheet) style(row *Row, at int, c *Cell) workbookStyle {
	key := cellStyle{
		style: c.Style, row: row.Kind, kind: c.Kind, places: c.Places,
		align: ws.survey.align(row, at, c), maskColor: c.maskColor(), linked: ws.link(c) != "",
		formula: c.Extra != nil && c.Extra.Formula != "",
		large:   c.Kind == Real && math.Abs(c.Real) >= 1e10 && math.Abs(c.Real) < 1e15,
		wraps:   c.Kind == String && (strings.Contains(c.Text, "\n") || c.Span <= 1 && float64(textWidth(c.Text)) > ws.widths[at]),
	}
	if key.formula && key.align == Left && !c.aligned() {
		key.align = Natural // its result decides
	}
	if key.align == Left && !c.aligned() && at > 0 && ws.survey.columns[at-1].mostly(Right) {
		key.align = Indent1 // or it would touch the figure before it
	}
	s, known := ws.book.styles[key]
	if !known {
		style := key.excel()
		code, ok := key.numberFormat()
		if code != "" {
			style.CustomNumFmt = &code
		}
		s = workbookStyle{ws.book.newStyle(style), !ok}
		ws.book.styles[key] = s
	}
	return s
}

func (b *workbook) newStyle(style *excelize.Style) int {
	id, err := b.file.NewStyle(style)
	b.check(err)
	return id
}

// titleStyle returns the style of the ith title. Asked again, excelize gives the same number.
func (ws *worksheet) titleStyle(i int) int {
	style := &excelize.Style{Font: &excelize.Font{Family: "Calibri", Size: bodySize, Color: softColor}, Alignment: &excelize.Alignment{Vertical: "top"}}
	if i == 0 {
		style.Font.Size = 16
		style.Font.Bold = true
		style.Font.Color = inkColor
	}
	applyFormat(style, &ws.TitleFormat)
	return ws.book.newStyle(style)
}

func (k *cellStyle) excel() *excelize.Style {
	style := &excelize.Style{
		Font: &excelize.Font{Family: "Calibri", Size: bodySize, Color: inkColor, Bold: k.row != Detail},
		Alignment: &excelize.Alignment{
			Horizontal: [...]string{"", "left", "center", "right", "fill", "justify", "left", "left", "left"}[k.align],
			Vertical:   "center", Indent: k.align.indent(), WrapText: k.wraps,
		},
		Border: []excelize.Border{{Type: "bottom", Color: ruleColor, Style: 1}},
	}
	switch k.row {
	case Heading:
		style.Fill = solid("24344D")
		style.Font.Color = "FFFFFF"
		style.Border = nil
	case Recap:
		style.Fill, style.Border[0].Color = solid("F2F5FA"), strongColor
	case Footer:
		style.Fill, style.Border[0].Color = solid("E5EDFB"), softColor
	}
	if k.linked {
		style.Font.Underline = "single"
		if k.row != Heading {
			style.Font.Color = linkColor
		}
	}
	if k.style != nil {
		if f := &k.style.Format; k.row == Heading && f.TextColor != 0 && f.TextColor.brightness() < 0.6 {
			style.Fill = solid(ruleColor) // dark text needs a light heading
		}
		applyFormat(style, &k.style.Format)
	}
	style.Font.Color = cmp.Or(hex(k.maskColor), style.Font.Color)
	return style
}

func solid(color string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{color}}
}

func applyFormat(style *excelize.Style, f *Format) {
	font, alignment := style.Font, style.Alignment
	font.Bold = font.Bold || f.Face&Bold != 0
	font.Italic, font.Strike = f.Face&Italic != 0, f.Face&Strike != 0
	font.Underline = cmp.Or([...]string{"", "single", "double"}[f.Underline], font.Underline)
	if f.Face&Subscript != 0 {
		font.VertAlign = "subscript"
	} else if f.Face&Superscript != 0 {
		font.VertAlign = "superscript"
	}
	if family, _, _ := strings.Cut(f.Font, ","); family != "" && len(family) <= excelize.MaxFontFamilyLength {
		font.Family = family
	}
	if f.FontSize > 0 {
		font.Size = f.FontSize
	} else if f.FontSize < 0 {
		font.Size *= -f.FontSize / 100
	}
	font.Size = min(max(font.Size, excelize.MinFontSize), excelize.MaxFontSize)
	if f.CellColor != 0 {
		style.Fill, font.Color = solid(hex(f.CellColor)), hex(f.CellColor.ink())
	}
	font.Color = cmp.Or(hex(f.TextColor), font.Color)
	alignment.Vertical = cmp.Or([...]string{"", "top", "center", "bottom"}[f.VAlign], alignment.Vertical)
	if f.Wrap != 0 {
		alignment.WrapText, alignment.ShrinkToFit = f.Wrap == WrapText, f.Wrap == SizeToFit
	}
	if f.Border != 0 {
		style.Border = nil
		for _, side := range []string{"left", "right", "top", "bottom"} {
			style.Border = append(style.Border, excelize.Border{Type: side, Color: inkColor, Style: borders[f.Border].excel})
		}
	}
}

// numberFormat returns the number format for such cells; "" is the general one.
func (k *cellStyle) numberFormat() (code string, ok bool) {
	s, kind := k.style, k.kind
	if k.formula && !kind.figure() {
		kind = Real // a formula's mask is for its result
	}
	switch masked := s != nil && s.Mask != ""; {
	case masked && (kind == Date || kind == DateTime):
		return s.dateMask().Excel()
	case masked && kind == Year && isDateMask(s.Mask):
		return "", false
	case masked && s.numbers != nil && kind.figure():
		return s.numbers.Excel((&Value{Kind: kind}).maskNumber())
	case kind == Date:
		return "dd-mmm-yy", true
	case kind == DateTime:
		return "dd-mmm-yy hh:mm:ss", true
	case kind == Delta:
		return "+0;-0", true
	case kind == Fixed && k.places > 0:
		return "0." + strings.Repeat("0", int(k.places)), true
	case k.large:
		return "0.0###", true
	case kind == Int || kind == Fixed:
		return "0", true
	}
	return "", true
}

// serial returns a date as a workbook's day number. Days before March 1900 have none that is right.
func serial(v *Value) (float64, bool) {
	day := v.Real - float64(calendar.Date(1899, 12, 30))
	if v.Kind == DateTime {
		day = math.Round(day*calendar.SecondsPerDay) / calendar.SecondsPerDay
	}
	return day, day > 60
}
