package parse

import (
	"slices"
	"strings"
)

// A Request is a TABLE or GRAPH request.
type Request struct {
	Pos
	File   string
	Graph  bool
	Verb   string // the last: PRINT, SUM or COUNT
	Items  []Item
	Sorts  []Sort
	Across []Sort
	Rows   []Row // of an FML report, whose FOR field is the last of Sorts

	Where, WhereTotal      []*Expr
	WhereGrouped           []*Expr  // on the sums, before any COMPUTE
	Filters                []string // the selections, as they are written
	RecordLimit, ReadLimit int      // -1 if there is none
	More                   []More

	Heading, Footing []Block // from the top down, with those of ON TABLE
	Breaks           []Break

	GrandTotal Totals
	NoTotal    bool
	RowTotal   *Totals
	Recaps     []Item // of ON TABLE
	Settings   []Setting
	Style      []Line
	Placed     bool // some column has a position, which is not kept
	Output     *Output

	sorted      int  // how many BY phrases the latest verb has had
	afterAcross bool // the latest phrase was ACROSS
}

// A More is a further data source, whose records follow those of the first.
type More struct {
	Pos
	File  string
	Where []*Expr
}

// A Block is the quoted lines of a heading or footing.
type Block struct {
	Lines  []Template
	Center bool
	Once   bool // it is for the report, and not for each page
}

// An Output is ON TABLE PCHOLD, HOLD or SAVE.
type Output struct {
	Pos
	Verb, Name, Format string
	Missing            bool // HOLD ... MISSING ON
	Open, Close        bool // it starts a document of several requests, or ends one
	HoldOptions
}

// displayFormats are the formats in which WebFOCUS shows a report or a chart to a reader.
var displayFormats = strings.Fields(`WP HTML AHTML AHTMLTAB DHTML HTMTABLE JSCHART FLEX PDF APDF PS DOC
	EXCEL EXL97 EXL2K EXL07 XLSX PPT PPTX SVG PNG GIF JPEG JPG`)

// IsDisplay reports whether the format is one for a reader, and not for data.
func (o *Output) IsDisplay() bool { return slices.Contains(displayFormats, o.Format) }

// phraseWords start a phrase, and so end a list of items. Each stands before any that starts it.
var phraseWords = []string{
	"PRINT", "LIST", "SUM", "WRITE", "ADD", "COUNT", "BY", "RANKED", "ACROSS-TOTAL", "ACROSS", "FOR",
	"WHERE", "WHERE_GROUPED", "IF", "HEADING", "FOOTING", "ON", "COLUMN-TOTAL", "ROW-TOTAL", "NOTOTAL", "MORE",
}

// refuse fails at a word that no phrase takes.
func (p *parser) refuse() {
	pos := p.pos()
	p.failAt(pos, "%.40s is not supported here in a request", p.raw("a phrase", ""))
}

