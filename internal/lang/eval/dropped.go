package eval

import (
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// dropWarnings holds the calls that have been warned of, so that one in a loop costs only a look here.
type dropWarnings struct{ calls map[point.Pos]bool }

// Dropped warns, once for each place, that arguments have no effect on a call.
// call is what Calling gave before the module evaluated anything, and may be nil.
func (c *Ctx) Dropped(call *point.Expr, why string, args ...point.Point) {
	if len(args) == 0 {
		return
	}
	var pos point.Pos
	module := "the call"
	if call != nil {
		pos, module = call.Pos, call.Module
	}
	if pos.Line == nil && c.Commands != nil {
		pos = c.Commands.Where()
	}
	warned := point.State[dropWarnings](c.Space)
	if warned.calls[pos] {
		return
	}
	if warned.calls == nil {
		warned.calls = map[point.Pos]bool{}
	}
	warned.calls[pos] = true
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = argumentName(arg)
	}
	c.WarnOnce(pos, "%s drops %s, as %s", module, strings.Join(names, " and "), why)
}

// DroppedAfter is Dropped for the arguments that follow the one that gave the call its result.
func (c *Ctx) DroppedAfter(call *point.Expr, last point.Point, rest []point.Point) {
	if len(rest) > 0 {
		c.Dropped(call, argumentName(last)+" has given its result", rest...)
	}
}

// argumentName leaves out a tag's value, which may be a password.
func argumentName(arg point.Point) string {
	if t := arg.Tag(); t != nil {
		return t.Form()
	}
	return arg.Brief()
}
