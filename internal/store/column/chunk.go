package column

import (
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/scratch"
)

// A Chunk holds up to ChunkRows points. While it is open its values are 64 bits each; sealing packs them.
type Chunk struct {
	Rows    int
	Classes []*point.Class // those that occur; nil stands for a missing value
	Tags    []uint16       // for each row, its class's position in Classes; nil if there is one class
	Pool    []point.Point  // the points that are not Inline; their rows hold positions here
	Width   int            // 0, 1, 2, 4 or 8 bytes a value
	Lo, Hi  int64          // the least and greatest value; below width 8, Data holds offsets from Lo
	Data    []byte         // little-endian

	// Decimals, if set, holds the values in place of Data. Width is then 8.
	Decimals *Decimals

	// Fetch, if set, fills in the values when they are first needed. It leaves Rows and Classes alone, and Lo and Hi
	// unless the chunk holds names. A change to the chunk clears it.
	Fetch func(c *Chunk) error

	once   sync.Once
	err    error
	isOpen bool
	wide   []int64
	texts  map[point.Key]int64

	backing *scratch.Block // holds Data, after Column.Shed
}

// Ready must succeed before the chunk is read.
func (c *Chunk) Ready() error {
	if c.Fetch != nil {
		c.once.Do(func() { c.err = c.Fetch(c) })
	}
	return c.err
}

func view[T any](data []byte) []T {
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), uintptr(len(data))/unsafe.Sizeof(zero))
}

// Tags uses stored tags where they lie.
func Tags(data []byte) []uint16 { return view[uint16](data) }

// Bits is a row's value: the bits of an Inline point, or a position in Pool.
func (c *Chunk) Bits(row int) int64 {
	switch {
	case c.isOpen:
		return c.wide[row]
	case c.Width == 1:
		return c.Lo + int64(c.Data[row])
	case c.Width == 2:
		return c.Lo + int64(view[uint16](c.Data)[row])
	case c.Width == 4:
		return c.Lo + int64(view[uint32](c.Data)[row])
	case c.Decimals != nil:
		return c.Decimals.bits(row)
	case c.Width == 8:
		return view[int64](c.Data)[row]
	}
	return c.Lo
}

// Class is the class of a row's point, or nil if it is missing.
func (c *Chunk) Class(row int) *point.Class {
	if c.Tags == nil {
		return c.Classes[0]
	}
	return c.Classes[c.Tags[row]]
}

// At returns a row's point.
func (c *Chunk) At(row int) point.Point {
	switch class := c.Class(row); {
	case class == nil:
		return point.Point{}
	case class.Inline:
		return class.Point(c.Bits(row))
	}
	return c.Pool[c.Bits(row)]
}

// Unpack returns the Bits of len(buf) rows from start on, in buf or in place. The caller must not change them.
func (c *Chunk) Unpack(buf []int64, start int) []int64 {
	switch end := start + len(buf); {
	case c.isOpen:
		return c.wide[start:end]
	case c.Decimals != nil:
		c.Decimals.unpack(buf, start)
	case c.Width == 8:
		return view[int64](c.Data)[start:end]
	case c.Width == 4:
		Widen(buf, view[uint32](c.Data)[start:end], c.Lo)
	case c.Width == 2:
		Widen(buf, view[uint16](c.Data)[start:end], c.Lo)
	case c.Width == 1:
		Widen(buf, c.Data[start:end], c.Lo)
	default:
		for i := range buf {
			buf[i] = c.Lo
		}
	}
	return buf
}

// Bounds returns the least and greatest of the Bits of the rows that are not missing, if they are known.
// Unless the chunk holds names it need not be Ready, so a filter can pass over it unread.
// The bits of reals are in the order of their values only if lo is not negative.
func (c *Chunk) Bounds() (lo, hi int64, ok bool) { return c.Lo, c.Hi, !c.isOpen }

