package point

import (
	"fmt"
	"strings"
)

// Convert brings p onto d by the built-in rules of Coerce. It ignores acceptors and projection
// tables, and takes text for a List dimension as one element: those need the evaluator.
func (d *Dim) Convert(p Point) (Point, error) {
	switch {
	case p.Dim() == d:
		return p, nil
	case !p.Valid():
		return Point{}, d.inconvertible(p)
	case d.Type == Shell && p.Rep() != RepShell:
		return d.Wrap(p), nil
	case d.Type == Shell:
		return d.Wrap(p.Inner()), nil
	case d.Type == PointRef:
		return d.NewCell(p), nil
	}
	if p = p.Content(); p.Dim() == d {
		return p, nil
	}
	from := p.Type()
	switch {
	case d == d.Space.Dim:
		return p.Dim().Point(), nil
	case d.Type == ListType:
		return d.toList(p)
	case d.Type == from || d.Type.IsName() && from.IsName() || d.Type.IsInteger() && from.IsInteger():
		return d.MapValues(p, d.relabel)
	case d.Type.IsText() && from.IsText() && p.IsSingle():
		return d.Text(p.Text()), nil
	case d.Type.IsText():
		return d.Text(p.Plain()), nil
	}
	if b := &behaviors[d.Type]; b.Read != nil && p.IsText() {
		return b.Read(d, p.Text())
	} else if b.Convert != nil {
		return b.Convert(d, p)
	}
	return d.toBasic(p)
}

func (d *Dim) inconvertible(p Point) error {
	return fmt.Errorf("cannot convert %s to the dimension %s, of type %s", p.Brief(), d.Name, d.Type)
}

// relabel moves a single value to another dimension of its type.
func (d *Dim) relabel(p Point) (Point, error) {
	switch {
	case !p.IsSingle():
		return d.Special(p.Kind()), nil
	case behaviors[d.Type].Relabel != nil:
		return behaviors[d.Type].Relabel(d, p)
	case p.Rep() == RepName && p.Dim().Dict != d.Dict:
		return d.readName(p.Name())
	case d.Type == Fixed:
		n, _ := p.Number()
		return d.FromNumber(n)
	}
	p.class = d.Class(Single)
	return p, nil
}

func (d *Dim) toBasic(p Point) (Point, error) {
	from := p.Type()
	switch t := d.Type; {
	case p.Kind() == None && !p.Dim().Has(HasNone) && t.IsNumber() && t != Logical:
		return d.Special(None), nil
	case !p.IsSingle() && p.Kind() != None:
	case t == Logical:
		if truth, ok := p.Truth(); ok {
			return d.Bool(truth), nil
		}
	case t.IsNumber() && (p.IsText() || p.IsName()) && strings.TrimSpace(p.Bare()) == "":
		return d.FromNumber(IntNumber(0))
	case t.IsIntegral() && (p.IsText() || p.IsName()):
		if n, err := ParseInt(strings.TrimSpace(p.Bare()), d.Has(Hexadecimal)); err == nil {
			return d.Int(n), nil
		}
	case t.IsIntegral() && from == AggRef:
		_, number := p.Record()
		return d.Int(number), nil
	case t == Fixed && p.IsText():
		return d.readFixed(strings.TrimSpace(p.Text()))
	case t.IsNumber():
		if n, ok := p.Number(); ok {
			return d.FromNumber(n)
		}
	case t.IsName() && (p.IsText() || from.IsInteger() || from == Color || from == Country || from == IntMod):
		return d.readName(strings.TrimSpace(p.Bare()))
	case t == Binary && p.IsText():
		return d.Text(p.Text()), nil
	case (t == AggRef || t == Tree) && (p.IsText() || from.IsInteger()):
		return d.Read(p.Bare())
	}
	return Point{}, d.inconvertible(p)
}

func (d *Dim) toList(p Point) (Point, error) {
	if e := p.Expr(); e != nil && e.Op == OpCall {
		return d.List(ListOf(append([]Point{d.Space.IntMod.Named(e.Module)}, e.Args...))), nil
	} else if e != nil && e.Op == OpIsct {
		return d.List(ListOf(e.Args)), nil
	}
	if parts := behaviors[p.Type()].Parts; parts != nil && p.IsSingle() {
		points, err := parts(p)
		return d.List(ListOf(points)), err
	}
	l, err := Elements(p)
	if err != nil {
		return Point{}, err
	}
	return d.ListFor(l)
}
