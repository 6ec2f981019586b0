package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// An Effect says what comes of a finding when the procedure runs.
type Effect uint8

const (
	Stops   Effect = iota // the run ends with an error
	Differs               // it goes on, with a warning
	Unknown               // it depends on the value of a variable
)

// A Finding is something in a procedure that is not supported.
type Finding struct {
	File   string
	Line   int
	Effect Effect
	What   string
}

// stranger stands for the value of a variable that only a run could tell. It passes for a name, and with quotes for a text.
const stranger = "UNKNOWN_"

// A checker reads a procedure from top to bottom, taking every branch and running nothing.
type checker struct {
	*session // holds the values that variables first get, and takes the settings
	survey   parse.Survey
	guessed  map[parse.Line]bool // the lines, without their text, that have a stranger in them
	findings []Finding
}

// Check returns what a procedure has that is not supported, in the order of its lines. It reads only the
// procedure and its Master Files. Those that it includes or executes need a check of their own.
func Check(name string, source io.Reader, guard *sandbox.Guard) ([]Finding, error) {
	lines, err := data.Lines(name, source)
	if err != nil {
		return nil, err
	}
	c := &checker{session: newSession(Options{Guard: guard}), guessed: map[parse.Line]bool{}}
	defer c.catalog.Close()
	c.read(lines)
	c.survey.AddCommands(c.stack)
	for _, fault := range c.survey.Faults {
		c.note(fault.Pos, Stops, fault.Err)
	}
	for _, command := range c.survey.Commands {
		c.command(command)
	}
	c.mentions()
	slices.SortStableFunc(c.findings, func(a, b Finding) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return slices.Compact(c.findings), nil
}

// note adds a finding, unless err is nil.
func (c *checker) note(pos parse.Pos, effect Effect, err error) {
	if placed, ok := errors.AsType[*parse.Error](err); ok {
		pos, err = placed.Pos, placed.Err
	}
	if err == nil {
		return
	}
	what := err.Error()
	if c.guessed[parse.Line{File: pos.File, Number: pos.Number}] {
		effect, what = Unknown, "the line cannot be checked without the values of its variables"
	}
	c.findings = append(c.findings, Finding{pos.File, pos.Number, effect, what})
}

// read parses the commands of Dialogue Manager, and stacks the other lines.
func (c *checker) read(lines []parse.Line) {
	inPage := false
	for len(lines) > 0 {
		line := lines[0]
		lines = lines[1:]
		line.Text = parse.Plain(line.Text)
		switch {
		case parse.IsComment(line.Text) || inPage && !parse.IsCommand(line.Text):
		case !parse.IsDirective(line.Text):
			lines = c.stackLine(line, lines)
		default:
			whole := []parse.Line{c.replaced(line, parse.Evaluate)}
			for ; len(lines) > 0 && (parse.IsComment(lines[0].Text) || parse.Continues(whole, lines[0].Text)); lines = lines[1:] {
				if !parse.IsComment(lines[0].Text) {
					whole = append(whole, c.replaced(lines[0], parse.Evaluate))
				}
			}
			if d := c.survey.AddDirective(whole); d != nil {
				c.directive(d)
				inPage = inPage && d.Verb != "HTMLFORM" || d.Verb == "HTMLFORM" && strings.HasPrefix(parse.Upper(d.Text), "BEGIN")
			}
		}
	}
}

// replaced returns a line with the values that are known, and strangers for the rest.
func (c *checker) replaced(line parse.Line, replace func(string, parse.Lookup) (string, error)) parse.Line {
	line.Text, _ = replace(line.Text, func(v parse.Variable) (string, error) {
		text, err := c.lookup(v)
		if err != nil {
			c.guessed[parse.Line{File: line.File, Number: line.Number}] = true
			text = stranger
		}
		return text, nil
	})
	return line
}

// stackLine stacks a line, and returns the rest without any that it takes for its own.
func (c *checker) stackLine(line parse.Line, rest []parse.Line) []parse.Line {
	line = c.replaced(line, parse.Substitute)
	put, err := parse.ParsePut(line)
	after := 0
	if put != nil && err == nil {
		_, after, err = linesOfPut(put, rest)
	} else if text := strings.TrimSpace(line.Text); err == nil && text != "" && !parse.HoldsNone(text) {
		c.stack = append(c.stack, line)
	}
	c.note(parse.Pos{Line: line}, Stops, err)
	return rest[after:]
}

// directive keeps the value of a variable if it is a constant.
func (c *checker) directive(d *parse.Directive) {
	switch {
	case d.Verb == "DEFAULT":
		_ = c.setDefaults(d.Defaults) // one that needs an unknown value stays unknown
	case d.Verb == "SET" && slices.Contains([]parse.Op{parse.Text, parse.Number, parse.Word}, d.Value.Op):
		_ = c.set(d.Variable, d.Value.Text, false)
	case d.Verb == "SET":
		delete(c.variables, d.Variable.Name)
	case d.Remark:
		c.note(d.Pos, Differs, fmt.Errorf(remarkWarning, d.Label))
	case d.Verb == "HTMLFORM":
		c.note(d.Pos, Stops, checkForm(d.Text))
	}
}

func (c *checker) command(command parse.Command) {
	switch command := command.(type) {
	case *parse.Set:
		c.checkSettings(command.Settings)
	case *parse.App:
		c.note(command.Pos, Stops, checkApp(command))
		if slices.Contains([]string{"PATH", "PREPENDPATH", "APPENDPATH", "MAP"}, command.Verb) {
			c.note(command.Pos, Stops, c.app(command))
		}
	case *parse.Compound:
		c.checkOutput(command.Output)
	case *parse.Request:
		c.checkSettings(command.Settings)
		c.checkOutput(command.Output)
		if command.Placed {
			c.note(command.Pos, Differs, errors.New(placedWarning))
		}
		if _, err := c.catalog.Open(command.File); !errors.Is(err, fs.ErrNotExist) { // a run may make it
			c.note(command.Pos, Stops, err)
		}
	}
}

func (c *checker) checkSettings(settings []parse.Setting) {
	for _, setting := range settings {
		if setting.Name == "FILTER" || setting.Name == "HDAY" { // they need what a run would have declared or written
			continue
		}
		c.ignored = nil
		c.note(setting.Pos, Stops, c.applyOne(setting))
		if c.ignored != nil {
			c.note(setting.Pos, Differs, fmt.Errorf("SET %s is ignored", setting.Name))
		}
	}
}

func (c *checker) checkOutput(o *parse.Output) {
	if o != nil && !c.hasFormat(o) {
		c.note(o.Pos, Differs, fmt.Errorf("FORMAT %s is not supported, and another is written instead", o.Format))
	}
}

// mentions checks the functions and the formats.
func (c *checker) mentions() {
	var own []string // what looks like a call or a format, and is the procedure's own
	for _, command := range c.survey.Commands {
		switch command := command.(type) {
		case *parse.DefineFunction:
			own = append(own, command.Name)
		case *parse.DefineFile:
			for _, field := range command.Fields { // it may hold the format of another
				own = append(own, field.Name)
			}
		case *parse.Request:
			for _, item := range command.Items {
				own = append(own, item.Field)
			}
			for i, row := range command.Rows {
				own = append(own, row.Label, fmt.Sprintf("R%d", i+1))
			}
		}
	}
	for _, call := range c.survey.Calls {
		if !slices.Contains(own, call.Text) {
			c.note(call.Pos, Stops, expr.CheckFunction(call.Text))
		}
	}
	for _, format := range c.survey.Formats {
		_, err := value.ParseFormat(format.Text)
		if !slices.Contains(own, parse.Upper(format.Text)) {
			c.note(format.Pos, Stops, err)
		}
	}
}

// WriteFindings lists the findings in so many procedures, and then how often each occurs.
func WriteFindings(w io.Writer, byProcedure [][]Finding) {
	labels := [...]string{Stops: "", Differs: "warning: ", Unknown: "not checked: "}
	counts, procedures := map[string]int{}, map[string]int{}
	stopped := 0
	for _, findings := range byProcedure {
		seen := map[string]bool{}
		for _, f := range findings {
			what := labels[f.Effect] + f.What
			fmt.Fprintf(w, "%s:%d: %s\n", f.File, f.Line, what)
			counts[what]++
			if !seen[what] {
				seen[what] = true
				procedures[what]++
			}
		}
		if slices.ContainsFunc(findings, func(f Finding) bool { return f.Effect == Stops }) {
			stopped++
		}
	}
	if len(counts) > 0 {
		fmt.Fprintf(w, "\nLines  Procedures  What\n")
		byCount := func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
		for _, what := range slices.SortedFunc(maps.Keys(counts), byCount) {
			fmt.Fprintf(w, "%5d  %10d  %s\n", counts[what], procedures[what], what)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "Procedures checked: %d. With something that would stop them: %d.\n", len(byProcedure), stopped)
}
