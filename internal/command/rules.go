package command

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	data "github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/audit"
	"github.com/v4lang/v4lang/internal/model/rules"
	"github.com/v4lang/v4lang/internal/model/why"
	"github.com/v4lang/v4lang/internal/store/point"
)

const someRules = someSales + "Eval Echo(\"Region,Min Qty,Discount\\n,,0%\\n,5,10%\\nWest,,20%\") >rates.csv\nRules \"rates.csv\" For Sale Gives Discount\n"

var ruleCommands = []*Command{{
	Name: "Rules", Usage: "Rules file [For Records] Gives name… [First] [When point…] [Ignore column…] [option…]\nRules For Records Gives name…",
	Help: "Reads a table of business rules, as Load reads a file and with its options. Each row is a binding for each column after Gives. " +
		"Every other column is a condition on the field or dimension of its name: a value, >=100, 100..199, East|West, or empty for any. " +
		"The headings Qty From, Qty To, Qty Below, Min Qty and Max Qty are bounds, and From and To are those of the records' date. " +
		"The most specific row wins, and a tie is an error; a Priority column, or First for the topmost row, comes before that. " +
		"For gives the records the fields Name and NameRule. When adds points to every row, which then outrank all that lack them: a what-if.",
	Examples: []eval.Example{{
		Source: someRules + "Show Sale Qty Discount DiscountRule To CSV",
		Output: "Qty,Discount,DiscountRule\n4,0,rates.csv:2\n6,0.1,rates.csv:3\n5,0.2,rates.csv:4",
	}},
	Read: (*Interp).readRules,
}, {
	Name: "Why", Usage: "Why expression [Depth n] [Rows n]",
	Help: "Prints how a value came about, as a tree: each intersection with its value and the place of the binding that won, and under it what that " +
		"binding asked for. A Total, or a result of Tally, shows its largest records with their files and lines, and a Total the amount that each rule won. " +
		"Depth and Rows show more levels and more lines of each.",
	Examples: []eval.Example{{
		Source: someSales + "Why Total(Sale.Qty) Rows 1",
		Output: "Total(Sale.Qty)    15  3 records of Sale\n├ sales.csv:3       6  Day 2025-03-09, Region East, Qty 6\n└ 2 other records   9\n" +
			"Depth and Rows show more, as in Why … Depth 8 Rows 20.",
	}},
	Read: (*Interp).readWhy,
}, {
	Name: "Audit", Usage: "Audit Records.Name [column…] [Where point…] [Title text] [To destination]",
	Help: "Lists the rules that give a field, each with its conditions, its result, the records that it won and those that it fitted but lost. " +
		"Further columns are as in Show, over the records won. Records with no rule, or that meet a tie, have rows of their own. " +
		"Below come the rules that were never used or can never win, the pairs that could tie, and the values that no record has.",
	Examples: []eval.Example{{
		Source: someRules + "Audit Sale.Discount Qty To CSV",
		Output: "Rule,Conditions,Discount,Won,Lost,Qty\nrates.csv:2,(any),0,1,2,4\nrates.csv:3,Min Qty 5,0.1,1,1,6\nrates.csv:4,Region West,0.2,1,0,5",
	}},
	Read: func(in *Interp, p *syntax.Parser) Statement {
		r := in.readShow(p, "Audit", []string{"Where", "Title", "To", "Table", "As", "Totals", "NoTotals"})
		run := func() error { return audit.Run(in.Ctx, r.Request) }
		if r.As != "" {
			return &question{run}
		}
		return in.reporting(run)
	},
}}

// ruling is the Rules command.
type ruling struct {
	rules.Request
	file *loading // nil if there is none
	when []point.Point
}

