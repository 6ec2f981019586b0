package parse

import (
	"slices"
	"strings"
)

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
	Verb    string // PRINT, SUM or COUNT
	Compute *Assignment
	Within  []string // the sort fields, or TABLE, over whose groups it is worked out
	Over    bool     // it starts a new line of its row
	Number  bool     // it is the column of LIST that numbers the rows
	Side    bool     // it is computed once for a row, after all the columns of ACROSS

	// An item of a verb other than the last is Outer, and is summed for the first Level sort fields.
	Outer bool
	Level int
}

// A Sort is a BY, ACROSS or FOR phrase.
type Sort struct {
	Column
	Highest bool
	Limit   int // -1 if there is none
	Total   bool

	Rank        *Column // of RANKED
	Step, Top   *Expr   // of IN-GROUPS-OF or IN-RANGES-OF
	Ranges      bool
	Listed      []*Expr // the values of COLUMNS, in their order
	AcrossTotal *Totals
}

// verbPhrase parses a verb and its items.
func (p *parser) verbPhrase(r *Request, pos Pos, word string) {
	switch {
	case r.Verb == "PRINT" && word != "PRINT":
		p.failAt(pos, "%s comes after PRINT, which must be the last verb", word)
	case r.Verb != "" && len(r.Across) > 0:
		p.failAt(pos, "ACROSS is supported only for the last verb")
	case r.Verb != "" && r.Verb != "PRINT":
		for i := range r.Items {
			if !r.Items[i].Outer {
				r.Items[i].Outer, r.Items[i].Level = true, len(r.Sorts)
			}
		}
		r.sorted = 0
	}
	switch word {
	case "WRITE", "ADD":
		r.Verb = "SUM"
	case "LIST":
		r.Verb = "PRINT"
		r.Items = append(r.Items, Item{Column: Column{Pos: pos, Field: "LIST"}, Verb: "PRINT", Number: true})
	default:
		r.Verb = word
	}
	p.items(r)
}

func (p *parser) items(r *Request) {
	computing, over := false, false
	for !p.done() && !p.atEnd() {
		if p.accept("AND", "THE", ",", ";", noValue) {
			continue
		}
		if p.accept("OVER") {
			over = true
			continue
		}
		item := Item{Column: Column{Pos: p.pos()}, Verb: r.Verb, Over: over, Side: r.afterAcross}
		switch {
		case p.accept("COMPUTE") || computing && !p.sees("IF", "WHERE") && p.atAssignment():
			item.Compute = new(p.assignment())
			item.Field = item.Compute.Name
		case p.sees(phraseWords...) && !p.atVerbAsField():
			return
		case p.accept("*"), r.Verb == "COUNT" && p.accept("ENTRIES"):
			item.Field = "*"
		default:
			p.column(&item.Column, "a field")
		}
		computing, over = item.Compute != nil, false
		p.columnOptions(r, &item.Column)
		for p.accept("WITHIN") {
			item.Within = append(item.Within, p.fieldName("TABLE or a sort field"))
			p.columnOptions(r, &item.Column)
		}
		r.Items = append(r.Items, item)
	}
}

// atVerbAsField reports whether COUNT or LIST is next with no items after it, and so names the field that HOLD makes for the verb.
func (p *parser) atVerbAsField() bool {
	defer func(start int) { p.at = start }(p.at)
	return p.accept("COUNT", "LIST") && (p.atEnd() || p.sees(phraseWords...) || p.sees("AS", "NOPRINT", "COMPUTE", "AND", "/"))
}

// fieldName takes the name of a field, which tools write in quotes, perhaps after its prefix.
func (p *parser) fieldName(what string) string {
	if c := p.peek(); c == '\'' || c == '"' {
		return Upper(p.quoted())
	}
	name := p.name(what)
	if strings.HasSuffix(name, ".") && p.src[p.at] == '\'' {
		name += Upper(p.quoted())
	} else if strings.HasSuffix(name, ".") && p.src[p.at] == '*' {
		name += p.raw("*", "/")
	}
	return name
}

// column parses field[/format].
func (p *parser) column(c *Column, what string) {
	c.Field = p.fieldName(what)
	c.Format = p.format()
}

// format takes /format if it is next, and drops the /L, /C or /R that places a title.
func (p *parser) format() string {
	if !p.accept("/") {
		return ""
	}
	format := "/" + p.raw("a format", "=;,()")
	for _, side := range []string{"/L", "/C", "/R"} {
		format = strings.TrimSuffix(format, side)
	}
	format = strings.TrimPrefix(format, "/")
	if p.survey != nil && format != "" {
		p.survey.Formats = append(p.survey.Formats, Mention{p.here(), format})
	}
	return format
}

func (p *parser) title() *string {
	if p.peek() == '"' {
		return new(p.quoted())
	}
	return new(p.value("a title", ",;"))
}

func (p *parser) columnOptions(r *Request, c *Column) {
	for {
		switch p.oneOf("AS", "NOPRINT", "SUP-PRINT") {
		case "AS":
			c.Title = p.title()
		case "NOPRINT", "SUP-PRINT":
			c.NoPrint = true
		default:
			if p.acceptAll("MISSING", "ON") { // a missing value stays so in any format
				continue
			}
			if !p.position() {
				return
			}
			r.Placed = true
		}
	}
}

