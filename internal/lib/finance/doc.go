// Package finance computes with cash flows, interest, depreciation and
// securities. It knows nothing of V4's points.
//
// A name in capitals, such as PMT, is the spreadsheet function (Excel, ODF
// OpenFormula) whose result a function gives. Rates are fractions, and money paid out
// is negative. A function returns a finite number, or an error that says which
// argument is wrong.
//
//	tvm.go           loans and annuities: [TVM]
//	flows.go         lists of cash flows: [NPV], [IRR], [MIRR], [XIRR]
//	rates.go         nominal and effective rates, dollar fractions
//	depreciation.go  [Asset]
//	daycount.go      day counts and coupon dates: [Basis], [Coupons]
//	security.go      securities that pay once, and treasury bills: [Security]
//	bond.go          securities that pay coupons
//	solve.go         the search for a rate, which finds a root or fails
package finance
