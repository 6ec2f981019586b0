package vector

import "github.com/v4lang/v4lang/internal/store/point"

// plainLists remembers the lists that one node has found plain, so that a long list given for
// every row is read once. The caller holds the plan's lock.
type plainLists map[*point.List]bool

func (known *plainLists) isPlain(p point.Point) bool {
	const most = 64 // each row may bring a list of its own
	list := p.List()
	if list == nil {
		return isPlain(p)
	}
	if (*known)[list] {
		return true
	}
	if !isPlain(p) {
		return false
	}
	if *known == nil || len(*known) == most {
		*known = plainLists{}
	}
	(*known)[list] = true
	return true
}
