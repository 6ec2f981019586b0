package math

import (
	"math"
	"math/cmplx"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var functions = []*eval.Module{
	{
		Name: "Abs", Usage: "Abs(a)",
		Help:     "Gives the size of a number, on its dimension. Of a complex number it gives the modulus, on Num.",
		Examples: example("= Abs(-2.5)", "Num:2.5"),
		Min:      1, Max: 1, Pure: true, OnReals: always(math.Abs),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p := args[0].Content()
			n, err := numberNotText(p)
			switch {
			case err != nil:
				return p, err
			case n.Float() < 0:
				return negate(c, p)
			case p.HasUnit():
				return p, nil
			}
			return p.WithNumber(n)
		},
	},
	{
		Name: "Sqrt", Usage: "Sqrt(a)",
		Help:     "Gives the square root, on Num, and fails for a negative number. Of a complex number it gives the principal root.",
		Examples: example("= Sqrt(6.25)", "Num:2.5"),
		Min:      1, Max: 1, Pure: true, OnReals: always(math.Sqrt),
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p := args[0].Content()
			if isComplex(p) {
				return storeComplex(p.Dim(), cmplx.Sqrt(p.Complex()+0))
			}
			n, ok := p.Number()
			if !ok || n.Float() < 0 {
				return p, eval.Want(p, "a number that is not negative")
			}
			return storeReal(c.Num, math.Sqrt(n.Float()))
		},
	},
	{
		Name: "MthMod", Usage: "MthMod(a b)",
		Help:     "Rounds a and b to integers and gives the remainder of a divided by b, with the sign of a. It fails if b is 0.",
		Examples: example("= MthMod(17 5)", "Int:2"),
		Min:      2, Max: 2, Pure: true,
		Binary: func(c *eval.Ctx, a, b point.Point) point.Point {
			if isInt(a) && isInt(b) && b.Int() != 0 {
				return c.Int.Int(a.Int() % b.Int())
			}
			return point.Point{}
		},
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var a, b int64
			if err := c.Unpack(args, nil, &a, &b); err != nil {
				return point.Point{}, err
			}
			if b == 0 {
				return point.Point{}, eval.Want(args[1], "a divisor that does not round to 0")
			}
			return c.Int.Int(a % b), nil
		},
	},
	{
		Name: "Pack1616", Usage: "Pack1616(high low)",
		Help:     "Packs the lowest 16 bits of each of two integers into one Int.",
		Examples: example("= Pack1616(2 5)", "Int:131077"),
		Min:      2, Max: 2, Pure: true,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			var high, low int64
			err := c.Unpack(args, nil, &high, &low)
			return c.Int.Int(high&0xFFFF<<16 | low&0xFFFF), err
		},
	},
	{
		Name: "Log", Usage: "Log(x step…)",
		Help: "Applies each step in turn to x, and gives a Num. Log?, Log2? and Log10? take a logarithm; Exp?, Exp2? and Exp10? raise " +
			"e, 2 or 10 to the power x; POW::y raises x to the power y. A step with no finite result fails.",
		Examples: example("= Log(1000 Log10?)\n= Log(1.1 POW::2)", "Num:3\nNum:1.21"),
		Min:      1, Max: 1, Tags: "Log? Log2? Log10? Exp? Exp2? Exp10? POW::", Pure: true, Run: logarithm, OnReals: logarithmOfReals,
	},
	{
		Name: "Trig", Usage: "Trig(input… result?)",
		Help: "Trigonometry, with the inputs before the result tag. Degrees:: or Radians:: gives the angle for Sin?, Cos?, Tan?, SinH?, CosH? and TanH?. " +
			"ASin?, ACos? and ATan? give, in radians, the inverse of X:: or of Sin::, Cos:: or Tan::, and ATan2? that of Y:: over X::. " +
			"Degrees? and Radians? give the angle that has the Sin::, Tan:: or Cos::, or else convert the angle given.",
		Examples: example("= Trig(Degrees::180 Cos?)\n= Trig(Tan::1 Degrees?)", "Num:-1\nNum:45"),
		Tags:     "Degrees:: Radians:: Sin:: Cos:: Tan:: X:: Y:: Sin? Cos? Tan? SinH? CosH? TanH? ASin? ACos? ATan? ATan2? Degrees? Radians?",
		Pure:     true, Run: trig,
	},
}

// always is the OnReals of a function of one number that has no tags.
func always(f func(float64) float64) func(*eval.Ctx, []point.Point) eval.RealFunc {
	return func(*eval.Ctx, []point.Point) eval.RealFunc { return func(x, _ float64) float64 { return f(x) } }
}

// size returns the absolute value.
func size(n point.Number) (point.Number, error) {
	if n.Float() < 0 {
		return negative(n)
	}
	return n, nil
}

func logarithm(c *eval.Ctx, args []point.Point) (point.Point, error) {
	n, err := number(args[0])
	if err != nil {
		return point.Point{}, err
	}
	x := n.Float()
	for _, arg := range args[1:] {
		step, err := logStep(c, arg)
		if err != nil {
			return point.Point{}, err
		}
		before := x
		if x = step(x); !isFinite(x) {
			return point.Point{}, eval.Failf("%s of %s has no finite result", arg, c.Num.Real(before))
		}
	}
	return storeReal(c.Num, x)
}

