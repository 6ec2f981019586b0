package fin

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

var couponModule = &eval.Module{
	Name: "FinCoupon", Usage: "FinCoupon(result? tag…)",
	Help:     "Describes the coupon period in which the settlement falls. Coupon dates are counted back from maturity.",
	Examples: example("= FinCoupon(DateAS? Settlement::20240410 Maturity::20290831 Frequency::2)", "UDate:31-Aug-24"),
	Params:   couponParams, Pure: true, Run: formula.Run(couponParams, (*couponQuery).answer),
}

// A couponQuery is one call of FinCoupon.
type couponQuery struct {
	security
	fact couponFact
}

type couponFact uint8

const (
	previousCoupon couponFact = iota
	nextCoupon
	daysBefore
	daysInPeriod
	daysAfter
	couponsLeft
)

var couponParams = eval.Declare(func(q *couponQuery) []eval.Param {
	results := []eval.Param{
		eval.Choice("DateBS?", &q.fact, previousCoupon, "gives the period's first day, the last coupon date on or before the settlement"),
		eval.Choice("DateAS?", &q.fact, nextCoupon, "gives the next coupon date"),
		eval.Choice("DaysBS?", &q.fact, daysBefore, "counts the period's days before the settlement"),
		eval.Choice("DaysS?", &q.fact, daysInPeriod, "gives the period's length in days"),
		eval.Choice("DaysNC?", &q.fact, daysAfter, "counts the days left until the next coupon"),
		eval.Choice("NumSM?", &q.fact, couponsLeft, "counts the coupons to come"),
	}
	return append(slices.Concat(results, q.termParams()), q.frequencyParam())
})

func (q *couponQuery) answer() (point.Point, error) {
	c := q.Ctx
	period, err := q.read(withMaturity | withFrequency).Coupons()
	if err != nil {
		return point.Point{}, err
	}
	switch q.fact {
	case previousCoupon:
		return uDate(c, period.Previous)
	case nextCoupon:
		return uDate(c, period.Next)
	case daysBefore:
		return c.Int.Int(int64(period.DaysBefore)), nil
	case daysAfter:
		return c.Int.Int(int64(period.DaysAfter)), nil
	case couponsLeft:
		return c.Int.Int(int64(period.Count)), nil
	}
	if period.Days != math.Trunc(period.Days) { // half of a year of 365 days
		return c.Num.Real(period.Days), nil
	}
	return c.Int.Int(int64(period.Days)), nil
}

func uDate(c *eval.Ctx, d calendar.Day) (point.Point, error) {
	if d <= calendar.UDateZero {
		return point.Point{}, eval.Failf("the coupon date is before the first UDate, 17-Nov-1858")
	}
	return c.UDate.Int(int64(d - calendar.UDateZero)), nil
}

var accruedModule = &eval.Module{
	Name: "FinSecInt", Usage: "FinSecInt(result? tag…)",
	Help:     "Gives the interest that a security has accrued from its issue to the settlement, or the rate that it earns.",
	Examples: example("= FinSecInt(Maturity? Issue::20240101 Settlement::20240401 Rate::0.05 Par::1000)", "Num:12.5"),
	Params:   accruedParams, Pure: true, Run: formula.Run(accruedParams, (*security).solve),
}

var accruedParams = eval.Declare(func(s *security) []eval.Param {
	results := []eval.Param{
		eval.Choice("Rate?", &s.formula, (*security).interestRate, "gives the rate at which Investment:: grows to Redemption:: between Settlement:: and Maturity::"),
		eval.Choice("Maturity?", &s.formula, (*security).accruedAtMaturity, "gives the interest of a security that pays it all at the end"),
		eval.Choice("Periodic?", &s.formula, (*security).accrued, "gives the interest of one with Frequency:: coupons a year from First::"),
	}
	return slices.Concat(results, s.termParams(), []eval.Param{
		eval.Arg("Issue::date", &s.issue, "the day from which interest runs").Of(aDate),
		eval.Arg("First::date", &s.first, "the first coupon date").Of(aDate),
		s.frequencyParam(),
		eval.Arg("Rate::r", &s.rate, "the yearly interest, as a fraction"),
		eval.Arg("Coupon::r", &s.coupon, "stands for Rate::"),
		eval.Arg("Par::x", &s.par, "the face value; 100 by default"),
		eval.Arg("Investment::x", &s.investment, "what is paid at settlement"),
		eval.Arg("Redemption::x", &s.redemption, "what is repaid at maturity; 100 by default"),
	})
})

