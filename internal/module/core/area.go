package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/areafile"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var areas = []*eval.Module{{
	Name: "Area", Usage: "Area(file [Open::mode] [Type::kind] [tags])\nArea(Close::id)\nArea(Id::p)\nArea(ListOf?)",
	Help:     "Opens an area, or each of a list, as the Area command does, and gives its id.",
	Examples: []eval.Example{{Source: "Eval Area(\"prices\" Open::Create)\nEval Echo(Area(ListOf?))", Output: "((1 Area prices.v4a 5))"}},
	Max:      1, Reach: sandbox.Files, Run: areaModule,
	Params: areaParams,
}}

// An areaRequest is the arguments of a call of Area.
type areaRequest struct {
	area.Options
	files, closing       *point.List
	mode, kind           string
	level                eval.Optional[int]
	ext, copy            string
	mustOpen, quiet      bool
	list, reset, reindex bool
}

// areaModes is in the order of area.Mode.
var areaModes = []string{"Read", "Update", "Create", "CreateIf"}

var areaKinds = map[string]area.Kind{
	"Area": area.Ordinary,
	"Agg":  area.Aggregate, "Aggregate": area.Aggregate,
	"Dictionary": area.External, "Dict": area.External, "External": area.External,
}

var areaParams = eval.Declare(func(r *areaRequest) []eval.Param {
	kinds := []string{"Area", "Agg", "Dictionary", "Dict", "External", "Aggregate"}
	return []eval.Param{
		eval.Arg("file", &r.files, "the name of a file, or a list of names").Of(""),
		eval.Word("Open::mode", &r.mode, areaModes, "how to open it; Read is usual"),
		eval.Word("Type::kind", &r.kind, kinds, "an ordinary area, as is usual, one of aggregates, or an external dictionary"),
		eval.Arg("Hierarchy::n", &r.level, "the level of an ordinary area, from 1 to 6"),
		eval.Arg("Id::p", &r.ID, "a name or integer to know the area by; without a file, gives the id of the area that has it"),
		eval.Arg("Retry::n", &r.Retry, "as in the Area command; 3 is usual"),
		eval.Arg("NoError?", &r.quiet, "gives false if the area cannot be opened"),
		eval.Arg("Error::FALSE", &r.mustOpen, "the same as NoError?"),
		eval.Arg("Close::id", &r.closing, "closes an area, or each of a list, by the id that this module gave or that Id:: did").Of(""),
		eval.Arg("ListOf?", &r.list, "lists the open areas"),
		eval.Arg("Rebuild::copy", &r.copy, "copies the area to a file of this name"),
		eval.Arg("Reset?", &r.reset, "empties an external dictionary"),
		eval.Arg("Index?", &r.reindex, "gives true and opens nothing, as an area keeps its own index"),
		eval.Ignored("BucketSize::n, Index::p, Sequential::p", "an area lays itself out"),
	}
})

func readAreaRequest(c *eval.Ctx, args []point.Point) (*areaRequest, error) {
	r := &areaRequest{ext: ".v4a", mode: "Read", kind: "Area", mustOpen: true}
	r.Retry = 3
	if err := areaParams.Read(c, args, r); err != nil {
		return nil, err
	}
	r.Level = r.level.Value
	if r.level.Given && (r.Level < 1 || r.Level > 6) {
		return nil, eval.Failf("Hierarchy:: got %d, want a level from 1 to 6", r.Level)
	}
	r.Mode = area.Mode(slices.Index(areaModes, r.mode))
	r.Kind = areaKinds[r.kind]
	r.quiet = r.quiet || !r.mustOpen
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
