package v4

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// scalar returns x as nil, a bool, an int64, a finite float64, a string or a time.Time.
func scalar(x any) (any, error) {
	switch v := reflect.ValueOf(x); {
	case x == nil:
		return nil, nil
	case v.Kind() == reflect.Bool:
		return v.Bool(), nil
	case v.Kind() == reflect.String:
		return v.String(), nil
	case v.CanInt():
		return v.Int(), nil
	case v.CanUint() && v.Uint() <= math.MaxInt64:
		return int64(v.Uint()), nil
	case v.CanFloat() && !math.IsNaN(v.Float()) && !math.IsInf(v.Float(), 0):
		return widened(v), nil
	case v.CanUint() || v.CanFloat():
		return nil, fmt.Errorf("V4 cannot hold the number %v", x)
	case v.Type().ConvertibleTo(timeType):
		return v.Convert(timeType).Interface(), nil
	}
	return nil, fmt.Errorf("got a %T, want a bool, a number, a string, a time.Time or nil", x)
}

var timeType = reflect.TypeFor[time.Time]()

// widened keeps float32(0.1) from becoming 0.100000001490116.
func widened(v reflect.Value) float64 {
	if v.Kind() == reflect.Float64 {
		return v.Float()
	}
	x, _ := strconv.ParseFloat(strconv.FormatFloat(v.Float(), 'g', -1, 32), 64)
	return x
}

func civil(t time.Time) chrono.Civil {
	hour, minute, second := t.Clock()
	year, month, day := t.Date()
	seconds := (hour*60+minute)*60 + second
	return chrono.Civil{Day: calendar.Date(year, int(month), day), Seconds: float64(seconds), Timed: seconds != 0}
}

// pointOf makes a point on a built-in dimension. depth counts the slices around x.
func pointOf(c *eval.Ctx, x any, depth int) (p point.Point, err error) {
	if v, ok := x.(Value); ok {
		x = v.data
	}
	if n, ok := x.(point.Number); ok && !n.IsReal && n.Decimals == 0 {
		x = n.Units
	} else if ok {
		x = n.Float()
	}
	if v := reflect.ValueOf(x); v.Kind() == reflect.Slice {
		return listOf(c, v, depth)
	}
	if x, err = scalar(x); err != nil {
		return p, err
	}
	switch x := x.(type) {
	case bool:
		return c.Bool(x), nil
	case int64:
		return c.Int.Int(x), nil
	case float64:
		return c.Num.Real(x), nil
	case string:
		return c.Alpha.Text(x), nil
	case time.Time:
		return dateOf(c, civil(x))
	}
	return c.None, nil
}

func listOf(c *eval.Ctx, slice reflect.Value, depth int) (p point.Point, err error) {
	if depth == limits.Nesting {
		return p, errors.New("slices nest more than 1000 deep")
	}
	points := make([]point.Point, slice.Len())
	for i := range points {
		if points[i], err = pointOf(c, slice.Index(i).Interface(), depth+1); err != nil {
			return p, err
		}
	}
	return c.MakeList(points...), nil
}

// dateOf makes a UDate or a UDT, or a UCal for a time before theirs.
func dateOf(c *eval.Ctx, when chrono.Civil) (point.Point, error) {
	usual := c.UDate
	if when.Timed {
		usual = c.UDT
	}
	for _, d := range []*point.Dim{usual, c.UCal} {
		if v, err := d.DateType().At(when); err == nil && !v.IsNone() {
			return d.Date(v), nil
		}
	}
	return point.Point{}, fmt.Errorf("V4 cannot hold a date in the year %d", when.Day.Year())
}

// pointOn makes x a point on the named dimension. It refuses a number that would change on the way.
func pointOn(c *eval.Ctx, name string, x any) (p point.Point, err error) {
	d := c.Lookup(name)
	if d == nil {
		var names []string
		for _, d := range c.Dims() {
			names = append(names, d.Name)
		}
		return p, fmt.Errorf("there is no dimension named %s%s", name, spell.Hint(name, names))
	}
	given, err := pointOf(c, x, 0)
	switch {
	case err != nil:
	case given.IsNone():
		return d.Special(point.Undefined), nil
	case d.Type.IsName() && !given.IsList():
		p, err = c.Coerce(d, c.Alpha.Text(given.Bare()))
	default:
		p, err = c.Coerce(d, given)
	}
	rounds := (p.Is(point.Integer) || p.Is(point.Fixed)) && !d.Has(point.Acceptor|point.Hexadecimal)
	if before, isNumber := given.Number(); err == nil && isNumber && rounds {
		if after, _ := p.Number(); point.Printed(after.Float()) != point.Printed(before.Float()) {
			err = fmt.Errorf("%s would be rounded to %s", given.Bare(), p.Bare())
		}
	}
	if err != nil {
		return p, fmt.Errorf("the point on %s: %w", d.Name, err)
	}
	return p, nil
}
