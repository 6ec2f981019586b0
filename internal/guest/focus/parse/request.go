package parse

import "strings"

// A Request is a TABLE request.
type Request struct {
	Pos
	File   string
	Verb   string // PRINT, SUM or COUNT
	Items  []Item
	Sorts  []Sort
	Across *Sort

	Where, WhereTotal      []*Expr
	RecordLimit, ReadLimit int // -1 if there is none

	Heading, Footing []Block // from the top down, with those of ON TABLE
	Breaks           []Break

	GrandTotal Total
	NoTotal    bool
	RowTotal   bool
	Settings   []Setting
	Output     *Output
}

// A Column is what items and sort fields have in common.
type Column struct {
	Pos
	Field   string // with any prefix; "*" for all
	Format  string
	Title   *string // the AS text, if there is one
	NoPrint bool
}

// An Item is what a verb shows.
type Item struct {
	Column
	Compute *Assignment
	Over    bool // it starts a new line of its row
}

// A Sort is a BY or ACROSS phrase.
type Sort struct {
	Column
	Highest bool
	Limit   int // -1 if there is none
	Total   bool
}

// A Total says how a line of totals treats computed columns.
type Total uint8

const (
	NoTotal Total = iota
	Summed
	Recomputed
)

// A Break is one option of ON field.
type Break struct {
	Pos
	Field            string
	Total            Total
	Higher           bool // the total is for all higher sort fields too
	SkipLine         bool
	Subhead, Subfoot []Template
	When             *Expr
}

// A Block is the quoted lines of a heading or footing.
type Block struct {
	Lines  []Template
	Center bool
}

// An Output is ON TABLE PCHOLD, HOLD or SAVE.
type Output struct {
	Pos
	Verb, Name, Format string
	HoldOptions
}

// phraseWords start a phrase, and so end a list of items.
var phraseWords = []string{
	"PRINT", "SUM", "WRITE", "ADD", "COUNT", "BY", "ACROSS", "WHERE", "IF", "HEADING", "FOOTING", "ON",
	"COLUMN-TOTAL", "ROW-TOTAL", "NOTOTAL",
}

// leftOut are the words of phrases that WebFOCUS has and we do not.
var leftOut = []string{
	"LIST", "FOR", "RECAP", "RANKED", "MORE", "IN-GROUPS-OF", "IN-RANGES-OF", "IN", "ROWS", "COLUMNS", "WITHIN",
	"PAGE-BREAK", "UNDER-LINE", "FOLD-LINE", "NOSPLIT", "MULTILINES", "MULTI-LINES",
}

// refuse fails at a word that no phrase takes.
func (p *parser) refuse() {
	pos := p.pos()
	p.failAt(pos, "%.40s is not supported here in a request", p.raw("a phrase", ""))
}

func (p *parser) request(pos Pos) *Request {
	p.expect("FILE")
	r := &Request{Pos: pos, File: p.fileName(), RecordLimit: -1, ReadLimit: -1}
	for !p.end(pos, "TABLE") {
		p.phrase(r)
	}
	if r.Verb == "" {
		r.Verb = "SUM"
	}
	return r
}

func (p *parser) phrase(r *Request) {
	pos := p.pos()
	if p.sees("COMPUTE") {
		p.items(r)
		return
	}
	if p.accept("AND", ";") || p.totalOption(r) {
		return
	}
	switch word := p.oneOf(phraseWords...); word {
	case "PRINT", "SUM", "WRITE", "ADD", "COUNT":
		if r.Verb != "" {
			p.failAt(pos, "a second verb (%s) is not supported; write a request for each", word)
		}
		if r.Verb = word; word == "WRITE" || word == "ADD" {
			r.Verb = "SUM"
		}
		p.items(r)
	case "BY":
		r.Sorts = append(r.Sorts, p.sort())
		p.breaks(r, &r.Sorts[len(r.Sorts)-1].Column)
	case "ACROSS":
		p.across(r, pos)
	case "WHERE", "IF":
		p.selection(r, word == "IF")
	case "HEADING":
		r.Heading = append(r.Heading, p.block())
	case "FOOTING":
		r.Footing = append([]Block{p.block()}, r.Footing...)
	case "ON":
		if p.accept("TABLE") {
			p.onTable(r)
		} else if !p.breaks(r, &Column{Field: p.name("a sort field")}) {
			p.refuse()
		}
	default:
		p.refuse()
	}
}

