package command

import (
	"fmt"
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/debugger"
)

var debugCommands = []*Command{
	{
		Name: "Debug", Aliases: []string{"D"},
		Usage: "Debug Source [n | file]\nDebug Break [[file:]line] [option…]\nDebug Break n Delete\nDebug Step | StepInto | SNC | Continue | Stop\n" +
			"Debug Stack | Time",
		Help: "Source lists the files read, or picks the one for breakpoints. Break lists the breakpoints, or sets one: at a line, or " +
			"without a line once, at the next evaluation. Its options are If p, After n and Module m (when); Do p, Context, Stack, Time, " +
			"Evaluations and Results (what to do and show); Silent, which shows the Location and Point only if they are named; Return p, " +
			"Skip and Fail (in place of the evaluation); Continue and AutoStep (do not stop, unless Break is named too); and Once. " +
			"Step goes on to the next line, SNC does so without showing the context, and StepInto goes on to the next evaluation. " +
			"Stop ends the run. The run stops only when standard input is a terminal, and there any command may be typed.",
		Examples: []eval.Example{{Source: "Debug Break Module Plus Return 0 Continue\n= {1 + 2}\n= {1 + 2}", Output: "Int:0\nInt:3"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			if p.AtEnd() {
				p.Want("what to do: Source, Break, Step, StepInto, SNC, Continue, Stop, Stack or Time")
			}
			return in.readDebug(p, p.NeedKeyword("what to do", "Source", "Break", "Step", "StepInto", "SNC", "Continue", "Stop", "Stack", "Time"))
		},
	},
	shortDebug("DB", "Break", " [[file:]line] [option…]"),
	shortDebug("DS", "Step", ""),
	shortDebug("DSI", "StepInto", ""),
	shortDebug("DSN", "SNC", ""),
	shortDebug("DC", "Continue", ""),
}

func shortDebug(name, word, arguments string) *Command {
	return &Command{
		Name: name, Usage: name + arguments, Help: "Short for Debug " + word + ".",
		Read: func(in *Interp, p *syntax.Parser) Statement { return in.readDebug(p, word) },
	}
}

// debugging is a Debug command, at which the debugger does not stop.
type debugging func() error

func (d debugging) Run(*Interp) error { return d() }

func (in *Interp) readDebug(p *syntax.Parser, word string) debugging {
	d := in.debugger
	always := func(f func()) debugging { return func() error { f(); return nil } }
	switch word {
	case "Source":
		if p.AtEnd() {
			return always(d.ShowSources)
		}
		name := p.FileName()
		return func() error {
			_, err := d.PickSource(name)
			return err
		}
	case "Break":
		if p.AtEnd() {
			return always(d.ShowBreakpoints)
		}
		return in.readBreakpoint(p)
	case "Stack":
		return always(d.ShowStack)
	case "Time":
		return always(d.ShowTime)
	case "Stop":
		return in.stopDebugging
	}
	step := map[string]debugger.Step{"Step": debugger.NextLine, "SNC": debugger.NextLineOnly, "StepInto": debugger.NextEvaluation}[word]
	return always(func() { d.Resume(step) })
}

// stopDebugging ends the run. From a stop it counts as an error, so that half-made changes to areas are not saved.
func (in *Interp) stopDebugging() error {
	in.ended = in.ended || in.debugger.Stopped()
	return eval.Exit
}

func (in *Interp) readBreakpoint(p *syntax.Parser) debugging {
	b := new(debugger.Breakpoint)
	file := placedFile(p.Rest())
	if file != "" {
		p.Skip(len(file) + 1)
	}
	if c := p.Peek(); '0' <= c && c <= '9' {
		b.Line = int(p.NeedInt("a line number", 1, math.MaxInt32))
		if p.Keyword("Delete") != "" {
			return func() error {
				_, err := in.debugger.Delete(b.Line)
				return err
			}
		}
	}
	for !p.AtEnd() {
		switch word := p.NeedKeyword("an option of a breakpoint", append(debugger.OptionWords(), "If", "Do", "Return", "Module", "After")...); word {
		case "If":
			b.If = p.Point()
		case "Do":
			b.Do = p.Point()
		case "Return":
			b.Return = p.Point()
		case "After":
			b.After = p.NeedInt("the number of hits to pass over", 0, math.MaxInt64)
		case "Module":
			p.More()
			pos := p.Pos()
			m, err := debugger.FindModule(in.Ctx, p.NeedWord("the name of a module"))
			p.ErrorAt(pos, err)
			b.Module = m
		default:
			b.Options.Add(word)
		}
	}
	return func() error {
		var err error
		if file != "" {
			if b.File, err = in.debugger.PickSource(file); err != nil {
				return err
			}
		}
		if _, err = in.debugger.Add(b); err == nil && in.src.prompt {
			_, err = fmt.Fprintln(in.Streams.Writer(eval.Debug), b)
		}
		return err
	}
}

// placedFile returns the file if text starts with file:line, as messages write a place.
func placedFile(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if i := strings.LastIndexByte(word, ':'); i > 0 && strings.IndexAny(word[i+1:], "0123456789") == 0 {
		return word[:i]
	}
	return ""
}

// beforeCommand gives the debugger its chance to stop before a command runs.
func (in *Interp) beforeCommand(s Statement) error {
	if _, evaluates := s.(*evaluate); evaluates && in.BreakAtEval {
		in.BreakAtEval = false
		in.debugger.Resume(debugger.NextLine)
	}
	if _, own := s.(debugging); own || !in.debugger.Active() {
		return nil
	}
	b, binds := s.(*binding)
	return in.debugger.Command(in.where, binds && !b.eager)
}
