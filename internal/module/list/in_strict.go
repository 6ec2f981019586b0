package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// withStrictMembership gives In or nIn its form for == and ~= after Set Strict, which compares as = does there.
func withStrictMembership(m *eval.Module, want bool) *eval.Module {
	strict := *m
	strict.Run = func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		p, pattern := args[0].Content(), args[1].Content()
		if !p.IsSingle() || p.IsList() || p.Tag() != nil || pattern.Tag() != nil {
			return m.Run(c, args)
		}
		found, err := fitsByValue(c, p, pattern)
		return c.Bool(found == want), err
	}
	m.Strict = &strict
	m.Agrees = func(a, b *point.Class) bool {
		return a.Type.IsNumber() && b.Type.IsNumber() || a == b || b.Rep == point.RepList && a.Type.IsNumber()
	}
	return m
}

func fitsByValue(c *eval.Ctx, p, pattern point.Point) (found bool, err error) {
	switch {
	case pattern.IsList():
		return fitsListByValue(c, p, pattern.List())
	case pattern.IsSpecial() || pattern.Is(point.RegExp) || pattern.Is(point.MemPtr) || pattern.Type() == point.CodedRange:
		m := matcher{c: c, p: p}
		found, _ = m.fits(pattern)
		return found, m.err
	}
	found, comparable := within(pattern, func(end point.Point) (int, bool) {
		result := point.CompareByValue(p, end)
		return result.Order, result.Comparable
	})
	if !comparable {
		return false, eval.Incomparable(p, pattern)
	}
	return found, nil
}

// A valueSet is a long list of whole numbers or of spellings, ready to be searched many times.
type valueSet struct {
	list      *point.List
	numbers   map[int64]bool  // if it holds only integers
	spellings map[string]bool // if it holds only texts, or names that keep their case
}

// fewValues is the length up to which a list is simply read through.
const fewValues = 16

func valueSetOf(c *eval.Ctx, l *point.List) (*valueSet, error) {
	recent := point.State[[4]*valueSet](c.Space)
	for _, set := range recent {
		if set != nil && set.list == l {
			return set, nil
		}
	}
	set := &valueSet{list: l, numbers: map[int64]bool{}, spellings: map[string]bool{}}
	err := c.Each(l, func(p point.Point) error {
		if p.Is(point.Integer) && set.numbers != nil {
			set.numbers[p.Int()] = true
		} else {
			set.numbers = nil
		}
		if isSpelled(p) && set.spellings != nil {
			set.spellings[p.Bare()] = true
		} else {
			set.spellings = nil
		}
		return nil
	})
	if err == nil {
		copy(recent[1:], recent[:])
		recent[0] = set
	}
	return set, err
}

func isSpelled(p point.Point) bool { return p.Is(point.Alpha) || p.IsName() && !p.Dim().Dict.Folds() }

func fitsListByValue(c *eval.Ctx, p point.Point, l *point.List) (found bool, err error) {
	if size, _ := l.Len(); !l.IsLazy() && size > fewValues {
		set, err := valueSetOf(c, l)
		switch {
		case err != nil:
			return false, err
		case set.numbers != nil && p.Is(point.Integer):
			return set.numbers[p.Int()], nil
		case set.spellings != nil && isSpelled(p):
			return set.spellings[p.Bare()], nil
		}
	}
	err = c.Each(l, func(element point.Point) (err error) {
		if found, err = fitsByValue(c, p, element.Content()); found {
			return point.ErrStop
		}
		return err
	})
	return found, err
}
