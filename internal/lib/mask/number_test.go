package mask

import (
	"math"
	"strings"
	"testing"
)

func formatWith(t *testing.T, text string, n Number, sep Separators) string {
	t.Helper()
	m, err := ParseNumber(text, sep)
	if err != nil {
		t.Fatalf("ParseNumber(%q): %v", text, err)
	}
	got, err := m.Format(n)
	if err != nil {
		t.Fatalf("mask %q on %+v: %v", text, n, err)
	}
	return got
}

func TestNumberMasks(t *testing.T) {
	for _, c := range []struct {
		n          Number
		mask, want string
	}{
		{Real(7654321.891), "#,###.00", "7,654,321.89"},
		{Int(-31), "0000", "-0031"},
		{Int(0), "#", ""},
		{Real(0.25), "#.##", ".25"},
		{Int(8), "0.00", "8.00"},
		{Int(8), "0.", "8"},
		{Int(1234), "000,000", "01,234"},
		{Int(-6), "$#", "$-6"},
		{Real(3.5), "0.0%", "3.5%"},
		{Real(-3.5), "$(0.00) net", "$(3.50) net"},
		{Real(3.5), "$(0.00) net", "$3.50  net"},
		{Real(2.5), "0", "2"},
		{Fixed(25, 1), "0", "3"},
		{Fixed(-25, 1), "0", "-3"},
		{Fixed(99995, 2), "#,###.0", "1,000.0"},
		{Fixed(5, 3), "0.0000", "0.0050"},
		{Fixed(-4, 3), "0.00", "0.00"},
		{Real(-0.004), "(0.00)", "0.00 "},
		{Real(-0.004), "0.00;0.00 CR", "0.00"},
		{Real(-0.4), "0.00;0 CR", "0.00"},
		{Real(-0.006), "0.00;0.00 CR", "0.01 CR"},
		{Real(0.004), "0.00;;nil", "0.00"},
		{Int(-2), "0;;nil", "-2"},
		{Int(0), "0;;[x];0", "[x];0"},
		{Int(0), "0;0-;", ""},
		{Int(-2), "0;[Red](0)", "(2)"},
		{Int(2), "[0", "[2"},
		{Int(math.MinInt64), "#,", "-9,223,372,036,854,775,808"},
		{Real(1e21), "#,", "1,000,000,000,000,000,000,000"},
		{Int(171), "XXXX", "00AB"},
		{Int(0), "x", "0"},
		{Int(-1), "x", "ffffffffffffffff"},
		{Int(-17), "x;-x", "-11"},
		{Fixed(850, 2), "o", "11"},
		{Int(6), "bbbb", "0110"},
		{Real(6), "0 boxes", "6 boxes"},
		{Int(0), "#th", "0th"},
		{Int(1002), "#,th", "1,002nd"},
		{Int(-113), "th", "-113th"},
		{Int(-40), "$w", "Minus forty"},
		{Fixed(150, 2), "w", "Two"},
		{Int(5), "€0 ✓", "€5 ✓"},
	} {
		if got := formatWith(t, c.mask, c.n, Separators{}); got != c.want {
			t.Errorf("mask %q on %+v = %q, want %q", c.mask, c.n, got, c.want)
		}
	}
}

func TestNumberSeparators(t *testing.T) {
	german, french := Separators{Group: ".", Decimal: ","}, Separators{Group: " ", Decimal: ","}
	for _, c := range []struct {
		sep        Separators
		mask, want string
	}{
		{german, "#_###!00", "76.543.210,50"},
		{german, "#.###,00", "76.543.210,50"},
		{french, "#.###,0", "76 543 210,5"},
		{Separators{Lakh: true}, "#,###.00", "7,65,43,210.50"},
	} {
		if got := formatWith(t, c.mask, Real(76543210.5), c.sep); got != c.want {
			t.Errorf("mask %q with %+v = %q, want %q", c.mask, c.sep, got, c.want)
		}
	}
}

