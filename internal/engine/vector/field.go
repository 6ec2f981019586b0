package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Start begins a batch at a position of the source, and returns its rows. It ends before to,
// and lies within one range of the source and one chunk of its records.
func (w *Worker) Start(from, to int) []uint16 {
	w.first, w.size = from, min(Batch, to-from)
	if runs := w.plan.runs; runs != nil {
		var left int
		w.start, left = runs.Locate(from)
		w.size = min(w.size, left)
		if w.start.Type() == point.AggRef {
			_, number := w.start.Record()
			w.size = min(w.size, column.ChunkRows-int(max(number-1, 0)%column.ChunkRows))
		}
	}
	w.batch++
	w.forgetSpoilt()
	return w.all[:w.size]
}

// current reports whether the node's result is for this batch already, and notes that it will be.
func (w *Worker) current(l *local) bool {
	done := l.batch == w.batch
	l.batch = w.batch
	return done
}

// An element is the source's point for each row.
type element struct{ base }

func (n *element) eval(w *Worker, _ []uint16) *vec {
	l, p := w.local(n), w.plan
	if w.current(l) {
		return &l.out
	}
	out := l.out.reset()
	if p.runs != nil {
		for i, first := 0, w.start.Int(); i < w.size; i++ {
			out.bits[i&mask] = first + int64(i)
		}
		out.tag = w.start.Class().ID
		return out
	}
	for i := range w.size {
		q := p.source.At(w.first + i)
		if !isPlain(q) || q.Kind() == point.Quoted {
			w.stop(Because(q, "is an element of the source that must be evaluated"))
		} else if q.Dim() != p.source.At(0).Dim() {
			w.stop(Because(q, "is not on the dimension of the source's first element, which stays in the context"))
		} else {
			w.put(out, i, q)
		}
	}
	return out
}

// put stores one row's point.
func (w *Worker) put(out *vec, row int, q point.Point) {
	cell := w.plan.pool.Cell(q, !isLong(q))
	out.bits[row&mask] = cell.Bits
	out.mark(w.all[row:row+1], cell.Tag)
}

// ready fetches a chunk. Points that are neither Inline nor text may bring new names, which needs the lock.
func (w *Worker) ready(c *column.Chunk) bool {
	if slices.ContainsFunc(c.Classes, func(class *point.Class) bool { return class != nil && !class.Inline && class.Rep != point.RepText }) {
		w.stop(Because(point.Point{}, "a field holds lists or other large points"))
	} else if err := c.Ready(); err != nil {
		w.stop(err)
	}
	return w.err == nil
}

// A stored is a field of the source's own records, as it is stored.
type stored struct {
	base
	field     int
	scattered bool // some records may lie in an area that did not create their points
}

type storedState struct {
	chunk  *column.Chunk // that the batch lies in; nil if its records had to be looked for
	cells  []int64       // the pool of pooled, as positions in the plan's
	pooled *column.Chunk
}

func (p *Plan) stored(field int) Node {
	if p.columns[field] == nil {
		dim := p.runs.At(0).Dim()
		p.columns[field] = &stored{p.newBase(), field, len(p.c.Areas.Tables(dim)) > len(p.c.Areas.Points(dim))}
	}
	return p.columns[field]
}

func (n *stored) eval(w *Worker, _ []uint16) *vec {
	l, areas := w.local(n), w.plan.c.Areas
	if w.current(l) {
		return &l.out
	}
	out := l.out.reset()
	dim := w.start.Dim()
	s := stateOf[storedState](l)
	_, number := w.start.Record()
	home, row := areas.Home(w.start), int(number-1)
	var t *area.Table
	if home != nil {
		t = home.Table(dim)
	}
	s.chunk = nil
	if t == nil || row < 0 || n.field >= len(t.Fields) || row+w.size > t.Fields[n.field].Len() || n.scattered {
		for i := range w.size {
			w.fetch(out, i, dim.Int(w.start.Int()+int64(i)), n.field)
		}
		return out
	}
	if chunk := t.Fields[n.field].Chunks()[row/column.ChunkRows]; w.ready(chunk) {
		s.chunk = chunk
		s.read(w, chunk, row%column.ChunkRows, out, home)
	}
	return out
}

