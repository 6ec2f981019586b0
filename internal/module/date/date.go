// Package date holds the modules for dates, places and units: DTInfo, Geo, Locale
// and UOM. They read arguments and shape results; the rules themselves are in
// packages chrono, calendar and geo, and in the unit files of package point.
package date

import "github.com/v4lang/v4lang/internal/lang/eval"

// Family lists the modules.
var Family = eval.Family{
	Name:    "Dates, places and units",
	Modules: []*eval.Module{dtInfoModule, geoModule, localeModule, uomModule},
}
