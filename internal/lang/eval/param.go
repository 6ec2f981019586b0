package eval

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unsafe"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Param declares one argument or tag of a module: how it is written, what it means, and where its value goes.
//
// Each function that makes one takes the forms first and the line of help last. A form is a tag as the
// manual shows it ("Head::n", "All?"), or the name of an untagged argument ("list", or "value…" for all
// that remain). Several forms of the same meaning are divided by a comma and a space: "Number::n, Num::n".
type Param struct {
	Forms string
	Help  string // a phrase without a capital or a full stop, such as "keeps the first n"
	Type  string // what the value must be, such as "an integer"; empty if it may be anything, or Help tells

	// Section is the heading under which the help shows it, if the module has several sets of tags.
	Section string

	ignored bool
	term    bool
	impure  bool
	meaning any // of a Case
	// replaces says that store does nothing but set a field, so that a second such tag undoes the first.
	replaces bool

	// place points into the model that Declare passes to its function. Declare turns it into an offset,
	// so that store can be given the same place in the state of any call.
	place  unsafe.Pointer
	offset uintptr
	store  func(c *Ctx, place unsafe.Pointer, arg point.Point) error
}

func stored[V any](forms string, into *V, help string, store func(c *Ctx, into *V, arg point.Point) error) Param {
	return Param{
		Forms: forms,
		Help:  help,
		place: unsafe.Pointer(into),
		store: func(c *Ctx, place unsafe.Pointer, arg point.Point) error { return store(c, (*V)(place), arg) },
	}
}

// Arg declares a value that is evaluated and put in a field, which is a point.Point, int, int64, float64,
// point.Number, string, bool, *point.List, *point.Dim, Optional or Reader. Name? sets a bool.
// If the tag is given twice, the last counts, with a warning.
func Arg[V any](forms string, into *V, help string) Param {
	read := func(c *Ctx, into *V, arg point.Point) error { return c.Read(arg, into) }
	p := stored(forms, into, help, read).Of(typeName(into))
	_, isReader := any(into).(Reader)
	_, isOptional := any(into).(optional)
	p.replaces = !isReader || isOptional
	return p
}

// Args is Arg for what may be given many times. Each value is appended.
func Args[V any](forms string, into *[]V, help string) Param {
	read := func(c *Ctx, into *[]V, arg point.Point) error {
		*into = append(*into, *new(V))
		return c.Read(arg, &(*into)[len(*into)-1])
	}
	return stored(forms, into, help, read).Of(typeName(new(V)))
}

// ArgAs is Arg with a reader of the module's choice, such as (*Ctx).AsShell.
func ArgAs[V any](forms string, into *V, as func(c *Ctx, arg point.Point) (V, error), help string) Param {
	p := stored(forms, into, help, func(c *Ctx, into *V, arg point.Point) (err error) {
		*into, err = as(c, arg)
		return err
	})
	p.replaces = true
	return p
}

// Word declares a name or text that is one of the choices, in any case. The field gets the choice as it is spelt here.
func Word(forms string, into *string, choices []string, help string) Param {
	as := func(c *Ctx, arg point.Point) (string, error) { return c.AsWord(arg, choices...) }
	return ArgAs(forms, into, as, help).Of("one of " + strings.Join(choices, ", "))
}

// Bounded declares an integer from low to high.
func Bounded(forms string, into *int64, low, high int64, help string) Param {
	as := func(c *Ctx, arg point.Point) (int64, error) { return c.AsIntIn(arg, low, high) }
	if high > 1<<30 { // such a bound only keeps sums from overflowing
		return ArgAs(forms, into, as, help).Of(fmt.Sprintf("%d or more", low))
	}
	return ArgAs(forms, into, as, help).Of(fmt.Sprintf("%d to %d", low, high))
}

// RawArg declares a tag that the module evaluates later, or for each row, or never. The field gets the tag itself.
func RawArg(forms string, into *point.Point, help string) Param {
	p := stored(forms, into, help, func(_ *Ctx, into *point.Point, arg point.Point) error {
		*into = arg
		return nil
	})
	p.replaces = true
	return p
}

// RawArgs is RawArg for what may be given many times.
func RawArgs(forms string, into *[]point.Point, help string) Param {
	return stored(forms, into, help, func(_ *Ctx, into *[]point.Point, arg point.Point) error {
		*into = append(*into, arg)
		return nil
	})
}

// Choice declares a Name? that sets a field to a constant, as one of several tags that say what to do.
func Choice[V any](forms string, into *V, value V, help string) Param {
	return stored(forms, into, help, func(_ *Ctx, into *V, _ point.Point) error {
		*into = value
		return nil
	})
}

