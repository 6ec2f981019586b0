package point

import "errors"

// Collapsed is l with its nested lists opened, to a depth of levels, or to any depth if that is negative.
func (l *List) Collapsed(levels int) *List {
	return Lazy(func(visit func(Point) error) error { return l.eachLeaf(levels, visit) })
}

func (l *List) eachLeaf(levels int, visit func(Point) error) error {
	return l.Through(func(p Point) error {
		if levels != 0 && p.IsList() {
			return p.List().eachLeaf(levels-1, visit)
		}
		return visit(p)
	})
}

// Through is Each for a lazy list that reads another: it returns visit's ErrStop, so that its own reader stops too.
func (l *List) Through(visit func(Point) error) error {
	var last error
	err := l.Each(func(p Point) error {
		last = visit(p)
		return last
	})
	if err == nil && errors.Is(last, ErrStop) {
		return ErrStop
	}
	return err
}
