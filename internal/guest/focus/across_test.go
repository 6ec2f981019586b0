package focus

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

// BenchmarkAcross shows that a column costs the same in a narrow report and a wide one.
func BenchmarkAcross(b *testing.B) {
	for name, output := range map[string]string{"text": "", "data": "ON TABLE PCHOLD FORMAT COMT", "page": "ON TABLE HOLD FORMAT HTML"} {
		for _, columns := range []int{2_000, 20_000} {
			b.Run(fmt.Sprintf("%s/%d", name, columns), func(b *testing.B) {
				var csv strings.Builder
				for i := range 3 * columns {
					fmt.Fprintf(&csv, "shop %d,2024-01-%02d,%d.25\n", i/3, 1+i%3, i%500)
				}
				data := sales()
				data["sales.csv"] = csv.String()
				guard := folder(b, false, data)
				source := "TABLE FILE SALES\nSUM CASH BY DAY ACROSS SHOP ROW-TOTAL COLUMN-TOTAL\n" + output + "\nEND\n"
				for b.Loop() {
					if err := Run("main.fex", strings.NewReader(source), Options{Stdout: io.Discard, Guard: guard}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
