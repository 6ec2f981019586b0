package core

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var evaluatingText = []*eval.Module{
	{
		Name: "EvalPt", Usage: "EvalPt(p… [Token::text])",
		Help:     "Joins its arguments as text, reads the first point in it, and evaluates that.",
		Examples: []eval.Example{{Source: `= EvalPt("{" 6 " * 7}")`, Output: "Int:42"}},
		Max:      eval.Many, Params: evalPtParams, Run: evalPt,
	},
	{
		Name: "EvalCmd", Usage: "EvalCmd(p… [Echo?])",
		Help:     "Joins its arguments as text and runs that as commands. An error in them is reported, and the call fails.",
		Examples: []eval.Example{{Source: "Eval EvalCmd(\"Dim Week\" 1 \" Integer\")\n= Week1:7", Output: "Week1:7"}},
		Min:      1, Max: eval.Many, Params: evalCmdParams, Run: evalCmd,
	},
	{
		Name: "Macro", Usage: "Macro([Dim:D] ListOf?)\nMacro(name ListOf?)\nMacro(name Count?)",
		Help:     "Lists the names of all macros, or the lines of one, or tells how often one has been called.",
		Examples: []eval.Example{{Source: "{/Greet() Eval NOp() }/Greet\nGreet()\n= Macro(Greet Count?)", Output: "Int:1"}},
		Max:      2, Params: macroParams, Run: macro,
	},
}

// A sourceText is the text that the arguments of EvalPt or EvalCmd add up to.
type sourceText struct {
	c    *eval.Ctx
	text strings.Builder
	echo bool
}

var evalPtParams = eval.Declare(func(s *sourceText) []eval.Param {
	return []eval.Param{
		eval.Action("p…", s, (*sourceText).addPlain, "the parts of the text"),
		eval.Action("Token::text", s, (*sourceText).addToken,
			"adds its text as one string, whatever it holds; use it for text from outside, which could otherwise call any module"),
		eval.Ignored("Optimize?", "it was only for speed"),
	}
})

var evalCmdParams = eval.Declare(func(s *sourceText) []eval.Param {
	return []eval.Param{
		eval.Action("p…", s, (*sourceText).addPlain, "the parts of the text"),
		eval.Arg("Echo?", &s.echo, "shows the text first"),
	}
})

func (s *sourceText) addPlain(p point.Point) error {
	s.text.WriteString(p.Plain())
	return nil
}

func (s *sourceText) addToken(tag point.Point) error {
	token, err := s.c.AsText(tag)
	s.text.WriteString(point.QuoteText(token))
	return err
}

func evalPt(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &sourceText{c: c}
	if err := evalPtParams.Read(c, args, s); err != nil {
		return point.Point{}, err
	}
	c.Trace("evalpt", "EvalPt reads %s", s.text.String())
	p, err := c.ParsePoint(s.text.String())
	if err != nil {
		return p, err
	}
	return c.Eval(p)
}

func evalCmd(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &sourceText{c: c}
	if err := evalCmdParams.Read(c, args, s); err != nil {
		return point.Point{}, err
	}
	text := s.text.String()
	if s.echo {
		fmt.Fprintln(c.Streams.Writer(eval.Status), text)
	}
	err := c.RunText(text)
	if eval.Failed(err) {
		fmt.Fprint(c.Streams.Writer(eval.Error), eval.Describe(err))
		return point.Point{}, eval.Failf("%.200q has an error: %v", text, err)
	}
	return c.True, err
}

// A macroQuery is one call of Macro.
type macroQuery struct {
	c      *eval.Ctx
	name   string
	dim    *point.Dim
	result point.Point
}

var macroParams = eval.Declare(func(q *macroQuery) []eval.Param {
	return []eval.Param{
		eval.Action("p…", q, (*macroQuery).setNameOrDim, "a macro's name, or a dimension, as for the next two tags"),
		eval.Arg("Macro::name", &q.name, "the macro to ask about"),
		eval.Arg("Dim::D", &q.dim, "the dimension of the names that ListOf? lists; UMacro is usual"),
		eval.Action("ListOf?", q, (*macroQuery).list, "lists the macro's lines, or without a name all the macros"),
		eval.Action("Count?", q, (*macroQuery).count, "tells how often the macro has been called"),
	}
})

func macro(c *eval.Ctx, args []point.Point) (point.Point, error) {
	q := &macroQuery{c: c, dim: c.UMacro}
	err := macroParams.Read(c, args, q)
	if err == nil && !q.result.Valid() {
		err = eval.Failf("want ListOf? or Count?")
	}
	return q.result, err
}

func (q *macroQuery) setNameOrDim(p point.Point) error {
	if d := p.AsDim(); d != nil {
		q.dim = d
	} else {
		q.name = p.Plain()
	}
	return nil
}

func (q *macroQuery) list(point.Point) error {
	if q.name == "" {
		return q.answer(macroNames(q.c, q.dim))
	}
	m := q.c.Areas.Text("macro", q.name)
	if m == nil {
		return q.missing()
	}
	return q.answer(macroLines(q.c, m.Parts[1]), nil)
}

func (q *macroQuery) count(point.Point) error {
	m := q.c.Areas.Text("macro", q.name)
	if m == nil {
		return q.missing()
	}
	return q.answer(q.c.Int.Int(int64(m.Uses)), nil)
}

func (q *macroQuery) missing() error { return eval.Failf("there is no macro named %q", q.name) }

func (q *macroQuery) answer(result point.Point, err error) error {
	if err != nil {
		return err
	}
	q.result = result
	return eval.ErrAnswered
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
			s.Blank()
			if s.Rest() != rest[n:] && s.Rest() != "" {
				line.WriteByte(' ')
			}
		}
		lines = append(lines, c.Alpha.Text(line.String()))
	}
	return c.MakeList(lines...)
}
