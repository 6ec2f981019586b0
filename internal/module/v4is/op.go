package v4is

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
)

var opModule = &eval.Module{
	Name: "V4ISOp",
	Usage: "V4ISOp(v [KeyNum::k] Key::value... [Get::mode])\nV4ISOp(v Get::Next)\nV4ISOp(v DataId::n)\n" +
		"V4ISOp(v Put::mode Field::index [Index::occurrence] Value::p...)",
	Help: "Reads or writes one record, and gives it; it becomes the connection's current record. A write is atomic, and on disk " +
		"when the call returns.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval V4ISOp(Stock* Put::Write Field::1 Value::\"M8\" Field::2 Value::40)\n= V4ISOp(Stock* Key::\"M8\" DataId?)",
		Output: "Int:1",
	}},
	Min: 1, Max: 1, Params: opParams, Run: op,
}

var opParams = eval.Declare(func(o *operation) []eval.Param {
	return []eval.Param{
		eval.InOrder("v", "a connection, or one of its records"),
		modeParam("Get::mode", &o.getMode, getModes, "reads the record whose key is equal (Keyed), or equal or greater (KeyedPartial), or the first (BOF), or the next"),
		eval.Arg("KeyNum::k", &o.key, "the key to read by"),
		eval.Args("Key::value", &o.parts, "the next part of the key"),
		eval.Arg("DataId::n", &o.dataID, "reads the record with that id"),
		eval.Arg("DataId?", &o.wantsID, "gives the id instead of the record"),
		modeParam("Put::mode", &o.putMode, putModes, "Update and Delete act on v, or on the current record; Write and Keyed update by key 1, or else insert"),
		eval.Action("Field::index", o, (*operation).chooseField, "the field to write, whose Value:: follows"),
		eval.Action("Index::occurrence", o, (*operation).chooseOccurrence, "stands between the two, for a field of a repeating group"),
		eval.Action("Value::p", o, (*operation).setField, "the field's new value"),
		eval.Arg("Lock::logical", &o.lock, "a read locks its record until the next read or write, and a record that another connection has locked fails at once"),
	}
})

// An operation is a call of V4ISOp.
type operation struct {
	*eval.Ctx
	handle
	getMode, putMode string // "" if not given
	lock, wantsID    bool
	key, dataID      eval.Optional[int64]
	parts            []point.Point // of the key
	place            *keyed.Place  // the field that awaits its Value::
	values           map[keyed.Place]keyed.Value
}

func op(c *eval.Ctx, args []point.Point) (point.Point, error) {
	h, err := handleOf(args[0])
	if err != nil {
		return nothing, err
	}
	o := &operation{Ctx: c, handle: h, lock: h.locking, values: map[keyed.Place]keyed.Value{}}
	if err := opParams.Read(c, args[1:], o); err != nil {
		return nothing, err
	}
	var id int64
	switch writing := o.putMode != "" || len(o.values) > 0; {
	case o.place != nil:
		err = eval.Failf("Field::%d needs a Value:: after it", o.place.Field)
	case writing && (o.getMode != "" || o.parts != nil || o.dataID.Given):
		err = eval.Failf("a write takes no Get::, Key:: or DataId::; read the record first, in a call of its own")
	case writing:
		id, err = o.write()
	default:
		id, err = o.read()
	}
	if c.Traces["v4is"] && err == nil {
		c.Tracef("V4ISOp: %s", handle{connection: h.connection, id: id})
	}
	switch {
	case err != nil:
		return nothing, err
	case id == 0:
		return c.True, nil
	case o.wantsID:
		return c.Int.Int(id), nil
	}
	return args[0].Open().Dim().Object(handle{connection: h.connection, id: id}), nil
}

func (o *operation) chooseField(tag point.Point) (err error) {
	if o.place != nil {
		return eval.Failf("Field::%d needs a Value:: after it", o.place.Field)
	}
	o.place = new(keyed.Place)
	o.place.Field, err = o.AsInt(tag)
	return err
}

func (o *operation) chooseOccurrence(tag point.Point) (err error) {
	if o.place == nil {
		return eval.Failf("Index:: needs Field:: before it")
	}
	o.place.Occurrence, err = o.AsInt(tag)
	return err
}

