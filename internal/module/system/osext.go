package system

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var osExtModule = &eval.Module{
	Name:  "OSExt",
	Usage: "OSExt(Dim:handle Library::program [Module::name] Dim:result [Dim:argument...])\nOSExt(routine argument...)",
	Help: "Calls code outside V4. The first form describes a routine, as a point on an OSHandle dimension: a Go function " +
		"that the embedding program has registered under those names, or else the program named by Library::. The second " +
		"form converts the arguments to their dimensions and calls it. A program is run with no shell, with the module's " +
		"name and then each argument, and its output is converted to the result's dimension. An exit status other than 0 fails.",
	Examples: []eval.Example{{
		Source: "Dim Tool OSHandle\nContext Add OSExt(Dim:Tool Library::\"echo\" Dim:Num Dim:Alpha)\n= OSExt(Tool* \"2.50\")",
		Output: "Num:2.5",
	}},
	Max: eval.Many, Tags: "Library:: Module:: Dim:: Error?", Reach: sandbox.Process, Run: osExt,
}

// A Function is a routine written in Go. It gets its arguments converted to their declared dimensions.
type Function func(args []point.Point) (point.Point, error)

type functions map[[2]string]Function

// Register makes f the routine that OSExt finds under a library's and a module's name.
func Register(c *eval.Ctx, library, module string, f Function) {
	all := point.State[functions](c.Space)
	if *all == nil {
		*all = functions{}
	}
	(*all)[[2]string{library, module}] = f
}

// A routine is the value of an OSHandle point.
type routine struct {
	library, module string
	function        Function
	program         string // the path, if there is no function
	result          *point.Dim
	parameters      []*point.Dim
}

// Key implements point.Object.
func (r *routine) Key() string {
	var dims []string
	for _, d := range r.parameters {
		dims = append(dims, d.Name)
	}
	return fmt.Sprintf("%s(%s)->%s", strings.TrimSpace(r.library+" "+r.module), strings.Join(dims, " "), r.result.Name)
}

func osExt(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) > 0 {
		if r, ok := args[0].Open().Object().(*routine); ok {
			return r.call(c, args[1:])
		}
	}
	r := new(routine)
	var dims []*point.Dim
	for _, arg := range args {
		var err error
		switch form(arg) {
		case "Library::":
			r.library, err = c.AsText(arg)
		case "Module::":
			r.module, err = c.AsText(arg)
		case "Error?":
			err = eval.Failf("Error? crashed the original on purpose, as a test; here it only fails")
		default:
			var d *point.Dim
			d, err = c.AsDim(arg)
			dims = append(dims, d)
		}
		if err != nil {
			return nothing, err
		}
	}
	switch {
	case len(dims) < 2 || r.library == "":
		return nothing, eval.Failf("want a routine to call, or else an OSHandle dimension, Library:: and the result's dimension")
	case dims[0].Type != point.OSHandle:
		return nothing, eval.Want(dims[0].Point(), "a dimension of type OSHandle")
	}
	r.result, r.parameters = dims[1], dims[2:]
	var err error
	if r.function = (*point.State[functions](c.Space))[[2]string{r.library, r.module}]; r.function == nil {
		r.program, err = findProgram(c, r.library)
	}
	return dims[0].Object(r), err
}

func (r *routine) call(c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	if len(args) != len(r.parameters) {
		return nothing, eval.Failf("got %d arguments for %s, want %d", len(args), r.Key(), len(r.parameters))
	}
	converted := make([]point.Point, len(args))
	for i, arg := range args {
		if arg.Tag() != nil {
			return nothing, eval.Want(arg, "an untagged argument for the routine")
		}
		if converted[i], err = c.Project(r.parameters[i], arg); err != nil {
			return nothing, err
		}
	}
	if r.function != nil {
		p, err = r.function(converted)
	} else {
		p, err = r.run(c, converted)
	}
	if err != nil {
		return nothing, err
	}
	return c.Project(r.result, p)
}

func (r *routine) run(c *eval.Ctx, args []point.Point) (point.Point, error) {
	ch := &child{cmd: exec.Command(r.program)}
	if r.module != "" {
		ch.cmd.Args = append(ch.cmd.Args, r.module)
	}
	for _, arg := range args {
		ch.cmd.Args = append(ch.cmd.Args, arg.Plain())
	}
	var output bytes.Buffer
	ch.cmd.Stdout = &output
	err := ch.start(c)
	if err == nil {
		err = ch.wait(c)
	}
	if err == nil && ch.status != 0 {
		err = eval.Failf("%s ended with status %d", r.library, ch.status)
	}
	text, ended := strings.CutSuffix(output.String(), "\n")
	if ended {
		text = strings.TrimSuffix(text, "\r")
	}
	return c.Alpha.Text(text), err
}
