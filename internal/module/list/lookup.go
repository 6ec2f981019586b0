package list

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// lookingUp makes the action of Key:: or Key2::, whose keys are at a place in each entry.
func lookingUp(place int) listAction {
	return func(h *chain, tag point.Point) (point.Point, error) {
		key, err := h.c.Get(tag)
		if err != nil {
			return tag, err
		}
		found, _, err := h.lookUp(key, place)
		if err == nil && !found.Valid() {
			err = eval.Failf("no element has the key %s", key)
		}
		return found, err
	}
}

func (h *chain) keyPosition(tag point.Point) (point.Point, error) {
	key, err := h.c.Get(tag)
	if err != nil {
		return tag, err
	}
	found, position, err := h.lookUp(key, 0)
	if !found.Valid() {
		position = 0
	}
	return h.c.Int.Int(position), err
}

// lookUp finds the first entry with the key at a place. Of a pair it gives the other part, and of a longer list the whole.
func (h *chain) lookUp(key point.Point, place int) (found point.Point, position int64, err error) {
	err = h.each(func(entry point.Point) error {
		position++
		if !entry.IsList() {
			return nil
		}
		parts, err := entry.List().Points()
		if err != nil || len(parts) <= place || !sameKey(h.c, parts[place], key) {
			return err
		}
		found = entry
		if len(parts) == 2 {
			found = parts[1-place]
		}
		return point.ErrStop
	})
	return found, position, err
}

func sameKey(c *eval.Ctx, a, b point.Point) bool {
	if a.IsText() || b.IsText() {
		return echoText(c, a) == echoText(c, b)
	}
	return point.Equal(a, b)
}

// selectRuns is Select::.
func (h *chain) selectRuns(arg point.Point) (point.Point, error) {
	wanted, err := h.c.Get(arg)
	switch {
	case err != nil:
		return arg, err
	case wanted.IsSingle():
		return h.result(h.keep(func(p point.Point) bool { return sameValue(p, wanted) }))
	case wanted.Kind() != point.Compound:
		return arg, eval.Wrong(arg, wanted, "a value, range or multiple")
	}
	points, err := h.l.Points()
	var kept []point.Point
	for spans := wanted.Spans(); len(spans) > 0 && err == nil; spans = spans[1:] {
		run := namedRun(points, spans[0])
		if wanted.Dim().Has(point.Range) {
			run, err = ascendingRun(points, spans[0])
		}
		kept = append(kept, run...)
	}
	return h.result(kept, err)
}

// namedRun goes from the element that equals the span's start to the next that equals its end.
func namedRun(points []point.Point, s point.Span) []point.Point {
	from := slices.IndexFunc(points, func(p point.Point) bool { return sameValue(p, s.Lo) })
	if from < 0 {
		return nil
	}
	if n := slices.IndexFunc(points[from:], func(p point.Point) bool { return sameValue(p, s.Hi) }); n >= 0 {
		return points[from : from+n+1]
	}
	return points[from:]
}

// ascendingRun goes from the first element at or above the span's start for as long as they are not above its end.
func ascendingRun(points []point.Point, s point.Span) ([]point.Point, error) {
	from := -1
	for i, p := range points {
		fromLo, ok := compareValues(p, s.Lo)
		if !ok {
			return nil, eval.Failf("Select:: cannot compare %s with %s", p, s.Lo)
		}
		if from < 0 && fromLo >= 0 {
			from = i
		}
		if fromHi, _ := compareValues(p, s.Hi); from >= 0 && fromHi > 0 {
			return points[from:i], nil
		}
	}
	if from < 0 {
		return nil, nil
	}
	return points[from:], nil
}

func sameValue(a, b point.Point) bool {
	if order, ok := compareValues(a, b); ok {
		return order == 0
	}
	if a.Type() != b.Type() {
		return false
	}
	moved, err := b.Dim().Convert(a)
	return err == nil && point.Equal(moved, b)
}

// compareValues orders two names, texts, dates or numbers, whatever their dimensions.
func compareValues(a, b point.Point) (order int, ok bool) {
	a = a.Open()
	switch {
	case a.IsName() && b.IsName() && a.Dim().Dict == b.Dim().Dict:
		return cmp.Compare(a.Int(), b.Int()), true
	case a.IsName() && b.IsName(), a.IsText() && b.IsText():
		return strings.Compare(a.Bare(), b.Bare()), true
	case a.IsText() || b.IsText():
		return 0, false
	case a.Type().IsDate() && b.Type().IsDate():
		return point.CompareDates(a, b)
	}
	x, ok1 := a.Number()
	y, ok2 := b.Number()
	return x.Compare(y), ok1 && ok2
}
