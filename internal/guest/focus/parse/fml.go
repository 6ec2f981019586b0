package parse

import "math"

// A RowKind says what a row of an FML report is.
type RowKind uint8

const (
	TagRow   RowKind = iota // the records with some values of the FOR field
	RecapRow                // computed from other rows
	DataRow                 // constants
	BarRow                  // a rule under the columns
	TextRow
)

// AllLevels stands for ALL as a number of levels in a hierarchy.
const AllLevels = math.MaxInt32

// A Row is one row of an FML report, or for a hierarchy several.
type Row struct {
	Pos
	Kind       RowKind
	Title      *string // the AS text; for a bar, its character
	Caption    bool    // AS CAPTION
	Label      string
	NoPrint    bool
	WhenExists bool
	Indent     int

	Tags     []Tag
	File     string // that has the tags
	Children int    // how many levels of the hierarchy get rows of their own
	Parent   bool   // WITH CHILDREN: the tag has a row before theirs
	Add      int    // how many levels below each row are added into it

	Recap   *Assignment
	Columns []int // the only ones that a RECAP is for, from 1
	Data    []*Expr
	Text    []Template
}

// A Tag is a value of the FOR field or, if To is set, a range of them.
type Tag struct{ From, To *Expr }

// mostColumns bounds the columns that a RECAP may list.
const mostColumns = 1 << 16

func (p *parser) forPhrase(r *Request) {
	s := Sort{Column: Column{Pos: p.pos()}, Limit: -1}
	p.column(&s.Column, "a field")
	p.columnOptions(r, &s.Column)
	if s.Title == nil {
		s.Title = new("")
	}
	r.Sorts = append(r.Sorts, s)
	p.rows(r, s.Pos)
}

// rows parses the rows of FOR or of BY ... ROWS, whose field is the last sort field.
func (p *parser) rows(r *Request, pos Pos) {
	if r.Rows != nil {
		p.failAt(pos, "a request can have only one FOR or ROWS")
	}
	for len(r.Rows) == 0 || p.accept("OVER") && !p.atEnd() && !p.sees("ON", "WHERE") {
		r.Rows = append(r.Rows, p.row())
	}
}

func (p *parser) row() Row {
	row := Row{Pos: p.pos()}
	switch {
	case p.peek() == '"':
		row.Kind, row.Text = TextRow, p.templates()
	case p.accept("BAR", "PAGE-BREAK"):
		row.Kind = BarRow
	case p.accept("RECAP"):
		p.recapRow(&row)
	case p.accept("DATA"):
		row.Kind = DataRow
		for !p.accept("$") {
			row.Data = append(row.Data, p.signed(p.atom))
			p.expect(",")
		}
	case p.accept("("):
		row.File = p.fileName()
		p.expect(")")
	default:
		for len(row.Tags) == 0 || p.accept("OR") {
			tag := Tag{From: p.word()}
			if p.accept("TO") {
				tag.To = p.word()
			}
			row.Tags = append(row.Tags, tag)
		}
	}
	p.rowOptions(&row)
	return row
}

// recapRow parses name[(columns)][/format] = expr;
func (p *parser) recapRow(row *Row) {
	a := Assignment{Pos: p.pos(), Name: p.name("a name for the row")}
	if p.accept("(") {
		row.Columns = p.columnRange()
	}
	a.Format = p.format()
	p.expect("=")
	a.Value = p.expr()
	p.expect(";")
	row.Kind = RecapRow
	row.Recap, row.Label = &a, a.Name
}

// columnRange parses first[,last[,step]] and the closing parenthesis.
func (p *parser) columnRange() (columns []int) {
	first := p.count("a column")
	last, step := first, 1
	if p.accept(",") {
		last = p.count("a column")
	}
	if p.accept(",") {
		step = max(1, p.count("a step"))
	}
	p.expect(")")
	for n := first; n <= min(last, mostColumns); n += min(step, mostColumns) {
		columns = append(columns, n)
	}
	return columns
}

func (p *parser) rowOptions(row *Row) {
	for {
		switch {
		case p.acceptAll("AS", "CAPTION"):
			row.Caption = true
		case p.accept("AS"):
			row.Title = p.title()
		case p.accept("LABEL"):
			row.Label = p.name("a label")
		case p.accept("NOPRINT"):
			row.NoPrint = true
		case p.acceptAll("WHEN", "EXISTS"):
			row.WhenExists = true
		case p.accept("INDENT"):
			row.Indent = min(p.count("a number of blanks"), maxColumn)
		case p.acceptAll("GET", "CHILDREN"):
			row.Children = p.levels(1)
		case p.acceptAll("WITH", "CHILDREN"):
			row.Children, row.Parent = p.levels(1), true
		case row.Kind == TagRow && p.accept("ADD"):
			row.Add = p.levels(AllLevels)
		default:
			return
		}
	}
}

func (p *parser) levels(otherwise int) int {
	switch {
	case p.accept("ALL"):
		return AllLevels
	case isDigit(p.peek()):
		return p.count("a number of levels")
	}
	return otherwise
}
