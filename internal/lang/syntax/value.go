package syntax

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/store/point"
)

// literalRun is what a date, a unit amount or an acceptor's text may hold besides letters and digits.
const literalRun = ".-+/:#$("

// Value reads what follows "D:".
func (p *Parser) Value(d *point.Dim) point.Point {
	defer p.scope()()
	return p.value(d, 0)
}

// Single reads one value of d, where commas separate items.
func (p *Parser) Single(d *point.Dim) point.Point { return p.scalar(d, noComma) }

// numeral reads a point that starts like a number.
func (p *Parser) numeral(m mode, pos point.Pos) point.Point {
	start, s := p.pos, p.Space
	text := p.number(m&noDot == 0)
	digits := strings.TrimSuffix(strings.TrimLeft(text, "+-"), ".")
	_, isNumber := point.ParseNumber(strings.ReplaceAll(text, "_", ""))
	d := s.Num
	switch whole := digits != "" && strings.Trim(digits, "0123456789_") == ""; {
	case p.err != nil || text == "":
		p.Want("a point")
		return s.None
	case text[0] == '^' || whole && (isDigit(text[0]) || m&infix != 0):
		d = s.Int
	case whole:
		d = s.UDelta
	case isNumber || strings.Trim(text, "0123456789+-.") == "e" && isDigit(text[len(text)-1]):
	case !isDigit(text[0]):
		p.pos = start
		p.Stray("a point")
		return s.None
	case IsName(text):
		return p.named(text, m, pos)
	default:
		return s.NId.Named(text)
	}
	p.pos = start
	return p.compound(d, m)
}

var specials = map[string]point.Kind{
	"*": point.Current, "context": point.Current, "**": point.Previous, "all": point.All, "new": point.New,
	"undefined": point.Undefined, "sample": point.Sample, "now": point.Now, "current": point.Now,
	"missing": point.Missing,
}

func (p *Parser) value(d *point.Dim, m mode) point.Point {
	if d.Type == point.BigText && d.Attributes != "" && p.Peek() == 0 {
		return p.standingBlock(d)
	}
	c := p.More()
	pos := p.Pos()
	if c == '{' {
		word, _, closed := strings.Cut(p.Rest(), "}")
		if kind, ok := specials[strings.ToLower(strings.TrimSpace(word[1:]))]; ok && closed {
			p.Skip(len(word) + 1)
			return p.specialValue(d, kind, pos)
		}
	}
	switch {
	case p.Touch(".."):
		return d.Special(point.All)
	case (c == '[' || c == '(') && d.Has(point.ValueList|point.ValueTree):
		return p.handled(d, pos)
	case d.Type == point.Shell:
		return d.Wrap(p.point(m &^ leftSide))
	case d.Type == point.Intersection:
		return p.point(m &^ leftSide)
	case d.Type == point.ListType && c == '(':
		return p.list(d)
	case d.Type == point.ListType:
		p.Want("a list in parentheses")
		return p.Space.None
	case d.Type == point.BigText && c == '<':
		return p.block(d)
	}
	for _, rel := range []point.Rel{point.NE, point.LE, point.GE, point.LT, point.GT} {
		if d.Type != point.Int2 && p.Touch(rel.String()) {
			q := p.scalar(d, m)
			if day := q.Spans(); len(day) == 1 && d.Type == point.DateTime && rel != point.NE { // UDT:>today
				q = day[0].Lo
				if rel == point.LE || rel == point.GT {
					q = day[0].Hi
				}
			}
			if !q.IsSingle() || strings.HasPrefix(p.Rest(), "..") || m&noComma == 0 && p.at(0) == ',' {
				return p.failf(pos, "a relation takes one value, and no range or multiple")
			}
			return point.Relate(rel, q)
		}
	}
	return p.compound(d, m)
}

