package area

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Mode says how an area is opened.
type Mode uint8

// The modes.
const (
	Read Mode = iota
	Update
	Create
	CreateIf
)

// Options are the choices in opening an area.
type Options struct {
	Mode       Mode
	Kind       Kind
	Level      int // 0 for the default
	ID         point.Point
	NoBindings bool
	NoDims     bool
	Retry      int // how often to try again while another run writes the file
}

// storage is what ties an area to its file.
type storage struct {
	file       *reader // nil for an area that was created in this run
	lock       *lock
	chunks     map[*column.Chunk]storedChunk // nil for an area that is only read
	names      map[*point.Dict]*point.Recoding
	dicts      map[*point.Dict]*dictionary
	attached   []*point.NameTable // the dictionaries of format 1
	deferred   []group
	ruleTables map[string]*bind.RuleTable
	appended   bool                    // the file may have blocks past its end
	newRoot    []byte                  // names the blocks that were appended; nil if the save is a whole new file
	mark       int64                   // the length of the shared dictionary at opening
	extents    map[*point.Dim][2]int64 // each dimension's created and declared points at opening
	tracked    []*point.Dim            // the dimensions of other areas whose points the file holds
}

func newStorage(writable bool) *storage {
	s := &storage{names: map[*point.Dict]*point.Recoding{}, dicts: map[*point.Dict]*dictionary{}}
	if writable {
		s.chunks = map[*column.Chunk]storedChunk{}
	}
	return s
}

const defaultLevel = 5

func isSystemError(err error) bool {
	_, ok := errors.AsType[syscall.Errno](err)
	return ok
}

// canonical is the one name that a file has however it is reached.
func canonical(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// At returns the open area whose file has the path, or nil.
func (s *Set) At(path string) *Area {
	path = canonical(path)
	if i := slices.IndexFunc(s.open, func(a *Area) bool { return a.Path == path }); i >= 0 {
		return s.open[i]
	}
	return nil
}

// Open opens the area file at path; name is what messages call it.
func (s *Set) Open(name, path string, o Options) (*Area, error) {
	if old := s.At(path); old != nil && o.Mode == Read && !old.Writable && old.Kind == o.Kind {
		return old, nil
	} else if old != nil {
		return nil, fmt.Errorf("the area %s is open already; close it first with Area Close", name)
	}
	a := &Area{
		Name: name, Path: canonical(path), Kind: o.Kind, Level: o.Level, ID: o.ID, Writable: o.Mode != Read,
		NoBindings: o.NoBindings, NoDims: o.NoDims, set: s, storage: newStorage(o.Mode != Read),
	}
	if err := a.begin(o); err != nil {
		a.withdraw()
		a.release(true)
		return nil, err
	}
	s.handles++
	a.Handle, s.open = s.handles, append(s.open, a)
	s.changes++
	s.Index.Outdate() // its texts may define links
	switch {
	case a.Kind == Aggregate || slices.ContainsFunc(a.tables, func(t *Table) bool { return t.Count > 0 }):
		s.number(a)
	case a.Kind == External:
		s.space.ExternalOpen = true
	}
	a.mark, a.extents = s.space.Names.Len(), map[*point.Dim][2]int64{}
	for _, d := range s.space.Dims() {
		a.extents[d] = extent(d)
	}
	return a, nil
}

func extent(d *point.Dim) [2]int64 { return [2]int64{d.Created, int64(len(d.Declared()))} }

func (a *Area) begin(o Options) (err error) {
	if a.Writable {
		if a.lock, err = a.set.takeLock(a.Name, a.Path, o.Retry); err != nil {
			return err
		}
	} else if err := a.set.finishSave(a.Name, a.Path); err != nil {
		return err
	}
	info, statErr := os.Stat(a.Path)
	if statErr == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a file, so it cannot be an area", a.Name)
	}
	if statErr == nil && a.Writable && info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("the file %s is read-only; open the area with Read, or allow writing to the file", a.Name)
	}
	if a.Created = o.Mode == Create || o.Mode == CreateIf && errors.Is(statErr, fs.ErrNotExist); a.Created {
		return a.takePlace(defaultLevel)
	}
	if a.file, err = openReader(a.Name, a.Path); err != nil {
		return err
	}
	return a.load()
}

