package list

import (
	"math"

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
	Help: "Lists every path from Begin to End that repeats no node. Edges are Int2 points, or the Edge terms for each point of Enum, chosen " +
		"with If, While, Until, AWhile, Context, Parent and PIf; they go both ways unless OneWay. Depth limits a path's nodes, and Result " +
		"the paths. Each Minimum or Maximum gives instead (total path) for the best by that weight, or with ? by its nodes. With Route it " +
		"gives a round trip through places (Int2, geographic, or at X and Y) as their positions: a shortest for up to 12, and else the best " +
		"of n attempts. Distance puts its length in the context, in kilometres for geographic places, or in miles with Metric::FALSE.",
	Examples: example(`= GraphConnect((Int2:<1 2> Int2:<2 3> Int2:<1 3>) Begin::1 End::3)`, `List:(List:(Int:1 Int:2 Int:3) List:(Int:1 Int:3))`),
	Max:      1,
	Tags: "Begin:: End:: Enum:: Edge:: OneWay:: Depth:: Result:: Minimum:: Maximum:: Minimum? Maximum? Route:: Route? Distance:: X:: Y:: Metric:: " +
		"If:: While:: Until:: AWhile:: Context:: ContextP:: Parent:: PIf::",
	Run: connect,
}

// A connection is one call of GraphConnect.
type connection struct {
	c                     *eval.Ctx
	source                *point.List
	filters, edges, goals []point.Point
	tags                  map[string]point.Point // the others, by name
}

func connect(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	n := &connection{c: c, tags: map[string]point.Point{}}
	for _, arg := range args {
		name := "Enum"
		if t := arg.Tag(); t != nil {
			name = t.Name
		}
		switch name {
		case "Enum":
			if n.source != nil {
				return none, eval.Failf("want one list of edges or places")
			}
			if n.source, err = c.AsList(arg); err != nil {
				return none, err
			}
		case "Edge":
			n.edges = append(n.edges, arg)
		case "Minimum", "Maximum":
			n.goals = append(n.goals, arg)
		case "If", "While", "Until", "AWhile", "Context", "ContextP", "Parent", "PIf":
			n.filters = append(n.filters, arg)
		default:
			n.tags[name] = arg
		}
	}
	switch {
	case n.source == nil:
		return none, eval.Failf("want a list of edges or places, or Enum::")
	case n.given("Route") && (n.given("Begin", "End", "OneWay", "Depth", "Result") || n.edges != nil || n.goals != nil):
		return none, eval.Failf("Route visits every place, and takes none of the tags for paths")
	case n.given("Route"):
		return n.tour()
	case n.given("Distance", "X", "Y", "Metric"):
		return none, eval.Failf("Distance::, X::, Y:: and Metric:: need Route::")
	case !n.given("Begin") || !n.given("End"):
		return none, eval.Failf("want both Begin:: and End::, or Route::")
	case len(n.edges) == 1:
		return none, eval.Failf("want an Edge:: for each end of an edge")
	}
	return n.paths()
}

// given reports whether the call has any of the tags.
func (n *connection) given(names ...string) bool {
	for _, name := range names {
		if n.tags[name].Valid() {
			return true
		}
	}
	return false
}

// limit reads a tag that holds a number above 0, if it was given.
func (n *connection) limit(name string, otherwise int) (int, error) {
	if !n.given(name) || n.tags[name].Tag().Asks() {
		return otherwise, nil
	}
	return asPositive(n.c, n.tags[name])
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
	if s.Begin, err = n.node(n.tags["Begin"]); err != nil {
		return s, err
	}
	if s.End, err = n.node(n.tags["End"]); err != nil {
		return s, err
	}
	if s.MaxNodes, err = n.limit("Depth", 0); err != nil {
		return s, err
	}
	s.MaxPaths, err = n.limit("Result", 0)
	return s, err
}

// addEdges adds those of one element of the source.
func (n *connection) addEdges(g *graph.Graph, p point.Point) (err error) {
	nodes, weights, oneWay := make([]int64, max(len(n.edges), 2)), make([]float64, len(n.goals)), false
	if nodes[0], nodes[1] = p.Pair(); n.edges == nil && !p.Is(point.Int2) {
		return eval.Want(p, "an Int2 point for an edge, or else Edge:: tags")
	}
	for i, edge := range n.edges {
		if nodes[i], err = n.node(edge); err != nil {
			return err
		}
	}
	for i, goal := range n.goals {
		weight := point.IntNumber(1)
		if !goal.Tag().Asks() {
			if weight, err = n.c.Measure(goal); err != nil {
				return err
			}
		}
		weights[i] = weight.Float()
	}
	if n.given("OneWay") {
		oneWay, err = n.c.Holds(n.tags["OneWay"])
	}
	for i, to := range nodes[1:] {
		if g.Add(nodes[i], to, weights); !oneWay {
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
		if best, err = g.Best(s, i, isTag(n.goals[i], "Minimum")); n.goals[i].Tag().Asks() {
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
		if all.positions = append(all.positions, position); !first.Valid() {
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
		case !n.given("X") || !n.given("Y"):
			return eval.Want(p, "an Int2 or geographic point, or else X:: and Y::")
		default:
			x, err := n.c.Measure(n.tags["X"])
			if err != nil {
				return err
			}
			y, err := n.c.Measure(n.tags["Y"])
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
	attempts, err := n.limit("Route", defaultAttempts)
	if err == nil && n.given("Metric") {
		metric, err = c.AsBool(n.tags["Metric"])
	}
	if err == nil && n.given("Distance") {
		lengthDim, err = c.AsDim(n.tags["Distance"])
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
