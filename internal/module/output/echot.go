package output

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
)

var tabulating = []*eval.Module{{
	Name: "EchoT", Usage: "EchoT(point… [tag…])",
	Help: "Writes the points as one line with tabs between them; a list gives a column for each element. Column changes the " +
		"delimiter from there on. Values after a false If are left out, and the line is written only if the last If was true. " +
		"Inside an Enum the nth value is added to the total RCV(n), written or not; RCV turns that off or on. Out names the destination.",
	Examples: []eval.Example{{Source: `Eval EchoT(Column::" | " "Ann" (12 30))`, Output: "Ann | 12 | 30"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Tags: "Column:: If:: RCV:: Out::",
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		return echoT(c, args, func(string) bool { return false })
	},
}, {
	Name: "EchoN", Usage: "EchoN(point…)",
	Help:     "Writes nothing, but adds the points to the totals as EchoT would. It gives false outside an Enum that keeps totals.",
	Examples: []eval.Example{{Source: "Eval Enum(Int:1..4 @EchoN(Int*) End::(1 Echo(RCV(1))))", Output: "10"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Run: echoN,
}, echoSModule}

// A rowWalk goes through the arguments of EchoT or EchoS from left to right. It
// acts on If::, RCV:: and Out::, and adds the values to the totals.
type rowWalk struct {
	c      *eval.Ctx
	to     *stream.Destination
	hidden bool // the last If:: was false
	totals totals
	column int
	leave  point.Point // an End or Continue tag that an argument gave
}

// A rowTaker is given what a rowWalk does not act on itself.
type rowTaker interface {
	// value takes a value that is to be written, and the argument or element that gave it.
	value(p, source point.Point) error
	tag(arg point.Point) error
}

func newRowWalk(c *eval.Ctx) rowWalk {
	return rowWalk{c: c, to: stream.Of(c).Destination(eval.Data), totals: totalsOf(c)}
}

func (w *rowWalk) walk(args []point.Point, taker rowTaker) error {
	for _, arg := range args {
		p, err := w.c.Arg(arg)
		switch {
		case err != nil || p.IsNone():
		case p.IsLeave() && arg.IsLive():
			w.leave = p
			return nil
		case p.IsList():
			err = w.c.Each(p.List(), func(element point.Point) error {
				if point.Identical(p, arg) {
					return w.item(element, element, taker)
				}
				return w.item(element, arg, taker)
			})
		default:
			err = w.item(p, arg, taker)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *rowWalk) item(p, source point.Point, taker rowTaker) (err error) {
	t := p.Tag()
	if t == nil {
		w.column++
		if w.totals.add(w.column, p); w.hidden {
			return nil
		}
		return taker.value(p, source)
	}
	var truth bool
	switch t.Form() {
	case "If::":
		truth, err = w.c.AsBool(p)
		w.hidden = !truth
	case "RCV::":
		w.totals.adding, err = w.c.AsBool(p)
	case "Out::":
		w.to, err = stream.Of(w.c).Find(p)
	default:
		err = taker.tag(p)
	}
	return err
}

// A textRow is the line that EchoT writes.
type textRow struct {
	c         *eval.Ctx
	text      []byte
	delimiter string
	started   bool
	ignores   func(form string) bool
}

func (r *textRow) value(p, _ point.Point) error {
	if r.started {
		r.text = append(r.text, r.delimiter...)
	}
	r.text, r.started = append(r.text, display(r.c, p)...), true
	return nil
}

func (r *textRow) tag(arg point.Point) (err error) {
	if form := arg.Tag().Form(); form == "Column::" {
		r.delimiter, err = r.c.AsText(arg)
	} else if !r.ignores(form) {
		err = eval.Failf("it does not take the tag %s", form)
	}
	return err
}

func echoT(c *eval.Ctx, args []point.Point, ignores func(form string) bool) (point.Point, error) {
	w, row := newRowWalk(c), textRow{c: c, text: make([]byte, 0, 128), delimiter: "\t", ignores: ignores}
	if err := w.walk(args, &row); err != nil || w.leave.Valid() {
		return w.leave, err
	}
	if w.hidden {
		return c.True, nil
	}
	return result(c.True, w.to.Emit(append(row.text, '\n')))
}

func echoN(c *eval.Ctx, args []point.Point) (point.Point, error) {
	w := newRowWalk(c)
	w.hidden = true
	if err := w.walk(args, &textRow{c: c, ignores: func(string) bool { return false }}); err != nil || w.leave.Valid() {
		return w.leave, err
	}
	return c.Bool(w.totals.enum != nil), nil
}
