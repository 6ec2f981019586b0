package stat

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

var linFitModule = &eval.Module{
	Name: "StatLinFit", Usage: "StatLinFit(Y::list [X::list] tag…)\nStatLinFit(Enum::list Y::expr [X::expr] tag…)",
	Help: "Fits a line to three or more points. The figures of the fit go into the caller's context, each on the Real dimension that its tag names. " +
		"The result is Yes, unless At:: asks for fitted values.",
	Examples: example("= StatLinFit(Y::(10 14 18) At::(3 4))", "List:(Num:22 Num:26)"),
	Params:   fitParams, Run: linFit,
}

// A fitter is one call of StatLinFit.
type fitter struct {
	c *eval.Ctx

	y, x, enum, method                        soleTag
	slope, intercept, squaredError, meanError soleTag
	where, body, fitted, target               soleTag

	data stats.Pairs
	line stats.Line
}

var fitParams = eval.Declare(func(f *fitter) []eval.Param {
	return []eval.Param{
		eval.Arg("Y::list", &f.y, "the y of each point"),
		eval.Arg("X::list", &f.x, "the x of each; 0, 1, 2… by default"),
		eval.Arg("Enum::list", &f.enum, "makes X:: and Y:: expressions, evaluated with each of these points in the context"),
		eval.Arg("Method::m", &f.method, "SLLS for least squares, the default, or SLLAD for least absolute deviations"),
		eval.Arg("Slope::Dim:D", &f.slope, "gets the slope"),
		eval.Arg("Intercept::Dim:D", &f.intercept, "gets the y at 0"),
		eval.Arg("ChiSq::Dim:D", &f.squaredError, "gets the sum of the squared residuals"),
		eval.Arg("AbsDev::Dim:D", &f.meanError, "gets their mean size"),
		eval.Arg("At::x", &f.where, "gives the fitted y for x, or for each of a list; with Do:: or Bind::, the xs for those"),
		eval.Arg("Do::expr", &f.body, "evaluated with each x of At:: in the context"),
		eval.Arg("Context::Dim:D", &f.fitted, "puts the fitted y in that context too"),
		eval.Arg("Bind::[p…]", &f.target, "binds [p… x] to the fitted y, for each x of At::"),
	}
})

// A soleTag is a tag, not yet evaluated, that may be given only once: a second X:: would ask for a fit in two variables.
type soleTag struct{ point.Point }

// ReadArg implements eval.Reader.
func (s *soleTag) ReadArg(_ *eval.Ctx, arg point.Point) error {
	if s.Valid() {
		return eval.Failf("%s is given twice", arg.Tag().Form())
	}
	s.Point = arg
	return nil
}

func linFit(c *eval.Ctx, args []point.Point) (point.Point, error) {
	f := &fitter{c: c}
	if err := fitParams.Read(c, args, f); err != nil {
		return point.Point{}, err
	}
	for _, step := range [...]func() error{f.read, f.fit, f.publish} {
		if err := step(); err != nil {
			return point.Point{}, err
		}
	}
	switch acts := f.body.Valid() || f.target.Valid(); {
	case acts && f.where.Valid():
		return c.True, f.each()
	case acts || f.fitted.Valid():
		return point.Point{}, eval.Failf("Do:: and Bind:: want At::, and Context:: wants one of them")
	case f.where.Valid():
		return f.predict()
	}
	return c.True, nil
}

func (f *fitter) read() (err error) {
	var xs, ys []float64
	switch {
	case !f.y.Valid():
		return eval.Failf("Y:: is missing")
	case f.enum.Valid() && f.x.Valid():
		var both [][]float64
		both, err = f.c.RealColumns(f.enum.Point, f.x.Point, f.y.Point)
		xs, ys = both[0], both[1]
	case f.enum.Valid():
		ys, err = f.c.Reals(f.enum.Point, f.y.Point)
	default:
		ys, err = f.c.Reals(f.y.Point)
		if err == nil && f.x.Valid() {
			xs, err = f.c.Reals(f.x.Point)
		}
	}
	if err != nil {
		return err
	}
	if len(ys) < 3 {
		return eval.Failf("got %d points, want at least 3", len(ys))
	}
	if !f.x.Valid() {
		for i := range ys {
			xs = append(xs, float64(i))
		}
	}
	f.data, err = stats.Pair(xs, ys)
	return err
}

func (f *fitter) fit() (err error) {
	method := "SLLS"
	if f.method.Valid() {
		method, err = f.c.AsWord(f.method.Point, "SLLS", "SLLAD")
	}
	switch method {
	case "SLLS":
		f.line, err = f.data.LeastSquares()
	case "SLLAD":
		f.line, err = f.data.LeastDeviations()
	}
	return err
}

// set writes x to the context on the dimension that a tag names, if the tag is given.
func (f *fitter) set(tag soleTag, x float64) error {
	if !tag.Valid() {
		return nil
	}
	d, err := f.c.AsDim(tag.Point)
	if err != nil {
		return err
	}
	if d.Type != point.Real {
		return eval.Wrong(tag.Point, d.Point(), "a Real dimension")
	}
	p, err := d.FromNumber(point.RealNumber(x))
	if err == nil {
		f.c.Set(p)
	}
	return err
}

// publish adds the figures of the fit to the caller's context.
func (f *fitter) publish() error {
	figures := [...]float64{f.line.Slope, f.line.At(0), f.data.SquaredError(f.line), f.data.MeanError(f.line)}
	for i, tag := range [...]soleTag{f.slope, f.intercept, f.squaredError, f.meanError} {
		if err := f.set(tag, figures[i]); err != nil {
			return err
		}
	}
	return nil
}

// at returns the fitted y for the point x.
func (f *fitter) at(x point.Point) (point.Point, error) {
	n, ok := x.Number()
	if !ok {
		return x, eval.Wrong(f.where.Point, x, "a number")
	}
	return f.c.NumResult(f.line.At(n.Float()), nil)
}

func (f *fitter) predict() (point.Point, error) {
	at, err := f.c.Get(f.where.Point)
	if err != nil {
		return at, err
	}
	if at.IsSingle() && !at.IsList() {
		return f.at(at)
	}
	xs, err := f.c.AsPoints(at)
	ys := make([]point.Point, len(xs))
	for i := 0; i < len(xs) && err == nil; i++ {
		ys[i], err = f.at(xs[i])
	}
	return f.c.MakeList(ys...), err
}

// each acts on Bind:: and Do:: for each x of At::.
func (f *fitter) each() error {
	c := f.c
	xs, err := c.AsList(f.where.Point)
	if err != nil {
		return err
	}
	defer c.Pop(c.Push())
	return c.Each(xs, func(x point.Point) error {
		y, err := f.at(x)
		if err == nil {
			c.Set(x)
			err = f.set(f.fitted, y.Real())
		}
		if err == nil && f.target.Valid() {
			err = f.bind(x, y)
		}
		if err != nil || !f.body.Valid() {
			return err
		}
		result, err := c.Body(f.body.Tag().Value)
		if err == nil && result.IsLeave() && result.Tag().Name == "End" {
			return point.ErrStop
		}
		return err
	})
}

func (f *fitter) bind(x, y point.Point) error {
	left := f.target.Tag().Value.Unquote()
	if !left.IsOp(point.OpIsct) {
		left = f.c.MakeIsct(left)
	}
	points, _, err := f.c.LeftSide(left.Expr())
	if err != nil {
		return err
	}
	return f.c.BindPoints(append(points[:len(points):len(points)], x), y, eval.BindOptions{Pos: left.Expr().Pos})
}
