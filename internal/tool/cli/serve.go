package cli

import (
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/tool/workbench"
)

const serveUsage = `Usage: v4 serve FILE [--port N] [--no-open] [-- ARGUMENT…]

Runs a program, or loads a file of data, and opens its model in the browser.
It runs it again whenever one of its files changes. Ctrl-C stops it.
The program's Shows become views, and write no files.

  --port N    the port, on this machine alone; without it, any that is free
  --no-open   print the address, and open no browser
`

func parseServe(args []string) (o workbench.Options, opens bool, err error) {
	opens = true
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		switch flag, port, hasValue := strings.Cut(arg, "="); {
		case arg == "--":
			o.Args, args = args, nil
		case arg == "--no-open":
			opens = false
		case flag == "--port":
			if !hasValue && len(args) > 0 {
				port, args = args[0], args[1:]
			}
			if o.Port, err = strconv.Atoi(port); err != nil || o.Port < 0 || o.Port > 65535 {
				return o, false, fmt.Errorf("--port got %q, want a number from 0 to 65535", port)
			}
		case strings.HasPrefix(arg, "-"):
			return o, false, fmt.Errorf("serve has no flag %s", arg)
		case o.File != "":
			return o, false, errors.New("serve takes one file; to explore several, Load them in a program")
		default:
			o.File = arg
		}
	}
	if o.File == "" {
		return o, false, errors.New("serve needs a program or a file of data, as in v4 serve model.v4")
	}
	return o, opens, nil
}

func runServe(p *process, args []string) int {
	o, opens, err := parseServe(args)
	if err != nil {
		return p.usageError(err)
	}
	exists := func(extension string) bool {
		_, err := p.guard.Find(sandbox.WithExtension(o.File, extension))
		return err == nil
	}
	if !slices.ContainsFunc([]string{"", ".v4", ".v4b"}, exists) && !strings.ContainsAny(o.File, "*?[") {
		return p.fail(fmt.Errorf("there is no file %s%s", o.File, p.guard.Hint(o.File)))
	}
	o.Families = families()
	o.Confined = p.guard.Confined()
	o.Log = p.stderr
	server, err := workbench.Listen(o)
	if err != nil {
		return p.fail(err)
	}
	err = server.Serve(p.ctx, func() {
		fmt.Fprintln(p.stdout, server.Address())
		if opens && openBrowser(server.Address()) != nil {
			fmt.Fprintln(p.stderr, "Open that address in a browser.")
		}
	})
	if err != nil {
		return p.fail(err)
	}
	return statusOK
}

func openBrowser(address string) error {
	opener := exec.Command("xdg-open", address)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", address)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", address)
	}
	if err := opener.Start(); err != nil {
		return err
	}
	go opener.Wait() //nolint:errcheck // the address has been printed, whatever becomes of the browser
	return nil
}
