package fin

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/store/point"
)

const bodyHelp = " With @expr, each point of the list is put in the context, and the value of expr is used in its place."

var cashModules = []*eval.Module{
	tagged("FinTVM", "PV? FV? Pmt? Periods? Rate? IPmt? PPmt?", "PV:: FV:: Pmt:: Periods:: Rate:: Nth:: SPeriod:: EPeriod::",
		"Solves a loan or annuity with payments at the end of each period. Of PV::, FV::, Pmt:: (each 0 by default), Periods:: and Rate:: (a fraction, for one period), "+
			"it gives the one asked for with ?. IPmt? and PPmt? give the interest and principal in payment Nth::, or in those from SPeriod:: to EPeriod::. Money paid out is negative.",
		example("= Format(FinTVM(Pmt? PV::25000 Rate::0.005 Periods::60) Round::2)", "Num:-483.32"), tvm),
	listed("FinNPV", "FinNPV(rate flows [@expr])", "Gives the present value of cash flows that are one period apart. The first is not discounted."+bodyHelp,
		example("= FinNPV(0.25 (-100 50 125))", "Num:20"), finance.NPV),
	{
		Name: "FinIRR", Usage: "FinIRR(flows [First::x])\nFinIRR(Enum::list Values::expr [First::x])",
		Help: "Gives the rate at which the present value of the cash flows is 0, searched from 0.1, and fails if there is none. " +
			"First:: goes before the other flows. Enum:: and Values:: make a flow from each point of a list.",
		Examples: example("= Format(FinIRR((60 60) First::-100) Round::4)", "Num:0.1307"),
		Max:      1, Tags: "First:: Enum:: Values::", Pure: true, ImpureTags: "Values::", Run: irr,
	},
	listed("FinFVSched", "FinFVSched(principal rates [@expr])", "Gives what the principal grows to over one period at each of the rates."+bodyHelp,
		example("= FinFVSched(200 (0.5 0.25))", "Num:375"), finance.FVSchedule),
	tagged("FinIntRate", "Effective? Nominal?", "Nominal:: Effective:: Compounds:: TaxRate:: Inflation::",
		"Gives the Effective? yearly rate of a Nominal:: one, or the Nominal? rate of an Effective:: one. Interest is compounded Compounds:: times a year, or else continuously. "+
			"TaxRate:: and Inflation:: reduce the effective rate.",
		example("= FinIntRate(Effective? Nominal::0.1 Compounds::2)", "Num:0.1025"), interestRate),
	fractional("FinCvtDec", "Turns a price whose decimals are the numerator of a fraction into a plain number.",
		example("= FinCvtDec(98.24 32)", "Num:98.75"), finance.DollarDecimal),
	fractional("FinCvtFrac", "Turns a plain number into a price whose decimals are the numerator of a fraction.",
		example("= FinCvtFrac(98.75 32)", "Num:98.24"), finance.DollarFraction),
	tagged("FinDep", "SLN? SYD? DDB? FDB?", "Cost:: Salvage:: Life:: Period:: Partial:: Factor::",
		"Gives the depreciation in a Period:: of an asset with a Cost::, a Salvage:: value (0 by default) and a Life::. The method is straight line (SLN?, which needs no period), "+
			"sum of the years (SYD?), declining balance at Factor:: times the straight rate (DDB?; 2 by default, and the last period takes what remains), or fixed declining balance (FDB?). "+
			"Partial:: is the months of a short first period; all methods but DDB? then have one period more.",
		example("= FinDep(SYD? Cost::5000 Salvage::500 Life::5 Period::2)", "Num:1200"), depreciation),
}

func tvm(_ *eval.Ctx, g *eval.Given) (point.Point, error) {
	t := finance.TVM{PV: g.RealOr("PV", 0), FV: g.RealOr("FV", 0), Pmt: g.RealOr("Pmt", 0)}
	if g.Result != "Rate" {
		t.Rate = g.Real("Rate")
	}
	if g.Result != "Periods" {
		t.Periods = g.Real("Periods")
	}
	switch g.Result {
	case "PV":
		return g.Num(t.SolvePV())
	case "FV":
		return g.Num(t.SolveFV())
	case "Pmt":
		return g.Num(t.SolvePmt())
	case "Periods":
		return g.Num(t.SolvePeriods())
	case "Rate":
		return g.Num(t.SolveRate())
	case "IPmt":
		return g.Num(t.Interest(periodSpan(g)))
	}
	return g.Num(t.Principal(periodSpan(g)))
}

