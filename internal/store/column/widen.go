package column

// The loops over many values. Each leaves what it can to vector instructions.

type narrow interface{ uint8 | uint16 | uint32 }

// Widen sets the start of dst to each of src plus base.
func Widen[T narrow](dst []int64, src []T, base int64) {
	done := widenMost(dst, src, base)
	src, dst = src[done:], dst[done:len(src)]
	for i, v := range src {
		dst[i] = base + int64(v)
	}
}

// Narrow fills dst with the values of src less base, which must fit.
func Narrow[T narrow](dst []T, src []int64, base int64) {
	for i := narrowMost(dst, src, base); i < len(dst); i++ {
		dst[i] = T(src[i] - base)
	}
}

// Extremes returns the least and greatest of some values. Most fall between the two found so far, and are passed over in blocks.
func Extremes(values []int64) (lo, hi int64) {
	lo, hi = values[0], values[0]
	for len(values) > 0 {
		values = values[someWithin(values, lo, hi):]
		block := values[:min(len(values), 64)]
		for _, v := range block {
			lo = min(lo, v)
			hi = max(hi, v)
		}
		values = values[len(block):]
	}
	return lo, hi
}
