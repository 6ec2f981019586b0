package intouch

import "github.com/v4lang/v4lang/internal/guest/intouch/datum"

// counting is the state of a FOR loop.
type counting struct{ limit, step datum.Value }

// past reports whether the loop is over when its variable is v.
func (c *counting) past(v datum.Value) (bool, error) {
	order, err := datum.Compare(v, c.limit)
	if c.step.Float64() < 0 {
		return order < 0, err
	}
	return order > 0, err
}

func (p *parser) forLoop() {
	if p.peek().is("EACH") && !p.after().is("=") {
		p.next()
		p.forEach()
		return
	}
	name := p.peek().text
	counter := p.assignable()
	p.expect("=")
	first := p.expr()
	p.expect("TO")
	parts := [...]expr{first, p.expr(), constant(datum.Int(1))}
	if p.accept("STEP") {
		parts[2] = p.expr()
	}
	m := p.m
	b := p.push("FOR")
	loops := &activations[counting]{}
	b.name = name

	// enter gives the variable a value, and goes to the body or past the loop.
	enter := func(c *counting, v datum.Value) error {
		err := counter.set(v)
		if err != nil {
			return err
		}
		if v, err = counter.get(); err != nil {
			return err
		}
		past, err := c.past(v)
		m.pc = b.body.pc
		if past {
			m.pc = b.end.pc
		}
		return err
	}
	p.emitHead(&b.end, func() (err error) {
		var values [len(parts)]datum.Value
		for i, part := range parts {
			if values[i], err = part(); err == nil {
				_, err = values[i].True() // it must be a number
			}
			if err != nil {
				return err
			}
		}
		return enter(loops.start(m, counting{values[1], values[2]}), values[0])
	})
	p.mark(&b.body)
	b.close = func() {
		p.mark(&b.next)
		p.emit(loops.with(m, func(c *counting) error {
			v, err := counter.get()
			if err != nil {
				return err
			}
			if v, err = datum.Add(v, c.step); err != nil {
				return err
			}
			return enter(c, v)
		}))
	}
}

func (p *parser) nextOf() {
	b := p.within("FOR", "NEXT")
	if !p.atEnd() && !p.accept(b.name) {
		fail(p.peek().position, "got NEXT %s, but the FOR of line %d needs NEXT %s first", p.peek(), b.opened.line, b.name)
	}
	p.pop("FOR", "NEXT")
}

// loopCondition reads a WHILE or an UNTIL, if there is one, and returns the truth on which the loop goes on.
func (p *parser) loopCondition() (condition expr, goesOn bool) {
	if p.atEnd() {
		return nil, false
	}
	goesOn = p.expect("WHILE", "UNTIL") == "WHILE"
	return p.expr(), goesOn
}

func (p *parser) do() {
	b := p.push("DO")
	p.mark(&b.body)
	if condition, goesOn := p.loopCondition(); condition != nil {
		p.branch(condition, !goesOn, &b.end, &b.end)
	}
}

func (p *parser) loop() {
	b := p.within("DO", "LOOP")
	p.mark(&b.next)
	if condition, goesOn := p.loopCondition(); condition != nil {
		p.branch(condition, goesOn, &b.start, nil)
	} else {
		p.emitJump(&b.start)
	}
	p.pop("DO", "LOOP")
}

// blockNamed reads the kind of block that the statement called verb acts on, and returns it.
func (p *parser) blockNamed(verb string, kinds ...string) *block {
	kind := p.expect(kinds...)
	return p.enclosing(kind, verb+" "+kind)
}

func (p *parser) exit() {
	if p.accept("HANDLER") {
		p.exitHandler()
		return
	}
	switch b := p.blockNamed("EXIT", "FOR", "DO", "ROUTINE", "ADD", "EXTRACT", "HANDLER"); b.kind {
	case "ROUTINE":
		p.goBack()
	case "ADD", "EXTRACT":
		p.emitLeave(&b.finish)
	default:
		p.emitLeave(&b.end)
	}
}

func (p *parser) iterate() { p.emitLeave(&p.blockNamed("ITERATE", "FOR", "DO").next) }

func (p *parser) repeat() { p.emitLeave(&p.blockNamed("REPEAT", "FOR", "DO", "ROUTINE").body) }

func (p *parser) cancel() {
	b := p.blockNamed("CANCEL", "ADD", "EXTRACT")
	if b.kind == "ADD" {
		p.emitLeave(&b.end) // which drops the record
		return
	}
	m := p.m
	p.emit(b.extraction.with(m, func(x *extraction) error {
		x.kept, x.appending = nil, false
		m.jump(b.finish.pc)
		return nil
	}))
}
