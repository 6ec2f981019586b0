package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const focusUsage = `Usage: v4 focus FILE [NAME=VALUE…] [--output FILE]
       v4 focus --check FILE…

Runs a WebFOCUS procedure. Each NAME=VALUE sets the variable &NAME.

  --check         run nothing, and list what the procedures have that is not
                  supported; the status is 1 if something would stop one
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
			a.output, a.kind = text, kind
			if !ok {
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

// openProcedure opens the file with a name, to which .fex may have to be added.
func openProcedure(name string) (*os.File, error) {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		name = sandbox.WithExtension(name, ".fex")
	}
	return os.Open(name)
}

// checkFocus lists what some procedures have that is not supported.
func checkFocus(p *process, names []string) int {
	if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, "-") }) {
		return p.usageError(errors.New("v4 focus --check takes the procedures to check, and no other flag but --sandbox"))
	}
	status := statusOK
	var all [][]focus.Finding
	for _, name := range names {
		findings, err := checkProcedure(p, name)
		if err != nil {
			status = p.fail(err)
			continue
		}
		if slices.ContainsFunc(findings, func(f focus.Finding) bool { return f.Effect == focus.Stops }) {
			status = statusError
		}
		all = append(all, findings)
	}
	focus.WriteFindings(p.stdout, all)
	return status
}

func checkProcedure(p *process, name string) ([]focus.Finding, error) {
	source, err := openProcedure(name)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return focus.Check(source.Name(), source, p.guard)
}

func runFocus(p *process, args []string) int {
	if at := slices.Index(args, "--check"); at >= 0 {
		return checkFocus(p, slices.Concat(args[:at], args[at+1:]))
	}
	a, err := parseFocusArgs(args)
	if err != nil {
		return p.usageError(err)
	}
	options := focus.Options{Stdout: p.stdout, Stderr: p.stderr, Guard: p.guard, Variables: a.variables, Context: p.ctx}
	options.Stdin, options.Databases = p.stdin, a.databases
	if isTerminal(p.stdin) {
		options.Terminal = p.stdin
	}
	source, err := openProcedure(a.procedure)
	if err != nil {
		return p.fail(err)
	}
	a.procedure = source.Name()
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
