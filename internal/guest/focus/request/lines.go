package request

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A lineKind says what a line is. Those that a style sheet can address have its word for them.
type lineKind string

const (
	pageLine      lineKind = "page" // the start of a page
	titlesLine    lineKind = "TITLE"
	detailLine    lineKind = "DATA"
	subtotalLine  lineKind = "SUBTOTAL"
	totalLine     lineKind = "GRANDTOTAL"
	tableHeadLine lineKind = "TABHEADING"
	headingLine   lineKind = "HEADING"
	subheadLine   lineKind = "SUBHEAD"
	subfootLine   lineKind = "SUBFOOT"
	footingLine   lineKind = "FOOTING"
	tableFootLine lineKind = "TABFOOTING"
	recapLine     lineKind = "RECAP"
	freeLine      lineKind = "FREETEXT" // between the rows of an FML report
	gapLine       lineKind = "gap"      // an empty line, unless there is one
	ruleLine      lineKind = "rule"     // across the report
	barLine       lineKind = "bar"      // under the numeric columns, of the character in text
)

// A line is one thing in a report.
type line struct {
	kind   lineKind
	text   string // or the label of a total
	center bool   // of text
	number int    // of a page, or of a line in its block, from 1
	by     *key   // the sort field that it is for, if any

	values  []value.Value // one for each column
	cells   *rowCells     // that the values, or the fields in a text, come from
	changed int           // of a detail line: the least depth of a column whose value has not been shown
	totaled []bool        // of a total: the columns that have one
	row     *fmlRow       // of a detail line in an FML report
}

// formatOf returns the format of a column on a line.
func (r *Result) formatOf(l line, c Column) value.Format {
	if c.item == nil || !c.Format.Summable() {
		return c.Format
	}
	if l.row != nil && l.row.format != nil {
		return *l.row.format
	}
	if c.item.formatField != nil && l.cells != nil && l.cells.of(&c) != nil {
		return r.formatIn(l.cells.of(&c), c)
	}
	return c.Format
}

// formatIn returns the format that a field of a cell gives a column.
func (r *Result) formatIn(from cell, c Column) value.Format {
	text := from[c.item.formatField.Index].Trimmed()
	format, err := value.ParseFormat(text)
	if err != nil || !format.Summable() {
		r.run.Fail(r.Pos, fmt.Errorf("the field that gives %s its format holds %q, which is not that of a number", c.Name, text))
		return c.Format
	}
	return format
}

// A walker goes through the groups of a report.
type walker struct {
	*Result
	visit   func(line)
	values  []value.Value
	row     *rowCells
	changed int
	running map[int]runningSum

	gap             bool // an empty line is due before the next group
	newPage, repage bool // and so is a new page, perhaps with the number 1
	page, lastPage  int
	pageStart       int // the first cell of the page
}

// walk calls visit for each line of the report.
func (r *Result) walk(visit func(line)) {
	lastPage := 1
	if _, counted := r.notes["TABLASTPAGE"]; counted {
		lastPage = r.walkPages(func(line) {}, 0)
	}
	r.walkPages(visit, lastPage)
}

// walkPages is walk, given the number of the last page. It returns that number.
func (r *Result) walkPages(visit func(line), lastPage int) int {
	w := &walker{Result: r, visit: visit, values: make([]value.Value, len(r.Columns)), row: r.newRowCells(), lastPage: lastPage}
	w.running = map[int]runningSum{}
	w.startPage(0)
	if r.Rows > 0 {
		w.groups(r.cells, 0)
		if r.grandTotal != nil {
			w.totals(line{kind: totalLine, text: *cmp.Or(r.grandTotal.Label, new("TOTAL"))}, r.cells, r.grandTotal, 0)
		}
		if !slices.ContainsFunc(r.footing, func(b block) bool { return b.once }) {
			w.showRecaps(slices.DeleteFunc(slices.Clone(r.recaps), func(c *recap) bool { return c.keys != nil }), r.cells)
		}
	}
	w.endPage(len(r.cells))
	return w.page
}

// startPage starts the page whose first cell is at an offset.
func (w *walker) startPage(at int) {
	if w.repage {
		w.page = 0
	}
	w.page++
	w.pageStart, w.changed = at, 0
	w.gap, w.newPage = false, false
	w.repage = false
	w.visit(line{kind: pageLine, number: w.page})
	onPage := w.cells[at:]
	for level, k := range slices.Backward(w.keys) {
		if slices.ContainsFunc(k.breaks, func(b *sortBreak) bool { return b.PageBreak }) {
			for onPage = range runs(onPage, w.keys[:level+1]) {
				break
			}
			break
		}
	}
	for _, b := range w.heading {
		if !b.once {
			w.text(line{kind: headingLine}, b, w.groupRow(onPage, false))
		} else if at == 0 {
			w.text(line{kind: tableHeadLine}, b, w.groupRow(w.cells, false))
		}
	}
	w.visit(line{kind: titlesLine})
}

// endPage ends the page before the cell at an offset.
func (w *walker) endPage(at int) {
	for _, b := range w.footing {
		if !b.once {
			w.text(line{kind: footingLine}, b, w.groupRow(w.cells[w.pageStart:at], true))
		} else if at == len(w.cells) {
			w.text(line{kind: tableFootLine}, b, w.groupRow(w.cells, true))
		}
	}
}