func (s *security) interestRate() (float64, error) {
	return s.read(withMaturity | withRedemption).InterestRate(s.Real("Investment", s.investment))
}

func (s *security) accruedAtMaturity() (float64, error) {
	return s.read(withIssue | withRate).AccruedAtMaturity(s.RealOr(s.par, 100))
}

func (s *security) accrued() (float64, error) {
	return s.read(withIssue | withFirst | withFrequency | withRate).Accrued(s.RealOr(s.par, 100))
}

var priceModule = &eval.Module{
	Name: "FinSecPrice", Usage: "FinSecPrice(kind? tag…)",
	Help:     "Gives the price of 100 of face value at settlement.",
	Examples: example("= Format(FinSecPrice(Periodic? Settlement::20240315 Maturity::20340315 Rate::0.04 Yield::0.05 Frequency::2) Round::3)", "Num:92.205"),
	Params:   priceParams, Pure: true, Run: formula.Run(priceParams, func(b *bond) (point.Point, error) { return b.Ctx.NumResult(b.solvePrice()) }),
}

var yieldModule = &eval.Module{
	Name: "FinSecYield", Usage: "FinSecYield(kind? tag…)",
	Help:     "Gives the yearly yield of a security that is held from settlement to maturity.",
	Examples: example("= Format(FinSecYield(Periodic? Settlement::20240315 Maturity::20340315 Rate::0.04 Price::92.205 Frequency::2) Round::5)", "Num:0.05"),
	Params:   yieldParams, Pure: true, Run: formula.Run(yieldParams, func(b *bond) (point.Point, error) { return b.Ctx.NumResult(b.solveYield()) }),
}

// A bond is one call of FinSecPrice or FinSecYield.
type bond struct {
	security
	kind bondKind
}

// A bondKind is how a security pays its interest.
type bondKind uint8

const (
	noInterest bondKind = iota
	atMaturity
	regularCoupons
	oddFirstCoupon
	oddLastCoupon
)

func (b *bond) params() []eval.Param {
	kinds := []eval.Param{
		eval.Choice("Discount?", &b.kind, noInterest, "the security pays no interest"),
		eval.Choice("Maturity?", &b.kind, atMaturity, "it pays interest from Issue::, all at maturity, and is repaid at 100"),
		eval.Choice("Periodic?", &b.kind, regularCoupons, "it pays regular coupons"),
		eval.Choice("OddFirst?", &b.kind, oddFirstCoupon, "it pays coupons, and the first period runs from Issue:: to First::"),
		eval.Choice("OddLast?", &b.kind, oddLastCoupon, "it pays coupons, and the last period runs from Last:: to maturity"),
	}
	return slices.Concat(kinds, b.termParams(), []eval.Param{
		eval.Arg("Issue::date", &b.issue, "the day from which interest runs").Of(aDate),
		eval.Arg("First::date", &b.first, "the first coupon date").Of(aDate),
		eval.Arg("Last::date", &b.last, "the last coupon date before maturity").Of(aDate),
		b.frequencyParam(),
		eval.Arg("Rate::r", &b.rate, "the yearly interest, as a fraction"),
		eval.Arg("Redemption::x", &b.redemption, "what is repaid at maturity; 100 by default"),
	})
}

var priceParams = eval.Declare(func(b *bond) []eval.Param {
	return append(b.params(),
		eval.Arg("Yield::r", &b.yield, "the yearly yield until maturity, as a fraction"),
		eval.Arg("Discount::r", &b.discount, "in place of a yield, the discount rate for Discount?; Rate:: may stand for it"),
	)
})

var yieldParams = eval.Declare(func(b *bond) []eval.Param {
	return append(b.params(), eval.Arg("Price::x", &b.price, "what is paid at settlement for 100 of face value"))
})

// withCoupons reads a bond of one of the kinds that have coupons.
func (b *bond) withCoupons() finance.Bond {
	const usual = withMaturity | withFrequency | withRate | withRedemption
	var payments finance.Bond
	var err error
	switch b.kind {
	case oddFirstCoupon:
		payments, err = b.read(usual | withIssue | withFirst).OddFirst()
	case oddLastCoupon:
		b.Ignore(b.issue) // the manual lists it for this kind
		payments, err = b.read(usual | withLast).OddLast()
	default:
		payments, err = b.read(usual).Regular()
	}
	b.Fail(err)
	return payments
}

