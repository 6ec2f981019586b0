package report

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// A heapGauge is a destination that notes the most live memory that it has seen.
type heapGauge struct {
	written, next int
	peak          uint64
}

func (g *heapGauge) Write(p []byte) (int, error) {
	g.written += len(p)
	if g.written >= g.next {
		g.next += 2 << 20
		g.read()
	}
	return len(p), nil
}

func (g *heapGauge) read() {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	g.peak = max(g.peak, stats.HeapAlloc)
}

// BenchmarkLargeReport shows that live memory does not grow with the rows.
func BenchmarkLargeReport(b *testing.B) {
	for _, kind := range []Type{CSV, XLSX} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%v/%d", kind, rows), func(b *testing.B) {
				var gauge heapGauge
				for b.Loop() {
					r := New(kind, &gauge)
					money := r.Style(Format{Mask: "#,##0.00"})
					var row Row
					for i := range rows {
						row.Cells = append(row.Cells[:0], Cell{Value: IntValue(int64(i))}, Cell{Value: TextValue("Customer")},
							Cell{Value: DateValue(calendar.Day(738000 + i%1000))}, Cell{Value: RealValue(float64(i) * 1.25), Style: money})
						if err := r.Add(&row); err != nil {
							b.Fatal(err)
						}
					}
					gauge.read()
					if err := r.Close(); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(gauge.peak)/(1<<20), "live-MiB")
			})
		}
	}
}
