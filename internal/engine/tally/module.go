package tally

import (
	"errors"
	"io"
	"os"

	"github.com/v4lang/v4lang/internal/engine/vector"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Family is Tally and TallyM.
var Family = eval.Family{Name: "Tally", Modules: []*eval.Module{
	{
		Name: "Tally", Usage: "Tally(source [loop tags] (group)…)",
		Help: "Reads the source once, and gathers a result for each key of each group. The loop tags choose and prepare the rows, " +
			"in the order of the table however they are written. A group has one operation, its key in By, and a place for the results: " +
			"Bind, Project or Array. Results are on Int, rounded, unless Dim names another dimension or Set Strict holds.",
		Examples: []eval.Example{{
			Source: "Eval Tally(Int:1..10 (Sum::Int* By::{Int* > 7} Bind::[Total]))\n= [Total TRUE]", Output: "Int:27",
		}},
		Min: 1, Max: eval.Many, Role: eval.RoleLoop, Run: tally,
		Params: eval.Sections(eval.Section{Title: "Before the groups", Tags: loopParams}, eval.Section{Title: "In a group", Tags: groupParams}),
	},
	{
		Name: "TallyM", Usage: "TallyM(Area::files (group)…)",
		Help: "Merges the files that Tally(Area::…) wrote, and binds what one Tally over all their sources would have. " +
			"Its nth group says how to bind the files' nth group.",
		Examples: []eval.Example{{
			Source: "Eval Tally(Int:1..3 Area::\"a.tly\" (Sum::Int*))\nEval Tally(Int:4..5 Area::\"b.tly\" (Sum::Int*))\n" +
				"Eval TallyM(Area::(\"a.tly\" \"b.tly\") (Bind::[Total]))\n= [Total]",
			Output: "Int:15",
		}},
		Max: eval.Many, Params: mergeParams, Reach: sandbox.Files | sandbox.ReadFiles, Run: tallyM,
	},
}}

// A Splitter takes over a run's Tally calls, to spread them over machines.
type Splitter struct {
	// Tally, if set, is called in place of running a Tally.
	Tally func(r *Request) error
}

func tally(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r, err := Parse(c, args)
	if err != nil {
		return point.Point{}, err
	}
	if split := point.State[Splitter](c.Space).Tally; split != nil {
		return c.True, split(r)
	}
	return c.True, r.Run()
}

// Run reads the source, and binds the results or writes them to the Area file.
func (r *Request) Run() error {
	partial, err := r.Gather()
	if err != nil {
		return err
	}
	return r.Finish(partial)
}

// Finish binds what has been gathered, or writes it to the Area file.
func (r *Request) Finish(partial *Partial) error {
	if !r.area.Valid() {
		return r.Bind(partial)
	}
	if err := r.c.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return err
	}
	name, err := r.c.AsText(r.area)
	if err != nil {
		return err
	}
	path, err := r.c.Guard.Place(name)
	if err != nil {
		return err
	}
	data, err := partial.Bytes()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// refusedPlans counts the Tallies in progress, one inside another, that tried the vector way and left it.
// So many of them are a recursion, where trying again at each level would cost more than all the rest.
type refusedPlans int

const mostRefusedPlans = 64

var errRecursion = errors.New("it is deep in a recursion of Tallies")

// Gather reads the source, by the vector way if it can.
func (r *Request) Gather() (*Partial, error) {
	why := r.whyRows()
	refused := point.State[refusedPlans](r.c.Space)
	if why == nil && *refused >= mostRefusedPlans {
		why = errRecursion
	}
	if why == nil && r.worthVectors() {
		partial, err := r.byVectors(false)
		if why = vector.Unsupported(err); why == nil {
			r.traceWay("vector way")
			return partial, err
		}
		*refused++
		defer func() { *refused-- }()
	}
	if why != nil {
		r.traceWay("row way: " + why.Error())
	} else {
		r.traceWay("row way: there are too few rows to plan for")
	}
	partial := r.newPartial()
	return partial, r.byRows(partial, r.source)
}

func (r *Request) traceWay(way string) {
	if r.c.Tracing("tally") || r.c.Tracing("optimize") {
		r.c.Tracef("Tally takes the %s", way)
	}
}

func tallyM(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r, err := parse(c, mergeParams, point.Point{}, args)
	if err != nil {
		return point.Point{}, err
	}
	if !r.area.Valid() {
		return point.Point{}, eval.Failf("want Area:: and the files to merge")
	}
	files, err := c.AsPoints(r.area)
	if err == nil && len(files) == 0 {
		err = eval.Failf("Area:: names no file")
	}
	merged := NewPartial(c.Space)
	for i := 0; i < len(files) && err == nil; i++ {
		err = mergeFile(c, merged, files[i])
	}
	if err != nil {
		return point.Point{}, err
	}
	return c.True, r.Bind(merged)
}

func mergeFile(c *eval.Ctx, into *Partial, file point.Point) error {
	file, err := c.Eval(file)
	if err != nil {
		return err
	}
	path, err := c.Guard.Find(file.Plain())
	if err != nil {
		return err
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = into.Merge(data)
	}
	if err != nil {
		return eval.Failf("cannot merge %s: %w", file.Plain(), err)
	}
	return nil
}
