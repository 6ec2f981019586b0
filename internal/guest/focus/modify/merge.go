package modify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A merger applies the rows of a request to a data source. Its row has the fields of the target, and then those of the request.
type merger struct {
	run     *expr.Run
	store   *data.Store
	segment *data.Segment
	source  []data.Field
	row     expr.Row
	stored  int

	keys           []setting // what a target record must have to match
	tests          []func(*expr.Row) bool
	update, insert []setting
}

// A setting is a value for a field of the target.
type setting struct {
	field *data.Field
	value func(*expr.Row) value.Value
}

// Merge applies each row of a table to the target of a MERGE.
func Merge(run *expr.Run, catalog *data.Catalog, command *parse.Merge, source *data.Table) (Counts, error) {
	store, err := catalog.Edit(command.Target)
	if err != nil {
		return nil, err
	}
	if len(store.Segments()) > 1 {
		return nil, fmt.Errorf("MERGE needs a target with one segment, but %s has several; use MODIFY", command.Target)
	}
	m := &merger{run: run, store: store, segment: store.Segments()[0], source: source.Fields, stored: len(store.Blank())}
	m.row.Now = expr.Blank(m.stored + len(m.source))
	m.row.Last = m.row.Now
	c := *command
	if !c.Updates && !c.Deletes && !c.Inserts {
		c.Updates, c.Inserts = true, true
	}
	if err := m.compile(&c); err != nil {
		return nil, err
	}
	counts := newCounts()
	for _, row := range source.Rows {
		copy(m.row.Now[m.stored:], row)
		if err := cmp.Or(m.apply(&c, counts), run.Err, run.Interrupted()); err != nil {
			return nil, fmt.Errorf("row %d of the MERGE: %w; %s is left as it was", counts["TRANS"], err, command.Target)
		}
	}
	return counts, store.Commit()
}

func (m *merger) sourceField(name string) int {
	return slices.IndexFunc(m.source, func(f data.Field) bool { return f.Name == name || f.Alias == name })
}

// Field makes the merger the scope of its expressions. A name with neither SRC. nor TRG. is the request's, if it has one.
func (m *merger) Field(name string) (expr.Slot, error) {
	bare, fromSource := strings.CutPrefix(name, "SRC.")
	if at := m.sourceField(bare); at >= 0 {
		return expr.Slot{Index: m.stored + at, Format: m.source[at].Format}, nil
	} else if fromSource {
		return expr.Slot{}, fmt.Errorf("the request has no column %s", bare)
	}
	f, err := m.store.Field(strings.TrimPrefix(name, "TRG."))
	if err != nil {
		return expr.Slot{}, err
	}
	return expr.Slot{Index: f.Index, Format: f.Format}, nil
}

func (m *merger) compile(c *parse.Merge) (err error) {
	if c.Matching != nil {
		err = m.compileMatching(c.Matching)
	} else if c.Updates || c.Deletes {
		err = m.matchKeys()
	}
	if err == nil && c.Updates {
		m.update, err = m.compileSettings(c.Update)
	}
	if err == nil && c.Inserts {
		m.insert, err = m.compileSettings(c.Insert)
	}
	return err
}

// matchKeys is for a MERGE with no MATCHING, which compares the keys of the target with the columns of their names.
func (m *merger) matchKeys() error {
	keys := m.store.Keys(m.segment)
	if len(keys) == 0 {
		return fmt.Errorf("%s has no keys, so the MERGE needs MATCHING", m.store.Name())
	}
	for _, f := range keys {
		if err := m.compileMatching(&parse.Expr{Op: parse.Relation, Text: "EQ", Args: []*parse.Expr{name("TRG." + f.Name), name("SRC." + f.Name)}}); err != nil {
			return errors.Unwrap(err)
		}
	}
	return nil
}

func name(text string) *parse.Expr { return &parse.Expr{Op: parse.Name, Text: text} }

