package command

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Command declares a command.
type Command struct {
	Name    string
	Aliases []string
	Usage   string // one form a line
	Help    string // one paragraph
	// Examples are run by a test, as those of modules are.
	Examples []eval.Example
	Reach    sandbox.Reach
	// Read parses what follows the command's word, and records any mistake in the parser.
	// It returns nil if it has done all there is to do, and left the parser where a command may start.
	Read func(in *Interp, p *syntax.Parser) Statement
}

// A Statement is a command that has been read.
type Statement interface {
	Run(in *Interp) error
}

// An action is a Statement that nothing needs to look into.
type action func() error

func (a action) Run(*Interp) error { return a() }

// A question is an action that changes no setting, so that results which are remembered stay good.
type question struct{ action }

// done is the statement of a command that did its work as it was read.
var done = action(func() error { return nil })

// All lists the commands.
func All() []*Command {
	return slices.Concat(
		evaluateCommands,
		contextCommands,
		dimCommands,
		includeCommands,
		ifCommands,
		loopCommands,
		macroCommands,
		setCommands,
		logCommands,
		areaCommands,
		tableCommands,
		loadCommands,
		linkCommands,
		showCommands,
		ruleCommands,
		recordCommands,
		explainCommands,
		debugCommands,
	)
}
