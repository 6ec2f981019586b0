package calendar

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

func TestSystemsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	asWritten := func(year, _, _, _ int) int { return year }
	for s := Gregorian; s <= Islamic; s++ {
		for range 5000 {
			d := islamicEpoch + Day(random.Int64N(int64(MaxDay-islamicEpoch)))
			y, m, day := s.Date(d)
			if back, ok := s.Day(y, m, day); !ok || back != d {
				t.Fatalf("%v: day %d is %d-%d-%d, which is day %d (%v)", s, d, y, m, day, back, ok)
			}
			if _, _, next := s.Date(d + 1); next != day+1 && next != 1 {
				t.Fatalf("%v: day %d follows %d-%d-%d", s, next, y, m, day)
			}
			text := fmt.Sprintf("%d-%s-%04d", day, s.MonthName(m, true), y)
			w, rest, _ := ScanDate(text, s)
			if back, ok := w.Day([]Order{MDY}, asWritten); !ok || back != d || rest != "" {
				t.Fatalf("%v: %s reads as day %d, want %d", s, text, back, d)
			}
		}
	}
}

func TestKnownDates(t *testing.T) {
	for _, c := range []struct {
		system  System
		y, m, d int
		want    Day // 0 if there is no such date
	}{
		{Julian, 1582, 10, 5, Date(1582, 10, 15)},
		{Julian, 1900, 2, 29, Date(1900, 3, 13)},
		{Julian, 1901, 2, 29, 0},
		{ISO, 2020, 53, 5, Date(2021, 1, 1)},
		{ISO, 2021, 53, 1, 0},
		{Hebrew, 5781, 7, 1, Date(2020, 9, 19)},
		{Hebrew, 5784, 13, 14, Date(2024, 3, 24)},
		{Hebrew, 5708, 2, 5, Date(1948, 5, 14)},
		{Hebrew, 5781, 13, 1, 0},
		{Islamic, 1441, 1, 1, Date(2019, 9, 1)},
		{Islamic, 1442, 12, 30, Date(2021, 8, 9)},
		{Islamic, 1441, 12, 30, 0},
	} {
		if got, ok := c.system.Day(c.y, c.m, c.d); ok != (c.want != 0) || ok && got != c.want {
			t.Errorf("%v %d-%d-%d: got %d, %v; want %d", c.system, c.y, c.m, c.d, got, ok, c.want)
		}
	}
}

func TestHolidays(t *testing.T) {
	for _, c := range []struct {
		holiday func(int) Day
		y, m, d int
	}{
		{Easter, 1954, 4, 18}, {Easter, 1981, 4, 19}, {Easter, 2008, 3, 23}, {Easter, 2038, 4, 25}, {Easter, 2285, 3, 22},
		{Passover, 2020, 4, 9}, {Passover, 2024, 4, 23}, {YomKippur, 1973, 10, 6}, {YomKippur, 2020, 9, 28},
	} {
		if got := c.holiday(c.y); got != Date(c.y, c.m, c.d) {
			t.Errorf("got %v, want %d-%d-%d", got.Time(), c.y, c.m, c.d)
		}
	}
}

func TestUSDaylightSavingAgreesWithNewYork(t *testing.T) {
	newYork := ZoneOf("America/New_York")
	for d := Date(1987, 1, 1); d < Date(2026, 1, 1); d++ {
		if want := d.Time().Add(17 * time.Hour).In(newYork).IsDST(); d.USDaylightSaving() != want {
			t.Fatalf("%v: want %v", d.Time(), want)
		}
	}
}

func TestZoneOf(t *testing.T) {
	july := Date(2020, 7, 1).Time()
	for tz, want := range map[string]int{"Asia/Kolkata": 330, "EST5": -300, "CET-1CEST,M3.5.0,M10.5.0/3": 120, "UTC": 0} {
		if _, got := july.In(ZoneOf(tz)).Zone(); got != want*60 {
			t.Errorf("%s: got %d minutes east, want %d", tz, got/60, want)
		}
	}
}

func TestParseClock(t *testing.T) {
	for text, want := range map[string]float64{
		"9:30": 34200, "0930": 34200, "930pm": 77400, "0:00:01.25": 1.25, "12:00 AM": 0, "12:15pm": 44100, "23:59:59Z": 86399,
		"930": -1, "24:00": -1, "10:60": -1, "13:00pm": -1, "103015": -1, "1:2": -1, "1:00:60": -1, "1:00:": -1, "1:00.5": -1, "": -1,
	} {
		if got, ok := ParseClock(text); ok != (want >= 0) || ok && got != want {
			t.Errorf("%q: got %g, %v; want %g", text, got, ok, want)
		}
	}
}
