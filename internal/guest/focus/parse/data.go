package parse

import (
	"slices"
	"strings"
)

// A CreateFile makes a data source empty.
type CreateFile struct {
	Pos
	File string
	Drop bool
}

// A Use names the files of FOCUS databases, as FILEDEF would.
type Use struct {
	Pos
	Files []*FileDef
	Add   bool // those of earlier USE commands stay
}

// A FilterFile declares filters, and the fields that they need.
type FilterFile struct {
	Pos
	File    string
	Add     bool
	Fields  []Assignment
	Filters []Filter
}

// A Filter is a named set of tests.
type Filter struct {
	Name  string
	Where []*Expr
}

// A SetFilter is the value of SET FILTER. The names and the file may be "*".
type SetFilter struct {
	Names []string
	File  string
	On    bool
}

// A Match merges the rows of requests, each with the result of those before it.
type Match struct {
	Pos
	Parts []MatchPart
}

// A MatchPart is one request of a Match.
type MatchPart struct {
	*Request
	Keep string  // a word such as OLD-OR-NEW
	Hold *Output // nil if it has no AFTER MATCH
}

// A SQL is a statement, and what to do with its answer.
type SQL struct {
	Pos
	Engine, Text string
	Name         string   // of the answer
	Report       *Request // nil if the answer is only to be kept
}

// A Connection says which connection the SQL of an engine uses.
type Connection struct {
	Pos
	Engine, Name string
}

// connection takes a line such as ENGINE SQLMSS SET DEFAULT_CONNECTION name, or returns nil.
func (p *parser) connection(pos Pos) Command {
	words := strings.Fields(Upper(strings.Trim(pos.Text[pos.Column:], "; ")))
	if len(words) != 5 || words[0] != "ENGINE" && words[0] != "SQL" || words[2] != "SET" || words[3] != "DEFAULT_CONNECTION" && words[3] != "SERVER" {
		return nil
	}
	p.restOfLine()
	return &Connection{pos, words[1], strings.Trim(words[4], "'")}
}

// dataCommand parses a command that joins, makes or changes data, or returns nil if none is next.
func (p *parser) dataCommand(pos Pos) Command {
	switch {
	case p.acceptAll("JOIN", "CLEAR"):
		c := &JoinClear{pos, Upper(p.raw("the name of a JOIN, or *", ";"))}
		p.accept(";")
		p.optionalEnd()
		return c
	case p.accept("JOIN"):
		return p.joinCommand(pos)
	case p.accept("MAINTAIN"):
		return p.procedure(pos)
	case p.acceptAll("MODIFY", "FILE"):
		return p.modify(pos)
	case p.acceptAll("CREATE", "FILE"):
		c := &CreateFile{Pos: pos, File: p.fileName(), Drop: p.accept("DROP")}
		p.optionalEnd()
		return c
	case p.accept("USE"):
		return p.use(pos)
	case p.acceptAll("FILTER", "FILE"):
		return p.filterFile(pos)
	case p.acceptAll("MATCH", "FILE"):
		return p.match(pos)
	case p.accept("SQL", "ENGINE"):
		return p.sql(pos)
	}
	return nil
}

// optionalEnd takes the END that people write after a command that needs none.
func (p *parser) optionalEnd() {
	if p.atEnd() {
		p.restOfLine()
	}
}

