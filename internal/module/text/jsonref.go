package text

import (
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/jsondoc"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A place is a value in a document.
type place struct {
	*jsondoc.Value
	member   string // the name of the last member on the way here
	isMember bool   // that member is the value itself
}

// child returns the item of an array or object, from 0.
func (at place) child(i int) place { return at.down(&at.Items[i]) }

func (at place) down(item *jsondoc.Value) place {
	if at.Kind == jsondoc.Object {
		return place{item, item.Name, true}
	}
	return place{item, at.member, false}
}

// step returns the member or element that p names.
func (at place) step(p point.Point) (place, bool) {
	if isInteger(p) {
		if p.Int() < 1 || p.Int() > int64(len(at.Items)) {
			return at, false
		}
		return at.child(int(p.Int() - 1)), true
	}
	if item := at.Member(p.Plain()); item != nil {
		return at.down(item), true
	}
	return at, false
}

// A jsonList is the point.Sequence of the values of an array or object.
type jsonList struct {
	c  *eval.Ctx
	at place
}

func (jsonList) Changes()               {}
func (l jsonList) Len() int             { return len(l.at.Items) }
func (l jsonList) At(i int) point.Point { return l.at.child(i).point(l.c) }

func (at place) point(c *eval.Ctx) point.Point {
	switch at.Kind {
	case jsondoc.Null:
		return c.UV4.Named("Null")
	case jsondoc.Logical:
		return c.Bool(at.Int > 0)
	case jsondoc.Integer:
		return c.Int.Int(at.Int)
	case jsondoc.Double:
		return c.Num.Real(at.Real)
	case jsondoc.String:
		return c.Alpha.Text(at.Text)
	}
	return c.List.List(point.Computed(jsonList{c, at}))
}

// typedPoint is the value as $$ gives it.
func (at place) typedPoint(c *eval.Ctx) (point.Point, error) {
	d := c.Lookup(at.member)
	switch {
	case at.IsContainer():
		return c.List.List(jsonOf(c).typedValues(c, at)), nil
	case d == nil:
		return at.point(c), nil
	case at.Kind == jsondoc.Null:
		return point.Point{}, eval.Failf("%s is null, which is no point on %s", at.member, d.Name)
	case at.Kind == jsondoc.Double:
		return c.ReadValue(d, strconv.FormatFloat(at.Real, 'f', -1, 64))
	case at.Kind != jsondoc.String:
		return c.ReadValue(d, string(at.Append(nil, false)))
	case at.Text == "..":
		return d.Special(point.All), nil
	case at.Text == "*":
		return d.Special(point.Current), nil
	}
	return c.ReadValue(d, at.Text)
}

// typedValues lists the values of a container as $$ gives them. The list is lazy, as a value may fail.
func (js *jsonState) typedValues(c *eval.Ctx, at place) *point.List {
	if l := js.typedList[at]; l != nil {
		return l
	}
	l := point.Lazy(func(visit func(point.Point) error) error {
		for i := range at.Items {
			p, err := at.child(i).typedPoint(c)
			if err == nil {
				err = visit(p)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if js.typed == nil {
		js.typed, js.typedList = map[*point.List]place{}, map[place]*point.List{}
	}
	js.typed[l], js.typedList[at] = at, l
	return l
}

func (js *jsonState) root(p point.Point) (place, bool) {
	if p.IsList() {
		if l, ok := p.List().Sequence().(jsonList); ok {
			return l.at, true
		}
		at, ok := js.typed[p.List()]
		return at, ok
	}
	if i, ok := js.find(p); ok {
		return place{Value: js.documents[i]}, true
	}
	return place{}, false
}

func jsonRef(c *eval.Ctx, args []point.Point, typed bool) (point.Point, error) {
	steps, update := args[1:], args[len(args)-1]
	updates := update.Tag() != nil && update.Tag().Name == "Value"
	if updates {
		steps = steps[:len(steps)-1]
	}
	var last string // the last step in lower case, which may ask about the value before it
	if n := len(steps); n > 0 && !isInteger(steps[n-1]) && !updates {
		last = strings.ToLower(steps[n-1].Plain())
	}
	at, ok := jsonOf(c).root(args[0].Content())
	for i := 0; ok && i < len(steps); i++ {
		if at, ok = at.step(steps[i].Content()); ok {
			continue
		}
		if i == len(steps)-1 {
			if p := at.describe(c, last); p.Valid() {
				return p, nil
			}
		}
		if last != "typeof" {
			return steps[i], eval.Failf("the %s at step %d has no %s", at.Kind, i, steps[i])
		}
	}
	switch {
	case !ok && last == "typeof":
		return c.UV4.Named("undefined"), nil
	case !ok:
		return args[0], noDocument(args[0])
	case updates:
		return at.replace(c, update)
	case typed:
		return at.typedPoint(c)
	}
	return at.point(c), nil
}

// describe answers one of the steps that ask about a value. It returns the zero Point if the step does not apply.
func (at place) describe(c *eval.Ctx, step string) point.Point {
	switch {
	case step == "typeof":
		return c.UV4.Named(at.Kind.String())
	case step == "nameof" && at.isMember:
		return c.NId.Named(at.Name)
	case step == "length" && at.IsContainer():
		return c.Int.Int(int64(len(at.Items)))
	case step == "serialize" && at.IsContainer():
		return c.Alpha.Text(string(at.Append(nil, true)))
	case step == "elementnames" && at.Kind == jsondoc.Object:
		return listOf(c, at.Items, func(member jsondoc.Value) point.Point { return c.NId.Named(member.Name) })
	}
	return point.Point{}
}

func (at place) replace(c *eval.Ctx, arg point.Point) (point.Point, error) {
	p, err := c.Get(arg)
	if err != nil {
		return p, err
	}
	if at.IsContainer() {
		return p, eval.Failf("got an %s, want a number, string, logical or null to replace", at.Kind)
	}
	v := jsondoc.Value{Name: at.Name}
	switch n, _ := p.Number(); {
	case p.Is(point.Logical):
		v.Kind, v.Int = jsondoc.Logical, p.Int()
	case isNumber(p) && p.Type().IsIntegral():
		v.Kind, v.Int = jsondoc.Integer, n.Units
	case isNumber(p):
		v.Kind, v.Real = jsondoc.Double, n.Float()
	default:
		v.Kind, v.Text = jsondoc.String, strings.Clone(p.Plain())
	}
	*at.Value = v
	return p, nil
}
