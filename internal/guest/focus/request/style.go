package request

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/report"
)

// A rule is a compiled declaration of a style sheet.
type rule struct {
	kind    lineKind // or REPORT, or ACROSSVALUE
	columns []bool   // nil for all
	by      *key
	line    int
	label   string // of an FML row
	when    func(*expr.Row) bool

	format  report.Format
	face    string         // STYLE, which may add to the face so far or take from it
	stripes []report.Color // the backgrounds of rows in turn
}

// specificity orders rules: one that says more of where it applies wins, and among equals the later.
func (r *rule) specificity() (n int) {
	for i, set := range []bool{r.kind != "REPORT", r.by != nil || r.line > 0 || r.label != "", r.columns != nil, r.when != nil} {
		if set {
			n += 1 << i
		}
	}
	return n
}

// compileStyles turns declarations into rules. A style changes no figure, so one at fault is only warned of.
func (e *exporter) compileStyles(declarations []parse.StyleRule) {
	macros := map[string]map[string]string{}
	for _, d := range declarations {
		if name, ok := d.Values["DEFMACRO"]; ok {
			macros[parse.Upper(name)] = d.Values
			continue
		}
		values := map[string]string{}
		maps.Copy(values, macros[parse.Upper(d.Values["MACRO"])])
		maps.Copy(values, d.Values)
		if title := values["TITLETEXT"]; title != "" {
			e.title = parse.Unquoted(title)
		}
		if side := parse.Upper(values["ORIENTATION"]); side == "LANDSCAPE" || side == "PORTRAIT" {
			e.orientation = side[:1]
		}
		if values["GRID"] != "" {
			e.grid = parse.Upper(values["GRID"]) != "OFF"
		}
		r, err := e.newRule(d.Pos, values)
		if err != nil {
			e.warn(d.Pos, fmt.Sprintf("this style is passed over: %v", err))
		} else if r != nil {
			e.rules = append(e.rules, r)
		}
	}
	slices.SortStableFunc(e.rules, func(a, b *rule) int { return a.specificity() - b.specificity() })
}

// newRule returns nil for a declaration that has no font, colour or alignment.
func (e *exporter) newRule(pos parse.Pos, values map[string]string) (r *rule, err error) {
	r = &rule{kind: lineKind(parse.Upper(values["TYPE"])), face: parse.Upper(parse.Unquoted(values["STYLE"])), label: parse.Upper(values["LABEL"])}
	if r.kind == "" {
		r.kind = "REPORT"
	}
	if err := r.setFormat(values); err != nil {
		return nil, err
	}
	other := values["OBJECT"] != "" && parse.Upper(values["OBJECT"]) != "TEXT" && parse.Upper(values["OBJECT"]) != "FIELD"
	if other || values["GRAPHTYPE"] != "" || r.format == (report.Format{}) && r.face == "" && r.stripes == nil {
		return nil, nil
	}
	r.line, _ = strconv.Atoi(values["LINE"])
	if name := parse.Upper(values["BY"]); name != "" {
		level, err := strconv.Atoi(strings.TrimPrefix(name, "B"))
		level--
		if err != nil || level < 0 || level >= len(e.keys) {
			if level, err = e.level(name); err != nil {
				return nil, err
			}
		}
		r.by = e.keys[level]
	}
	for _, word := range []string{"COLUMN", "ACROSSCOLUMN"} {
		if name := parse.Upper(parse.Unquoted(values[word])); name != "" {
			if r.columns = e.columnsNamed(name, word == "ACROSSCOLUMN"); r.columns == nil {
				return nil, fmt.Errorf("the report has no column %s", name)
			}
		}
	}
	if text := values["WHEN"]; text != "" {
		r.when, err = e.condition(pos, text)
	}
	return r, err
}

func (e *exporter) condition(pos parse.Pos, text string) (test func(*expr.Row) bool, err error) {
	pos.Text = text
	when, err := parse.Expression(pos.Line, parse.Reporting)
	if err == nil {
		test, err = (&expr.Compiler{Run: e.run, Scope: e}).Condition(when)
	}
	if placed, ok := errors.AsType[*parse.Error](err); ok {
		err = placed.Err
	}
	return test, err
}

