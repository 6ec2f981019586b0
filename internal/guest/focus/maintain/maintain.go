// Package maintain runs Maintain procedures that have no forms.
//
// A procedure is compiled into closures over one row, which holds its variables and
// the current values of its data sources' fields. maintain.go has the statements of
// control, stack.go the stacks, and file.go the statements that read and change data.
package maintain

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// A step is a compiled statement.
type step func() error

// A jump is the error by which GOTO leaves for a case, or for END, EXIT, ENDCASE, ENDREPEAT or EXITREPEAT.
type jump string

func (j jump) Error() string { return "GOTO " + string(j) }

// A program is a procedure as it is compiled and run.
type program struct {
	*parse.Procedure
	run     *expr.Run
	catalog *data.Catalog
	out     io.Writer

	row       expr.Row
	variables map[string]expr.Slot
	stacks    map[string]*stack
	files     []*file // nil until a statement needs them
	cases     map[jump]step
	loads     []func() // what must be put in the row before the expression being compiled is evaluated
	loops     int      // around the statement being compiled
	depth     int      // of PERFORM
	found     bool     // by the latest MATCH or NEXT
}

// Run compiles a procedure and then runs it, writing the lines of TYPE to out. Its changes are saved if it ends well.
func Run(run *expr.Run, catalog *data.Catalog, procedure *parse.Procedure, out io.Writer) (err error) {
	p := &program{
		Procedure: procedure, run: run, catalog: catalog, out: out,
		variables: map[string]expr.Slot{}, stacks: map[string]*stack{}, cases: map[jump]step{},
	}
	for _, name := range []string{"FOCERROR", "FOCFETCH", "FOCCURRENT"} {
		p.variables[name] = p.newSlot(value.MustFormat("I5"))
	}
	cases := append([]parse.Case{{Name: "TOP", Statements: p.Statements}}, p.Cases...)
	for _, c := range cases {
		if err := p.inferStacks(c.Statements); err != nil {
			return err
		}
	}
	for _, c := range cases {
		if p.cases[jump(c.Name)], err = p.compileAll(c.Statements); err != nil {
			return err
		}
	}
	if err := p.perform("TOP"); err != nil && !errors.Is(err, jump("END")) {
		return err
	}
	return p.commit()
}

func (p *program) perform(name jump) error {
	p.depth++
	if p.depth > limits.Nesting {
		return fmt.Errorf("PERFORM nests more than %d deep", limits.Nesting)
	}
	defer func() { p.depth-- }()
	for {
		err := cmp.Or(p.run.Interrupted(), p.cases[name]())
		next, _ := errors.AsType[jump](err)
		switch {
		case next == "ENDCASE":
			return nil
		case p.cases[next] == nil:
			return err
		}
		name = next
	}
}

func (p *program) newSlot(f value.Format) expr.Slot {
	p.row.Now = append(p.row.Now, f.Zero())
	return expr.Slot{Index: len(p.row.Now) - 1, Format: f}
}

// Field makes the program the scope of its expressions.
func (p *program) Field(name string) (expr.Slot, error) {
	if slot, ok := p.variables[name]; ok {
		return slot, nil
	}
	if e, err := p.element(name); err != nil || e != nil {
		return p.load(e), err
	}
	if f, field, err := p.storedField(name); err == nil {
		return expr.Slot{Index: f.first + field.Index, Format: field.Format}, nil
	}
	return expr.Slot{}, fmt.Errorf("there is no variable %s%s", name, spell.Hint(name, slices.Sorted(maps.Keys(p.variables))))
}

func (p *program) compiler() *expr.Compiler {
	return &expr.Compiler{Run: p.run, Scope: p, Dialect: parse.Maintain}
}

// loaded returns a function of the row that first puts there the elements of stacks that it reads.
func loaded[T any](p *program, eval func(*expr.Row) T) func() T {
	loads := p.loads
	p.loads = nil
	return func() T {
		for _, load := range loads {
			load()
		}
		return eval(&p.row)
	}
}

// test compiles a condition. With none it gives otherwise.
func (p *program) test(e *parse.Expr, otherwise bool) (func() bool, error) {
	if e == nil {
		return func() bool { return otherwise }, nil
	}
	test, err := p.compiler().Condition(e)
	return loaded(p, test), err
}

func (p *program) integer(e *parse.Expr) (func() int, error) {
	outer := p.loads
	p.loads = nil
	defer func() { p.loads = outer }()
	code, err := p.compiler().Number(e)
	return loaded(p, func(r *expr.Row) int { return int(code.Eval(r).Int()) }), err
}

func (p *program) compileAll(list []parse.Statement) (step, error) {
	var steps []step
	for _, s := range list {
		compiled, err := p.compile(s)
		if err != nil {
			return nil, s.Wrap(err)
		}
		steps = append(steps, compiled)
	}
	return func() error {
		for i, s := range steps {
			if err := s(); err != nil || p.run.Err != nil {
				return cmp.Or(p.run.Err, list[i].Wrap(err))
			}
		}
		return nil
	}, nil
}

