package report

import (
	"io"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func TestMaskedCSVWarnsOfALostCentury(t *testing.T) {
	for mask, warns := range map[string]bool{"": true, "0m/0d/yy": true, "yyyy-0m-0d": false, "mmm 0d": false} {
		r := New(MaskedCSV, io.Discard)
		var warning string
		r.Warn = func(message string) { warning = message }
		cell := Cell{Value: DateValue(calendar.Date(1912, 4, 12)), Style: r.Style(Format{Mask: mask})}
		if err := r.Add(&Row{Kind: Detail, Cells: []Cell{cell}}); err != nil {
			t.Fatal(err)
		}
		if err := r.Close(); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(warning, "is in 1912, but is written without its century") != warns {
			t.Errorf("the mask %q gives the warning %q, want one: %t", mask, warning, warns)
		}
	}
}
