package request

import (
	"iter"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// arrange puts gathered cells in their final order, computes their fields, and drops those not wanted.
func (p *plan) arrange(cells []cell) []cell {
	cells = p.passing(cells, p.grouped)
	if p.fml != nil {
		cells = p.fml.complete(cells)
	}
	if slices.ContainsFunc(p.keys, func(k *key) bool { return k.Total }) {
		p.compute(cells, p.computes[:p.early])
		p.sortByTotals(cells)
	}
	cells = p.limit(cells)
	p.rank(cells)
	if p.fml != nil {
		cells = p.fml.compute(cells)
	} else {
		p.compute(cells, p.computes[p.early:])
	}
	cells = p.passing(cells, p.tests)
	p.computeRecaps(cells)
	return cells
}

// passing returns the cells that pass all the tests.
func (p *plan) passing(cells []cell, tests []func(*expr.Row) bool) (kept []cell) {
	if len(tests) == 0 {
		return cells
	}
	for row := range p.withLast(cells) {
		if !slices.ContainsFunc(tests, func(test func(*expr.Row) bool) bool { return !test(row) }) {
			kept = append(kept, row.Now)
		}
	}
	return kept
}

// withLast yields each cell with the one before it.
func (p *plan) withLast(cells []cell) iter.Seq[*expr.Row] {
	return func(yield func(*expr.Row) bool) {
		row := &expr.Row{Now: expr.Blank(p.size)}
		for _, c := range cells {
			row.Now, row.Last = c, row.Now
			if p.run.Err != nil || !yield(row) {
				return
			}
		}
	}
}

// runs yields each run of cells that are equal in the keys.
func runs(cells []cell, keys []*key) iter.Seq[[]cell] {
	return func(yield func([]cell) bool) {
		for len(cells) > 0 {
			n := 1
			for n < len(cells) && compareCells(keys, cells[0], cells[n]) == 0 {
				n++
			}
			if !yield(cells[:n]) {
				return
			}
			cells = cells[n:]
		}
	}
}

// heads returns the first cell of each run of a grain.
func heads(cells []cell, g *grain) (first []cell) {
	if g == nil {
		return cells
	}
	for run := range runs(cells, g.keys) {
		first = append(first, run[0])
	}
	return first
}

// rows yields the cells of each row of the report.
func (p *plan) rows(cells []cell) iter.Seq[[]cell] {
	if p.across != nil && p.Verb != "PRINT" {
		return runs(cells, p.keys)
	}
	return slices.Chunk(cells, 1)
}

func (p *plan) sortByTotals(cells []cell) {
	for _, k := range p.keys {
		if !k.Total {
			continue
		}
		convert := p.converter(k.Pos, k.source.Format, k.Format)
		for row := range p.rows(cells) {
			total := row[len(row)-1][k.source.Index]
			if len(row) > 1 && k.source.Format.Summable() {
				total = p.sumOf(row, k.source.Index)
			}
			setAll(row, k.Index, convert(total))
		}
	}
	slices.SortStableFunc(cells, func(a, b cell) int { return compareCells(p.keys, a, b) })
}

// limit keeps the first n values of each sort field that has HIGHEST n or LOWEST n.
func (p *plan) limit(cells []cell) []cell {
	for level, k := range p.keys {
		if k.Limit < 0 {
			continue
		}
		var kept []cell
		for higher := range runs(cells, p.keys[:level]) {
			left := k.Limit
			for equal := range runs(higher, p.keys[level:level+1]) {
				if left == 0 {
					break
				}
				left--
				kept = append(kept, equal...)
			}
		}
		cells = kept
	}
	return cells
}

// rank numbers the values of each RANKED sort field within the groups above it.
func (p *plan) rank(cells []cell) {
	for level, k := range p.keys {
		if k.Rank == nil {
			continue
		}
		for higher := range runs(cells, p.keys[:level]) {
			n := 0
			for equal := range runs(higher, p.keys[level:level+1]) {
				n++
				setAll(equal, k.rank.Index, value.Int(n))
			}
		}
	}
}

func (p *plan) compute(cells []cell, computes []*compute) {
	for _, c := range computes {
		for _, prepare := range c.prepare {
			prepare(cells)
		}
		if len(c.series) > 0 {
			p.computeSeries(cells, c)
		}
		g := p.grains[c.Index]
		for row := range p.withLast(heads(cells, g)) {
			if p.fml != nil {
				p.fml.enter(row.Now)
			}
			row.Now[c.Index] = c.eval(row)
		}
		if g != nil {
			for run := range runs(cells, g.keys) {
				setAll(run, c.Index, run[0][c.Index])
			}
		}
	}
}

// appendKey appends bytes that are the same for the cells of one group.
func (g *grain) appendKey(id []byte, c cell) []byte {
	for _, k := range g.keys {
		id = c[k.Index].AppendKey(id)
	}
	return id
}

// computeSeries gives each cell the values of MIRR and XIRR for its group.
func (p *plan) computeSeries(cells []cell, c *compute) {
	groups := map[string][]expr.Row{}
	for row := range p.withLast(cells) {
		id := string(c.within.appendKey(nil, row.Now))
		groups[id] = append(groups[id], *row)
	}
	for _, s := range c.series {
		for _, rows := range groups {
			v := s.eval(rows)
			for _, row := range rows {
				row.Now[s.index] = v
			}
		}
	}
}
