package point

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/mask"
)

// Full is the form that the = command prints: Alpha:"a\"b".
func (p Point) Full() string { return (&printer{full: true, handlers: true}).text(p) }

// String is the full form.
func (p Point) String() string { return p.Full() }

// Plain is the form that Echo prints, and that is used wherever a point becomes text.
func (p Point) Plain() string {
	if p.IsText() && !p.Dim().Has(Displayer) {
		return p.Text()
	}
	if p.Valid() && p.Class().PrintsBare() {
		return basicText(p)
	}
	return (&printer{handlers: true}).text(p)
}

// PrintsBare reports whether the plain form of the class's points is just a name, an integer's digits or what FormatReal gives.
func (c *Class) PrintsBare() bool {
	d := c.Dim
	switch {
	case c.Kind != Single || d.Hidden || d.Has(Displayer|HasDecimals|Hexadecimal) || d.OutFormat != "":
		return false
	case d.Type == Integer || d.Type == Real:
		return len(d.Space.Masks) == 0 || d.Space.Masks[d.Type] == ""
	}
	return d.Type == Dictionary
}

// Bare is the plain form without displayers.
func (p Point) Bare() string { return (&printer{}).text(p) }

// Brief is the form for messages: close to source, cut short, and evaluating nothing.
func (p Point) Brief() string { return p.Cut(120) }

// Cut is Brief with a limit of n characters.
func (p Point) Cut(n int) string {
	text := (&printer{full: true, limit: 4 * n}).text(p)
	if utf8.RuneCountInString(text) <= n {
		return text
	}
	return string([]rune(text)[:n]) + "…"
}

type printer struct {
	strings.Builder
	full     bool
	handlers bool
	limit    int    // above 0, the text is for a message and stops growing at about this size
	shown    []*Dim // the dimensions whose point in the context has been shown
}

func (w *printer) text(p Point) string {
	w.point(p)
	return w.String()
}

func (w *printer) put(parts ...string) {
	for _, s := range parts {
		w.WriteString(s)
	}
}

// prefixed reports whether p is written with its dimension.
func (w *printer) prefixed(p Point) bool {
	d := p.Dim()
	if s := d.Space; w.limit > 0 && (d == s.Isct || p.IsSingle() && (d == s.NId || d == s.List || d == s.Alpha)) {
		return false
	}
	return w.full && !d.Has(NoPrefix)
}

func (w *printer) point(p Point) {
	d := p.Dim()
	switch kind := p.Kind(); {
	case d == nil:
		w.put("nothing")
	case w.limit > 0 && w.Len() > w.limit:
	case d.Hidden:
		w.put("UV4:hidden")
	case kind == Quoted:
		w.put("@")
		if w.full && w.limit == 0 {
			w.put("UQuote:")
		}
		w.point(p.Inner())
	case kind == Current || kind == Previous:
		w.put(d.Name, "**"[:1+kind-Current])
		w.context(d)
	case kind == All || kind == AllConfirmed:
		if w.full {
			w.put(d.Name)
		}
		w.put("..."[:2+kind-All])
	case p.Tag() != nil:
		w.tag(p.Tag())
	case p.Expr() != nil:
		w.expr(p)
	default:
		if p.IsList() && p.List().label != nil {
			d = p.List().label
		}
		if w.prefixed(p) {
			w.put(d.Name, ":")
		}
		w.values(p)
	}
}

// context shows d's current point, the first time that an expression refers to it.
func (w *printer) context(d *Dim) {
	if !w.full || w.limit > 0 || slices.Contains(w.shown, d) {
		return
	}
	w.shown = append(w.shown, d)
	w.put("<")
	if host := d.Space.Host; host != nil && host.Current(d).Valid() {
		w.point(host.Current(d))
	} else {
		w.put("undefined")
	}
	w.put(">")
}

func (w *printer) tag(t *Tag) {
	w.put(t.Form())
	if t.Marked {
		w.put(":")
	}
	if t.Value.Valid() {
		full := w.full
		w.full = true
		w.point(t.Value)
		w.full = full
	}
}

