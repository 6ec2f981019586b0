package math

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Load makes a column Integer if it happens to hold no fraction, and arithmetic on such a dimension drops fractions.
// As the program never asked for that, it draws a warning. The warning goes by types, so that Tally's two ways agree.

// A loss is a way of dropping fractions on a dimension.
type loss struct {
	what string
	dim  *point.Dim
}

func isLoadedInt(d *point.Dim) bool { return d.Has(point.Loaded) && d.Type == point.Integer }

// warnOfLoss warns, once in a run, that a result on d has no fraction.
func warnOfLoss(c *eval.Ctx, d *point.Dim, what, cure string) {
	if !isLoadedInt(d) {
		return
	}
	warned := point.State[map[loss]bool](c.Space)
	if (*warned)[loss{what, d}] {
		return
	} else if *warned == nil {
		*warned = map[loss]bool{}
	}
	(*warned)[loss{what, d}] = true
	c.Warn("%s %s drops its fraction, as that column was loaded as whole numbers; to keep it, %sput Dim %[2]s Real before the Load", what, d.Name, cure)
}
