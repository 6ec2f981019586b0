package focus

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family holds the module through which V4 calls the functions of WebFOCUS.
var Family = eval.Family{Name: "WebFOCUS", Modules: []*eval.Module{{
	Name:  "Focus",
	Usage: "Focus(name argument...)",
	Help: "Calls the WebFOCUS function with this name, in any case, without its last argument if that is the output format. " +
		"Text goes as its UTF-8 bytes and a logical as 1 or 0; a UDate, UMonth or UQuarter is a date, and a UDT a date-time. " +
		"The result is an Alpha, an Int, a Num or one of those. Where Maintain has a form of its own, the number of arguments chooses. " +
		"MIRR and XIRR take lists of the flows and dates, and DECODE takes its codes, results and default as arguments.",
	Examples: []eval.Example{
		{Source: `= Focus("GETTOK" "ash,elm,oak" 11 2 "," 8)`, Output: `Alpha:"elm"`},
		{Source: `= Focus("DATEDIF" UDate:240301 UDate:240311 "WD")`, Output: `Int:6`},
		{Source: `Eval Echo(Focus("DATEMOV" UDate:240510 "EOQ"))`, Output: `30-Jun-24`},
	},
	Min: 1, Max: eval.Many, Run: callFromV4,
}}}

// A caller holds what the functions that one V4 run calls have in common.
type caller struct {
	run   *expr.Run
	sites map[string]*function.Site // by function, and for random numbers by seed too
}

func callFromV4(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	name, err := c.AsText(args[0])
	if err != nil {
		return result, err
	}
	rows, err := operandRows(c, args[1:])
	if err != nil {
		return result, err
	}
	state := point.State[caller](c.Space)
	if state.run == nil {
		state.run, state.sites = newRun(context.Background(), c.Guard), map[string]*function.Site{}
	}
	state.run.Context = cmp.Or(c.Interrupt, state.run.Context)
	state.run.Clock, state.run.Console = c.Locale.Clock, c.Stderr
	place := strings.ToUpper(name)
	if strings.HasPrefix(place, "PRD") && len(rows[0]) > 0 {
		place += rows[0][0].Value.String()
	}
	if state.sites[place] == nil {
		state.sites[place] = new(function.Site)
	}
	operand, err := state.run.Apply(name, state.sites[place], rows...)
	if err != nil {
		return result, err
	}
	return toPoint(c, &state.run.Settings.Settings, operand)
}

// operandRows returns one row of arguments, or if any are lists, a row for each of their elements.
func operandRows(c *eval.Ctx, args []point.Point) (rows [][]expr.Operand, err error) {
	lists, count := make([][]point.Point, len(args)), 0
	for i, arg := range args {
		if !arg.IsList() {
			continue
		}
		if lists[i], err = c.AsPoints(arg); err != nil {
			return nil, err
		}
		if len(lists[i]) == 0 || count > 0 && len(lists[i]) != count {
			return nil, eval.Failf("the lists must be of one length, and not empty")
		}
		count = len(lists[i])
	}
	rows = make([][]expr.Operand, max(1, count))
	for r := range rows {
		for i, arg := range args {
			if lists[i] != nil {
				arg = lists[i][r]
			}
			operand, err := toOperand(c, arg)
			if err != nil {
				return nil, err
			}
			rows[r] = append(rows[r], operand)
		}
	}
	return rows, nil
}

func toOperand(c *eval.Ctx, p point.Point) (expr.Operand, error) {
	if date, ok := p.Date(); ok && date.Kind != chrono.Year {
		return dateOperand(p, date)
	} else if ok {
		return expr.Operand{Value: value.Int(int64(date.N))}, nil
	}
	switch n, ok := p.Number(); {
	case p.IsText() || p.IsName():
		text, err := c.AsText(p)
		return expr.Operand{Value: value.Text(text), Format: value.Format{Kind: value.Varying}}, err
	case p.Is(point.Logical):
		return expr.Operand{Value: value.Bool(p.Bool())}, nil
	case ok && n.IsReal:
		return expr.Operand{Value: value.Real(n.Real)}, nil
	case ok:
		return expr.Operand{Value: value.Exact(encoding.FromInt(n.Units).Shift(-n.Decimals))}, nil
	}
	return expr.Operand{}, eval.Want(p, "text, a number or a date")
}