func (p *Parser) specialValue(d *point.Dim, kind point.Kind, pos point.Pos) point.Point {
	q := d.Special(kind)
	switch {
	case kind == point.New && p.Defer != nil:
		return p.Defer(q)
	case kind == point.New:
		return p.evaluate(pos, q)
	case kind == point.Now && !d.Type.IsDate():
		return p.failf(pos, "%s is not a dimension of dates or times, so it has no {now}", d.Name)
	}
	return q
}

// compound reads values, with ".." between the ends of a range and commas between the members of a multiple.
func (p *Parser) compound(d *point.Dim, m mode) point.Point {
	pos := p.Pos()
	var spans []point.Span
	for p.err == nil {
		q := p.scalar(d, m)
		if p.Touch("..") {
			q = p.span(q, p.scalar(d, m), pos)
		}
		more := m&noComma == 0 && p.Punct(",")
		switch {
		case !more && spans == nil:
			return q
		case q.Dim() != d || q.Spans() == nil:
			return p.failf(pos, "%s cannot be part of a multiple on %s", q.Brief(), d.Name)
		case !d.Has(point.Multiple):
			return p.failf(pos, "a comma gives %s several values, which needs the attribute Multiple", d.Name)
		}
		spans = append(spans, q.Spans()...)
		if !more {
			return d.Compound(spans)
		}
	}
	return p.Space.None
}

func (p *Parser) span(from, to point.Point, pos point.Pos) point.Point {
	lows, highs := from.Spans(), to.Spans()
	if p.err != nil || len(lows) != 1 || len(highs) != 1 || from.Dim() != to.Dim() || !from.Type().Ordered() {
		return p.failf(pos, "there is no range from %s to %s", from.Brief(), to.Brief())
	}
	lo, hi := lows[0].Lo, highs[0].Hi
	if !lo.IsText() && !lo.IsName() && point.Order(lo, hi) > 0 {
		return p.failf(pos, "the range from %s to %s runs backwards; write the lower end first", lo.Brief(), hi.Bare())
	}
	return lo.Dim().Range(lo, hi)
}

// scalar reads one value of d.
func (p *Parser) scalar(d *point.Dim, m mode) point.Point {
	c := p.More()
	pos, quoted := p.Pos(), p.AtString()
	accepted := d.Has(point.Acceptor) && c != '#'
	var text string
	switch {
	case quoted:
		text = p.quoted(true)
	case accepted:
		text = p.Run(literalRun)
	default:
		text = p.lexeme(d, m)
	}
	if text == "" && !quoted {
		p.Want("a value of " + d.Name)
	}
	if p.err != nil {
		return p.Space.None
	}
	if accepted {
		p.Volatile = true
		q, err := p.Env.Accept(d, text)
		return p.checked(pos, q, err)
	}
	p.reviewName(d, text, pos)
	q, err := p.read(d, text, quoted)
	if err != nil {
		p.Volatile = true
		q, err = p.Env.Unreadable(d, text, err)
	}
	return p.checked(pos, q, err)
}

// lexeme passes over an unquoted value of d's type.
func (p *Parser) lexeme(d *point.Dim, m mode) string {
	switch t, c := d.Type, p.at(0); {
	case t == point.Binary:
		return p.Run("^,")
	case t == point.Int2 && c == '<':
		p.Skip(1)
		text := p.number(false)
		if p.Peek() == ',' {
			p.failf(p.Pos(), "the two numbers of an Int2 have a blank between them, not a comma, as in <1 2>")
		}
		text += " " + p.number(false)
		p.Expect(">")
		return text
	case t == point.Complex && c != '(':
		text := p.number(true)
		if c := p.Peek(); isDigit(c) || c == '-' || c == '+' || c == '.' {
			text += " " + p.number(true)
		}
		return text
	case d == p.Space.Dim || t == point.IntMod || t == point.TagType:
		return p.name()
	case t.IsName() && m&noDot != 0:
		return p.Run("-/#")
	case t.IsName():
		return p.Run("-/.#")
	case t.IsText() && d.Has(point.FileName):
		return p.path(fileNameEnd + "]}")
	case t.IsText():
		return p.Run("-/")
	case t == point.AggRef:
		return p.Run(":")
	case !t.IsNumber() && t != point.Tree:
		return p.Run(literalRun)
	}
	p.Touch("#")
	text := p.number(m&noDot == 0)
	switch strings.ToLower(text) {
	case "^a":
		r, _ := utf8.DecodeRuneInString(p.NeedString("a character") + "\x00")
		return fmt.Sprint("^d", int(r))
	case "^n":
		var bits uint64
		for p.Expect("("); p.err == nil && !p.Accept(")"); p.Accept(",") {
			bits |= 1 << uint64(p.NeedInt("the number of a bit", 1, 64)-1)
		}
		return fmt.Sprintf("^x%x", bits)
	}
	return text
}

