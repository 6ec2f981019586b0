package expr

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// locals is the Scope of a function's body.
type locals struct {
	slots map[string]Slot
	size  int
}

func (l *locals) Field(name string) (Slot, error) {
	slot, ok := l.slots[name]
	if !ok {
		return slot, fmt.Errorf("there is no variable %s%s", name, spell.Hint(name, slices.Sorted(maps.Keys(l.slots))))
	}
	return slot, nil
}

// declare compiles an assignment or declaration. With a format it makes a new variable,
// though its right side still reads any earlier one of that name.
func (c *Compiler) declare(l *locals, a *parse.Assignment) Code {
	slot, known := l.slots[a.Name]
	if !known || a.Format != "" {
		format, err := FormatOf(a, nil)
		check(a.Pos, err)
		slot = Slot{Index: l.size, Format: format}
		l.size++
	}
	if !known {
		l.slots[a.Name] = slot
	}
	code := read(a.Pos, slot)
	if a.Value != nil {
		code = c.store(slot, c.assignment(a, slot.Format))
	}
	l.slots[a.Name] = slot
	return code
}

// store returns code that also assigns its value to a variable.
func (c *Compiler) store(slot Slot, code Code) Code {
	eval := c.convert(code, slot.Format).Eval
	return computed(code.pos, slot.Format, func(r *Row) value.Value {
		v := eval(r)
		r.Now[slot.Index] = v
		return v
	})
}

// A defined is a function from DEFINE FUNCTION. Its parameters have the first slots.
type defined struct {
	params []value.Format
	steps  []Code
	size   int
}

// Define compiles a function, for all later expressions to call.
func (r *Run) Define(f *parse.DefineFunction) (err error) {
	defer catch(&err)
	l := &locals{slots: map[string]Slot{}}
	c, d := &Compiler{Run: r, Scope: l}, &defined{}
	for i := range f.Params {
		if _, ok := l.slots[f.Params[i].Name]; ok {
			return f.Errorf("%s has two arguments named %s", f.Name, f.Params[i].Name)
		}
		d.params = append(d.params, c.declare(l, &f.Params[i]).Format)
	}
	for i := range f.Body {
		d.steps = append(d.steps, c.declare(l, &f.Body[i]))
	}
	d.size = l.size
	if r.functions == nil {
		r.functions = map[string]*defined{}
	}
	r.functions[f.Name] = d
	return nil
}

func (c *Compiler) callDefined(e *parse.Expr, d *defined) Code {
	if len(e.Args) != len(d.params) {
		failf(e.Pos, "%s has %d arguments here, but its definition has %d", e.Text, len(e.Args), len(d.params))
	}
	var args []Code
	for i, arg := range e.Args {
		args = append(args, c.assign(arg, d.params[i]))
	}
	frame := &Row{Now: Blank(d.size), Last: Blank(d.size)}
	return computed(e.Pos, d.steps[len(d.steps)-1].Format, func(r *Row) (result value.Value) {
		copy(frame.Last, frame.Now)
		for i := range frame.Now {
			frame.Now[i] = value.Missing()
			if i < len(args) {
				frame.Now[i] = args[i].Eval(r)
			}
		}
		for i := range d.steps {
			result = d.steps[i].Eval(frame)
		}
		return result
	})
}

// Template compiles a quoted line. Its text has a line feed where a spot marker starts a new line.
func (c *Compiler) Template(t parse.Template) (line func(*Row) string, err error) {
	defer catch(&err)
	return c.template(t), nil
}

func (c *Compiler) template(t parse.Template) func(*Row) string {
	fields := make([]Code, len(t.Parts))
	for i, part := range t.Parts {
		if part.Field == "" {
			continue
		}
		if part.Markup != "" {
			if _, err := c.Scope.Field(part.Field); err != nil {
				t.Parts[i] = parse.Part{Text: part.Markup}
				continue
			}
		}
		fields[i] = read(t.Pos, c.field(&parse.Expr{Pos: t.Pos, Text: part.Field}))
		if c.Dialect == parse.Maintain { // a variable that is only declared is blank or 0
			fields[i].raw = fields[i].Eval
		}
	}
	return func(r *Row) string {
		above, line := "", ""
		for i, part := range t.Parts {
			if part.Lines > 0 {
				above, line = above+line+strings.Repeat("\n", part.Lines), ""
			}
			if part.Back > 0 { // only over blanks, so that nothing is lost
				line = line[:max(len(line)-part.Back, len(strings.TrimRight(line, " ")))]
			}
			if part.Field == "" {
				line = value.Justify(line+part.Text, part.Column-1, false)
				continue
			}
			shown := c.Display(fields[i].raw(r), fields[i].Format)
			if !part.Whole {
				shown = strings.TrimRight(shown, " ")
			}
			if part.Squeezed {
				shown = strings.TrimLeft(shown, " ")
			}
			line += shown
		}
		return above + line
	}
}
