package chrono

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// Parse reads a literal of t. Only "today" as a DateTime gives a range.
func (t Type) Parse(text string) (Span, error) {
	text = strings.TrimSpace(text)
	switch {
	case text == "" || strings.EqualFold(text, "none"):
		return single(t.None(), nil)
	case text[0] == '#' && t.Kind != Time:
		n, err := strconv.ParseFloat(text[1:], 64)
		if err != nil || strings.Trim(text[1:], "+-.0123456789") != "" {
			return Span{}, errors.New("want a number after #")
		}
		return single(t.FromNumber(n))
	case t.Kind == DateTime && strings.EqualFold(text, "today"):
		return t.Plain(Date).Now().To(t)
	case t.Kind.IsDay():
		return single(past(t.parseDay(text)))
	case t.Kind == Time:
		if seconds, ok := calendar.ParseClock(text); ok {
			return single(Value{t, seconds}, nil)
		}
		return Span{}, errClock
	}
	return single(past(t.parseLonger(text)))
}

var errClock = errors.New("want a time of day such as 9:30, 0930, 21:30:15 or 9:30pm")

// orders are the arrangements of a date's parts that t tries.
func (t Type) orders() []calendar.Order {
	switch {
	case len(t.Orders) > 0:
		return t.Orders
	case t.Kind == Date:
		return t.Locale.Orders[:1]
	}
	return t.Locale.Orders[:]
}

// century is the rule for short years in a literal.
func (t Type) century(year, month, dayOfMonth, digits int) int {
	switch {
	case t.Kind == Calendar && (t.System != calendar.Gregorian || digits > 2):
		return year
	case t.Kind == DateTime && !t.History && year >= 50:
		return 1900 + year
	}
	return t.fullYear(year, month, dayOfMonth)
}

// parseDay reads a Date, DateTime or Calendar.
func (t Type) parseDay(text string) (Value, error) {
	if code, ok := t.parseCode(text); ok {
		return code, nil
	}
	c, rest, relative := t.cutRelative(text)
	if !relative {
		written, after, ok := calendar.ScanDate(text, t.System)
		if ok {
			c.Day, ok = written.Day(t.orders(), t.century)
		}
		if !ok {
			return Value{}, t.wantDate()
		}
		rest = after
	}
	if rest != "" && (relative || t.Kind != Calendar) {
		start := t.Plain(Date).containing(Civil{Day: c.Day})
		end, after, err := start.cutSteps(rest)
		if err = sameKind(start, end, err); err != nil {
			return Value{}, err
		}
		c.Day, rest = c.Day+calendar.Day(end.N-start.N), after
	}
	if rest == "" {
		return t.onDay(c)
	}
	return t.withTime(c.Day, rest)
}

func (t Type) wantDate() error {
	words := strings.NewReplacer("Y", "/year", "M", "/month", "D", "/day").Replace(string(t.orders()[0]))
	return fmt.Errorf("want a real date, written as %s or as yyyy-mm-dd", words[1:])
}

func sameKind(start, end Value, err error) error {
	if err == nil && end.Kind != start.Kind {
		return fmt.Errorf("the steps end on a %v, want a %v", end.Kind, start.Kind)
	}
	return err
}

// parseCode reads a negative Date as it prints, whatever the order of dates.
func (t Type) parseCode(text string) (Value, bool) {
	rest, found := strings.CutPrefix(text, "1/")
	n, _, rest := calendar.CutNumber(rest)
	v := Value{t, float64(-n)}
	return v, found && t.Kind == Date && rest == "/1800" && n > 0 && v.InRange()
}

// cutRelative takes a word for a day near today. Before a sign it takes nothing,
// leaving the days to be read as a step, unless they are hours, minutes or seconds.
func (t Type) cutRelative(text string) (c Civil, rest string, ok bool) {
	if text[0]-'0' <= 9 {
		return c, text, false
	}
	now := t.now()
	word, rest := cutWordBeforeTime(text)
	switch word {
	case "today":
		return Civil{Day: now.Day}, rest, true
	case "yesterday":
		return Civil{Day: now.Day - 1}, rest, true
	case "tomorrow":
		return Civil{Day: now.Day + 1}, rest, true
	case "current":
		return now, rest, true
	}
	n, digits, unit := calendar.CutNumber(text[1:])
	if digits == 0 || text[0] != '+' && text[0] != '-' {
		return c, text, false
	}
	if t.Kind != DateTime {
		return Civil{Day: now.Day}, text, true
	}
	if text[0] == '-' {
		n = -n
	}
	for name, seconds := range map[string]float64{"hours": 3600, "minutes": 60, "seconds": 1} {
		if unit != "" && strings.HasPrefix(name, strings.ToLower(unit)) {
			return now.shifted(float64(n) * seconds), "", true
		}
	}
	return now, text, true
}

