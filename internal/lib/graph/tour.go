package graph

import (
	"math"
	"math/rand/v2"
	"slices"
)

// maxExact is the most places for which Tour finds a shortest tour.
const maxExact = 12

// Places are numbered from 0, and are as far apart in either direction.
type Places struct {
	Count    int
	Distance func(a, b int) float64
	Poll     func() error
}

// Tour gives a round trip that starts at place 0, in the direction that makes its second place
// smaller than its last, and its length. For up to 12 places it is a shortest one. Beyond that it
// is the best of the given number of attempts, and the same every time.
func (p Places) Tour(attempts int) (order []int, length float64, err error) {
	if p.Count <= 2000 {
		p.Distance = p.tabulated()
	}
	if p.Count <= maxExact {
		order = p.shortest()
	} else if order, err = p.good(attempts); err != nil {
		return nil, 0, err
	}
	if len(order) > 2 && order[1] > order[len(order)-1] {
		slices.Reverse(order[1:])
	}
	return order, p.length(order), nil
}

func (p Places) tabulated() func(a, b int) float64 {
	n := p.Count
	table := make([]float64, n*n)
	for a := range n {
		for b := range a {
			d := p.Distance(a, b)
			table[a*n+b], table[b*n+a] = d, d
		}
	}
	return func(a, b int) float64 { return table[a*n+b] }
}

func (p Places) length(order []int) (total float64) {
	for i, place := range order {
		total += p.Distance(place, order[(i+1)%len(order)])
	}
	return total
}

// shortest is the method of Held and Karp. Of equal tours it gives the first in order of their places.
func (p Places) shortest() []int {
	n := p.Count
	all := 1<<n - 1
	home := make([]float64, (all+1)*n) // by the set visited and the present place, the shortest way through the rest
	best := func(visited, at int) (next int, length float64) {
		if visited == all {
			return 0, p.Distance(at, 0)
		}
		for to := 1; to < n; to++ {
			if visited>>to&1 != 0 {
				continue
			}
			if d := p.Distance(at, to) + home[(visited|1<<to)*n+to]; next == 0 || d < length-slack(length) {
				next, length = to, d
			}
		}
		return next, length
	}
	for visited := all; visited > 0; visited -= 2 {
		for at := range n {
			_, home[visited*n+at] = best(visited, at)
		}
	}
	order := make([]int, n)
	for i, visited := 1, 1; i < n; i++ {
		order[i], _ = best(visited, order[i-1])
		visited |= 1 << order[i]
	}
	return order
}

// good untangles the tour that always goes to the nearest place. Each further attempt exchanges two stretches of the best so far, and untangles that.
func (p Places) good(attempts int) ([]int, error) {
	best, err := p.nearestFirst()
	if err == nil {
		err = p.untangle(best)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for ; attempts > 1 && err == nil; attempts-- {
		cuts := random.Perm(p.Count - 1)[:3]
		slices.Sort(cuts)
		a := cuts[0] + 1
		b := cuts[1] + 1
		c := cuts[2] + 1
		trial := slices.Concat(best[:a], best[b:c], best[a:b], best[c:])
		err = p.untangle(trial)
		if p.length(trial) < p.length(best) {
			best = trial
		}
	}
	return best, err
}

func (p Places) nearestFirst() ([]int, error) {
	order := make([]int, p.Count)
	for i := range order {
		order[i] = i
	}
	for i := 1; i < len(order); i++ {
		nearest, least := i, math.Inf(1)
		for j := i; j < len(order); j++ {
			if d := p.Distance(order[i-1], order[j]); d < least {
				nearest, least = j, d
			}
		}
		order[i], order[nearest] = order[nearest], order[i]
		if err := p.Poll(); err != nil {
			return nil, err
		}
	}
	return order, nil
}

// untangle reverses stretches of a tour, and moves single places, for as long as that shortens it.
func (p Places) untangle(order []int) error {
	n, d := len(order), p.Distance
	for improved := true; improved; {
		improved = false
		for i := 1; i < n-1; i++ {
			for j := i + 1; j < n; j++ {
				before := order[i-1]
				first := order[i]
				second := order[i+1]
				last := order[j]
				after := order[(j+1)%n]
				old := d(before, first) + d(last, after)
				if d(before, last)+d(first, after) < old-slack(old) {
					slices.Reverse(order[i : j+1])
					improved = true
				} else {
					old += d(first, second)
					if d(before, second)+d(last, first)+d(first, after) < old-slack(old) {
						copy(order[i:], order[i+1:j+1])
						order[j], improved = first, true
					}
				}
			}
			if err := p.Poll(); err != nil {
				return err
			}
		}
	}
	return nil
}
