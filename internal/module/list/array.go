package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/array"
	"github.com/v4lang/v4lang/internal/store/point"
)

var arrayModule = &eval.Module{
	Name: "Array",
	Usage: "Array(Dim:D index…)\nArray(array [i…] [Value::v | Add::v])\nArray(array [i…] [Distance::d] If::test [ListOf::Indexes | Values])\n" +
		"Array(array ListOf::n)\nArray(array Release?)\nname[i…]",
	Help: "Makes a table of numbers, dates or names that can be changed; bind it with EBind. An index is a size, a range, or a list of " +
		"integers or names. With a point for each index it gives a cell. With ranges, or no points, it " +
		"gives the list of those cells, or changes them all.",
	Examples: example("EBind [Grid] Array(Dim:Int 2 3)\nEval Array([Grid] 2 1 Value::7)\n= Array([Grid] 2 Int:1..3)", "List:(Int:7 Int:0 Int:0)"),
	Min:      1, Max: eval.Many, Params: arrayTags, Run: runArray,
}

// An arrayTag is a part of an arrayUse.
type arrayTag uint8

const (
	arraySet arrayTag = iota
	arrayAdd
	arrayTest
	arrayDistance
	arrayListOf
	arrayRelease
)

var arrayTags = eval.Cases[arrayTag](
	eval.InOrder("array", "an array, or the dimension of a new one's cells"),
	eval.InOrder("i…", "a point or range for each index; for a new array, the indexes"),
	eval.Case("Value::v", arraySet, "sets the cells"),
	eval.Case("Add::v", arrayAdd, "adds to the cells"),
	eval.Case("If::test", arrayTest, "lists the indexes of the cells that pass the test"),
	eval.Case("Distance::d", arrayDistance, "with If::, looks only that far from the cell; a list has a distance for each index"),
	eval.Case("ListOf::what", arrayListOf, "with If::, Indexes or Values; a number n gives the points of the nth index"),
	eval.Case("Release?", arrayRelease, "frees the array"),
)

func runArray(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	if cell := args[0].AsDim(); cell != nil {
		return newArray(c, cell, args[1:])
	}
	a, ok := args[0].Content().Object().(*array.Array)
	if !ok {
		return none, eval.Want(args[0], "an array, or the dimension of a new one's cells")
	}
	u := arrayUse{c: c, a: a}
	at := args[1:1]
	for _, arg := range args[1:] {
		if arg.Tag() == nil {
			at = append(at, arg.Open())
		} else if err := u.read(arg); err != nil {
			return none, err
		}
	}
	switch {
	case a.Released:
		return none, errReleased()
	case u.release:
		a.Release()
		return c.True, nil
	case u.listOf.Valid() && !u.listOf.IsName() && !u.listOf.IsText():
		return u.indexPoints()
	case len(at) != len(a.Indexes) && (len(at) > 0 || u.distance.Valid()):
		return none, eval.Failf("got %d index points, want %d", len(at), len(a.Indexes))
	case u.test.Valid() && u.change.Valid():
		return none, eval.Failf("If:: finds cells, and cannot be given with %s", u.change.Tag().Form())
	case u.test.Valid():
		return u.search(at)
	case u.distance.Valid() || u.listOf.Valid():
		return none, eval.Failf("Distance::, ListOf::Indexes and ListOf::Values need If::")
	}
	return u.access(at)
}

func errReleased() error { return eval.Failf("the array has been released") }

func newArray(c *eval.Ctx, cell *point.Dim, bounds []point.Point) (none point.Point, err error) {
	if t := cell.Type; !t.IsNumber() && !t.IsDate() && !t.IsName() {
		return none, eval.Want(cell.Point(), "a dimension of numbers, dates, times or names for the cells")
	}
	if len(bounds) == 0 {
		return none, eval.Failf("want at least one index: a size, a range or a list")
	}
	indexes := make([]*array.Index, len(bounds))
	for i, p := range bounds {
		if indexes[i], err = newIndex(c, p.Open()); err != nil {
			return none, err
		}
	}
	a, err := array.With(cell, indexes)
	return c.UArray.Object(a), err
}

func newIndex(c *eval.Ctx, p point.Point) (*array.Index, error) {
	counts := func(q point.Point) bool { return q.Rep() == point.RepInt && q.Type() != point.Fixed }
	switch spans := p.Spans(); {
	case p.Dim() == c.Int && p.IsSingle():
		return array.Ranged(c.Int.Int(1), p)
	case p.Is(point.Delta) || p.Tag() != nil:
		return nil, eval.Want(p, "a size above 0, a range or a list")
	case len(spans) == 1 && counts(spans[0].Lo):
		return array.Ranged(spans[0].Lo, spans[0].Hi)
	}
	points, err := c.AsPoints(p)
	for i := 0; i < len(points) && err == nil; i++ {
		if !counts(points[i]) && !points[i].IsName() {
			err = eval.Want(points[i], "an integer, date or name in an index")
		}
	}
	if err == nil && len(points) == 0 {
		err = eval.Want(p, "an index with at least one point")
	}
	return array.Listed(points), err
}

