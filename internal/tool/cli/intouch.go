package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch"
)

const intouchUsage = `Usage: v4 intouch FILE

Runs an INTOUCH program. The extension .int may be left out.
`

func runIntouch(p *process, args []string) int {
	if len(args) != 1 || strings.HasPrefix(args[0], "-") {
		return p.usageError(errors.New("v4 intouch takes one program, and no flag but --sandbox"))
	}
	name := args[0]
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == "" {
		name += ".int"
	}
	source, err := os.ReadFile(name)
	if err != nil {
		return p.fail(err)
	}
	err = intouch.Run(name, source, intouch.Options{Stdin: p.stdin, Stdout: p.stdout, Stderr: p.stderr, Guard: p.guard, Interrupt: p.ctx.Done()})
	if err != nil {
		fmt.Fprintln(p.stderr, err)
		return statusError
	}
	return statusOK
}
