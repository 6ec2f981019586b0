package core

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/areafile"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var areas = []*eval.Module{{
	Name: "Area", Usage: "Area(file [Open::mode] [Type::kind] [tags])\nArea(Close::id)\nArea(Id::p)\nArea(ListOf?)",
	Help: "Opens an area, or each of a list, as the Area command does, and gives its id. Open is Read, Update, Create or CreateIf, and Type is Area, Agg or " +
		"Dictionary; Hierarchy, Id and Retry are as in the command. With NoError? it gives false if it cannot. Close closes by that id or by the one given with Id, ListOf? lists the open areas, " +
		"Rebuild copies one, and Reset? empties an external dictionary. BucketSize, Index and Sequential change nothing.",
	Examples: []eval.Example{{Source: "Eval Area(\"prices\" Open::Create)\nEval Echo(Area(ListOf?))", Output: "((1 Area prices.v4a 5))"}},
	Max:      1, Reach: sandbox.Files, Run: areaModule,
	Tags: "BucketSize:: Close:: Error:: Hierarchy:: Id:: Index:: Open:: Rebuild:: Retry:: Sequential:: Type:: Index? ListOf? NoError? Reset?",
}}

// An areaRequest is the arguments of a call of Area.
type areaRequest struct {
	area.Options
	files, closing              *point.List
	ext, copy                   string
	quiet, list, reset, reindex bool
}

func readAreaRequest(c *eval.Ctx, args []point.Point) (*areaRequest, error) {
	r, strict := &areaRequest{ext: ".v4a"}, true
	mode, kind := c.Alpha.Text("Read"), c.Alpha.Text("Area")
	r.Retry = 3
	err := c.Unpack(args, eval.Tags{
		"Close::": &r.closing, "Error::": &strict, "Hierarchy::": &r.Level, "Id::": &r.ID, "Open::": &mode, "Rebuild::": &r.copy,
		"Retry::": &r.Retry, "Type::": &kind, "Index?": &r.reindex, "ListOf?": &r.list, "NoError?": &r.quiet, "Reset?": &r.reset,
	}, &r.files)
	modes, kinds := []string{"Read", "Update", "Create", "CreateIf"}, []string{"Area", "Agg", "Dictionary", "Dict", "External", "Aggregate"}
	modeWord, modeErr := c.AsWord(mode, modes...)
	kindWord, kindErr := c.AsWord(kind, kinds...)
	if r.Level == 0 && slices.ContainsFunc(args, func(p point.Point) bool { return p.Tag() != nil && p.Tag().Name == "Hierarchy" }) || r.Level > 6 || r.Level < 0 {
		err = eval.Failf("Hierarchy:: got %d, want a level from 1 to 6", r.Level)
	}
	if err = cmp.Or(err, modeErr, kindErr); err != nil {
		return nil, err
	}
	r.Mode, r.quiet = area.Mode(slices.Index(modes, modeWord)), r.quiet || !strict
	r.Kind = []area.Kind{area.Ordinary, area.Aggregate, area.External, area.External, area.External, area.Aggregate}[slices.Index(kinds, kindWord)]
	if r.Kind == area.External || r.reset {
		r.ext = ".v4x"
	}
	return r, nil
}

func areaModule(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r, err := readAreaRequest(c, args)
	switch {
	case err != nil:
		return point.Point{}, err
	case r.list:
		return listAreas(c), nil
	case r.closing != nil:
		return c.True, r.closing.Each(func(id point.Point) error { return closeByID(c, id) })
	case r.files == nil && r.ID.Valid():
		a, err := c.Areas.ByID(r.ID)
		if err != nil {
			return r.ID, err
		}
		return c.Int.Int(int64(a.Handle)), nil
	case r.files == nil:
		return point.Point{}, eval.Failf("want the name of a file")
	}
	result := c.True
	err = r.files.Each(func(file point.Point) error {
		switch name := file.Plain(); {
		case r.copy != "":
			return areafile.Change(c, name, r.copy, r.ext, c.Areas.Rebuild)
		case r.reset:
			return areafile.Change(c, name, "", r.ext, c.Areas.Reset)
		case r.reindex:
			return nil
		}
		a, err := areafile.Open(c, file.Plain(), r.ext, r.Options)
		if a != nil {
			result = c.Int.Int(int64(a.Handle))
		}
		return err
	})
	if r.quiet && eval.Failed(err) {
		return c.False, nil
	}
	return result, err
}

// closeByID closes the area for which the module gave this number, or else the one that was opened with this Id.
func closeByID(c *eval.Ctx, id point.Point) error {
	for _, a := range c.Areas.Areas() {
		if id.Is(point.Integer) && int64(a.Handle) == id.Int() {
			return c.Areas.Close(a)
		}
	}
	a, err := c.Areas.ByID(id)
	if err != nil {
		return eval.Failf("no open area has the id %s", id)
	}
	return c.Areas.Close(a)
}

func listAreas(c *eval.Ctx) point.Point {
	order := func(a *area.Area) int { return [...]int{a.Level, 8, 7}[a.Kind] }
	var rows []point.Point
	for _, a := range slices.SortedStableFunc(slices.Values(c.Areas.Areas()), func(a, b *area.Area) int { return order(a) - order(b) }) {
		row := []point.Point{c.Int.Int(int64(a.Handle)), c.UV4.Named([...]string{"Area", "Agg", "Dict"}[a.Kind]), c.Alpha.Text(a.Name)}
		switch a.Kind {
		case area.Ordinary:
			row = append(row, c.Int.Int(int64(a.Level)))
		case area.External:
			row[0] = c.Int.Int(0)
		}
		rows = append(rows, c.MakeList(row...))
	}
	return c.MakeList(rows...)
}
