package loop

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var sortModule = &eval.Module{
	Name:  "Sort",
	Usage: "Sort(list By::key Reverse::key … tags)",
	Help: "Gives a list's points in the order of the keys, of which the first written counts most. Points with equal keys keep their order. " +
		"A missing value such as Int:none comes first, then numbers and dates by value, and then text and names, by character code. " +
		"Shell, Index, Context, ContextP, Parent, PIf, While, If and Sum act on each point in that order, however they are written.",
	Examples: []eval.Example{
		{Source: `= Sort((pear fig apple) By::NId*)`, Output: `List:(NId:apple NId:fig NId:pear)`},
		{Source: `= Sort((3 9 1 7) Reverse::Int* Num::2)`, Output: `List:(Int:9 Int:7)`},
	},
	Max:    eval.Many,
	Params: sortParams, Role: eval.RoleLoop, Harmless: eval.Always, Run: runSort,
}

var sortParams = eval.Declare(func(s *sorting) []eval.Param {
	return append([]eval.Param{
		eval.Action("list…", s, (*sorting).setSource, "the points to sort, as one list"),
		eval.Action("By::key", s, keyOf(false), "a key that ascends, evaluated for each point").Term(),
		eval.Action("Reverse::key", s, keyOf(true), "a key that descends").Term(),
		eval.Arg("Duplicate::FALSE", &s.repeats, "after sorting, drops a point that repeats the one before"),
		eval.Arg("Num::n, Number::n", &s.limit, "after sorting, keeps the first n"),
		eval.RawArgs("Do::action", &s.actions, "evaluated with each sorted point in the context, in place of giving the list"),
	}, s.selectingParams()...)
})

// A sorting is one call of Sort.
type sorting struct {
	rows
	source     *point.List
	by         []point.Point // the tags
	descending []bool
	actions    []point.Point // the Do:: tags
	limit      int64
	repeats    bool

	points []point.Point
	keys   []point.Point // len(by) for each point: numbers, or text
	pruned bool          // the first limit rows are in order
}

func runSort(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	s := &sorting{rows: rows{c: c}, limit: math.MaxInt64, repeats: true}
	err = s.read(args)
	if err == nil {
		err = s.collect(s.shortlist(s.source))
	}
	if err != nil {
		return none, err
	}
	sorted := make([]point.Point, 0, max(min(int64(len(s.points)), s.limit), 0))
	for _, entry := range s.order() {
		if len(sorted) == cap(sorted) {
			break
		}
		if p := s.points[entry.row]; s.repeats || len(sorted) == 0 || !point.Equal(p, sorted[len(sorted)-1]) {
			sorted = append(sorted, p)
		}
	}
	if s.actions == nil || len(s.points) == 0 {
		return c.MakeList(sorted...), nil
	}
	return s.perform(sorted)
}

func (s *sorting) setSource(arg point.Point) (err error) {
	if s.source != nil {
		return eval.Failf("got a second untagged argument, %s; write an action as Do::action", arg)
	}
	s.source, err = s.c.AsList(arg)
	return err
}

func keyOf(descending bool) func(*sorting, point.Point) error {
	return func(s *sorting, tag point.Point) error {
		s.by = append(s.by, tag)
		s.descending = append(s.descending, descending)
		return nil
	}
}

func (s *sorting) read(args []point.Point) error {
	if err := sortParams.Read(s.c, args, s); err != nil {
		return err
	}
	if s.source == nil || s.by == nil {
		return eval.Failf("want a list, and a key: By::key or Reverse::key")
	}
	order := []op{opIndex, opContext, opParent, opWhile, opIf, opSum}
	slices.SortStableFunc(s.steps, func(a, b step) int { return slices.Index(order, a.op) - slices.Index(order, b.op) })
	return s.parent.Check()
}

// collect finds the selected points and their keys.
func (s *sorting) collect(source *point.List) error {
	c := s.c
	if !source.IsLazy() && len(s.steps) == 0 && s.limit == math.MaxInt64 {
		n, _ := source.Len()
		n = min(n, 1<<22)
		s.points, s.keys = make([]point.Point, 0, n), make([]point.Point, 0, n*len(s.by))
	}
	frame, position := c.Push(), 0
	defer c.Pop(frame)
	return c.Each(source, func(p point.Point) (err error) {
		position++
		if s.pop {
			c.Clear(frame)
		}
		if p, err = c.Element(p); err != nil {
			return err
		}
		s.write(p)
		switch v, err := s.run(false); {
		case err != nil || v == dropped:
			return err
		case v == stopped:
			return point.ErrStop
		}
		if err := cmp.Or(point.ReserveNext(s.points), point.ReserveNext(s.keys)); err != nil {
			return err
		}
		for _, by := range s.by {
			key, err := s.key(by)
			if err != nil {
				return err
			}
			s.keys = append(s.keys, key)
		}
		s.points = append(s.points, p)
		s.prune()
		return c.Step(position)
	})
}

