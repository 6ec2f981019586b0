package fin

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

var depreciationModule = &eval.Module{
	Name: "FinDep", Usage: "FinDep(method? tag…)",
	Help:     "Gives the depreciation of an asset in one period.",
	Examples: example("= FinDep(SYD? Cost::5000 Salvage::500 Life::5 Period::2)", "Num:1200"),
	Params:   depreciationParams, Pure: true, Run: formula.Run(depreciationParams, (*depreciation).solve),
}

// A depreciation is one call of FinDep.
type depreciation struct {
	formula.Call
	method func(*depreciation, finance.Asset) (float64, error)

	cost, salvage, life     formula.Input
	period, partial, factor formula.Input
}

var depreciationParams = eval.Declare(func(d *depreciation) []eval.Param {
	return []eval.Param{
		eval.Choice("SLN?", &d.method, (*depreciation).straightLine, "straight line, which needs no Period:: unless Partial:: is given"),
		eval.Choice("SYD?", &d.method, (*depreciation).sumOfYears, "sum of the years"),
		eval.Choice("DDB?", &d.method, (*depreciation).declining, "declining balance; the last period takes what remains"),
		eval.Choice("FDB?", &d.method, (*depreciation).fixedDeclining, "fixed declining balance"),
		eval.Arg("Cost::x", &d.cost, "the value at the start"),
		eval.Arg("Salvage::x", &d.salvage, "the value at the end; 0 by default"),
		eval.Arg("Life::n", &d.life, "the number of periods"),
		eval.Arg("Period::k", &d.period, "the period asked for, from 1"),
		eval.Arg("Partial::months", &d.partial, "the length of a short first period; all methods but DDB? then have one period more"),
		eval.Arg("Factor::f", &d.factor, "the rate of DDB? as a multiple of the straight rate; 2 by default"),
	}
})

func (d *depreciation) solve() (point.Point, error) {
	asset := finance.Asset{
		Cost:    d.Real("Cost", d.cost),
		Salvage: d.RealOr(d.salvage, 0),
		Life:    d.Real("Life", d.life),
		Months:  d.RealOr(d.partial, 12),
	}
	return d.Ctx.NumResult(d.method(d, asset))
}

func (d *depreciation) straightLine(a finance.Asset) (float64, error) {
	if !d.period.Given() && !d.partial.Given() {
		return a.PerPeriod()
	}
	return a.StraightLine(d.Int("Period", d.period))
}

func (d *depreciation) sumOfYears(a finance.Asset) (float64, error) {
	return a.SumOfYears(d.Int("Period", d.period))
}

func (d *depreciation) declining(a finance.Asset) (float64, error) {
	return a.DecliningBalance(d.Int("Period", d.period), d.RealOr(d.factor, 2))
}

func (d *depreciation) fixedDeclining(a finance.Asset) (float64, error) {
	return a.FixedDeclining(d.Int("Period", d.period))
}
