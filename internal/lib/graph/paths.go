// Package graph finds paths through a graph, and short tours of a set of places. It knows nothing of V4.
// Both searches can be long, so each takes a function that it calls now and then, and stops at its first error.
package graph

import (
	"cmp"
	"container/heap"
	"errors"
	"math"
	"slices"
)

// A Graph has numbered nodes, and one-way edges that each carry the same number of weights. The zero Graph is empty.
type Graph struct {
	index   map[int64]int
	names   []int64
	out, in [][]edge
	known   map[[2]int]bool
}

type edge struct {
	other   int
	weights []float64
}

func (g *Graph) node(name int64) int {
	i, ok := g.index[name]
	if !ok {
		i = len(g.names)
		g.index[name] = i
		g.names = append(g.names, name)
		g.out = append(g.out, nil)
		g.in = append(g.in, nil)
	}
	return i
}

// Add adds an edge, unless there is one already from the first node to the second. It keeps the weights.
func (g *Graph) Add(from, to int64, weights []float64) {
	if g.index == nil {
		g.index, g.known = map[int64]int{}, map[[2]int]bool{}
	}
	if a, b := g.node(from), g.node(to); !g.known[[2]int{a, b}] {
		g.known[[2]int{a, b}] = true
		g.out[a], g.in[b] = append(g.out[a], edge{b, weights}), append(g.in[b], edge{a, weights})
	}
}

// A Search covers the paths from Begin to End that repeat no node, in ascending order of their nodes compared one by one.
type Search struct {
	Begin, End int64
	MaxNodes   int // in a path; 0 for no limit
	MaxPaths   int // the first so many; 0 for all
	Poll       func() error
}

// A Path is its nodes, and the total of one of its edges' weights.
type Path struct {
	Nodes  []int64
	Weight float64
}

// Paths lists all that the search covers, without weights.
func (g *Graph) Paths(s Search) (paths []Path, err error) {
	w := g.walker(s, func(edge) float64 { return 0 })
	if w == nil {
		return nil, nil
	}
	const maxNodesHeld = 1 << 26
	held := 0
	err = w.run(func(p Path) error {
		paths, held = append(paths, p), held+len(p.Nodes)
		if held > maxNodesHeld {
			return errors.New("there are too many paths to list")
		}
		return nil
	})
	return paths, err
}

// Best is the first of the search's paths with the least, or the greatest, total of the nth weight. It has no nodes if there is no path.
func (g *Graph) Best(s Search, nth int, least bool) (best Path, err error) {
	w := g.walker(s, func(e edge) float64 { return e.weights[nth] })
	if w == nil {
		return best, nil
	}
	// With no negative weight, the lightest way on from each node rules out nearly every path unseen.
	if least && s.MaxPaths == 0 && !slices.ContainsFunc(g.out, func(edges []edge) bool {
		return slices.ContainsFunc(edges, func(e edge) bool { return e.weights[nth] < 0 })
	}) {
		w.toGo = g.distancesTo(w.end, w.weigh)
		if s.MaxNodes == 0 {
			w.bound = w.toGo[w.begin] + slack(w.toGo[w.begin])
		}
	}
	err = w.run(func(p Path) error {
		gain := p.Weight - best.Weight
		if least {
			gain = -gain
		}
		if best.Nodes == nil || gain > slack(best.Weight) {
			best, w.bound = p, p.Weight-slack(p.Weight)
		}
		return nil
	})
	return best, err
}

// slack is the difference from x that may be only rounding error.
func slack(x float64) float64 { return math.Abs(x)*1e-12 + math.SmallestNonzeroFloat64 }

// A walker is a depth-first search in progress.
type walker struct {
	Search
	g          *Graph
	begin, end int
	weigh      func(edge) float64
	hops       []float64 // the fewest edges from each node to the end
	toGo       []float64 // if set, the least weight from each node to the end
	bound      float64   // with toGo, the weight above which a path is of no interest
}

// walker returns nil if either end is not in the graph.
func (g *Graph) walker(s Search, weigh func(edge) float64) *walker {
	begin, ok1 := g.index[s.Begin]
	end, ok2 := g.index[s.End]
	if !ok1 || !ok2 {
		return nil
	}
	for _, edges := range g.out {
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(g.names[a.other], g.names[b.other]) })
	}
	hops := g.distancesTo(end, func(edge) float64 { return 1 })
	return &walker{Search: s, g: g, begin: begin, end: end, weigh: weigh, hops: hops, bound: math.MaxFloat64}
}

func (w *walker) run(found func(Path) error) error {
	type stop struct {
		node, tried int
		weight      float64
	}
	path, onPath := []stop{{node: w.begin}}, make([]bool, len(w.g.names))
	maxNodes := float64(cmp.Or(w.MaxNodes, len(w.g.names)))
	for round, count := 1, 0; len(path) > 0; round++ {
		if round%(1<<16) == 0 {
			if err := w.Poll(); err != nil {
				return err
			}
		}
		at := &path[len(path)-1]
		if at.node == w.end {
			p := Path{Weight: at.weight}
			for _, s := range path {
				p.Nodes = append(p.Nodes, w.g.names[s.node])
			}
			if err := found(p); err != nil {
				return err
			}
			count++
			if count == w.MaxPaths {
				return nil
			}
		}
		if onPath[at.node] = at.node != w.end && at.tried < len(w.g.out[at.node]); !onPath[at.node] {
			path = path[:len(path)-1]
			continue
		}
		e := w.g.out[at.node][at.tried]
		at.tried++
		weight := at.weight + w.weigh(e)
		if !onPath[e.other] && float64(len(path)+1)+w.hops[e.other] <= maxNodes && (w.toGo == nil || weight+w.toGo[e.other] <= w.bound) {
			path = append(path, stop{node: e.other, weight: weight})
		}
	}
	return nil
}

// distancesTo is Dijkstra's method, run backward from end. A node with no way there is infinitely far.
func (g *Graph) distancesTo(end int, weigh func(edge) float64) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(g.names))
	distances[end] = 0
	for pending := (&queue{{end, 0}}); pending.Len() > 0; {
		next := heap.Pop(pending).(reached)
		if next.distance > distances[next.node] {
			continue
		}
		for _, e := range g.in[next.node] {
			if d := next.distance + weigh(e); d < distances[e.other] {
				distances[e.other] = d
				heap.Push(pending, reached{e.other, d})
			}
		}
	}
	return distances
}

type reached struct {
	node     int
	distance float64
}

type queue []reached

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].distance < q[j].distance }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(reached)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