func logarithmOfReals(c *eval.Ctx, sample []point.Point) eval.RealFunc {
	var steps []func(float64) float64
	for _, arg := range sample[1:] {
		step, err := logStep(c, arg)
		if err != nil {
			return nil
		}
		steps = append(steps, step)
	}
	return func(x, _ float64) float64 {
		for i := 0; i < len(steps) && isFinite(x); i++ {
			x = steps[i](x)
		}
		return x
	}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// logStep is the function that one of Log's tags stands for.
func logStep(c *eval.Ctx, arg point.Point) (func(float64) float64, error) {
	switch arg.Tag().Name {
	case "Log":
		return math.Log, nil
	case "Log2":
		return math.Log2, nil
	case "Log10":
		return log10, nil
	case "Exp":
		return math.Exp, nil
	case "Exp2":
		return math.Exp2, nil
	case "Exp10":
		return func(x float64) float64 { return math.Pow(10, x) }, nil
	}
	y, err := c.AsReal(arg)
	return func(x float64) float64 { return math.Pow(x, y) }, err
}

// log10 is math.Log10, but exact for the powers of ten.
func log10(x float64) float64 {
	y := math.Log10(x)
	if math.Abs(y) < 400 && math.Pow10(int(math.Round(y))) == x {
		return math.Round(y)
	}
	return y
}

// An angle remembers the unit that it was given in, so that right angles in degrees are exact.
type angle struct {
	size      float64
	inDegrees bool
	given     bool
}

func (a angle) radians() float64 {
	if a.inDegrees {
		return a.size / 180 * math.Pi
	}
	return a.size
}

func (a angle) degrees() float64 {
	if a.inDegrees {
		return a.size
	}
	return a.size / math.Pi * 180
}

func (a angle) sincos() (sin, cos float64) {
	if !a.inDegrees {
		return math.Sincos(a.size)
	}
	turned := math.Mod(a.size, 360)
	quarters := math.Round(turned / 90)
	sin, cos = math.Sincos((turned - 90*quarters) / 180 * math.Pi)
	for range int(quarters) & 3 {
		sin, cos = cos, -sin
	}
	return sin, cos
}

// A ratio is the input of an inverse function: the later of its own tag and X::.
type ratio struct {
	own, latest float64
	given       bool
}

// trigInputs holds the inputs that a call of Trig has given so far.
type trigInputs struct {
	angle         angle
	sin, cos, tan ratio
	x, y          float64
}

func trig(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var in trigInputs
	for _, arg := range args {
		t := arg.Tag()
		if t.Asks() {
			x, err := in.result(t.Name)
			if err != nil {
				return arg, err
			}
			if math.IsNaN(x) {
				return arg, eval.Failf("%s wants a sine or cosine from -1 to 1", arg)
			}
			return storeReal(c.Num, x)
		}
		x, err := c.AsReal(arg)
		if err != nil {
			return arg, err
		}
		switch t.Name {
		case "Degrees", "Radians":
			in.angle = angle{x, t.Name == "Degrees", true}
		case "Sin":
			in.sin = ratio{x, x, true}
		case "Cos":
			in.cos = ratio{x, x, true}
		case "Tan":
			in.tan = ratio{x, x, true}
		case "X":
			in.x, in.sin.latest, in.cos.latest, in.tan.latest = x, x, x, x
		default:
			in.y = x
		}
	}
	return point.Point{}, eval.Failf("want a result tag after the inputs, such as Sin?")
}

func (in *trigInputs) result(name string) (float64, error) {
	switch sin, cos := in.angle.sincos(); name {
	case "Sin":
		return sin, nil
	case "Cos":
		return cos, nil
	case "Tan":
		return sin / cos, nil
	case "SinH":
		return math.Sinh(in.angle.radians()), nil
	case "CosH":
		return math.Cosh(in.angle.radians()), nil
	case "TanH":
		return math.Tanh(in.angle.radians()), nil
	case "ASin":
		return math.Asin(in.sin.latest), nil
	case "ACos":
		return arcCosine(in.cos.latest), nil
	case "ATan":
		return math.Atan(in.tan.latest), nil
	case "ATan2":
		return math.Atan2(in.y, in.x), nil
	}
	a := in.angle
	switch {
	case in.sin.given:
		a = angle{size: math.Asin(in.sin.own)}
	case in.tan.given:
		a = angle{size: math.Atan(in.tan.own)}
	case in.cos.given:
		a = angle{size: arcCosine(in.cos.own)}
	case !a.given:
		return 0, eval.Failf("%s? wants an angle, Sin::, Cos:: or Tan:: before it", name)
	}
	if name == "Degrees" {
		return a.degrees(), nil
	}
	return a.radians(), nil
}

// arcCosine is math.Acos, which loses digits near 1.
func arcCosine(x float64) float64 { return 2 * math.Atan2(math.Sqrt(1-x), math.Sqrt(1+x)) }
