package point

// Repeats finds the points that are on one dimension, in a series that grows at its end, in a time
// that does not grow with the series. The zero Repeats is ready for use.
type Repeats struct {
	first map[*Dim]int // for a long series
	seen  int          // how many points first covers
}

// Earlier returns the index of the first of the points that is on d, or -1.
// points starts with those of the calls before.
func (r *Repeats) Earlier(points []Point, d *Dim) int {
	const long = 32
	if len(points) < long {
		for i := range points {
			if points[i].Dim() == d {
				return i
			}
		}
		return -1
	}
	if r.first == nil {
		r.first = make(map[*Dim]int, cap(points))
	}
	for ; r.seen < len(points); r.seen++ {
		if _, known := r.first[points[r.seen].Dim()]; !known {
			r.first[points[r.seen].Dim()] = r.seen
		}
	}
	if i, ok := r.first[d]; ok {
		return i
	}
	return -1
}
