package core

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/areafile"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

const aRecord = "Aggregate< 7 \"bolt\" 40 >\n"

var aggregates = []*eval.Module{
	{
		Name: "AggVal", Usage: "AggVal(key Dim:D n [tags])\nAggVal(key Dim:D)",
		Help: "Gives field n of the key's record, as a point on D; without n, the constant on D of the area that holds the record. " +
			"Error gives the value for a missing record or field. EQ, NE, LT, LE, GT and GE compare the value, and Nth tests one of its bits.",
		Examples: []eval.Example{{Source: aRecord + "= AggVal(7 Dim:Num 2)", Output: "Num:40"}},
		Min:      2, Max: 3, Tags: "Error:: EQ:: NE:: LT:: LE:: GT:: GE:: Nth::", Pure: true, Run: aggVal,
	},
	{
		Name: "AggPut", Usage: "AggPut(Agg::key [New::FALSE] [Out::id] [Create?] value…)",
		Help: "Stores a record, as the Aggregate command does; FAgg and BFAgg are the same as Agg. A key n on Int stands for the nth value. " +
			"New::FALSE replaces a record, Out names the area, Create? declares the key as a point, and Table stands for the columns of the row being loaded.",
		Examples: []eval.Example{{Source: "Eval AggPut(Agg::Bolt 40)\n= AggVal(Bolt Dim:Int 1)", Output: "Int:40"}},
		Max:      eval.Many, Tags: "Agg:: FAgg:: BFAgg:: New:: Out:: Table:: Create?", Run: aggPut,
	},
	{
		Name: "AggUpd", Usage: "AggUpd(key Dim:D n value)", Help: "Changes field n of the key's record to the value, converted to D.",
		Examples: []eval.Example{{Source: aRecord + "Eval AggUpd(7 Dim:Int 2 41)\n= AggVal(7 Dim:Int 2)", Output: "Int:41"}},
		Min:      4, Max: 4, Run: aggUpd,
	},
	{
		Name: "AggDel", Usage: "AggDel(key)", Help: "Removes the key's record. Its dimension still lists the key.",
		Examples: []eval.Example{{Source: aRecord + "Eval AggDel(7)\n= AggVal(7 Dim:Int 2),\"gone\"", Output: `Alpha:"gone"`}},
		Min:      1, Max: 1,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			t, row, err := writableRecord(c, args[0])
			if err != nil {
				return args[0], err
			}
			return c.True, t.Delete(row)
		},
	},
}

func record(c *eval.Ctx, key point.Point) (*area.Table, int, error) {
	t, row, err := c.Areas.Find(key)
	if t == nil && err == nil {
		err = eval.Failf("there is no record with the key %s", key)
	}
	return t, row, err
}

func writableRecord(c *eval.Ctx, key point.Point) (*area.Table, int, error) {
	t, row, err := record(c, key)
	if err == nil && !t.Area.Writable {
		err = eval.Failf("the area %s is open only for reading", t.Area.Name)
	}
	return t, row, err
}

func aggVal(c *eval.Ctx, args []point.Point) (point.Point, error) {
	n := slices.IndexFunc(args, func(p point.Point) bool { return p.Tag() != nil })
	if n < 0 {
		return field(c, args)
	} else if n < 2 {
		return args[n], eval.Failf("want the key and the dimension before any tag")
	}
	p, err := field(c, args[:n])
	for _, arg := range args[n:] {
		if t := arg.Tag(); t != nil && t.Name == "Error" && eval.Failed(err) {
			p, err = c.Get(arg)
		}
	}
	for _, arg := range args[n:] {
		if t := arg.Tag(); err == nil && t == nil {
			return arg, eval.Want(arg, "only tags after the first tag")
		} else if err == nil && t.Name != "Error" {
			return testField(c, p, arg)
		}
	}
	return p, err
}

