package command

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/export"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

const someSales = "Eval Echo(\"Day,Region,Qty\\n2024-03-05,East,4\\n2025-03-09,East,6\\n2025-04-01,West,5\") >sales.csv\nLoad \"sales.csv\" As Sale\n"

var showCommands = []*Command{{
	Name: "Show",
	Usage: "Show column… [By axis…] [Across axis] [Where point…] [If test] [Sort column [Ascending]…] [Top n]\n" +
		"  [Totals | NoTotals] [Chart Bar|Line|Pie] [Title text] [To destination | As Name]\nShow Records [field…] [Where point…] [Sort field] [Top n]",
	Help: "Makes a table: a pivot, a group-by, a ranking or a listing. A column is a measure, a field (numbers are summed), the name of some records " +
		"(their number), or Name=expression. By gives a row for each value of some fields, and Across a column; UYear, UQuarter, UMonth, UWeek and UDate " +
		"go by the records' date. Where takes points such as Region:East, and tests in braces. If and Top keep some rows, and Sort orders them, " +
		"greatest first. With the name of some records first and no By, it lists them. To writes a report (.xlsx, .html, .txt), data (CSV, .csv, .tsv, " +
		".json, .parquet) or a database's Table; As makes the rows new records. Clauses may go on over indented lines.",
	Examples: []eval.Example{{
		Source: someSales + "Show Qty By Region Across UYear",
		Output: "Region  2024  2025  Total\n------  ----  ----  -----\nEast       4     6     10\nWest       0     5      5\n------  ----  ----  -----\nTotal      4    11     15",
	}, {
		Source: someSales + "Show Sale Day Qty Where Region:East Sort Qty To CSV", Output: "Day,Qty\n2025-03-09,6\n2024-03-05,4",
	}},
	Read: func(in *Interp, p *syntax.Parser) Statement {
		showing := in.readShow(p, "Show", showClauses)
		return &question{func() error {
			if in.OnShow != nil {
				return in.OnShow(showing)
			}
			return show.Run(in.Ctx, showing.Request)
		}}
	},
}}

var showClauses = []string{"By", "Across", "Where", "If", "Sort", "Top", "Totals", "NoTotals", "Chart", "Title", "To", "As", "Table"}

// A clauseReader reads a command whose clauses come in any order, and go on over indented lines.
type clauseReader struct {
	*syntax.Parser
	indent  int
	clauses []string
	seen    []string
	wording Wording // of a Show
}

func newClauseReader(p *syntax.Parser, clauses []string) *clauseReader {
	return &clauseReader{Parser: p, indent: p.Indent(), clauses: clauses}
}

// bareWord returns the word at the cursor if nothing is joined to it, and otherwise "".
func (r *clauseReader) bareWord() string {
	word := r.PeekWord()
	rest := r.Rest()[len(word):]
	if word == "" || word[0] <= '9' || rest != "" && !strings.ContainsRune(" \t\r\n;,\"{", rune(rest[0])) && !strings.HasPrefix(rest, "/*") {
		return ""
	}
	return word
}

func (r *clauseReader) atClause() bool {
	word := r.bareWord()
	return slices.ContainsFunc(r.clauses, func(clause string) bool { return strings.EqualFold(clause, word) })
}

// atItem reports whether the present clause has more.
func (r *clauseReader) atItem() bool { return r.GoesOn(r.indent) && !r.atClause() }

// items calls read for each of one or more items. what describes them for an error.
func (r *clauseReader) items(what string, read func()) {
	if !r.atItem() {
		r.Want(what)
	}
	for r.atItem() {
		read()
	}
}

// clause reads the word that starts the next clause, or returns "" at the command's end.
func (r *clauseReader) clause(command string) string {
	if !r.GoesOn(r.indent) {
		return ""
	}
	pos, clause := r.Pos(), r.NeedKeyword("a clause of "+command, r.clauses...)
	if slices.Contains(r.seen, clause) && !slices.Contains([]string{"By", "Where", "Sort", "Ignore", "Rename"}, clause) {
		r.ErrorAt(pos, errors.New(clause+" is given twice"))
	}
	r.seen = append(r.seen, clause)
	return clause
}

// name reads a bare word, and any comma after it.
func (r *clauseReader) name() string {
	word := r.bareWord()
	if word != "" {
		r.Skip(len(word))
		r.Touch(",")
	}
	return word
}

// written reads a point, and returns its text too if that is on one line.
func (r *clauseReader) written() (point.Point, string) {
	r.Peek()
	line, before := r.Pos().Line, r.Rest()
	q := r.Point()
	if rest := r.Rest(); r.Pos().Line == line && strings.HasSuffix(before, rest) {
		return q, strings.TrimSpace(strings.TrimSuffix(before, rest))
	}
	return q, q.Brief()
}

func (r *clauseReader) column() (col show.Column) {
	col.Pos = r.Pos()
	switch {
	case strings.HasPrefix(r.Rest(), "*"):
		r.Errorf("the name of some records lists all their fields, as in Show Sale")
	case atPair(r.Parser):
		col.Heading = r.Word()
		r.Expect("=")
	case r.AtString():
		col.Heading = r.NeedString("a heading")
		if !r.Accept("=") {
			r.Want(`= after a heading; a field goes by its name without quotes, which v4 peek shows`)
		}
	}
	if col.Name = r.name(); col.Name != "" {
		return col
	}
	var text string
	col.Expr, text = r.written()
	if col.Heading == "" && !col.Expr.IsOp(point.OpIsct) {
		col.Heading = text
	}
	return col
}

