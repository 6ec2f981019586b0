package chrono

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// testLocale is in New York, where it is 22:30:15 on Wednesday 31 March 2021.
func testLocale(t testing.TB) *Locale {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	return &Locale{Orders: [2]calendar.Order{calendar.MDY, calendar.DMY}, Zone: zone,
		Clock: func() time.Time { return time.Date(2021, 4, 1, 2, 30, 15, 0, time.UTC) }}
}

const refused = "refused"

func describe(s Span, err error) string {
	if err != nil {
		return refused
	}
	full := mask.ParseDate("yyyy-0m-0d 0h:0n:0s;None")
	if !s.Civil().Timed {
		full = mask.ParseDate("yyyy-0m-0d;None")
	}
	if s.Range {
		return s.Format(full) + ".." + Value{s.Type, s.Last}.Format(full)
	}
	return s.Format(full)
}

func TestLiterals(t *testing.T) {
	locale := testLocale(t)
	for _, c := range []struct {
		Type
		want map[string]string
	}{
		{Type{Kind: Date}, map[string]string{
			"Today": "2021-03-31", "yesterday": "2021-03-30", "tomorrow.last": "2021-04-30", "+2": "2021-04-02", "-31": "2021-02-28",
			"today+mon": "2021-04-05", "current.month-1.current": "2021-02-28", "today.year.current.half.1": "2021-01-01",
			"4 July 1976": "1976-07-04", "September/5/99": "2099-09-05", "11/17/1858": "1858-11-17", "1/3/1800": "1800-01-03",
			"3/15/2020.half": "2020-03-15", "3/14/2020.half": "2020-03-01", "3/15/2020.10": "2020-03-25", "031520-1": "2020-03-14",
			"11/16/1858": refused, "15/3/2020": refused, "03152020": refused, "3/15": refused, "3/15/2020:10:00": refused,
			"1/1/10000": refused, "12/31/9999+1": refused, "today.monday": refused, "+2h": refused, "#1.5": refused, "#9999999": refused,
			"3/15/2020+": refused, "Mar/Mar/2020": refused, "3/15/202": refused,
		}},
		{Type{Kind: Date, History: true}, map[string]string{
			"3/31/21": "2021-03-31", "4/1/21": "1921-04-01", "tomorrow": refused, "4/1/2021": refused, "4/1/2021-1": "2021-03-31",
		}},
		{Type{Kind: Date, Orders: []calendar.Order{calendar.YMD}}, map[string]string{"15-Mar-20": "2015-03-20", "15-Mar-2020": "2020-03-15"}},
		{Type{Kind: Date, Orders: []calendar.Order{"DYM"}}, map[string]string{"15/20/3": "2020-03-15", "15-2020-Mar": "2020-03-15", "152003": "2020-03-15"}},
		{Type{Kind: DateTime}, map[string]string{
			"current": "2021-03-31 22:30:15", "+2h": "2021-04-01 00:30:15", "-30Min": "2021-03-31 22:00:15", "+10seconds": "2021-03-31 22:30:25",
			"-1": "2021-03-30 22:30:15", "today": "2021-03-31 00:00:00..2021-03-31 23:59:59", "todayT9:00": "2021-03-31 09:00:00",
			"tomorrow:0915": "2021-04-01 09:15:00", "+1 1:05pm": "2021-04-01 13:05:00", "3/2/2020.firstT10:00": "2020-03-01 10:00:00",
			"12/31/49:23:59:59.5": "2050-01-01 00:00:00", "3/15/2020:": refused, "+2x": refused, "3/15/2020:10:00EST": refused,
		}},
		{Type{Kind: Calendar}, map[string]string{
			"today": "2021-03-31", "+1": "2021-04-01", "current": "2021-03-31 22:30:15", "1/1/0001": "0001-01-01",
			"1/15/2020:0:00Z": "2020-01-14 19:00:00", "7/15/2020T12:00:GMT": "2020-07-15 08:00:00", "7/15/2020 1:00 pm pdt": "2020-07-15 16:00:00",
			"7/15/2020:12:00:30+2": "2020-07-15 06:00:30", "7/15/2020:12:00+13": refused, "7/15/2020:12:00XYZ": refused, "7/15/2020+1": refused,
		}},
		{Type{Kind: Calendar, System: calendar.Julian}, map[string]string{"3/15/20": "0020-03-15"}},
		{Type{Kind: Month, MMYY: true}, map[string]string{"0320": "2020-03-01", "032020": "2020-03-01", "2003": refused}},
		{Type{Kind: Month, History: true}, map[string]string{"9512": "1995-12-01", "current-1": "2021-02-01", "4/21": refused}},
		{Type{Kind: Month}, map[string]string{"March 2020": "2020-03-01", "3/20.year.last": "2020-12-01", "2003+1": refused, "3/20.1": refused}},
		{Type{Kind: Year}, map[string]string{"current-1": "2020-01-01", "2020+1": refused, "today": refused}},
		{Type{Kind: Quarter}, map[string]string{"2020q4": "2020-10-01", "2020/4": refused, "2020Q": refused}},
		{Type{Kind: Period, Periods: 4}, map[string]string{"2020.4": "2020-04-01", "2020/5": refused, "2020/89": refused}},
	} {
		c.Locale = locale
		for text, want := range c.want {
			if got := describe(c.Parse(text)); got != want {
				t.Errorf("%v %q: got %s, want %s", c.Kind, text, got, want)
			}
		}
	}
}

