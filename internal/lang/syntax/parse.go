package syntax

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Env is what reading needs from the running program.
type Env interface {
	// ModuleSpelling and TagSpelling return a name's standard spelling, or an error that says it is unknown.
	// The module is the one in whose call the tag stands, or "".
	ModuleSpelling(name string) (string, error)
	TagSpelling(name, module string) (string, error)
	// ModuleYields reports whether a module's name is only a name before a brace.
	ModuleYields(name string) bool
	// Undeclared may declare a dimension that the source names, as that of a computed field. It returns nil if it does not.
	Undeclared(name string) (*point.Dim, error)
	Eval(p point.Point) (point.Point, error)
	RunText(text string) error
	// Accept reads text through d's acceptor; Unreadable is the last resort for text that is no value of d.
	Accept(d *point.Dim, text string) (point.Point, error)
	Unreadable(d *point.Dim, text string, cause error) (point.Point, error)
	Tracef(format string, args ...any)
	// WarnOnce warns, once for each place, of source that is legal but hardly what was meant.
	WarnOnce(pos point.Pos, format string, args ...any)
	// Review looks for such source in a call that has just been read.
	Review(call *point.Expr)
}

// ReadSettings are the settings that earlier commands leave for the reading of later ones.
type ReadSettings struct {
	Strict      bool          // Set Strict holds for the file that is being read
	Rules       []Rule        // from Recognize, oldest first
	BindContext []point.Point // put at the start of every intersection
	// Column, if set, gives what name* stands for in a row macro. It returns the zero Point for any other name.
	Column func(name string) (point.Point, error)
	// References, if not nil, collects the places where each dimension is mentioned.
	References map[*point.Dim][]Reference

	places           []point.Pos // of the references, in order of number
	lastDot, lastDim *point.Dim
}

// A Reference is a mention of a dimension.
type Reference struct {
	Kind   string // Defined, Dim, Lexical, Point or Value
	Number int64
}

// firstReference is above every hierarchy number, as V4(SourceFile::) takes both.
const firstReference = 100

// Refer notes a mention of d, if references are being collected.
func (h *ReadSettings) Refer(d *point.Dim, kind string, pos point.Pos) {
	if h.References != nil && d != nil {
		h.References[d] = append(h.References[d], Reference{kind, firstReference + int64(len(h.places))})
		h.places = append(h.places, pos)
	}
}

// Place returns where the reference with a number is.
func (h *ReadSettings) Place(number int64) (_ point.Pos, ok bool) {
	if number < firstReference || number-firstReference >= int64(len(h.places)) {
		return point.Pos{}, false
	}
	return h.places[number-firstReference], true
}

// A Rule replaces the tokens that match a pattern.
type Rule struct {
	Pattern         *regexp.Regexp
	Replacement     string // with \0 to \9 for the groups
	Evaluate, Trace bool
}

// A Parser reads points.
type Parser struct {
	// NamesAreChecked says that the command itself warns of a name that no record has.
	NamesAreChecked bool

	*Scanner
	Space        *point.Space
	Env          Env
	ReadSettings *ReadSettings
	// Defer makes D:{new} an expression that creates its point when it is run, for text that is read once and run often.
	Defer func(newPoint point.Point) point.Point

	depth   int
	scopes  []map[string]*point.Symbol
	module  string // of the innermost call that is open
	braced  int    // the calls open with Name{
	inBrace bool   // an infix expression is being read
}

// A mode says which signs belong to what encloses a point.
type mode uint8

const (
	infix    mode = 1 << iota // * and / are operators
	noSlash                   // the point is the source of :=
	noComma                   // a comma separates items
	noDot                     // a full stop separates steps
	noSuffix                  // the point follows a dot
	leftSide                  // the point is in the left side of Bind
)

// Point reads a point with all its suffixes. After an error it returns a harmless point.
func (p *Parser) Point() point.Point { return p.top(0) }

// Item is Point for a place where a comma separates items, and so starts no fallback or multiple.
func (p *Parser) Item() point.Point { return p.top(noComma) }

