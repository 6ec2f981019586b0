// Package eval evaluates points.
//
// A [Runtime] is what one run shares: dimensions, areas, modules and streams. A [Ctx] adds what
// changes as evaluation goes on: the context, the frames and the arguments in flight. One goroutine
// at a time may use it.
//
// An expression is compiled to a tree of closures the first time it is evaluated, and the closure is
// kept in the expression. Failure is an ordinary error value; see [Failed].
//
//	context.go   the context and its frames
//	compile.go   from an expression to its closure; symbols and fallbacks
//	isct.go      intersections       call.go   calls of modules
//	operand.go   their arguments, and the shortcuts for the commonest
//	field.go     stored fields, and what a computed one may see      strict.go   ties, defaults and the warnings of Set Strict
//	reads.go     what an expression may read, and whether it has an effect
//	binding.go   making bindings, and listing all matches
//	module.go    how a module declares itself      args.go   how it reads its arguments
//	row.go       what Enum, Sort and Tally share for each row
//	series.go    lists of numbers, and tags in any order, for finance and statistics
//	points.go    D.., D+, acceptors and conversions that need evaluation
//	failure.go   failures and the errors that nothing catches
//	names.go     the names and fields that are bound, for hints and completion
//	review.go    warnings of calls that are legal but hardly meant, and cures for a missing point
//	watch.go     interrupts, and the hooks for traces and the debugger
//	trace.go     the kinds of Set Trace      tracer.go   those that watch each evaluation
package eval
