package request

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// fml holds the rows of a report with FOR. Its sort field's value in a cell is the number of the cell's row, from 0.
type fml struct {
	*plan
	key     *key
	rows    []*fmlRow   // that have figures
	lines   []*fmlRow   // those, and the bars and texts between them
	recaps  []*fmlRecap // in order; several may fill one row
	current int         // the row of the record that is being added
	exists  expr.Slot   // is 1 in a cell that has records

	hierarchy *hierarchy // nil until a row needs it

	matches map[string][]int // the rows for each value of the field that has been met
	id      []byte
}

// An fmlRow is a compiled row. One that a hierarchy gives has a copy of the row that asked for it.
type fmlRow struct {
	parse.Row
	number int
	about  function.FMLRow
	label  string                     // in the first column
	tests  []func(v value.Value) bool // for its tags
	always bool                       // it takes a record even if an earlier row has
	format *value.Format              // of a RECAP that names one
	text   block
}

// An fmlRecap is one RECAP. It reads a value from each row, and then those that it names by column.
type fmlRecap struct {
	parse.Row
	row     int
	eval    func(*expr.Row) value.Value
	columns [][2]int // the row and the column of each
}

func (p *plan) compileRows() error {
	if p.Rows == nil {
		return nil
	}
	if slices.ContainsFunc(p.Sorts, func(s parse.Sort) bool { return s.Total }) {
		return p.Rows[0].Errorf("BY TOTAL is not supported together with FOR or ROWS")
	}
	if p.Verb == "PRINT" {
		return p.Rows[0].Errorf("FOR and ROWS need SUM or COUNT")
	}
	f := &fml{plan: p, key: p.keys[len(p.keys)-1], matches: map[string][]int{}, exists: p.newSlot(value.Format{})}
	p.fml = f
	for _, row := range p.Rows {
		if err := f.addRow(row); err != nil {
			return row.Wrap(err)
		}
	}
	width := max(1, f.key.field.Format.DisplayWidth())
	for _, row := range f.rows {
		width = max(width, len(row.label))
	}
	f.key.Format = value.MustFormat("I9")
	f.key.convert = func(value.Value) value.Value { return value.Int(f.current) }
	f.key.shown = p.newSlot(value.MustFormat("A" + strconv.Itoa(width)))
	f.key.column.Format = f.key.shown.Format
	return nil
}

// add adds a row, with the label that it has unless AS gives another.
func (f *fml) add(row *fmlRow, label string) {
	f.lines = append(f.lines, row)
	if row.Kind == parse.BarRow || row.Kind == parse.TextRow {
		return
	}
	row.number = len(f.rows)
	row.label = strings.Repeat(" ", row.Indent) + *cmp.Or(row.Title, &label)
	f.rows = append(f.rows, row)
}

func (f *fml) addRow(source parse.Row) error {
	row := &fmlRow{Row: source}
	switch {
	case row.Kind == parse.RecapRow:
		return f.addRecap(row)
	case row.Kind != parse.TagRow:
		f.add(row, "")
		return nil
	case row.File != "":
		pairs, err := f.run.Files.Pairs(row.File)
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			row.Tags = append(row.Tags, parse.Tag{From: &parse.Expr{Op: parse.Word, Pos: row.Pos, Text: pair[0]}})
		}
	}
	if row.Children > 0 || row.Add > 0 || row.Caption {
		return f.addHierarchy(source)
	}
	var written []string
	for _, tag := range row.Tags {
		test, err := f.tagTest(tag)
		if err != nil {
			return err
		}
		row.tests = append(row.tests, test)
		written = append(written, tag.From.Text)
		if tag.To != nil {
			written[len(written)-1] += " TO " + tag.To.Text
		}
	}
	if len(written) > 0 {
		row.about = function.FMLRow{Tag: row.Tags[0].From.Text, List: strings.Join(written, " OR ")}
	}
	f.add(row, row.about.Tag)
	return nil
}

