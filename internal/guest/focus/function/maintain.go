package function

import (
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

func maintainFunctions() []*Function {
	return append(append(maintainTextFunctions(), maintainDateFunctions()...), maintainWebFunctions()...)
}

// onText makes a function that changes its only argument.
func onText(change func(string) string) func(*Call) value.Value {
	return func(c *Call) value.Value { return value.Text(change(c.text(0))) }
}

func maintainTextFunctions() []*Function {
	compare := func(a, b string) value.Value { return value.Int(strings.Compare(a, b)) }
	return []*Function{
		define("CHAR2INT(c:text)", number, firstByte).doc("The code of the first byte of c.", "CHAR2INT('Q')", "81"),
		define("INT2CHAR(n)", text, func(c *Call) value.Value { return value.Text(byteOf(c.int(0))) }).doc("The byte whose code is n.", "INT2CHAR(81)", "Q"),
		define("LCWORD(s:text)", text, onText(func(s string) string { return capitalize(s, false) })).
			doc("s in lower case, except for letters that follow no letter or digit.", `LCWORD("ANN'S CAFE")`, "Ann'S Cafe"),
		define("LCWORD2(s:text)", text, onText(func(s string) string { return capitalize(s, true) })).
			doc("As LCWORD, but in lower case after an apostrophe that follows a letter.", `LCWORD2("ANN'S CAFE")`, "Ann's Cafe"),
		define("LENGTH(s:text)", number, func(c *Call) value.Value { return value.Int(c.Args[0].Len()) }).
			doc("The length of s, trailing blanks included.", "LENGTH('ab ')", "3"),
		define("LJUST(s:text)", text, onText(trimLeft)).doc("s without leading blanks.", "LJUST('  ab') | '.'", "ab."),
		define("LOWER(s:text)", text, onText(lower)).doc("s with A to Z in lower case.", "LOWER('QUIZ')", "quiz"),
		define("MASK(s:text, mask:text)", text, func(c *Call) value.Value { return value.Text(applyMask(c.text(0), c.text(1))) }).
			doc("The text that the mask picks from s: 9 copies a byte, $ skips one, and any other is put in.", "MASK('20240501', '$$99/99')", "24/05"),
		define("NLSCHR(c:text)", text, func(c *Call) value.Value { return c.Args[0] }).doc("c itself, since there is one code page.", "NLSCHR('@')", "@"),
		define("OVRLAY(base:text, sub:text, pos)", text, func(c *Call) value.Value { return value.Text(overlay(c.text(0), c.text(1), c.int(2))) }).
			doc("base with sub written over it from pos.", "OVRLAY('2024-00', '12', 6)", "2024-12"),
		define("POSIT(s:text, sub:text)", number, func(c *Call) value.Value { return position(c.text(0), c.text(1)) }).
			doc("The position of the first sub in s, or 0.", "POSIT('ledger', 'ge')", "4"),
		define("RJUST(s:text, len, c:text)", text, func(c *Call) value.Value {
			s := cut(c.Args[0].Trimmed(), c.length(1))
			return value.Text(strings.Repeat(c.char(2), c.length(1)-len(s)) + s)
		}).doc("s without trailing blanks, padded on the left with c to len bytes, or cut to them.", "RJUST('7 ', 3, '*')", "**7"),
		chooser("SELECTS").doc("As DECODE, but the items may be variables.", "SELECTS 2 (1 'one', 2 'two' ELSE 'many')", "two"),
		define("STRAN(s:text, old:text, new:text)", text, func(c *Call) value.Value {
			if c.Args[1].Len() == 0 {
				return c.Args[0]
			}
			if s := c.text(0); len(s)+strings.Count(s, c.text(1))*(c.Args[2].Len()-c.Args[1].Len()) > limits.Line {
				return c.failf("the result is past the limit of %d bytes", limits.Line)
			}
			return value.Text(strings.ReplaceAll(c.text(0), c.text(1), c.text(2)))
		}).doc("s with each old replaced by new.", "STRAN('1+2+3', '+', ', ')", "1, 2, 3"),
		define("STRCMP(a:text, b:text)", number, func(c *Call) value.Value { return compare(c.text(0), c.text(1)) }).
			doc("-1, 0 or 1 as a sorts before, with or after b, byte by byte.", "STRCMP('Zoo', 'ant')", "-1"),
		define("STRICMP(a:text, b:text)", number, func(c *Call) value.Value { return compare(lower(c.text(0)), lower(c.text(1))) }).
			doc("As STRCMP, but ignoring case.", "STRICMP('Zoo', 'ant')", "1"),
		define("STRNCMP(a:text, b:text, n)", number, func(c *Call) value.Value { return compare(c.limited(0, 2), c.limited(1, 2)) }).
			doc("As STRCMP, of the first n bytes.", "STRNCMP('cart', 'carp', 3)", "0"),
		define("STRTOKEN(s:text, delims:text)", text, func(c *Call) value.Value {
			s, delims := c.text(0), strings.ReplaceAll(c.text(1), ";", "")
			n := 0
			for n < len(s) && strings.IndexByte(delims, s[n]) < 0 {
				n++
			}
			return value.Text(s[:n])
		}).doc("s up to the first byte that is in delims, where ; only separates them.", "STRTOKEN('key=1,2', ',;=')", "key"),
		define("SUBSTR(s:text, start, len)", text, func(c *Call) value.Value { return value.Text(slice(c.text(0), c.int(1), c.int(2))) }).
			doc("len bytes of s from start, or as many as there are.", "SUBSTR('invoice', 3, 9)", "voice"),
		define("TRIM(s:text)", text, onText(trimRight)).doc("s without trailing blanks.", "TRIM('ab  ') | '.'", "ab."),
		define("TRIMLEN(s:text)", number, func(c *Call) value.Value { return value.Int(len(c.Args[0].Trimmed())) }).
			doc("The length of s without trailing blanks.", "TRIMLEN('ab  ')", "2"),
		define("UPCASE(s:text)", text, onText(upper)).doc("s with a to z in upper case.", "UPCASE('quiz')", "QUIZ"),
	}
}

func maintainDateFunctions() []*Function {
	changes := func(f *Function) { f.Assigns = 1 }
	part := func(name, help, want string, of func(calendar.Day) int) *Function {
		return define(name+"(date:day)", number, func(c *Call) value.Value {
			if c.int(0) == 0 {
				return value.Int(0)
			}
			return value.Int(of(c.day(0)))
		}).doc(help, name+"('20240501')", want)
	}
	const clockExample, dateExample = "(), '99.99.99', 'I1')", "(), '99/99/99', 'I1')"
	return []*Function{
		define("ADD(date:day, n)", DayFormat(), func(c *Call) value.Value { return offset(c.addDays(c.day(0), "D", c.int(1))) }).with(changes).
			doc("Adds n days to a date variable, and gives it. Also written date.ADD(n).", "ADD('20240228', 2)", "2024/03/01"),
		define("SUB(date:day, n)", DayFormat(), func(c *Call) value.Value { return offset(c.addDays(c.day(0), "D", -c.int(1))) }).with(changes).
			doc("Takes n days from a date variable, and gives it. Also written date.SUB(n).", "SUB('20240301', 2)", "2024/02/28"),
		define("SETMDY(date:day, month, day, year)", DayFormat(), setDate).with(changes).
			doc("Sets a date variable, and gives it. Also written date.SETMDY(month, day, year).", "SETMDY(0, 5, 1, 2024)", "2024/05/01"),
		part("DAY", "The day of the month.", "1", func(d calendar.Day) int { return value.CivilOf(d).Day }),
		part("JULIAN", "The day of the year.", "122", calendar.Day.YearDay),
		part("MONTH", "The month, from 1.", "5", func(d calendar.Day) int { return value.CivilOf(d).Month }),
		part("QUARTER", "The quarter, from 1.", "2", func(d calendar.Day) int { return (value.CivilOf(d).Month + 2) / 3 }),
		part("WEEKDAY", "The day of the week; Monday is 1.", "3", calendar.Day.Weekday),
		part("YEAR", "The year.", "2024", calendar.Day.Year),
		define("HHMMSS()", text, clockTime).doc("The time now, as hh.mm.ss.", "CHKFMT(8, HHMMSS"+clockExample, "0"),
		define("Initial_HHMMSS()", text, func(c *Call) value.Value { return value.Text(c.Started.Format(clockLayout)) }).
			doc("The time at which the run started, as hh.mm.ss.", "CHKFMT(8, Initial_HHMMSS"+clockExample, "0"),
		define("Initial_TODAY()", text, func(c *Call) value.Value { return value.Text(c.Started.Format(shortDateLayout)) }).
			doc("The day on which the run started, as mm/dd/yy.", "CHKFMT(8, Initial_TODAY"+dateExample, "0"),
		define("TODAY()", text, shortToday).doc("Today as mm/dd/yy.", "CHKFMT(8, TODAY"+dateExample, "0"),
		define("TODAY2()", text, longToday).doc("Today as mm/dd/yyyy.", "LENGTH(TODAY2())", "10"),
	}
}

func setDate(c *Call) value.Value {
	month := c.int(1)
	day := c.int(2)
	year := c.int(3)
	if 0 <= year && year < 100 {
		year = c.FullYear(year, value.Window{})
	}
	if !calendar.Valid(year, month, day) {
		return value.Int(0)
	}
	return offset(calendar.Date(year, month, day))
}

func maintainWebFunctions() []*Function {
	variable := func(c *Call) value.Value {
		if c.Variable == nil {
			return value.Text("")
		}
		return value.Text(c.Variable(c.word(0)))
	}
	script := func(signature, example string) *Function {
		return define(signature, number, func(*Call) value.Value { return value.Int(0) }).
			doc("Does nothing and gives 0, since there is no browser.", example, "0")
	}
	return []*Function{
		define("IWC.FindAppCGIValue(name:text, variable:text)", text, variable).with(func(f *Function) { f.Assigns = 2 }).
			doc("Assigns the value of &name, or empty text, to a variable.", "LENGTH(IWC.FindAppCGIValue('NOTHING', ''))", "0"),
		define("IWC.GetAppCGIValue(name:text)", text, variable).
			doc("The value of &name, or empty text if it has none.", "LENGTH(IWC.GetAppCGIValue('NOTHING'))", "0"),
		script("IWCLink(url:text, options:any...?)", "IWCLink('help.htm')"),
		script("IWCSwitchToSecure()", "IWCSwitchToSecure()"),
		script("IWCSwitchToUnsecure()", "IWCSwitchToUnsecure()"),
		script("IWCTrigger(name:text, parameter:any...?)", "IWCTrigger('refresh')"),
	}
}
