package math

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var numModule = &eval.Module{
	Name: "Num", Usage: "Num(base step…)\nNum(base [To::end | Number::n] [By::step]… [Dim:D] [Number?])",
	Help: "With steps, Num works on one number from left to right; a changed number stays on its dimension. " +
		"Without them it makes a sequence of numbers or dates. " +
		"One rising run of whole values without By:: is a range; any other is a list, which takes no memory.",
	Examples: example("= Num(17.4 Round::0.25)\n= Num(10 To::50 By::20)", "Num:17.5\nList:(Int:10..50..20)"),
	Max:      eval.Many, Params: numTags, Pure: true, Run: num, OnReals: numOfReals,
}

// A numTag is what one of Num's tags stands for.
type numTag uint8

// The steps, and then the tags of a sequence.
const (
	absolute numTag = iota
	negated
	fractionalPart
	integralPart
	rounded
	signOf
	primeTest
	primeFrom
	digitsOf

	runEnd
	runStep
	runCount
	sequenceDim
	sequenceLength
)

var numTags = eval.Cases[numTag](slices.Concat(
	[]eval.Param{
		eval.InOrder("base…", "the number; or the start of a run, or a range for its start and end; another base starts another run"),
	},
	eval.Under("Steps",
		eval.Case("Abs?", absolute, "drops the sign"),
		eval.Case("Negate?", negated, "changes the sign"),
		eval.Case("Fractional?", fractionalPart, "keeps the fraction, with the sign"),
		eval.Case("Integral?", integralPart, "keeps the whole part, with the sign"),
		eval.Case("Round::how", rounded, "rounds Up, Down, or to the nearest multiple of a number"),
		eval.Case("Sign?", signOf, "gives -1, 0 or 1"),
		eval.Case("Prime?", primeTest, "tests for a prime"),
		eval.Case("Prime::n", primeFrom, "gives the first prime from n on, and needs no base"),
		eval.Case("ListOf?", digitsOf, "lists the digits and signs"),
	),
	eval.Under("Sequences",
		eval.Case("To::end", runEnd, "ends the run at the last value that does not pass this; the colons may be left out"),
		eval.Case("By::step, Every::step", runStep, "the step; 1 by default, or -1 if the end is below the base"),
		eval.Case("Number::n, Num::n", runCount, "in place of an end, how many values the run has"),
		eval.Case("Dim::D", sequenceDim, "puts the sequence on D and not on the first base's dimension; Dim:D alone does the same"),
		eval.Case("Number?, Num?", sequenceLength, "gives only the count of the values"),
	),
)...)

// numStepOf returns the step that an argument stands for, if it is one.
func numStepOf(arg point.Point) (step numTag, ok bool) {
	if t := arg.Tag(); t != nil {
		step, ok = numTags.Of(t)
	}
	return step, ok && step < runEnd
}

func isNumStep(arg point.Point) bool {
	_, ok := numStepOf(arg)
	return ok
}

func num(c *eval.Ctx, args []point.Point) (p point.Point, err error) {
	if !slices.ContainsFunc(args, isNumStep) {
		return sequence(c, args)
	}
	for i, arg := range args {
		switch step, isStep := numStepOf(arg); {
		case arg.Tag() == nil && i == 0:
			p = arg.Content()
		case !isStep:
			err = eval.Want(arg, "one number, and then only tags among Abs? Negate? Fractional? Integral? Sign? Round:: Prime? Prime:: ListOf?")
		case step == primeFrom:
			p, err = nextPrime(c, arg)
		case !p.Valid():
			err = eval.Failf("%s wants a number before it", arg.Tag().Form())
		default:
			p, err = applyStep(c, p, step, arg)
		}
		if err != nil {
			break
		}
	}
	return p, err
}

func applyStep(c *eval.Ctx, p point.Point, step numTag, arg point.Point) (point.Point, error) {
	n, err := number(p)
	if err != nil {
		return p, err
	}
	switch step {
	case signOf:
		return c.Int.Int(int64(n.Compare(point.IntNumber(0)))), nil
	case primeTest:
		k, err := n.Scaled(0)
		return c.Bool(isPrime(k)), err
	case digitsOf:
		return listDigits(c, p, n), nil
	}
	f, err := changeFor(c, step, arg)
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

func changeFor(c *eval.Ctx, step numTag, arg point.Point) (change, error) {
	switch step {
	case absolute:
		return size, nil
	case negated:
		return negative, nil
	case integralPart:
		return wholePart, nil
	case fractionalPart:
		return fractionPart, nil
	case rounded:
		return rounding(c, arg)
	}
	return nil, eval.Want(arg, "a step that changes a number")
}

func wholePart(n point.Number) (point.Number, error) {
	whole, _ := split(n)
	return whole, nil
}

func fractionPart(n point.Number) (point.Number, error) {
	_, fraction := split(n)
	return fraction, nil
}

func numOfReals(c *eval.Ctx, sample []point.Point) eval.RealFunc {
	if len(sample) != 2 {
		return nil
	}
	step, ok := numStepOf(sample[1])
	if !ok {
		return nil
	}
	f, err := changeFor(c, step, sample[1])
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
	for divisor := int64(2); divisor*divisor <= n; divisor += 1 + divisor&1 { // 2, and then the odd numbers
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
