package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// Pairs are two lists of the same length.
type Pairs struct{ xs, ys []float64 }

// Pair joins two lists. It fails unless they have the same length, of at least 1.
func Pair(xs, ys []float64) (Pairs, error) {
	if len(xs) != len(ys) {
		return Pairs{}, fmt.Errorf("got lists of %d and %d values, want equal lengths", len(xs), len(ys))
	}
	return Pairs{xs, ys}, atLeast(len(xs), 1)
}

func (p Pairs) n() float64 { return float64(len(p.xs)) }

func (p Pairs) sum(f func(x, y float64) float64) float64 {
	var t total
	for i, x := range p.xs {
		t.add(f(x, p.ys[i]))
	}
	return t.value()
}

// coDeviation adds the products of the deviations from the means.
func (p Pairs) coDeviation() float64 {
	dx, dy := Of(p.xs).deviation(), Of(p.ys).deviation()
	return p.sum(func(x, y float64) float64 { return dx(x) * dy(y) })
}

func varies(name string, values []float64) error {
	if Of(values).constant() {
		return fmt.Errorf("%s: %w", name, errConstant)
	}
	return nil
}

// Correl is CORREL.
func (p Pairs) Correl() (float64, error) {
	r := p.coDeviation() / (math.Sqrt(Of(p.xs).devSq()) * math.Sqrt(Of(p.ys).devSq()))
	return require.Finite(max(-1, min(r, 1)), varies("X", p.xs), varies("Y", p.ys))
}

// RSQ is the square of [Pairs.Correl].
func (p Pairs) RSQ() (float64, error) {
	r, err := p.Correl()
	return r * r, err
}

// Covar is COVAR, of the population.
func (p Pairs) Covar() (float64, error) { return require.Finite(p.coDeviation() / p.n()) }

// SumX2mY2 is the sum of x² − y².
func (p Pairs) SumX2mY2() (float64, error) {
	return require.Finite(p.sum(func(x, y float64) float64 { return (x - y) * (x + y) }))
}

// SumX2pY2 is the sum of x² + y².
func (p Pairs) SumX2pY2() (float64, error) {
	return require.Finite(p.sum(func(x, y float64) float64 { return x*x + y*y }))
}

// SumXmY2 is the sum of (x − y)².
func (p Pairs) SumXmY2() (float64, error) {
	return require.Finite(p.sum(func(x, y float64) float64 { return (x - y) * (x - y) }))
}

// AdjustedCosine is the cosine similarity of the two lists after zs is taken from each.
func (p Pairs) AdjustedCosine(zs []float64) (float64, error) {
	if _, err := Pair(p.xs, zs); err != nil {
		return 0, err
	}
	var xy, xx, yy total
	for i, z := range zs {
		x, y := p.xs[i]-z, p.ys[i]-z
		xy.add(x * y)
		xx.add(x * x)
		yy.add(y * y)
	}
	if xx.value() == 0 || yy.value() == 0 {
		return 0, errors.New("the X or Y values equal the Z values throughout")
	}
	return require.Finite(xy.value() / (math.Sqrt(xx.value()) * math.Sqrt(yy.value())))
}

// A Line is a straight line, held as its slope and a point near its data, which keeps more digits than an intercept does.
type Line struct{ Slope, x, y float64 }

// At returns the line's y at x.
func (l Line) At(x float64) float64 { return l.y + l.Slope*(x-l.x) }

func (l Line) residual(x, y float64) float64 { return y - l.y - l.Slope*(x-l.x) }

// SquaredError adds the squares of the residuals from a line.
func (p Pairs) SquaredError(l Line) float64 {
	return p.sum(func(x, y float64) float64 { return l.residual(x, y) * l.residual(x, y) })
}

// MeanError returns the mean size of the residuals from a line.
func (p Pairs) MeanError(l Line) float64 {
	return p.sum(func(x, y float64) float64 { return math.Abs(l.residual(x, y)) }) / p.n()
}

// LeastSquares fits the line with the least [Pairs.SquaredError].
func (p Pairs) LeastSquares() (Line, error) {
	slope, err := p.Slope()
	return Line{slope, Of(p.xs).mean(), Of(p.ys).mean()}, err
}

// Slope is SLOPE, of y on x.
func (p Pairs) Slope() (float64, error) {
	return require.Finite(p.coDeviation()/Of(p.xs).devSq(), atLeast(p.n(), 2), varies("X", p.xs))
}

// StdErr is STEYX.
func (p Pairs) StdErr() (float64, error) {
	l, err := p.LeastSquares()
	return require.Finite(math.Sqrt(p.SquaredError(l)/(p.n()-2)), atLeast(p.n(), 3), err)
}

// LeastDeviations fits a line with the least [Pairs.MeanError]. It passes through two of the points.
func (p Pairs) LeastDeviations() (Line, error) {
	start, err := p.LeastSquares()
	if err != nil {
		return Line{}, err
	}
	// The least error at a given slope is convex in the slope: bracket its minimum, then bisect.
	order := make([]int, len(p.xs))
	for i := range order {
		order[i] = i
	}
	tooSteep := func(slope float64) bool {
		l := Line{slope, start.x, start.y}
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(l.residual(p.xs[i], p.ys[i]), l.residual(p.xs[j], p.ys[j])) })
		var pull total
		for k := range len(order) / 2 {
			pull.add(p.xs[order[k]] - p.xs[order[len(order)-1-k]])
		}
		return pull.value() > 0
	}
	reach := (slices.Max(p.ys) - slices.Min(p.ys)) / (slices.Max(p.xs) - slices.Min(p.xs))
	for reach > 0 && !math.IsInf(reach, 0) && (tooSteep(start.Slope-reach) || !tooSteep(start.Slope+reach)) {
		reach *= 2
	}
	slope := start.Slope
	for range 60 {
		reach /= 2
		if tooSteep(slope) {
			slope -= reach
		} else {
			slope += reach
		}
	}
	// The best line passes through a point of median residual.
	a, b := p.bestThrough(order[(len(order)-1)/2]), p.bestThrough(order[len(order)/2])
	if p.MeanError(b) < p.MeanError(a) {
		a = b
	}
	_, err = require.Finite(slope)
	return a, err
}

// bestThrough returns the line of least deviations among those through one of the points.
// Its slope is the median of the slopes to the others, weighted by their distances in x.
func (p Pairs) bestThrough(pivot int) Line {
	type choice struct{ slope, weight float64 }
	var choices []choice
	l, half := Line{x: p.xs[pivot], y: p.ys[pivot]}, 0.0
	for i, x := range p.xs {
		if dx := x - l.x; dx != 0 {
			choices = append(choices, choice{(p.ys[i] - l.y) / dx, math.Abs(dx)})
			half += math.Abs(dx) / 2
		}
	}
	slices.SortFunc(choices, func(a, b choice) int { return cmp.Compare(a.slope, b.slope) })
	for _, c := range choices {
		l.Slope = c.slope
		half -= c.weight
		if half <= 0 {
			break
		}
	}
	return l
}
