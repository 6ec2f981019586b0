// Package require checks the arguments and results of numeric functions, and words their errors alike.
package require

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// ErrNotFinite says that a result is infinite or not a number.
var ErrNotFinite = errors.New("these values give no finite result")

// Finite returns x, unless one of the checks has failed or x is not finite.
func Finite(x float64, checks ...error) (float64, error) {
	if err := cmp.Or(checks...); err != nil {
		return 0, err
	} else if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, ErrNotFinite
	}
	return x, nil
}

// That returns an error about the named argument unless ok.
func That(ok bool, name string, got float64, wanted string) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%s: got %.15g, want %s", name, got, wanted)
}

// Positive checks that the named argument is above 0.
func Positive(name string, x float64) error { return That(x > 0, name, x, "a number above 0") }

// NotNegative checks that the named argument is 0 or more.
func NotNegative(name string, x float64) error { return That(x >= 0, name, x, "0 or more") }
