package request

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

const gutter = "  "

// A page lays a result out as text.
type page struct {
	*Result
	out      *bufio.Writer
	widths   []int // of the columns
	starts   []int // of the columns, and of one past the last
	width    int   // of the report
	over     bool  // each row takes several lines
	numbered bool
	started  bool // there has been a page
	blank    bool // the last line written was empty
}

// WriteText writes the report as text, with the number of each page if numbered is set.
func (r *Result) WriteText(w io.Writer, numbered bool) error {
	if !r.Shows() {
		return nil
	}
	p := &page{Result: r, out: bufio.NewWriter(w), numbered: numbered}
	p.over = slices.ContainsFunc(r.Columns, func(c Column) bool { return c.EndsLine })
	p.measure()
	r.walk(p.line)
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
	if p.across != nil && p.Columns[i].group >= 0 && p.groupSize == 1 {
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

// groupEnd returns the first column after those that ACROSS repeats.
func (p *page) groupEnd() int { return p.lead + p.groupSize*len(p.spread.groups) }

func (p *page) measure() {
	for i := range p.Columns {
		p.widths = append(p.widths, max(p.valueWidth(i), longest(p.title(i))))
	}
	for first := p.lead; p.across != nil && first < p.groupEnd(); first += p.groupSize {
		end := first + p.groupSize
		room := -len(gutter)
		for _, width := range p.widths[first:end] {
			room += width + len(gutter)
		}
		p.widths[end-1] += max(0, longest(p.shownLabels(p.spread.groups[p.Columns[first].group]))-room)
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

// valueWidth returns the room that a column's values need. Text of any length is as wide as its longest value.
func (p *page) valueWidth(column int) int {
	c := p.Columns[column]
	width := c.Format.DisplayWidth()
	noData := p.run.NoData != nil && len(*p.run.NoData) > width
	if width == 0 || noData {
		if c.group >= 0 && p.across != nil && noData {
			width = len(*p.run.NoData)
		}
		for _, row := range p.cells {
			width = max(width, len(p.run.Display(row[c.index], c.Format)))
		}
	}
	if c.item != nil && c.item.formatField != nil && c.Format.Summable() {
		for _, row := range p.cells {
			width = max(width, p.formatIn(row, c).DisplayWidth())
		}
	}
	if p.fml != nil && c.item != nil {
		for _, row := range p.fml.rows {
			width = max(width, p.formatOf(line{row: row}, c).DisplayWidth())
		}
	}
	return width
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
		case !p.over || i < p.lead:
			pieces = append(pieces, p.place(i, texts[i]))
			continue
		case len(c.Title) > 0:
			pieces = append(pieces, c.oneLine())
		}
		pieces = append(pieces, value.Justify(texts[i], c.Format.DisplayWidth(), false))
		if c.EndsLine && i < len(p.Columns)-1 {
			lines, pieces = append(lines, strings.Join(pieces, gutter)), pieces[:p.lead]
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
	for level, k := range p.across {
		if !k.NoPrint {
			p.print(strings.Repeat(" ", p.start(p.lead))+k.column.oneLine(), p.acrossValues(level))
		}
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

// acrossValues returns the line with the values of one ACROSS field, each above the first of its columns.
func (p *page) acrossValues(level int) string {
	var values strings.Builder
	var before []string
	for first := p.lead; first < p.groupEnd(); first += p.groupSize {
		labels := p.spread.groups[p.Columns[first].group].labels[:level+1]
		if level == len(p.across)-1 || !slices.Equal(labels, before) {
			values.WriteString(strings.Repeat(" ", p.start(first)-values.Len()) + labels[level])
		}
		before = labels
	}
	return values.String()
}

func (p *page) line(l line) {
	switch l.kind {
	case pageLine:
		if p.started {
			p.print("")
		}
		if p.numbered {
			p.print(fmt.Sprintf("PAGE %5d", l.number), "", "")
		}
		p.started = true
	case titlesLine:
		p.titles()
	case gapLine:
		if !p.blank {
			p.print("")
		}
	case ruleLine:
		p.print(strings.Repeat("-", p.width))
	case barLine:
		p.bar(l.text)
	case detailLine:
		if len(p.Columns) > 0 {
			p.print(p.compose(p.texts(l))...)
		}
	case subtotalLine, totalLine:
		p.total(l)
	default:
		if l.center {
			l.text = strings.Repeat(" ", max(0, p.width-len(l.text))/2) + l.text
		}
		p.print(l.text)
	}
}

func (p *page) bar(character string) {
	texts := make([]string, len(p.Columns))
	for i, c := range p.Columns {
		if c.item != nil && c.Format.Summable() {
			texts[i] = strings.Repeat(character, p.widths[i])
		}
	}
	p.print(p.compose(texts)...)
}

// texts returns what each column shows on a line of values.
func (p *page) texts(l line) []string {
	texts := make([]string, len(p.Columns))
	for i, c := range p.Columns {
		repeats := p.options.RepeatSorts && c.item == nil
		if l.kind == detailLine && (c.depth >= l.changed || repeats) || l.kind != detailLine && l.totaled[i] {
			texts[i] = p.run.Display(l.values[i], p.formatOf(l, c))
		}
	}
	return texts
}

func (p *page) total(l line) {
	lines := p.compose(p.texts(l))
	switch first := slices.Index(l.totaled, true); {
	case first < 0:
		p.print("", l.text)
	case p.over && len(l.text) < p.start(min(first, p.lead)), !p.over && len(l.text) < p.start(first):
		p.print("", l.text+lines[0][len(l.text):])
		p.print(lines[1:]...)
	default:
		p.print("", l.text)
		p.print(lines...)
	}
}
