package request

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// everyRow is the depth of a column that has a value of its own in each row.
const everyRow = math.MaxInt

// A Column is one column of a Result.
type Column struct {
	Name     string // of its field
	As       string // the text after AS, if any
	Title    []string
	Format   value.Format
	Across   string // the values of ACROSS that it stands under
	EndsLine bool   // OVER follows it

	index    int   // of its slot
	group    int   // of the spread, or -1 if it is in none
	depth    int   // how many sort fields decide its value
	item     *item // nil for a sort field or its rank
	rowTotal bool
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
	cells     []cell
	spread    *spread
	lead      int  // how many columns stand before the first group
	groupSize int  // how many each group has
	zeroEmpty bool // a cell of ACROSS that has no records is 0 or blank, and not missing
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
	list := PrintOnly
	if o := request.Output; o != nil && o.Verb != "PCHOLD" && !o.IsDisplay() {
		list = options.HoldList
		if o.Merge != nil { // a column goes to the field of its name, so none may be there unasked
			list = Explicit
		}
		r.zeroEmpty = !options.HoldMissing && !o.Missing
	}
	r.spread = p.spreadOf(r.cells)
	r.setColumns(list)
	return r, run.Err
}

// Shows reports whether there is anything to show: a row, or under SET EMPTYREPORT the titles.
func (r *Result) Shows() bool { return r.Rows > 0 || r.options.EmptyReport }

func (r *Result) setColumns(list ColumnList) {
	items := slices.DeleteFunc(slices.Clone(r.items), func(i *item) bool { return !list.has(i.visibility) })
	add := func(c Column, index, depth int) {
		c.index, c.depth = index, depth
		c.group = -1
		r.Columns = append(r.Columns, c)
	}
	addItem := func(i *item, depth int) *Column {
		add(i.column, i.Index, depth)
		added := &r.Columns[len(r.Columns)-1]
		added.item = i
		return added
	}
	for level := range len(r.keys) + 1 {
		for _, i := range placed(items, leading) {
			if i.level == level {
				addItem(i, level)
			}
		}
		if level == len(r.keys) {
			break
		}
		k := r.keys[level]
		if k.Rank != nil && (!k.Rank.NoPrint || list.has(hiddenSort)) {
			add(newColumn(*k.Rank, "RANK", "RANK", k.rank.Format), k.rank.Index, level+1)
		}
		if !k.NoPrint || list.has(hiddenSort) {
			add(k.column, k.shown.Index, level+1)
		}
	}
	spread := placed(items, repeated)
	r.lead, r.groupSize = len(r.Columns), len(spread)
	for place, g := range r.spread.groups {
		for _, i := range spread {
			c := addItem(i, everyRow)
			c.group, c.Across = place, joinWords(r.shownLabels(g)...)
			if g.totals != nil {
				c.rowTotal = true
				c.Format = r.totalFormat(g.totals, c.Format)
			}
		}
	}
	for _, i := range placed(items, side) {
		addItem(i, everyRow)
	}
}

// shownLabels returns those of a group's labels whose ACROSS fields are printed.
func (r *Result) shownLabels(g group) (labels []string) {
	for i, label := range g.labels {
		if !r.across[i].NoPrint {
			labels = append(labels, label)
		}
	}
	return labels
}

// totalFormat returns the format of a column that totals others across.
func (r *Result) totalFormat(t *totals, own value.Format) value.Format {
	if !own.Summable() {
		return own
	}
	format, err := r.reformat(parse.Column{Format: t.Format}, own)
	if err != nil {
		r.run.Fail(r.Pos, err)
		return own
	}
	return format
}

func (p *plan) trimmed(v value.Value, f value.Format) string {
	return strings.Trim(p.run.Display(v, f), " ")
}

// A rowCells holds the cells of one line of the report.
type rowCells struct {
	whole   cell   // for the columns that are in no group
	byGroup []cell // nil where a group has no records
}

func (r *Result) newRowCells() *rowCells {
	return &rowCells{byGroup: make([]cell, len(r.spread.groups))}
}

// of returns the cell that a column reads, or nil.
func (c *rowCells) of(column *Column) cell {
	if column.group < 0 {
		return c.whole
	}
	return c.byGroup[column.group]
}

// fill sets values, one for each column, from the cells of a row. whole has those that are in no group.
func (r *Result) fill(values []value.Value, cells *rowCells, row []cell, whole cell) {
	cells.whole = whole
	r.deal(r.spread, cells.byGroup, row)
	for i := range r.Columns {
		column := &r.Columns[i]
		c := cells.of(column)
		if column.group >= 0 {
			if t := r.spread.groups[column.group].totals; t != nil && t.operations[column.item] == "" {
				c = nil
			}
		}
		switch {
		case c != nil:
			values[i] = c[column.index]
		case r.zeroEmpty:
			values[i] = column.Format.Zero()
		default:
			values[i] = value.Missing()
		}
	}
}

// Values yields the values of each row, one for each column. The slice is used again for the next row.
func (r *Result) Values() iter.Seq[[]value.Value] {
	return func(yield func([]value.Value) bool) {
		values, cells := make([]value.Value, len(r.Columns)), r.newRowCells()
		for row := range r.rows(r.cells) {
			r.fill(values, cells, row, row[0])
			if r.fml != nil { // a RECAP may have a format of its own, which a column of data cannot
				for i, c := range r.Columns {
					if c.Format.Summable() {
						values[i] = r.fit(r.Pos, values[i], value.Format{}, c.Format)
					}
				}
			}
			if !yield(values) {
				return
			}
		}
	}
}

// Shadowed returns the name of a printed column if one that a COMPUTE only refers to has it too, and comes first.
func (r *Result) Shadowed(asNames bool) string {
	hidden := map[string]bool{}
	for i, f := range r.fields(asNames) {
		item := r.Columns[i].item
		if item != nil && item.visibility == printed && hidden[f.Name] {
			return f.Name
		}
		if _, earlier := hidden[f.Name]; !earlier {
			hidden[f.Name] = item != nil && item.visibility == implied
		}
	}
	return ""
}

// fields describes the columns as the fields of a data source.
func (r *Result) fields(asNames bool) (fields []data.Field) {
	for i, c := range r.Columns {
		f := data.Field{Name: c.Name, Alias: fmt.Sprintf("E%02d", i+1), Format: c.Format}
		if asNames {
			f.Name = parse.Upper(cmp.Or(c.As, c.Name))
			if c.group >= 0 {
				f.Name += parse.Upper(strings.Join(r.spread.groups[c.group].labels, ""))
			}
		}
		fields = append(fields, f)
	}
	return fields
}

// Table returns the rows as a data source. With asNames its fields are named by their AS texts, and any values of ACROSS.
func (r *Result) Table(asNames bool) *data.Table {
	t := &data.Table{Fields: r.fields(asNames)}
	for values := range r.Values() {
		t.Rows = append(t.Rows, slices.Clone(values))
	}
	return t
}
