package parquetfile

import (
	"slices"

	"github.com/parquet-go/parquet-go/format"
)

// statistics is what the writer noted of one column of one row group.
type statistics struct {
	OldGreatest []byte `thrift:"1,optional"` // these two compare bytes with a sign, and so are true only of plain numbers
	OldLeast    []byte `thrift:"2,optional"`
	Missing     int64  `thrift:"3,optional"`
	Greatest    []byte `thrift:"5,optional"`
	Least       []byte `thrift:"6,optional"`
}

// Bounds returns the least and the greatest value of a column of numbers or dates in a row group, as the footer has them.
// It gives no values if all are missing. ok is false if the footer does not tell.
func (f *File) Bounds(group, column int) (bounds Values, ok bool) {
	c, place := f.Columns[column], f.groups[group].Chunks[column].Place
	noted := place.Statistics
	if noted.Missing == place.Values {
		return bounds, true
	}
	if noted.Least == nil && !c.IsBytes() && c.Meaning != Unsigned {
		noted.Least, noted.Greatest = noted.OldLeast, noted.OldGreatest
	}
	if len(noted.Least) == 0 || len(noted.Least) != len(noted.Greatest) || c.physical == format.ByteArray || c.physical == format.Int96 {
		return bounds, false
	}
	both := slices.Concat(noted.Least, noted.Greatest)
	if c.physical == format.Boolean {
		both = []byte{noted.Least[0]&1 | noted.Greatest[0]<<1}
	}
	err := guard(func() error { return bounds.decode(c, format.Plain, both, 2) })
	return bounds, err == nil
}
