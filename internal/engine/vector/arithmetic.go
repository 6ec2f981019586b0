package vector

import (
	"math"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A kernel works out rows of out from two vecs. It reports whether any met something out of the
// ordinary, such as an overflow or a division by zero.
type kernel func(out, a, b *vec, rows []uint16) (trouble bool)

// An operation runs a kernel. A batch with trouble is given to the module itself, which alone knows the outcome.
type operation struct {
	base
	kernel kernel
	a, b   Node
	tag    uint32
}

func (n *operation) eval(w *Worker, rows []uint16) *vec {
	a := w.eval(n.a, rows)
	b := w.eval(n.b, rows)
	out := w.local(n).out.reset()
	w.trouble = n.kernel(out, a, b, rows) || w.trouble
	out.tag = n.tag
	return out
}

// A checked is a tree of operations, and the slow way to the same result.
type checked struct {
	base
	quick, careful Node
}

func (n *checked) eval(w *Worker, rows []uint16) *vec {
	w.trouble = false
	v := w.eval(n.quick, rows)
	if !w.trouble {
		return v
	}
	return w.eval(n.careful, rows)
}

func addInts(out, a, b *vec, rows []uint16) bool {
	var wrapped int64
	for _, row := range rows {
		x, y := a.bits[row&mask], b.bits[row&mask]
		out.bits[row&mask] = x + y
		wrapped |= (x ^ (x + y)) & (y ^ (x + y))
	}
	return wrapped < 0
}

func subtractInts(out, a, b *vec, rows []uint16) bool {
	var wrapped int64
	for _, row := range rows {
		x, y := a.bits[row&mask], b.bits[row&mask]
		out.bits[row&mask] = x - y
		wrapped |= (x ^ y) & (x ^ (x - y))
	}
	return wrapped < 0
}

// isSmall reports whether a vec's whole numbers are known to be such that no product of two can overflow.
func (v *vec) isSmall() bool { return v.bounded && v.lo > math.MinInt32 && v.hi < math.MaxInt32 }

func multiplyInts(out, a, b *vec, rows []uint16) bool {
	if a.isSmall() && b.isSmall() {
		z := out.bits
		x, y := a.bits, b.bits
		for _, row := range rows {
			z[row&mask] = x[row&mask] * y[row&mask]
		}
		out.bounded = true
		out.lo = min(a.lo*b.lo, a.lo*b.hi, a.hi*b.lo, a.hi*b.hi)
		out.hi = max(a.lo*b.lo, a.lo*b.hi, a.hi*b.lo, a.hi*b.hi)
		return false
	}
	var wrapped int64
	for _, row := range rows {
		x, y := a.bits[row&mask], b.bits[row&mask]
		hi, lo := bits.Mul64(uint64(x), uint64(y))
		out.bits[row&mask] = int64(lo)
		wrapped |= (int64(hi) - x>>63&y - y>>63&x) ^ int64(lo)>>63
	}
	return wrapped != 0
}

func divideInts(out, a, b *vec, rows []uint16) (trouble bool) {
	for _, row := range rows {
		x, y := a.bits[row&mask], b.bits[row&mask]
		out.bits[row&mask] = 0
		if y != 0 {
			out.bits[row&mask] = x / y
		}
		trouble = trouble || x == math.MinInt64
	}
	return trouble
}

func remainder(out, a, b *vec, rows []uint16) bool {
	for _, row := range rows {
		if b.bits[row&mask] == 0 {
			return true
		}
		out.bits[row&mask] = a.bits[row&mask] % b.bits[row&mask]
	}
	return false
}

// divideRounded divides by positive numbers, and rounds halves away from zero.
func divideRounded(out, a, b *vec, rows []uint16) bool {
	for _, row := range rows {
		x, y := a.bits[row&mask], b.bits[row&mask]
		out.bits[row&mask] = x/y + x%y/(y/2)
	}
	return false
}

// infinite reports whether a real that has been ORed in as x-x was not finite.
func infinite(gaps uint64) bool { return gaps<<1 != 0 }

func addReals(out, a, b *vec, rows []uint16) bool {
	var gaps uint64
	z := out.reals()
	x, y := a.reals(), b.reals()
	for i := range rows {
		r := x[rows[i]&mask] + y[rows[i]&mask]
		z[rows[i]&mask], gaps = r, gaps|math.Float64bits(r-r)
	}
	return infinite(gaps)
}

func subtractReals(out, a, b *vec, rows []uint16) bool {
	var gaps uint64
	z := out.reals()
	x, y := a.reals(), b.reals()
	for i := range rows {
		r := x[rows[i]&mask] - y[rows[i]&mask]
		z[rows[i]&mask], gaps = r, gaps|math.Float64bits(r-r)
	}
	return infinite(gaps)
}

// Adding 0 turns a negative zero into zero.
func multiplyReals(out, a, b *vec, rows []uint16) bool {
	var gaps uint64
	z := out.reals()
	x, y := a.reals(), b.reals()
	for i := range rows {
		r := float64(x[rows[i]&mask]*y[rows[i]&mask]) + 0
		z[rows[i]&mask], gaps = r, gaps|math.Float64bits(r-r)
	}
	return infinite(gaps)
}

func divideReals(out, a, b *vec, rows []uint16) bool {
	var gaps uint64
	z := out.reals()
	x, y := a.reals(), b.reals()
	for i := range rows {
		r := 0.0
		if divisor := y[rows[i]&mask]; divisor != 0 {
			r = x[rows[i]&mask]/divisor + 0
		}
		z[rows[i]&mask], gaps = r, gaps|math.Float64bits(r-r)
	}
	return infinite(gaps)
}

func intsToReals(out, a, _ *vec, rows []uint16) bool {
	z, x := out.reals(), a.bits
	for i := range rows {
		z[rows[i]&mask] = float64(x[rows[i]&mask])
	}
	return false
}

func roundReals(out, a, _ *vec, rows []uint16) (trouble bool) {
	for _, row := range rows {
		x := a.reals()[row&mask]
		out.bits[row&mask], trouble = int64(math.Round(x)), trouble || !(math.Abs(x) < 1<<63)
	}
	return trouble
}

// A relabel gives points of one class another, and leaves their bits alone.
type relabel struct {
	base
	arg Node
	tag uint32
}

func (n *relabel) eval(w *Worker, rows []uint16) *vec {
	v, out := w.eval(n.arg, rows), &w.local(n).out
	out.bits = v.bits
	out.tag = n.tag
	out.mixed = false
	out.bounded = v.bounded
	out.lo = v.lo
	out.hi = v.hi
	return out
}

func decimals(class *point.Class) int {
	if class.Type == point.Fixed {
		return class.Dim.Decimals
	}
	return 0
}

func (p *Plan) operate(k kernel, a, b Node, class *point.Class) Node {
	return &operation{p.newBase(), k, a, b, class.ID}
}

// asReals plans the numbers of a class as reals.
func (p *Plan) asReals(n Node, class *point.Class) Node {
	num := p.c.Num.Class(point.Single)
	if k, ok := n.(*constant); ok {
		number, _ := k.value.Number()
		return p.constant(p.c.Num.Real(number.Float()))
	} else if class.Rep == point.RepReal {
		return n
	}
	n = p.operate(intsToReals, n, n, num)
	if decimals(class) > 0 {
		return p.operate(divideReals, n, p.constant(p.c.Num.Real(math.Pow10(decimals(class)))), num)
	}
	return n
}

// rescaled plans whole numbers with some decimals as the points of a class, rounded.
func (p *Plan) rescaled(n Node, have int, class *point.Class) Node {
	switch want := decimals(class); {
	case have < want:
		return p.operate(multiplyInts, n, p.constant(p.c.Int.Int(point.Pow10(want-have))), class)
	case have > want:
		return p.operate(divideRounded, n, p.constant(p.c.Int.Int(point.Pow10(have-want))), class)
	}
	return &relabel{p.newBase(), n, class.ID}
}

// converted plans the conversion of points of a class to d, where that cannot fail and needs no module. Otherwise it is nil.
func (p *Plan) converted(n Node, class *point.Class, d *point.Dim) Node {
	to := d.Class(point.Single)
	switch {
	case class.Dim == d:
		return &relabel{p.newBase(), n, class.ID}
	case class.Kind != point.Single || d == p.c.Dim:
	case class.Type == d.Type && (d.Type == point.Integer || d.Type == point.Real || d.Type == point.UDate || d.Type == point.Dictionary && d.Dict == class.Dim.Dict):
		return &relabel{p.newBase(), n, to.ID}
	case d.Type == point.Real && IsNumber(class) && class.Type.IsNumber():
		return &relabel{p.newBase(), p.asReals(n, class), to.ID}
	case d.Type == point.Integer && IsNumber(class) && class.Rep == point.RepInt:
		return p.rescaled(n, decimals(class), to)
	}
	return nil
}

var (
	intKernels  = map[string]kernel{"Plus": addInts, "Minus": subtractInts, "Mult": multiplyInts, "Div": divideInts, "MthMod": remainder}
	realKernels = map[string]kernel{"Plus": addReals, "Minus": subtractReals, "Mult": multiplyReals, "Div": divideReals, "DDiv": divideReals}
)

// computed plans arithmetic on two or more operands of known classes, whose result is of the given class.
// It returns nil if there are no kernels for them.
func (p *Plan) computed(module string, args []Node, classes []*point.Class, result *point.Class, strict bool) Node {
	fitted := func(n Node, have int) Node {
		if strict && have > decimals(result) {
			return p.narrow(n, false, have, result)
		}
		return p.rescaled(n, have, result)
	}
	additive := module == "Plus" || module == "Minus"
	odd := func(class *point.Class) bool {
		return !IsNumber(class) || class.Type.IsDate() && (!additive || class.Rep != point.RepInt)
	}
	if odd(result) || result.Type == point.Logical || slices.ContainsFunc(classes, odd) {
		return nil
	}
	hasReal := slices.ContainsFunc(classes, func(class *point.Class) bool { return class.Rep == point.RepReal })
	places := 0
	for _, class := range classes {
		places = max(places, decimals(class))
	}
	switch {
	case hasReal || result.Rep == point.RepReal && places == 0 && module == "DDiv":
		if realKernels[module] == nil || result.Type == point.Fixed && !strict || p.c.Epsilon[1] != 0 {
			return nil
		}
		n := p.asReals(args[0], classes[0])
		for i := 1; i < len(args); i++ {
			n = p.operate(realKernels[module], n, p.asReals(args[i], classes[i]), result)
		}
		if result.Rep == point.RepInt && strict {
			return p.narrow(n, true, 0, result)
		} else if result.Rep == point.RepInt {
			return p.operate(roundReals, n, n, result)
		}
		return n
	case result.Rep == point.RepReal || intKernels[module] == nil:
	case module == "Mult" && decimals(classes[0])+decimals(classes[1]) <= point.MaxDecimals:
		return fitted(p.operate(multiplyInts, args[0], args[1], result), decimals(classes[0])+decimals(classes[1]))
	case additive || places == 0:
		var n Node
		for i, arg := range args {
			if gap := places - decimals(classes[i]); gap > 0 {
				arg = p.operate(multiplyInts, arg, p.constant(p.c.Int.Int(point.Pow10(gap))), result)
			}
			if i == 0 {
				n = arg
			} else {
				n = p.operate(intKernels[module], n, arg, result)
			}
		}
		return fitted(n, places)
	}
	return nil
}
