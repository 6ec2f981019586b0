// Package bind stores bindings and finds the one that best matches a context.
//
// Bindings are grouped by [Shape]: their name (the point on NId), the dimensions they mention, and
// which of those have one exact value. All bindings of a shape have one weight, and the shape is a
// hash table on the exact values; many that differ only by their ranges get an index of those too.
// A [Site], one for each intersection in the source, remembers the shapes that can answer it, best
// first, so a lookup is a few hash probes.
//
// Among matches of one weight the newest wins, unless they are strict: then all are gathered (contest.go), and the one whose
// conditions lie inside the others' wins, or there is a tie (rule.go). Rows of rule tables are strict bindings with a [Rule].
//
// Each area's bindings are one [Layer] of the run's [Index]. A large Tally result goes in whole,
// as a [Table], and its rows become bindings only as they are asked for.
package bind
