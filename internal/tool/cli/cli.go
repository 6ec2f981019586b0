// Package cli is the v4 program: its flags, its subcommands (a file each) and its exit status.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/tool/rpp"
)

// A process is what a subcommand sees of the world.
type process struct {
	ctx            context.Context // done after Ctrl-C
	stdin          io.Reader
	stdout, stderr io.Writer
	guard          *sandbox.Guard
}

// A subcommand is a word that may follow v4 in place of a program.
type subcommand struct {
	name    string
	usage   string // its arguments
	summary string
	help    string // all that v4 help and its own --help say
	run     func(p *process, args []string) (status int)
}

func subcommands() []subcommand {
	return []subcommand{
		{"focus", "FILE [NAME=VALUE…]", "run a WebFOCUS procedure; --output FILE writes HTML or Excel", focusUsage, runFocus},
		{"help", "[NAME]", "list the modules and commands, or explain one", helpUsage, runHelp},
		{"intouch", "FILE", "run an INTOUCH program", intouchUsage, runIntouch},
		{"peek", "FILE [--rows]", "show how Load reads FILE, or with --rows its data", peekUsage, runPeek},
		{"rpp", "IN [-o OUT] [flags]", "turn a results file into HTML, Excel, JSON, CSV or text", rpp.Usage, runRpp},
		{"serve", "FILE [--port N]", "explore a model or a data file in the browser", serveUsage, runServe},
		{"setup", "[show|check] NAME", "make or change a record structure; list it; check its records", setupUsage, runSetup},
	}
}

// The exit statuses.
const (
	statusOK    = 0
	statusError = 1
	statusUsage = 2
)

// Main runs the process's command line, and exits.
func Main() {
	raiseHeapFloor()
	guardMemory()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs a command line, less the program's name, and returns the exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	p := &process{ctx: ctx, stdin: stdin, stdout: stdout, stderr: stderr}
	o, err := parseFlags(args)
	if errors.Is(err, errHelp) {
		fmt.Fprint(p.stdout, usage())
		return statusOK
	} else if err != nil {
		return p.usageError(err)
	}
	if o.version {
		fmt.Fprintln(p.stdout, versionLine())
		return statusOK
	}
	memory.SetLimit(o.memory)
	if p.guard, err = sandbox.New("", o.sandbox); err != nil {
		return p.fail(err)
	}
	for _, sub := range subcommands() {
		if len(o.words) == 0 || o.words[0] != sub.name || o.hasText {
			continue
		}
		if len(o.words) > 1 && (o.words[1] == "--help" || o.words[1] == "-h") {
			fmt.Fprint(p.stdout, sub.help)
			return statusOK
		}
		running.Store(&task{name: sub.name})
		return sub.run(p, o.words[1:])
	}
	return runProgram(p, o)
}

// fail reports an error, and returns the status for it.
func (p *process) fail(err error) int {
	fmt.Fprintf(p.stderr, "v4: %s\n", eval.Conceal(err.Error()))
	return statusError
}

// usageError reports a wrong command line, and returns the status for it.
func (p *process) usageError(err error) int {
	fmt.Fprintf(p.stderr, "v4: %v\nRun v4 --help to see how it is used.\n", err)
	return statusUsage
}
