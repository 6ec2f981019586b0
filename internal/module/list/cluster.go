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
	Help: "Groups points in one pass. Each joins the nearest cluster within the threshold, or starts a new one. " +
		"The result lists the numbers of the clusters.",
	Examples: example("Eval DMCluster((1 2 10 3) Shell::Dim:UDim Distance::Abs({Int* - UDim*}) Threshold::3 Index::1 Bind::Near)\n= [Near 1]",
		"List:(Int:1 Int:2 Int:3)"),
	Min: 1, Max: 1, Params: clusterParams, Run: cluster,
}

var clusterParams = eval.Declare(func(g *clustering) []eval.Param {
	return []eval.Param{
		eval.Arg("list", &g.source, "the points to group"),
		eval.ArgAs("Shell::Dim:S", &g.shell, (*eval.Ctx).AsShell, "the shell under which Distance:: finds a cluster's member"),
		eval.RawArg("Distance::d", &g.distance, "evaluated with a point in the context, and a member under the shell"),
		eval.Arg("Threshold::t", &g.threshold, "the greatest distance at which a point joins a cluster"),
		eval.ArgAs("Index::first", &g.number, (*eval.Ctx).IndexStart, "the number of the first cluster"),
		eval.RawArg("Bind::[p…]", &g.target, "binds [p… number] to each cluster's members"),
		eval.Choice("Average?", &g.linkage, linkage{measure: byMean}, "a cluster's distance is the mean over its members, as is usual"),
		eval.ArgAs("Average::n", &g.linkage, asSampledMean, "a cluster's distance is the mean over its first n members"),
		eval.Choice("Minimum?", &g.linkage, linkage{measure: byNearest}, "a cluster's distance is that of its nearest member"),
		eval.Choice("Maximum?", &g.linkage, linkage{measure: byFarthest}, "a cluster's distance is that of its farthest member"),
		eval.Ignored("While::test", "there is only one pass"),
	}
})

// A clustering is one call of DMCluster.
type clustering struct {
	c         *eval.Ctx
	source    *point.List
	shell     *point.Dim
	distance  point.Point // the tag
	threshold eval.Optional[float64]
	number    point.Point // of the first cluster
	target    point.Point // the Bind:: tag
	linkage   linkage

	clusters [][]point.Point
}

// A linkage says how the distance to a cluster follows from the distances to its members.
type linkage struct {
	measure measure
	sampled int // how many of the members count; 0 for all
}

type measure uint8

const (
	byMean measure = iota
	byNearest
	byFarthest
)

func asSampledMean(c *eval.Ctx, arg point.Point) (linkage, error) {
	n, err := asPositive(c, arg)
	return linkage{measure: byMean, sampled: n}, err
}

func cluster(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	g := &clustering{c: c}
	if err := clusterParams.Read(c, args, g); err != nil {
		return none, err
	}
	if g.shell == nil || !g.distance.Valid() || !g.threshold.Given || !g.number.Valid() || !g.target.Valid() {
		return none, eval.Failf("want all of Shell::, Distance::, Threshold::, Index:: and Bind::")
	}
	bound, err := c.BindTarget(g.target, g.number.Dim())
	if err != nil {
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
		if err := c.BindPoints(append(bound, g.number), c.MakeList(members...), eval.BindOptions{}); err != nil {
			return none, err
		}
		numbers = append(numbers, g.number)
		g.number = eval.NextIndex(g.number)
	}
	return c.MakeList(numbers...), nil
}

// place adds the point that is in the context to the nearest cluster, or to a new one.
func (g *clustering) place(p point.Point, _ int) error {
	nearest, least := len(g.clusters), math.Inf(1)
	for i, members := range g.clusters {
		if n := g.linkage.sampled; n > 0 && n < len(members) {
			members = members[:n]
		}
		d, err := g.distanceTo(members)
		if err != nil {
			return err
		}
		if d <= g.threshold.Value && d < least {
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
	total := 0.0
	least, most := math.Inf(1), math.Inf(-1)
	for _, member := range members {
		g.c.Set(g.shell.Wrap(member))
		n, err := g.c.Measure(g.distance)
		if err != nil {
			return 0, err
		}
		total += n.Float()
		least = min(least, n.Float())
		most = max(most, n.Float())
	}
	switch g.linkage.measure {
	case byNearest:
		return least, nil
	case byFarthest:
		return most, nil
	}
	return total / float64(len(members)), nil
}