// groups walks cells that are equal in the sort fields above level.
func (w *walker) groups(cells []cell, level int) {
	if level == len(w.keys) {
		for row := range w.rows(cells) {
			w.detail(row)
		}
		return
	}
	k := w.keys[level]
	if w.fml != nil && k == w.fml.key {
		w.fml.walk(w, cells)
		return
	}
	for group := range runs(cells, w.keys[level:level+1]) {
		if w.newPage {
			w.endPage(w.offsetOf(group))
			w.startPage(w.offsetOf(group))
		}
		if w.gap {
			w.visit(line{kind: gapLine})
		}
		w.gap, w.changed = false, min(w.changed, level+1)
		w.open(k, group)
		w.groups(group, level+1)
		w.close(level, group)
	}
}

func (w *walker) detail(row []cell) {
	w.fill(w.values, w.row, row, row[0])
	l := line{kind: detailLine, values: w.values, cells: w.row, changed: w.changed}
	if w.fml != nil {
		l.row = w.fml.rowOf(row[0])
	}
	w.visit(l)
	w.changed = everyRow
}

// active returns the options of a sort field that hold for a group, and the row that they speak of.
func (w *walker) active(k *key, group []cell, last bool) (options []*sortBreak, row *expr.Row) {
	if len(k.breaks) == 0 {
		return nil, nil
	}
	row = w.groupRow(group, last)
	oneRow := len(group) == 1 || w.across != nil && w.Verb != "PRINT" && compareCells(w.keys, group[0], group[len(group)-1]) == 0
	for _, b := range k.breaks {
		if b.MultiLines && oneRow {
			continue
		}
		if b.when == nil || b.when(row) {
			options = append(options, b)
		}
	}
	return options, row
}

// text visits the lines of a block, each as a copy of l.
func (w *walker) text(l line, b block, row *expr.Row) {
	l.center, l.cells = b.center, &rowCells{whole: row.Now}
	for i, text := range b.lines {
		l.number = i + 1
		for l.text = range strings.SplitSeq(text(row), "\n") {
			w.visit(l)
		}
	}
}

func (w *walker) open(k *key, group []cell) {
	options, row := w.active(k, group, false)
	for _, b := range options {
		w.text(line{kind: subheadLine, by: k}, b.subhead, row)
	}
}

func (w *walker) close(level int, group []cell) {
	k := w.keys[level]
	options, row := w.active(k, group, true)
	for _, t := range totalLines(options) {
		label := joinWords("*TOTAL", k.column.oneLine())
		if t.Label != nil {
			label = *t.Label
		}
		label = joinWords(label, w.trimmed(group[0][k.Index], k.Format))
		w.totals(line{kind: subtotalLine, text: label, by: k}, group, t, level+1)
		w.gap = true
	}
	hasSubfoot := slices.ContainsFunc(k.breaks, func(b *sortBreak) bool { return b.Subfoot != nil })
	for _, b := range options {
		if !hasSubfoot {
			w.showRecaps(b.recaps, group)
		}
		w.text(line{kind: subfootLine, by: k}, b.subfoot, row)
		if b.UnderLine {
			w.visit(line{kind: ruleLine})
		}
		w.gap = w.gap || b.SkipLine || b.recaps != nil && !hasSubfoot
		w.newPage = w.newPage || b.PageBreak
		w.repage = w.repage || b.Repage
	}
}

// totalLines returns the totals of some options. Those with no list of fields share a line.
func totalLines(options []*sortBreak) (lines []*totals) {
	plain := -1
	for _, b := range options {
		switch {
		case b.totals == nil:
		case b.totals.Fields != nil || plain < 0:
			if b.totals.Fields == nil {
				plain = len(lines)
			}
			lines = append(lines, b.totals)
		case b.totals.How == parse.Recomputed:
			lines[plain] = b.totals
		}
	}
	return lines
}

func (w *walker) showRecaps(recaps []*recap, group []cell) {
	for i, r := range recaps {
		if i == 0 && !r.noPrint {
			w.visit(line{kind: gapLine})
		}
		if !r.noPrint {
			text := "** " + r.column.oneLine() + gutter + w.run.Display(group[0][r.Index], r.Format)
			w.visit(line{kind: recapLine, text: text, cells: &rowCells{whole: group[0]}})
		}
	}
}

// totals visits l with the totals of a group that so many sort fields decide.
func (w *walker) totals(l line, cells []cell, t *totals, depth int) {
	if w.fml != nil {
		if cells = w.fml.tagged(cells); len(cells) == 0 {
			return
		}
	}
	whole := w.total(cells, t)
	row := []cell{whole}
	if w.across != nil {
		byLeaf := make([][]cell, len(w.spread.leaves))
		for _, c := range cells {
			leaf := w.spread.leaf(c)
			byLeaf[leaf] = append(byLeaf[leaf], c)
		}
		row = nil
		for _, cells := range byLeaf {
			if len(cells) > 0 {
				row = append(row, w.total(cells, t))
			}
		}
	}
	w.fill(w.values, w.row, row, whole)
	l.values, l.cells = w.values, w.row
	for _, c := range w.Columns {
		l.totaled = append(l.totaled, t.operations[c.item] != "" && c.depth >= depth)
	}
	w.visit(l)
}
