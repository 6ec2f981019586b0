package intouch

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

const zoneWidth = 20

// hasColon reports whether a colon divides the rest of the statement into options and items.
func (p *parser) hasColon() bool {
	depth := 0
	for _, t := range p.tokens {
		switch {
		case t.is("["):
			depth++
		case t.is("]"):
			depth--
		case t.is("ELSE"):
			return false
		case t.is(":") && depth == 0:
			return true
		}
	}
	return false
}

// atOption reports whether one of the words comes next, followed by an argument, as no variable would be.
func (p *parser) atOption(words ...string) bool {
	next := p.after()
	return slices.ContainsFunc(words, p.peek().is) &&
		(next.kind == stringToken || next.kind == numberToken || next.kind == nameToken && !reserved(next))
}

// ignore reads the n arguments of an option that only matters on a screen.
func (p *parser) ignore(n int) {
	for p.expr(); n > 1; n-- {
		p.expect(",")
		p.expr()
	}
}

// channelNumber reads the #n that a PRINT or an INPUT may start with.
func (p *parser) channelNumber() (number expr) {
	if p.accept("#") {
		number = p.expr()
	}
	if number != nil || p.hasColon() {
		p.accept(",")
	}
	return number
}

func (p *parser) print() {
	m, number := p.m, p.channelNumber()
	var mask expr
	positioned := false
	for colon := p.hasColon(); colon && !p.peek().is(":") || p.atOption("USING", "AT"); {
		switch p.expect("USING", "AT", "BOLD", "BLINK", "REVERSE", "UNDERLINE", "ERASE") {
		case "USING":
			mask = p.expr()
		case "AT":
			p.ignore(2)
			positioned = true
		}
		if !p.accept(",") && (colon || !p.accept(";")) {
			break
		}
	}
	if p.hasColon() {
		p.expect(":")
	}
	if positioned && p.atEnd() {
		return
	}
	var write func(*channel) error
	if mask != nil {
		write = p.usingItems(mask)
	} else {
		write = p.items()
	}
	p.emit(func() error {
		c, err := m.channel(number, true)
		if err != nil {
			return err
		}
		if err := write(c); err != nil {
			return err
		}
		return m.env.FileError(c.done())
	})
}

func (p *parser) message() {
	if p.hasColon() {
		p.accept("ERROR")
		p.expect(":")
	}
	m, write := p.m, p.items()
	p.emit(func() error {
		_ = m.terminal.flush() // the next PRINT reports it
		defer m.messages.flush()
		return write(m.messages)
	})
}

// items reads the items of a PRINT, with the separators around them.
func (p *parser) items() func(*channel) error {
	var steps []func(*channel) error
	held, separated := false, true
	for !p.atEnd() {
		held = p.peek().is(";") || p.peek().is(",")
		switch {
		case p.accept(";"):
		case p.accept(","):
			steps = append(steps, func(c *channel) error {
				c.write(strings.Repeat(" ", zoneWidth-c.column%zoneWidth))
				return nil
			})
		case !separated:
			p.want("; or , between the items")
		default:
			steps = append(steps, p.item())
		}
		separated = held
	}
	return func(c *channel) error {
		for _, step := range steps {
			if err := step(c); err != nil {
				return err
			}
		}
		if !held {
			c.write("\n")
		}
		return nil
	}
}

func (p *parser) item() func(*channel) error {
	if p.peek().is("TAB") && !p.isStorage() {
		p.next()
		p.expect("(")
		column := p.expr()
		p.expect(")")
		return func(c *channel) error { return c.tab(column) }
	}
	e := p.maskedField()
	if e == nil {
		e = p.expr()
	}
	return func(c *channel) error {
		switch v, err := e(); {
		case err != nil:
			return err
		case v.Kind() == datum.String:
			c.write(v.String())
		case v.Float64() < 0:
			c.write(v.String() + " ")
		default:
			c.write(" " + v.String() + " ")
		}
		return nil
	}
}

// maskedField reads an item that is a field alone, which its print mask lays out.
// If the next item is anything else, it reads nothing and returns nil.
func (p *parser) maskedField() expr {
	if p.peek().kind != nameToken || p.m.tables[p.peek().text] == nil || !p.after().is("(") {
		return nil
	}
	tokens := p.tokens
	ref := p.field(p.next())
	if !p.atEnd() && !p.peek().is(";") && !p.peek().is(",") {
		p.tokens = tokens
		return nil
	}
	return func() (datum.Value, error) {
		at, err := ref.locate()
		if err != nil {
			return datum.Value{}, err
		}
		v, err := at.get()
		if err != nil || at.field.PrintMask == "" {
			return v, err
		}
		text, err := builtin.Format(at.field.PrintMask, []datum.Value{v})
		return datum.Str(text), err
	}
}

func (c *channel) tab(column expr) error {
	n, err := column.integer()
	if err == nil {
		err = datum.CheckLength(float64(n))
	}
	if err != nil {
		return err
	}
	before := int(max(n, 1) - 1)
	if c.column > before {
		c.write("\n")
	}
	c.write(strings.Repeat(" ", before-c.column))
	return nil
}

// usingItems reads the items of a PRINT USING.
func (p *parser) usingItems(mask expr) func(*channel) error {
	var items []expr
	end := "\n"
	for !p.atEnd() {
		items, end = append(items, p.expr()), "\n"
		if !p.atEnd() {
			p.expect(";", ",")
			end = ""
		}
	}
	return func(c *channel) error {
		source, err := mask.text()
		values := make([]datum.Value, len(items))
		for i := 0; i < len(items) && err == nil; i++ {
			values[i], err = items[i]()
		}
		if err != nil {
			return err
		}
		text, err := builtin.Format(source, values)
		if err == nil {
			c.write(text + end)
		}
		return err
	}
}
