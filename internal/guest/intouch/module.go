package intouch

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family holds the module through which V4 calls INTOUCH's functions.
var Family = eval.Family{Name: "INTOUCH", Modules: []*eval.Module{{
	Name:  "Intouch",
	Usage: "Intouch(name argument...)",
	Help: "Calls the INTOUCH function with this name, in any case. Text goes as its UTF-8 bytes, and a logical as 1 or 0. " +
		"A date goes as a day number or as seconds where the function takes those, and otherwise as CCYYMMDD, followed by " +
		"HHMMSS if it has a time and the function is not DAYS or FORMAT$. The result is an Alpha, an Int or a Num; an exception fails the call.",
	Examples: []eval.Example{
		{Source: `= Intouch("ELEMENT$" "ash,elm,oak" 2)`, Output: `Alpha:"elm"`},
		{Source: `= Intouch("FORMAT$" 1234.5 "$#,###.##")`, Output: `Alpha:"$1,234.50"`},
		{Source: `= Intouch("DAY$" UDate:240704)`, Output: `Alpha:"Thursday"`},
	},
	Min: 1, Max: eval.Many, Run: callFromV4,
}}}

// caller holds the machine, with no program, in which a V4 run calls functions.
type caller struct{ m *machine }

func callFromV4(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	name, err := c.AsText(args[0])
	if err != nil {
		return result, err
	}
	f := builtin.Lookup(name)
	switch {
	case f == nil:
		return result, eval.Failf("INTOUCH has no function %s%s", name, spell.Hint(name, FunctionNames()))
	case f.TakesArray():
		return result, eval.Failf("%s needs an array, which only an INTOUCH program has", f.Name)
	}
	values := make([]datum.Value, len(args)-1)
	if err := f.CheckCount(len(values)); err != nil {
		return result, err
	}
	for i, arg := range args[1:] {
		if values[i], err = fromPoint(c, arg, f.Param(i)); err != nil {
			return result, err
		}
	}
	state := point.State[caller](c.Space)
	if state.m == nil {
		state.m = newMachine(Options{Guard: c.Guard})
	}
	switch v, err := f.Call(&state.m.env, values); {
	case err != nil:
		return result, err
	case v.Kind() == datum.String:
		return c.Alpha.Text(charset.String(v.String())), nil
	case v.Kind() == datum.Integer:
		return c.Int.Int(v.Int64()), nil
	default:
		return c.Num.Real(v.Float64()), nil
	}
}

// fromPoint converts a point for the parameter with this name.
func fromPoint(c *eval.Ctx, p point.Point, param string) (datum.Value, error) {
	if date, ok := p.Date(); ok {
		if date.IsNone() || !date.InRange() {
			return datum.Value{}, eval.Want(p, "a real date")
		}
		switch civil := date.Civil(); {
		case param == "day%":
			return datum.Int(int64(civil.Day-builtin.DayOne) + 1), nil
		case param == "seconds%":
			return datum.Int(int64(civil.Day-builtin.DayOne)*calendar.SecondsPerDay + int64(civil.Seconds)), nil
		case civil.Timed && (param == "time$" || param == "text$"):
			return datum.Str(civil.Format("yyyy0m0d 0h0n0s")), nil
		default:
			return datum.Str(civil.Format("yyyy0m0d")), nil
		}
	}
	switch n, ok := p.Number(); {
	case p.IsNone():
	case p.IsText() || p.IsName():
		text, err := c.AsText(p)
		return datum.Str(text), err
	case p.Is(point.Logical):
		return datum.Bool(p.Bool()), nil
	case ok && n.IsReal:
		return datum.Float(n.Real)
	case ok && n.Decimals == 0:
		return datum.Int(n.Units), nil
	case ok:
		return datum.Exact(encoding.FromInt(n.Units).Shift(-n.Decimals))
	}
	return datum.Value{}, eval.Want(p, "text, a number or a date")
}

// FunctionNames returns the names of INTOUCH's functions, in order.
func FunctionNames() []string {
	var names []string
	for _, f := range builtin.All() {
		names = append(names, f.Name)
	}
	return names
}

// FunctionHelp explains the function with this name, in any case and with or without
// its $, in lines that each end in a newline. It is empty if there is no such function.
func FunctionHelp(name string) string {
	f := builtin.Lookup(name)
	if f == nil {
		if f = builtin.Lookup(name + "$"); f == nil {
			return ""
		}
	}
	text := fmt.Sprintf("%s (INTOUCH function)\n\n  %s\n\n%s\n", f.Name, f.Usage(), f.Help)
	if call, result, ok := strings.Cut(f.Example, " → "); ok {
		text += fmt.Sprintf("\n  %s gives %s\n", call, result)
	}
	return text
}