func (p *program) compile(s parse.Statement) (step, error) {
	switch s.Verb {
	case "COMPUTE":
		return p.compileCompute(s.Assign)
	case "CALL":
		if p.hasCase(s.Expr.Text) && len(s.Expr.Args) == 0 {
			return p.compileJump("PERFORM", s.Expr.Text)
		}
		code, err := p.compiler().Compile(s.Expr)
		call := loaded(p, code.Eval)
		return func() error {
			call()
			return nil
		}, err
	case "TYPE":
		return p.compileType(s)
	case "IF", "ON":
		return p.compileChoice(s)
	case "REPEAT":
		return p.compileRepeat(s)
	case "PERFORM", "GOTO":
		return p.compileJump(s.Verb, s.Target)
	case "CLEAR", "SORT", "COPY":
		return p.compileStackCommand(s)
	case "COMMIT":
		return p.commit, nil
	case "ROLLBACK":
		return p.rollback, nil
	}
	return p.compileData(s)
}

// compileCompute compiles an assignment or declaration. With a format it makes
// a new variable, though its right side still reads any earlier one of that name.
func (p *program) compileCompute(a *parse.Assignment) (step, error) {
	if store, format, err := p.elementTarget(a); err != nil || store != nil {
		if err != nil || a.Value == nil {
			return func() error { return nil }, err
		}
		code, err := p.compiler().Assignment(a, format)
		eval := loaded(p, code.Eval)
		return func() error { return store(eval()) }, err
	}
	slot, known := p.variables[a.Name]
	if f, field, err := p.storedFieldFor(a); !known && err == nil {
		slot = expr.Slot{Index: f.first + field.Index, Format: field.Format}
	} else if !known || a.Format != "" {
		format, err := expr.FormatOf(a, nil)
		if err != nil {
			return nil, err
		}
		slot = p.newSlot(format)
	}
	defer func() { p.variables[a.Name] = slot }()
	if a.Value == nil {
		return func() error { return nil }, nil
	}
	if !known {
		p.variables[a.Name] = slot
	}
	code, err := p.compiler().Assignment(a, slot.Format)
	eval := loaded(p, code.Eval)
	return func() error {
		p.row.Now[slot.Index] = eval()
		return nil
	}, err
}

func (p *program) compileType(s parse.Statement) (step, error) {
	var lines []func() string
	for _, t := range s.Lines {
		line, err := p.compiler().Template(t)
		if err != nil {
			return nil, err
		}
		lines = append(lines, loaded(p, line))
	}
	return func() error {
		for _, line := range lines {
			if _, err := fmt.Fprintln(p.out, line()); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

func (p *program) compileChoice(s parse.Statement) (step, error) {
	test, testErr := p.test(s.Expr, false)
	if s.Verb == "ON" {
		test = func() bool { return p.found != strings.HasPrefix(s.Target, "NO") }
	}
	then, thenErr := p.compileAll(s.Body)
	otherwise, elseErr := p.compileAll(s.Else)
	return func() error {
		if test() {
			return then()
		}
		return otherwise()
	}, cmp.Or(testErr, thenErr, elseErr)
}

func (p *program) compileRepeat(s parse.Statement) (step, error) {
	before, beforeErr := p.compileAll(s.Before)
	while, whileErr := p.test(s.While, true)
	until, untilErr := p.test(s.Until, false)
	s.All = s.Count == nil
	count, countErr := p.count(s)
	p.loops++
	body, bodyErr := p.compileAll(s.Body)
	p.loops--
	after, afterErr := p.compileAll(s.Step)
	return func() error {
		err := before()
		for left := count(); err == nil && left > 0 && while(); left-- {
			if err = body(); errors.Is(err, jump("EXITREPEAT")) {
				return nil
			}
			if err == nil || errors.Is(err, jump("ENDREPEAT")) {
				err = cmp.Or(after(), p.run.Interrupted())
			}
			if err == nil && until() {
				break
			}
		}
		return err
	}, cmp.Or(beforeErr, whileErr, untilErr, countErr, bodyErr, afterErr)
}

// count compiles how many times a statement is to act: as FOR says, or else once.
func (p *program) count(s parse.Statement) (func() int, error) {
	switch {
	case s.All:
		return func() int { return math.MaxInt }, nil
	case s.Count == nil:
		return func() int { return 1 }, nil
	}
	return p.integer(s.Count)
}

func (p *program) hasCase(name string) bool {
	return name == "TOP" || slices.ContainsFunc(p.Cases, func(c parse.Case) bool { return c.Name == name })
}

func (p *program) compileJump(verb, target string) (step, error) {
	switch {
	case p.hasCase(target) && verb == "PERFORM":
		return func() error { return p.perform(jump(target)) }, nil
	case target == "EXIT":
		target = "END"
	case (target == "ENDREPEAT" || target == "EXITREPEAT") && p.loops == 0:
		return nil, fmt.Errorf("GOTO %s is not inside a REPEAT", target)
	case !p.hasCase(target) && !slices.Contains([]string{"END", "ENDCASE", "ENDREPEAT", "EXITREPEAT"}, target):
		return nil, fmt.Errorf("there is no CASE %s", target)
	}
	return func() error { return jump(target) }, nil
}
