package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var optimizing = []*eval.Module{{
	Name: "Optimize", Usage: "Optimize(Enum::list… Maximum::p)\nOptimize(Enum::list… Minimum::p)",
	Help: "Tries every combination of the lists' points, and gives the greatest or least value of p. " +
		"The first combination to reach it is left in the context.",
	Examples: []eval.Example{{Source: "= Optimize(Enum::Int:1..9 Maximum::{Int* * (10 - Int*)})\n= Int*", Output: "Int:25\nInt:5"}},
	Params:   optimizeParams, Run: optimize,
}}

var optimizeParams = eval.Declare(func(s *search) []eval.Param {
	return []eval.Param{
		eval.Args("Enum::list", &s.lists, "the points to try for one variable"),
		eval.Action("Maximum::p", s, seeking(1), "what to make greatest; evaluated for each combination"),
		eval.Action("Minimum::p", s, seeking(-1), "what to make least; evaluated for each combination"),
	}
})

func seeking(sign int) func(*search, point.Point) error {
	return func(s *search, tag point.Point) error {
		s.goal, s.sign = tag.Tag().Value, sign
		return nil
	}
}

type search struct {
	c            *eval.Ctx
	lists        []*point.List
	goal         point.Point
	sign         int
	tried, found []point.Point
	best         point.Point
	score        point.Number
}

func optimize(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &search{c: c}
	if err := optimizeParams.Read(c, args, s); err != nil {
		return point.Point{}, err
	}
	if len(s.lists) == 0 || !s.goal.Valid() {
		return point.Point{}, eval.Failf("want Enum::, and Maximum:: or Minimum::")
	}
	s.tried = make([]point.Point, len(s.lists))
	frame := c.Push()
	err := s.try(0)
	c.Pop(frame)
	if err == nil && !s.best.Valid() {
		err = eval.Failf("there is no combination to try")
	}
	for i := 0; i < len(s.found) && err == nil; i++ {
		c.Set(s.found[i])
	}
	return s.best, err
}

func (s *search) try(level int) error {
	if level < len(s.lists) {
		return s.c.Each(s.lists[level], func(p point.Point) (err error) {
			if s.tried[level], err = s.c.Eval(p); err != nil {
				return err
			}
			s.c.Set(s.tried[level])
			return s.try(level + 1)
		})
	}
	value, err := s.c.Body(s.goal)
	if err != nil {
		return err
	}
	score, ok := value.Number()
	if !ok || value.IsText() {
		return eval.Want(value, "a number to optimize")
	}
	if !s.best.Valid() || score.Compare(s.score) == s.sign {
		s.best, s.score = value, score
		s.found = slices.Clone(s.tried)
	}
	return nil
}
