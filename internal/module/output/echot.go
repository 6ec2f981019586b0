package output

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
)

var tabulating = []*eval.Module{{
	Name: "EchoT", Usage: "EchoT(point… [tag…])",
	Help: "Writes the points as one line with tabs between them. Tags act where they stand. Inside an Enum the nth value is added " +
		"to the total RCV(n), written or not.",
	Examples: []eval.Example{{Source: `Eval EchoT(Column::" | " "Ann" (12 30))`, Output: "Ann | 12 | 30"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Params: echoTTags,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return echoT(c, args, false) },
}, {
	Name: "EchoN", Usage: "EchoN(point…)",
	Help:     "Writes nothing, but adds the points to the totals as EchoT would. It gives false outside an Enum that keeps totals.",
	Examples: []eval.Example{{Source: "Eval Enum(Int:1..4 @EchoN(Int*) End::(1 Echo(RCV(1))))", Output: "10"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Run: echoN,
	Params: eval.Listed(eval.InOrder("point…", "the values; a list gives a column for each element")),
}, echoSModule}

// A rowTag is what a tag of EchoT or EchoS does: to the walk over the row, or else to the row of a results file.
type rowTag struct {
	walk   func(w *rowWalk, tag point.Point) error
	record func(t sheetTag) error
}

var rowParams = []eval.Param{
	eval.InOrder("point…", "the values; a list gives a column for each element"),
	eval.Case("If::test", rowTag{walk: (*rowWalk).showIf}, "leaves out the values after it if false; the row is written only if the last If:: was true"),
	eval.Case("RCV::logical", rowTag{walk: (*rowWalk).totalIf}, "turns adding to the totals off or on"),
	eval.Case("Out::id", rowTag{walk: (*rowWalk).redirect}, "names the destination"),
}

var echoTTags = eval.Cases[rowTag](slices.Concat(rowParams, []eval.Param{
	eval.InOrder("Column::text", "changes the delimiter from there on"),
})...)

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

func (w *rowWalk) item(p, source point.Point, taker rowTaker) error {
	if t := p.Tag(); t != nil {
		if meaning, _ := echoTTags.Of(t); meaning.walk != nil {
			return meaning.walk(w, p)
		}
		return taker.tag(p)
	}
	w.column++
	w.totals.add(w.column, p)
	if w.hidden {
		return nil
	}
	return taker.value(p, source)
}

func (w *rowWalk) showIf(tag point.Point) error {
	shown, err := w.c.AsBool(tag)
	w.hidden = !shown
	return err
}

func (w *rowWalk) totalIf(tag point.Point) (err error) {
	w.totals.adding, err = w.c.AsBool(tag)
	return err
}

func (w *rowWalk) redirect(tag point.Point) (err error) {
	w.to, err = stream.Of(w.c).Find(tag)
	return err
}

// A textRow is the line that EchoT writes.
type textRow struct {
	c         *eval.Ctx
	text      []byte
	delimiter string
	started   bool
	forEchoS  bool // after Set EchoS Text, when the tags about sheets are passed over
}

func (r *textRow) value(p, _ point.Point) error {
	if r.started {
		r.text = append(r.text, r.delimiter...)
	}
	r.text = append(r.text, display(r.c, p)...)
	r.started = true
	return nil
}

func (r *textRow) tag(arg point.Point) (err error) {
	switch t := arg.Tag(); {
	case t.Form() == "Column::":
		r.delimiter, err = r.c.AsText(arg)
	case !r.forEchoS || !echoSTags.Takes(t):
		err = eval.Failf("it does not take the tag %s", t.Form())
	}
	return err
}

func echoT(c *eval.Ctx, args []point.Point, forEchoS bool) (point.Point, error) {
	w := newRowWalk(c)
	row := textRow{c: c, text: make([]byte, 0, 128), delimiter: "\t", forEchoS: forEchoS}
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
	if err := w.walk(args, &textRow{c: c}); err != nil || w.leave.Valid() {
		return w.leave, err
	}
	return c.Bool(w.totals.enum != nil), nil
}
