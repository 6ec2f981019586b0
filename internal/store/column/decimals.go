package column

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// MaxPlaces is the most decimal places that Decimals have.
const MaxPlaces = 9

var powersOfTen = [MaxPlaces + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9}

// Decimals holds reals, such as prices, as whole numbers of their last decimal place.
// A row's value is (Least + its excess) / 10^Places, which gives back every bit of the real.
type Decimals struct {
	Places int
	Least  int64
	Width  int    // 1, 2 or 4 bytes an excess, which is below 2^31
	Data   []byte // little-endian
}

func (d *Decimals) real(excess uint32) int64 {
	return int64(math.Float64bits(float64(d.Least+int64(excess)) / powersOfTen[d.Places]))
}

func (d *Decimals) bits(row int) int64 {
	switch d.Width {
	case 1:
		return d.real(uint32(d.Data[row]))
	case 2:
		return d.real(uint32(view[uint16](d.Data)[row]))
	}
	return d.real(view[uint32](d.Data)[row])
}

func (d *Decimals) unpack(buf []int64, start int) {
	src := d.Data[start*d.Width : (start+len(buf))*d.Width]
	for i := divideMost(buf, src, d.Width, float64(d.Least), powersOfTen[d.Places]); i < len(buf); i++ {
		buf[i] = d.bits(start + i)
	}
}

// units returns the real with these bits as a whole number of a decimal place, if that loses nothing.
func units(bits int64, places int) (n int64, exact bool) {
	scaled := math.RoundToEven(math.Float64frombits(uint64(bits)) * powersOfTen[places])
	if !(math.Abs(scaled) < 1<<52) {
		return 0, false
	}
	n = int64(scaled)
	return n, int64(math.Float64bits(float64(n)/powersOfTen[places])) == bits
}

// AsDecimals returns the values of a sealed chunk of reals as Decimals, or nil if they have no such form.
// buf, of ChunkRows, is scratch space.
func (c *Chunk) AsDecimals(buf []int64) *Decimals {
	isOther := func(class *point.Class) bool { return class != nil && (!class.Inline || class.Rep != point.RepReal) }
	if c.Decimals != nil || c.Width < 8 || slices.ContainsFunc(c.Classes, isOther) {
		return c.Decimals
	}
	values, whole := view[int64](c.Data), buf[:c.Rows]
	d := new(Decimals)
	for row := 0; row < len(values); {
		n, exact := units(values[row], d.Places)
		switch {
		case exact:
			whole[row] = n
			row++
		case d.Places == MaxPlaces:
			return nil
		default:
			d.Places++
			row = 0
		}
	}
	lo, hi := Extremes(whole)
	if hi-lo > math.MaxInt32 {
		return nil
	}
	packed := Chunk{Rows: c.Rows, wide: whole}
	packed.seal()
	d.Least, d.Width = lo, packed.Width
	d.Data = packed.Data
	return d
}