func (o *operation) setField(arg point.Point) error {
	if o.place == nil {
		return eval.Failf("Value:: needs Field:: before it")
	}
	place := o.within(*o.place)
	o.place = nil
	field, err := o.Layout.At(place)
	if err != nil {
		return err
	}
	p, err := o.Get(arg)
	if err == nil {
		o.values[place], err = fieldValue(field, p)
	}
	return err
}

// write returns the record's id, or 0 if there is no record to give.
func (o *operation) write() (id int64, err error) {
	mode := cmp.Or(o.putMode, o.put)
	change := keyed.Change{Values: o.values, Locking: o.lock}
	change.Action = map[string]keyed.Action{"Insert": keyed.Insert, "Update": keyed.Update, "Write": keyed.Write,
		"Keyed": keyed.Write, "Delete": keyed.Delete}[mode]
	switch {
	case (mode == "Unlock" || mode == "Delete") && len(o.values) > 0:
		return 0, eval.Failf("Put::%s takes no fields", mode)
	case mode == "Unlock":
		return 0, o.Unlock()
	case !o.writes:
		return 0, eval.Failf("%s is open only for reading; use Open::Update", o.file)
	case mode == "Update" || mode == "Delete":
		if change.ID, err = o.record(); err != nil {
			return 0, err
		}
	}
	if id, err = o.Apply(change); err != nil {
		return 0, err
	}
	if mode != "Delete" {
		o.current = id
		return id, nil
	} else if o.current == id {
		o.current = 0
	}
	return 0, nil
}

func (o *operation) read() (int64, error) {
	if err := o.mayRead(); err != nil {
		return 0, err
	}
	var r *keyed.Record
	key, find, err := o.search()
	switch {
	case err != nil:
	case o.lock:
		r, err = o.Locking(find)
	default:
		r, err = find()
	}
	if err != nil || !o.lock {
		err = cmp.Or(err, o.Unlock())
	}
	if err != nil {
		o.current = 0
		return 0, err
	}
	o.last, o.lastKey = r, key
	if !o.wantsID {
		o.current = r.ID
	}
	return r.ID, nil
}

// search returns the key that the read uses, and the function that does it.
func (o *operation) search() (key int64, find func() (*keyed.Record, error), err error) {
	mode := cmp.Or(o.getMode, o.get)
	if o.getMode == "" && o.parts != nil && mode != "KeyedPartial" {
		mode = "Keyed"
	}
	switch {
	case o.key.Given:
		key = o.key.Value
	case mode == "Next" || o.dataID.Given:
		key = o.lastKey
	default:
		key = 1
	}
	fields, err := o.Layout.Key(key)
	switch byKey := !o.dataID.Given && (mode == "Keyed" || mode == "KeyedPartial"); {
	case err != nil && (key != 0 || byKey):
		return 0, nil, err
	case !byKey && o.parts != nil:
		return 0, nil, eval.Failf("Key:: goes only with Get::Keyed and Get::KeyedPartial")
	case o.dataID.Given:
		return key, func() (*keyed.Record, error) { return o.ByID(o.dataID.Value) }, nil
	case mode == "BOF":
		return key, func() (*keyed.Record, error) { return o.After(key, nil) }, nil
	case mode == "Next":
		return key, func() (*keyed.Record, error) { return o.After(key, o.last) }, nil
	case len(o.parts) == 0 || len(o.parts) > len(fields) || len(o.parts) < len(fields) && mode == "Keyed":
		return 0, nil, eval.Failf("got %d Key:: values, but key %d has %d parts", len(o.parts), key, len(fields))
	}
	values := make([]keyed.Value, len(o.parts))
	for i, p := range o.parts {
		if values[i], err = fieldValue(o.Layout.Fields[fields[i]], p); err != nil {
			return 0, nil, err
		}
	}
	if mode == "Keyed" {
		return key, func() (*keyed.Record, error) { return o.ByKey(key, values) }, nil
	}
	return key, func() (*keyed.Record, error) { return o.From(key, values) }, nil
}
