package syntax

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// NeedDim reads the name of a dimension. After an error it returns a harmless one.
func (p *Parser) NeedDim() *point.Dim {
	p.More()
	pos := p.Pos()
	return p.dimension(p.NeedWord("the name of a dimension"), pos)
}

func (p *Parser) dimension(name string, pos point.Pos) *point.Dim {
	if d := p.Space.Lookup(name); d != nil {
		return d
	}
	if d, err := p.Env.Undeclared(name); err != nil {
		p.ErrorAt(pos, err)
	} else if d != nil {
		return d
	}
	var names []string
	for _, d := range p.Space.Dims() {
		names = append(names, d.Name)
	}
	hint := spell.Hint(name, names)
	if _, err := p.Env.TagSpelling(name, ""); err == nil && p.pos > 0 && p.buf[p.pos-1] == ':' {
		hint = "; a tag takes two colons, as in " + name + "::"
	} else if hint == "" {
		hint = "; declare it first, as in: Dim " + name + " Dictionary"
	}
	p.failf(pos, "there is no dimension named %s%s", name, hint)
	return p.Space.NId
}

// named reads what follows a name that has just been passed.
func (p *Parser) named(name string, m mode, pos point.Pos) point.Point {
	switch c := p.at(0); {
	case c == '(' || c == '{' && !p.Env.ModuleYields(name):
		if module, err := p.Env.ModuleSpelling(name); err == nil {
			return p.arguments(module, pos)
		} else if c == '(' {
			return p.checked(pos, point.Point{}, err)
		}
	case c == '[' && m&noDot == 0:
		return p.element(p.Space.MakeExpr(p.isct(pos, p.Space.NId.Named(name))), pos)
	case c == '?' || c == ':' && p.at(1) == ':':
		return p.tag(name, m, pos)
	case c == ':' && p.at(1) == '=' && (name == "TRUE" || name == "FALSE"):
	case p.Touch(":="):
		return p.call(pos, "Project", p.dimension(name, pos).Point(), p.point(m&^noSuffix|noSlash))
	case p.Touch(":"):
		p.ReadSettings.lastDim = p.dimension(name, pos)
		p.ReadSettings.Refer(p.ReadSettings.lastDim, "Value", pos)
		return p.value(p.ReadSettings.lastDim, m)
	}
	if q, ok := p.special(name, m, pos); ok {
		return q
	}
	switch name {
	case "TRUE", "FALSE":
		return p.Space.Bool(name == "TRUE")
	case "FAIL":
		return p.call(pos, "NOp", p.Space.Int.Int(0))
	}
	return p.Space.NId.Named(name)
}

// special reads the signs that make a dimension's name a special point or a dot form.
func (p *Parser) special(name string, m mode, pos point.Pos) (point.Point, bool) {
	d, c := p.Space.Lookup(name), p.at(0)
	if c == '*' && p.ReadSettings.Column != nil {
		if q, err := p.ReadSettings.Column(name); q.Valid() || err != nil {
			p.Skip(1)
			return p.checked(pos, q, err), true
		}
	}
	if d == nil && c == '~' && p.at(1) != '=' && m&infix == 0 {
		d, _ = p.Env.Undeclared(name) // without a dimension, the sign is an error of its own
	}
	possessive := c == '\'' && p.at(1)|0x20 == 's' && !isNameByte(p.at(2))
	switch {
	case c == '*' && (d != nil || m&(infix|noSuffix) == 0):
		d = p.dimension(name, pos)
		if p.Touch("**") {
			return d.Special(point.Previous), true
		}
		p.Skip(1)
		if p.at(0) == '=' {
			p.Errorf("*= is no operator; put a blank between * and =")
		}
		return d.Special(point.Current), true
	case p.Touch("..."):
		if m&leftSide == 0 {
			p.failf(pos, "%s... is allowed only in the left side of Bind; write %s..", name, name)
		}
		return p.dimension(name, pos).Special(point.AllConfirmed), true
	case p.Touch(".."):
		return p.dimension(name, pos).Special(point.All), true
	case m&noDot != 0:
	case possessive && m&leftSide != 0:
		p.Skip(2)
		return p.dimension(name, pos).Special(point.All), true
	case possessive:
		p.replace(p.pos, p.pos+2, ".")
		fallthrough
	case c == '.':
		return p.dotForm(p.dimension(name, pos), m, pos), true
	case d == nil:
	case strings.HasPrefix(p.Rest(), "->"):
		return d.Special(point.Current), true
	case p.Touch("+"):
		if !d.Has(point.CreateNew) {
			p.failf(pos, "%s+ makes a new point, which needs the attribute PointCreate New", d.Name)
		}
		return d.Special(point.New), true
	case p.at(1) != '=' && p.Touch("~"):
		return d.Special(point.Undefined), true
	}
	return point.Point{}, false
}

