package function

import (
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// simpleNumberFunctions are those of releases after 7.1.
func simpleNumberFunctions() []*Function {
	const mostPlaces = 400 // more than any number has
	places := func(c *Call) int { return min(max(c.int(1), -mostPlaces), mostPlaces) }
	return []*Function{
		define("CEILING(x)", number, toward(1)).doc("The least whole number that is not below x.", "CEILING(-1.5)", "-1"),
		define("COALESCE(x:any...)", number, func(c *Call) value.Value {
			for _, x := range c.Args {
				if !x.IsMissing() {
					return x
				}
			}
			return value.Missing()
		}).with(ofOneType).doc("The first argument that is not missing.", "COALESCE(4, 5)", "4"),
		define("EXPONENT(x)", number, unary(math.Exp)).doc("e to the power x.", "EXPONENT(0)", "1"),
		define("FLOOR(x)", number, toward(-1)).doc("The greatest whole number that is not above x.", "FLOOR(-1.5)", "-2"),
		define("LOG10(x)", number, unary(func(x float64) float64 { return onlyIf(x > 0, math.Log10(x)) })).
			doc("The logarithm of x to the base 10, or 0 unless x is above 0.", "LOG10(100)", "2"),
		define("MOD(a, b)", number, remainder).doc("The remainder of a divided by b, which has the sign of a.", "MOD(17, 5)", "2"),
		define("NULLIF(a:any, b:any)", number, func(c *Call) value.Value {
			if value.Compare(c.Args[0], c.Args[1]) == 0 {
				return value.Missing()
			}
			return c.Args[0]
		}).with(ofOneType).doc("a, or the missing value if it equals b.", "NULLIF(3, 3) IS MISSING", "1"),
		define("POWER(x, n)", number, func(c *Call) value.Value { return c.real(math.Pow(c.float(0), c.float(1))) }).
			doc("x to the power n.", "POWER(2, 10)", "1024"),
		define("ROUND(x, places)", number, func(c *Call) value.Value {
			return value.Exact(c.Args[0].Decimal().Shift(places(c)).Round(0).Shift(-places(c)))
		}).doc("x rounded to so many decimals, or to tens and so on if places is negative.", "ROUND(2.675, 2)", "2.68"),
		define("SIGN(x)", number, func(c *Call) value.Value { return value.Int(value.Compare(c.Args[0], value.Int(0))) }).
			doc("-1, 0 or 1.", "SIGN(-7)", "-1"),
		define("TO_INTEGER(s:text)", number, func(c *Call) value.Value { return whole(numberIn(c.text(0))) }).
			doc("The whole part of the number in s, or 0.", "TO_INTEGER('12.7')", "12"),
		define("TO_NUMBER(s:text)", number, func(c *Call) value.Value { return numberIn(c.text(0)) }).
			doc("The number in s, or 0.", "TO_NUMBER('12.7')", "12.7"),
		define("TRUNCATE(x, places)", number, func(c *Call) value.Value {
			return value.Exact(c.Args[0].Decimal().Shift(places(c)).Truncate(0).Shift(-places(c)))
		}).doc("x cut to so many decimals.", "TRUNCATE(2.679, 2)", "2.67"),
	}
}

// toward rounds to a whole number, up for 1 and down for -1.
func toward(direction int) func(*Call) value.Value {
	return func(c *Call) value.Value {
		cut := whole(c.Args[0])
		if value.Compare(c.Args[0], cut) == direction {
			return cut.Add(value.Int(direction))
		}
		return cut
	}
}

// ofOneType is for a function that gives one of its arguments, any of which may be missing.
func ofOneType(f *Function) {
	f.SeesMissing = true
	f.Shape = func(c *Call) (value.Format, error) {
		first := c.Formats[0]
		for _, format := range c.Formats {
			if format.Noun() != first.Noun() || first.Kind == value.Date && !first.SameUnit(format) {
				return first, fmt.Errorf("the arguments must be of one type, but there are %s and %s", first, format)
			}
		}
		switch {
		case first.Summable():
			return number, nil
		case first.IsText():
			return text, nil
		}
		return first, nil
	}
}

// reportFunctions read other rows of a report, or all the records of a row. A request works them out.
func reportFunctions() []*Function {
	const group = " group is a BY field, TABLE, or PRESET for the last BY field but one."
	return []*Function{
		inRequest("CORRELATION", "CORRELATION(x, y)").doc("In a COMPUTE under SUM, the correlation of two fields over the row's records.", "", ""),
		inRequest("INCREASE", "INCREASE(field, [offset])").doc("In a COMPUTE, the field less its value so many rows before, by default 1.", "", ""),
		inRequest("PARTITION_AGGR", "PARTITION_AGGR(field, group, from, to, operation)").
			doc("In a COMPUTE, the SUM, AVE, MIN, MAX, CNT, FST, LST, MDN, MDE, STDP or STDS of the field over some rows of the group. "+
				"from and to are offsets from the row, or B for the first row, C for this one and E for the last."+group, "", ""),
		inRequest("PARTITION_REF", "PARTITION_REF(field, group, offset)").
			doc("In a COMPUTE, the field in the row that is offset rows later; missing outside the group."+group, "", ""),
		inRequest("PCT_INCREASE", "PCT_INCREASE(field, [offset])").doc("INCREASE as a fraction of the earlier value.", "", ""),
		inRequest("PREVIOUS", "PREVIOUS(field, [offset])").doc("In a COMPUTE, the field so many rows before, by default 1.", "", ""),
		inRequest("RUNNING_AVE", "RUNNING_AVE(field, group, from)").doc("PARTITION_AGGR with AVE, up to this row.", "", ""),
		inRequest("RUNNING_MAX", "RUNNING_MAX(field, group, from)").doc("PARTITION_AGGR with MAX, up to this row.", "", ""),
		inRequest("RUNNING_MIN", "RUNNING_MIN(field, group, from)").doc("PARTITION_AGGR with MIN, up to this row.", "", ""),
		inRequest("RUNNING_SUM", "RUNNING_SUM(field, group, from)").doc("PARTITION_AGGR with SUM, up to this row.", "", ""),
		inRequest("STDDEV", "STDDEV(field, sampling)").
			doc("In a COMPUTE under SUM, the standard deviation of the field over the row's records: P for a population, S for a sample.", "", ""),
	}
}
