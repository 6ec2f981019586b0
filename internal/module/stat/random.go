package stat

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

var randomModule = &eval.Module{
	Name: "StatRan", Usage: "StatRan([Seed::n] [To::n | Num::n | Select::list | Prob::list | ListOf::n] [Offset::k])",
	Help:     "Draws at random. With none of the tags that say what to draw, it gives a Num from 0 up to 1.",
	Examples: example("= LE(StatRan(Num::6) 6)", "Logical:Yes"),
	Params:   drawParams, Run: random,
}

// A draw is one call of StatRan.
type draw struct {
	c *eval.Ctx
	*generator

	seed, offset        eval.Optional[int64]
	to, num, shuffled   eval.Optional[int64]
	list, probabilities point.Point
}

var drawParams = eval.Declare(func(d *draw) []eval.Param {
	return []eval.Param{
		eval.Arg("To::n", &d.to, "draws an Int from 0 to n").Of("2 or more"),
		eval.Arg("Num::n", &d.num, "draws an Int from 1 to n").Of("1 or more"),
		eval.Arg("Select::list", &d.list, "draws a point of the list"),
		eval.Arg("Prob::list", &d.probabilities, "draws a place in a list of probabilities, plain or cumulative"),
		eval.Arg("ListOf::n", &d.shuffled, "lists the Ints 1 to n in some order").Of("0 or more"),
		eval.Arg("Offset::k", &d.offset, "added to the Ints drawn"),
		eval.Arg("Seed::n", &d.seed, "first restarts the generator, which every run starts from the same seed; alone it gives Yes"),
		eval.Ignored("Type::n", "there is only one generator"),
	}
})

// A generator is a run's source of random numbers.
type generator struct{ *rand.Rand }

func (r *generator) restart(seed int64) {
	r.Rand = rand.New(rand.NewPCG(uint64(seed), 0x9E3779B97F4A7C15))
}

func random(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	d := &draw{c: c, generator: point.State[generator](c.Space)}
	if err := drawParams.Read(c, args, d); err != nil {
		return none, err
	}
	if d.seed.Given || d.Rand == nil {
		d.restart(d.seed.Or(1))
	}
	switch kinds := d.kinds(); {
	case len(kinds) > 1:
		return none, eval.Failf("got %s and %s, want only one of them", kinds[0], kinds[1])
	case d.offset.Given && (len(kinds) == 0 || d.list.Valid()):
		return none, eval.Failf("Offset:: wants To::, Num::, Prob:: or ListOf::")
	case d.to.Given:
		return d.between(0, "To::", d.to.Value, 2)
	case d.num.Given:
		return d.between(1, "Num::", d.num.Value, 1)
	case d.list.Valid():
		return d.choose()
	case d.probabilities.Valid():
		return d.place()
	case d.shuffled.Given:
		return d.shuffle()
	case d.seed.Given:
		return c.True, nil
	}
	return c.Num.Real(d.Float64()), nil
}

// kinds lists the tags given that say what to draw.
func (d *draw) kinds() (forms []string) {
	note := func(form string, given bool) {
		if given {
			forms = append(forms, form)
		}
	}
	note("To::", d.to.Given)
	note("Num::", d.num.Given)
	note("Select::", d.list.Valid())
	note("Prob::", d.probabilities.Valid())
	note("ListOf::", d.shuffled.Given)
	return forms
}

// check fails unless a tag's n is from least to most, and leaves room for the offset.
func (d *draw) check(form string, n, least, most int64) error {
	most = min(most, math.MaxInt64-1-max(d.offset.Value, 0))
	if n < least || n > most {
		return eval.Failf("%s got %d, want %d to %d", form, n, least, most)
	}
	return nil
}

// integer is the point for a number that has been drawn.
func (d *draw) integer(n int64) point.Point { return d.c.Int.Int(n + d.offset.Value) }

// between draws from first to a tag's n, which must be least or more.
func (d *draw) between(first int64, form string, n, least int64) (point.Point, error) {
	if err := d.check(form, n, least, math.MaxInt64); err != nil {
		return point.Point{}, err
	}
	return d.integer(first + d.Int64N(n-first+1)), nil
}

func (d *draw) shuffle() (point.Point, error) {
	if err := d.check("ListOf::", d.shuffled.Value, 0, limits.Elements); err != nil {
		return point.Point{}, err
	}
	n := int(d.shuffled.Value)
	if err := point.ReserveList(n); err != nil {
		return point.Point{}, err
	}
	points := make([]point.Point, n)
	for i, k := range d.Perm(n) {
		points[i] = d.integer(int64(k) + 1)
	}
	return d.c.MakeList(points...), nil
}

func (d *draw) choose() (point.Point, error) {
	l, err := d.c.AsList(d.list)
	if err == nil && l.IsLazy() {
		var points []point.Point
		points, err = l.Points()
		l = point.ListOf(points)
	}
	if err != nil {
		return d.list, err
	}
	if n, _ := l.Len(); n > 0 {
		return l.At(d.IntN(n)), nil
	}
	return d.list, eval.Failf("Select:: got an empty list")
}

// place draws a place, from 1, in the list of Prob::.
func (d *draw) place() (point.Point, error) {
	chances, err := d.c.Reals(d.probabilities)
	if err != nil {
		return point.Point{}, err
	}
	totals := make([]float64, len(chances))
	sum := 0.0
	for i, p := range chances {
		sum += p
		totals[i] = sum
	}
	isOne := func(x float64) bool { return math.Abs(x-1) <= 0.001+1e-12 }
	if !isOne(sum) { // so they must be cumulative already
		totals = chances
	}
	if len(totals) == 0 || totals[0] < 0 || !slices.IsSorted(totals) || !isOne(totals[len(totals)-1]) {
		return point.Point{}, eval.Failf("Prob:: got %s, want probabilities that add up to 1, or that rise to 1", d.probabilities)
	}
	x := d.Float64() * totals[len(totals)-1]
	return d.integer(int64(1 + slices.IndexFunc(totals, func(total float64) bool { return x < total }))), nil
}
