package fin

import (
	"cmp"
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	termTags  = "Settlement:: Maturity:: Basis:: "
	bondTags  = termTags + "Issue:: First:: Last:: Frequency:: Rate:: Redemption:: "
	bondKinds = "Discount? Maturity? Periodic? OddFirst? OddLast?"
	termHelp  = " A date is a date point or an Int such as 20240315. Basis:: counts days as 30/360 (0, the default), actual/actual (1), actual/360 (2) or actual/365 (3)."
	bondHelp  = " Periodic? is for regular coupons at the yearly Rate::, Frequency:: (1, 2 or 4) times a year; OddFirst? also takes Issue:: and the First:: coupon date, and OddLast? the Last:: one. " +
		"Maturity? is for interest at Rate:: from Issue::, paid at maturity. Redemption:: is 100 by default." + termHelp
)

var securityModules = []*eval.Module{
	{
		Name: "FinDays360", Usage: "FinDays360(from to)",
		Help:     "Counts the days between two dates as if each month had 30; any 31st counts as the 30th. It gives 0 if the second date is the earlier.",
		Examples: example("= FinDays360(20240115 20240331)", "Int:75"),
		Min:      2, Max: 2, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var from, to day
			err := c.Unpack(args, nil, &from, &to)
			return c.Int.Int(int64(max(0, finance.Days360European(from.Day, to.Day)))), err
		},
	},
	tagged("FinCoupon", "DateBS? DateAS? DaysBS? DaysS? DaysNC? NumSM?", termTags+"Frequency::",
		"Describes the coupon period in which Settlement:: falls, with Frequency:: (1, 2 or 4) coupons a year counted back from Maturity::. DateBS? and DateAS? are its first day and the next coupon date; "+
			"DaysS? is its length, DaysBS? the days gone and DaysNC? those left; NumSM? counts the coupons to come."+termHelp,
		example("= FinCoupon(DateAS? Settlement::20240410 Maturity::20290831 Frequency::2)", "UDate:31-Aug-24"), coupon),
	tagged("FinSecDisc", "", termTags+"Price:: Redemption::",
		"Gives the discount rate of a security bought at Settlement:: for a Price::, and paid at Maturity:: with its Redemption:: (100 by default)."+termHelp,
		example("= FinSecDisc(Settlement::20240101 Maturity::20240701 Price::98)", "Num:0.04"),
		func(c *eval.Ctx, g *eval.Given) (point.Point, error) {
			return g.Num(security(c, g, "Maturity").DiscountRate(g.Real("Price")))
		}),
	{
		Name: "FinDisc", Usage: "FinDisc(settlement maturity price redemption [basis])", Help: "FinSecDisc with plain arguments.",
		Examples: example("= FinDisc(20240101 20240701 98 100)", "Num:0.04"),
		Min:      4, Max: 5, Pure: true, Run: plainDiscount,
	},
	tagged("FinSecRcvd", "", termTags+"Investment:: Discount::",
		"Gives the amount received at Maturity:: for an Investment:: made at Settlement:: at a Discount:: rate."+termHelp,
		example("= FinSecRcvd(Settlement::20240101 Maturity::20240701 Investment::4900 Discount::0.04)", "Num:5000"),
		func(c *eval.Ctx, g *eval.Given) (point.Point, error) {
			return g.Num(security(c, g, "Maturity").Received(g.Real("Investment"), g.Real("Discount")))
		}),
	tagged("FinSecInt", "Rate? Maturity? Periodic?", termTags+"Issue:: First:: Frequency:: Rate:: Coupon:: Par:: Investment:: Redemption::",
		"Gives the interest accrued from Issue:: to Settlement:: at a Rate:: (or Coupon::) on Par:: (100 by default). Maturity? is for a security that pays it all at the end, "+
			"and Periodic? for one with Frequency:: coupons a year from First::. Rate? gives the rate at which an Investment:: grows to its Redemption:: between Settlement:: and Maturity::."+termHelp,
		example("= FinSecInt(Maturity? Issue::20240101 Settlement::20240401 Rate::0.05 Par::1000)", "Num:12.5"), interest),
	tagged("FinSecPrice", bondKinds, bondTags+"Yield:: Discount::",
		"Gives the price of 100 of face value at Settlement::, for a Yield:: until Maturity::. Discount? is for a security with no interest, sold at a Discount:: (or Rate::)."+bondHelp,
		example("= Format(FinSecPrice(Periodic? Settlement::20240315 Maturity::20340315 Rate::0.04 Yield::0.05 Frequency::2) Round::3)", "Num:92.205"), price),
	{
		Name: "FinPrice", Usage: "FinPrice(settlement maturity rate yield redemption frequency [basis])", Help: "FinSecPrice's Periodic? with plain arguments.",
		Examples: example("= Format(FinPrice(20240315 20340315 0.04 0.05 100 2) Round::3)", "Num:92.205"),
		Min:      6, Max: 7, Pure: true, Run: plainPrice,
	},
	tagged("FinSecYield", bondKinds, bondTags+"Price::",
		"Gives the yearly yield until Maturity:: of a security bought at Settlement:: for a Price::. Discount? is for a security with no interest."+bondHelp,
		example("= Format(FinSecYield(Periodic? Settlement::20240315 Maturity::20340315 Rate::0.04 Price::92.205 Frequency::2) Round::5)", "Num:0.05"), yield),
	tagged("FinSecDur", "Macaulay? Modified?", termTags+"Issue:: First:: Frequency:: Coupon:: Yield::",
		"Gives the Macaulay? or Modified? duration, in years, from Settlement:: to Maturity:: of a bond with a Coupon:: rate, a Yield:: and a Frequency::. "+
			"With First::, the first coupon is an odd one that runs from Issue::, or from the settlement."+termHelp,
		example("= Format(FinSecDur(Macaulay? Settlement::20240315 Maturity::20340315 Coupon::0.04 Yield::0.05 Frequency::2) Round::2)", "Num:8.26"), duration),
	tagged("FinTBill", "Price? Yield? BondEqYield? Value?", termTags+"Discount:: Price::",
		"For a treasury bill held from Settlement:: to Maturity::, gives the Price? or the BondEqYield? (also Value?) from its Discount:: rate, or the Yield? from its Price::. "+
			"Days are counted as 30/360; Basis::2 counts actual days, as spreadsheets do, up to a year.",
		example("= FinTBill(Price? Settlement::20240101 Maturity::20240401 Discount::0.05)", "Num:98.75"), bill),
}

