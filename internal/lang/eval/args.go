package eval

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
)

// The readers in this file take either a prepared argument or a tag. Of a tag they evaluate the
// value, and a failure names the tag. They open shells.

// Get returns the value of a tag, evaluated, or an untagged argument as it is.
func (c *Ctx) Get(arg point.Point) (point.Point, error) {
	t := arg.Tag()
	if t == nil || t.Asks() {
		return arg, nil
	}
	p := t.Value
	if kind := p.Kind(); kind == point.Current || kind == point.Previous {
		return c.Arg(p)
	}
	if len(c.Traces) > 0 && holdsSecret(t) {
		defer c.muteTrace()()
	}
	p, err := c.Eval(p)
	return p.Open(), err
}

// Body evaluates a test or action that may be written with or without @.
func (c *Ctx) Body(p point.Point) (point.Point, error) {
	if p = p.Unquote(); p.Kind() == point.All {
		return p, nil
	}
	return c.Arg(p)
}

// Wrong is the failure for an argument whose value got is not what the module wants.
func Wrong(arg, got point.Point, want string) error {
	if t := arg.Tag(); t != nil && !t.Asks() {
		return Failf("%s got %s, want %s", t.Form(), got, want)
	}
	return Want(got, want)
}

// AsNumber reads a number; see point.Point.Number.
func (c *Ctx) AsNumber(arg point.Point) (point.Number, error) {
	p, err := c.Get(arg)
	n, ok := p.Number()
	if err == nil && !ok {
		err = Wrong(arg, p, "a number")
	}
	return n, err
}

// AsInt reads a number, and rounds it with halves away from zero.
func (c *Ctx) AsInt(arg point.Point) (int64, error) {
	n, err := c.AsNumber(arg)
	if err != nil {
		return 0, err
	}
	return n.Scaled(0)
}

// AsReal reads a number.
func (c *Ctx) AsReal(arg point.Point) (float64, error) {
	n, err := c.AsNumber(arg)
	return n.Float(), err
}

// AsText reads any point as its plain form.
func (c *Ctx) AsText(arg point.Point) (string, error) {
	p, err := c.Get(arg)
	if err != nil {
		return "", err
	}
	return p.Plain(), nil
}

// AsBool reads a truth value. An unevaluated expression is evaluated first, so a test may be quoted or not.
// Name? counts as true.
func (c *Ctx) AsBool(arg point.Point) (bool, error) {
	if t := arg.Tag(); t != nil && t.Asks() {
		return true, nil
	}
	p, err := c.Get(arg)
	return c.truthOf(arg, p, err)
}

// truthOf reads p, which evaluating arg has given, as true or false.
func (c *Ctx) truthOf(arg, p point.Point, err error) (bool, error) {
	if err == nil && p.IsLive() {
		p, err = c.Arg(p)
	}
	truth, ok := p.Truth()
	if err == nil && !ok {
		err = Wrong(arg, p, "true or false")
	}
	return truth, err
}

// AsList reads a point as a list: see point.Elements. D.. gives D's points.
func (c *Ctx) AsList(arg point.Point) (*point.List, error) {
	p, err := c.Get(arg)
	if err != nil {
		return nil, err
	}
	if p = p.Open(); p.Kind() == point.All {
		return c.DimPoints(p.Dim())
	}
	return point.Elements(p)
}

// AsPoints is AsList, spread out in memory. The caller must not change the result.
func (c *Ctx) AsPoints(arg point.Point) ([]point.Point, error) {
	l, err := c.AsList(arg)
	if err != nil {
		return nil, err
	}
	return l.Points()
}

// AsDim reads Dim:D, or the name of a dimension as a bare name or text.
func (c *Ctx) AsDim(arg point.Point) (*point.Dim, error) {
	p, err := c.Get(arg)
	if err != nil {
		return nil, err
	}
	d := p.Open().AsDim()
	if d == nil && (p.IsName() || p.IsText()) {
		d = c.Lookup(p.Bare())
	}
	if d == nil {
		return nil, Wrong(arg, p, "a dimension, such as Dim:Num")
	}
	return d, nil
}

// AsWord reads a name or text that is one of the choices, in any case, and returns that choice.
func (c *Ctx) AsWord(arg point.Point, choices ...string) (string, error) {
	p, err := c.Get(arg)
	if err != nil {
		return "", err
	}
	word := p.Bare()
	for _, choice := range choices {
		if strings.EqualFold(word, choice) {
			return choice, nil
		}
	}
	return "", Wrong(arg, p, "one of "+strings.Join(choices, ", "))
}

// A Reader reads itself from an argument, for Arg and Read.
type Reader interface {
	ReadArg(c *Ctx, arg point.Point) error
}

// Unpack reads untagged arguments into the variables in turn, for a module that has no tags to declare.
// Variables without an argument keep their values, and tags are passed over.
func (c *Ctx) Unpack(args []point.Point, variables ...any) error {
	for _, arg := range args {
		if arg.Tag() != nil || len(variables) == 0 {
			continue
		}
		if err := c.Read(arg, variables[0]); err != nil {
			return err
		}
		variables = variables[1:]
	}
	return nil
}

// Read reads one argument or tag into a *point.Point, *int64, *int, *float64, *point.Number, *string, *bool,
// **point.List, **point.Dim or Reader.
func (c *Ctx) Read(arg point.Point, into any) (err error) {
	switch v := into.(type) {
	case *point.Point:
		*v, err = c.Get(arg)
	case *int64:
		*v, err = c.AsInt(arg)
	case *int:
		var n int64
		n, err = c.AsInt(arg)
		*v = int(n)
	case *float64:
		*v, err = c.AsReal(arg)
	case *point.Number:
		*v, err = c.AsNumber(arg)
	case *string:
		*v, err = c.AsText(arg)
	case *bool:
		*v, err = c.AsBool(arg)
	case **point.List:
		*v, err = c.AsList(arg)
	case **point.Dim:
		*v, err = c.AsDim(arg)
	case Reader:
		err = v.ReadArg(c, arg)
	default:
		panic(fmt.Sprintf("eval: cannot unpack into %T", into))
	}
	return err
}

// Branch chooses among the arguments that follow a test, as If does: up to two untagged ones, or Then,
// ElseIf and Else tags. It gives UV4:none if there is no branch to take, and the truth itself if there are no arguments.
func (c *Ctx) Branch(truth bool, branches []point.Point) (point.Point, error) {
	if len(branches) == 0 {
		return c.Bool(truth), nil
	}
	if branches[0].Tag() == nil {
		if len(branches) > 2 || branches[len(branches)-1].Tag() != nil {
			return point.Point{}, Failf("want at most two branches, or only Then::, ElseIf:: and Else::")
		}
		if !truth && len(branches) == 1 {
			return c.None, nil
		}
		if !truth {
			return c.Eval(branches[1])
		}
		return c.Eval(branches[0])
	}
	for _, arg := range branches {
		var err error
		switch t := arg.Tag(); {
		case t == nil:
			return point.Point{}, Want(arg, "Then::, ElseIf:: or Else::")
		case t.Name == "Then" && truth, t.Name == "Else" && !truth:
			return c.Get(arg)
		case t.Name == "ElseIf":
			if truth, err = c.AsBool(arg); err != nil {
				return point.Point{}, err
			}
		}
	}
	return c.None, nil
}
