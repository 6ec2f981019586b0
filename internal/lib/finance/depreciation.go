package finance

import (
	"cmp"
	"fmt"
	"math"

	"github.com/v4lang/v4lang/internal/lib/require"
)

// An Asset loses its value over a life of so many periods. Its methods return
// the depreciation of one period, counted from 1.
type Asset struct {
	Cost, Salvage float64
	Life          float64
	Months        float64 // of the first period's 12, those in which the asset is held
}

// firstShare is the part of the first period in which the asset is held.
func (a Asset) firstShare() float64 { return a.Months / 12 }

// check tests the asset, and that period is in its life. If spills, a partial
// first period makes the life one period longer.
func (a Asset) check(period int64, spills bool) error {
	err := cmp.Or(require.Positive("Life", a.Life), require.That(a.Months > 0 && a.Months <= 12, "Partial", a.Months, "1 to 12 months"))
	last := a.Life
	if spills && a.Months < 12 {
		last++
	}
	if err == nil && (period < 1 || float64(period) > last) {
		err = require.That(false, "Period", float64(period), fmt.Sprintf("1 to %.15g", last))
	}
	return err
}

// PerPeriod is SLN: the straight-line depreciation of a whole period.
func (a Asset) PerPeriod() (float64, error) {
	return require.Finite((a.Cost-a.Salvage)/a.Life, require.Positive("Life", a.Life))
}

// StraightLine is [Asset.PerPeriod], with a partial first period made up after the last.
func (a Asset) StraightLine(period int64) (float64, error) {
	share := 1.0
	switch {
	case period == 1:
		share = a.firstShare()
	case float64(period) > a.Life:
		share = 1 - a.firstShare()
	}
	return require.Finite((a.Cost-a.Salvage)/a.Life*share, a.check(period, true))
}

// SumOfYears is SYD. What a partial first period leaves is spread by the same method over the rest of the life.
func (a Asset) SumOfYears(period int64) (float64, error) {
	base := a.Cost - a.Salvage
	amount := base * 2 / (a.Life + 1) * a.firstShare()
	switch k := float64(period); {
	case a.Months == 12:
		amount = base * (a.Life - k + 1) * 2 / (a.Life * (a.Life + 1))
	case period > 1:
		rest := a.Life - a.firstShare()
		terms := math.Ceil(rest)
		amount = (base - amount) * (rest - k + 2) / (terms*rest - terms*(terms-1)/2)
	}
	return require.Finite(amount, a.check(period, true))
}

// DecliningBalance is DDB, except that the last period takes all that remains above the salvage value.
func (a Asset) DecliningBalance(period int64, factor float64) (float64, error) {
	rate := factor / a.Life
	book := a.bookValue(period, rate)
	amount := max(0, book-a.Salvage)
	if float64(period)+1 <= a.Life {
		if period == 1 {
			rate *= a.firstShare()
		}
		amount = min(amount, book*rate)
	}
	return require.Finite(amount, a.check(period, false),
		require.NotNegative("Cost", a.Cost), require.NotNegative("Salvage", a.Salvage), require.Positive("Factor", factor))
}

// FixedDeclining is DB.
func (a Asset) FixedDeclining(period int64) (float64, error) {
	rate := math.Round(1000*(1-math.Pow(a.Salvage/a.Cost, 1/a.Life))) / 1000
	amount := a.bookValue(period, rate) * rate
	switch {
	case period == 1:
		amount *= a.firstShare()
	case float64(period) > a.Life:
		amount *= 1 - a.firstShare()
	}
	return require.Finite(amount, a.check(period, true), require.Positive("Cost", a.Cost), require.NotNegative("Salvage", a.Salvage))
}

// bookValue returns the value at the start of a period, if each earlier one took the given share of it.
func (a Asset) bookValue(period int64, rate float64) float64 {
	if period <= 1 {
		return a.Cost
	}
	return a.Cost * max(0, 1-rate*a.firstShare()) * math.Pow(max(0, 1-rate), float64(period-2))
}
