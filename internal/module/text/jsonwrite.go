package text

import (
	"maps"
	"slices"
	"strconv"
	"unsafe"
	"weak"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/jsondoc"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// fragments knows which texts are the results of JSON. They are ordinary points on Alpha, so
// it tells them by the address of their bytes, without keeping those from being collected.
type fragments struct {
	byAddress map[uintptr]fragment
	sweepAt   int // the count at which those that have been collected are dropped
}

type fragment struct {
	start  weak.Pointer[byte]
	length int
}

// add returns the text as a point that has will know. The caller gives up the bytes.
func (f *fragments) add(c *eval.Ctx, text []byte) point.Point {
	if f.byAddress == nil {
		f.byAddress = map[uintptr]fragment{}
	}
	if len(f.byAddress) >= f.sweepAt {
		maps.DeleteFunc(f.byAddress, func(_ uintptr, old fragment) bool { return old.start.Value() == nil })
		f.sweepAt = 2*len(f.byAddress) + 1000
	}
	start := unsafe.SliceData(slices.Grow(text, 1-min(len(text), 1))) // empty text needs an address too
	f.byAddress[uintptr(unsafe.Pointer(start))] = fragment{weak.Make(start), len(text)}
	return c.Alpha.Text(unsafe.String(start, len(text)))
}

func (f *fragments) has(p point.Point) bool {
	if !p.IsText() {
		return false
	}
	start := unsafe.StringData(p.Text())
	known, ok := f.byAddress[uintptr(unsafe.Pointer(start))]
	return ok && known.length == len(p.Text()) && known.start.Value() == start
}

// A jsonWriter is one call of JSON that writes text.
type jsonWriter struct {
	*jsonState
	c       *eval.Ctx
	out     []byte
	closers []byte // of the open containers, outermost first
	comma   bool   // the next item needs one
	pending string // the name of the tag that awaits its value
	bare    bool   // that value is to have no quotes
	recase  func(string) string
	suffix  string
}

func (js *jsonState) write(c *eval.Ctx, args []point.Point) (point.Point, error) {
	w := jsonWriter{jsonState: js, c: c}
	for _, arg := range args {
		p, err := c.Get(arg)
		if err == nil {
			err = w.take(arg.Tag(), p.Content())
		}
		if err != nil {
			return arg, err
		}
	}
	if w.pending != "" {
		return point.Point{}, eval.Failf("%s:: wants a value after it", w.pending)
	}
	slices.Reverse(w.closers)
	return js.written.add(c, append(w.out, w.closers...)), nil
}

// begin starts an item, unless its name has done so.
func (w *jsonWriter) begin() {
	if w.comma && w.pending == "" {
		w.out = append(w.out, ',')
	}
	w.comma = true
	w.pending, w.bare = "", false
}

func (w *jsonWriter) name(name string) {
	w.begin()
	w.out = jsondoc.AppendName(w.out, name, w.quoted)
}

func (w *jsonWriter) raw(text string) {
	if text == "" && w.pending != "" {
		text = "null"
	}
	if text != "" {
		w.begin()
		w.out = append(w.out, text...)
	}
}

// take writes one argument: a tag with its value, or a point if t is nil.
func (w *jsonWriter) take(t *point.Tag, p point.Point) error {
	if t == nil {
		return w.point(p)
	}
	switch meaning, _ := jsonTags.Of(t); {
	case meaning.write != nil:
		return meaning.write(w, t, p)
	case meaning.command == setQuoted: // runJSON has done it
		return nil
	}
	return eval.Failf("%s wants Parse:: or XML:: after it", t.Form())
}

func (w *jsonWriter) addValue(_ *point.Tag, p point.Point) error { return w.point(p) }

func (w *jsonWriter) addRaw(_ *point.Tag, text point.Point) error {
	w.raw(text.Plain())
	return nil
}

func (w *jsonWriter) nameNext(t *point.Tag, name point.Point) error {
	if w.pending != "" {
		return eval.Failf("%s:: wants a value before %s", w.pending, t.Form())
	}
	w.name(name.Plain())
	w.pending = t.Name
	return nil
}

func (w *jsonWriter) nameFunction(t *point.Tag, name point.Point) error {
	err := w.nameNext(t, name)
	w.bare = true
	return err
}

// opens makes the writer of a tag that opens a container, and may name it.
func opens(brackets string) func(*jsonWriter, *point.Tag, point.Point) error {
	return func(w *jsonWriter, t *point.Tag, name point.Point) error {
		if !t.Asks() {
			if err := w.nameNext(t, name); err != nil {
				return err
			}
		}
		w.begin()
		w.out = append(w.out, brackets[0])
		w.closers = append(w.closers, brackets[1])
		w.comma = false
		return nil
	}
}

func recasesNames(recase func(string) string) func(*jsonWriter, *point.Tag, point.Point) error {
	return func(w *jsonWriter, _ *point.Tag, _ point.Point) error {
		w.recase = recase
		return nil
	}
}

func (w *jsonWriter) setSuffix(_ *point.Tag, suffix point.Point) error {
	w.suffix = suffix.Plain()
	return nil
}

func (w *jsonWriter) point(p point.Point) error {
	if p.Unquote().IsNone() && (p.Kind() == point.Quoted || w.pending != "") {
		p = w.c.None
	} else if p.IsNone() {
		return nil
	}
	switch inArray := len(w.closers) > 0 && w.closers[len(w.closers)-1] == ']'; {
	case w.bare || w.written.has(p):
		w.raw(p.Plain())
		return nil
	case w.pending != "" && p.Kind() == point.Compound:
		members, err := point.Elements(p)
		if err != nil {
			return err
		}
		w.begin()
		return w.array(members)
	case w.pending != "" || inArray:
		w.begin()
	case w.recase != nil:
		w.name(w.recase(p.Dim().Name) + w.suffix)
	default:
		w.name(p.Dim().Name + w.suffix)
	}
	return w.value(p)
}

func (w *jsonWriter) value(p point.Point) error {
	p = p.Content()
	switch {
	case p.IsList():
		return w.array(p.List())
	case w.written.has(p):
		w.out = append(w.out, p.Text()...)
	case p.Is(point.Logical):
		w.out = strconv.AppendBool(w.out, p.Bool())
	case p.IsNone() || w.c.IsWord(p, "Null"):
		w.out = append(w.out, "null"...)
	case isNumber(p) && !p.Dim().Has(point.Displayer):
		w.out = append(w.out, numeral(p)...)
	default:
		w.out = jsondoc.AppendString(w.out, p.Plain())
	}
	return nil
}

func (w *jsonWriter) array(l *point.List) error {
	w.out = append(w.out, '[')
	start := len(w.out)
	err := l.Each(func(p point.Point) error {
		if p.Text() == "" && w.written.has(p) {
			return nil
		}
		if len(w.out) > start {
			w.out = append(w.out, ',')
		}
		if len(w.out) > 4*limits.Characters {
			return eval.Failf("the JSON is longer than %d bytes", 4*limits.Characters)
		}
		return w.value(p)
	})
	w.out = append(w.out, ']')
	return err
}
