package eval

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// CopyTo makes a new runtime, with the same families of modules, a session of this one: it gets the dimensions, bindings,
// records and context. The two share what is large and never changes, and may then be used side by side.
// No evaluation may be in progress in either, and this one must keep its areas open while the session is used.
func (c *Ctx) CopyTo(to *Ctx) error {
	copier := point.NewCopier(c.Space, to.Space, func(what string) point.Point {
		return to.MakeExpr(&point.Expr{Op: point.OpNative, Module: "Session", Native: lostValue(what), Args: []point.Point{to.None}})
	})
	c.Areas.CopyTo(to.Areas, copier)
	for _, slot := range c.slots {
		if p := copier.Point(slot.Point); p.Valid() && p.Dim().ID != slot.Point.Dim().ID {
			copier.Fail(Failf("the context holds %s, which belongs to its run; take it out with Context", slot.Point))
		} else if p.Valid() {
			to.Set(p)
			to.slots[p.Dim().ID].Since = slot.Since
		}
	}
	to.insertions = c.insertions
	to.hasTotals = c.hasTotals
	to.PointMax = c.PointMax
	to.UserOptions = c.UserOptions
	to.Guard.Forbidden |= c.Guard.Forbidden
	to.ReadSettings.Rules = slices.Clone(c.ReadSettings.Rules)
	to.ReadSettings.BindContext = copier.Points(c.ReadSettings.BindContext)
	c.copyLookups(to, copier)
	for name, entry := range c.Modules.byName {
		own := to.Modules.byName[name]
		if own == nil {
			continue
		}
		own.Hidden = entry.Hidden
		if entry.locked {
			to.Lock(own.Module, true)
		}
	}
	return copier.Err
}

// copyLookups copies the flattened points and the projections.
func (c *Ctx) copyLookups(to *Ctx, copier *point.Copier) {
	entries := func(from map[point.Key][]point.Point) map[point.Key][]point.Point {
		copied := make(map[point.Key][]point.Point, len(from))
		for key, points := range from {
			copied[copier.Key(key)] = copier.Points(points)
		}
		return copied
	}
	to.Flats = Flats{parts: entries(c.Flats.parts), dims: copier.Dims(c.Flats.dims)}
	to.projections = make(map[[2]*point.Dim]*Projection, len(c.projections))
	for dims, projection := range c.projections {
		copied := *projection
		copied.Entries, copied.Default = entries(projection.Entries), copier.Point(projection.Default)
		to.projections[[2]*point.Dim{copier.Dim(dims[0]), copier.Dim(dims[1])}] = &copied
	}
}

// A lostValue stands in a session for a value that could not be copied. No fallback may take its place.
type lostValue string

// Apply implements point.Native.
func (what lostValue) Apply(point.Point) (point.Point, error) {
	return point.Point{}, Fatalf("%s belongs to the run that made it, so a session cannot use it; bind the expression that makes it, and not its value", string(what))
}

// ForgetWarnings lets each place have its warning again.
func (c *Ctx) ForgetWarnings() { clear(point.State[warnedPlaces](c.Space).places) }
