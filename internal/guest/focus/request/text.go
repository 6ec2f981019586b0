package request

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

const gutter = "  "

// A page lays a result out as text.
type page struct {
	*Result
	out    *bufio.Writer
	widths []int // of the columns
	starts []int // of the columns, and of one past the last
	width  int   // of the report
	over   bool  // each row takes several lines
	blank  bool  // the last line written was empty
}

// WriteText writes the report as one page of text, headed by its number if numbered is set.
func (r *Result) WriteText(w io.Writer, numbered bool) error {
	if r.Rows == 0 {
		return nil
	}
	p := &page{Result: r, out: bufio.NewWriter(w), over: slices.ContainsFunc(r.Columns, func(c Column) bool { return c.EndsLine })}
	p.measure()
	if numbered {
		p.print("PAGE     1", "", "")
	}
	for _, l := range r.blockLines(r.heading, false) {
		p.line(l)
	}
	p.titles()
	r.walk(p.line)
	for _, l := range r.blockLines(r.footing, true) {
		p.line(l)
	}
	return cmp.Or(r.run.Err, p.out.Flush())
}

func (p *page) print(lines ...string) {
	for _, text := range lines {
		text = strings.TrimRight(text, " ")
		_, _ = p.out.WriteString(text + "\n") // Flush reports the error
		p.blank = text == ""
	}
}

// title returns the lines of a column's title. A column that stands alone under a value of ACROSS has none.
func (p *page) title(i int) []string {
	if p.across != nil && i >= len(p.shown) && len(p.items) == 1 {
		return nil
	}
	return p.Columns[i].Title
}

func longest(lines []string) (n int) {
	for _, text := range lines {
		n = max(n, len(text))
	}
	return n
}

// start returns the offset at which a column starts.
func (p *page) start(column int) int { return p.starts[column] }

func (p *page) measure() {
	for i, c := range p.Columns {
		p.widths = append(p.widths, max(c.Format.DisplayWidth(), longest(p.title(i))))
	}
	for i, c := range p.Columns { // text of any length is as wide as its longest value
		if c.Format.DisplayWidth() == 0 {
			for values := range p.Values() {
				p.widths[i] = max(p.widths[i], len(values[i].String()))
			}
		}
	}
	for first := len(p.shown); p.across != nil && first < len(p.Columns); first += len(p.items) {
		end := first + len(p.items)
		room := -len(gutter)
		for _, width := range p.widths[first:end] {
			room += width + len(gutter)
		}
		p.widths[end-1] += max(0, len(p.Columns[first].Across)-room)
	}
	p.starts = []int{0}
	for i, width := range p.widths {
		p.starts = append(p.starts, p.starts[i]+width+len(gutter))
	}
	p.width = max(0, p.start(len(p.Columns))-len(gutter))
	if p.over {
		p.width = longest(p.compose(make([]string, len(p.Columns))))
	}
}

// place pads text to the width of a column, as its values are.
func (p *page) place(column int, text string) string {
	return value.Justify(text, p.widths[column], p.Columns[column].Format.IsNumber())
}

// compose returns the line or lines of a row whose columns hold texts.
func (p *page) compose(texts []string) (lines []string) {
	var pieces []string
	for i, c := range p.Columns {
		switch {
		case !p.over || i < len(p.shown):
			pieces = append(pieces, p.place(i, texts[i]))
			continue
		case len(c.Title) > 0:
			pieces = append(pieces, c.oneLine())
		}
		pieces = append(pieces, value.Justify(texts[i], c.Format.DisplayWidth(), false))
		if c.EndsLine && i < len(p.Columns)-1 {
			lines, pieces = append(lines, strings.Join(pieces, gutter)), pieces[:len(p.shown)]
			for k := range pieces {
				pieces[k] = p.place(k, "")
			}
		}
	}
	return append(lines, strings.Join(pieces, gutter))
}

func (p *page) titles() {
	if p.over {
		return
	}
	if p.across != nil {
		var values strings.Builder
		for first := len(p.shown); first < len(p.Columns); first += len(p.items) {
			values.WriteString(strings.Repeat(" ", p.start(first)-values.Len()) + p.Columns[first].Across)
		}
		p.print(strings.Repeat(" ", p.start(len(p.shown)))+p.across.column.oneLine(), values.String())
	}
	depth := 0
	texts := make([]string, len(p.Columns))
	for i := range p.Columns {
		depth = max(depth, len(p.title(i)))
	}
	for above := depth; above > 0; above-- {
		for i := range texts {
			if title := p.title(i); len(title) >= above {
				texts[i] = value.Justify(title[len(title)-above], longest(title), false)
			}
		}
		p.print(p.compose(texts)...)
	}
	for i := range texts {
		texts[i] = strings.Repeat("-", longest(p.title(i)))
	}
	if p.across != nil {
		p.print(strings.Repeat("-", p.width))
	} else if depth > 0 {
		p.print(p.compose(texts)...)
	}
}

func (p *page) line(l line) {
	switch {
	case l.kind == gapLine:
		if !p.blank {
			p.print("")
		}
		return
	case l.kind == textLine && l.center:
		p.print(strings.Repeat(" ", max(0, p.width-len(l.text))/2) + l.text)
		return
	case l.kind == textLine:
		p.print(l.text)
		return
	}
	texts := make([]string, len(p.Columns))
	for i, c := range p.Columns {
		if l.kind == detailLine && (i >= l.fresh || p.options.RepeatSorts) || p.totaled[i] {
			texts[i] = p.run.Display(l.values[i], c.Format)
		}
	}
	lines := p.compose(texts)
	switch first := slices.Index(p.totaled, true); {
	case l.kind == detailLine && len(p.Columns) == 0:
	case l.kind == detailLine:
		p.print(lines...)
	case first < 0:
		p.print("", l.text)
	case p.over && len(l.text) < p.start(len(p.shown)), !p.over && len(l.text) < p.start(first):
		p.print("", l.text+lines[0][len(l.text):])
		p.print(lines[1:]...)
	default:
		p.print("", l.text)
		p.print(lines...)
	}
}
