package report

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/color"
	"github.com/v4lang/v4lang/internal/lib/country"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// An Align is a horizontal alignment.
type Align uint8

// The alignments. Natural puts figures right, logicals and spans in the centre, and the rest left.
const (
	Natural Align = iota
	Left
	Center
	Right
	Fill
	Justify
	Indent1
	Indent2
	Indent3
)

func (a Align) indent() int { return max(0, int(a)-int(Indent1)+1) }

// A VAlign is a vertical alignment.
type VAlign uint8

// The vertical alignments.
const (
	VTop VAlign = iota + 1
	VCenter
	VBottom
)

// A Wrap says what becomes of text that is too wide for its cell.
type Wrap uint8

// The ways to treat wide text.
const (
	WrapText Wrap = iota + 1
	NoBreak
	SizeToFit
)

// A Face is a set of type styles.
type Face uint8

// The type styles.
const (
	Bold Face = 1 << iota
	Italic
	Strike
	Outline
	Shadow
	Subscript
	Superscript
)

// The words of a results file for the constants above, by value or by bit.
var (
	alignNames  = []string{"", "Left", "Center", "Right", "Fill", "Justify", "Indent1", "Indent2", "Indent3"}
	vAlignNames = []string{"", "Top", "Center", "Bottom"}
	wrapNames   = []string{"", "Wrap", "NoBreak", "SizeToFit"}
	faceNames   = []string{"Bold", "Italic", "StrikeThru", "Outline", "Shadow", "SubScript", "SuperScript"}
)

// A Border is the line around a cell.
type Border uint8

// borders describes each Border: its word, its CSS, and its number in a workbook.
var borders = []struct {
	name, css string
	excel     int
}{
	{}, {"Thin", "1px solid", 1}, {"Medium", "2px solid", 2}, {"Thick", "3px solid", 5}, {"Dashed", "1px dashed", 3},
	{"Dotted", "1px dotted", 4}, {"Double", "3px double", 6}, {"Hairline", "0.5px solid", 7},
}

// A Color is a colour, or none if it is 0.
type Color uint32

// RGB returns the colour 0xRRGGBB.
func RGB(rgb uint32) Color { return Color(1<<24 | rgb&0xffffff) }

// ParseColor reads a colour's name, or "#rrggbb".
func ParseColor(text string) (Color, bool) {
	if c, ok := color.Parse(text); ok {
		return RGB(c.RGB()), true
	}
	return 0, false
}

// String returns "#rrggbb", or "" for none.
func (c Color) String() string {
	if c == 0 {
		return ""
	}
	return fmt.Sprintf("#%06x", uint32(c)&0xffffff)
}

// brightness runs from 0 for black to 1 for white.
func (c Color) brightness() float64 {
	return (0.299*float64(c>>16&0xff) + 0.587*float64(c>>8&0xff) + 0.114*float64(c&0xff)) / 255
}

// ink returns a colour for text that can be read on c.
func (c Color) ink() Color {
	if c.brightness() < 0.5 {
		return RGB(0xffffff)
	}
	return RGB(0x1a2332)
}

// onDark returns c, made light enough to be read on a dark page.
func (c Color) onDark() Color {
	const wanted = 0.66
	b := c.brightness()
	if b >= wanted {
		return c
	}
	var rgb uint32
	for shift := 0; shift < 24; shift += 8 {
		part := float64(c >> shift & 0xff)
		rgb |= uint32(part+(255-part)*(wanted-b)/(1-b)) << shift
	}
	return RGB(rgb)
}

// A Format says how a cell looks. The zero value of each field means "not set".
type Format struct {
	Mask      string
	Country   int // the UN number of the country whose separators the mask uses
	Align     Align
	VAlign    VAlign
	Wrap      Wrap
	Face      Face
	Underline uint8 // 1 or 2 lines
	Border    Border
	TextColor Color
	CellColor Color
	Font      string
	FontSize  float64 // points; if negative, a percentage
	Width     int     // 1 to 100, a percentage of the table; above that, 100 + characters
	CSS       string
	Class     string
	ID        string
}

// Merge lays over on top of f: its settings win, and type styles add up.
func (f *Format) Merge(over *Format) {
	f.Mask = cmp.Or(over.Mask, f.Mask)
	f.Country = cmp.Or(over.Country, f.Country)
	f.Align = cmp.Or(over.Align, f.Align)
	f.VAlign = cmp.Or(over.VAlign, f.VAlign)
	f.Wrap = cmp.Or(over.Wrap, f.Wrap)
	f.Face |= over.Face
	f.Underline = cmp.Or(over.Underline, f.Underline)
	f.Border = cmp.Or(over.Border, f.Border)
	f.TextColor = cmp.Or(over.TextColor, f.TextColor)
	f.CellColor = cmp.Or(over.CellColor, f.CellColor)
	f.Font = cmp.Or(over.Font, f.Font)
	f.FontSize = cmp.Or(over.FontSize, f.FontSize)
	f.Width = cmp.Or(over.Width, f.Width)
	f.CSS = joinCSS(f.CSS, over.CSS)
	f.Class = cmp.Or(over.Class, f.Class)
	f.ID = cmp.Or(over.ID, f.ID)
}

