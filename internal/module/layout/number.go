package layout

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/store/point"
)

// number reads a field on an Integer, Real or Fixed dimension.
func (f *Field) number(d *point.Dim, text string) (point.Point, error) {
	if !isInteger(d.Type) {
		return f.oneNumber(d, text)
	}
	if low, high, isRange := strings.Cut(text, ".."); isRange {
		lo, err := f.oneNumber(d, low)
		if err != nil {
			return lo, err
		}
		hi, err := f.oneNumber(d, high)
		if err != nil {
			return hi, err
		}
		if lo.Int() > hi.Int() {
			return lo, unreadable(d, text, "a range that rises")
		}
		return d.Range(lo, hi), nil
	}
	for _, rel := range [...]point.Rel{point.LE, point.GE, point.NE, point.LT, point.GT} {
		if rest, ok := strings.CutPrefix(text, rel.String()); ok {
			p, err := f.oneNumber(d, rest)
			if err != nil {
				return p, err
			}
			return point.Relate(rel, p), nil
		}
	}
	return f.oneNumber(d, text)
}

func (f *Field) isHex(d *point.Dim) bool {
	return isInteger(d.Type) && (f.Format == "Hexadecimal" || d.Has(point.Hexadecimal) && f.Format == "")
}

func (f *Field) scales() bool { return f.Offset.Valid() || f.Scale.Valid() }

func (f *Field) oneNumber(d *point.Dim, text string) (point.Point, error) {
	plain, ok := f.plainNumber(d, strings.Trim(text, blanks))
	if !ok {
		return point.Point{}, unreadable(d, text, "a number")
	}
	var p point.Point
	var err error
	switch n, short := strconv.ParseInt(plain, 10, 64); {
	case d.Type == point.Real:
		p, err = f.real(d, plain)
	case short == nil && d.Type != point.Fixed && !f.scales():
		p = d.Int(n)
	default:
		exact, _ := new(big.Rat).SetString(plain)
		p, err = d.FromRat(f.scaled(exact))
	}
	if err != nil {
		return p, unreadable(d, text, "a number that fits 64 bits")
	}
	for _, s := range f.Substitutions {
		if !isInteger(d.Type) || s.Old != p.Int() {
			continue
		}
		if s.Unreadable {
			return p, fmt.Errorf("the column's Substitution makes %d an error", s.Old)
		}
		return d.Int(s.New), nil
	}
	return p, nil
}

func (f *Field) real(d *point.Dim, plain string) (point.Point, error) {
	digits, exponent, _ := strings.Cut(plain, "e")
	power, _ := strconv.Atoi(exponent)
	if f.Decimals > 0 {
		plain = digits + "e" + strconv.Itoa(power-f.Decimals)
	}
	x, err := strconv.ParseFloat(plain, 64)
	if err != nil {
		return point.Point{}, err
	}
	if f.scales() {
		return d.FromRat(f.scaled(decimal(point.RealNumber(x))))
	}
	return d.Real(x), nil
}

// scaled returns (value + Offset) × Scale, exactly.
func (f *Field) scaled(value *big.Rat) *big.Rat {
	if offset, ok := f.Offset.Number(); ok {
		value.Add(value, decimal(offset))
	}
	if scale, ok := f.Scale.Number(); ok {
		value.Mul(value, decimal(scale))
	}
	return value
}

// decimal takes a real as it is written, so that 0.1 is one tenth.
func decimal(n point.Number) *big.Rat {
	if !n.IsReal {
		return n.Rat()
	}
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(n.Real, 'e', -1, 64))
	return r
}

// plainNumber respells a number as a program would: "-1234.5", and for a real perhaps "1.5e3".
func (f *Field) plainNumber(d *point.Dim, text string) (string, bool) {
	if f.isHex(d) {
		n, err := point.ParseInt(text, true)
		return strconv.FormatInt(n, 10), err == nil
	}
	negative := false
	if f.Format == "Money" {
		negative = strings.Contains(text, "-") || strings.Contains(text, "(") && strings.Contains(text, ")")
		text = without(text, "$ ")
		if negative {
			text = without(text, "()-")
		}
	}
	if d.Type == point.Real {
		text = without(text, blanks)
	}
	text = without(text, ",")
	switch {
	case text == "":
		return "", false
	case text[0] == '-' || text[0] == '+':
		negative, text = negative || text[0] == '-', text[1:]
	case text[len(text)-1] == '-':
		negative, text = true, text[:len(text)-1]
	}
	exponent := ""
	if i := strings.IndexAny(text, "eE"); i >= 0 && d.Type == point.Real {
		if _, err := strconv.ParseInt(text[i+1:], 10, 16); err != nil {
			return "", false
		}
		text, exponent = text[:i], "e"+text[i+1:]
	}
	const longest = 1000 // more digits than any real has
	whole, fraction, _ := strings.Cut(text, ".")
	if !allDigits(whole) || !allDigits(fraction) || whole == "" && fraction == "" || len(text) > longest {
		return "", false
	}
	if negative {
		text = "-" + text
	}
	return strings.TrimSuffix(text, ".") + exponent, true
}

func without(text, characters string) string {
	if !strings.ContainsAny(text, characters) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(characters, r) {
			return -1
		}
		return r
	}, text)
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return true
}

// takesPlain reports whether no option changes what a plain number means in the column.
func (f *Field) takesPlain() bool {
	return isNumber(f.Dim.Type) && f.pure() && !f.edits() && f.Second == nil && !f.isHex(f.Dim) && !f.scales() && len(f.Substitutions) == 0
}

// plain returns the bits of a plain number, unless it needs rounding or is too big.
func (f *Field) plain(digits int64, places source.Tag) (int64, bool) {
	switch f.Dim.Type {
	case point.Real:
		places += source.Tag(f.Decimals)
		if places > source.MaxPlaces {
			return 0, false
		}
		return int64(math.Float64bits(source.PlainReal(digits, places))), true
	case point.Fixed:
		more := f.Dim.Decimals - int(places)
		if more < 0 || more > int(source.MaxPlaces) || max(digits, -digits) > math.MaxInt64/point.Pow10(more) {
			return 0, false
		}
		return digits * point.Pow10(more), true
	}
	return digits, places == 0
}
