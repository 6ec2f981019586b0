package rules_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// workbook returns a table of two rules, of which the second has that XML for its Min Qty.
func workbook(t *testing.T, cell string) string {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	must(book.SetSheetRow("Sheet1", "A1", &[]any{"Min Qty", "Discount"}))
	must(book.SetSheetRow("Sheet1", "B2", &[]any{1}))
	must(book.SetSheetRow("Sheet1", "A3", &[]any{999, 5}))
	saved, err := book.WriteToBuffer()
	must(err)
	parts, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	must(err)
	var changed strings.Builder
	archive := zip.NewWriter(&changed)
	for _, part := range parts.File {
		from, err := part.Open()
		must(err)
		text, err := io.ReadAll(from)
		must(err)
		to, err := archive.Create(part.Name)
		must(err)
		_, err = io.WriteString(to, strings.Replace(string(text), `<c r="A3"><v>999</v></c>`, cell, 1))
		must(err)
	}
	must(archive.Close())
	return changed.String()
}

// Read as an empty cell, a formula without a value would make its rule fit every record.
func TestFormulasAmongConditions(t *testing.T) {
	const load = "Load \"sales.csv\" As Sale\nRules \"rules.xlsx\" For Sale Gives Discount\n"
	start := func(cell string) *runtest.Run {
		r := runtest.Start(t)
		r.Write("sales.csv", "Qty\n1\n100\n")
		r.Write("rules.xlsx", workbook(t, cell))
		return r
	}
	start(`<c r="A3"><f>50*2</f><v>100</v></c>`).Want(load+"Show Sale Discount To CSV", "Discount", "1", "5")
	start(`<c r="A3" t="e"><f>Z9</f><v>#REF!</v></c>`).WantError(load, `row 3, column 1 (Min Qty): "#REF!" is the error of a formula`)
	start(`<c r="A3" t="str"><f>50*2</f></c>`).WantError(load, "the cell's formula has no saved result")
	start(`<c r="A3" t="str"><f>""</f><v></v></c>`).WantError(load, "have the same conditions")
}
