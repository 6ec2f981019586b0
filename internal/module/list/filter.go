package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// inContext visits each element, evaluated and written to a temporary frame.
func (h *chain) inContext(visit func(p point.Point) error) error {
	c := h.c
	defer c.Pop(c.Push())
	return h.each(func(p point.Point) (err error) {
		if p, err = c.Element(p); err != nil {
			return err
		}
		c.Set(p)
		if h.shell != nil {
			c.Set(h.shell.Wrap(p))
		}
		return visit(p)
	})
}

func (h *chain) filter(test point.Point) (point.Point, error)    { return h.passing(test, false) }
func (h *chain) takeWhile(test point.Point) (point.Point, error) { return h.passing(test, true) }

// passing is If:: and While::, with the Sum:: and AWhile:: tags before them.
func (h *chain) passing(test point.Point, stopsAtFailure bool) (point.Point, error) {
	c := h.c
	sums, limits := h.claim("Sum"), h.claim("AWhile")
	totals := make([]eval.Running, len(sums))
	var kept []point.Point
	err := h.inContext(func(p point.Point) error {
		passes, err := c.Holds(test)
		if err == nil && !passes && stopsAtFailure {
			return point.ErrStop
		}
		if err != nil || !passes {
			return err
		}
		kept = append(kept, p)
		for i, sum := range sums {
			if err := totals[i].Add(c, sum.Tag()); err != nil {
				return err
			}
		}
		for _, limit := range limits {
			if more, err := c.Holds(limit); err != nil {
				return err
			} else if !more {
				return point.ErrStop
			}
		}
		return point.ReserveNext(kept)
	})
	return h.result(kept, err)
}

func extremeOf(sign int) listAction {
	return func(h *chain, key point.Point) (point.Point, error) { return h.extreme(key, sign) }
}

// extreme gives the element whose key lies farthest in the direction of sign.
func (h *chain) extreme(key point.Point, sign int) (best point.Point, err error) {
	var mark point.Number
	err = h.inContext(func(p point.Point) error {
		n, err := h.c.Measure(key)
		if !best.Valid() || n.Compare(mark) == sign {
			best, mark = p, n
		}
		return err
	})
	if err == nil && !best.Valid() {
		err = eval.Failf("%s needs an element, but the list is empty", key.Tag().Form())
	}
	return best, err
}

// every is Every::, with the Begin:: and Sum:: on either side of it.
func (h *chain) every(arg point.Point) (_ point.Point, err error) {
	tags := append(h.claim("Sum"), arg)
	for h.next("Every", "Begin", "Sum") {
		tags = append(tags, h.take())
	}
	var period int
	var counter int64
	var weight point.Point
	for _, tag := range tags {
		switch tag.Tag().Name {
		case "Every":
			period, err = h.positive(tag)
		case "Begin":
			counter, err = h.c.AsInt(tag)
		default:
			weight = tag
		}
		if err != nil {
			return arg, err
		}
	}
	n := int64(period)
	if n == 0 {
		return arg, eval.Failf("Begin:: needs Every::")
	}
	counter %= n
	if counter < 0 {
		counter += n
	}
	var kept []point.Point
	err = h.inContext(func(p point.Point) (err error) {
		step := int64(1)
		if weight.Valid() {
			amount, err := h.c.Measure(weight)
			if err != nil {
				return err
			}
			if step, err = amount.Scaled(0); err != nil {
				return err
			}
		}
		if size := len(kept) + int(min(step/n, limits.Elements)) + 1; size > cap(kept) {
			err = point.ReserveList(size)
		}
		if err == nil {
			for counter += step; counter >= n; counter -= n {
				kept = append(kept, p)
			}
		}
		return err
	})
	return h.result(kept, err)
}
