package focus

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/charset"
)

// An openFile is a file that -READ or -WRITE has opened.
type openFile struct {
	file    *os.File       // nil for a held table
	reader  *source.Reader // nil if it is open for writing
	length  int            // of each record, if they have no line ends
	noClose bool

	fields  []*data.Field   // of a data source that -READFILE has opened
	records [][]value.Value // that it has yet to give
}

func (s *session) closeFile(name string) error {
	f := s.open[name]
	delete(s.open, name)
	if f == nil || f.file == nil {
		return nil
	}
	return f.file.Close()
}

// closeFiles closes the open files; without all, only those not marked NOCLOSE.
func (s *session) closeFiles(all bool) (err error) {
	for name, f := range s.open {
		if all || !f.noClose {
			err = cmp.Or(err, s.closeFile(name))
		}
	}
	return err
}

func (s *session) fileDirective(d *parse.Directive) error {
	name, err := s.word(d.File)
	name = parse.Upper(name)
	switch {
	case err != nil:
		return err
	case d.Verb == "CLOSE" && name == "*":
		return s.closeFiles(true)
	case d.Verb == "CLOSE":
		return s.closeFile(name)
	}
	f, err := s.fileFor(name, d.Verb == "READ")
	if err != nil {
		return err
	}
	f.noClose = f.noClose || d.NoClose
	if d.Verb == "READ" {
		return s.readLine(f, d.Pieces)
	}
	text, err := s.substitute(d.Text)
	if err != nil {
		return err
	}
	return s.writeLine(name, text)
}

// fileFor returns the file with a name, which it opens unless it is open for reading or writing as wanted.
func (s *session) fileFor(name string, reading bool) (*openFile, error) {
	if f := s.open[name]; f != nil && f.fields == nil && reading == (f.reader != nil) {
		return f, nil
	}
	open := s.openForWriting
	if reading {
		open = s.openForReading
	}
	if err := s.closeFile(name); err != nil {
		return nil, err
	}
	f, err := open(name)
	if err == nil {
		s.open[name] = f
	}
	return f, err
}

func (s *session) writeLine(name, text string) error {
	f, err := s.fileFor(name, false)
	if err != nil {
		return err
	}
	if f.length > 0 {
		text = value.Padded(text, f.length).String()
	} else {
		text += "\n"
	}
	_, err = f.file.WriteString(text)
	return err
}

func (s *session) openForWriting(name string) (*openFile, error) {
	def, err := s.catalog.File(name)
	if err != nil {
		return nil, err
	}
	s.catalog.FileDef(def) // from now on the file is the data, and not what HOLD kept
	mode := os.O_TRUNC
	if def.Append {
		mode = os.O_APPEND
	}
	path, err := s.pathToWrite(def.Path)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	return &openFile{file: file, length: def.Length}, err
}

func (s *session) openForReading(name string) (*openFile, error) {
	if held := s.catalog.Held(name); held != nil && !held.Saved {
		var lines bytes.Buffer
		flat := request.FlatOf(held, &s.run.Settings.Settings)
		widths, err := flat.Widths(false)
		if err == nil {
			err = flat.Write(&lines, data.Layout{}, widths)
		}
		return &openFile{reader: source.NewReader(&lines, source.Format{KeepEmpty: true})}, err
	}
	def, err := s.catalog.File(name)
	if err != nil {
		return nil, err
	}
	file, err := s.catalog.OpenFile(def.Path)
	if err != nil {
		return nil, err
	}
	in := io.Reader(file)
	if def.Length == 0 {
		if in, err = source.NewDecoder(file, charset.Raw); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return &openFile{file: file, reader: source.NewReader(in, source.Format{KeepEmpty: true, RecordLength: def.Length})}, nil
}

func (s *session) readLine(f *openFile, pieces []parse.Piece) error {
	record, err := f.reader.Next()
	if errors.Is(err, io.EOF) {
		s.variables["&IORETURN"] = "1"
		return nil
	} else if err != nil {
		return err
	}
	s.variables["&IORETURN"] = "0"
	line := string(record.Text)
	for i, piece := range pieces {
		width := cmp.Or(piece.Width, len(line))
		if piece.Width == 0 && (i < len(pieces)-1 || i > 0 && pieces[i-1].Width == 0) { // values between commas
			var text string
			text, line, _ = strings.Cut(line, ",")
			if err := s.set(piece.Variable, charset.String(strings.TrimSpace(text)), true); err != nil {
				return err
			}
			continue
		}
		if err := s.set(piece.Variable, charset.String(value.Padded(line, width).String()), true); err != nil {
			return err
		}
		line = line[min(width, len(line)):]
	}
	return nil
}

// readFile gives each field of the next record of a data source to the variable of its name.
func (s *session) readFile(d *parse.Directive) error {
	name, err := s.word(d.File)
	if err != nil {
		return err
	}
	name = parse.Upper(name)
	f := s.open[name]
	if f == nil || f.fields == nil {
		if err := cmp.Or(s.closeFile(name), s.runStack()); err != nil {
			return err
		}
		if f, err = s.openRecords(name); err != nil {
			return err
		}
		s.open[name] = f
	}
	if len(f.records) == 0 {
		s.variables["&IORETURN"] = "1"
		return nil
	}
	s.variables["&IORETURN"] = "0"
	for i, field := range f.fields {
		text := s.run.Plain(f.records[0][i], field.Format)
		if field.Format.Kind == value.Alpha {
			text = value.Justify(text, field.Format.Width, false)
		}
		s.assign("&"+field.Name, text, true)
	}
	f.records = f.records[1:]
	return nil
}

// openRecords reads a data source for -READFILE, which keeps its place over -RUN.
func (s *session) openRecords(name string) (*openFile, error) {
	view, err := s.catalog.Open(name)
	if err != nil {
		return nil, err
	}
	f := &openFile{noClose: true}
	if f.fields, err = view.UseAll(); err != nil {
		return nil, err
	}
	return f, view.Scan(-1, func(record []value.Value) bool {
		var values []value.Value
		for _, field := range f.fields {
			values = append(values, record[field.Index])
		}
		f.records = append(f.records, values)
		return true
	})
}
