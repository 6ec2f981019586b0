package stat

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/stats"
	"github.com/v4lang/v4lang/internal/store/point"
)

var linFitModule = &eval.Module{
	Name: "StatLinFit", Usage: "StatLinFit(Y::list [X::list] tag…)\nStatLinFit(Enum::list Y::expr [X::expr] tag…)",
	Help: "Fits a line to three or more points; without X:: the xs are 0, 1, 2…. Method:: is SLLS for least squares, the default, or SLLAD for least absolute deviations. " +
		"Slope::, Intercept::, ChiSq:: (the sum of the squared residuals) and AbsDev:: (their mean size) each name a real dimension, on which that figure is added to the context. " +
		"At:: gives the fitted y for an x, or for each of a list. With Do::, it instead evaluates that with each x in the context, and the y too if Context:: names a dimension for it; " +
		"with Bind::[p…], it binds [p… x] to each y.",
	Examples: example("= StatLinFit(Y::(10 14 18) At::(3 4))", "List:(Num:22 Num:26)"),
	Tags:     "Y:: X:: Enum:: Method:: Slope:: Intercept:: ChiSq:: AbsDev:: At:: Do:: Context:: Bind::", Run: linFit,
}

// A fitter is one call of StatLinFit.
type fitter struct {
	c    *eval.Ctx
	tags map[string]point.Point // by name, unevaluated
	data stats.Pairs
	line stats.Line
}

func linFit(c *eval.Ctx, args []point.Point) (point.Point, error) {
	f := fitter{c: c, tags: map[string]point.Point{}}
	for _, arg := range args {
		if name := arg.Tag().Name; !f.has(name) {
			f.tags[name] = arg
		} else {
			return arg, eval.Failf("%s:: is given twice", name)
		}
	}
	for _, step := range [...]func() error{f.read, f.fit, f.publish} {
		if err := step(); err != nil {
			return point.Point{}, err
		}
	}
	switch acts := f.has("Do") || f.has("Bind"); {
	case acts && f.has("At"):
		return c.True, f.each()
	case acts || f.has("Context"):
		return point.Point{}, eval.Failf("Do:: and Bind:: want At::, and Context:: wants one of them")
	case f.has("At"):
		return f.predict()
	}
	return c.True, nil
}

func (f *fitter) has(name string) bool { return f.tags[name].Valid() }

func (f *fitter) read() (err error) {
	var xs, ys []float64
	switch {
	case !f.has("Y"):
		return eval.Failf("Y:: is missing")
	case f.has("Enum") && f.has("X"):
		var both [][]float64
		both, err = f.c.RealColumns(f.tags["Enum"], f.tags["X"], f.tags["Y"])
		xs, ys = both[0], both[1]
	case f.has("Enum"):
		ys, err = f.c.Reals(f.tags["Enum"], f.tags["Y"])
	default:
		if ys, err = f.c.Reals(f.tags["Y"]); err == nil && f.has("X") {
			xs, err = f.c.Reals(f.tags["X"])
		}
	}
	if err != nil {
		return err
	}
	if len(ys) < 3 {
		return eval.Failf("got %d points, want at least 3", len(ys))
	}
	for i := 0; i < len(ys) && !f.has("X"); i++ {
		xs = append(xs, float64(i))
	}
	f.data, err = stats.Pair(xs, ys)
	return err
}

func (f *fitter) fit() (err error) {
	method := "SLLS"
	if f.has("Method") {
		method, err = f.c.AsWord(f.tags["Method"], "SLLS", "SLLAD")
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
func (f *fitter) set(name string, x float64) error {
	if !f.has(name) {
		return nil
	}
	d, err := f.c.AsDim(f.tags[name])
	if err != nil {
		return err
	}
	if d.Type != point.Real {
		return eval.Wrong(f.tags[name], d.Point(), "a Real dimension")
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
	for i, name := range [...]string{"Slope", "Intercept", "ChiSq", "AbsDev"} {
		if err := f.set(name, figures[i]); err != nil {
			return err
		}
	}
	return nil
}

// at returns the fitted y for the point x.
func (f *fitter) at(x point.Point) (point.Point, error) {
	n, ok := x.Number()
	if !ok {
		return x, eval.Wrong(f.tags["At"], x, "a number")
	}
	return f.c.NumResult(f.line.At(n.Float()), nil)
}

func (f *fitter) predict() (point.Point, error) {
	at, err := f.c.Get(f.tags["At"])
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
	xs, err := c.AsList(f.tags["At"])
	if err != nil {
		return err
	}
	defer c.Pop(c.Push())
	return c.Each(xs, func(x point.Point) error {
		y, err := f.at(x)
		if err == nil {
			c.Set(x)
			err = f.set("Context", y.Real())
		}
		if err == nil && f.has("Bind") {
			err = f.bind(x, y)
		}
		if err != nil || !f.has("Do") {
			return err
		}
		result, err := c.Body(f.tags["Do"].Tag().Value)
		if err == nil && result.IsLeave() && result.Tag().Name == "End" {
			return point.ErrStop
		}
		return err
	})
}

func (f *fitter) bind(x, y point.Point) error {
	left := f.tags["Bind"].Tag().Value.Unquote()
	if !left.IsOp(point.OpIsct) {
		left = f.c.MakeIsct(left)
	}
	points, _, err := f.c.LeftSide(left.Expr())
	if err != nil {
		return err
	}
	return f.c.BindPoints(append(points[:len(points):len(points)], x), y, eval.BindOptions{Pos: left.Expr().Pos})
}
