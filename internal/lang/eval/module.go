package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Module declares a built-in function. Argument checks, help, completion, the sandbox,
// Tally's planner and the reference all work from this.
type Module struct {
	Name     string
	Aliases  []string
	Usage    string // one form a line, such as "If(test Then::a Else::b)"
	Help     string // one paragraph
	Examples []Example

	// Min and Max bound the number of untagged arguments; Max may be Many.
	Min, Max int
	// Params declares the arguments and tags. A tag that it lacks fails the call.
	Params Signature
	// AnyTags makes tags ordinary arguments, as for MakeL. Those in Params are still made known.
	AnyTags bool
	// Raw says which arguments arrive as written, for the module to evaluate with Ctx.Arg.
	Raw Raw
	// QuotesSpliced makes the points that a backtick gives arrive quoted, tags aside. A module with Raw
	// arguments can then tell them from what the program wrote, and does not evaluate them again.
	QuotesSpliced bool
	// KeepsAll passes D.. as itself, and not as the list of D's points.
	KeepsAll bool

	// Pure promises that a call without impure tags has no effect, and that its result depends
	// only on its arguments and on the values of its tags in the caller's context. Tally then calls
	// it once for each distinct combination of them.
	Pure bool
	// ImpureWhen, if set, tells of tags that are not declared Impure, but are with some values. It sees the tag as written.
	ImpureWhen func(t *point.Tag) bool
	// HandsTagsTo names a module that may be given the rest of the tags, so that its impure ones are impure here too.
	HandsTagsTo string
	// Harmless, if set, reports whether a call of a module that is not Pure has no effect of its own, apart from
	// its impure tags: it only evaluates its arguments, in its own way. It sees them as written.
	Harmless func(args []point.Point) bool
	// Role is the part that the module plays in the language, if any.
	Role Role
	// Reach is what every call touches outside the run. For what only some tags touch, ask Ctx.Guard.
	Reach sandbox.Reach

	// Run does the work. It must not keep args, and may change them.
	Run func(c *Ctx, args []point.Point) (point.Point, error)
	// Binary, if set, is tried first for a call with two arguments. It handles the commonest types
	// without allocating, and returns the zero Point to leave the rest to Run.
	Binary func(c *Ctx, a, b point.Point) point.Point
	// OnReals, if set, lets Tally work out a call whose result is a Real for every row on all cores, as suits numbers that seldom repeat.
	// It gets a sample of the call: one or two numbers, and constant tags. It returns the same computation for any numbers of
	// those types, or nil. That must be safe for goroutines to share, and gives a NaN or an infinity to leave a case to Run.
	OnReals func(c *Ctx, sample []point.Point) RealFunc
	// OnText, if set, lets a sweep work out a call on all cores, as suits texts that seldom repeat. It gets the constant tags of a call
	// whose one other argument is a name, and returns nil if it has no way for them.
	OnText func(c *Ctx, tags []point.Point) TextFuncs
	// Shift, if set, says how simply Binary treats whole numbers, so that Month:={Month* - 1} needs no call.
	Shift Shift

	// Strict, if set, stands in for the module where its operator is written after Set Strict.
	Strict *Module
	// Agrees, if set, reports whether the two are sure to give the same value for operands of these classes.
	Agrees func(a, b *point.Class) bool

	// Reads, if set, says that the module has no effect, but looks at the context itself. It adds all that a call looks at,
	// with its arguments. The vector way then evaluates the call once for each distinct combination of those points.
	Reads func(c *Ctx, call *point.Expr, r *Reads)
	// Unsettles, if set, reports whether a call may change what pure modules give, so that remembered results must go.
	Unsettles func(args []point.Point) bool
	// Yields says that the name was free in earlier releases: a program's own module of that name takes its place,
	// and before a brace it stays a name.
	Yields bool
}

// TextFuncs makes, for one goroutine, the function from a text to a result that is Inline. That must not keep the text.
type TextFuncs func() func(text string) point.Point

// Always is the Unsettles or Harmless of a module for which every call is so.
func Always([]point.Point) bool { return true }

// A RealFunc is a function of two reals, or of x alone.
type RealFunc func(x, y float64) float64

// A Shift is a way in which a result follows an Integer argument, step for step.
type Shift uint8

// The ways.
const (
	Offsets  Shift = 1 + iota // the first argument, moved by an amount that the second decides
	Relabels                  // the second argument, on a dimension that the first decides
)

