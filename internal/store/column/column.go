package column

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// ChunkRows is the number of rows in every chunk but a column's last.
const ChunkRows = 1 << 16

// Column is a series of points, any of which may be missing. The zero Column is empty.
// Any number of goroutines may read it while none changes it.
type Column struct {
	chunks []*Chunk
	rows   int
	spare  []int64 // the buffer of the chunk sealed last

	pending *point.Pending // fills chunks; see Defer
	weighed int            // the chunks that Shed has looked at
}

// Defer gives an empty column so many rows, which read returns when one of them is first needed.
func (c *Column) Defer(rows int, read func() (*Column, error)) *point.Pending {
	c.rows = rows
	c.pending = point.NewPending(func() error {
		whole, err := read()
		if err == nil {
			c.chunks = whole.chunks
		}
		return err
	})
	return c.pending
}

// Of makes a column of chunks that are all full but the last.
func Of(chunks []*Chunk) *Column {
	c := &Column{chunks: chunks}
	for _, chunk := range chunks {
		c.rows += chunk.Rows
	}
	return c
}

// Len is the number of rows.
func (c *Column) Len() int { return c.rows }

// Chunks lists the chunks.
func (c *Column) Chunks() []*Chunk {
	c.pending.Need()
	return c.chunks
}

// Get returns the point in a row, from 0. It is the zero Point if the value is missing or there is no such row.
// It fails only if the row's chunk is in a damaged file.
func (c *Column) Get(row int) (point.Point, error) {
	if uint(row) >= uint(c.rows) {
		return point.Point{}, nil
	}
	chunk := c.Chunks()[row/ChunkRows]
	if err := chunk.Ready(); err != nil {
		return point.Point{}, err
	}
	return chunk.At(row % ChunkRows), nil
}

// Set changes a row, making the column longer if need be.
func (c *Column) Set(row int, p point.Point) error {
	if row >= c.rows {
		c.Extend(row)
		c.Append(p)
		return nil
	}
	chunk := c.Chunks()[row/ChunkRows]
	if err := chunk.open(); err != nil {
		return err
	}
	chunk.set(row%ChunkRows, p)
	return nil
}

// Writable prepares a column from a file for appending.
func (c *Column) Writable() error {
	if c.rows%ChunkRows == 0 {
		return nil
	}
	chunks := c.Chunks()
	return chunks[len(chunks)-1].open()
}

// tail returns the chunk that takes the next row.
func (c *Column) tail() *Chunk {
	if c.rows == len(c.Chunks())*ChunkRows {
		c.chunks = append(c.chunks, &Chunk{wide: c.spare[:0], isOpen: true})
		c.spare = nil
	}
	return c.chunks[len(c.chunks)-1]
}

// grew notes n new rows in the tail, and seals it if it is full.
func (c *Column) grew(tail *Chunk, n int) {
	c.rows += n
	tail.Rows += n
	if tail.Rows == ChunkRows {
		c.spare = tail.wide
		tail.seal()
	}
}

// Append adds a row; the zero Point is a missing value.
func (c *Column) Append(p point.Point) {
	tail := c.tail()
	tail.wide = append(tail.wide, 0)
	tail.set(tail.Rows, p)
	c.grew(tail, 1)
}

// Extend adds missing values until there are that many rows.
func (c *Column) Extend(rows int) {
	if rows > c.rows {
		c.Repeat(point.Point{}, rows-c.rows)
	}
}

// Repeat adds n rows of p, which is Inline or missing.
func (c *Column) Repeat(p point.Point, n int) {
	values := make([]int64, min(n, 4096))
	for i := range values {
		values[i] = p.Int()
	}
	for n > 0 {
		if n >= ChunkRows && c.rows == len(c.Chunks())*ChunkRows {
			c.chunks = append(c.chunks, &Chunk{Rows: ChunkRows, Classes: []*point.Class{p.Class()}, Lo: p.Int(), Hi: p.Int()})
			c.rows += ChunkRows
			n -= ChunkRows
			continue
		}
		some := min(n, len(values), ChunkRows-c.rows%ChunkRows)
		c.AppendBits(p.Class(), values[:some], nil)
		n -= some
	}
}