// LeftSide reads the intersection that a Bind command binds.
func (p *Parser) LeftSide() *point.Expr {
	if p.More() != '[' {
		p.Want("an intersection, such as [Price Item..]")
		return &point.Expr{}
	}
	return p.intersection(leftSide)
}

func (p *Parser) top(m mode) point.Point {
	defer p.scope()()
	return p.point(m)
}

func (p *Parser) scope() (end func()) {
	p.scopes = append(p.scopes, nil)
	return func() { p.scopes = p.scopes[:len(p.scopes)-1] }
}

// checked records err at pos, and gives a harmless point in place of a missing one.
func (p *Parser) checked(pos point.Pos, q point.Point, err error) point.Point {
	p.ErrorAt(pos, err)
	if p.err != nil || !q.Valid() {
		return p.Space.None
	}
	return q
}

func (p *Parser) failf(pos point.Pos, format string, args ...any) point.Point {
	return p.checked(pos, point.Point{}, fmt.Errorf(format, args...))
}

func (p *Parser) evaluate(pos point.Pos, q point.Point) point.Point {
	p.Volatile = true
	if p.err != nil {
		return q
	}
	q, err := p.Env.Eval(q)
	return p.checked(pos, q, err)
}

func (p *Parser) call(pos point.Pos, module string, args ...point.Point) point.Point {
	return p.Space.MakeExpr(&point.Expr{Op: point.OpCall, Module: module, Args: args, Pos: pos, Strict: p.ReadSettings.Strict})
}

func (p *Parser) isct(pos point.Pos, points ...point.Point) *point.Expr {
	e := &point.Expr{Args: points, Pos: pos, Strict: p.ReadSettings.Strict}
	p.addBindContext(e)
	return e
}

func (p *Parser) addBindContext(e *point.Expr) {
	for _, extra := range slices.Backward(p.ReadSettings.BindContext) {
		if extra.Expr() != nil || !slices.ContainsFunc(e.Args, func(q point.Point) bool { return q.Dim() == extra.Dim() }) {
			e.Args = slices.Insert(e.Args, 0, extra)
			for i := range e.Remove {
				e.Remove[i]++
			}
		}
	}
}

// deeper counts a level of nesting, and reports whether it is within the limit.
func (p *Parser) deeper() bool {
	p.depth++
	if p.depth > limits.Nesting {
		p.Errorf("the source nests more than 1,000 deep")
	}
	return p.err == nil
}

func (p *Parser) point(m mode) point.Point {
	defer func(depth int) { p.depth = depth }(p.depth)
	c := p.More()
	pos := p.Pos()
	switch {
	case !p.deeper():
		return p.Space.None
	case c == '@':
		p.Skip(1)
		return point.Quote(p.point(m))
	case c == '`':
		for p.Touch("`") {
		}
		return p.Space.MakeExpr(&point.Expr{Op: point.OpForce, Args: []point.Point{p.point(m)}, Pos: pos})
	}
	q, symbol := p.primary(m, pos), c == '$'
	for mappable := c == '{'; m&noSuffix == 0 && p.err == nil; {
		if p.at(0) == '#' { // a parameter may hold the suffix
			p.expand()
		}
		switch {
		case m&noComma == 0 && p.Punct(",,"):
			p.point(m)
		case m&noComma == 0 && p.Punct(","):
			q = p.afterComma(q, m, pos)
		case p.Punct(":="):
			q = p.call(pos, "Project", q, p.point(m|noSlash))
		case p.Punct("->"):
			q = p.dots(p.call(pos, "Project", p.dimension(p.NeedWord("a dimension"), p.Pos()).Point(), q), m, pos)
		case m&infix == 0 && (!symbol || !q.IsOp(point.OpSymbol)) && p.Punct("*"):
			p.reviewStar(q)
			q = p.call(pos, "Context", q)
		case m&infix == 0 && p.Punct("//"):
			p.Errorf("// divides only inside braces, and starts no comment; a comment is /* … */")
		case m&(infix|noSlash) == 0 && (mappable || q.IsLive() || q.IsList()) && p.Punct("/"):
			q = p.call(pos, "EnumCL", p.point(m), point.Quote(q))
		default:
			return q
		}
		p.deeper()
	}
	return q
}

