package export

import (
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
)

const (
	rowsPerGroup = 1 << 18
	rowsPerBatch = 1024
	// Parquet lets an int64 hold a decimal of 18 digits. A longer one takes nine bytes.
	shortDecimalDigits = 18
	shortDecimalLimit  = 1e18
	longDecimalBytes   = 9
)

// Parquet writes the table as a Parquet file.
func Parquet(w io.Writer, t Table) error {
	if err := t.check(); err != nil {
		return err
	}
	long := t.longDecimals()
	root := orderedGroup{Group: parquet.Group{}}
	for i, c := range t.Columns {
		root.Group[c.Name] = parquet.Optional(parquetNode(c, long[i]))
		root.fields = append(root.fields, parquet.Group{c.Name: root.Group[c.Name]}.Fields()...)
	}
	file := parquet.NewWriter(w, parquet.NewSchema("table", root), parquet.Compression(&parquet.Snappy),
		parquet.MaxRowsPerRowGroup(rowsPerGroup))

	cells := make([]Cell, len(t.Columns))
	batch := make([]parquet.Row, rowsPerBatch)
	for first := 0; first < t.Rows; first += rowsPerBatch {
		rows := batch[:min(rowsPerBatch, t.Rows-first)]
		for i := range rows {
			t.read(first+i, cells)
			rows[i] = rows[i][:0]
			for j, cell := range cells {
				value := parquet.NullValue().Level(0, 0, j)
				if !cell.Null {
					value = parquetValue(t.Columns[j].Kind, long[j], cell).Level(0, 1, j)
				}
				rows[i] = append(rows[i], value)
			}
		}
		if _, err := file.WriteRows(rows); err != nil {
			return err
		}
	}
	return file.Close()
}

// An orderedGroup keeps its fields in order, where a parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

// longDecimals tells for each column whether it is a decimal that needs more than 18 digits.
func (t Table) longDecimals() []bool {
	long := make([]bool, len(t.Columns))
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Kind == Decimal }) {
		return long
	}
	for j, c := range t.Columns {
		long[j] = c.Kind == Decimal && c.Places > shortDecimalDigits
	}
	cells := make([]Cell, len(t.Columns))
	for i := range t.Rows {
		t.read(i, cells)
		for j, cell := range cells {
			if t.Columns[j].Kind == Decimal && (cell.Int >= shortDecimalLimit || cell.Int <= -shortDecimalLimit) {
				long[j] = true
			}
		}
	}
	return long
}

func parquetNode(c Column, long bool) parquet.Node {
	switch c.Kind {
	case Integer:
		return parquet.Int(64)
	case Real:
		return parquet.Leaf(parquet.DoubleType)
	case Decimal:
		if long {
			return parquet.Decimal(c.Places, decimalDigits, parquet.FixedLenByteArrayType(longDecimalBytes))
		}
		return parquet.Decimal(c.Places, shortDecimalDigits, parquet.Int64Type)
	case Logical:
		return parquet.Leaf(parquet.BooleanType)
	case Date:
		return parquet.Date()
	case DateTime:
		return parquet.TimestampAdjusted(parquet.Millisecond, false)
	}
	return parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
}

func parquetValue(kind Kind, long bool, cell Cell) parquet.Value {
	switch {
	case kind == Text:
		return parquet.ByteArrayValue([]byte(strings.ToValidUTF8(cell.Text, "\ufffd"))) // other readers refuse the file otherwise
	case kind == Real:
		return parquet.DoubleValue(cell.Real)
	case kind == Logical:
		return parquet.BooleanValue(cell.Int != 0)
	case kind == Date:
		return parquet.Int32Value(int32(cell.Int))
	case kind == DateTime:
		return parquet.Int64Value(cell.Int * 1000)
	case long:
		sign := []byte{byte(cell.Int >> 63)}
		return parquet.FixedLenByteArrayValue(binary.BigEndian.AppendUint64(sign, uint64(cell.Int)))
	}
	return parquet.Int64Value(cell.Int)
}
