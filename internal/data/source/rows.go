package source

import (
	"math"
	"strconv"
	"time"
)

// Rows is a source of typed rows, such as a database query or a file of records.
type Rows interface {
	// Headings names the columns.
	Headings() []Heading
	// Next returns a cell for each heading, or io.EOF after the last row. The slice may be reused.
	Next() ([]Cell, error)
}

// Heading describes a column of [Rows].
type Heading struct {
	Name string
	// Type is what the source declares the column to be. Text keeps "123" from being read as a
	// number, and Real keeps a column real whose values happen to be whole. Any type stands if
	// the column has no values. With Unknown the cells alone decide.
	Type Type
}

// Cell is one value of a row. The zero Cell is empty.
type Cell struct {
	kind   cellKind
	places uint8 // of a decimalCell
	tag    Tag   // of an encodedCell
	value  int64
	text   string
}

type cellKind uint8

const (
	emptyCell cellKind = iota
	textCell
	typedTextCell
	numberCell
	intCell
	realCell
	dateCell
	dateTimeCell
	logicalCell
	durationCell
	decimalCell // the value is its digits
	encodedCell // as a Vector has it
)

// TextCell is text, which is judged like a field of a delimited file: it may be a number or date.
func TextCell(text string) Cell { return Cell{kind: textCell, text: text} }

// typedText is a cell that its file types as text. It may be a date, but is a number only if that
// would be spelled the same.
func typedText(text string) Cell { return Cell{kind: typedTextCell, text: text} }

// NumberCell is an exact number as programs write them: "-12.50" or "1e5".
func NumberCell(text string) Cell { return Cell{kind: numberCell, text: text} }

// IntCell is an integer.
func IntCell(n int64) Cell { return Cell{kind: intCell, value: n} }

// RealCell is a real. NaN is an empty cell, and an infinity is text, as no sum can use it.
func RealCell(x float64) Cell {
	switch {
	case math.IsNaN(x):
		return Cell{}
	case math.IsInf(x, 0):
		return TextCell(strconv.FormatFloat(x, 'g', -1, 64))
	}
	return Cell{kind: realCell, value: int64(math.Float64bits(x + 0))} // -0 + 0 is 0
}

// LogicalCell is true or false.
func LogicalCell(b bool) Cell {
	if b {
		return Cell{kind: logicalCell, value: 1}
	}
	return Cell{kind: logicalCell}
}

// DateCell is the day of t, in t's own zone.
func DateCell(t time.Time) Cell {
	year, month, day := t.Date()
	return Cell{kind: dateCell, value: time.Date(year, month, day, 0, 0, 0, 0, time.UTC).UnixMicro()}
}

// DateTimeCell is the time that a clock shows at t, in t's own zone.
func DateTimeCell(t time.Time) Cell {
	_, offset := t.Zone()
	return Cell{kind: dateTimeCell, value: t.UnixMicro() + int64(offset)*1e6}
}

func (c Cell) spelling() string {
	if c.kind <= numberCell {
		return c.text
	}
	value, tag := c.encode(nil)
	return string(appendCell(nil, value, tag))
}

// Type is what a column holds.
type Type uint8

// The types. A column is judged to be one of Text to Logical; the last two can only be asked for.
const (
	Unknown Type = iota
	Text
	Integer
	Real
	Date     // as days since 1970-01-01
	DateTime // as seconds since 1970-01-01 00:00
	Logical  // as 0 or 1
	Decimal  // as texts such as "-1234.50", which keep every digit
	Spelled  // as Text, for the caller to convert, but NA and the like are empty
)

func (t Type) String() string {
	return [...]string{"unknown", "text", "integer", "real", "date", "date and time", "logical", "number", "text"}[t]
}
