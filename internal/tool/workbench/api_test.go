package workbench

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestModel(t *testing.T) {
	b := serve(t, shop(), Options{})
	m := b.model()
	want(t, "views", jsonOf(m.Views), `[{"title":"Revenue","command":"Show Revenue Share By Region Across UYear Title \"Revenue\""}]`)
	want(t, "rules", jsonOf(m.Rules), `[{"field":"Sale.Discount","files":["discounts.csv"],"count":3}]`)
	if len(m.Warnings) != 1 || !strings.Contains(m.Warnings[0], "sales.csv:6") {
		t.Errorf("got the warnings %q, want that of the unmatched sale", m.Warnings)
	}
	var sources []string
	for _, measure := range m.Measures {
		sources = append(sources, measure.Source)
		ask[showAnswer](b, "show", object{"command": "Show " + measure.Source})
	}
	want(t, "measures", strings.Join(sources, " "), "Revenue Share Sale.CustomerId Qty Price Net Sale.Discount Sale=Total(Sale..) Customer.CustomerId Customer=Total(Customer..)")
	for _, name := range []string{"out.csv", "audit.csv"} {
		if _, err := os.Stat(filepath.Join(b.dir, name)); err == nil {
			t.Errorf("%s was written", name)
		}
	}
}

func TestShow(t *testing.T) {
	b := serve(t, shop(), Options{})
	table := ask[showAnswer](b, "show", object{"command": "Show Revenue By Region Across UYear"})
	want(t, "rows", lines(table), "East: 40 90 130; West: 0 1640 1640; (none): 0 10 10; : 40 1740 1780")
	want(t, "text", table.Rows[1].Cells[1].Text, "1,640")
	want(t, "across", table.Columns[1].Across.Source, "UYear:2025")

	table = ask[showAnswer](b, "show", object{"command": "Show Revenue By Region", "offset": 1, "limit": 2})
	want(t, "a page", fmt.Sprint(table.Total, " ", lines(table)), "4 West: 1640; (none): 10")

	table = ask[showAnswer](b, "show", object{"command": "Show Revenue, Twice={[Revenue] *\n  2} By Region\n  Where {Sale.Qty > 4} UYear:2025 Sort Revenue Ascending Top 1"})
	want(t, "view", jsonOf(table.View), jsonOf(clauses{
		Columns: []string{"Revenue", "Twice={[Revenue] *\n  2}"}, By: []string{"Region"}, Where: []string{"{Sale.Qty > 4}", "UYear:2025"},
		Sort: []order{{"Revenue", true}}, Top: 1,
	}))
	want(t, "others", lines(table), "East: 90 180; (others): 1640 3280; : 1730 3460")

	table = ask[showAnswer](b, "show", object{"command": "Show Sale Day Net Where Region:West"})
	want(t, "a list", lines(table), ": 2025-04-01 40; : 2025-05-01 1600")
	want(t, "its record", *table.Rows[0].Record, record{"Sale", 3, "sales.csv:4"})
}

func TestWarningsComeWithEachCommand(t *testing.T) {
	b := serve(t, shop(), Options{})
	for _, region := range []string{"Eest", "Wast", "Eest"} {
		table := ask[showAnswer](b, "show", object{"command": "Show Revenue Where Region:" + region})
		if len(table.Warnings) != 1 || !strings.Contains(table.Warnings[0], "no record has Region:"+region) {
			t.Errorf("%s: got %q", region, table.Warnings)
		}
	}
}

func TestFold(t *testing.T) {
	files := shop()
	files["accounts.csv"] = "Code,Parent,Amount\nA,,1\nB,A,2\nC,B,4\nD,,8\n"
	files["model.v4"] += "Load \"accounts.csv\" As Account\nLink Account To Account On Parent=Code As Up Hierarchy\n"
	b := serve(t, files, Options{})
	fold := func(command string, f folding) string {
		return lines(ask[showAnswer](b, "show", object{"command": command, "fold": f}))
	}
	const byYear = "Show Revenue By Region UYear"
	want(t, "all", fold(byYear, folding{Depth: 1}), "East: 130; West: 1640; (none): 10; : 1780")
	want(t, "all but one", fold(byYear, folding{1, [][]string{{"Region:East"}}}), "East 2024: 40; East 2025: 90; East: 130; West: 1640; (none): 10; : 1780")
	want(t, "a hierarchy", fold("Show Amount By Code", folding{0, [][]string{{"Code:B"}}}), "A: 7; B: 6; D: 8; : 15")
}

