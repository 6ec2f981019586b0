package function

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func systemFunctions() []*Function {
	const runHelp = "Runs a command in the system's shell, waits, and gives its exit status. What it writes goes to standard error."
	return []*Function{
		define("FEXERR(n, out)", text, func(c *Call) value.Value { return value.Text(errorMessage(c.int(0), c.Out.Width)) }).
			doc("The label of WebFOCUS's error n, and what it means in v4's own words.", "FEXERR(3, 'A72')", "(FOC003) THE REQUEST NAMES AN UNKNOWN FIELD"),
		define("FGETENV(len, name:text, outlen, out)", text, func(c *Call) value.Value {
			return value.Text(cut(c.getenv(c.sized(1, 0)), c.int(2)))
		}).doc("An environment variable, cut to outlen; blank if it is not set.",
			"IF FPUTENV(5, 'SHIFT', 4, 'late', 'I1') EQ 0 THEN FGETENV(5, 'SHIFT', 2, 'A2')", "la"),
		define("FINDMEM(dd:text, member:text, out)", text, func(c *Call) value.Value {
			switch _, fault := findMember(c); fault {
			case "":
				return value.Text("Y")
			case "*M":
				return value.Text("N")
			}
			return value.Text("E")
		}).doc("Y if the folder that FILEDEF calls dd has a file named member, in any case and with any extension; N if not; E if dd is no folder.",
			"FINDMEM('NOWHERE', 'MAIN', 'A1')", "E"),
		define("FPUTENV(len, name:text, vlen, value:text, out)", number, setEnvironment).
			doc("Sets an environment variable, for this run and the commands that it starts, to value up to its first blank. Gives 0.",
				"FPUTENV(5, 'SHIFT', 4, 'late', 'I1')", "0"),
		define("GETPDS(dd:text, member:text, out)", text, func(c *Call) value.Value {
			folder, fault := findMember(c)
			return value.Text(cmp.Or(fault, folder))
		}).doc("The folder that FILEDEF calls dd, if it has the member; else *M, or *D if dd is not defined, or *E if it is no folder.",
			"GETPDS('NOWHERE', 'MAIN', 'A44')", "*D"),
		define("GETUSER(out)", text, loginName).doc("The login name.", "LENV(GETUSER('A8'), 'I1')", "8"),
		define("MVSDYNAM(command:text, len, out)", number, func(*Call) value.Value { return value.Int(1) }).
			doc("1, a failure: only a mainframe has DYNAM.", "MVSDYNAM('FREE FILE WORK', 14, 'I4')", "1"),
		define("SPAWN(len, command:text, out)", number, runCommand).doc(runHelp, "SPAWN(6, 'exit 0', 'I3')", "0"),
		define("SYSTEM(len, command:text, out)", number, runCommand).doc(runHelp, "SYSTEM(6, 'exit 3', 'I3')", "3"),
	}
}

func setEnvironment(c *Call) value.Value {
	name := strings.Trim(c.sized(1, 0), " ")
	setting, _, _ := strings.Cut(trimLeft(c.sized(3, 2)), " ")
	if name == "" || strings.ContainsAny(name, "=\x00") || strings.Contains(setting, "\x00") {
		return value.Int(1)
	}
	if c.environment == nil {
		c.environment = map[string]string{}
	}
	c.environment[name] = setting
	return value.Int(0)
}

// findMember returns the folder of FINDMEM and GETPDS, or the code of a fault.
func findMember(c *Call) (folder, fault string) {
	defined := false
	if c.FileDef != nil {
		folder, defined = c.FileDef(c.word(0))
	}
	if !defined {
		return "", "*D"
	}
	path, err := c.Guard.Path(folder)
	if err != nil {
		c.failf("%w", err)
		return "", "*E"
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return "", "*E"
	}
	member := c.word(1)
	if !slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		name := upper(e.Name())
		return !e.IsDir() && (name == member || strings.TrimSuffix(name, filepath.Ext(name)) == member)
	}) {
		return "", "*M"
	}
	return folder, ""
}

func loginName(c *Call) value.Value { return value.Text(c.User()) }

// User returns the login name.
func (*Env) User() string {
	if u, err := user.Current(); err == nil {
		return u.Username[strings.LastIndexByte(u.Username, '\\')+1:]
	}
	return cmp.Or(os.Getenv("LOGNAME"), os.Getenv("USER"), os.Getenv("USERNAME"))
}

func runCommand(c *Call) value.Value {
	line := trimRight(c.sized(1, 0))
	if err := cmp.Or(c.Err, c.Guard.Allow(sandbox.Process)); err != nil {
		return c.failf("%w", err)
	}
	command := exec.CommandContext(c.Context, "/bin/sh", "-c", line)
	if runtime.GOOS == "windows" {
		command = exec.CommandContext(c.Context, "cmd", "/C", line)
	}
	command.Dir = c.Guard.Dir()
	command.Stdout = c.Console
	command.Stderr = c.Console
	command.Env = os.Environ()
	for name, setting := range c.environment {
		command.Env = append(command.Env, name+"="+setting)
	}
	err := command.Run()
	if exit, ended := errors.AsType[*exec.ExitError](err); ended {
		return value.Int(exit.ExitCode())
	} else if err != nil {
		return c.failf("%w", err)
	}
	return value.Int(0)
}

// getenv returns an environment variable, as FPUTENV has left it.
func (e *Env) getenv(name string) string {
	name = strings.Trim(name, " ")
	if setting, ok := e.environment[name]; ok {
		return setting
	}
	return os.Getenv(name)
}
