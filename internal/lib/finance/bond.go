package finance

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/require"
)

func (s Security) checkFrequency() error {
	f := s.Frequency
	return require.That(f == 1 || f == 2 || f == 4, "Frequency", float64(f), "1, 2 or 4")
}

func (s Security) checkCoupons() error { return cmp.Or(s.check(), s.checkFrequency()) }

func (s Security) schedule(anchor calendar.Day) schedule {
	return schedule{anchor: anchor, frequency: int(s.Frequency), basis: s.Basis}
}

// Accrued is ACCRINT, with the periods counted from First.
func (s Security) Accrued(par float64) (float64, error) {
	if err := cmp.Or(s.checkAccrual(par), s.checkFrequency()); err != nil {
		return 0, err
	}
	return require.Finite(par * s.Rate / float64(s.Frequency) * s.schedule(s.First).periods(s.Issue, s.Settlement))
}

// A Bond is the payments that a security has still to make. [Security.Regular],
// [Security.OddFirst] and [Security.OddLast] work them out.
type Bond struct {
	count      int     // of coupons; the redemption comes with the last
	wait       float64 // coupon periods until the first of them
	first      float64 // the amount of the first
	coupon     float64 // of each of the others
	redemption float64
	accrued    float64 // interest that the buyer pays on top of the price
	frequency  float64
}

// bond starts a Bond with the security's amounts.
func (s Security) bond(checks ...error) (Bond, error) {
	f := float64(s.Frequency)
	b := Bond{coupon: 100 * s.Rate / f, redemption: s.Redemption, frequency: f}
	return b, cmp.Or(s.checkCoupons(), s.checkRedeemed(), require.NotNegative("Rate", s.Rate), cmp.Or(checks...))
}

// Regular returns the bond of PRICE, YIELD and DURATION.
func (s Security) Regular() (Bond, error) {
	c, err := s.Coupons()
	b, err := s.bond(err)
	if err != nil {
		return Bond{}, err
	}
	b.count, b.wait = c.Count, float64(c.DaysAfter)/c.Days
	b.first, b.accrued = b.coupon, b.coupon*float64(c.DaysBefore)/c.Days
	return b, nil
}

// OddFirst returns the bond of ODDFPRICE and ODDFYIELD, whose first period runs from Issue to First.
func (s Security) OddFirst() (Bond, error) {
	b, err := s.bond(s.issued(), before("Settlement", s.Settlement, "First", s.First), before("First", s.First, "Maturity", s.Maturity))
	if err != nil {
		return Bond{}, err
	}
	dates := s.schedule(s.First)
	b.count, b.wait = 1-s.schedule(s.Maturity).periodOf(s.First), dates.periods(s.Settlement, s.First)
	b.first, b.accrued = b.coupon*dates.periods(s.Issue, s.First), b.coupon*dates.periods(s.Issue, s.Settlement)
	return b, nil
}

// OddLast returns the bond of ODDLPRICE and ODDLYIELD, whose last period runs from Last to Maturity.
func (s Security) OddLast() (Bond, error) {
	b, err := s.bond(before("Last", s.Last, "Settlement", s.Settlement))
	if err != nil {
		return Bond{}, err
	}
	dates := s.schedule(s.Last)
	b.count, b.wait = 1, dates.periods(s.Settlement, s.Maturity)
	b.first, b.accrued = b.coupon*dates.periods(s.Last, s.Maturity), b.coupon*dates.periods(s.Last, s.Settlement)
	return b, nil
}

// discount returns the present value of the payments at a rate for each period,
// and the same sum with each payment weighted by the periods until it is made.
// A lone payment is discounted by simple interest.
func (b Bond) discount(rate float64) (value, weighted float64) {
	if b.count == 1 {
		value = (b.first + b.redemption) / (1 + rate*b.wait)
		return value, value * b.wait
	}
	factor := growth(rate, -b.wait)
	for k := range b.count {
		payment := b.coupon
		switch k {
		case 0:
			payment = b.first
		case b.count - 1:
			payment += b.redemption
		}
		value += payment * factor
		weighted += payment * factor * (float64(k) + b.wait)
		factor /= 1 + rate
	}
	return value, weighted
}

// Price returns the price, without accrued interest, at a yearly yield.
func (b Bond) Price(yield float64) (float64, error) {
	value, _ := b.discount(yield / b.frequency)
	return require.Finite(value-b.accrued, require.NotNegative("Yield", yield))
}

// Yield is the inverse of [Bond.Price]. It is negative for a price above all the payments to come.
func (b Bond) Yield(price float64) (float64, error) {
	if err := require.Positive("Price", price); err != nil {
		return 0, err
	}
	paid := price + b.accrued
	if b.count == 1 {
		return require.Finite((b.first + b.redemption - paid) / paid / b.wait * b.frequency)
	}
	rate, err := solveRate(func(rate float64) float64 {
		value, _ := b.discount(rate)
		return value - paid
	}, 0.1/b.frequency)
	return require.Finite(rate*b.frequency, err)
}

// Duration is DURATION: the Macaulay duration, in years.
func (b Bond) Duration(yield float64) (float64, error) {
	value, weighted := b.discount(yield / b.frequency)
	return require.Finite(weighted/value/b.frequency, require.NotNegative("Yield", yield))
}

// ModifiedDuration is MDURATION.
func (b Bond) ModifiedDuration(yield float64) (float64, error) {
	years, err := b.Duration(yield)
	return require.Finite(years/(1+yield/b.frequency), err)
}
