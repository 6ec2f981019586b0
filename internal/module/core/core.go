// Package core holds the modules of the language itself: choosing and sequencing, the context,
// bindings, making points and expressions, aggregates and areas.
package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{Name: "Core", Modules: slices.Concat(
	choosing, sequencing, failing, counting, binding, evaluatingText, formulas,
	makingExpressions, makingPoints, optimizing, dimensions, aggregates, areas,
)}

// equal is the relation that has no name of its own, as D:5 needs no sign.
const equal point.Rel = 0

func isTag(p point.Point) bool { return p.Tag() != nil }
