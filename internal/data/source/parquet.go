package source

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

func (d *Data) readParquet(f *File, r io.ReaderAt, size int64) (err error) {
	f.Kind = "Parquet"
	defer func() {
		if fault := recover(); fault != nil { // the library trusts the sizes and indexes in a file
			err = damagedParquet(fmt.Errorf("%v", fault))
		}
	}()
	var tail [8]byte
	if _, err := r.ReadAt(tail[:], max(0, size-8)); err != nil || int64(binary.LittleEndian.Uint32(tail[:])) > size {
		return damagedParquet(errors.New("its footer is missing"))
	}
	file, err := parquet.OpenFile(r, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damagedParquet(err)
	}
	rows := &parquetRows{groups: file.RowGroups(), buffer: make([]parquet.Row, 256)}
	defer rows.closeGroup()
	rows.addColumns(file.Root())
	rows.cells = make([]Cell, len(rows.headings))
	return d.readRows(f, rows)
}

func damagedParquet(err error) error {
	return fmt.Errorf("the Parquet file is damaged or cut short: %v", err) // not wrapped, as it may be io.EOF
}

// parquetRows gives a column for each leaf of the schema. A repeated leaf is the text of a JSON array.
type parquetRows struct {
	headings []Heading
	readers  []func(parquet.Value) Cell
	repeated []bool
	groups   []parquet.RowGroup
	group    parquet.Rows
	buffer   []parquet.Row
	pending  []parquet.Row
	cells    []Cell
}

func (p *parquetRows) addColumns(c *parquet.Column) {
	for _, child := range c.Columns() {
		if !child.Leaf() {
			p.addColumns(child)
			continue
		}
		kind, read := parquetType(child.Type())
		name, repeated := strings.Join(child.Path(), "."), child.MaxRepetitionLevel() > 0
		if repeated {
			name, kind = strings.NewReplacer(".list.element", "", ".list.item", "", ".key_value", "").Replace(name), Text
		}
		p.headings = append(p.headings, Heading{Name: name, Type: kind})
		p.readers, p.repeated = append(p.readers, read), append(p.repeated, repeated)
	}
}

func (p *parquetRows) Headings() []Heading { return p.headings }

func (p *parquetRows) closeGroup() {
	if p.group != nil {
		p.group.Close()
		p.group = nil
	}
}

func (p *parquetRows) Next() ([]Cell, error) {
	for len(p.pending) == 0 {
		if p.group == nil {
			if len(p.groups) == 0 {
				return nil, io.EOF
			}
			p.group, p.groups = p.groups[0].Rows(), p.groups[1:]
		}
		n, err := p.group.ReadRows(p.buffer)
		if err != nil && err != io.EOF {
			return nil, damagedParquet(err)
		}
		if p.pending = p.buffer[:n]; n == 0 {
			p.closeGroup()
		}
	}
	clear(p.cells)
	p.pending[0].Range(func(i int, values []parquet.Value) bool {
		switch {
		case p.repeated[i]:
			p.cells[i] = parquetList(values, p.readers[i])
		case !values[0].IsNull():
			p.cells[i] = p.readers[i](values[0])
		}
		return true
	})
	p.pending = p.pending[1:]
	return p.cells, nil
}

func parquetList(values []parquet.Value, read func(parquet.Value) Cell) Cell {
	if len(values) == 1 && values[0].IsNull() {
		return Cell{}
	}
	items := make([]string, len(values))
	for i, v := range values {
		var c Cell
		if !v.IsNull() {
			c = read(v)
		}
		items[i] = c.spelling()
		switch c.kind {
		case emptyCell:
			items[i] = "null"
		case textCell, typedTextCell, dateCell, dateTimeCell:
			quoted, _ := json.Marshal(items[i])
			items[i] = string(quoted)
		}
	}
	return TextCell("[" + strings.Join(items, ",") + "]")
}

func (c Cell) spelling() string {
	if c.kind <= numberCell {
		return c.text
	}
	value, tag := c.encode(nil)
	return string(appendCell(nil, value, tag))
}

