package intouch

import (
	"math"
	"time"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// branch adds the instruction that goes to a label if a condition's truth is on.
// If the condition fails, CONTINUE goes to end.
func (p *parser) branch(condition expr, on bool, to, end *label) {
	m := p.m
	p.emitHead(end, func() error {
		truth, err := condition.truth()
		if err == nil && truth == on {
			m.pc = to.pc
		}
		return err
	})
}

func (p *parser) ifThen() {
	condition := p.expr()
	p.expect("THEN")
	b := p.push("IF")
	b.otherwise = &label{}
	b.close = func() {
		if b.otherwise != nil {
			p.mark(b.otherwise)
		}
	}
	p.branch(condition, false, b.otherwise, &b.end)
	if p.peek().kind == endToken {
		return
	}
	p.clause()
	if p.accept("ELSE") {
		p.endBranch(b, "ELSE")
		p.clause()
	}
	p.pop("IF", "IF")
}

// clause compiles the one statement that follows THEN or ELSE on a line.
func (p *parser) clause() {
	first, floor := p.peek(), p.floor
	p.floor = len(p.blocks)
	p.statement()
	if len(p.blocks) > p.floor {
		fail(first.position, "a block cannot start here; use IF and END IF on lines of their own")
	}
	p.floor = floor
}

// endBranch ends the statements that run when the IF's latest condition is true.
func (p *parser) endBranch(b *block, word string) {
	if b.otherwise == nil {
		fail(p.place.position, "%s cannot come after ELSE", word)
	}
	p.emitJump(&b.end)
	p.mark(b.otherwise)
	b.otherwise = nil
}

func (p *parser) elseIf() {
	b := p.within("IF", "ELSEIF")
	p.endBranch(b, "ELSEIF")
	b.otherwise = &label{}
	p.branch(p.expr(), false, b.otherwise, &b.end)
	p.expect("THEN")
}

func (p *parser) otherwise() {
	p.endBranch(p.within("IF", "ELSE"), "ELSE")
	if p.peek().kind != endToken {
		p.clause()
	}
}

// A selection is the tests of a SELECT CASE, in order.
type selection struct {
	tests     []caseTest
	otherwise *label
	begun     bool
}

// A caseTest matches a value that passes all its comparisons.
type caseTest struct {
	comparisons []comparison
	to          *label
}

type comparison struct {
	holds func(order int) bool
	with  expr
}

func (t caseTest) matches(v datum.Value) (bool, error) {
	for _, c := range t.comparisons {
		with, err := c.with()
		if err != nil {
			return false, err
		}
		if order, err := datum.Compare(v, with); err != nil || !c.holds(order) {
			return false, err
		}
	}
	return true, nil
}

func (s *selection) choose(subject expr) (*label, error) {
	v, err := subject()
	if err != nil {
		return nil, err
	}
	for _, test := range s.tests {
		if matches, err := test.matches(v); matches || err != nil {
			return test.to, err
		}
	}
	if s.otherwise == nil {
		return nil, datum.Raise(datum.NoCase, "the value is %.60s", v)
	}
	return s.otherwise, nil
}

func (p *parser) selectCase() {
	p.expect("CASE")
	m := p.m
	subject := p.expr()
	b := p.push("SELECT")
	b.cases = &selection{}
	p.emitHead(&b.end, func() error {
		to, err := b.cases.choose(subject)
		if err == nil {
			m.pc = to.pc
		}
		return err
	})
}

func (p *parser) caseClause() {
	b := p.within("SELECT", "CASE")
	if b.cases.otherwise != nil {
		fail(p.place.position, "CASE cannot come after CASE ELSE")
	}
	p.emitJump(&b.end)
	body := &label{}
	p.mark(body)
	b.cases.begun = true
	if p.accept("ELSE") {
		b.cases.otherwise = body
		return
	}
	b.cases.tests = append(b.cases.tests, list(p, func() caseTest { return caseTest{p.caseComparisons(), body} })...)
}

func (p *parser) caseComparisons() []comparison {
	if holds := relation(p.after()); p.peek().is("IS") && holds != nil {
		p.next()
		p.next()
		return []comparison{{holds, p.expr()}}
	}
	first := p.expr()
	if !p.accept("TO") {
		return []comparison{{func(order int) bool { return order == 0 }, first}}
	}
	return []comparison{{func(order int) bool { return order >= 0 }, first}, {func(order int) bool { return order <= 0 }, p.expr()}}
}

func (p *parser) end() {
	if p.atEnd() {
		p.stop()
		return
	}
	kind := p.expect("IF", "DO", "SELECT", "ROUTINE", "WHEN", "HANDLER", "ADD", "EXTRACT")
	if kind == "DO" {
		p.mark(&p.within(kind, "END DO").next)
	}
	p.pop(kind, "END "+kind)
}

func (p *parser) stop() { p.emitJump(&label{math.MaxInt}) }

func (p *parser) goTo() { p.emitLeave(p.destination(false)) }

func (p *parser) goSub() {
	m, to := p.m, p.destination(true)
	p.emit(func() error { return m.call(to.pc) })
}

func (p *parser) goBack() { p.emit(p.m.goBack) }

func (p *parser) on() {
	m, index := p.m, p.expr()
	call := p.expect("GOTO", "GOSUB") == "GOSUB"
	targets := list(p, func() *label { return p.destination(call) })
	hasElse := p.accept("ELSE")
	var otherwise, end label
	p.emitHead(&end, func() error {
		switch n, err := index.integer(); {
		case err != nil:
			return err
		case (n < 1 || n > int64(len(targets))) && !hasElse:
			return datum.Raise(datum.BadOnIndex, "got %d, want 1 to %d", n, len(targets))
		case n < 1 || n > int64(len(targets)):
			m.pc = otherwise.pc
		case call:
			return m.call(targets[n-1].pc)
		default:
			m.jump(targets[n-1].pc)
		}
		return nil
	})
	if hasElse {
		p.emitJump(&end)
		p.mark(&otherwise)
		p.clause()
	}
	p.mark(&end)
}

// definition opens a routine or a handler: a block that execution skips, and that
// the blocks around it do not protect. last is its final instruction.
func (p *parser) definition(kind string, last func() error) *block {
	b, outer := p.push(kind), p.place
	p.emitJump(&b.end)
	p.mark(&b.body)
	p.place.when = nil
	b.close = func() {
		p.emit(last)
		p.place.when, p.place.scope = outer.when, outer.scope
	}
	return b
}

func (p *parser) routine() {
	name := p.name("the routine's name")
	p.definition("ROUTINE", p.m.goBack)
	p.define(name).routine = true
	p.place.scope = &scope{map[string]*variable{}}
	if p.accept(":") && !p.atEnd() {
		p.expect("PRIVATE")
		for _, name := range list(p, func() token { return p.name("a variable") }) {
			p.place.scope.private[name.text] = newVariable(name.text)
		}
	}
}

func (p *parser) delay() {
	if p.atEnd() {
		return
	}
	m, seconds := p.m, p.expr()
	p.emit(func() error {
		v, err := seconds.as(datum.Real)
		if err != nil {
			return err
		}
		const longest = 1e9 // seconds, which a Duration can hold
		err = m.terminal.flush()
		select {
		case <-m.stopped:
			return errInterrupted
		case <-time.After(time.Duration(min(max(v.Float64(), 0), longest) * float64(time.Second))):
			return m.env.FileError(err)
		}
	})
}
