package chrono

import (
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// forms holds the masks of the standard printed forms.
var forms = sync.OnceValue(func() (f struct {
	days  [calendar.Islamic + 1]struct{ plain, timed *mask.DateMask }
	kinds [kinds]*mask.DateMask
}) {
	for s := range f.days {
		text := "0d-mmm-yy"
		switch calendar.System(s) {
		case calendar.ISO:
			text = "yyyy-mmm-d"
		case calendar.Hebrew, calendar.Islamic:
			text = "0d-mmm-yyyy"
		}
		f.days[s].plain, f.days[s].timed = mask.ParseDate(text), mask.ParseDate(text+":0h:0n:0s")
	}
	for k, text := range [kinds]string{Time: "0h:0n:0s", Month: "mmm-yy", Quarter: "yyyyQq", Week: "yyyy0k", Period: "yyyy/0p"} {
		f.kinds[k] = mask.ParseDate(text)
	}
	return f
})

// system is the calendar in which v is shown.
func (t Type) system() calendar.System {
	if t.Kind == Date || t.Kind == DateTime {
		return t.Locale.System
	}
	return t.System
}

func (v Value) String() string { return string(v.Append(make([]byte, 0, 24))) }

// Append adds v's printed form to b.
func (v Value) Append(b []byte) []byte {
	var m *mask.DateMask
	switch {
	case v.IsNone():
		return append(b, "None"...)
	case v.Kind == Year || v.counted():
		return strconv.AppendFloat(b, v.N, 'f', 0, 64)
	case !v.InRange():
	case v.Kind == Date && v.N < 0:
		return fmt.Appendf(b, "1/%d/%d", int(-v.N), codeYear)
	case v.Kind == DateTime || v.Kind == Calendar && v.GMT().Timed:
		m = forms().days[v.system()].timed
	case v.Kind.IsDay():
		m = forms().days[v.system()].plain
	default:
		m = forms().kinds[v.Kind]
	}
	return v.appendMasked(b, m)
}

// Format writes v through a date mask.
func (v Value) Format(m *mask.DateMask) string { return string(v.appendMasked(make([]byte, 0, 32), m)) }

func (v Value) appendMasked(b []byte, m *mask.DateMask) []byte {
	switch {
	case v.IsNone():
		return append(b, m.None()...)
	case !v.InRange():
		return strconv.AppendFloat(append(b, '#'), v.N, 'f', -1, 64)
	}
	d := v.Civil().forMask()
	d.Calendar, d.Elapsed = v.system(), v.Kind == Time
	if m.ShowsZone() {
		d.Zone = v.zoneOffset()
	}
	if v.counted() {
		d.Week = int(v.N)
	} else if v.Kind == Period {
		_, d.Period = v.YearPart()
	}
	return m.Append(b, d)
}

func (c Civil) forMask() mask.Date {
	d := mask.Date{Day: c.Day}
	d.Seconds, d.Nanos = splitSeconds(c.Seconds)
	return d
}

// Format writes c through the text of a date mask, in the Gregorian calendar.
func (c Civil) Format(text string) string { return mask.ParseDate(text).Format(c.forMask()) }

// UTC writes a day as JavaScript's toUTCString does, with a DateTime taken as local.
func (v Value) UTC() (string, error) {
	switch {
	case !v.Kind.IsDay():
		return "", fmt.Errorf("got a %v, want a UDate, UDT or Calendar", v.Kind)
	case v.IsNone() || !v.InRange():
		return "", fmt.Errorf("got %v, want a date", v)
	}
	return v.GMT().Format(`www, d mmm yyyy 0h:0n:0s "GMT"`), nil
}

// SQL writes v as a literal for a database, named in any case: Oracle, MSAccess,
// MIDAS and iSeries have forms of their own. A Time is its printed form in quotes.
func (v Value) SQL(database string) string {
	year, part := v.YearPart()
	switch {
	case v.Kind == Time:
		return "'" + strings.ReplaceAll(v.String(), "'", "''") + "'"
	case v.IsNone():
		return "NULL"
	case v.Kind == Year || v.counted():
		return strconv.Itoa(int(v.N))
	case v.Kind == Quarter:
		return strconv.Itoa(year*10 + part)
	case !v.Kind.IsDay():
		return strconv.Itoa(year*100 + part)
	}
	c := v.Civil()
	date := c.Format("yyyy-0m-0d")
	clock := ""
	oracleClock := ""
	if v.Kind != Date {
		clock, oracleClock = c.Format(" 0h:0n:0s"), " hh24:mi:ss"
	}
	switch strings.ToLower(database) {
	case "oracle":
		return "to_date('" + strings.ReplaceAll(date, "-", "/") + clock + "','yyyy/mm/dd" + oracleClock + "')"
	case "msaccess", "midas":
		return "#" + c.Format("0d-mmm-yyyy") + clock + "#"
	case "iseries":
		clock = strings.Replace(clock, " ", ":", 1)
	}
	return "'" + date + clock + "'"
}
