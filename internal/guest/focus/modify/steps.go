package modify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

func sequence(steps []step) step {
	return func() error {
		for _, s := range steps {
			if err := s(); err != nil {
				return err
			}
		}
		return nil
	}
}

func (r *request) compileSteps(list []parse.Step) (step, error) {
	var steps []step
	for i, s := range list {
		last := !slices.ContainsFunc(list[i+1:], func(s parse.Step) bool { return s.Verb == "MATCH" || s.Verb == "NEXT" })
		compiled, err := r.compileStep(s, last)
		if err != nil {
			return nil, s.Wrap(err)
		}
		steps = append(steps, func() error { return s.Wrap(compiled()) })
	}
	return sequence(steps), nil
}

// compileStep compiles a statement or an action. last says that no MATCH or NEXT follows it.
func (r *request) compileStep(s parse.Step, last bool) (step, error) {
	switch s.Verb {
	case "FIXFORM":
		return r.compileFixform(s)
	case "FREEFORM", "PROMPT":
		return r.compileFreeform(s)
	case "MATCH":
		return r.compileMatch(s, last)
	case "NEXT", "REPOSITION":
		return r.compileNext(s)
	case "INCLUDE":
		return r.include, nil
	case "UPDATE":
		return r.compileUpdate(s)
	case "DELETE":
		return r.delete, r.mayRewrite(s)
	case "REJECT":
		return r.rejectMatch, nil
	case "COMPUTE", "VALIDATE":
		return r.compileComputations(s)
	case "TYPE":
		return r.compileType(s)
	case "GOTO", "PERFORM":
		return r.compileJump(s)
	case "IF":
		return r.compileIf(s)
	case "ACTIVATE", "DEACTIVATE":
		return r.compileActivate(s)
	case "ROLLBACK":
		return func() error {
			r.cursor.Rollback()
			return nil
		}, nil
	case "COMMIT":
		if r.Has("ROLLBACK") { // otherwise nothing can tell it from saving at the end
			return r.cursor.Commit, nil
		}
	}
	return sequence(nil), nil
}

func (r *request) compiler() *expr.Compiler { return &expr.Compiler{Run: r.Run, Scope: r} }

// takeLoads returns the function that makes the row ready for what has just been compiled.
func (r *request) takeLoads() func() *expr.Row {
	loads := r.loads
	r.loads = nil
	return func() *expr.Row {
		for _, load := range loads {
			load()
		}
		return &r.row
	}
}

// assigned returns the field that a COMPUTE or VALIDATE gives a value, which may be a new variable.
func (r *request) assigned(a *parse.Assignment) (*data.Field, error) {
	if f, err := r.field(a.Name); err == nil && (f.Name == a.Name || f.Alias == a.Name || strings.Contains(a.Name, ".")) {
		return f, nil
	}
	format, err := expr.FormatOf(a, nil)
	return r.newVariable(a.Name, format), err
}

func (r *request) compileComputations(s parse.Step) (step, error) {
	var steps []step
	var invalid step
	for _, a := range s.Assignments {
		f, err := r.assigned(&a)
		if err != nil {
			return nil, err
		}
		if a.Value == nil {
			continue
		}
		code, err := r.compiler().Assignment(&a, f.Format)
		if err != nil {
			return nil, err
		}
		row := r.takeLoads()
		steps = append(steps, func() error {
			v := code.Eval(row())
			r.give(f, v)
			if s.Verb != "VALIDATE" || value.Compare(v, f.Format.Zero()) != 0 {
				return r.Run.Err
			}
			r.reject("INVALID", "it fails the test "+f.Name)
			if err := invalid(); err != nil {
				return err
			}
			return toTop
		})
	}
	invalid, err := r.compileSteps(s.No)
	if err != nil {
		return nil, err
	}
	valid, err := r.compileSteps(s.Yes)
	return sequence(append(steps, valid)), err
}

func (r *request) compileType(s parse.Step) (step, error) {
	var steps []step
	for _, t := range s.Lines {
		line, err := r.compiler().Template(t)
		if err != nil {
			return nil, err
		}
		row := r.takeLoads()
		steps = append(steps, func() error {
			if s.File != "" {
				return r.WriteLine(s.File, line(row()))
			}
			_, err := fmt.Fprintln(r.Out, line(row()))
			return err
		})
	}
	return sequence(steps), nil
}

func (r *request) compileJump(s parse.Step) (step, error) {
	target := jump(s.Target)
	special := target == toTop || target == toEndCase || target == toExit
	if _, ok := r.Cases[s.Target]; !ok && !special {
		return nil, fmt.Errorf("there is no CASE %s", s.Target)
	}
	if s.Verb == "PERFORM" && !special {
		return func() error { return r.perform(target) }, nil
	}
	return func() error { return target }, nil
}

func (r *request) compileIf(s parse.Step) (step, error) {
	test, err := r.compiler().Condition(s.Test)
	if err != nil {
		return nil, err
	}
	row := r.takeLoads()
	yes, no, err := r.compileBranches(s)
	return func() error {
		if test(row()) {
			return yes()
		}
		return no()
	}, err
}

func (r *request) compileBranches(s parse.Step) (yes, no step, err error) {
	if yes, err = r.compileSteps(s.Yes); err != nil {
		return nil, nil, err
	}
	no, err = r.compileSteps(s.No)
	return yes, no, err
}

// compileActivate compiles ACTIVATE, by which a field that the transaction lacks takes its value in the data source, and DEACTIVATE.
func (r *request) compileActivate(s parse.Step) (step, error) {
	retain := slices.Contains(s.Fields, "RETAIN")
	names := slices.DeleteFunc(slices.Clone(s.Fields), func(name string) bool { return name == "RETAIN" || name == "MOVE" })
	if slices.Equal(names, []string{"ALL"}) {
		names = []string{"*"}
	}
	fields, err := r.storedFields(names)
	return func() error {
		for _, f := range fields {
			switch {
			case retain:
			case s.Verb == "DEACTIVATE":
				r.row.Now[f.Index] = r.cursor.Absent(f)
			case !r.active[f.Index]:
				r.row.Now[f.Index] = r.cursor.Value(f)
			}
			r.active[f.Index] = s.Verb == "ACTIVATE"
		}
		return nil
	}, err
}

// storedFields finds some fields of the data source. * stands for all, and SEG.field for those of a segment.
func (r *request) storedFields(names []string) (fields []*data.Field, err error) {
	for _, name := range names {
		if name == "*" {
			for _, s := range r.cursor.Segments() {
				fields = append(fields, r.cursor.Fields(s)...)
			}
			continue
		}
		name, whole := strings.CutPrefix(name, "SEG.")
		f, err := r.cursor.Field(name)
		switch {
		case err != nil:
			return nil, err
		case whole:
			fields = append(fields, r.cursor.Fields(r.cursor.SegmentOf(f))...)
		default:
			fields = append(fields, f)
		}
	}
	return fields, nil
}
