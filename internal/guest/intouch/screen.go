package intouch

import "github.com/v4lang/v4lang/internal/guest/intouch/datum"

// What ASK MARGIN and ASK PAGESIZE give: the size of a VT terminal.
const (
	screenColumns = 80
	screenLines   = 24
)

// skipStatement passes over what is left of a statement that only matters on a screen.
func (p *parser) skipStatement() {
	for !p.atEnd() {
		p.next()
	}
}

// clear compiles CLEAR, and CLEAR AREA [attributes:] top, left, bottom, right.
func (p *parser) clear() {
	if !p.accept("AREA") {
		return
	}
	if p.hasColon() {
		p.accept(",")
		list(p, func() string { return p.expect("BOX", "BOLD", "BLINK", "REVERSE", "UNDERLINE") })
		p.expect(":")
	}
	p.ignore(4)
}

// askScreen compiles an ASK about the screen, and reports whether one was next.
func (p *parser) askScreen() bool {
	switch {
	case p.accept("WINDOW"):
		p.skipStatement()
	case p.accept("MARGIN"):
		to := p.assignable()
		p.emit(func() error { return to.set(datum.Int(screenColumns)) })
	case p.accept("PAGESIZE"):
		to := p.assignable()
		p.emit(func() error { return to.set(datum.Int(screenLines)) })
	default:
		return false
	}
	return true
}

// setScreen compiles SET WINDOW, and reports whether that was next.
func (p *parser) setScreen() bool {
	found := p.accept("WINDOW")
	if found {
		p.skipStatement()
	}
	return found
}
