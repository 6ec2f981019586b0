package loop

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/store/point"
)

var rcvParams = eval.Declare(func(r *reading) []eval.Param {
	return []eval.Param{
		eval.Action("column…", r, (*reading).setColumnOrDim,
			"a number, which also gives the result's dimension, or a report column's name; without one, the next column. Dim:D is Dim::D"),
		eval.Action("Column::n", r, (*reading).readColumn, "the column, with no effect on the result's dimension"),
		eval.Action("Calc::n", r, (*reading).setCalc, "reads the nth of Enum's Calc:: values in place of a column"),
		eval.Action("Sum::level, Sum?", r, levelOf(false), "gives the total, as is usual"),
		eval.Action("Count::level, Count?", r, levelOf(true), "gives the number of values"),
		eval.Arg("Dim::D", &r.dim, "the dimension of the result"),
		eval.Ignored("Row::n", "only totals are kept"),
	}
})

var rcvModule = &eval.Module{
	Name:  "RCV",
	Usage: "RCV([column] [Sum::level | Count::level] [Dim:D])\nRCV(Calc::n [Sum::level])",
	Help: "Reads a total of the nearest Enum that has Begin, Before, After or End. The nth value of each EchoT, EchoN, EchoS or Rpt " +
		"detail row goes to column n. A group's name gives the total of its first column, and as a value of Rpt fills the others too. " +
		"Level 1 is the grand total, and is the default in Begin and End; elsewhere it is 2. A level that a Before or " +
		"After action has read is then cleared, with all higher ones. A signed number counts from the last one used.",
	Examples: example(`Eval Enum((5 7 20) @EchoN(Int*) Before::({Int* > 9} Echo("subtotal " RCV(1))) End::(TRUE Echo("total " RCV(1))))`,
		"subtotal 12\nsubtotal 20\ntotal 32"),
	Max: eval.Many, Params: rcvParams,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return rcv(c, args, nil) },
}

var rcviModule = &eval.Module{
	Name: "RCVi", Usage: "RCVi(…)", Help: "RCV, with the result rounded to an Int.",
	Examples: example(`Eval Enum((1.5 2.25) @EchoN(Num*) End::(TRUE Echo(RCVi())))`, "4"),
	Max:      eval.Many, Params: rcvParams,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return rcv(c, args, c.Int) },
}

// A reading is what one call of RCV asks for.
type reading struct {
	call                *point.Expr
	c                   *eval.Ctx
	totals              *subtotal.Totals
	level, column, calc int
	isCalc, isCount     bool
	byName              bool
	groupSize           int // how many columns the name stands for
	dim, columnDim      *point.Dim
}

func rcv(c *eval.Ctx, args []point.Point, dim *point.Dim) (point.Point, error) {
	t := subtotal.Nearest(c)
	if t == nil {
		return point.Point{}, eval.Failf("there are no totals here; RCV works inside an Enum that has Begin::, Before::, After:: or End::")
	}
	r := &reading{c: c, call: c.Calling(), totals: t, level: t.Level, column: t.Column + 1, dim: dim}
	if r.level == 0 {
		r.level = min(2, t.Levels)
		if t.Running == subtotal.BeginAction || t.Running == subtotal.EndAction {
			r.level = 1
		}
	}
	if err := rcvParams.Read(c, args, r); err != nil {
		return point.Point{}, err
	}
	t.Group = subtotal.Group{}
	if r.groupSize > 1 && !r.isCalc {
		t.Group = subtotal.Group{Left: r.groupSize - 1, Next: r.nextColumn}
	}
	return r.total()
}

// nextColumn reads on through a group.
func (r *reading) nextColumn() (point.Point, error) {
	r.column = r.totals.Column + 1
	return r.total()
}

func (r *reading) total() (point.Point, error) {
	t := r.totals
	columns := t.Shown
	n, used := r.column, &t.Column
	if r.isCalc {
		columns = t.Calcs
		n, used = r.calc, &t.Calc
	}
	switch {
	case n < 1:
		return point.Point{}, eval.Failf("got column %d, want 1 or more", n)
	case r.level < 1 || r.level > t.Levels:
		return point.Point{}, eval.Failf("got level %d, want 1 to %d; Enum's Recap:: gives more", r.level, t.Levels)
	}
	*used, t.Level = n, r.level
	if n > len(columns) {
		return r.result(new(subtotal.Level), nil)
	}
	return r.result(&columns[n-1].Levels[r.level-1], &columns[n-1])
}

func (r *reading) setColumnOrDim(arg point.Point) error {
	if d := arg.AsDim(); d != nil {
		r.dim = d
		return nil
	}
	return r.readColumn(arg)
}

func (r *reading) setCalc(tag point.Point) (err error) {
	r.isCalc = true
	r.calc, err = r.position(tag, r.totals.Calc)
	return err
}

func levelOf(isCount bool) func(*reading, point.Point) error {
	return func(r *reading, tag point.Point) (err error) {
		r.isCount = isCount
		if !tag.Tag().Asks() {
			r.level, err = r.position(tag, r.level)
		}
		return err
	}
}

func (r *reading) readColumn(arg point.Point) error {
	p, err := r.c.Get(arg)
	switch {
	case err != nil:
	case p.IsName() || p.IsText():
		r.byName = true
		r.column, r.groupSize, err = subtotal.ColumnNamed(r.c, p)
	default:
		if arg.Tag() == nil && !p.Is(point.Delta) {
			r.columnDim = p.Dim()
		}
		r.column, err = r.position(p, r.totals.Column)
	}
	return err
}

// position reads a number, which if it is a delta counts from last.
func (r *reading) position(arg point.Point, last int) (int, error) {
	p, err := r.c.Get(arg)
	if err != nil {
		return 0, err
	}
	if !p.Type().IsNumber() {
		return 0, eval.Wrong(arg, p, "a number")
	}
	n, err := r.c.AsInt(p)
	if p.Is(point.Delta) {
		return last + int(n), err
	}
	return int(n), err
}

func (r *reading) result(s *subtotal.Level, column *subtotal.Column) (point.Point, error) {
	dim := cmp.Or(r.dim, r.columnDim)
	switch {
	case r.isCount:
		return cmp.Or(dim, r.c.Int).FromNumber(point.IntNumber(s.Count))
	case s.Err != nil:
		return point.Point{}, s.Err
	case dim == nil && r.byName && column != nil && column.Dim != nil && column.Dim.Type != point.Logical:
		dim = column.Dim
	case dim == nil:
		dim = cmp.Or(s.Sum.OwnDim(), r.c.Num)
	}
	if dim.Type >= point.UOM && dim.Type <= point.UOMPerUOM && !s.Sum.First().Valid() {
		dim = r.c.Num // nothing has a unit
	}
	if r.dim == nil && (r.columnDim == nil || r.columnDim == r.c.Int) {
		dim = unrounded(r.c, r.call, &s.Sum, dim)
	}
	return s.Sum.On(dim)
}