func canFail(q point.Point) bool {
	return q.Expr() != nil || q.Kind() == point.Current || q.Kind() == point.Previous
}

// fallback attaches b to a, if a can fail.
func (p *Parser) fallback(a, b point.Point, pos point.Pos) point.Point {
	if !canFail(a) {
		return a
	}
	a = point.WithFallback(a, b)
	if e := a.Expr(); e.Pos.Line == nil {
		e.Pos = pos
	}
	return a
}

func (p *Parser) primary(m mode, pos point.Pos) point.Point {
	if q, ok := p.recognized(m, pos); ok {
		return q
	}
	switch c := p.at(0); {
	case c == '[':
		e := p.intersection(0)
		e.Optional = p.bang()
		return p.Space.MakeExpr(e)
	case c == '(':
		return p.list(p.Space.List)
	case c == '{':
		return p.braces()
	case c == '"' || c == '\'':
		return p.Space.Alpha.Text(p.quoted(true))
	case c == '$':
		return p.dollar(m, pos)
	case c == '^' && strings.IndexByte("pPvV", p.at(1)) >= 0:
		return p.whileReading(m, pos)
	case c == ':' && p.at(1) != '=' && p.ReadSettings.lastDim != nil:
		p.Skip(1)
		return p.value(p.ReadSettings.lastDim, m)
	case c == '.' && !isDigit(p.at(1)) && p.at(1) != '.' && p.ReadSettings.lastDot != nil:
		return p.dots(p.ReadSettings.lastDot.Special(point.Current), m&^noDot, pos)
	case isDigit(c) || strings.IndexByte("+-.^", c) >= 0:
		return p.numeral(m, pos)
	case isNameByte(c):
		return p.named(p.name(), m, pos)
	}
	p.Stray("a point")
	return p.Space.None
}

// bang passes over the ! of [x]!.
func (p *Parser) bang() bool {
	return !strings.HasPrefix(strings.TrimLeft(p.Rest(), " \t"), "!=") && p.Punct("!")
}

// recognized applies the first Recognize rule that matches the token at the cursor.
func (p *Parser) recognized(m mode, pos point.Pos) (point.Point, bool) {
	if len(p.ReadSettings.Rules) == 0 {
		return point.Point{}, false
	}
	end := nameEnd(p.buf, p.pos)
	token := p.buf[p.pos:end]
	if p.at(0) == '\'' {
		end = StringEnd(p.buf[p.pos:], 0) + p.pos
		token = strings.TrimSuffix(p.buf[p.pos+1:end], "'")
	} else if token == "" || strings.Trim(token, "0123456789") == "" {
		return point.Point{}, false
	} else if !p.inBrace {
		token = strings.ToUpper(token)
	}
	for _, rule := range p.ReadSettings.Rules {
		groups := rule.Pattern.FindStringSubmatch(token)
		if groups == nil {
			continue
		}
		var pairs []string
		for i, group := range append(groups, make([]string, 10)...)[:10] {
			pairs = append(pairs, fmt.Sprintf(`\%d`, i), group)
		}
		text := strings.NewReplacer(pairs...).Replace(rule.Replacement)
		if rule.Trace {
			p.Env.Tracef("recognized %s as %s", token, text)
		}
		p.replace(p.pos, end, text)
		q := p.point(m | noSuffix)
		if rule.Evaluate {
			q = p.evaluate(pos, q)
		}
		return q, true
	}
	return point.Point{}, false
}

// whileReading reads ^p"text" or ^v"text".
func (p *Parser) whileReading(m mode, pos point.Pos) point.Point {
	isPoint := p.at(1)|0x20 == 'p'
	p.Skip(2)
	text := p.NeedString("the text to evaluate")
	p.Volatile = true
	if p.err != nil {
		return p.Space.None
	}
	if !isPoint {
		p.ErrorAt(pos, p.Env.RunText(text))
		return p.point(m)
	}
	inner := *p
	inner.Scanner = NewScanner(pos.Line.File, pos.Line.Number, TextLines(text))
	q := inner.Point()
	return p.evaluate(pos, p.checked(pos, q, inner.err))
}