// compileMatching compiles a condition. Where it says that a field of each side are equal, an index finds the records to test.
func (m *merger) compileMatching(e *parse.Expr) error {
	if e.Op == parse.And {
		return cmp.Or(m.compileMatching(e.Args[0]), m.compileMatching(e.Args[1]))
	}
	test, err := (&expr.Compiler{Run: m.run, Scope: m}).Condition(e)
	m.tests = append(m.tests, test)
	if err != nil {
		return err
	}
	if e.Op != parse.Relation || e.Text != "EQ" || len(e.Args) != 2 || e.Args[0].Op != parse.Name || e.Args[1].Op != parse.Name {
		return nil
	}
	target, _ := m.Field(e.Args[0].Text)
	source, _ := m.Field(e.Args[1].Text)
	if target.Index > source.Index {
		target, source = source, target
	}
	if target.Index >= m.stored {
		return e.Pos.Errorf("both %s and %s are columns of the request; write TRG. before the field of the target", e.Args[0].Text, e.Args[1].Text)
	}
	alike := target.Format.Noun() == source.Format.Noun() && (target.Format.Kind != value.Date || target.Format.SameUnit(source.Format))
	for _, f := range m.store.Fields(m.segment) {
		if f.Index == target.Index && source.Index >= m.stored && alike {
			m.keys = append(m.keys, setting{f, func(r *expr.Row) value.Value { return r.Now[source.Index] }})
		}
	}
	return nil
}

// compileSettings compiles some assignments, or with none those from each column to the field of its name.
func (m *merger) compileSettings(list []parse.Assignment) (settings []setting, err error) {
	if len(list) == 0 {
		for _, f := range m.store.Fields(m.segment) {
			if m.sourceField(f.Name) >= 0 {
				list = append(list, parse.Assignment{Name: f.Name, Value: name("SRC." + f.Name)})
			}
		}
	}
	if len(list) == 0 {
		return nil, fmt.Errorf("no column of the request has the name of a field of %s", m.store.Name())
	}
	for _, a := range list {
		f, err := m.store.Field(strings.TrimPrefix(a.Name, "TRG."))
		if err != nil {
			return nil, a.Wrap(err)
		}
		if m.store.Absent(f).IsMissing() {
			a.Missing = cmp.Or(a.Missing, "ON")
		}
		code, err := (&expr.Compiler{Run: m.run, Scope: m}).Assignment(&a, f.Format)
		if err != nil {
			return nil, err
		}
		settings = append(settings, setting{f, code.Eval})
	}
	return settings, nil
}

// record returns a record of the target with the values of some settings.
func (m *merger) record(settings []setting) []value.Value {
	record := m.store.Blank()
	for _, s := range settings {
		record[s.field.Index] = s.value(&m.row)
	}
	return record
}

func (m *merger) matches() (found []*data.Instance) {
	if len(m.tests) == 0 {
		return nil
	}
	var fields []*data.Field
	for _, key := range m.keys {
		if key.value(&m.row).IsMissing() {
			return nil
		}
		fields = append(fields, key.field)
	}
	for _, in := range m.store.Find(m.store.Top(), m.segment, fields, m.record(m.keys)) {
		in.CopyTo(m.row.Now)
		if !slices.ContainsFunc(m.tests, func(test func(*expr.Row) bool) bool { return !test(&m.row) }) {
			found = append(found, in)
		}
	}
	return found
}

func (m *merger) apply(c *parse.Merge, counts Counts) error {
	counts["TRANS"]++
	found := m.matches()
	for _, in := range found {
		if c.Deletes {
			m.store.Delete(in)
			counts["DELTD"]++
		}
		if !c.Updates {
			continue
		}
		in.CopyTo(m.row.Now)
		record := m.record(m.update)
		for _, s := range m.update {
			if err := m.store.Update(in, s.field, record[s.field.Index]); err != nil {
				return err
			}
		}
		counts["CHNGD"]++
	}
	if len(found) > 0 || !c.Inserts {
		return nil
	}
	copy(m.row.Now, m.store.Blank())
	record, cursor := m.record(m.insert), m.store.NewCursor()
	if cursor.IsDuplicate(m.segment, record) {
		return errors.New("the target already has a record with its key")
	}
	cursor.Include(m.segment, record)
	counts["INPUT"]++
	return nil
}