func (in *Interp) readRules(p *syntax.Parser) Statement {
	r := newClauseReader(p, append([]string{"For", "Gives", "First", "Ignore"}, loadOptions()...))
	s := new(ruling)
	p.More()
	if word := r.bareWord(); !strings.EqualFold(word, "For") && !strings.EqualFold(word, "Gives") {
		s.file = new(loading)
		s.file.readFile(p)
		s.file.options.KeepEnds = true   // a last row of * is the default, and no total
		s.file.options.KeepErrors = true // read as empty, one would take a condition away
	}
	for clause := r.clause("Rules"); clause != ""; clause = r.clause("Rules") {
		s.readClause(r, clause)
	}
	switch {
	case s.Gives == nil:
		p.Want(`Gives and the column of the result, as in: Rules "rates.csv" For Sale Gives Rate`)
	case s.file == nil && s.For == nil:
		p.Want("a file of rules, or For and the records that are to get the field")
	}
	return s
}

func (s *ruling) readClause(r *clauseReader, clause string) {
	heading := func() string {
		if r.AtString() {
			return data.FieldName(r.NeedString("a heading"))
		}
		defer r.Touch(",")
		return r.NeedWord("the name of a column")
	}
	switch {
	case clause == "For":
		s.For = r.NeedDim()
	case clause == "Gives":
		r.More()
		s.Gives = append(s.Gives, heading()) // which may be named as a clause is, such as Records
		for r.atItem() {
			s.Gives = append(s.Gives, heading())
		}
	case s.file == nil:
		r.Errorf("%s goes with a file of rules, whose name comes first", clause)
	case clause == "First":
		s.First = true
	case clause == "Ignore":
		r.More()
		s.Ignore = append(s.Ignore, heading())
		for r.atItem() {
			s.Ignore = append(s.Ignore, heading())
		}
	case clause == "When" && r.atItem() && !atPair(r.Parser):
		r.items("a point such as Scenario:New", func() { s.when = append(s.when, r.Point()) })
	default:
		s.file.readOption(r.Parser, clause)
	}
}

func (s *ruling) Run(in *Interp) error {
	request := s.Request
	request.Pos = in.where
	for _, written := range s.when {
		p, err := in.Eval(written)
		if err != nil {
			return err
		}
		if in.IsPlainLiteral(p) || p.IsList() || p.Dim() == in.NId || p.IsSpecial() {
			return fmt.Errorf("got %s after When, want a point of a dimension, such as Scenario:New", p.Brief())
		}
		if slices.ContainsFunc(request.When, func(other point.Point) bool { return other.Dim() == p.Dim() }) {
			return fmt.Errorf("got two points on %s after When; write one multiple, as in %[1]s:a,b", p.Dim().Name)
		}
		request.When = append(request.When, p)
	}
	if s.file == nil {
		return rules.Apply(in.Ctx, &request, nil)
	}
	name, err := s.file.fileName(in)
	if err != nil {
		return err
	}
	rows, err := s.file.read(in, name)
	if err != nil {
		return err
	}
	if len(rows.Files) == 0 {
		return errors.New("there is no table of rules in " + name)
	}
	return rules.Apply(in.Ctx, &request, rows)
}

func (in *Interp) readWhy(p *syntax.Parser) Statement {
	r := newClauseReader(p, []string{"Depth", "Rows"})
	request := why.Request{Depth: why.DefaultDepth, Rows: why.DefaultRows, Prompted: p.Prompted}
	if !r.atItem() {
		p.Want("an expression to explain, as in Why [Revenue | Region:East]")
	}
	request.Column = r.column()
	for clause := r.clause("Why"); clause != ""; clause = r.clause("Why") {
		n := int(r.NeedInt("a number", 1, math.MaxInt32))
		if clause == "Depth" {
			request.Depth = n
		} else {
			request.Rows = n
		}
	}
	return in.reporting(func() error { return why.Write(in.Ctx, request) })
}

// reporting is a command that only reports on the model; see OnShow.
func (in *Interp) reporting(run func() error) Statement {
	if in.OnShow != nil {
		return nil
	}
	return &question{run}
}
