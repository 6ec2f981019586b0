package parse

import (
	"cmp"
	"slices"
	"strings"
)

// A Total says how a line of totals treats computed columns.
type Total uint8

const (
	NoTotal Total = iota
	Summed
	Recomputed
)

// Totals describes a line or a column of totals.
type Totals struct {
	How    Total
	Label  *string // the AS text, if there is one
	Format string  // of ROW-TOTAL
	Fields []Totaled
}

// A Totaled is one entry in the list of a total. With no Field it stands for all the numeric columns.
type Totaled struct {
	Pos
	Prefix, Field string // the prefix has no dot, and is "" for a sum
}

// Add merges another phrase for the same line into t.
func (t *Totals) Add(other Totals) {
	if other.How == NoTotal {
		return
	}
	if t.How != NoTotal && (t.Fields == nil) != (other.Fields == nil) {
		t.Fields = append(slices.Clone(t.Fields), Totaled{})
	}
	t.How = max(t.How, other.How)
	t.Label = cmp.Or(other.Label, t.Label)
	t.Fields = slices.Concat(t.Fields, other.Fields)
}

// A Break is one option of ON field.
type Break struct {
	Pos
	Field                          string
	Totals                         Totals
	Higher                         bool // the total is for all higher sort fields too
	MultiLines                     bool // a group of one row has no total or subfoot
	SkipLine, UnderLine, PageBreak bool
	Repage                         bool // pages are numbered from 1 again
	Subhead, Subfoot               []Template
	Recaps                         []Item
	When                           *Expr
}

var breakWords = []string{
	"SUBTOTAL", "SUB-TOTAL", "RECOMPUTE", "SUMMARIZE", "SKIP-LINE", "UNDER-LINE", "PAGE-BREAK", "SUBHEAD", "SUBFOOT",
	"RECAP", "NOSPLIT", "FOLD-LINE",
}

// totalPrefixes may stand in the list of a total.
var totalPrefixes = []string{"SUM", "AVE", "MIN", "MAX", "CNT", "FST", "LST", "ASQ", "MDN", "MDE"}

// on parses what follows ON.
func (p *parser) on(r *Request) {
	if p.accept("TABLE", "GRAPH") {
		p.onTable(r)
		return
	}
	sort := &Column{Pos: p.pos(), Field: p.fieldName("a sort field")}
	if p.accept("COMPUTE") {
		r.Breaks = append(r.Breaks, Break{Pos: sort.Pos, Field: sort.Field, Recaps: p.recaps()})
		return
	}
	p.columnOptions(r, sort)
	if !p.breaks(r, sort) && !sort.NoPrint {
		p.refuse()
	}
	for i, s := range r.Sorts {
		r.Sorts[i].NoPrint = s.NoPrint || sort.NoPrint && ShortName(s.Field) == ShortName(sort.Field)
	}
}

// breaks parses the options for a sort field, and reports whether there were any.
func (p *parser) breaks(r *Request, sort *Column) (found bool) {
	for {
		start := p.at
		if found {
			p.accept("AND")
		}
		b := Break{Pos: p.pos(), Field: sort.Field, MultiLines: p.accept("MULTILINES", "MULTI-LINES")}
		if !p.breakOption(r, &b) {
			p.at = start
			return found
		}
		found = true
		if p.accept("WHEN") {
			b.When = p.expr()
			p.accept(";")
		}
		p.columnOptions(r, sort)
		across := r.acrossNamed(sort.Field)
		switch {
		case sort.Field == noValue:
		case across == nil || slices.ContainsFunc(r.Sorts, func(s Sort) bool { return s.Field == sort.Field }):
			r.Breaks = append(r.Breaks, b)
		case b.Totals.How == NoTotal || b.When != nil:
			p.failAt(b.Pos, "of the options for an ACROSS field, only totals without WHEN are supported")
		default:
			across.AcrossTotal = &b.Totals
		}
	}
}

func (p *parser) breakOption(r *Request, b *Break) bool {
	multiLines := func() { b.MultiLines = p.accept("MULTILINES", "MULTI-LINES") || b.MultiLines }
	switch word := p.oneOf(breakWords...); word {
	case "SUBTOTAL", "SUB-TOTAL", "RECOMPUTE", "SUMMARIZE":
		how := Summed
		if word == "RECOMPUTE" || word == "SUMMARIZE" {
			how = Recomputed
		}
		multiLines()
		b.Totals, b.Higher = p.totals(how), word == "SUB-TOTAL" || word == "SUMMARIZE"
		multiLines()
	case "SKIP-LINE":
		b.SkipLine = true
	case "UNDER-LINE":
		b.UnderLine = true
	case "PAGE-BREAK":
		b.PageBreak, b.Repage = true, p.accept("REPAGE")
	case "SUBHEAD":
		b.PageBreak = p.accept("NEWPAGE")
		b.Subhead = p.templates()
	case "SUBFOOT":
		p.accept("WITHIN")
		multiLines()
		p.accept("NEWPAGE")
		b.Subfoot = p.templates()
	case "RECAP":
		b.Recaps = p.recaps()
	case "NOSPLIT": // a page is never too short for a group
	case "FOLD-LINE":
		r.Placed = true
	default:
		return false
	}
	return true
}

// totals parses what may follow a word such as SUBTOTAL: a label, and the fields with their operations.
func (p *parser) totals(how Total) Totals {
	t := Totals{How: how, Format: p.format()}
	prefix, pending := "", false // a prefix with no field after it is for all the columns
	for {
		if p.accept("AS") {
			t.Label = p.title()
			continue
		}
		start := p.at
		if len(t.Fields) > 0 && p.accept("AND", ",") && !p.atTotaled() {
			p.at = start
		}
		if !p.atTotaled() {
			break
		}
		entry := Totaled{Pos: p.pos(), Prefix: prefix}
		if !p.accept("*") {
			entry.Field = p.fieldName("a field")
		}
		if first, rest, dotted := strings.Cut(entry.Field, "."); dotted && rest == "" && slices.Contains(totalPrefixes, first) {
			prefix, pending = first, true
			continue
		}
		t.Fields, pending = append(t.Fields, entry), false
	}
	if pending {
		t.Fields = append(t.Fields, Totaled{Pos: p.here(), Prefix: prefix})
	}
	return t
}

// atTotaled reports whether the next token is an entry in the list of a total.
func (p *parser) atTotaled() bool {
	c := p.peek()
	return (isName(c) || c == '\'' || c == '*') && !p.atEnd() && !p.sees(phraseWords...) && !p.sees(breakWords...) &&
		!p.sees("AND", "AS", "WHEN", "NOPRINT", "COMPUTE", "MULTILINES", "MULTI-LINES", "OVER", "RUN", "HOLD", "PCHOLD", "SAVE", "AFTER")
}

// recaps parses the assignments of RECAP, each perhaps with AS.
func (p *parser) recaps() (list []Item) {
	for len(list) == 0 || !p.sees("IF", "WHERE", "WHEN") && !p.atEnd() && p.atAssignment() {
		a := p.assignment()
		item := Item{Column: Column{Pos: a.Pos, Field: a.Name}, Compute: &a}
		p.columnOptions(&Request{}, &item.Column)
		list = append(list, item)
	}
	return list
}
