package math

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var teqModule = &eval.Module{
	Name: "TEQ", Usage: "TEQ(x test value [test value]… [default])",
	Help: "Gives the value after the first test that x meets, or else the default, evaluating no more than it must. " +
		"With no match and no default, the call fails.",
	Examples: example(`= TEQ(42 Int:<10 "few" Int:10..99 "dozens" "many")`, `Alpha:"dozens"`),
	Min:      2, Max: eval.Many, Raw: eval.RawAll, AnyTags: true, Pure: true, Role: eval.RoleLookup, Run: teq,
	Params: eval.Listed(
		eval.InOrder("x", "a number, date or name"),
		eval.InOrder("test", "a value on any dimension, a range, a multiple, a relation, or D.. for any point on D"),
		eval.InOrder("value", "the result if x meets the test before it"),
		eval.InOrder("default", "the result if x meets none"),
	),
}

func teq(c *eval.Ctx, args []point.Point) (point.Point, error) {
	x, err := c.Arg(args[0])
	if err != nil || x.IsLeave() {
		return x, err
	}
	x = x.Content()
	if !x.IsSingle() || !x.Type().IsNumber() && !x.Type().IsDate() && !x.IsName() {
		return x, eval.Want(x, "a number, date or dictionary point")
	}
	for args = args[1:]; len(args) > 1; args = args[2:] {
		test := args[0]
		if test.Kind() != point.All {
			if test, err = c.Arg(test); err != nil {
				return test, err
			}
		}
		if meets(x, test.Content()) {
			break
		}
	}
	if len(args) == 0 {
		return x, eval.Failf("%s meets none of the tests, and there is no default", x)
	}
	return c.Arg(args[min(1, len(args)-1)]) // the value after the test, or else the default
}

func meets(x, test point.Point) bool {
	switch test.Kind() {
	case point.All:
		return test.Dim() == x.Dim()
	case point.Relation:
		order, ok := orderValues(x, test.Inner())
		return ok && test.Rel().Holds(order)
	case point.Single:
		order, ok := orderValues(x, test)
		return ok && order == 0
	}
	for _, span := range test.Spans() {
		fromLo, ok := orderValues(x, span.Lo)
		fromHi, _ := orderValues(x, span.Hi)
		if ok && fromLo >= 0 && fromHi <= 0 {
			return true
		}
	}
	return false
}

// orderValues compares x with a single value on any dimension. Names are in their order of creation.
func orderValues(x, value point.Point) (order int, ok bool) {
	switch {
	case x.IsName() && value.IsName() && x.Dim().Dict == value.Dim().Dict:
		return cmp.Compare(x.Int(), value.Int()), true
	case x.IsName() && (value.IsName() || value.IsText()):
		code, _ := x.Dim().Dict.Find(value.Bare())
		return cmp.Compare(x.Int(), code), true
	case x.Type().IsDate() && value.Type().IsDate():
		return point.CompareDates(x, value)
	}
	m, ok1 := x.Number()
	n, ok2 := value.Number()
	return m.Compare(n), ok1 && ok2
}
