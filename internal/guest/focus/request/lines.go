package request

import (
	"iter"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A Column is one column of a Result.
type Column struct {
	Name     string // of its field
	As       string // the text after AS, if any
	Title    []string
	Format   value.Format
	Across   string // the value of ACROSS that it stands under
	EndsLine bool   // OVER follows it
}

// oneLine returns the title on one line.
func (c Column) oneLine() string { return joinWords(c.Title...) }

// flatTitle returns the title that the column has in a data file.
func (c Column) flatTitle() string { return joinWords(c.oneLine(), c.Across) }

func joinWords(words ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "" }), " ")
}

// A Result is a request that has been run. Write it before the next is run or a setting changes.
type Result struct {
	Columns []Column // the sort fields, and then the items
	Records int      // selected
	Rows    int      // produced

	*plan
	cells   []cell
	shown   []*key        // the sort fields that are columns
	spread  []value.Value // the values of ACROSS, in order
	totaled []bool        // for each column, whether total lines have a value in it
}

// Run runs a request.
func Run(run *expr.Run, catalog *data.Catalog, request *parse.Request, options Options) (*Result, error) {
	p, err := compile(run, catalog, request, options)
	if err != nil {
		return nil, err
	}
	r := &Result{plan: p}
	if r.cells, r.Records, err = p.gather(); err != nil {
		return nil, err
	}
	r.cells = p.arrange(r.cells)
	for range p.rows(r.cells) {
		r.Rows++
	}
	r.setColumns()
	return r, run.Err
}

func (r *Result) setColumns() {
	for _, k := range r.keys {
		if !k.NoPrint {
			r.shown, r.Columns = append(r.shown, k), append(r.Columns, k.column)
		}
	}
	labels := []string{""}
	if r.across != nil {
		labels = nil
		byValue := []*key{r.across}
		sorted := slices.SortedFunc(slices.Values(r.cells), func(a, b cell) int { return compareCells(byValue, a, b) })
		for equal := range runs(sorted, byValue) {
			v := equal[0][r.across.Index]
			r.spread, labels = append(r.spread, v), append(labels, r.trimmed(v, r.across.Format))
		}
		if r.RowTotal {
			labels = append(labels, "TOTAL")
		}
	}
	r.totaled = make([]bool, len(r.Columns))
	for _, label := range labels {
		for _, i := range r.items {
			i.column.Across = label
			r.Columns, r.totaled = append(r.Columns, i.column), append(r.totaled, i.Format.Summable())
		}
	}
}

func (r *Result) trimmed(v value.Value, f value.Format) string {
	return strings.Trim(r.run.Display(v, f), " ")
}

// place returns the index among the values of ACROSS of a cell's.
func (r *Result) place(c cell) int {
	if r.across == nil {
		return 0
	}
	i, _ := slices.BinarySearchFunc(r.spread, c[r.across.Index], func(a, b value.Value) int {
		if r.across.Highest {
			a, b = b, a
		}
		return value.Compare(a, b)
	})
	return i
}

// fill sets values, one for each column, from the cells of a row.
func (r *Result) fill(values []value.Value, row []cell) {
	for i := range values {
		values[i] = value.Missing()
	}
	for i, k := range r.shown {
		values[i] = row[0][k.Index]
	}
	for _, c := range row {
		for i, item := range r.items {
			values[len(r.shown)+r.place(c)*len(r.items)+i] = c[item.Index]
		}
	}
	if r.across != nil && r.RowTotal {
		for i, item := range r.items {
			if item.Format.Summable() {
				values[len(values)-len(r.items)+i] = sumOf(row, item.Index)
			}
		}
	}
}

// Values yields the values of each row, one for each column. The slice is used again for the next row.
func (r *Result) Values() iter.Seq[[]value.Value] {
	return func(yield func([]value.Value) bool) {
		values := make([]value.Value, len(r.Columns))
		for row := range r.rows(r.cells) {
			if r.fill(values, row); !yield(values) {
				return
			}
		}
	}
}

// A block is compiled quoted lines.
type block struct {
	lines  []func(*expr.Row) string
	center bool
}

// A sortBreak is a compiled option of ON field.
type sortBreak struct {
	parse.Break
	subhead, subfoot block
	when             func(*expr.Row) bool
}

func (p *plan) compileText() (err error) {
	c := &expr.Compiler{Run: p.run, Scope: &rowScope{plan: p, grouped: true}}
	compileBlock := func(lines []parse.Template, center bool) block {
		b := block{center: center}
		for i := 0; i < len(lines) && err == nil; i++ {
			var line func(*expr.Row) string
			line, err = c.Template(lines[i])
			b.lines = append(b.lines, line)
		}
		return b
	}
	for _, b := range p.Heading {
		p.heading = append(p.heading, compileBlock(b.Lines, b.Center))
	}
	for _, b := range p.Footing {
		p.footing = append(p.footing, compileBlock(b.Lines, b.Center))
	}
	for _, option := range p.Breaks {
		b := &sortBreak{Break: option, subhead: compileBlock(option.Subhead, false), subfoot: compileBlock(option.Subfoot, false)}
		if err == nil && b.When != nil {
			b.when, err = c.Condition(b.When)
		}
		if err != nil {
			return err
		}
		level, err := p.level(b.Field)
		if err != nil {
			return b.Wrap(err)
		}
		for i, k := range p.keys[:level+1] {
			if i == level || b.Higher && !k.Total {
				k.breaks = append(k.breaks, b)
			}
		}
		p.grandTotal = max(p.grandTotal, b.Total)
	}
	if p.GrandTotal != parse.NoTotal {
		p.grandTotal = p.GrandTotal
	}
	if p.NoTotal {
		p.grandTotal = parse.NoTotal
	}
	return err
}

