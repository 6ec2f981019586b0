package request

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// noteFormats has the format of each name in a heading that tells of the report itself.
var noteFormats = map[string]string{"TABPAGENO": "I5", "TABLASTPAGE": "I5", "REQUEST.FILTERS": "A0"}

// A block is compiled quoted lines.
type block struct {
	lines        []func(*expr.Row) string
	center, once bool
}

// A sortBreak is a compiled option of ON field.
type sortBreak struct {
	parse.Break
	subhead, subfoot block
	totals           *totals
	recaps           []*recap
	when             func(*expr.Row) bool
}

// A groupSum is a slot for ST.field or, if it is cumulative, for CT.field.
type groupSum struct {
	index, source int
	cumulative    bool
}

// compilerFor returns the compiler for what speaks of a group of some sort fields.
func (p *plan) compilerFor(keys []*key) *expr.Compiler {
	return &expr.Compiler{Run: p.run, Scope: &rowScope{plan: p, group: grainOf(keys)}}
}

func compileBlock(c *expr.Compiler, b parse.Block) (block, error) {
	compiled := block{center: b.Center, once: b.Once}
	for _, t := range b.Lines {
		line, err := c.Template(t)
		if err != nil {
			return compiled, err
		}
		compiled.lines = append(compiled.lines, line)
	}
	return compiled, nil
}

func (p *plan) compileText() error {
	if _, err := p.newRecaps(p.Recaps, nil); err != nil {
		return err
	}
	var breaks []*sortBreak
	for _, option := range p.Breaks { // all the RECAP fields come first, as any line may show them
		b, err := p.newBreak(option)
		if err != nil {
			return option.Wrap(err)
		}
		breaks = append(breaks, b)
	}
	for _, b := range breaks {
		if err := p.compileBreakText(b); err != nil {
			return err
		}
	}
	for i, b := range slices.Concat(p.Heading, p.Footing) {
		compiled, err := compileBlock(p.compilerFor(nil), b)
		if err != nil {
			return err
		}
		if i < len(p.Heading) {
			p.heading = append(p.heading, compiled)
		} else {
			p.footing = append(p.footing, compiled)
		}
	}
	if p.fml != nil {
		return p.fml.compileExpressions()
	}
	return nil
}

func (p *plan) newBreak(option parse.Break) (*sortBreak, error) {
	level, err := p.level(option.Field)
	if err != nil {
		return nil, err
	}
	b := &sortBreak{Break: option}
	for i, k := range p.keys[:level+1] {
		if i == level || b.Higher && !k.Total {
			k.breaks = append(k.breaks, b)
		}
	}
	if b.totals, err = p.newTotals(b.Totals); err != nil {
		return nil, err
	}
	b.recaps, err = p.newRecaps(b.Recaps, p.keys[:level+1])
	return b, err
}

func (p *plan) compileBreakText(b *sortBreak) (err error) {
	c := p.compilerFor(p.keys[:p.place(p.keys, b.Field)+1])
	if b.subhead, err = compileBlock(c, parse.Block{Lines: b.Subhead}); err != nil {
		return err
	}
	if b.subfoot, err = compileBlock(c, parse.Block{Lines: b.Subfoot}); err != nil {
		return err
	}
	if b.When != nil {
		b.when, err = c.Condition(b.When)
	}
	return err
}

// offsetOf returns where a piece of the result's cells starts.
func (r *Result) offsetOf(group []cell) int { return cap(r.cells) - cap(group) }

// groupRow returns the first or last row of a group, with the group's sums.
func (w *walker) groupRow(group []cell, last bool) *expr.Row {
	row := &expr.Row{Now: expr.Blank(w.size), Last: expr.Blank(w.size)}
	if len(group) > 0 {
		at := w.offsetOf(group)
		end := at + len(group)
		if last {
			at = end - 1
		}
		copy(row.Now, w.cells[at])
		if at > 0 {
			row.Last = w.cells[at-1]
		}
		for i, s := range w.sums {
			if s.cumulative {
				row.Now[s.index] = w.sumUpTo(i, end)
			} else {
				row.Now[s.index] = w.sumOf(group, s.source)
			}
		}
	}
	for name, slot := range w.notes {
		switch name {
		case "TABPAGENO":
			row.Now[slot.Index] = value.Int(w.page)
		case "REQUEST.FILTERS":
			row.Now[slot.Index] = value.Text(strings.Join(w.Filters, "\n"))
		default:
			row.Now[slot.Index] = value.Int(w.lastPage)
		}
	}
	return row
}

// A runningSum is the sum of the first cells of a result.
type runningSum struct {
	cells int
	sum   value.Value
}

// sumUpTo returns one of the sums over the cells before end. It goes on from where it last stopped, if it can.
func (w *walker) sumUpTo(which, end int) value.Value {
	source, so := w.sums[which].source, w.running[which]
	if so.cells == 0 || end < so.cells || w.grains[source] != nil {
		so = runningSum{sum: value.Missing()}
	}
	so = runningSum{end, value.Sum([]value.Value{so.sum, w.sumOf(w.cells[so.cells:end], source)})}
	w.running[which] = so
	return so.sum
}