func TestMidnightInGreenwichStillHasATime(t *testing.T) {
	s, err := Type{Kind: Calendar, Locale: testLocale(t)}.Parse("3/15/2020:00:00GMT")
	if parts, fraction := s.Parts(); err != nil || s.N != 737499.0000001 || parts[3] != 20 || fraction != 0 {
		t.Errorf("got %v with parts %v and %v, %v", s.N, parts, fraction, err)
	}
}

// A value taken to a coarser type and back gives a range that holds it.
func TestCoarserCoversFiner(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	base := Type{Kind: Calendar, Locale: testLocale(t)}
	for range 2000 {
		start, _ := base.At(Civil{calendar.Date(1981, 1, 1) + calendar.Day(random.IntN(70000)), float64(random.IntN(day)), true})
		for fine := range kinds {
			for coarse := range kinds {
				if !coarse.Contains(fine) || coarse == Time {
					continue
				}
				v := base.Plain(fine).containing(start.Civil())
				up, err := v.To(base.Plain(coarse))
				if order, ok := Compare(v, up.Value); err != nil || !ok || order != 0 {
					t.Fatalf("%v %v is not in the %v %v: %v", fine, v, coarse, up, err)
				}
				if fine == Calendar { // its ranges are of plain dates
					v.N = float64(v.Civil().Day)
				}
				if down, err := up.To(v.Type); err == nil && down.Range && (v.N < down.N || v.N > down.Last) {
					t.Fatalf("%v %v is outside %s, the range of the %v %v", fine, v, describe(down, nil), coarse, up)
				}
			}
		}
	}
}

func TestNoneComesFirst(t *testing.T) {
	cal := Type{Kind: Calendar, Locale: testLocale(t)}
	early := Value{cal, 1}
	for _, k := range []Kind{Date, DateTime, Calendar, Month, Year} {
		if order, ok := Compare(cal.Plain(k).None(), early); order != -1 || !ok {
			t.Errorf("the None of %v against the year 1: got %d, %v", k, order, ok)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"3/15/2020.last-fri", "today+1T9:30pm", "1-Adar II-5784 10:00EST", "2020-W11-7", "#-3", "20Q1", "+999999999999h"} {
		f.Add(seed)
	}
	locale := testLocale(f)
	everything := mask.ParseDate("d mmm www y j q k p h H n s f a z")
	f.Fuzz(func(t *testing.T, text string) {
		for k := range kinds {
			for system := range calendar.Islamic + 1 {
				if system != calendar.Gregorian && k != Calendar {
					break
				}
				s, err := Type{Kind: k, System: system, Locale: locale}.Parse(text)
				if err == nil && (!s.InRange() || s.String() == "" || s.SQL("") == "" || s.Format(everything) == "" && !s.IsNone()) {
					t.Errorf("%v %q reads as %v", k, text, s.N)
				}
			}
		}
	})
}

func BenchmarkParseDate(b *testing.B) {
	date := Type{Kind: Date, Locale: testLocale(b)}
	for b.Loop() {
		if _, err := date.Parse("2020-03-15"); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkPrintDate(b *testing.B) {
	v := Value{Type{Kind: Date, Locale: testLocale(b)}, 58924}
	var text []byte
	for b.Loop() {
		text = v.Append(text[:0])
	}
}
