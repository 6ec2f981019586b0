package parquetfile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/encoding"
	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

// Values are some values of a column, with no gaps for those that are missing.
type Values struct {
	// Ints holds them unless the column [Column.IsBytes].
	Ints []int64

	count   int
	data    []byte
	offsets []uint32 // into data, unless all have the same width
	width   int
	narrow  []int32
}

// Len returns the number of values.
func (v *Values) Len() int { return v.count }

// Bytes returns value i of a column that [Column.IsBytes].
func (v *Values) Bytes(i int) []byte {
	if v.width > 0 {
		return v.data[i*v.width:][:v.width]
	}
	return v.data[v.offsets[i]:v.offsets[i+1]]
}

var encodings = map[format.Encoding]encoding.Encoding{
	format.Plain:                new(plain.Encoding),
	format.RLE:                  new(rle.Encoding),
	format.DeltaBinaryPacked:    new(delta.BinaryPackedEncoding),
	format.DeltaLengthByteArray: new(delta.LengthByteArrayEncoding),
	format.DeltaByteArray:       new(delta.ByteArrayEncoding),
	format.ByteStreamSplit:      new(bytestreamsplit.Encoding),
}

// decode reads count values of a column. A float is encoded as the integer with its bits would be.
func (v *Values) decode(c *Column, how format.Encoding, src []byte, count int) (err error) {
	v.count, v.Ints = count, v.Ints[:0]
	if count == 0 {
		return nil
	}
	e := encodings[how]
	if e == nil {
		return fmt.Errorf("the encoding %d is not known", int(how))
	}
	var found int
	switch c.physical {
	case format.Boolean:
		v.data, err = e.DecodeBoolean(v.data[:0], src)
		for i := range min(count, 8*len(v.data)) {
			v.Ints = append(v.Ints, int64(v.data[i/8]>>(i%8)&1))
		}
		found = len(v.Ints)
	case format.Int32, format.Float:
		v.narrow, err = e.DecodeInt32(v.narrow[:0], src)
		v.widen(c.Meaning == Unsigned)
		found = len(v.Ints)
	case format.Int64, format.Double:
		v.Ints, err = e.DecodeInt64(v.Ints, src)
		found = len(v.Ints)
	case format.ByteArray:
		v.data, v.offsets, err = e.DecodeByteArray(v.data[:0], src, v.offsets[:0])
		v.width, found = 0, len(v.offsets)-1
		if err == nil && found > 0 && (!slices.IsSorted(v.offsets) || int(v.offsets[found]) > len(v.data)) {
			err = errors.New("a text reaches past its page")
		}
	default:
		if how == format.Plain { // some writers pad a page
			src = src[:len(src)-len(src)%c.width]
		}
		v.data, err = e.DecodeFixedLenByteArray(v.data[:0], src, c.width)
		v.width, found = c.width, len(v.data)/c.width
	}
	if err == nil && found < count {
		return fmt.Errorf("a page has %d of its %d values", found, count)
	}
	v.Ints = v.Ints[:min(count, len(v.Ints))]
	return err
}

func (v *Values) widen(unsigned bool) {
	mask := int64(-1)
	if unsigned {
		mask = math.MaxUint32
	}
	v.Ints = slices.Grow(v.Ints, len(v.narrow))[:len(v.narrow)]
	for i, n := range v.narrow {
		v.Ints[i] = int64(n) & mask
	}
}
