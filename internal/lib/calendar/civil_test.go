package calendar

import (
	"testing"
	"time"
)

func TestCivilAgreesWithPackageTime(t *testing.T) {
	for d := Day(-800); d <= MaxDay; d += 11 {
		want := time.Date(1, 1, int(d), 0, 0, 0, 0, time.UTC)
		y, m, day := d.Date()
		isoYear, isoWeek := d.ISOWeek()
		wantYear, wantWeek := want.ISOWeek()
		if y != want.Year() || m != int(want.Month()) || day != want.Day() || Date(y, m, day) != d ||
			d.Weekday()%7 != int(want.Weekday()) || d.YearDay() != want.YearDay() ||
			isoYear != wantYear || isoWeek != wantWeek || !d.Time().Equal(want) || FromTime(want) != d {
			t.Fatalf("day %d is %d-%d-%d, want %v", d, y, m, day, want)
		}
	}
}

func TestDays(t *testing.T) {
	sunday := Date(2020, 3, 15)
	for name, c := range map[string]struct{ got, want Day }{
		"UDate epoch":   {Date(1858, 11, 16), UDateZero},
		"Unix epoch":    {Date(1970, 1, 1), UnixEpoch},
		"UDT epoch":     {Date(1980, 1, 1), UDTEpoch},
		"last day":      {Date(9999, 12, 31), MaxDay},
		"rolls over":    {Date(2019, 14, 30), Date(2020, 3, 1)},
		"month end":     {Date(2020, 2, 3).MonthEnd(), Date(2020, 2, 29)},
		"month start":   {sunday.MonthStart(), Date(2020, 3, 1)},
		"cut back":      {Date(2020, 1, 31).AddMonths(-2), Date(2019, 11, 30)},
		"on or before":  {sunday.OnOrBefore(7), sunday},
		"on or after":   {sunday.OnOrAfter(6), sunday + 6},
		"nearest ahead": {sunday.Nearest(3), sunday + 3},
		"nearest back":  {sunday.Nearest(4), sunday - 3},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", name, c.got, c.want)
		}
	}
}

func TestCounts(t *testing.T) {
	leapling := Date(2000, 2, 29)
	for name, c := range map[string]struct{ got, want int }{
		"before the first Monday": {Date(2020, 1, 1).Week52(), 1},
		"second week":             {Date(2020, 1, 13).Week52(), 2},
		"days left over":          {Date(2018, 12, 31).Week52(), 52},
		"age on 28 February":      {Date(2001, 2, 28).Age(leapling), 0},
		"age on 1 March":          {Date(2001, 3, 1).Age(leapling), 1},
		"February 1900":           {DaysInMonth(1900, 2), 28},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %d, want %d", name, c.got, c.want)
		}
	}
}
