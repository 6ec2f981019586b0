// Package fin holds the Fin modules. They read the arguments, and package
// internal/lib/finance does the sums: cash.go has cash flows, interest and
// depreciation, and security.go has securities.
package fin

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{Name: "Finance", Modules: slices.Concat(cashModules, securityModules)}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

// tagged declares a module that takes only tags, in any order, with exactly one of the results if it has any.
func tagged(name, results, inputs, help string, examples []eval.Example, run func(*eval.Ctx, *eval.Given) (point.Point, error)) *eval.Module {
	usage := name + "(result? tag…)"
	if results == "" {
		usage = name + "(tag…)"
	}
	return &eval.Module{
		Name: name, Usage: usage, Help: help, Examples: examples, Tags: results + " " + inputs, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			g, err := c.Gather(args, results)
			if err != nil {
				return point.Point{}, err
			}
			return run(c, g)
		},
	}
}
