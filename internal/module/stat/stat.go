// Package stat holds the Stat modules. They read the arguments, and package stats does the sums.
//
//	sample.go   of one list         pairs.go  of two lists
//	numbers.go  of plain numbers    dist.go   StatDist and StatDistInv
//	linfit.go   StatLinFit          scale.go  StatScale
//	random.go   StatRan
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
	Modules: slices.Concat(sampleModules, pairModules, numberModules, []*eval.Module{distModule, inverseModule, linFitModule, scaleModule, randomModule}),
}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

// readWithDim reads the tags, and returns the untagged arguments. Dim:D is not among those: it sets d, as Dim::D does.
func readWithDim[T any](c *eval.Ctx, params eval.Params[T], args []point.Point, state *T, d **point.Dim) (untagged []point.Point, err error) {
	for _, arg := range args {
		switch {
		case arg.Tag() != nil:
			if err := params.ReadTag(c, arg, state); err != nil {
				return nil, err
			}
		case arg.AsDim() != nil:
			*d = arg.AsDim()
		default:
			untagged = append(untagged, arg)
		}
	}
	return untagged, nil
}

// A source is where a module's numbers come from: plain lists, or else Enum:: and a tag in place of each list.
type source struct {
	lists  []point.Point
	enum   point.Point    // the tag
	bodies [3]point.Point // the tags
}

func (s *source) enumParam() eval.Param {
	return eval.RawArg("Enum::list", &s.enum, "points that are put in the context in turn, for the tags below")
}

// columns reads so many lists of numbers. want describes the two ways to give them.
func (s *source) columns(c *eval.Ctx, count int, want string) (all [][]float64, err error) {
	tags := 0
	for _, body := range s.bodies {
		if body.Valid() {
			tags++
		}
	}
	if s.lists == nil && s.enum.Valid() && tags == count {
		return c.RealColumns(s.enum, s.bodies[:count]...)
	}
	if len(s.lists) != count || s.enum.Valid() || tags > 0 {
		return nil, eval.Failf("want either %s", want)
	}
	all = make([][]float64, count)
	for i, list := range s.lists {
		if all[i], err = c.Reals(list); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// numbersParam declares an untagged list of numbers.
func numbersParam(name string, into *[]float64, help string) eval.Param {
	as := func(c *eval.Ctx, arg point.Point) ([]float64, error) { return c.Reals(arg) }
	return eval.ArgAs(name, into, as, help).Of("a list of numbers")
}

// number declares an untagged number that a module reads with reals.
func number(name, help string) eval.Param { return eval.InOrder(name, help) }

// usage writes a call with the untagged arguments.
func usage(module string, params []eval.Param, more ...string) string {
	var names []string
	for _, p := range params {
		names = append(names, p.Forms)
	}
	return module + "(" + strings.Join(append(names, more...), " ") + ")"
}

// reals reads each argument as a number.
func reals(c *eval.Ctx, args []point.Point) (numbers []float64, err error) {
	numbers = make([]float64, len(args))
	for i := 0; i < len(args) && err == nil; i++ {
		numbers[i], err = c.AsReal(args[i])
	}
	return numbers, err
}
