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
package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

var errConstant = errors.New("the values are all equal")

// checked returns x unless one of the checks has failed or x is not finite.
func checked(x float64, checks ...error) (float64, error) {
	if err := cmp.Or(checks...); err != nil {
		return 0, err
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, errors.New("these values give no finite result")
	}
	return x, nil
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
func fraction(name string, p float64) error    { return want(p >= 0 && p <= 1, name, p, "0 to 1") }

func openFraction(name string, p float64) error {
	return want(p > 0 && p < 1, name, p, "a number above 0 and below 1")
}

// atLeast returns an error if a list of n values is too short.
func atLeast[N int | float64](n, least N) error {
	if n >= least {
		return nil
	}
	return fmt.Errorf("got %v values, want at least %v", n, least)
}

// A total adds floats and keeps what rounding drops (Neumaier's method).
type total struct{ sum, lost float64 }

func (t *total) add(x float64) {
	next := t.sum + x
	if math.Abs(t.sum) >= math.Abs(x) {
		t.lost += t.sum - next + x
	} else {
		t.lost += x - next + t.sum
	}
	t.sum = next
}

func (t *total) value() float64 { return t.sum + t.lost }
