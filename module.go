package v4

import (
	"context"
	"fmt"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Module is a Go function that V4 source calls as Name(argument…). The sandbox does not confine it.
type Module struct {
	Name string
	// Args is the number of arguments that a call must have, or -1 for any number.
	Args int
	// Pure promises that the result depends on the arguments alone, and that the call has no effect.
	// Tally may then call Func once for each distinct set of arguments, on other goroutines.
	Pure bool
	// Func gets the context of the call to the runtime, and returns a Go value. An error is a
	// failure, which the program can catch with a fallback. A panic is an error that it cannot catch.
	Func func(ctx context.Context, args []Value) (any, error)
}

// Register adds a module to this runtime, for the source that is run from now on. Its name must be new.
func (r *Runtime) Register(m Module) error {
	return r.call(context.Background(), func() error {
		switch {
		case !isName(r.in.Ctx, m.Name):
			return fmt.Errorf("%q cannot name a module; %s", m.Name, nameRule)
		case m.Func == nil:
			return fmt.Errorf("the module %s has no Func", m.Name)
		}
		declared := &eval.Module{Name: m.Name, Min: m.Args, Max: m.Args, Pure: m.Pure,
			Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return m.run(r.caller, c, args) }}
		if m.Args < 0 {
			declared.Min, declared.Max = 0, eval.Many
		}
		if err := r.in.Modules.Add(declared); err != nil {
			return err
		}
		r.modules = append(r.modules, m)
		return nil
	})
}

func (m *Module) run(ctx context.Context, c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	values := make([]Value, len(args))
	for i, arg := range args {
		if values[i], err = valueOf(c, arg); err != nil {
			return p, err
		}
	}
	defer blame("its Func", &err)
	result, err := m.Func(ctx, values)
	if err != nil && ctx.Err() != nil { // no fallback may take an interruption for an answer
		return p, eval.Fatalf("%w: %w", ctx.Err(), eval.ErrInterrupted)
	} else if err != nil {
		return p, err
	}
	if p, err = pointOf(c, result, 0); err != nil {
		return p, eval.Fatalf("its result: %w", err)
	}
	return p, nil
}

// blame, when deferred, turns a panic of the caller's own code into an error that names it.
func blame(what string, err *error) {
	if cause := recover(); cause != nil {
		*err = eval.Fatalf("a panic in %s: %v", what, cause)
	}
}