func TestNumberMaskParts(t *testing.T) {
	m, err := ParseNumber("[Blue]$0.0;[Red](0);-", Separators{})
	if err != nil {
		t.Fatal(err)
	}
	for n, want := range map[Number]string{Int(1): "Blue", Int(-1): "Red", Int(0): "", Real(-0.1): "Blue"} {
		if got := m.Color(n); got != want {
			t.Errorf("Color(%+v) = %q, want %q", n, got, want)
		}
	}
	s := m.Sections(Real(0))
	if len(s) != 2 || s[0] != (Section{Front: "$", Zeros: 1, Decimals: 1, Color: "Blue"}) || !s[1].Parens {
		t.Errorf("Sections = %+v", s)
	}
	if zero, ok := m.Zero(); zero != "-" || !ok {
		t.Errorf("Zero = %q, %v", zero, ok)
	}
	if text, err := m.Format(Real(math.NaN())); err == nil {
		t.Errorf("NaN gave %q", text)
	}
}

func TestPrintf(t *testing.T) {
	for _, c := range []struct {
		n            Number
		format, want string
	}{
		{Int(42), "%5d", "   42"},
		{Int(-42), "%05ld", "-0042"},
		{Int(42), "%-4i|", "42  |"},
		{Int(42), "%+08.3d", "    +042"},
		{Int(0), "%.0d", ""},
		{Real(2.5), "%d", "3"},
		{Fixed(-250, 2), "% d", "-3"},
		{Int(255), "%04x", "00ff"},
		{Int(255), "%#06X", "0X00FF"},
		{Int(8), "%#o", "010"},
		{Int(-1), "%u", "18446744073709551615"},
		{Int(233), "%2c", " é"},
		{Int(3), "%.2f", "3.00"},
		{Real(0.5), "%f", "0.500000"},
		{Real(-1.5), "%07.2f", "-001.50"},
		{Real(math.Copysign(0, -1)), "%.1f", "0.0"},
		{Fixed(1005, 3), "%.2f", "1.01"},
		{Real(12345.678), "%.3e", "1.235e+04"},
		{Fixed(-15, 1), "%E", "-1.500000E+00"},
		{Real(1234567), "%g", "1.23457e+06"},
		{Real(100000), "%g", "100000"},
		{Real(1.5), "%#g", "1.50000"},
		{Fixed(-50, 2), "%6s", " -0.50"},
		{Int(7), "%%no. %d%%", "%no. 7%"},
	} {
		if got, err := Printf(c.format, c.n); got != c.want || err != nil {
			t.Errorf("Printf(%q, %+v) = %q, %v, want %q", c.format, c.n, got, err, c.want)
		}
	}
	for format, want := range map[string]string{
		"%%": "no conversion", "%": "no conversion", "%p": "no conversion for a number", "%*d": "no conversion for a number",
		"%d %d": "more than one", "%99999999999999999999d": "more than 100000", "%d": "does not fit",
	} {
		if got, err := Printf(format, Real(1e30)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Printf(%q) = %q, %v, want an error with %q", format, got, err, want)
		}
	}
}

func TestWordsAndOrdinals(t *testing.T) {
	for n, want := range map[int64]string{
		0: "Zero", 19: "Nineteen", 20: "Twenty", -21: "Minus twenty one", 100: "One hundred",
		2_000_310: "Two million three hundred ten", 115_000: "One hundred fifteen thousand",
		9e18: "Nine quintillion",
	} {
		if got := Words(n); got != want {
			t.Errorf("Words(%d) = %q, want %q", n, got, want)
		}
	}
	for n, want := range map[int64]string{0: "0th", 1: "1st", 11: "11th", 12: "12th", 22: "22nd", 103: "103rd", 113: "113th", -2: "-2nd"} {
		if got := Ordinal(n); got != want {
			t.Errorf("Ordinal(%d) = %q, want %q", n, got, want)
		}
	}
}

func FuzzNumberMask(f *testing.F) {
	f.Add("$#,##0.00;[Red](0);nil", int64(-12345), 1.5)
	f.Add("%-+8.3x", int64(7), -1e300)
	f.Fuzz(func(t *testing.T, text string, i int64, x float64) {
		m, err := ParseNumber(text, Separators{})
		if err != nil {
			return
		}
		for _, n := range []Number{Int(i), Fixed(i, 4), Real(x)} {
			if _, err := m.Format(n); err != nil && text[:min(1, len(text))] != "%" && n.finite() {
				t.Errorf("mask %q on %+v: %v", text, n, err)
			}
		}
	})
}