func parquetType(t parquet.Type) (Type, func(parquet.Value) Cell) {
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return Date, func(v parquet.Value) Cell { return DateCell(time.Unix(int64(v.Int32())*secondsPerDay, 0).UTC()) }
	case *format.TimestampType:
		return DateTime, func(v parquet.Value) Cell { return DateTimeCell(parquetTime(v.Int64(), logical.Unit)) }
	case *format.TimeType:
		return Text, func(v parquet.Value) Cell {
			return TextCell(parquetTime(v.Int64(), logical.Unit).Format("15:04:05.999999999"))
		}
	case *format.DecimalType:
		return Unknown, func(v parquet.Value) Cell { return parquetDecimal(v, int(logical.Scale)) }
	case *format.UUIDType:
		return Text, func(v parquet.Value) Cell {
			b := v.ByteArray()
			return TextCell(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
		}
	case *format.Float16Type:
		return Real, func(v parquet.Value) Cell { return RealCell(halfFloat(binary.LittleEndian.Uint16(v.ByteArray()))) }
	case *format.IntType:
		if !logical.IsSigned && logical.BitWidth == 64 {
			return Integer, func(v parquet.Value) Cell { return NumberCell(strconv.FormatUint(v.Uint64(), 10)) }
		} else if !logical.IsSigned {
			return Integer, func(v parquet.Value) Cell { return IntCell(int64(v.Uint32())) }
		}
	}
	return plainParquetType(t.Kind())
}

func plainParquetType(kind parquet.Kind) (Type, func(parquet.Value) Cell) {
	switch kind {
	case parquet.Boolean:
		return Logical, func(v parquet.Value) Cell { return LogicalCell(v.Boolean()) }
	case parquet.Int32:
		return Integer, func(v parquet.Value) Cell { return IntCell(int64(v.Int32())) }
	case parquet.Int64:
		return Integer, func(v parquet.Value) Cell { return IntCell(v.Int64()) }
	case parquet.Int96: // nanoseconds and a Julian day
		return DateTime, func(v parquet.Value) Cell {
			const julianDayOf1970 = 2440588
			n := v.Int96()
			return DateTimeCell(time.Unix((int64(n[2])-julianDayOf1970)*secondsPerDay, int64(n[1])<<32|int64(n[0])).UTC())
		}
	case parquet.Float:
		return Real, func(v parquet.Value) Cell { // 0.1 stays 0.1, not 0.10000000149
			x, _ := strconv.ParseFloat(strconv.FormatFloat(float64(v.Float()), 'e', -1, 32), 64)
			return RealCell(x)
		}
	case parquet.Double:
		return Real, func(v parquet.Value) Cell { return RealCell(v.Double()) }
	}
	return Text, func(v parquet.Value) Cell {
		if !utf8.Valid(v.ByteArray()) {
			return TextCell(hex.EncodeToString(v.ByteArray()))
		}
		return TextCell(string(v.ByteArray()))
	}
}

func parquetTime(n int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(n).UTC()
	case *format.MicroSeconds:
		return time.UnixMicro(n).UTC()
	}
	return time.Unix(0, n).UTC()
}

func parquetDecimal(v parquet.Value, places int) Cell {
	var digits string
	switch v.Kind() {
	case parquet.Int32:
		digits = strconv.Itoa(int(v.Int32()))
	case parquet.Int64:
		digits = strconv.FormatInt(v.Int64(), 10)
	default: // two's complement, highest byte first
		bytes := v.ByteArray()
		n := new(big.Int).SetBytes(bytes)
		if len(bytes) > 0 && bytes[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(bytes))))
		}
		digits = n.String()
	}
	if places <= 0 || places > 100 {
		if places != 0 {
			digits += "e" + strconv.Itoa(-places)
		}
		return NumberCell(digits)
	}
	unsigned, negative := strings.CutPrefix(digits, "-")
	text := []byte(strings.Repeat("0", max(0, places+1-len(unsigned))) + unsigned)
	if text = slices.Insert(text, len(text)-places, '.'); negative {
		text = slices.Insert(text, 0, '-')
	}
	return NumberCell(string(text))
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
