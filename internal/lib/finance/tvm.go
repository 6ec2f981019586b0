package finance

import (
	"cmp"
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// TVM holds the terms of a loan or annuity whose payments fall at the end of each period:
//
//	PV·(1+Rate)^Periods + Pmt·((1+Rate)^Periods − 1)/Rate + FV = 0
//
// Each Solve method finds one term from the other four.
type TVM struct {
	Rate, Periods float64
	PV, FV, Pmt   float64
}

// growth returns (1+rate)^n.
func growth(rate, n float64) float64 {
	if rate <= -1 {
		return math.Pow(1+rate, n)
	}
	return math.Exp(n * math.Log1p(rate))
}

// annuity returns ((1+rate)^n − 1)/rate, which is n at a rate of 0.
func annuity(rate, n float64) float64 {
	switch {
	case rate == 0:
		return n
	case rate <= -1:
		return (growth(rate, n) - 1) / rate
	}
	return math.Expm1(n*math.Log1p(rate)) / rate
}

// SolvePV is PV.
func (t TVM) SolvePV() (float64, error) {
	return require.Finite(t.Pmt*annuity(t.Rate, -t.Periods) - t.FV*growth(t.Rate, -t.Periods))
}

// SolveFV is FV.
func (t TVM) SolveFV() (float64, error) {
	return require.Finite(-t.PV*growth(t.Rate, t.Periods) - t.Pmt*annuity(t.Rate, t.Periods))
}

// SolvePmt is PMT.
func (t TVM) SolvePmt() (float64, error) {
	return require.Finite(t.PV/annuity(t.Rate, -t.Periods)-t.FV/annuity(t.Rate, t.Periods),
		require.That(t.Periods != 0, "Periods", t.Periods, "a number other than 0"))
}

// SolvePeriods is NPER.
func (t TVM) SolvePeriods() (float64, error) {
	if t.Rate == 0 {
		return require.Finite(-(t.PV + t.FV) / t.Pmt)
	}
	return require.Finite(math.Log1p(-(t.PV+t.FV)*t.Rate/(t.Pmt+t.PV*t.Rate))/math.Log1p(t.Rate),
		require.That(t.Rate > -1, "Rate", t.Rate, "a number above -1"))
}

// SolveRate is RATE, searched from 0.1.
func (t TVM) SolveRate() (float64, error) {
	if err := require.Positive("Periods", t.Periods); err != nil {
		return 0, err
	}
	return solveRate(func(r float64) float64 {
		if g := growth(r, t.Periods); g < 1e150 {
			return t.PV*g + t.Pmt*annuity(r, t.Periods) + t.FV
		}
		return (t.PV + t.Pmt/r) * 1e150 // the same sign, without overflow
	}, 0.1)
}

// Principal returns the principal in the payments of periods first to last: PPMT or CUMPRINC.
func (t TVM) Principal(first, last int64) (float64, error) {
	return require.Finite(t.principal(first, last), t.checkSpan(first, last))
}

func (t TVM) principal(first, last int64) float64 {
	share := growth(t.Rate, float64(first-1)) * annuity(t.Rate, float64(last-first+1)) / annuity(t.Rate, t.Periods)
	return -(t.PV + t.FV) * share
}

// Interest returns the interest in the payments of periods first to last: IPMT or CUMIPMT.
func (t TVM) Interest(first, last int64) (float64, error) {
	pmt, err := t.SolvePmt()
	if err = cmp.Or(t.checkSpan(first, last), err); err != nil {
		return 0, err
	}
	// Payments less principal is quick, but loses digits at small rates.
	if count := last - first + 1; count > 100_000 {
		return require.Finite(pmt*float64(count) - t.principal(first, last))
	}
	balances := 0.0
	for k := range last - first + 1 {
		balances += t.PV + t.principal(1, first+k-1)
	}
	return require.Finite(-balances * t.Rate)
}

func (t TVM) checkSpan(first, last int64) error {
	if 1 <= first && first <= last && float64(last) <= t.Periods {
		return nil
	}
	if first == last {
		return fmt.Errorf("got period %d, want one from 1 to %.15g", first, t.Periods)
	}
	return fmt.Errorf("got periods %d to %d, want them in order from 1 to %.15g", first, last, t.Periods)
}
