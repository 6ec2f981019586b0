package stats

import (
	"errors"
	"fmt"

	"github.com/v4lang/v4lang/internal/lib/require"
)

var errConstant = errors.New("the values are all equal")

func fraction(name string, p float64) error { return require.That(p >= 0 && p <= 1, name, p, "0 to 1") }

func openFraction(name string, p float64) error {
	return require.That(p > 0 && p < 1, name, p, "a number above 0 and below 1")
}

// atLeast returns an error if a list of n values is too short.
func atLeast[N int | float64](n, least N) error {
	if n >= least {
		return nil
	}
	return fmt.Errorf("got %v values, want at least %v", n, least)
}
