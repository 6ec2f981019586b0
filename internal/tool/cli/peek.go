package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/load"
)

const peekUsage = `Usage: v4 peek FILE [flag…]

Shows how Load reads FILE: its encoding, separator and rows, and each column's field name, type and
count of empty cells. FILE may be a pattern in quotes, or - for standard input.

  --rows             print the data instead, as CSV with ISO dates and plain numbers
  --stats            add each column's count of distinct values, and the least, greatest and commonest
  --delimiter C      the separator; "tab" for a tab
  --encoding NAME    such as windows-1250
  --sheet NAME       the sheet of a workbook
  --skip N           the lines above the heading
  --no-header        the first row is data
  --dates ORDER      DMY, MDY or YMD
  --decimal MARK     . or ,
  --escape backslash a backslash protects a quote
  --copybook FILE    the COBOL copybook of a mainframe extract
  --records FORM     fixed, variable or lines
  --layout NAME      the record or REDEFINES of the copybook to read
  --when FIELD=VALUE keep only the records with this value
`

type peekRequest struct {
	file    string
	rows    bool
	stats   bool
	options source.Options
}

func parsePeek(args []string) (r peekRequest, err error) {
	var files []string
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		flag, value, hasValue := strings.Cut(arg, "=")
		option := slices.IndexFunc(source.ValueOptions(), func(name string) bool { return strings.EqualFold("--"+name, flag) })
		switch lower := strings.ToLower(arg); {
		case arg == "--":
			files, args = append(files, args...), nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			files = append(files, arg)
		case lower == "--rows":
			r.rows = true
		case lower == "--stats":
			r.stats = true
		case lower == "--no-header" || lower == "--noheader":
			r.options.NoHeader = true
		case lower == "--help" || lower == "-h":
			return r, errHelp
		case option < 0:
			return r, fmt.Errorf("peek has no flag %s; v4 peek --help lists its flags", arg)
		case !hasValue && len(args) == 0:
			return r, fmt.Errorf("%s needs a value", arg)
		default:
			if !hasValue {
				value, args = args[0], args[1:]
			}
			if err := r.options.Set(source.ValueOptions()[option], value); err != nil {
				return r, err
			}
		}
	}
	if r.rows && r.stats {
		return r, errors.New("peek takes --rows or --stats, not both")
	}
	if len(files) != 1 {
		return r, errors.New("peek takes one file; to look at several as one, give a pattern in quotes")
	}
	if r.file = files[0]; database.IsAddress(r.file) {
		return r, errors.New(`peek reads files; a program reads a database with: Load "address" As Row Query "select …"`)
	}
	return r, nil
}

func runPeek(p *process, args []string) int {
	r, err := parsePeek(args)
	if errors.Is(err, errHelp) {
		fmt.Fprint(p.stdout, peekUsage)
		return statusOK
	} else if err != nil {
		return p.usageError(err)
	}
	c := eval.New(eval.Config{Stdin: p.stdin, Stderr: p.stderr, Guard: p.guard, Terminal: isTerminal(p.stderr)})
	c.Interrupt = p.ctx
	data, err := load.Read(c, r.file, r.options)
	if err == nil {
		err = data.Judge()
	}
	if err != nil {
		return p.fail(withFlagHint(err))
	}
	for _, warning := range data.Warnings {
		fmt.Fprintf(p.stderr, "v4: warning: %v\n", warning)
	}
	write := data.WriteSummary
	if r.rows {
		write = data.WriteCSV
	} else if r.stats {
		write = data.WriteStats
	}
	if err := write(p.stdout); err != nil {
		return p.fail(err)
	}
	return statusOK
}

// withFlagHint adds how to give, as a flag, the option of Load that an error names.
func withFlagHint(err error) error {
	_, advice, found := strings.Cut(err.Error(), "option")
	for _, name := range source.ValueOptions() {
		if found && strings.Contains(advice+" ", " "+name+" ") || strings.Contains(err.Error(), name+" option") {
			return fmt.Errorf("%w\nFor peek, the option %s is the flag --%s.", err, name, strings.ToLower(name)) //nolint:staticcheck // a sentence for the user
		}
	}
	return err
}
