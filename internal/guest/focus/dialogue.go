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
)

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
		if label := parse.LabelOf(parse.Plain(line.Text)); label != "" {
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
	f.next++
	if !parse.IsComment(line.Text) && (f.form == nil || parse.IsCommand(line.Text)) {
		line.Text, err = parse.Evaluate(line.Text, f.lookup)
	}
	return line, err
}

// step runs or stacks the next line.
func (f *frame) step() error {
	at := f.next
	f.readForeign = false
	line, err := f.take()
	if err != nil || parse.IsComment(line.Text) {
		return err
	}
	line.Text = parse.Plain(line.Text)
	if f.form != nil && !parse.IsCommand(line.Text) {
		return f.formLine(line.Text)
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
	if line.Text, err = f.substituteStacked(line.Text); err != nil || strings.TrimSpace(line.Text) == "" {
		return err
	}
	if parse.HoldsNone(line.Text) {
		return nil
	}
	put, err := parse.ParsePut(line)
	if err != nil {
		return err
	}
	if put != nil {
		return f.putLines(put)
	}
	f.stack = append(f.stack, line)
	if len(f.stack) == 1 && parse.RunsAlone(line.Text) {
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

const remarkWarning = "-%s is no command, so it is taken for a label and the rest of its line for a remark"

// directive runs one command, and reports whether it jumped to a label.
func (f *frame) directive(d *parse.Directive) (jumped bool, err error) {
	if d.Remark {
		f.warn(d.Pos, remarkWarning, d.Label)
	}
	switch d.Verb {
	case "SET":
		text, err := f.compiler().Stored(d.Value)
		if err != nil {
			return false, err
		}
		return false, f.set(d.Variable, text, f.readForeign)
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
		return false, cmp.Or(f.runStack(), stop(d, errExit))
	case "QUIT":
		return false, stop(d, errQuit)
	case "PROMPT":
		return false, f.prompt(d.Variable)
	case "HTMLFORM":
		return false, f.formDirective(d)
	case "READFILE":
		return false, f.readFile(d)
	case "STATE":
		name, err := f.word(d.File)
		if err != nil {
			return false, err
		}
		return false, f.query(&parse.Query{Pos: d.Pos, Subject: "STATE", File: name})
	case "?":
		return false, f.ask(d)
	case "READ", "WRITE", "CLOSE":
		return false, f.fileDirective(d)
	}
	return false, nil
}

// stop returns the error that ends a procedure: ending, unless the procedure says that it has failed.
func stop(d *parse.Directive, ending error) error {
	if d.Status != 0 {
		return fmt.Errorf("the procedure ended with the code %d", d.Status)
	}
	return ending
}

// ask runs -? &start, which lists variables, or -? SET parameter &variable, which reads a setting.
func (f *frame) ask(d *parse.Directive) error {
	words := strings.Fields(parse.Upper(d.Text))
	switch {
	case len(words) == 3 && words[0] == "SET" && parse.VariableName(words[2]) == words[2]:
		text, err := f.settingText(words[1])
		f.assign(words[2], text, false)
		return err
	case len(words) > 0 && strings.HasPrefix(words[0], "&"):
		f.listVariables(words[0])
		return nil
	}
	return f.query(&parse.Query{Pos: d.Pos, Subject: strings.Join(words, " ")})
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
		if ending := parse.Upper(b.Target); taken && f.labels[ending] == nil && (ending == "EXIT" || ending == "QUIT") {
			return f.directive(&parse.Directive{Verb: ending})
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
		return value.Compare(at, to) != direction, f.set(d.Variable, at.String(), false)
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
	defer func(outer string) { f.variables["&FOCINCLUDE"] = outer }(f.variables["&FOCINCLUDE"])
	f.variables["&FOCINCLUDE"] = procedureName(name)
	return f.nested(name, f.procedure)
}
