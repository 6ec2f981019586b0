package core

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var evaluatingText = []*eval.Module{
	{
		Name: "EvalPt", Usage: "EvalPt(p… [Token::text])",
		Help: "Joins its arguments as text, reads the first point in it, and evaluates that. Token adds its text as one string, whatever it holds; " +
			"use it for text from outside, which could otherwise call any module.",
		Examples: []eval.Example{{Source: `= EvalPt("{" 6 " * 7}")`, Output: "Int:42"}},
		Max:      eval.Many, Tags: "Token:: Optimize?", Run: evalPt,
	},
	{
		Name: "EvalCmd", Usage: "EvalCmd(p… [Echo?])",
		Help:     "Joins its arguments as text and runs that as commands. An error in them is reported, and the call fails. Echo? shows the text first.",
		Examples: []eval.Example{{Source: "Eval EvalCmd(\"Dim Week\" 1 \" Integer\")\n= Week1:7", Output: "Week1:7"}},
		Min:      1, Max: eval.Many, Tags: "Echo?", Run: evalCmd,
	},
	{
		Name: "Macro", Usage: "Macro([Dim:D] ListOf?)\nMacro(name ListOf?)\nMacro(name Count?)",
		Help:     "Lists the names of all macros, or the lines of one, or tells how often one has been called.",
		Examples: []eval.Example{{Source: "{/Greet() Eval NOp() }/Greet\nGreet()\n= Macro(Greet Count?)", Output: "Int:1"}},
		Max:      2, Tags: "Macro:: Dim:: ListOf? Count?", Run: macro,
	},
}

func evalPt(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var text strings.Builder
	for _, arg := range args {
		if t := arg.Tag(); t == nil {
			text.WriteString(arg.Plain())
		} else if t.Name == "Token" {
			token, err := c.AsText(arg)
			if err != nil {
				return arg, err
			}
			text.WriteString(point.QuoteText(token))
		}
	}
	c.Trace("evalpt", "EvalPt reads %s", text.String())
	p, err := c.ParsePoint(text.String())
	if err != nil {
		return p, err
	}
	return c.Eval(p)
}

func evalCmd(c *eval.Ctx, args []point.Point) (point.Point, error) {
	text := joined(args)
	if slices.ContainsFunc(args, func(p point.Point) bool { return p.Tag() != nil }) {
		fmt.Fprintln(c.Streams.Writer(eval.Status), text)
	}
	err := c.RunText(text)
	if eval.Failed(err) {
		fmt.Fprint(c.Streams.Writer(eval.Error), eval.Describe(err))
		return point.Point{}, eval.Failf("%.200q has an error: %v", text, err)
	}
	return c.True, err
}

func macro(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	name, d := "", c.UMacro
	for i := 0; i < len(args) && err == nil; i++ {
		switch t := args[i].Tag(); {
		case args[i].AsDim() != nil || t != nil && t.Name == "Dim":
			d, err = c.AsDim(args[i])
		case t == nil || t.Name == "Macro":
			name, err = c.AsText(args[i])
		case name == "" && t.Name == "ListOf":
			return macroNames(c, d)
		case c.Areas.Text("macro", name) == nil:
			return result, eval.Failf("there is no macro named %q", name)
		case t.Name == "Count":
			return c.Int.Int(int64(c.Areas.Text("macro", name).Uses)), nil
		default:
			return macroLines(c, c.Areas.Text("macro", name).Parts[1]), nil
		}
	}
	if err == nil {
		err = eval.Failf("want ListOf? or Count?")
	}
	return result, err
}

func macroNames(c *eval.Ctx, d *point.Dim) (point.Point, error) {
	var names []point.Point
	for _, t := range c.Areas.Texts("macro") {
		if c.Areas.Text("macro", t.Name) != t {
			continue
		}
		name, err := d.Convert(c.Alpha.Text(t.Name))
		if err != nil {
			return name, err
		}
		names = append(names, name)
	}
	return c.MakeList(names...), nil
}

// macroLines lists a body's lines without comments, and with the blanks outside strings reduced to one.
func macroLines(c *eval.Ctx, body string) point.Point {
	var lines []point.Point
	for s := syntax.NewScanner("", 1, syntax.TextLines(body+"\n")); s.NextLine(); {
		var line strings.Builder
		for s.Blank(); s.Rest() != ""; {
			rest, n := s.Rest(), 1
			if rest[0] == '"' || rest[0] == '\'' && (line.Len() == 0 || !syntax.IsName(line.String()[line.Len()-1:])) {
				n = syntax.StringEnd(rest, 0)
			}
			line.WriteString(rest[:n])
			s.Skip(n)
			if s.Blank(); s.Rest() != rest[n:] && s.Rest() != "" {
				line.WriteByte(' ')
			}
		}
		lines = append(lines, c.Alpha.Text(line.String()))
	}
	return c.MakeList(lines...)
}
