package list

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/loop"
	"github.com/v4lang/v4lang/internal/store/point"
)

var clusterModule = &eval.Module{
	Name:  "DMCluster",
	Usage: "DMCluster(list Shell::Dim:S Distance::d Threshold::t Index::first Bind::[p…] [Average? | Average::n | Minimum? | Maximum?])",
	Help: "Groups points in one pass. Distance is evaluated with a point in the context and a cluster's member under S. The point joins " +
		"the nearest cluster within Threshold, or starts a new one. A cluster's distance is the mean over its members, or over its first " +
		"n, or that of its nearest or farthest. Clusters are numbered from Index; [p… number] is bound to each one's members, and the " +
		"result lists the numbers. While is ignored.",
	Examples: example("Eval DMCluster((1 2 10 3) Shell::Dim:UDim Distance::Abs({Int* - UDim*}) Threshold::3 Index::1 Bind::Near)\n= [Near 1]",
		"List:(Int:1 Int:2 Int:3)"),
	Min: 1, Max: 1, Tags: "Shell:: Distance:: Threshold:: Index:: Bind:: Average? Average:: Minimum? Maximum? While::", Run: cluster,
}

// A clustering is one call of DMCluster.
type clustering struct {
	c         *eval.Ctx
	source    *point.List
	shell     *point.Dim
	distance  point.Point // the tag
	threshold float64
	number    point.Point // of the first cluster
	bind      []point.Point
	measure   string
	sampled   int // how many of a cluster's members count

	clusters [][]point.Point
}

func cluster(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	g := &clustering{c: c, threshold: math.NaN(), sampled: math.MaxInt}
	var bind point.Point
	for _, arg := range args {
		if isTag(arg, "Bind") {
			bind = arg
		} else if err := g.read(arg); err != nil {
			return none, err
		}
	}
	if g.shell == nil || !g.distance.Valid() || math.IsNaN(g.threshold) || !g.number.Valid() || !bind.Valid() {
		return none, eval.Failf("want all of Shell::, Distance::, Threshold::, Index:: and Bind::")
	}
	if g.bind, err = c.BindTarget(bind, g.number.Dim()); err != nil {
		return none, err
	}
	if err := loop.Select(c, g.source, nil, g.place); err != nil {
		return none, err
	}
	if g.clusters == nil {
		return none, eval.Failf("the list is empty")
	}
	var numbers []point.Point
	for _, members := range g.clusters {
		if err := c.BindPoints(append(g.bind, g.number), c.MakeList(members...), eval.BindOptions{}); err != nil {
			return none, err
		}
		numbers, g.number = append(numbers, g.number), eval.NextIndex(g.number)
	}
	return c.MakeList(numbers...), nil
}

func (g *clustering) read(arg point.Point) (err error) {
	t := arg.Tag()
	if t == nil {
		g.source, err = g.c.AsList(arg)
		return err
	}
	switch t.Name {
	case "Shell":
		g.shell, err = g.c.AsShell(arg)
	case "Distance":
		g.distance = arg
	case "Threshold":
		g.threshold, err = g.c.AsReal(arg)
	case "Index":
		g.number, err = g.c.IndexStart(arg)
	case "Average", "Minimum", "Maximum":
		if g.measure, g.sampled = t.Name, math.MaxInt; !t.Asks() {
			g.sampled, err = asPositive(g.c, arg)
		}
	}
	return err
}

// place adds the point that is in the context to the nearest cluster, or to a new one.
func (g *clustering) place(p point.Point, _ int) error {
	nearest, least := len(g.clusters), math.Inf(1)
	for i, members := range g.clusters {
		d, err := g.distanceTo(members[:min(len(members), g.sampled)])
		if err != nil {
			return err
		}
		if d <= g.threshold && d < least {
			nearest, least = i, d
		}
	}
	if nearest == len(g.clusters) {
		g.clusters = append(g.clusters, nil)
	}
	g.clusters[nearest] = append(g.clusters[nearest], p)
	return nil
}

func (g *clustering) distanceTo(members []point.Point) (float64, error) {
	total, least, most := 0.0, math.Inf(1), math.Inf(-1)
	for _, member := range members {
		g.c.Set(g.shell.Wrap(member))
		n, err := g.c.Measure(g.distance)
		if err != nil {
			return 0, err
		}
		total, least, most = total+n.Float(), min(least, n.Float()), max(most, n.Float())
	}
	switch g.measure {
	case "Minimum":
		return least, nil
	case "Maximum":
		return most, nil
	}
	return total / float64(len(members)), nil
}
