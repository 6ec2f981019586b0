package loop

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	defaultLevels = 4
	maxLevels     = 1000
)

// A breaker is one Begin, Before, After or End tag.
type breaker struct {
	value, action point.Point
	last          point.Point // the value for the last row
	due           bool
}

// breaks are the break tags of an Enum, and the totals that they read.
type breaks struct {
	begin, before, after, end []breaker
	levels                    int
	shares                    bool
	totals                    subtotal.Totals
	lastLevel                 int // that the footers at the loop's end read
}

func (b *breaks) any() bool { return len(b.begin)+len(b.before)+len(b.after)+len(b.end) > 0 }

// ownBreaks returns e.breaks, which a loop has only once a tag needs it.
func (e *enum) ownBreaks() *breaks {
	if e.breaks == nil {
		e.breaks = &breaks{levels: defaultLevels}
	}
	return e.breaks
}

func (e *enum) addBegin(tag point.Point) error  { return addBreaker(&e.ownBreaks().begin, tag) }
func (e *enum) addFooter(tag point.Point) error { return addBreaker(&e.ownBreaks().before, tag) }
func (e *enum) addHeader(tag point.Point) error { return addBreaker(&e.ownBreaks().after, tag) }
func (e *enum) addEnd(tag point.Point) error    { return addBreaker(&e.ownBreaks().end, tag) }

func addBreaker(into *[]breaker, tag point.Point) error {
	pair := eval.Terms(tag.Tag().Value)
	if len(pair) != 2 {
		return eval.Wrong(tag, tag.Tag().Value, "a list of two: (value action)")
	}
	*into = append(*into, breaker{value: pair[0], action: pair[1]})
	return nil
}

func (e *enum) setSharing(tag point.Point) error { return e.c.Read(tag, &e.ownBreaks().shares) }

func (e *enum) setLevels(tag point.Point) error {
	n, err := e.c.AsInt(tag)
	if err == nil && (n < 1 || n > maxLevels) {
		return eval.Failf("Recap:: got %d, want 1 to %d levels", n, maxLevels)
	}
	e.ownBreaks().levels = int(n)
	return err
}

// start makes the loop's totals the nearest, and returns the earlier ones.
func (b *breaks) start(c *eval.Ctx) (outer *subtotal.Totals) {
	outer = subtotal.SetNearest(c, &b.totals)
	b.totals.Columns = (&subtotal.Columns{Levels: b.levels})
	if b.shares && outer != nil {
		b.totals.Columns = outer.Columns
	}
	return outer
}

// finish clears the last group's totals, which would otherwise run into the next loop that shares them.
func (b *breaks) finish() {
	if b.lastLevel > 1 {
		b.totals.Clear(b.lastLevel)
	}
}

// open begins a set of actions, for which RCV starts afresh.
func (b *breaks) open(kind subtotal.Action) {
	b.totals = subtotal.Totals{Columns: b.totals.Columns, Running: kind}
}

// runIf runs the Begin or End actions whose tests are true.
func (b *breaks) runIf(c *eval.Ctx, kind subtotal.Action, breakers []breaker) error {
	b.open(kind)
	for _, each := range breakers {
		truth, err := c.AsBool(each.value.Unquote())
		if err == nil && truth {
			err = each.run(c)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *breaker) run(c *eval.Ctx) error {
	for _, action := range eval.Terms(b.action.Unquote()) {
		if _, err := c.Body(action); err != nil {
			return err
		}
	}
	return nil
}

// watch evaluates the break's value for the row in the context, and notes whether it has changed.
func (b *breaker) watch(c *eval.Ctx) (err error) {
	before := b.last
	b.last, err = c.Body(b.value)
	b.due = !point.Equal(before, b.last)
	return err
}

// enterGroups writes a row's point, after the footers of the groups that it ends and before the headers of those that it starts.
func (e *enum) enterGroups(p point.Point) error {
	c, b := e.c, e.breaks
	b.open(subtotal.BreakAction)
	if err := e.watchFooters(p); err != nil {
		return err
	}
	if e.position > max(e.skip, 0)+1 {
		if err := e.footers(false); err != nil {
			return err
		}
	}
	e.empty()
	e.write(p)
	e.prior, b.totals.Leading = append(e.prior[:0], e.outer...), true
	for i := range b.after {
		header := &b.after[i]
		err := header.watch(c)
		if err == nil && header.due {
			err = header.run(c)
		}
		if err != nil {
			return err
		}
	}
	if b.totals.Level > 0 {
		b.totals.Clear(b.totals.Level)
	}
	b.totals = subtotal.Totals{Columns: b.totals.Columns, Level: b.totals.Level}
	return nil
}

// watchFooters evaluates the values of the Before tags for a row, and leaves the last row in the context.
func (e *enum) watchFooters(p point.Point) error {
	defer e.c.Pop(e.c.Push())
	e.write(p)
	for i := range e.breaks.before {
		if err := e.breaks.before[i].watch(e.c); err != nil {
			return err
		}
	}
	return nil
}

// footers runs the Before actions that are due, or at the end of the loop all of them.
func (e *enum) footers(atEnd bool) error {
	b := e.breaks
	if atEnd {
		b.open(subtotal.BreakAction)
		b.totals.Last = true
		defer func() { b.lastLevel = b.totals.Level }()
	}
	e.writeAll(e.prior)
	for i := range b.before {
		if footer := &b.before[i]; atEnd || footer.due {
			if err := footer.run(e.c); err != nil {
				return err
			}
		}
	}
	e.writeAll(e.outer)
	return nil
}

// addCalcs acts on a Calc:: tag.
func addCalcs(c *eval.Ctx, arg point.Point) error {
	totals := subtotal.Nearest(c)
	for i, term := range eval.Terms(arg.Tag().Value) {
		p, err := c.Body(term)
		if err != nil {
			return err
		}
		n, ok := p.Number()
		if !ok {
			return eval.Wrong(arg, p, "a number")
		}
		if p.Open().IsText() {
			p = c.Num.Real(n.Float())
		}
		if totals != nil {
			totals.AddCalc(i+1, p)
		}
	}
	return nil
}
