package data

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A warning tells of data that the rules let pass, but that may not mean what it is read as.
type warning struct {
	first source.Error
	count int
	order int // among the warnings of its file
}

// A topic is what a warning is about. Each is told once, with a count.
type topic struct {
	kind  string
	field *storedField // nil for a whole line
}

func (r *reader) noteWarning(about topic, describe func() error) {
	d := r.warnings[about]
	if d == nil {
		d = &warning{first: source.Error{Line: r.line, Err: describe()}, order: len(r.warnings)}
		r.warnings[about] = d
	}
	d.count++
}

func (r *reader) warn(w io.Writer, file string) {
	for _, d := range slices.SortedFunc(maps.Values(r.warnings), func(a, b *warning) int { return cmp.Compare(a.order, b.order) }) {
		more := ""
		d.first.File = file
		if d.count > 1 {
			more = fmt.Sprintf(" (and %d more)", d.count-1)
		}
		fmt.Fprintf(w, "warning: %v%s\n", &d.first, more)
	}
}

// noDate returns what stands for the invalid date of a field.
func (r *reader) noDate(f *storedField, text string, format value.Format) (value.Value, error) {
	if strings.Trim(text, "0 ") != "" {
		if r.strict {
			return value.Value{}, fmt.Errorf("%s is not a date for the format %s", source.Quote(text), format)
		}
		r.noteWarning(topic{"date", f}, func() error {
			return fmt.Errorf("%s is not a date for the format %s, so %s has none", source.Quote(text), format, f.Name)
		})
	}
	return f.Format.Zero(), nil
}

// warnOfLength tells of text that is cut, as texts that differ may then fall into one group.
func (r *reader) warnOfLength(f *storedField, text string) {
	r.noteWarning(topic{"length", f}, func() error {
		return fmt.Errorf("%s is cut to the %d bytes of %s", source.Quote(text), f.Format.Width, f.Name)
	})
}

func (r *reader) reviewSeparator(first *source.Record) {
	if len(r.fields) > 1 && len(first.Fields) == 1 && bytes.ContainsAny(first.Text, ",;\t|") {
		r.noteWarning(topic{kind: "separator"}, func() error {
			return fmt.Errorf("the line is one value, as SUFFIX=%s splits it at each %q", r.layout.Suffix, r.layout.Separator)
		})
	}
}

// reviewTitles tells of a field whose name stands over another column than the one that it reads, or that has no column.
func (r *reader) reviewTitles(titles [][]byte) {
	for _, i := range r.wanted {
		f := &r.fields[i]
		names := func(title []byte) bool { return bare(string(title)) == bare(f.Name) }
		if at := slices.IndexFunc(titles, names); at >= 0 && (i >= len(titles) || !names(titles[i])) {
			r.noteWarning(topic{kind: "titles"}, func() error {
				return fmt.Errorf("column %d is titled %s, but %s is read from column %d, its place in the Master File", at+1, source.Quote(string(titles[at])), f.Name, i+1)
			})
		} else if i >= len(titles) && len(titles) > 1 {
			r.noteWarning(topic{kind: "titles"}, func() error {
				return fmt.Errorf("there are %d titles, so the file seems to lack %s, which is column %d by the Master File", len(titles), f.Name, i+1)
			})
		}
	}
}

// bare returns the letters and digits of a name, in upper case.
func bare(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToUpper(c)
		}
		return -1
	}, name)
}

// reviewValues tells of the lines that a spreadsheet adds to its data.
func (r *reader) reviewValues(values [][]byte) {
	first := slices.IndexFunc(values, func(v []byte) bool { return len(v) > 0 })
	switch {
	case first < 0 && len(values) > 1:
		r.warnOfEmpty()
	case first >= 0 && isTotalLabel(values[first]):
		r.noteWarning(topic{kind: "total"}, func() error {
			return fmt.Errorf("the line is labelled %s, but counts as a record like the others", source.Quote(string(values[first])))
		})
	}
}

func (r *reader) warnOfEmpty() {
	r.noteWarning(topic{kind: "empty"}, func() error { return errors.New("the line has no values, but counts as a record") })
}

// isTotalLabel looks at the last letter first, as it is asked of every record.
func isTotalLabel(text []byte) bool {
	if last := text[len(text)-1]; last != 'l' && last != 'L' {
		return false
	}
	return bytes.EqualFold(text, []byte("total")) || bytes.EqualFold(text, []byte("grand total"))
}
