package list

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var inModule = membership("In", true,
	"Tells whether p fits a value, range, multiple, relation or regular expression, or any element of a list or drawer; {p == pattern} "+
		"calls it. Dimensions play no part: p is read as the pattern's type, so a day is in its month. D.. fits any point of D's type.",
	example("= In(3.5 Int:1..5)\n= In(\"B\" (a b) Then::known Else::new)", "Logical:Yes\nNId:known"))

var notInModule = membership("nIn", false, "The opposite of In; {p ~= pattern} calls it.", example(`= nIn(4 (1 2 Int:7..9))`, "Logical:Yes"))

func membership(name string, want bool, help string, examples []eval.Example) *eval.Module {
	m := &eval.Module{
		Name: name, Usage: name + "(p pattern [branches])", Help: help + " Branches may follow, as in If.", Examples: examples,
		Min: 2, Max: 4, Params: eval.Branches, KeepsAll: true, Pure: true,
		Role: eval.RoleMembership,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p, pattern := args[0].Content(), args[1].Content()
			switch {
			case p.Tag() != nil || pattern.Tag() != nil:
				return p, eval.Failf("want a point and a pattern, before any tag")
			case !p.IsSingle() && p.Kind() != point.None:
				return p, eval.Want(p, "a single value")
			}
			m := matcher{c: c, p: p}
			fits, comparable := m.fits(pattern)
			if m.err == nil && !comparable {
				m.err = eval.Failf("got %s, want a value that can be compared with %s", p, pattern)
			}
			if m.err != nil {
				return p, m.err
			}
			return c.Branch(fits == want, args[2:])
		},
	}
	return withStrictMembership(m, want)
}

// A matcher tries one point against patterns.
type matcher struct {
	c      *eval.Ctx
	p      point.Point
	opened []*drawer // a drawer may hold itself
	err    error
}

// fits reports whether the point fits the pattern; ok is false if the two cannot be compared.
func (m *matcher) fits(pattern point.Point) (fits, ok bool) {
	p, t := m.p, pattern.Type()
	switch kind := pattern.Kind(); {
	case p.Class() == pattern.Class() && p.Is(point.Integer):
		return p.Int() == pattern.Int(), true
	case kind == point.All || kind == point.AllConfirmed:
		return p.Type() == t, true
	case kind == point.Undefined:
		return false, true
	case kind == point.None:
		return p.Kind() == point.None && p.Type() == t, true
	case pattern.IsList():
		return m.fitsAny(pattern.List()), true
	case t == point.MemPtr:
		return m.fitsObject(pattern), true
	case kind > point.Relation || pattern.Expr() != nil || p.IsList():
		return false, false
	case t == point.RegExp:
		return m.contains(pattern.Text()), true
	case t.IsText():
		text := p.Plain()
		return within(pattern, func(end point.Point) (int, bool) { return strings.Compare(text, end.Text()), true })
	case t.Rep() == point.RepName:
		return fitsName(p, pattern), true
	case t == point.Logical:
		truth, ok := p.Truth()
		return ok && point.Within(pattern.Dim().Bool(truth), pattern), true
	case t.IsNumber():
		return m.fitsNumber(pattern)
	case p.Kind() == point.None:
		return false, p.Type() == t
	}
	return m.fitsConverted(pattern)
}

func (m *matcher) fitsAny(l *point.List) (found bool) {
	if x := m.indexOfList(l); x != nil {
		length, _ := l.Len()
		return m.fitsIndexed(x, func(at int32) bool { return int(at) < length })
	}
	round := 0
	err := l.Each(func(element point.Point) error {
		if found, _ = m.fits(element.Open()); found || m.err != nil {
			return point.ErrStop
		}
		round++
		return m.c.Step(round)
	})
	m.err = cmp.Or(m.err, err)
	return found
}

func (m *matcher) fitsObject(pattern point.Point) bool {
	d, isDrawer := pattern.Object().(*drawer)
	switch {
	case point.Equal(m.p, pattern):
		return true
	case !isDrawer || slices.Contains(m.opened, d):
		return false
	case m.p.IsSingle() && !m.p.IsList() && d.has(m.p):
		return true
	}
	m.opened = append(m.opened, d)
	if d.deleted && len(m.opened) == 1 {
		m.err = errDeleted
	}
	x := d.indexed()
	return m.err == nil && m.fitsIndexed(x, func(at int32) bool { return d.has(x.patterns[at]) })
}

