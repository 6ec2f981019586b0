package layout

import (
	"fmt"

	"github.com/v4lang/v4lang/internal/store/point"
)

// formatVersion is that of a table's stored form, which docs/tables.md describes.
const formatVersion = 1

// coder writes or reads, so that one list of the fields serves both ways.
type coder struct {
	out *point.Encoder
	in  *point.Decoder
}

func code[T any](c coder, write func(T), read func() T, fields []*T) {
	for _, field := range fields {
		if c.out != nil {
			write(*field)
		} else {
			*field = read()
		}
	}
}

func (c coder) texts(fields ...*string)       { code(c, c.out.Text, c.in.Text, fields) }
func (c coder) points(fields ...*point.Point) { code(c, c.out.Point, c.in.Point, fields) }
func (c coder) dims(fields ...**point.Dim)    { code(c, c.out.Dim, c.in.Dim, fields) }
func (c coder) numbers(fields ...*int64)      { code(c, c.out.Int, c.in.Int, fields) }

func (c coder) counts(fields ...*int) {
	code(c, c.out.Count, func() int { return c.in.Below(1 << 62) }, fields)
}

func (c coder) flags(fields ...*bool) {
	write := func(on bool) { c.out.Count(map[bool]int{true: 1}[on]) }
	code(c, write, func() bool { return c.in.Below(2) == 1 }, fields)
}

func series[T any](c coder, items *[]T, each func(*T)) {
	if c.out != nil {
		c.out.Count(len(*items))
	} else {
		*items = make([]T, c.in.Count())
	}
	for i := range *items {
		each(&(*items)[i])
	}
}

func (t *Table) code(c coder) {
	c.texts(&t.Name, &t.Separator, &t.Macro, &t.BeginMacro, &t.Comment, &t.Prefix, &t.Suffix, &t.Other)
	c.counts(&t.Header, &t.Minimum)
	c.points(&t.Filter)
	series(c, &t.Dims, func(d **point.Dim) { c.dims(d) })
	series(c, &t.Columns, func(col **Column) {
		if *col == nil {
			*col = new(Column)
		}
		(*col).code(c)
	})
}

func (col *Column) code(c coder) {
	c.texts(&col.Name, &col.Before, &col.After, &col.Prefix, &col.Suffix, &col.Format, &col.UOM, (*string)(&col.Link), &col.Description)
	c.dims(&col.Dim, &col.Second)
	c.counts(&col.Start, &col.End, &col.Width, &col.Skip, &col.Decimals, &col.FixedLength, &col.BaseYear)
	c.flags(&col.Ignore, &col.Trim, &col.Uppercase, &col.Lowercase, &col.HasDecimals, &col.AggKey, &col.Quoted)
	c.points(&col.Acceptor, &col.Offset, &col.Scale, &col.Default, &col.Error, &col.Missing, &col.Point, &col.Expression)
	mask := int64(col.Mask)
	c.numbers(&mask)
	col.Mask = uint32(mask)
	series(c, &col.Substitutions, func(s *Substitution) {
		c.numbers(&s.New, &s.Old)
		c.flags(&s.Unreadable)
	})
}

func (t *Table) encode() ([]byte, error) {
	out := new(point.Encoder)
	out.Count(formatVersion)
	t.code(coder{out: out})
	return out.Bytes, out.Err
}

func decode(space *point.Space, data []byte) (*Table, error) {
	in := &point.Decoder{Space: space, Bytes: data}
	if version := in.Int(); version != formatVersion {
		return nil, fmt.Errorf("its format has version %d, and this program reads version %d", version, formatVersion)
	}
	t := &Table{saved: true}
	t.code(coder{in: in})
	for _, col := range t.Columns {
		if in.Err == nil && (col.Dim == nil || col.Check() != nil) {
			in.Fail(point.ErrMalformed)
		}
	}
	return t, in.Err
}