func (b *bond) solvePrice() (float64, error) {
	switch b.kind {
	case noInterest:
		return b.read(withMaturity | withRedemption).DiscountPrice(b.Real("Discount", either(b.discount, b.rate)))
	case atMaturity:
		return b.read(withMaturity | withIssue | withRate).MaturityPrice(b.Real("Yield", b.yield))
	}
	return b.withCoupons().Price(b.Real("Yield", b.yield))
}

func (b *bond) solveYield() (float64, error) {
	switch b.kind {
	case noInterest:
		return b.read(withMaturity | withRedemption).DiscountYield(b.Real("Price", b.price))
	case atMaturity:
		return b.read(withMaturity | withIssue | withRate).MaturityYield(b.Real("Price", b.price))
	}
	return b.withCoupons().Yield(b.Real("Price", b.price))
}

var plainPriceModule = &eval.Module{
	Name: "FinPrice", Usage: "FinPrice(settlement maturity rate yield redemption frequency [basis])",
	Help:     "FinSecPrice's Periodic? with plain arguments.",
	Examples: example("= Format(FinPrice(20240315 20340315 0.04 0.05 100 2) Round::3)", "Num:92.205"),
	Min:      6, Max: 7, Params: plainPriceParams, Pure: true, Run: plainPrice,
}

var plainPriceParams = eval.Declare(func(s *plainSecurity) []eval.Param {
	return []eval.Param{
		dayParam("settlement", &s.Settlement, "the day on which the bond is bought"),
		dayParam("maturity", &s.Maturity, "the day on which it is repaid"),
		eval.Arg("rate", &s.Rate, "the yearly interest, as a fraction"),
		eval.Arg("yield", &s.yield, "the yearly yield until maturity, as a fraction"),
		eval.Arg("redemption", &s.Redemption, "what is repaid for 100 of face value"),
		eval.Arg("frequency", &s.Frequency, "the coupons in a year: 1, 2 or 4").Of(""),
		s.basisParam(),
	}
})

func plainPrice(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var s plainSecurity
	if err := plainPriceParams.Read(c, args, &s); err != nil {
		return point.Point{}, err
	}
	payments, err := s.Regular()
	if err != nil {
		return point.Point{}, err
	}
	return c.NumResult(payments.Price(s.yield))
}

var durationModule = &eval.Module{
	Name: "FinSecDur", Usage: "FinSecDur(result? tag…)",
	Help:     "Gives the duration of a bond, in years from the settlement.",
	Examples: example("= Format(FinSecDur(Macaulay? Settlement::20240315 Maturity::20340315 Coupon::0.04 Yield::0.05 Frequency::2) Round::2)", "Num:8.26"),
	Params:   durationParams, Pure: true, Run: formula.Run(durationParams, (*durationQuery).answer),
}

// A durationQuery is one call of FinSecDur.
type durationQuery struct {
	security
	measure func(b finance.Bond, yield float64) (float64, error)
}

var durationParams = eval.Declare(func(q *durationQuery) []eval.Param {
	results := []eval.Param{
		eval.Choice("Macaulay?", &q.measure, finance.Bond.Duration, "gives the mean time of the payments, weighted by their present values"),
		eval.Choice("Modified?", &q.measure, finance.Bond.ModifiedDuration, "gives that, divided by 1 plus the yield of one period"),
	}
	return slices.Concat(results, q.termParams(), []eval.Param{
		eval.Arg("Issue::date", &q.issue, "the start of an odd first period; the settlement by default").Of(aDate),
		eval.Arg("First::date", &q.first, "the first coupon date, if the first period is odd").Of(aDate),
		q.frequencyParam(),
		eval.Arg("Coupon::r", &q.coupon, "the yearly interest, as a fraction"),
		eval.Arg("Yield::r", &q.yield, "the yearly yield, as a fraction"),
	})
})

func (q *durationQuery) answer() (point.Point, error) {
	needs := withMaturity | withFrequency
	if q.issue.Given() {
		needs |= withIssue
	}
	if q.first.Given() {
		needs |= withFirst
	}
	terms := q.read(needs)
	terms.Rate = q.Real("Coupon", q.coupon)
	payments, err := terms.Regular()
	if q.first.Given() && terms.First != terms.Maturity {
		payments, err = terms.OddFirst()
	}
	if err != nil {
		return point.Point{}, err
	}
	return q.Ctx.NumResult(q.measure(payments, q.Real("Yield", q.yield)))
}
