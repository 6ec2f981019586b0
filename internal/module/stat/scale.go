package stat

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var scaleModule = &eval.Module{
	Name: "StatScale", Usage: "StatScale(list [Minimum::a] [Maximum::b] [Offset::k] [Dim:D])",
	Help: "Stretches a list of numbers to run between two ends, or with only one of them shifts it to start or end there. " +
		"The results are on the dimension that all the points share, or else on Num; on an integer dimension they are rounded.",
	Examples: example("= StatScale((20 30 60) Minimum::0 Maximum::1 Dim:Num)", "List:(Num:0 Num:0.25 Num:1)"),
	Min:      1, Max: 2, Params: scaleParams, Pure: true, Run: scale,
}

// A scaling is the tags of a call of StatScale.
type scaling struct {
	least, greatest eval.Optional[float64]
	offset          float64
	dim             *point.Dim
}

var scaleParams = eval.Declare(func(s *scaling) []eval.Param {
	return []eval.Param{
		eval.InOrder("list", "the numbers"),
		eval.Arg("Minimum::a", &s.least, "where the least goes"),
		eval.Arg("Maximum::b", &s.greatest, "where the greatest goes"),
		eval.Arg("Offset::k", &s.offset, "added to each, last"),
		eval.Arg("Dim::D", &s.dim, "puts the results on D; Dim:D alone does the same").Of(""),
	}
})

func scale(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	var s scaling
	lists, err := readWithDim(c, scaleParams, args, &s, &s.dim)
	if err != nil {
		return none, err
	}
	if len(lists) != 1 {
		return none, eval.Failf("want one list, and then tags")
	}
	points, err := c.AsPoints(lists[0])
	if err != nil || len(points) == 0 {
		return c.MakeList(), err
	}
	values, err := c.Reals(c.MakeList(points...))
	if err != nil {
		return none, err
	}
	if s.dim == nil {
		s.dim = sharedDim(c, points)
	}
	move, err := s.mover(slices.Min(values), slices.Max(values))
	if err != nil {
		return none, err
	}
	scaled := make([]point.Point, len(values))
	for i, x := range values {
		if scaled[i], err = s.dim.FromNumber(point.RealNumber(move(x) + s.offset)); err != nil {
			return none, err
		}
	}
	return c.MakeList(scaled...), nil
}

// sharedDim returns the dimension of numbers or dates that all the points are on, or else Num.
func sharedDim(c *eval.Ctx, points []point.Point) *point.Dim {
	d := points[0].Dim()
	if slices.ContainsFunc(points, func(p point.Point) bool { return p.Dim() != d }) || !d.Type.IsNumber() && !d.Type.IsDate() {
		return c.Num
	}
	return d
}

// mover returns the function that moves values from lo..hi as the tags say.
func (s *scaling) mover(lo, hi float64) (func(x float64) float64, error) {
	switch a, b := s.least.Value, s.greatest.Value; {
	case s.least.Given && s.greatest.Given:
		if a >= b || lo == hi {
			return nil, eval.Failf("want Minimum:: below Maximum::, and values that are not all equal")
		}
		return func(x float64) float64 { return (a*(hi-x) + b*(x-lo)) / (hi - lo) }, nil
	case s.least.Given:
		return func(x float64) float64 { return x - lo + a }, nil
	case s.greatest.Given:
		return func(x float64) float64 { return x - hi + b }, nil
	}
	return func(x float64) float64 { return x }, nil
}