func (w *printer) expr(p Point) {
	e := p.Expr()
	if w.prefixed(p) && (e.Op <= OpCall || e.Op == OpField) {
		w.put("Isct:")
	}
	trace := ""
	if e.Trace {
		trace = "? "
	}
	switch e.Op {
	case OpIsct, OpWinner:
		w.isct(e, trace)
	case OpCall, OpField, OpNative:
		w.put(e.Module, "(", trace)
		w.all(e.Args)
		w.put(")")
	case OpValue:
		w.point(e.Args[0])
	case OpForce:
		w.put("`")
		w.point(e.Args[0])
	default:
		w.put("$", e.Symbol.Name, [...]string{"", ":=", "+=", "-="}[e.Op-OpSymbol])
		w.all(e.Args)
	}
	if e.Fallback.Valid() {
		w.put(",")
		w.point(e.Fallback)
	}
}

func (w *printer) isct(e *Expr, trace string) {
	if len(e.Args) == 2 && e.Args[0].Kind() == Current && e.Bar == 0 && e.Remove == nil && !e.Trace {
		w.put(e.Args[0].Dim().Name)
		w.context(e.Args[0].Dim())
		w.put(".")
		full := w.full
		w.full = true
		w.point(e.Args[1])
		w.full = full
		return
	}
	w.put("[", trace)
	for i, p := range e.Args {
		if i > 0 {
			w.put(" ")
		}
		if i == len(e.Args)-e.Bar {
			w.put("| ")
		}
		if slices.Contains(e.Remove, i) {
			w.put("~")
		}
		w.point(p)
	}
	if len(e.Args) == 0 {
		w.put(" ")
	}
	w.put("]")
}

func (w *printer) all(points []Point) {
	for i, p := range points {
		if i > 0 {
			w.put(" ")
		}
		w.point(p)
	}
}

// values writes what follows the colon.
func (w *printer) values(p Point) {
	switch p.Kind() {
	case Single:
		w.single(p)
	case Compound:
		for i, s := range p.Spans() {
			if i > 0 {
				w.put(",")
			}
			w.values(s.Lo)
			if !Equal(s.Lo, s.Hi) {
				w.put("..")
				w.values(s.Hi)
			}
		}
	case Relation:
		w.put(p.Rel().String())
		w.values(p.Inner())
	case None:
		if n, ok := p.Number(); ok && !w.full {
			w.put(FormatReal(n.Float()))
		} else {
			w.put("None")
		}
	default:
		w.put(map[Kind]string{New: "{NEW}", Undefined: "{UNDEFINED}", Sample: "{SAMPLE}", Now: "{NOW}", Missing: "{MISSING}"}[p.Kind()])
	}
}

func (w *printer) single(p Point) {
	if shown, ok := w.displayed(p); ok {
		if w.full {
			shown = QuoteText(shown)
		}
		w.put(shown)
		return
	}
	switch {
	case behaviors[p.Type()].Print != nil:
		w.put(behaviors[p.Type()].Print(p))
	case p.Rep() == RepText && w.full:
		w.put(QuoteText(p.Text()))
	case p.Rep() == RepShell:
		w.point(p.Inner())
	case p.IsList():
		w.list(p.List())
	default:
		w.put(basicText(p))
	}
}

// displayed asks the dimension's displayer for p's text.
func (w *printer) displayed(p Point) (string, bool) {
	d := p.Dim()
	name := "Displayer"
	flag := Displayer
	if w.full {
		name, flag = "DisplayerTrace", DisplayerTrace
	}
	s := d.Space
	if !w.handlers || !d.Has(flag) || d.displaying || s.Host == nil {
		return "", false
	}
	d.displaying = true
	defer func() { d.displaying = false }()
	question := []Point{s.UV4.Named(name), p}
	if moved, err := d.Handler().Convert(p); err == nil {
		question[1] = moved
	}
	if extra := d.Handler().ADPoint; extra.Valid() {
		question = append(question, extra)
		if d.Type.IsInteger() {
			question[1] = s.Int.Int(p.bits)
		}
	}
	result, err := s.Host.Ask(question...)
	if err != nil {
		s.Host.Warn("the displayer of %s failed for %s, so its ordinary form is used", d.Name, p.Brief())
		return "", false
	}
	return result.Plain(), true
}

