package show

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A sortKey is a value as rows are ordered by it.
type sortKey struct {
	value  point.Point
	folded string // of a name or text
	isText bool
}

func keyOf(p point.Point) sortKey {
	if p.IsName() || p.IsText() {
		return sortKey{p, strings.ToLower(p.Bare()), true}
	}
	return sortKey{value: p}
}

func (k sortKey) isBlank() bool { return !k.value.Valid() || k.value.Kind() == point.Missing }

// compareKeys puts values in ascending order, text without regard to case. Blanks come last in either direction.
func compareKeys(a, b sortKey, ascending bool) int {
	var order int
	switch x, y := a.value, b.value; {
	case a.isBlank() || b.isBlank():
		return compareBools(a.isBlank(), b.isBlank())
	case a.isText && b.isText:
		if order = strings.Compare(a.folded, b.folded); order == 0 && !point.Identical(x, y) {
			order = strings.Compare(x.Bare(), y.Bare())
		}
	case x.Class() == y.Class():
		order = point.Order(x, y)
	default:
		result := point.CompareByValue(x, y)
		order = result.Order
		if !result.Ordered || a.isText || b.isText {
			order = cmp.Or(compareBools(a.isText, b.isText), cmp.Compare(x.Type(), y.Type()))
		}
	}
	if ascending {
		return order
	}
	return -order
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// ranking returns the positions of some values in ascending order.
func ranking(values []point.Point) []int32 {
	positions := make([]int32, len(values))
	keys := make([]sortKey, len(values))
	plain := true // whole numbers of one class, which are the commonest long axis
	for i, p := range values {
		positions[i], keys[i] = int32(i), keyOf(p)
		plain = plain && p.Class() == values[0].Class() && p.Rep() == point.RepInt
	}
	if plain {
		slices.SortFunc(positions, func(a, b int32) int { return cmp.Compare(values[a].Int(), values[b].Int()) })
	} else {
		slices.SortFunc(positions, func(a, b int32) int { return compareKeys(keys[a], keys[b], true) })
	}
	return positions
}

func sorted(values []point.Point) (inOrder []point.Point) {
	for _, i := range ranking(values) {
		inOrder = append(inOrder, values[i])
	}
	return inOrder
}

// best returns the positions of some rows in the order of their keys, of which each row has one for each direction.
// Equal rows stay in their order. With a limit above 0, only that many are sure to be in their places.
func best(keys []sortKey, ascending []bool, rows, limit int) []int32 {
	width := len(ascending)
	compare := func(a, b int32) int {
		for k, up := range ascending {
			if order := compareKeys(keys[int(a)*width+k], keys[int(b)*width+k], up); order != 0 {
				return order
			}
		}
		return cmp.Compare(a, b)
	}
	positions := make([]int32, rows)
	for i := range positions {
		positions[i] = int32(i)
	}
	if limit <= 0 || limit > 1000 || limit >= rows {
		slices.SortFunc(positions, compare)
		return positions
	}
	top := positions[:limit]
	slices.SortFunc(top, compare)
	for i := limit; i < rows; i++ {
		if row := positions[i]; compare(row, top[limit-1]) < 0 {
			at, _ := slices.BinarySearchFunc(top, row, compare)
			positions[i] = top[limit-1]
			copy(top[at+1:], top[at:])
			top[at] = row
		}
	}
	return positions
}