func joinCSS(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return strings.TrimRight(a, "; ") + "; " + b
}

// Declarations returns the format as CSS declarations.
func (f *Format) Declarations() string { return joinCSS(f.ownCSS(), f.CSS) }

// ownCSS is the CSS for all but the CSS field. It is safe inside a style element.
func (f *Format) ownCSS() string {
	var list []string
	add := func(wanted bool, property, value string) {
		if wanted {
			list = append(list, property+":"+value)
		}
	}
	add(f.Face&Bold != 0, "font-weight", "bold")
	add(f.Face&Italic != 0, "font-style", "italic")
	var lines []string
	if f.Underline > 0 {
		lines = append(lines, "underline")
	}
	if f.Face&Strike != 0 {
		lines = append(lines, "line-through")
	}
	add(lines != nil, "text-decoration", strings.Join(lines, " "))
	add(f.Underline > 1, "text-decoration-style", "double")
	add(f.Face&Outline != 0, "-webkit-text-stroke", "0.5px")
	add(f.Face&Shadow != 0, "text-shadow", "1px 1px 2px #888")
	add(f.Face&(Subscript|Superscript) != 0, "font-size", "75%")
	add(f.Face&Subscript != 0, "vertical-align", "bottom")
	add(f.Face&Superscript != 0, "vertical-align", "top")
	add(f.Align != Natural, "text-align", [...]string{"", "left", "center", "right", "justify", "justify", "left", "left", "left"}[f.Align])
	add(f.Align.indent() > 0, "padding-left", fmt.Sprintf("%dem", 1+f.Align.indent()))
	add(f.VAlign != 0, "vertical-align", [...]string{"", "top", "middle", "bottom"}[f.VAlign])
	add(f.Wrap != 0, "white-space", [...]string{"", "normal", "nowrap", "nowrap"}[f.Wrap])
	add(f.TextColor != 0, "color", f.TextColor.String())
	add(f.CellColor != 0, "background-color", f.CellColor.String())
	add(f.Font != "", "font-family", fontList(f.Font))
	add(f.FontSize > 0, "font-size", realText(f.FontSize)+"pt")
	add(f.FontSize < 0, "font-size", realText(-f.FontSize)+"%")
	add(f.Width > 0 && f.Width <= 100, "width", fmt.Sprintf("%d%%", f.Width))
	add(f.Width > 100, "width", fmt.Sprintf("%dch", f.Width-100))
	add(f.Border != 0, "border", borders[f.Border].css)
	return strings.Join(list, "; ")
}

// fontList keeps the characters that font names have, so that a name cannot end its declaration.
func fontList(names string) string {
	families := strings.Split(strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) || strings.ContainsRune(" ,-_", c) {
			return c
		}
		return -1
	}, names), ",")
	for i, family := range families {
		if families[i] = strings.TrimSpace(family); strings.ContainsAny(families[i], " 0123456789") {
			families[i] = "'" + families[i] + "'"
		}
	}
	return strings.Join(families, ",")
}

// A Style is a format made ready for use. It must not be changed.
type Style struct {
	Format
	index   int              // its place in Report.styles
	numbers *mask.NumberMask // nil if Mask is no number mask
	dates   *mask.DateMask   // read at first use
}

// NewStyle returns a style for use outside a report, with [Cell.Shown] or an [Encoder].
func NewStyle(f Format) *Style {
	s := &Style{Format: f}
	if f.Mask != "" {
		var separators mask.Separators
		if c, ok := country.FromNumber(int64(f.Country)); ok {
			separators = c.Customs().Separators
		}
		s.numbers, _ = mask.ParseNumber(f.Mask, separators)
	}
	return s
}

// masked returns v through the mask, if the mask suits it.
func (s *Style) masked(v *Value) (string, bool) {
	switch {
	case v.Kind == Date || v.Kind == DateTime || v.Kind == Year && isDateMask(s.Mask):
		return s.maskedDate(v), true
	case s.numbers != nil && (v.Kind.number() || v.Kind == Year):
		text, err := s.numbers.Format(v.maskNumber())
		return text, err == nil
	}
	return "", false
}

func (s *Style) dateMask() *mask.DateMask {
	if s.dates == nil {
		s.dates = mask.ParseDate(s.Mask)
	}
	return s.dates
}

func (s *Style) maskedDate(v *Value) string {
	switch {
	case v.Kind == Year && v.Int > 0 && v.Int <= 9999:
		return s.dateMask().Format(mask.Date{Day: calendar.Date(int(v.Int), 1, 1)})
	case v.Real == 0:
		return s.dateMask().None()
	}
	t := v.time()
	return s.dateMask().Format(mask.Date{Day: calendar.FromTime(t), Seconds: calendar.Mod(t.Unix(), calendar.SecondsPerDay)})
}

func isDateMask(m string) bool { return strings.Contains(m, "y") }

// maskColor returns the colour that the cell's mask gives to its value, if any.
func (c *Cell) maskColor() Color {
	if c.Style == nil || c.Style.numbers == nil || !c.Kind.number() || !strings.Contains(c.Style.Mask, "[") {
		return 0
	}
	named, _ := ParseColor(c.Style.numbers.Color(c.maskNumber()))
	return named
}