// An arrayUse is one call on an array that exists.
type arrayUse struct {
	c                       *eval.Ctx
	a                       *array.Array
	change, test            point.Point // tags
	value, distance, listOf point.Point
	adds, release           bool
}

func (u *arrayUse) read(arg point.Point) (err error) {
	switch tag, _ := arrayTags.Of(arg.Tag()); tag {
	case arraySet, arrayAdd:
		if u.change.Valid() {
			return eval.Failf("want only one Value:: or Add::")
		}
		u.change, u.adds = arg, tag == arrayAdd
		u.value, err = u.c.Get(arg)
	case arrayTest:
		u.test = arg
	case arrayDistance:
		u.distance, err = u.c.Get(arg)
	case arrayListOf:
		u.listOf, err = u.c.Get(arg)
	case arrayRelease:
		u.release = true
	}
	return err
}

func (u *arrayUse) indexPoints() (point.Point, error) {
	n, err := u.c.AsInt(u.listOf)
	if err != nil || n < 1 || n > int64(len(u.a.Indexes)) {
		return u.listOf, eval.Failf("ListOf:: got %s, want Indexes, Values, or a number from 1 to %d", u.listOf, len(u.a.Indexes))
	}
	return u.a.Indexes[n-1].Points(u.c.Space), nil
}

func (u *arrayUse) position(axis int, p point.Point) (int, error) {
	x := u.a.Indexes[axis]
	position, ok := x.Position(p)
	if !ok {
		return 0, eval.Failf("%s is not in index %d, which is %s", p, axis+1, x.Points(u.c.Space))
	}
	return position, nil
}

// isSlice reports whether the point given for an index stands for several of its points.
func (u *arrayUse) isSlice(axis int, p point.Point) bool {
	if p.Kind() != point.Compound && !p.IsList() {
		return false
	}
	_, isMember := u.a.Indexes[axis].Position(p) // as a key of a Tally may be
	return !isMember
}

// access reads or changes one cell, or several.
func (u *arrayUse) access(at []point.Point) (point.Point, error) {
	offset, single := 0, len(at) == len(u.a.Indexes)
	for axis, p := range at {
		if single = !u.isSlice(axis, p); !single {
			break
		}
		position, err := u.position(axis, p)
		if err != nil {
			return p, err
		}
		offset = offset*u.a.Indexes[axis].Len() + position
	}
	switch {
	case single && u.change.Valid():
		return u.update(offset)
	case single:
		return u.a.Get(offset), nil
	}
	axes, err := u.slice(at)
	if err != nil {
		return u.value, err
	}
	var cells []point.Point
	err = eachCell(axes, func(positions []int) (err error) {
		if u.change.Valid() {
			_, err = u.update(u.a.Offset(positions))
		} else {
			cells = append(cells, u.a.Get(u.a.Offset(positions)))
		}
		return err
	})
	if u.change.Valid() {
		return u.value, err
	}
	return u.c.MakeList(cells...), err
}

// update applies Value:: or Add:: to a cell.
func (u *arrayUse) update(offset int) (point.Point, error) {
	cell, v := u.a.Cell, u.value
	if u.adds {
		return u.add(offset)
	}
	sameType := v.Type() == cell.Type || v.IsName() && cell.Type.IsName() || cell.Type.IsInteger() && (v.Type().IsInteger() || v.Is(point.Delta))
	if !sameType || !v.IsSingle() {
		return v, eval.Wrong(u.change, v, "a single value of type "+cell.Type.String())
	}
	stored, err := cell.Convert(v)
	if err == nil {
		u.a.Set(offset, stored)
	}
	return v, err
}

func (u *arrayUse) add(offset int) (point.Point, error) {
	cell := u.a.Cell
	amount, ok := u.value.Number()
	resultDim := u.c.Num
	if cell.Type.Rep() == point.RepInt && cell.Type != point.Fixed {
		resultDim = u.c.Int
	}
	switch {
	case cell.Type.IsName() || cell.Type == point.Logical:
		return u.value, eval.Failf("Add:: cannot add to cells of type %s", cell.Type)
	case !ok:
		return u.value, eval.Wrong(u.change, u.value, "a number")
	case resultDim == u.c.Int && (amount.IsReal || amount.Decimals > 0) && !amount.Rat().IsInt():
		return u.value, eval.Wrong(u.change, u.value, "a whole number for cells of type "+cell.Type.String())
	}
	var total point.Total
	err := total.Add(u.a.Get(offset))
	if err == nil {
		err = total.Add(u.value)
	}
	if err != nil {
		return u.value, err
	}
	sum, err := total.On(cell)
	if err != nil {
		return sum, err
	}
	u.a.Set(offset, sum)
	return resultDim.FromNumber(numberOf(sum))
}

