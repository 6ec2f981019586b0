package fin

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

var tvmModule = &eval.Module{
	Name: "FinTVM", Usage: "FinTVM(result? tag…)",
	Help:     "Solves a loan or annuity with payments at the end of each period. Money paid out is negative.",
	Examples: example("= Format(FinTVM(Pmt? PV::25000 Rate::0.005 Periods::60) Round::2)", "Num:-483.32"),
	Params:   loanParams, Pure: true,
	Run: formula.Run(loanParams, func(l *loan) (point.Point, error) { return l.Ctx.NumResult(l.solve(l)) }),
}

// A loan is one call of FinTVM.
type loan struct {
	formula.Call
	solve func(*loan) (float64, error)

	present, future, payment formula.Input
	periods, rate            formula.Input
	nth, first, last         formula.Input
}

var loanParams = eval.Declare(func(l *loan) []eval.Param {
	return []eval.Param{
		eval.Choice("PV?", &l.solve, (*loan).solvePresent, "gives the present value"),
		eval.Choice("FV?", &l.solve, (*loan).solveFuture, "gives the future value"),
		eval.Choice("Pmt?", &l.solve, (*loan).solvePayment, "gives the payment"),
		eval.Choice("Periods?", &l.solve, (*loan).solvePeriods, "gives the number of periods, not rounded"),
		eval.Choice("Rate?", &l.solve, (*loan).solveRate, "gives the rate for one period, searched from 0.1"),
		eval.Choice("IPmt?", &l.solve, (*loan).interest, "gives the interest in payment Nth::, or in those from SPeriod:: to EPeriod::"),
		eval.Choice("PPmt?", &l.solve, (*loan).principal, "gives the principal in the same payments"),
		eval.Arg("PV::x", &l.present, "the present value; 0 by default"),
		eval.Arg("FV::x", &l.future, "the value after the last payment; 0 by default"),
		eval.Arg("Pmt::x", &l.payment, "the payment in each period; 0 by default"),
		eval.Arg("Periods::n", &l.periods, "the number of periods"),
		eval.Arg("Rate::r", &l.rate, "the interest for one period, as a fraction"),
		eval.Arg("Nth::k", &l.nth, "the number of one payment, from 1"),
		eval.Arg("SPeriod::i", &l.first, "the first of several payments"),
		eval.Arg("EPeriod::j", &l.last, "the last of them"),
	}
})

// amounts reads the three sums of money.
func (l *loan) amounts() finance.TVM {
	return finance.TVM{PV: l.RealOr(l.present, 0), FV: l.RealOr(l.future, 0), Pmt: l.RealOr(l.payment, 0)}
}

// terms reads the amounts, the rate and the periods.
func (l *loan) terms() finance.TVM {
	t := l.amounts()
	t.Rate = l.Real("Rate", l.rate)
	t.Periods = l.Real("Periods", l.periods)
	return t
}

func (l *loan) solvePresent() (float64, error) { return l.terms().SolvePV() }
func (l *loan) solveFuture() (float64, error)  { return l.terms().SolveFV() }
func (l *loan) solvePayment() (float64, error) { return l.terms().SolvePmt() }
func (l *loan) interest() (float64, error)     { return l.terms().Interest(l.span()) }
func (l *loan) principal() (float64, error)    { return l.terms().Principal(l.span()) }

func (l *loan) solvePeriods() (float64, error) {
	t := l.amounts()
	t.Rate = l.Real("Rate", l.rate)
	return t.SolvePeriods()
}

func (l *loan) solveRate() (float64, error) {
	t := l.amounts()
	t.Periods = l.Real("Periods", l.periods)
	return t.SolveRate()
}

// span reads which payments are meant.
func (l *loan) span() (first, last int64) {
	if l.nth.Given() == (l.first.Given() || l.last.Given()) {
		l.Fail(eval.Failf("%s wants either Nth::, or SPeriod:: and EPeriod::", l.Result.Form()))
	}
	if l.nth.Given() {
		nth := l.Int("Nth", l.nth)
		return nth, nth
	}
	return l.Int("SPeriod", l.first), l.Int("EPeriod", l.last)
}

var interestRateModule = &eval.Module{
	Name: "FinIntRate", Usage: "FinIntRate(result? tag…)",
	Help:     "Converts between the nominal and the effective yearly rate of interest. Rates are fractions.",
	Examples: example("= FinIntRate(Effective? Nominal::0.1 Compounds::2)", "Num:0.1025"),
	Params:   rateParams, Pure: true,
	Run: formula.Run(rateParams, func(r *yearlyRate) (point.Point, error) { return r.Ctx.NumResult(r.convert(r)) }),
}

// A yearlyRate is one call of FinIntRate.
type yearlyRate struct {
	formula.Call
	convert func(*yearlyRate) (float64, error)

	nominal, effective, compounds formula.Input
	tax, inflation                formula.Input
}

var rateParams = eval.Declare(func(r *yearlyRate) []eval.Param {
	return []eval.Param{
		eval.Choice("Effective?", &r.convert, (*yearlyRate).toEffective, "gives the effective rate of Nominal::"),
		eval.Choice("Nominal?", &r.convert, (*yearlyRate).toNominal, "gives the nominal rate of Effective::"),
		eval.Arg("Nominal::r", &r.nominal, "the rate as it is quoted"),
		eval.Arg("Effective::r", &r.effective, "the growth in a year"),
		eval.Arg("Compounds::n", &r.compounds, "how many times a year interest is compounded; without it, continuously"),
		eval.Arg("TaxRate::t", &r.tax, "the tax on the interest, which reduces the result of Effective?"),
		eval.Arg("Inflation::f", &r.inflation, "the yearly inflation, which also reduces it"),
	}
})

func (r *yearlyRate) toEffective() (float64, error) {
	nominal := r.Real("Nominal", r.nominal)
	rate, err := finance.EffectiveContinuous(nominal)
	if r.compounds.Given() {
		rate, err = finance.Effective(nominal, r.Int("Compounds", r.compounds))
	}
	if err != nil {
		return 0, err
	}
	return finance.RealRate(rate, r.RealOr(r.tax, 0), r.RealOr(r.inflation, 0))
}

func (r *yearlyRate) toNominal() (float64, error) {
	if r.tax.Given() || r.inflation.Given() {
		return 0, eval.Failf("TaxRate:: and Inflation:: go only with Effective?")
	}
	effective := r.Real("Effective", r.effective)
	if r.compounds.Given() {
		return finance.Nominal(effective, r.Int("Compounds", r.compounds))
	}
	return finance.NominalContinuous(effective)
}
