package table

import (
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/point"
	"github.com/v4lang/v4lang/internal/source"
)

// Input is a file, or the text of a Data command, to be read through a table.
type Input struct {
	Name   string // for messages
	Reader io.Reader
	Size   int64 // in bytes, if it is known
	// Continued joins a line that ends in a backslash to the next.
	Continued bool
	// Filter, if set, stands in for the table's own.
	Filter point.Point
}

// editor gives the text of a file after Continued and Filter. Each Read edits no more lines than
// it must, so that the filter sees what the macros of the rows before it have done.
type editor struct {
	lines     *source.Reader
	continued bool
	filter    func(line string) ([]string, error)
	line      int // the file's number of the last line read
	ready     strings.Reader
	failure   error // of the filter
}

func (e *editor) Read(p []byte) (int, error) {
	for e.ready.Len() == 0 {
		line, err := e.next()
		if err != nil {
			return 0, err
		}
		lines := []string{line}
		if e.filter != nil {
			if lines, e.failure = e.filter(line); e.failure != nil {
				return 0, e.failure
			}
		}
		if len(lines) > 0 {
			e.ready.Reset(strings.Join(lines, "\n") + "\n")
		}
	}
	return e.ready.Read(p)
}

func (e *editor) next() (string, error) {
	var line []byte
	for first := true; ; first = false {
		rec, err := e.lines.Next()
		if err == io.EOF && !first {
			return string(line), nil
		} else if err != nil {
			return "", err
		}
		e.line, line = rec.Line, append(line, rec.Text...)
		if !e.continued || len(rec.Text) == 0 || line[len(line)-1] != '\\' || len(line) > source.MaxRecord {
			return string(line), nil
		}
		line = line[:len(line)-1]
	}
}
