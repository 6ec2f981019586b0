package command

import (
	"github.com/v4lang/v4lang/internal/command/explain"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
)

var explainCommands = []*Command{{
	Name: "Explain", Usage: "Explain [points]\nExplain Tally(…)\nExplain Total(…)",
	Help: "For an intersection, prints its value, the binding that won, and why each other candidate lost; for a failure, the nearest " +
		"misses. For a Tally, prints without running it whether each term takes the vector way or goes by rows, and what forces the rows. " +
		"For a Total, prints its filters and axes, and the way that it takes. Why shows the records and rules behind a value.",
	Examples: []eval.Example{{
		Source: "Explain Tally(Int:1..9 (Sum::{Int* * 2} Bind::[Total]))",
		Output: "Tally of 9 points\n  Sum::Mult(Int* Int:2)  vector\nThe whole runs on all cores, a batch at a time.",
	}},
	Read: func(in *Interp, p *syntax.Parser) Statement {
		q := p.Point()
		return action(func() error { return explain.Write(in.Stdout, in.Ctx, q) })
	},
}}
