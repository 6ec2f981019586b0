package fin

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

var discountModule = &eval.Module{
	Name: "FinSecDisc", Usage: "FinSecDisc(tag…)",
	Help:     "Gives the discount rate of a security that pays no interest.",
	Examples: example("= FinSecDisc(Settlement::20240101 Maturity::20240701 Price::98)", "Num:0.04"),
	Params:   discountParams, Pure: true, Run: formula.Run(discountParams, (*security).discountRate),
}

var discountParams = eval.Declare(func(s *security) []eval.Param {
	return append(s.termParams(),
		eval.Arg("Price::x", &s.price, "what is paid at settlement"),
		eval.Arg("Redemption::x", &s.redemption, "what is repaid at maturity; 100 by default"),
	)
})

func (s *security) discountRate() (point.Point, error) {
	terms := s.read(withMaturity | withRedemption)
	return s.Ctx.NumResult(terms.DiscountRate(s.Real("Price", s.price)))
}

var plainDiscountModule = &eval.Module{
	Name: "FinDisc", Usage: "FinDisc(settlement maturity price redemption [basis])",
	Help:     "FinSecDisc with plain arguments.",
	Examples: example("= FinDisc(20240101 20240701 98 100)", "Num:0.04"),
	Min:      4, Max: 5, Params: plainDiscountParams, Pure: true, Run: plainDiscount,
}

var plainDiscountParams = eval.Declare(func(s *plainSecurity) []eval.Param {
	return []eval.Param{
		dayParam("settlement", &s.Settlement, "the day on which the security is bought"),
		dayParam("maturity", &s.Maturity, "the day on which it is repaid"),
		eval.Arg("price", &s.price, "what is paid at settlement"),
		eval.Arg("redemption", &s.Redemption, "what is repaid at maturity"),
		s.basisParam(),
	}
})

func plainDiscount(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var s plainSecurity
	if err := plainDiscountParams.Read(c, args, &s); err != nil {
		return point.Point{}, err
	}
	return c.NumResult(s.DiscountRate(s.price))
}

var receivedModule = &eval.Module{
	Name: "FinSecRcvd", Usage: "FinSecRcvd(tag…)",
	Help:     "Gives the amount received at maturity for a security that is bought at a discount.",
	Examples: example("= FinSecRcvd(Settlement::20240101 Maturity::20240701 Investment::4900 Discount::0.04)", "Num:5000"),
	Params:   receivedParams, Pure: true, Run: formula.Run(receivedParams, (*security).received),
}

var receivedParams = eval.Declare(func(s *security) []eval.Param {
	return append(s.termParams(),
		eval.Arg("Investment::x", &s.investment, "what is paid at settlement"),
		eval.Arg("Discount::r", &s.discount, "the yearly discount rate, as a fraction"),
	)
})

func (s *security) received() (point.Point, error) {
	terms := s.read(withMaturity)
	return s.Ctx.NumResult(terms.Received(s.Real("Investment", s.investment), s.Real("Discount", s.discount)))
}

var billModule = &eval.Module{
	Name: "FinTBill", Usage: "FinTBill(result? tag…)",
	Help: "Values a treasury bill that is held from settlement to maturity. " +
		"Days are counted as 30/360; Basis::2 counts actual days, as spreadsheets do, up to a year.",
	Examples: example("= FinTBill(Price? Settlement::20240101 Maturity::20240401 Discount::0.05)", "Num:98.75"),
	Params:   billParams, Pure: true, Run: formula.Run(billParams, (*security).solve),
}

var billParams = eval.Declare(func(s *security) []eval.Param {
	results := []eval.Param{
		eval.Choice("Price?", &s.formula, (*security).billPrice, "gives the price of 100 of face value, from Discount::"),
		eval.Choice("Yield?", &s.formula, (*security).billYield, "gives the yearly yield, from Price::"),
		eval.Choice("BondEqYield?, Value?", &s.formula, (*security).billEquivalentYield, "gives the yield of an equivalent bond, from Discount::"),
	}
	return slices.Concat(results, s.termParams(), []eval.Param{
		eval.Arg("Discount::r", &s.discount, "the yearly discount rate, between 0 and 1"),
		eval.Arg("Price::x", &s.price, "the price, between 0 and 100"),
	})
})

func (s *security) billPrice() (float64, error) {
	return s.read(withMaturity).BillPrice(s.Real("Discount", s.discount))
}

func (s *security) billYield() (float64, error) {
	return s.read(withMaturity).BillYield(s.Real("Price", s.price))
}

func (s *security) billEquivalentYield() (float64, error) {
	return s.read(withMaturity).BillEquivalentYield(s.Real("Discount", s.discount))
}