func (p *Parser) tag(name string, m mode, pos point.Pos) point.Point {
	spelling, err := p.Env.TagSpelling(name, p.module)
	t := point.Tag{Name: spelling}
	p.ErrorAt(pos, err)
	if !p.Touch("?") {
		p.Touch("::")
		t.Marked = p.Touch(":")
		t.Value = p.point(m &^ (noSuffix | leftSide))
	}
	return p.Space.MakeTag(t)
}

// element reads x[i j] from the bracket. array is the expression that gives the array.
func (p *Parser) element(array point.Point, pos point.Pos) point.Point {
	indexes := p.elements(']', func() point.Point { return p.point(0) })
	if len(indexes) > 0 && indexes[0].Dim() == p.Space.Dim && array.IsOp(point.OpIsct) {
		return p.call(pos, "BindQE", array, p.call(pos, "Array", indexes...))
	}
	return p.call(pos, "Array", slices.Insert(indexes, 0, array)...)
}

// atDot reports whether a step of a dot form comes next.
func (p *Parser) atDot() bool { return p.at(0) == '.' && p.at(1) != '.' }

func (p *Parser) step(m mode) point.Point { return p.point(m&infix | noDot | noSuffix | noComma) }

func (p *Parser) dotForm(d *point.Dim, m mode, pos point.Pos) point.Point {
	p.ReadSettings.lastDot = d
	q := d.Special(point.Current)
	switch {
	case d.Type == point.ListType && d.Has(point.DotList):
		var steps []point.Point
		for p.atDot() || p.at(0) == '[' && len(steps) > 1 {
			if p.Touch(".") {
				steps = append(steps, p.step(m))
			} else {
				steps = append(steps, p.elements(']', func() point.Point { return p.point(0) })...)
			}
		}
		return p.Space.MakeExpr(p.isct(pos, p.Space.UV4.Named("Eval"), d.List(point.ListOf(steps))))
	case d.Type == point.ListType && d.Has(point.DotIndex):
		p.Touch(".")
		t := point.Tag{Name: "Nth", Value: p.step(m)}
		if t.Value.IsName() {
			t.Name = "Key"
		}
		q = p.call(pos, "List", q, p.Space.MakeTag(t))
	}
	return p.dots(q, m, pos)
}

// dots reads the steps .x.y that follow q.
func (p *Parser) dots(q point.Point, m mode, pos point.Pos) point.Point {
	for m&noDot == 0 && p.atDot() && p.deeper() {
		p.Skip(1)
		trace := p.Touch("?")
		e := p.isct(pos, q, p.step(m))
		e.Trace, e.Optional = trace, p.bang()
		q = p.Space.MakeExpr(e)
	}
	return q
}

// dollar reads a symbol or a JSON reference.
func (p *Parser) dollar(m mode, pos point.Pos) point.Point {
	if p.Touch("$$(") {
		return p.jsonRef("JSONRefDim", pos)
	} else if p.Touch("$(") {
		return p.jsonRef("JSONRef", pos)
	}
	p.Skip(1)
	name := p.Word()
	if name == "" {
		p.Want("the name of a symbol after $")
	}
	e := &point.Expr{Op: point.OpSymbol, Pos: pos}
	for _, scope := range p.scopes {
		if s := scope[strings.ToLower(name)]; s != nil {
			e.Symbol = s
		}
	}
	for i, sign := range []string{":=", "+=", "-="} {
		if e.Op == point.OpSymbol && p.Punct(sign) {
			e.Op = point.OpAssign + point.Op(i)
		}
	}
	switch {
	case e.Op != point.OpSymbol && m&infix != 0:
		return p.failf(pos, "a symbol cannot be assigned inside braces")
	case e.Symbol == nil && e.Op != point.OpAssign:
		return p.failf(pos, "$%s is not declared here; $%s:=value declares it, up to the end of its call", name, name)
	case e.Symbol == nil:
		scope := &p.scopes[len(p.scopes)-1]
		e.Symbol = (&point.Symbol{Name: name})
		if *scope == nil {
			*scope = map[string]*point.Symbol{}
		}
		(*scope)[strings.ToLower(name)] = e.Symbol
	}
	if e.Op != point.OpSymbol {
		e.Args = []point.Point{p.point(m &^ noSuffix)}
	} else if p.at(0) == '[' {
		return p.element(p.Space.MakeExpr(e), pos)
	}
	return p.Space.MakeExpr(e)
}

func (p *Parser) jsonRef(module string, pos point.Pos) point.Point {
	steps := []point.Point{p.step(0)}
	for p.Accept(".") {
		steps = append(steps, p.step(0))
	}
	if p.Accept("=") {
		steps = append(steps, p.Space.MakeTag(point.Tag{Name: "Value", Value: p.point(0)}))
	}
	p.Expect(")")
	return p.call(pos, module, steps...)
}
