package area

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// CopyTo fills a new set with the areas' definitions and records. Its files are open only for reading,
// and it shares their memory, so it must not be used once they have been closed here.
// Deferred bindings are read now, as the copy needs its own. Chunks that cannot change stay unread.
func (s *Set) CopyTo(to *Set, c *point.Copier) {
	areas := map[*Area]*Area{s.Work: to.Work}
	layers := map[*bind.Layer]*bind.Layer{s.Work.Bindings: to.Work.Bindings}
	s.Work.copyContent(to.Work, c)
	for _, a := range slices.Concat(s.open, s.aggregates) {
		if a == nil || areas[a] != nil {
			continue
		}
		copied := &Area{Name: a.Name, Path: a.Path, Kind: a.Kind, Level: a.Level, ID: c.Point(a.ID), Handle: a.Handle, set: to}
		copied.Number, copied.Writable = a.Number, a.storage == nil
		if a.storage != nil {
			copied.storage = new(storage)
		}
		if a.Bindings != nil {
			copied.Bindings = to.Index.NewLayer(a.Name)
			layers[a.Bindings] = copied.Bindings
		}
		a.copyContent(copied, c)
		areas[a] = copied
	}
	for _, a := range s.open {
		to.open = append(to.open, areas[a])
	}
	for _, a := range s.aggregates[1:] {
		to.aggregates = append(to.aggregates, areas[a])
	}
	for name, d := range s.nameless {
		to.nameless[name] = c.Dim(d)
	}
	to.HasLoaded = s.HasLoaded
	to.handles, to.stamps = s.handles, s.stamps
	to.changes++
	s.Index.CopyTo(layers, c)
	to.Index.Outdate()
}

func (a *Area) copyContent(to *Area, c *point.Copier) {
	to.dims, to.borrowed = c.Dims(a.dims), c.Dims(a.borrowed)
	to.constants = c.Points(a.constants)
	for _, text := range a.Texts {
		to.Texts = append(to.Texts, new(*text))
	}
	fixed := !a.Writable
	for _, t := range a.tables {
		copied := &Table{Dim: c.Dim(t.Dim), Area: to, Count: t.Count, Withheld: t.Withheld}
		copied.widths, copied.keys = t.widths.Copy(c, fixed), t.keys.Copy(c, fixed)
		for _, field := range t.Fields {
			copied.Fields = append(copied.Fields, field.Copy(c, fixed))
		}
		copied.Origins.Sources = slices.Clone(t.Origins.Sources)
		copied.Origins.Shifts = t.Origins.Shifts.Copy(c, fixed)
		to.tables = append(to.tables, copied)
	}
}

// Unlock lets other runs write the files of the open areas. What this run has put in them can still be read, and is never saved.
func (s *Set) Unlock() {
	for _, a := range s.open {
		a.Writable = false
		a.lock.release()
	}
}