// within applies a value, range, multiple or relation; order compares the point with one of its values.
func within(pattern point.Point, order func(end point.Point) (int, bool)) (fits, ok bool) {
	switch pattern.Kind() {
	case point.Single:
		o, ok := order(pattern)
		return ok && o == 0, ok
	case point.Relation:
		o, ok := order(pattern.Inner())
		return ok && pattern.Rel().Holds(o), ok
	}
	for _, s := range pattern.Spans() {
		fromLo, ok1 := order(s.Lo)
		fromHi, ok2 := order(s.Hi)
		if !ok1 || !ok2 || fromLo >= 0 && fromHi <= 0 {
			return ok1 && ok2, ok1 && ok2
		}
	}
	return false, true
}

func fitsName(p, pattern point.Point) bool {
	code, known := codeIn(pattern.Dim(), p)
	if !known {
		return pattern.Kind() == point.Relation && pattern.Rel() == point.NE
	}
	fits, _ := within(pattern, func(end point.Point) (int, bool) { return cmp.Compare(code, end.Int()), true })
	return fits
}

// comparedNumber reads p as a number, to compare it with a pattern that is one.
func comparedNumber(p point.Point) (n point.Number, ok bool) {
	switch {
	case p.IsName():
		return point.ParseNumber(p.Name())
	case p.Is(point.AggRef):
		_, number := p.Record()
		return point.IntNumber(number), true
	}
	return p.Number()
}

func (m *matcher) fitsNumber(pattern point.Point) (fits, ok bool) {
	n, ok := comparedNumber(m.p)
	if !ok {
		return false, false
	}
	if whole, err := n.Scaled(0); pattern.Type() == point.CodedRange && pattern.Kind() != point.Relation && err == nil && float64(whole) == n.Float() {
		return point.CodesHold(pattern, whole), true
	}
	return within(pattern, func(end point.Point) (int, bool) {
		bound, ok := end.Number()
		if (n.IsReal || bound.IsReal) && math.Abs(n.Float()-bound.Float()) <= m.c.Epsilon[0] {
			return 0, ok
		}
		return n.Compare(bound), ok
	})
}

// fitsConverted deals with dates, units and the types that have no order.
func (m *matcher) fitsConverted(pattern point.Point) (fits, ok bool) {
	p, t := m.p, pattern.Type()
	n, isNumber := p.Number()
	isZero := isNumber && !p.IsText() && n.Float() == 0
	if alike := t.IsDate() && p.Type().IsDate() || t == point.UOM && (p.HasUnit() || isZero); !alike {
		var err error
		if p, err = pattern.Dim().Convert(p); err != nil || !p.IsSingle() {
			return false, false
		}
	}
	switch {
	case t.IsDate():
		return point.DateWithin(p, pattern)
	case t == point.UOM:
		fits, _ = within(pattern, func(end point.Point) (int, bool) {
			if isZero {
				return cmp.Compare(0, end.Real()), true
			}
			gap, err := point.SubtractUnits([]point.Point{end, p})
			if math.Abs(gap.Real()) <= max(m.c.Epsilon[0], 1e-14*math.Abs(end.Real())) {
				return 0, err == nil
			}
			return cmp.Compare(0, gap.Real()), err == nil
		})
		return fits, true
	case t == point.Telephone:
		a := p.Telephone()
		return slices.ContainsFunc(pattern.Spans(), func(s point.Span) bool {
			b := s.Lo.Telephone()
			return a.Country == b.Country && a.Area == b.Area && a.Number == b.Number
		}), true
	case pattern.IsSingle():
		return point.Equal(p, pattern), true
	}
	return point.Within(p, pattern), true
}

// patterns holds the regular expressions that In has compiled.
type patterns map[string]*regexp.Regexp

// maxPatterns bounds their number where they come from data.
const maxPatterns = 1000

func (m *matcher) contains(source string) bool {
	compiled := point.State[patterns](m.c.Space)
	re := (*compiled)[source]
	if re == nil {
		if re, m.err = textual.Compile(source, false); m.err != nil {
			return false
		}
		if *compiled == nil || len(*compiled) == maxPatterns {
			*compiled = patterns{}
		}
		(*compiled)[source] = re
	}
	return re.MatchString(m.p.Plain())
}