type lineKind uint8

const (
	detailLine lineKind = iota
	subtotalLine
	totalLine
	textLine
	gapLine // an empty line, unless there is one
)

// A line is one thing in the body of a report.
type line struct {
	kind   lineKind
	text   string        // or the label of a total
	center bool          // of text
	values []value.Value // one for each column
	fresh  int           // of a detail line: the first column whose sort value has not been shown
}

// groupRow returns the first or last row of a group, with the group's sums.
func (r *Result) groupRow(group []cell, last bool) *expr.Row {
	i := 0
	if last {
		i = len(group) - 1
	}
	row := &expr.Row{Now: slices.Clone(group[i]), Last: expr.Blank(r.size)}
	if at := cap(r.cells) - cap(group) + i; at > 0 { // group is a piece of r.cells
		row.Last = r.cells[at-1]
	}
	for _, s := range r.sums {
		row.Now[s.index] = sumOf(group, s.source)
	}
	return row
}

// blockLines returns the lines of the heading or, with last, the footing.
func (r *Result) blockLines(blocks []block, last bool) (lines []line) {
	for _, b := range blocks {
		row := r.groupRow(r.cells, last)
		for _, text := range b.lines {
			lines = append(lines, line{kind: textLine, text: text(row), center: b.center})
		}
	}
	return lines
}

// A walker goes through the groups of a report.
type walker struct {
	*Result
	visit  func(line)
	values []value.Value
	fresh  int
	gap    bool // an empty line is due before the next group
}

// walk calls visit for each line from the first row to the grand total.
func (r *Result) walk(visit func(line)) {
	w := &walker{Result: r, visit: visit, values: make([]value.Value, len(r.Columns))}
	w.groups(r.cells, 0, 0)
	if r.grandTotal != parse.NoTotal {
		w.totals(totalLine, "TOTAL", r.cells, r.grandTotal)
	}
}

// groups walks cells that are equal in the sort fields above level, which have so many columns.
func (w *walker) groups(cells []cell, level, columns int) {
	if level == len(w.keys) {
		for row := range w.rows(cells) {
			w.fill(w.values, row)
			w.visit(line{kind: detailLine, values: w.values, fresh: w.fresh})
			w.fresh = len(w.shown)
		}
		return
	}
	k, inner := w.keys[level], columns
	if !k.NoPrint {
		inner++
	}
	for group := range runs(cells, w.keys[level:level+1]) {
		if w.gap {
			w.visit(line{kind: gapLine})
		}
		w.gap, w.fresh = false, min(w.fresh, columns)
		w.open(k, group)
		w.groups(group, level+1, inner)
		w.close(k, group)
	}
}

// active returns the options of a sort field whose WHEN holds, and the row that they speak of.
func (w *walker) active(k *key, group []cell, last bool) (options []*sortBreak, row *expr.Row) {
	if len(k.breaks) > 0 {
		row = w.groupRow(group, last)
	}
	for _, b := range k.breaks {
		if b.when == nil || b.when(row) {
			options = append(options, b)
		}
	}
	return options, row
}

func (w *walker) text(b block, row *expr.Row) {
	for _, text := range b.lines {
		w.visit(line{kind: textLine, text: text(row)})
	}
}

func (w *walker) open(k *key, group []cell) {
	options, row := w.active(k, group, false)
	for _, b := range options {
		w.text(b.subhead, row)
	}
}

func (w *walker) close(k *key, group []cell) {
	options, row := w.active(k, group, true)
	kind := parse.NoTotal
	for _, b := range options {
		kind, w.gap = max(kind, b.Total), w.gap || b.SkipLine || b.Total != parse.NoTotal
	}
	if kind != parse.NoTotal {
		w.totals(subtotalLine, joinWords("*TOTAL", k.column.oneLine(), w.trimmed(group[0][k.Index], k.Format)), group, kind)
	}
	for _, b := range options {
		w.text(b.subfoot, row)
	}
}

func (w *walker) totals(kind lineKind, label string, cells []cell, how parse.Total) {
	byPlace := [][]cell{cells}
	if w.across != nil {
		byPlace = make([][]cell, len(w.spread))
		for _, c := range cells {
			byPlace[w.place(c)] = append(byPlace[w.place(c)], c)
		}
	}
	var row []cell
	for _, cells := range byPlace {
		if len(cells) > 0 {
			row = append(row, w.total(cells, how == parse.Recomputed))
		}
	}
	w.fill(w.values, row)
	w.visit(line{kind: kind, text: label, values: w.values})
}
