package audit_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/audit"
)

const benchRecords = 1_000_000

// priceList makes sales, and so many rules for them: half special prices, and the rest contracts and dated promotions.
func priceList(rules int) map[string]string {
	const customers, products = 60_000, 4000
	r := rand.New(rand.NewPCG(1, 2))
	var sales, rates strings.Builder
	sales.WriteString("Day,Customer,Product,Qty\n")
	for range benchRecords {
		fmt.Fprintf(&sales, "2025-%02d-%02d,C%d,P%d,%d\n", 1+r.IntN(12), 1+r.IntN(28), r.IntN(customers), r.IntN(products), 1+r.IntN(500))
	}
	rates.WriteString("Customer,Product,Min Qty,From,To,Rate\n,,,,,0\n,,100,,,1%\n,,250,,,2%\n")
	for i := range rules / 2 {
		fmt.Fprintf(&rates, "C%d,P%d,,,,%d%%\n", i%customers, i/customers*100+r.IntN(100), r.IntN(30))
	}
	for i := range rules / 4 {
		month := 1 + i/products%12
		day := 1 + i/products/12*14
		fmt.Fprintf(&rates, "C%d,,,,,%d%%\n,P%d,,2025-%02d-%02d,2025-%02[4]d-%02[6]d,%d%%\n", i, r.IntN(10), i%products, month, day, day+9, r.IntN(20))
	}
	return map[string]string{"sales.csv": sales.String(), "rules.csv": rates.String()}
}

// BenchmarkManyRules times reading a table, applying it to each record, and auditing it.
func BenchmarkManyRules(b *testing.B) {
	for _, rules := range []int{2000, 200_000} {
		const reading = `Rules "DIR/rules.csv" For Sale Gives Rate`
		in, _ := run(b, priceList(rules), "Set Strict\nLoad \"DIR/sales.csv\" As Sale\n[Path] \"DIR/rules.csv\"\n"+reading)
		repeat := func(b *testing.B, source string) {
			for b.Loop() {
				in.Unsettle() // so that nothing is remembered
				if err := in.RunLines("bench", syntax.TextLines(source)); err != nil || in.Errors > 0 {
					b.Fatal(err, in.Errors)
				}
			}
		}
		b.Run(fmt.Sprint("read/", rules), func(b *testing.B) { repeat(b, "Rules `[Path] For Sale Gives Rate") })
		b.Run(fmt.Sprint("apply/", rules), func(b *testing.B) {
			repeat(b, "Eval Total({Sale.Qty * Sale.Rate})")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/benchRecords, "ns/record")
		})
		b.Run(fmt.Sprint("audit/", rules), func(b *testing.B) {
			for b.Loop() {
				result, err := audit.Compute(in.Ctx, in.Lookup("Sale"), in.NId.Named("Rate"))
				if err != nil || result.Incomplete {
					b.Fatal("the audit is not whole: ", err)
				}
			}
		})
	}
}
