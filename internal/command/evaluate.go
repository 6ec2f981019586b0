package command

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var evaluateCommands = []*Command{
	{
		Name: "=", Usage: "= point",
		Help:     "Evaluates the point and prints its full form. A failure is reported and the run goes on, to end with status 1.",
		Examples: []eval.Example{{Source: "= {6 * 7}", Output: "Int:42"}},
		Read:     func(_ *Interp, p *syntax.Parser) Statement { return &printing{p.Point()} },
	},
	{
		Name: "Eval", Aliases: []string{"Evaluate", "Optimize"}, Usage: "Eval point [>file | >>file]",
		Help:     "Evaluates the point for its effect. A failure is an error. With > or >>, what it writes replaces or is added to the file.",
		Examples: []eval.Example{{Source: "Eval Echo(\"Total: \" {6 * 7})", Output: "Total: 42"}},
		Read:     func(in *Interp, p *syntax.Parser) Statement { return &evaluate{p.Point(), in.readRedirection(p)} },
	},
	{
		Name: "Bind", Usage: "[points] value\nBind[(+n | -n | n)] [points] [<=] value",
		Help: "Makes a binding, whose value is evaluated at each use. (+n) and (-n) change its weight by tens, and (n) sets it. " +
			"<= replaces an earlier value without a warning.",
		Examples: []eval.Example{{Source: "[Fee Int..] 5\n[Fee Int:>=100] 0\n= [Fee 20]\n= [Fee 250]", Output: "Int:5\nInt:0"}},
		Read:     func(in *Interp, p *syntax.Parser) Statement { return in.readBinding(p, false) },
	},
	{
		Name: "EBind", Usage: "EBind [points] value", Help: "Bind, but the value is evaluated now and its result is stored.",
		Examples: []eval.Example{{Source: "C Int:1\nEBind [Start] {Int* * 10}\nC Int:2\n= [Start]", Output: "Int:10"}},
		Read:     func(in *Interp, p *syntax.Parser) Statement { return in.readBinding(p, true) },
	},
	{
		Name: "Echo", Usage: "Echo words…", Help: "Writes the words to standard error, evaluating nothing.",
		Examples: []eval.Example{{Source: "Echo Loading the rates"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			text := readWords(p)
			return action(func() error {
				_, err := fmt.Fprintln(in.Streams.Writer(eval.Status), text)
				return err
			})
		},
	},
	{
		Name: "Error", Usage: "Error words…", Help: "An error, with the words as its message.",
		Examples: []eval.Example{{Source: "If1 Not Dim UDate Error this program needs dates"}},
		Read: func(_ *Interp, p *syntax.Parser) Statement {
			text := readWords(p)
			return action(func() error { return errors.New(text) })
		},
	},
	{
		Name: "Exit", Usage: "Exit [File]", Help: "Ends the run. With File, it only stops reading the present file.",
		Examples: []eval.Example{{Source: "= 1\nExit\n= 2", Output: "Int:1"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			if p.Keyword("File", "Statistics", "NoStatistics") == "File" {
				return action(func() error { in.endFile(); return nil })
			}
			return action(func() error { return eval.Exit })
		},
	},
	{
		Name: "Dump", Usage: "Dump Dim:D [>file]\nDump [points] [>file]",
		Help:     "Lists on standard error the bindings whose key is on D, or those that have the given points.",
		Examples: []eval.Example{{Source: "[Fee Int..] 5\nDump [Fee]"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			q, to := p.Point(), in.readRedirection(p)
			return action(func() error { return in.dump(q, to) })
		},
	},
}

// printing is the = command.
type printing struct{ point point.Point }

func (s *printing) Run(in *Interp) error {
	in.Recorded = nil
	result, err := in.Eval(s.point)
	if eval.Failed(err) && in.nested == 0 {
		in.report(err)
		return nil
	}
	if err == nil {
		_, err = in.Stdout.WriteString(in.Shown(result) + "\n")
	}
	return err
}

// Shown is the text that = prints for a result.
func (in *Interp) Shown(p point.Point) string {
	if in.Show != nil {
		return in.Show(p)
	}
	return p.Full()
}

type redirection struct {
	file      string
	appending bool
}

func (in *Interp) readRedirection(p *syntax.Parser) (r redirection) {
	if in.Guard.Forbidden&sandbox.Data == 0 && p.Accept(">") {
		r.appending = p.Touch(">")
		r.file = sandbox.WithExtension(p.FileName(), ".ucf")
	}
	return r
}

func (r redirection) path(in *Interp) (string, error) {
	if err := in.Guard.Allow(sandbox.Files | sandbox.Redirection); err != nil {
		return "", err
	}
	return in.Guard.Place(r.file)
}

// evaluate is the Eval command.
type evaluate struct {
	point point.Point
	to    redirection
}

func (e *evaluate) Run(in *Interp) (err error) {
	if e.to.file != "" {
		path, pathErr := e.to.path(in)
		if pathErr != nil {
			return pathErr
		}
		restore, openErr := in.Streams.Redirect(path, e.to.appending, in.encoding)
		if openErr != nil {
			return openErr
		}
		defer func() {
			if err == nil {
				err = restore()
				return
			}
			if !errors.Is(err, eval.Exit) {
				stream.Of(in.Ctx).CutShort(path)
			}
			in.afterReport = append(in.afterReport, restore)
		}()
	}
	_, err = in.Eval(e.point)
	return err
}

// binding is the Bind or EBind command.
type binding struct {
	left    *point.Expr
	value   point.Point
	options eval.BindOptions
	eager   bool
}

func (in *Interp) readBinding(p *syntax.Parser, eager bool) Statement {
	b := &binding{eager: eager}
	if p.Accept("(") {
		b.options.Weight.Exact = p.More() != '+' && p.More() != '-'
		b.options.Weight.N = int(p.NeedInt("a weight", -1<<20, 1<<20))
		p.Expect(")")
	}
	b.left = p.LeftSide()
	if slices.ContainsFunc(b.left.Args, func(q point.Point) bool { return q.Kind() == point.All && q.Dim() == in.NId }) {
		in.Warn("NId.. matches every name; write NId... if that is meant")
	}
	in.checkHasValue(p, b.left)
	if b.options.Warn = !p.Touch("<=") && !p.Touch("<-"); b.options.Warn {
		p.Touch("=")
	}
	b.value = p.Point()
	return b
}

// checkHasValue moves to a binding's value. If what it finds is more like the next command, the intersection was meant as a question.
func (in *Interp) checkHasValue(p *syntax.Parser, left *point.Expr) {
	const advice = "to ask for its value, write = before it"
	if !p.AtEnd() {
		return
	}
	next := p.More()
	word := p.PeekWord()
	switch rest := p.Rest()[len(word):]; {
	case next == 0 || next == ';' || in.commands[strings.ToLower(word)] != nil && startsOperand(rest):
		p.ErrorAt(left.Pos, errors.New("an intersection at the start of a command makes a binding, and this one has no value; "+advice))
	case next == '=' && p.Pos().Column == 1:
		in.WarnOnce(left.Pos, "this binds the intersection to what follows the = on line %d; %s", p.Pos().Line.Number, advice)
	}
}

// startsOperand reports whether the rest of a line is a blank and then a name, a string or a bracket.
func startsOperand(rest string) bool {
	rest, spaced := strings.CutPrefix(rest, " ")
	return spaced && rest != "" && (syntax.IsName(rest[:1]) || strings.ContainsAny(rest[:1], `"[{`))
}

func (b *binding) Run(in *Interp) error {
	if !b.eager {
		return in.Bind(b.left, b.value, b.options)
	}
	o := b.options
	points, remove, err := in.LeftSide(b.left)
	if err != nil {
		return err
	}
	value, err := in.Eval(b.value)
	if err != nil {
		return err
	}
	o.Remove, o.Pos = remove, b.left.Pos
	o.Strict = b.left.Strict
	return in.BindPoints(points, value, o)
}

// readWords reads the rest of a command as text, with strings losing their quotes.
func readWords(p *syntax.Parser) string {
	var text strings.Builder
	for gap := false; !p.AtEnd(); gap = strings.IndexAny(p.Rest(), " \t") == 0 {
		if gap {
			text.WriteByte(' ')
		}
		if word := p.Word(); word != "" {
			text.WriteString(word)
		} else if rest := p.Rest(); p.AtString() && strings.Contains(rest[1:], rest[:1]) {
			text.WriteString(p.NeedString("text"))
		} else {
			text.WriteString(rest[:1])
			p.Skip(1)
		}
	}
	return text.String()
}

func (in *Interp) dump(q point.Point, to redirection) error {
	wanted := func(b *bind.Binding) bool {
		return b.Points[b.Key].Dim() == q.AsDim() || b.Points[b.Key].Dim() == q.Dim() && q.Kind() == point.All
	}
	if e := q.Expr(); e != nil {
		points, _, err := in.LeftSide(e)
		if err != nil {
			return err
		}
		wanted = func(b *bind.Binding) bool {
			return !slices.ContainsFunc(points, func(p point.Point) bool {
				return !slices.ContainsFunc(b.Points, func(own point.Point) bool {
					return own.Dim() == p.Dim() && (p.Kind() == point.All || point.Equal(own, p))
				})
			})
		}
	} else if q.AsDim() == nil && q.Kind() != point.All {
		return eval.Want(q, "Dim:D, D.. or an intersection")
	}
	var text bytes.Buffer
	for _, b := range in.Areas.Index.Bindings() {
		if wanted(b) {
			fmt.Fprintf(&text, "%s %s  /* weight %d, %s */\n", eval.Image(b.Points), b.Value.Cut(in.MaxPointOut), b.Weight, b.Pos)
		}
	}
	if to.file == "" {
		_, err := text.WriteTo(in.Streams.Writer(eval.Debug))
		return err
	}
	path, err := to.path(in)
	if err != nil {
		return err
	}
	if !to.appending {
		return atomicfile.WriteFile(path, text.Bytes())
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return err
	}
	_, err = text.WriteTo(f)
	return errors.Join(err, f.Close())
}
