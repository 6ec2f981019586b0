package finance

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lib/require"
)

var errOneSign = errors.New("the cash flows must have both a payment (negative) and a receipt (positive)")

// NPV returns the present value of flows that are one period apart. The first is
// not discounted, unlike in the spreadsheet function.
func NPV(rate float64, flows []float64) (float64, error) {
	return require.Finite(presentValue(rate, flows), require.That(rate != -1, "rate", rate, "a number other than -1"))
}

func presentValue(rate float64, flows []float64) float64 {
	sum := 0.0
	for _, flow := range slices.Backward(flows) {
		sum = sum/(1+rate) + flow
	}
	return sum
}

func bothSigns(flows []float64) error {
	if len(flows) == 0 || slices.Min(flows) >= 0 || slices.Max(flows) <= 0 {
		return errOneSign
	}
	return nil
}

// IRR returns the rate at which [NPV] is 0, searched from 0.1.
func IRR(flows []float64) (float64, error) {
	if err := bothSigns(flows); err != nil {
		return 0, err
	}
	return solveRate(func(rate float64) float64 { return presentValue(rate, flows) }, 0.1)
}

// MIRR is the modified rate of return, with payments financed at one rate and receipts reinvested at another.
func MIRR(flows []float64, financeRate, reinvestRate float64) (float64, error) {
	periods := float64(len(flows) - 1)
	var paid, received float64
	for k, flow := range flows {
		if flow < 0 {
			paid -= flow * growth(financeRate, -float64(k))
		} else {
			received += flow * growth(reinvestRate, periods-float64(k))
		}
	}
	return require.Finite(math.Pow(received/paid, 1/periods)-1, bothSigns(flows))
}

// XIRR returns the yearly rate at which flows have a present value of 0, searched
// from guess. days[i] is the date of flows[i], as a count of days from any origin.
func XIRR(flows, days []float64, guess float64) (float64, error) {
	if len(days) != len(flows) {
		return 0, errors.New("each cash flow must have one date")
	}
	if err := cmp.Or(bothSigns(flows), require.That(guess > -1, "guess", guess, "a number above -1")); err != nil {
		return 0, err
	}
	return solveRate(func(rate float64) float64 {
		sum := 0.0
		for i, flow := range flows {
			sum += flow * growth(rate, (days[0]-days[i])/365)
		}
		return sum
	}, guess)
}

// FVSchedule is FVSCHEDULE: the principal after a period at each of the rates.
func FVSchedule(principal float64, rates []float64) (float64, error) {
	for _, rate := range rates {
		principal *= 1 + rate
	}
	return require.Finite(principal)
}