func (p *parser) across(r *Request, pos Pos) {
	if strings.HasPrefix(p.src[p.at:], "-") {
		p.failAt(pos, "ACROSS%s is not supported; use ROW-TOTAL", p.raw("a word", ""))
	}
	if r.Across != nil {
		p.failAt(pos, "a second ACROSS is not supported")
	}
	if r.Across = new(p.sort()); r.Across.Total || r.Across.Limit >= 0 || r.Across.NoPrint {
		p.failAt(pos, "ACROSS with TOTAL, NOPRINT or a count is not supported")
	}
}

func (p *parser) items(r *Request) {
	computing, over := false, false
	for !p.done() && !p.atEnd() {
		if p.accept("AND", "THE", ",") {
			continue
		}
		if p.accept("OVER") {
			over = true
			continue
		}
		item := Item{Column: Column{Pos: p.pos()}, Over: over}
		switch {
		case p.accept("COMPUTE") || computing && !p.sees("IF", "WHERE") && p.atAssignment():
			item.Compute = new(p.assignment())
			item.Field = item.Compute.Name
		case p.sees(phraseWords...) && !p.atCountField():
			return
		case p.sees(leftOut...):
			p.refuse()
		case p.accept("*"):
			item.Field = "*"
		default:
			a := p.declaration()
			item.Field, item.Format = a.Name, a.Format
		}
		computing, over = item.Compute != nil, false
		for p.columnOptions(&item.Column); computing && p.accept("WITHIN"); p.columnOptions(&item.Column) {
			item.Compute.Within = p.name("TABLE or a sort field")
		}
		r.Items = append(r.Items, item)
	}
}

// atCountField reports whether COUNT is next with no items after it, and so names the field that HOLD makes of COUNT *.
func (p *parser) atCountField() bool {
	defer func(start int) { p.at = start }(p.at)
	return p.accept("COUNT") && (p.atEnd() || p.sees(phraseWords...) || p.sees("AS", "NOPRINT", "COMPUTE", "AND", "/"))
}

func (p *parser) columnOptions(c *Column) {
	for {
		switch p.oneOf("AS", "NOPRINT") {
		case "AS":
			c.Title = new(p.value("a title", ",;"))
		case "NOPRINT":
			c.NoPrint = true
		default:
			return
		}
	}
}

func (p *parser) sort() Sort {
	s := Sort{Column: Column{Pos: p.pos()}, Limit: -1}
	s.Total = p.acceptTotal()
	order := p.oneOf("HIGHEST", "LOWEST")
	if s.Highest = order == "HIGHEST"; order != "" && isDigit(p.peek()) {
		s.Limit = p.count("a count")
	}
	s.Total = s.Total || p.acceptTotal()
	if p.atEnd() {
		p.want("a sort field")
	}
	a := p.declaration()
	s.Field, s.Format = a.Name, a.Format
	p.columnOptions(&s.Column)
	return s
}

// acceptTotal takes the word TOTAL, unless it is the name of a field.
func (p *parser) acceptTotal() bool {
	start := p.at
	if p.accept("TOTAL") && !p.atEnd() && !p.sees(relationWords...) && !p.sees("BY", "ON", "WHERE", "AS", "NOPRINT", "*", "/", "+") {
		return true
	}
	p.at = start
	return false
}

