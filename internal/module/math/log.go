package math

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var logModule = &eval.Module{
	Name: "Log", Usage: "Log(x step…)",
	Help:     "Applies each step in turn to x, and gives a Num. A step with no finite result fails.",
	Examples: example("= Log(1000 Log10?)\n= Log(1.1 POW::2)", "Num:3\nNum:1.21"),
	Min:      1, Max: 1, Params: logSteps, Pure: true, Run: logarithm, OnReals: logarithmOfReals,
}

// A logStep is what one of Log's tags does to x. y is the tag's value, if it has one.
type logStep func(x, y float64) float64

func ofX(f func(float64) float64) logStep { return func(x, _ float64) float64 { return f(x) } }

var logSteps = eval.Cases[logStep](
	eval.InOrder("x", "a number"),
	eval.Case("Log?", ofX(math.Log), "takes the natural logarithm"),
	eval.Case("Log2?", ofX(math.Log2), "takes the logarithm to base 2"),
	eval.Case("Log10?", ofX(log10), "takes the logarithm to base 10"),
	eval.Case("Exp?", ofX(math.Exp), "raises e to the power x"),
	eval.Case("Exp2?", ofX(math.Exp2), "raises 2 to the power x"),
	eval.Case("Exp10?", ofX(func(x float64) float64 { return math.Pow(10, x) }), "raises 10 to the power x"),
	eval.Case("POW::y", logStep(math.Pow), "raises x to the power y"),
)

// A boundStep is a step with its tag's value.
type boundStep struct {
	step logStep
	y    float64
}

func (s boundStep) apply(x float64) float64 { return s.step(x, s.y) }

func readLogStep(c *eval.Ctx, arg point.Point) (s boundStep, err error) {
	s.step, _ = logSteps.Of(arg.Tag())
	if !arg.Tag().Asks() {
		s.y, err = c.AsReal(arg)
	}
	return s, err
}

func logarithm(c *eval.Ctx, args []point.Point) (point.Point, error) {
	n, err := number(args[0])
	if err != nil {
		return point.Point{}, err
	}
	x := n.Float()
	for _, arg := range args[1:] {
		step, err := readLogStep(c, arg)
		if err != nil {
			return point.Point{}, err
		}
		before := x
		x = step.apply(x)
		if !isFinite(x) {
			return point.Point{}, eval.Failf("%s of %s has no finite result", arg, c.Num.Real(before))
		}
	}
	return storeReal(c.Num, x)
}

func logarithmOfReals(c *eval.Ctx, sample []point.Point) eval.RealFunc {
	var steps []boundStep
	for _, arg := range sample[1:] {
		step, err := readLogStep(c, arg)
		if err != nil {
			return nil
		}
		steps = append(steps, step)
	}
	return func(x, _ float64) float64 {
		for i := 0; i < len(steps) && isFinite(x); i++ {
			x = steps[i].apply(x)
		}
		return x
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// log10 is math.Log10, but exact for the powers of ten.
func log10(x float64) float64 {
	y := math.Log10(x)
	if math.Abs(y) < 400 && math.Pow10(int(math.Round(y))) == x {
		return math.Round(y)
	}
	return y
}
