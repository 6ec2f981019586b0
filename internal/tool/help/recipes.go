package help

import "github.com/v4lang/v4lang/internal/lang/eval"

// A recipe tells how a task is done, under the words that a newcomer would ask for.
type recipe struct {
	words       []string
	usage, help string
	example     eval.Example
}

const someSales = `Eval Echo("Day,Region,Qty\n2024-03-05,East,4\n2025-03-09,East,6\n2025-04-01,West,5") >sales.csv
Load "sales.csv" As Sale
`

var recipes = []recipe{{
	words: []string{"join", "merge", "lookup", "vlookup"},
	usage: "Link Sale To Customer On CustomerId",
	help: "Link joins two kinds of record. The fields of the second become fields of the first, to group by, filter by and compute with. " +
		"See v4 help Link, and for a lookup by ranges or with exceptions, v4 help Rules.",
	example: eval.Example{
		Source: someSales + `Eval Echo("Region,Boss\nEast,Ito\nWest,Roy") >zones.csv
Load "zones.csv" As Zone
Link Sale To Zone On Region
Show Qty By Boss To CSV`,
		Output: "Boss,Qty\nIto,10\nRoy,5",
	},
}, {
	words: []string{"pivot", "crosstab", "group", "groupby", "subtotal"},
	usage: "Show Qty By Region Product\nShow Qty By Region Across UMonth",
	help: "Show makes a row for each value of the fields after By, with subtotals, and a column for each value of the one after Across. " +
		"It sums a field of numbers, and counts the records whose name it is given. See v4 help Show.",
	example: eval.Example{Source: someSales + "Show Qty By Region Across UYear To CSV", Output: "Region,2024,2025\nEast,4,6\nWest,0,5"},
}, {
	words: []string{"rank", "ranking", "top"},
	usage: "Show Qty By Region Sort Qty\nShow Qty By Region Product Top 3\nShow Sale Sort Qty Top 10",
	help: "Sort puts the greatest first. Top keeps that many rows of each group, or that many records. " +
		"For a rank as a number, count those that are ahead, as below. See v4 help Show.",
	example: eval.Example{
		Source: someSales + `Show Units=Qty By Region As Standing
Dim Mine Real
[Standing.. Rank] {1 + [Ahead | Mine:=Standing.Units Standing~]}
[Ahead] Total(Standing.. If::{Standing.Units > Mine*})
Show Standing Region Units Rank To CSV`,
		Output: "Region,Units,Rank\nEast,10,1\nWest,5,2",
	},
}, {
	words: []string{"median", "percentile", "mean", "count", "distinct", "correlation"},
	usage: "Total(Median::Sale.Qty)\nTotal(Percentile::(Sale.Qty 0.9))\nTotal(Average::Sale.Qty)\nTotal(Sale..)\nTotal(UCount::Sale.Region)\nTotal(Correl::(Sale.Qty Sale.Price))",
	help:  "These are operations of Total, which gathers the records that the context selects. In a Show they are right for every row and subtotal. See v4 help Total.",
	example: eval.Example{
		Source: someSales + "Show Sale Middle=Total(Median::Sale.Qty) By Region Totals To CSV",
		Output: "Region,Sale,Middle\nEast,2,5\nWest,1,5\nTotal,3,5",
	},
}, {
	words: []string{"share", "percentage"},
	usage: "[Share] {[Units] % [Units | Region~]}",
	help:  "Region~ takes the region out of the context, so the measure is that of all regions. The operator % gives one number as a percentage of another.",
	example: eval.Example{
		Source: "Set Strict\n" + someSales + "[Units] Total(Sale.Qty)\n[Share] {[Units] % [Units | UYear~]}\nShow Share By UYear NoTotals",
		Output: "Year  Share\n----  -----\n2024  26.67\n2025  73.33",
	},
}, {
	words: []string{"ytd", "lastyear", "running", "rolling"},
	usage: "Period([Units] Back::Year)\nPeriod([Units] ToDate::Year)\nPeriod([Units] ToDate::All)\nPeriod([Units] Last::(3 Month))",
	help:  "Period gives a measure for last year, for the year to date, as a running total, or over a rolling window. See v4 help Period.",
	example: eval.Example{
		Source: someSales + "Show Qty SoFar=Period(Total(Sale.Qty) ToDate::Year) By UMonth To CSV",
		Output: "UMonth,Qty,SoFar\n2024-03,4,4\n2025-03,6,6\n2025-04,5,11",
	},
}, {
	words: []string{"Strict"},
	usage: "Set Strict",
	help: "Start a new program with this. In the rest of its file, arithmetic in braces keeps fractions, / is the real quotient, dividing by zero fails, " +
		"comparisons go by value whatever the dimensions, and a tie between rules is an error unless one lies inside the other. " +
		"Included files keep their own setting. v4 --strict does the same for the prompt and -e.",
	example: eval.Example{Source: "= {7 / 2}\nSet Strict\n= {7 / 2}", Output: "Int:3\nNum:3.5"},
}, {
	words: []string{"Unpivot", "melt", "Rename"},
	usage: "Load file As name Unpivot UMonth Into Field\nLoad file As name Rename Old=New…",
	help: "These are options of Load. Unpivot makes a record of each cell under a heading that reads as a point of the dimension, such as Jan 2025 or 2025-01. " +
		"The record has that point, the cell, and the row's other columns; an empty cell makes none. Rename gives fields other names, so that two files agree.",
	example: eval.Example{
		Source: `Eval Echo("Zone,Jan 2025,Feb 2025\nEast,10,12") >plan.csv
Load "plan.csv" As Plan Rename Zone=Region Unpivot UMonth Into Target
Show Plan To CSV`,
		Output: "Region,UMonth,Target\nEast,2025-01,10\nEast,2025-02,12",
	},
}}