func field(c *eval.Ctx, args []point.Point) (point.Point, error) {
	key, dims := args[0], args[1]
	if dims.Dim() != c.Dim || dims.IsSpecial() || dims.Kind() == point.Relation {
		return dims, eval.Want(dims, "the dimension of the result, such as Dim:Int")
	}
	if len(args) == 2 {
		return constant(c, key, dims)
	}
	index, err := c.AsInt(args[2])
	if err != nil {
		return key, err
	}
	return c.StoredField(key, dims, int(index))
}

func constant(c *eval.Ctx, key, dim point.Point) (point.Point, error) {
	holder := c.Areas.Home(key)
	if holder == nil {
		t, _, err := record(c, key)
		if err != nil {
			return key, err
		}
		holder = t.Area
	}
	if p := holder.Constant(dim.AsDim()); p.Valid() {
		return p, nil
	}
	return key, eval.Failf("the area of %s has no constant on %s; store one with CAggregate", key, dim)
}

func testField(c *eval.Ctx, p, tag point.Point) (point.Point, error) {
	have, err := c.AsNumber(p)
	if err != nil {
		return p, err
	}
	operand, err := c.AsNumber(tag)
	if err != nil || tag.Tag().Name != "Nth" {
		rel := point.Rel(slices.Index([]string{"EQ", "LT", "LE", "GT", "GE", "NE"}, tag.Tag().Name))
		return c.Bool(rel.Holds(have.Compare(operand))), err
	}
	if have.IsReal || operand.IsReal || operand.Units < 1 || operand.Units > 64 {
		return p, eval.Failf("Nth:: wants an integer field, and the number of a bit from 1 to 64")
	}
	return c.Bool(have.Units>>(operand.Units-1)&1 != 0), nil
}

func aggPut(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var key, id point.Point
	isNew, declare := true, false
	err := c.Unpack(args, eval.Tags{"Agg::": &key, "FAgg::": &key, "BFAgg::": &key, "New::": &isNew, "Out::": &id, "Create?": &declare})
	var values []point.Point
	for i := 0; i < len(args) && err == nil; i++ {
		if t := args[i].Tag(); t == nil {
			values = append(values, args[i])
		} else if t.Name == "Table" {
			var name string
			var columns []point.Point
			if name, err = c.AsText(args[i]); err == nil {
				columns, err = layout.PresentValues(c, name)
			}
			values = append(values, columns...)
		}
	}
	var out *area.Area
	if err == nil && id.Valid() {
		out, err = c.Areas.Out(id)
	}
	switch n := key.Int(); {
	case err != nil:
		return key, err
	case !key.Valid():
		return key, eval.Failf("want the key first, as Agg::key")
	case key.Dim() == c.Int && (n < 1 || n > int64(len(values))):
		return key, eval.Failf("a key on Int is the position of a value, and there is no value number %d", n)
	case key.Dim() == c.Int:
		key = values[n-1]
	}
	if declare && (!key.Dim().Has(point.CreatePoint) || !key.Dim().Declare(key)) {
		return key, eval.Failf("Create? needs a key that is not declared yet, on a dimension with PointCreate Point")
	}
	if out, err = c.Areas.Put(out, key, values, !isNew); err != nil {
		return key, eval.Failf("cannot store %s: %w", key, err)
	}
	areafile.CheckReferences(c, out, values)
	if out.Kind == area.Aggregate {
		return c.Int.Int(int64(out.Number)), nil
	}
	return c.Int.Int(int64(-out.Handle)), nil
}

func aggUpd(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var d *point.Dim
	var index int
	if err := c.Unpack(args[1:3], nil, &d, &index); err != nil {
		return args[0], err
	}
	t, row, err := writableRecord(c, args[0])
	if err != nil {
		return args[0], err
	}
	if width, _ := t.Width(row); index < 1 || index > width {
		return args[0], eval.Failf("the record %s has %d fields, and none with the number %d", args[0], width, index)
	}
	value, err := c.Coerce(d, args[3])
	if err != nil {
		return value, err
	}
	return c.True, t.Update(row, index-1, value)
}
