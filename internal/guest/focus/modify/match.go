package modify

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// A key is the fields that a MATCH compares in one segment.
type key struct {
	segment *data.Segment
	fields  []*data.Field
}

func actions(pos parse.Pos, verb string) []parse.Step { return []parse.Step{{Pos: pos, Verb: verb}} }

// keysOf returns what a MATCH compares, from the root down.
func (r *request) keysOf(names []string) (keys []key, err error) {
	if len(names) == 0 || names[0] == "*" {
		for _, s := range r.cursor.Segments() {
			fields := r.cursor.Keys(s)
			if len(names) == 1 && !s.Unique {
				fields = r.cursor.Fields(s)
			}
			keys = append(keys, key{s, fields})
		}
		return keys, nil
	}
	fields, err := r.storedFields(names)
	for _, s := range r.cursor.Segments() {
		own := slices.DeleteFunc(slices.Clone(fields), func(f *data.Field) bool { return r.cursor.SegmentOf(f) != s })
		if len(own) > 0 && s.Unique {
			keys = append(keys, key{s, nil}) // it is there or it is not
		} else if len(own) > 0 {
			keys = append(keys, key{s, own})
		}
	}
	return keys, err
}

func (r *request) compileMatch(s parse.Step, last bool) (step, error) {
	keys, err := r.keysOf(s.Fields)
	if err != nil {
		return nil, err
	}
	if len(s.Yes)+len(s.No) == 0 {
		s.No = actions(s.Pos, "INCLUDE")
		if last {
			s.Yes = actions(s.Pos, "REJECT")
		}
	} else if len(s.No) == 0 {
		s.No = actions(s.Pos, "REJECT")
	}
	yes, no, err := r.compileBranches(s)
	return func() error {
		matched, missed := false, false
		for _, k := range keys {
			switch {
			case r.passesOver(k.segment):
			case r.cursor.Parent(k.segment) == nil && !missed:
				return r.orphan(k.segment)
			case r.cursor.Parent(k.segment) == nil:
			case r.match(k):
				matched = true
			default:
				missed = true
				if err := r.act(no); err != nil {
					return err
				}
			}
		}
		if matched && !missed {
			return r.act(yes)
		}
		return nil
	}, err
}

func (r *request) match(k key) bool {
	r.subject = k.segment
	r.found = (len(k.fields) > 0 || k.segment.Unique) && r.cursor.Match(k.segment, k.fields, r.row.Now)
	return r.found
}

// orphan is for a MATCH in a segment whose parent has no current instance.
func (r *request) orphan(s *data.Segment) error {
	if r.subject == nil || !slices.Contains(s.Path(), r.subject) {
		return fmt.Errorf("the segment %s is matched before its parent, %s", s.Name, s.Parent.Name)
	}
	return nil
}

// passesOver reports whether a transaction has nothing for a child segment, or it has been included with its parent.
func (r *request) passesOver(s *data.Segment) bool {
	return s.Parent != nil && (slices.Contains(r.included, s) || !r.hasValues(s))
}

// hasValues reports whether the transaction has values for a segment or one below it.
func (r *request) hasValues(s *data.Segment) bool {
	return slices.ContainsFunc(r.cursor.Fields(s), func(f *data.Field) bool { return r.active[f.Index] }) ||
		slices.ContainsFunc(s.Children, r.hasValues)
}

// act runs the actions of a MATCH or NEXT. If they reject the transaction, it ends with them.
func (r *request) act(actions step) error {
	if err := actions(); err != nil || r.rejected == "" {
		return err
	}
	return toTop
}

func (r *request) describeSubject() string {
	var values []string
	fields := r.cursor.Fields(r.subject)
	for _, f := range fields[:min(len(fields), max(1, r.subject.Keys))] {
		values = append(values, f.Name+" "+strings.TrimSpace(r.Run.Plain(r.row.Now[f.Index], f.Format)))
	}
	return strings.Join(values, ", ")
}

func (r *request) rejectMatch() error {
	if r.found {
		r.reject("DUPL", "there is already a record with "+r.describeSubject())
	} else {
		r.reject("NOMATCH", "there is no record with "+r.describeSubject())
	}
	return nil
}

