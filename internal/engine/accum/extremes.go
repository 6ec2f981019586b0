package accum

// Order tells Extremes how to compare the cells of a batch.
type Order struct {
	// Kind is Ints or Floats if the batch's one tag means that its Bits are such numbers.
	Kind Kind
	// Compare orders any two cells.
	Compare func(a, b Cell) int
}

// Kind says how the Bits of cells compare.
type Kind uint8

// The kinds.
const (
	Other Kind = iota
	Ints
	Floats
)

// Extremes is the least value of each group, or the greatest. The earliest row wins a tie.
type Extremes struct {
	Greatest bool
	Best     Values
	won      []int32
}

// Add takes a batch, in which the fresh rows start new groups. It returns the other rows that set a
// new extreme, in order; the result is good until the next call.
func (e *Extremes) Add(ids, fresh []int32, v Values, order Order) (won []int32) {
	e.Best.AppendRows(v, fresh)
	e.won = e.won[:0]
	switch uniform := v.Tags == nil && e.Best.Tags == nil && v.Tag == e.Best.Tag; {
	case uniform && order.Kind == Ints:
		e.won = improve(e.Best.Bits, ids, v.Bits, e.Greatest, e.won)
	case uniform && order.Kind == Floats:
		e.won = improve(Reals(e.Best.Bits), ids, Reals(v.Bits), e.Greatest, e.won)
	default:
		for row, id := range ids {
			if c := order.Compare(v.At(row), e.Best.At(int(id))); c != 0 && c > 0 == e.Greatest {
				e.Best.Set(int(id), v.At(row))
				e.won = append(e.won, int32(row))
			}
		}
	}
	return e.won
}

func improve[T int64 | float64](best []T, ids []int32, values []T, greatest bool, won []int32) []int32 {
	values = values[:len(ids)]
	if greatest {
		for row, id := range ids {
			if values[row] > best[id] {
				best[id], won = values[row], append(won, int32(row))
			}
		}
		return won
	}
	for row, id := range ids {
		if values[row] < best[id] {
			best[id], won = values[row], append(won, int32(row))
		}
	}
	return won
}