func (s *storedState) read(w *Worker, c *column.Chunk, from int, out *vec, home *area.Area) {
	bits := c.Unpack(out.bits[:w.size], from)
	if w.size == Batch {
		out.bits = (*[Batch]int64)(bits)
	} else {
		copy(out.bits[:], bits)
	}
	var ids [8]uint32
	tags, plain := ids[:0], true
	for _, class := range c.Classes {
		tags = append(tags, failed)
		if class != nil {
			tags[len(tags)-1], plain = class.ID, plain && class.Inline && class.Type != point.AggRef
		}
	}
	out.tag = tags[0]
	if c.Tags != nil {
		own := out.ownTags()
		for i, tag := range c.Tags[from : from+w.size] {
			own[i&mask] = tags[tag]
		}
	}
	if plain {
		out.lo, out.hi, out.bounded = c.Bounds()
		return
	}
	if s.pooled != c {
		s.pooled, s.cells = c, s.cells[:0]
		for _, text := range c.Pool {
			s.cells = append(s.cells, w.plan.pool.Cell(text, true).Bits)
		}
	}
	raw := out.bits
	out.bits = out.own
	for i := range w.size {
		switch class := c.Class(from + i); {
		case class == nil:
		case class.Inline:
			out.bits[i&mask] = home.Adopt(class.Point(raw[i&mask])).Int()
		default:
			out.bits[i&mask] = s.cells[raw[i&mask]]
		}
	}
}

// fetch stores a field of any key's record.
func (w *Worker) fetch(out *vec, row int, key point.Point, field int) {
	var value point.Point
	t, at, err := w.plan.c.Areas.Find(key)
	if t != nil && field < len(t.Fields) && at < t.Fields[field].Len() && w.ready(t.Fields[field].Chunks()[at/column.ChunkRows]) {
		value, err = t.Field(at, field)
	}
	if err != nil {
		w.stop(err)
	}
	w.put(out, row, value)
}

// A related is a field, as it is stored, of the record that another node gives the key of.
type related struct {
	base
	key   Node
	field int
}

type relatedState struct {
	memo
	found vec
}

func (n *related) eval(w *Worker, rows []uint16) *vec {
	l, pool := w.local(n), w.plan.pool
	out, s := l.out.reset(), stateOf[relatedState](l)
	keys, rows := w.evalAll(l, []Node{n.key}, rows, w.borrow())
	defer w.giveBack(1)
	if len(rows) > 0 {
		s.recall(w, keys, rows, out, func(fresh []uint16) {
			found := s.found.reset()
			for _, row := range fresh {
				w.fetch(found, int(row), pool.Point(keys[0].at(row)), n.field)
				s.answers.Append(found.at(row))
			}
		})
	}
	return out
}

// field plans AggVal(key dims index), where index counts from 1.
func (p *Plan) field(what point.Point, key Node, dims point.Point, index int) Node {
	if p.isElement(key) && p.runs.At(0).Type() == point.AggRef {
		return p.cast(what, p.stored(index-1), dims)
	}
	keys := []Node{key}
	return p.byClass(keys, func(classes []*point.Class) Node {
		key := p.variables(keys)[0]
		if n := p.gathered(key, classes[0], dims.AsDim(), index-1); n != nil {
			return n
		}
		return p.cast(what, &related{p.newBase(), key, index - 1}, dims)
	})
}

// cast plans a field as it is stored, on the dimension that dims gives.
func (p *Plan) cast(what point.Point, raw Node, dims point.Point) Node {
	cast := p.byClass([]Node{raw}, func(classes []*point.Class) Node {
		value := p.variables([]Node{raw})
		if d := dims.AsDim(); d != nil && (d == classes[0].Dim || d.Type == classes[0].Type || d.Type == point.Real && classes[0].Type == point.Integer) {
			if n := p.converted(value[0], classes[0], d); n != nil {
				return n
			}
		}
		return p.mapped(what, value, func(args []point.Point) (point.Point, error) { return area.Cast(args[0], dims) })
	})
	if _, own := raw.(*stored); own && dims.AsDim() != nil {
		return &uncast{p.newBase(), raw, cast, dims.AsDim().Class(point.Single)}
	}
	return cast
}

// An uncast gives a stored field as it is, gaps and all, where its chunk has no values but those of the class that is asked for.
type uncast struct {
	base
	raw, cast Node
	class     *point.Class
}

func (n *uncast) eval(w *Worker, rows []uint16) *vec {
	v := w.eval(n.raw, rows)
	chunk := stateOf[storedState](w.local(n.raw)).chunk
	if chunk == nil || slices.ContainsFunc(chunk.Classes, func(class *point.Class) bool { return class != nil && class != n.class }) {
		return w.eval(n.cast, rows)
	}
	return v
}
