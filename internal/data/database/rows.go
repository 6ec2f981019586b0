package database

import (
	"cmp"
	"database/sql"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// Rows reads a result a row at a time. Its connection runs nothing else until it is closed.
type Rows struct {
	Columns []Column

	rows    *sql.Rows
	conn    *Conn
	system  System
	raw     []any
	targets []any
}

func (r *Rows) describe() error {
	types, err := r.rows.ColumnTypes()
	r.Columns = make([]Column, len(types))
	r.raw = make([]any, len(types))
	r.targets = make([]any, len(types))
	for i, t := range types {
		c, system := &r.Columns[i], r.system
		c.Name, r.targets[i] = t.Name(), &r.raw[i]
		c.declare(t.DatabaseTypeName())
		length, hasLength := t.Length()
		precision, scale, hasPrecision := t.DecimalSize()
		switch sized := c.Code == 1 || c.Code == 12; {
		case system == SQLite:
		case system == Postgres && c.typeName == "MONEY": // it comes with the signs of the server's locale
			c.Kind = Null
		case c.Kind == Decimal && hasPrecision:
			c.Length, c.Scale = precision, scale
		case system == MySQL && sized:
			c.Length = mysqlWidth(r.rows, i) / 4 // in bytes of UTF-8
		case system == MySQL && c.typeName == "TINYINT" && mysqlWidth(r.rows, i) == 1, system == SQLServer && c.typeName == "BIT":
			c.declare("BOOLEAN")
		case sized && hasLength && length < math.MaxInt32:
			c.Length = length
		}
	}
	return err
}

// Next fills row with the next row's values, or returns io.EOF after the last.
func (r *Rows) Next(row []Value) error {
	if !r.rows.Next() {
		return cmp.Or(r.conn.explain(r.rows.Err()), io.EOF)
	}
	if err := r.rows.Scan(r.targets...); err != nil {
		return r.conn.explain(err)
	}
	for i, raw := range r.raw {
		row[i] = r.value(&r.Columns[i], raw)
	}
	return nil
}

// All reads the remaining rows.
func (r *Rows) All() (rows [][]Value, err error) {
	for {
		row := make([]Value, len(r.Columns))
		if err := r.Next(row); err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
}

// value evens out what the drivers give.
func (r *Rows) value(c *Column, raw any) Value {
	switch v := raw.(type) {
	case nil:
		return Value{}
	case int64:
		return IntValue(v)
	case uint64:
		return wholeNumber(strconv.FormatUint(v, 10))
	case bool:
		return LogicalValue(v)
	case float32:
		return single(float64(v))
	case float64:
		if c.typeName == "FLOAT4" || c.typeName == "REAL" && r.system == SQLServer {
			return single(v)
		}
		return RealValue(v)
	case time.Time:
		return r.moment(c, v)
	case string:
		return r.text(c, v)
	case []byte:
		switch {
		case r.system == SQLite || c.Kind == Blob:
			return Value{Kind: Blob, Text: string(v)}
		case c.typeName == "UNIQUEIDENTIFIER":
			return TextValue(sqlServerGUID(v))
		case c.typeName == "BIT" && r.system == MySQL:
			var bits uint64
			for _, b := range v {
				bits = bits<<8 | uint64(b)
			}
			return r.value(c, bits)
		}
		return r.text(c, string(v))
	}
	return TextValue(fmt.Sprint(raw))
}

// single widens a 32-bit real by its shortest decimal form, so that 0.1 stays 0.1.
func single(x float64) Value {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', -1, 32), 64)
	return RealValue(x)
}

func wholeNumber(digits string) Value {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return IntValue(n)
	}
	return Value{Kind: Decimal, Text: digits}
}

func (r *Rows) text(c *Column, text string) Value {
	switch {
	case r.system == SQLite || c.Kind == Null:
		return TextValue(text)
	case c.Kind == Integer:
		return wholeNumber(text)
	case (c.Kind == Date || c.Kind == Timestamp) && strings.HasPrefix(text, "0000-00-00"): // MySQL's missing date
		return Value{}
	case c.Kind == Real || c.Kind == Logical:
		return Value{Kind: Decimal, Text: text}
	case (c.Kind == Timestamp || c.Kind == Time) && strings.Contains(text, "."):
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return Value{Kind: c.Kind, Text: text}
}

func (r *Rows) moment(c *Column, t time.Time) Value {
	t = t.UTC() // the drivers give a time without a zone in UTC, so this moves only one that has an offset
	text := t.Format(timestampLayout)
	if c.Kind == Time {
		return Value{Kind: Time, Text: t.Format("15:04:05.999999999")}
	} else if day, midnight := strings.CutSuffix(text, " 00:00:00"); c.Kind == Date && midnight {
		return Value{Kind: Date, Text: day}
	}
	return Value{Kind: Timestamp, Text: text}
}
