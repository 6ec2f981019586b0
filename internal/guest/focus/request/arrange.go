package request

import (
	"iter"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// arrange puts gathered cells in their final order, computes their fields, and drops those not wanted.
func (p *plan) arrange(cells []cell) []cell {
	if slices.ContainsFunc(p.keys, func(k *key) bool { return k.Total }) {
		p.compute(cells, p.computes[:p.early])
		p.sortByTotals(cells)
	}
	cells = p.limit(cells)
	p.compute(cells, p.computes[p.early:])
	if len(p.tests) == 0 {
		return cells
	}
	var kept []cell
	for row := range p.withLast(cells) {
		if !slices.ContainsFunc(p.tests, func(test func(*expr.Row) bool) bool { return !test(row) }) {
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
			if row.Now, row.Last = c, row.Now; p.run.Err != nil || !yield(row) {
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

// rows yields the cells of each row of the report.
func (p *plan) rows(cells []cell) iter.Seq[[]cell] {
	if p.across == nil {
		return slices.Chunk(cells, 1)
	}
	return runs(cells, p.keys)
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
				total = sumOf(row, k.source.Index)
			}
			for _, c := range row {
				c[k.Index] = convert(total)
			}
		}
	}
	slices.SortStableFunc(cells, func(a, b cell) int { return compareCells(p.keys, a, b) })
}

func sumOf(cells []cell, index int) value.Value {
	values := make([]value.Value, len(cells))
	for i, c := range cells {
		values[i] = c[index]
	}
	return value.Sum(values)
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
				if left--; left < 0 {
					break
				}
				kept = append(kept, equal...)
			}
		}
		cells = kept
	}
	return cells
}

func (p *plan) compute(cells []cell, computes []*compute) {
	for _, c := range computes {
		if len(c.series) > 0 {
			p.computeSeries(cells, c)
		}
		for row := range p.withLast(cells) {
			row.Now[c.Index] = c.eval(row)
		}
	}
}

// computeSeries gives each cell the values of MIRR and XIRR for its group.
func (p *plan) computeSeries(cells []cell, c *compute) {
	var keys []*key
	if level, err := p.level(c.within); err == nil && c.within != "TABLE" {
		keys = p.keys[:level+1]
	}
	groups := map[string][]expr.Row{}
	for row := range p.withLast(cells) {
		var id []byte
		for _, k := range keys {
			if !k.Total || k == keys[len(keys)-1] {
				id = row.Now[k.Index].AppendKey(id)
			}
		}
		groups[string(id)] = append(groups[string(id)], *row)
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

// total returns a cell with the sums of cells. What cannot be summed is as in the last of them.
func (p *plan) total(cells []cell, recompute bool) cell {
	total := slices.Clone(cells[len(cells)-1])
	for _, m := range p.measures {
		if m.Format.Summable() && (m.shown || recompute && m.prefix != "TOT") {
			total[m.Index] = sumOf(cells, m.Index)
		}
	}
	for _, c := range p.computes {
		switch {
		case recompute:
			for _, s := range c.series {
				var rows []expr.Row
				for row := range p.withLast(cells) {
					rows = append(rows, *row)
				}
				total[s.index] = s.eval(rows)
			}
			total[c.Index] = c.eval(&expr.Row{Now: total, Last: expr.Blank(p.size)})
		case c.Format.Summable():
			total[c.Index] = sumOf(cells, c.Index)
		}
	}
	return total
}
