package list

import (
	"math/rand/v2"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/growing"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (h *chain) nth(arg point.Point) (none point.Point, err error) {
	p, err := h.c.Get(arg)
	switch {
	case err != nil:
		return none, err
	case p.AsDim() != nil:
		return h.firstOn(p)
	case p.IsList() || p.Kind() == point.Compound:
		return h.several(p)
	}
	if _, ok := p.Number(); !ok {
		return none, eval.Wrong(arg, p, "a position, a list or range of them, or a dimension")
	}
	n, err := h.c.AsInt(p)
	if err != nil {
		return none, err
	}
	if h.l.IsLazy() && n > 0 {
		start, err := h.leading(int(n))
		h.l = point.ListOf(start)
		if err != nil {
			return none, err
		}
	}
	l, length, err := h.whole()
	if err != nil {
		return none, err
	}
	if i, ok := indexOf(n, length); ok {
		return l.At(i), nil
	}
	return none, eval.Failf("Nth:: got %d, but the list has %d elements", n, length)
}

// indexOf turns a position, from 1 or back from -1, into an index.
func indexOf(position int64, length int) (int, bool) {
	i := int(position) - 1
	if position < 0 {
		i = length + int(position)
	}
	return i, i >= 0 && i < length
}

// several is Nth:: with a list or range of positions.
func (h *chain) several(positions point.Point) (point.Point, error) {
	l, length, err := h.whole()
	if err != nil {
		return positions, err
	}
	var found []point.Point
	add := func(lo, hi point.Point) error {
		from, err := h.c.AsInt(lo)
		if err != nil {
			return err
		}
		to, err := h.c.AsInt(hi)
		for n := max(from, int64(-length)); n <= min(to, int64(length)) && err == nil; n++ {
			if i, ok := indexOf(n, length); ok {
				found = append(found, l.At(i))
			}
			err = point.ReserveNext(found)
		}
		return err
	}
	if !positions.IsList() {
		positions = h.c.MakeList(positions)
	}
	err = h.c.Each(positions.List(), func(p point.Point) (err error) {
		if p, err = h.c.Element(p); err == nil && p.Kind() != point.Compound {
			return add(p, p)
		}
		for spans := p.Spans(); len(spans) > 0 && err == nil; spans = spans[1:] {
			err = add(spans[0].Lo, spans[0].Hi)
		}
		return err
	})
	return h.result(found, err)
}

func (h *chain) firstOn(arg point.Point) (found point.Point, err error) {
	d, err := h.c.AsDim(arg)
	if err != nil {
		return found, err
	}
	err = h.each(func(p point.Point) error {
		if p.Dim() != d {
			return nil
		}
		found = p
		return point.ErrStop
	})
	if err == nil && !found.Valid() {
		err = eval.Failf("no element is on the dimension %s", d.Name)
	}
	return found, err
}

// leading reads the first n elements, or all, and no more.
func (h *chain) leading(n int) (points []point.Point, err error) {
	if n == 0 {
		return nil, nil
	}
	err = h.each(func(p point.Point) error {
		points = append(points, p)
		if len(points) == n {
			return point.ErrStop
		}
		return point.ReserveNext(points)
	})
	return points, err
}

func (h *chain) head(tag point.Point) (point.Point, error) { return h.cut(tag, true) }
func (h *chain) tail(tag point.Point) (point.Point, error) { return h.cut(tag, false) }

func (h *chain) cut(arg point.Point, head bool) (point.Point, error) {
	n, err := h.c.AsInt(arg)
	if err != nil {
		return arg, err
	}
	if head && n >= 0 && h.l.IsLazy() {
		return h.result(h.leading(int(n)))
	}
	l, length, err := h.whole()
	keep, from := min(int(n), length), 0
	if n < 0 {
		keep = max(length+int(n), 0)
	}
	if !head {
		from = length - keep
	}
	return h.dim.List(part(l, from, keep)), err
}

// part is n elements of a list that is not lazy, from an index on. It copies no long list.
func part(l *point.List, from, n int) *point.List {
	switch s := l.Sequence().(type) {
	case nil:
		points, _ := l.Points()
		return point.ListOf(points[from : from+n])
	case window:
		l, from = s.of, s.from+from
	}
	return point.Computed(window{l, from, n})
}

// A window is a part of a computed list.
type window struct {
	of           *point.List
	from, length int
}

func (w window) Len() int             { return w.length }
func (w window) At(i int) point.Point { return w.of.At(w.from + i) }

