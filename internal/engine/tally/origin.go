package tally

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An Origin is the Tally that made some bindings, so that Why can find the records behind one.
type Origin struct {
	request *Request
	group   *group
	term    int
	prefix  []point.Point
	context []point.Point // as the Tally found it
}

// origins has the latest Tally of each place and Bind.
type origins struct{ byPlace map[place][]*Origin }

type place struct {
	file string
	line int
}

// mostOrigins bounds those of one place, which a loop may visit with many prefixes.
const mostOrigins = 64

func placeOf(pos point.Pos) (p place) {
	if pos.Line != nil {
		p = place{pos.Line.File, pos.Line.Number}
	}
	return p
}

// keepOrigin notes where the bindings of one Bind come from.
func (o *output) keepOrigin(term int, prefix []point.Point, pos point.Pos) {
	all := point.State[origins](o.c.Space)
	if all.byPlace == nil {
		all.byPlace = map[place][]*Origin{}
	}
	same := func(old *Origin) bool {
		return slices.EqualFunc(old.prefix, prefix, point.Equal) && len(old.group.by) == len(o.by)
	}
	kept := slices.DeleteFunc(all.byPlace[placeOf(pos)], same)
	kept = kept[max(len(kept)-mostOrigins, 0):]
	all.byPlace[placeOf(pos)] = append(kept, &Origin{o.request, o.group, term, prefix, o.c.Points()})
}

// OriginOf returns the Tally of this run that made a binding, or nil.
func OriginOf(c *eval.Ctx, b *bind.Binding) *Origin {
	for _, o := range slices.Backward(point.State[origins](c.Space).byPlace[placeOf(b.Pos)]) {
		if len(b.Points) == len(o.prefix)+len(o.group.by) && slices.EqualFunc(b.Points[:len(o.prefix)], o.prefix, point.Equal) {
			return o
		}
	}
	return nil
}

// Operation is the name of what the Tally did with its terms.
func (o *Origin) Operation() string { return o.group.op.String() }

// Describe gives the Tally in short.
func (o *Origin) Describe() string {
	const most = 40
	text := "Tally " + o.Operation()
	if o.term < len(o.group.terms) {
		text += "::" + o.group.terms[o.term].Unquote().Cut(most)
	}
	return text
}

// Retrace reads the source again, in the context of the Tally, and visits each element that went into a binding, with its term.
// It fails if reading again could have an effect, or if the elements do not give the binding's value.
func (o *Origin) Retrace(b *bind.Binding, visit func(element, amount point.Point)) error {
	r, g := o.request, o.group
	c := r.c
	if !o.canRetrace() {
		return eval.Failf("this Tally cannot be run again, as it has effects, or depends on the order of its source")
	}
	frame := c.Push()
	defer c.Pop(frame)
	for _, p := range c.Points() {
		c.Hide(p.Dim())
	}
	for _, p := range o.context {
		c.Set(p)
	}
	var sum, size, count float64
	err := c.Each(r.source, func(element point.Point) error {
		defer c.Pop(c.Push())
		c.Set(element)
		amount, err := o.amountFor(b.Points[len(o.prefix):])
		if err != nil || !amount.Valid() {
			return err
		}
		n, _ := amount.Number()
		sum += n.Float()
		size += math.Abs(n.Float())
		count++
		visit(element, amount)
		return nil
	})
	if g.op == opAverage {
		sum /= count
	}
	n, isNumber := b.Value.Number()
	if err == nil && isNumber && (g.op <= opSum || g.op == opAverage) && math.Abs(n.Float()-sum) > 1e-9*size {
		err = eval.Failf("they now give %s, so the result was rounded, or they or their rules have changed", point.FormatReal(sum))
	}
	return err
}

func (o *Origin) canRetrace() bool {
	r, g := o.request, o.group
	tags := []point.Point{r.positions, r.index, r.while, r.after, r.running, r.do, g.values, g.do}
	ordered := r.skip > 0 || r.sample > 1 || r.limit != math.MaxInt64 || r.position != nil || r.shell != nil
	nested := r.contexts != nil || r.parent.Value.Valid() || g.needs != 0 || slices.ContainsFunc(r.groups, func(g *group) bool { return g.once })
	if r.source == nil || r.source.IsLazy() || ordered || nested || slices.ContainsFunc(tags, point.Point.Valid) {
		return false
	}
	return !r.c.ReadsOf(slices.Concat(g.terms, g.by, []point.Point{r.test, g.test})...).Effect.Valid()
}

// amountFor gives the term for the context's element, or the zero Point if that has other keys or fails a test.
func (o *Origin) amountFor(keys []point.Point) (point.Point, error) {
	c, g := o.request.c, o.group
	for _, test := range []point.Point{o.request.test, g.test} {
		if !test.Valid() {
			continue
		}
		if passes, err := c.AsBool(test); !passes {
			return point.Point{}, err
		}
	}
	for i, by := range g.by {
		if key, err := c.Body(by); err != nil || !point.Equal(key, keys[i]) {
			return point.Point{}, err
		}
	}
	if o.term >= len(g.terms) {
		return c.Int.Int(1), nil
	}
	return c.Body(g.terms[o.term])
}
