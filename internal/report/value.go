package report

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// A Kind is the type of a value.
type Kind uint8

// The kinds of value, with the fields of Value that hold each.
const (
	Empty    Kind = iota
	String        // Text
	Int           // Int
	Delta         // Int, shown with its sign
	Fixed         // Int / 10^Places
	Real          // Real
	Year          // Int
	Date          // Real: the day number, 1 January of year 1 being 1; 0 is no date
	DateTime      // as Date, with the time of day as the fraction
	Logical       // Int: 1 or 0
	Error         // Int: 1 to 7, a spreadsheet's #NULL! to #N/A
)

// number reports whether values of the kind are amounts.
func (k Kind) number() bool { return Int <= k && k <= Real }

// figure reports whether values of the kind line up at the right.
func (k Kind) figure() bool { return Int <= k && k <= DateTime }

// A Value is what a cell holds.
type Value struct {
	Kind   Kind
	Places uint8
	Int    int64
	Real   float64
	// Text is the value of a String. For any other kind it may give the text to
	// show, in place of the one that the value and its mask would make.
	Text string
}

// TextValue returns a text value.
func TextValue(s string) Value { return Value{Kind: String, Text: s} }

// IntValue returns an integer value.
func IntValue(n int64) Value { return Value{Kind: Int, Int: n} }

// RealValue returns a real value.
func RealValue(f float64) Value { return Value{Kind: Real, Real: f} }

// FixedValue returns the exact decimal units / 10^places.
func FixedValue(units int64, places int) Value {
	return Value{Kind: Fixed, Int: units, Places: uint8(places)}
}

// DateValue returns a date.
func DateValue(d calendar.Day) Value { return Value{Kind: Date, Real: float64(d)} }

// DateTimeValue returns the moment that is some seconds into a day.
func DateTimeValue(d calendar.Day, seconds float64) Value {
	return Value{Kind: DateTime, Real: float64(d) + seconds/calendar.SecondsPerDay}
}

// LogicalValue returns Yes or No.
func LogicalValue(b bool) Value {
	if b {
		return Value{Kind: Logical, Int: 1}
	}
	return Value{Kind: Logical}
}

var errorNames = [...]string{"", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}

// Display returns the value's text when it has no mask.
func (v *Value) Display() string {
	if v.Text != "" {
		return v.Text
	}
	switch v.Kind {
	case Delta:
		if v.Int >= 0 {
			return "+" + v.digits()
		}
		return v.digits()
	case Int, Year, Fixed, Real:
		return v.digits()
	case Date, DateTime:
		if v.Real == 0 {
			return ""
		}
		if v.Kind == Date {
			return v.time().Format("02-Jan-06")
		}
		return v.time().Format("02-Jan-06:15:04:05")
	case Logical:
		if v.Int != 0 {
			return "Yes"
		}
		return "No"
	case Error:
		return errorNames[v.Int]
	}
	return ""
}

// digits writes a number as other programs read it.
func (v *Value) digits() string {
	switch {
	case v.Kind == Real:
		return realText(v.Real)
	case v.Kind != Fixed || v.Places == 0:
		return strconv.FormatInt(v.Int, 10)
	}
	units, negative := strings.CutPrefix(strconv.FormatInt(v.Int, 10), "-")
	units = strings.Repeat("0", max(0, int(v.Places)+1-len(units))) + units
	point := len(units) - int(v.Places)
	if negative {
		return "-" + units[:point] + "." + units[point:]
	}
	return units[:point] + "." + units[point:]
}

// realText is C's %.15g.
func realText(f float64) string {
	if f == 0 {
		return "0"
	}
	return strconv.FormatFloat(f, 'g', 15, 64)
}

func (v *Value) finite() bool { return !math.IsNaN(v.Real) && !math.IsInf(v.Real, 0) }

// float returns a number as a real.
func (v *Value) float() float64 {
	if v.Kind == Real {
		return v.Real
	}
	return float64(v.Int) / math.Pow10(int(v.Places))
}

func (v *Value) maskNumber() mask.Number {
	if v.Kind == Real {
		return mask.Printed(v.Real)
	}
	return mask.Fixed(v.Int, int(v.Places))
}

// time returns a date's moment, to the nearest second.
func (v *Value) time() time.Time {
	day, fraction := math.Modf(v.Real)
	t := calendar.Day(day).Time()
	if v.Kind == Date {
		return t
	}
	return t.Add(time.Duration(math.Round(fraction*calendar.SecondsPerDay)) * time.Second)
}

// Shown returns the cell's text: its value through its mask, if it has one.
func (c *Cell) Shown() string {
	if c.Text != "" || c.Style == nil || c.Style.Mask == "" {
		return c.Display()
	}
	if text, ok := c.Style.masked(&c.Value); ok {
		return text
	}
	return c.Display()
}

// plain is the cell's text for a format that cannot embed HTML.
func (c *Cell) plain() string { return strings.ReplaceAll(c.Shown(), EmbedMark, "") }
