// Package fin holds the Fin modules. They read the arguments, and package internal/lib/finance does the sums.
//
//	cash.go      cash flows and fractional prices    loan.go      FinTVM and FinIntRate
//	asset.go     FinDep                              security.go  the tags that securities share
//	discount.go  securities without coupons          bond.go      coupons, prices, yields and durations
package fin

import "github.com/v4lang/v4lang/internal/lang/eval"

// Family is the package's modules.
var Family = eval.Family{
	Name: "Finance",
	Modules: []*eval.Module{
		tvmModule, npvModule, irrModule, scheduleModule, interestRateModule, decimalModule, fractionModule, depreciationModule,
		days360Module, couponModule, discountModule, plainDiscountModule, receivedModule, accruedModule,
		priceModule, plainPriceModule, yieldModule, durationModule, billModule,
	},
}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}
