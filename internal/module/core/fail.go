package core

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var failing = []*eval.Module{
	{
		Name: "NOp", Usage: "NOp([test])", Help: "Gives true, or fails if the test is false. FAIL is short for NOp(0).",
		Examples: []eval.Example{{Source: `= NOp({1 > 2}),"no"`, Output: `Alpha:"no"`}},
		Max:      1, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			ok := true
			if err := c.Unpack(args, nil, &ok); err != nil || ok {
				return c.True, err
			}
			return point.Point{}, eval.Failf("failed on purpose")
		},
	},
	{
		Name: "Fail", Usage: "Fail([p…])\nFail(Message?)\nFail(Reset?)",
		Help:     "Fails, with its arguments joined as the message. Message? gives the last such message, and Reset? forgets it.",
		Examples: []eval.Example{{Source: `= Fail("no rate for " 2031),Error()`, Output: `Alpha:"no rate for 2031"`}},
		Max:      eval.Many, Tags: "Message? Reset?", Run: fail,
	},
	{
		Name: "Error", Usage: "Error([tag])",
		Help: "Tells of the first failure since the command began: its message (also Error?), its Intersection? or its Module?. Message sets it, " +
			"Drawer adds it to a drawer, and Reset? clears it and the count. Count and Warning read or set the numbers of errors and warnings. " +
			"ListOf::Stack and ListOf::Context describe the last error that was reported.",
		Examples: []eval.Example{{Source: `= Sqrt(-1.0),Error(Module?)`, Output: `IntMod:Sqrt`}},
		Tags:     "Count:: Drawer:: ListOf:: Message:: Warning:: Count? Error? Intersection? Module? Reset? Warning?",
		Run: func(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
			result = recordedMessage(c)
			for i := 0; i < len(args) && err == nil; i++ {
				result, err = errorTag(c, args[i])
			}
			return result, err
		},
	},
}

type lastFail struct{ message point.Point }

func joined(args []point.Point) string {
	var text strings.Builder
	for _, p := range args {
		if p.Tag() == nil {
			text.WriteString(p.Plain())
		}
	}
	return text.String()
}

// ownFailure records a failure whose message is the program's.
func ownFailure(c *eval.Ctx, module, message string) error {
	f := eval.AsFailure(eval.Failf("%s", message))
	f.Own, f.Module, c.Recorded = true, module, f
	return f
}

func fail(c *eval.Ctx, args []point.Point) (point.Point, error) {
	last := point.State[lastFail](c.Space)
	switch {
	case len(args) == 0:
		return point.Point{}, eval.Failf("failed on purpose")
	case args[0].Tag() == nil:
		last.message = c.Alpha.Text(joined(args))
		return point.Point{}, ownFailure(c, "Fail", last.message.Text())
	case args[0].Tag().Name == "Reset":
		last.message = point.Point{}
		return c.True, nil
	case !last.message.Valid():
		return last.message, eval.Failf("there has been no message")
	}
	return last.message, nil
}

func recordedMessage(c *eval.Ctx) point.Point {
	if c.Recorded == nil {
		return c.Alpha.Text("")
	}
	return c.Alpha.Text(c.Recorded.Error())
}

func errorTag(c *eval.Ctx, arg point.Point) (point.Point, error) {
	swap := func(count *int) (point.Point, error) {
		before := c.Int.Int(int64(*count))
		n, err := c.AsInt(arg)
		if err == nil {
			*count = int(max(n, 0))
		}
		return before, err
	}
	switch f := c.Recorded; arg.Tag().Form() {
	case "Count::":
		return swap(&c.Errors)
	case "Warning::":
		return swap(&c.Warnings)
	case "Count?":
		return c.Int.Int(int64(c.Errors)), nil
	case "Warning?":
		return c.MakeList(c.Int.Int(int64(c.Warnings)), c.Alpha.Text(c.LastWarning)), nil
	case "Reset?":
		c.Recorded, c.Errors = nil, 0
		return c.True, nil
	case "Message::":
		text, err := c.AsText(arg)
		if err == nil {
			_ = ownFailure(c, "Error", text) // it is only recorded
		}
		return c.True, err
	case "Drawer::":
		drawer, err := c.Eval(arg.Tag().Value)
		if err != nil {
			return drawer, err
		}
		return c.Call("Drawer", drawer, c.MakeTag(point.Tag{Name: "Add", Value: recordedMessage(c)}))
	case "Intersection?":
		if f == nil || f.Expr == nil {
			return c.Alpha.Text(""), nil
		}
		return c.Alpha.Text(c.MakeExpr(f.Expr).Cut(c.MaxPointOut)), nil
	case "Module?":
		if f == nil || f.Module == "" {
			return point.Point{}, eval.Failf("no module's failure is recorded")
		}
		return c.IntMod.Named(f.Module), nil
	case "ListOf::":
		return errorDump(c, arg)
	}
	return recordedMessage(c), nil
}

func errorDump(c *eval.Ctx, arg point.Point) (point.Point, error) {
	what, err := c.AsWord(arg, "Stack", "Context")
	f := c.LastDump
	if err == nil && f == nil {
		err = eval.Failf("no error has been reported yet")
	}
	if err != nil || what == "Context" {
		return c.MakeList(c.DumpContext...), err
	}
	frame := func(text string, pos point.Pos) point.Point {
		if pos.Line == nil {
			pos.Line = new(point.Line)
		}
		return c.MakeList(c.Alpha.Text(text), c.Alpha.Text(pos.Line.File), c.Int.Int(int64(pos.Line.Number)))
	}
	frames := []point.Point{frame(f.Error(), f.Pos)}
	for _, step := range f.Chain {
		frames = append(frames, frame("in the value of "+eval.Image(step.Binding.Points), step.Expr.Pos))
	}
	return c.MakeList(frames...), nil
}
