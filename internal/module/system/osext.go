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
	Help: "Calls code outside V4. The first form describes a routine, as a point on an OSHandle dimension: a Go function that the " +
		"embedding program has registered under those names, or else a program. The second form converts the arguments to their " +
		"dimensions and calls it. A program is run with no shell, with the module's name and then each argument, and its output " +
		"is converted to the result's dimension. An exit status other than 0 fails.",
	Examples: []eval.Example{{
		Source: "Dim Tool OSHandle\nContext Add OSExt(Dim:Tool Library::\"echo\" Dim:Num Dim:Alpha)\n= OSExt(Tool* \"2.50\")",
		Output: "Num:2.5",
	}},
	Max: eval.Many, Params: osExtParams, Reach: sandbox.Process, Run: osExt,
}

var osExtParams = eval.Declare(func(d *description) []eval.Param {
	return []eval.Param{
		eval.Args("dimension…", &d.dims, "that of the routine itself, then of its result, then of each argument").Of(""),
		eval.Args("Dim::d", &d.dims, "the same as the dimension alone").Of(""),
		eval.Arg("Library::program", &d.library, "the program, or the library of a registered function"),
		eval.Arg("Module::name", &d.module, "the function's name, or the program's first argument"),
		eval.Action("Error?", d, (*description).refuseCrash, "fails; in the original it crashed, as a test"),
	}
})

// A description is a call of OSExt that makes a routine.
type description struct {
	library, module string
	dims            []*point.Dim
}

func (*description) refuseCrash(point.Point) error {
	return eval.Failf("Error? crashed the original on purpose, as a test; here it only fails")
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
	d := new(description)
	err := osExtParams.Read(c, args, d)
	switch {
	case err != nil:
		return nothing, err
	case len(d.dims) < 2 || d.library == "":
		return nothing, eval.Failf("want a routine to call, or else an OSHandle dimension, Library:: and the result's dimension")
	case d.dims[0].Type != point.OSHandle:
		return nothing, eval.Want(d.dims[0].Point(), "a dimension of type OSHandle")
	}
	r := &routine{library: d.library, module: d.module, result: d.dims[1], parameters: d.dims[2:]}
	registered := *point.State[functions](c.Space)
	r.function = registered[[2]string{r.library, r.module}]
	if r.function == nil {
		r.program, err = findProgram(c, r.library)
	}
	return d.dims[0].Object(r), err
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
