package list

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/geo"
	"github.com/v4lang/v4lang/internal/lib/graph"
	"github.com/v4lang/v4lang/internal/module/loop"
	"github.com/v4lang/v4lang/internal/store/point"
)

var graphModule = &eval.Module{
	Name: "GraphConnect",
	Usage: "GraphConnect(edges Begin::a End::b tags…)\nGraphConnect(Enum::list Edge::from Edge::to Begin::a End::b tags…)\n" +
		"GraphConnect(places Route::n [Distance::Dim:D] [X::x Y::y] [Metric::logical])",
	Help:     "Lists every path from Begin to End that repeats no node, or with Route gives a round trip through places, as their positions in the list.",
	Examples: example(`= GraphConnect((Int2:<1 2> Int2:<2 3> Int2:<1 3>) Begin::1 End::3)`, `List:(List:(Int:1 Int:2 Int:3) List:(Int:1 Int:3))`),
	Max:      1,
	Params:   graphParams, Run: connect,
}

// A connection is one call of GraphConnect. Its points are tags, and are the zero Point where not given.
type connection struct {
	c       *eval.Ctx
	source  *point.List
	filters []point.Point

	edges                             []point.Point
	goals                             []goal
	begin, end, oneWay, depth, result point.Point

	route, distance, x, y, metric point.Point
}

// A goal is a Minimum or Maximum tag.
type goal struct {
	tag   point.Point
	least bool
}

var graphParams = eval.Declare(func(n *connection) []eval.Param {
	return []eval.Param{
		eval.Action("list", n, (*connection).setSource, "edges as Int2 points; for Route, places that are Int2, geographic, or at X:: and Y::"),
		eval.Action("Enum::list", n, (*connection).setSource, "the same, or the points for which Edge:: is evaluated"),
		eval.RawArgs("If::test, While::test, Until::test, AWhile::test", &n.filters, "choose the list's points, as in Enum"),
		eval.RawArgs("Context::p, ContextP::list, Parent::p, PIf::test", &n.filters, "prepare each of the list's points, as in Enum"),
		eval.RawArgs("Edge::node", &n.edges, "one end of an edge, evaluated for each point of the list"),
		eval.RawArg("OneWay::test", &n.oneWay, "an edge that passes the test does not go both ways"),
		eval.RawArg("Begin::a", &n.begin, "the node where paths start").Of("an integer"),
		eval.RawArg("End::b", &n.end, "the node where they end").Of("an integer"),
		eval.RawArg("Depth::n", &n.depth, "the most nodes in a path").Of("an integer"),
		eval.RawArg("Result::n", &n.result, "the most paths").Of("an integer"),
		eval.Action("Minimum::weight, Minimum?", n, goalOf(true), "gives instead (total path) for the path of least weight, or with ? of fewest nodes"),
		eval.Action("Maximum::weight, Maximum?", n, goalOf(false), "the same for the greatest"),
		eval.RawArg("Route::n, Route?", &n.route, "gives a shortest round trip for up to 12 places, and else the best of n attempts"),
		eval.RawArg("X::x", &n.x, "a place's first coordinate, evaluated for each"),
		eval.RawArg("Y::y", &n.y, "a place's second coordinate"),
		eval.RawArg("Distance::Dim:D", &n.distance, "puts the trip's length in the context, in kilometres for geographic places"),
		eval.RawArg("Metric::FALSE", &n.metric, "makes that length miles"),
	}
})

func (n *connection) setSource(arg point.Point) (err error) {
	if n.source != nil {
		return eval.Failf("want one list of edges or places")
	}
	n.source, err = n.c.AsList(arg)
	return err
}

func goalOf(least bool) func(*connection, point.Point) error {
	return func(n *connection, tag point.Point) error {
		n.goals = append(n.goals, goal{tag, least})
		return nil
	}
}

func connect(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	n := &connection{c: c}
	if err := graphParams.Read(c, args, n); err != nil {
		return none, err
	}
	switch {
	case n.source == nil:
		return none, eval.Failf("want a list of edges or places, or Enum::")
	case n.route.Valid() && (anyGiven(n.begin, n.end, n.oneWay, n.depth, n.result) || n.edges != nil || n.goals != nil):
		return none, eval.Failf("Route visits every place, and takes none of the tags for paths")
	case n.route.Valid():
		return n.tour()
	case anyGiven(n.distance, n.x, n.y, n.metric):
		return none, eval.Failf("Distance::, X::, Y:: and Metric:: need Route::")
	case !n.begin.Valid() || !n.end.Valid():
		return none, eval.Failf("want both Begin:: and End::, or Route::")
	case len(n.edges) == 1:
		return none, eval.Failf("want an Edge:: for each end of an edge")
	}
	return n.paths()
}

func anyGiven(tags ...point.Point) bool { return slices.ContainsFunc(tags, point.Point.Valid) }

// limit reads a tag that holds a number above 0, if it was given.
func (n *connection) limit(tag point.Point, otherwise int) (int, error) {
	if !tag.Valid() || tag.Tag().Asks() {
		return otherwise, nil
	}
	return asPositive(n.c, tag)
}

func (n *connection) node(arg point.Point) (int64, error) {
	p, err := n.c.Body(arg.Tag().Value)
	if p = p.Open(); err == nil && (!p.IsSingle() || !p.Type().IsIntegral()) {
		err = eval.Wrong(arg, p, "an integer")
	}
	return p.Int(), err
}