func (p *parser) use(pos Pos) *Use {
	u := &Use{Pos: pos, Add: p.oneOf("ADD", "REPLACE") != ""}
	if p.accept("CLEAR") {
		p.accept("*")
		p.optionalEnd()
		return u
	}
	for !p.end(pos, "USE") {
		f := &FileDef{Pos: p.pos(), Path: strings.Trim(p.value("the path of a database", ""), `"`)}
		f.Name, _, _ = strings.Cut(Upper(f.Path[strings.LastIndexAny(f.Path, `/\`)+1:]), ".")
		if p.accept("AS") {
			f.Name = p.fileName()
		}
		p.accept("NEW", "READ")
		if slices.ContainsFunc(u.Files, func(other *FileDef) bool { return other.Name == f.Name }) {
			p.failAt(f.Pos, "USE with several files for %s is not supported; load them into one with MODIFY", f.Name)
		}
		u.Files = append(u.Files, f)
	}
	return u
}

func (p *parser) filterFile(pos Pos) *FilterFile {
	d := &FilterFile{Pos: pos, File: p.fileName()}
	d.Add = p.oneOf("ADD", "CLEAR") == "ADD"
	for !p.end(pos, "FILTER FILE") {
		switch word := p.oneOf("WHERE", "IF"); {
		case word != "" && len(d.Filters) == 0:
			p.failAt(p.here(), "a test needs NAME= and the name of its filter before it")
		case word != "":
			r := &Request{RecordLimit: -1, ReadLimit: -1}
			p.selection(r, word == "IF")
			if len(r.WhereTotal) > 0 || r.RecordLimit+r.ReadLimit != -2 {
				p.failAt(p.here(), "a filter can only test the fields of a record")
			}
			last := &d.Filters[len(d.Filters)-1]
			last.Where = append(last.Where, r.Where...)
		case p.acceptAll("NAME", "="):
			d.Filters = append(d.Filters, Filter{Name: p.name("a name for the filter")})
		case p.acceptAll("DESC", "="):
			p.restOfLine()
		case !p.accept(",", ";"):
			d.Fields = append(d.Fields, p.assignment())
		}
	}
	return d
}

// FilterSetting parses the value of SET FILTER.
func FilterSetting(s Setting) (*SetFilter, error) {
	words := strings.Fields(Upper(s.Value))
	in := slices.Index(words, "IN")
	if in < 1 || len(words) != in+3 || words[in+2] != "ON" && words[in+2] != "OFF" {
		return nil, s.Errorf("FILTER is %q, want the names of filters or *, IN, a file or *, and ON or OFF", s.Value)
	}
	return &SetFilter{Names: words[:in], File: words[in+1], On: words[in+2] == "ON"}, nil
}

// matchKinds are the ways to merge, each before any that starts it.
var matchKinds = []string{"OLD-OR-NEW", "OLD-AND-NEW", "OLD-NOT-NEW", "OLD-NOR-NEW", "NEW-NOT-OLD", "OLD", "NEW"}

// match parses MATCH FILE. Each part ends at a line that starts with RUN, FILE, AFTER MATCH or END.
func (p *parser) match(pos Pos) *Match {
	m := &Match{Pos: pos}
	for {
		part := MatchPart{Request: p.matchRequest(), Keep: matchKinds[0]}
		after := p.pos()
		if p.acceptAll("AFTER", "MATCH") {
			p.accept("HOLD")
			part.Hold = p.output(after, "HOLD")
			if keep := p.oneOf(matchKinds...); keep != "" {
				part.Keep = keep
			}
		}
		m.Parts = append(m.Parts, part)
		p.accept("RUN")
		if p.end(pos, "MATCH") {
			break
		}
		p.accept("MATCH")
		p.expect("FILE")
	}
	if len(m.Parts) < 2 {
		p.failAt(pos, "MATCH needs a second request, after RUN and FILE")
	}
	return m
}

func (p *parser) matchRequest() *Request {
	start := p.pos()
	lines := []Line{{File: start.File, Number: start.Number, Text: "FILE " + p.restOfLine()}}
	for !p.done() && !p.atEnd() && !p.sees("RUN", "FILE") && !p.seesAll("AFTER", "MATCH") {
		lines = append(lines, p.pos().Line)
		p.restOfLine()
	}
	return newParser(append(lines, Line{File: start.File, Number: start.Number, Text: "END"}), Reporting).request(start)
}

// sqlStarts are the words with which a statement may start. Any other after SQL names the engine.
var sqlStarts = []string{"SELECT", "WITH", "VALUES", "INSERT", "UPDATE", "DELETE", "CREATE", "DROP", "ALTER", "PREPARE", "COMMIT", "ROLLBACK", "("}

func (p *parser) sql(pos Pos) *SQL {
	s := &SQL{Pos: pos, Name: "SQLOUT"}
	if !p.atLineEnd() && !p.sees(sqlStarts...) {
		s.Engine = p.name("the name of an engine")
	}
	prepared := p.accept("PREPARE")
	if prepared {
		s.Name = p.name("a name for the answer")
		p.accept("FOR", "FROM")
	}
	s.Text = p.sqlStatement(pos)
	switch at := p.pos(); {
	case p.seesAll("TABLE", "FILE", s.Name):
		return s // the next command reports on it
	case !prepared && !p.seesAll("TABLE", "FILE") && p.accept("TABLE"):
		s.Report = p.sqlReport(at, s.Name)
	case !prepared:
		p.optionalEnd()
		s.Report = requestOf(pos, "FILE SQLOUT PRINT *", nil)
	default:
		p.optionalEnd()
	}
	return s
}

// requestOf parses a request from the words after TABLE, and some more lines.
func requestOf(pos Pos, start string, more []Line) *Request {
	line := func(text string) []Line { return []Line{{File: pos.File, Number: pos.Number, Text: text}} }
	return newParser(slices.Concat(line(start), more, line("END")), Reporting).request(pos)
}

// sqlReport parses the phrases that follow TABLE after a statement, which prints all the columns of its answer.
func (p *parser) sqlReport(pos Pos, name string) *Request {
	var lines []Line
	for !p.end(pos, "SQL") {
		line := p.pos().Line
		line.Text = p.restOfLine()
		lines = append(lines, line)
	}
	return requestOf(pos, "FILE "+name+" PRINT *", lines)
}

// sqlStatement takes the text up to a semicolon outside quotes and comments, or up to an END that closes no CASE.
func (p *parser) sqlStatement(pos Pos) string {
	p.skip()
	start, cases := p.at, 0
	closers := [][2]string{{"'", "'"}, {`"`, `"`}, {"--", "\n"}, {"/*", "*/"}}
	for !p.done() {
		rest := p.src[p.at:]
		opens := slices.IndexFunc(closers, func(pair [2]string) bool { return strings.HasPrefix(rest, pair[0]) })
		switch {
		case rest[0] == ';':
			p.at++
			return p.src[start : p.at-1]
		case cases == 0 && (p.atEnd() || p.seesAll("TABLE", "FILE")):
			return p.src[start:p.at]
		case opens >= 0:
			open, closer := closers[opens][0], closers[opens][1]
			n := strings.Index(rest[len(open):], closer)
			if n < 0 {
				p.failAt(p.pos(), "the %s is never closed", open)
			}
			p.at += len(open) + n + len(closer)
		case p.accept("CASE"):
			cases++
		case p.accept("END"):
			cases = max(0, cases-1)
		default:
			p.at += max(1, span(rest, isName))
		}
	}
	p.failAt(pos, "the SQL statement has neither a ; nor an END")
	return ""
}
