// Package loop holds the modules that run through a list: Enum, EnumCL and Sort, the totals
// that go with them, and the modules that reduce or redistribute a series of numbers.
//
//	steps.go    the tags and actions that Enum and EnumCL apply to a row, left to right
//	enum.go     Enum's sources and result       breaks.go   its Begin, Before, After and End
//	enumcl.go   EnumCL, eager and lazy          sort.go     Sort
//	sum.go      Sum, Avg, Min and Max           rcv.go, transform.go, reallocate.go
package loop

import "github.com/v4lang/v4lang/internal/lang/eval"

// Family is the package's modules.
var Family = eval.Family{Name: "Loops", Modules: []*eval.Module{
	enumModule, enumCLModule, sortModule, rcvModule, rcviModule,
	sumModule, avgModule, minModule, maxModule, transformModule, reallocateModule,
}}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}
