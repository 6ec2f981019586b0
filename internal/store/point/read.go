package point

import (
	"errors"
	"fmt"
	"math/big"
	"math/cmplx"
	"strconv"
	"strings"
)

// Read reads text as one value of d: the literal that follows "D:" in source, without its quotes.
// It ignores acceptors. Lists, shells and compound points need the parser.
func (d *Dim) Read(text string) (Point, error) {
	if read := behaviors[d.Type].Read; read != nil {
		return read(d, text)
	}
	switch t := d.Type; {
	case t == Alpha && d.Has(Normalize):
		return d.Text(strings.ToUpper(text)), nil
	case t.Rep() == RepText:
		return d.Text(text), nil
	case t.Rep() == RepName:
		return d.readName(strings.TrimSpace(text))
	}
	text = strings.TrimSpace(text)
	switch t := d.Type; {
	case t == Logical:
		if truth, ok := parseLogical(text); ok {
			return d.Bool(truth), nil
		}
		return Point{}, d.unreadable(text, "Yes, No, True, False or an integer")
	case strings.EqualFold(text, "none"):
		return d.Special(None), nil
	case t == Real:
		n, ok := ParseNumber(withoutUnderscores(text))
		if !ok {
			return Point{}, d.unreadable(text, "a number")
		}
		return d.FromNumber(n)
	case t == Fixed:
		return d.readFixed(text)
	case t == AggRef:
		return d.readRecord(text)
	case t.Rep() == RepInt:
		n, err := ParseInt(text, d.Has(Hexadecimal))
		if err != nil {
			return Point{}, d.unreadable(text, "a whole number of at most 64 bits")
		}
		return d.Int(n), nil
	}
	return Point{}, fmt.Errorf("a point of type %s cannot be written as text", d.Type)
}

func (d *Dim) unreadable(text, want string) error {
	return fmt.Errorf("cannot read %q as a value of %s: want %s", text, d.Name, want)
}

func withoutUnderscores(text string) string {
	if strings.HasPrefix(text, "_") {
		return text
	}
	return strings.ReplaceAll(text, "_", "")
}

// ParseInt reads an integer as source writes it: 12, -5, 1_000, 1., #7, ^xFF, ^o17, ^b101 or ^d12.
func ParseInt(text string, hex bool) (int64, error) {
	base := 10
	if hex {
		base = 16
	}
	text = strings.TrimSuffix(withoutUnderscores(strings.TrimPrefix(text, "#")), ".")
	if len(text) > 2 && text[0] == '^' {
		i := strings.IndexByte("xobd", text[1]|0x20)
		if i < 0 {
			return 0, errors.New("unknown base")
		}
		base, text = [...]int{16, 8, 2, 10}[i], text[2:]
	}
	if n, err := strconv.ParseUint(text, base, 64); err == nil && base != 10 {
		return int64(n), nil
	}
	return strconv.ParseInt(text, base, 64)
}

func (d *Dim) readFixed(text string) (Point, error) {
	digits := withoutUnderscores(text)
	n, ok := ParseNumber(digits)
	if !ok {
		return Point{}, d.unreadable(text, "a number")
	}
	if n.IsReal && !strings.ContainsAny(digits, "eE") {
		if r, ok := new(big.Rat).SetString(digits); ok {
			return d.FromRat(r)
		}
	}
	return d.FromNumber(n)
}

func (d *Dim) readRecord(text string) (Point, error) {
	areaText, numberText, both := strings.Cut(text, ":")
	if !both {
		areaText, numberText = "1", areaText
	}
	area, err1 := strconv.ParseUint(areaText, 10, 63-recordBits)
	number, err2 := strconv.ParseUint(numberText, 10, recordBits)
	if err1 != nil || err2 != nil {
		return Point{}, d.unreadable(text, "area:number, such as 1:2")
	}
	return d.Record(int(area), int64(number)), nil
}

func (d *Dim) readName(name string) (Point, error) {
	if d == d.Space.Dim {
		if named := d.Space.Lookup(name); named != nil {
			return named.Point(), nil
		}
		return Point{}, fmt.Errorf("there is no dimension named %s", name)
	}
	if d.Has(Normalize) && name != "" && strings.Trim(name, "0123456789") == "" {
		name = strings.TrimLeft(name[:len(name)-1], "0") + name[len(name)-1:]
	}
	if d.Type == External && !d.Space.ExternalOpen {
		return Point{}, fmt.Errorf("%s is External, and no external dictionary is open; open one with Area … External", d.Name)
	}
	code, known := d.Dict.Find(name)
	if !known && d.Has(NoCreate) {
		return Point{}, fmt.Errorf("%q is not a known name, and %s is NoCreate; declare it with Point", name, d.Name)
	}
	if !known {
		code = d.Dict.add(name)
	}
	if !d.named {
		d.named = true
	}
	if d.Type == External {
		d.Declare(d.Int(code))
	}
	return d.Int(code), nil
}