func dateOperand(p point.Point, date chrono.Value) (expr.Operand, error) {
	civil, format := date.Civil(), function.DayFormat()
	switch {
	case date.Kind == chrono.Week || date.Kind == chrono.Period || !date.IsNone() && !date.InRange():
		return expr.Operand{}, eval.Want(p, "a day, a time, a month or a quarter")
	case date.Kind == chrono.Month:
		format = value.MustFormat("YYM")
	case date.Kind == chrono.Quarter:
		format = value.MustFormat("YYQ")
	case date.Kind == chrono.Time:
		civil.Day, format = value.Epoch, function.MomentFormat()
	case date.Kind == chrono.DateTime || civil.Timed:
		format = function.MomentFormat()
	}
	switch {
	case date.IsNone():
		return expr.Operand{Format: format}, nil
	case format.Kind == value.DateTime:
		clock := value.Moment(civil.Seconds*1000+0.5) * value.Millisecond
		return expr.Operand{Value: (value.Midnight(civil.Day) + clock).Value(), Format: format}, nil
	}
	return expr.Operand{Value: format.FromCivil(value.CivilOf(civil.Day)), Format: format}, nil
}

func toPoint(c *eval.Ctx, s *value.Settings, result expr.Operand) (point.Point, error) {
	v, f := result.Value, result.Format
	var dim *point.Dim
	switch {
	case v.IsText():
		return c.Alpha.Text(charset.String(v.String())), nil
	case f.Kind == value.DateTime:
		dim = c.UDT
	case f.IsFullDate():
		dim = c.UDate
	case f.IsOffset() && f.SameUnit(value.MustFormat("YYM")):
		dim = c.UMonth
	case f.IsOffset():
		dim = c.UQuarter
	default:
		if n, ok := v.Decimal().Int64(); ok && !v.IsReal() && v.Decimal().Places() == 0 {
			return c.Int.Int(n), nil
		}
		return c.Num.Real(v.Float()), nil
	}
	date, ok := s.Civil(v, f)
	if !ok {
		return dim.Date(dim.DateType().None()), nil
	}
	var at chrono.Civil
	at.Day, _ = date.Start()
	if f.Kind == value.DateTime {
		at.Seconds, at.Timed = float64(value.Moment(v.Int())/value.Second%calendar.SecondsPerDay), true
	}
	converted, err := dim.DateType().At(at)
	if err != nil { // a UCal reaches further
		dim = c.UCal
		converted, err = dim.DateType().At(at)
	}
	return dim.Date(converted), err
}

// FunctionNames returns the names of the WebFOCUS functions, in order.
func FunctionNames() (names []string) {
	for _, f := range function.All() {
		names = append(names, f.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// FunctionHelp explains each form of the function with a name, in any case, in
// lines that each end in a newline. It is empty if there is no such function.
func FunctionHelp(name string) string {
	var forms []string
	for _, f := range function.Lookup(name) {
		kind := "WebFOCUS function"
		if f.InMaintain {
			kind = "WebFOCUS Maintain function"
		}
		text := fmt.Sprintf("%s (%s)\n\n  %s\n\n%s\n", f.Name, kind, f.Syntax, f.Help)
		if f.Example != "" {
			text += fmt.Sprintf("\n  %s gives %s\n", f.Example, shownResult(f))
		}
		forms = append(forms, text)
	}
	return strings.Join(forms, "\n")
}

// shownResult returns the result of a function's example, in quotes if blanks would be lost without.
func shownResult(f *function.Function) string {
	if strings.HasPrefix(f.Want, " ") {
		return "'" + f.Want + "'"
	}
	return f.Want
}
