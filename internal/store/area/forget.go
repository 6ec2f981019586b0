package area

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Forget removes the points of an AggRef dimension with their records, and returns how many there were.
func (s *Set) Forget(d *point.Dim) (n int64, err error) {
	tables := s.Tables(d)
	for _, t := range tables {
		if !t.Area.Writable {
			return 0, fmt.Errorf("%s has points in %s, which is open only for reading", d.Name, t.Area.Name)
		}
	}
	for _, t := range tables {
		n += t.Count
		s.changes++
		t.Area.tables[slices.Index(t.Area.tables, t)] = newTable(t.Area, d)
	}
	return n, nil
}

// SourceFiles lists the files from which an ordinary area's bindings and texts came, each once.
func (a *Area) SourceFiles() (files []string) {
	add := func(pos point.Pos) {
		if pos.Line != nil && !slices.Contains(files, pos.Line.File) {
			files = append(files, pos.Line.File)
		}
	}
	for _, b := range a.Bindings.Bindings() {
		add(b.Pos)
	}
	for _, t := range a.Texts {
		add(t.Pos)
	}
	return files
}
