// Package tally is the Tally and TallyM modules: it reads a source once, feeds each selected row to
// groups, and binds what the groups have gathered.
//
// There are two ways to feed the rows. The row way evaluates each term in the context, as any loop
// does. The vector way (package vector) evaluates each term for a thousand rows at a time, on all
// cores, and applies wherever the terms are pure. Both fill the same [state], so both give the same
// answer; where the vector way meets anything that it cannot do, its work is dropped and the row way
// starts afresh. V4_TALLY=rows or V4_TALLY=vector in the environment picks one, for tests.
//
//	module.go              the modules, and the hook that spreads a Tally over machines
//	tags.go, request.go    the tags as declared; the arguments of one call
//	rows.go                the row way
//	vectors.go, worker.go  the vector way, as a client of the sweep; one core's share of it
//	state.go, partial.go   what a group gathers; the same in a file
//	result.go, bind.go     a group's results, and their bindings
//	statistics.go          medians, percentiles and correlations
//	origin.go              which Tally made a binding, for Why
//	explain.go             the plan, in words
//	split.go, piece.go     whether parts of the source can be tallied apart; their results, dealt out by key
package tally
