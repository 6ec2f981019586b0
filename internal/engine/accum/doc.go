// Package accum groups rows and keeps totals for each group. Tally, TallyM, Beam and the TABLE
// requests of WebFOCUS all count through it.
//
// Rows arrive a batch at a time. [Groups.Assign] numbers their keys from 0, in order of first
// appearance, and the accumulators take those numbers beside the values:
//
//	var groups accum.Groups
//	var sums accum.Sums
//	ids := make([]int32, len(amounts))
//	groups.Assign([]accum.Values{{Bits: regionCodes}}, ids)
//	sums.Grow(groups.Len())
//	sums.AddInts(ids, amounts, 2) // two decimals; or AddReals
//	total := sums.Exact(0)        // of the first region
//
// Every accumulator can take in another that saw later rows, which is how threads, files and machines
// are joined. Integers and decimals add exactly. Reals add in twice the precision of a float64, so
// that in practice a total does not depend on how its rows were split.
//
//	values.go            cells, and series of them
//	groups.go            numbering the keys
//	dense.go, hashed.go  the two ways to do so: by position in an array, and by hashing
//	find.go              looking keys up in groups that no longer change
//	forecast.go          guessing early how many groups there will be
//	counts.go, sums.go   the rows of each group; its totals
//	extremes.go          its least or greatest value
//	collection.go        all its values, or the distinct ones
//	order.go             percentiles and correlations
package accum
