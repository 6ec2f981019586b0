package calendar

import "strings"

// An Order says where a written date has its parts: one of the six arrangements
// of the letters Y, M and D.
type Order string

// The usual orders.
const (
	YMD Order = "YMD"
	MDY Order = "MDY"
	DMY Order = "DMY"
)

// A Written is the three parts of a date as they stand in some text, before it
// is known which is which. [ScanDate] makes one.
type Written struct {
	system System
	parts  [3]int
	digits [3]int // 0 for a month's name
	packed bool   // six digits with no separators
}

// ScanDate takes a date of the calendar s from the front of text: three parts
// separated by / - . a comma or blanks, of which one may be a month's name; or
// five, six or eight digits.
func ScanDate(text string, s System) (w Written, rest string, ok bool) {
	w.system = s
	switch n, digits, rest := CutNumber(text); digits {
	case 8:
		w.parts, w.digits = [3]int{n / 10000, n / 100 % 100, n % 100}, [3]int{4, 2, 2}
		return w, rest, n >= 18500101
	case 5, 6:
		w.parts = [3]int{n / 10000, n / 100 % 100, n % 100}
		w.digits = [3]int{2, 2, 2}
		w.packed = true
		return w, rest, true
	}
	rest = text
	for i := range w.parts {
		if i > 0 {
			if rest, ok = CutSeparator(rest); !ok {
				return w, text, false
			}
		}
		if w.parts[i], w.digits[i], rest = CutNumber(rest); w.digits[i] == 0 {
			if w.parts[i], rest, ok = s.cutMonthName(rest); !ok {
				return w, text, false
			}
		}
	}
	return w, rest, true
}

// A Century gives the year that is meant by one under 100, written with so many
// digits in a date with this month and day.
type Century func(year, month, day, digits int) int

// Day is the first real date that w gives when it is read in each order in
// turn. A first part over 1000 is the year in any order, a name is the month,
// and six digits that fit no order are tried as yymmdd.
func (w Written) Day(orders []Order, century Century) (Day, bool) {
	for _, order := range orders {
		if d, ok := w.in(w.adapt(order), century); ok {
			return d, true
		}
	}
	switch {
	case w.packed || w.parts[0] > 1000:
		return w.in(YMD, century)
	case w.digits[1] == 0 && w.digits[2] > 2:
		return w.in(DMY, century)
	}
	return 0, false
}

// adapt changes an order where w's own form overrules it.
func (w Written) adapt(order Order) Order {
	switch {
	case w.parts[0] > 1000 && order[0] != 'Y':
		return YMD
	case w.digits[1] == 0 && order != YMD:
		return DMY
	case w.digits[0] == 0 && order[0] != 'M':
		return MDY
	}
	return order
}

func (w Written) in(order Order, century Century) (Day, bool) {
	y := strings.IndexByte(string(order), 'Y')
	m := strings.IndexByte(string(order), 'M')
	d := strings.IndexByte(string(order), 'D')
	if w.digits[y] == 0 || w.digits[d] == 0 {
		return 0, false
	}
	year := w.parts[y]
	month := w.parts[m]
	day := w.parts[d]
	if year < 100 {
		year = century(year, month, day, w.digits[y])
	}
	return w.system.Day(year, month, day)
}

// CutNumber takes up to 15 decimal digits from the front of text.
func CutNumber(text string) (n, digits int, rest string) {
	for digits < len(text) && digits < 15 && text[digits]-'0' <= 9 {
		n = n*10 + int(text[digits]-'0')
		digits++
	}
	return n, digits, text[digits:]
}

// CutWord takes the ASCII letters from the front of text.
func CutWord(text string) (word, rest string) {
	n := 0
	for n < len(text) && text[n]|0x20-'a' < 26 {
		n++
	}
	return text[:n], text[n:]
}

// CutSeparator takes from the front of text what may stand between the parts of
// a date: one of / - . and the comma, or blanks, or both.
func CutSeparator(text string) (rest string, ok bool) {
	rest = strings.TrimLeft(text, " ")
	if rest != "" && strings.IndexByte("/-.,", rest[0]) >= 0 {
		rest = strings.TrimLeft(rest[1:], " ")
	}
	return rest, len(rest) < len(text)
}

// ParseClock reads a time of day as seconds since midnight: h:mm, h:mm:ss with
// an optional fraction, or hhmm, and then perhaps am, pm or Z. Blanks are ignored.
func ParseClock(text string) (seconds float64, ok bool) {
	text = strings.ReplaceAll(text, " ", "")
	hour, digits, rest := CutNumber(text)
	var minute, second int
	var fraction float64
	switch {
	case digits == 4:
		hour, minute = hour/100, hour%100
	case digits == 3 && rest != "": // 930pm
		hour, minute = hour/100, hour%100
	case digits == 1 || digits == 2:
		if minute, rest, ok = cutClockPart(rest); !ok {
			return 0, false
		}
		if second, rest, ok = cutClockPart(rest); ok {
			fraction, rest = cutFraction(rest)
		}
	default:
		return 0, false
	}
	switch suffix := strings.ToLower(rest); {
	case suffix == "am" && hour <= 12:
		hour %= 12
	case suffix == "pm" && hour <= 12:
		hour = hour%12 + 12
	case suffix != "" && suffix != "z":
		return 0, false
	}
	return float64(hour*3600+minute*60+second) + fraction, len(text) >= 4 && hour < 24 && minute < 60 && second < 60
}

// cutClockPart takes a colon and one or two digits.
func cutClockPart(text string) (n int, rest string, ok bool) {
	if after, found := strings.CutPrefix(text, ":"); found {
		if n, digits, rest := CutNumber(after); digits == 1 || digits == 2 {
			return n, rest, true
		}
	}
	return 0, text, false
}

// cutFraction takes a point and the digits after it.
func cutFraction(text string) (fraction float64, rest string) {
	after, found := strings.CutPrefix(text, ".")
	n, digits, rest := CutNumber(after)
	if !found || digits == 0 {
		return 0, text
	}
	scale := 1.0
	for range digits {
		scale *= 10
	}
	return float64(n) / scale, rest
}