// breaks parses the options for a sort field, and reports whether there were any.
func (p *parser) breaks(r *Request, sort *Column) (found bool) {
	for ; ; found = true {
		b := Break{Pos: p.pos(), Field: sort.Field}
		switch word := p.oneOf("SUBTOTAL", "SUB-TOTAL", "RECOMPUTE", "SUMMARIZE", "SKIP-LINE", "SUBHEAD", "SUBFOOT"); word {
		case "SUBTOTAL", "SUB-TOTAL":
			b.Total, b.Higher = Summed, word == "SUB-TOTAL"
		case "RECOMPUTE", "SUMMARIZE":
			b.Total, b.Higher = Recomputed, word == "SUMMARIZE"
		case "SKIP-LINE":
			b.SkipLine = true
		case "SUBHEAD":
			b.Subhead = p.templates()
		case "SUBFOOT":
			b.Subfoot = p.templates()
		default:
			return found
		}
		if p.accept("WHEN") {
			b.When = p.expr()
			p.accept(";")
		}
		if p.accept("NOPRINT") {
			sort.NoPrint = true
		}
		r.Breaks = append(r.Breaks, b)
	}
}

func (p *parser) selection(r *Request, bare bool) {
	if word := p.oneOf("RECORDLIMIT", "READLIMIT"); word != "" {
		if !p.accept("EQ", "IS", "=") {
			p.want("EQ")
		}
		if n := p.count("a count of records"); word == "RECORDLIMIT" {
			r.RecordLimit = n
		} else {
			r.ReadLimit = n
		}
		return
	}
	tests := &r.Where
	if p.acceptTotal() {
		tests = &r.WhereTotal
	}
	if !bare {
		addTest(tests, p.expr())
		return
	}
	start := p.at
	field := &Expr{Op: Name, Pos: p.pos(), Text: p.name("a field")}
	if strings.HasPrefix(p.src[p.at:], "(") {
		p.at = start
		field = p.primary() // a call of a function
	}
	test := p.relation(field, true)
	if test == field {
		p.want("a relation such as EQ")
	}
	addTest(tests, test)
}

func addTest(tests *[]*Expr, test *Expr) {
	allowMasks(test)
	if kept := withoutNulls(test); kept != nil {
		*tests = append(*tests, kept)
	}
}

func (p *parser) block() Block {
	center := p.accept("CENTER")
	return Block{p.templates(), center}
}

// totalOption takes an option that may stand with or without ON TABLE.
func (p *parser) totalOption(r *Request) bool {
	switch p.oneOf("COLUMN-TOTAL", "ROW-TOTAL", "NOTOTAL") {
	case "COLUMN-TOTAL":
		r.GrandTotal = max(r.GrandTotal, Summed)
	case "ROW-TOTAL":
		r.RowTotal = true
	case "NOTOTAL":
		r.NoTotal = true
	default:
		return false
	}
	return true
}

func (p *parser) onTable(r *Request) {
	pos := p.pos()
	if p.totalOption(r) || p.merge(r, pos) {
		return
	}
	switch word := p.oneOf("SUBTOTAL", "SUB-TOTAL", "SUMMARIZE", "RECOMPUTE", "SUBHEAD", "SUBFOOT", "SET", "PCHOLD", "HOLD", "SAVE"); word {
	case "SUBTOTAL", "SUB-TOTAL":
		r.GrandTotal = max(r.GrandTotal, Summed)
	case "SUMMARIZE", "RECOMPUTE":
		r.GrandTotal = Recomputed
	case "SUBHEAD":
		r.Heading = append([]Block{p.block()}, r.Heading...)
	case "SUBFOOT":
		r.Footing = append(r.Footing, p.block())
	case "SET":
		s := p.setting()
		if r.Settings = append(r.Settings, s); s.Value == "*" {
			p.skipStyleSheet()
		}
	case "PCHOLD", "HOLD", "SAVE":
		if r.Output != nil {
			p.failAt(pos, "the request already has ON TABLE %s", r.Output.Verb)
		}
		r.Output = p.output(pos, word)
	default:
		p.refuse()
	}
}

func (p *parser) skipStyleSheet() {
	for p.restOfLine(); !p.done() && !p.atEnd() && !p.accept("ENDSTYLE"); {
		p.restOfLine()
	}
}

func (p *parser) output(pos Pos, verb string) *Output {
	o := &Output{Pos: pos, Verb: verb, Name: verb}
	for {
		switch p.oneOf("AS", "FORMAT") {
		case "AS":
			o.Name = Upper(p.value("a name", ";"))
		case "FORMAT":
			o.Format = p.name("a format")
		default:
			if !p.holdOption(o) {
				return o
			}
		}
	}
}