func (h *chain) reverse(point.Point) (point.Point, error) {
	l, n, err := h.whole()
	if n > 1<<20 && l.Sequence() != nil {
		return h.dim.List(listOf(n, func(i int) point.Point { return l.At(n - 1 - i) })), err
	}
	if err := point.ReserveList(n); err != nil {
		return point.Point{}, err
	}
	points := make([]point.Point, n)
	for i := range points {
		points[i] = l.At(n - 1 - i)
	}
	return h.result(points, err)
}

func (h *chain) upTo(tag point.Point) (point.Point, error) {
	wanted, err := h.c.Get(tag)
	if err != nil {
		return tag, err
	}
	var kept []point.Point
	err = h.each(func(p point.Point) error {
		kept = append(kept, p)
		if point.Equal(p, wanted) {
			return point.ErrStop
		}
		return point.ReserveNext(kept)
	})
	return h.result(kept, err)
}

func (h *chain) position(tag point.Point) (point.Point, error) {
	wanted, err := h.c.Get(tag)
	if err != nil {
		return tag, err
	}
	position, found := int64(0), false
	err = h.each(func(p point.Point) error {
		position++
		if found = point.Equal(p, wanted); found {
			return point.ErrStop
		}
		return nil
	})
	if err == nil && !found {
		err = eval.Failf("%s is not in the list", wanted)
	}
	return h.c.Int.Int(position), err
}

func (h *chain) occurs(tag point.Point) (point.Point, error) {
	wanted, err := h.c.Get(tag)
	if err != nil {
		return tag, err
	}
	var count int64
	err = h.each(func(p point.Point) error {
		if point.Equal(p, wanted) {
			count++
		}
		return nil
	})
	return h.c.Int.Int(count), err
}

func (h *chain) byBits(arg point.Point) (point.Point, error) {
	bits, err := h.c.AsInt(arg)
	if err != nil {
		return arg, err
	}
	points, err := h.leading(64)
	var kept []point.Point
	for i, p := range points {
		if bits>>i&1 != 0 {
			kept = append(kept, p)
		}
	}
	return h.result(kept, err)
}

// keep gives the elements for which test is true.
func (h *chain) keep(test func(p point.Point) bool) (kept []point.Point, err error) {
	err = h.each(func(p point.Point) error {
		if test(p) {
			kept = append(kept, p)
		}
		return point.ReserveNext(kept)
	})
	return kept, err
}

func (h *chain) sample(arg point.Point) (point.Point, error) {
	n, err := h.positive(arg)
	if err != nil {
		return arg, err
	}
	return h.result(h.keep(func(point.Point) bool { return rand.IntN(n) == 0 }))
}

func (h *chain) remove(arg point.Point) (_ point.Point, err error) {
	limit, removed := 0, 0
	for _, tag := range h.claim("Num", "Number") {
		if limit, err = h.positive(tag); err != nil {
			return arg, err
		}
	}
	unwanted, err := h.c.Get(arg)
	if err != nil {
		return arg, err
	}
	kept, err := h.keep(func(p point.Point) bool {
		if limit > 0 && removed == limit || !point.Equal(p, unwanted) {
			return true
		}
		removed++
		return false
	})
	if err == nil && removed == 0 && !arg.Tag().Marked {
		err = eval.Failf("%s is not in the list; with three colons that is no failure", unwanted)
	}
	return h.result(kept, err)
}

func (h *chain) append(arg point.Point) (point.Point, error) {
	first, err := h.l.Points()
	if err != nil {
		return arg, err
	}
	more, err := h.c.AsPoints(arg)
	if err != nil {
		return arg, err
	}
	joined, err := concatenate(h.c, first, more)
	if err != nil {
		return arg, err
	}
	return h.dim.ListFor(point.ListOf(joined))
}

// concatenate joins the elements of two lists. A long first one grows in place if it can.
func concatenate(c *eval.Ctx, first, more []point.Point) ([]point.Point, error) {
	const long = 64
	if err := point.ReserveList(len(more)); err != nil {
		return nil, err
	}
	if len(first) < long {
		return slices.Concat(first, more), nil
	}
	joined, err := point.State[growing.Appender[point.Point]](c.Space).Extend(first, len(more))
	if err != nil {
		return nil, err
	}
	copy(joined[len(first):], more)
	return joined, nil
}

func (h *chain) evaluate(point.Point) (point.Point, error) {
	var values []point.Point
	err := h.each(func(p point.Point) (err error) {
		if p, err = h.c.Eval(p); err != nil {
			return err
		}
		values = append(values, p)
		return point.ReserveNext(values)
	})
	return h.result(values, err)
}
