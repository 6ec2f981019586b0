package layout

import (
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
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
	lines syntax.Lines
	line  int // the file's number of the last line read
	ready strings.Reader
	err   error
}

// newEditor returns nil if there is nothing to edit.
func newEditor(c *eval.Ctx, t *Table, in Input, text io.Reader) *editor {
	filter := in.Filter
	if !filter.Valid() {
		filter = t.Filter
	}
	if !filter.Valid() && !in.Continued {
		return nil
	}
	e, lines := new(editor), source.NewReader(text, source.Format{KeepEmpty: true})
	e.lines = Edit(c, func() (string, error) {
		rec, err := lines.Next()
		if err == io.EOF {
			return "", err
		} else if err != nil {
			return "", source.InFile(in.Name, err)
		}
		e.line = rec.Line
		return string(rec.Text), nil
	}, in.Continued, filter)
	return e
}

func (e *editor) Read(p []byte) (int, error) {
	if e.ready.Len() == 0 {
		var line string
		if line, e.err = e.lines(); e.err != nil {
			return 0, e.err
		}
		e.ready.Reset(line + "\n")
	}
	return e.ready.Read(p)
}

// Edit applies Include's options Continued and Filter to the lines of a program or of data.
func Edit(c *eval.Ctx, lines syntax.Lines, continued bool, filter point.Point) syntax.Lines {
	if continued {
		lines = joined(lines)
	}
	if !filter.Valid() {
		return lines
	}
	var pending []string
	return func() (string, error) {
		for len(pending) == 0 {
			line, err := lines()
			if err == nil {
				pending, err = filtered(c, filter, line)
			}
			if err != nil {
				return "", err
			}
		}
		line := pending[0]
		pending = pending[1:]
		return line, nil
	}
}

func joined(lines syntax.Lines) syntax.Lines {
	return func() (string, error) {
		var whole strings.Builder
		for {
			line, err := lines()
			if err == io.EOF && whole.Len() > 0 {
				return whole.String(), nil
			}
			start, more := strings.CutSuffix(line, `\`)
			whole.WriteString(start)
			if err != nil || !more {
				return whole.String(), err
			}
			if whole.Len() > limits.Line {
				return "", eval.Fatalf("the joined line is longer than the limit of " + limits.LineSize)
			}
		}
	}
}

// filtered returns the lines that take a line's place. The filter may itself change Alpha in the context.
func filtered(c *eval.Ctx, filter point.Point, line string) ([]string, error) {
	c.PushNamed("")
	defer c.PopNamed("")
	if err := c.SetGlobal(c.Alpha.Text(line)); err != nil {
		return nil, err
	}
	p, err := c.Body(filter)
	for err == nil && c.IsWord(p, "Retry") {
		p, err = c.Body(filter)
	}
	if err != nil {
		return nil, err
	}
	if !p.IsText() && !p.IsList() {
		if keep, err := c.AsBool(p); !keep {
			return nil, err
		}
		return []string{c.Current(c.Alpha).Plain()}, nil
	}
	points, err := c.AsPoints(p)
	lines := make([]string, len(points))
	for i, each := range points {
		lines[i] = each.Plain()
	}
	return lines, err
}
