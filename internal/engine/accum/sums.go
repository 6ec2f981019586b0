package accum

import (
	"math"
	"math/big"
	"math/bits"
	"unsafe"
)

// Reals reads the Bits of cells as the reals that they hold.
func Reals(bits []int64) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(bits))), len(bits))
}

// A Wide is a real and the error of rounding it: about 32 digits together.
type Wide struct{ Hi, Lo float64 }

func (w *Wide) add(x float64) {
	sum := w.Hi + x
	part := sum - w.Hi
	w.Lo += (w.Hi - (sum - part)) + (x - part)
	w.Hi = sum
}

// addSquare adds (hi + lo)².
func (w *Wide) addSquare(hi, lo float64) {
	square := float64(hi * hi)
	w.add(square)
	w.Lo += math.FMA(hi, hi, -square) + float64(2*hi*lo)
}

// Scaled holds the exact totals of the numbers that have the same number of decimals.
type Scaled struct {
	Decimals int
	Units    []int64
	Wraps    map[int32]int64 // how many times 2^64 a total has beyond Units
	leeway   uint64          // how much can be added to any total with no risk that it wraps
}

func (s *Scaled) add(id int32, v int64) {
	old := s.Units[id]
	sum := old + v
	s.Units[id], s.leeway = sum, 0
	if (old^sum)&(v^sum) < 0 {
		s.wrap(id, v>>63|1)
	}
}

func (s *Scaled) wrap(id int32, by int64) {
	if s.Wraps == nil {
		s.Wraps = map[int32]int64{}
	}
	s.Wraps[id] += by
}

// Sums is the total of each group, and if Spread is set the total of the squares too. The zero Sums is empty.
type Sums struct {
	Spread  bool
	Exacts  []*Scaled
	Reals   []Wide // nil until a real is added
	Squares []Wide
	n       int
}

// Grow makes room for n groups.
func (s *Sums) Grow(n int) {
	s.n = max(s.n, n)
	for _, e := range s.Exacts {
		e.Units = grown(e.Units, n)
	}
	if s.Reals != nil {
		s.Reals = grown(s.Reals, n)
	}
	if s.Spread {
		s.Squares = grown(s.Squares, n)
	}
}

// Reserve is like Groups.Reserve.
func (s *Sums) Reserve(n int) {
	for _, e := range s.Exacts {
		e.Units = Reserved(e.Units, n)
	}
	s.Reals = Reserved(s.Reals, n)
	s.Squares = Reserved(s.Squares, n)
}

func (s *Sums) scaled(decimals int) *Scaled {
	for _, e := range s.Exacts {
		if e.Decimals == decimals {
			return e
		}
	}
	s.Exacts = append(s.Exacts, &Scaled{Decimals: decimals, Units: grown[int64](nil, s.n), leeway: math.MaxInt64})
	return s.Exacts[len(s.Exacts)-1]
}

// AddInts adds numbers that count in units of 10^-decimals.
func (s *Sums) AddInts(ids []int32, values []int64, decimals int) {
	s.AddBounded(ids, Values{Bits: values}, decimals)
}

// AddBounded is AddInts, and faster if the values have bounds.
func (s *Sums) AddBounded(ids []int32, v Values, decimals int) {
	e := s.scaled(decimals)
	units, values := e.Units, v.Bits[:len(ids)]
	if beyond, most := bits.Mul64(max(uint64(max(v.Hi, 0)), -uint64(min(v.Lo, 0))), uint64(len(ids))); v.Bounded && beyond == 0 && most <= e.leeway {
		e.leeway -= most
		addAll(units, ids, values)
	} else {
		e.leeway = 0
		for i, id := range ids {
			old, v := units[id], values[i]
			sum := old + v
			units[id] = sum
			if (old^sum)&(v^sum) < 0 {
				e.wrap(id, v>>63|1)
			}
		}
	}
	if !s.Spread {
		return
	}
	scale := math.Pow10(decimals)
	for i, id := range ids {
		x := float64(values[i])
		hi := x / scale
		s.Squares[id].addSquare(hi, (math.FMA(-hi, scale, x)+float64(values[i]-int64(x)))/scale)
	}
}

// addAll adds values that cannot make a total wrap. Here and in Counts.Add, four rows a turn is a quarter faster than one.
func addAll(totals []int64, ids []int32, values []int64) {
	for ; len(ids) >= 4 && len(values) >= 4; ids, values = ids[4:], values[4:] {
		totals[ids[0]] += values[0]
		totals[ids[1]] += values[1]
		totals[ids[2]] += values[2]
		totals[ids[3]] += values[3]
	}
	for i, id := range ids {
		totals[id] += values[i]
	}
}