// Each value that the API offers as a filter must select just its own records.
func TestKeysReadBack(t *testing.T) {
	b := serve(t, map[string]string{
		"odd data.csv": "Name,Day,At,Size,Step,Done,Code\n" +
			"\"say \"\"hi\"\", \\ #A# /* x\",2025-01-02,2025-01-02 03:04:05,0.1234567890123456,-1,true,007\n" +
			"none,1999-12-31,2025-01-02 13:00:00,-2.5,0,false,a-b\nÉcole,2025-06-30,,1e21,7,,All\nNew York,,2024-02-29 00:00:00,3,,true,\n",
	}, Options{File: "odd data.csv"})
	m := b.model()
	want(t, "axes", len(m.Axes), 7)
	for _, v := range m.Views {
		ask[showAnswer](b, "show", object{"command": v.Command})
	}
	check := func(b *bench, records string) {
		for _, a := range b.model().Axes {
			if !slices.Contains(a.Records, records) {
				continue
			}
			count := "Show Total(" + records + "..) "
			rows := ask[showAnswer](b, "show", object{"command": count + "By " + a.Name}).Rows
			for i, k := range ask[valuesAnswer](b, "values", object{"axis": a.Name}).Values {
				got := ask[showAnswer](b, "show", object{"command": count + "Where " + k.Source})
				want(t, k.Source, lines(got), ": "+data(rows[i].Cells...))
			}
		}
	}
	check(b, "Records")
	check(serve(t, shop(), Options{}), "Sale")
}

func TestValues(t *testing.T) {
	b := serve(t, shop(), Options{})
	got := ask[valuesAnswer](b, "values", object{"axis": "umonth", "search": "2025", "offset": 1, "limit": 1})
	want(t, "months", fmt.Sprint(got.Total, got.Values), "4 [{2025-04 UMonth:202504 202504 0}]")
	b.wantError(b.request("api/values", object{"axis": "Region To CSV"}), 400, "no axis named")
}

func TestValue(t *testing.T) {
	b := serve(t, shop(), Options{})
	for points, value := range map[string]string{
		`{}`: "1780", `{"region": "East", "UYear": 2025}`: "90", `{"UMonth": "2025-04"}`: "40", `{"UDate": "2025-05-01"}`: "1600", `{"UQuarter": "2025Q2"}`: "1650",
		`{"Region": null}`: "10", `{"Discount": 0.1}`: "90", `{"Region": "East,West"}`: "0", `{"Region": "[Revenue]"}`: "0",
	} {
		want(t, points, data(ask[valueAnswer](b, "value", `{"name": "Revenue", "points": `+points+`}`).Value), value)
	}
	for request, message := range map[string]string{
		`{"name": "Revenu"}`: "did you mean Revenue?",
		`{"name": "Revenue", "points": {"Regio": "East"}}`:     "did you mean Region?",
		`{"name": "Revenue", "points": {"Qty": 2.5}}`:          "the point on Qty",
		`{"name": "Revenue", "points": {"List": "(Echo(1))"}}`: "cannot be given as data",
		`{"name": "Revenue", "points": {"Qty": 1, "qty": 2}}`:  "two points on Qty",
		`{"name": "Revenue", "point": {}}`:                     `unknown field "point"`,
		`{"name": 5}`:                                          "name cannot be a JSON number",
		`{"name": "Revenue"} {}`:                               "more follows",
	} {
		b.wantError(b.request("api/value", request), 400, message)
	}
}

