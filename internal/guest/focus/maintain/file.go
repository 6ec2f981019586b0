package maintain

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A file is a data source that MAINTAIN names.
type file struct {
	*data.Cursor
	first, size int // its fields in the program's row
}

// storedField finds a field of one of the files, which are read when one is first needed.
func (p *program) storedField(name string) (*file, *data.Field, error) {
	for _, name := range p.Files[len(p.files):] {
		store, err := p.catalog.Edit(name)
		if err != nil {
			return nil, nil, err
		}
		blank := store.Blank()
		p.files = append(p.files, &file{store.NewCursor(), len(p.row.Now), len(blank)})
		p.row.Now = append(p.row.Now, blank...)
	}
	err := errors.New("this statement needs a data source; start with MAINTAIN FILE and its name")
	for _, f := range p.files {
		var field *data.Field
		if field, err = f.Field(name); err == nil && (field.Name == name || field.Alias == name || strings.Contains(name, ".")) {
			return f, field, nil
		}
		err = cmp.Or(err, fmt.Errorf("%s has no field %s", f.Name(), name))
	}
	return nil, nil, err
}

// storedFieldFor finds the field that an assignment is to, unless it declares a variable.
func (p *program) storedFieldFor(a *parse.Assignment) (*file, *data.Field, error) {
	if a.Format != "" {
		return nil, nil, errors.ErrUnsupported
	}
	return p.storedField(a.Name)
}

