package function

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/finance"
	"github.com/v4lang/v4lang/internal/lib/stats"
)

func numericFunctions() []*Function {
	const modHelp = "The remainder of a divided by b, which has the sign of a"
	return []*Function{
		define("ABS(x)", number, func(c *Call) value.Value {
			if c.float(0) < 0 {
				return c.Args[0].Negate()
			}
			return c.Args[0]
		}).doc("x without its sign.", "ABS(-7.25)", "7.25"),
		define("BAR(len, x, max, c:text, out)", text, bar).
			doc("A bar of the byte c, which is len long when x reaches max.", "BAR(8, 30, 40, '#', 'A8')", "######"),
		define("CHKPCK(len, s:text, error, out)", number, func(c *Call) value.Value {
			if n, err := encoding.DecodePacked([]byte(c.sized(1, 0))); err == nil {
				return c.scaled(n)
			}
			return c.scaled(c.Args[2].Decimal().Truncate(0))
		}).doc("The packed decimal number in s, or error if s holds none. The decimals of out scale either.", "CHKPCK(2, '%<', -1, 'P5')", "253"),
		define("DMOD(a, b, out)", number, remainder).doc(modHelp+".", "DMOD(9.5, 4, 'D4.1')", "1.5"),
		define("EXP(x, out)", number, unary(math.Exp)).doc("e to the power x.", "EXP(1, 'F7.5')", "2.71828"),
		define("EXPN(x)", number, func(c *Call) value.Value { return c.Args[0] }).
			doc("A constant in scientific notation, with E or D before the exponent.", "EXPN(2.5D-2)", "0.025"),
		define("FMLCAP(field:any, out)", text, func(c *Call) value.Value { return value.Text(c.FML.Caption) }).
			doc("The caption that the hierarchy gives the row of an FML report. These four are blank in other requests.", "FMLCAP('x', 'A4') | '.'", "    ."),
		define("FMLFOR(out)", text, func(c *Call) value.Value { return value.Text(c.FML.Tag) }).
			doc("The row's value of the FOR field: the first, if it has several.", "FMLFOR('A4') | '.'", "    ."),
		define("FMLINFO(what:text, out)", text, func(c *Call) value.Value {
			if c.word(0) != "FORVALUE" {
				return c.keyword(0, "'FORVALUE'")
			}
			return value.Text(c.FML.Tag)
		}).doc("As FMLFOR; what must be 'FORVALUE'.", "FMLINFO('FORVALUE', 'A4') | '.'", "    ."),
		define("FMLLIST(out)", text, func(c *Call) value.Value { return value.Text(c.FML.List) }).
			doc("All the row's values of the FOR field, joined by OR.", "FMLLIST('A4096V') | '.'", "."),
		define("FMOD(a, b, out)", number, remainder).doc(modHelp+".", "FMOD(-9.5, 4, 'F4.1')", "-1.5"),
		define("IMOD(a, b, out)", number, func(c *Call) value.Value { return whole(remainder(c)) }).
			doc(modHelp+", truncated.", "IMOD(9.5, 4, 'I2')", "1"),
		define("INT(x)", number, func(c *Call) value.Value { return whole(c.Args[0]) }).doc("x truncated toward zero.", "INT(-7.9)", "-7"),
		define("LOG(x)", number, unary(func(x float64) float64 { return onlyIf(x > 0, math.Log(x)) })).
			doc("The natural logarithm of x, or 0 unless x is above 0.", "INT(LOG(1000))", "6"),
		define("MAX(x...)", number, func(c *Call) value.Value { return slices.MaxFunc(c.Args, value.Compare) }).with(keepsDates).
			doc("The greatest argument.", "MAX(4, 11, -2)", "11"),
		define("MIN(x...)", number, func(c *Call) value.Value { return slices.MinFunc(c.Args, value.Compare) }).with(keepsDates).
			doc("The least argument.", "MIN(4, 11, -2)", "-2"),
		define("MIRR(flow, finance, reinvest, out)", number, nil).with(func(f *Function) { f.Series = modifiedReturn }).
			doc("The modified rate of return of the rows' cash flows, one period apart. It stands in a COMPUTE followed by WITHIN TABLE or WITHIN a sort field.", "", ""),
		define("NORMSDST(z, out)", number, unary(stats.NormalCDF)).
			doc("The share of the standard normal distribution that lies below z.", "NORMSDST(2, 'D6.4')", ".9772"),
		define("NORMSINV(p, out)", number, unary(func(p float64) float64 {
			if p <= 0 || p >= 1 {
				return 0
			}
			return stats.NormalQuantile(p)
		})).doc("The inverse of NORMSDST, or 0 unless p is between 0 and 1.", "NORMSINV(.9, 'D6.4')", "1.2816"),
		define("PRDNOR(seed, out)", number, func(c *Call) value.Value { return value.Real(c.sequence().NormFloat64()) }).
			doc("A standard normal random number. Each place of call has its own sequence, fixed by its first seed.", "PRDNOR(5, 'D9.6') EQ PRDNOR(5, 'D9.6')", "1"),
		define("PRDUNI(seed, out)", number, func(c *Call) value.Value { return value.Real(c.sequence().Float64()) }).
			doc("A random number from 0 up to 1. Each place of call has its own sequence, fixed by its first seed.", "PRDUNI(5, 'D9.6') EQ PRDUNI(6, 'D9.6')", "0"),
		define("RDNORM(out)", number, func(*Call) value.Value { return value.Real(rand.NormFloat64()) }).
			doc("A standard normal random number.", "ABS(RDNORM('D9.6')) LT 20", "1"),
		define("RDUNIF(out)", number, func(*Call) value.Value { return value.Real(rand.Float64()) }).
			doc("A random number from 0 up to 1.", "INT(RDUNIF('D9.6'))", "0"),
		define("SQRT(x)", number, unary(func(x float64) float64 { return math.Sqrt(max(0, x)) })).
			doc("The square root of x, or 0 if x is negative.", "SQRT(6.25)", "2.5"),
		define("XIRR(flow, date:day, guess, turns, out)", number, nil).with(func(f *Function) { f.Series = datedReturn }).
			doc("The yearly rate at which the rows' dated cash flows are worth 0. A guess of 0 means 0.1, and 0 turns mean 50. "+
				"It stands in a COMPUTE followed by WITHIN TABLE or WITHIN a sort field.", "", ""),
	}
}

