package bind

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// A Site caches, for one place that asks, the shapes that can answer.
type Site struct {
	version  uint64 // of the index when shapes was listed; 0 forces a new list
	name     int64  // the name for which it was listed
	nameAt   int    // the position of NId among the required dimensions, or -1
	probes   []probe
	shapes   []*Shape // highest rank first
	required []int32

	// Verdict is that of the latest Find.
	Verdict Verdict
	// Trusted says that no more differences are wanted. See Trust.
	Trusted bool

	careful  bool // some shape is strict
	thorough bool // some shape has rules that do not go by weight
	wary     bool // an answer may differ from that of Set Strict
	matches  []*Binding
}

// Trust stops the site from looking for differences, once one has been told of.
func (site *Site) Trust() {
	site.Trusted = true
	site.version = 0
}

// A probe is one of a site's best shapes, where a hit is sure to be the winner.
type probe struct {
	shape   *Shape
	class   *point.Class // of the shape's one exact value; nil if it has none
	given   int          // the position of that value among the required points, or -1 if the context holds it
	present []int32      // the dimensions, other than the required ones, on which the context must have a point
}

// Require says on which dimensions, by ID, a binding must have points.
func (site *Site) Require(dims []int32) {
	if !slices.Equal(dims, site.required) {
		site.required, site.version = append(site.required[:0], dims...), 0
	}
}

// Required lists the dimensions given to Require.
func (site *Site) Required() []int32 { return slices.Clone(site.required) }

// Clone returns a site that requires the same dimensions.
func (site *Site) Clone() Site { return Site{required: site.Required()} }

// refresh lists the site's shapes anew, and makes probes of the leading ones that Peek can trust.
func (ix *Index) refresh(site *Site, name int64) {
	site.shapes = ix.candidates(site.shapes[:0], name, site.required)
	site.version, site.name = ix.version, name
	site.nameAt = slices.Index(site.required, ix.names)
	site.probes = site.probes[:0]
	site.Verdict = Verdict{}
	site.judge()
	for i, s := range site.shapes {
		if !s.simple || site.thorough || site.wary && s.isUnnamedField(site.required) || s.rank >= timed || i+1 < len(site.shapes) && site.shapes[i+1].rank == s.rank {
			break
		}
		p := probe{shape: s, class: s.class}
		if s.class != nil {
			p.given = slices.Index(site.required, s.class.Slot)
		}
		for _, id := range s.present {
			if !slices.Contains(site.required, id) {
				p.present = append(p.present, id)
			}
		}
		site.probes = append(site.probes, p)
	}
}

// Find returns the best match in the context, or nil.
func (ix *Index) Find(site *Site, ctx Context) (winner *Binding) {
	if name := nameCode(ctx[ix.names].Point); name == anyName {
		return append(ix.Matches(site.required, ctx, false), nil)[0]
	} else if site.version != ix.version || site.name != name {
		ix.refresh(site, name)
	}
	if site.careful || site.wary {
		return site.contest(ctx)
	}
	rank := 0
	for _, s := range site.shapes {
		if s.rank < rank {
			break
		}
		if b := s.find(ctx); b != nil && (winner == nil || Rank(b, winner, ctx) < 0) {
			winner, rank = b, s.rank
		}
	}
	return winner
}

// Peek returns what Find would once the required points were written to the context, which spares
// the caller that where the winner's value is a constant. It returns nil if it cannot tell.
func (ix *Index) Peek(site *Site, required []point.Point, ctx Context) *Binding {
	if site.version != ix.version {
		return nil
	}
	name := &ctx[ix.names].Point
	if site.nameAt >= 0 {
		name = &required[site.nameAt]
	}
	if nameCode(*name) != site.name {
		return nil
	}
probing:
	for i := range site.probes {
		p := &site.probes[i]
		for _, id := range p.present {
			if !ctx[id].Point.Valid() {
				continue probing
			}
		}
		var h uint64
		if p.class != nil {
			value := &ctx[p.class.Slot].Point
			if p.given >= 0 {
				value = &required[p.given]
			}
			if !value.Valid() {
				continue
			} else if value.Class() != p.class {
				return nil
			}
			h = uint64(value.Int())
		}
		for b := *p.shape.bucket(h); b != nil; b = b.next {
			if b.hash == h {
				return b
			}
		}
		if p.shape.tables != nil {
			return nil
		}
	}
	return nil
}
