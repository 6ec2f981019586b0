package source

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/data/parquetfile"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

func parquetType(c *parquetfile.Column) Type {
	if len(c.Lists) > 0 {
		return Text
	}
	switch c.Meaning {
	case parquetfile.Logical:
		return Logical
	case parquetfile.Integer, parquetfile.Unsigned:
		return Integer
	case parquetfile.Float16, parquetfile.Float32, parquetfile.Float64:
		return Real
	case parquetfile.Decimal:
		if c.Scale > 0 {
			return Real
		}
		return Integer
	case parquetfile.Date:
		return Date
	case parquetfile.Timestamp, parquetfile.JulianTimestamp:
		return DateTime
	}
	return Text
}

// parquetCell returns what one of a column's stored values stands for.
func parquetCell(c *parquetfile.Column, stored *parquetfile.Values, i int) Cell {
	if c.IsBytes() {
		return cellOfBytes(c, stored.Bytes(i))
	}
	n := stored.Ints[i]
	switch c.Meaning {
	case parquetfile.Logical:
		return LogicalCell(n != 0)
	case parquetfile.Unsigned:
		if n < 0 {
			return NumberCell(strconv.FormatUint(uint64(n), 10))
		}
	case parquetfile.Float32: // 0.1 stays 0.1, not 0.10000000149
		var digits [32]byte
		x, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(math.Float32frombits(uint32(n))), 'e', -1, 32)), 64)
		return RealCell(x)
	case parquetfile.Float64:
		return RealCell(math.Float64frombits(uint64(n)))
	case parquetfile.Date:
		return momentCell(dateCell, n*secondsPerDay, 0)
	case parquetfile.Timestamp:
		perSecond := int64(time.Second / c.Unit)
		seconds := floorDiv(n, perSecond)
		return momentCell(dateTimeCell, seconds, time.Duration(n-seconds*perSecond)*c.Unit)
	case parquetfile.Time:
		return TextCell(time.Time{}.Add(time.Duration(n) * c.Unit).Format("15:04:05.999999999"))
	case parquetfile.Decimal:
		if isPlain(n, c.Scale) {
			return Cell{kind: decimalCell, value: n, places: uint8(c.Scale)}
		}
		return longDecimal(big.NewInt(n), c.Scale)
	}
	return IntCell(n)
}

func cellOfBytes(c *parquetfile.Column, b []byte) Cell {
	le := binary.LittleEndian
	switch c.Meaning {
	case parquetfile.Decimal:
		return decimalOfBytes(b, c.Scale)
	case parquetfile.UUID:
		return TextCell(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
	case parquetfile.Float16:
		return RealCell(halfFloat(le.Uint16(b)))
	case parquetfile.JulianTimestamp:
		const julianDayOf1970 = 2440588
		day, clock := int64(int32(le.Uint32(b[8:]))), time.Duration(le.Uint64(b))
		return momentCell(dateTimeCell, (day-julianDayOf1970)*secondsPerDay+int64(clock/time.Second), clock%time.Second)
	case parquetfile.Interval: // as in ISO 8601
		return TextCell(fmt.Sprintf("P%dM%dDT%sS", le.Uint32(b), le.Uint32(b[4:]), appendReal(nil, float64(le.Uint32(b[8:]))/1000)))
	}
	if !utf8.Valid(b) || c.Meaning == parquetfile.Bytes && bytes.ContainsFunc(b, isBinaryControl) {
		return TextCell(hex.EncodeToString(b))
	}
	return TextCell(string(b))
}

func isBinaryControl(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' }

// momentCell returns a date or a time. One outside the years 1 to 9999, as infinity is stored, is text.
func momentCell(kind cellKind, seconds int64, fraction time.Duration) Cell {
	const first, last = -62135596800, 253402300799
	switch {
	case seconds < first:
		return TextCell("before the year 1")
	case seconds > last:
		return TextCell("after the year 9999")
	}
	return Cell{kind: kind, value: seconds*1e6 + fraction.Microseconds()}
}

// isPlain reports whether digits with so many places fit a cell that is no word.
func isPlain(digits int64, places int) bool {
	most := powersOfTen[MaxPlaces]
	return 0 <= places && places <= int(MaxPlaces) && -most < digits && digits < most
}

// decimalOfBytes reads two's complement, with the highest byte first.
func decimalOfBytes(b []byte, places int) Cell {
	negative := len(b) > 0 && b[0] >= 0x80
	var n int64
	if negative {
		n = -1
	}
	fits := true
	for _, c := range b {
		fits = fits && n<<8>>8 == n
		n = n<<8 | int64(c)
	}
	if fits && isPlain(n, places) {
		return Cell{kind: decimalCell, value: n, places: uint8(places)}
	}
	long := new(big.Int).SetBytes(b)
	if negative {
		long.Sub(long, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return longDecimal(long, places)
}

// longDecimal keeps every digit but the zeros at the end of a fraction, without which most fit a plain number.
func longDecimal(digits *big.Int, places int) Cell {
	d, _ := encoding.ParseDecimal(digits.String())
	d = d.Shift(-places).Reduce()
	if places > 0 && d.Places() == 0 { // without a point, many digits would pass for a code
		return NumberCell(d.String() + ".0")
	}
	return NumberCell(d.String())
}

func halfFloat(bits uint16) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	x := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		x = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		x = math.Inf(1)
	case exponent == 31:
		x = math.NaN()
	}
	return math.Copysign(x, -float64(bits>>15)+0.5)
}