func unary(f func(float64) float64) func(*Call) value.Value {
	return func(c *Call) value.Value { return c.real(f(c.float(0))) }
}

func onlyIf(defined bool, x float64) float64 {
	if defined {
		return x
	}
	return 0
}

func whole(v value.Value) value.Value {
	if v.IsReal() && math.Abs(v.Float()) > 1<<53 {
		return v
	}
	return value.Exact(v.Decimal().Truncate(0))
}

// keepsDates makes the result a date if all the arguments are dates in one unit.
func keepsDates(f *Function) {
	f.Shape = func(c *Call) (value.Format, error) {
		for _, format := range c.Formats {
			if format.Kind != value.Date || !format.SameUnit(c.Formats[0]) {
				return number, nil
			}
		}
		return c.Formats[0], nil
	}
}

func bar(c *Call) value.Value {
	length := float64(c.length(0))
	x := c.float(1)
	most := c.float(2)
	if x <= 0 || most <= 0 {
		return value.Text("")
	}
	return value.Text(strings.Repeat(c.char(3), int(min(length, math.Round(length*x/most)))))
}

func remainder(c *Call) value.Value {
	a, b := c.float(0), c.float(1)
	if b == 0 {
		return c.Args[0]
	}
	return c.real(a - float64(math.Trunc(a/b)*b)) // the conversion rules out a fused multiply-add
}

func (c *Call) sequence() *rand.Rand {
	if c.random == nil {
		c.random = rand.New(rand.NewPCG(uint64(c.Args[0].Int()), 0))
	}
	return c.random
}

// column returns one argument of every row.
func column(rows [][]value.Value, i int) []float64 {
	numbers := make([]float64, len(rows))
	for k, row := range rows {
		numbers[k] = row[i].Float()
	}
	return numbers
}

func bothSigns(flows []float64) bool {
	return len(flows) > 0 && slices.Min(flows) < 0 && slices.Max(flows) > 0
}

func modifiedReturn(c *Call, rows [][]value.Value) value.Value {
	flows := column(rows, 0)
	if !bothSigns(flows) {
		return value.Int(0)
	}
	rate, err := finance.MIRR(flows, rows[0][1].Float(), rows[0][2].Float())
	if err != nil {
		return c.failf("%w", err)
	}
	return value.Real(rate)
}

// datedReturn takes Newton's steps, whose number the caller may limit. If they
// leave the range of rates, the bracketing search of package finance takes over.
func datedReturn(c *Call, rows [][]value.Value) value.Value {
	const tolerance = 0.0000003
	flows, days := column(rows, 0), column(rows, 1)
	if !bothSigns(flows) {
		return value.Int(0)
	}
	guess := cmp.Or(rows[0][2].Float(), 0.1)
	rate := guess
	for range min(cmp.Or(max(0, rows[0][3].Int()), 50), 10_000) {
		var worth, slope float64
		for i, flow := range flows {
			years := (days[i] - days[0]) / 365
			present := flow / math.Pow(1+rate, years)
			worth, slope = worth+present, slope-years*present/(1+rate)
		}
		step := worth / slope
		rate -= step
		if !(rate > -1) || math.IsInf(rate, 0) {
			found, err := finance.XIRR(flows, days, guess)
			if err != nil {
				return c.failf("%w", err)
			}
			return value.Real(found)
		}
		if math.Abs(step) <= tolerance {
			break
		}
	}
	return value.Real(rate)
}
