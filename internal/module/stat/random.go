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
	Help: "Draws at random: with no tag a Num from 0 up to 1; with To::n an Int from 0 to n; with Num::n one from 1 to n; with Select:: a point of a list; " +
		"with Prob:: a place in a list of probabilities, plain or cumulative; and with ListOf::n the Ints 1 to n in some order. Offset:: is added to Ints drawn. " +
		"Seed:: restarts the generator, which every run starts from the same seed. Type:: has no effect.",
	Examples: example("= LE(StatRan(Num::6) 6)", "Logical:Yes"),
	Tags:     "Seed:: To:: Num:: Select:: Prob:: ListOf:: Offset:: Type::", Run: random,
}

// A generator is a run's source of random numbers.
type generator struct{ *rand.Rand }

func (r *generator) seed(n int64) { r.Rand = rand.New(rand.NewPCG(uint64(n), 0x9E3779B97F4A7C15)) }

func random(c *eval.Ctx, args []point.Point) (point.Point, error) {
	g, err := c.Gather(args, "")
	if err != nil {
		return point.Point{}, err
	}
	r := point.State[generator](c.Space)
	if g.Has("Seed") {
		r.seed(g.Int("Seed"))
	} else if r.Rand == nil {
		r.seed(1)
	}
	kinds := slices.DeleteFunc([]string{"To", "Num", "Select", "Prob", "ListOf"}, func(name string) bool { return !g.Has(name) })
	switch {
	case len(kinds) > 1:
		return point.Point{}, eval.Failf("got %s:: and %s::, want only one of them", kinds[0], kinds[1])
	case g.Has("Offset") && (len(kinds) == 0 || kinds[0] == "Select"):
		return point.Point{}, eval.Failf("Offset:: wants To::, Num::, Prob:: or ListOf::")
	case len(kinds) == 0 && g.Has("Seed"):
		return c.True, g.Err
	case len(kinds) == 0:
		return c.Num.Real(r.Float64()), nil
	case kinds[0] == "Select" && g.Err == nil:
		return r.choose(c, g.Point("Select"))
	}
	return r.integers(c, g, kinds[0])
}

// integers draws the Int, or the list of them, that the tag asks for.
func (r *generator) integers(c *eval.Ctx, g *eval.Given, kind string) (point.Point, error) {
	var offset int64
	if g.Has("Offset") {
		offset = g.Int("Offset")
	}
	bounded := func(name string, least, most int64) int64 {
		n := g.Int(name)
		if most = min(most, math.MaxInt64-1-max(offset, 0)); n < least || n > most {
			g.Fail(eval.Failf("%s:: got %d, want %d to %d", name, n, least, most))
			return least
		}
		return n
	}
	var drawn int64
	switch kind {
	case "To":
		drawn = r.Int64N(bounded(kind, 2, math.MaxInt64) + 1)
	case "Num":
		drawn = 1 + r.Int64N(bounded(kind, 1, math.MaxInt64))
	case "Prob":
		drawn = r.place(c, g)
	default:
		n := int(bounded(kind, 0, limits.Elements))
		if err := point.ReserveList(n); err != nil {
			return point.Point{}, err
		}
		points := make([]point.Point, n)
		for i, k := range r.Perm(len(points)) {
			points[i] = c.Int.Int(int64(k) + 1 + offset)
		}
		return c.MakeList(points...), g.Err
	}
	return c.Int.Int(drawn + offset), g.Err
}

func (r *generator) choose(c *eval.Ctx, list point.Point) (point.Point, error) {
	l, err := c.AsList(list)
	if err == nil && l.IsLazy() {
		var points []point.Point
		points, err = l.Points()
		l = point.ListOf(points)
	}
	if err != nil {
		return list, err
	}
	if n, _ := l.Len(); n > 0 {
		return l.At(r.IntN(n)), nil
	}
	return list, eval.Failf("Select:: got an empty list")
}

// place draws a place, from 1, in the list of Prob::.
func (r *generator) place(c *eval.Ctx, g *eval.Given) int64 {
	chances, err := c.Reals(g.Point("Prob"))
	g.Fail(err)
	totals, sum := make([]float64, len(chances)), 0.0
	for i, p := range chances {
		sum += p
		totals[i] = sum
	}
	isOne := func(x float64) bool { return math.Abs(x-1) <= 0.001+1e-12 }
	if !isOne(sum) {
		totals = chances
	}
	if len(totals) == 0 || totals[0] < 0 || !slices.IsSorted(totals) || !isOne(totals[len(totals)-1]) {
		g.Fail(eval.Failf("Prob:: got %s, want probabilities that add up to 1, or that rise to 1", g.Point("Prob")))
		return 0
	}
	x := r.Float64() * totals[len(totals)-1]
	return int64(1 + slices.IndexFunc(totals, func(total float64) bool { return x < total }))
}
