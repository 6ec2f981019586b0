// Package vector evaluates pure V4 expressions for a batch of rows at a time.
//
// A [Plan] turns a term into a tree of nodes, and each [Worker] runs the nodes over batches of the
// source. A node's value for a batch is a [vec]: 64 bits for each row, and the class of the points,
// which is usually the same for all. Failure is one more class, so fallbacks and tests work on vectors too.
//
// The plan grows as the data asks for it. An intersection is matched once for each distinct combination
// of the points that matter, by the evaluator's own matcher, and the winning binding's value is then
// planned in place, with the intersection's points standing for vectors. Arithmetic, comparisons,
// choices, fields and the common functions of reals have kernels. Any other pure module is called once
// for each distinct combination of its arguments, or for each row if those hardly repeat.
// Anything else stops the work with an error that [Unsupported] recognises.
//
// The workers share one evaluator, which is not safe for concurrent use. So whatever uses it, or changes
// the plan, holds the plan's lock, through Worker.locked.
//
// Workers read the dictionaries of names without a lock, so package sweep freezes those while they
// run (see [point.Space.Frozen]). A term that would create a name stops the plan, and the sweep
// starts again with one worker, which numbers the new names in the order of the rows.
//
//	vec.go, pool.go, worker.go  vectors and selections; the points that do not fit 64 bits; running batches
//	plan.go, calls.go           from points to nodes; the modules that the planner knows
//	numeric.go, context.go      calls on numbers; Context:: in the loop and in Do
//	text.go, lists.go           searches in names; remembering which lists are plain
//	lookup.go, mapping.go       intersections; calls through the evaluator
//	memo.go, intervals.go       evaluating once for each distinct key, or range of keys
//	rules.go, rulesearch.go     the index that takes the place of a memo where there are many rules; searching it
//	ladder.go                   bindings that have ranges on one number
//	contextual.go, native.go    nested Totals; links and the other functions of the model layer
//	steps.go                    the levels of recursive rules, kept from one plan to the next
//	errors.go, strict.go        errors that belong to a row; Set Strict and its warnings
//	field.go, gather.go         the source, and fields of its own and of other records
//	arithmetic.go, compare.go   the kernels of arithmetic and comparison
//	choice.go                   the kernels of choices
package vector
