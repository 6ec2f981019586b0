package cli

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/setup"
)

const setupUsage = `Usage: v4 setup [show|check] NAME
       v4 setup NAME --copybook FILE [flag…]

Asks for a record structure and its fields, and writes or changes NAME.str.

  show    list the fields instead
  check   read every record, and report each value that cannot be decoded
          or breaks the rules of its field

With --copybook it asks nothing, and writes NAME.str from a COBOL copybook.

  --dataset FILE       the data file, if it is not NAME.dat
  --encoding NAME      such as cp273 or ascii; cp037 unless given
  --records FORM       fixed, variable or lines
  --layout NAME        the record or REDEFINES to describe
  --when FIELD=VALUE   keep only the records with this value
`

func runSetup(p *process, args []string) int {
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(strings.ToLower(arg), "--copybook") }) {
		return runSetupFromCopybook(p, args)
	}
	action := ""
	if len(args) > 0 && (args[0] == "show" || args[0] == "check") {
		action, args = args[0], args[1:]
	}
	if len(args) != 1 || args[0] == "" || strings.HasPrefix(args[0], "-") {
		return p.usageError(errors.New("v4 setup takes the name of a structure, perhaps after show or check"))
	}
	signal.Reset(os.Interrupt, syscall.SIGTERM) // nothing waits to be saved, so Ctrl-C may end the process at once
	if action == "" {
		if err := setup.Edit(p.stdin, p.stdout, !isTerminal(p.stdin), p.guard, args[0]); err != nil {
			return p.fail(err)
		}
		return statusOK
	}
	s, err := structure.Open(p.guard, args[0])
	if err != nil {
		return p.fail(err)
	}
	for _, warning := range s.Warnings() {
		fmt.Fprintln(p.stderr, "warning:", warning)
	}
	problems := 0
	if action == "show" {
		err = setup.Show(p.stdout, s)
	} else {
		problems, err = setup.Check(p.stdout, p.guard, s)
	}
	if err == nil && problems > 0 {
		err = fmt.Errorf("%s does not pass the check against %s", s.Dataset, s.Path)
	}
	if err != nil {
		return p.fail(err)
	}
	return statusOK
}
