package value

import (
	"math"

	"github.com/v4lang/v4lang/internal/engine/accum"
)

// Totals adds up the numbers of each group with Tally's accumulators, passing over
// those that are missing. A total is exact unless it has floats in it.
type Totals struct {
	sums   accum.Sums
	counts accum.Counts
	long   map[int32]Value // the part of a total that came in numbers too long for sums
	bits   []int64
}

// Add takes a batch of numbers, and for each the group, of that many, that it belongs to.
func (t *Totals) Add(groups int, ids []int32, values []Value) {
	t.sums.Grow(groups)
	t.counts.Grow(groups)
	for len(values) > 0 {
		first := values[0]
		t.bits = t.bits[:0]
		for _, v := range values {
			if v.tag != first.tag || v.places != first.places {
				break
			}
			t.bits = append(t.bits, v.n)
		}
		n := len(t.bits)
		t.addAlike(ids[:n], values[:n])
		ids, values = ids[n:], values[n:]
	}
}

// addAlike adds values that have one tag and one number of places, and whose n are in t.bits.
func (t *Totals) addAlike(ids []int32, values []Value) {
	switch values[0].tag {
	case missing:
		return
	case float:
		t.sums.AddReals(ids, accum.Reals(t.bits))
	case long:
		if t.long == nil {
			t.long = map[int32]Value{}
		}
		for i, id := range ids {
			t.long[id] = t.long[id].Add(values[i])
		}
	default:
		t.sums.AddInts(ids, t.bits, int(values[0].places))
	}
	t.counts.Add(ids)
}

// Sum returns the total of a group, which is missing if it has no numbers.
func (t *Totals) Sum(id int) Value {
	if id >= len(t.counts) || t.counts[id] == 0 {
		return Missing()
	}
	return t.short(id).Add(t.long[int32(id)])
}

// short returns the total of the numbers that are not long.
func (t *Totals) short(id int) Value {
	if t.sums.Reals != nil {
		if total := t.sums.Real(id); !math.IsNaN(total) {
			return Real(total)
		}
		return Real(math.Inf(1)) // which no format takes
	}
	if units, places, ok := t.sums.Units(id); ok {
		return Value{n: units, places: uint8(places)}
	}
	places := 0
	for _, part := range t.sums.Exacts {
		places = max(places, part.Decimals)
	}
	return fromRat(t.sums.Exact(id), places)
}

// Mean returns the average of a group, which is missing if it has no numbers.
func (t *Totals) Mean(id int) Value {
	total := t.Sum(id)
	if total.IsMissing() {
		return total
	}
	return total.Mean(t.counts[id])
}

// Sum returns the total of some numbers, as [Totals] does for a group.
func Sum(values []Value) Value {
	var t Totals
	t.Add(1, make([]int32, len(values)), values)
	return t.Sum(0)
}
