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
	Help: "Reads or writes one record, and gives it; it becomes the connection's current record. Get:: is Keyed (the " +
		"key is equal), KeyedPartial (equal or greater), BOF (the first) or Next; DataId:: reads by id, and DataId? gives " +
		"the id instead of the record. Put:: is Insert, Update (v, or the current record), Write or Keyed (update by key 1, " +
		"or else insert), Delete or Unlock. A write is atomic, and on disk when the call returns. With Lock::1, a read locks " +
		"its record until the next read or write, and a record that another connection has locked fails at once.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval V4ISOp(Stock* Put::Write Field::1 Value::\"M8\" Field::2 Value::40)\n= V4ISOp(Stock* Key::\"M8\" DataId?)",
		Output: "Int:1",
	}},
	Min: 1, Max: 1, Tags: "Get:: Put:: Lock:: KeyNum:: Key:: DataId:: DataId? Field:: Index:: Value::", Run: op,
}

// An operation is a call of V4ISOp.
type operation struct {
	*eval.Ctx
	handle
	getMode, putMode string // "" if not given
	lock, wantsID    bool
	key, dataID      *int64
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
	for _, arg := range args[1:] {
		if err := o.take(arg); err != nil {
			return nothing, err
		}
	}
	var id int64
	switch writing := o.putMode != "" || len(o.values) > 0; {
	case o.place != nil:
		err = eval.Failf("Field::%d needs a Value:: after it", o.place.Field)
	case writing && (o.getMode != "" || o.parts != nil || o.dataID != nil):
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

func (o *operation) take(arg point.Point) (err error) {
	switch form := arg.Tag().Form(); form {
	case "Get::":
		o.getMode, err = readMode(o.Ctx, arg, getModes)
	case "Put::":
		o.putMode, err = readMode(o.Ctx, arg, putModes)
	case "Lock::":
		o.lock, err = o.AsBool(arg)
	case "DataId?":
		o.wantsID = true
	case "DataId::":
		o.dataID = new(int64)
		*o.dataID, err = o.AsInt(arg)
	case "KeyNum::":
		o.key = new(int64)
		*o.key, err = o.AsInt(arg)
	case "Key::":
		var p point.Point
		p, err = o.Get(arg)
		o.parts = append(o.parts, p)
	case "Field::":
		if o.place != nil {
			return eval.Failf("Field::%d needs a Value:: after it", o.place.Field)
		}
		o.place = new(keyed.Place)
		o.place.Field, err = o.AsInt(arg)
	default:
		if o.place == nil {
			return eval.Failf("%s needs Field:: before it", form)
		} else if form == "Value::" {
			return o.setField(arg)
		}
		o.place.Occurrence, err = o.AsInt(arg)
	}
	return err
}

func (o *operation) setField(arg point.Point) error {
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
	if o.last, o.lastKey = r, key; !o.wantsID {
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
	switch key = 1; {
	case o.key != nil:
		key = *o.key
	case mode == "Next" || o.dataID != nil:
		key = o.lastKey
	}
	fields, err := o.Layout.Key(key)
	switch byKey := o.dataID == nil && (mode == "Keyed" || mode == "KeyedPartial"); {
	case err != nil && (key != 0 || byKey):
		return 0, nil, err
	case !byKey && o.parts != nil:
		return 0, nil, eval.Failf("Key:: goes only with Get::Keyed and Get::KeyedPartial")
	case o.dataID != nil:
		return key, func() (*keyed.Record, error) { return o.ByID(*o.dataID) }, nil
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
