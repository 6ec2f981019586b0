package command

import (
	"errors"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var logCommands = []*Command{
	{
		Name: "LogToIsct", Usage: "LogToIsct [points] [NoEval] … EndLog",
		Help: "Binds the intersection to a list of the source lines up to EndLog. They also run, unless NoEval is given.",
		Examples: []eval.Example{{
			Source: "LogToIsct [Notes] NoEval\nCheck the rates\nEndLog\n= [Notes]",
			Output: "List:(Alpha:\"Check the rates\")",
		}},
		Read: (*Interp).readLog,
	},
	{
		Name: "EndLog", Usage: "EndLog", Help: "Ends a LogToIsct.",
		Examples: []eval.Example{{Source: "LogToIsct [Notes]\n= 1\nEndLog", Output: "Int:1"}},
		Read:     func(in *Interp, _ *syntax.Parser) Statement { return action(in.endLog) },
	},
}

// A log collects the lines of a LogToIsct.
type log struct {
	left  *point.Expr
	lines []point.Point
}

func (in *Interp) readLog(p *syntax.Parser) Statement {
	left, skip := p.LeftSide(), p.Keyword("NoEval") != ""
	return action(func() error {
		if in.logDisabled {
			return nil
		}
		if in.src.log != nil {
			return errors.New("a LogToIsct is open already, and they do not nest")
		}
		in.src.log = &log{left: left}
		for skip {
			line, ok := p.RawLine()
			if word := strings.TrimSpace(line); !ok || strings.EqualFold(word, "EndLog") || strings.EqualFold(word, "End") {
				break
			}
		}
		return nil
	})
}

func (in *Interp) endLog() error {
	l := in.src.log
	in.src.log = nil
	if l == nil && in.logDisabled {
		return nil
	} else if l == nil {
		return errors.New("there is no open LogToIsct here")
	}
	return in.Bind(l.left, in.MakeList(l.lines[:max(len(l.lines)-1, 0)]...), eval.BindOptions{Warn: true})
}
