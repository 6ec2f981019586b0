package finance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func ymd(n int) calendar.Day { return calendar.Date(n/10000, n/100%100, n%100) }

type result struct {
	x   float64
	err error
}

func got(x float64, err error) result { return result{x, err} }

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }

func TestKnownValues(t *testing.T) {
	loan := TVM{Rate: 0.01, Periods: 36, PV: 8000}
	machine := Asset{Cost: 1e6, Salvage: 1e5, Life: 6, Months: 7}
	bill := Security{Settlement: ymd(20080331), Maturity: ymd(20080601), Basis: Actual360}
	note := Security{Issue: ymd(20080301), First: ymd(20080831), Settlement: ymd(20080501), Rate: 0.1, Frequency: 2}
	for name, c := range map[string]struct {
		result
		want float64
	}{
		"payment":         {got(loan.SolvePmt()), -265.714478502810},
		"interest":        {got(loan.Interest(20, 20)), -41.3511547966126},
		"all principal":   {got(loan.Principal(1, 36)), -8000},
		"tiny rate":       {got(TVM{Rate: 1e-12, Periods: 10, PV: 1000}.Interest(1, 10)), -5.5e-9},
		"periods":         {got(TVM{Rate: 0.01, Pmt: -265.714478502810, PV: 8000}.SolvePeriods()), 36},
		"rate":            {got(TVM{Periods: 48, Pmt: -200, PV: 8000}.SolveRate()), 0.00770147248820204},
		"rate of 0":       {got(TVM{Periods: 10, Pmt: -100, PV: 1000}.SolveRate()), 0},
		"long rate":       {got(TVM{Periods: 100000, Pmt: -1, PV: 1000}.SolveRate()), 0.001},
		"IRR at guess":    {got(IRR([]float64{-100, 110})), 0.1},
		"IRR far up":      {got(IRR([]float64{-1, 1001})), 1000},
		"IRR far down":    {got(IRR([]float64{-1000, 1})), -0.999},
		"IRR of two":      {got(IRR([]float64{-100, 255, -157.5})), 0.05},
		"MIRR":            {got(MIRR([]float64{-120000, 39000, 30000, 21000, 37000, 46000}, 0.1, 0.12)), 0.126094130365905},
		"XIRR":            {got(XIRR([]float64{-100, 121}, []float64{7, 737}, 0.5)), 0.1},
		"DB first":        {got(machine.FixedDeclining(1)), 186083.333333333},
		"DB last":         {got(machine.FixedDeclining(7)), 15845.0984738481},
		"SLN last":        {got(machine.StraightLine(7)), 62500},
		"negative dollar": {got(DollarDecimal(-1.02, 16)), -1.125},
		"tenths":          {got(DollarDecimal(1.1, 10)), 1.1},
		"bill price":      {got(bill.BillPrice(0.09)), 98.45},
		"bill yield":      {got(bill.BillYield(98.45)), 0.0914169629253426},
		"bill equivalent": {got(bill.BillEquivalentYield(0.0914)), 0.094151493565943},
		"accrued":         {got(note.Accrued(1000)), 16.6666666666667},
	} {
		if c.err != nil || !near(c.x, c.want, 1e-10) {
			t.Errorf("%s: got %v, %v; want %v", name, c.x, c.err, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	for name, r := range map[string]result{
		"no real IRR":    got(IRR([]float64{-100, 200, -101})),
		"no flows":       got(IRR(nil)),
		"rate, one sign": got(TVM{Periods: 400, PV: 100}.SolveRate()),
		"rate, no money": got(TVM{Periods: 4}.SolveRate()),
		"never repaid":   got(TVM{Rate: 0.1, Pmt: -1, PV: 100}.SolvePeriods()),
		"past the life":  got(Asset{Cost: 1, Life: 3, Months: 12}.StraightLine(4)),
		"long bill":      got(Security{Settlement: ymd(20080101), Maturity: ymd(20090102), Basis: Actual360}.BillPrice(0.05)),
	} {
		if r.err == nil {
			t.Errorf("%s: got %v, want an error", name, r.x)
		}
	}
}

func TestDayCounts(t *testing.T) {
	for _, c := range []struct {
		basis    Basis
		from, to int
		want     float64
	}{
		{Thirty360, 20110228, 20120229, 1},
		{Thirty360, 20110228, 20110331, 30.0 / 360},
		{Thirty360, 20110115, 20110331, 76.0 / 360},
		{Thirty360, 20110131, 20110228, 28.0 / 360},
		{ActualActual, 20120301, 20120401, 31.0 / 366},
		{ActualActual, 20111201, 20120201, 62.0 / 365},
		{ActualActual, 20111201, 20120229, 90.0 / 366},
		{ActualActual, 20110101, 20130101, 731 / (1096.0 / 3)},
	} {
		if y := c.basis.YearFraction(ymd(c.from), ymd(c.to)); !near(y, c.want, 1e-14) {
			t.Errorf("basis %d, %d to %d: got %v, want %v", c.basis, c.from, c.to, y, c.want)
		}
	}
}

func TestCouponsKeepToMonthEnds(t *testing.T) {
	c, err := Security{Settlement: ymd(20110915), Maturity: ymd(20130228), Frequency: 2, Basis: ActualActual}.Coupons()
	want := Coupons{Previous: ymd(20110831), Next: ymd(20120229), DaysBefore: 15, DaysAfter: 167, Days: 182, Count: 3}
	if err != nil || c != want {
		t.Errorf("got %+v, %v; want %+v", c, err, want)
	}
}

func TestDepreciationAddsUp(t *testing.T) {
	for months := 1.0; months <= 12; months++ {
		a := Asset{Cost: 9000, Salvage: 700, Life: 7, Months: months}
		for name, method := range map[string]func(int64) (float64, error){
			"SLN": a.StraightLine,
			"SYD": a.SumOfYears,
			"DDB": func(period int64) (float64, error) { return a.DecliningBalance(period, 2) },
		} {
			total := 0.0
			for period := range int64(10) {
				amount, _ := method(period) // 0 outside the life
				total += amount
			}
			if !near(total, 8300, 1e-12) {
				t.Errorf("%s with %v months adds up to %v, want 8300", name, months, total)
			}
		}
	}
}

func TestPriceAndYieldInvert(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	days := func(from calendar.Day, least, most int) calendar.Day {
		return from + calendar.Day(least+random.IntN(most-least+1))
	}
	for range 2000 {
		s := Security{
			Settlement: days(ymd(19900101), 0, 15000),
			Rate:       random.Float64() * 0.15,
			Redemption: 90 + random.Float64()*20,
			Frequency:  1 << random.IntN(3),
			Basis:      Basis(random.IntN(4)),
		}
		s.Issue = days(s.Settlement, -400, -1)
		s.Last = days(s.Settlement, -400, -1)
		s.First = days(s.Settlement, 5, 400)
		s.Maturity = days(s.First, 1, 10<<random.IntN(11))
		type pair struct {
			price, yield func(float64) (float64, error)
		}
		pairs := map[string]pair{"maturity": {s.MaturityPrice, s.MaturityYield}, "discount": {s.DiscountPrice, s.DiscountRate}}
		for name, build := range map[string]func() (Bond, error){"regular": s.Regular, "odd first": s.OddFirst, "odd last": s.OddLast} {
			b, err := build()
			if err != nil {
				t.Fatalf("%s %+v: %v", name, s, err)
			}
			pairs[name] = pair{b.Price, b.Yield}
		}
		yield := 0.001 + random.Float64()*0.25
		for name, p := range pairs {
			price, err := p.price(yield)
			if err == nil && price <= 0 {
				continue // discounted to nothing
			}
			back, err2 := p.yield(price)
			if err != nil || err2 != nil || !near(back, yield, 1e-10) {
				t.Fatalf("%s %+v: yield %v gives price %v (%v), which gives yield %v (%v)", name, s, yield, price, err, back, err2)
			}
		}
	}
}

func TestRateInvertsPayment(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		loan := TVM{Rate: random.Float64()*0.5 - 0.05, Periods: float64(1 + random.IntN(400)), PV: 1 + random.Float64()*1e6}
		loan.Pmt, _ = loan.SolvePmt()
		if rate, err := loan.SolveRate(); err != nil || math.Abs(rate-loan.Rate) > 1e-13 {
			t.Fatalf("%+v: got rate %v, %v", loan, rate, err)
		}
	}
}