// slice lists, for each index, the positions that the points choose: all of them if there are no points.
func (u *arrayUse) slice(at []point.Point) (axes [][]int, err error) {
	axes = make([][]int, len(u.a.Indexes))
	cells := 1
	for axis, x := range u.a.Indexes {
		points := []point.Point(nil)
		switch {
		case len(at) == 0:
			axes[axis] = appendRun(nil, 0, x.Len()-1)
		case at[axis].IsList() && u.isSlice(axis, at[axis]):
			points, err = at[axis].List().Points()
		default:
			points = at[axis : axis+1]
		}
		for i := 0; i < len(points) && err == nil; i++ {
			axes[axis], err = u.appendPositions(axes[axis], axis, points[i])
		}
		cells *= len(axes[axis])
		if err == nil {
			err = point.ReserveList(cells)
		}
		if err != nil {
			return nil, err
		}
	}
	return axes, nil
}

func (u *arrayUse) appendPositions(positions []int, axis int, p point.Point) ([]int, error) {
	spans := []point.Span{point.SpanOf(p)}
	if u.isSlice(axis, p) {
		spans = p.Spans()
	}
	for _, s := range spans {
		from, err := u.position(axis, s.Lo)
		if err != nil {
			return nil, err
		}
		to, err := u.position(axis, s.Hi)
		if err == nil && to < from {
			err = eval.Failf("%s comes after %s in index %d", s.Lo, s.Hi, axis+1)
		}
		if err != nil {
			return nil, err
		}
		positions = appendRun(positions, from, to)
	}
	return positions, nil
}

func appendRun(positions []int, from, to int) []int {
	for ; from <= to; from++ {
		positions = append(positions, from)
	}
	return positions
}

// around lists, for each index, the positions within Distance:: of a cell.
func (u *arrayUse) around(at []point.Point) ([][]int, error) {
	reaches, err := u.c.AsPoints(u.distance)
	if err != nil || len(reaches) == 0 {
		return nil, eval.Failf("Distance:: got %s, want a number above 0, or a list of them", u.distance)
	}
	axes := make([][]int, len(at))
	for axis, p := range at {
		reach, err := asPositive(u.c, reaches[min(axis, len(reaches)-1)])
		if err != nil {
			return nil, err
		}
		centre, err := u.position(axis, p)
		if err != nil {
			return nil, err
		}
		axes[axis] = appendRun(nil, max(centre-reach, 0), centre+min(reach, u.a.Indexes[axis].Len()-1-centre))
	}
	return axes, nil
}

// eachCell visits every combination of one position from each axis, the last varying fastest.
func eachCell(axes [][]int, visit func(positions []int) error) error {
	positions := make([]int, len(axes))
	var from func(axis int) error
	from = func(axis int) error {
		if axis == len(axes) {
			return visit(positions)
		}
		for _, positions[axis] = range axes[axis] {
			if err := from(axis + 1); err != nil {
				return err
			}
		}
		return nil
	}
	return from(0)
}

// search is If::.
func (u *arrayUse) search(at []point.Point) (none point.Point, err error) {
	c := u.c
	wanted, choose := "Indexes", u.slice
	if u.listOf.Valid() {
		if wanted, err = c.AsWord(u.listOf, "Indexes", "Values"); err != nil {
			return none, err
		}
	}
	if u.distance.Valid() {
		choose = u.around
	}
	axes, err := choose(at)
	if err != nil {
		return none, err
	}
	defer c.Pop(c.Push())
	var found []point.Point
	err = eachCell(axes, func(positions []int) error {
		if u.a.Released {
			return errReleased()
		}
		p := u.a.Get(u.a.Offset(positions))
		c.Set(p)
		if passes, err := c.Holds(u.test); err != nil || !passes {
			return err
		}
		if wanted == "Indexes" {
			indexes := make([]point.Point, len(positions))
			for axis, position := range positions {
				indexes[axis] = u.a.Indexes[axis].At(position)
			}
			p = c.MakeList(indexes...)
		}
		found = append(found, p)
		return nil
	})
	if err == nil && found == nil && u.distance.Valid() {
		err = eval.Failf("no cell within that distance passes the test")
	}
	return c.MakeList(found...), err
}
