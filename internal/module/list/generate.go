package list

import (
	"bufio"
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A recordLister is the value of a point, such as a V4IS connection, that makes its own list from List's tags.
type recordLister interface {
	ListRecords(c *eval.Ctx, self point.Point, tags []point.Point) (point.Point, error)
}

// start reads the arguments that give the chain its first list.
func (h *chain) start() (point.Point, error) {
	c, first := h.c, h.rest[0].Open()
	if first.IsList() {
		h.take()
		return first, nil
	}
	t := first.Tag()
	switch {
	case (t != nil || first.AsDim() != nil) && slices.ContainsFunc(h.rest, func(p point.Point) bool { return isTag(p, "Area") }):
		return h.file()
	case h.next("To", "Number", "By"):
		return h.steps(point.Point{})
	}
	h.take()
	if records, ok := first.Object().(recordLister); ok {
		tags := h.rest
		h.rest = nil
		return records.ListRecords(c, first, tags)
	}
	switch {
	case t != nil:
		return h.generate(first)
	case first.Expr() != nil:
		return c.List.List(repeated(c, first)), nil
	case first.AsDim() != nil:
		first = first.AsDim().Special(point.All)
	case first.IsText() && !first.Is(point.BigText) && len(h.rest) > 0:
		return first, eval.Want(first, "a list; Str works on text")
	case first.IsNone() && h.next(setOperations...):
		return h.firstOperand()
	case first.IsSingle() && (first.Type().IsNumber() || first.Type().IsDate()) && h.next("To", "Number", "Num", "By"):
		return h.steps(first)
	}
	l, err := c.AsList(first)
	return c.List.List(l), err
}

// generate makes the list that a leading tag asks for.
func (h *chain) generate(arg point.Point) (point.Point, error) {
	switch t := arg.Tag(); t.Form() {
	case "Bits::":
		bits, err := h.c.AsInt(arg)
		var numbers []point.Point
		for i := range int64(64) {
			if bits>>i&1 != 0 {
				numbers = append(numbers, h.c.Int.Int(i+1))
			}
		}
		return h.c.MakeList(numbers...), err
	case "Dim::":
		d, err := h.c.AsDim(arg)
		if err != nil {
			return arg, err
		}
		return h.c.Arg(d.Special(point.All))
	case "Union?", "Intersect?", "Subtract?", "XUnion?":
		return h.combineAll(t.Name)
	}
	return arg, eval.Failf("got %s first, want a list, To::, Bits::, Area:: or a set operation", arg.Tag().Form())
}

// repeated is the list of an expression's values, up to its first failure.
func repeated(c *eval.Ctx, expr point.Point) *point.List {
	return point.Lazy(func(visit func(point.Point) error) error {
		for {
			p, ok, err := c.TryEval(expr)
			if !ok {
				return err
			}
			if err := visit(p); err != nil {
				return err
			}
		}
	})
}

// A progression is a list of evenly spaced values.
type progression struct {
	start, end, step point.Point
	count            int64 // below 0 if there is only an end
}

// steps reads To::, Number:: and By::. start is the zero Point if the call begins with them.
func (h *chain) steps(start point.Point) (none point.Point, err error) {
	c := h.c
	g := progression{start: start, step: c.Int.Int(1), count: -1}
	for seen := map[*point.Point]bool{}; h.next("To", "Number", "Num", "By") && err == nil; {
		into := map[string]*point.Point{"To": &g.end, "By": &g.step}[h.rest[0].Tag().Name]
		if seen[into] {
			break // a second one works on the list
		}
		seen[into] = true
		arg := h.take()
		if into == nil {
			g.count, err = c.AsInt(arg)
			g.count = max(g.count, 0)
		} else if *into, err = c.Get(arg); err == nil {
			if _, ok := into.Number(); !ok {
				err = eval.Wrong(arg, *into, "a number or date")
			}
		}
	}
	switch {
	case err != nil:
		return none, err
	case !g.end.Valid() && g.count < 0:
		return none, eval.Failf("By:: needs To:: or Number::")
	case !start.Valid() && g.end.Valid():
		g.start, err = g.end.Dim().FromNumber(point.IntNumber(1))
	case !start.Valid():
		g.start = c.Int.Int(1)
	case start.Type().IsDate() && g.end.Valid() && (g.end.Type().IsDate() || g.end.IsText()):
		err = g.convertEnd()
	}
	if err != nil {
		return none, err
	}
	l, err := g.list(c)
	return c.List.List(l), err
}

// convertEnd brings the end onto the start's dimension. Of a longer period it takes the farther end.
func (g *progression) convertEnd() error {
	end, err := g.start.Dim().Convert(g.end)
	spans := end.Spans()
	if err != nil || len(spans) == 0 {
		return eval.Failf("To:: got %s, want a date like %s", g.end, g.start)
	}
	g.end = spans[len(spans)-1].Hi
	if numberOf(g.step).Float() < 0 {
		g.end = spans[0].Lo
	}
	return nil
}

func numberOf(p point.Point) point.Number {
	n, _ := p.Number()
	return n
}

func (g *progression) list(c *eval.Ctx) (*point.List, error) {
	d, step := g.start.Dim(), numberOf(g.step)
	start, end := numberOf(g.start), numberOf(g.end)
	if step.Float() == 0 {
		return nil, eval.Failf("By:: got 0, want a step up or down")
	}
	if d.Type.IsIntegral() && (end.IsReal || step.IsReal || !step.Rat().IsInt()) {
		d = c.Num
	}
	first, stride := exactly(start), exactly(step)
	count := big.NewInt(g.count)
	if g.end.Valid() {
		reach := new(big.Rat).Sub(exactly(end), first)
		reach.Quo(reach, stride)
		if start.IsReal || end.IsReal || step.IsReal {
			reach.Add(reach, big.NewRat(1, 1e9)) // an end missed by rounding error is included
		}
		within := new(big.Int).Div(reach.Num(), reach.Denom())
		within.Add(within, big.NewInt(1))
		if g.count < 0 || within.Cmp(count) < 0 {
			count = within
		}
	}
	if count.Sign() <= 0 {
		return point.ListOf(nil), nil
	}
	if count.BitLen() > 62 {
		return nil, errors.New("there are too many steps to list")
	}
	n := int(count.Int64())
	nth := func(i int) (point.Point, error) {
		value := new(big.Rat).Mul(stride, big.NewRat(int64(i), 1))
		return d.FromRat(value.Add(value, first))
	}
	if _, err := nth(n - 1); err != nil {
		return nil, err
	}
	return point.Computed(view{n, stepper(d, start, step, nth)}), nil
}

// stepper returns the quickest function that gives the elements as nth does.
func stepper(d *point.Dim, start, step point.Number, nth func(int) (point.Point, error)) func(int) point.Point {
	if d.Type.Rep() == point.RepReal {
		if from, by, scale, ok := decimalSteps(start, step); ok {
			return func(i int) point.Point { return d.Real((from + float64(i)*by) / scale) }
		}
		return func(i int) point.Point { return d.Real(start.Float() + float64(i)*step.Float()) }
	}
	units := exactly(step)
	if d.Type == point.Fixed {
		units.Mul(units, big.NewRat(point.Pow10(d.Decimals), 1))
	}
	first, _ := nth(0)
	if units.IsInt() && units.Num().IsInt64() && d.Type != point.Logical {
		by := units.Num().Int64()
		return func(i int) point.Point { return d.Int(first.Int() + int64(i)*by) }
	}
	return func(i int) point.Point {
		p, _ := nth(i) // it lies between the first and the last, which can be held
		return p
	}
}

// decimalSteps scales a start and a step with few decimals to whole numbers, so that three steps of 0.1 make exactly 0.3.
func decimalSteps(start, step point.Number) (from, by, scale float64, ok bool) {
	for scale = 1; scale <= 1e9; scale *= 10 {
		from, by = math.Round(start.Float()*scale), math.Round(step.Float()*scale)
		if from/scale == start.Float() && by/scale == step.Float() {
			return from, by, scale, true
		}
	}
	return 0, 0, 0, false
}

// exactly is a number's value, with a real taken as its shortest decimal form.
func exactly(n point.Number) *big.Rat {
	if !n.IsReal {
		return n.Rat()
	}
	if r, ok := new(big.Rat).SetString(big.NewFloat(n.Real).Text('g', -1)); ok {
		return r
	}
	return new(big.Rat)
}

// file reads Area::, and the Dim and Table:: that make its lines into records.
func (h *chain) file() (none point.Point, err error) {
	c := h.c
	var name string
	var t *layout.Table
	var d *point.Dim
	for err == nil && (h.next("Area", "Table") || len(h.rest) > 0 && d == nil && (h.next("Dim") || h.rest[0].AsDim() != nil)) {
		switch arg := h.take(); {
		case isTag(arg, "Area"):
			name, err = c.AsText(arg)
		case isTag(arg, "Table"):
			t, err = layout.Named(c, arg)
		default:
			d, err = c.AsDim(arg)
		}
	}
	var l *point.List
	switch {
	case err != nil:
	case name == "":
		err = eval.Failf("want Area:: with a file's name, before the tags that work on the list")
	case (t == nil) != (d == nil):
		err = eval.Failf("Table:: and the dimension of its records each need the other")
	case t != nil:
		l, err = layout.Records(c, t, d, name)
	default:
		l, err = lines(c, name)
	}
	return c.List.List(l), err
}

// lines is the lazy list of a file's lines. It fails at once if the file cannot be opened.
func lines(c *eval.Ctx, name string) (*point.List, error) {
	if err := c.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return nil, err
	}
	path, err := c.Guard.Find(name)
	if err != nil {
		return nil, err
	}
	withFile := func(use func(io.Reader) error) error {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		return use(file)
	}
	switch info, statErr := os.Stat(path); {
	case statErr != nil:
		err = statErr
	case info.IsDir():
		err = eval.Failf("%s is a folder, not a file", name)
	case info.Mode().IsRegular(): // a pipe can be opened only once
		err = withFile(func(io.Reader) error { return nil })
	}
	return point.Lazy(func(visit func(point.Point) error) error {
		return withFile(func(file io.Reader) error { return eachLine(c, file, visit) })
	}), err
}

func eachLine(c *eval.Ctx, file io.Reader, visit func(point.Point) error) error {
	decoded, err := source.NewDecoder(file, charset.Encoding{})
	if err != nil {
		return err
	}
	for r := bufio.NewReader(decoded); ; {
		line, err := r.ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if line == "" {
			return nil
		}
		if err := visit(c.Alpha.Text(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))); err != nil {
			return err
		}
	}
}
