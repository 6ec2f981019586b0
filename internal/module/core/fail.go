package core

import (
	"slices"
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
			if err := c.Unpack(args, &ok); err != nil || ok {
				return c.True, err
			}
			return point.Point{}, eval.Failf("failed on purpose")
		},
	},
	{
		Name: "Fail", Usage: "Fail([p…])\nFail(Message?)\nFail(Reset?)",
		Help:     "Fails, with its arguments joined as the message.",
		Examples: []eval.Example{{Source: `= Fail("no rate for " 2031),Error()`, Output: `Alpha:"no rate for 2031"`}},
		Max:      eval.Many, Params: failTags, Harmless: eval.Always, Run: fail,
	},
	{
		Name: "Error", Usage: "Error([tag])",
		Help:     "Gives the message of the first failure since the command began. Tags act from left to right, and the last gives the result.",
		Examples: []eval.Example{{Source: `= Sqrt(-1.0),Error(Module?)`, Output: `IntMod:Sqrt`}},
		Params:   errorTags,
		Run: func(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
			result = recordedMessage(c)
			for i := 0; i < len(args) && err == nil; i++ {
				act, _ := errorTags.Of(args[i].Tag())
				result, err = act(c, args[i])
			}
			return result, err
		},
	},
}

// A tagAction does all that a tag stands for, and gives the result.
type tagAction func(c *eval.Ctx, tag point.Point) (point.Point, error)

var failTags = eval.Cases[tagAction](
	eval.InOrder("p…", "the parts of the message"),
	eval.Case("Message?", lastMessage, "gives the message of the last such failure").Impure(),
	eval.Case("Reset?", forgetMessage, "forgets that message").Impure(),
)

var errorTags = eval.Cases[tagAction](
	eval.Case("Error?", failureMessage, "gives the failure's message"),
	eval.Case("Intersection?", failedExpression, "gives the text of the expression that failed"),
	eval.Case("Module?", failedModule, "gives the module that failed"),
	eval.Case("Message::text", recordMessage, "sets the message"),
	eval.Case("Drawer::drawer", addToDrawer, "adds the message to a drawer"),
	eval.Case("Reset?", resetErrors, "clears the failure and the count of errors"),
	eval.Case("Count?", errorCount, "gives the number of errors"),
	eval.Case("Count::n", setErrorCount, "sets the number of errors, and gives what it was"),
	eval.Case("Warning?", warningCount, "lists the number of warnings, and the last one"),
	eval.Case("Warning::n", setWarningCount, "sets the number of warnings, and gives what it was"),
	eval.Case("ListOf::what", errorDump, "lists the Stack or the Context of the last error that was reported"),
)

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
	f.Own, f.Module = true, module
	c.Recorded = f
	return f
}

func fail(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 0 {
		return point.Point{}, eval.Failf("failed on purpose")
	}
	if t := args[0].Tag(); t != nil {
		c.DroppedAfter(c.Calling(), args[0], args[1:])
		act, _ := failTags.Of(t)
		return act(c, args[0])
	}
	message := joined(args)
	if i := slices.IndexFunc(args, isTag); i >= 0 {
		c.Dropped(c.Calling(), "it follows a message", args[i])
	}
	point.State[lastFail](c.Space).message = c.Alpha.Text(message)
	return point.Point{}, ownFailure(c, "Fail", message)
}

func lastMessage(c *eval.Ctx, _ point.Point) (point.Point, error) {
	message := point.State[lastFail](c.Space).message
	if !message.Valid() {
		return message, eval.Failf("there has been no message")
	}
	return message, nil
}

func forgetMessage(c *eval.Ctx, _ point.Point) (point.Point, error) {
	point.State[lastFail](c.Space).message = point.Point{}
	return c.True, nil
}

func recordedMessage(c *eval.Ctx) point.Point {
	if c.Recorded == nil {
		return c.Alpha.Text("")
	}
	return c.Alpha.Text(c.Recorded.Error())
}

func failureMessage(c *eval.Ctx, _ point.Point) (point.Point, error) { return recordedMessage(c), nil }

func failedExpression(c *eval.Ctx, _ point.Point) (point.Point, error) {
	if c.Recorded == nil || c.Recorded.Expr == nil {
		return c.Alpha.Text(""), nil
	}
	return c.Alpha.Text(c.MakeExpr(c.Recorded.Expr).Cut(c.MaxPointOut)), nil
}

func failedModule(c *eval.Ctx, _ point.Point) (point.Point, error) {
	if c.Recorded == nil || c.Recorded.Module == "" {
		return point.Point{}, eval.Failf("no module's failure is recorded")
	}
	return c.IntMod.Named(c.Recorded.Module), nil
}

func recordMessage(c *eval.Ctx, tag point.Point) (point.Point, error) {
	text, err := c.AsText(tag)
	if err == nil {
		_ = ownFailure(c, "Error", text) // it is only recorded
	}
	return c.True, err
}

func addToDrawer(c *eval.Ctx, tag point.Point) (point.Point, error) {
	drawer, err := c.Eval(tag.Tag().Value)
	if err != nil {
		return drawer, err
	}
	return c.Call("Drawer", drawer, c.MakeTag(point.Tag{Name: "Add", Value: recordedMessage(c)}))
}

func resetErrors(c *eval.Ctx, _ point.Point) (point.Point, error) {
	c.Recorded, c.Errors = nil, 0
	return c.True, nil
}

func errorCount(c *eval.Ctx, _ point.Point) (point.Point, error) {
	return c.Int.Int(int64(c.Errors)), nil
}

func warningCount(c *eval.Ctx, _ point.Point) (point.Point, error) {
	return c.MakeList(c.Int.Int(int64(c.Warnings)), c.Alpha.Text(c.LastWarning)), nil
}

func setErrorCount(c *eval.Ctx, tag point.Point) (point.Point, error) {
	return swapCount(c, tag, &c.Errors)
}

func setWarningCount(c *eval.Ctx, tag point.Point) (point.Point, error) {
	return swapCount(c, tag, &c.Warnings)
}

func swapCount(c *eval.Ctx, tag point.Point, count *int) (point.Point, error) {
	before := c.Int.Int(int64(*count))
	n, err := c.AsInt(tag)
	if err == nil {
		*count = int(max(n, 0))
	}
	return before, err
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
