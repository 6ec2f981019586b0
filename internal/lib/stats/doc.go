// Package stats computes statistics and probabilities. It knows nothing of V4's points.
//
// A name in capitals, such as STDEV, is the spreadsheet function (Excel, ODF
// OpenFormula) whose result a function gives, to at least ten digits. Where that
// function gives an error, so does this one. No function changes its arguments.
//
//	sample.go        means, spreads and shapes of one list: [Sample]
//	rank.go          percentiles and ranks
//	pairs.go         correlation and the fitting of lines
//	significance.go  tests of significance
//	dist.go          continuous distributions and their inverses
//	count.go         discrete distributions
//	special.go       the special functions beneath them
//	checks.go        checks of arguments; total.go, sums that keep their rounding errors
package stats
