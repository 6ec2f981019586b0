package request

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A hierarchy is the tree of the FOR field's values, each as its plain text.
type hierarchy struct {
	children map[string][]string // in order
	captions map[string]string
}

// readHierarchy reads all the records, whatever the request selects, for the parent and the caption of each value.
func (f *fml) readHierarchy() (*hierarchy, error) {
	view, err := f.catalog.Open(f.File)
	if err != nil {
		return nil, err
	}
	field, err := view.Use(f.key.Field)
	if err != nil {
		return nil, err
	}
	parent, err := view.WithProperty("PARENT_OF", field)
	if err != nil {
		return nil, err
	}
	if parent == nil {
		return nil, fmt.Errorf("%s has no hierarchy: no field of the Master File has PROPERTY=PARENT_OF, REFERENCE=%[1]s", field.Name)
	}
	caption, err := view.WithProperty("CAPTION", field)
	if err != nil {
		return nil, err
	}
	h := &hierarchy{children: map[string][]string{}, captions: map[string]string{}}
	values := map[string]value.Value{}
	err = view.Scan(-1, func(record []value.Value) bool {
		child, above := record[field.Index].Trimmed(), record[parent.Index].Trimmed()
		if _, known := values[child]; !known && child != above {
			values[child] = record[field.Index]
			h.children[above] = append(h.children[above], child)
		}
		if caption != nil {
			h.captions[child] = record[caption.Index].Trimmed()
		}
		return true
	})
	for _, children := range h.children {
		slices.SortFunc(children, func(a, b string) int { return value.Compare(values[a], values[b]) })
	}
	return h, err
}

// descend calls visit for the descendants of a value down to so many levels, each before its own.
// A value has one parent, so the only loop that can be met leads back to the top.
func (h *hierarchy) descend(top, from string, levels, depth int, visit func(tag string, depth int)) {
	if depth > levels {
		return
	}
	for _, child := range h.children[from] {
		if child != top {
			visit(child, depth)
			h.descend(top, child, levels, depth+1, visit)
		}
	}
}

// addHierarchy adds the rows for GET CHILDREN, WITH CHILDREN, ADD or AS CAPTION.
func (f *fml) addHierarchy(source parse.Row) (err error) {
	if len(source.Tags) != 1 || source.Tags[0].To != nil {
		return errors.New("CHILDREN, ADD and CAPTION need one value before them")
	}
	if f.hierarchy == nil {
		if f.hierarchy, err = f.readHierarchy(); err != nil {
			return err
		}
	}
	h := f.hierarchy
	add := func(tag string, depth int) {
		tags := []string{tag}
		h.descend(tag, tag, source.Add, 1, func(below string, _ int) { tags = append(tags, below) })
		row := &fmlRow{Row: source, always: true}
		row.about = function.FMLRow{Tag: tag, List: strings.Join(tags, " OR "), Caption: h.captions[tag]}
		row.tests = append(row.tests, func(v value.Value) bool { return slices.Contains(tags, v.Trimmed()) })
		row.Indent += 2 * depth
		label := tag
		if source.Caption {
			label = cmp.Or(h.captions[tag], tag)
		}
		f.add(row, label)
		source.Label, source.Title = "", nil // they are for the first row
	}
	top := source.Tags[0].From.Text
	if source.Parent || source.Children == 0 {
		add(top, 0)
	}
	h.descend(top, top, source.Children, 1, func(tag string, depth int) {
		if !source.Parent {
			depth--
		}
		add(tag, depth)
	})
	return nil
}
