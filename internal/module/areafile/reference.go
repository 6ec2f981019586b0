package areafile

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// misled holds the dimensions that CheckReferences has warned of.
type misled struct{ dims []*point.Dim }

// CheckReferences warns, once for each dimension, if a value just stored in a will not lead back to its record.
func CheckReferences(c *eval.Ctx, a *area.Area, values []point.Point) {
	for _, p := range values {
		if !p.Is(point.AggRef) || !a.Misleads(p) {
			continue
		}
		warned := point.State[misled](c.Space)
		if !slices.Contains(warned.dims, p.Dim()) {
			warned.dims = append(warned.dims, p.Dim())
			c.Warn("%s is stored without its area, and more than one area has records on %s, so it will not lead back to this one; store a key of the record instead", p, p.Dim().Name)
		}
	}
}
