// Package builtin is INTOUCH's function library, as one table of plain Go functions.
//
// A [Function] describes itself: its parameters, from which [Function.Call] checks
// and converts the arguments, a sentence of help, and an example that a test runs.
// What a function needs from the running program it finds in an [Env].
//
// The table is in parts: numbers.go, strings.go, lists.go, dates.go and system.go.
// Three small languages have files of their own: print masks (mask.go, directive.go),
// validation rules (valid.go) and patterns (pattern.go).
package builtin

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// A Function is one built-in function.
type Function struct {
	Name string
	// Params lists the parameters, optional ones in brackets. As in a program, a
	// name's last character gives its type: $ a string, % an integer, and none any
	// number. One named "value" takes anything, and one named "array" an array.
	Params  string
	Help    string
	Example string // an expression, "→" and its result; empty if that varies

	run func(e *Env, a args) (datum.Value, error)

	names    []string
	kinds    []datum.Kind
	required int
}

// args holds arguments that have been checked against the parameters.
type args []datum.Value

func (a args) str(i int) string    { return a[i].String() }
func (a args) float(i int) float64 { return a[i].Float64() }

// int returns an integer argument, limited so that sums of a few cannot overflow.
func (a args) int(i int) int {
	const largest = int64(^uint(0) >> 3)
	return int(min(max(a[i].Int64(), -largest), largest))
}

func (a args) strOr(i int, otherwise string) string {
	if i < len(a) {
		return a.str(i)
	}
	return otherwise
}

func (a args) intOr(i, otherwise int) int {
	if i < len(a) {
		return a.int(i)
	}
	return otherwise
}

// All returns every function, in the order of their names.
func All() []*Function { return slices.Clone(table()) }

var table = sync.OnceValue(func() []*Function {
	all := slices.Concat(numberFunctions(), arrayFunctions(), stringFunctions(), listFunctions(), dateFunctions(), systemFunctions())
	for _, f := range all {
		f.readParams()
	}
	slices.SortFunc(all, func(a, b *Function) int { return strings.Compare(a.Name, b.Name) })
	return all
})

// Lookup returns the function with this name, in any case, or nil.
func Lookup(name string) *Function {
	name = strings.ToUpper(name)
	if name == "LEFT" || name == "RIGHT" || name == "MID" {
		name += "$"
	}
	all := table()
	if i, found := slices.BinarySearchFunc(all, name, func(f *Function, name string) int { return strings.Compare(f.Name, name) }); found {
		return all[i]
	}
	return nil
}

func (f *Function) readParams() {
	names := func(s string) []string {
		return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune("[], ", r) })
	}
	required, _, _ := strings.Cut(f.Params, "[")
	f.names, f.required = names(f.Params), len(names(required))
	for _, name := range f.names {
		kind := datum.Real
		switch {
		case name == "value" || name == "array":
			kind = datum.Dynamic
		case strings.HasSuffix(name, "$"):
			kind = datum.String
		case strings.HasSuffix(name, "%"):
			kind = datum.Integer
		}
		f.kinds = append(f.kinds, kind)
	}
}

// Usage returns the function as it is called, such as "MID$(text$, start% [, length%])".
func (f *Function) Usage() string {
	if f.Params == "" {
		return f.Name
	}
	return f.Name + "(" + f.Params + ")"
}

// Param returns the name of parameter i, counting from 0.
func (f *Function) Param(i int) string { return f.names[i] }

// NeedsArguments reports whether the name alone is not a call.
func (f *Function) NeedsArguments() bool { return f.required > 0 }

// TakesArray reports whether the first argument is the name of an array. The caller
// puts that array's bounds in [Env.Array], and passes any value in its place.
func (f *Function) TakesArray() bool { return strings.HasPrefix(f.Params, "array") }

// CheckCount returns an error if the function does not take n arguments.
func (f *Function) CheckCount(n int) error {
	if n < f.required || n > len(f.kinds) {
		return fmt.Errorf("wrong number of arguments: got %d, want %s", n, f.Usage())
	}
	return nil
}

// Call runs the function, converting the arguments in place. Its errors are of type *value.Exception.
func (f *Function) Call(e *Env, arguments []datum.Value) (result datum.Value, err error) {
	if err := f.CheckCount(len(arguments)); err != nil {
		return result, illegal("%v", err)
	}
	for i, argument := range arguments {
		if f.kinds[i] == datum.Real && argument.Kind() == datum.Integer {
			continue // some functions keep an integer exact
		}
		if arguments[i], err = argument.To(f.kinds[i]); err != nil {
			return result, f.named(err)
		}
	}
	if result, err = f.run(e, arguments); err != nil {
		return result, f.named(err)
	}
	return result, nil
}

// named puts the function's name in an exception's detail.
func (f *Function) named(err error) error {
	if e, ok := errors.AsType[*datum.Exception](err); ok && e.Detail != "" && !strings.HasPrefix(e.Detail, f.Name) {
		return datum.Raise(e.Code, "%s: %s", f.Name, e.Detail)
	}
	return err
}

func illegal(format string, args ...any) error {
	return datum.Raise(datum.IllegalArgument, format, args...)
}

// define makes an entry of the table.
func define(name, params, help, example string, run func(*Env, args) (datum.Value, error)) *Function {
	return &Function{Name: name, Params: params, Help: help, Example: example, run: run}
}

// These adapt plain functions to the table.

func text(fn func(args) string) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) { return datum.Str(fn(a)), nil }
}

func textOrError(fn func(args) (string, error)) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		s, err := fn(a)
		return datum.Str(s), err
	}
}

func edit(fn func(string) string) func(*Env, args) (datum.Value, error) {
	return text(func(a args) string { return fn(a.str(0)) })
}

func integer(fn func(args) int) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) { return datum.Int(fn(a)), nil }
}

func integerOrError(fn func(args) (int, error)) func(*Env, args) (datum.Value, error) {
	return func(_ *Env, a args) (datum.Value, error) {
		n, err := fn(a)
		return datum.Int(n), err
	}
}
