package database

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Kind is a sort of value.
type Kind uint8

// The kinds. Decimal, Date, Timestamp and Time are held as text: "-12.50", "2020-03-15",
// "2020-03-15 10:30:15.5" and "10:30:15". So are the bytes of a Blob.
const (
	Null Kind = iota
	Integer
	Real
	Logical
	Decimal
	Text
	Date
	Timestamp
	Time
	Blob
)

// A Value is a parameter, or one cell of a result. The zero Value is NULL.
type Value struct {
	Kind Kind
	Text string
	bits int64
}

// IntValue is an Integer.
func IntValue(n int64) Value { return Value{Kind: Integer, bits: n} }

// RealValue is a Real.
func RealValue(x float64) Value { return Value{Kind: Real, bits: int64(math.Float64bits(x))} }

// TextValue is a Text.
func TextValue(text string) Value { return Value{Kind: Text, Text: text} }

// LogicalValue is a Logical.
func LogicalValue(b bool) Value {
	if b {
		return Value{Kind: Logical, bits: 1}
	}
	return Value{Kind: Logical}
}

// Int reads an Integer, or a Logical as 1 or 0.
func (v Value) Int() int64 { return v.bits }

// Real reads a Real.
func (v Value) Real() float64 { return math.Float64frombits(uint64(v.bits)) }

const timestampLayout = "2006-01-02 15:04:05.999999999"

// Moment reads text that is an ISO date or timestamp. One with a zone is moved to UTC.
func (v Value) Moment() (t time.Time, timed, ok bool) {
	text := strings.TrimSpace(v.Text)
	if len(text) == len(time.DateOnly) {
		t, err := time.Parse(time.DateOnly, text)
		return t, false, err == nil
	}
	text = strings.Replace(text, "T", " ", 1)
	for _, layout := range []string{timestampLayout, "2006-01-02 15:04"} {
		for _, zone := range []string{"", "Z07:00", "Z07", "Z0700", " Z07:00", " Z0700"} {
			if t, err := time.Parse(layout+zone, text); err == nil {
				return t.UTC(), true, true
			}
		}
	}
	return t, false, false
}

// decimalType is the SQL type that holds a Decimal exactly.
func (v Value) decimalType() string {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(v.Text, "-"), ".")
	return fmt.Sprintf("decimal(%d,%d)", len(whole)+len(fraction), len(fraction))
}

func (v Value) forDriver(system System) any {
	switch {
	case v.Kind == Null:
		return nil
	case v.Kind == Integer:
		return v.bits
	case v.Kind == Real:
		return v.Real()
	case v.Kind == Logical && (system == SQLite || system == MySQL):
		return v.bits
	case v.Kind == Logical:
		return v.bits != 0
	case v.Kind == Blob:
		return append([]byte{}, v.Text...)
	case system == SQLServer && (v.Kind == Date || v.Kind == Timestamp):
		return sqlServerMoment(v)
	case v.Kind == Decimal && system == SQLite:
		// SQLite has no decimals, and would compare text with a number as unequal.
		if n, err := strconv.ParseInt(v.Text, 10, 64); err == nil {
			return n
		}
		x, _ := strconv.ParseFloat(v.Text, 64)
		return x
	}
	return v.Text
}

// A Column describes one column of a result.
type Column struct {
	Name string
	// Kind is what the declared type holds; Null if that is unknown. SQLite's values may be of other kinds.
	Kind Kind
	// Code is the ODBC code of the declared type, or 0.
	Code int
	// Length and Scale are the numbers in the declared type, as in decimal(8,2).
	Length, Scale int64

	typeName string // in upper case, without its numbers
}

// declare fills in what follows from a type such as "DECIMAL(8,2)".
func (c *Column) declare(typeName string) {
	name, numbers, _ := strings.Cut(strings.ToUpper(typeName), "(")
	numbers, _, _ = strings.Cut(numbers, ")")
	length, scale, _ := strings.Cut(numbers, ",")
	c.Length, _ = strconv.ParseInt(strings.TrimSpace(length), 10, 64)
	c.Scale, _ = strconv.ParseInt(strings.TrimSpace(scale), 10, 64)
	c.typeName = strings.TrimSpace(strings.ReplaceAll(name, "UNSIGNED", ""))
	c.Kind, c.Code = classify(c.typeName)
}

func classify(typeName string) (_ Kind, odbcCode int) {
	switch typeName {
	case "CHAR", "CHARACTER", "NCHAR", "BPCHAR":
		return Text, 1
	case "NUMERIC":
		return Decimal, 2
	case "DECIMAL", "MONEY", "SMALLMONEY":
		return Decimal, 3
	case "INTEGER", "INT", "INT4", "MEDIUMINT":
		return Integer, 4
	case "SMALLINT", "INT2", "TINYINT", "YEAR":
		return Integer, 5
	case "REAL", "FLOAT", "DOUBLE", "DOUBLE PRECISION", "FLOAT4", "FLOAT8":
		return Real, 8
	case "VARCHAR", "NVARCHAR", "CHARACTER VARYING":
		return Text, 12
	case "DATE":
		return Date, 91
	case "TIME":
		return Time, 92
	case "DATETIME", "TIMESTAMP", "TIMESTAMPTZ", "DATETIME2", "SMALLDATETIME", "DATETIMEOFFSET":
		return Timestamp, 93
	case "TEXT", "NTEXT", "TINYTEXT", "MEDIUMTEXT", "LONGTEXT", "CLOB":
		return Text, -1
	case "BLOB", "BYTEA", "TINYBLOB", "MEDIUMBLOB", "LONGBLOB", "BINARY", "VARBINARY", "IMAGE":
		return Blob, -4
	case "BIGINT", "INT8":
		return Integer, -5
	case "BOOLEAN", "BOOL":
		return Logical, -7
	}
	return Null, 0
}