func (p *Parser) read(d *point.Dim, text string, quoted bool) (point.Point, error) {
	switch t := d.Type; {
	case t == point.IntMod:
		name, err := p.Env.ModuleSpelling(text)
		return d.Named(name), err
	case t == point.TagType:
		name, err := p.Env.TagSpelling(text, "")
		return p.Space.MakeTag(point.Tag{Name: name, Bare: true}), err
	case d == p.Space.Dim:
		p.ReadSettings.Refer(p.Space.Lookup(text), "Dim", p.Pos())
		return p.dimension(text, p.Pos()).Point(), nil
	case t.IsName() && !quoted && text[0] == '#':
		code, err := point.ParseInt(text, false)
		if err != nil || code != 0 && d.Dict.Name(code) == "" {
			return point.Point{}, fmt.Errorf("%s has no name with the number %s", d.Name, text)
		}
		return d.Int(code), nil
	case t == point.Delta && !quoted && isDigit(text[0]):
		return point.Point{}, errors.New("a value of " + d.Name + " needs its sign, + or -")
	}
	return d.Read(text)
}

// handled reads V:[…] or V:(…) on a dimension with the Value attribute, as a call of its handler.
func (p *Parser) handled(d *point.Dim, pos point.Pos) point.Point {
	s := p.Space
	plural := ""
	closer := byte(']')
	if p.at(0) == '(' {
		plural, closer = "s", ')'
	}
	e := &point.Expr{Pos: pos}
	if d.Has(point.ValueList) {
		points := p.elements(closer, p.condition)
		content := s.MakeList(points...)
		if plural != "" && len(points) == 1 {
			content = points[0]
		}
		e.Args = []point.Point{s.UV4.Named("Value" + plural + "List"), d.Point(), content}
		return s.MakeExpr(e)
	}
	p.Skip(1)
	var options []point.Point
	if plural != "" && p.More() == '<' {
		options, e.Bar = []point.Point{s.UDBArgs.List(point.ListOf(p.elements('>', p.Item)))}, 1
	}
	tree := p.Infix(p.condition, true).tree(s)
	p.Expect(string(closer))
	e.Args = slices.Concat([]point.Point{s.UV4.Named("Value" + plural + "Tree"), d.Point(), tree}, options)
	return s.MakeExpr(e)
}

// condition reads a point, or name:value where the name is no dimension, as (name UV4:EQ "value").
func (p *Parser) condition() point.Point {
	name := p.PeekWord()
	if name == "" || p.at(len(name)) != ':' || p.at(len(name)+1) == ':' || p.Space.Lookup(name) != nil {
		return p.point(infix)
	}
	p.Skip(len(name) + 1)
	var rel point.Rel
	for _, r := range []point.Rel{point.NE, point.LE, point.GE, point.LT, point.GT} {
		if rel == 0 && p.Touch(r.String()) {
			rel = r
		}
	}
	var text string
	if p.AtString() {
		text = p.quoted(true)
	} else {
		text = p.Run(literalRun)
	}
	return p.Space.MakeList(p.Space.NId.Named(name), p.Space.UV4.Named(rel.Name()), p.Space.Alpha.Text(text))
}
