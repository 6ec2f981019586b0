package intouch

import (
	"maps"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

func (p *parser) dispatch() {
	m, name := p.m, p.expr()
	p.emit(func() error {
		text, err := name.text()
		if err != nil {
			return err
		}
		t := m.program.targets[encoding.UpperASCII(strings.TrimSpace(text))]
		if t == nil || len(t.lines) != 1 {
			return datum.Raise(datum.IllegalArgument, "there is no routine or label %.60q", text)
		}
		return m.call(t.pc)
	})
}

func (p *parser) execute() {
	m, statements := p.m, p.expr()
	p.emit(func() error {
		text, err := statements.text()
		if err != nil {
			return err
		}
		return m.execute(text)
	})
}

// execute compiles statements after the end of the program, and calls them.
func (m *machine) execute(text string) error {
	if !slices.ContainsFunc(m.stack, func(f frame) bool { return f.executed != nil }) {
		m.code = m.code[:m.programEnd] // those of earlier ones are done with
	}
	p := &parser{m: m, base: m.program.base, targets: maps.Clone(m.program.targets), handlers: maps.Clone(m.program.handlers)}
	p.place = m.code[m.current].place
	p.place.when = nil // the call leads an exception back to the block around the EXECUTE
	var body span
	p.mark(&body.start)
	if failure := attempt(func() { p.program(newSource("EXECUTE", []byte(text))) }); failure != nil {
		m.code = m.code[:body.start.pc]
		return datum.Raise(datum.Syntax, "in %.60q: %s", text, failure.text)
	}
	p.emit(m.goBack)
	p.mark(&body.end)
	if err := m.call(body.start.pc); err != nil {
		return err
	}
	m.stack[len(m.stack)-1].executed = &body
	return nil
}
