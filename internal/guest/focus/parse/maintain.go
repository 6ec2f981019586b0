package parse

// A Procedure is a straight run of Maintain statements.
type Procedure struct {
	Pos
	Statements []Statement
}

// A Statement of Maintain has one of its fields set.
type Statement struct {
	Assign *Assignment
	Call   *Expr
	Type   []Template
}

func (p *parser) procedure(pos Pos) *Procedure {
	p.dialect = Maintain
	defer func() { p.dialect = Reporting }()
	if p.accept("FILE") {
		p.fileName()
	}
	m := &Procedure{Pos: pos}
	for !p.end(pos, "MAINTAIN") {
		switch {
		case p.acceptAll("MODULE", "IMPORT", "("):
			p.arguments()
		case p.accept("COMPUTE", "DECLARE") || p.atAssignment():
			a := p.declaration()
			if p.accept("=") {
				a.Value = p.expr()
			}
			p.expect(";")
			m.Statements = append(m.Statements, Statement{Assign: &a})
		case p.accept("TYPE"):
			m.Statements = append(m.Statements, Statement{Type: p.templates()})
		case p.accept(";"):
		default:
			m.Statements = append(m.Statements, Statement{Call: p.callStatement()})
		}
	}
	return m
}

func (p *parser) callStatement() *Expr {
	e := &Expr{Op: Call, Pos: p.pos(), Text: p.name("a statement")}
	if e.Text == "IF" || !p.accept("(") {
		p.failAt(e.Pos, "the Maintain statement %s is not supported; the statements are COMPUTE, DECLARE, TYPE and calls of functions", e.Text)
	}
	e.Args = p.arguments()
	return e
}