// fontName is what may go into a page as the name of a font.
var fontName = regexp.MustCompile(`^[\pL\pN _-]+$`)

func (r *rule) setFormat(values map[string]string) (err error) {
	if font := parse.Unquoted(values["FONT"]); fontName.MatchString(font) && !strings.HasPrefix(parse.Upper(font), "DEFAULT") {
		r.format.Font = font
	}
	if size, err := strconv.ParseFloat(values["SIZE"], 64); err == nil && 0 < size && size < 400 {
		r.format.FontSize = size
	}
	r.format.Align = map[string]report.Align{"LEFT": report.Left, "CENTER": report.Center, "RIGHT": report.Right}[parse.Upper(values["JUSTIFY"])]
	if r.format.TextColor, err = colorOf(values["COLOR"]); err != nil {
		return err
	}
	back := values["BACKCOLOR"]
	if !strings.HasPrefix(back, "(") {
		r.format.CellColor, err = colorOf(back)
		return err
	}
	_, list, _ := strings.Cut(back, "=") // any BY=field is not kept: the colours change with each row
	if list == "" {
		list = back
	} else {
		list = strings.TrimLeft(list, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.")
	}
	for _, text := range colorItems.FindAllString(list, -1) {
		color, err := colorOf(text)
		if err != nil {
			return err
		}
		r.stripes = append(r.stripes, color)
	}
	return nil
}

var colorItems = regexp.MustCompile(`(?i)RGB\s*\([^)]*\)|'[^']*'|\w+`)

// colorOf reads a name, RGB(r g b) or RGB(#rrggbb).
func colorOf(text string) (report.Color, error) {
	name := strings.ToLower(strings.Trim(text, "' "))
	if inner, ok := strings.CutPrefix(name, "rgb"); ok {
		name = strings.Trim(inner, "( )")
		var red, green, blue uint8
		if _, err := fmt.Sscan(strings.ReplaceAll(name, ",", " "), &red, &green, &blue); err == nil {
			return report.RGB(uint32(red)<<16 | uint32(green)<<8 | uint32(blue)), nil
		}
	}
	color, ok := report.ParseColor(strings.ReplaceAll(name, " ", ""))
	if !ok { // WebFOCUS has some medium shades that the web has not
		color, ok = report.ParseColor(strings.TrimPrefix(strings.ReplaceAll(name, " ", ""), "medium"))
	}
	if !ok && name != "" && name != "none" {
		return 0, fmt.Errorf("%s is not a colour that we know", text)
	}
	return color, nil
}

// columnsNamed says of each column whether a style sheet's name for some includes it. It returns nil if there is none.
func (e *exporter) columnsNamed(name string, inGroup bool) []bool {
	name, occurrence, _ := strings.Cut(strings.TrimSuffix(name, ")"), "(")
	fits := e.columnTest(name, inGroup)
	if fits == nil {
		return nil
	}
	wanted, _ := strconv.Atoi(occurrence)
	chosen, count := make([]bool, len(e.Columns)), 0
	for i, c := range e.Columns {
		if fits(i, c) {
			count++
			chosen[i] = wanted == 0 || count == wanted
		}
	}
	return chosen
}

func (e *exporter) columnTest(name string, inGroup bool) func(int, Column) bool {
	if slots := e.slotsNamed(name, inGroup); slots != nil {
		return func(_ int, c Column) bool {
			return slices.ContainsFunc(slots, func(s expr.Slot) bool { return s.Index == c.index })
		}
	}
	n, err := strconv.Atoi(name[min(1, len(name)):])
	switch {
	case name == "ROWTOTAL":
		return func(_ int, c Column) bool { return c.rowTotal }
	case err != nil || !strings.Contains("NPCB", name[:1]):
		return nil
	case name[0] == 'P' && inGroup:
		return func(i int, c Column) bool { return c.group >= 0 && (i-e.lead)%e.groupSize == n-1 }
	case name[0] == 'P':
		return func(i int, _ Column) bool { return i == n-1 }
	}
	return func(i int, _ Column) bool { return i == e.lead+n-1 && name[0] == 'C' }
}

// slotsNamed returns the slots of the fields that have a name, or of the one that Nn, Bn or Cn counts to, printed or not.
func (e *exporter) slotsNamed(name string, inGroup bool) (slots []expr.Slot) {
	for _, i := range e.named(name) {
		slots = append(slots, i.Slot)
	}
	for _, keys := range [][]*key{e.keys, e.across} {
		if i := e.place(keys, name); i >= 0 {
			slots = append(slots, keys[i].shown)
		}
	}
	n, err := strconv.Atoi(name[min(1, len(name)):])
	if slots != nil || err != nil {
		return slots
	}
	var counted []expr.Slot
	for _, k := range e.keys {
		if name[0] == 'B' || name[0] == 'N' && !inGroup {
			counted = append(counted, k.shown)
		}
	}
	for _, k := range e.across {
		if name[0] == 'A' {
			counted = append(counted, k.Slot)
		}
	}
	for _, i := range e.items {
		if name[0] == 'N' || name[0] == 'C' && e.across == nil && i.visibility == printed {
			counted = append(counted, i.Slot)
		}
	}
	if n < 1 || n > len(counted) {
		return nil
	}
	return counted[n-1 : n]
}

// Field finds a column for the WHEN of a style.
func (e *exporter) Field(name string) (expr.Slot, error) {
	if slots := e.slotsNamed(name, false); slots != nil {
		return slots[0], nil
	}
	return expr.Slot{}, fmt.Errorf("the report has no column %s", name)
}

// styled returns f with the rules that apply to a column of a line, or for -1 to its text.
func (e *exporter) styled(f report.Format, l line, column int) report.Format {
	for _, r := range e.rules {
		if !e.applies(r, l, column) {
			continue
		}
		f.Merge(&r.format)
		r.setFace(&f)
		if r.stripes != nil {
			f.CellColor = r.stripes[e.details%len(r.stripes)]
		}
	}
	return f
}

func (e *exporter) applies(r *rule, l line, column int) bool {
	acrossValue := r.kind == "ACROSSVALUE" && l.kind == titlesLine && e.across != nil && e.Columns[column].group >= 0
	switch {
	case r.kind != "REPORT" && r.kind != l.kind && !acrossValue:
		return false
	case r.columns != nil && (column < 0 || !r.columns[column]):
		return false
	case r.by != nil && r.by != l.by, r.line > 0 && r.line != l.number, r.label != "" && (l.row == nil || e.fml.numberOf(r.label) != l.row.number):
		return false
	case r.when == nil:
		return true
	case l.cells == nil:
		return false
	}
	c := l.cells.whole
	if column >= 0 {
		c = l.cells.of(&e.Columns[column])
	}
	if e.blank == nil {
		e.blank = expr.Blank(e.size)
	}
	return c != nil && r.when(&expr.Row{Now: c, Last: e.blank})
}

// setFace applies STYLE: words joined by +, which replace the face unless the first has a sign.
func (r *rule) setFace(f *report.Format) {
	if r.face == "" {
		return
	}
	if r.face[0] != '+' && r.face[0] != '-' {
		f.Face, f.Underline = 0, 0
	}
	for word := range strings.FieldsSeq(strings.NewReplacer("+", " ", "-", " -").Replace(r.face)) {
		word, remove := strings.CutPrefix(word, "-")
		face := map[string]report.Face{"BOLD": report.Bold, "ITALIC": report.Italic, "OUTLINE": report.Outline}[word]
		switch {
		case word == "UNDERLINE":
			f.Underline = uint8(value.Bool(!remove).Int())
		case remove:
			f.Face &^= face
		default:
			f.Face |= face
		}
	}
}
