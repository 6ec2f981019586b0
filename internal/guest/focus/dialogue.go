package focus

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// errStop carries -EXIT and -QUIT out of every included file.
var errStop = errors.New("the procedure has ended")

// A frame is the state of one file of a procedure.
type frame struct {
	*session
	lines  []parse.Line
	labels map[string][]int // the lines that bear each label
	next   int              // the line to run
	loops  []*loop
}

// A loop is a -REPEAT that is under way. Its body runs from first to last, the line of its label.
type loop struct {
	first, last int
	again       func() (bool, error) // says whether there is another turn
}

func (s *session) procedure(lines []parse.Line) error {
	f := &frame{session: s, lines: lines, labels: map[string][]int{}}
	for i, line := range lines {
		if label := parse.LabelOf(line.Text); label != "" {
			f.labels[label] = append(f.labels[label], i)
		}
	}
	for f.next < len(lines) {
		at := f.next
		if err := cmp.Or(f.step(), s.run.Interrupted()); err != nil {
			return parse.Pos{Line: lines[at]}.Wrap(err)
		}
	}
	return nil
}

// take returns the next line, with .EVAL replaced.
func (f *frame) take() (line parse.Line, err error) {
	line = f.lines[f.next]
	if f.next++; !parse.IsComment(line.Text) {
		line.Text, err = parse.Evaluate(line.Text, f.lookup)
	}
	return line, err
}

// step runs or stacks the next line.
func (f *frame) step() error {
	at := f.next
	line, err := f.take()
	if err != nil || parse.IsComment(line.Text) {
		return err
	}
	if !parse.IsDirective(line.Text) {
		return f.stackLine(line)
	}
	lines := []parse.Line{line}
	for f.next < len(f.lines) && (parse.IsComment(f.lines[f.next].Text) || parse.Continues(lines, f.lines[f.next].Text)) {
		if line, err = f.take(); err != nil {
			return err
		}
		if !parse.IsComment(line.Text) {
			lines = append(lines, line)
		}
	}
	d, err := parse.ParseDirective(lines)
	if err != nil {
		return err
	}
	if jumped, err := f.directive(d); err != nil || jumped {
		return err
	}
	return f.endTurn(at)
}

func (f *frame) stackLine(line parse.Line) (err error) {
	if line.Text, err = f.substitute(line.Text); err != nil || strings.TrimSpace(line.Text) == "" {
		return err
	}
	if f.stack = append(f.stack, line); len(f.stack) == 1 && parse.RunsAlone(line.Text) {
		return f.runStack()
	}
	return nil
}

func (f *frame) compiler() *expr.Compiler {
	return &expr.Compiler{Run: f.run, Dialect: parse.Dialogue, Variable: f.lookup, Sites: f.sites}
}

func (f *frame) holds(e *parse.Expr) (bool, error) {
	test, err := f.compiler().Condition(e)
	return err == nil && test(nil), cmp.Or(err, f.run.Err)
}

func (f *frame) number(e *parse.Expr) (value.Value, error) {
	code, err := f.compiler().Number(e)
	if err != nil {
		return value.Value{}, err
	}
	v := code.Eval(nil)
	return v, f.run.Err
}

// directive runs one command, and reports whether it jumped to a label.
func (f *frame) directive(d *parse.Directive) (jumped bool, err error) {
	switch d.Verb {
	case "SET":
		text, err := f.compiler().Stored(d.Value)
		if err != nil {
			return false, err
		}
		return false, f.set(d.Variable, text)
	case "DEFAULT":
		return false, f.setDefaults(d.Defaults)
	case "TYPE":
		text, err := f.substitute(d.Text)
		if err != nil {
			return false, err
		}
		fmt.Fprintln(f.out, text)
		return false, f.out.Flush()
	case "GOTO", "IF":
		return f.branch(d.Branches)
	case "REPEAT":
		return false, f.repeat(d)
	case "INCLUDE":
		return false, f.include(d.File)
	case "RUN":
		return false, cmp.Or(f.closeFiles(false), f.runStack())
	case "EXIT":
		return false, cmp.Or(f.runStack(), errStop)
	case "QUIT":
		return false, errStop
	case "READ", "WRITE", "CLOSE":
		return false, f.fileDirective(d)
	}
	return false, nil
}

