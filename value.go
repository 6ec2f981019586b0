package v4

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Value is a copy of a V4 point, which outlives its runtime. Ask it for the Go type that you
// expect, and it returns an error if it is not of that kind. The zero Value is none.
type Value struct {
	data any // nil, bool, point.Number, time.Time, []Value, or string for all the rest
	text string
}

// String is the value as Echo prints it: a Fixed has all its digits, and none is "".
func (v Value) String() string {
	list, ok := v.data.([]Value)
	if !ok {
		return v.text
	}
	parts := make([]string, len(list))
	for i, element := range list {
		parts[i] = element.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

// IsNone reports whether there is no value: the point is UV4:none, or the none of its dimension.
func (v Value) IsNone() bool { return v.data == nil }

// Bool returns a Logical.
func (v Value) Bool() (bool, error) { return as[bool](v, "a logical") }

// Float returns an Integer, Real or Fixed as the nearest float64.
func (v Value) Float() (float64, error) {
	n, err := as[point.Number](v, "a number")
	return n.Float(), err
}

// Int returns a whole number. It does not round: a fraction is an error.
func (v Value) Int() (int64, error) {
	n, err := as[point.Number](v, "a whole number")
	if err != nil {
		return 0, err
	}
	if !math.IsInf(n.Float(), 0) && !math.IsNaN(n.Float()) {
		if exact := n.Rat(); exact.IsInt() && exact.Num().IsInt64() {
			return exact.Num().Int64(), nil
		}
	}
	return 0, v.wrong("a whole number")
}

// Time returns a UDate, DateTime or Calendar as what the clock shows, in the location UTC.
func (v Value) Time() (time.Time, error) { return as[time.Time](v, "a date") }

// List returns the elements of a list.
func (v Value) List() ([]Value, error) {
	list, err := as[[]Value](v, "a list")
	return slices.Clone(list), err
}

func as[T bool | point.Number | time.Time | []Value](v Value, want string) (T, error) {
	t, ok := v.data.(T)
	if !ok {
		return t, v.wrong(want)
	}
	return t, nil
}

func (v Value) wrong(want string) error {
	switch v.data.(type) {
	case nil:
		return fmt.Errorf("got none, want %s", want)
	case string:
		return fmt.Errorf("got %.80q, want %s", v.text, want)
	}
	return fmt.Errorf("got %.80s, want %s", v, want)
}

// maxElements bounds a copy, as a computed list can be far larger than memory.
const maxElements = 1 << 24

// valueOf copies a point.
func valueOf(c *eval.Ctx, p point.Point) (Value, error) {
	return (&copier{c: c}).value(p)
}

type copier struct {
	c        *eval.Ctx
	elements int
}

func (k *copier) value(p point.Point) (Value, error) {
	p = p.Open()
	date, isDate := p.Date()
	switch {
	case !p.Valid() || p.IsNone() || p.Kind() == point.None || isDate && date.IsNone():
		return Value{}, nil
	case p.IsList():
		return k.list(p.List())
	}
	v := Value{text: strings.Clone(p.Plain())} // the text may lie in an area's file
	switch {
	case p.Is(point.Logical):
		v.data = p.Bool()
	case p.Is(point.Integer) || p.Is(point.Real) || p.Is(point.Fixed) || p.Is(point.Delta):
		v.data, _ = p.Number()
	case p.Is(point.UDate) || p.Is(point.DateTime) || p.Is(point.Calendar):
		civil := date.Civil()
		v.data = civil.Day.Time().Add(time.Duration(math.Round(civil.Seconds)) * time.Second)
	default:
		v.data = v.text
	}
	return v, nil
}

func (k *copier) list(l *point.List) (Value, error) {
	var list []Value
	err := l.Each(func(p point.Point) error {
		k.elements++
		if k.elements > maxElements {
			return eval.Failf("a list of more than %d elements cannot be given to Go", maxElements)
		}
		v, err := k.value(p)
		list = append(list, v)
		if err == nil && k.elements%4096 == 0 {
			err = k.c.Poll()
		}
		return err
	})
	return Value{data: list}, err
}
