package finance

import (
	"errors"
	"math"
)

// ErrNoRate reports that no rate above -100% satisfies an equation.
var ErrNoRate = errors.New("no rate fits these amounts; check that money paid out is negative and money received is positive")

// solveRate finds a rate above -1 at which f is 0. Of several it prefers the one
// that Newton's method reaches from guess, as spreadsheets do, and then the
// nearest. The result is always pinned by a change of sign between two
// neighboring floats, or is an exact zero of f at 0.
func solveRate(f func(rate float64) float64, guess float64) (float64, error) {
	if x, ok := newton(f, guess); ok {
		margin := 1e-7 * (1 + x)
		if lo, hi := x-margin, x+margin; opposite(f(lo), f(hi)) {
			return bisect(f, lo, hi), nil
		}
	}
	// Walk away from the guess on both sides, in ever longer steps of ln(1+rate).
	center := math.Log1p(guess)
	near := [2]float64{math.Expm1(center - 1e-6), math.Expm1(center + 1e-6)}
	fNear := [2]float64{f(near[0]), f(near[1])}
	if opposite(fNear[0], fNear[1]) {
		return bisect(f, near[0], near[1]), nil
	}
	for distance := 0.002; distance < 35; distance = distance*1.03 + 0.002 {
		for side, sign := range [2]float64{-1, 1} {
			x := math.Expm1(center + sign*distance)
			fx := f(x)
			if opposite(fNear[side], fx) {
				return bisect(f, min(near[side], x), max(near[side], x)), nil
			}
			if fx != 0 {
				near[side], fNear[side] = x, fx
			}
		}
	}
	if f(0) == 0 && f(1) != 0 { // f touches 0 without crossing it
		return 0, nil
	}
	return 0, ErrNoRate
}

// newton follows Newton's method from x, and reports whether it settled.
func newton(f func(float64) float64, x float64) (float64, bool) {
	for range 50 {
		h := 1e-6 * (1 + x)
		step := f(x) * 2 * h / (f(x+h) - f(x-h))
		x -= step
		if !(x > -1 && x < 1e15) {
			break
		}
		if math.Abs(step) < 1e-10*(1+x) {
			return x, true
		}
	}
	return 0, false
}

func opposite(a, b float64) bool { return a < 0 && b > 0 || a > 0 && b < 0 }

// bisect narrows lo < hi, between which f changes sign, to a root.
func bisect(f func(float64) float64, lo, hi float64) float64 {
	if lo <= 0 && 0 <= hi && f(0) == 0 {
		return 0
	}
	rising := f(lo) < 0
	for {
		mid := lo + (hi-lo)/2
		fMid := f(mid)
		switch {
		case fMid == 0 || mid == lo || mid == hi:
			return mid
		case fMid < 0 == rising:
			lo = mid
		default:
			hi = mid
		}
	}
}
