// Package value holds the data of WebFOCUS and the formats that give it meaning.
//
// A [Value] is text, a number, or missing. Whether a number is a date, a
// date-time or just a number is said by the [Format] of the field or expression
// that it comes from, and that is known before any record is read. So
// [Settings.Converter] checks an assignment once and returns the function that
// does it for each record.
//
// format.go reads formats, convert.go assigns, number.go displays numbers,
// date.go handles dates and legacy dates, datetext.go shows and reads them,
// and datetime.go handles date-times. codes.go and
// totals.go bring values to Tally's accumulators.
package value

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/encoding"
)

type tag uint8

const (
	exact   tag = iota // n / 10^places
	long               // an exact number too long for n, written out in s
	float              // n holds the bits
	text               // s, and then blanks up to the length n
	noDate             // the number 0, as the year that an absent date has
	missing            // a value that a record lacks
)

// A Value is the content of a field. The zero Value is the integer 0.
type Value struct {
	s      string
	n      int64
	places uint8
	tag    tag
}

// Missing returns the value that a record lacks.
func Missing() Value { return Value{tag: missing} }

// Text returns s as a Value.
func Text(s string) Value { return Value{s: s, n: int64(len(s)), tag: text} }

// Padded returns s cut or padded with blanks to n bytes. The blanks take no room.
func Padded(s string, n int) Value {
	return Value{s: s[:min(n, len(s))], n: int64(n), tag: text}
}

// Int returns n as a Value.
func Int[T ~int | ~int64](n T) Value { return Value{n: int64(n)} }

// Fixed returns the number units / 10^places, for up to 18 places.
func Fixed(units int64, places uint8) Value { return Value{n: units, places: places} }

// Bool returns 1 or 0.
func Bool(b bool) Value {
	if b {
		return Value{n: 1}
	}
	return Value{}
}

// Real returns f as a Value.
func Real(f float64) Value { return Value{n: int64(math.Float64bits(f)), tag: float} }

// maxPlaces is the most decimals that an exact number has without being long.
const maxPlaces = 18

// Exact returns d as a Value, with all its digits.
func Exact(d encoding.Decimal) Value {
	places := d.Places()
	if n, ok := d.Shift(places).Int64(); ok && places <= maxPlaces {
		return Value{n: n, places: uint8(places)}
	}
	return Value{s: d.String(), tag: long}
}

// ParseNumber reads digits with an optional sign and point, and blanks around them.
func ParseNumber(s string) (Value, bool) {
	s = strings.Trim(s, " ")
	body := s
	if s != "" && (s[0] == '-' || s[0] == '+') {
		body = s[1:]
	}
	var v Value
	digits, point := 0, false
	for i := range len(body) {
		switch c := body[i]; {
		case '0' <= c && c <= '9':
			v.n, digits = v.n*10+int64(c-'0'), digits+1
			if point {
				v.places++
			}
		case c == '.' && !point:
			point = true
		default:
			return Value{}, false
		}
	}
	if digits == 0 || digits > maxPlaces {
		d, err := encoding.ParseDecimal(s)
		return Exact(d), err == nil
	}
	if s[0] == '-' {
		v.n = -v.n
	}
	return v, true
}

// IsMissing reports whether v is the missing value.
func (v Value) IsMissing() bool { return v.tag == missing }

// IsText reports whether v is text.
func (v Value) IsText() bool { return v.tag == text }

// IsReal reports whether v is a floating-point number.
func (v Value) IsReal() bool { return v.tag == float }

// Len returns the length of text in bytes.
func (v Value) Len() int { return int(v.n) }

// String returns text with its trailing blanks, or a number in its shortest plain form.
func (v Value) String() string {
	switch v.tag {
	case text:
		return v.s + strings.Repeat(" ", v.Len()-len(v.s))
	case missing:
		return ""
	}
	return v.Decimal().Reduce().String()
}

// Trimmed returns what String does, without trailing blanks.
func (v Value) Trimmed() string {
	if v.tag != text {
		return v.String()
	}
	return strings.TrimRight(v.s, " ")
}

// Float returns the float nearest to a number.
func (v Value) Float() float64 {
	switch {
	case v.tag == float:
		return math.Float64frombits(uint64(v.n))
	case v.tag != long && v.places == 0:
		return float64(v.n)
	case v.tag == exact && -1<<53 <= v.n && v.n <= 1<<53:
		return float64(v.n) / math.Pow10(int(v.places))
	}
	return v.Decimal().Float64()
}

// Int returns a number truncated toward zero, or the nearer limit of 64 bits.
func (v Value) Int() int64 {
	n, ok := v.truncate()
	switch {
	case ok:
		return n
	case v.Float() < 0:
		return math.MinInt64
	}
	return math.MaxInt64
}

