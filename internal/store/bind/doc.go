// Package bind stores bindings and finds the one that best matches a context.
//
// Bindings are grouped by [Shape]: their name (the point on NId), the dimensions they mention, and
// which of those have one exact value. All bindings of a shape have one weight, and the shape is a
// hash table on the exact values; many that differ only by their ranges get an index of those too.
// A [Site], one for each intersection in the source, remembers the shapes that can answer it, best
// first, so a lookup is a few hash probes.
//
// Among matches that rank alike the newest wins, unless they are strict: then all are gathered (contest.go), and the one whose
// conditions lie inside the others' wins, or there is a tie (rule.go). Rows of rule tables are strict bindings with a [Rule].
//
// Each area's bindings are one [Layer] of the run's [Index]. A large Tally result goes in whole,
// as a [Table], and its rows become bindings only as they are asked for.
//
// # Which match wins
//
// [Rank] orders two matches by the first of these that tells them apart:
//
//  1. one with a Time point comes before one without;
//  2. the greater weight;
//  3. the later time;
//  4. the layer that was made first;
//  5. the one whose key's dimension came into the context first;
//  6. the newer binding.
//
// The first two are the same for all bindings of a shape, and make up the shape's rank. So a search goes through
// the shapes by rank and stops below the first rank that has a match, unless some rules do not go by weight.
//
// # What goes stale
//
// The index has two counters. Its version moves when a site's list of shapes may be wrong: a shape comes or goes,
// a shape gets its first strict binding or rule, or a field is bound. A site compares versions at each search,
// and lists its shapes again if they differ. Any other binding that joins a shape leaves the sites as they are.
//
// [Index.Changes] moves with each binding that is made, given a new value or removed. Whatever keeps
// answers, and not just shapes, must look at that, or ask [Index.ChangedSince] about one name.
//
// A search may read deferred bindings or build an index, so goroutines may not search side by side,
// except through [Shape.AppendMatches] after [Shape.Prepare], and [Site.Decide].
//
// # Files
//
//	binding.go           a binding, its key and weight, and whether it fits a context
//	index.go, narrow.go  the index and its layers; finding shapes where a name has many
//	shape.go, ranges.go  the hash table of a shape, and its index of ranges
//	site.go              the search for the best match
//	contest.go, rule.go  searches that need all the matches; settling ties
//	table.go             the results of a Tally, held whole
//	deferred.go          bindings that stay in their file until their name is used
//	copy.go              copying an index
package bind
