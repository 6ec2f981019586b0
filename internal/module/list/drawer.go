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
	Help: "Keeps points in a container that can be changed, and that reads as a list. Bind a new one with EBind. Add puts a point at the " +
		"tail unless it is there already; Tail and Push always do, and Head puts it first. Head? and Tail? look at the ends; Pop? and " +
		"Pop::LIFO take the tail, and Pop::FIFO the head. Delete or Remove takes out every copy of a point, and fails if there is none " +
		"unless written with three colons; Has fails likewise. Filter takes out and lists the points that pass a test. Dim gives those on " +
		"a dimension, ListOf all, and Number their count. Empty? tests for none, Empty::All removes all, and Delete? ends the drawer.",
	Examples: example("EBind [Queue] Drawer(Create?)\nEval Drawer([Queue] Push::a Push::b Add::a)\n= Drawer([Queue] Pop::FIFO)\n= ListSize([Queue])", "NId:a\nInt:1"),
	Max:      eval.Many,
	Tags: "Create? Create:: Add:: Head:: Tail:: Push:: Pop? Pop:: Head? Tail? Has:: Delete:: Remove:: Delete? Remove? Empty:: Empty? " +
		"Dim:: Filter:: ListOf? ListOf:: Number? Num? Number:: Num::",
	Run: runDrawer,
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
	var d *drawer
	for _, arg := range args {
		form := "Dim::"
		if t := arg.Tag(); t != nil {
			form = t.Form()
		} else if d == nil || arg.AsDim() == nil {
			if d, err = asDrawer(c, arg); err != nil {
				return result, err
			}
			continue
		}
		switch form {
		case "Create?", "Create::":
			return newDrawer(c, arg)
		case "ListOf::", "Number::", "Num::":
			if d, err = asDrawer(c, arg); err != nil {
				return result, err
			}
		}
		if d == nil {
			return result, eval.Failf("want a drawer before %s", form)
		}
		switch form {
		case "Add::", "Head::", "Tail::", "Push::", "Pop?", "Empty::", "Delete::", "Remove::":
			if result, err = d.change(c, arg); err != nil {
				return result, err
			}
		default:
			return d.answer(c, form, arg)
		}
	}
	if !result.Valid() {
		return result, eval.Failf("want Create?, or a drawer and a tag")
	}
	return result, nil
}

func newDrawer(c *eval.Ctx, arg point.Point) (point.Point, error) {
	count := point.State[drawerCount](c.Space)
	*count++
	p := c.Handle(&drawer{number: int(*count)})
	if arg.Tag().Asks() {
		return p, nil
	}
	shell, err := c.AsShell(arg)
	if err != nil {
		return p, err
	}
	return shell.Wrap(p), nil
}

// change acts on a tag after which the call goes on.
func (d *drawer) change(c *eval.Ctx, arg point.Point) (point.Point, error) {
	t := arg.Tag()
	p, err := c.Get(arg)
	if err == nil && d.deleted {
		err = errDeleted
	}
	if err != nil {
		return p, err
	}
	switch t.Name {
	case "Pop":
		return d.end(false, true)
	case "Empty":
		if _, err := c.AsWord(p, "All"); err == nil {
			d.reset(nil)
			return c.True, nil
		}
		if truth, ok := p.Truth(); ok {
			return c.Bool(truth == (d.size == 0)), nil
		}
		return p, eval.Wrong(arg, p, "All, true or false")
	case "Delete", "Remove":
		if d.remove(p) {
			return c.True, nil
		}
		if t.Marked {
			return c.False, nil
		}
		return p, eval.Failf("%s is not in the drawer", p)
	}
	if t.Name != "Add" || !d.has(p) {
		d.put(p, t.Name == "Head")
	}
	return p, nil
}

// answer acts on a tag that ends the call.
func (d *drawer) answer(c *eval.Ctx, form string, arg point.Point) (point.Point, error) {
	switch form {
	case "Pop::":
		order, err := c.AsWord(arg, "FIFO", "LIFO")
		if err != nil {
			return arg, err
		}
		return d.end(order == "FIFO", true)
	case "Head?", "Tail?":
		return d.end(form == "Head?", false)
	case "Has::":
		p, err := c.Get(arg)
		if err == nil && !d.has(p) {
			err = eval.Failf("%s is not in the drawer", p)
		}
		return c.True, err
	case "Delete?", "Remove?":
		d.reset(nil)
		d.deleted = true
		return c.True, nil
	case "Empty?":
		return c.Bool(d.size == 0), nil
	case "Dim::":
		return d.onDim(c, arg)
	case "Filter::":
		return d.filter(c, arg)
	case "ListOf?", "ListOf::":
		if d.size == 0 && form == "ListOf::" {
			return arg, errEmpty
		}
		return c.MakeList(d.points()...), nil
	}
	return c.Int.Int(int64(d.size)), nil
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