func (v Value) truncate() (int64, bool) {
	switch {
	case v.tag == float:
		f := v.Float()
		return int64(f), f >= -1<<63 && f < 1<<63
	case v.tag == long:
		return v.Decimal().Truncate(0).Int64()
	case v.places == 0:
		return v.n, true
	}
	return v.n / power10(v.places), true
}

func power10(n uint8) int64 { return int64(math.Pow10(int(n))) }

// Decimal returns a number's digits: for a float, its shortest decimal form.
func (v Value) Decimal() encoding.Decimal {
	switch v.tag {
	case float:
		return shortest(v.Float(), 64)
	case long:
		d, _ := encoding.ParseDecimal(v.s)
		return d
	}
	return encoding.FromInt(v.n).Shift(-int(v.places))
}

func shortest(f float64, bits int) encoding.Decimal {
	var buf [32]byte
	d, _ := encoding.ParseDecimal(string(strconv.AppendFloat(buf[:0], f, 'e', -1, bits)))
	return d
}

// Negate returns -v, exactly.
func (v Value) Negate() Value {
	switch {
	case v.tag == float:
		return Real(-v.Float())
	case v.tag == long || v.n == math.MinInt64:
		return fromRat(new(big.Rat).Neg(v.rat()), v.Decimal().Places())
	}
	return Value{n: -v.n, places: v.places}
}

// Add returns v + w, which is exact unless one of them is a float.
func (v Value) Add(w Value) Value {
	sum := v.n + w.n
	switch {
	case v.tag == float || w.tag == float:
		return Real(v.Float() + w.Float())
	case v == Value{}:
		return w
	case w == Value{}:
		return v
	case v.tag == exact && w.tag == exact && v.places == w.places && (sum > v.n) == (w.n > 0):
		return Value{n: sum, places: v.places}
	}
	return fromRat(new(big.Rat).Add(v.rat(), w.rat()), max(v.Decimal().Places(), w.Decimal().Places()))
}

// Mean returns v / count. An exact v gives more digits than any format shows.
func (v Value) Mean(count int64) Value {
	if v.tag == float {
		return Real(v.Float() / float64(count))
	}
	return fromRat(new(big.Rat).Quo(v.rat(), big.NewRat(count, 1)), v.Decimal().Places()+2*maxPlaces)
}

func (v Value) rat() *big.Rat {
	r, _ := new(big.Rat).SetString(v.Decimal().String())
	return r
}

func fromRat(r *big.Rat, places int) Value {
	d, _ := encoding.ParseDecimal(r.FloatString(places))
	return Exact(d)
}

// Compare orders two texts, as if padded with blanks, or two numbers. A missing value comes first.
func Compare(a, b Value) int {
	switch {
	case a.tag == text && b.tag == text:
		return compareText(a.s, b.s)
	case a.tag == missing || b.tag == missing:
		return cmp.Compare(Bool(b.tag == missing).n, Bool(a.tag == missing).n)
	case a.tag == noDate || b.tag == noDate:
		return cmp.Or(cmp.Compare(a.Float(), b.Float()), cmp.Compare(Bool(b.tag == noDate).n, Bool(a.tag == noDate).n))
	case a.tag == float || b.tag == float:
		return cmp.Compare(a.Float(), b.Float())
	case a.tag != long && b.tag != long && a.places == b.places:
		return cmp.Compare(a.n, b.n)
	case a.Float() != b.Float(): // rounding to floats keeps the order of those that it keeps apart
		return cmp.Compare(a.Float(), b.Float())
	}
	return a.Decimal().Cmp(b.Decimal())
}

func compareText(a, b string) int {
	n := min(len(a), len(b))
	if c := strings.Compare(a[:n], b[:n]); c != 0 {
		return c
	}
	if rest := strings.TrimLeft(a[n:], " "); rest != "" {
		return cmp.Compare(rest[0], ' ')
	}
	if rest := strings.TrimLeft(b[n:], " "); rest != "" {
		return cmp.Compare(' ', rest[0])
	}
	return 0
}

// AppendKey appends bytes that are the same for values that are equal, whatever their formats.
func (v Value) AppendKey(key []byte) []byte {
	switch v.tag {
	case exact:
		if v.places == 0 {
			return binary.AppendVarint(append(key, 'i'), v.n)
		}
	case missing, noDate:
		return append(key, byte(v.tag))
	case text:
		s := v.Trimmed()
		return append(binary.AppendUvarint(append(key, 't'), uint64(len(s))), s...)
	}
	if n, ok := v.truncate(); ok && Compare(v, Int(n)) == 0 {
		return binary.AppendVarint(append(key, 'i'), n)
	}
	return append(append(append(key, 'd'), v.String()...), ';')
}
