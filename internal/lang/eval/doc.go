// Package eval evaluates points.
//
// A [Runtime] is what one run shares: dimensions, areas, modules and streams. A [Ctx] adds what
// changes as evaluation goes on: the context, the frames and the arguments in flight. One goroutine
// at a time may use it.
//
// # The context
//
// The context is one slot for each dimension, so reading a point never searches. Frames are not stored
// as such. The first time that a frame writes to a slot, it saves what was there, and ending the frame
// puts that back. Temporary frames, which last for part of an evaluation, save to one stack, the trail.
// Named frames outlast a command, and each has a list of its own. They always lie beneath the temporary
// frames: where a temporary frame hides a slot, [Ctx.SetGlobal] writes to the copy on the trail.
//
// # Compiled code
//
// An expression is compiled to a tree of closures the first time it is evaluated, and the closure is
// kept in the expression. The commonest operands, such as Month* or {Month* - 1}, also have a shortcut
// that needs no call. A shortcut may decline, and the closure then gives the value. Setting a projection
// or changing the watchers starts a new epoch, in which the earlier shortcuts decline until they are renewed.
//
// # Errors
//
// Errors are Go error values, of three kinds:
//
//   - A failure says that there is no value, as when no binding matches. A fallback catches it. See [Failed].
//   - A fault says that the values at hand allow no safe answer, as when two rules tie. No fallback
//     catches it, for that would hide a wrong number. See [IsFault].
//   - The rest end the work in hand: a limit, an interrupt, damaged data, or a [Halt].
//
// Code that catches errors must catch only failures, which [Ctx.Try] does.
//
// # Files
//
//	runtime.go, copy.go     what a run shares; a copy of it for another session
//	context.go, scope.go    the context and its frames; its global and local points
//	read.go                 parsers that know the run's dimensions and modules
//	compile.go              from an expression to its closure; symbols and fallbacks
//	isct.go, call.go        intersections; calls of modules
//	operand.go              their arguments, and the shortcuts
//	field.go                stored fields, and what a computed one may see
//	binding.go              making bindings, and listing all matches
//	points.go               D.., D+, acceptors and conversions that need evaluation
//	reads.go, elements.go   what an expression may read, and whether it has an effect; the dimension of a list's elements
//	memo.go, memotable.go   remembering the results of costly bindings
//	module.go, role.go      how a module declares itself, and its part in the language
//	signature.go, param.go  how it declares its arguments and tags
//	args.go, bounded.go     how it reads an argument, and checks its bounds
//	answer.go               calls whose tags act in order until one gives a result
//	series.go               lists of numbers, for finance and statistics
//	loops.go, row.go        the elements of loops; what Enum, Sort and Tally share for each row
//	failure.go, conceal.go  failures and their messages; keeping passwords out of those
//	strict.go               ties, faults, defaults and the warnings of Set Strict
//	review.go, dropped.go   warnings of calls that are hardly meant, and of arguments without effect
//	names.go, foreign.go    hints: the names that are bound, and V4's way for other languages' functions
//	watch.go, wait.go       interrupts, and the hooks for traces and the debugger; waiting
//	trace.go, tracer.go     the kinds of Set Trace; those that watch each evaluation
package eval
