// Package tally is the Tally and TallyM modules: it reads a source once, feeds each selected row to
// groups, and binds what the groups have gathered.
//
// There are two ways to feed the rows. The row way evaluates each term in the context, as any loop
// does. The vector way (package vector) evaluates each term for a thousand rows at a time, on all
// cores, and applies wherever the terms are pure. Both fill the same [state], so both give the same
// answer; where the vector way meets anything that it cannot do, its work is dropped and the row way
// starts afresh. V4_TALLY=rows or V4_TALLY=vector in the environment picks one, for tests.
//
//	request.go         the arguments: loop tags and groups
//	rows.go            the row way
//	vectors.go         the vector way, as a client of the sweep         worker.go  one core's share of it
//	state.go           what a group gathers  partial.go  that, in a file
//	result.go, bind.go its results, and their bindings
//	explain.go         the plan, in words
//	split.go           whether parts of the source can be tallied apart; piece.go, their results dealt out by key
package tally
