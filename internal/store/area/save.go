package area

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A saver writes an area's blocks and its manifest, which docs/area-format.md describes.
type saver struct {
	*Area
	w     *writer
	kept  []*bind.Binding
	saved []*savedDict
	buf   []int64
}

// save puts the area's changes on the disk, ready to be published, and reports whether there are any.
// The changes are added to the file if that can be done, and does not leave too much of it unused.
func (a *Area) save() (changed bool, err error) {
	bindings := a.storableBindings()
	if w := appendTo(a.Path, a.file); w != nil {
		a.appended = true
		contents := a.write(w, bindings)
		switch {
		case w.repeats(contents):
			return false, w.abandon()
		case !w.wasteful(contents):
			a.newRoot, err = w.finish(contents)
			return true, err
		}
		if err := w.abandon(); err != nil {
			return false, err
		}
		trim(a.Path)
	}
	w, err := createDraft(a.Path, a.file)
	if err != nil {
		return false, err
	}
	_, err = w.finish(a.write(w, bindings))
	return true, err
}

// write gives w the area's blocks, and returns the table of contents. w keeps any error.
// The same content always gives the same bytes, which is how save tells that nothing has changed.
func (a *Area) write(w *writer, bindings []*bind.Binding) []byte {
	defer catchDamage(&w.err)
	s := &saver{Area: a, w: w, kept: bindings}
	if a.Kind != External {
		s.dict(a.set.space.NId)
	}
	var head, tables point.Encoder
	// Records and bindings come first, as storing them settles which names the dictionaries need.
	s.tablesTo(&tables)
	groups := s.groups()
	head.Count(int(a.Kind))
	head.Count(a.Level)
	s.dictsTo(&head)
	s.definitionsTo(&head)
	groupsTo(&head, groups)
	w.fail(cmp.Or(head.Err, tables.Err))
	return w.contents(append(head.Bytes, tables.Bytes...))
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
