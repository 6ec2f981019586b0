package vector

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// isStrict reports whether the call is of an operator after Set Strict.
func (c site) isStrict() bool { return c.module != c.c.Modules.Find(c.what.Expr().Module) }

// A narrowed puts each result of strict arithmetic on its usual dimension if that can hold it exactly, and otherwise on Num.
type narrowed struct {
	base
	arg      Node
	isReal   bool
	have     int // the decimals of arg, unless it is real
	to, real *point.Class
}

func (p *Plan) narrow(n Node, isReal bool, have int, to *point.Class) Node {
	return &narrowed{p.newBase(), n, isReal, have, to, p.c.Num.Class(point.Single)}
}

func (n *narrowed) eval(w *Worker, rows []uint16) *vec {
	v, out := w.eval(n.arg, rows), w.local(n).out.reset()
	tags, places := out.ownTags(), decimals(n.to)
	if n.isReal {
		for _, row := range rows {
			out.bits[row&mask], tags[row&mask] = v.bits[row&mask], n.real.ID
			if units, ok := point.ExactUnits(v.reals()[row&mask], places); ok {
				out.bits[row&mask], tags[row&mask] = units, n.to.ID
			}
		}
		return out
	}
	step, scale := point.Pow10(n.have-places), math.Pow10(n.have)
	for _, row := range rows {
		units := v.bits[row&mask]
		out.bits[row&mask], tags[row&mask] = units/step, n.to.ID
		if units%step != 0 {
			out.reals()[row&mask], tags[row&mask] = float64(units)/scale, n.real.ID
			w.trouble = w.trouble || units > 1<<53 || units < -1<<53 // the division would round twice
		}
	}
	return out
}

// strictQuotient plans a / b, which fails where b is 0.
func (p *Plan) strictQuotient(args []Node, classes []*point.Class, result *point.Class) Node {
	quotient := p.computed("DDiv", args, classes, result, false)
	if quotient == nil {
		return nil
	}
	isZero := &comparison{base: p.newBase(), args: [2]Node{args[1], p.constant(classes[1].Point(0))}}
	return p.choose(isZero, p.constant(point.Point{}), quotient)
}

// A wary is an operator outside a strict file. Until it has found a row on which Set Strict would give
// another result, it works out both, so that it warns just when the row way would.
type wary struct {
	base
	call            *point.Expr
	operands        []Node
	plain, strictly Node
	done            atomic.Bool
}

// warily plans an operator of known classes. plan does so for one of its two modules.
func (c site) warily(operands []Node, classes []*point.Class, plan func(c site) Node) Node {
	call := c.what.Expr()
	strict := c
	strict.module = c.c.Strictly(call)
	if strict.module == nil || len(classes) == 2 && c.module.Agrees != nil && c.module.Agrees(classes[0], classes[1]) {
		return plan(c)
	}
	samples := make([]point.Point, len(classes))
	for i, class := range classes {
		samples[i] = class.Dim.Special(point.Sample)
	}
	if !c.c.FromData(call, samples) {
		return plan(c)
	}
	return &wary{base: c.newBase(), call: call, operands: operands, plain: plan(c), strictly: plan(strict)}
}

func (n *wary) eval(w *Worker, rows []uint16) *vec {
	v := w.eval(n.plain, rows)
	if n.done.Load() {
		return v
	}
	spoilt, anySpoilt := w.spoilt, w.anySpoilt
	strictly := w.eval(n.strictly, rows)
	w.spoilt, w.anySpoilt = spoilt, anySpoilt
	pool := w.plan.pool
	i := slices.IndexFunc(rows, func(row uint16) bool {
		a, b := v.at(row), strictly.at(row)
		return a != b && a.Tag != failed && (b.Tag == failed || !bind.SameValue(pool.Point(a), pool.Point(b)))
	})
	if i < 0 || w.err != nil {
		return v
	}
	var operands []point.Point
	for _, operand := range n.operands {
		operands = append(operands, pool.Point(w.eval(operand, rows).at(rows[i])))
	}
	n.done.Store(true)
	w.locked(func() { w.plan.c.CompareWays(n.call, operands, pool.Point(v.at(rows[i]))) })
	return v
}
