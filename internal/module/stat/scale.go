package stat

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var scaleModule = &eval.Module{
	Name: "StatScale", Usage: "StatScale(list [Minimum::a] [Maximum::b] [Offset::k] [Dim:D])",
	Help: "Stretches a list of numbers to run from Minimum:: to Maximum::, or with only one of them shifts it to start or end there, and then adds Offset::. " +
		"The results are on Dim:D, or on the dimension that all the points share, or on Num; on an integer dimension they are rounded.",
	Examples: example("= StatScale((20 30 60) Minimum::0 Maximum::1 Dim:Num)", "List:(Num:0 Num:0.25 Num:1)"),
	Min:      1, Max: 2, Tags: "Minimum:: Maximum:: Offset:: Dim::", Pure: true, Run: scale,
}

func scale(c *eval.Ctx, args []point.Point) (point.Point, error) {
	args, d, _, err := sortArgs(c, args)
	if err != nil {
		return point.Point{}, err
	}
	if len(args) == 0 || args[0].Tag() != nil || slices.ContainsFunc(args[1:], func(p point.Point) bool { return p.Tag() == nil }) {
		return point.Point{}, eval.Failf("want one list, and then tags")
	}
	g, err := c.Gather(args, "")
	if err != nil {
		return point.Point{}, err
	}
	points, err := c.AsPoints(args[0])
	if err != nil || len(points) == 0 {
		return c.MakeList(), err
	}
	values, err := c.Reals(c.MakeList(points...))
	if err != nil {
		return point.Point{}, err
	}
	if d == nil {
		d = sharedDim(c, points)
	}
	move, offset := scaling(g, slices.Min(values), slices.Max(values)), g.RealOr("Offset", 0)
	scaled := make([]point.Point, len(values))
	for i := 0; i < len(values) && g.Err == nil; i++ {
		scaled[i], g.Err = d.FromNumber(point.RealNumber(move(values[i]) + offset))
	}
	return c.MakeList(scaled...), g.Err
}

// sharedDim returns the dimension of numbers or dates that all the points are on, or else Num.
func sharedDim(c *eval.Ctx, points []point.Point) *point.Dim {
	d := points[0].Dim()
	if slices.ContainsFunc(points, func(p point.Point) bool { return p.Dim() != d }) || !d.Type.IsNumber() && !d.Type.IsDate() {
		return c.Num
	}
	return d
}

// scaling returns the function that moves values from lo..hi as the tags say.
func scaling(g *eval.Given, lo, hi float64) func(x float64) float64 {
	switch a, b := g.RealOr("Minimum", 0), g.RealOr("Maximum", 0); {
	case g.Has("Minimum") && g.Has("Maximum"):
		if a >= b || lo == hi {
			g.Fail(eval.Failf("want Minimum:: below Maximum::, and values that are not all equal"))
		}
		return func(x float64) float64 { return (a*(hi-x) + b*(x-lo)) / (hi - lo) }
	case g.Has("Minimum"):
		return func(x float64) float64 { return x - lo + a }
	case g.Has("Maximum"):
		return func(x float64) float64 { return x - hi + b }
	}
	return func(x float64) float64 { return x }
}
