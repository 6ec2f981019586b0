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
		Help:     "Gives field n of the key's record, as a point on D; without n, the constant on D of the area that holds the record.",
		Examples: []eval.Example{{Source: aRecord + "= AggVal(7 Dim:Num 2)", Output: "Num:40"}},
		Min:      2, Max: 3, Params: aggValTags, Pure: true, Role: eval.RoleStoredField, Run: aggVal,
	},
	{
		Name: "AggPut", Usage: "AggPut(Agg::key [New::FALSE] [Out::id] [Create?] value…)",
		Help:     "Stores a record, as the Aggregate command does.",
		Examples: []eval.Example{{Source: "Eval AggPut(Agg::Bolt 40)\n= AggVal(Bolt Dim:Int 1)", Output: "Int:40"}},
		Max:      eval.Many, Params: aggPutParams, Run: aggPut,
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

// A fieldTest is a tag of AggVal that asks a question about the field's value.
type fieldTest func(value, operand point.Number) (bool, error)

var aggValTags = eval.Cases[fieldTest](
	eval.InOrder("key", "the record's key"),
	eval.InOrder("Dim:D", "the dimension of the result"),
	eval.InOrder("n", "the number of the field, from 1"),
	eval.InOrder("Error::p", "the value if the record or field is missing, which a test then applies to"),
	eval.Case("EQ::x", comparing(equal), "tells whether the value equals x"),
	eval.Case("NE::x", comparing(point.NE), "tells whether the value differs from x"),
	eval.Case("LT::x", comparing(point.LT), "tells whether the value is less than x"),
	eval.Case("LE::x", comparing(point.LE), "tells whether the value is at most x"),
	eval.Case("GT::x", comparing(point.GT), "tells whether the value is greater than x"),
	eval.Case("GE::x", comparing(point.GE), "tells whether the value is at least x"),
	eval.Case("Nth::bit", hasBit, "tells whether that bit of the value, from 1 to 64, is set"),
)

func comparing(rel point.Rel) fieldTest {
	return func(value, operand point.Number) (bool, error) { return rel.Holds(value.Compare(operand)), nil }
}

func hasBit(value, bit point.Number) (bool, error) {
	if value.IsReal || bit.IsReal || bit.Units < 1 || bit.Units > 64 {
		return false, eval.Failf("Nth:: wants an integer field, and the number of a bit from 1 to 64")
	}
	return value.Units>>(bit.Units-1)&1 != 0, nil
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
	n := slices.IndexFunc(args, isTag)
	if n < 0 {
		return field(c, args)
	} else if n < 2 {
		return args[n], eval.Failf("want the key and the dimension before any tag")
	}
	call := c.Calling()
	p, err := field(c, args[:n])
	for _, arg := range args[n:] {
		if t := arg.Tag(); t != nil && t.Name == "Error" && eval.Failed(err) {
			p, err = c.Get(arg)
		}
	}
	if err != nil {
		return p, err
	}
	var answer point.Point
	for _, arg := range args[n:] {
		var test fieldTest
		if t := arg.Tag(); t != nil {
			if test, _ = aggValTags.Of(t); test == nil {
				continue
			}
		}
		switch {
		case answer.Valid():
			c.Dropped(call, "an earlier test has given its result", arg)
		case test == nil:
			return arg, eval.Want(arg, "only tags after the first tag")
		default:
			if answer, err = testField(c, p, arg, test); err != nil {
				return answer, err
			}
		}
	}
	if answer.Valid() {
		return answer, nil
	}
	return p, nil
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

func testField(c *eval.Ctx, p, tag point.Point, test fieldTest) (point.Point, error) {
	value, err := c.AsNumber(p)
	if err != nil {
		return p, err
	}
	operand, err := c.AsNumber(tag)
	if err != nil {
		return p, err
	}
	holds, err := test(value, operand)
	return c.Bool(holds), err
}

// A putting is the arguments of a call of AggPut.
type putting struct {
	key, areaID    point.Point
	values         []point.Point // with the Table:: tags among them
	isNew, declare bool
}

var aggPutParams = eval.Declare(func(r *putting) []eval.Param {
	return []eval.Param{
		eval.Arg("Agg::key, FAgg::key, BFAgg::key", &r.key, "the record's key; n on Int stands for the nth value"),
		eval.RawArgs("value…", &r.values, "the fields, in order"),
		eval.RawArgs("Table::t", &r.values, "stands for the columns of the row of t that is being loaded"),
		eval.Arg("New::FALSE", &r.isNew, "replaces the record that has the key"),
		eval.Arg("Out::id", &r.areaID, "the area to store it in"),
		eval.Arg("Create?", &r.declare, "declares the key as a point of its dimension"),
	}
})

// fields returns the values, with a table's columns in the place of each Table:: tag.
func (r *putting) fields(c *eval.Ctx) ([]point.Point, error) {
	if !slices.ContainsFunc(r.values, isTag) {
		return r.values, nil
	}
	var fields []point.Point
	for _, value := range r.values {
		if !isTag(value) {
			fields = append(fields, value)
			continue
		}
		table, err := c.AsText(value)
		if err != nil {
			return nil, err
		}
		columns, err := layout.PresentValues(c, table)
		if err != nil {
			return nil, err
		}
		fields = append(fields, columns...)
	}
	return fields, nil
}

func aggPut(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r := &putting{isNew: true, values: make([]point.Point, 0, len(args))}
	if err := aggPutParams.Read(c, args, r); err != nil {
		return point.Point{}, err
	}
	values, err := r.fields(c)
	var out *area.Area
	if err == nil && r.areaID.Valid() {
		out, err = c.Areas.Out(r.areaID)
	}
	key := r.key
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
	if r.declare && (!key.Dim().Has(point.CreatePoint) || !key.Dim().Declare(key)) {
		return key, eval.Failf("Create? needs a key that is not declared yet, on a dimension with PointCreate Point")
	}
	if out, err = c.Areas.Put(out, key, values, !r.isNew); err != nil {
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
	if err := c.Unpack(args[1:3], &d, &index); err != nil {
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