// label gives n rows from start on a class. Their values are in wide already.
func (c *Chunk) label(start, n int, class *point.Class) {
	tag := slices.Index(c.Classes, class)
	if tag < 0 {
		tag, c.Classes = len(c.Classes), append(c.Classes, class)
	}
	if len(c.Classes) > 1 {
		c.Tags = append(c.Tags, make([]uint16, len(c.wide)-len(c.Tags))...)
		for i := range n {
			c.Tags[start+i] = uint16(tag)
		}
	}
}

func (c *Chunk) set(row int, p point.Point) {
	c.label(row, 1, p.Class())
	c.wide[row] = p.Int()
	if !p.Valid() || p.Class().Inline {
		return
	}
	at := int64(len(c.Pool))
	if p.Rep() == point.RepText {
		if old, ok := c.texts[p.Key()]; ok {
			c.wide[row] = old
			return
		}
		if c.texts == nil {
			c.texts = map[point.Key]int64{}
		}
		c.texts[p.Key()] = at
	}
	c.wide[row], c.Pool = at, append(c.Pool, p)
}

// open makes the chunk changeable, and independent of any file.
func (c *Chunk) open() error {
	if err := c.Ready(); err != nil || c.isOpen {
		return err
	}
	wide := make([]int64, c.Rows)
	copy(wide, c.Unpack(wide, 0))
	c.wide, c.isOpen = wide, true
	c.Data, c.Decimals = nil, nil
	c.Fetch = nil
	c.Tags, c.Classes = slices.Clone(c.Tags), slices.Clone(c.Classes)
	return nil
}

func (c *Chunk) seal() {
	c.Lo, c.Hi = math.MaxInt64, math.MinInt64
	if !slices.Contains(c.Classes, nil) {
		c.Lo, c.Hi = Extremes(c.wide)
	} else {
		for row, v := range c.wide {
			if c.Class(row) != nil {
				c.Lo, c.Hi = min(c.Lo, v), max(c.Hi, v)
			}
		}
		c.Lo = min(c.Lo, max(c.Hi, 0))
		c.Hi = max(c.Lo, c.Hi)
		for row := range c.wide {
			if c.Class(row) == nil {
				c.wide[row] = c.Lo
			}
		}
	}
	c.Width = 8
	for _, width := range []int{4, 2, 1, 0} {
		if uint64(c.Hi-c.Lo)>>(8*width) == 0 {
			c.Width = width
		}
	}
	c.Data = make([]byte, c.Rows*c.Width)
	switch c.Width {
	case 1:
		Narrow(c.Data, c.wide, c.Lo)
	case 2:
		Narrow(view[uint16](c.Data), c.wide, c.Lo)
	case 4:
		Narrow(view[uint32](c.Data), c.wide, c.Lo)
	case 8:
		copy(view[int64](c.Data), c.wide)
	}
	c.wide = nil
	c.texts = nil
	c.isOpen = false
}

func isName(class *point.Class) bool { return class != nil && class.Rep == point.RepName }

func isPooled(class *point.Class) bool { return class != nil && !class.Inline }

// Recoded returns a sealed copy in which each name's code has been replaced by its function's result.
// recoder returns that function for a class of names. buf, of ChunkRows, is scratch space.
func (c *Chunk) Recoded(buf []int64, recoder func(*point.Class) func(int64) int64) *Chunk {
	r := &Chunk{Rows: c.Rows, Classes: c.Classes, Tags: c.Tags, Pool: c.Pool, Width: c.Width, Lo: c.Lo, Hi: c.Hi, Data: c.Data, Decimals: c.Decimals}
	if !c.isOpen && !slices.ContainsFunc(c.Classes, isName) {
		return r
	}
	r.wide, r.Decimals = buf[:c.Rows], nil
	copy(r.wide, c.Unpack(r.wide, 0))
	for tag, class := range c.Classes {
		if !isName(class) {
			continue
		}
		recode := recoder(class)
		for row, v := range r.wide {
			if c.Tags == nil || int(c.Tags[row]) == tag {
				r.wide[row] = recode(v)
			}
		}
	}
	r.seal()
	return r
}
