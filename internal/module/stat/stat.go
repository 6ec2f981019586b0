// Package stat holds the Stat modules. They read the arguments, and package stats does the sums.
//
//	sample.go  of one list          pairs.go  of two lists
//	dist.go    of plain numbers; StatDist and StatDistInv
//	linfit.go  StatLinFit    scale.go  StatScale    random.go  StatRan
package stat

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{
	Name:    "Statistics",
	Modules: slices.Concat(sampleModules, pairModules, numberModules, []*eval.Module{linFitModule, scaleModule, randomModule}),
}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

// sortArgs separates the arguments that give data from Dim:D and Distribution?.
func sortArgs(c *eval.Ctx, args []point.Point) (data []point.Point, d *point.Dim, counts bool, err error) {
	for _, arg := range args {
		switch t := arg.Tag(); {
		case arg.AsDim() != nil || t != nil && t.Name == "Dim":
			if d, err = c.AsDim(arg); err != nil {
				return nil, nil, false, err
			}
		case t != nil && t.Name == "Distribution":
			counts = true
		default:
			data = append(data, arg)
		}
	}
	return data, d, counts, nil
}

// columns reads a list of numbers for each of the tags named. The arguments
// are either that many plain lists, or Enum:: and those tags.
func columns(c *eval.Ctx, args []point.Point, tags ...string) ([][]float64, error) {
	var lists []point.Point
	tagged := make([]point.Point, 1+len(tags)) // Enum::, then the others in order
	for _, arg := range args {
		if t := arg.Tag(); t != nil {
			tagged[1+slices.Index(tags, t.Name)] = arg
		} else {
			lists = append(lists, arg)
		}
	}
	if lists == nil && !slices.ContainsFunc(tagged, func(p point.Point) bool { return !p.Valid() }) {
		return c.RealColumns(tagged[0], tagged[1:]...)
	}
	if len(lists) != len(tags) || len(lists) != len(args) {
		return nil, eval.Failf("want either %s, or Enum:: with %s::", [...]string{1: "one list", "two lists", "three lists"}[len(tags)], strings.Join(tags, ":: and "))
	}
	all := make([][]float64, len(lists))
	for i, list := range lists {
		var err error
		if all[i], err = c.Reals(list); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// A series is an argument that is a list of numbers.
type series []float64

// ReadArg implements eval.Reader.
func (s *series) ReadArg(c *eval.Ctx, arg point.Point) (err error) {
	*s, err = c.Reals(arg)
	return err
}
