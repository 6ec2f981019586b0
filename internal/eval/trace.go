package eval

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/point"
	"github.com/v4lang/v4lang/internal/spell"
	"github.com/v4lang/v4lang/internal/syntax"
)

// TraceKinds lists the kinds of tracing.
func TraceKinds() []string {
	return []string{"AddContext", "All", "Arith", "AutoContext", "Bind", "BindEval", "Binding", "Compares", "Dimension", "Dimensions",
		"Errors", "EvalPt", "EvalToContext", "Frame", "IsctFail", "Lists", "Log", "Macro", "NBLBindings", "None", "ODBC", "Off",
		"Optimize", "Point", "Progress", "Recursion", "Tally", "TallyBind", "TimeStamp", "V4IS", "XDB"}
}

// SetTrace turns a kind of tracing on or off. None and Off turn all off.
func (c *Ctx) SetTrace(kind string, on bool) error {
	if !slices.ContainsFunc(TraceKinds(), func(known string) bool { return strings.EqualFold(known, kind) }) {
		return Failf("there is no kind of tracing named %s%s", kind, spell.Hint(kind, TraceKinds()))
	}
	switch kind = strings.ToLower(kind); {
	case kind == "none" || kind == "off":
		clear(c.Traces)
	case on:
		c.Traces[kind] = true
	default:
		delete(c.Traces, kind)
	}
	if c.Habits.References == nil && (c.Tracing("dimension") || c.Tracing("dimensions")) {
		c.Habits.References = map[*point.Dim][]syntax.Reference{}
	}
	return nil
}

// Tracing reports whether a kind of tracing, in lower case, is on.
func (r *Runtime) Tracing(kind string) bool {
	return len(r.Traces) > 0 && (r.Traces[kind] || r.Traces["all"])
}

// Trace writes a line to the Trace stream if that kind of tracing is on.
func (r *Runtime) Trace(kind, format string, args ...any) {
	if r.Tracing(kind) {
		r.Tracef(format, args...)
	}
}