// AppendBits adds the points of an Inline class that have the given Point.Int values: integers,
// dates, dictionary codes, or the bits of reals (finite, and not negative zero).
// missing is nil, or tells for each value whether it is missing.
func (c *Column) AppendBits(class *point.Class, values []int64, missing []bool) {
	for len(values) > 0 {
		tail := c.tail()
		start, n := tail.Rows, min(len(values), ChunkRows-tail.Rows)
		tail.wide = append(tail.wide, values[:n]...)
		tail.label(start, n, class)
		if missing != nil {
			for i, absent := range missing[:n] {
				if absent {
					tail.set(start+i, point.Point{})
				}
			}
			missing = missing[n:]
		}
		values = values[n:]
		c.grew(tail, n)
	}
}

// AppendTexts adds points on a text dimension. It keeps no reference to the strings.
func (c *Column) AppendTexts(d *point.Dim, texts []string, missing []bool) {
	for i, text := range texts {
		if missing != nil && missing[i] {
			c.Append(point.Point{})
			continue
		}
		p := d.Text(text)
		if _, known := c.tail().texts[p.Key()]; !known {
			p = d.Text(strings.Clone(text))
		}
		c.Append(p)
	}
}

// EachMissing calls visit with each row that has no value. It reads only the chunks that have such a row.
func (c *Column) EachMissing(visit func(row int)) error {
	for i, chunk := range c.Chunks() {
		if !slices.Contains(chunk.Classes, nil) {
			continue
		}
		if err := chunk.Ready(); err != nil {
			return err
		}
		for row := range chunk.Rows {
			if chunk.Class(row) == nil {
				visit(i*ChunkRows + row)
			}
		}
	}
	return nil
}

// Truncate drops the rows from one on, which have been appended in this run.
func (c *Column) Truncate(rows int) {
	if rows >= c.rows {
		return
	}
	last := c.Chunks()[rows/ChunkRows]
	c.chunks = c.chunks[:rows/ChunkRows]
	c.rows = len(c.chunks) * ChunkRows
	c.spare = nil
	for row := range rows % ChunkRows {
		c.Append(last.At(row))
	}
}

// Gather sets bits to the Bits of some rows, and marks in missing those that have no value. It never unmarks one.
func (c *Column) Gather(rows []int32, bits []int64, missing []bool) error {
	chunks := c.Chunks()
	for from := 0; from < len(rows); {
		row := int(rows[from])
		if uint(row) >= uint(c.rows) {
			missing[from] = true
			from++
			continue
		}
		chunk, start := chunks[row/ChunkRows], row%ChunkRows
		if err := chunk.Ready(); err != nil {
			return err
		}
		to := from + 1 // the rows up to it follow each other in the chunk
		for last := min(len(rows), from+chunk.Rows-start); to < last && int(rows[to]) == row+to-from; {
			to++
		}
		if to-from < 8 {
			to = from + 1
			bits[from] = chunk.Bits(start)
		} else {
			copy(bits[from:to], chunk.Unpack(bits[from:to], start))
		}
		for i := from; i < to && (chunk.Tags != nil || chunk.Classes[0] == nil); i++ {
			missing[i] = missing[i] || chunk.Class(start+i-from) == nil
		}
		from = to
	}
	return nil
}

// ReadBatch sets bits, at each of some rising offsets from a row, to the Bits there. It may change the rest of bits.
// It reports false, for the caller to use Gather, unless they lie in one sound chunk with no missing values.
func (c *Column) ReadBatch(first int, offsets []uint16, bits []int64) bool {
	size := int(offsets[len(offsets)-1]) + 1
	if first < 0 || first+size > c.rows {
		return false
	}
	chunk, start := c.Chunks()[first/ChunkRows], first%ChunkRows
	if start+size > chunk.Rows || slices.Contains(chunk.Classes, nil) || chunk.Ready() != nil {
		return false
	}
	if 8*len(offsets) > size {
		copy(bits, chunk.Unpack(bits[:size], start))
		return true
	}
	for _, offset := range offsets {
		bits[offset] = chunk.Bits(start + int(offset))
	}
	return true
}
