package fin

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/module/formula"
	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	aDate     = "a date, or an Int such as 20240315"
	basisHelp = "counts days as 30/360 (0, the default), actual/actual (1), actual/360 (2) or actual/365 (3)"
)

// A security is one call of a module that takes a security's terms as tags. Each module declares those that it has a use for.
type security struct {
	formula.Call
	formula func(*security) (float64, error)

	settlement, maturity, basis formula.Input
	issue, first, last          formula.Input
	frequency, rate, coupon     formula.Input
	price, yield, discount      formula.Input
	redemption, par, investment formula.Input
}

// solve gives the result of the formula that the Name? tag has chosen.
func (s *security) solve() (point.Point, error) { return s.Ctx.NumResult(s.formula(s)) }

// termParams declares the tags that all securities have.
func (s *security) termParams() []eval.Param {
	return []eval.Param{
		eval.Arg("Settlement::date", &s.settlement, "the day on which the security is bought").Of(aDate),
		eval.Arg("Maturity::date", &s.maturity, "the day on which it is repaid").Of(aDate),
		eval.Arg("Basis::n", &s.basis, basisHelp),
	}
}

func (s *security) frequencyParam() eval.Param {
	return eval.Arg("Frequency::n", &s.frequency, "the coupons in a year: 1, 2 or 4")
}

// A term is a tag that only some formulas need.
type term uint8

const (
	withRedemption term = 1 << iota
	withMaturity
	withFrequency
	withRate // Rate::, or else Coupon::
	withIssue
	withFirst
	withLast
)

// read reads Settlement::, Basis:: and the terms that a formula needs. Of those, only Redemption:: has a default.
func (s *security) read(needs term) finance.Security {
	settlement := s.date("Settlement", s.settlement)
	terms := finance.Security{Settlement: settlement, Issue: settlement, Redemption: 100}
	if needs&withRedemption != 0 {
		terms.Redemption = s.RealOr(s.redemption, 100)
	}
	if s.basis.Given() {
		terms.Basis = finance.Basis(s.Int("Basis", s.basis))
	}
	if needs&withMaturity != 0 {
		terms.Maturity = s.date("Maturity", s.maturity)
	}
	if needs&withFrequency != 0 {
		terms.Frequency = s.Int("Frequency", s.frequency)
	}
	if needs&withRate != 0 {
		terms.Rate = s.Real("Rate", either(s.rate, s.coupon))
	}
	if needs&withIssue != 0 {
		terms.Issue = s.date("Issue", s.issue)
	}
	if needs&withFirst != 0 {
		terms.First = s.date("First", s.first)
	}
	if needs&withLast != 0 {
		terms.Last = s.date("Last", s.last)
	}
	return terms
}

// either returns the first input if it is given, and otherwise the one that may stand for it.
func either(in, substitute formula.Input) formula.Input {
	if in.Given() {
		return in
	}
	return substitute
}

func (s *security) date(name string, in formula.Input) calendar.Day {
	p := s.Point(name, in)
	day, ok := dayOf(s.Ctx, p)
	if !ok {
		s.Fail(eval.Failf("%s:: got %s, want %s", name, p, aDate))
	}
	return day
}

// dayParam declares an untagged date.
func dayParam(name string, into *calendar.Day, help string) eval.Param {
	return eval.ArgAs(name, into, asDay, help).Of(aDate)
}

func asDay(c *eval.Ctx, arg point.Point) (calendar.Day, error) {
	day, ok := dayOf(c, arg)
	if !ok {
		return 0, eval.Want(arg, aDate)
	}
	return day, nil
}

func dayOf(c *eval.Ctx, p point.Point) (calendar.Day, bool) {
	p = p.Content()
	if p.IsSingle() && p.Type().IsInteger() {
		year := int(p.Int() / 10000)
		month := int(p.Int() / 100 % 100)
		day := int(p.Int() % 100)
		if year < 1800 || !calendar.Valid(year, month, day) {
			return 0, false
		}
		return calendar.Date(year, month, day), true
	}
	if p.IsText() {
		p, _ = c.UDate.Read(p.Text()) // text that is no date gives a point that is none, below
	}
	v, ok := p.Date()
	if !ok || p.Is(point.UTime) || v.IsNone() || !v.InRange() {
		return 0, false
	}
	return v.Civil().Day, true
}

var days360Module = &eval.Module{
	Name: "FinDays360", Usage: "FinDays360(from to)",
	Help:     "Counts the days between two dates as if each month had 30; any 31st counts as the 30th. It gives 0 if the second date is the earlier.",
	Examples: example("= FinDays360(20240115 20240331)", "Int:75"),
	Min:      2, Max: 2, Params: spanParams, Pure: true, Run: days360,
}

type daySpan struct{ from, to calendar.Day }

var spanParams = eval.Declare(func(s *daySpan) []eval.Param {
	return []eval.Param{
		dayParam("from", &s.from, "the first day"),
		dayParam("to", &s.to, "the last day"),
	}
})

func days360(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var s daySpan
	if err := spanParams.Read(c, args, &s); err != nil {
		return point.Point{}, err
	}
	return c.Int.Int(int64(max(0, finance.Days360European(s.from, s.to)))), nil
}

// A plainSecurity is the arguments of FinDisc or FinPrice.
type plainSecurity struct {
	finance.Security
	price, yield float64
}

func (s *plainSecurity) basisParam() eval.Param {
	return eval.Arg("basis", (*int64)(&s.Basis), basisHelp).Of("")
}