// pruneAt is the fewest rows that are worth sorting only to drop some.
const pruneAt = 1024

// prune drops the rows that are sure to fall beyond Num::n: the latest if n others come before it,
// and all but the first n whenever twice as many have gathered.
func (s *sorting) prune() {
	last, width := len(s.points)-1, len(s.by)
	switch {
	case s.pruned && s.compareRows(last, int(s.limit)-1) > 0:
		s.points, s.keys = s.points[:last], s.keys[:last*width]
	case s.repeats && s.limit > 0 && last >= pruneAt && int64(last/2) >= s.limit:
		var points, keys []point.Point
		for _, e := range s.order()[:s.limit] {
			points, keys = append(points, s.points[e.row]), append(keys, s.keys[e.row*width:][:width]...)
		}
		s.points, s.keys = points, keys
		s.pruned = true
	}
}

func (s *sorting) key(by point.Point) (point.Point, error) {
	p, err := s.c.Body(by.Tag().Value)
	p = p.Open()
	switch {
	case err != nil || p.IsText():
		return p, err
	case p.IsName():
		return s.c.Alpha.Text(p.Name()), nil
	case p.Is(point.Color) || p.Is(point.Country):
		return s.c.Alpha.Text(p.Bare()), nil
	}
	_, isNumber := p.Number()
	switch {
	case !isNumber && p.Kind() == point.None:
		return s.c.Num.Real(math.Inf(-1)), nil // a missing value is less than any other
	case !isNumber || p.Is(point.Binary):
		return p, eval.Wrong(by, p, "a number, date, text or name")
	}
	return p, nil
}

// An entry is a row, and the start of its first key in a form that settles most comparisons.
type entry struct {
	lead uint64
	row  int
}

func (s *sorting) order() []entry {
	entries, width := make([]entry, len(s.points)), len(s.by)
	shared := s.sharedStart()
	for i := range entries {
		entries[i] = (entry{lead(s.keys[i*width], shared), i})
		if s.descending[0] {
			entries[i].lead = ^entries[i].lead
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.lead != b.lead {
			return cmp.Compare(a.lead, b.lead)
		}
		return s.compareRows(a.row, b.row)
	})
	return entries
}

// compareRows orders two rows by their keys, and then as they came.
func (s *sorting) compareRows(a, b int) int {
	width := len(s.by)
	for k, descending := range s.descending {
		if order := compareKeys(s.keys[a*width+k], s.keys[b*width+k]); order != 0 && descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return a - b
}

// sharedStart counts the bytes that all texts among the first keys start with, as serial numbers do.
func (s *sorting) sharedStart() int {
	var start string
	for i, first := 0, true; i < len(s.keys) && (first || start != ""); i += len(s.by) {
		if key := s.keys[i]; key.IsText() && first {
			start, first = key.Text(), false
		} else if key.IsText() {
			for !strings.HasPrefix(key.Text(), start) {
				start = start[:min(len(start)-1, len(key.Text()))]
			}
		}
	}
	return len(start)
}

// lead maps keys to numbers so that a lesser key never has a greater one. It passes over the bytes that all texts share.
func lead(key point.Point, shared int) uint64 {
	if key.IsText() {
		var start [8]byte
		copy(start[:], key.Text()[shared:])
		return 1<<63 | binary.BigEndian.Uint64(start[:])>>1
	}
	n, _ := key.Number()
	bits := math.Float64bits(n.Float())
	if bits>>63 == 1 {
		return ^bits >> 1
	}
	return (bits | 1<<63) >> 1
}

// compareKeys orders two keys; a number comes before text.
func compareKeys(a, b point.Point) int {
	switch {
	case a.Class() == b.Class() && a.Rep() == point.RepInt:
		return cmp.Compare(a.Int(), b.Int())
	case a.IsText() && b.IsText():
		return strings.Compare(a.Text(), b.Text())
	case a.IsText():
		return 1
	case b.IsText():
		return -1
	}
	x, _ := a.Number()
	y, _ := b.Number()
	return x.Compare(y)
}

// perform runs the Do:: tags for each sorted point.
func (s *sorting) perform(sorted []point.Point) (point.Point, error) {
	c := s.c
	s.steps = nil
	for _, action := range s.actions {
		s.steps = append(s.steps, step{op: opAction, arg: action.Tag().Value})
	}
	frame := c.Push()
	defer c.Pop(frame)
	for _, p := range sorted {
		if s.pop {
			c.Clear(frame)
		}
		s.write(p)
		switch v, err := s.run(false); {
		case err != nil || v == answered:
			return s.value, err
		case v == left:
			return c.True, nil
		}
	}
	return c.True, nil
}