func (n *connection) search() (s graph.Search, err error) {
	s.Poll = n.c.Poll
	if s.Begin, err = n.node(n.begin); err != nil {
		return s, err
	}
	if s.End, err = n.node(n.end); err != nil {
		return s, err
	}
	if s.MaxNodes, err = n.limit(n.depth, 0); err != nil {
		return s, err
	}
	s.MaxPaths, err = n.limit(n.result, 0)
	return s, err
}

// addEdges adds those of one element of the source.
func (n *connection) addEdges(g *graph.Graph, p point.Point) (err error) {
	nodes := make([]int64, max(len(n.edges), 2))
	weights := make([]float64, len(n.goals))
	nodes[0], nodes[1] = p.Pair()
	if n.edges == nil && !p.Is(point.Int2) {
		return eval.Want(p, "an Int2 point for an edge, or else Edge:: tags")
	}
	for i, edge := range n.edges {
		if nodes[i], err = n.node(edge); err != nil {
			return err
		}
	}
	for i, goal := range n.goals {
		weight := point.IntNumber(1)
		if !goal.tag.Tag().Asks() {
			if weight, err = n.c.Measure(goal.tag); err != nil {
				return err
			}
		}
		weights[i] = weight.Float()
	}
	oneWay := false
	if n.oneWay.Valid() {
		oneWay, err = n.c.Holds(n.oneWay)
	}
	for i, to := range nodes[1:] {
		g.Add(nodes[i], to, weights)
		if !oneWay {
			g.Add(to, nodes[i], weights)
		}
	}
	return err
}

func (n *connection) paths() (none point.Point, err error) {
	c, g := n.c, new(graph.Graph)
	s, err := n.search()
	if err == nil {
		err = loop.Select(c, n.source, n.filters, func(p point.Point, _ int) error { return n.addEdges(g, p) })
	}
	var paths []graph.Path
	if err == nil && n.goals == nil {
		paths, err = g.Paths(s)
	}
	for i := 0; i < len(n.goals) && err == nil; i++ {
		var best graph.Path
		best, err = g.Best(s, i, n.goals[i].least)
		if n.goals[i].tag.Tag().Asks() {
			best.Weight++ // there is one more node than edges
		}
		paths = append(paths, best)
	}
	if err != nil {
		return none, err
	}
	if len(paths) == 0 || paths[0].Nodes == nil {
		return none, eval.Failf("there is no path from %d to %d", s.Begin, s.End)
	}
	results := make([]point.Point, len(paths))
	for i, path := range paths {
		results[i] = c.List.List(listOf(len(path.Nodes), func(k int) point.Point { return c.Int.Int(path.Nodes[k]) }))
		if n.goals != nil {
			results[i] = c.MakeList(c.Num.Real(path.Weight), results[i])
		}
	}
	return c.MakeList(results...), nil
}

// places holds the stops of a tour: on the globe, or else on a plane.
type places struct {
	positions []int
	globe     []geo.Coord
	plane     [][2]float64
}

func (n *connection) places() (all places, err error) {
	var first point.Point
	err = loop.Select(n.c, n.source, n.filters, func(p point.Point, position int) error {
		all.positions = append(all.positions, position)
		if !first.Valid() {
			first = p
		}
		switch {
		case p.Type() != first.Type():
			return eval.Want(p, "a place of type "+first.Type().String()+", like the first")
		case p.Is(point.Geo):
			all.globe = append(all.globe, p.Coord())
		case p.Is(point.Int2):
			x, y := p.Pair()
			all.plane = append(all.plane, [2]float64{float64(x), float64(y)})
		case !n.x.Valid() || !n.y.Valid():
			return eval.Want(p, "an Int2 or geographic point, or else X:: and Y::")
		default:
			x, err := n.c.Measure(n.x)
			if err != nil {
				return err
			}
			y, err := n.c.Measure(n.y)
			all.plane = append(all.plane, [2]float64{x.Float(), y.Float()})
			return err
		}
		return nil
	})
	if err == nil && all.positions == nil {
		err = eval.Failf("there are no places to visit")
	}
	return all, err
}

func (n *connection) tour() (none point.Point, err error) {
	const defaultAttempts, kilometre, mile = 10, 1000, 1609.344
	c, metric := n.c, true
	var lengthDim *point.Dim
	attempts, err := n.limit(n.route, defaultAttempts)
	if err == nil && n.metric.Valid() {
		metric, err = c.AsBool(n.metric)
	}
	if err == nil && n.distance.Valid() {
		lengthDim, err = c.AsDim(n.distance)
	}
	if err != nil {
		return none, err
	}
	all, err := n.places()
	if err != nil {
		return none, err
	}
	order, length, err := graph.Places{Count: len(all.positions), Poll: c.Poll, Distance: func(a, b int) float64 {
		switch {
		case all.globe == nil:
			return math.Hypot(all.plane[a][0]-all.plane[b][0], all.plane[a][1]-all.plane[b][1])
		case metric:
			return all.globe[a].Distance(all.globe[b]) / kilometre
		}
		return all.globe[a].Distance(all.globe[b]) / mile
	}}.Tour(attempts)
	if err == nil && lengthDim != nil {
		var total point.Point
		if total, err = lengthDim.FromNumber(point.RealNumber(length)); err == nil {
			err = c.SetGlobal(total)
		}
	}
	return c.List.List(listOf(len(order), func(i int) point.Point { return c.Int.Int(int64(all.positions[order[i]])) })), err
}
