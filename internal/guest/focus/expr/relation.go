package expr

import (
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

func (c *Compiler) condition(e *parse.Expr) func(*Row) bool {
	switch e.Op {
	case parse.Not:
		test := c.condition(e.Args[0])
		return func(r *Row) bool { return !test(r) }
	case parse.And:
		a, b := c.condition(e.Args[0]), c.condition(e.Args[1])
		return func(r *Row) bool { return a(r) && b(r) }
	case parse.Or:
		a, b := c.condition(e.Args[0]), c.condition(e.Args[1])
		return func(r *Row) bool { return a(r) || b(r) }
	case parse.Missing:
		x := c.compile(e.Args[0])
		return func(r *Row) bool { return x.raw != nil && x.raw(r).IsMissing() }
	case parse.Relation, parse.Range:
		return c.relation(e)
	case parse.InFile:
		return c.inFile(e)
	case parse.Find:
		return c.find(e)
	}
	x := c.number(c.compile(e)).Eval
	return func(r *Row) bool { return x(r).Float() != 0 }
}

// A match tests the left side of a relation, which is evaluated once, against one item on the right.
type match func(left value.Value, r *Row) bool

func (c *Compiler) relation(e *parse.Expr) func(*Row) bool {
	left := c.compile(e.Args[0])
	var items []Code
	for _, arg := range e.Args[1:] {
		items = append(items, c.compile(arg))
	}
	var matches []match
	switch {
	case e.Text == "CONTAINS" || e.Text == "LIKE":
		left = c.text(left)
		for _, item := range items {
			matches = append(matches, search(c.text(item), e.Text == "LIKE", e.Escape))
		}
	case e.Op == parse.Range:
		for left = c.adapt(left, items[0]); len(items) > 0; items = items[2:] {
			from, to := c.order(left, items[0]), c.order(left, items[1])
			matches = append(matches, func(v value.Value, r *Row) bool { return from(v, r) >= 0 && to(v, r) <= 0 })
		}
	default:
		left = c.adapt(left, items[0])
		holds := [3]bool{e.Text[0] == 'L', strings.Contains(e.Text, "E"), e.Text[0] == 'G'}
		for _, item := range items {
			if e.Masked && left.Format.IsText() && item.constant && strings.Contains(item.spelling, "$") {
				matches = append(matches, func(v value.Value, _ *Row) bool { return FitsMask(v.Trimmed(), item.spelling) })
				continue
			}
			order := c.order(left, item)
			matches = append(matches, func(v value.Value, r *Row) bool { return holds[order(v, r)+1] })
		}
	}
	return func(r *Row) bool {
		v := left.Eval(r)
		for _, matches := range matches {
			if matches(v, r) {
				return true
			}
		}
		return false
	}
}

// adapt gives a constant, or a result that is both text and a number, the type of what it is compared with.
func (c *Compiler) adapt(code, to Code) Code {
	switch f := to.Format; {
	case f.Kind == value.DateTime && code.Format.Kind != value.DateTime:
		return c.convert(code, f)
	case c.dialogue() && (code.asIs || to.asIs):
		text := c.text(code)
		text.asIs = true
		return text
	case c.dialogue():
	case f.Kind == value.Date && code.constant && code.Format.Kind != value.Date:
		if _, ok := c.Literal(code.spelling, f); ok || f.IsOffset() {
			return c.literal(code, f)
		}
		return c.number(code) // a bound such as 13 for a month
	case f.IsLegacy() && f.IsNumber() && code.quoted: // the digits of a date are often written in quotes
		return c.number(word(code.pos, code.spelling))
	case code.other != nil && code.Format.IsText() != f.IsText() && (to.other == nil || code.Format.IsText()):
		return *code.other
	}
	return code
}

// order returns the function that compares a value of left with right, giving -1, 0 or 1.
func (c *Compiler) order(left, right Code) func(value.Value, *Row) int {
	right = c.adapt(right, left)
	a, b := left.Format, right.Format
	switch {
	case a.Kind == value.DateTime && b.Kind == value.DateTime || left.asIs && right.asIs:
	case a.Kind == value.DateTime || b.Kind == value.DateTime:
		failf(right.pos, "cannot compare %s with %s", left.describe(), right.describe())
	case c.dialogue():
		return func(v value.Value, r *Row) int { return c.compareLoosely(v, right.Eval(r)) }
	case a.IsText() != b.IsText():
		failf(right.pos, "cannot compare %s with %s", left.describe(), right.describe())
	case a.IsOffset() && b.IsOffset() && !a.SameUnit(b):
		day := function.DayFormat()
		toDay, _ := c.Converter(a, day)
		right = c.convert(right, day)
		return func(v value.Value, r *Row) int {
			v, _ = toDay(v)
			return value.Compare(v, right.Eval(r))
		}
	}
	return func(v value.Value, r *Row) int { return value.Compare(v, right.Eval(r)) }
}

// compareLoosely compares as Dialogue Manager does: as numbers if both look like
// numbers, or one does and the other is blank, and else as texts.
func (c *Compiler) compareLoosely(a, b value.Value) int {
	number := func(v value.Value) (value.Value, bool) {
		if v.IsText() {
			return value.ParseNumber(v.Trimmed())
		}
		return v, true
	}
	x, aIsNumber := number(a)
	y, bIsNumber := number(b)
	if aIsNumber && (bIsNumber || b.Trimmed() == "") || bIsNumber && a.Trimmed() == "" {
		return value.Compare(x, y)
	}
	return value.Compare(value.Text(c.stored(a, anyNumber)), value.Text(c.stored(b, anyNumber)))
}

// search compiles CONTAINS or LIKE. The blanks that pad a field are no part of what is looked for.
func search(item Code, pattern bool, escape string) match {
	sought := value.Value.String
	if item.Format.Kind == value.Alpha || pattern {
		sought = value.Value.Trimmed
	}
	if pattern {
		return func(v value.Value, r *Row) bool { return like(v.Trimmed(), sought(item.Eval(r)), escape) }
	}
	return func(v value.Value, r *Row) bool { return strings.Contains(v.String(), sought(item.Eval(r))) }
}

// like matches s with a pattern in which % is any run of bytes and _ is one byte, unless escape stands before it.
func like(s, pattern, escape string) bool {
	i, p := 0, 0
	star, from := -1, 0 // the last % met, and where in s its run ends so far
	for i < len(s) {
		escaped := p+1 < len(pattern) && pattern[p:p+1] == escape
		switch {
		case escaped && pattern[p+1] == s[i]:
			i, p = i+1, p+2
		case !escaped && p < len(pattern) && pattern[p] == '%':
			star, from = p, i
			p++
		case !escaped && p < len(pattern) && (pattern[p] == '_' || pattern[p] == s[i]):
			i, p = i+1, p+1
		case star >= 0:
			from++
			i, p = from, star+1
		default:
			return false
		}
	}
	return strings.Trim(pattern[p:], "%") == ""
}

// FitsMask matches s with a mask in which $ is any one byte and a final $* any rest. Both count as padded with blanks.
func FitsMask(s, mask string) bool {
	mask, open := strings.CutSuffix(strings.TrimRight(mask, " "), "$*")
	if !open && len(s) > len(mask) {
		return false
	}
	for i := range len(mask) {
		c := byte(' ')
		if i < len(s) {
			c = s[i]
		}
		if mask[i] != '$' && mask[i] != c {
			return false
		}
	}
	return true
}