// withTime reads what follows a date: a separator, a time and, for a Calendar, a zone.
func (t Type) withTime(d calendar.Day, text string) (Value, error) {
	if t.Kind == Date || strings.IndexByte(":Tt ", text[0]) < 0 {
		return Value{}, fmt.Errorf("got %q after the date", text)
	}
	if strings.HasPrefix(text, "::") {
		text = text[1:]
	}
	text = strings.TrimLeft(text[1:], " ")
	zone := t.zone()
	if t.Kind == Calendar {
		var name string
		if text, name = cutZone(text); name != "" {
			hours, ok := calendar.ParseZone(name)
			if !ok || name[0]-'0' <= 9 {
				return Value{}, fmt.Errorf("got the zone %q, want -12 to +12 or a name such as EST", name)
			}
			zone = calendar.FixedZone(hours)
		}
	}
	seconds, ok := calendar.ParseClock(text)
	switch {
	case !ok:
		return Value{}, errClock
	case t.Kind == Calendar:
		return t.Instant(Civil{d, seconds, true}, zone)
	}
	return t.At(Civil{d, seconds, true})
}

// cutZone parts a time from the zone after it.
func cutZone(text string) (clock, zone string) {
	zone = strings.TrimLeft(strings.TrimLeft(text, "0123456789:."), " ")
	if half := strings.ToLower(zone[:min(2, len(zone))]); half == "am" || half == "pm" {
		zone = strings.TrimLeft(zone[2:], ": ")
	}
	if zone == "" {
		return text, ""
	}
	return strings.TrimRight(text[:len(text)-len(zone)], ": "), zone
}

// parseLonger reads a Month, Quarter, Year, Week or Period.
func (t Type) parseLonger(text string) (Value, error) {
	n, digits, rest := calendar.CutNumber(text)
	word, steps := cutWordBeforeTime(text)
	switch {
	case word == "current" && (t.Kind == Month || t.Kind == Year):
		return t.Now().withSteps(steps)
	case rest == "" && t.counted():
		return t.FromNumber(float64(n))
	case rest == "" && t.Kind == Year:
		return t.written(n, 1)
	case rest == "" && t.Kind == Month && t.MMYY && digits > 4:
		return t.written(n%10000, n/10000)
	case rest == "" && t.Kind == Month && t.MMYY:
		return t.written(n%100, n/100)
	case rest == "" && digits >= 3:
		return t.written(n/100, n%100)
	case t.Kind == Month && digits == 4 && isPartAfter(rest, "-"), t.Kind == Week && digits == 4 && isPartAfter(rest, "W"):
		part, _, _ := calendar.CutNumber(rest[1:])
		return t.written(n, part)
	case t.Kind == Month:
		if year, month, steps, ok := cutMonth(text); ok {
			v, err := t.written(year, month)
			if err != nil && month > 999 && year >= 1 && year <= 12 {
				return v, fmt.Errorf("with the year first, write it as %d%02d", month, year)
			} else if err != nil {
				return v, err
			}
			return v.withSteps(steps)
		}
	case digits > 0 && (t.Kind == Quarter || t.Kind == Period):
		if part, ok := t.parsePart(rest); ok {
			return t.written(n, part)
		}
	}
	if t.counted() {
		return Value{}, errors.New("want the number of a week")
	}
	return Value{}, errors.New("want " + [kinds]string{Month: "a month such as 202003, 3/2020 or Mar-20",
		Quarter: "a quarter such as 2020Q1", Year: "a year such as 2020", Week: "a week such as 202011",
		Period: "a period such as 2020/3"}[t.Kind])
}

// isPartAfter reports whether text is a mark and two digits, as after the year in 2025-03 or 2025W09. Show writes months and weeks so.
func isPartAfter(text, mark string) bool {
	number, marked := strings.CutPrefix(text, mark)
	_, digits, rest := calendar.CutNumber(number)
	return marked && digits == 2 && rest == ""
}

// withSteps applies the steps after a literal, which must end on its type.
func (v Value) withSteps(steps string) (Value, error) {
	end, err := v.Calc(steps)
	return Value{v.Type, end.N}, sameKind(v, end, err)
}

// cutMonth takes a month and then a year, or a year and then a month's name.
func cutMonth(text string) (year, month int, rest string, ok bool) {
	var parts [2]int
	var named [2]bool
	for i := range parts {
		if i == 1 {
			if text, ok = calendar.CutSeparator(text); !ok {
				return 0, 0, "", false
			}
		}
		var digits int
		if parts[i], digits, text = calendar.CutNumber(text); digits == 0 {
			var word string
			word, text = calendar.CutWord(text)
			if parts[i], named[i] = calendar.ParseMonth(word); !named[i] {
				return 0, 0, "", false
			}
		}
	}
	if named[1] {
		return parts[0], parts[1], text, !named[0]
	}
	return parts[1], parts[0], text, true
}

// parsePart reads what follows the year of a Quarter or Period: Q1 or -Q1; /3 or p3.
func (t Type) parsePart(text string) (part int, ok bool) {
	text, separated := calendar.CutSeparator(text)
	letter, text := calendar.CutWord(text)
	part, digits, rest := calendar.CutNumber(text)
	if t.Kind == Quarter {
		ok = strings.EqualFold(letter, "q")
	} else {
		ok = strings.EqualFold(letter, "p") || letter == "" && separated
	}
	return part, ok && digits > 0 && rest == ""
}
