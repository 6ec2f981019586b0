package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A gather is a stored field of the records that another node gives, where all of them lie in one column of one class.
type gather struct {
	base
	key    Node
	chunks []*column.Chunk
	first  int64 // the bits of the record in row 0
	rows   uint64
	tag    uint32
	gaps   bool
	lo, hi int64
}

// gathered plans a field of the records of a class, or returns nil if they must be looked for one by one.
func (p *Plan) gathered(key Node, records *point.Class, d *point.Dim, field int) Node {
	if d == nil || records.Type != point.AggRef || records.Kind != point.Single || d.Type == point.AggRef || !d.Class(point.Single).Inline {
		return nil
	}
	tables := p.c.Areas.Tables(records.Dim)
	if len(tables) != 1 || tables[0].Withheld != nil || tables[0].Area.Number == 0 || field >= len(tables[0].Fields) {
		return nil
	}
	values := tables[0].Fields[field]
	n := &gather{base: p.newBase(), key: key, chunks: values.Chunks(), rows: uint64(values.Len()), tag: d.Class(point.Single).ID}
	n.first = records.Dim.Record(tables[0].Area.Number, 1).Int()
	for i, chunk := range n.chunks {
		if slices.ContainsFunc(chunk.Classes, func(class *point.Class) bool { return class != nil && class.ID != n.tag }) {
			return nil
		}
		if err := chunk.Ready(); err != nil {
			p.fail(err)
			return nil
		}
		n.gaps = n.gaps || slices.Contains(chunk.Classes, nil)
		lo, hi, known := chunk.Bounds()
		if !known {
			lo, hi = column.Extremes(chunk.Unpack(make([]int64, chunk.Rows), 0))
		}
		if i == 0 {
			n.lo, n.hi = lo, hi
		}
		n.lo, n.hi = min(n.lo, lo), max(n.hi, hi)
	}
	return n
}

func (n *gather) eval(w *Worker, rows []uint16) *vec {
	keys, out := w.eval(n.key, rows), w.local(n).out.reset()
	out.tag, out.bounded = n.tag, true
	out.lo, out.hi = n.lo, n.hi
	for _, row := range rows {
		at := uint64(keys.bits[row&mask] - n.first)
		if at < n.rows {
			chunk, inChunk := n.chunks[at/column.ChunkRows], int(at%column.ChunkRows)
			if !n.gaps || chunk.Class(inChunk) != nil {
				out.bits[row&mask] = chunk.Bits(inChunk)
				continue
			}
		}
		out.mix()
		out.tags[row&mask] = failed
	}
	return out
}