func periodSpan(g *eval.Given) (first, last int64) {
	if g.Has("Nth") == (g.Has("SPeriod") || g.Has("EPeriod")) {
		g.Fail(eval.Failf("%s? wants either Nth::, or SPeriod:: and EPeriod::", g.Result))
	}
	if g.Has("Nth") {
		return g.Int("Nth"), g.Int("Nth")
	}
	return g.Int("SPeriod"), g.Int("EPeriod")
}

// listed declares a module of a number and a list.
func listed(name, usage, help string, examples []eval.Example, f func(float64, []float64) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: usage, Help: help, Examples: examples, Min: 2, Max: 3, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			x, err := c.AsReal(args[0])
			if err != nil {
				return point.Point{}, err
			}
			values, err := c.Reals(args[1], args[2:]...)
			if err != nil {
				return point.Point{}, err
			}
			return c.NumResult(f(x, values))
		},
	}
}

func irr(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var list point.Point
	var firsts, enums, bodies []point.Point
	if err := c.Unpack(args, eval.Tags{"First::": &firsts, "Enum::": &enums, "Values::": &bodies}, &list); err != nil {
		return list, err
	}
	switch {
	case !list.Valid() && len(enums) == 1 && len(bodies) == 1:
		list = enums[0]
	case !list.Valid() || enums != nil || bodies != nil:
		return list, eval.Failf("want either a list of cash flows, or Enum:: and Values::")
	}
	first := make([]float64, len(firsts))
	flows, err := c.Reals(list, bodies...)
	for i := 0; i < len(first) && err == nil; i++ {
		first[i], err = c.AsReal(firsts[i])
	}
	if err != nil {
		return list, err
	}
	return c.NumResult(finance.IRR(append(first, flows...)))
}

func interestRate(_ *eval.Ctx, g *eval.Given) (point.Point, error) {
	input, periodic, continuous := "Nominal", finance.Effective, finance.EffectiveContinuous
	if g.Result == "Nominal" {
		input, periodic, continuous = "Effective", finance.Nominal, finance.NominalContinuous
		if g.Has("TaxRate") || g.Has("Inflation") {
			g.Fail(eval.Failf("TaxRate:: and Inflation:: go only with Effective?"))
		}
	}
	rate, err := continuous(g.Real(input))
	if g.Has("Compounds") {
		rate, err = periodic(g.Real(input), g.Int("Compounds"))
	}
	left, err2 := finance.RealRate(rate, g.RealOr("TaxRate", 0), g.RealOr("Inflation", 0))
	return g.Num(left, cmp.Or(err, err2))
}

func fractional(name, help string, examples []eval.Example, f func(float64, int64) (float64, error)) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(x denominator)", Help: help, Examples: examples, Min: 2, Max: 2, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var x float64
			var denominator int64
			if err := c.Unpack(args, nil, &x, &denominator); err != nil {
				return point.Point{}, err
			}
			return c.NumResult(f(x, denominator))
		},
	}
}

func depreciation(_ *eval.Ctx, g *eval.Given) (point.Point, error) {
	a := finance.Asset{Cost: g.Real("Cost"), Salvage: g.RealOr("Salvage", 0), Life: g.Real("Life"), Months: g.RealOr("Partial", 12)}
	switch {
	case g.Result == "SLN" && !g.Has("Period") && !g.Has("Partial"):
		return g.Num(a.PerPeriod())
	case g.Result == "SLN":
		return g.Num(a.StraightLine(g.Int("Period")))
	case g.Result == "SYD":
		return g.Num(a.SumOfYears(g.Int("Period")))
	case g.Result == "DDB":
		return g.Num(a.DecliningBalance(g.Int("Period"), g.RealOr("Factor", 2)))
	}
	return g.Num(a.FixedDeclining(g.Int("Period")))
}
