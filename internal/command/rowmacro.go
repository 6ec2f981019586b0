package command

import (
	"errors"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A rowMacro is the macro of one table, during one Include. Its text is read for the first row as
// any macro's is. If all its commands read the same whatever the row, they are then read once more
// with a slot for each column, and the later rows only fill the slots.
type rowMacro struct {
	tried    bool
	compiled *compiledMacro
}

func (r *rowMacro) run(in *Interp, row *layout.Row) error {
	// A command that has been run by other means, such as EvalCmd, may have changed how the text reads.
	if c := r.compiled; c != nil && c.commandsRead == in.commandsRead {
		return c.run(in, row)
	}
	m, err := in.Macro(row.Table.Macro)
	if err == nil {
		err = m.call().Run(in)
	}
	r.compiled = nil
	if err == nil && !r.tried {
		r.tried = true
		if now, _ := in.Macro(m.Name); now == m {
			r.compiled = in.compileForRows(m, row.Table)
		}
	}
	return err
}

func (in *Interp) compileForRows(m *Macro, t *layout.Table) *compiledMacro {
	c := in.compile(m, t, "Context", "C", "Aggregate", "Bind", "EBind", "Eval", "=", "Point")
	if c == nil || c.volatile {
		return nil
	}
	return c
}

// A compiledMacro is the statements of a macro, with slots for what differs from row to row.
type compiledMacro struct {
	macro    *Macro
	src      *source
	steps    []step
	slots    map[*point.Symbol]*slot
	volatile bool // it uses a parameter

	commandsRead int // by the run, when this was read
}

type step struct {
	name      string
	pos       point.Pos
	statement fillable
	news      []*slot // in the order in which they are written
}

// A slot stands in a statement as a symbol. It is for a column, or for the point of a D:{new}.
type slot struct {
	column   int
	newPoint point.Point // D+
	made     point.Point
}

// A fillable is a statement whose meaning lies wholly in its points.
type fillable interface {
	Statement
	// filled returns a copy with each point replaced by fill's result.
	filled(fill func(point.Point) point.Point) Statement
}

func fillAll(points []point.Point, fill func(point.Point) point.Point) []point.Point {
	filled := make([]point.Point, len(points))
	for i, p := range points {
		filled[i] = fill(p)
	}
	return filled
}

func (a *contextAdd) filled(fill func(point.Point) point.Point) Statement {
	return &contextAdd{fill(a.point)}
}

func (s *printing) filled(fill func(point.Point) point.Point) Statement {
	return &printing{fill(s.point)}
}

func (e *evaluate) filled(fill func(point.Point) point.Point) Statement {
	return &evaluate{fill(e.point), e.to}
}

func (s *declaration) filled(fill func(point.Point) point.Point) Statement {
	return &declaration{s.dim, fillAll(s.points, fill)}
}

func (a *aggregate) filled(fill func(point.Point) point.Point) Statement {
	own := *a
	own.points = fillAll(a.points, fill)
	return &own
}

func (b *binding) filled(fill func(point.Point) point.Point) Statement {
	own, left := *b, *b.left
	left.Args, left.Code = fillAll(left.Args, fill), nil
	own.left, own.value = &left, fill(b.value)
	return &own
}

var errWhileReading = errors.New("the macro does something as it is read")

// trial stands between a parser and the run, so that reading a text has no effect on the run.
type trial struct {
	syntax.Env
	syntax.Expander
}

func (trial) Eval(point.Point) (point.Point, error)          { return point.Point{}, errWhileReading }
func (trial) RunText(string) error                           { return errWhileReading }
func (trial) Accept(*point.Dim, string) (point.Point, error) { return point.Point{}, errWhileReading }

func (trial) Unreadable(*point.Dim, string, error) (point.Point, error) {
	return point.Point{}, errWhileReading
}

func (t trial) Parameter(name byte, step bool) (string, error) {
	if step {
		return "", errWhileReading
	}
	return t.Expander.Parameter(name, step)
}

// nextCommand returns the name of the command at the cursor, or "" if it is anything else.
func (in *Interp) nextCommand(p *syntax.Parser) string {
	rest := p.Rest()
	word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool { return syntax.IsName(string(r)) }))]
	command, after := in.commands[strings.ToLower(word)], strings.ToLower(strings.TrimLeft(rest[len(word):], " \t"))
	switch {
	case strings.HasPrefix(rest, "="):
		return "="
	case strings.HasPrefix(rest, "["):
		return "Bind"
	case command == nil || strings.IndexAny(rest[len(word):], "(#") == 0 && !strings.HasSuffix(command.Name, "Bind"):
		return ""
	case command.Name == "Context" && !strings.HasPrefix(after, "add"):
		return ""
	}
	return command.Name
}