// item moves to the next point inside brackets, and reports false at the closing one.
func (p *Parser) item(closer byte, open point.Pos, indented bool) bool {
	c := p.More()
	switch {
	case c == closer:
		p.Skip(1)
	case c == '}' && closer == ')' && p.braced > 0:
	case c == 0:
		p.ErrorAt(open, fmt.Errorf("this has no closing %c", closer))
	case c == ')' || c == ']' || c == '}' || c == ';':
		p.Errorf("got %c, want %c to close what was opened at line %d, column %d", c, closer, open.Line.Number, open.Column)
	case indented && p.pos == 0 && !p.Prompted:
		p.unindented = p.err == nil
		p.ErrorAt(open, fmt.Errorf("this has no closing %c before line %d; a line that goes on with it must be indented", closer, p.line.Number))
	case c == ',':
		p.Errorf("points are separated by blanks, not by commas")
	default:
		return true
	}
	return false
}

// enclose starts the inside of brackets, where the signs have their usual meaning again.
func (p *Parser) enclose(braced int) (end func()) {
	oldBraced := p.braced
	oldInBrace := p.inBrace
	endScope := p.scope()
	p.braced, p.inBrace = braced, false
	return func() {
		p.braced, p.inBrace = oldBraced, oldInBrace
		endScope()
	}
}

func (p *Parser) intersection(m mode) *point.Expr {
	defer p.enclose(0)()
	e := &point.Expr{Pos: p.Pos(), Strict: p.ReadSettings.Strict}
	p.Skip(1)
	e.Trace = p.Accept("?")
	bar := -1
	var repeats point.Repeats
	for p.item(']', e.Pos, true) {
		pos := p.Pos()
		if p.Touch("|") {
			if bar >= 0 {
				p.ErrorAt(pos, errors.New("an intersection has at most one bar"))
			}
			bar = len(e.Args)
			continue
		}
		if p.Touch("~") {
			e.Remove = append(e.Remove, len(e.Args))
		}
		q := p.point(m)
		p.checkRepeat(e.Args, repeats.Earlier(e.Args, q.Dim()), q, pos)
		e.Args = append(e.Args, q)
	}
	if bar >= 0 {
		e.Bar = len(e.Args) - bar
	}
	p.addBindContext(e)
	return e
}

// arguments reads a call, from its opening bracket.
func (p *Parser) arguments(module string, pos point.Pos) point.Point {
	closer, braced := byte(')'), p.braced
	if p.at(0) == '{' {
		closer, braced = '}', 1
	}
	defer p.enclose(braced)()
	defer func(outer string) { p.module = outer }(p.module)
	p.module = module
	p.Skip(1)
	e := &point.Expr{Op: point.OpCall, Module: module, Pos: pos, Trace: p.Accept("?"), Strict: p.ReadSettings.Strict}
	for p.item(closer, pos, true) {
		e.Args = append(e.Args, p.point(0))
	}
	return p.reviewed(p.Space.MakeExpr(e))
}

func (p *Parser) reviewed(call point.Point) point.Point {
	if p.err == nil {
		p.Env.Review(call.Expr())
	}
	return call
}

// elements reads points up to the closer, from the opening bracket.
func (p *Parser) elements(closer byte, read func() point.Point) (points []point.Point) {
	defer func(inBrace bool) { p.inBrace = inBrace }(p.inBrace)
	open := p.Pos()
	p.inBrace = false
	p.Skip(1)
	for p.item(closer, open, false) {
		points = append(points, read())
	}
	return points
}

func (p *Parser) list(d *point.Dim) point.Point {
	pos := p.Pos()
	points := p.elements(')', func() point.Point {
		at := p.Pos()
		q := p.point(0)
		if q.Expr() != nil && !d.Has(point.HoldsExpressions) {
			p.failf(at, "a list on %s cannot hold an expression; quote it with @, or give %s the Intersection attribute", d.Name, d.Name)
		}
		return q
	})
	q, err := d.ListFor(point.ListOf(points))
	return p.checked(pos, q, err)
}
