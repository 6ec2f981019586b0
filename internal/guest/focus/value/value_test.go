package value

import (
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func TestDisplayNumbers(t *testing.T) {
	for _, c := range []struct {
		format string
		x      float64
		want   string
	}{
		{"D12.2M", -5, "         -$5.00"},
		{"D8.2N", 1234.5, "$ 1,234.50"},
		{"I5C", 12345, "12,345"},
		{"D6c", 12345, " 12345"},
		{"I3B", -5, "  (5)"},
		{"I3B", 5, "   5 "},
		{"I3R", -5, "  5 CR"},
		{"I3R", 5, "  5   "},
		{"I3-", -5, "  5-"},
		{"I3-", 5, "  5 "},
		{"D6.1MB", -1234.5, "($1,234.5)"},
		{"F5.1%", 12.25, " 12.3%"},
		{"D7.2L", 1234.5, "1234.50"},
		{"I4L", -31, "-031"},
		{"F6.2L", .5, "000.50"},
		{"D6.2S", .001, "      "},
		{"F6.2", 2.675, "  2.68"},
		{"D6.2", 1.005, "  1.01"},
		{"D6.2", -.004, "   .00"},
		{"D4", -.4, "    0"},
		{"D4.2", 99.995, "****"},
		{"F10", 123456789, " 123456792"},
		{"D10.2E", -.000999999, " -0.10D-02"},
		{"D9.3E", 0, "0.000D+00"},
		{"P5.1", -12.25, "-12.3"},
		{"I2MT", 6, "JUN"},
		{"I6YYM", 199903, "1999/03"},
		{"P8DMYY", 1021999, "01/02/1999"},
		{"I6YMD", 19990301, "********"},
	} {
		var s Settings
		f := MustFormat(c.format)
		v, err := f.FitNumber(Real(c.x))
		if got := s.Display(v, f); got != c.want || err != nil {
			t.Errorf("%v as %s: got %q, %v; want %q", c.x, c.format, got, err, c.want)
		}
	}
}

func TestDisplayDates(t *testing.T) {
	for format, want := range map[string]string{
		"YYMD": "1999/03/05", "MDY": "03/05/99", "MYY": "03/1999", "YY-M-D": "1999-03-05", "D.M.YY": "05.03.1999",
		"YBMBD": "99 03 05", "Y|M|D": "990305", "WT": "FRI", "wr": "Friday   ", "WR": "FRIDAY   ", "YYQ": "1999 Q1", "QY": "Q1 99",
		"Q": "Q1", "W": "5", "M": "03", "D": "05", "Y": "99", "JUL": "99/064", "YYJUL": "1999/064", "MT": "MAR", "Mtr": "March    ",
		"YYMDW": "1999/03/05, FRI", "WMDY": "FRI, 03/05/99", "MTDYY": "MAR  5, 1999", "MtrDYY": "March  5, 1999    ",
		"DMtYY": " 5 Mar 1999", "YYMtD": "1999 Mar  5", "MtYY": "Mar, 1999", "wrMtrDYY": "Friday, March  5, 1999       ",
		"I6YMD": "99/03/05", "A8MDYY": "03/05/1999", "I4MD": "03/05", "yymd": "1999/03/05",
	} {
		var s Settings
		f := MustFormat(format)
		if got := s.Display(f.FromCivil(Civil{Year: 1999, Month: 3, Day: 5}), f); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
		if got := s.Display(f.Zero(), f); f.Kind == Date && got != Justify("", len(want), false) {
			t.Errorf("no date as %s: got %q, want blanks", format, got)
		}
	}
}

func TestDisplayMoments(t *testing.T) {
	var s Settings
	m, _ := s.ParseMoment("1999-02-05 14:05:25.444555", Window{})
	for format, want := range map[string]string{
		"H12": "199902051405", "H20": "19990205140525444555", "HYYMD": "1999/02/05", "HMtDYY": "Feb 05 1999", "HMTDkYY": "February 05, 1999 ",
		"HYYMD-": "1999-02-05", "HYYMDN": "19990205", "HdMY.": " 5.02.99", "HYYMDB": "1999 02 05", "HYYMDH": "1999/02/05 14", "HYYMDI": "1999/02/05 14:05",
		"HYYMDs": "1999/02/05 14:05:25.444", "HYYMDm": "1999/02/05 14:05:25.444555", "HH": "14", "HHIS": "14:05:25", "HHISsm": "14:05:25.444555",
		"HHISA": "02:05:25PM", "HHIb": "02:05 pm", "HYYMDIA": "1999/02/05  2:05PM", "HMDYYBSB": "02 05 1999  2:05:25 PM",
	} {
		if got := s.Display(m.Value(), MustFormat(format)); got != want {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
}

func TestBadFormats(t *testing.T) {
	for _, format := range []string{"", "A", "I0", "I5.2", "D2.3", "D8X", "D8YMD", "I4YMD", "YMDM", "MD", "YQD", "MW", "H0", "H21", "HYYMDX", "HHS", "TX5x", "A99999999999999999999"} {
		if f, err := ParseFormat(format); err == nil {
			t.Errorf("%q was read as %+v", format, f)
		}
	}
}

func TestLiterals(t *testing.T) {
	for _, c := range []struct{ format, text, want string }{
		{"YYMD", "990305", "19990305"}, {"MDY", "3051999", "030599"}, {"DMYY", "5.3.99", "05031999"}, {"MDYY", "1999-03-05", "03051999"},
		{"YYMD", "1999 march 5", "19990305"}, {"YYMD", "Mar 5, 99", "19990305"}, {"YYMD", "01 MAR 05", "19010305"}, {"DMYY", "01 MAR 05", "01031905"},
		{"YYMD", "MAR 1999", "19990301"}, {"YYM", "Mar 99", "199903"}, {"QYY", "Q3 1999", "31999"}, {"YYQ", "19994", "19994"}, {"YYJUL", "99/064", "1999064"},
		{"M", "MAR", "03"}, {"W", "fri", "5"}, {"Q", "Q2", "2"}, {"YY", "97", "1997"},
		{"YYMD", "19990229", ""}, {"YYMD", "1999030", ""}, {"YYMD", "MAR", ""}, {"YYQ", "1999 Q5", ""}, {"YYJUL", "1999366", ""}, {"YYMD", "1999/03", ""},
		{"H14", "990201", "19990201000000"}, {"H14", "199902011030", "19990201103000"}, {"H14", "2 1999 3", "19990203000000"},
		{"H14", "6 Jan 99 1:02p.m.", "19990106130200"}, {"H14", "12:00:01am", "19001231000001"}, {"H14", "2001-02-03T04:05:06,5+01:00", "20010203040506"},
		{"H14", "2001-02-03 04:05 -0500", "20010203040500"}, {"H14", "2001/02/03 24:00", ""}, {"H14", "2001/02/03 4:5:61", ""}, {"H14", "2001/02", ""},
		{"H14", "2001/02/03 2:05 pm", ""},
	} {
		var s Settings
		f := MustFormat(c.format)
		v, ok := s.Literal(c.text, f)
		got := s.Plain(v, f)
		if got = got[:min(len(got), 14)]; got != c.want || ok != (c.want != "") {
			t.Errorf("%q as %s: got %q, %v; want %q", c.text, c.format, got, ok, c.want)
		}
	}
}

func TestSlidingWindow(t *testing.T) {
	s := Settings{Clock: func() time.Time { return time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC) }}
	if err := s.Window.Set("YRTHRESH", "-30"); err != nil {
		t.Fatal(err)
	}
	for yy, want := range map[int]int{94: 1994, 93: 2093, 0: 2000} {
		if got := s.FullYear(yy, Window{}); got != want {
			t.Errorf("%02d: got %d, want %d", yy, got, want)
		}
	}
}

func TestDatesSurviveTheirText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var s Settings
		day := calendar.Day(rapid.Int64Range(1, int64(calendar.MaxDay)).Draw(t, "day"))
		f := MustFormat(rapid.SampledFrom([]string{"YYMD", "MDYY", "D.M.YY", "MtrDYY", "DMTYY", "YYJUL", "YYM", "MtYY", "QYY"}).Draw(t, "format"))
		v := f.FromCivil(CivilOf(day))
		for _, text := range []string{s.Display(v, f), s.Plain(v, f)} {
			if back, ok := s.Literal(text, f); !ok || back != v {
				t.Fatalf("%s as %s is %q, which reads as %s", v, f, text, back)
			}
		}
		m := Midnight(day) + Moment(rapid.Int64Range(0, int64(Day)-1).Draw(t, "time"))
		for _, format := range []string{"H20", "HYYMDm", "HMDYY-m", "HMTDkYYm"} {
			text := s.Display(m.Value(), MustFormat(format))
			if back, ok := s.ParseMoment(text, Window{}); !ok || back != m {
				t.Fatalf("%d as %s is %q, which reads as %d", m, format, text, back)
			}
		}
	})
}

func TestExactArithmetic(t *testing.T) {
	digits := rapid.StringMatching(`-?[0-9]{1,22}(\.[0-9]{1,3})?`)
	rapid.Check(t, func(t *rapid.T) {
		x, y := digits.Draw(t, "x"), digits.Draw(t, "y")
		a, _ := ParseNumber(x)
		b, _ := ParseNumber(y)
		p, _ := new(big.Rat).SetString(x)
		q, _ := new(big.Rat).SetString(y)
		if got := a.Add(b.Negate()); got.rat().Cmp(new(big.Rat).Sub(p, q)) != 0 {
			t.Fatalf("%s - %s = %s", x, y, got)
		}
		if got := Compare(a, b); got != p.Cmp(q) || (got == 0) != (string(a.AppendKey(nil)) == string(b.AppendKey(nil))) {
			t.Fatalf("%s against %s: got %d", x, y, got)
		}
	})
}
