package area

import (
	"cmp"
	"encoding/binary"
	"math"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A saver writes an area to its draft file. docs/area-format.md describes the manifest that it builds.
type saver struct {
	*Area
	w     *writer
	dicts []*savedDict
	buf   []int64
}

// A savedDict is the table of names that the file holds for one dictionary.
type savedDict struct {
	dim     *point.Dim // any dimension that uses the dictionary
	table   *point.NameTable
	numbers []int32 // by code, the name's number in table plus 1
}

func (a *Area) save() error {
	perm := os.FileMode(0o666)
	old, statErr := os.Stat(a.Path)
	if statErr == nil {
		perm = old.Mode().Perm()
	}
	w, err := newWriter(draftPath(a.Path), perm|0o600)
	if err != nil {
		return err
	}
	s := &saver{Area: a, w: w, buf: make([]int64, column.ChunkRows)}
	if a.Kind != External {
		s.dict(a.set.space.NId)
	}
	var head, tables point.Encoder
	s.tablesTo(&tables)
	head.Count(int(a.Kind))
	head.Count(a.Level)
	head.Count(len(s.dicts))
	for _, d := range s.dicts {
		head.Dim(d.dim)
		blobTo(&head, w.add(d.table.Bytes()))
	}
	s.definitionsTo(&head)
	for _, err := range []error{head.Err, tables.Err} {
		if w.err == nil {
			w.err = err
		}
	}
	if err := w.finish(append(head.Bytes, tables.Bytes...)); err != nil || statErr != nil {
		return err
	}
	return os.Chmod(draftPath(a.Path), perm)
}

func blobTo(e *point.Encoder, b blob) {
	e.Int(b.id)
	e.Int(int64(b.sum))
}

// dict returns the file's table for d's names. It starts with the names that the file had and those
// made while the area was open, so that their spelling and order last.
func (s *saver) dict(d *point.Dim) *savedDict {
	for _, saved := range s.dicts {
		if saved.dim.Dict == d.Dict {
			return saved
		}
	}
	saved := &savedDict{dim: d, table: point.NewNameTable(d.Dict.Folds())}
	if old := s.names[d.Dict]; old != nil {
		saved.table = old.Table().Clone()
	}
	from := int64(1)
	if d.Dict == d.Space.Names {
		from = s.mark
	}
	d.Dict.Made(from, func(name string) { saved.table.Intern(name) })
	s.dicts = append(s.dicts, saved)
	return saved
}

func (s *saver) recoder(class *point.Class) func(int64) int64 {
	saved, dict := s.dict(class.Dim), class.Dim.Dict
	if saved.numbers == nil {
		saved.numbers = make([]int32, dict.Len())
	}
	numbers := saved.numbers
	return func(code int64) int64 {
		if numbers[code] == 0 {
			numbers[code] = int32(saved.table.Intern(dict.Name(code))) + 1
		}
		return int64(numbers[code] - 1)
	}
}

// stateDims lists the dimensions whose created and declared points the area keeps.
func (a *Area) stateDims() []*point.Dim {
	dims := slices.Clone(a.tracked)
	for _, d := range a.set.space.Dims() {
		keeps := d.Type == point.External && a.Kind == External
		if d.Type != point.External && a.Kind == Ordinary {
			keeps = slices.Contains(a.dims, d) || extent(d) != a.extents[d] && a == a.set.ForBindings()
		}
		if keeps && extent(d) != [2]int64{} && !slices.Contains(dims, d) {
			dims = append(dims, d)
		}
	}
	return dims
}

func (s *saver) definitionsTo(e *point.Encoder) {
	e.Count(len(s.dims))
	for _, d := range s.dims {
		attrs, ok := s.set.saved[d]
		if !ok {
			attrs = d.Attrs
		}
		e.Dim(d)
		e.Attrs(&attrs)
	}
	dims := s.stateDims()
	e.Count(len(dims))
	for _, d := range dims {
		e.Dim(d)
		e.Int(d.Created)
		e.Points(d.Declared())
	}
	e.Count(len(s.Texts))
	for _, t := range s.Texts {
		e.Text(t.Kind)
		e.Text(t.Name)
		e.Pos(t.Pos)
		e.Count(len(t.Parts))
		for _, part := range t.Parts {
			e.Text(part)
		}
	}
	e.Points(s.constants)
	s.bindingsTo(e)
}

func (s *saver) bindingsTo(e *point.Encoder) {
	if s.Bindings == nil {
		e.Count(0)
		return
	}
	all := s.Bindings.Bindings()
	kept := all[:0]
	for _, b := range all {
		if point.CanStore(b.Value) && point.CanStore(s.set.space.MakeList(b.Points...)) {
			kept = append(kept, b)
		} else if host := s.set.space.Host; host != nil {
			host.Warn("the binding made at %s is not saved in %s: its value lasts only for the run", b.Pos, s.Name)
		}
	}
	var tables []*bind.RuleTable
	e.Count(len(kept))
	for _, b := range kept {
		e.Points(b.Points)
		e.Point(b.Value)
		e.Count(b.Weight)
		e.Count(b.Key)
		e.Pos(b.Pos)
		e.Count(len(b.Remove))
		for _, d := range b.Remove {
			e.Dim(d)
		}
		tables = strictnessTo(e, b, tables)
	}
}

// How a binding settles ties. Area files store these numbers.
const (
	plainBinding = iota
	strictBinding
	ruleBinding
)

// strictnessTo writes how a binding settles ties. tables lists the rule tables written so far.
func strictnessTo(e *point.Encoder, b *bind.Binding, tables []*bind.RuleTable) []*bind.RuleTable {
	switch {
	case b.Rule != nil:
		e.Count(ruleBinding)
	case b.Strict:
		e.Count(strictBinding)
		return tables
	default:
		e.Count(plainBinding)
		return tables
	}
	e.Int(int64(math.Float64bits(b.Rule.Priority)))
	t := b.Rule.Table
	if number := slices.Index(tables, t); number >= 0 {
		e.Count(number)
		return tables
	}
	e.Count(len(tables))
	e.Text(t.Name)
	if t.First {
		e.Count(1)
	} else {
		e.Count(0)
	}
	e.Count(len(t.When))
	for _, d := range t.When {
		e.Dim(d)
	}
	return append(tables, t)
}

func (s *saver) tablesTo(e *point.Encoder) {
	e.Count(len(s.tables))
	for _, t := range s.tables {
		e.Dim(t.Dim)
		e.Int(t.Count)
		e.Count(len(t.columns()))
		for _, c := range t.columns() {
			s.columnTo(e, c)
		}
		s.originsTo(e, &t.Origins)
	}
}

func (s *saver) originsTo(e *point.Encoder, o *records.Origins) {
	e.Count(len(o.Sources))
	for _, source := range o.Sources {
		e.Text(source.File)
		e.Text(source.Sheet)
		e.Text(source.Unit)
		e.Count(source.First)
		e.Count(source.Rows)
	}
	s.columnTo(e, cmp.Or(o.Shifts, new(column.Column)))
}

func (s *saver) columnTo(e *point.Encoder, c *column.Column) {
	e.Count(len(c.Chunks()))
	for _, chunk := range c.Chunks() {
		if s.w.err == nil {
			s.w.err = cmp.Or(s.set.Interrupted(), chunk.Ready())
		}
		if s.w.err == nil {
			s.chunkTo(e, chunk.Recoded(s.buf, s.recoder))
		}
	}
}

func (s *saver) chunkTo(e *point.Encoder, c *column.Chunk) {
	e.Count(c.Rows)
	e.Count(c.Width)
	e.Int(c.Lo)
	e.Int(c.Hi)
	e.Count(len(c.Classes))
	for _, class := range c.Classes {
		if class == nil {
			e.Dim(nil)
		} else {
			e.Dim(class.Dim)
			e.Count(int(class.Kind))
		}
	}
	data := slices.Clip(c.Data)
	for _, tag := range c.Tags {
		data = binary.LittleEndian.AppendUint16(data, tag)
	}
	if c.Pool != nil {
		pool := point.Encoder{Bytes: data}
		if pool.Points(c.Pool); s.w.err == nil {
			s.w.err = pool.Err
		}
		data = pool.Bytes
	}
	if len(data) == 0 {
		blobTo(e, blob{})
	} else {
		blobTo(e, s.w.add(data))
	}
}