func (f *fml) tagTest(tag parse.Tag) (func(value.Value) bool, error) {
	format := f.key.field.Format
	if format.IsText() && tag.To == nil && strings.Contains(tag.From.Text, "$") {
		return func(v value.Value) bool { return expr.FitsMask(v.Trimmed(), tag.From.Text) }, nil
	}
	if format.IsText() {
		format = value.MustFormat("A0") // so that a long tag is not cut to match
	}
	from, fromErr := f.constant(tag.From, format)
	to, toErr := f.constant(cmp.Or(tag.To, tag.From), format)
	return func(v value.Value) bool { return value.Compare(from, v) <= 0 && value.Compare(v, to) <= 0 }, cmp.Or(fromErr, toErr)
}

func (f *fml) addRecap(row *fmlRow) error {
	if row.Recap.Format != "" {
		format, err := value.ParseFormat(row.Recap.Format)
		if err != nil {
			return err
		}
		if !format.Summable() {
			return fmt.Errorf("the format of a RECAP row must be that of a number, and not %s", format)
		}
		row.format = &format
	}
	number := f.numberOf(row.Recap.Name)
	if number < 0 || row.Columns == nil || f.rows[number].Kind != parse.RecapRow {
		f.add(row, row.Recap.Name)
		number = row.number
	} else if row.Title != nil {
		f.rows[number].label = *row.Title
	}
	f.recaps = append(f.recaps, &fmlRecap{Row: row.Row, row: number})
	return nil
}

// numberOf returns the number of the last row with a label, or of Rn; or else -1.
func (f *fml) numberOf(label string) int {
	for _, row := range slices.Backward(f.rows) {
		if row.Label == label || row.Recap != nil && row.Recap.Name == label {
			return row.number
		}
	}
	if n, err := strconv.Atoi(strings.TrimPrefix(label, "R")); err == nil && label[0] == 'R' && 0 < n && n <= len(f.rows) {
		return n - 1
	}
	return -1
}

// A recapScope finds the rows that a RECAP names.
type recapScope struct {
	*fml
	recap *fmlRecap
}

func (s recapScope) Field(name string) (expr.Slot, error) {
	if n := s.numberOf(name); n >= 0 {
		return expr.Slot{Index: n}, nil
	}
	return expr.Slot{}, fmt.Errorf("no row has the label %s; the rows are R1 to R%d", name, len(s.rows))
}

// Call takes label(n), the value of a row in one column.
func (s recapScope) Call(e *parse.Expr) (expr.Slot, bool, error) {
	row := s.numberOf(e.Text)
	if row < 0 {
		return expr.Slot{}, false, nil
	}
	if len(e.Args) != 1 || e.Args[0].Op != parse.Number {
		return expr.Slot{}, true, errors.New("after the label of a row, only the number of a column is supported")
	}
	column, _ := strconv.Atoi(e.Args[0].Text)
	s.recap.columns = append(s.recap.columns, [2]int{row, column - 1})
	return expr.Slot{Index: len(s.rows) + len(s.recap.columns) - 1}, true, nil
}

func (f *fml) compileExpressions() (err error) {
	for _, r := range f.recaps {
		code, err := (&expr.Compiler{Run: f.run, Scope: recapScope{f, r}}).Number(r.Recap.Value)
		if err != nil {
			return err
		}
		r.eval = code.Eval
	}
	for _, row := range f.lines {
		if row.text, err = compileBlock(f.compilerFor(nil), parse.Block{Lines: row.Text}); err != nil {
			return err
		}
	}
	return nil
}

// each calls add with a record once for each row that takes it.
func (f *fml) each(record []value.Value, add func([]value.Value)) {
	v := record[f.key.field.Index]
	f.id = v.AppendKey(f.id[:0])
	rows, known := f.matches[string(f.id)]
	if !known {
		for _, row := range f.rows {
			free := len(rows) == 0 || row.always || f.options.ForMultiple
			if free && !v.IsMissing() && slices.ContainsFunc(row.tests, func(test func(value.Value) bool) bool { return test(v) }) {
				rows = append(rows, row.number)
			}
		}
		f.matches[string(f.id)] = rows
	}
	for _, f.current = range rows {
		add(record)
	}
}

func (f *fml) rowOf(c cell) *fmlRow { return f.rows[c[f.key.Index].Int()] }

// enter tells the FML functions of a cell's row.
func (f *fml) enter(c cell) { f.run.FML = f.rowOf(c).about }

// outer returns the sort fields above FOR.
func (f *fml) outer() []*key { return f.keys[:len(f.keys)-1] }