// Impure reports whether a tag, as written, takes away the promise of Pure.
func (m *Module) Impure(t *point.Tag) bool {
	if p := m.param(t); p != nil && p.impure {
		return true
	}
	return m.ImpureWhen != nil && m.ImpureWhen(t)
}

// Many is the Max of a module that takes any number of arguments.
const Many = 1 << 30

// Raw is a set of argument positions.
type Raw uint8

// The sets.
const (
	RawFirst Raw = 1 << iota
	RawSecond
	rawRest
	RawAll = RawFirst | RawSecond | rawRest
)

// Has reports whether argument i, from 0, is in the set.
func (r Raw) Has(i int) bool { return r&(1<<min(i, 2)) != 0 }

// An Example is a small program, and what it prints.
type Example struct{ Source, Output string }

// A Family is a package's modules. Setup, if set, runs once for each new runtime.
type Family struct {
	Name    string // a heading for the reference
	Modules []*Module
	Setup   func(c *Ctx)
}

// An Entry is a module in one runtime, under one of its names.
type Entry struct {
	*Module
	Spelling string
	Hidden   bool // its name is a syntax error
	locked   bool
	strict   *Entry
	registry *Registry
}

// Impure is Module.Impure, with the tags that the module hands on.
func (e *Entry) Impure(t *point.Tag) bool {
	if e.Module.Impure(t) {
		return true
	}
	if e.HandsTagsTo == "" {
		return false
	}
	other := e.registry.Find(e.HandsTagsTo)
	return other != nil && other.Module.Impure(t)
}

// Takes reports whether the module takes the tag.
func (e *Entry) Takes(t *point.Tag) bool { return e.AnyTags || e.param(t) != nil }

// Registry holds the modules of one runtime.
type Registry struct {
	byName  map[string]*Entry
	modules []*Module
	tags    map[string]string // the standard spellings, by lower case; built on first use
}

func newRegistry() *Registry { return &Registry{byName: make(map[string]*Entry, 400)} }

// Add registers a module. It fails if one of its names is taken.
func (r *Registry) Add(m *Module) error {
	names := append([]string{m.Name}, m.Aliases...)
	for _, name := range names {
		if old := r.Find(name); old != nil && !old.Yields {
			return fmt.Errorf("there is already a module named %s", old.Spelling)
		}
	}
	for _, name := range names {
		entry := &Entry{Module: m, Spelling: name, registry: r}
		if m.Strict != nil {
			entry.strict = &Entry{Module: m.Strict, Spelling: name, registry: r}
		}
		r.byName[strings.ToLower(name)] = entry
	}
	r.modules, r.tags = append(r.modules, m), nil
	return nil
}

// Find returns the module with a name or alias, in any case, or nil.
func (r *Registry) Find(name string) *Entry { return r.byName[strings.ToLower(name)] }

// Called returns the module that a call runs, or nil.
func (r *Registry) Called(e *point.Expr) *Entry {
	m := r.Find(e.Module)
	if m != nil && m.strict != nil && e.Strict && e.Infix {
		return m.strict
	}
	return m
}

// All lists the modules in order of registration.
func (r *Registry) All() []*Module { return slices.Clip(r.modules) }

// Names lists the names and aliases of the modules that source may use, sorted.
func (r *Registry) Names() (names []string) {
	for _, e := range r.byName {
		if !e.Hidden {
			names = append(names, e.Spelling)
		}
	}
	slices.Sort(names)
	return names
}

// Tag returns the standard spelling of a tag that some module takes.
func (r *Registry) Tag(name string) (string, bool) {
	if r.tags == nil {
		r.tags = make(map[string]string, 1024)
		for _, m := range r.modules {
			for _, form := range m.TagForms() {
				spelling := strings.TrimRight(form, ":?")
				if key := strings.ToLower(spelling); r.tags[key] == "" {
					r.tags[key] = spelling
				}
			}
		}
	}
	spelling, ok := r.tags[strings.ToLower(name)]
	return spelling, ok
}

// TagNames lists the names of all tags, sorted.
func (r *Registry) TagNames() (names []string) {
	r.Tag("")
	for _, spelling := range r.tags {
		names = append(names, spelling)
	}
	slices.Sort(names)
	return names
}

// Lock makes calls of a module fail, or work again, and reports whether it was locked before.
func (c *Ctx) Lock(m *Module, locked bool) (was bool) {
	for _, e := range c.Modules.byName {
		if e.Module == m {
			was, e.locked = e.locked, locked
			if e.strict != nil {
				e.strict.locked = locked
			}
		}
	}
	c.locks = c.locks || locked
	c.rewatch()
	return was
}
