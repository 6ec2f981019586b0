package source

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
)

// Tag says what a cell of a [Vector] holds. From 0 to MaxPlaces it is a plain decimal number with
// that many places, and the value is its digits: -12.50 is -1250 with the tag 2.
type Tag uint8

// The tags other than those of plain numbers.
const (
	MaxPlaces Tag = 18
	TagEmpty  Tag = 19
	TagWord   Tag = 20 // the value is a code in the vector's Words

	tagReal     Tag = 21 // the bits of a float64
	tagDate     Tag = 22 // microseconds since 1970
	tagDateTime Tag = 23
	tagLogical  Tag = 24
	tagDuration Tag = 25 // the bits of a float64 of days; it is text unless a fraction is wanted
	// tagExact is added to the places of a number whose point cannot be a thousands separator.
	tagExact Tag = 32
)

// Vector is one column of a batch.
type Vector struct {
	Values []int64
	Tags   []Tag
	Words  Words
}

func (v *Vector) add(value int64, tag Tag) {
	v.Values, v.Tags = append(v.Values, value), append(v.Tags, tag)
}

// extend adds cells, and returns them to be filled in.
func (v *Vector) extend(rows int) ([]int64, []Tag) {
	start := len(v.Tags)
	v.Values, v.Tags = slices.Grow(v.Values, rows)[:start+rows], slices.Grow(v.Tags, rows)[:start+rows]
	return v.Values[start:], v.Tags[start:]
}

// exactTag returns the tag of a number with so many places that a program has stored.
func exactTag(places int) Tag {
	if places == 0 {
		return 0
	}
	return Tag(places) | tagExact
}

// isExact reports whether the tag is one that exactTag gives for a fraction.
func (t Tag) isExact() bool { return t&tagExact != 0 }

func (v *Vector) reset() { v.Values, v.Tags = v.Values[:0], v.Tags[:0] }

// ParsePlain reads the numbers whose spelling follows from their digits and places.
func ParsePlain(field []byte) (value int64, places Tag, ok bool) {
	negative := len(field) > 0 && field[0] == '-'
	if negative {
		field = field[1:]
	}
	point := -1
	for i, c := range field {
		if digit := c - '0'; digit <= 9 {
			value = value*10 + int64(digit)
		} else if c == '.' && point < 0 {
			point = i
		} else {
			return 0, 0, false
		}
	}
	whole, fraction := len(field), 0
	if point >= 0 {
		whole, fraction = point, len(field)-point-1
	}
	if whole == 0 || point == len(field)-1 || whole+fraction > int(MaxPlaces) || field[0] == '0' && whole > 1 {
		return 0, 0, false
	}
	if negative {
		return -value, Tag(fraction), value != 0
	}
	return value, Tag(fraction), true
}

// shortInteger is ParsePlain for up to eight digits and nothing else, which it takes all at once.
// It looks at the eight bytes from the field's start, so the field must have that capacity.
func shortInteger(field []byte) (int64, bool) {
	const ones = 0x0101010101010101
	w := (binary.LittleEndian.Uint64(field[:8]) ^ ones*'0') << (uint(8-len(field)) * 8 & 63)
	if (w|(w+ones*6))&(ones*0xf0) != 0 || field[0] == '0' && len(field) > 1 {
		return 0, false
	}
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int64(uint32(w*10000 + w>>32)), true
}

// paddedNumber is ParsePlain after blanks around the field and zeros in front of it.
func paddedNumber(field []byte) (value int64, places Tag, ok bool) {
	field = bytes.Trim(field, " ")
	for len(field) > 1 && field[0] == '0' && field[1]-'0' <= 9 {
		field = field[1:]
	}
	return ParsePlain(field)
}

var powersOfTen = [MaxPlaces + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9,
	1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

// maxExactInt is the end of the run of integers that a float64 holds exactly.
const maxExactInt = 1 << 53

// PlainReal returns the float64 nearest to a plain number.
func PlainReal(digits int64, places Tag) float64 {
	if places == 0 || -maxExactInt <= digits && digits <= maxExactInt {
		return float64(digits) / float64(powersOfTen[places]) // both exact, so rounded once
	}
	x, _ := strconv.ParseFloat(string(AppendPlain(make([]byte, 0, 24), digits, places)), 64)
	return x
}

// AppendPlain appends a plain number as it was spelled.
func AppendPlain(dst []byte, digits int64, places Tag) []byte {
	if places == 0 {
		return strconv.AppendInt(dst, digits, 10)
	}
	if digits < 0 {
		dst, digits = append(dst, '-'), -digits
	}
	unit := powersOfTen[places]
	dst = strconv.AppendInt(dst, digits/unit, 10)
	point := len(dst)
	dst = strconv.AppendInt(dst, unit+digits%unit, 10) // the leading 1 keeps the zeros, and becomes the point
	dst[point] = '.'
	return dst
}

// appendCell appends the spelling of a cell that is not a word.
func appendCell(dst []byte, value int64, tag Tag) []byte {
	switch tag {
	case TagEmpty:
		return dst
	case tagReal:
		return appendReal(dst, math.Float64frombits(uint64(value)))
	case tagDate:
		return time.UnixMicro(value).UTC().AppendFormat(dst, time.DateOnly)
	case tagDateTime:
		return time.UnixMicro(value).UTC().AppendFormat(dst, "2006-01-02T15:04:05.999999")
	case tagDuration:
		seconds := int64(math.Round(math.Float64frombits(uint64(value)) * secondsPerDay))
		if seconds < 0 {
			dst, seconds = append(dst, '-'), -seconds
		}
		return fmt.Appendf(dst, "%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	case tagLogical:
		return strconv.AppendBool(dst, value != 0)
	}
	return AppendPlain(dst, value, tag&^tagExact)
}

// appendReal appends the shortest spelling that reads back as x, with an exponent only where plain
// digits would be mostly zeros.
func appendReal(dst []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case x == 0:
		return append(dst, '0')
	case size < 1e-20 || size >= 1e30:
		return strconv.AppendFloat(dst, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'f', -1, 64)
}