// position takes IN n or IN +n, which places a column.
func (p *parser) position() bool {
	start := p.at
	if p.accept("IN") && isBlank(p.src[p.at]) {
		p.accept("+")
		if isDigit(p.peek()) {
			p.take(isName)
			return true
		}
	}
	p.at = start
	return false
}

// by parses what follows BY or RANKED. A later verb repeats the sort fields of those before it.
func (p *parser) by(r *Request, ranked bool) {
	var rank *Column
	if ranked {
		rank = &Column{Pos: p.pos(), Field: "RANK"}
		p.columnOptions(r, rank)
		p.expect("BY")
	}
	s := p.sort(r)
	if s.Field == noValue {
		return
	}
	if r.Rows != nil { // FOR is the lowest sort, wherever it is written
		defer func(last Sort) { r.Sorts = append(r.Sorts, last) }(r.Sorts[len(r.Sorts)-1])
		r.Sorts = r.Sorts[:len(r.Sorts)-1]
	}
	s.Rank = rank
	if r.sorted < len(r.Sorts) {
		earlier := r.Sorts[r.sorted]
		if ShortName(earlier.Field) != ShortName(s.Field) {
			p.failAt(s.Pos, "each verb must start with the BY fields of the verb before it: got %s, want %s", s.Field, earlier.Field)
		}
		r.Sorts[r.sorted] = mergeSorts(earlier, s)
	} else {
		r.Sorts = append(r.Sorts, s)
	}
	r.sorted++
	if p.accept("ROWS") {
		p.rows(r, s.Pos)
		return
	}
	p.breaks(r, &r.Sorts[r.sorted-1].Column)
}

// mergeSorts returns a sort field that two verbs name, with what either says of it.
func mergeSorts(earlier, later Sort) Sort {
	earlier.NoPrint = earlier.NoPrint || later.NoPrint
	earlier.Highest = earlier.Highest || later.Highest
	earlier.Limit = max(earlier.Limit, later.Limit)
	if earlier.Title == nil {
		earlier.Title = later.Title
	}
	if earlier.Rank == nil {
		earlier.Rank = later.Rank
	}
	return earlier
}

// ShortName returns the name of a field without what qualifies it.
func ShortName(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

func (p *parser) across(r *Request) {
	s := p.sort(r)
	if s.Field == noValue {
		return
	}
	if s.Total || s.Limit >= 0 {
		p.failAt(s.Pos, "ACROSS with TOTAL or a count is not supported")
	}
	if p.accept("COLUMNS") {
		test := &Expr{Op: Relation, Pos: s.Pos, Text: "EQ", Args: []*Expr{{Op: Name, Pos: s.Pos, Text: s.Field}}}
		for len(s.Listed) == 0 || !p.atComputeOrTotal() && p.accept("AND") {
			s.Listed = append(s.Listed, p.word())
		}
		test.Args = append(test.Args, s.Listed...)
		r.Where = append(r.Where, test)
	}
	r.Across = append(r.Across, s)
	r.afterAcross = true
	p.breaks(r, &r.Across[len(r.Across)-1].Column)
}

// atComputeOrTotal reports whether the next AND starts a phrase, and so joins nothing.
func (p *parser) atComputeOrTotal() bool {
	defer func(start int) { p.at = start }(p.at)
	return p.accept("AND") && p.sees("COMPUTE", "ROW-TOTAL", "COLUMN-TOTAL")
}

func (p *parser) sort(r *Request) Sort {
	s := Sort{Column: Column{Pos: p.pos()}, Limit: -1}
	s.Total = p.acceptTotal()
	order := p.oneOf("HIGHEST", "TOP", "LOWEST")
	s.Highest = order == "HIGHEST" || order == "TOP"
	if order != "" && isDigit(p.peek()) {
		s.Limit = p.count("a count")
	}
	s.Total = s.Total || p.acceptTotal()
	if p.atEnd() {
		p.want("a sort field")
	}
	if p.accept("COMPUTE") {
		a := p.assignment()
		s.Field, s.Total = a.Name, true
		r.Items = append(r.Items, Item{Column: Column{Pos: a.Pos, Field: a.Name, NoPrint: true}, Verb: r.Verb, Compute: &a})
	} else {
		p.column(&s.Column, "a sort field")
	}
	p.columnOptions(r, &s.Column)
	if word := p.oneOf("IN-GROUPS-OF", "IN-RANGES-OF"); word != "" {
		s.Step, s.Ranges = p.word(), word == "IN-RANGES-OF"
		if p.accept("TOP") {
			s.Top = p.word()
		}
		p.columnOptions(r, &s.Column)
	}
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

// acrossNamed returns the ACROSS phrase for a field, or nil.
func (r *Request) acrossNamed(name string) *Sort {
	i := slices.IndexFunc(r.Across, func(s Sort) bool { return ShortName(s.Field) == ShortName(name) })
	if i < 0 {
		return nil
	}
	return &r.Across[i]
}
