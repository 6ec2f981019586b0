package parse

import "strings"

// HoldOptions are what may follow the format of a HOLD, SAVE or PCHOLD.
type HoldOptions struct {
	Dataset              string // the path of the file
	Delimiter, Enclosure string // of FORMAT DFIX
	Header               bool
	Merge                *Merge // in place of all these, for ON TABLE MERGE
}

// A Merge applies each row of a request to a data source.
type Merge struct {
	Target         string
	Matching       *Expr // nil for the keys of the target
	Update, Insert []Assignment
	Updates        bool // there is a WHEN MATCHED UPDATE
	Deletes        bool
	Inserts        bool
}

// holdOption takes one option of a HOLD, if one is next.
func (p *parser) holdOption(o *Output) bool {
	switch p.oneOf("DATASET", "INDEX", "DELIMITER", "ENCLOSURE", "HEADER", "PRESERVESPACE") {
	case "DATASET":
		o.Dataset = p.value("a path", ";")
	case "INDEX": // a JOIN makes its own index
		for !p.done() && !p.atEnd() && !p.sees(phraseWords...) && !p.sees("AS", "FORMAT", "DATASET", ";") && !p.sees(matchKinds...) {
			p.value("a field", ",;")
			p.accept(",")
		}
	case "DELIMITER":
		o.Delimiter = Delimiter(p.mark("a delimiter"))
	case "ENCLOSURE":
		o.Enclosure = p.mark("an enclosure")
	case "HEADER":
		o.Header = p.yesOrNo()
	case "PRESERVESPACE":
		pos := p.pos()
		if p.yesOrNo() {
			p.failAt(pos, "PRESERVESPACE YES is not supported; FORMAT ALPHA keeps trailing blanks")
		}
	default:
		return false
	}
	return true
}

// mark takes a few characters, in quotes or bare. A lone quote stands for itself.
func (p *parser) mark(what string) string {
	if p.peek() == '\'' && (p.src[p.at+1] == '\n' || isBlank(p.src[p.at+1]) && p.src[p.at+2] != '\'') {
		return p.raw(what, "")
	}
	return p.value(what, "")
}

// Delimiter returns the characters that the value of DELIMITER stands for.
func Delimiter(text string) string {
	switch Upper(text) {
	case "TAB", "0X09":
		return "\t"
	case "SPACE", "0X20":
		return " "
	}
	return strings.ReplaceAll(text, `\t`, "\t")
}

func (p *parser) yesOrNo() bool {
	word := p.oneOf("YES", "NO", "ON", "OFF")
	if word == "" {
		p.want("YES or NO")
	}
	return word == "YES" || word == "ON"
}

// merge takes MERGE INTO FILE and its clauses, if they are next.
func (p *parser) merge(r *Request, pos Pos) bool {
	if !p.acceptAll("MERGE", "INTO") {
		return false
	}
	if r.Output != nil {
		p.failAt(pos, "the request already has ON TABLE %s", r.Output.Verb)
	}
	p.expect("FILE")
	m := &Merge{Target: p.fileName()}
	r.Output = &Output{Pos: pos, Verb: "MERGE", Name: m.Target, HoldOptions: HoldOptions{Merge: m}}
	if p.accept("MATCHING") {
		m.Matching = p.expr()
		p.accept(";")
	}
	for {
		switch {
		case p.acceptAll("WHEN", "MATCHED", "DELETE"):
			m.Deletes = true
		case p.acceptAll("WHEN", "MATCHED", "UPDATE"):
			m.Updates, m.Update = true, p.mergeAssignments()
		case p.acceptAll("WHEN", "NOT", "MATCHED", "INSERT"), p.accept("INSERT"):
			m.Inserts, m.Insert = true, p.mergeAssignments()
		case m.Deletes && m.Updates:
			p.failAt(pos, "a MERGE cannot both UPDATE and DELETE the records that match")
		default:
			return true
		}
	}
}

func (p *parser) mergeAssignments() (list []Assignment) {
	for !p.atEnd() && p.atAssignment() {
		list = append(list, p.assignment())
	}
	return list
}
