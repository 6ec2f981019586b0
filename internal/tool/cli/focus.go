package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const focusUsage = `Usage: v4 focus FILE [NAME=VALUE…] [--output FILE]

Runs a WebFOCUS procedure. Each NAME=VALUE sets the variable &NAME.

  --output FILE   write the reports to a .html or .xlsx file
  --database [NAME=]ADDRESS
                  where relational tables are: all of them, or those of the
                  connection or engine NAME. $V4_FOCUS_DATABASE is the default
`

// focusArgs is the command line of v4 focus.
type focusArgs struct {
	procedure string
	variables map[string]string
	databases map[string]string
	output    string
	kind      report.Type // of output
}

func parseFocusArgs(args []string) (a focusArgs, err error) {
	a.variables = map[string]string{}
	a.databases = map[string]string{"": os.Getenv("V4_FOCUS_DATABASE")}
	for i := 0; i < len(args); i++ {
		switch name, text, assigns := strings.Cut(args[i], "="); {
		case name == "--output":
			if !assigns && i+1 < len(args) {
				i++
				text = args[i]
			}
			kinds := map[string]report.Type{".html": report.HTML, ".htm": report.HTML, ".xlsx": report.XLSX}
			kind, ok := kinds[strings.ToLower(filepath.Ext(text))]
			if a.output, a.kind = text, kind; !ok {
				return a, errors.New("--output needs the name of a file that ends in .html or .xlsx")
			}
		case name == "--database":
			if !assigns && i+1 < len(args) {
				i++
				text = args[i]
			}
			if err := a.addDatabase(text); err != nil {
				return a, err
			}
		case strings.HasPrefix(name, "-"):
			return a, fmt.Errorf("v4 focus has no flag %s", name)
		case a.procedure == "":
			a.procedure = args[i]
		case !assigns || !focus.IsVariableName(name):
			return a, fmt.Errorf("got %q, want NAME=VALUE with a name of letters, digits and _", args[i])
		default:
			a.variables[name] = text
		}
	}
	if a.procedure == "" {
		return a, errors.New("v4 focus needs a procedure to run")
	}
	return a, nil
}

// addDatabase takes the value of --database.
func (a *focusArgs) addDatabase(text string) error {
	name, address := "", text
	if !database.IsAddress(text) {
		name, address, _ = strings.Cut(text, "=")
	}
	if !database.IsAddress(address) {
		return errors.New("--database needs an address such as sqlite:shop.db or postgres://user@host/name, perhaps after NAME=")
	}
	a.databases[strings.ToUpper(name)] = address
	return nil
}

func runFocus(p *process, args []string) int {
	a, err := parseFocusArgs(args)
	if err != nil {
		return p.usageError(err)
	}
	options := focus.Options{Stdout: p.stdout, Stderr: p.stderr, Guard: p.guard, Variables: a.variables, Context: p.ctx}
	options.Stdin, options.Databases = p.stdin, a.databases
	if isTerminal(p.stdin) {
		options.Terminal = p.stdin
	}
	if _, err := os.Stat(a.procedure); errors.Is(err, fs.ErrNotExist) {
		a.procedure = sandbox.WithExtension(a.procedure, ".fex")
	}
	source, err := os.Open(a.procedure)
	if err != nil {
		return p.fail(err)
	}
	defer source.Close()
	if a.output == "" {
		err = focus.Run(a.procedure, source, options)
	} else {
		err = runFocusInto(a, source, options)
	}
	if err != nil {
		fmt.Fprintln(p.stderr, err)
		return statusError
	}
	return statusOK
}

// runFocusInto gathers the procedure's reports in one page or workbook, which appears only if all goes well.
func runFocusInto(a focusArgs, source io.Reader, options focus.Options) error {
	path, err := options.Guard.Path(a.output)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		options.Report = report.New(a.kind, w)
		defer options.Report.Abort()
		if err := focus.Run(a.procedure, source, options); err != nil {
			return err
		}
		return options.Report.Close()
	})
}
