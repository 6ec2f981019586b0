package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
)

var dimensions = []*eval.Module{{
	Name: "Dim", Usage: "Dim(p)\nDim(Dim:D Attribute::value…)\nDim(Dim:D Attribute?)\nDim(name Type::type Attribute::value…)",
	Help: "Gives a point's dimension, sets or reads the attributes of the Dim command, or makes a dimension. " +
		"Attributes are set from left to right, and the first tag with ? ends the call; it fails if that attribute is not set.",
	Examples: []eval.Example{{Source: "= Dim(Price Type::Real Decimals::2)\n= Dim(Price:1 Decimals?)", Output: "Dim:Price\nInt:2"}},
	Min:      1, Max: 1, KeepsAll: true, Run: dim,
	Unsettles: func(args []point.Point) bool { return len(args) > 1 },
	Params:    dimTags,
}}

func dim(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) == 1 {
		return args[0].Dim().Point(), nil
	}
	d, tags := args[0].AsDim(), args[1:]
	switch first := tags[0].Tag(); {
	case first == nil:
		return tags[0], eval.Failf("want the dimension before its tags")
	case d == nil && !first.Asks():
		return newDim(c, args[0], tags)
	case d == nil:
		d = args[0].Dim()
	}
	call := c.Calling()
	for i, tag := range tags {
		a, _ := dimTags.Of(tag.Tag())
		if tag.Tag().Asks() || a.answer != nil {
			c.DroppedAfter(call, tag, tags[i+1:])
			return a.ask(c, d, tag)
		}
		if err := a.change(c, d, tag); err != nil {
			return tag, err
		}
	}
	return d.Point(), nil
}

func newDim(c *eval.Ctx, name point.Point, tags []point.Point) (point.Point, error) {
	if !name.IsName() && !name.IsText() || !syntax.IsName(name.Bare()) {
		return name, eval.Want(name, "a dimension, or a name for a new one")
	}
	var question point.Point
	if i := slices.IndexFunc(tags, func(p point.Point) bool { return p.Tag().Asks() }); i >= 0 {
		c.DroppedAfter(c.Calling(), tags[i], tags[i+1:])
		tags, question = tags[:i], tags[i]
	}
	var draft dimDraft
	for _, tag := range tags {
		if a, _ := dimTags.Of(tag.Tag()); a.set != nil {
			if err := a.set(c, &draft, tag); err != nil {
				return name, err
			}
		}
	}
	t, known := point.TypeNamed(draft.typeName.Value)
	if !known {
		return name, eval.Failf("a new dimension needs Type:: and the name of a type, not %q", draft.typeName.Value)
	}
	d, err := c.Areas.Declare(name.Bare(), t, draft.Attrs)
	if err != nil {
		return name, err
	}
	d.Hidden = draft.hidden.Value
	if question.Valid() {
		a, _ := dimTags.Of(question.Tag())
		return a.ask(c, d, question)
	}
	return d.Point(), nil
}

// references lists the numbers of the places that mention a dimension.
func references(c *eval.Ctx, d *point.Dim, arg point.Point) (point.Point, error) {
	var kind string
	var err error
	if !arg.Tag().Asks() {
		kind, err = c.AsWord(arg, "Defined", "Dim", "Lexical", "Point", "Used", "Value")
	}
	if err == nil && c.ReadSettings.References == nil {
		err = eval.Failf("references are kept only after Set Trace Dimensions")
	}
	var numbers []point.Point
	for _, r := range c.ReadSettings.References[d] {
		if kind == "" || kind == r.Kind || kind == "Used" && r.Kind != "Defined" {
			numbers = append(numbers, c.Int.Int(r.Number))
		}
	}
	return c.MakeList(numbers...), err
}
