package chrono

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// Calc applies steps such as ".last-fri" to a Date, Month, Quarter or Year. Each
// is a point or a sign, and then a number or a word.
func (v Value) Calc(steps string) (Value, error) {
	v, rest, err := v.cutSteps(steps)
	if err == nil && rest != "" {
		err = fmt.Errorf("got %q, want a step such as +1, .last or -fri", rest)
	}
	return v, err
}

// cutSteps applies the steps at the front of text.
func (v Value) cutSteps(text string) (_ Value, rest string, err error) {
	for err == nil && text != "" && strings.IndexByte(".+-", text[0]) >= 0 {
		s := step{sign: text[0]}
		var digits int
		if s.word, rest = cutWordBeforeTime(text[1:]); s.word == "" || s.word == "q" {
			s.n, digits, rest = calendar.CutNumber(rest)
		}
		if s.word == "" && digits == 0 {
			break
		}
		s.text, text = text[:len(text)-len(rest)], rest
		v, err = v.step(s)
	}
	return v, text, err
}

// cutWordBeforeTime takes a word, in lower case, but leaves a T that starts a time.
func cutWordBeforeTime(text string) (word, rest string) {
	word, rest = calendar.CutWord(text)
	if _, digits, _ := calendar.CutNumber(rest); digits > 0 && len(word) > 1 && word[len(word)-1]|0x20 == 't' {
		word, rest = word[:len(word)-1], text[len(word)-1:]
	}
	return strings.ToLower(word), rest
}

type step struct {
	text string
	sign byte
	word string // empty if the step is a number
	n    int
}

func (v Value) step(s step) (Value, error) {
	year, part := v.YearPart()
	weekday, isWeekday := calendar.ParseWeekday(s.word)
	month, isMonth := calendar.ParseMonth(s.word)
	switch {
	case s.word == "" && s.sign == '-':
		return v.Add(float64(-s.n))
	case s.word == "" && (s.sign == '+' || v.Kind == Date):
		return v.Add(float64(s.n))
	case isWeekday && len(s.word) == 3 && v.Kind == Date:
		return v.At(Civil{Day: toWeekday(v.Civil().Day, weekday, s.sign)})
	case isMonth && len(s.word) == 3 && (v.Kind == Date || v.Kind == Month):
		return v.Plain(Month).InYear(yearOfMonth(year, part, month, s.sign), month)
	case s.sign == '.':
		if k, n, ok := v.partNamed(s, year, part); ok {
			return v.pick(k, year, part, n)
		}
	}
	return v, fmt.Errorf("%q is not a step on a %v", s.text, v.Kind)
}

func toWeekday(d calendar.Day, weekday int, sign byte) calendar.Day {
	switch sign {
	case '+':
		return (d + 1).OnOrAfter(weekday)
	case '-':
		return d.OnOrBefore(weekday)
	}
	return d.Nearest(weekday)
}

// yearOfMonth is the year of the next, last or nearest month with the number to.
func yearOfMonth(year, from, to int, sign byte) int {
	switch {
	case sign == '+' && to <= from, sign == '.' && from-to > 6:
		return year + 1
	case sign == '-' && to > from, sign == '.' && to-from > 6:
		return year - 1
	}
	return year
}

// partNamed reads a step after a point as the nth day of v's month, or the nth
// month or quarter of its year, or the year.
func (v Value) partNamed(s step, year, part int) (k Kind, n int, ok bool) {
	type on struct {
		kind Kind
		word string
	}
	_, thisMonth, today := v.now().Day.Date()
	switch (on{v.Kind, s.word}) {
	case on{Date, "first"}, on{Month, "first"}:
		return Date, 1, true
	case on{Date, "last"}, on{Month, "last"}:
		return Date, calendar.DaysInMonth(year, part), true
	case on{Date, "half"}:
		if _, _, d := v.Civil().Day.Date(); d >= 15 {
			return Date, 15, true
		}
		return Date, 1, true
	case on{Date, "month"}:
		return Month, part, true
	case on{Date, "quarter"}, on{Date, "qtr"}, on{Month, "quarter"}, on{Month, "qtr"}:
		return Quarter, (part + 2) / 3, true
	case on{Date, "year"}, on{Month, "year"}, on{Quarter, "year"}:
		return Year, 1, true
	case on{Month, ""}:
		return Date, s.n, true
	case on{Month, "current"}:
		return Date, min(today, calendar.DaysInMonth(year, part)), true
	case on{Month, "half"}:
		return Month, (part-1)/6*6 + 1, true
	case on{Quarter, ""}, on{Year, "q"}:
		return Quarter, s.n, true
	case on{Quarter, "first"}:
		return Month, 3*part - 2, true
	case on{Quarter, "last"}:
		return Month, 3 * part, true
	case on{Year, ""}:
		return Month, s.n, true
	case on{Year, "first"}:
		return Month, 1, true
	case on{Year, "last"}:
		return Month, 12, true
	case on{Year, "current"}:
		return Month, thisMonth, true
	}
	return 0, 0, false
}

// pick makes the value that partNamed describes.
func (v Value) pick(k Kind, year, month, n int) (Value, error) {
	if k == Date {
		return v.Plain(Date).fromDate(year, month, n, Civil{})
	}
	return v.Plain(k).InYear(year, n)
}
