package encoding

import (
	"math/big"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func parse(t rapid.TB, s string) Decimal {
	t.Helper()
	d, err := ParseDecimal(s)
	if err != nil {
		t.Fatalf("ParseDecimal(%q): %v", s, err)
	}
	return d
}

func TestRounding(t *testing.T) {
	for _, c := range []struct {
		in               string
		places           int
		round, truncated string
	}{
		{"2.675", 2, "2.68", "2.67"},
		{"-2.5", 0, "-3", "-2"},
		{"99.996", 2, "100.00", "99.99"},
		{"1250", -2, "1300", "1200"},
		{".5", 0, "1", "0"},
		{"-.004", 2, "0.00", "0.00"},
		{".0005", 1, "0.0", "0.0"},
		{"1.5E3", 2, "1500", "1500"},
		{"9999999999999999999999999.95", 1, "10000000000000000000000000.0", "9999999999999999999999999.9"},
	} {
		d := parse(t, c.in)
		if r, tr := d.Round(c.places).String(), d.Truncate(c.places).String(); r != c.round || tr != c.truncated {
			t.Errorf("%s to %d places: got %s and %s, want %s and %s", c.in, c.places, r, tr, c.round, c.truncated)
		}
	}
}

func TestFromFloat(t *testing.T) {
	for f, want := range map[float64]string{2.675: "2.675", 0.30000000000000004: "0.3", 1234567890123456: "1234567890123456", -1e20: "-100000000000000000000", 0: "0"} {
		if got := FromFloat(f).String(); got != want {
			t.Errorf("FromFloat(%v) = %s, want %s", f, got, want)
		}
	}
}

func TestParseRejects(t *testing.T) {
	for _, s := range []string{"", "-", ".", " 1", "1 ", "1.2.3", "1e", "e1", "1e999999999", "0x10", "1_0", "--1", "Inf"} {
		if d, err := ParseDecimal(s); err == nil {
			t.Errorf("ParseDecimal(%q) = %s, want an error", s, d)
		}
	}
}

func TestDecimalAgreesWithRationals(t *testing.T) {
	texts := rapid.StringMatching(`-?[0-9]{1,24}(\.[0-9]{1,8})?(e-?[0-9])?`)
	rapid.Check(t, func(t *rapid.T) {
		a, b := texts.Draw(t, "a"), texts.Draw(t, "b")
		ra, _ := new(big.Rat).SetString(a)
		rb, _ := new(big.Rat).SetString(b)
		d := parse(t, a)
		if got, want := d.Cmp(parse(t, b)), ra.Cmp(rb); got != want {
			t.Errorf("Cmp = %d, want %d", got, want)
		}
		if want, _ := strconv.ParseFloat(a, 64); d.Float64() != want {
			t.Errorf("Float64 = %v, want %v", d.Float64(), want)
		}
		if got, want := d.Round(3), parse(t, ra.FloatString(3)); got.Cmp(want) != 0 {
			t.Errorf("Round = %s, want %s", got, want)
		}
		n, ok := d.Int64()
		if ok != (ra.IsInt() && ra.Num().IsInt64()) || ok && n != ra.Num().Int64() {
			t.Errorf("Int64 = %d, %v", n, ok)
		}
	})
}
