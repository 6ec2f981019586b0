package tally_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generator makes random data, rules and Tally calls.
type generator struct {
	*rand.Rand
	strict bool // the source is read after Set Strict
	rules  int  // how many of the numeric rules Rule0, Rule1… exist, for later terms to use
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// oneOf calls one of the makers.
func (g *generator) oneOf(makers ...func() string) string { return makers[g.IntN(len(makers))]() }

// sometimes is text, one time in n.
func (g *generator) sometimes(n int, text string) string {
	if g.IntN(n) == 0 {
		return text
	}
	return ""
}

var regions = []string{"North", "South", "East", "West", "Centre"}

const customers = 40

func (g *generator) customersFile() string {
	text := "Buyer,Zone,Credit\n"
	for i := range customers {
		text += fmt.Sprintf("%d,%s,%d\n", i+1, g.pick("Alps", "Coast", "Plain"), g.IntN(900))
	}
	return text
}

// salesFile has narrow and wide integers, reals, exact decimals, names, text, dates and gaps. Some buyers are no customers.
func (g *generator) salesFile(rows int) string {
	var b strings.Builder
	b.WriteString("Region,Qty,Serial,Huge,Price,Cost,Day,Note,Rebate,Buyer,Paid,Due\n")
	for i := range rows {
		rebate := ""
		if g.IntN(3) > 0 {
			rebate = fmt.Sprint(g.IntN(20))
		}
		fmt.Fprintf(&b, "%s,%d,%d,%d,%.3f,%.2f,%d-%02d-%02d,note %d,%s,%d,%t,2024-%02d-%02d\n", g.pick(regions...), g.IntN(60)-5, i/2+g.IntN(3000),
			g.Int64N(1<<40)-1<<39, g.Float64()*200-20, g.Float64()*50, 2023+g.IntN(2), 1+g.IntN(12), 1+g.IntN(28), g.IntN(9),
			rebate, 1+g.IntN(customers+1), g.IntN(2) == 0, 1+g.IntN(6), 1+g.IntN(3))
	}
	return b.String()
}

const declarations = `Dim Cost Fixed Decimals 2 Range Multiple
Dim Note Alpha
Dim Scenario Dictionary
Load "customers.csv" As Customer
Load "sales.csv" As Sale
Eval Enum(Customer.. @BindEE(@[Account Customer.Buyer] Customer*))
Context Add Scenario:Plan
`

// definitions are the declarations, and rules of all weights that overlap.
func (g *generator) definitions() string {
	text := declarations
	for g.rules = 0; g.rules < 4; g.rules++ {
		for i := range 2 + g.IntN(6) {
			region := "Region.."
			qty := "Qty.."
			price := "Price.."
			if i > 0 {
				low := g.IntN(50)
				region = g.pick(region, "Region:"+g.pick(regions...), "Region:North,West")
				qty = g.pick(qty, fmt.Sprint("Qty:", low), fmt.Sprintf("Qty:%d..%d", low, low+g.IntN(20)), fmt.Sprint("Qty:>", low))
				price = g.pick(price, price, fmt.Sprint("Price:<=", low), fmt.Sprintf("Price:%d.5..%d", low, 3*low+1))
			}
			value := g.pick(g.constant(), g.constant(), "{Qty* * 2}", "{Price* + Qty*}", g.number(1))
			if g.strict && g.IntN(8) > 0 { // few ties are left, as each is an error
				text += fmt.Sprintf("Bind(+%d) ", i)
			}
			text += fmt.Sprintf("[Rule%d %s %s %s%s] <= %s\n", g.rules, region, qty, price, g.sometimes(4*i+1000*(1-min(i, 1)), " Scenario:"+g.pick("Plan", "Actual")), value)
		}
	}
	return text
}

func (g *generator) constant() string {
	return g.pick("0", "1", "3", "-2", "17", "0.25", "1.5", "Cost:2.35", "Qty:10", "4000000000")
}

func (g *generator) number(depth int) string {
	if depth == 0 {
		return g.pick("Sale.Qty", "Sale.Qty", "Sale.Price", "Sale.Cost", "Sale.Serial", "Sale.Huge", "DefQ(Sale.Rebate 0)", "DefQ(Sale.Rebate 0.5)",
			"DefQ(Sale.Buyer.Account.Credit 0)", g.constant(), g.pick("Sale.Qty", "Sale.Cost", "Sale.Price", "Sale.Rebate"))
	}
	inner := func() string { return g.number(g.IntN(depth)) }
	return g.oneOf(
		func() string {
			return fmt.Sprintf("{%s %s %s}", inner(), g.pick("+", "-", "*", "/", "+", "-", "*", "//", "%"), inner())
		},
		func() string {
			return fmt.Sprintf("%s(%s %s)", g.pick("Plus", "Minus", "Mult", "Div", "DDiv", "Max", "Min"), inner(), inner())
		},
		func() string {
			return fmt.Sprintf("%s(%s %s%s)", g.pick("Mult", "Div", "DDiv", "Percent", "PCChg1", "PCChg2"), inner(), inner(), g.pick("", " Round::1", " Round::-1", " Error::5"))
		},
		func() string {
			return fmt.Sprintf(g.pick("Abs(%s)", "Minus(%s)", "Sqrt(%s),0", "Sqrt(Abs(%s))", "Log(%s Log10? Exp?),1", "Log(%s POW::2)",
				"Num(%s Round::0.25)", "Num(%s Round::Down)", "Num(%s Fractional?)"), inner())
		},
		func() string {
			results := []string{"Plus(" + inner() + " DefQ(Qty* 1))", "Context::Num:=Abs(" + inner() + ")"}
			for rule := range g.rules {
				results = append(results, fmt.Sprintf("[Rule%d Sale.Price],2", rule))
			}
			context := g.pick("Scenario:Actual", "(Sale.Region Sale.Qty)", "(Sale.Region Qty:=Sale.Buyer)", "Qty~")
			return fmt.Sprintf("Do(Context::%s %s %s),3", context, g.sometimes(3, "Sale.Rebate"), g.pick(results...))
		},
		func() string { return fmt.Sprintf("Plus(%s %s %s)", inner(), inner(), inner()) },
		func() string { return fmt.Sprintf("If(%s Then::%s Else::%s)", g.test(depth-1), inner(), inner()) },
		func() string { return fmt.Sprintf("If(%s @%s %s)", g.test(depth-1), inner(), inner()) },
		func() string { return fmt.Sprintf("TEQ(Sale.Qty Qty:1..9 %s Qty:>40 %s 7)", inner(), inner()) },
		func() string { return g.pick("Int", "Num", "Cost", "Qty") + ":=" + fmt.Sprintf("Plus(%s 0)", inner()) },
		func() string { return fmt.Sprintf("MthMod(Sale.%s %d)", g.pick("Qty", "Serial", "Huge"), 1+g.IntN(9)) },
		func() string { return fmt.Sprintf("Plus(Sale.Rebate %s),%s", inner(), g.constant()) },
		func() string { return "{Sale.Day - UDate:20230601}" },
		func() string {
			if g.rules == 0 {
				return inner()
			}
			return fmt.Sprintf("[Rule%d Sale.Region Sale.Qty Sale.Price]", g.IntN(g.rules))
		},
	)
}

func (g *generator) test(depth int) string {
	simple := []func() string{
		func() string {
			return fmt.Sprintf("{%s %s %s}", g.number(depth), g.pick("<", "<=", ">", ">=", "=", "<>"), g.number(0))
		},
		func() string {
			return fmt.Sprintf("%s(%s %s)", g.pick("EQ", "NE", "EQk", "NEk"), g.number(0), g.number(0))
		},
		func() string {
			return fmt.Sprintf("%s(Sale.Region Region:%s)", g.pick("EQ", "NE", "LT"), g.pick(regions...))
		},
		func() string {
			return g.pick("In(Sale.Qty Qty:3..20,40)", "nIn(Sale.Price Price:>80.5)", "In(Sale.Region Region:East,South)", "DefQ(Sale.Rebate)",
				"nDefQ(Sale.Buyer.Account)", "Sale.Paid", "{Sale.Day >= UDate:20240301}", `EQ(Sale.Note Note:"note 3")`, "Sale.Qty")
		},
	}
	simple = append(simple, g.search, g.comparison)
	if g.strict {
		simple = append(simple, g.comparisonByValue, g.comparisonByValue)
	}
	if depth == 0 {
		return g.oneOf(simple...)
	}
	return g.oneOf(append(simple,
		func() string { return fmt.Sprintf("{%s %s %s}", g.test(depth-1), g.pick("&", "|"), g.test(depth-1)) },
		func() string { return fmt.Sprintf("Not(%s)", g.test(depth-1)) },
	)...)
}

// search is a test of a text or a name.
func (g *generator) search() string {
	text := g.pick("Sale.Note", "Sale.Region", "Str(Sale.Note UC?)", "DefQ(Sale.Buyer.Account.Zone Sale.Region)")
	return fmt.Sprintf("Str(%s %s::%q)", text, g.pick("Has", "HasIC"), g.pick("e 3", "th", "st", "N", "", "note", "é"))
}

// comparison is a test of two dates, or of two records.
func (g *generator) comparison() string {
	pair := g.pick("Sale.Day %s Sale.Due", "Sale.Due %s Due:20240301", "Sale.Day %s UMonth:202403", "UYear:=Sale.Day %s UYear:=Sale.Due",
		"Sale.Day + 30 %s Sale.Due", "Sale* %s Sale:700", "DefQ(Sale.Buyer.Account Customer:1) %s Customer:7")
	return "{" + fmt.Sprintf(pair, g.pick("<", "<=", ">", ">=", "=", "<>")) + "}"
}

// comparisonByValue is a test that means something only after Set Strict.
func (g *generator) comparisonByValue() string {
	if g.IntN(4) == 0 {
		pair := g.pick("Sale.Qty %s List:(3 4.0 Cost:17)", "Sale.Cost %s Int:10..20", `Sale.Region %s List:("East" West)`, "Sale.Day %s UMonth:202402..202405")
		return "{" + fmt.Sprintf(pair, g.pick("==", "~=")) + "}"
	}
	pair := g.pick("Sale.Day %s 20240301", `Sale.Due %s "2024-03-01"`, `Sale.Region %s "North"`, "Sale.Region %s South", `Sale.Region %s "Mars"`,
		`Sale.Note %s "note 3"`, "Sale.Note %s Sale.Region", "Sale.Rebate,0 %s 5", "Sale.Cost %s 2.35", "Sale.Qty %s 10.5", "UYear:=Sale.Day %s 2024")
	return "{" + fmt.Sprintf(pair, g.pick("<", "<=", ">", ">=", "=", "<>")) + "}"
}

func (g *generator) key() string {
	if g.IntN(4) == 0 {
		return g.pick(g.test(0), g.number(1))
	}
	return g.pick("Sale.Region", "Sale.Region", "Sale.Qty", "Sale.Note", "Sale.Day", "Sale.Serial", "Sale.Paid", "DefQ(Sale.Rebate Alpha:none)",
		"DTInfo(Sale.Day UMonth?)", "Str(Sale.Note UC?)", "DefQ(Sale.Buyer.Account.Zone 0)", "Sale.Buyer")
}

func several(n int, one func() string) string {
	var terms []string
	for range n {
		terms = append(terms, one())
	}
	if n == 1 {
		return terms[0]
	}
	return "(" + strings.Join(terms, " ") + ")"
}

// group returns a group whose bindings start with name, and a command that prints them all.
func (g *generator) group(name, key string, keys int) (tags, show string) {
	op := g.pick("Sum", "Sum", "Sum", "Sub", "Average", "Minimum", "Maximum", "StdDev", "Count", "ListOf", "SetOf", "UCount")
	results := []string{name}
	switch op {
	case "ListOf", "SetOf", "UCount":
		tags = fmt.Sprintf("%s::%s Bind::[%s]", op, several(1+g.IntN(4)/3, g.key), name)
	default:
		terms := 1 + g.IntN(4)/3
		if terms == 2 {
			results = append(results, name+"b")
		}
		tags = fmt.Sprintf("%s::%s Bind::([%s]) %s", op, several(terms, func() string { return g.number(g.IntN(3)) }),
			strings.Join(results, "] ["), g.pick("Dim:Num", "Dim:Num", "Dim:Cost", ""))
		if g.IntN(3) == 0 {
			results = append(results, name+"w")
			tags += fmt.Sprintf(" With::%s WBind::[%sw]", g.pick("Sale*", g.key()), name)
		}
	}
	tags += g.sometimes(3, fmt.Sprintf(" %s::%s", g.pick("If", "If", "IfOnce", "IfA"), g.test(1))) + g.sometimes(8, " IfA?")
	if keys == 0 {
		return tags, "Eval EchoT([" + strings.Join(results, `],"unbound" [`) + `],"unbound")`
	}
	tags += fmt.Sprintf(" By::%s ByList::[%sKeys]", key, name)
	return tags, fmt.Sprintf("Eval Enum([%sKeys],() Shell::Dim:Key @EchoT(Key* [%s `Key*]))", name, strings.Join(results, " `Key*] ["))
}

// call returns commands that run a Tally and print all that it binds.
func (g *generator) call(name string) string {
	loop := g.sometimes(3, " If::"+g.test(2)) + g.sometimes(8, fmt.Sprint(" Skip::", g.IntN(1500))) + g.sometimes(8, fmt.Sprint(" Num::", g.IntN(5000))) +
		g.sometimes(6, " Context::(Scenario:Actual Sale.Region)")
	var groups, shows []string
	key, keys := "", 0
	for i := range 1 + g.IntN(3) {
		if i == 0 || g.IntN(2) == 0 {
			keys = g.IntN(3)
			key = several(keys, g.key)
		}
		tags, show := g.group(fmt.Sprintf("%sg%d", name, i), key, keys)
		groups, shows = append(groups, "("+tags+")"), append(shows, show)
	}
	return fmt.Sprintf("Eval Tally(Sale..%s %s)\n%s\n", loop, strings.Join(groups, " "), strings.Join(shows, "\n"))
}
