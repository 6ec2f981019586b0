package function

import (
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// legacyEpoch is 31 December 1899, from which the DA and DT functions count.
const legacyEpoch = value.Epoch - 365

func legacyFunctions() []*Function {
	digits := value.MustFormat("I8")
	list := []*Function{
		define("AYM(ym:either, months, out)", digits, func(c *Call) value.Value { return c.legacyAdd("YM", "M") }).
			doc("A year and month, so many months later.", "AYM(202411, 3, 'I6')", "202502"),
		define("AYMD(ymd:either, days, out)", digits, func(c *Call) value.Value { return c.legacyAdd("YMD", "D") }).
			doc("A date, so many days later.", "AYMD(20240228, 2, 'I8')", "20240301"),
		define("CHGDAT(in:text, to:text, s:text, out)", text, rearrangeDate).
			doc("The date in s, rearranged from one layout of D, M, Y and YY to another. T or X in the second names the month.",
				"CHGDAT('YYMD', 'DMYYX', '20240501', 'A17')", "01 MAY 2024"),
		define("DOWK(ymd:either, out)", text, func(c *Call) value.Value { return value.Text(cut(weekdayName(c), 3)) }).
			doc("The short name of the date's weekday.", "DOWK(20240501, 'A3')", "WED"),
		define("DOWKL(ymd:either, out)", text, func(c *Call) value.Value { return value.Text(weekdayName(c)) }).
			doc("The full name of the date's weekday.", "DOWKL(20240501, 'A12')", "WEDNESDAY"),
		define("GREGDT(julian:either, out)", digits, func(c *Call) value.Value { return c.legacyResult(c.legacy(0, "YJ"), "YMD") }).
			doc("A year and day of the year, as year, month and day.", "GREGDT(2024122, 'I8')", "20240501"),
		define("JULDAT(ymd:either, out)", digits, func(c *Call) value.Value { return c.legacyResult(c.legacy(0, "YMD"), "YJ") }).
			doc("A date as its year and day of the year.", "JULDAT(20240501, 'I7')", "2024122"),
		define("YM(from:either, to:either, out)", number, func(c *Call) value.Value { return c.legacyDifference("YM", monthIndex) }).
			doc("The months from one year and month to another.", "YM(202411, 202502, 'I3')", "3"),
	}
	example := func(order string, day int) string {
		return value.Pack(value.Civil{Year: 2024, Month: 11, Day: day}, order, true)
	}
	for _, order := range []string{"DMY", "DYM", "MDY", "MYD", "YDM", "YMD"} {
		words := strings.NewReplacer("D", " day", "M", " month", "Y", " year").Replace(order)
		words = strings.ReplaceAll(words[1:], " ", "-")
		list = append(list,
			define("DA"+order+"(date:either, out)", number, func(c *Call) value.Value {
				if day := c.legacy(0, order); day != 0 {
					return value.Int(day - legacyEpoch)
				}
				return value.Int(0)
			}).doc("The days from 31 December 1899 to a "+words+" date.", "DA"+order+"("+example(order, 25)+", 'I8')", "45620"),
			define("DT"+order+"(days, out)", digits, func(c *Call) value.Value {
				if c.int(0) < 1 {
					return value.Int(0)
				}
				return c.legacyResult(legacyEpoch+calendar.Day(c.int(0)), order)
			}).doc("The "+words+" date so many days after 31 December 1899.", "DT"+order+"(45620, 'I8')", example(order, 25)))
		if order == "DMY" || order == "MDY" || order == "YMD" {
			list = append(list, define(order+"(from:either, to:either)", number, func(c *Call) value.Value {
				return c.legacyDifference(order, func(day calendar.Day) int { return int(day) })
			}).doc("The days from one "+words+" date to another.", order+"("+example(order, 11)+", "+example(order, 25)+")", "14"))
		}
	}
	return list
}

// legacy returns the day whose digits, with the parts in an order, are an argument; or 0.
func (c *Call) legacy(i int, order string) calendar.Day {
	v, f := c.Args[i], c.Formats[i]
	digits := strings.Trim(v.Trimmed(), " ")
	if n, ok := value.ParseNumber(digits); ok && strings.ContainsAny(digits, "+.") {
		digits = strconv.FormatInt(n.Int(), 10)
	}
	date, ok := c.Unpack(digits, order, f.Window)
	if f.Kind == value.Date {
		date, ok = c.Civil(v, f)
	}
	if day, whole := date.Start(); ok && whole {
		return day
	}
	return 0
}

// legacyResult returns the digits of a day, with all those of its year if the output has room.
func (c *Call) legacyResult(day calendar.Day, order string) value.Value {
	if c.Out.Kind == value.Date {
		return c.failf("the output format is %s, want one for digits such as I8YYMD", c.Out)
	}
	if day < 1 || day > calendar.MaxDay {
		return value.Int(0)
	}
	digits := value.Pack(value.CivilOf(day), order, true)
	if len(digits) > c.Out.Width {
		digits = value.Pack(value.CivilOf(day), order, false)
	}
	n, _ := value.ParseNumber(digits)
	return n
}

func (c *Call) legacyAdd(order, unit string) value.Value {
	day := c.legacy(0, order)
	if day != 0 {
		day = c.addDays(day, unit, c.int(1))
	}
	return c.legacyResult(day, order)
}

func (c *Call) legacyDifference(order string, count func(calendar.Day) int) value.Value {
	from, to := c.legacy(0, order), c.legacy(1, order)
	if from == 0 || to == 0 {
		return value.Int(0)
	}
	return value.Int(count(to) - count(from))
}

func weekdayName(c *Call) string {
	if day := c.legacy(0, "YMD"); day != 0 {
		return upper(calendar.WeekdayName(day.Weekday()))
	}
	return ""
}

// layoutParts returns the order of the parts in a layout of CHGDAT, and whether its year has four digits.
func layoutParts(layout string) (order string, fullYear bool) {
	for _, letter := range layout {
		if strings.ContainsRune("DMY", letter) && !strings.ContainsRune(order, letter) {
			order += string(letter)
		}
	}
	return order, strings.Count(layout, "Y") > 1
}

func rearrangeDate(c *Call) value.Value {
	from, fullYear := layoutParts(c.word(0))
	width := len(value.Pack(value.Civil{}, from, fullYear))
	digits := cut(c.Args[2].Trimmed(), width)
	date, ok := c.Unpack(digits, from, c.Formats[2].Window)
	layout := c.word(1)
	to, fullYear := layoutParts(layout)
	if date.Month == 0 {
		date.Month = 12
	}
	needsYear := strings.Contains(to, "Y") || strings.Contains(to, "D") && date.Day == 0 && date.Month == 2
	if !ok || width == 0 || len(digits) < width || needsYear && date.Year == 0 {
		return value.Text("")
	}
	if date.Day == 0 {
		date.Day = calendar.DaysInMonth(date.Year, date.Month)
	}
	if !strings.ContainsAny(layout, "TX") {
		return value.Text(value.Pack(date, to, fullYear))
	}
	var pieces []string
	for _, part := range to {
		piece := value.Pack(date, string(part), fullYear)
		if part == 'M' {
			piece = upper(calendar.MonthName(date.Month))
			if !strings.Contains(layout, "X") {
				piece = piece[:3]
			}
		}
		pieces = append(pieces, piece)
	}
	return value.Text(strings.Join(pieces, " "))
}
