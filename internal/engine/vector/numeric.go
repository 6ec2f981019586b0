package vector

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// numeric plans arithmetic, or a call of a module that has OnReals, where the tags are constant.
func (c site) numeric() Node {
	name, tags := c.module.Name, c.args[c.plain:]
	varies := func(arg point.Point) bool { return arg.Tag() == nil || arg.Tag().Value.IsLive() }
	arithmetic := (intKernels[name] != nil || realKernels[name] != nil) && c.plain >= 2 && len(tags) == 0
	if !arithmetic && (c.module.OnReals == nil || c.plain == 0 || c.plain > 2 || slices.ContainsFunc(tags, varies)) {
		return nil
	}
	operands := c.operands(0, c.plain)
	return c.byClass(operands, func(classes []*point.Class) Node {
		values := c.variables(operands)
		return c.warily(values, classes, func(c site) Node { return c.calculated(values, classes, arithmetic) })
	})
}

// calculated plans a call on numbers of known classes.
func (c site) calculated(values []Node, classes []*point.Class, arithmetic bool) Node {
	name, tags := c.module.Name, c.args[c.plain:]
	careful := func() Node { return c.direct(values, tags...) }
	sample, result := c.try(classes, tags)
	var quick Node
	switch {
	case result == nil || !slices.ContainsFunc(values, func(n Node) bool { return !isConstant(n) }):
	case arithmetic && c.isStrict() && (name == "Div" || name == "DDiv"):
		quick = c.strictQuotient(values, classes, result)
	case arithmetic:
		quick = c.computed(name, values, classes, result, c.isStrict())
	case result.Type == point.Real:
		quick = c.onReals(c.module.OnReals(c.c, sample), values, classes, result)
	}
	if quick == nil {
		return careful()
	}
	return &checked{c.newBase(), quick, c.later(careful)}
}

// try calls the module on the number 1 of each class, so that the module itself tells the class of the result.
// That is nil if a class is not one of numbers, or the call fails.
func (c site) try(classes []*point.Class, tags []point.Point) (sample []point.Point, result *point.Class) {
	for _, class := range classes {
		if !IsNumber(class) {
			return nil, nil
		}
		one, _ := class.Dim.FromNumber(point.IntNumber(1))
		sample = append(sample, one)
	}
	sample = append(sample, tags...)
	p, _, _ := c.c.Try(func() (point.Point, error) { return c.c.CallEntry(c.module, slices.Clone(sample)...) })
	return sample, p.Class()
}

// onReals plans f of one or two operands. It returns nil if f is nil.
func (p *Plan) onReals(f eval.RealFunc, args []Node, classes []*point.Class, result *point.Class) Node {
	if f == nil {
		return nil
	}
	x := p.asReals(args[0], classes[0])
	y := x
	if len(args) == 2 {
		y = p.asReals(args[1], classes[1])
	}
	return p.operate(func(out, a, b *vec, rows []uint16) bool {
		var gaps uint64
		for _, row := range rows {
			r := f(a.reals()[row&mask], b.reals()[row&mask]) + 0
			out.reals()[row&mask], gaps = r, gaps|math.Float64bits(r-r)
		}
		return infinite(gaps)
	}, x, y, result)
}

// extreme plans Min or Max of two numbers as a choice between them. The first wins a tie.
func (c site) extreme() Node {
	if c.plain != 2 || len(c.args) != 2 {
		return nil
	}
	operands, beats := c.operands(0, 2), "LT"
	if c.module.Name == "Max" {
		beats = "GT"
	}
	return c.byClass(operands, func(classes []*point.Class) Node {
		values := c.variables(operands)
		if test := c.compared(beats, []Node{values[1], values[0]}, []*point.Class{classes[1], classes[0]}); test != nil {
			return c.choose(test, values[1], values[0])
		}
		return c.direct(values)
	})
}
