package show_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A generator makes up linked files, and Shows of them.
type generator struct {
	*rand.Rand
	world
	customers map[string]record // what each passes on to its sales
	accounts  []string
}

var (
	regions   = []string{"East", "North", "South", "West", "Nowhere"}
	countries = map[string]string{"East": "Avalon", "North": "Brasil", "South": "Avalon", "West": "Cathay"}
	products  = []string{"Bolts", "Hinges", "Latches", "Nails", "Rivets", "Screws"}
)

const customerCount = 30

const definitions = `Set Strict
Load "areas.csv" As Zone
Load "customers.csv" As Customer
Load "accounts.csv" As Account
Load "sales.csv" As Sale
Load "budget.csv" As Budget Unpivot UMonth Into Target
Link Customer To Zone On Region
Link Sale To Customer On CustomerId
Link Sale To Account On Code
Link Account To Account On ParentCode=Code As Parent Hierarchy
[Markup] 1
[Sale.. Net] {Sale.Qty * Sale.Price * [Markup]}
[Sale.. Size] If({Sale.Qty >= 25} "Large" "Small")
`

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// mostly is text, and one time in n an empty cell.
func (g *generator) mostly(n int, text string) string {
	if g.IntN(n) == 0 {
		return ""
	}
	return text
}

func (g *generator) files(sales int) map[string]string {
	return map[string]string{
		"areas.csv":     "Region,Country\nWest,Cathay\nEast,Avalon\nNorth,Brasil\nSouth,Avalon\n",
		"customers.csv": g.customersFile(),
		"accounts.csv":  g.accountsFile(),
		"sales.csv":     g.salesFile(sales),
		"budget.csv":    g.budgetFile(),
	}
}

func (g *generator) customersFile() string {
	text := "CustomerId,Region,Credit\n"
	g.customers = map[string]record{}
	for i := range customerCount {
		id, credit := strconv.Itoa(100+i), g.IntN(1000)
		var r record
		r.values[region] = g.mostly(10, g.pick(regions...))
		r.values[country] = countries[r.values[region]]
		r.values[isTrusted] = strconv.FormatBool(credit > 400)
		g.customers[id] = r
		text += fmt.Sprintf("%s,%s,%d\n", id, r.values[region], credit)
	}
	return text
}

func (g *generator) accountsFile() string {
	text := "Code,ParentCode\n"
	g.parents = map[string]string{}
	for i := range 8 {
		code := fmt.Sprintf("K%c", 'H'-i)
		if i > 0 {
			g.parents[code] = g.mostly(5, g.pick(g.accounts...))
		}
		g.accounts = append(g.accounts, code)
		text += code + "," + g.parents[code] + "\n"
	}
	return text
}

// salesFile has empty cells, and keys that lead nowhere. Its prices are quarters, so that sums are exact in any order.
func (g *generator) salesFile(rows int) string {
	var b strings.Builder
	b.WriteString("Day,CustomerId,Product,Code,Qty,Price,Rebate\n")
	for i := range rows {
		buyer := g.mostly(20, strconv.Itoa(100+g.IntN(customerCount+2)))
		r := g.customers[buyer]
		r.buyer = buyer
		r.qty = float64(g.IntN(50) - 3)
		r.price = float64(g.IntN(200)) / 4
		r.rebate = blank
		r.values[product] = g.mostly(25, g.pick(products[:5]...))
		r.values[account] = g.mostly(25, g.pick(append(g.accounts[2:], "KZ")...))
		r.values[size] = map[bool]string{true: "Large", false: "Small"}[r.qty >= 25]
		r.values[isLarge] = strconv.FormatBool(r.qty*r.price > 300)
		if i == 0 || g.IntN(3) > 0 {
			r.rebate = float64(g.IntN(5))
			r.values[rebate] = fmt.Sprint(r.rebate)
		}
		day := ""
		if i == 0 || g.IntN(25) > 0 {
			r.day = month(2023, 1).AddDate(0, 0, g.IntN(3*365))
			day = r.day.Format(time.DateOnly)
		}
		fmt.Fprintf(&b, "%s,%s,%s,%s,%g,%.2f,%s\n", day, buyer, r.values[product], r.values[account], r.qty, r.price, r.values[rebate])
		g.sales = append(g.sales, r)
	}
	return b.String()
}

