package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/tool/repl"
)

// families lists all modules: the built-in ones, and those of the layers above them.
func families() []eval.Family {
	return append(model.Families(), focus.Family, intouch.Family)
}

func isTerminal[Stream any](stream Stream) bool {
	f, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// newInterp makes the runtime of a V4 program.
func (p *process) newInterp(args []string, colour *repl.Painter) *command.Interp {
	config := eval.Config{Stdin: p.stdin, Stdout: p.stdout, Stderr: p.stderr, Guard: p.guard, Args: args, Terminal: isTerminal(p.stderr)}
	if colour != nil {
		config.Stderr = colour
	}
	c := eval.New(config, families()...)
	c.Interrupt, c.Given.Stderr = p.ctx, p.stderr // a child process gets the terminal itself
	if isTerminal(p.stdout) {
		c.OnPoll(func() error { // so that a person sees the results of a long run as they come
			_ = c.Stdout.Flush() // a bufio.Writer keeps its error for the last Flush, which reports it
			return nil
		})
	}
	in := command.New(c)
	in.OnCommand = noteCommand
	return in
}

func runProgram(p *process, o *options) int {
	file, args := "", o.words
	if len(args) > 0 && !o.hasText {
		file, args = args[0], args[1:]
	}
	colour := repl.NewPainter(p.stderr)
	in := p.newInterp(args, colour)
	if err := configure(in, o); err != nil {
		return p.usageError(err)
	}
	var session *repl.Session
	if isTerminal(p.stdin) {
		session = repl.New(in, repl.Options{Prompt: o.prompt, History: historyFile(o), Manual: manual(), Colour: colour})
		defer session.Close()
	}
	for _, first := range o.first {
		if in.RunFile(first) != nil {
			return in.Finish()
		}
	}
	in.Strict = o.strict || file == "" && !o.hasText && in.EndedStrict
	// Each of these has reported its error, and Finish knows of it.
	switch {
	case o.hasText:
		_ = in.RunLines("-e", syntax.TextLines(o.text))
	case file != "" && file != "-":
		if in.RunFile(file) != nil {
			p.suggestSubcommand(file, args)
		}
	case file == "" && session != nil:
		_ = session.Run()
	default:
		_ = in.RunLines("(standard input)", syntax.ReaderLines(in.Stdin))
	}
	return in.Finish()
}

// suggestSubcommand follows the error of a program that is a misspelt subcommand, or a file that one is for.
func (p *process) suggestSubcommand(file string, args []string) {
	var names []string
	for _, sub := range subcommands() {
		names = append(names, sub.name)
	}
	meant := ""
	switch strings.ToLower(filepath.Ext(file)) {
	case ".csv", ".tsv", ".xlsx", ".parquet", ".json":
		meant = "peek " + file
	case ".fex":
		meant = "focus " + file
	case ".int":
		meant = "intouch " + file
	case ".v4r":
		meant = "rpp " + file
	case "":
		if !slices.ContainsFunc([]string{"", ".v4", ".v4b"}, func(ext string) bool { _, err := p.guard.Find(file + ext); return err == nil }) {
			meant = spell.Nearest(file, names)
			if file == "run" {
				meant = cmp.Or(strings.Join(args, " "), "FILE")
			}
		}
	}
	if meant != "" {
		fmt.Fprintf(p.stderr, "Did you mean v4 %s?\n", meant)
	}
}

// historyFile is where the prompt keeps the lines typed, or "" for nowhere.
func historyFile(o *options) string {
	name, named := os.LookupEnv("V4_HISTORY")
	home, err := os.UserHomeDir()
	switch {
	case o.sandbox:
		return ""
	case named || err != nil:
		return name
	}
	return filepath.Join(home, ".v4_history")
}

func configure(in *command.Interp, o *options) error {
	in.Sections = o.sections
	in.EchoLines = o.echo
	in.UserOptions = o.user
	in.TimeStamps = o.stamps
	in.BreakAtEval = o.debug
	for _, parameter := range o.parameters {
		if err := in.SetParameter(parameter[0], parameter[1]); err != nil {
			return err
		}
	}
	for _, setting := range o.logicals {
		if !strings.Contains(setting, "=") {
			f, err := in.Guard.Open(setting)
			if err != nil {
				return err
			}
			text, err := io.ReadAll(f)
			f.Close()
			if err != nil {
				return err
			}
			setting = charset.File(text, charset.Encoding{})
		}
		for line := range strings.Lines(setting) {
			if name, folder, ok := strings.Cut(line, "="); ok && strings.IndexAny(line, "!/") != 0 {
				in.Guard.SetLogical(strings.TrimSpace(name), strings.TrimSpace(folder))
			}
		}
	}
	return nil
}
