package system

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var spawnModule = &eval.Module{
	Name:  "Spawn",
	Usage: "Spawn(text... [tags])\nSpawn(handle... Wait::TRUE)\nSpawn(Wait::All)\nSpawn(Active::handle)\nSpawn(Result::handle)",
	Help: "Joins its texts and runs them as a shell command, waits, and is true whatever the exit status. The shell reads the " +
		"whole text, so use OSExt to pass values that come from data.",
	Examples: []eval.Example{{
		Source: "Context Add Spawn(\"exit 2\" Wait::FALSE)\nEval Spawn(Wait::All)\n= Spawn(Result::UV4*)", Output: "Int:2",
	}},
	Max: eval.Many, Reach: sandbox.Process, Run: spawn,
	Params: spawnParams,
}

var spawnParams = eval.Declare(func(s *spawnCall) []eval.Param {
	return []eval.Param{
		eval.Action("text…", s, (*spawnCall).addPart, "the parts of the command, or else the handles to wait for"),
		eval.Arg("Arg::text", &s.arguments, "makes the command a program's name, and gives its arguments"),
		eval.RawArg("Create::file", &s.file, "sends the output to a new file"),
		eval.RawArg("Append::file", &s.file, "adds the output to a file"),
		eval.Bounded("Maximum::seconds", &s.maxSeconds, 1, 65535, "ends a process that runs for longer, and the call fails"),
		eval.Bounded("Bytes::n", &s.maxBytes, 1, math.MaxInt64/2, "ends a process that writes more to that file, and the call fails"),
		eval.ArgAs("Echo?, Echo::x", &s.echo, truthOr("Only"), "shows the command, if x is true; Echo::Only does no more"),
		eval.ArgAs("Wait::x", &s.wait, truthOr("All", "Any", "Application"),
			"false returns at once with a handle, as does Application, which opens a document; true waits for the handles given, All for all and Any for one"),
		eval.Answer("Active::handle", s, (*spawnCall).isActive, "is true while the process runs, and then fails"),
		eval.Answer("Result::handle", s, (*spawnCall).exitStatus, "gives the exit status of a process that has ended"),
		eval.Ignored("Window?", "no window is opened"),
	}
})

// spawnCall is one call of Spawn.
type spawnCall struct {
	*eval.Ctx
	*children
	eval.Answered
	text       string
	handles    []*child
	arguments  eval.Optional[string]
	file       point.Point // the Create:: or Append:: tag
	maxSeconds int64
	maxBytes   int64
	echo, wait string // "True", "False", or the tag's own word
}

func spawn(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &spawnCall{Ctx: c, children: point.State[children](c.Space), echo: "False", wait: "True"}
	if err := spawnParams.Read(c, args, s); err != nil || s.Result.Valid() {
		return s.Result, err
	}
	switch {
	case s.text != "" && len(s.handles) > 0:
		return nothing, eval.Failf("got a command and a handle, want one or the other")
	case s.maxBytes > 0 && !s.file.Valid():
		return nothing, eval.Failf("Bytes:: limits the file of Create:: or Append::, so it needs one of them")
	case s.text != "":
		return s.run()
	case len(s.handles) == 0 && s.wait != "All" && s.wait != "Any":
		return nothing, eval.Failf("there is no command to run")
	}
	return c.True, s.waitForHandles()
}

func (s *spawnCall) addPart(arg point.Point) error {
	if ch := s.find(arg); ch != nil {
		s.handles = append(s.handles, ch)
	} else if !arg.IsNone() {
		s.text += arg.Plain()
	}
	return nil
}

// truthOr makes a reader that gives one of the words, or else "True" or "False".
func truthOr(words ...string) func(*eval.Ctx, point.Point) (string, error) {
	return func(c *eval.Ctx, tag point.Point) (string, error) {
		if tag.Tag().Asks() {
			return "True", nil
		}
		p, err := c.Get(tag)
		if err != nil {
			return "", err
		}
		if word, err := c.AsWord(p, words...); err == nil {
			return word, nil
		}
		switch truth, ok := p.Truth(); {
		case !ok:
			return "", eval.Wrong(tag, p, "true, false or "+strings.Join(words, ", "))
		case truth:
			return "True", nil
		}
		return "False", nil
	}
}

func (s *spawnCall) asChild(tag point.Point) (*child, error) {
	handle, err := s.Get(tag)
	if err != nil {
		return nil, err
	}
	ch := s.find(handle)
	if ch == nil {
		return nil, eval.Wrong(tag, handle, "a handle from Spawn(… Wait::FALSE)")
	}
	return ch, nil
}

