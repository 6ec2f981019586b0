package list

import (
	"errors"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var drawerModule = &eval.Module{
	Name:  "Drawer",
	Usage: "Drawer(Create? | Create::Dim:S)\nDrawer(drawer tag…)",
	Help: "Keeps points in a container that can be changed, and that reads as a list. Bind a new one with EBind. " +
		"The tags act from left to right, and one that gives an answer ends the call.",
	Examples: example("EBind [Queue] Drawer(Create?)\nEval Drawer([Queue] Push::a Push::b Add::a)\n= Drawer([Queue] Pop::FIFO)\n= ListSize([Queue])", "NId:a\nInt:1"),
	Max:      eval.Many,
	Params:   drawerTags, Run: runDrawer,
}

// A drawerAction is what a tag of Drawer does.
type drawerAction struct {
	do     func(d *drawer, c *eval.Ctx, tag point.Point) (point.Point, error)
	goesOn bool // further arguments may follow
	owned  bool // the tag's value is the drawer
	alone  bool // it needs no drawer
}

var drawerTags = eval.Cases[drawerAction](
	eval.Case("Create?, Create::Dim:S", drawerAction{do: (*drawer).create, alone: true}, "gives a new drawer, under the shell S if one is named"),
	eval.Case("Add::p", changing((*drawer).add), "puts p at the tail, unless it is in the drawer already"),
	eval.Case("Tail::p, Push::p", changing((*drawer).pushTail), "puts p at the tail"),
	eval.Case("Head::p", changing((*drawer).pushHead), "puts p at the head"),
	eval.Case("Delete::p, Remove::p", changing((*drawer).delete), "takes out every copy of p; fails if there is none, unless written with three colons"),
	eval.Case("Empty::All", changing((*drawer).empty), "removes all the points; with true or false in place of All, tells whether that is so of Empty?"),
	eval.Case("Pop?", changing((*drawer).popTail), "takes out the tail and gives it"),
	eval.Case("Pop::order", drawerAction{do: (*drawer).pop}, "takes out and gives the head for FIFO, or the tail for LIFO"),
	eval.Case("Head?", drawerAction{do: (*drawer).peekHead}, "gives the head"),
	eval.Case("Tail?", drawerAction{do: (*drawer).peekTail}, "gives the tail"),
	eval.Case("Has::p", drawerAction{do: (*drawer).require}, "gives true, or fails if p is not in the drawer"),
	eval.Case("Empty?", drawerAction{do: (*drawer).isEmpty}, "tells whether there are no points"),
	eval.Case("Dim::D", drawerAction{do: (*drawer).onDim}, "gives the point on D, or a list if there are several; Dim:D alone does the same"),
	eval.Case("Filter::test", drawerAction{do: (*drawer).filter}, "takes out and lists the points that pass the test"),
	eval.Case("ListOf?", drawerAction{do: (*drawer).listAll}, "lists the points"),
	eval.Case("ListOf::drawer", drawerAction{do: (*drawer).listAll, owned: true}, "lists that drawer's points, and fails if there are none"),
	eval.Case("Number?, Num?", drawerAction{do: (*drawer).length}, "counts the points"),
	eval.Case("Number::drawer, Num::drawer", drawerAction{do: (*drawer).length, owned: true}, "counts that drawer's points"),
	eval.Case("Delete?, Remove?", drawerAction{do: (*drawer).destroy}, "ends the drawer"),
)

// changing makes the action of a tag after which the call goes on. The change gets the tag and its value.
func changing(change func(d *drawer, c *eval.Ctx, tag, value point.Point) (point.Point, error)) drawerAction {
	return drawerAction{goesOn: true, do: func(d *drawer, c *eval.Ctx, tag point.Point) (point.Point, error) {
		value, err := c.Get(tag)
		if err != nil {
			return value, err
		}
		if d.deleted { // by evaluating the value
			return value, errDeleted
		}
		return change(d, c, tag, value)
	}}
}

var (
	errDeleted = errors.New("the drawer has been deleted")
	errEmpty   = errors.New("the drawer is empty")
)

type drawerCount int

func asDrawer(c *eval.Ctx, arg point.Point) (*drawer, error) {
	p, err := c.Get(arg)
	d, ok := p.Content().Object().(*drawer)
	switch {
	case err != nil:
		return nil, err
	case !ok:
		return nil, eval.Wrong(arg, p, "a drawer")
	case d.deleted:
		return nil, errDeleted
	}
	return d, nil
}

func runDrawer(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	call := c.Calling()
	var d *drawer
	for i, arg := range args {
		action := drawerAction{do: (*drawer).onDim}
		if t := arg.Tag(); t != nil {
			action, _ = drawerTags.Of(t)
		} else if d == nil || arg.AsDim() == nil {
			action = drawerAction{owned: true}
		}
		if action.owned {
			if d, err = asDrawer(c, arg); err != nil {
				return result, err
			}
		}
		if action.do == nil {
			continue
		}
		if d == nil && !action.alone {
			return result, eval.Failf("want a drawer before %s", arg.Tag().Form())
		}
		if result, err = action.do(d, c, arg); err != nil {
			return result, err
		}
		if !action.goesOn {
			c.DroppedAfter(call, arg, args[i+1:])
			return result, nil
		}
	}
	if !result.Valid() {
		return result, eval.Failf("want Create?, or a drawer and a tag")
	}
	return result, nil
}

func (*drawer) create(c *eval.Ctx, tag point.Point) (point.Point, error) {
	count := point.State[drawerCount](c.Space)
	*count++
	p := c.Handle(&drawer{number: int(*count)})
	if tag.Tag().Asks() {
		return p, nil
	}
	shell, err := c.AsShell(tag)
	if err != nil {
		return p, err
	}
	return shell.Wrap(p), nil
}

func (d *drawer) add(_ *eval.Ctx, _, p point.Point) (point.Point, error) {
	if !d.has(p) {
		d.put(p, false)
	}
	return p, nil
}

func (d *drawer) pushTail(_ *eval.Ctx, _, p point.Point) (point.Point, error) {
	d.put(p, false)
	return p, nil
}

func (d *drawer) pushHead(_ *eval.Ctx, _, p point.Point) (point.Point, error) {
	d.put(p, true)
	return p, nil
}

func (d *drawer) delete(c *eval.Ctx, tag, p point.Point) (point.Point, error) {
	if found := d.remove(p); found || tag.Tag().Marked {
		return c.Bool(found), nil
	}
	return p, eval.Failf("%s is not in the drawer", p)
}

func (d *drawer) empty(c *eval.Ctx, tag, p point.Point) (point.Point, error) {
	if _, err := c.AsWord(p, "All"); err == nil {
		d.reset(nil)
		return c.True, nil
	}
	if truth, ok := p.Truth(); ok {
		return c.Bool(truth == (d.size == 0)), nil
	}
	return p, eval.Wrong(tag, p, "All, true or false")
}

func (d *drawer) popTail(_ *eval.Ctx, _, _ point.Point) (point.Point, error) {
	return d.end(false, true)
}

func (d *drawer) pop(c *eval.Ctx, tag point.Point) (point.Point, error) {
	order, err := c.AsWord(tag, "FIFO", "LIFO")
	if err != nil {
		return tag, err
	}
	return d.end(order == "FIFO", true)
}

func (d *drawer) peekHead(*eval.Ctx, point.Point) (point.Point, error) { return d.end(true, false) }
func (d *drawer) peekTail(*eval.Ctx, point.Point) (point.Point, error) { return d.end(false, false) }

func (d *drawer) require(c *eval.Ctx, tag point.Point) (point.Point, error) {
	p, err := c.Get(tag)
	if err == nil && !d.has(p) {
		err = eval.Failf("%s is not in the drawer", p)
	}
	return c.True, err
}

func (d *drawer) isEmpty(c *eval.Ctx, _ point.Point) (point.Point, error) {
	return c.Bool(d.size == 0), nil
}

func (d *drawer) listAll(c *eval.Ctx, tag point.Point) (point.Point, error) {
	if d.size == 0 && !tag.Tag().Asks() {
		return tag, errEmpty
	}
	return c.MakeList(d.points()...), nil
}

func (d *drawer) length(c *eval.Ctx, _ point.Point) (point.Point, error) {
	return c.Int.Int(int64(d.size)), nil
}

func (d *drawer) destroy(c *eval.Ctx, _ point.Point) (point.Point, error) {
	d.reset(nil)
	d.deleted = true
	return c.True, nil
}

func (d *drawer) onDim(c *eval.Ctx, arg point.Point) (point.Point, error) {
	dim, err := c.AsDim(arg)
	if err != nil {
		return arg, err
	}
	switch found := slices.DeleteFunc(d.points(), func(p point.Point) bool { return p.Dim() != dim }); len(found) {
	case 0:
		return arg, eval.Failf("no point in the drawer is on %s", dim.Name)
	case 1:
		return found[0], nil
	default:
		return c.MakeList(found...), nil
	}
}

// filter takes out the points that pass. If the test fails, it takes out none.
func (d *drawer) filter(c *eval.Ctx, test point.Point) (point.Point, error) {
	if d.size == 0 {
		return test, errEmpty
	}
	defer c.Pop(c.Push())
	points := d.points()
	var taken, kept []point.Point
	for _, p := range points {
		c.Set(p)
		if passes, err := c.Holds(test); err != nil {
			return p, err
		} else if passes {
			taken = append(taken, p)
		} else {
			kept = append(kept, p)
		}
	}
	if !slices.EqualFunc(points, d.points(), point.Identical) {
		return test, eval.Failf("the test of Filter:: must not change the drawer")
	}
	d.reset(kept)
	return c.MakeList(taken...), nil
}
