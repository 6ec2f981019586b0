package area

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A storedChunk is what the manifest says of a chunk, beyond its rows and classes. Names are the file's numbers.
type storedChunk struct {
	width  int
	lo, hi int64
	places int   // of Decimals, or -1
	least  int64 // of Decimals
	block  block
}

func (s *saver) columnTo(e *point.Encoder, c *column.Column) {
	e.Count(len(c.Chunks()))
	for _, chunk := range c.Chunks() {
		s.w.fail(s.set.Interrupted())
		if s.w.err == nil {
			chunkTo(e, chunk, s.store(chunk))
		}
	}
}

// store gives the writer a chunk's block. One that has not changed is not read.
func (s *saver) store(c *column.Chunk) storedChunk {
	if stored, ok := s.chunks[c]; ok && c.Fetch != nil && s.file.format == Format {
		for _, class := range c.Classes {
			if class != nil && class.Rep == point.RepName {
				s.dict(class.Dim)
			}
		}
		stored.block = s.w.keep(stored.block)
		return stored
	}
	if err := c.Ready(); err != nil {
		s.w.fail(err)
		return storedChunk{}
	}
	if s.buf == nil {
		s.buf = make([]int64, column.ChunkRows)
	}
	c = c.Recoded(s.buf, func(class *point.Class) func(int64) int64 { return s.dict(class.Dim).number })
	stored := storedChunk{width: c.Width, lo: c.Lo, hi: c.Hi, places: -1}
	data := slices.Clip(c.Data)
	if d := c.AsDecimals(s.buf); d != nil {
		stored.places, stored.least = d.Places, d.Least
		stored.width, data = d.Width, slices.Clip(d.Data)
	}
	for _, tag := range c.Tags {
		data = binary.LittleEndian.AppendUint16(data, tag)
	}
	if c.Pool != nil {
		pool := point.Encoder{Bytes: data}
		pool.Points(c.Pool)
		s.w.fail(pool.Err)
		data = pool.Bytes
	}
	stored.block = s.w.add(data)
	return stored
}

func chunkTo(e *point.Encoder, c *column.Chunk, stored storedChunk) {
	e.Count(c.Rows)
	e.Count(stored.width)
	e.Int(stored.lo)
	e.Int(stored.hi)
	e.Count(len(c.Classes))
	for _, class := range c.Classes {
		if class == nil {
			e.Dim(nil)
		} else {
			e.Dim(class.Dim)
			e.Count(int(class.Kind))
		}
	}
	e.Int(stored.block.number)
	e.Count(stored.places + 1)
	if stored.places >= 0 {
		e.Int(stored.least)
	}
}

func (a *Area) loadColumn(d *point.Decoder) *column.Column {
	chunks := make([]*column.Chunk, d.Count())
	for i := range chunks {
		chunks[i] = a.loadChunk(d)
	}
	return column.Of(chunks)
}

func (a *Area) loadChunk(d *point.Decoder) *column.Chunk {
	c := &column.Chunk{Rows: d.Below(column.ChunkRows + 1), Width: d.Below(9), Lo: d.Int(), Hi: d.Int()}
	c.Classes = make([]*point.Class, d.Count())
	for i := range c.Classes {
		if dim := d.Dim(); dim != nil {
			c.Classes[i] = dim.Class(point.Kind(d.Below(int(point.Quoted) + 1)))
		}
	}
	stored := storedChunk{width: c.Width, lo: c.Lo, hi: c.Hi, places: -1, block: a.blockFrom(d)}
	if a.file.format > 1 {
		stored.places = d.Below(column.MaxPlaces+2) - 1
	}
	if stored.places >= 0 {
		stored.least, c.Width = d.Int(), 8
	}
	if a.chunks != nil {
		a.chunks[c] = stored
	}
	c.Fetch = func(c *column.Chunk) error { return a.fetch(c, stored) }
	return c
}

// fetch checks a chunk's bytes, and points the chunk at them.
func (a *Area) fetch(c *column.Chunk, stored storedChunk) (err error) {
	defer catchDamage(&err)
	data, err := a.file.read(stored.block)
	if err != nil {
		return err
	}
	size, tags := c.Rows*stored.width, 0
	if len(c.Classes) > 1 {
		tags = c.Rows
	}
	if len(data) < size+2*tags {
		return a.file.damaged(fmt.Sprintf("block %d is too short", stored.block.number))
	}
	if stored.places >= 0 {
		c.Decimals = &column.Decimals{Places: stored.places, Least: stored.least, Width: stored.width, Data: data[:size]}
	} else {
		c.Data = data[:size]
	}
	if tags > 0 {
		c.Tags = column.Tags(data[size : size+2*tags])
	}
	if pool := data[size+2*tags:]; len(pool) > 0 {
		d := a.decoder(pool)
		d.Missing = func(name string, t point.Type, attrs point.Attrs) *point.Dim {
			if dim := a.set.nameless[strings.ToLower(name)]; dim != nil {
				return dim
			}
			return a.borrow(name, t, attrs)
		}
		c.Pool = d.Points()
		if d.Err != nil {
			return fmt.Errorf("cannot read the area %s: %w", a.Name, d.Err)
		}
	}
	a.recode(c)
	return nil
}

// recode turns the file's numbers for names into this run's codes: by one addition where it can.
func (a *Area) recode(c *column.Chunk) {
	named := 0
	present := slices.DeleteFunc(slices.Clone(c.Classes), func(class *point.Class) bool { return class == nil })
	for _, class := range present {
		if class.Rep != point.RepName {
			continue
		}
		named++
		if by, ok := a.names[class.Dim.Dict].Shift(c.Lo, c.Hi); ok && len(present) == 1 {
			c.Lo, c.Hi = c.Lo+by, c.Hi+by
			return
		}
	}
	if named > 0 {
		r := c.Recoded(make([]int64, c.Rows), func(class *point.Class) func(int64) int64 { return a.names[class.Dim.Dict].Code })
		c.Width = r.Width
		c.Lo = r.Lo
		c.Hi = r.Hi
		c.Data = r.Data
	}
}
