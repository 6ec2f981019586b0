package value

import (
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func (s *Settings) showDate(v Value, f Format) string {
	stars := func() string { return strings.Repeat("*", f.DisplayWidth()) }
	if f.Kind == Date {
		c, ok := s.Civil(v, f)
		switch {
		case ok:
			return f.date.show(c, false)
		case v.n == 0:
			return ""
		}
		return stars()
	}
	digits := v.Trimmed()
	if digits == "" {
		return ""
	}
	if v.IsText() {
		digits = Justify(digits, f.date.digits(), false)
	}
	pieces := f.date.unpack(ZeroFill(digits, f.date.digits()))
	if len(digits) > f.date.digits() || digits[0] == '-' {
		return stars()
	}
	return f.date.join(pieces, true)
}

func (l *dateLayout) show(c Civil, legacy bool) string {
	if l.period != nil {
		return l.period.show(c, legacy)
	}
	shown := l.join(l.unpack(l.pack(c)), legacy)
	if !l.dayName.named {
		return shown
	}
	name := l.dayName.write(calendar.WeekdayName(l.number(c, 'W')))
	switch {
	case l.parts == "W":
		return name
	case l.nameFirst:
		return name + ", " + shown
	}
	return shown + ", " + name
}

// join puts the month's name and the separators among the digits of each part.
func (l *dateLayout) join(pieces []string, legacy bool) string {
	separator := "/"
	switch {
	case l.separator == '|':
		separator = ""
	case l.separator == 'B' || l.separator == 0 && (l.month.named || l.has('Q')):
		separator = " "
	case l.separator != 0:
		separator = string(l.separator)
	}
	for i, part := range []byte(l.parts) {
		n, _ := cutNumber(pieces[i])
		wordy := l.month.named && !legacy && separator == " "
		switch {
		case part == 'Q':
			pieces[i] = "Q" + pieces[i]
		case part == 'M' && l.month.named && 1 <= n && n <= 12:
			pieces[i] = l.month.write(calendar.MonthName(n))
		case part == 'D' && wordy && n < 10:
			pieces[i] = " " + pieces[i][1:]
		case part == 'Y' && wordy && i == len(pieces)-1 && l.parts[0] == 'M':
			pieces[i-1] += ","
		}
	}
	return strings.Join(pieces, separator)
}

// dateWords cuts the text of a date into runs of digits and of letters.
func dateWords(text string) (words []string, ok bool) {
	for words = make([]string, 0, 3); text != ""; {
		n := digitCount(text)
		for digits := n > 0; !digits && n < len(text) && 'a' <= text[n]|0x20 && text[n]|0x20 <= 'z'; {
			n++
		}
		if n > 0 {
			words, text = append(words, text[:n]), text[n:]
		} else if strings.IndexByte(" /-.,", text[0]) >= 0 {
			text = text[1:]
		} else {
			return nil, false
		}
	}
	return words, true
}

func parseMonth(word string) (int, bool) {
	if digitCount(word) > 0 {
		return 0, false
	}
	if strings.EqualFold(word, "SEPT") {
		return 9, true
	}
	return calendar.ParseMonth(word)
}

// ParseDate reads a date literal for the date or legacy date format f.
func (s *Settings) ParseDate(text string, f Format) (Civil, bool) {
	words, ok := dateWords(text)
	if !ok || len(words) == 0 {
		return Civil{}, false
	}
	l := f.date
	if len(words) == 1 && digitCount(words[0]) > 0 {
		digits := words[0]
		if len(l.parts) == 1 {
			return s.assemble(l.parts, words, f.Window)
		}
		if short := (&dateLayout{parts: l.parts}).digits(); len(digits) == short-1 || len(digits) == short+1 && l.parts[0] != 'Y' {
			digits = "0" + digits
		}
		return s.assemble(l.parts, l.unpack(digits), f.Window)
	}
	if l.parts == "W" {
		day, ok := calendar.ParseWeekday(words[0])
		return Civil{Weekday: day}, ok && len(words) == 1
	}
	for i, word := range words {
		if month, ok := parseMonth(word); ok {
			c, ok := s.namedDate("M", strconv.Itoa(month), slices.Delete(words, i, i+1), l.parts, f.Window)
			return c, ok && (c.Year != 0 || !l.has('Y'))
		}
		if strings.EqualFold(word, "Q") && i+1 < len(words) {
			quarter := words[i+1]
			c, ok := s.namedDate("Q", quarter, slices.Delete(words, i, i+2), l.parts, f.Window)
			return c, ok && c.Day == 0 && (c.Year != 0 || !l.has('Y'))
		}
	}
	if len(words) == 3 && len(words[0]) == 4 && !strings.HasPrefix(l.parts, "YD") {
		return s.assemble("YMD", words, f.Window)
	}
	return s.assemble(l.parts, words, f.Window)
}

// namedDate makes a date from a month or quarter that was written as a word, and the
// numbers beside it: a year and perhaps a day, which if both are short stand in order.
func (s *Settings) namedDate(part, number string, numbers []string, order string, w Window) (Civil, bool) {
	parts := part + "Y"[:min(1, len(numbers))]
	if len(numbers) == 2 {
		yearFirst := strings.IndexByte(order, 'Y') < strings.IndexByte(order, 'D')
		_, firstOK := s.assemble("D", numbers[:1], w)
		_, secondOK := s.assemble("D", numbers[1:], w)
		dayFirst, daySecond := firstOK && len(numbers[0]) <= 2, secondOK && len(numbers[1]) <= 2
		parts = part + "DY"
		if !dayFirst || daySecond && yearFirst {
			parts = part + "YD"
		}
	}
	return s.assemble(parts, append([]string{number}, numbers...), w)
}
