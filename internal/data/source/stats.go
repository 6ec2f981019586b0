package source

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
)

// columnStats sums up the values of a column, as [Column.Append] spells them.
type columnStats struct {
	least, greatest, commonest string
	times                      int // that the commonest comes
	distinct                   int
}

func (c *Column) stats() columnStats {
	switch c.Type {
	case Real:
		return statsBy(c, func(v *Values, row int) float64 { return v.Reals[row] }, func(x float64) string { return string(appendReal(nil, x)) })
	case Text, Decimal, Spelled:
		return statsBy(c, func(v *Values, row int) string { return string(v.Words.At(v.Ints[row])) }, func(text string) string { return text })
	}
	return statsBy(c, func(v *Values, row int) int64 { return v.Ints[row] }, func(n int64) string { return string(c.Append(nil, &Values{Ints: []int64{n}}, 0)) })
}

// statsBy counts the values that key gives. Of those that are equally common, the least is the commonest.
func statsBy[K cmp.Ordered](c *Column, key func(*Values, int) K, spell func(K) string) columnStats {
	counts := map[K]int{}
	var values Values
	for part := range c.data.parts {
		c.Values(part, &values)
		for row := range values.Ints {
			if !values.IsMissing(row) {
				counts[key(&values, row)]++
			}
		}
	}
	if len(counts) == 0 {
		return columnStats{}
	}
	var least, greatest, commonest K
	times := 0
	for value, count := range counts {
		if times == 0 {
			least, greatest = value, value
		}
		least, greatest = min(least, value), max(greatest, value)
		if count > times || count == times && value < commonest {
			commonest, times = value, count
		}
	}
	return columnStats{least: spell(least), greatest: spell(greatest), commonest: spell(commonest), times: times, distinct: len(counts)}
}

// String gives the cells of a line of [Data.WriteStats], with tabs between them.
func (s columnStats) String() string {
	if s.distinct == 0 {
		return "0\t\t\t"
	}
	shown := func(text string) string {
		if strings.ContainsFunc(text, unicode.IsControl) {
			return Quote(text)
		}
		return clip(text)
	}
	return fmt.Sprintf("%d\t%s\t%s\t%s (%d)", s.distinct, shown(s.least), shown(s.greatest), shown(s.commonest), s.times)
}