// takePlace checks that the area can be open beside the others, and gives an ordinary one its level and layer.
func (a *Area) takePlace(level int) error {
	if a.Level == 0 {
		a.Level = level
	}
	for _, other := range a.set.open {
		if a.Kind == External && other.Kind == External {
			return fmt.Errorf("cannot open %s: the external dictionary %s is open, and there can be only one", a.Name, other.Name)
		}
		if a.Kind == Ordinary && other.Kind == Ordinary && other.Level == a.Level {
			return fmt.Errorf("cannot open %s at level %d, which %s has; give it another with Hierarchy, or add Aggregate if it holds records",
				a.Name, a.Level, other.Name)
		}
	}
	if a.Kind == Ordinary {
		a.Bindings = a.set.Index.NewLayer(a.Name)
	}
	return nil
}

// withdraw makes what the area holds invisible.
func (a *Area) withdraw() {
	s := a.set
	s.open = slices.DeleteFunc(slices.Clone(s.open), func(other *Area) bool { return other == a })
	if a.Bindings != nil {
		a.Bindings.Drop()
	}
	for _, d := range a.dims {
		if !slices.ContainsFunc(append(s.Areas(), s.Work), func(other *Area) bool { return slices.Contains(other.dims, d) }) {
			s.conceal(d)
		}
	}
	if a.Number > 0 {
		s.aggregates[a.Number] = nil
	}
	if s.Chosen == a {
		s.Chosen = nil
	}
	if a.Kind == External && a.Handle > 0 {
		s.space.ExternalOpen = false
		for _, d := range a.stateDims() {
			d.Forget()
		}
	}
	a.tables = nil
	s.changes++
	s.Index.Outdate()
}

// unmap lets go of the old file. If the run goes on, so do the names that the file brought.
func (a *Area) unmap(goesOn bool) {
	if goesOn {
		for _, t := range a.attached {
			t.Detach()
		}
		a.detachDicts()
	}
	a.attached, a.dicts = nil, nil
	a.file.close()
}

func (a *Area) release(goesOn bool) {
	a.unmap(goesOn)
	a.lock.release()
}

// Close saves the areas that are open for writing, and closes them all. All the changes are
// on the disk before any takes effect, so a full disk changes none.
func (s *Set) Close(areas ...*Area) error { return s.close(areas, true, true) }

// End closes all areas at the end of a run, saving them or not.
func (s *Set) End(save bool) error { return s.close(s.Areas(), save, false) }

func (s *Set) close(areas []*Area, save, goesOn bool) (err error) {
	var written []*Area
	for _, a := range areas {
		if !a.Writable || !save || err != nil {
			continue
		}
		changed, failure := a.save()
		if failure = cmp.Or(failure, s.Interrupted()); failure != nil {
			err = fmt.Errorf("cannot save the area %s, so its file is as it was: %w", a.Name, failure)
		}
		if changed || err != nil {
			written = append(written, a)
		}
	}
	for _, a := range areas {
		a.withdraw()
		a.unmap(goesOn)
	}
	if err == nil {
		err = publish(written)
	} else {
		discardDrafts(written)
	}
	for _, a := range areas {
		a.release(goesOn)
	}
	return err
}

func draftPath(path string) string { return path + ".new" }

// whileClosed runs f on two files that are not open here, and that no other run is writing.
func (s *Set) whileClosed(name, from, to string, f func() error) error {
	for _, path := range slices.Compact([]string{canonical(from), canonical(to)}) {
		if a := s.At(path); a != nil {
			return fmt.Errorf("the area %s is open; close it first with Area Close", a.Name)
		}
		l, err := s.takeLock(name, path, 0)
		if err != nil {
			return err
		}
		defer l.release()
	}
	return f()
}

// Rename gives a closed area another name, replacing any file that has it.
func (s *Set) Rename(name, from, to string) error {
	return s.whileClosed(name, from, to, func() error { return replace(from, to) })
}

// Reset empties a closed external dictionary. Its third argument only gives it the form of Rename.
func (s *Set) Reset(name, path, _ string) error {
	return s.whileClosed(name, path, path, func() error {
		scratch := NewSet(point.NewSpace())
		if _, err := scratch.Open(name, path, Options{Kind: External}); err != nil {
			return err
		}
		empty := &Area{Name: name, Path: canonical(path), Kind: External, set: NewSet(point.NewSpace()), storage: new(storage)}
		if err := scratch.End(false); err != nil {
			return err
		}
		if _, err := empty.save(); err != nil {
			return err
		}
		return publish([]*Area{empty})
	})
}
