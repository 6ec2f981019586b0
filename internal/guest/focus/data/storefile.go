package data

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// The file that stands for a FOCUS database. docs/focus-data.md describes it.
const (
	StoreExtension = ".v4f"
	storeMark      = "V4F"
	storeVersion   = 1
)

// Create makes a data source empty.
func (c *Catalog) Create(command *parse.CreateFile) error {
	m, err := c.editable(command.File)
	if err != nil {
		return err
	}
	s := &Store{origin: c.home(m), top: &Instance{}}
	s.read = s.stat()
	switch {
	case s.place == inMemory:
		m.held.Rows = nil
		return nil
	case s.place == inDatabase:
		return s.createTable(command.Drop)
	case s.place == inFlatFile && (s.read == nil || command.Drop):
		return s.replaceFile(func(io.Writer) error { return nil })
	case s.place != inStore:
		return fmt.Errorf("CREATE FILE would empty %s, which is not a FOCUS database; remove it first if that is meant", Base(s.paths[0]))
	case !m.isFocus():
		c.warnOnce("warning: %s has SUFFIX=%s, but with no database to reach it is kept in %s", m.name, m.suffix, Base(s.paths[0]))
	}
	return s.replaceFile(s.writeFile)
}

// WriteStore writes a held table as the file of a FOCUS database with one segment.
func WriteStore(w io.Writer, name string, t *Table) error {
	s := &Store{origin: &origin{m: masterOf(name, t)}, top: &Instance{}}
	for _, row := range t.Rows {
		s.attach(s.top, s.m.segments[0], row)
	}
	return s.writeFile(w)
}

// replaceFile gives the data file new contents, whole or not at all.
func (s *Store) replaceFile(fill func(io.Writer) error) error {
	path, err := s.writable()
	if err != nil {
		return err
	}
	err = atomicfile.Write(path, func(w io.Writer) error {
		if err := fill(w); err != nil {
			return err
		}
		return s.unchanged()
	})
	if err == nil {
		s.read = s.stat()
	}
	return err
}

// kindOf names what the values of a format are. A file can be read by any format of the same kind.
func kindOf(f value.Format) string {
	switch {
	case f.IsText():
		return "text"
	case f.IsNumber():
		return "number"
	case f.Kind == value.DateTime:
		return "moment"
	case f.IsFullDate():
		return "day"
	}
	return "date:" + strings.Map(func(c rune) rune {
		if strings.ContainsRune("YQMDW", c) {
			return c
		}
		return -1
	}, f.String())
}

// heading returns the lines that describe the segments.
func (m *master) heading() (lines []string) {
	for _, s := range m.segments {
		line := "segment -1"
		if s.Parent != nil {
			line = "segment " + strconv.Itoa(s.Parent.number)
		}
		for _, f := range m.fields[s.first:s.end] {
			line += " " + strconv.Quote(f.Name) + " " + kindOf(f.Format)
		}
		lines = append(lines, line)
	}
	return lines
}

func (s *Store) writeFile(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s %d\n%s\n", storeMark, storeVersion, strings.Join(s.m.heading(), "\n"))
	count := 0
	var line []byte
	var write func(parent *Instance, segment *Segment)
	write = func(parent *Instance, segment *Segment) {
		for _, in := range s.Instances(parent, segment) {
			line = strconv.AppendInt(line[:0], int64(segment.number), 10)
			for i, v := range in.Values {
				line = appendStored(append(line, '\t'), v, s.m.fields[segment.first+i].Format)
			}
			out.Write(append(line, '\n'))
			count++
			for _, child := range segment.Children {
				write(in, child)
			}
		}
	}
	write(s.top, s.m.segments[0])
	fmt.Fprintf(out, "end %d\n", count)
	return out.Flush()
}

func appendStored(line []byte, v value.Value, f value.Format) []byte {
	switch {
	case v.IsMissing():
		return append(line, '.')
	case f.Kind == value.Alpha:
		return strconv.AppendQuote(line, v.Trimmed())
	case v.IsText():
		return strconv.AppendQuote(line, v.String())
	case f.Kind == value.Date && v == f.Zero():
		return append(line, '-')
	}
	return append(line, v.String()...)
}

func parseStored(text string, f value.Format) (value.Value, error) {
	switch {
	case text == ".":
		return value.Missing(), nil
	case text == "-":
		return f.Zero(), nil
	case f.IsText():
		text, err := strconv.Unquote(text)
		return f.FitText(value.Text(text)), err
	}
	n, ok := value.ParseNumber(text)
	switch {
	case !ok:
		return n, strconv.ErrSyntax
	case f.Kind == value.DateTime:
		return n, nil
	}
	return f.FitNumber(n)
}

func (s *Store) readFile() error {
	file, err := s.OpenFile(s.paths...)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 4*limits.Line)
	next := func() string {
		s.line++
		lines.Scan()
		return lines.Text()
	}
	if err := s.checkHeading(next); err != nil {
		return fmt.Errorf("%s: %w", Base(file.Name()), err)
	}
	latest := make([]*Instance, len(s.m.segments))
	record := expr.Blank(len(s.m.fields))
	for count := 0; ; count++ {
		line := next()
		if line == "end "+strconv.Itoa(count) {
			return nil
		}
		if err := s.readInstance(strings.Split(line, "\t"), latest, record); err != nil {
			return fmt.Errorf("%s:%d: the file is damaged or cut short (%w); make it again with CREATE FILE", Base(file.Name()), s.line, err)
		}
	}
}

func (s *Store) checkHeading(next func() string) error {
	switch mark, version, _ := strings.Cut(next(), " "); {
	case mark != storeMark:
		return errors.New("this is not a file that CREATE FILE or HOLD FORMAT FOCUS made")
	case version != strconv.Itoa(storeVersion):
		return fmt.Errorf("the file has version %.20s, which needs a later v4", version)
	}
	for i, want := range s.m.heading() {
		if next() != want {
			return fmt.Errorf("the fields of %s in the Master File are not those that the file was made with; put them back, or make it again with CREATE FILE", s.m.segments[i].Name)
		}
	}
	return nil
}

func (s *Store) readInstance(items []string, latest []*Instance, record []value.Value) error {
	n, err := strconv.Atoi(items[0])
	if err != nil || n < 0 || n >= len(latest) {
		return errors.New("the line starts with no segment's number")
	}
	segment, parent := s.m.segments[n], s.top
	if segment.Parent != nil {
		parent = latest[segment.Parent.number]
	}
	if parent == nil || len(items)-1 != segment.end-segment.first {
		return fmt.Errorf("the line is no instance of %s", segment.Name)
	}
	for i, text := range items[1:] {
		f := &s.m.fields[segment.first+i]
		if record[f.Index], err = parseStored(text, f.Format); err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	latest[n] = s.attach(parent, segment, record)
	return nil
}