// AddReals adds reals.
func (s *Sums) AddReals(ids []int32, values []float64) {
	s.Reals = grown(s.Reals, s.n)
	reals, values := s.Reals, values[:len(ids)]
	for i, id := range ids {
		reals[id].add(values[i])
	}
	if s.Spread {
		for i, id := range ids {
			s.Squares[id].addSquare(values[i], 0)
		}
	}
}

// Merge adds other's totals; ids tells what its groups have become.
func (s *Sums) Merge(other *Sums, ids []int32) {
	for _, from := range other.Exacts {
		to := s.scaled(from.Decimals)
		for i, v := range from.Units {
			to.add(ids[i], v)
		}
		for i, wraps := range from.Wraps {
			to.wrap(ids[i], wraps)
		}
	}
	if other.Reals != nil {
		s.Reals = grown(s.Reals, s.n)
	}
	for _, pair := range [][2][]Wide{{s.Reals, other.Reals}, {s.Squares, other.Squares}} {
		for i, w := range pair[1] {
			to := &pair[0][ids[i]]
			to.add(w.Hi)
			to.Lo += w.Lo
		}
	}
}

// Units returns a group's total as a count of 10^-decimals, if it is exactly that.
func (s *Sums) Units(id int) (units int64, decimals int, ok bool) {
	if len(s.Exacts) != 1 || s.Reals != nil && s.Reals[id] != (Wide{}) {
		return 0, 0, false
	}
	e := s.Exacts[0]
	return e.Units[id], e.Decimals, e.Wraps == nil || e.Wraps[int32(id)] == 0
}

// Real returns a group's total as a real. It is not finite if the total is too large.
func (s *Sums) Real(id int) float64 {
	if len(s.Exacts) == 0 && s.Reals != nil {
		return s.Reals[id].Hi + s.Reals[id].Lo
	}
	if units, decimals, ok := s.Units(id); ok && units > -1<<53 && units < 1<<53 {
		return float64(units) / math.Pow10(decimals)
	}
	total := s.Exact(id)
	if total == nil {
		return math.Inf(1)
	}
	f, _ := total.Float64()
	return f
}

// HasReals reports whether reals make up any of a group's total.
func (s *Sums) HasReals(id int) bool { return s.Reals != nil && s.Reals[id] != Wide{} }

func (w Wide) exact() *big.Rat {
	hi, lo := new(big.Rat).SetFloat64(w.Hi), new(big.Rat).SetFloat64(w.Lo)
	if hi == nil || lo == nil {
		return nil
	}
	return hi.Add(hi, lo)
}

// Exact returns a group's total, or nil if its reals have grown too large.
func (s *Sums) Exact(id int) *big.Rat {
	total := new(big.Rat)
	if s.Reals != nil {
		if total = s.Reals[id].exact(); total == nil {
			return nil
		}
	}
	for _, e := range s.Exacts {
		units := new(big.Int).Lsh(big.NewInt(e.Wraps[int32(id)]), 64)
		total.Add(total, new(big.Rat).SetFrac(units.Add(units, big.NewInt(e.Units[id])), big.NewInt(int64(math.Pow10(e.Decimals)))))
	}
	return total
}

// StdDev returns the sample standard deviation of a group of that many rows; it needs Spread.
func (s *Sums) StdDev(id int, rows int64) float64 {
	total, squares := s.Exact(id), s.Squares[id].exact()
	if total == nil || squares == nil {
		return math.Inf(1)
	}
	total.Mul(total, total).Quo(total, big.NewRat(rows, 1))
	spread, _ := squares.Sub(squares, total).Float64()
	// What is left below the precision of the totals is their rounding, not a spread of the values.
	if rows < 2 || spread < s.Squares[id].Hi*1e-29 {
		return 0
	}
	return math.Sqrt(spread / float64(rows-1))
}

// Joined returns the total of some of the groups, as the only group of new Sums.
func (s *Sums) Joined(ids []int32) *Sums {
	joined := &Sums{Spread: s.Spread}
	joined.Grow(1)
	for _, from := range s.Exacts {
		to := joined.scaled(from.Decimals)
		for _, id := range ids {
			to.add(0, from.Units[id])
			if from.Wraps != nil {
				to.wrap(0, from.Wraps[id])
			}
		}
	}
	join := func(wides []Wide) []Wide {
		if wides == nil {
			return nil
		}
		var total Wide
		for _, id := range ids {
			total.add(wides[id].Hi)
			total.Lo += wides[id].Lo
		}
		return []Wide{total}
	}
	joined.Reals, joined.Squares = join(s.Reals), join(s.Squares)
	return joined
}