// twoParts splits "<a b>", "(a b)" or "a b".
func twoParts(text string) (a, b string, ok bool) {
	parts := strings.Fields(strings.Trim(text, " <>()"))
	if len(parts) != 2 {
		return "", "", false
	}
	return parts[0], parts[1], true
}

func readPair(d *Dim, text string) (Point, error) {
	if strings.EqualFold(text, "none") {
		return d.Special(None), nil
	}
	first, second, _ := twoParts(text)
	a, err1 := ParseInt(first, false)
	b, err2 := ParseInt(second, false)
	if err1 != nil || err2 != nil {
		return Point{}, d.unreadable(text, "two integers, such as <1 2>")
	}
	return d.Pair(a, b), nil
}

func readComplex(d *Dim, text string) (Point, error) {
	first, second, ok := twoParts(text)
	if !ok {
		first, second = text, "0"
	}
	re, ok1 := ParseNumber(first)
	im, ok2 := ParseNumber(second)
	if !ok1 || !ok2 {
		return Point{}, d.unreadable(text, "two numbers, such as 3 4")
	}
	return d.Complex(complex(re.Float(), im.Float())), nil
}

// twoNumbers reads one or two components; a missing second one is the zero Number.
func twoNumbers(d *Dim, parts []Point) (n [2]Number, err error) {
	if len(parts) < 1 || len(parts) > 2 {
		return n, fmt.Errorf("got %d values for %s, want one or two", len(parts), d.Name)
	}
	for i, part := range parts {
		var ok bool
		if n[i], ok = part.Number(); !ok {
			return n, fmt.Errorf("got %s, want a number", part.Brief())
		}
	}
	return n, nil
}

func buildPair(d *Dim, parts []Point) (Point, error) {
	n, err := twoNumbers(d, parts)
	a, err1 := n[0].Scaled(0)
	b, err2 := n[1].Scaled(0)
	return d.Pair(a, b), errors.Join(err, err1, err2)
}

func buildComplex(d *Dim, parts []Point) (Point, error) {
	n, err := twoNumbers(d, parts)
	return d.Complex(complex(n[0].Float(), n[1].Float())), err
}

func init() {
	decodeText := func(d *Dim, data []byte) (Object, error) {
		p, err := d.Read(string(data))
		return p.Object(), err
	}
	behaviors[Int2] = Behavior{
		Read:   readPair,
		Decode: decodeText,
		Print:  func(p Point) string { return p.Object().Key() },
		Build: func(d *Dim, parts []Point) (Point, error) {
			if len(parts) == 1 {
				parts = []Point{parts[0], parts[0]}
			}
			return buildPair(d, parts)
		},
		Convert: func(d *Dim, p Point) (Point, error) { return buildPair(d, []Point{p}) },
		Relabel: func(d *Dim, p Point) (Point, error) { return d.Pair(p.Pair()), nil },
		Parts: func(p Point) ([]Point, error) {
			a, b := p.Pair()
			return []Point{p.Dim().Space.Int.Int(a), p.Dim().Space.Int.Int(b)}, nil
		},
	}
	behaviors[Complex] = Behavior{
		Read:   readComplex,
		Decode: decodeText,
		Build:  buildComplex,
		Print: func(p Point) string {
			return "(" + FormatReal(real(p.Complex())) + " " + FormatReal(imag(p.Complex())) + ")"
		},
		Convert: func(d *Dim, p Point) (Point, error) { return buildComplex(d, []Point{p}) },
		Number:  func(p Point) (Number, bool) { return RealNumber(cmplx.Abs(p.Complex())), true },
		Parts: func(p Point) ([]Point, error) {
			num := p.Dim().Space.Num
			return []Point{num.Real(real(p.Complex())), num.Real(imag(p.Complex()))}, nil
		},
	}
	behaviors[PointRef] = Behavior{
		Print:  func(p Point) string { return p.Object().Key() + "->" + p.Content().Full() },
		Number: func(p Point) (Number, bool) { return p.Content().Number() },
	}
}
