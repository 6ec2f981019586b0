package parquetfile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// A Meaning is what the values of a column stand for.
type Meaning int

// The meanings. Those from Bytes on are held in [Values] as bytes, as a Decimal may also be.
const (
	Logical Meaning = iota
	Integer
	Unsigned
	Float32 // its bits
	Float64
	Date      // days since 1970
	Time      // Units since midnight
	Timestamp // Units since 1970
	Decimal   // the digits; as bytes they are two's complement, the highest first

	Bytes
	Text
	UUID
	Float16
	JulianTimestamp // nanoseconds since midnight in 8 bytes, and the Julian day in 4
	Interval        // months, days and milliseconds, in 4 bytes each
)

// A Column is a leaf of the schema.
type Column struct {
	// Name has the names of the groups above, with dots, but not those that only make a list or a map.
	Name    string
	Meaning Meaning
	Scale   int           // the places of a Decimal
	Unit    time.Duration // of a Time or Timestamp

	// Defined is the definition level of a value that is there.
	Defined uint8
	// Lists has, for each list that the values are in from the outermost, the definition level from
	// which it has an element. One level less is an empty list, and less still none.
	Lists []uint8

	physical format.Type
	width    int // of a value of fixed size in bytes
}

// IsBytes reports whether the column's values are held as bytes.
func (c *Column) IsBytes() bool { return c.physical >= format.ByteArray || c.physical == format.Int96 }

// A role is the part that an element of the schema plays in a list or a map.
type role int

const (
	named     role = iota
	repeater       // the repeated group in a list or map
	mapEntry       // a repeater whose fields keep their names
	listEntry      // the one field of a list's repeater
)

func (f *File) readSchema(elements []format.SchemaElement) error {
	if len(elements) == 0 {
		return damaged("it has no schema")
	}
	rest := elements[1:]
	var err error
	for range elements[0].NumChildren.V {
		if rest, err = f.readElement(rest, Column{}, named, 0); err != nil {
			return err
		}
	}
	return nil
}

// readElement adds the leaves of the first element, whose group c describes, and returns those after it.
func (f *File) readElement(elements []format.SchemaElement, c Column, part role, depth int) (rest []format.SchemaElement, err error) {
	const deepest = 100
	if len(elements) == 0 || depth > deepest {
		return nil, damaged("its schema is not whole")
	}
	e, rest := &elements[0], elements[1:]
	if e.RepetitionType.V != format.Required {
		c.Defined++
	}
	if e.RepetitionType.V == format.Repeated {
		c.Lists = append(slices.Clip(c.Lists), c.Defined)
	}
	if part == named {
		c.Name = strings.TrimPrefix(c.Name+"."+e.Name, ".")
	}
	if e.Type.Valid && e.NumChildren.V == 0 {
		f.Columns = append(f.Columns, &c)
		return rest, c.readType(e)
	}
	if _, variant := e.LogicalType.Value.(*format.VariantType); variant {
		return nil, fmt.Errorf("the column %s is a VARIANT, which is not read; have it saved as JSON text", c.Name)
	}
	for range e.NumChildren.V {
		if rest, err = f.readElement(rest, c, roleBelow(e, part), depth+1); err != nil {
			return nil, err
		}
	}
	return rest, nil
}

// roleBelow returns the role of a group's fields. Old writers made the repeated group itself the
// element of a list, and then named it array or ended its name in _tuple.
func roleBelow(group *format.SchemaElement, part role) role {
	_, isList := group.LogicalType.Value.(*format.ListType)
	_, isMap := group.LogicalType.Value.(*format.MapType)
	converted := func(t deprecated.ConvertedType) bool { return group.ConvertedType.Valid && group.ConvertedType.V == t }
	switch {
	case part == mapEntry:
	case isList || converted(deprecated.List):
		return repeater
	case isMap || converted(deprecated.Map) || converted(deprecated.MapKeyValue):
		return mapEntry
	case part == repeater && group.NumChildren.V == 1 && group.Name != "array" && !strings.HasSuffix(group.Name, "_tuple"):
		return listEntry
	}
	return named
}

var plainMeanings = map[format.Type]Meaning{
	format.Boolean: Logical, format.Int32: Integer, format.Int64: Integer, format.Int96: JulianTimestamp,
	format.Float: Float32, format.Double: Float64, format.ByteArray: Bytes, format.FixedLenByteArray: Bytes,
}

func (c *Column) readType(e *format.SchemaElement) error {
	c.physical, c.width = e.Type.V, int(e.TypeLength.V)
	plain, known := plainMeanings[c.physical]
	if !known || c.physical == format.FixedLenByteArray && c.width < 1 {
		return damaged("the column %s has no valid type", c.Name)
	}
	if c.physical == format.Int96 {
		c.width = 12
	}
	c.Meaning = plain
	if e.LogicalType.Value != nil {
		c.readLogicalType(e.LogicalType.Value)
	} else if e.ConvertedType.Valid {
		c.readConvertedType(e)
	}
	fits := c.Meaning == plain
	switch c.Meaning {
	case Unsigned, Date, Time, Timestamp:
		fits = plain == Integer
	case Decimal:
		const mostPlaces = 1000
		fits = (plain == Integer || plain == Bytes) && -mostPlaces < c.Scale && c.Scale < mostPlaces
	case Text:
		fits = plain == Bytes
	case UUID, Float16, Interval:
		fits = c.physical == format.FixedLenByteArray && c.width == map[Meaning]int{UUID: 16, Float16: 2, Interval: 12}[c.Meaning]
	}
	if !fits {
		return damaged("the logical type of the column %s does not fit the way that it is stored", c.Name)
	}
	return nil
}

func (c *Column) readLogicalType(logical format.LogicalTypeValue) {
	switch t := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		c.Meaning = Text
	case *format.DecimalType:
		c.Meaning, c.Scale = Decimal, int(t.Scale)
	case *format.DateType:
		c.Meaning = Date
	case *format.TimeType:
		c.Meaning, c.Unit = Time, unitOf(t.Unit)
	case *format.TimestampType:
		c.Meaning, c.Unit = Timestamp, unitOf(t.Unit)
	case *format.IntType:
		if !t.IsSigned {
			c.Meaning = Unsigned
		}
	case *format.UUIDType:
		c.Meaning = UUID
	case *format.Float16Type:
		c.Meaning = Float16
	}
}

func unitOf(unit format.TimeUnit) time.Duration {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

// readConvertedType is for the annotations that came before logical types.
func (c *Column) readConvertedType(e *format.SchemaElement) {
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		c.Meaning = Text
	case deprecated.Decimal:
		c.Meaning, c.Scale = Decimal, int(e.Scale.V)
	case deprecated.Date:
		c.Meaning = Date
	case deprecated.TimeMillis:
		c.Meaning, c.Unit = Time, time.Millisecond
	case deprecated.TimeMicros:
		c.Meaning, c.Unit = Time, time.Microsecond
	case deprecated.TimestampMillis:
		c.Meaning, c.Unit = Timestamp, time.Millisecond
	case deprecated.TimestampMicros:
		c.Meaning, c.Unit = Timestamp, time.Microsecond
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		c.Meaning = Unsigned
	case deprecated.Interval:
		c.Meaning = Interval
	}
}