// budgetFile has its months across, and a product that has never sold.
func (g *generator) budgetFile() string {
	text := "Product"
	for i := range 14 {
		text += month(2024, 12+i).Format(",Jan 2006")
	}
	for _, name := range products[2:] {
		text += "\n" + name
		for i := range 14 {
			r := record{day: month(2024, 12+i), qty: float64(g.IntN(900))}
			r.values[product] = name
			cell := g.mostly(4, fmt.Sprint(r.qty))
			if cell != "" {
				g.budget = append(g.budget, r)
			}
			text += "," + cell
		}
	}
	return text + "\n"
}

// A pivot is a made-up Show.
type pivot struct {
	columns []measure
	by      []axis
	across  *axis
	where   question
	points  []string // of Where
	tests   []string
	top     int
}

func (p *pivot) String() string {
	text := "Show"
	for _, m := range p.columns {
		text += " " + m.name
	}
	text += " By"
	for _, a := range p.by {
		text += " " + a.name
	}
	if p.across != nil {
		text += " Across " + p.across.name
	}
	if conditions := slices.Concat(p.points, p.tests); len(conditions) > 0 {
		text += " Where " + strings.Join(conditions, " ")
	}
	if p.top > 0 {
		text += fmt.Sprint(" Top ", p.top)
	}
	return text + " Totals To CSV"
}

func (p *pivot) axes() []axis {
	if p.across == nil {
		return p.by
	}
	return append(slices.Clip(p.by), *p.across)
}

// pivot makes up a Show with at most that many axes.
func (g *generator) pivot(mostAxes int) *pivot {
	p := new(pivot)
	axes := []axis{{name: "UYear", months: 12}, {name: "UQuarter", months: 3}, {name: "UMonth", months: 1}}
	for f := range isLarge {
		axes = append(axes, axis{name: fieldNames[f], field: f})
	}
	for _, i := range g.Perm(len(axes))[:1+g.IntN(mostAxes)] {
		p.by = append(p.by, axes[i])
	}
	if last := len(p.by) - 1; last > 0 && g.IntN(2) == 0 {
		p.across, p.by = &p.by[last], p.by[:last]
	}
	g.narrow(p)
	hasPeriod := p.where.period != nil || slices.ContainsFunc(p.axes(), func(a axis) bool { return a.months > 0 })
	p.columns = []measure{measures[g.IntN(4)]}
	for _, i := range g.Perm(len(measures))[:1+g.IntN(4)] {
		if m := measures[i]; m.name != p.columns[0].name && (hasPeriod || !m.needsPeriod) {
			p.columns = append(p.columns, m)
		}
	}
	if last := p.by[len(p.by)-1]; last.months == 0 && last.field != account && g.IntN(3) == 0 {
		p.top = 1 + g.IntN(3)
	}
	return p
}

// narrow makes up a Where.
func (g *generator) narrow(p *pivot) {
	among := func(values ...string) func(string) bool {
		return func(value string) bool { return slices.Contains(values, value) }
	}
	point := func(f field, text string, accepts func(string) bool) {
		p.where.filters[f] = accepts
		p.points = append(p.points, fieldNames[f]+":"+text)
	}
	test := func(f field, text string) {
		p.where.filters[f] = among("true")
		p.tests = append(p.tests, text)
	}
	dates := func(text string, days period) {
		p.where = p.where.within(days)
		p.points = append(p.points, text)
	}
	switch g.IntN(16) {
	case 0:
		point(region, "East", among("East"))
	case 1:
		point(region, "North,West", among("North", "West"))
	case 2:
		point(region, "<>South", among("East", "North", "West", "Nowhere"))
	case 3:
		point(country, "{missing}", among(""))
	}
	switch code := g.pick(g.accounts[:3]...); g.IntN(12) {
	case 0:
		point(product, "Hinges..Nails", among("Hinges", "Latches", "Nails"))
	case 1:
		point(rebate, ">=2", among("2", "3", "4"))
	case 2:
		point(rebate, "0..1,4", among("0", "1", "4"))
	case 3, 4:
		point(account, code, g.at(question{}, axis{field: account}, code).filters[account])
	}
	switch g.IntN(8) {
	case 0:
		test(isLarge, "{Sale.Qty * Sale.Price > 300}")
	case 1:
		test(isTrusted, "{Customer.Credit > 400}")
	}
	switch g.IntN(8) {
	case 0, 1:
		dates("UYear:2025", months(month(2025, 1), 12))
	case 2:
		dates("UMonth:202402..202502", months(month(2024, 2), 13))
	case 3:
		dates("UQuarter:2024Q1", months(month(2024, 1), 3))
	}
}
