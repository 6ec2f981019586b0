package math

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const numSteps = "Abs? Negate? Fractional? Integral? Sign? Round:: Prime? Prime:: ListOf?"

var numModule = &eval.Module{
	Name: "Num", Usage: "Num(base step…)\nNum(base [To::end | Number::n] [By::step]… [Dim:D] [Number?])",
	Help: "Abs?, Negate?, Integral?, Fractional? and Round:: (Up, Down, or the nearest multiple of a number) change a number, on its dimension. " +
		"Sign? gives -1, 0 or 1, Prime? tests for a prime, Prime::n gives the first prime from n on, and ListOf? lists the digits and signs. " +
		"Without these, Num makes a sequence of numbers or dates from the base, up To:: an end (the colons may be left out) or for a Number:: (or Num::) of values, stepping By:: (or Every::). " +
		"Another base starts another run, Dim:D sets the dimension, and Number? (or Num?) gives only the count. " +
		"One rising run of whole values without By:: is a range; any other is a list, which takes no memory.",
	Examples: example("= Num(17.4 Round::0.25)\n= Num(10 To::50 By::20)", "Num:17.5\nList:(Int:10..50..20)"),
	Max:      eval.Many, Tags: numSteps + " To:: By:: Every:: Number:: Num:: Number? Num? Dim::", Pure: true, Run: num, OnReals: numOfReals,
}

func isNumStep(arg point.Point) bool {
	t := arg.Tag()
	return t != nil && strings.Contains(" "+numSteps, " "+t.Form())
}

func num(c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	if !slices.ContainsFunc(args, isNumStep) {
		return sequence(c, args)
	}
	for i, arg := range args {
		switch t := arg.Tag(); {
		case t == nil && i == 0:
			p = arg.Content()
		case !isNumStep(arg):
			err = eval.Want(arg, "one number, and then only tags among "+numSteps)
		case t.Name == "Prime" && !t.Asks():
			p, err = nextPrime(c, arg)
		case !p.Valid():
			err = eval.Failf("%s wants a number before it", t.Form())
		default:
			p, err = numStep(c, p, arg)
		}
		if err != nil {
			break
		}
	}
	return p, err
}

func numStep(c *eval.Ctx, p, arg point.Point) (point.Point, error) {
	n, err := number(p)
	if err != nil {
		return p, err
	}
	switch arg.Tag().Name {
	case "Sign":
		return c.Int.Int(int64(n.Compare(point.IntNumber(0)))), nil
	case "Prime":
		k, err := n.Scaled(0)
		return c.Bool(isPrime(k)), err
	case "ListOf":
		return listDigits(c, p, n), nil
	}
	f, err := changeFor(c, arg)
	if err == nil {
		n, err = f(n)
	}
	if err != nil {
		return p, err
	}
	return p.WithNumber(n)
}

// A change is a step of Num that gives a number on the same dimension.
type change func(point.Number) (point.Number, error)

func changeFor(c *eval.Ctx, arg point.Point) (change, error) {
	switch arg.Tag().Name {
	case "Abs":
		return size, nil
	case "Negate":
		return negative, nil
	case "Integral":
		return func(n point.Number) (point.Number, error) { whole, _ := split(n); return whole, nil }, nil
	case "Fractional":
		return func(n point.Number) (point.Number, error) { _, fraction := split(n); return fraction, nil }, nil
	case "Round":
		return rounding(c, arg)
	}
	return nil, eval.Want(arg, "a step that changes a number")
}

func numOfReals(c *eval.Ctx, sample []point.Point) eval.RealFunc {
	if len(sample) != 2 || !isNumStep(sample[1]) {
		return nil
	}
	f, err := changeFor(c, sample[1])
	if err != nil {
		return nil
	}
	return func(x, _ float64) float64 {
		n, _ := f(point.RealNumber(x)) // only exact numbers overflow with an error
		return n.Real
	}
}

// split returns the whole part and the fraction, both with n's sign.
func split(n point.Number) (whole, fraction point.Number) {
	if n.IsReal {
		w, f := math.Modf(n.Real)
		return point.RealNumber(w), point.RealNumber(f)
	}
	one := point.Pow10(n.Decimals)
	return point.IntNumber(n.Units / one), point.Number{Units: n.Units % one, Decimals: n.Decimals}
}

func rounding(c *eval.Ctx, arg point.Point) (change, error) {
	how, err := c.Get(arg)
	if err != nil {
		return nil, err
	}
	if m, ok := how.Number(); ok {
		return func(n point.Number) (point.Number, error) {
			if m.Float() <= 0 {
				return n, nil
			}
			return n.RoundTo(m)
		}, nil
	}
	var direction int64
	switch strings.ToLower(how.Bare()) {
	case "up":
		direction = 1
	case "down":
		direction = -1
	default:
		return nil, eval.Wrong(arg, how, "Up, Down or a number")
	}
	return func(n point.Number) (point.Number, error) {
		whole, fraction := split(n)
		step := direction * oneIf(float64(direction)*fraction.Float() > 0)
		if whole.IsReal {
			return point.RealNumber(whole.Real + float64(step)), nil
		}
		return point.IntNumber(whole.Units + step), nil
	}, nil
}

// isPrime is exact: ProbablyPrime makes no mistakes below 2⁶⁴.
func isPrime(n int64) bool {
	if n > 1<<24 {
		return big.NewInt(n).ProbablyPrime(0)
	}
	for divisor := int64(2); divisor*divisor <= n; divisor += 1 + divisor&1 {
		if n%divisor == 0 {
			return false
		}
	}
	return n >= 2
}

func nextPrime(c *eval.Ctx, arg point.Point) (point.Point, error) {
	n, err := c.AsInt(arg)
	if err != nil {
		return arg, err
	}
	for n = max(n, 2); n < math.MaxInt64; n++ {
		if isPrime(n) {
			return c.Int.Int(n), nil
		}
	}
	return arg, point.ErrOverflow
}

// listDigits lists the characters of p as it prints, or of its number n where that is no plain number.
func listDigits(c *eval.Ctx, p point.Point, n point.Number) point.Point {
	const signs = "+-.e"
	text := p.Bare()
	if !p.Type().IsNumber() || strings.Trim(text, "0123456789"+signs) != "" {
		text = n.Maskable().String()
	}
	digits := make([]point.Point, len(text))
	for i := range digits {
		if k := strings.IndexByte(signs, text[i]); k >= 0 {
			digits[i] = c.UV4.Named([...]string{"Plus", "Minus", "Dot", "Exponent"}[k])
		} else {
			digits[i] = c.Int.Int(int64(text[i] - '0'))
		}
	}
	return c.MakeList(digits...)
}
