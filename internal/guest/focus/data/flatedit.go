package data

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// commitFlat rewrites a flat file. The lines and the values that have not changed stay as they are written.
func (s *Store) commitFlat() error {
	old, err := s.flatText()
	if err != nil {
		return err
	}
	ending := "\n"
	if bytes.Contains(old, []byte("\r\n")) {
		ending = "\r\n"
	}
	var lines []string
	for line := range strings.Lines(string(old)) {
		lines = append(lines, strings.TrimRight(line, "\r\n")+ending)
	}
	if len(lines) == 0 && s.m.layout.Titled {
		var titles []string
		for _, f := range s.m.fields {
			titles = append(titles, s.m.layout.Quote(f.Name))
		}
		lines = append(lines, strings.Join(titles, s.m.layout.Separator)+ending)
	}
	for _, in := range s.changed {
		if in.added {
			lines = append(lines, "")
			in.line = len(lines)
		}
		if err := s.rewrite(lines[in.line-1:], in, ending); err != nil {
			return err
		}
	}
	if err := s.replaceFile(func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(lines, ""))
		return err
	}); err != nil {
		return err
	}
	s.renumber(lines)
	return nil
}

// flatText returns the contents of a file that we know how to write.
func (s *Store) flatText() ([]byte, error) {
	m := s.m
	binary := slices.ContainsFunc(m.fields, func(f storedField) bool { return f.kind != 'A' || f.prefix > 0 })
	if m.isNested() || m.ebcdic || binary || s.length > 0 {
		return nil, fmt.Errorf("cannot change %s: of flat files, only those with one segment and lines of plain text can be", m.name)
	}
	if s.read == nil {
		return nil, nil
	}
	file, err := s.OpenFile(s.paths...)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if bytes.IndexByte(text, 0) >= 0 || bytes.Count(text, []byte("\r")) > bytes.Count(text, []byte("\r\n")) {
		return nil, fmt.Errorf("cannot change %s, which is packed, in UTF-16, or has lines that end in CR; save it as plain text", s.paths[0])
	}
	return text, err
}

// rewrite puts an instance in place of the record that starts lines, and empties any other lines of that record.
func (s *Store) rewrite(lines []string, in *Instance, ending string) (err error) {
	text := lines[0]
	for n := 1; n < len(lines) && s.m.layout.isOpen(text); n++ {
		text, lines[n] = text+lines[n], ""
	}
	if in.deleted {
		lines[0] = ""
		return nil
	}
	mark := ""
	if rest, marked := strings.CutPrefix(text, "\ufeff"); marked {
		mark, text = "\ufeff", rest
	}
	cells := s.cells(strings.TrimSuffix(text, ending))
	for i, v := range in.Values {
		if in.added || value.Compare(v, in.before[i]) != 0 {
			if cells[i], err = s.cell(&s.m.fields[i], v); err != nil {
				return err
			}
		}
	}
	lines[0] = mark + strings.Join(cells, s.m.layout.Separator) + ending
	return nil
}

// cells cuts a record into the text of each field, as it is written, and whatever follows them.
func (s *Store) cells(text string) (cells []string) {
	if layout := s.m.layout; layout.Separator != "" {
		cells = layout.pieces(text)
		if n := len(cells); strings.TrimSpace(cells[n-1]) == "$" {
			return slices.Insert(cells, n-1, make([]string, max(0, len(s.m.fields)-n+1))...)
		}
		return append(cells, make([]string, max(0, len(s.m.fields)-len(cells)))...)
	}
	for _, f := range s.m.fields {
		cells = append(cells, value.Padded(text, f.size).String())
		text = text[min(f.size, len(text)):]
	}
	return append(cells, text)
}

// cell returns a value as the file has it.
func (s *Store) cell(f *storedField, v value.Value) (string, error) {
	format := f.Format
	if date, ok := s.fullOrLegacyDate(v, f); ok {
		v, format = f.date.FromCivil(date), *f.date
	}
	text := s.run.Plain(v, format)
	if format.Summable() && !v.IsMissing() && len(v.String()) <= max(f.size, format.Width) {
		if written, _ := value.ParseNumber(text); value.Compare(written, v) != 0 && format.Kind != value.Single {
			text = v.String() // the field holds more decimals than it shows
		}
	}
	switch {
	case s.m.layout.Separator != "" && v.IsText():
		return s.m.layout.Quote(text), s.m.layout.Check(text)
	case s.m.layout.Separator != "":
		return text, nil
	case len(text) > f.size || strings.ContainsAny(text, "\r\n"):
		return "", fmt.Errorf("%s does not fit the %d bytes that %s has in the file", source.Quote(text), f.size, f.Name)
	}
	return value.Justify(text, f.size, format.IsNumber()), nil
}

func (s *Store) fullOrLegacyDate(v value.Value, f *storedField) (value.Civil, bool) {
	if f.date == nil || v.IsMissing() {
		return value.Civil{}, false
	}
	return s.run.Civil(v, f.Format)
}

// renumber gives each instance its line in the file that has been written from lines.
func (s *Store) renumber(lines []string) {
	starts := make([]int, len(lines))
	next := 1
	for i, line := range lines {
		starts[i] = next
		next += strings.Count(line, "\n")
	}
	for _, in := range s.Instances(s.top, s.m.segments[0]) {
		in.line = starts[in.line-1]
	}
}