func (s *spawnCall) isActive(tag point.Point) (point.Point, error) {
	ch, err := s.asChild(tag)
	if err == nil && !ch.running() {
		err = eval.Failf("the process has ended")
	}
	return s.True, err
}

func (s *spawnCall) exitStatus(tag point.Point) (point.Point, error) {
	switch ch, err := s.asChild(tag); {
	case err != nil:
		return nothing, err
	case ch.running():
		return nothing, eval.Failf("the process is still running")
	default:
		return s.Int.Int(int64(ch.status)), ch.passOutput()
	}
}

func (s *spawnCall) waitForHandles() error {
	waited := s.handles
	if len(waited) == 0 {
		waited = slices.DeleteFunc(slices.Clone(s.all), func(ch *child) bool { return !ch.running() })
	}
	if s.wait == "False" || len(waited) == 0 {
		return s.Poll()
	}
	_, err := s.Retry(eval.Forever, 2*time.Millisecond, func() (bool, error) {
		if s.wait == "Any" {
			return slices.ContainsFunc(waited, func(ch *child) bool { return !ch.running() }), nil
		}
		return !slices.ContainsFunc(waited, (*child).running), nil
	})
	return err
}

func (s *spawnCall) run() (point.Point, error) {
	if s.echo != "False" {
		line := s.text
		if s.arguments.Given {
			line += " " + s.arguments.Value
		}
		if _, err := fmt.Fprintln(s.Streams.Writer(eval.Status), line); err != nil || s.echo == "Only" {
			return s.False, err
		}
	}
	cmd, err := s.command()
	if err != nil {
		return nothing, err
	}
	if stdin, ok := s.Given.Stdin.(*os.File); ok {
		cmd.Stdin = stdin
	}
	ch := &child{cmd: cmd, timeout: time.Duration(s.maxSeconds) * time.Second}
	if err = s.redirect(ch); err == nil {
		err = ch.start(s.Ctx)
	}
	switch {
	case err != nil:
		return nothing, err
	case s.wait == "False" || s.wait == "Application":
		return s.keep(ch), nil
	}
	return s.True, ch.wait(s.Ctx)
}

func (s *spawnCall) command() (*exec.Cmd, error) {
	switch {
	case s.wait == "Application":
		path, err := s.Guard.Find(s.text)
		if err == nil {
			path, err = filepath.Abs(path)
		}
		return documentCommand(path), err
	case s.arguments.Given:
		path, err := findProgram(s.Ctx, s.text)
		return programCommand(path, s.arguments.Value), err
	}
	return shellCommand(s.text), nil
}

// findProgram returns the absolute path of an executable file: by its V4 name if that has a folder, and else from PATH.
func findProgram(c *eval.Ctx, name string) (path string, err error) {
	path = name
	if folder, _ := splitName(name); folder != "" {
		if path, err = c.Guard.Find(name); err == nil {
			path, err = filepath.Abs(path)
		}
	}
	if err == nil {
		path, err = exec.LookPath(path)
	}
	if err != nil {
		return "", eval.Failf("%s is not a program that can be run: %w", name, err)
	}
	return path, nil
}

func (s *spawnCall) redirect(ch *child) error {
	if !s.file.Valid() {
		return nil
	}
	name, err := s.AsText(s.file)
	if err == nil {
		name, err = s.Guard.Place(name)
	}
	flags := os.O_WRONLY | os.O_CREATE | os.O_APPEND
	if form(s.file) == "Create::" {
		flags = os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	}
	if err == nil {
		ch.output, err = os.OpenFile(name, flags, 0o666)
	}
	if info, statErr := ch.output.Stat(); statErr == nil && s.maxBytes > 0 {
		ch.maxSize = info.Size() + s.maxBytes
	}
	return err
}

// keep returns a handle for a process that runs on.
func (s *spawnCall) keep(ch *child) point.Point {
	if cs := s.children; cs.byHandle == nil {
		cs.byHandle = map[point.Key]*child{}
		s.OnPoll(func() (err error) {
			for _, ch := range cs.all {
				err = cmp.Or(err, ch.passOutput())
			}
			return err
		})
	}
	s.all = append(s.all, ch)
	handle := s.UV4.Named(fmt.Sprintf("process#%d", len(s.all)))
	s.byHandle[handle.Key()] = ch
	return handle
}
