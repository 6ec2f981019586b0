package workbench

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/model/show"
)

// A folding says which groups show only their own row.
type folding struct {
	Depth  int        `json:"depth"`
	Except [][]string `json:"except"`
}

// A shownRow is a row that no folded group hides.
type shownRow struct {
	index  int
	folded bool
}

func (t *table) shownRows(f folding) []shownRow {
	shown := make([]shownRow, 0, len(t.Rows))
	if f.Depth <= 0 && len(f.Except) == 0 {
		for i := range t.Rows {
			shown = append(shown, shownRow{index: i})
		}
		return shown
	}
	except := map[string]bool{}
	for _, sources := range f.Except {
		except[strings.Join(sources, pathSeparator)+pathSeparator] = true
	}
	isFolded := func(path string, depth int) bool { return (f.Depth > 0 && depth >= f.Depth) != except[path] }
	hasSubtotals := slices.ContainsFunc(t.Rows, func(row show.Row) bool { return row.Kind == show.Subtotal })
	const none = -1
	foldedIndent := none // of the folded row of a hierarchy whose parts are being passed over
	for i, path := range t.allPaths() {
		row := &t.Rows[i]
		indent := 0
		if row.Indents != nil && row.Kind != show.Subtotal {
			indent = row.Indents[len(row.Indents)-1]
		}
		if foldedIndent != none && indent > foldedIndent {
			continue
		}
		foldedIndent = none
		if hasSubtotals && isInFoldedGroup(path, isFolded) {
			continue
		}
		folded := (row.Kind == show.Subtotal || row.HasBelow) && isFolded(path, len(row.Keys)+indent)
		if folded && row.HasBelow {
			foldedIndent = indent
		}
		shown = append(shown, shownRow{index: i, folded: folded})
	}
	return shown
}

// isInFoldedGroup tries each group that has some of the path's first parts, but not all.
func isInFoldedGroup(path string, isFolded func(path string, depth int) bool) bool {
	depth := 0
	for end := 1; end < len(path); end++ {
		if !strings.HasSuffix(path[:end], pathSeparator) {
			continue
		}
		depth++
		if isFolded(path[:end], depth) {
			return true
		}
	}
	return false
}