func (w *printer) list(l *List) {
	w.put("(")
	defer w.put(")")
	if s, ok := l.seq.(interface{ Image() string }); ok && s.Image() != "" {
		w.put(s.Image())
		return
	}
	if l.IsLazy() && w.limit > 0 {
		w.put("…")
		return
	}
	gap := ""
	err := l.Each(func(p Point) error {
		if w.limit > 0 && w.Len() > w.limit {
			return ErrStop
		}
		w.put(gap)
		gap = " "
		w.point(p)
		return nil
	})
	if err != nil {
		w.put(gap, "<failed: ", err.Error(), ">")
	}
}

func basicText(p Point) string {
	switch t := p.Type(); {
	case p.Rep() == RepText:
		return p.Text()
	case p.Rep() == RepName:
		return p.Name()
	case t == TagType:
		return p.TagName()
	case t == Logical && p.Bool():
		return "Yes"
	case t == Logical:
		return "No"
	case t == AggRef:
		area, number := p.Record()
		return fmt.Sprintf("%d:%d", area, number)
	case p.Rep() == RepInt || p.Rep() == RepReal:
		return numberText(p)
	}
	if s, ok := p.Object().(fmt.Stringer); ok {
		return s.String()
	}
	return "(" + p.Type().String() + ")"
}

// Maskable returns the number in the form that package mask takes.
func (n Number) Maskable() mask.Number {
	switch {
	case n.IsReal:
		return mask.Real(n.Real)
	case n.Decimals > 0:
		return mask.Fixed(n.Units, n.Decimals)
	}
	return mask.Int(n.Units)
}

func numberText(p Point) string {
	d := p.Dim()
	n, _ := p.Number()
	format := d.OutFormat
	if format == "" && len(d.Space.Masks) > 0 {
		format = d.Space.Masks[d.Type]
	}
	if format != "" {
		if text, err := formatted(n, format, d.OutFormat != "", d.Space.Locale.Separators); err == nil {
			return text
		}
	}
	switch {
	case n.IsReal && d.Has(HasDecimals):
		text := strconv.FormatFloat(n.Real, 'f', d.Decimals, 64)
		if strings.Trim(text, "-0.") == "" {
			return strings.TrimPrefix(text, "-")
		}
		return text
	case n.IsReal:
		return FormatReal(n.Real)
	case n.Decimals > 0:
		return n.Rat().FloatString(n.Decimals)
	case d.Type == Delta && n.Units >= 0:
		return "+" + strconv.FormatInt(n.Units, 10)
	}
	return strconv.FormatInt(n.Units, 10)
}

func formatted(n Number, format string, printf bool, separators mask.Separators) (string, error) {
	if printf {
		return mask.Printf(format, n.Maskable())
	}
	m, err := mask.ParseNumber(format, separators)
	if err != nil {
		return "", err
	}
	return m.Format(n.Maskable())
}

// FormatReal prints a real as C's %.15g does.
func FormatReal(f float64) string { return string(AppendReal(make([]byte, 0, 32), f)) }

// AppendReal appends what FormatReal gives.
func AppendReal(text []byte, f float64) []byte {
	// Most reals have a short exact spelling. If that is within 15 digits, rounding to 15 gives the same.
	if size := math.Abs(f); size >= 1e-4 && size < 1e15 {
		if short := strconv.AppendFloat(text, f, 'f', -1, 64); len(short)-len(text) <= 15 {
			return short
		}
	}
	return append(text, roundedReal(f)...)
}

func roundedReal(f float64) string {
	text := strconv.FormatFloat(f, 'e', 14, 64)
	mantissa, exponent, _ := strings.Cut(text, "e")
	e, _ := strconv.Atoi(exponent)
	if e < -4 || e >= 15 {
		return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + exponent
	}
	text = strconv.FormatFloat(f, 'f', 14-e, 64)
	if e < 14 {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// QuoteText writes text as a string literal that reads back the same.
func QuoteText(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for i := range len(text) {
		c := text[i]
		if k := strings.IndexByte("\"\\\t\n\r", c); k >= 0 {
			b.WriteString([...]string{`\"`, `\\`, `\t`, `\n`, `\r`}[k])
		} else if c < ' ' {
			fmt.Fprintf(&b, `\%03o`, c)
		} else {
			b.WriteByte(c)
		}
	}
	b.WriteByte('"')
	return b.String()
}