func (p *program) commit() error {
	for _, f := range p.files {
		if err := f.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (p *program) rollback() error {
	for _, f := range p.files {
		f.Rollback()
	}
	return nil
}

// An access is what a statement names of a file.
type access struct {
	*program
	*file
	named   []*data.Field
	anchor  *data.Segment // the highest segment that has one of them
	path    []*data.Segment
	visible []*data.Field // of the segments on the path from the root to the lowest, and their unique children
}

func (p *program) access(names []string) (*access, error) {
	a := &access{program: p}
	for _, name := range names {
		f, field, err := p.storedField(name)
		if err != nil {
			return nil, err
		}
		s := f.SegmentOf(field)
		if s.Unique && s.Parent != nil {
			s = s.Parent
		}
		switch path := s.Path(); {
		case a.file == nil:
			a.file = f
			a.anchor = s
			a.path = path
		case a.file == f && slices.Contains(path, a.target()):
			a.path = path
		case a.file != f || !slices.Contains(a.path, s):
			return nil, fmt.Errorf("%s is not on one path with the fields before it", name)
		case slices.Contains(a.anchor.Path(), s):
			a.anchor = s
		}
		a.named = append(a.named, field)
	}
	for _, s := range a.Segments() {
		if slices.Contains(a.path, s) || s.Unique && slices.Contains(a.path, s.Parent) {
			a.visible = append(a.visible, a.Fields(s)...)
		}
	}
	return a, nil
}

func (a *access) target() *data.Segment { return a.path[len(a.path)-1] }

// record returns the file's part of the row.
func (a *access) record() []value.Value { return a.row.Now[a.first : a.first+a.size] }

// inferStacks gives the stacks their columns, so that a case may use one that a later case fills.
func (p *program) inferStacks(list []parse.Statement) error {
	for _, s := range list {
		if err := cmp.Or(p.inferStacks(s.Body), p.inferStacks(s.Else)); err != nil {
			return err
		}
		if s.Into == "" || len(s.Fields) == 0 {
			continue
		}
		a, err := p.access(s.Fields)
		if err != nil {
			return s.Wrap(err)
		}
		for _, f := range a.visible {
			p.stack(stackName(s.Into)).declare(f.Name, f.Format)
		}
	}
	return nil
}

func (p *program) compileData(s parse.Statement) (step, error) {
	a, err := p.access(s.Fields)
	switch {
	case err != nil:
		return nil, err
	case s.Verb == "INFER":
		return func() error { return nil }, nil
	case s.Verb == "REPOSITION":
		return func() error {
			a.Move(a.anchor, nil)
			return nil
		}, nil
	case s.Verb == "NEXT":
		return a.compileNext(s)
	case s.Verb != "MATCH" && s.Verb != "INCLUDE" && a.IsFlat():
		return nil, fmt.Errorf("%s is a flat file, to which Maintain can only add records, so it cannot %s", a.Name(), s.Verb)
	}
	return a.compileKeyed(s)
}

// report sets the variable that says whether a statement failed.
func (p *program) report(variable string, ok bool) {
	p.row.Now[p.variables[variable].Index] = value.Bool(!ok)
}

// fetch puts the current instances into the row.
func (a *access) fetch() {
	for _, f := range a.visible {
		a.record()[f.Index] = a.Value(f)
	}
}

// compileInto returns the function that copies the file's part of the row to the nth row that INTO fills, counted from 0.
func (a *access) compileInto(reference string) (start func(), store func() error, err error) {
	if reference == "" {
		return func() {}, func() error { return nil }, nil
	}
	s, first, err := a.rowOf(reference)
	row := 0
	return func() { row = first() }, func() error {
		for _, f := range a.visible {
			if err := s.set(s.find(f.Name), row, a.record()[f.Index]); err != nil {
				return err
			}
		}
		row++
		return nil
	}, err
}

func (a *access) compileNext(s parse.Statement) (step, error) {
	count, countErr := a.count(s)
	wanted, testErr := a.test(s.Expr, true)
	start, store, intoErr := a.compileInto(s.Into)
	return func() error {
		top := a.anchor
		for top.Parent != nil && a.Current(top.Parent) == nil {
			top = top.Parent
		}
		before := slices.Clone(a.record())
		start()
		a.found = false
		for left := count(); left > 0 && a.advance(a.target(), top); {
			a.fetch()
			if !wanted() {
				continue
			}
			if err := store(); err != nil {
				return err
			}
			a.found, left = true, left-1
		}
		if !a.found || s.Into != "" {
			copy(a.record(), before)
		}
		a.report("FOCFETCH", a.found)
		a.report("FOCERROR", a.found)
		return nil
	}, cmp.Or(countErr, testErr, intoErr)
}

// advance moves to the next instance of a segment, going on to the next parent if that is not above top.
func (a *access) advance(s, top *data.Segment) bool {
	for !a.Next(s) {
		if s == top || !a.advance(s.Parent, top) {
			return false
		}
	}
	return true
}

// compileKeyed compiles a statement that finds its records by their keys, in the row or in the rows of a stack.
func (a *access) compileKeyed(s parse.Statement) (step, error) {
	count, countErr := a.count(s)
	start, store, intoErr := a.compileInto(s.Into)
	from, first := &stack{count: 1}, func() int { return 1 }
	var fromErr error
	if s.From != "" {
		from, first, fromErr = a.rowOf(s.From)
	}
	return func() error {
		ok := true
		for row, left := first(), count(); ok && left > 0 && row <= from.count; row, left = row+1, left-1 {
			record := slices.Clone(a.record())
			for _, f := range a.visible {
				if c := from.find(f.Name); c != nil {
					var err error
					if record[f.Index], err = a.run.Convert(c.get(row), c.format, f.Format); err != nil {
						return err
					}
				}
			}
			var err error
			if ok, err = a.act(s.Verb, record); err != nil {
				return err
			}
		}
		a.report("FOCERROR", ok)
		if s.Verb != "MATCH" {
			return nil
		}
		a.found = ok
		if !ok {
			return nil
		}
		a.fetch()
		start()
		return store()
	}, cmp.Or(countErr, intoErr, fromErr)
}

// seek moves to the instances that have the keys of a record, and returns how many segments of the path have one.
// In a segment with no keys MATCH compares the fields that it names, and other statements take the current instance.
func (a *access) seek(verb string, record []value.Value) int {
	for i, s := range a.path {
		keys := a.Keys(s)
		if len(keys) == 0 && verb == "MATCH" {
			keys = slices.DeleteFunc(slices.Clone(a.named), func(f *data.Field) bool { return a.SegmentOf(f) != s })
		}
		if len(keys) > 0 {
			a.Match(s, keys, record)
		}
		if a.Current(s) == nil || len(keys) == 0 && verb == "INCLUDE" && s == a.target() {
			return i
		}
	}
	return len(a.path)
}

// act applies a verb to one record, and reports whether it could.
func (a *access) act(verb string, record []value.Value) (ok bool, err error) {
	depth := a.seek(verb, record)
	found := depth == len(a.path)
	switch {
	case !found && (verb == "INCLUDE" || verb == "REVISE"):
		if depth < slices.Index(a.path, a.anchor) {
			return false, nil
		}
		for _, s := range a.path[depth:] {
			a.Include(s, record)
		}
		return true, a.update(record, slices.DeleteFunc(slices.Clone(a.visible), func(f *data.Field) bool {
			return !slices.Contains(a.path[depth:], a.SegmentOf(f).Parent) || !a.SegmentOf(f).Unique
		}))
	case !found || verb == "INCLUDE":
		return false, nil
	case verb == "DELETE":
		a.Delete(a.Current(a.target()))
	case verb != "MATCH":
		return true, a.update(record, a.named)
	}
	return true, nil
}

// update gives some fields of the current instances the values of a record. A unique segment is made when it first has one.
func (a *access) update(record []value.Value, fields []*data.Field) error {
	for _, f := range fields {
		s := a.SegmentOf(f)
		if value.Compare(record[f.Index], a.Value(f)) == 0 {
			continue
		}
		if a.Current(s) == nil {
			a.Include(s, a.Blank())
		}
		if err := a.Update(a.Current(s), f, record[f.Index]); err != nil {
			return err
		}
	}
	return nil
}