func (p *parser) request(pos Pos) *Request {
	r := &Request{Pos: pos, RecordLimit: -1, ReadLimit: -1}
	p.expect("FILE")
	r.File = p.fileName()
	r.Graph = hasKeyword(pos.Text[pos.Column:], "GRAPH", isName)
	command := "TABLE"
	if r.Graph {
		command = "GRAPH"
	}
	for !p.end(pos, command) {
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
	r.afterAcross = false
	switch word := p.oneOf(phraseWords...); word {
	case "PRINT", "LIST", "SUM", "WRITE", "ADD", "COUNT":
		p.verbPhrase(r, pos, word)
	case "BY", "RANKED":
		p.by(r, word == "RANKED")
	case "ACROSS":
		p.across(r)
	case "FOR":
		p.forPhrase(r)
	case "WHERE", "IF":
		p.selection(r, word == "IF")
	case "WHERE_GROUPED":
		if test := withoutNulls(p.expr()); test != nil {
			r.WhereGrouped = append(r.WhereGrouped, test)
		}
	case "HEADING":
		r.Heading = append(r.Heading, p.block())
	case "FOOTING":
		r.Footing = append([]Block{p.block()}, r.Footing...)
	case "MORE":
		p.more(r)
	case "ON":
		p.on(r)
	case "ACROSS-TOTAL":
		if len(r.Across) == 0 {
			p.failAt(pos, "ACROSS-TOTAL needs an ACROSS before it")
		}
		r.Across[len(r.Across)-1].AcrossTotal = new(p.totals(Summed))
	default:
		if !p.sees("HOLD", "PCHOLD", "SAVE") {
			p.refuse()
		}
		p.onTable(r)
	}
}

func (p *parser) more(r *Request) {
	for p.sees("FILE") || len(r.More) == 0 {
		pos := p.pos()
		p.expect("FILE")
		more := More{Pos: pos, File: p.fileName()}
		var tests Request
		for word := p.oneOf("WHERE", "IF"); word != ""; word = p.oneOf("WHERE", "IF") {
			p.selection(&tests, word == "IF")
			p.accept(";")
		}
		if tests.WhereTotal != nil || tests.RecordLimit+tests.ReadLimit != 0 {
			p.failAt(pos, "TOTAL, RECORDLIMIT and READLIMIT must stand before MORE")
		}
		more.Where = tests.Where
		r.More = append(r.More, more)
		p.accept("MORE")
	}
}

func (p *parser) selection(r *Request, bare bool) {
	if word := p.oneOf("RECORDLIMIT", "READLIMIT"); word != "" {
		p.recordLimit(r, word)
		return
	}
	tests := &r.Where
	if p.acceptTotal() {
		tests = &r.WhereTotal
	}
	p.skip()
	start := p.at
	test := p.test(bare)
	allowMasks(test)
	if kept := withoutNulls(test); kept != nil {
		*tests = append(*tests, kept)
		r.Filters = append(r.Filters, strings.Join(strings.Fields(p.src[start:p.at]), " "))
	}
}

func (p *parser) recordLimit(r *Request, word string) {
	if !p.accept("EQ", "IS", "=", "LE") {
		p.want("EQ")
	}
	if p.accept(noValue, "'"+noValue+"'") {
		return
	}
	quoted := p.accept("'")
	n := p.count("a count of records")
	if quoted {
		p.expect("'")
	}
	if word == "RECORDLIMIT" {
		r.RecordLimit = n
	} else {
		r.ReadLimit = n
	}
}

// test parses the condition of WHERE or, if bare, of IF.
func (p *parser) test(bare bool) *Expr {
	if !bare || p.sees("(") {
		return p.expr()
	}
	var field *Expr
	if p.atCall() {
		field = p.primary()
	} else {
		field = &Expr{Op: Name, Pos: p.pos(), Text: p.fieldName("a field")}
	}
	test := p.relation(field, true)
	if test == field {
		p.want("a relation such as EQ")
	}
	return test
}

func (p *parser) block() Block {
	var b Block
	for word := "?"; word != ""; {
		word = p.oneOf("CENTER", "BOTTOM")
		b.Center = b.Center || word == "CENTER"
	}
	if p.peek() == '"' || !p.atEnd() && !p.sees(phraseWords...) { // FOC_NONE may have taken all its lines
		b.Lines = p.templates()
	}
	return b
}

// totalOption takes an option that may stand with or without ON TABLE.
func (p *parser) totalOption(r *Request) bool {
	switch p.oneOf("COLUMN-TOTAL", "ROW-TOTAL", "NOTOTAL") {
	case "COLUMN-TOTAL":
		r.GrandTotal.Add(p.totals(Summed))
	case "ROW-TOTAL":
		r.RowTotal = new(p.totals(Summed))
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
	switch word := p.oneOf("SUBTOTAL", "SUB-TOTAL", "SUMMARIZE", "RECOMPUTE", "SUBHEAD", "SUBFOOT", "PAGE-BREAK", "RECAP", "COMPUTE",
		"SET", "PCHOLD", "HOLD", "SAVE"); word {
	case "SUBTOTAL", "SUB-TOTAL":
		r.GrandTotal.Add(p.totals(Summed))
	case "SUMMARIZE", "RECOMPUTE":
		r.GrandTotal.Add(p.totals(Recomputed))
	case "SUBHEAD":
		b := p.block()
		b.Once = true
		r.Heading = append([]Block{b}, r.Heading...)
	case "SUBFOOT":
		b := p.block()
		b.Once = true
		r.Footing = append(r.Footing, b)
	case "PAGE-BREAK":
		r.Placed = true
		p.accept("AND")
		if p.sees("SUBHEAD", "SUBFOOT") {
			p.onTable(r)
		}
	case "RECAP", "COMPUTE":
		r.Recaps = append(r.Recaps, p.recaps()...)
	case "SET":
		p.requestSettings(r)
	case "PCHOLD", "HOLD", "SAVE":
		if r.Output != nil && r.Output.Verb != "PCHOLD" {
			p.failAt(pos, "the request already has ON TABLE %s", r.Output.Verb)
		}
		r.Output = p.output(pos, word)
	default:
		p.refuse()
	}
}

func (p *parser) requestSettings(r *Request) {
	for {
		s := p.setting()
		if s.Value == "*" {
			p.styleLines(r, s.Name)
			return
		}
		r.Settings = append(r.Settings, s)
		if !p.atLineEnd() && isDigit(p.peek()) { // as in COMPOUND BYTOC 1
			p.take(isName)
		}
		if p.atLineEnd() || !p.accept("AND", ",") || p.sees(phraseWords...) {
			return
		}
	}
}

func (p *parser) output(pos Pos, verb string) *Output {
	o := &Output{Pos: pos, Verb: verb, Name: verb}
	for {
		switch p.oneOf("AS", "FORMAT", "OPEN", "CLOSE", "NOBREAK", "FORMULA", "BYTOC", "MISSING", "PIVOT", "TEMPLATE") {
		case "AS":
			o.Name = Upper(p.value("a name", ";"))
		case "FORMAT":
			o.Format = Upper(p.value("a format", ";"))
		case "OPEN":
			o.Open = true
		case "CLOSE":
			o.Close = true
		case "NOBREAK", "FORMULA": // the figures are the same without
		case "BYTOC":
			if isDigit(p.peek()) {
				p.count("a level")
			}
		case "MISSING":
			o.Missing = p.yesOrNo()
		case "PIVOT", "TEMPLATE":
			p.failAt(pos, "a workbook with PIVOT or TEMPLATE is not supported")
		default:
			if !p.holdOption(o) {
				return o
			}
		}
	}
}
