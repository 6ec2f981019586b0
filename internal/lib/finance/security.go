package finance

import (
	"cmp"
	"fmt"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/require"
)

// A Security holds the terms of a bill, note or bond. Prices and Redemption are
// per 100 of face value. Each method reads only the terms that its spreadsheet
// function takes.
type Security struct {
	Settlement, Maturity calendar.Day
	Issue                calendar.Day
	First, Last          calendar.Day // the first and last coupon dates
	Rate                 float64      // of the coupons, for a year
	Redemption           float64
	Frequency            int64 // coupons in a year: 1, 2 or 4
	Basis                Basis
}

// before returns an error unless the date a comes before the date b.
func before(aName string, a calendar.Day, bName string, b calendar.Day) error {
	if a < b {
		return nil
	}
	return fmt.Errorf("%s: got %s, want a date before %s, which is %s", aName, a.Time().Format(time.DateOnly), bName, b.Time().Format(time.DateOnly))
}

// issued returns an error if the security is settled before it is issued.
func (s Security) issued() error {
	if s.Issue == s.Settlement {
		return nil
	}
	return before("Issue", s.Issue, "Settlement", s.Settlement)
}

func (s Security) check() error {
	return cmp.Or(s.Basis.check(), before("Settlement", s.Settlement, "Maturity", s.Maturity))
}

func (s Security) checkRedeemed() error {
	return cmp.Or(s.check(), require.Positive("Redemption", s.Redemption))
}

// term returns the years from settlement to maturity.
func (s Security) term() float64 { return s.Basis.YearFraction(s.Settlement, s.Maturity) }

// DiscountRate is DISC.
func (s Security) DiscountRate(price float64) (float64, error) {
	return require.Finite((s.Redemption-price)/s.Redemption/s.term(), s.checkRedeemed(), require.Positive("Price", price))
}

// DiscountPrice is PRICEDISC.
func (s Security) DiscountPrice(discount float64) (float64, error) {
	return require.Finite(s.Redemption*(1-discount*s.term()), s.checkRedeemed(), require.Positive("Discount", discount))
}

// DiscountYield is YIELDDISC.
func (s Security) DiscountYield(price float64) (float64, error) {
	return require.Finite((s.Redemption-price)/price/s.term(), s.checkRedeemed(), require.Positive("Price", price))
}

// InterestRate is INTRATE.
func (s Security) InterestRate(investment float64) (float64, error) {
	if err := require.Positive("Investment", investment); err != nil {
		return 0, err
	}
	return s.DiscountYield(investment)
}

// Received is RECEIVED.
func (s Security) Received(investment, discount float64) (float64, error) {
	share := 1 - discount*s.term()
	return require.Finite(investment/share, s.check(), require.Positive("Investment", investment), require.Positive("Discount", discount),
		leavesValue(share, discount))
}

func leavesValue(share, discount float64) error {
	return require.That(share > 0, "Discount", discount, "a rate that takes less than the whole amount over the term")
}

func (s Security) checkAccrual(par float64) error {
	return cmp.Or(s.Basis.check(), before("Issue", s.Issue, "Settlement", s.Settlement), require.Positive("Rate", s.Rate), require.Positive("Par", par))
}

// AccruedAtMaturity is ACCRINTM.
func (s Security) AccruedAtMaturity(par float64) (float64, error) {
	return require.Finite(par*s.Rate*s.Basis.YearFraction(s.Issue, s.Settlement), s.checkAccrual(par))
}

// atMaturity returns, for a security that pays its interest at maturity, that payment and the interest accrued.
func (s Security) atMaturity() (payment, accrued float64, err error) {
	payment = 100 * (1 + s.Rate*s.Basis.YearFraction(s.Issue, s.Maturity))
	accrued = 100 * s.Rate * s.Basis.YearFraction(s.Issue, s.Settlement)
	return payment, accrued, cmp.Or(s.check(), s.issued(), require.NotNegative("Rate", s.Rate))
}

// MaturityPrice is PRICEMAT.
func (s Security) MaturityPrice(yield float64) (float64, error) {
	payment, accrued, err := s.atMaturity()
	return require.Finite(payment/(1+yield*s.term())-accrued, err, require.NotNegative("Yield", yield))
}

// MaturityYield is YIELDMAT.
func (s Security) MaturityYield(price float64) (float64, error) {
	payment, accrued, err := s.atMaturity()
	return require.Finite((payment/(price+accrued)-1)/s.term(), err, require.Positive("Price", price))
}

// billDays returns the days that a treasury bill has to run. Counted as actual days, they may not pass a year.
func (s Security) billDays() (float64, error) {
	err := s.check()
	if err == nil && s.Basis != Thirty360 {
		err = before("Maturity", s.Maturity, "a year and a day after Settlement", s.Settlement.AddMonths(12)+1)
	}
	return float64(s.Basis.Days(s.Settlement, s.Maturity)), err
}

// BillPrice is TBILLPRICE, with the days counted on the security's basis.
func (s Security) BillPrice(discount float64) (float64, error) {
	days, err := s.billDays()
	share := 1 - discount*days/360
	return require.Finite(100*share, err, require.That(discount > 0 && discount < 1, "Discount", discount, "a fraction between 0 and 1"),
		leavesValue(share, discount))
}

// BillYield is TBILLYIELD, with the days counted on the security's basis.
func (s Security) BillYield(price float64) (float64, error) {
	days, err := s.billDays()
	return require.Finite((100-price)/price*360/days, err, require.That(price > 0 && price < 100, "Price", price, "a number between 0 and 100"))
}

// BillEquivalentYield is TBILLEQ, with the days counted on the security's basis.
func (s Security) BillEquivalentYield(discount float64) (float64, error) {
	price, err := s.BillPrice(discount)
	return require.Finite(365*discount/(3.6*price), err)
}
