package data

import (
	"fmt"
	"strings"
)

// Describe returns the Master File for a table that is written to the file dataset.
// widths are those of its fields there, if they are fixed. If the table is the whole of
// the file, fields with two-digit years get the window that holds their dates.
func (c *Catalog) Describe(name, dataset string, layout Layout, t *Table, widths []int, whole bool) string {
	var b strings.Builder
	fmt.Fprintf(&b, "FILENAME=%s, SUFFIX=%s, DATASET=%s, $\nSEGNAME=%[1]s, SEGTYPE=S0, $\n", quote(Base(name)), layout.Suffix, quote(dataset))
	for i, f := range t.Fields {
		fmt.Fprintf(&b, "FIELDNAME=%s, ALIAS=%s, USAGE=%s, ", quote(f.Name), f.Alias, f.Format)
		if widths != nil {
			fmt.Fprintf(&b, "ACTUAL=A%d, ", widths[i])
		}
		missing, first := false, 0 // first is the earliest year, where the file has only two digits of it
		for _, row := range t.Rows {
			missing = missing || row[i].IsMissing()
			if !whole || !f.Format.HasShortYear() {
				continue
			}
			if date, ok := c.run.Civil(row[i], f.Format); ok && (first == 0 || date.Year < first) {
				first = date.Year
			}
		}
		if missing {
			b.WriteString("MISSING=ON, ")
		}
		if first > 0 {
			fmt.Fprintf(&b, "DEFCENT=%d, YRTHRESH=%d, ", first/100, first%100)
		}
		b.WriteString("$\n")
	}
	return b.String()
}

// DescribeAccess returns the Access File for a delimited file.
func DescribeAccess(name string, layout Layout) string {
	header := "NO"
	if layout.Titled {
		header = "YES"
	}
	delimiter := strings.ReplaceAll(layout.Separator, "\t", `\t`)
	return fmt.Sprintf("SEGNAME=%s, DELIMITER=%s, ENCLOSURE=%s, HEADER=%s, $\n", quote(Base(name)), quote(delimiter), quote(layout.Enclosure), header)
}

func quote(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }
