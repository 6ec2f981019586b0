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

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

var errNotFinite = errors.New("these values give no finite result")

// finite returns x, or an error if it is infinite or not a number.
func finite(x float64) (float64, error) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errNotFinite
	}
	return x, nil
}

// checked returns x unless it is not finite or one of the checks has failed.
func checked(x float64, checks ...error) (float64, error) {
	if err := cmp.Or(checks...); err != nil {
		return 0, err
	}
	return finite(x)
}

// want returns an error about the named argument unless ok.
func want(ok bool, name string, got float64, wanted string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s: got %.15g, want %s", name, got, wanted)
}

func positive(name string, x float64) error    { return want(x > 0, name, x, "a number above 0") }
func notNegative(name string, x float64) error { return want(x >= 0, name, x, "0 or more") }
