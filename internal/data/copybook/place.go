package copybook

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// place works out where the item and all below it lie, if it follows the byte before offset.
// It returns the widest boundary that SYNC asks for among them.
func (it *item) place(offset int) (boundary int, err error) {
	it.start = roundUp(offset, it.firstBoundary())
	if len(it.children) == 0 {
		it.size, err = it.storedSize()
		return it.firstBoundary(), cmp.Or(err, it.checkSize())
	}
	if it.picture != nil {
		return 0, errorf(it.line, "%s has a picture, so it can have no fields below it; check the level of %s", it.label(), it.children[0].label())
	}
	end := it.start
	boundary = 1
	for i, child := range it.children {
		at := end
		if child.original, err = it.originalOf(i); err != nil {
			return 0, err
		}
		if child.original != child {
			at = child.original.start
		}
		inner, err := child.place(at)
		if err != nil {
			return 0, err
		}
		boundary, end = max(boundary, inner), max(end, child.end())
	}
	it.size = end - it.start
	if it.occurs > 0 { // each occurrence must be aligned as the first is
		it.size = roundUp(it.size, boundary)
	}
	return boundary, it.checkSize()
}

func (it *item) end() int { return it.start + it.size*max(1, it.occurs) }

func (it *item) checkSize() error {
	if int64(it.start)+int64(it.size)*int64(max(1, it.occurs)) > limits.Line {
		return errorf(it.line, "%s ends past the longest record, of %s", it.label(), limits.LineSize)
	}
	return nil
}

func roundUp(n, boundary int) int { return (n + boundary - 1) / boundary * boundary }

// originalOf returns the first of the children that share their bytes with child i. All the records
// of a copybook do so.
func (it *item) originalOf(i int) (*item, error) {
	child := it.children[i]
	if it.parent == nil {
		return it.children[0], nil
	}
	if child.redefines == "" {
		return child, nil
	}
	for _, earlier := range slices.Backward(it.children[:i]) {
		if strings.EqualFold(earlier.name, child.redefines) {
			return earlier.original, nil
		}
	}
	return nil, errorf(child.line, "%s redefines %s, but no item of that name comes before it at its level", child.label(), child.redefines)
}

// inherit passes the usage, sign and SYNC of each group to the items below it.
func (it *item) inherit() {
	for _, child := range it.children {
		child.usage = cmp.Or(child.usage, it.usage, display)
		child.sign = cmp.Or(child.sign, it.sign)
		child.sync = child.sync || it.sync
		child.inherit()
	}
}

// firstBoundary returns what the start of the item must be a multiple of, by the rules of IBM's compilers.
func (it *item) firstBoundary() int {
	switch {
	case len(it.children) > 0:
		return it.children[0].firstBoundary()
	case !it.sync:
		return 1
	case it.usage == longFloat:
		return 8
	case it.usage == shortFloat || it.usage == address:
		return 4
	case (it.usage == binaryInteger || it.usage == nativeInteger) && it.picture != nil:
		return min(4, binarySize(it.picture.size))
	}
	return 1
}

func binarySize(digits int) int {
	switch {
	case digits <= 4:
		return 2
	case digits <= 9:
		return 4
	}
	return 8
}

// storedSize returns the bytes of one occurrence of an elementary item.
func (it *item) storedSize() (int, error) {
	p := it.picture
	switch {
	case it.usage == shortFloat || it.usage == address:
		return 4, nil
	case it.usage == longFloat:
		return 8, nil
	case p == nil:
		return 0, errorf(it.line, "%s has neither a picture nor fields below it", it.label())
	case it.hasSeparateSign():
		return p.size + 1, nil
	case it.usage == display:
		return p.size, nil
	case p.category != number:
		return 0, errorf(it.line, "%s is binary or packed, so its picture may have only S, 9, V and P", it.label())
	case it.usage == packed:
		return p.size/2 + 1, nil
	case p.size > 18:
		return 0, errorf(it.line, "%s has %d digits, and a binary number holds at most 18", it.label(), p.size)
	}
	return binarySize(p.size), nil
}

func (it *item) hasSeparateSign() bool {
	return it.usage == display && it.picture.signed && it.sign.separate
}
