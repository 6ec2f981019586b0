package data

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
)

// ErrAmbiguous is wrapped by the error for a prefix that several names have.
var ErrAmbiguous = errors.New("fits several fields")

// operators are the prefixes of WebFOCUS. None is ever taken for the name of a segment that an export has lost.
var operators = strings.Fields("ALL ASQ AVE CNT CT DST FST LST MAX MDE MDN MIN PCT RNK ROLL RPCT SEG ST STDP STDS SUM TOT")

// named returns the field with exactly a name: the last that is defined, or else the first.
func named(fields []*viewField, name string) (found *viewField) {
	for _, f := range fields {
		if f.Name == name && (found == nil || f.virtual && (f.join == nil || f.join == found.join)) {
			found = f
		}
	}
	return found
}

func those(fields []*viewField, keep func(*viewField) bool) []*viewField {
	return slices.DeleteFunc(slices.Clone(fields), func(f *viewField) bool { return !keep(f) })
}

func (f *viewField) inSegment(name string) bool {
	if f.inner != nil && f.inner.inSegment(name) {
		return true
	}
	if f.define != nil { // its segment is not known until it is compiled
		return f.source.hasSegment(name)
	}
	return f.level != nil && slices.Contains(f.level.names, name)
}

func (m *master) hasSegment(name string) bool {
	return slices.ContainsFunc(m.segments, func(s *Segment) bool { return s.Name == name }) ||
		slices.ContainsFunc(m.links, func(l *link) bool { return l.name == name })
}

// find returns the one of fields that has a name, an alias, a qualified name, or a name with a prefix.
func (v *View) find(fields []*viewField, name string) (*viewField, error) {
	short, lost := name, ""
	for named(fields, short) == nil && strings.Contains(short, ".") {
		var qualifier string
		qualifier, short, _ = strings.Cut(short, ".")
		last := !strings.Contains(short, ".")
		inFile := those(fields, func(f *viewField) bool { return slices.Contains(f.files, qualifier) })
		inSegment := those(fields, func(f *viewField) bool { return f.inSegment(qualifier) })
		switch {
		case last && named(inSegment, short) != nil:
			fields = inSegment
		case len(inFile) > 0:
			fields = inFile
		case len(inSegment) == 0 && last && !slices.Contains(operators, qualifier):
			fields, lost = exported(fields, short), qualifier
		default:
			fields = inSegment
		}
	}
	f, err := v.findShort(fields, name, short)
	if err == nil && lost != "" && f.source.held == nil && f.source.suffix != "XFOCUS" {
		v.catalog.warnOnce("warning: %s has one segment, so the name of any other is passed over; if it is an export of several, a parent's number is summed once for each row", f.source.name)
	}
	return f, err
}

// exported returns the fields of the one source that has a field of a name and only one segment, or none.
func exported(fields []*viewField, name string) []*viewField {
	fields = those(fields, func(f *viewField) bool {
		return len(f.source.segments) == 1 && (f.Name == name || f.Alias == name)
	})
	if slices.ContainsFunc(fields, func(f *viewField) bool { return f.source != fields[0].source }) {
		return nil
	}
	return fields
}

func (v *View) findShort(fields []*viewField, name, short string) (*viewField, error) {
	if f := named(fields, short); f != nil {
		return f, nil
	}
	var names, fits []string
	for _, f := range fields {
		if f.Alias == short && short != "" {
			return f, nil
		}
		names = append(names, f.Name)
		if short != "" && strings.HasPrefix(f.Name, short) && !slices.Contains(fits, f.Name) {
			fits = append(fits, f.Name)
		}
	}
	switch {
	case len(fits) == 1 && v.lacking == nil:
		return named(fields, fits[0]), nil
	case len(fits) > 1:
		return nil, fmt.Errorf("%s %w: %s", name, ErrAmbiguous, strings.Join(fits, ", "))
	case v.lacking != nil:
		return nil, fmt.Errorf("%s has no field %s, unless it is in a segment that cannot be read: %v", v.name, name, v.lacking)
	}
	return nil, fmt.Errorf("%s has no field %s%s", v.name, name, spell.Hint(short, names))
}
