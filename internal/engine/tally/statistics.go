package tally

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// prepareStatistic checks the terms of Percentile and Correl, and takes the fraction from those of the first.
func (g *group) prepareStatistic(c *eval.Ctx) (err error) {
	switch {
	case g.op == opCorrel && len(g.terms) != 2:
		return eval.Failf("Correl:: wants two terms, as in Correl::(x y)")
	case g.op != opPercentile:
		return nil
	case len(g.terms) != 2:
		return eval.Failf("Percentile:: wants a term and a fraction, as in Percentile::(x 0.9)")
	}
	fraction, err := c.AsFraction(g.terms[1])
	g.terms, g.fraction = g.terms[:1], c.Num.Real(fraction)
	return err
}

// statistic returns each key's median, percentile or correlation for a term, on d or else on Num.
func (f *finisher) statistic(term int, d *point.Dim) (results accum.Values, err error) {
	owners, values := f.values.Entries()
	buckets := accum.NewBuckets(owners, f.groups.Len())
	// A row's terms were collected one after another.
	series := func(id, term int, into []float64) []float64 {
		positions := buckets.Of(id)
		for i := term; i < len(positions); i += f.terms {
			n, _ := f.pool.Point(values.At(int(positions[i]))).Number()
			into = append(into, n.Float())
		}
		return into
	}
	var xs, ys []float64
	for id := range f.groups.Len() {
		xs = series(id, term, xs[:0])
		result, ok := 0.0, true
		switch f.op {
		case opMedian:
			result = accum.Percentile(xs, 0.5)
		case opPercentile:
			result = accum.Percentile(xs, f.weights[0].Real())
		default:
			ys = series(id, 1, ys[:0])
			result, ok = accum.Correlation(xs, ys)
		}
		if !ok {
			return results, eval.Failf("there is no correlation for %s, as one of its terms does not vary; leave such keys out with If::", f.describe(id))
		}
		p, err := cmp.Or(d, f.space.Num).FromNumber(point.RealNumber(result))
		if err != nil {
			return results, eval.Failf("the %s for %s: %w", f.op, f.describe(id), err)
		}
		results.Append(f.pool.Cell(p, false))
	}
	return results, nil
}
