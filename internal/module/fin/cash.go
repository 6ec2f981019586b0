package fin

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/store/point"
)

var npvModule = &eval.Module{
	Name: "FinNPV", Usage: "FinNPV(rate flows [@expr])",
	Help:     "Gives the present value of cash flows that are one period apart. The first is not discounted.",
	Examples: example("= FinNPV(0.25 (-100 50 125))", "Num:20"),
	Min:      2, Max: 3, Pure: true, Run: ofNumberAndList(finance.NPV),
	Params: eval.Listed(
		eval.InOrder("rate", "the discount rate for one period, as a fraction"),
		eval.InOrder("flows", "a list of amounts; money paid out is negative"),
		bodyParam,
	),
}

var scheduleModule = &eval.Module{
	Name: "FinFVSched", Usage: "FinFVSched(principal rates [@expr])",
	Help:     "Gives what the principal grows to over one period at each of the rates.",
	Examples: example("= FinFVSched(200 (0.5 0.25))", "Num:375"),
	Min:      2, Max: 3, Pure: true, Run: ofNumberAndList(finance.FVSchedule),
	Params: eval.Listed(
		eval.InOrder("principal", "the amount at the start"),
		eval.InOrder("rates", "a list with a fraction for each period"),
		bodyParam,
	),
}

var bodyParam = eval.InOrder("@expr", "evaluated with each point of the list in the context, and used in that point's place")

func ofNumberAndList(f func(float64, []float64) (float64, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		x, err := c.AsReal(args[0])
		if err != nil {
			return point.Point{}, err
		}
		values, err := c.Reals(args[1], args[2:]...)
		if err != nil {
			return point.Point{}, err
		}
		return c.NumResult(f(x, values))
	}
}

var irrModule = &eval.Module{
	Name: "FinIRR", Usage: "FinIRR(flows [First::x])\nFinIRR(Enum::list Values::expr [First::x])",
	Help:     "Gives the rate at which the present value of the cash flows is 0, searched from 0.1, and fails if there is none.",
	Examples: example("= Format(FinIRR((60 60) First::-100) Round::4)", "Num:0.1307"),
	Max:      1, Params: irrParams, Pure: true, Run: irr,
}

// cashFlows is the arguments of FinIRR. The tags are not yet evaluated.
type cashFlows struct {
	list                  point.Point
	firsts, enums, bodies []point.Point
}

var irrParams = eval.Declare(func(f *cashFlows) []eval.Param {
	return []eval.Param{
		eval.Arg("flows", &f.list, "a list of amounts, one period apart; money paid out is negative"),
		eval.RawArgs("First::x", &f.firsts, "a flow that goes before the others"),
		eval.RawArgs("Enum::list", &f.enums, "in place of the flows, the points for which Values:: is evaluated"),
		eval.RawArgs("Values::expr", &f.bodies, "the flow for the point in the context").Impure(),
	}
})

func irr(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	var f cashFlows
	if err := irrParams.Read(c, args, &f); err != nil {
		return none, err
	}
	switch {
	case !f.list.Valid() && len(f.enums) == 1 && len(f.bodies) == 1:
		f.list = f.enums[0]
	case !f.list.Valid() || f.enums != nil || f.bodies != nil:
		return none, eval.Failf("want either a list of cash flows, or Enum:: and Values::")
	}
	flows, err := c.Reals(f.list, f.bodies...)
	if err != nil {
		return none, err
	}
	first := make([]float64, len(f.firsts))
	for i, tag := range f.firsts {
		if first[i], err = c.AsReal(tag); err != nil {
			return none, err
		}
	}
	return c.NumResult(finance.IRR(append(first, flows...)))
}

var decimalModule = &eval.Module{
	Name: "FinCvtDec", Usage: "FinCvtDec(x denominator)",
	Help:     "Turns a price whose decimals are the numerator of a fraction into a plain number.",
	Examples: example("= FinCvtDec(98.24 32)", "Num:98.75"),
	Min:      2, Max: 2, Params: quoteParams, Pure: true, Run: ofQuote(finance.DollarDecimal),
}

var fractionModule = &eval.Module{
	Name: "FinCvtFrac", Usage: "FinCvtFrac(x denominator)",
	Help:     "Turns a plain number into a price whose decimals are the numerator of a fraction.",
	Examples: example("= FinCvtFrac(98.75 32)", "Num:98.24"),
	Min:      2, Max: 2, Params: quoteParams, Pure: true, Run: ofQuote(finance.DollarFraction),
}

// A quote is a price in a market that counts in fractions, such as 32nds.
type quote struct {
	price       float64
	denominator int64
}

var quoteParams = eval.Declare(func(q *quote) []eval.Param {
	return []eval.Param{
		eval.Arg("x", &q.price, "the price"),
		eval.Arg("denominator", &q.denominator, "that of the fraction, from 1"),
	}
})

func ofQuote(f func(float64, int64) (float64, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		var q quote
		if err := quoteParams.Read(c, args, &q); err != nil {
			return point.Point{}, err
		}
		return c.NumResult(f(q.price, q.denominator))
	}
}
