package function

import (
	"html"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// laterFunctions are those of releases after 7.1 that are written in the older way, or that read other files.
func laterFunctions() []*Function {
	const fiscal = "(date:dated, low:text, month, day, numbering:text, out)"
	return []*Function{
		define("CLSDDREC(out)", number, func(*Call) value.Value { return value.Int(0) }).
			doc("0. PUTDDREC writes each line at once, so nothing is left to close.", "CLSDDREC('I1')", "0"),
		inRequest("DB_INFILE", "DB_INFILE(file, value, field, ...)").doc("1 if some record of file has each value in its field; else 0.", "", ""),
		inRequest("DB_LOOKUP", "DB_LOOKUP(file, value, field, ..., wanted)").
			doc("The wanted field of the first record of file that has each value in its field; missing if there is none.", "", ""),
		define("FIQTR"+fiscal, number, func(c *Call) value.Value {
			_, quarter := c.fiscalPeriod()
			return value.Int(quarter)
		}).doc("The quarter of the financial year, as FIYR has it.", "FIQTR('20240501', 'D', 4, 6, 'FYE', 'I1')", "1"),
		define("FIYR"+fiscal, number, func(c *Call) value.Value {
			year, _ := c.fiscalPeriod()
			return value.Int(year)
		}).doc("The financial year that starts on a month and day, numbered by its start ('FYS') or its end ('FYE').",
			"FIYR('20240405', 'D', 4, 6, 'FYS', 'I4')", "2023"),
		define("LCWORD2(len, s:text, out)", text, sized(1, 0, func(s string) string { return capitalize(s, true) })).
			doc("As LCWORD, but lower case after an apostrophe that follows a letter.", "LCWORD2(6, 'JACK''S', 'A6')", "Jack's"),
		define("PATTERN(len, s:text, out)", text, sized(1, 0, pattern)).doc("As PATTERNS.", "PATTERN(3, 'K9x', 'A3')", "A9a"),
		define("PUTDDREC(dd:text, ddlen, line:text, len, out)", number, putLine).
			doc("Writes a line to a FILEDEF file, as -WRITE does. Gives 0, or -1 if there is no such FILEDEF.", "PUTDDREC('NONE', 4, 'x', 1, 'I2')", "-1"),
		define("SLEEP(seconds, out)", number, func(c *Call) value.Value {
			const longest = 1e6 // seconds
			select {
			case <-time.After(time.Duration(min(c.float(0), longest) * float64(time.Second))):
			case <-c.Context.Done():
			}
			return c.Args[0]
		}).doc("Waits, and gives the seconds.", "SLEEP(0, 'I1')", "0"),
		define("XMLDECOD(len, s:text, outlen, out)", text, func(c *Call) value.Value {
			return value.Text(cut(html.UnescapeString(c.sized(1, 0)), c.int(2)))
		}).doc("s with its entities turned into characters.", "XMLDECOD(6, 'a&lt;b', 9, 'A9')", "a<b"),
		define("XMLENCOD(len, s:text, option, outlen, out)", text, func(c *Call) value.Value {
			entities := strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&apos;")
			return value.Text(cut(entities.Replace(trimRight(c.sized(1, 0))), c.int(3)))
		}).doc("s with entities for & < > and the quotes.", "XMLENCOD(3, 'a<b', 0, 9, 'A9')", "a&lt;b"),
	}
}

// fiscalPeriod takes the arguments of FIYR. No date, or a start that is no day of the year, gives zeros.
func (c *Call) fiscalPeriod() (year, quarter int) {
	const leapYear = 2000
	month, day := c.int(2), c.int(3)
	if c.word(1) != "D" {
		day = 1
	}
	if numbering := c.word(4); numbering != "FYE" && numbering != "FYS" {
		c.keyword(4, "'FYE' or 'FYS'")
	}
	if c.dated(0) == 0 || !calendar.Valid(leapYear, month, day) {
		return 0, 0
	}
	date := c.dated(0).Day()
	months := monthIndex(date) - (month - 1)
	if _, _, dayOfMonth := date.Date(); dayOfMonth < day && date != date.MonthEnd() {
		months--
	}
	year = months / 12
	if c.word(4) == "FYE" && month+day > 2 {
		year++
	}
	return year, months%12/3 + 1
}

func putLine(c *Call) value.Value {
	name := upper(strings.Trim(c.sized(0, 1), " "))
	if c.WriteLine == nil {
		return value.Int(-1)
	}
	if _, named := c.FileDef(name); !named {
		return value.Int(-1)
	}
	if err := c.WriteLine(name, c.sized(2, 3)); err != nil {
		return c.failf("%w", err)
	}
	return value.Int(0)
}