func TestChartAndDownloads(t *testing.T) {
	b := serve(t, shop(), Options{})
	const command = "Show Revenue By Name"
	figure := ask[chartAnswer](b, "chart", object{"command": command}).SVG
	if !strings.HasPrefix(figure, `<figure class="chart bar">`) || !strings.Contains(figure, "Bo &amp; &lt;Co&gt; · Revenue: 1,640") {
		t.Errorf("got the chart %s", figure)
	}
	_, csv := b.do(b.request("api/download", object{"command": command, "format": "csv"}))
	want(t, "CSV", string(csv), "Name,Revenue\nAnn,130\nBo & <Co>,1640\n,10\n")
	_, content := b.do(b.request("api/download", object{"command": command, "format": "xlsx", "whatIf": westAt("50%")}))
	book, err := excelize.OpenReader(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	rows, _ := book.GetRows(book.GetSheetName(0))
	if text := fmt.Sprint(rows); !strings.Contains(text, "[Total 1,165]") || !strings.Contains(text, "What-if: Discount discounts.csv:4 gives 50%") {
		t.Errorf("got the workbook %s", text)
	}
}

func TestWhyRecordsAndRules(t *testing.T) {
	b := serve(t, shop(), Options{})
	request := object{"command": "Show Revenue By Region Across UYear Where {Sale.Qty > 4}", "row": 1, "column": 0}
	why := ask[whyAnswer](b, "why", request)
	want(t, "points", fmt.Sprint(why.Points), "[{Sale.Qty > 4} Region:West UYear:2025]")
	want(t, "value", data(why.Tree.Value), "1640")
	total := why.Tree.Children[0]
	want(t, "largest record", *total.Children[0].Record, record{"Sale", 4, "sales.csv:5"})

	request["total"], request["offset"] = total.Total, 1
	records := ask[recordsAnswer](b, "records", request)
	want(t, "records", fmt.Sprint(records.Total, " ", records.Term, records.Fields), "2 Net[Day CustomerId Qty Price Net Discount DiscountRule]")
	want(t, "second record", data(records.Rows[0].Cells...), "2025-05-01 2 200 10 1600 0.2 discounts.csv:4")

	rules := ask[recordAnswer](b, "record", object{"records": "Sale", "number": 4}).Rules[0]
	want(t, "winner", rules.Winner.ID+" "+rules.Winner.Conditions, "Discount discounts.csv:4 Region West")
	want(t, "losers", rules.Losers[0].Place+" "+rules.Losers[1].Place, "discounts.csv:2 discounts.csv:3")

	request["total"] = 9
	b.wantError(b.request("api/records", request), 400, "no Total with the number 9")
	b.wantError(b.request("api/why", object{"command": "Show Revenue", "row": 1}), 400, "no cell at row 1")
	b.wantError(b.request("api/record", object{"records": "Sale", "number": 6}), 400, "they go from 1 to 5")
}

func TestWhyGivesEachCellsFigure(t *testing.T) {
	b := serve(t, shop(), Options{})
	for _, command := range []string{
		"Show Revenue Share Qty By Region UYear Top 1", "Show Revenue By UMonth:202503..202504 Across Region", "Show Sale Qty Net Name Where UYear:2025",
		"Show Name Revenue By Customer",
	} {
		request := object{"command": command, "whatIf": westAt("0.3")}
		for _, r := range ask[showAnswer](b, "show", request).Rows {
			for column, cell := range r.Cells {
				request["row"], request["column"] = r.Index, column
				want(t, fmt.Sprint(request), data(ask[whyAnswer](b, "why", request).Tree.Value), data(cell))
			}
		}
	}
}

func TestRecordWithTieAndInheritedRules(t *testing.T) {
	files := shop()
	files["discounts.csv"] = "Region,Name,Discount\nWest,,0.1\n,Bo & <Co>,0.2\n"
	files["terms.csv"] = "Region,Days\n,30\nWest,60\n"
	files["model.v4"] += `Rules "terms.csv" For Customer Gives Days`
	b := serve(t, files, Options{})
	rules := ask[recordAnswer](b, "record", object{"records": "Sale", "number": 3}).Rules
	if len(rules) != 2 || !rules[0].Tie || len(rules[0].Losers) != 2 || rules[1].Field != "Customer.Days" || rules[1].Winner.Place != "terms.csv:3" {
		t.Errorf("got %s", jsonOf(rules))
	}
}

func westAt(value string) []change { return []change{{Rule: "Discount discounts.csv:4", Value: value}} }

func TestAudit(t *testing.T) {
	b := serve(t, shop(), Options{})
	got := ask[auditAnswer](b, "audit", object{"field": "Sale.Discount", "whatIf": westAt("25%"), "offset": 1})
	var rules []string
	for _, r := range got.Rules {
		rules = append(rules, fmt.Sprintf("%s %s %d %d %s", r.Place, r.Result.Data, r.Won, r.Lost, data(r.Base)))
	}
	want(t, "rules", strings.Join(rules, "; "), "discounts.csv:3 0.1 1 1 ; discounts.csv:4 0.25 2 0 0.2")
	want(t, "search", ask[auditAnswer](b, "audit", object{"field": "Sale.Discount", "search": "west"}).Total, 1)
	b.wantError(b.request("api/audit", object{"field": "Sale.Qty"}), 400, "rules give no field named")
}

func TestWhatIf(t *testing.T) {
	b := serve(t, shop(), Options{})
	table := ask[showAnswer](b, "show", object{"command": "Show Revenue By Region Sort Revenue", "whatIf": westAt("99.5%")})
	want(t, "rows", lines(table), "East: 130 / 130 / 0; West: 10.25 / 1640 / -1629.75; (none): 10 / 10 / 0; : 150.25 / 1780 / -1629.75")
	want(t, "text", table.Rows[1].Difference[0].Text, "-1,629.75")
	b.wantValue(object{"name": "Revenue"}, "1780")

	table = ask[showAnswer](b, "show", object{"command": "Show Qty By Discount", "whatIf": westAt("0.3")})
	want(t, "other rows", lines(table), "0: 5 / 5 / 0; 0.1: 10 / 10 / 0; 0.3: 205 /  / ; : 220 / 220 / 0")
	want(t, "notes", len(table.Notes), 1)

	b.wantError(b.request("api/value", object{"name": "Revenue", "whatIf": westAt("Echo(1)")}), 400, "want a number such as 0.05 or 5%")
	b.wantError(b.request("api/value", object{"name": "Revenue", "whatIf": []change{{Rule: "x", Value: "1"}}}), 400, "which the model does not have")
}

func TestWhatIfsSideBySide(t *testing.T) {
	b := serve(t, shop(), Options{})
	var callers sync.WaitGroup
	for caller := range 8 {
		callers.Go(func() {
			for round := range 20 {
				percent := 10 * ((caller + round) % 10)
				whatIf, revenue := westAt(fmt.Sprint(percent, "%")), 140+205*(100-percent)/10
				b.wantValue(object{"name": "Revenue", "whatIf": whatIf}, fmt.Sprint(revenue))
				b.wantValue(object{"name": "Revenue"}, "1780")
				table := ask[showAnswer](b, "show", object{"command": fmt.Sprintf("Show Revenue Title \"%d\"", round), "whatIf": whatIf})
				want(t, "Show", lines(table), fmt.Sprintf(": %d / 1780 / %d", revenue, revenue-1780))
			}
		})
	}
	callers.Wait()
}

// A dimension with BindEval keeps the results of its bindings, which must not carry one request's what-if into the next.
func TestRememberedResultsStayInTheirRequest(t *testing.T) {
	files := shop()
	files["model.v4"] += "Dim Case Int BindEval\n[Kept Case..] [Revenue]\n"
	b := serve(t, files, Options{})
	b.wantValue(object{"name": "Kept", "points": object{"Case": 1}, "whatIf": westAt("1")}, "140")
	b.wantValue(object{"name": "Kept", "points": object{"Case": 1}}, "1780")
	b.wantValue(object{"name": "Kept", "points": object{"Case": 1}, "whatIf": westAt("0")}, "2190")
}

func TestFiltersInWords(t *testing.T) {
	b := serve(t, shop(), Options{})
	table := ask[showAnswer](b, "show", object{"command": "Show Revenue By Name Where UMonth:202501..202504 Region:East,West {Sale.Qty > 4} Price:>5", "limit": 1})
	want(t, "where", table.Where, "Month is 2025-01 to 2025-04, Region is East or West, {Sale.Qty > 4}, Price:>5")
	want(t, "a range", fmt.Sprint(table.Filters[0].Axis, table.Filters[0].Values), "UMonth[]")
	want(t, "values", fmt.Sprint(table.Filters[1].Values), "[{East Region:East East 0} {West Region:West West 0}]")
	want(t, "a test", table.Filters[2].Axis, "")
	want(t, "the total, which is on another page", data(table.Footer.Cells...), "130")
}

func TestEachColumnSortsByItself(t *testing.T) {
	b := serve(t, shop(), Options{})
	for _, command := range []string{
		`Show Revenue Qty Sale.Price Sale Half={[Revenue] / 2} "Less one"={1 - [Revenue]} {0 - Total(Sale.Qty)} By Region Across UYear`,
		`Show Revenue A={0 - [Revenue]} A=Qty By Region`, "Show Sale", "Show Sale Net Less={0 - Sale.Qty}",
	} {
		for j, col := range ask[showAnswer](b, "show", object{"command": command}).Columns {
			var figures []float64
			for _, r := range ask[showAnswer](b, "show", object{"command": command + " Sort " + col.Sort + " Ascending"}).Rows {
				if cell := r.Cells[j]; r.Kind == "detail" && cell != nil && cell.Number != nil {
					figures = append(figures, *cell.Number)
				}
			}
			if !slices.IsSorted(figures) || len(figures) < 3 && !col.IsLabel {
				t.Errorf("%s Sort %s: got %v", command, col.Sort, figures)
			}
		}
	}
}

func TestWhyOfABaseFigure(t *testing.T) {
	b := serve(t, shop(), Options{})
	// The what-if moves West from the first row to the second.
	request := object{"command": "Show Revenue By Region Sort Revenue", "whatIf": westAt("95%"), "row": 1, "column": 0}
	want(t, "new", data(ask[whyAnswer](b, "why", request).Tree.Value), "102.5")
	request["base"] = true
	why := ask[whyAnswer](b, "why", request)
	want(t, "base", fmt.Sprint(why.Heading, why.About, why.Value.Text, " ", why.Tree.Value.Text), "Revenue[Region is West]1,640 1,640")
}

func TestWhatIfDoesNotPassToAnotherRule(t *testing.T) {
	b := serve(t, shop(), Options{})
	request := object{"name": "Revenue", "whatIf": []change{{Rule: "Discount discounts.csv:4", Value: "50%", Conditions: "Region West"}}}
	b.wantValue(request, "1165")
	b.write("discounts.csv", "Region,Min Qty,Discount\n,,0\n,10,10%\nEast,,30%\nWest,,20%\n")
	b.next(1)
	b.wantError(b.request("api/value", request), 400, `the rule at discounts.csv:4 is now "Region East"`)
}

func TestScenarioIsAnAxisAndAFormatIsNoRule(t *testing.T) {
	files := shop()
	files["new.csv"] = "Region,Discount\nWest,50%\n"
	files["model.v4"] += `Dim Scenario Dictionary
Rules "new.csv" For Sale Gives Discount When Scenario:New
[UV4:ColFormat Discount] (Format::"0.00")
`
	b := serve(t, files, Options{})
	want(t, "rules", jsonOf(b.model().Rules), `[{"field":"Sale.Discount","files":["discounts.csv","new.csv"],"count":4}]`)
	want(t, "scenarios", fmt.Sprint(ask[valuesAnswer](b, "values", object{"axis": "Scenario"}).Values), "[{New Scenario:New New 0}]")
}

func TestFiguresPrintAsInTheReport(t *testing.T) {
	files := shop()
	files["model.v4"] += "Eval SSDim(Dim:Num Format::\"#,##0.0\")\n"
	table := ask[showAnswer](serve(t, files, Options{}), "show", object{"command": "Show Revenue By Region Across UYear"})
	want(t, "a sum of no records", table.Rows[1].Cells[0].Text, "0.0")

	table = ask[showAnswer](serve(t, shop(), Options{}), "show", object{"command": "Show Revenue By Region", "whatIf": westAt("95%")})
	want(t, "a whole base beside a fraction", table.Footer.Base[0].Text+" "+table.Footer.Cells[0].Text, "1,780.00 242.50")
}

func TestEachAxisHasValues(t *testing.T) {
	files := shop()
	files["plan.csv"] = "Region,2025-03,2025-04\nEast,5,6\n"
	files["model.v4"] += "Load \"plan.csv\" As Plan Unpivot UMonth Into Planned\n[Sale.. Terms] (1 2)\n"
	b := serve(t, files, Options{})
	for _, a := range b.model().Axes {
		if ask[valuesAnswer](b, "values", object{"axis": a.Name}).Total == 0 {
			t.Errorf("%s has no values", a.Name)
		}
	}
}