// Action declares what Read does when it comes to the argument. The action gets the tag itself,
// unevaluated. state is the model that Declare passes to its function, or a struct within that.
func Action[S any](forms string, state *S, action func(state *S, arg point.Point) error, help string) Param {
	return stored(forms, state, help, func(_ *Ctx, state *S, arg point.Point) error { return action(state, arg) })
}

// Case declares a tag and what it stands for, as a row of Cases.
func Case[V any](forms string, meaning V, help string) Param {
	return Param{Forms: forms, Help: help, meaning: meaning}
}

// InOrder declares what the module picks out of its arguments itself, because its meaning lies
// in its place: Then:: after a test, or With:: after Replace::. Read passes over it.
func InOrder(forms, help string) Param { return Param{Forms: forms, Help: help} }

// HandedOn declares a tag that the module passes, as it is, to code in another package.
func HandedOn(forms, help string) Param { return Param{Forms: forms, Help: help} }

// Ignored declares a tag that old programs give, and that has no effect on purpose. Its value is not evaluated.
func Ignored(forms, why string) Param { return Param{Forms: forms, Help: why, ignored: true} }

// Of says in the help what the value must be, where the field's type does not.
func (p Param) Of(kind string) Param {
	p.Type = kind
	return p
}

// Impure marks a tag that takes away the promise of Module.Pure: it has an effect,
// gives changing results, or is evaluated in a changed context.
func (p Param) Impure() Param {
	p.impure = true
	return p
}

// Term marks a tag of a loop whose value is worked out for each row, so that the bare name of a field there draws a warning.
func (p Param) Term() Param {
	p.term = true
	return p
}

// IsTag reports whether p declares a tag, and not an untagged argument.
func (p Param) IsTag() bool { return strings.Contains(p.Forms, "::") || strings.Contains(p.Forms, "?") }

// TagForms lists p's tags as point.Tag.Form gives them: "Head::", "All?".
func (p Param) TagForms() []string { return slices.Collect(p.tagForms()) }

func (p Param) tagForms() iter.Seq[string] {
	return func(yield func(string) bool) {
		for form := range strings.SplitSeq(p.Forms, ", ") {
			if at := strings.Index(form, "::"); at >= 0 {
				form = form[:at+len("::")]
			} else if !strings.HasSuffix(form, "?") {
				continue
			}
			if !yield(form) {
				return
			}
		}
	}
}

// Meaning is p's line in the help.
func (p Param) Meaning() string {
	takesValue := !p.IsTag() || strings.Contains(p.Forms, "::")
	switch {
	case p.ignored:
		return "ignored: " + p.Help
	case p.Type != "" && takesValue:
		return p.Help + " (" + p.Type + ")"
	}
	return p.Help
}

// An Optional is a field for Arg that also tells whether the argument was given.
type Optional[V any] struct {
	Value V
	Given bool
}

// ReadArg implements Reader.
func (o *Optional[V]) ReadArg(c *Ctx, arg point.Point) error {
	o.Given = true
	return c.Read(arg, &o.Value)
}

// Or returns the value, or usual if none was given.
func (o Optional[V]) Or(usual V) V {
	if o.Given {
		return o.Value
	}
	return usual
}

// optional is an *Optional of any type.
type optional interface{ typeName() string }

func (o *Optional[V]) typeName() string { return typeName(&o.Value) }

// typeName says what Ctx.Read accepts for a field. It panics for a field that cannot be read,
// so that the mistake shows when the program starts.
func typeName(field any) string {
	switch field := field.(type) {
	case *int, *int64:
		return "an integer"
	case *float64, *point.Number:
		return "a number"
	case *string:
		return "text"
	case *bool:
		return "true or false"
	case **point.List:
		return "a list"
	case **point.Dim:
		return "a dimension"
	case optional:
		return field.typeName()
	case *point.Point, Reader:
		return ""
	}
	panic("eval: Arg cannot read a field of this type; use ArgAs or Args")
}

// BranchParams declares the tags that Branch takes, after any others that a module has.
func BranchParams(others ...Param) []Param {
	return append(slices.Clip(others),
		InOrder("Then::a", "the result if the test before it holds; evaluated only then"),
		InOrder("ElseIf::test", "a further test, for the Then:: that follows"),
		InOrder("Else::b", "the result if the test before it does not hold; evaluated only then"),
	)
}

// Branches declares a module whose only tags are those of Branch.
var Branches = Listed(BranchParams()...)
