package syntax

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// CommentAdvice says how a comment is written.
const CommentAdvice = "a comment is /* … */, or a line with ! in column 1"

const braceAdvice = "arithmetic and comparisons go in braces, as in {a * b} and {a > b}"

// Stray is Want for a place where a point or the command's end is due. It adds the cure if what
// stands there is a habit from another language.
func (s *Scanner) Stray(what string) {
	before, rest := strings.TrimRight(s.buf[:s.pos], " \t"), s.Rest()
	switch {
	case rest == "":
	case rest[0] == '%' && len(before) == s.pos && before != "" && isDigit(before[s.pos-1]):
		what += "; write a percentage as a fraction, such as 0.05"
	case strings.IndexByte("+-*/%<>=&", rest[0]) >= 0 || strings.HasPrefix(rest, "!=") || strings.HasSuffix(before, " *"):
		what += "; " + braceAdvice
	case rest[0] == '!' || rest[0] == '#':
		what += "; " + CommentAdvice
	case rest[0] == '(' && before != "" && isNameByte(before[len(before)-1]):
		what += "; in a call, no blank stands before the ("
	}
	s.Want(what)
}

// operatorAdvice ends the message for a word that stands in braces where an operator is due.
func operatorAdvice(word string) string {
	if sign := map[string]string{"and": "&", "or": "|", "in": "=="}[strings.ToLower(word)]; sign != "" {
		return "; write " + sign + " for " + word
	}
	return ""
}

// blankThenPoint reports whether a blank is at the cursor, and the line goes on with a point.
func (s *Scanner) blankThenPoint() bool {
	rest := strings.TrimLeft(s.Rest(), " \t")
	return len(rest) < len(s.Rest()) && rest != "" && (isNameByte(rest[0]) || strings.IndexByte(`[{@"'`, rest[0]) >= 0)
}

// afterComma reads the fallback of a, and warns if the comma looks as if it were meant to separate the two.
func (p *Parser) afterComma(a point.Point, m mode, pos point.Pos) point.Point {
	at, spaced := p.Pos(), p.blankThenPoint()
	at.Column--
	b := p.point(m)
	switch {
	case !spaced || p.err != nil:
	case !canFail(a):
		p.Env.WarnOnce(at, "the point after this comma is ignored; points are separated by blanks, not by commas")
	case p.module != "" && m&infix == 0 && isDotForm(a) && isDotForm(b):
		p.Env.WarnOnce(at, "this comma makes %s a fallback, used only if %s fails; to pass both, leave the comma out, "+
			"and if a fallback is meant, the blank after it", b.Brief(), a.Brief())
	}
	return p.fallback(a, b, pos)
}

// isDotForm reports whether q is D.x, or starts with it.
func isDotForm(q point.Point) bool {
	return q.IsOp(point.OpIsct) && len(q.Expr().Args) == 2 && (q.Expr().Args[0].Kind() == point.Current || isDotForm(q.Expr().Args[0]))
}

// reviewStar warns of a * that has just been passed outside braces, if it looks like a multiplication.
// Outside all brackets the point after it is an error, which gives the same advice.
func (p *Parser) reviewStar(left point.Point) {
	at := p.Pos()
	if len(p.scopes) > 1 && canFail(left) && strings.HasSuffix(p.buf[:p.pos], " *") && p.blankThenPoint() {
		at.Column--
		p.Env.WarnOnce(at, "this * puts %s in the context, and does not multiply; %s", left.Brief(), braceAdvice)
	}
}

// reviewDate warns if the operand at the cursor is written as an ISO date, which in braces is two subtractions.
func (p *Parser) reviewDate() {
	const shape = "0000-00-00"
	rest := p.Rest()
	if len(rest) < len(shape) {
		return
	}
	for i := range len(shape) {
		if rest[i] != shape[i] && (shape[i] == '-' || !isDigit(rest[i])) {
			return
		}
	}
	p.Env.WarnOnce(p.Pos(), "%s is a subtraction here; for the date, write UDate:%[1]s", rest[:len(shape)])
}

// mostNames is the size of the largest dictionary that is searched for what a name was meant to be.
const mostNames = 2000

// reviewName warns of a name that is new to a loaded dimension, if it is a slip away from one that the data has.
func (p *Parser) reviewName(d *point.Dim, name string, pos point.Pos) {
	if p.NamesAreChecked {
		return
	}
	if other := MeantValue(d, name); other != "" {
		p.Env.WarnOnce(pos, "no loaded record has the %s %q; did you mean %q?", d.Name, name, other)
	}
}

// MeantValue returns the value of a loaded dimension that a new name is a slip away from, or "".
func MeantValue(d *point.Dim, name string) string {
	if !d.Has(point.Loaded) || !d.Has(point.CaseSensitive) || d.Dict.Len() > mostNames {
		return ""
	}
	if _, known := d.Dict.Find(name); known {
		return ""
	}
	for code := int64(1); code < d.Dict.Len(); code++ {
		if other := d.Dict.Name(code); spell.IsSlip(name, other) {
			return other
		}
	}
	return ""
}

// checkRepeat refuses q, which has just been read, if an earlier point of its intersection is on its dimension.
// i is the index of that one, or -1.
func (p *Parser) checkRepeat(points []point.Point, i int, q point.Point, pos point.Pos) {
	opens := q.Type() == point.Shell && (q.Kind() == point.Current || q.Kind() == point.Previous || q.Kind() == point.Quoted)
	switch next := strings.TrimLeft(p.Rest(), " "); {
	case i < 0 || q.Expr() != nil || opens:
	case q.Dim() == p.Space.NId && strings.IndexAny(next, "<>=") == 0:
		p.failf(pos, "%s needs a colon after it, as in %[1]s:value or %[1]s:>=value", q.Brief())
	case q.Dim() == p.Space.NId:
		p.failf(pos, "%s and %s are both bare names, and an intersection takes only one; write the other with its dimension, as Dim:value",
			points[i].Brief(), q.Brief())
	default:
		advice := ""
		if len(points[i].Spans()) > 1 {
			advice = "; points are separated by blanks, not by commas"
		}
		p.failf(pos, "%s and %s are both on the dimension %s, but an intersection takes one point of each%s",
			points[i].Brief(), q.Brief(), q.Dim().Name, advice)
	}
}
