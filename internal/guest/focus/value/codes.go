package value

import (
	"math"

	"github.com/v4lang/v4lang/internal/engine/accum"
)

// The tags of cells.
const (
	plainCell  = iota // the bits of a real, or a count of the format's last decimal place
	listedCell        // a place in Codes.listed
	missingCell
)

// Codes turns the values of one format into the cells that Tally's accumulators
// take, and back. Values that are equal have the same cell.
type Codes struct {
	format Format
	listed []Value
	texts  map[string]int64 // the places of texts
	places map[string]int64 // and of other values, by their keys
	key    []byte
}

// NewCodes returns the codes for the values of a format.
func NewCodes(f Format) *Codes {
	return &Codes{format: f, texts: map[string]int64{}, places: map[string]int64{}}
}

func (c *Codes) holdsReals() bool { return c.format.Kind == Single || c.format.Kind == Double }

// Cell returns the cell of v.
func (c *Codes) Cell(v Value) accum.Cell {
	switch {
	case v.tag == text:
		return list(c, c.texts, v.Trimmed(), v)
	case v.tag == missing:
		return accum.Cell{Tag: missingCell}
	case c.holdsReals():
		return accum.Cell{Bits: int64(math.Float64bits(v.Float() + 0))} // -0 + 0 is 0
	case c.format.Kind == Packed:
		v, _ = c.format.pack(v)
	}
	if v.tag == exact && int(v.places) == c.format.Decimals {
		return accum.Cell{Bits: v.n}
	}
	c.key = v.AppendKey(c.key[:0])
	return list(c, c.places, c.key, v)
}

// list returns the cell of a value that has a key among places, and lists the value if it is new.
func list[Key string | []byte](c *Codes, places map[string]int64, key Key, v Value) accum.Cell {
	place, ok := places[string(key)]
	if !ok {
		place, c.listed = int64(len(c.listed)), append(c.listed, v)
		places[string(key)] = place
	}
	return accum.Cell{Bits: place, Tag: listedCell}
}

// Value returns the value of a cell.
func (c *Codes) Value(cell accum.Cell) Value {
	switch {
	case cell.Tag == missingCell:
		return Missing()
	case cell.Tag == listedCell:
		return c.listed[cell.Bits]
	case c.holdsReals():
		return Value{n: cell.Bits, tag: float}
	}
	return Value{n: cell.Bits, places: uint8(c.format.Decimals)}
}

// Fill sets cells to those of values.
func (c *Codes) Fill(cells *accum.Values, values []Value) {
	cells.Reset()
	for _, v := range values {
		cells.Append(c.Cell(v))
	}
}