func (f *frame) setDefaults(defaults []parse.Default) error {
	for _, d := range defaults {
		name, err := f.nameOf(*d.Variable)
		if err == nil && !f.exists(name) {
			if !d.Quoted {
				d.Text, err = f.substitute(d.Text)
			}
			f.variables[name] = d.Text
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// find returns the next line that bears a label, or else the first.
func (f *frame) find(label string) (int, error) {
	label, err := f.word(label)
	if err != nil {
		return 0, err
	}
	lines := f.labels[parse.Upper(label)]
	if lines == nil {
		return 0, fmt.Errorf("there is no label -%s in this file", label)
	}
	i, _ := slices.BinarySearch(lines, f.next)
	return lines[i%len(lines)], nil
}

func (f *frame) branch(branches []parse.Branch) (jumped bool, err error) {
	for _, b := range branches {
		taken := true
		if b.When != nil {
			taken, err = f.holds(b.When)
		}
		if err != nil || taken && b.Target == "" {
			return false, err
		}
		if taken {
			f.next, err = f.find(b.Target)
			f.loops = slices.DeleteFunc(f.loops, func(l *loop) bool { return f.next < l.first || f.next > l.last })
			return true, err
		}
	}
	return false, nil
}

func (f *frame) repeat(d *parse.Directive) (err error) {
	l := &loop{first: f.next}
	if l.last, err = f.find(d.Target); err != nil {
		return err
	}
	switch {
	case l.last < l.first:
		return fmt.Errorf("the label -%s must come after -REPEAT", d.Target)
	case d.While != nil:
		l.again = func() (bool, error) { return f.holds(d.While) }
	case d.Times != nil:
		times, err := f.number(d.Times)
		left := times.Int()
		l.again = func() (bool, error) {
			left = max(left, 0) - 1
			return left >= 0, err
		}
	default:
		if l.again, err = f.counter(d); err != nil {
			return err
		}
	}
	f.loops = append(f.loops, l)
	return f.endTurn(l.last)
}

// counter returns the test of -REPEAT ... FOR, which also moves the variable on.
func (f *frame) counter(d *parse.Directive) (func() (bool, error), error) {
	from, fromErr := f.number(d.From)
	to, toErr := f.number(d.To)
	step, stepErr := f.number(d.Step)
	direction := value.Compare(step, value.Int(0))
	if err := cmp.Or(fromErr, toErr, stepErr); err != nil {
		return nil, err
	} else if direction == 0 {
		return nil, errors.New("STEP is 0, so the loop would never end")
	}
	started := false
	return func() (bool, error) {
		at := from
		if started {
			current, err := f.number(&parse.Expr{Op: parse.Amper, Pos: d.Pos, Variable: d.Variable})
			if err != nil {
				return false, err
			}
			at = current.Add(step)
		}
		started = true
		return value.Compare(at, to) != direction, f.set(d.Variable, at.String())
	}, nil
}

// endTurn starts the next turn of the loops that end at a line, or leaves them.
func (f *frame) endTurn(line int) error {
	for n := len(f.loops); n > 0 && f.loops[n-1].last == line; n-- {
		l := f.loops[n-1]
		if again, err := l.again(); again || err != nil {
			f.next = l.first
			return err
		}
		f.loops, f.next = f.loops[:n-1], max(f.next, line+1)
	}
	return nil
}

func (f *frame) include(name string) error {
	name, err := f.word(name)
	if err != nil {
		return err
	}
	if f.depth++; f.depth > limits.Includes {
		return fmt.Errorf("-INCLUDE nests more than %d deep", limits.Includes)
	}
	defer func() { f.depth-- }()
	name = sandbox.WithExtension(name, ".fex")
	lines, err := f.catalog.ReadLines(strings.ToLower(name), name)
	if err != nil {
		return err
	}
	return f.procedure(lines)
}
