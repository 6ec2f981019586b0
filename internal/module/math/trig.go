package math

import (
	"math"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var trigModule = &eval.Module{
	Name: "Trig", Usage: "Trig(input… result?)",
	Help:     "Trigonometry, with the inputs before the result tag. The angle, X and Y are 0 until they are given.",
	Examples: example("= Trig(Degrees::180 Cos?)\n= Trig(Tan::1 Degrees?)", "Num:-1\nNum:45"),
	Params:   trigTags, Pure: true, Run: trig,
}

// A trigTag is an input of Trig, or a result.
type trigTag uint8

const (
	givenDegrees trigTag = iota
	givenRadians
	givenSine
	givenCosine
	givenTangent
	givenX
	givenY

	sine
	cosine
	tangent
	hyperbolicSine
	hyperbolicCosine
	hyperbolicTangent
	inverseSine
	inverseCosine
	inverseTangent
	polarAngle
	inDegrees
	inRadians
)

var trigTags = eval.Cases[trigTag](
	eval.Case("Degrees::a", givenDegrees, "the angle, in degrees"),
	eval.Case("Radians::a", givenRadians, "the angle, in radians"),
	eval.Case("Sin::x", givenSine, "a sine, from -1 to 1"),
	eval.Case("Cos::x", givenCosine, "a cosine, from -1 to 1"),
	eval.Case("Tan::x", givenTangent, "a tangent"),
	eval.Case("X::x", givenX, "the input of any of the inverses"),
	eval.Case("Y::y", givenY, "the other input of ATan2?"),
	eval.Case("Sin?", sine, "gives the sine of the angle"),
	eval.Case("Cos?", cosine, "gives its cosine"),
	eval.Case("Tan?", tangent, "gives its tangent"),
	eval.Case("SinH?", hyperbolicSine, "gives its hyperbolic sine"),
	eval.Case("CosH?", hyperbolicCosine, "gives its hyperbolic cosine"),
	eval.Case("TanH?", hyperbolicTangent, "gives its hyperbolic tangent"),
	eval.Case("ASin?", inverseSine, "gives the inverse sine of X:: or Sin::, in radians"),
	eval.Case("ACos?", inverseCosine, "gives the inverse cosine of X:: or Cos::, in radians"),
	eval.Case("ATan?", inverseTangent, "gives the inverse tangent of X:: or Tan::, in radians"),
	eval.Case("ATan2?", polarAngle, "gives the inverse tangent of Y:: over X::, in radians"),
	eval.Case("Degrees?", inDegrees, "gives the angle that has the Sin::, Tan:: or Cos::, or else converts the angle given"),
	eval.Case("Radians?", inRadians, "gives the same in radians"),
)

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
	call := c.Calling()
	var in trigInputs
	for i, arg := range args {
		meaning, _ := trigTags.Of(arg.Tag())
		if !arg.Tag().Asks() {
			x, err := c.AsReal(arg)
			if err != nil {
				return arg, err
			}
			in.set(meaning, x)
			continue
		}
		x, ok := in.result(meaning)
		switch {
		case !ok:
			return arg, eval.Failf("%s wants an angle, Sin::, Cos:: or Tan:: before it", arg)
		case math.IsNaN(x):
			return arg, eval.Failf("%s wants a sine or cosine from -1 to 1", arg)
		}
		c.DroppedAfter(call, arg, args[i+1:])
		return storeReal(c.Num, x)
	}
	return point.Point{}, eval.Failf("want a result tag after the inputs, such as Sin?")
}

func (in *trigInputs) set(input trigTag, x float64) {
	switch input {
	case givenDegrees, givenRadians:
		in.angle = angle{size: x, inDegrees: input == givenDegrees, given: true}
	case givenSine:
		in.sin = ratio{own: x, latest: x, given: true}
	case givenCosine:
		in.cos = ratio{own: x, latest: x, given: true}
	case givenTangent:
		in.tan = ratio{own: x, latest: x, given: true}
	case givenX:
		in.x = x
		in.sin.latest = x
		in.cos.latest = x
		in.tan.latest = x
	case givenY:
		in.y = x
	}
}

// result reports false if an angle is asked for, and nothing gives one.
func (in *trigInputs) result(asked trigTag) (x float64, ok bool) {
	switch sin, cos := in.angle.sincos(); asked {
	case sine:
		return sin, true
	case cosine:
		return cos, true
	case tangent:
		return sin / cos, true
	case hyperbolicSine:
		return math.Sinh(in.angle.radians()), true
	case hyperbolicCosine:
		return math.Cosh(in.angle.radians()), true
	case hyperbolicTangent:
		return math.Tanh(in.angle.radians()), true
	case inverseSine:
		return math.Asin(in.sin.latest), true
	case inverseCosine:
		return arcCosine(in.cos.latest), true
	case inverseTangent:
		return math.Atan(in.tan.latest), true
	case polarAngle:
		return math.Atan2(in.y, in.x), true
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
		return 0, false
	}
	if asked == inRadians {
		return a.radians(), true
	}
	return a.degrees(), true
}

// arcCosine stands in for math.Acos, which loses digits near 1.
func arcCosine(x float64) float64 { return 2 * math.Atan2(math.Sqrt(1-x), math.Sqrt(1+x)) }
