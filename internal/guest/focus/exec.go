package focus

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var (
	// errExit carries -EXIT out of every included file, to the end of the procedure that EX or the user started.
	errExit = errors.New("the procedure has ended")
	// errQuit carries -QUIT out of every procedure.
	errQuit = errors.New("the run has ended")
)

// procedureName returns the name of a procedure without its folder and extension.
func procedureName(file string) string {
	name := path.Base(filepath.ToSlash(file))
	return strings.TrimSuffix(name, path.Ext(name))
}

// whole runs a procedure to its end, and then what it has left on the stack.
func (s *session) whole(file string, lines []parse.Line) error {
	s.variables["&FOCFEXNAME"] = procedureName(file)
	s.variables["&FOCFOCEXEC"] = procedureName(file)
	err := s.procedure(lines)
	if err == nil {
		err = s.runStack()
	}
	if err == nil || errors.Is(err, errExit) {
		return s.endForm()
	}
	return err
}

// nested reads a procedure and hands it to run.
func (s *session) nested(name string, run func(lines []parse.Line) error) error {
	if s.depth == limits.Includes {
		return fmt.Errorf("-INCLUDE or EX nests more than %d deep", limits.Includes)
	}
	s.depth++
	defer func() { s.depth-- }()
	name = sandbox.WithExtension(name, ".fex")
	lines, err := s.catalog.ReadLines(strings.ToLower(name), name)
	if err != nil {
		return err
	}
	return run(lines)
}

// exec runs a procedure that sees its parameters and the shared variables, and none of its caller's own.
func (s *session) exec(e *parse.Exec) error {
	caller := s.scope
	s.scope = newScope()
	s.share(caller)
	for name, text := range e.Parameters {
		s.assign(name, text, len(caller.foreign) > 0)
	}
	err := s.nested(e.File, func(lines []parse.Line) error { return s.whole(e.File, lines) })
	caller.share(s.scope)
	s.scope = caller
	return err
}

// putLines takes the lines that EX -LINES stores, and stores them once the commands before it have run.
func (f *frame) putLines(put *parse.Put) error {
	lines, after, err := linesOfPut(put, f.lines[f.next:])
	if err != nil {
		return err
	}
	f.next += after
	known := maps.Clone(f.variables)
	for i, line := range lines {
		if !parse.IsDirective(line.Text) {
			lines[i].Text = parse.SubstituteSome(line.Text, f.lookup, func(v parse.Variable) bool {
				_, set := known[v.Name]
				return set
			})
		}
	}
	if err := f.runStack(); err != nil {
		return err
	}
	return f.put(put, lines)
}

// linesOfPut returns a copy of the first of rest that belong to EX -LINES, and how many lines to pass over.
func linesOfPut(put *parse.Put, rest []parse.Line) (lines []parse.Line, after int, err error) {
	if put.Lines == 0 {
		for i, line := range rest {
			if strings.EqualFold(strings.TrimSpace(line.Text), "EDAPUT*") {
				return append(lines, rest[:i]...), i + 1, nil
			}
		}
		return nil, 0, errors.New("EX -LINES * has no line EDAPUT* to end it")
	}
	count := put.Lines - 1
	if count > len(rest) {
		return nil, 0, fmt.Errorf("EX -LINES %d wants %d more lines, but the file has %d", put.Lines, count, len(rest))
	}
	// Some procedures do not count the EX line. Their last line is then one that could start no command.
	if count < len(rest) {
		text := strings.TrimSpace(rest[count].Text)
		if count == 0 || strings.EqualFold(text, "END") || strings.HasSuffix(text, "$") && !parse.IsDirective(text) {
			count++
		}
	}
	return append(lines, rest[:count]...), count, nil
}