func (r *clauseReader) axis() (a show.Axis) {
	a.Pos = r.Pos()
	if a.Name = r.name(); a.Name == "" {
		a.Points = r.Point()
	}
	return a
}

func (r *clauseReader) condition(first bool) (c show.Condition) {
	c.Pos = r.Pos()
	switch word := r.bareWord(); {
	case strings.EqualFold(word, "And"):
		r.Errorf("all the conditions of Where must hold, so leave out And")
	case strings.EqualFold(word, "Or"):
		r.Errorf("for either of two values write Region:East,West, and otherwise one test in braces, with | for or")
	case word != "" && !first && strings.IndexAny(strings.TrimLeft(r.Rest()[len(word):], " \t"), "=<>") != 0:
		r.Errorf(`got %s, want another condition, or a clause such as By, Sort or Top; a value of several words goes in quotes, as in State:"New York"`, r.Found())
	}
	if word := r.PeekWord(); word != "" && (r.bareWord() != "" || strings.ContainsAny(r.Rest()[len(word):][:1], "=<>")) {
		r.Errorf("got %s, want a point with a colon, such as %s:value or %[2]s:>=5, or a test in braces", r.Found(), word)
	}
	r.NamesAreChecked = !strings.HasPrefix(r.Rest(), "{")
	defer func() { r.NamesAreChecked = false }()
	c.Point, c.Text = r.written()
	return c
}

// ReadShow reads what follows the word Show.
func (in *Interp) ReadShow(p *syntax.Parser) *show.Request {
	return in.readShow(p, "Show", showClauses).Request
}

func (in *Interp) readShow(p *syntax.Parser, command string, clauses []string) Showing {
	r := newClauseReader(p, clauses)
	request := new(show.Request)
	request.Pos, request.Prompted = in.where, p.Prompted
	for r.atItem() {
		text := r.spelled(func() { request.Columns = append(request.Columns, r.column()) })
		r.wording.Columns = append(r.wording.Columns, text)
	}
	for clause := r.clause(command); clause != ""; clause = r.clause(command) {
		r.readClause(request, clause)
	}
	switch {
	case request.Totals && request.NoTotals:
		p.ErrorAt(request.Pos, errors.New("give Totals or NoTotals, not both"))
	case request.As != "" && (request.To.Valid() || request.ToCSV):
		p.ErrorAt(request.Pos, errors.New("give To or As, not both"))
	case request.As != "" && request.Totals:
		p.ErrorAt(request.Pos, errors.New("total rows would be counted twice among new records; leave out Totals"))
	}
	return Showing{request, r.wording}
}

func (r *clauseReader) readClause(request *show.Request, clause string) {
	switch clause {
	case "By":
		r.items("a field to group by", func() {
			r.wording.By = append(r.wording.By, r.spelled(func() { request.By = append(request.By, r.axis()) }))
		})
	case "Across":
		r.items("a field whose values head the columns", func() {
			if request.Across != nil {
				r.Errorf("Across takes one axis; put the others after By")
			}
			r.wording.Across = r.spelled(func() { request.Across = new(r.axis()) })
		})
	case "Where":
		r.items("a point such as Region:East, or a test in braces", func() {
			r.wording.Where = append(r.wording.Where, r.spelled(func() { request.Where = append(request.Where, r.condition(request.Where == nil)) }))
		})
	case "If":
		r.wording.If = r.spelled(func() { request.If = r.Point() })
	case "Sort":
		r.items("a column to sort by", func() {
			var order show.Order
			r.wording.Sort = append(r.wording.Sort, r.spelled(func() { order.Column = r.column() }))
			order.Ascending = r.atItem() && r.Keyword("Ascending", "Descending") == "Ascending"
			request.Sort = append(request.Sort, order)
		})
	case "Top":
		request.Top = int(r.NeedInt("a number of rows", 1, math.MaxInt32))
	case "Totals":
		request.Totals = true
	case "NoTotals":
		request.NoTotals = true
	default:
		r.readOutput(&request.Output, clause)
	}
}

func (r *clauseReader) readOutput(o *show.Output, clause string) {
	switch clause {
	case "Chart":
		o.Chart = r.NeedKeyword("a kind of chart", "Bar", "Line", "Pie")
	case "Title":
		r.wording.Title = r.spelled(func() { o.Title = r.Point() })
	case "As":
		o.As = r.NeedWord("a name for the records")
	case "Table":
		o.Table = optionValue(r.Parser, "Table")
		if r.atItem() {
			o.Mode = map[string]export.Mode{"Replace": export.Replace, "Append": export.Append}[r.Keyword("Replace", "Append")]
		}
	case "To":
		switch c := r.More(); {
		case strings.EqualFold(r.bareWord(), "CSV"):
			r.name()
			o.ToCSV = true
		case c == '"':
			o.To = r.Space.Alpha.Text(r.FileName())
		case r.bareWord() != "" || r.PeekWord() != "" && strings.HasPrefix(r.Rest()[len(r.PeekWord()):], ".") && r.Space.Lookup(r.PeekWord()) == nil:
			r.Want(`CSV, or the name of a file in quotes, such as "report.xlsx"`)
		default:
			o.To = r.Point()
		}
	}
}