// A day is a date argument.
type day struct{ calendar.Day }

// ReadArg implements eval.Reader.
func (d *day) ReadArg(c *eval.Ctx, arg point.Point) error {
	var ok bool
	if d.Day, ok = dayOf(c, arg); !ok {
		return eval.Want(arg, wantDate)
	}
	return nil
}

const wantDate = "a date, or an Int such as 20240315"

func dayOf(c *eval.Ctx, p point.Point) (calendar.Day, bool) {
	if p = p.Content(); p.IsSingle() && p.Type().IsInteger() {
		year, month, day := int(p.Int()/10000), int(p.Int()/100%100), int(p.Int()%100)
		if year < 1800 || !calendar.Valid(year, month, day) {
			return 0, false
		}
		return calendar.Date(year, month, day), true
	}
	if p.IsText() {
		p, _ = c.UDate.Read(p.Text())
	}
	v, ok := p.Date()
	if !ok || p.Is(point.UTime) || v.IsNone() || !v.InRange() {
		return 0, false
	}
	return v.Civil().Day, true
}

// security reads Settlement::, Basis::, Redemption:: and the other tags named, which must be given.
func security(c *eval.Ctx, g *eval.Given, needs ...string) (s finance.Security) {
	date := func(name string) calendar.Day {
		d, ok := dayOf(c, g.Point(name))
		if !ok {
			g.Fail(eval.Failf("%s:: got %s, want %s", name, g.Point(name), wantDate))
		}
		return d
	}
	s.Settlement, s.Redemption = date("Settlement"), g.RealOr("Redemption", 100)
	s.Issue = s.Settlement
	if g.Has("Basis") {
		s.Basis = finance.Basis(g.Int("Basis"))
	}
	for _, name := range needs {
		switch name {
		case "Maturity":
			s.Maturity = date(name)
		case "Issue":
			s.Issue = date(name)
		case "First":
			s.First = date(name)
		case "Last":
			s.Last = date(name)
		case "Frequency":
			s.Frequency = g.Int(name)
		default:
			s.Rate = g.Real(name)
		}
	}
	return s
}

// either returns the name of the first tag, unless only the second, which may stand for it, is given.
func either(g *eval.Given, name, other string) string {
	if g.Has(other) && !g.Has(name) {
		return other
	}
	return name
}

