package workbench

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const zones = 20

var pricingDir = flag.String("pricing", "", "a folder with a sales.csv and a rates.csv for BenchmarkPricing, in place of those that it makes")

const pricingProgram = `Set Strict
Load "sales.csv" As Sale
Rules "rates.csv" For Sale Gives Rate
[Net] Total({Sale.Qty * Sale.Price * (1 - Sale.Rate)})
`

// pricing makes 5 million sales and 10,004 rules: a default, tiers of quantity, promotions, contracts and special prices.
// It works out each zone's revenue for itself.
func pricing() (files map[string]string, revenue map[string]float64) {
	const customers, products, days = 20_000, 2000, 1096
	random := rand.New(rand.NewPCG(1, 2))
	var dates [days + 60]string
	for i := range dates {
		dates[i] = time.Date(2023, 1, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	percent := func(most int) float64 { return float64(1+random.IntN(most)) / 100 }

	var rules strings.Builder
	rules.WriteString("Customer,Product,MinQty,From,To,Rate\n,,,,,0\n,,250,,,0.025\n,,50,,,0.005\n,,100,,,0.01\n")
	var starts [products]int
	var promotions [products]float64
	for p := range products {
		starts[p], promotions[p] = random.IntN(1000), percent(20)
		fmt.Fprintf(&rules, ",P%d,,%s,%s,%g\n", p, dates[starts[p]], dates[starts[p]+60], promotions[p])
	}
	var contracts [3000]float64
	for c := range contracts {
		contracts[c] = percent(10)
		fmt.Fprintf(&rules, "C%d,,,,,%g\n", c, contracts[c])
	}
	specials := map[[2]int]float64{}
	for i := range 5000 {
		pair := [2]int{i / 5, i%5*400 + random.IntN(400)}
		specials[pair] = percent(30)
		fmt.Fprintf(&rules, "C%d,P%d,,,,%g\n", pair[0], pair[1], specials[pair])
	}
	rate := func(customer, product, day, qty int) float64 {
		switch special, isSpecial := specials[[2]int{customer, product}]; {
		case isSpecial:
			return special
		case day >= starts[product] && day <= starts[product]+60:
			return promotions[product]
		case customer < len(contracts):
			return contracts[customer]
		case qty >= 250:
			return 0.025
		case qty >= 100:
			return 0.01
		case qty >= 50:
			return 0.005
		}
		return 0
	}

	revenue = map[string]float64{}
	var sales strings.Builder
	sales.WriteString("Day,Customer,Product,Zone,Qty,Price\n")
	for range 5_000_000 {
		customer, product := random.IntN(customers), random.IntN(products)
		day, zone := random.IntN(days), random.IntN(zones)
		qty, cents := 1+random.IntN(500), 100+random.IntN(9900)
		fmt.Fprintf(&sales, "%s,C%d,P%d,R%d,%d,%d.%02d\n", dates[day], customer, product, zone, qty, cents/100, cents%100)
		revenue[fmt.Sprint("R", zone)] += float64(qty*cents) / 100 * (1 - rate(customer, product, day, qty))
	}
	return map[string]string{"model.v4": pricingProgram, "sales.csv": sales.String(), "rates.csv": rules.String()}, revenue
}

// servePricing returns a server and each zone's revenue. For the files of -pricing, that is what a Show gives.
func servePricing(b *testing.B) (server *bench, revenue map[string]float64) {
	if *pricingDir == "" {
		files, revenue := pricing()
		return serve(b, files, Options{}), revenue
	}
	dir, err := filepath.Abs(*pricingDir)
	if err != nil {
		b.Fatal(err)
	}
	program := strings.ReplaceAll(pricingProgram, ` "`, ` "`+filepath.ToSlash(dir)+"/")
	server = serve(b, map[string]string{"model.v4": program}, Options{})
	if problem := server.model().Error; problem != nil {
		b.Fatal(problem)
	}
	revenue = map[string]float64{}
	for _, r := range ask[showAnswer](server, "show", object{"command": "Show Net By Zone NoTotals"}).Rows {
		revenue[r.Keys[0].Text] = *r.Cells[0].Number
	}
	return server, revenue
}

func BenchmarkPricing(outer *testing.B) {
	server, revenue := servePricing(outer)
	names := slices.Sorted(maps.Keys(revenue))
	now, _ := server.current()
	for _, clauses := range []string{"By Zone", "By UMonth Across Zone", "By Customer Sort Net", "By RateRule Top 10"} {
		request := object{"command": "Show Net " + clauses}
		outer.Run("NewView/"+clauses, func(b *testing.B) {
			for b.Loop() {
				now.good.idle = nil // so that nothing is remembered, and the session's making is counted too
				ask[showAnswer](server, "show", request)
			}
		})
		outer.Run("RepeatedView/"+clauses, func(b *testing.B) {
			ask[showAnswer](server, "show", request)
			for b.Loop() {
				ask[showAnswer](server, "show", request)
			}
		})
	}
	outer.Run("WhatIf", func(b *testing.B) {
		tier := ask[auditAnswer](server, "audit", object{"field": "Sale.Rate", "limit": 2}).Rules[1].ID
		round := 0
		for b.Loop() {
			round++
			ask[showAnswer](server, "show", object{"command": "Show Net By Zone", "whatIf": []change{{Rule: tier, Value: fmt.Sprint(round, "%")}}})
		}
	})
	outer.Run("SingleAnswers", func(b *testing.B) {
		answer := func(count int64) {
			var asked atomic.Int64
			var callers sync.WaitGroup
			for range 16 {
				callers.Go(func() {
					for n := asked.Add(1); n <= count; n = asked.Add(1) {
						zone := names[int(n)%len(names)]
						got := ask[valueAnswer](server, "value", fmt.Sprintf(`{"name": "Net", "points": {"Zone": %q}}`, zone)).Value
						if got == nil || math.Abs(*got.Number/revenue[zone]-1) > 1e-9 {
							b.Errorf("zone %s: got %s, want %f", zone, data(got), revenue[zone])
							return
						}
					}
				})
			}
			callers.Wait()
		}
		answer(2000) // each session makes its pass
		b.ResetTimer()
		answer(int64(b.N))
		b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "answers/s")
	})
}