// compile reads a macro for the rows of t. It returns nil unless the macro has only the given
// commands, and nothing in them that must be read afresh for each row.
func (in *Interp) compile(m *Macro, t *layout.Table, commands ...string) *compiledMacro {
	// The first pass reads no points, since reading a name fixes its spelling.
	for src := m.call().source(in); src.NextCommand() || src.Err() != nil; src.RestOfCommand(true) {
		if src.Err() != nil || len(in.ReadSettings.Rules) > 0 || !slices.Contains(commands, in.nextCommand(src.Parser)) {
			return nil
		}
	}
	src := m.call().source(in)
	c := &compiledMacro{macro: m, src: src, slots: map[*point.Symbol]*slot{}}
	var news []*slot
	src.Env, src.Expander = trial{src.Env, src}, trial{src.Env, src}
	src.Defer = func(newPoint point.Point) point.Point {
		news = append(news, &slot{newPoint: newPoint})
		return c.add(in, news[len(news)-1])
	}
	row := &layout.Row{Table: t, Outer: layout.Present(in.Ctx)}
	if row.Outer != nil && row.Outer.Table == t {
		row.Outer = row.Outer.Outer
	}
	for i := range t.Columns {
		row.Values = append(row.Values, c.add(in, &slot{column: i}))
	}
	if in.enter(src) != nil {
		return nil
	}
	defer in.leave(src, in.where, in.ReadSettings.BindContext)
	err := row.Within(in.Ctx, func() error {
		for ; src.NextCommand(); news = nil {
			in.where = src.Pos()
			if !slices.Contains(commands, in.nextCommand(src.Parser)) {
				return errWhileReading
			}
			name, statement := in.read(src.Parser)
			s, ok := statement.(fillable)
			if !ok || src.Err() != nil || c.hasSymbols(s) {
				return errWhileReading
			}
			c.steps = append(c.steps, step{name, in.where, s, news})
		}
		return src.Err()
	})
	if err != nil {
		return nil
	}
	c.volatile, c.commandsRead = src.Volatile, in.commandsRead
	return c
}

func (c *compiledMacro) add(in *Interp, s *slot) point.Point {
	symbol := new(point.Symbol)
	c.slots[symbol] = s
	return in.MakeExpr(&point.Expr{Op: point.OpSymbol, Symbol: symbol})
}

func (c *compiledMacro) slotOf(p point.Point) *slot {
	if e := p.Expr(); e != nil && e.Symbol != nil {
		return c.slots[e.Symbol]
	}
	return nil
}

// origin returns D+ for the slot of a D:{new}, and any other point as it is.
func (c *compiledMacro) origin(p point.Point) point.Point {
	if s := c.slotOf(p); s != nil && s.newPoint.Valid() {
		return s.newPoint
	}
	return p
}

// hasSymbols reports whether a statement declares a $symbol, of which each row must have its own.
func (c *compiledMacro) hasSymbols(s fillable) (found bool) {
	s.filled(func(p point.Point) point.Point {
		found = found || point.Contains(p, func(q point.Point) bool { return q.Expr() != nil && q.Expr().Symbol != nil && c.slotOf(q) == nil })
		return p
	})
	return found
}

func (c *compiledMacro) run(in *Interp, row *layout.Row) error {
	c.macro.Uses++
	if in.Tracing("macro") {
		in.Tracef("%s:%d: calls %s()", row.File, row.Line, c.macro.Name)
	}
	if err := in.enter(c.src); err != nil {
		return err
	}
	defer in.leave(c.src, in.where, in.ReadSettings.BindContext)
	for i := 0; i < len(c.steps) && !c.src.stopped; i++ {
		in.where = c.steps[i].pos
		if err := in.survive(c.src, in.Protect(func() error { return c.runStep(in, &c.steps[i], row) })); err != nil {
			return err
		}
	}
	return nil
}

func (c *compiledMacro) runStep(in *Interp, s *step, row *layout.Row) (err error) {
	for _, slot := range s.news {
		if slot.made, err = in.Eval(slot.newPoint); err != nil {
			return err
		}
	}
	if err := in.beforeCommand(s.statement); err != nil {
		return err
	}
	return s.statement.filled(func(p point.Point) point.Point { return c.fill(p, row) }).Run(in)
}

func (c *compiledMacro) fill(p point.Point, row *layout.Row) point.Point {
	filled, _ := point.Rewrite(p, func(q point.Point) (point.Point, bool) {
		s := c.slotOf(q)
		if s == nil {
			return q, false
		}
		value := s.made
		if !s.newPoint.Valid() {
			value = row.Values[s.column]
		}
		if fallback := q.Expr().Fallback; fallback.Valid() && value.IsLive() {
			value = point.WithFallback(value, c.fill(fallback, row))
		}
		return value, true
	})
	return filled
}
