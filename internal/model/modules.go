package model

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const someSales = "Eval Echo(\"Day,Region,Qty\\n2024-03-05,East,4\\n2025-03-09,East,6\\n2025-04-01,West,5\") >sales.csv\nLoad \"sales.csv\" As Sale\n"

// Family is Total and Period.
var Family = eval.Family{Name: "Measures", Setup: func(c *eval.Ctx) { Of(c) }, Modules: []*eval.Module{
	{
		Name: "Total", Usage: "Total([Records..] term [If::test])\nTotal(Records.. [If::test])\nTotal([Records..] Operation::term [With::u] [If::test])",
		Help: "Gathers the records that agree with the context: each point on one of their fields, loaded, computed or linked, is a filter. " +
			"It sums the term, or without one counts the records. Empty cells of a loaded field are left out; any other failure is an error. " +
			"Bind a Total to a name, and Show it by any axes.",
		Examples: []eval.Example{{
			Source: someSales + "[Units] Total(Sale.Qty)\n= [Units | Region:East]\n= Total(Median::Sale.Qty)", Output: "Int:10\nNum:5",
		}},
		Max: 2, Raw: eval.RawAll, Yields: true,
		Params: totalParams,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			m := Of(c)
			measure, err := m.measureOf(c.Calling(), args)
			if err != nil {
				return point.Point{}, err
			}
			return m.total(measure)
		},
		Reads: func(c *eval.Ctx, call *point.Expr, r *eval.Reads) { Of(c).addReads(call, r) },
	},
	{
		Name: "Period", Usage: "Period(e Back::Year)\nPeriod(e Back::(3 Month))\nPeriod(e ToDate::Year)\nPeriod(e Last::(3 Month))",
		Help: "Evaluates e in another period than the context's dates give. " +
			"The units are Day, Week, Month, Quarter and Year. It fails if the context has no date, or its dates have gaps.",
		Examples: []eval.Example{{
			Source: someSales + "[Before] Period(Total(Sale.Qty) Back::Year)\n= [Before | UMonth:202503]", Output: "Int:4",
		}},
		Min: 1, Max: 1, Raw: eval.RawAll, Yields: true, Params: periodTags,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return Of(c).inPeriod(args) },
		Reads: func(c *eval.Ctx, call *point.Expr, r *eval.Reads) {
			for _, d := range Of(c).DateDims() {
				r.AddDim(d)
			}
			for _, arg := range call.Args {
				r.Add(arg)
			}
		},
	},
}}
