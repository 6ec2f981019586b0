package copybook

import (
	"cmp"
	"fmt"
	"iter"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
)

// all yields the items below this one, in the order of the copybook.
func (it *item) all() iter.Seq[*item] {
	return func(yield func(*item) bool) {
		for _, child := range it.children {
			if !yield(child) {
				return
			}
			for below := range child.all() {
				if !yield(below) {
					return
				}
			}
		}
	}
}

// alternatives returns the items that describe the same bytes as this one, itself among them.
func (it *item) alternatives() (items []*item) {
	for _, sibling := range it.parent.children {
		if sibling.original == it.original {
			items = append(items, sibling)
		}
	}
	return items
}

// handle returns a name by which Layout can pick the item: its own, or that of the first field in it.
func (it *item) handle() string {
	name := it.name
	for below := range it.all() {
		name = cmp.Or(name, below.name)
	}
	return name
}

// A layout says which of the items that share some bytes is read, by the first of them.
type layout map[*item]*item

// chooseLayout takes names with commas between them. Each picks an item, and the groups that hold it.
func chooseLayout(root *item, names string) (layout, error) {
	chosen := layout{}
	for name := range strings.FieldsFuncSeq(names, func(r rune) bool { return r == ',' || r == ' ' }) {
		it := findLayout(root, name)
		if it == nil {
			return nil, errorf(0, "there is no layout %s; %s", name, listLayouts(root))
		}
		for ; it != root; it = it.parent {
			if other := chosen[it.original]; other != nil && other != it {
				return nil, errorf(it.line, "%s and %s describe the same bytes, so Layout can pick only one", other.label(), it.label())
			}
			chosen[it.original] = it
		}
	}
	return chosen, nil
}

// findLayout prefers a record or an alternative to a mere field of the same name.
func findLayout(root *item, name string) (found *item) {
	for it := range root.all() {
		if it.name == "" || !structure.SameName(it.name, name) {
			continue
		}
		if it.parent == root || len(it.alternatives()) > 1 {
			return it
		}
		found = cmp.Or(found, it)
	}
	return found
}

func listLayouts(root *item) string {
	var names []string
	for it := range root.all() {
		if it.handle() != "" && (it.parent == root || len(it.alternatives()) > 1) {
			names = append(names, it.handle())
		}
	}
	return "the layouts are " + strings.Join(names, ", ")
}

// pick returns the item that is read in place of an original. If Layout has not said which, that is
// the first with any field, and the warning names the others.
func (l layout) pick(original *item) (chosen *item, warning string) {
	if chosen := l[original]; chosen != nil {
		return chosen, ""
	}
	var others []string
	for _, it := range original.alternatives() {
		switch {
		case it.handle() == "":
		case chosen == nil:
			chosen = it
		default:
			others = append(others, it.handle())
		}
	}
	l[original] = cmp.Or(chosen, original)
	if len(others) > 0 {
		warning = fmt.Sprintf("%s is read, and not %s, for the same bytes; the option Layout picks one", chosen.handle(), strings.Join(others, " or "))
	}
	return l[original], warning
}
