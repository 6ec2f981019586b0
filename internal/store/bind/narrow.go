package bind

import "slices"

// manyShapes is how many shapes a name must have for an index of them to pay.
const manyShapes = 32

// A shapeIndex lists the shapes of one name by each dimension that they have, oldest first.
type shapeIndex struct {
	byDim map[int32][]*Shape
	count int    // how many of the name's shapes it has
	last  *Shape // the last of those, which is in another place once any has been removed
}

// narrowed returns some of the name's shapes, oldest first, among them all that have every required dimension.
func (ix *Index) narrowed(name int64, required []int32) []*Shape {
	shapes := ix.byName[name]
	if len(shapes) < manyShapes {
		return shapes
	}
	x := ix.indexOf(name)
	for _, id := range required {
		if with := x.byDim[id]; len(with) < len(shapes) {
			shapes = with
		}
	}
	return shapes
}

// indexOf returns the index of a name's shapes, brought up to date.
func (ix *Index) indexOf(name int64) *shapeIndex {
	shapes, x := ix.byName[name], ix.byNameAndDim[name]
	if x == nil || x.count > len(shapes) || shapes[x.count-1] != x.last {
		x = &shapeIndex{byDim: map[int32][]*Shape{}}
		if ix.byNameAndDim == nil {
			ix.byNameAndDim = map[int64]*shapeIndex{}
		}
		ix.byNameAndDim[name] = x
	}
	for _, s := range shapes[x.count:] {
		for _, id := range s.dims {
			x.byDim[id] = append(x.byDim[id], s)
		}
	}
	x.count, x.last = len(shapes), shapes[len(shapes)-1]
	return x
}

// hasAll reports whether the shape has a point on each of the dimensions.
func (s *Shape) hasAll(dims []int32) bool {
	for _, id := range dims {
		if _, found := slices.BinarySearch(s.dims, id); !found {
			return false
		}
	}
	return true
}
