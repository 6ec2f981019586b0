package intouch

import "github.com/v4lang/v4lang/internal/guest/intouch/datum"

// A whenBlock is a WHEN EXCEPTION block, as the machine needs it.
type whenBlock struct {
	handler *span
	end     *label
	outer   *whenBlock
	inline  bool // the parser has passed its USE
}

func (p *parser) whenException() {
	p.expect("EXCEPTION")
	b := p.push("WHEN")
	b.when = &whenBlock{end: &b.end, outer: p.place.when}
	if p.expect("IN", "USE") == "USE" {
		name := p.name("the name of a handler")
		b.name = name.text
		p.references = append(p.references, func() {
			if b.when.handler = p.handlers[name.text]; b.when.handler == nil {
				fail(name.position, "there is no HANDLER %s", name)
			}
		})
	}
	p.place.when = b.when
	b.close = func() {
		if b.when.inline {
			p.emit(p.m.endHandler)
			p.mark(&b.when.handler.end)
		} else if b.name == "" {
			fail(b.opened, "this WHEN EXCEPTION IN has no USE")
		}
		p.place.when = b.when.outer
	}
}

func (p *parser) use() {
	b := p.within("WHEN", "USE")
	if b.name != "" || b.when.inline {
		fail(p.place.position, "the WHEN of line %d already has a handler", b.opened.line)
	}
	p.emitJump(&b.end)
	b.when.inline, b.when.handler = true, &span{}
	p.mark(&b.when.handler.start)
	p.place.when = nil // the handler's frame leads to the outer block
}

func (p *parser) handler() {
	name := p.name("the handler's name")
	if p.handlers[name.text] != nil {
		fail(name.position, "there is already a HANDLER %s", name)
	}
	b := p.definition("HANDLER", p.m.endHandler)
	b.start = b.body
	p.handlers[name.text] = &b.span
}

// inHandler returns the instruction that runs do on the frame of the running handler.
func (m *machine) inHandler(do func(frame) error) func() error {
	return func() error {
		f := m.handling()
		if f == nil {
			return datum.Raise(datum.Syntax, "the program is in a handler, but has no exception to handle")
		}
		return do(*f)
	}
}

func (m *machine) endHandler() error {
	return m.inHandler(func(f frame) error {
		m.stack = m.stack[:f.base]
		m.jump(f.when.end.pc)
		return nil
	})()
}

// leaveHandler compiles a statement that ends its handler but keeps the calls that led to the failure.
func (p *parser) leaveHandler(word string, then func(frame) error) {
	p.enclosing("HANDLER", word)
	m := p.m
	p.emit(m.inHandler(func(f frame) error {
		m.stack = m.stack[:len(m.stack)-1]
		return then(f)
	}))
}

func (p *parser) retry() {
	m := p.m
	p.leaveHandler("RETRY", func(f frame) error { m.jump(f.from); return nil })
}

func (p *parser) continueAfter() {
	m := p.m
	p.leaveHandler("CONTINUE", func(f frame) error {
		next := f.from + 1
		if after := m.code[f.from].after; after != nil {
			next = after.pc
		}
		m.jump(next)
		return nil
	})
}

func (p *parser) exitHandler() {
	m := p.m
	p.leaveHandler("EXIT HANDLER", func(f frame) error {
		m.current = f.from
		if m.catch(f.exception, f.when.outer, f.base) {
			return nil
		}
		return unhandled{f.exception}
	})
}

// unhandled is an exception that has been offered to every handler. It does not
// unwrap, so that none is offered it again.
type unhandled struct{ error }

func (p *parser) resume() {
	p.enclosing("HANDLER", "RESUME")
	p.goTo()
}

func (p *parser) cause() {
	p.expect("EXCEPTION")
	code := p.expr()
	p.emit(func() error {
		n, err := code.integer()
		if err != nil {
			return err
		}
		return datum.Raise(datum.Code(n), "")
	})
}