// complete returns cells with one for every row and every value of ACROSS, in each group above FOR.
func (f *fml) complete(cells []cell) (all []cell) {
	s := f.spreadOf(cells)
	width := max(1, len(s.leaves))
	for group := range runs(cells, grainOf(f.outer()).keys) {
		grid := make([]cell, len(f.rows)*width)
		for _, c := range group {
			c[f.exists.Index] = value.Int(1)
			grid[f.rowOf(c).number*width+s.leaf(c)] = c
		}
		for i := range grid {
			if grid[i] == nil {
				grid[i] = expr.Blank(f.size)
				for _, k := range f.outer() {
					grid[i][k.Index] = group[0][k.Index]
				}
				for _, k := range f.across {
					grid[i][k.Index] = s.leaves[i%width][k.Index]
				}
				grid[i][f.key.Index] = value.Int(i / width)
			}
			grid[i][f.key.shown.Index] = value.Padded(f.rows[i/width].label, f.key.shown.Format.Width)
		}
		all = append(all, grid...)
	}
	return all
}

// tagged returns the cells that are not those of a RECAP, which a total would count twice.
func (f *fml) tagged(cells []cell) []cell {
	return slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return f.rowOf(c).Kind == parse.RecapRow })
}

// compute works out the computed columns and then the RECAP rows, and returns the cells of the rows that are printed.
func (f *fml) compute(cells []cell) (kept []cell) {
	defer func() { f.run.FML = function.FMLRow{} }()
	computes := f.computes[f.early:]
	last := slices.IndexFunc(computes, func(c *compute) bool { return c.side })
	if last < 0 {
		last = len(computes)
	}
	f.plan.compute(f.tagged(cells), computes[:last])
	for grid := range runs(cells, f.outer()) {
		f.computeRows(grid)
	}
	f.plan.compute(cells, computes[last:])
	for row := range runs(cells, f.keys) {
		r := f.rowOf(row[0])
		if !r.NoPrint && (!r.WhenExists || r.Kind != parse.TagRow || !f.sumOf(row, f.exists.Index).IsMissing()) {
			kept = append(kept, row...)
		}
	}
	return kept
}

// computeRows fills the rows of DATA and RECAP in the cells of one group, column by column.
func (f *fml) computeRows(grid []cell) {
	items := slices.DeleteFunc(placed(f.items, repeated), func(i *item) bool { return !i.Format.Summable() || i.visibility == implied })
	width := len(grid) / len(f.rows)
	columns := width * len(items)
	at := func(row, column int) *value.Value {
		if column < 0 || column >= columns {
			return new(value.Missing())
		}
		return &grid[row*width+column/len(items)][items[column%len(items)].Index]
	}
	for _, row := range f.rows {
		for column, e := range row.Data {
			v, err := f.constant(e, value.Format{})
			*at(row.number, column) = v
			if err != nil {
				f.run.Fail(e.Pos, err)
			}
		}
	}
	for _, r := range f.recaps {
		for column := range columns {
			if r.Columns != nil && !slices.Contains(r.Columns, column+1) {
				continue
			}
			var operands []value.Value
			for row := range f.rows {
				operands = append(operands, *at(row, column))
			}
			for _, place := range r.columns {
				operands = append(operands, *at(place[0], place[1]))
			}
			format := cmp.Or(f.rows[r.row].format, &items[column%len(items)].Format)
			*at(r.row, column) = f.fit(r.Pos, r.eval(&expr.Row{Now: operands, Last: expr.Blank(len(operands))}), value.Format{}, *format)
		}
	}
}

// walk visits the rows of one group, with the bars and texts between them.
func (f *fml) walk(w *walker, cells []cell) {
	byRow := map[*fmlRow][]cell{}
	for row := range runs(cells, f.keys) {
		byRow[f.rowOf(row[0])] = row
	}
	for _, row := range f.lines {
		switch {
		case row.Kind == parse.BarRow:
			w.visit(line{kind: barLine, text: value.Padded(*cmp.Or(row.Title, new("-")), 1).String()})
		case row.Kind == parse.TextRow:
			w.text(line{kind: freeLine}, row.text, w.groupRow(cells, false))
		case byRow[row] != nil:
			w.changed = min(w.changed, len(f.keys))
			w.detail(byRow[row])
		}
	}
}
