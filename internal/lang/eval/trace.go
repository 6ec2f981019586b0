package eval

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A TraceKind is one of the things that Set Trace can show.
type TraceKind struct {
	Name    string
	Alias   string // another name for it, or ""
	Shows   string
	watches bool // it must see each evaluation, which takes Tally off the vector way
}

// TraceKinds lists the kinds of tracing. All, None and Off stand for all of them and for none.
func TraceKinds() []TraceKind {
	return []TraceKind{
		{"AddContext", "", "each point put in a named frame of the context", false},
		{"Arith", "", "each arithmetic operator, with its result", true},
		{"AutoContext", "", "the points that each intersection puts in the context", true},
		{"Bind", "", "each binding as it is made", false},
		{"BindEval", "", "each binding that a BindEval handler takes", false},
		{"Binding", "", "the binding that wins each intersection", true},
		{"Compares", "", "each comparison, with its result", true},
		{"Dimension", "Dimensions", "each dimension as it is declared; it also gathers Dim(… References?)", false},
		{"Errors", "", "each failure where it starts, caught or not", true},
		{"EvalPt", "", "the text that EvalPt reads", false},
		{"EvalToContext", "", "each result that p*, Context or ContextL puts in the context", true},
		{"Frame", "", "each named frame as it starts and ends", false},
		{"IsctFail", "", "each intersection that no binding matches", true},
		{"Lists", "", "each call that gives a list, with its size", true},
		{"Log", "", "each evaluation and its result; Log n shows every nth", true},
		{"Macro", "", "each call of a macro, with its arguments", false},
		{"NBLBindings", "", "the next best bindings of each intersection, which match but lose", true},
		{"Optimize", "", "whether each Tally, and each data file, takes the fast way", false},
		{"Point", "", "each point that the Point command or {new} makes", false},
		{"Progress", "", "a count about every million evaluations, or rows of a Tally; Progress n about every n", false},
		{"Recursion", "", "each binding that is used while its own value is being evaluated", true},
		{"Tally", "", "whether each Tally takes the vector way, and why not", false},
		{"TallyBind", "", "the results that each Tally binds", false},
		{"TimeStamp", "", "the time, at the start of each trace line", false},
		{"V4IS", "", "each operation on a record file", false},
		{"XDB", "ODBC", "each connection and statement of a database", false},
	}
}

// traceKindsNamed lists the kinds that a word stands for, which are none for None and Off.
func traceKindsNamed(word string) ([]TraceKind, error) {
	switch strings.ToLower(word) {
	case "all":
		return TraceKinds(), nil
	case "none", "off":
		return nil, nil
	}
	names := []string{"All", "None", "Off"}
	for _, kind := range TraceKinds() {
		if strings.EqualFold(word, kind.Name) || kind.Alias != "" && strings.EqualFold(word, kind.Alias) {
			return []TraceKind{kind}, nil
		}
		names = append(names, kind.Name)
	}
	return nil, Failf("there is no kind of tracing named %s%s", word, cmp.Or(spell.Hint(word, names), "; v4 help Trace lists them"))
}

// tracing is what the kinds that are on have set going.
type tracing struct {
	stop     func() // removes the watcher; nil if there is none
	polling  bool
	muted    int   // how many passwords are being worked out
	reported int64 // the evaluations at the last line of Progress
}

// SetTrace turns a kind of tracing on or off. None and Off turn all off.
func (c *Ctx) SetTrace(word string, on bool) error {
	kinds, err := traceKindsNamed(word)
	if err != nil {
		return err
	}
	if kinds == nil {
		clear(c.Traces)
		c.LogEvery, c.ProgressEvery = 0, 0
	}
	for _, kind := range kinds {
		key := strings.ToLower(kind.Name)
		if on {
			c.Traces[key] = true
		} else {
			delete(c.Traces, key)
		}
	}
	c.retrace()
	return nil
}

// TestTrace reports whether all that a word of SetTrace stands for is on; for None, whether all is off.
func (c *Ctx) TestTrace(word string) (bool, error) {
	kinds, err := traceKindsNamed(word)
	if kinds == nil {
		return len(c.Traces) == 0, err
	}
	return !slices.ContainsFunc(kinds, func(kind TraceKind) bool { return !c.Traces[strings.ToLower(kind.Name)] }), nil
}

// SaveTraces returns a function that puts the tracing back as it is now.
func (c *Ctx) SaveTraces() (restore func()) {
	traces := maps.Clone(c.Traces)
	log := c.LogEvery
	progress := c.ProgressEvery
	return func() {
		c.Traces = traces
		c.LogEvery = log
		c.ProgressEvery = progress
		c.retrace()
	}
}

// retrace starts and stops what the kinds that are on need.
func (c *Ctx) retrace() {
	t := point.State[tracing](c.Space)
	watches := slices.ContainsFunc(TraceKinds(), func(kind TraceKind) bool { return kind.watches && c.Traces[strings.ToLower(kind.Name)] })
	if watches && t.stop == nil {
		t.stop = c.Watch(newKindTracer())
	} else if !watches && t.stop != nil {
		t.stop()
		t.stop = nil
	}
	if c.ReadSettings.References == nil && c.Tracing("dimension") {
		c.ReadSettings.References = map[*point.Dim][]syntax.Reference{}
	}
	t.reported = c.Evaluations
	if c.Tracing("progress") && !t.polling {
		t.polling = true
		c.OnPoll(func() error { t.progress(c); return nil })
	}
}

func (t *tracing) progress(c *Ctx) {
	if step := c.ProgressStep(); step > 0 && c.Evaluations-t.reported >= step {
		t.reported = c.Evaluations
		c.Tracef("progress: %d evaluations in %.1f s", c.Evaluations, time.Since(c.Started).Seconds())
	}
}

// ProgressStep is how many evaluations or rows lie between two lines of Set Trace Progress, or 0 if that is off.
func (r *Runtime) ProgressStep() int64 {
	if !r.Tracing("progress") {
		return 0
	}
	return cmp.Or(r.ProgressEvery, 1_000_000)
}

// Tracing reports whether a kind of tracing, in lower case, is on.
func (r *Runtime) Tracing(kind string) bool { return len(r.Traces) > 0 && r.Traces[kind] }

// Trace writes a line to the Trace stream if that kind of tracing is on. Where time counts, ask Tracing first.
func (r *Runtime) Trace(kind, format string, args ...any) {
	if r.Tracing(kind) {
		r.Tracef(format, args...)
	}
}

// Tracef writes a line to the Trace stream. Points are cut as Set MaxPointOutput says.
func (r *Runtime) Tracef(format string, args ...any) {
	if point.State[tracing](r.Space).muted > 0 {
		return
	}
	if r.TimeStamps || r.Tracing("timestamp") {
		format = time.Now().Format("15:04:05.000 ") + format
	}
	args = slices.Clone(args)
	for i, arg := range args {
		if p, ok := arg.(point.Point); ok {
			args[i] = p.Cut(r.MaxPointOut)
		}
	}
	fmt.Fprintln(r.Streams.Writer(Trace), Conceal(fmt.Sprintf(format, args...)))
}

// traceContext tells of a point that goes into a named frame; the zero Point takes the dimension's out.
func (c *Ctx) traceContext(dim int32, p point.Point) {
	d := c.DimByID(int(dim))
	if p.Valid() {
		c.Trace("addcontext", "the context gets %s", p)
	} else if !d.Hidden {
		c.Trace("addcontext", "the context loses %s", d.Name)
	}
}