func coupon(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	period, err := security(c, g, "Maturity", "Frequency").Coupons()
	if err = cmp.Or(g.Err, err); err != nil {
		return point.Point{}, err
	}
	n := period.Count
	switch g.Result {
	case "DateBS":
		return uDate(c, period.Previous)
	case "DateAS":
		return uDate(c, period.Next)
	case "DaysBS":
		n = period.DaysBefore
	case "DaysNC":
		n = period.DaysAfter
	case "DaysS":
		if n = int(period.Days); period.Days != math.Trunc(period.Days) {
			return c.Num.Real(period.Days), nil
		}
	}
	return c.Int.Int(int64(n)), nil
}

func uDate(c *eval.Ctx, d calendar.Day) (point.Point, error) {
	if d <= calendar.UDateZero {
		return point.Point{}, eval.Failf("the coupon date is before the first UDate, 17-Nov-1858")
	}
	return c.UDate.Int(int64(d - calendar.UDateZero)), nil
}

func plainDiscount(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var settlement, maturity day
	var s finance.Security
	var price float64
	if err := c.Unpack(args, nil, &settlement, &maturity, &price, &s.Redemption, (*int64)(&s.Basis)); err != nil {
		return point.Point{}, err
	}
	s.Settlement, s.Maturity = settlement.Day, maturity.Day
	return c.NumResult(s.DiscountRate(price))
}

func plainPrice(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var settlement, maturity day
	var s finance.Security
	var yield float64
	err := c.Unpack(args, nil, &settlement, &maturity, &s.Rate, &yield, &s.Redemption, &s.Frequency, (*int64)(&s.Basis))
	s.Settlement, s.Maturity = settlement.Day, maturity.Day
	b, bondErr := s.Regular()
	if err = cmp.Or(err, bondErr); err != nil {
		return point.Point{}, err
	}
	return c.NumResult(b.Price(yield))
}

func interest(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	switch rate := either(g, "Rate", "Coupon"); g.Result {
	case "Rate":
		return g.Num(security(c, g, "Maturity").InterestRate(g.Real("Investment")))
	case "Maturity":
		return g.Num(security(c, g, "Issue", rate).AccruedAtMaturity(g.RealOr("Par", 100)))
	default:
		return g.Num(security(c, g, "Issue", "First", "Frequency", rate).Accrued(g.RealOr("Par", 100)))
	}
}

// bond reads the bond of the kind that the result tag names. A failure is kept in g.
func bond(c *eval.Ctx, g *eval.Given) (b finance.Bond) {
	var err error
	switch g.Result {
	case "OddFirst":
		b, err = security(c, g, "Maturity", "Frequency", "Rate", "Issue", "First").OddFirst()
	case "OddLast":
		b, err = security(c, g, "Maturity", "Frequency", "Rate", "Last").OddLast()
	default:
		b, err = security(c, g, "Maturity", "Frequency", "Rate").Regular()
	}
	g.Fail(err)
	return b
}

func price(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	switch g.Result {
	case "Discount":
		return g.Num(security(c, g, "Maturity").DiscountPrice(g.Real(either(g, "Discount", "Rate"))))
	case "Maturity":
		return g.Num(security(c, g, "Maturity", "Issue", "Rate").MaturityPrice(g.Real("Yield")))
	}
	return g.Num(bond(c, g).Price(g.Real("Yield")))
}

func yield(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	switch g.Result {
	case "Discount":
		return g.Num(security(c, g, "Maturity").DiscountYield(g.Real("Price")))
	case "Maturity":
		return g.Num(security(c, g, "Maturity", "Issue", "Rate").MaturityYield(g.Real("Price")))
	}
	return g.Num(bond(c, g).Yield(g.Real("Price")))
}

func duration(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	needs := []string{"Maturity", "Frequency", "Coupon"}
	for _, name := range [...]string{"Issue", "First"} {
		if g.Has(name) {
			needs = append(needs, name)
		}
	}
	s := security(c, g, needs...)
	b, err := s.Regular()
	if g.Has("First") && s.First != s.Maturity {
		b, err = s.OddFirst()
	}
	if g.Fail(err); g.Result == "Modified" {
		return g.Num(b.ModifiedDuration(g.Real("Yield")))
	}
	return g.Num(b.Duration(g.Real("Yield")))
}

func bill(c *eval.Ctx, g *eval.Given) (point.Point, error) {
	switch s := security(c, g, "Maturity"); g.Result {
	case "Price":
		return g.Num(s.BillPrice(g.Real("Discount")))
	case "Yield":
		return g.Num(s.BillYield(g.Real("Price")))
	default:
		return g.Num(s.BillEquivalentYield(g.Real("Discount")))
	}
}
