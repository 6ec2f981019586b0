package list

import (
	"errors"
	"sort"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var errTooMany = errors.New("there are too many combinations to list")

func (h *chain) collapse(arg point.Point) (_ point.Point, err error) {
	levels := int64(-1)
	if !arg.Tag().Asks() {
		if levels, err = h.c.AsInt(arg); err == nil && levels < 0 {
			err = eval.Wrong(arg, h.c.Int.Int(levels), "0 or more levels")
		}
	}
	if err != nil {
		return arg, err
	}
	return h.result(h.l.Collapsed(int(levels)).Points())
}

func (h *chain) pairs(arg point.Point) (_ point.Point, err error) {
	with := "Others"
	if !arg.Tag().Asks() {
		if with, err = h.c.AsWord(arg, "Others", "Self"); err != nil {
			return arg, err
		}
	}
	l, n, err := h.whole()
	if n > 1<<30 {
		return arg, errTooMany
	}
	c, gap := h.c, 0 // between an element and its first partner
	if with == "Others" {
		gap = 1
	}
	rows := max(n-gap, 0)
	before := func(row int) int { return row*rows - row*(row-1)/2 }
	return h.dim.List(listOf(before(rows), func(i int) point.Point {
		row := sort.Search(rows, func(row int) bool { return before(row+1) > i })
		return c.MakeList(l.At(row), l.At(row+gap+i-before(row)))
	})), err
}

// product takes all the Product:: tags that stand in a row.
func (h *chain) product(arg point.Point) (point.Point, error) {
	c, total := h.c, 1
	var factors []*point.List
	var lengths []int
	for {
		l, n, err := h.whole()
		if err == nil && n > 0 && total > 1<<62/n {
			err = errTooMany
		}
		if err != nil {
			return arg, err
		}
		factors = append(factors, l)
		lengths = append(lengths, n)
		total *= n
		if len(factors) > 1 {
			if !h.next("Product") {
				break
			}
			arg = h.take()
		}
		if h.l, err = c.AsList(arg); err != nil {
			return arg, err
		}
	}
	return h.dim.List(listOf(total, func(i int) point.Point {
		tuple := make([]point.Point, len(factors))
		for k := len(tuple) - 1; k >= 0; k-- {
			tuple[k], i = factors[k].At(i%lengths[k]), i/lengths[k]
		}
		return c.MakeList(tuple...)
	})), nil
}

// group is Group:: with a size or a test. An unquoted expression is a size if it gives an integer in the caller's context.
func (h *chain) group(arg point.Point) (point.Point, error) {
	value := arg.Tag().Value
	if value.IsLive() {
		answer, ok, err := h.c.TryEval(value)
		if err != nil {
			return arg, err
		}
		if answer = answer.Open(); !ok || !answer.Is(point.Integer) {
			return h.runs(arg)
		}
		arg = h.c.MakeTag(point.Tag{Name: "Group", Value: answer})
	} else if value.Kind() == point.Quoted || value.Is(point.Logical) {
		return h.runs(arg)
	}
	size, err := h.positive(arg)
	if err != nil {
		return arg, err
	}
	l, n, err := h.whole()
	c := h.c
	return h.dim.List(listOf(ceilDiv(n, size), func(i int) point.Point {
		return c.List.List(part(l, i*size, min(size, n-i*size)))
	})), err
}

func ceilDiv(n, by int) int { return n/by + min(n%by, 1) }

// runs is Group:: with a test.
func (h *chain) runs(arg point.Point) (point.Point, error) {
	c := h.c
	var groups, run []point.Point
	err := h.inContext(func(p point.Point) error {
		run = append(run, p)
		if len(run) == 1 {
			return nil
		}
		c.Set(c.MakeList(run...))
		joins, err := c.Holds(arg)
		if err == nil && !joins {
			groups, run = append(groups, c.MakeList(run[:len(run)-1]...)), []point.Point{p}
		}
		return err
	})
	if run != nil {
		groups = append(groups, c.MakeList(run...))
	}
	return h.result(groups, err)
}

func (h *chain) columns(arg point.Point) (point.Point, error) {
	width, err := h.positive(arg)
	if err != nil {
		return arg, err
	}
	l, n, err := h.whole()
	c, rows := h.c, ceilDiv(n, width)
	return h.dim.List(listOf(rows, func(row int) point.Point {
		return c.List.List(listOf(ceilDiv(n-row, rows), func(column int) point.Point { return l.At(column*rows + row) }))
	})), err
}