func (r *request) compileNext(s parse.Step) (step, error) {
	fields, err := r.storedFields(s.Fields)
	if err != nil || len(fields) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s needs a field of the segment", s.Verb))
	}
	segment := r.cursor.SegmentOf(fields[0])
	if s.Verb == "REPOSITION" {
		return func() error {
			r.cursor.Move(segment, nil)
			return nil
		}, nil
	}
	if len(s.No) == 0 {
		s.No = []parse.Step{{Pos: s.Pos, Verb: "GOTO", Target: string(toTop)}}
		if segment.Parent == nil {
			s.No[0].Target = string(toExit)
		}
	}
	yes, no, err := r.compileBranches(s)
	return func() error {
		r.subject, r.found = segment, r.cursor.Next(segment)
		if r.found {
			return r.act(yes)
		}
		return r.act(no)
	}, err
}

// include adds an instance of the segment that was matched, and one of each below it for which the transaction has values.
func (r *request) include() error {
	switch {
	case r.rejected != "":
	case r.cursor.Parent(r.subject) == nil:
		r.reject("NOMATCH", "the record has no parent")
	case r.cursor.IsDuplicate(r.subject, r.row.Now):
		r.reject("DUPL", "there is already a record with "+r.describeSubject())
	default:
		r.includeBelow(r.subject)
	}
	return nil
}

func (r *request) includeBelow(s *data.Segment) {
	record := slices.Clone(r.row.Now[:r.stored])
	for i, f := range r.cursor.Fields(s) {
		if !r.active[f.Index] && i >= s.Keys {
			record[f.Index] = r.cursor.Absent(f)
		}
	}
	r.cursor.Include(s, record)
	r.counts["INPUT"]++
	for _, child := range s.Children {
		if r.hasValues(child) {
			r.includeBelow(child)
			r.included = append(r.included, child)
		}
	}
	for _, f := range r.cursor.Fields(s) {
		r.active[f.Index] = false
	}
}

// mayRewrite returns an error for an action that a flat file does not allow.
func (r *request) mayRewrite(s parse.Step) error {
	if r.cursor.IsFlat() {
		return fmt.Errorf("%s is a flat file, to which MODIFY can only add records, so it cannot %s; use ON TABLE MERGE", r.cursor.Name(), s.Verb)
	}
	return nil
}

var errNoInstance = errors.New("there is no record to change here; UPDATE and DELETE belong after ON MATCH or ON NEXT")

func (r *request) compileUpdate(s parse.Step) (step, error) {
	fields, err := r.storedFields(s.Fields)
	if err = cmp.Or(err, r.mayRewrite(s)); err != nil {
		return nil, err
	}
	all := slices.ContainsFunc(s.Fields, func(name string) bool { return name == "*" || strings.HasPrefix(name, "SEG.") })
	isKey := func(f *data.Field) bool { return slices.Contains(r.cursor.Keys(r.cursor.SegmentOf(f)), f) }
	if at := slices.IndexFunc(fields, isKey); at >= 0 && !all {
		return nil, fmt.Errorf("%s is a key, and so cannot be updated; delete the record and include it again", fields[at].Name)
	}
	fields = slices.DeleteFunc(fields, isKey)
	return func() error {
		var changed []*data.Instance
		for _, f := range fields {
			segment := r.cursor.SegmentOf(f)
			if !r.active[f.Index] || r.rejected != "" || all && !segment.Unique && r.cursor.Current(segment) == nil {
				continue
			}
			if segment.Unique && r.cursor.Current(segment) == nil && r.cursor.Parent(segment) != nil {
				r.includeBelow(segment)
				continue
			}
			in := r.cursor.Current(segment)
			if in == nil {
				return errNoInstance
			}
			if err := r.cursor.Update(in, f, r.row.Now[f.Index]); err != nil {
				return err
			}
			r.active[f.Index] = false
			if !slices.Contains(changed, in) {
				changed = append(changed, in)
			}
		}
		r.counts["CHNGD"] += len(changed)
		return nil
	}, nil
}

func (r *request) delete() error {
	in := r.cursor.Current(r.subject)
	if in == nil || !r.found {
		return errNoInstance
	}
	if r.rejected == "" {
		r.cursor.Delete(in)
		r.counts["DELTD"]++
	}
	return nil
}
